//! Global error control: after each pass, new steps from the old steps' weighted contributions.

use serde::{Deserialize, Serialize};
use stokeslet_integrators::March;

use crate::Budget;

const MOST_PASSES: usize = 8;
/// A run to a tolerance takes no more steps than this.
pub(crate) const MOST_STEPS: usize = 1_000_000;
/// As fractions of the tolerance: what a pass aims at, and what it may deliver. The upper end leaves
/// room for the estimate's own error.
const AIM: f64 = 0.45;
const ACCEPTED: [f64; 2] = [0.06, 0.88];

/// One solve and estimate on the way to a tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pass {
    /// Its number of steps.
    pub steps: usize,
    /// The size of its time error; infinite if it failed.
    pub error: f64,
}

/// Why a tolerance was not met.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Shortfall {
    /// It is below this level, where rounding takes over.
    Rounding(f64),
    /// It would take about this many steps.
    TooManySteps(f64),
    /// The passes ran out.
    Passes,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Control {
    pub(crate) passes: Vec<Pass>,
    pub(crate) shortfall: Option<Shortfall>,
    /// The best pass so far, and its mesh.
    best: Option<(Pass, Vec<f64>)>,
    /// Whether a check has contradicted an estimate, so that coarser steps are no option.
    #[serde(default)]
    too_coarse: bool,
    pub(crate) settled: bool,
}

impl Control {
    /// Judges a pass, whose `budget` is missing if it failed. Returns the mesh to solve on next.
    pub(crate) fn next_mesh(
        &mut self,
        tolerance: f64,
        order: usize,
        march: &March,
        times: &[f64],
        budget: Option<&Budget>,
        contradicted: bool,
    ) -> Option<Vec<f64>> {
        let sound =
            budget.filter(|budget| march.instability().is_none() && !budget.check.is_some_and(f64::is_nan));
        let error =
            sound.map_or(f64::INFINITY, |budget| budget.error().abs().max(budget.check.unwrap_or(0.0).abs()));
        let pass = Pass { steps: times.len() - 1, error };
        self.passes.push(pass);
        let meets = |pass: &Pass| pass.error <= ACCEPTED[1] * tolerance;
        let better = |best: &Pass| {
            if meets(best) { meets(&pass) && pass.steps < best.steps } else { error < best.error }
        };
        if self.best.as_ref().map_or(error.is_finite(), |(best, _)| better(best)) {
            self.best = Some((pass, times.to_vec()));
        }

        // Steps may meet the tolerance and still be too coarse for the estimate to hold.
        let refine = contradicted && self.passes.len() <= MOST_PASSES / 2;
        self.too_coarse |= refine;
        let floor = budget.map_or(0.0, |budget| 10.0 * budget.rounding);
        let sizes = match budget {
            Some(budget) => {
                // Later passes only rescale, so that the error follows h^p and lands where it is aimed.
                let reshape = self.passes.len() <= 2;
                let factor = AIM * tolerance.max(floor) / error.min(1e3 * budget.error().abs());
                new_sizes(
                    march,
                    budget,
                    order,
                    if refine { factor.min(0.5f64.powi(order as i32)) } else { factor },
                    reshape && !refine,
                )
            }
            None => times.windows(2).map(|pair| (pair[1] - pair[0]) / 2.0).collect(),
        };
        let needed: f64 = times.windows(2).zip(&sizes).map(|(pair, size)| (pair[1] - pair[0]) / size).sum();
        let worth_coarsening =
            !self.too_coarse && error < ACCEPTED[0] * tolerance && needed.ceil() < pass.steps as f64;
        let shortfall = if tolerance < floor && error <= floor {
            Some(Shortfall::Rounding(floor))
        } else if meets(&pass) && !worth_coarsening && !refine {
            None
        } else if !(needed <= MOST_STEPS as f64) {
            Some(Shortfall::TooManySteps(needed))
        } else if self.passes.len() >= MOST_PASSES {
            Some(Shortfall::Passes)
        } else {
            return Some(equidistributed(times, &sizes, needed));
        };
        self.settled = true;
        let best = self.best.take();
        let met = best.as_ref().is_some_and(|(best, _)| meets(best)) && tolerance >= floor;
        self.shortfall = shortfall.filter(|_| !met);
        best.filter(|(best, _)| *best != pass && (shortfall.is_some())).map(|(_, mesh)| mesh)
    }
}

/// For each old step, the size of the new steps there, so that the error changes by `factor`.
///
/// A step that contributes `c` will contribute `c (h'/h)^p`. The fewest steps for a given sum make
/// every new step's contribution equal, which gives `h'/h ∝ |c|^(-1/(p+1))`.
fn new_sizes(march: &March, budget: &Budget, order: usize, factor: f64, reshape: bool) -> Vec<f64> {
    let (times, p) = (march.trajectory.times(), order as f64);
    let (count, end) = (budget.steps.len(), march.trajectory.time());
    let h = |n: usize| times[n + 1] - times[n];
    // A contribution that passes through zero says nothing about a longer step: heed the neighbours.
    let own = |k: usize, n: usize| budget.steps[k].terms.time.abs() * (h(n) / h(k)).powf(p + 1.0).min(1e3);
    let nearby = |n: usize| n.saturating_sub(1)..(n + 2).min(count);
    let weights: Vec<_> =
        (0..count).map(|n| nearby(n).map(|k| own(k, n)).sum::<f64>() + f64::MIN_POSITIVE).collect();
    let total: f64 = weights.iter().sum();
    let shape = |n: usize| {
        if reshape { (total / count as f64 / weights[n]).powf(1.0 / (p + 1.0)).min(2.0) } else { 1.0 }
    };
    let stable =
        |n| march.samples_around(n).iter().map(|sample| 0.85 * sample.stable_step).fold(end / 2.0, f64::min);
    let limits: Vec<_> = (0..count).map(|n| (shape(n) * h(n), stable(n).min(8.0 * h(n)))).collect();
    let sizes = |scale: f64| limits.iter().map(move |&(size, most)| (scale * size).min(most));
    let predicted = |scale| {
        sizes(scale).enumerate().map(|(n, size)| weights[n] / total * (size / h(n)).powf(p)).sum::<f64>()
    };
    let (mut low, mut high) = (1e-20f64, 1e3f64);
    for _ in 0..20 {
        let middle = (low * high).sqrt();
        *(if predicted(middle) > factor { &mut high } else { &mut low }) = middle;
    }
    sizes(low).collect()
}

/// The mesh whose steps follow `sizes`, of which `needed` fill the interval.
fn equidistributed(times: &[f64], sizes: &[f64], needed: f64) -> Vec<f64> {
    let count = needed.ceil() as usize;
    let (mut mesh, mut before) = (vec![0.0], 0.0);
    for (pair, size) in times.windows(2).zip(sizes) {
        let after = before + (pair[1] - pair[0]) / size;
        loop {
            let next = needed * mesh.len() as f64 / count as f64;
            if mesh.len() == count || next > after {
                break;
            }
            mesh.push(pair[0] + (next - before) * size);
        }
        before = after;
    }
    mesh.extend(times.last());
    mesh
}
