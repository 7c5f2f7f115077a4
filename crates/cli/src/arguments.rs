//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use stokeslet::Setting;

/// Simulates elastic bodies in Stokes flow, and says how wrong the result is, and why.
#[derive(Parser)]
#[command(
    name = "stokeslet",
    version,
    after_help = "Exit status: 0 finished, 1 the run failed, 2 bad input."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// The number of threads; by default one for each core. It does not change the result
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Lists the scenarios and their parameters
    List,
    /// Prints a scenario as a case file to start from
    Show(ChosenCase),
    /// Validates a case, and prints its size, spacing, stable step and memory
    Check {
        #[command(flatten)]
        case: ChosenCase,
        #[command(flatten)]
        budget: MemoryBudget,
    },
    /// Simulates, and estimates the error
    Run {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        checkpoints: Checkpoints,
    },
    /// Prints and saves the derivatives of the goal by numbers of the case
    Gradient(Gradient),
    /// Runs several values of one setting side by side: --set PATH=V1,V2,...
    Sweep(Run),
    /// Prints and saves the resistance and mobility matrices of a case's solids, corrected and with their
    /// uncertainty
    Resistance {
        #[command(flatten)]
        case: ChosenCase,
        /// The point that all motions and torques refer to [default: each solid's centre]
        #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
        about: Option<Vec<f64>>,
        /// Refines at any cost until each uncertainty is this share of the diagonal [default: 1e-5, within a
        /// fixed work]
        #[arg(long, value_name = "SHARE", value_parser = share)]
        precision: Option<f64>,
        /// Where to write the matrices [default: out/NAME-resistance]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Also writes the matrices as one MAT-file
        #[arg(long)]
        mat: bool,
        #[command(flatten)]
        budget: MemoryBudget,
    },
    /// Prints the velocity and pressure of a finished run at any places, as CSV, without running it again
    Flow(Flow),
    /// Turns a structure of IB2d or IBAMR into a case
    Import {
        /// The structure's folder or .vertex file
        path: PathBuf,
        /// Where to write the case [default: out/NAME-case]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// The program it comes from; by default IB2d if there is an input2d
        #[arg(long)]
        from: Option<Program>,
        /// The number of its first point, where the indices leave that open
        #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
        first_index: Option<u8>,
    },
    /// Computes the figures of the paper and of every scenario
    Figures {
        /// Only the figures whose names contain one of these words
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Where to write them
        #[arg(long, value_name = "DIR", default_value = "figures")]
        out: PathBuf,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Program {
    Ib2d,
    Ibamr,
}

#[derive(Args)]
pub(crate) struct ChosenCase {
    /// A scenario's name, or a case file
    #[arg(value_name = "SCENARIO|CASE.ron")]
    pub(crate) name: PathBuf,
    /// Changes a parameter or a field of the case, as in fluid.epsilon=0.05
    #[arg(long = "set", value_name = "PATH=VALUE")]
    pub(crate) settings: Vec<Setting>,
}

#[derive(Args)]
pub(crate) struct MemoryBudget {
    /// A memory budget such as 100MB or 4GB; steps that do not fit are recomputed
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub(crate) memory: Option<u64>,
}

#[derive(Args)]
pub(crate) struct Checkpoints {
    /// Goes on from the checkpoint in the output folder
    #[arg(long)]
    pub(crate) resume: bool,
    /// Seconds between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    pub(crate) checkpoint_every: Duration,
}

#[derive(Args)]
pub(crate) struct Gradient {
    #[command(flatten)]
    pub(crate) case: ChosenCase,
    /// A number, a vector or a table, by its path as for --set; give it again for more
    #[arg(long = "with", value_name = "PATH", required = true)]
    pub(crate) paths: Vec<String>,
    /// Where to write the derivatives [default: out/NAME-gradient]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Also writes the derivatives as one MAT-file
    #[arg(long)]
    pub(crate) mat: bool,
    #[command(flatten)]
    pub(crate) budget: MemoryBudget,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
}

#[derive(Args)]
// The subcommand already has a group of this name.
#[group(skip)]
pub(crate) struct Run {
    #[command(flatten)]
    pub(crate) case: ChosenCase,
    /// Where to write the results [default: out/NAME]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Writes no report.html and no pictures
    #[arg(long)]
    pub(crate) no_plots: bool,
    /// Also writes the results as one MAT-file
    #[arg(long)]
    pub(crate) mat: bool,
    #[command(flatten)]
    pub(crate) budget: MemoryBudget,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("places").required(true))]
pub(crate) struct Flow {
    /// The run's output folder
    pub(crate) folder: PathBuf,
    /// A place; give it again for more
    #[arg(long, group = "places", value_name = "X,Y[,Z]", allow_hyphen_values = true, value_parser = place)]
    pub(crate) at: Vec<Place>,
    /// A table of places
    #[arg(long, group = "places", value_name = "FILE")]
    pub(crate) points: Option<PathBuf>,
    /// The number of a frame, from 0; give it again for more [default: the last]
    #[arg(long, value_name = "N")]
    pub(crate) frame: Vec<usize>,
    /// Every saved frame
    #[arg(long, conflicts_with = "frame")]
    pub(crate) all_frames: bool,
    /// For one instant, the flow of the true solids, tubes and surfaces, which are solved for again
    #[arg(long, conflicts_with_all = ["frame", "all_frames"])]
    pub(crate) corrected: bool,
}

/// Under a name of its own, clap takes it for one value.
type Place = Vec<f64>;

fn place(text: &str) -> Result<Place, &'static str> {
    text.split(',').map(finite).collect()
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("give numbers with commas between, such as 0,0,1.5")
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (f64::EPSILON..1.0).contains(share))
        .ok_or("give a number between 0 and 1, such as 1e-6")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, 0 or more")
}

/// A bare number counts megabytes, as in Slurm.
fn bytes(text: &str) -> Result<u64, &'static str> {
    const REMEDY: &str = "give a size such as 500MB or 4GB";
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_lowercase();
    let bytes_in_unit = match unit.as_str() {
        "b" => 1.0,
        "k" | "kb" | "ki" => 1e3,
        "" | "m" | "mb" | "mi" => 1e6,
        "g" | "gb" | "gi" => 1e9,
        "t" | "tb" | "ti" => 1e12,
        "kib" => 1024.0,
        "mib" => 1024f64.powi(2),
        "gib" => 1024f64.powi(3),
        "tib" => 1024f64.powi(4),
        _ => return Err(REMEDY),
    };
    match number.trim().parse::<f64>() {
        Ok(size) if size > 0.0 => Ok((size * bytes_in_unit) as u64),
        _ => Err(REMEDY),
    }
}
