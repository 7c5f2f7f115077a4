//! Results go to standard output; progress, warnings and errors to standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use stokeslet::Progress;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

/// The bar appears after this time, so that short runs show nothing.
const BAR_DELAY: Duration = Duration::from_secs(1);
/// The bar is redrawn after this time.
const BAR_INTERVAL: Duration = Duration::from_millis(100);
/// The bar counts a phase in this many parts.
const BAR_LENGTH: u64 = 1000;
/// A log gets its first line of progress after this time, so that short runs show nothing.
const LOG_DELAY: Duration = Duration::from_secs(2);
/// The least time between two lines of progress in a log.
const LOG_INTERVAL: Duration = Duration::from_secs(5);
/// A log's interval grows to the time so far over this, so that it stays short however long the run.
const LOG_SLOWDOWN: u32 = 5;

/// Events as `warning: ...`, with no time and no module.
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static> FormatEvent<S, N>
    for Plain
{
    fn format_event(&self, context: &FmtContext<S, N>, mut out: Writer, event: &Event) -> std::fmt::Result {
        out.write_str(match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        })?;
        context.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}

/// Ranks other than the `first` would only repeat its warnings.
pub(crate) fn start_logging(first: bool) {
    let level = if first { Level::INFO } else { Level::ERROR };
    let subscriber =
        tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr).event_format(Plain);
    // This fails if a program that calls `main` has set up its own, which then stays.
    drop(subscriber.try_init());
}

/// Returns the exit status. A reader that has seen enough is no failure.
pub(crate) fn print(text: &str) -> u8 {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            tracing::error!("cannot write to standard output: {error}");
            crate::FAILED
        }
        _ => crate::FINISHED,
    }
}

/// A bar on a terminal, or else a line now and then. Short runs show nothing.
pub(crate) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:32} {wide_bar} {percent:>3}% {elapsed:>4}");
        Self(ProgressBar::new(BAR_LENGTH).with_style(style.expect("the template is valid")))
    }

    pub(crate) fn updater(&self) -> impl Fn(Progress) + Send + Sync + 'static {
        let bar = self.0.clone();
        let on_terminal = io::stderr().is_terminal();
        let due = Mutex::new(Instant::now() + if on_terminal { BAR_DELAY } else { LOG_DELAY });
        move |Progress { phase, fraction, pass, .. }| {
            // Another run of a sweep may be reporting just now.
            let Ok(mut due) = due.try_lock() else { return };
            if Instant::now() < *due {
                return;
            }
            let doing = if pass > 1 { format!("pass {pass}: {phase}") } else { phase.to_owned() };
            if on_terminal {
                bar.set_message(doing);
                bar.set_position((BAR_LENGTH as f64 * fraction) as u64);
                *due = Instant::now() + BAR_INTERVAL;
            } else {
                tracing::info!("{doing}, {:.0} %", 100.0 * fraction);
                *due = Instant::now() + (bar.elapsed() / LOG_SLOWDOWN).max(LOG_INTERVAL);
            }
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
