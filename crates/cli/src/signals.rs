//! What signals do to a run.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

#[cfg(unix)]
use signal_hook::consts::{SIGHUP, SIGUSR1};
use signal_hook::consts::{SIGINT, TERM_SIGNALS};
use signal_hook::{SigId, flag};

/// The run can do without a handler, so a refusal is no reason to stop.
fn warn_if_refused(registered: io::Result<SigId>) {
    if let Err(error) = registered {
        tracing::warn!("a signal may end this run with no checkpoint, as it cannot be handled: {error}");
    }
}

/// The first signal to end the process sets `stop`, which asks for a checkpoint. A second Ctrl-C ends it at
/// once.
pub(crate) fn stop_on_request(stop: &Arc<AtomicBool>) {
    warn_if_refused(flag::register_conditional_shutdown(SIGINT, crate::FAILED.into(), stop.clone()));
    for &signal in TERM_SIGNALS {
        warn_if_refused(flag::register(signal, stop.clone()));
    }
    #[cfg(unix)]
    {
        // Schedulers send this one as a warning before they kill.
        warn_if_refused(flag::register(SIGUSR1, stop.clone()));
        if !is_to_outlive_its_terminal() {
            warn_if_refused(flag::register(SIGHUP, stop.clone()));
        }
    }
}

/// Whether `nohup` started the process, with SIGHUP ignored. A handler would undo that.
#[cfg(unix)]
fn is_to_outlive_its_terminal() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match ignored {
        Some(mask) => mask & (1 << (SIGHUP - 1)) != 0,
        None => a_child_survives_a_hang_up(),
    }
}

/// Asks without `/proc`, as on macOS. A child inherits the signals that are ignored.
#[cfg(unix)]
fn a_child_survives_a_hang_up() -> bool {
    let child = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$; exit 0"]).output();
    child.is_ok_and(|ended| ended.status.success())
}

/// Past a limit on file size, a write then fails with an error instead of ending the process.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    warn_if_refused(flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_child_tells_of_nohup_as_the_system_does() {
    const UNDER_NOHUP: &str = "STOKESLET_TEST_UNDER_NOHUP";
    assert_eq!(a_child_survives_a_hang_up(), is_to_outlive_its_terminal());
    if std::env::var_os(UNDER_NOHUP).is_some() {
        return assert!(a_child_survives_a_hang_up());
    }
    let mut again = std::process::Command::new("nohup");
    again.arg(std::env::current_exe().unwrap()).arg("a_child_tells_of_nohup").env(UNDER_NOHUP, "");
    let ended = again.output().unwrap();
    assert!(ended.status.success() && String::from_utf8_lossy(&ended.stdout).contains("1 passed"));
}
