//! Bending along a body's points.

use super::force::{Force, Scheduled};
use super::sampled::Sampled;
use crate::format::{Curvature, Topology};
use crate::require::{Checked, Under, not_negative, require};

pub(super) fn along(
    body: &Sampled,
    topology: Topology,
    stiffness: f64,
    curvature: &Curvature,
) -> Checked<Force> {
    let n = body.count();
    let sides = body.side_lengths(topology == Topology::Loop)?;
    require(n >= 3, format!("the body has only {n} points"), "bending needs 3")?;
    let middles = match topology {
        Topology::Loop => 0..n,
        Topology::Chain => 1..n - 1,
    };
    // The moment at a joint acts on its neighbours over the sides between.
    let shortest = sides.iter().copied().fold(f64::INFINITY, f64::min);
    let curvature = rest_curvature(curvature, body, middles.clone(), 2.0 * stiffness / shortest)?;
    let before = |point: usize| (point + n - 1) % n;
    Ok(Force::Bending {
        joints: middles.clone().map(|point| [before(point), point, (point + 1) % n]).collect(),
        lengths: middles.map(|point| (sides[before(point)] + sides[point]) / 2.0).collect(),
        stiffness: not_negative(stiffness).under("stiffness")?,
        curvature,
    })
}

/// The rest `curvature` at some `points` of a body. A unit of it causes a force of up to `gain`.
pub(super) fn rest_curvature(
    curvature: &Curvature,
    body: &Sampled,
    points: impl ExactSizeIterator<Item = usize>,
    gain: f64,
) -> Checked<Scheduled> {
    Ok(match curvature {
        Curvature::Straight => Scheduled::Constant(vec![0.0; points.len()]),
        Curvature::Constant(curvature) => Scheduled::Constant(vec![*curvature; points.len()]),
        Curvature::Formula(text) => Scheduled::Formula {
            formula: body.parameters.formula(text, &["s", "t"]).under("curvature")?,
            rows: points.map(|point| vec![body.parameter(point)]).collect(),
            gain,
        },
    })
}
