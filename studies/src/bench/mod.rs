//! Speed, as ratios within one run. A dash marks a peer that is not installed.

mod confined;
mod copies;
mod counting;
mod derivatives;
mod fast;
mod rigid;
mod runs;
mod solids;
mod stiff;
mod sums;
mod surfaces;
mod whole;
mod whole_error;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Fallible;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Part {
    /// The direct sum, against C and Numba, and on two threads
    Sums,
    /// The same from Python
    Python,
    /// Whole runs, against their sums
    Runs,
    /// Rigid bodies, against free points and SciPy
    Rigid,
    /// The cost of the estimate
    Estimate,
    /// The cost of the whole error of swimmers, cilia and spheres
    WholeError,
    /// The cost of derivatives
    Derivatives,
    /// Whole runs, against SciPy
    Scenarios,
    /// A resistance matrix, against NumPy
    Solids,
    /// The implicit method, against RK4 and SciPy
    Stiff,
    /// An elastic surface's forces, and its whole error
    Surfaces,
    /// Setting up 10,000 copies of a body
    Copies,
    /// A carpet of 100 cilia
    Carpet,
    /// The fast sum, against fmm3dpy
    Fast,
    /// The sums in a slit and in periodic cells, against free space
    Confined,
}

pub(crate) fn run(parts: &[Part], up_to: usize) -> Fallible {
    let parts = if parts.is_empty() {
        &[
            Part::Sums,
            Part::Python,
            Part::Runs,
            Part::Rigid,
            Part::Estimate,
            Part::Derivatives,
            Part::Scenarios,
            Part::Solids,
            Part::Stiff,
            Part::Surfaces,
            Part::Copies,
        ]
    } else {
        parts
    };
    for part in parts {
        match part {
            Part::Sums => sums::print()?,
            Part::Python => crate::on_threads(1, sums::print_python)?,
            Part::Runs => crate::on_threads(1, whole::print)?,
            Part::Rigid => crate::on_threads(1, rigid::print)?,
            Part::Estimate => crate::on_threads(1, runs::print_estimate)?,
            Part::WholeError => crate::on_threads(1, whole_error::print)?,
            Part::Derivatives => crate::on_threads(1, derivatives::print)?,
            Part::Scenarios => crate::on_threads(1, runs::print_scenarios)?,
            Part::Solids => crate::on_threads(1, solids::print)?,
            Part::Stiff => crate::on_threads(1, stiff::print)?,
            Part::Surfaces => crate::on_threads(1, surfaces::print)?,
            Part::Copies => crate::on_threads(1, copies::print)?,
            Part::Carpet => stiff::print_carpet()?,
            Part::Confined => crate::on_threads(1, || confined::print(up_to))?,
            Part::Fast => crate::on_threads(1, || fast::print(up_to))?,
        }
    }
    Ok(())
}

/// Vectors with entries between -1/2 and 1/2.
fn random<const K: usize>(len: usize) -> [Vec<f64>; K] {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    std::array::from_fn(|_| (0..len).map(|_| rng.random_range(-0.5..0.5)).collect())
}

fn or_dash(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

/// The most memory that this process has held, where the system tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    kilobytes.parse().ok().map(|kilobytes: f64| kilobytes * 1.024e-3)
}
