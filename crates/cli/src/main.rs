//! The `stokeslet` command.

fn main() -> std::process::ExitCode {
    stokeslet_cli::main()
}
