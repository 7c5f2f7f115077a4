//! Work on other threads, while Python's own is free to show progress and to see Ctrl-C.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::ThreadPool;
use stokeslet::{Error, Options};

/// Signals and progress are seen to this often.
const LOOK: Duration = Duration::from_millis(100);
/// An interrupted job gets this long to save its checkpoint and end. After that it ends by itself, with its
/// current step.
const GRACE: Duration = Duration::from_secs(2);

/// The threads, and the process that started them. A forked process has none of them, and starts its own.
static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
/// What the library has warned of outside its reports.
static LOG: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Log;

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        locked(&LOG).push(String::from_utf8_lossy(line).trim().to_owned());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns what the library has warned of outside its reports, and forgets it.
#[pyfunction]
pub(crate) fn take_log() -> Vec<String> {
    std::mem::take(&mut locked(&LOG))
}

/// Sends this thread's warnings to the log, for as long as it lives.
fn start_logging() {
    let plain = tracing_subscriber::fmt().without_time().with_level(false).with_target(false);
    std::mem::forget(tracing::subscriber::set_default(
        plain.with_max_level(tracing::Level::WARN).with_writer(|| Log).finish(),
    ));
}

fn pool() -> PyResult<&'static ThreadPool> {
    let mut current = locked(&POOL);
    if let Some((process, pool)) = *current
        && process == std::process::id()
    {
        return Ok(pool);
    }
    let pool = rayon::ThreadPoolBuilder::new().start_handler(|_| start_logging()).build();
    let pool = Box::leak(Box::new(
        pool.map_err(|error| PyOSError::new_err(format!("cannot start the threads: {error}")))?,
    ));
    *current = Some((std::process::id(), pool));
    Ok(pool)
}

fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(error) => crate::bad_input(error),
        Error::Output(error) => PyOSError::new_err(error.explained().to_string()),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::Failed { .. } | _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// Does the `job` without the GIL. Meanwhile it calls `show(phase, fraction, pass)`, and stops the job at any
/// exception.
pub(crate) fn run<T: Send + 'static>(
    py: Python,
    mut options: Options,
    show: Option<&Bound<PyAny>>,
    job: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let stop = options.stop.clone();
    let latest = Arc::new(Mutex::new(None));
    let noted = latest.clone();
    options.progress = Some(Arc::new(move |progress| *locked(&noted) = Some(progress)));
    let (sender, receiver) = mpsc::channel();
    // Nobody listens any more if the job was interrupted.
    pool()?.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| job(&options))))));
    let receiver = Mutex::new(receiver);
    let wait = |time: Duration| py.detach(|| locked(&receiver).recv_timeout(time));

    let attend = || {
        py.check_signals()?;
        let progress = *locked(&latest);
        if let (Some(show), Some(progress)) = (show, progress) {
            show.call1((progress.phase, progress.fraction, progress.pass))?;
        }
        Ok(())
    };
    loop {
        match wait(LOOK) {
            Ok(Ok(result)) => return result.map_err(exception),
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "stokeslet met a fault of its own, as printed above; please report it",
                ));
            }
            Err(RecvTimeoutError::Timeout) => {
                if let Err(raised) = attend() {
                    stop.store(true, Ordering::Relaxed);
                    drop(wait(GRACE));
                    return Err(raised);
                }
            }
        }
    }
}

/// Does a `job` that has no options and no progress without the GIL, and stops it at any exception.
pub(crate) fn run_plain<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(&Options) -> Result<T, stokeslet::InputError> + Send + 'static,
) -> PyResult<T> {
    run(py, Options::default(), None, |options| Ok(job(options)?))
}
