//! The `stokeslet` command as a function. A program that links its own scenarios and calls [`main`] has
//! the whole command, with them in it.

mod advice;
mod arguments;
mod commands;
mod ranks;
mod scenarios;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use stokeslet::Error;

/// The exit status of a command that has finished.
const FINISHED: u8 = 0;
/// The exit status of a run that has failed.
const FAILED: u8 = 1;
/// The exit status for input that was refused.
const BAD_INPUT: u8 = 2;

/// Runs the command line. The status is 0 if it finished, 2 for bad input and 1 if the run failed.
pub fn main() -> ExitCode {
    execute(std::env::args_os()).into()
}

/// Runs the command line of these `words`, the first of which is the program's name. Returns the exit status.
#[doc(hidden)]
pub fn execute(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = arguments::Arguments::parse_from(words);
    let world = ranks::World::join();
    terminal::start_logging(world.is_first());
    let status = match commands::execute(arguments, &world) {
        Ok(text) if world.is_first() => terminal::print(&text),
        Ok(_) => FINISHED,
        // All ranks compute alike, so the first meets this too, and ends the others once it has written.
        Err(Error::Failed { .. }) if !world.is_first() => FINISHED,
        Err(error) => {
            tracing::error!("{}", advice::explain(&error));
            if matches!(error, Error::Input(_)) { BAD_INPUT } else { FAILED }
        }
    };
    world.leave(status);
    status
}
