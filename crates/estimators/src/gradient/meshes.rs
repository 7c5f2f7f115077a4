//! The meshes of the trials.

use std::collections::VecDeque;

use stokeslet_geometry::flat::{minus, norm};
use stokeslet_integrators::{FEW_UNKNOWNS, Fault, Forcing, Ivp, Step, Trajectory};

use crate::Sensitivity;

/// A step is cut into at most this many parts. That brings a pulse of a millionth of it to light.
const MOST_PARTS: usize = 64;
/// A large system's step is cut into at most this many, since some point crosses a kink in almost every one.
const MOST_PARTS_OF_A_LARGE_SYSTEM: usize = 8;
/// What the equation's own formulas leave unresolved is left to the comparison of trials below this share of a step's way.
const SHARE_OF_THE_WAY: f64 = 1e-4;
/// Numbers that move a little change what was unresolved already by less than this share.
const SHARE_OF_A_LITTLE_MOVE: f64 = 1e-2;

/// The times of a `solution`, with its steps cut where they could pass over something that a derivative depends on.
pub(super) fn resolving(
    ivp: &Ivp,
    sensitivity: &dyn Sensitivity,
    solution: &mut Trajectory,
) -> Result<Vec<f64>, Fault> {
    let mut times = solution.times().to_vec();
    if ivp.forcing.bound.is_some() {
        for n in 0..solution.steps() {
            times.extend(cuts(ivp, sensitivity, solution.step(ivp, n)?));
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(times)
}

/// The times at which to cut one `step`.
fn cuts(ivp: &Ivp, sensitivity: &dyn Sensitivity, step: &Step) -> Vec<f64> {
    let most_parts = if step.start.len() <= FEW_UNKNOWNS { MOST_PARTS } else { MOST_PARTS_OF_A_LARGE_SYSTEM };
    let rounding = f64::EPSILON * norm(&step.end).max(ivp.scale);
    let way = norm(&minus(&step.end, &step.start));
    let mut cuts = Vec::new();
    let mut parts = VecDeque::new();
    parts.push_back(0.0..1.0);
    while cuts.len() + 1 < most_parts
        && let Some(part) = parts.pop_front()
    {
        let varied = sensitivity.unresolved(step, part.clone());
        if varied <= rounding {
            continue;
        }
        let own = ivp.forcing.unresolved(step, part.clone());
        if own > SHARE_OF_THE_WAY * way || varied > (1.0 + SHARE_OF_A_LITTLE_MOVE) * own {
            let middle = part.start.midpoint(part.end);
            cuts.push(step.t + middle * step.h);
            parts.extend([part.start..middle, middle..part.end]);
        }
    }
    cuts
}

/// Every so many of some `times`, with the end and the kinks.
pub(super) fn coarser(forcing: &Forcing, times: &[f64], factor: usize) -> Vec<f64> {
    let (&end, before) = times.split_last().expect("a mesh has its end");
    let mut kept: Vec<_> = before.iter().copied().step_by(factor).collect();
    kept.push(end);
    forcing.with_kinks(&kept)
}

/// The mean over time of the length of the step.
pub(super) fn typical_step(times: &[f64]) -> f64 {
    let end = times[times.len() - 1];
    times.array_windows().map(|[from, to]| (to - from) * ((to - from) / end)).sum()
}
