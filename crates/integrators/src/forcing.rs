//! What an equation's owner knows of `F` between the places where a method samples it.

use std::ops::Range;
use std::sync::Arc;

use crate::{Fault, Ode, Step};

/// A node this close to a kink, as a share of its step, gives way to it.
const SAME_NODE: f64 = 1e-6;

/// A time at which `F` has a kink or a jump, known to rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kink {
    /// A step ends here, and sees `F` as it is before the kink.
    pub before: f64,
    /// The next step takes its first slope here, and sees `F` as it is after.
    pub after: f64,
}

/// How far the state may be displaced, over some times, by what a few samples of `F` would not show. The
/// state stays between the two arrays meanwhile.
pub type UnresolvedBound = Arc<dyn Fn(Range<f64>, &[f64], &[f64]) -> f64 + Send + Sync>;

/// Whether `F` jumps over some times, on the straight way from one state to another.
pub type JumpTest = Arc<dyn Fn(Range<f64>, &[f64], &[f64]) -> bool + Send + Sync>;

/// The kinks and narrow features of `F`. By default there are none.
#[derive(Clone, Default)]
pub struct Forcing {
    /// In order, and apart from each other.
    pub kinks: Vec<Kink>,
    /// One more that lies at the very end of the run. It adds no step, and the last one sees `F` as it is before.
    pub at_the_end: Option<Kink>,
    /// The times among the kinks at which only the rate of a trailing sum jumps.
    pub of_the_sum: Vec<f64>,
    /// Absent if there is nothing to scan.
    pub bound: Option<UnresolvedBound>,
    /// Absent if nothing is known to jump.
    pub jumps: Option<JumpTest>,
    /// Whether `F` may have kinks that `bound` does not know of.
    pub has_unknown_kinks: bool,
}

impl Forcing {
    /// The times of the kinks that the state itself feels.
    pub fn kinks_of_the_motion(&self) -> Vec<f64> {
        let is_felt = |t: &f64| self.of_the_sum.binary_search_by(|other| other.total_cmp(t)).is_err();
        self.kinks.iter().map(|kink| kink.before).filter(is_felt).collect()
    }

    /// The first kink after `t`.
    pub(crate) fn next_kink(&self, t: f64) -> Option<Kink> {
        self.kinks.get(self.kinks.partition_point(|kink| kink.before <= t)).copied()
    }

    /// The time at which a step from `t` takes its first slope.
    pub fn just_after(&self, t: f64) -> f64 {
        match self.kinks.binary_search_by(|kink| kink.before.total_cmp(&t)) {
            Ok(at) => self.kinks[at].after,
            Err(_) => t,
        }
    }

    /// The part of a step's `times` over which it sees `F`.
    pub fn seen(&self, times: Range<f64>) -> Range<f64> {
        match self.at_the_end {
            Some(Kink { before, .. }) if times.start < before => times.start..times.end.min(before),
            Some(_) | None => times,
        }
    }

    /// The first slope of a step from `t` and `x`. It is the `last` of the step before, except at a kink.
    pub fn first_slope(
        &self,
        ode: &dyn Ode,
        t: f64,
        x: &[f64],
        last: Option<&[f64]>,
    ) -> Result<Vec<f64>, Fault> {
        let after = self.just_after(t);
        match last {
            Some(slope) if after == t => Ok(slope.to_vec()),
            _ => ode.rhs(after, x),
        }
    }

    /// The `times` of a mesh, with a node on each kink.
    pub fn with_kinks(&self, times: &[f64]) -> Vec<f64> {
        let end = times[times.len() - 1];
        let mut kinks = self.kinks.iter().map(|kink| kink.before).filter(|&t| 0.0 < t && t < end).peekable();
        let mut mesh = vec![times[0]];
        for &[from, to] in times.array_windows() {
            let near = SAME_NODE * (to - from);
            while let Some(kink) = kinks.next_if(|&kink| kink <= to + near) {
                mesh.push(kink);
            }
            if to == end || mesh[mesh.len() - 1] < to - near {
                mesh.push(to);
            }
        }
        mesh
    }

    /// Whether `F` jumps within a `step`, at a time or a place that is none of the kinks.
    pub fn jumps_within(&self, step: &Step) -> bool {
        let times = self.just_after(step.t)..step.t + step.h;
        self.jumps.as_ref().is_some_and(|jumps| jumps(times, &step.start, &step.end))
    }

    /// The bound over a `part` of a step, which runs from 0 to 1.
    pub fn unresolved(&self, step: &Step, part: Range<f64>) -> f64 {
        let Some(bound) = &self.bound else { return 0.0 };
        let (low, high) = states_within(step, &part);
        let until = step.t + part.end * step.h;
        let from = self.just_after(step.t + part.start * step.h).min(until);
        bound(from..until, &low, &high)
    }

    /// The bound on what is unresolved over the step and as far again on each side, as far as the run goes
    /// until its `end`.
    pub fn unresolved_nearby(&self, step: &Step, end: f64) -> f64 {
        self.unresolved(step, (-step.t / step.h).max(-1.0)..((end - step.t) / step.h).min(2.0))
    }
}

/// Bounds on the cubic through a step's ends and slopes, over a `part` of it. A cubic stays among its
/// Bézier points.
fn states_within(step: &Step, part: &Range<f64>) -> (Vec<f64>, Vec<f64>) {
    let third = (part.end - part.start) / 3.0;
    let mut low = Vec::with_capacity(step.start.len());
    let mut high = Vec::with_capacity(step.start.len());
    for (place, &start) in step.start.iter().enumerate() {
        let change = step.end[place] - start;
        let linear = step.h * step.start_slope()[place];
        let cubic = linear + step.h * step.end_slope[place] - 2.0 * change;
        let square = change - linear - cubic;
        let value = |s: f64| start + s * (linear + s * (square + s * cubic));
        let slope = |s: f64| linear + s * (2.0 * square + 3.0 * s * cubic);
        let first = value(part.start);
        let last = value(part.end);
        let others = [first + third * slope(part.start), last - third * slope(part.end), last];
        low.push(others.into_iter().fold(first, f64::min));
        high.push(others.into_iter().fold(first, f64::max));
    }
    (low, high)
}
