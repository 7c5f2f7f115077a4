//! The measurements behind `docs/`: speed, accuracy and validation, printed as Markdown tables.

mod accuracy;
mod bench;
mod peers;
mod validation;

use clap::Parser;
// Links the scenarios.
use stokeslet_cli as _;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Study {
    /// Measures speed, beside the peers that are installed
    Bench {
        /// Which parts; by default all but `fast`, which takes many minutes
        parts: Vec<bench::Part>,
        /// The most points for `fast`
        #[arg(long, default_value_t = 1_000_000)]
        up_to: usize,
    },
    /// Prints published beside computed values
    Validate,
    /// Prints the tables of docs/accuracy.md
    Accuracy,
}

fn main() -> std::process::ExitCode {
    let result = match Study::parse() {
        Study::Bench { parts, up_to } => bench::run(&parts, up_to),
        Study::Validate => validation::print(),
        Study::Accuracy => accuracy::print(),
    };
    u8::from(result.inspect_err(|error| eprintln!("error: {error}")).is_err()).into()
}

/// Starts a table; `columns` has ` | ` between the names.
fn table(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

/// Runs `work` on this many threads.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work)
}

/// The shortest time of `work`, in seconds, over as many repeats as fit in about `budget` seconds.
fn best_time<T>(budget: f64, mut work: impl FnMut() -> T) -> f64 {
    let (start, mut best) = (std::time::Instant::now(), f64::INFINITY);
    while best.is_infinite() || start.elapsed().as_secs_f64() + best < budget {
        let round = std::time::Instant::now();
        std::hint::black_box(work());
        best = best.min(round.elapsed().as_secs_f64());
    }
    best
}

/// A scenario's run.
fn run(scenario: &str, settings: &[&str]) -> Outcome<stokeslet::Outcome> {
    Ok(stokeslet::Problem::scenario(scenario, &[&["output.frames=2"], settings].concat())?.run()?)
}

/// The scenario with no time error to speak of.
fn exact(scenario: &str) -> Outcome<stokeslet::Outcome> {
    run(scenario, &["time.method=Rk6", "time.steps=2000", "estimate=None"])
}

fn distance(a: &stokeslet::Outcome, b: &stokeslet::Outcome) -> f64 {
    (&a.positions() - &b.positions()).pow2().sum().sqrt()
}

const PAPER_SCENARIOS: [&str; 3] = ["relaxing-circle", "shear-circle", "fiber-network"];
