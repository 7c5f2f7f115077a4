//! The `stokeslet` command again, because cargo builds only a package's own binaries for its tests.

fn main() -> std::process::ExitCode {
    stokeslet_cli::main()
}
