//! The `stokeslet` command as a function. A program that links its own scenarios and calls [`main`] has
//! the whole command, with them in it.

mod arguments;
mod commands;
mod ranks;
mod scenarios;
mod terminal;

use std::process::ExitCode;

use clap::Parser;
use stokeslet::Error;

/// Runs the command line. The status is 0 if it finished, 2 for bad input and 1 if the run failed.
pub fn main() -> ExitCode {
    let arguments = arguments::Arguments::parse();
    let world = ranks::World::join();
    terminal::start_logging(world.is_first());
    let status = match commands::execute(arguments, &world) {
        Ok(text) if world.is_first() => terminal::print(&text),
        Ok(_) => 0,
        // All ranks compute alike, so the first meets this too, and ends the others once it has written.
        Err(Error::Failed { .. }) if !world.is_first() => 0,
        Err(error) => {
            terminal::complain(&error);
            if matches!(error, Error::Input(_)) { 2 } else { 1 }
        }
    };
    world.leave(status);
    status.into()
}
