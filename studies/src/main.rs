//! The measurements behind `docs/`: speed, accuracy and validation, printed as Markdown tables.

mod accuracy;
mod bench;
mod coverage;
mod differences;
mod peers;
mod trust;
mod validation;

use std::process::ExitCode;

use clap::Parser;
use stokeslet::case::Method;
// Links the scenarios.
use stokeslet_cli as _;
use stokeslet_studies::random_case::{Units, random_case};

use coverage::Family;

type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Study {
    /// Measures speed, beside the peers that are installed
    Bench {
        /// Which parts; by default all but `carpet`, `confined` and `fast`, which take minutes
        parts: Vec<bench::Part>,
        /// The most points for `fast`
        #[arg(long, default_value_t = 1_000_000)]
        up_to: usize,
    },
    /// Prints published beside computed values
    Validate,
    /// Prints the tables of docs/accuracy.md
    Accuracy,
    /// Holds the verdicts on random cases to their true errors
    Trust {
        #[command(flatten)]
        seeds: Seeds,
        /// Run each case with `method: Implicit`
        #[arg(long)]
        implicit: bool,
        /// Hold the derivatives to central differences of whole runs instead
        #[arg(long)]
        derivatives: bool,
    },
    /// Holds the uncertainties of random solids to their exact values
    Coverage {
        #[command(flatten)]
        seeds: Seeds,
        /// Draw tubes and sheets instead
        #[arg(long)]
        lines: bool,
        /// Draw meshes and discs instead. With `--show`, the mesh follows as a comment
        #[arg(long, conflicts_with = "lines")]
        meshes: bool,
        /// Draw capsules, drops and red cells instead
        #[arg(long, conflicts_with_all = ["lines", "meshes"])]
        capsules: bool,
        /// Draw solids in slits, periodic cells and containers instead
        #[arg(long, conflicts_with_all = ["lines", "meshes", "capsules"])]
        confined: bool,
    },
}

#[derive(clap::Args)]
struct Seeds {
    /// How many cases
    #[arg(long, default_value_t = 1000)]
    cases: u64,
    /// The seed of the first
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Print the first as a case file instead
    #[arg(long)]
    show: bool,
}

fn main() -> ExitCode {
    let result = match Study::parse() {
        Study::Bench { parts, up_to } => bench::run(&parts, up_to),
        Study::Validate => validation::print(),
        Study::Accuracy => accuracy::print(),
        Study::Trust { seeds: Seeds { first, show: true, .. }, .. } => {
            print!("{}", random_case(first, Units::random(first)).text);
            Ok(())
        }
        Study::Trust { seeds: Seeds { cases, first, .. }, implicit, derivatives } => {
            let print = if derivatives { differences::print } else { trust::print };
            print(first..first.saturating_add(cases), implicit.then_some(&Method::Implicit))
        }
        Study::Coverage { seeds: Seeds { cases, first, show }, lines, meshes, capsules, confined } => {
            let family = if lines {
                Family::Lines
            } else if meshes {
                Family::Meshes
            } else if capsules {
                Family::Capsules
            } else if confined {
                Family::Confined
            } else {
                Family::Solids(coverage::MOST_POINTS)
            };
            if show {
                family.draw(first).map(|case| {
                    print!(
                        "// The exact value is {:?}, to {:.1e}.\n{}",
                        case.exact, case.known_to, case.text
                    );
                    if !case.obj.is_empty() {
                        println!("/* mesh.obj\n{}*/", case.obj);
                    }
                })
            } else {
                coverage::print(first..first.saturating_add(cases), family)
            }
        }
    };
    if let Err(error) = result {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Starts a table; `columns` has ` | ` between the names.
fn table(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

/// Runs `work` on this many threads.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Fallible<T> + Send) -> Fallible<T> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work)
}

/// The shortest time of `work`, in seconds, over as many repeats as fit in about `patience` seconds.
fn best_time<T>(patience: f64, mut work: impl FnMut() -> T) -> f64 {
    let start = std::time::Instant::now();
    let mut best = f64::INFINITY;
    while best.is_infinite() || start.elapsed().as_secs_f64() + best < patience {
        let round = std::time::Instant::now();
        std::hint::black_box(work());
        best = best.min(round.elapsed().as_secs_f64());
    }
    best
}

/// A scenario's run.
fn run(scenario: &str, settings: &[&str]) -> Fallible<stokeslet::Outcome> {
    Ok(stokeslet::Problem::scenario(scenario, &[&["output.frames=2"], settings].concat())?.run()?)
}

/// The scenario with no time error to speak of.
fn exact(scenario: &str) -> Fallible<stokeslet::Outcome> {
    run(scenario, &["time.method=Rk6", "time.steps=2000", "estimate=None"])
}

fn distance(a: &stokeslet::Outcome, b: &stokeslet::Outcome) -> f64 {
    (&a.positions() - &b.positions()).pow2().sum().sqrt()
}

const PAPER_SCENARIOS: [&str; 3] = ["relaxing-circle", "shear-circle", "fiber-network"];
