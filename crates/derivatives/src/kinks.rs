//! Kinks that move with a number, and an end of the run that does.
//!
//! Between the place of a kink in one variant and in the other, their rates differ by the whole jump. That sliver of time
//! is integrated by itself, and the stages keep clear of it.

use std::ops::Range;

use stokeslet_case::Variant;
use stokeslet_integrators::{Forcing, Kink};

/// A kink has moved if it did so by more than this share of the run, which is far above the rounding of its place.
const LEAST_MOVE: f64 = 1e-13;
/// It may move by this share of the run. The stages that keep clear of it are off by as much.
const LONGEST_MOVE: f64 = 1e-4;
/// It may move by this share of the way to the next one, so that no two windows meet.
const SHARE_OF_THE_GAP: f64 = 0.2;
/// A window is wider by this share than the move within it.
const MARGIN: f64 = 0.1;

/// The times round one node within which the variants of a pair have their kinks or their ends.
#[derive(Clone)]
pub(crate) struct Window {
    /// The node's time.
    pub(crate) node: f64,
    pub(crate) times: Range<f64>,
}

/// The kinks of a `variant`, in order.
fn kinks_of(variant: &Variant) -> impl Iterator<Item = Kink> {
    variant.forcing.kinks.iter().chain(&variant.forcing.at_the_end).copied()
}

/// The windows of two `variants` of a run that has this `forcing` and this `end`; `None` if something moves too far.
pub(crate) fn windows(forcing: &Forcing, end: f64, variants: &[Variant; 2]) -> Option<Vec<Window>> {
    let mut nodes = [&[0.0], &forcing.kinks_of_the_motion()[..], &[end]].concat();
    nodes.dedup();
    let mut moves = vec![0.0f64; nodes.len()];
    for t in
        variants.iter().flat_map(|variant| kinks_of(variant).map(|kink| kink.before).chain([variant.end]))
    {
        let after = nodes.partition_point(|&node| node < t).min(nodes.len() - 1);
        let before = after.saturating_sub(1);
        let nearest = if t - nodes[before] < nodes[after] - t { before } else { after };
        moves[nearest] = moves[nearest].max((t - nodes[nearest]).abs());
    }
    let mut windows = Vec::new();
    for (number, (&node, &moved)) in nodes.iter().zip(&moves).enumerate() {
        if moved <= LEAST_MOVE * end {
            continue;
        }
        let gap_before = if number > 0 { node - nodes[number - 1] } else { f64::INFINITY };
        let gap_after = nodes.get(number + 1).map_or(f64::INFINITY, |next| next - node);
        let gap = gap_before.min(gap_after);
        if moved > (LONGEST_MOVE * end).min(SHARE_OF_THE_GAP * gap) {
            return None;
        }
        let reach = (1.0 + MARGIN) * moved;
        windows.push(Window { node, times: (node - reach).max(0.0)..node + reach });
    }
    Some(windows)
}

impl Window {
    /// The time at which a stage at `t` reads the variants, if it lies within this window of a run until `end`.
    pub(crate) fn clear_of(&self, t: f64, end: f64) -> Option<f64> {
        let is_before = self.node == end || (t <= self.node && self.node > 0.0);
        self.times.contains(&t).then_some(if is_before { self.times.start } else { self.times.end })
    }

    /// The kinks of a `variant` within it.
    pub(crate) fn kinks(&self, variant: &Variant) -> impl Iterator<Item = Kink> {
        kinks_of(variant).filter(|kink| self.times.contains(&kink.before))
    }

    /// The middle and the length of each piece of it on which a `variant` is smooth.
    pub(crate) fn pieces(&self, variant: &Variant) -> Vec<(f64, f64)> {
        let until = self.times.end.min(variant.end);
        let mut stops = vec![self.times.start];
        stops
            .extend(kinks_of(variant).map(|kink| kink.before).filter(|&t| self.times.start < t && t < until));
        stops.push(until);
        stops.array_windows().map(|&[from, to]| (from.midpoint(to), to - from)).collect()
    }
}
