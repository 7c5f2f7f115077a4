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
    // A program that calls `main` may have set up its own.
    drop(
        tracing_subscriber::fmt()
            .with_max_level(level)
            .with_writer(io::stderr)
            .event_format(Plain)
            .try_init(),
    );
}

pub(crate) fn complain(error: &dyn std::fmt::Display) {
    tracing::error!("{error}");
}

/// Returns the exit status. A reader that has seen enough is no failure.
pub(crate) fn print(text: &str) -> u8 {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(&format!("cannot write to standard output: {error}"));
            1
        }
        _ => 0,
    }
}

/// A bar on a terminal, or else a line now and then. Short runs show nothing.
pub(crate) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:32} {wide_bar} {percent:>3}% {elapsed:>4}");
        Self(ProgressBar::new(1000).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    pub(crate) fn updater(&self) -> impl Fn(Progress) + Send + Sync + 'static {
        let (bar, on_terminal) = (self.0.clone(), io::stderr().is_terminal());
        let due = Mutex::new(Instant::now() + Duration::from_secs(if on_terminal { 1 } else { 2 }));
        move |Progress { phase, fraction, pass, .. }| {
            let Some(mut due) = due.try_lock().ok().filter(|due| Instant::now() >= **due) else { return };
            let doing = if pass > 1 { format!("pass {pass}: {phase}") } else { phase.to_owned() };
            if on_terminal {
                bar.set_message(doing);
                bar.set_position((1000.0 * fraction) as u64);
            } else {
                tracing::info!("{doing}, {:.0} %", 100.0 * fraction);
            }
            // A log grows slowly, however long the run.
            *due = Instant::now()
                + if on_terminal {
                    Duration::from_millis(100)
                } else {
                    (bar.elapsed() / 5).max(Duration::from_secs(5))
                };
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
