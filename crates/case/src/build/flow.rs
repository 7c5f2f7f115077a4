//! The background flow, and whether it is a solution.

use std::sync::Arc;

use stokeslet_geometry::{Nearest, Vector};
use stokeslet_model::scan::{Arguments, Effect};
use stokeslet_model::{self as model, FormulaFlow, Model, Poiseuille};

use super::forcing::ForcingTerms;
use crate::require::Checked;
use crate::resolve::{Container, Flow, Fluid, Sampled};
use crate::{Code, Context, Warning};

/// The flow is examined at as many points as have about this many coordinates.
const SAMPLED_COORDINATES: usize = 1000;
/// The flow is examined at these shares of the run. They are uneven, so that a periodic flow is not always met at its zeros.
const SAMPLED_TIMES: [f64; 4] = [0.0, 0.29, 0.61, 1.0];
/// A divergence or a slip below this share of the flow's own gradient or speed is rounding.
const ROUNDING: f64 = 1e-9;
/// A flow may keep this share of its speed on a container, whose facets may stand for a round wall.
const SLIP_ON_FACETS: f64 = 0.02;
/// A container's wall is examined beside about this many of the points within.
const POINTS_IN_A_CONTAINER: usize = 20;
/// The wall is beside a point where the way to it has less than this share along the flow.
const BESIDE: f64 = 0.2;
/// A flow repeats if it does so to this share of its speed, as it does with π to five digits.
const ROUNDING_OF_A_PERIOD: f64 = 1e-4;
/// The flow's speed is also taken this share of a period from each point, which may lie on a node of a wave.
const BESIDE_A_POINT: f64 = 0.29;

/// The model's background flow, unless the fluid is at rest. Only one from another crate reads the `bodies`.
pub(super) fn background(flow: &Flow, bodies: &[Sampled]) -> Checked<Option<Arc<dyn model::Flow>>> {
    Ok(Some(match flow {
        Flow::AtRest => return Ok(None),
        Flow::Linear(flow) => Arc::new(*flow),
        Flow::Poiseuille(flow) => Arc::new(*flow),
        Flow::Formula(field) => Arc::new(FormulaFlow(field.clone())),
        Flow::Custom { name, parameters } => Context::new(parameters, bodies).flow(name)?.into(),
    }))
}

/// Notes how a `flow` forces these many `points`.
pub(super) fn add_forcing(forcing: &mut ForcingTerms, flow: &Flow, points: usize) {
    match flow {
        Flow::AtRest | Flow::Linear(_) | Flow::Poiseuille(_) => {}
        Flow::Formula(field) => {
            for formula in &field.0 {
                forcing.add(formula, Arguments::EachPoint(0..points), Effect::Velocity(1.0));
            }
        }
        Flow::Custom { .. } => forcing.add_unknown(),
    }
}

/// The largest values that a flow takes at the samples.
#[derive(Default)]
struct Extremes {
    speed: f64,
    gradient: f64,
    divergence: f64,
    /// The speed on the boundary.
    slip: f64,
    /// The change of the velocity over a period.
    mismatch: f64,
}

fn extremes(model: &Model, flow: &dyn model::Flow, end: f64) -> Extremes {
    let layout = model.layout();
    let velocity = |t: f64, at: Vector| Vector::from(flow.velocity(t, at.to_array()));
    let speed = |t: f64, at: Vector| velocity(t, at).length();
    let lattice = model.kernel().lattice();
    let mut largest = Extremes::default();
    for at in layout.vectors(model.start()).iter().step_by(layout.places().len() / SAMPLED_COORDINATES + 1) {
        for share in SAMPLED_TIMES {
            let t = share * end;
            let rows = flow.gradient(t, at.to_array()).map(Vector::from);
            let divergence: f64 = (0..layout.dimension).map(|axis| rows[axis][axis]).sum();
            largest.speed = largest.speed.max(speed(t, at));
            largest.gradient = largest.gradient.max(rows.map(Vector::length).iter().sum());
            largest.divergence = largest.divergence.max(divergence.abs());
            if let Some(boundary) = model.kernel().boundary() {
                let on_planes = boundary
                    .planes()
                    .into_iter()
                    .map(|(normal, level)| at + normal * (level - at.dot(normal)));
                for place in on_planes.chain([boundary.nearest(at)]) {
                    largest.slip = largest.slip.max(speed(t, place));
                }
            }
            for axis in lattice.axes() {
                let image = at + Vector::unit(axis) * lattice.periods()[axis];
                largest.mismatch = largest.mismatch.max((velocity(t, image) - velocity(t, at)).length());
                largest.speed = largest.speed.max(speed(t, at + (image - at) * BESIDE_A_POINT));
            }
        }
    }
    largest
}

/// Warnings on a flow that is no solution where the points start, at some times up to `end`.
pub(super) fn warnings(fluid: &Fluid, model: &Model, end: f64) -> Vec<Warning> {
    let Some(flow) = model.background().flow() else { return Vec::new() };
    let Extremes { speed, gradient, divergence, slip, mismatch } = extremes(model, flow, end);
    let mut warnings = Vec::new();
    if divergence > ROUNDING * gradient {
        let text = format!(
            "the background flow is not divergence-free (|div u| reaches {divergence:.2e}), so it is no incompressible flow"
        );
        warnings.push(Warning::new(Code::FlowDiverges, text));
    }
    if slip > ROUNDING * speed {
        let text = format!(
            "the background flow slips on the wall or sphere (|u| reaches {slip:.2e} there), so that boundary is not at rest"
        );
        warnings.push(Warning::new(Code::FlowSlips, text));
    }
    if mismatch > ROUNDING_OF_A_PERIOD * speed {
        let text = format!(
            "the background flow does not repeat with the period (u changes by {mismatch:.2e} over one), so the \
             bodies' images do not move as they would in it"
        );
        warnings.push(Warning::new(Code::FlowDoesNotRepeat, text));
    }
    if let Some(container) = &fluid.container {
        warnings.extend(slip_on_a_container(container, model, flow, end));
    } else if let Flow::Poiseuille(channel) = &fluid.flow {
        warnings.extend(missing_wall(channel, model));
    }
    warnings
}

/// The warning that a `channel` has one wall where the fluid has none. In free space it is a plain parabolic flow, as
/// long as all points start within it.
fn missing_wall(channel: &Poiseuille, model: &Model) -> Option<Warning> {
    let &Poiseuille { width, across, .. } = channel;
    let bounds = model.layout().vectors(model.start()).bounds();
    let what = match model.kernel().boundary().map_or(0, |boundary| boundary.planes().len()) {
        0 if bounds.low[across] < 0.0 || bounds.high[across] > width => {
            "neither, and some points start outside them"
        }
        1 => "only one, so no body feels the other",
        _ => return None,
    };
    let text = format!(
        "`Poiseuille` is the flow between two walls, but the fluid has {what}. For a channel, use \
         `boundary: Slit(normal: {}, from: 0, to: {width:?})`",
        ["X", "Y", "Z"][across]
    );
    Some(Warning::new(Code::WallMissing, text))
}

/// The warning that a `flow` does not vanish on the wall of a `container` beside the bodies. Elsewhere it may pass
/// through the wall, as it does through a pipe's ends.
fn slip_on_a_container(
    container: &Container,
    model: &Model,
    flow: &dyn model::Flow,
    end: f64,
) -> Option<Warning> {
    let x = model.layout().vectors(model.start());
    let wall = x.part(container.points.clone());
    let nearest = Nearest::new(wall);
    let mut slip: f64 = 0.0;
    let mut speed: f64 = 0.0;
    let within: Vec<_> = (0..x.count()).filter(|point| !container.points.contains(point)).collect();
    for &point in within.iter().step_by(within.len() / POINTS_IN_A_CONTAINER + 1) {
        let place = x.at(point);
        let foot = wall.at(nearest.to(place)?);
        for share in SAMPLED_TIMES {
            let velocity_at = |place: Vector| Vector::from(flow.velocity(share * end, place.to_array()));
            let own = velocity_at(place);
            let is_beside = |other: &Vector| {
                (*other - place).dot(own).abs() < BESIDE * (*other - place).length() * own.length()
            };
            for other in wall.iter().filter(is_beside).chain([foot]) {
                slip = slip.max(velocity_at(other).length());
            }
            speed = speed.max(own.length()).max(velocity_at(wall.mean()).length());
        }
    }
    let text = format!(
        "the background flow does not vanish on `{}` beside the bodies (|u| reaches {slip:.2e} there), so that wall is \
         not at rest",
        container.name
    );
    (slip > SLIP_ON_FACETS * speed).then(|| Warning::new(Code::FlowSlips, text))
}
