//! Bending along a body's points, with a rest curvature about z.

use stokeslet_forces::Triad;
use stokeslet_geometry::Vector;

use super::force::{Force, Scheduled};
use super::sampled::Sampled;
use crate::format::{Curvature, Topology};
use crate::require::{Checked, Under, not_negative, refuse, require};

/// The joints of a curve.
pub(super) struct Joints {
    /// The point of each, between its neighbours.
    pub(super) points: Vec<[usize; 3]>,
    /// The length that each stands for.
    pub(super) lengths: Vec<f64>,
    /// The length of the shortest side.
    shortest: f64,
}

impl Joints {
    pub(super) fn of(body: &Sampled, topology: Topology) -> Checked<Self> {
        let n = body.count();
        let sides = body.side_lengths(topology == Topology::Loop)?;
        require(n >= 3, format!("the body has only {n} points"), "bending needs 3")?;
        let middles = match topology {
            Topology::Loop => 0..n,
            Topology::Chain => 1..n - 1,
        };
        let before = |point: usize| (point + n - 1) % n;
        Ok(Self {
            points: middles.clone().map(|point| [before(point), point, (point + 1) % n]).collect(),
            lengths: middles.map(|point| (sides[before(point)] + sides[point]) / 2.0).collect(),
            shortest: sides.iter().copied().fold(f64::INFINITY, f64::min),
        })
    }
}

pub(super) fn along(
    body: &Sampled,
    topology: Topology,
    stiffness: f64,
    curvature: &Curvature,
) -> Checked<Force> {
    let Joints { points, lengths, shortest } = Joints::of(body, topology)?;
    let mut at_the_start = Vec::new();
    for (&[before, middle, after], length) in points.iter().zip(&lengths) {
        let turn = planar_turn(body.link([before, middle]), body.link([middle, after]));
        at_the_start.push((middle, turn / length));
    }
    Ok(Force::Bending {
        // The moment at a joint acts on its neighbours over the sides between.
        curvature: rest_curvature(curvature, body, &at_the_start, 2.0 * stiffness / shortest)?,
        joints: points,
        lap: body.lap.unwrap_or(Vector::ZERO),
        lengths,
        stiffness: not_negative(stiffness).under("stiffness")?,
    })
}

/// The turn about z from one direction in 2D to the `next`, as a joint measures it.
pub(super) fn planar_turn(direction: Vector, next: Vector) -> f64 {
    let [from, to] = [direction, next].map(|span| Triad::new(span, Vector::unit(2)));
    from.turn_to(&to).x
}

/// The rest `curvature` at some `points` of a body, each of which comes with its curvature at the start. A unit of it
/// causes a force of up to `gain`.
pub(super) fn rest_curvature(
    curvature: &Curvature,
    body: &Sampled,
    points: &[(usize, f64)],
    gain: f64,
) -> Checked<Scheduled> {
    match curvature {
        Curvature::Straight => Ok(Scheduled::Constant(vec![0.0; points.len()])),
        Curvature::Constant(curvature) => Ok(Scheduled::Constant(vec![*curvature; points.len()])),
        Curvature::Formula(text) => scheduled(text, body, points.iter().map(|&(point, _)| point), gain),
        Curvature::Initial | Curvature::Spatial(_) if body.dimension() == 3 => {
            refuse("in 3D, `Bending` has no frames to carry this rest shape", "make the body a `Filament`")
        }
        Curvature::Initial => {
            let curvatures: Vec<_> = points.iter().map(|&(_, curvature)| curvature).collect();
            let is_finite = curvatures.iter().all(|curvature| curvature.is_finite());
            require(is_finite, "the curve folds back on itself", "give it more points round the bend")
                .map(|()| Scheduled::Constant(curvatures))
        }
        Curvature::Spatial(_) => refuse("a curve in 2D has one curvature", "use `Formula`"),
    }
    .under("curvature")
}

/// A formula in s and t at some `points` of a body. A unit of it causes a force of up to `gain`.
pub(super) fn scheduled(
    text: &str,
    body: &Sampled,
    points: impl Iterator<Item = usize>,
    gain: f64,
) -> Checked<Scheduled> {
    Ok(Scheduled::Formula {
        formula: body.parameters.formula(text, &["s", "t"])?,
        rows: points.map(|point| vec![body.parameter(point)]).collect(),
        gain,
    })
}
