//! `cargo xtask`: the project's commands, built with optimization from this checkout.

mod new_scenario;

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use clap::Parser;

/// Builds and runs stokeslet from this checkout.
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    after_help = "Every command of stokeslet works too, with its own --help: run, list, show, check, sweep, gradient, resistance, flow, import, figures."
)]
enum Task {
    /// Creates scenarios/NAME and links it
    NewScenario {
        /// Lower-case words joined by hyphens
        name: String,
    },
    /// Measures speed, beside the peers that are installed
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Prints published beside computed values
    Validate,
    /// Prints the tables of docs/accuracy.md
    Accuracy,
    /// Holds the verdicts on random cases to their true errors
    #[command(disable_help_flag = true)]
    Trust {
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Holds the uncertainties of random solids to their exact values
    #[command(disable_help_flag = true)]
    Coverage {
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Runs all that continuous integration runs
    Ci,
    #[command(external_subcommand)]
    Stokeslet(#[expect(dead_code, reason = "passed on as typed")] Vec<OsString>),
}

fn main() -> ExitCode {
    // Read at run time, so that a copy of the checkout does not act on the original.
    let own_folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    let root = Path::new(&own_folder).parent().unwrap_or(Path::new("."));
    let binary = match Task::parse() {
        Task::NewScenario { name } => return new_scenario::create(root, &name),
        Task::Ci => return hand_over(Command::new("bash").arg(root.join(".ci/run"))),
        Task::Bench { .. } | Task::Trust { .. } | Task::Coverage { .. } | Task::Validate | Task::Accuracy => {
            "stokeslet-studies"
        }
        Task::Stokeslet(_) => "stokeslet",
    };
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    // Build scripts watch these, and would all run again if they differed from a plain `cargo run`.
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(&name);
        }
    }
    // With no package named, features are chosen for the whole workspace, as they are for the tests.
    cargo.args(["run", "--bin", binary, "--manifest-path"]).arg(root.join("Cargo.toml"));
    // The first build takes minutes, so that one shows its progress.
    if root.join(format!("target/debug/{binary}{}", std::env::consts::EXE_SUFFIX)).exists() {
        cargo.arg("--quiet");
    }
    hand_over(cargo.arg("--").args(std::env::args_os().skip(1)))
}

/// Becomes `command` where the system allows it, so that signals reach it directly.
fn hand_over(command: &mut Command) -> ExitCode {
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(command);
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => return ExitCode::from(status.code().map_or(1, |code| code as u8)),
        Err(error) => error,
    };
    eprintln!("error: cannot start {}: {error}", command.get_program().display());
    ExitCode::FAILURE
}
