//! New steps from the old steps' weighted contributions to the error.

use stokeslet_integrators::March;

use crate::Budget;

/// A neighbour's contribution is scaled to a step's own size by at most this, since the power law does not
/// hold far.
const MOST_RESCALING: f64 = 1e3;
/// Redistribution lengthens a step by at most this factor, since the error's power law does not hold far.
const MOST_RESHAPING: f64 = 2.0;
/// A step is at most this many times as long as the one that it replaces.
const MOST_GROWTH: f64 = 8.0;
/// Steps keep to this share of the stability limit, which is known only at the samples.
const STABILITY_MARGIN: f64 = 0.85;
/// A step does not grow if that might hide more than this share of the tolerance.
const MOST_AT_STAKE: f64 = 0.1;
/// No step is longer than this share of the run.
const LONGEST_STEP: f64 = 0.5;
/// The search for the common factor of all steps goes no lower than this.
const SMALLEST_SCALE: f64 = 1e-20;
/// The search for the common factor of all steps goes no higher than this.
const LARGEST_SCALE: f64 = 1e3;
/// This many bisections of its logarithm find the common factor of all steps to four digits.
const BISECTIONS: usize = 20;

/// For each old step, the size that the new steps are to have there.
pub(crate) struct StepSizes<'a> {
    old_times: &'a [f64],
    sizes: Vec<f64>,
}

/// An old step, and what decides the size of those that replace it.
struct OldStep {
    h: f64,
    /// The old step's share of the error.
    share: f64,
    /// The new size, before all are scaled by one factor.
    unscaled: f64,
    longest: f64,
}

impl OldStep {
    fn new_size(&self, scale: f64) -> f64 {
        (scale * self.unscaled).min(self.longest)
    }
}

impl<'a> StepSizes<'a> {
    /// Half of each step, for when nothing is known of the error.
    pub(crate) fn halved(old_times: &'a [f64]) -> Self {
        Self { old_times, sizes: old_times.windows(2).map(|pair| (pair[1] - pair[0]) / 2.0).collect() }
    }

    /// The sizes with which the error changes by `factor`.
    ///
    /// A step that contributes `c` will contribute `c (h'/h)^p`. The fewest steps for a given sum make
    /// every new step's contribution equal, which gives `h'/h ∝ |c|^(-1/(p+1))`. Without `reshape`, all
    /// steps change alike.
    pub(crate) fn for_error_factor(
        march: &'a March,
        budget: &Budget,
        order: usize,
        factor: f64,
        reshape: bool,
        tolerance: f64,
    ) -> Self {
        let p = order as f64;
        let old_times = march.trajectory.times();
        let sizes: Vec<_> = old_times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let contributions = smoothed_contributions(budget, &sizes, p);
        let total: f64 = contributions.iter().sum();
        let mean = total / sizes.len() as f64;

        let mut steps = Vec::new();
        for (n, &h) in sizes.iter().enumerate() {
            let shape = if reshape {
                (mean / contributions[n]).powf(1.0 / (p + 1.0)).min(MOST_RESHAPING)
            } else {
                1.0
            };
            let mut longest = (LONGEST_STEP * march.trajectory.time()).min(MOST_GROWTH * h);
            if budget.steps[n].at_stake > MOST_AT_STAKE * tolerance {
                longest = longest.min(h);
            }
            for sample in march.samples_around(n) {
                longest = longest.min(STABILITY_MARGIN * sample.stable_step);
            }
            steps.push(OldStep { h, share: contributions[n] / total, unscaled: shape * h, longest });
        }
        let scale = scale_for(&steps, p, factor);
        Self { old_times, sizes: steps.iter().map(|step| step.new_size(scale)).collect() }
    }

    /// How many such steps fill the run; not a whole number.
    pub(crate) fn steps_needed(&self) -> f64 {
        self.old_times.windows(2).zip(&self.sizes).map(|(pair, size)| (pair[1] - pair[0]) / size).sum()
    }

    /// The times of a whole number of steps that follow the sizes.
    pub(crate) fn mesh(&self) -> Vec<f64> {
        let needed = self.steps_needed();
        let count = needed.ceil() as usize;
        let mut mesh = vec![0.0];
        // These count steps of the wanted sizes from the start, up to each end of an old step.
        let mut before = 0.0;
        for (pair, size) in self.old_times.windows(2).zip(&self.sizes) {
            let after = before + (pair[1] - pair[0]) / size;
            while mesh.len() < count {
                let next = needed * mesh.len() as f64 / count as f64;
                if next > after {
                    break;
                }
                mesh.push(pair[0] + (next - before) * size);
            }
            before = after;
        }
        mesh.extend(self.old_times.last());
        mesh
    }
}

/// The size of each step's contribution together with its neighbours'. One that passes through zero would
/// say nothing about a longer step.
fn smoothed_contributions(budget: &Budget, sizes: &[f64], p: f64) -> Vec<f64> {
    let mut shares: Vec<_> = budget.steps.iter().map(|step| step.terms.time).collect();
    // The new steps must answer for the whole error. What no step explains shows at the final state.
    if let (Some(last), Some(unassigned)) = (shares.last_mut(), budget.unassigned()) {
        *last += unassigned;
    }
    let mut contributions = Vec::new();
    for n in 0..sizes.len() {
        let mut sum = 0.0;
        for k in n.saturating_sub(1)..(n + 2).min(sizes.len()) {
            sum += shares[k].abs() * (sizes[n] / sizes[k]).powf(p + 1.0).min(MOST_RESCALING);
        }
        contributions.push(sum + f64::MIN_POSITIVE);
    }
    contributions
}

/// The largest common scale at which the error is predicted to change by no more than `factor`.
fn scale_for(steps: &[OldStep], p: f64, factor: f64) -> f64 {
    let predicted = |scale: f64| {
        steps.iter().map(|step| step.share * (step.new_size(scale) / step.h).powf(p)).sum::<f64>()
    };
    let mut low = SMALLEST_SCALE;
    let mut high = LARGEST_SCALE;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if predicted(middle) > factor {
            high = middle;
        } else {
            low = middle;
        }
    }
    low
}

/// Some `times`, with the middle of each step. One between two kinks may be too short to have any.
pub(crate) fn halved(times: &[f64]) -> Vec<f64> {
    let mut finer = vec![times[0]];
    for &[from, to] in times.array_windows() {
        let middle = (from + to) / 2.0;
        if from < middle && middle < to {
            finer.push(middle);
        }
        finer.push(to);
    }
    finer
}
