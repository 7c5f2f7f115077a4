//! The background flow, and whether it is a solution.

use std::sync::Arc;

use stokeslet_geometry::Vector;
use stokeslet_model::scan::{Arguments, Effect};
use stokeslet_model::{self as model, FormulaFlow, Model};

use super::forcing::ForcingTerms;
use crate::require::Checked;
use crate::resolve::{Flow, Sampled};
use crate::{Code, Context, Warning};

/// The flow is examined at as many points as have about this many coordinates.
const SAMPLED_COORDINATES: usize = 1000;
/// The flow is examined at these shares of the run. They are uneven, so that a periodic flow is not always met at its zeros.
const SAMPLED_TIMES: [f64; 4] = [0.0, 0.29, 0.61, 1.0];
/// A divergence or a slip below this share of the flow's own gradient or speed is rounding.
const ROUNDING: f64 = 1e-9;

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
}

fn extremes(model: &Model, flow: &dyn model::Flow, end: f64) -> Extremes {
    let layout = model.layout();
    let speed = |t: f64, at: Vector| Vector::from(flow.velocity(t, at.to_array())).length();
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
                largest.slip = largest.slip.max(speed(t, boundary.nearest(at)));
            }
        }
    }
    largest
}

/// Warnings on a flow that is no solution where the points start, at some times up to `end`.
pub(super) fn warnings(model: &Model, end: f64) -> Vec<Warning> {
    let Some(flow) = model.background().flow() else { return Vec::new() };
    let Extremes { speed, gradient, divergence, slip } = extremes(model, flow, end);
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
    warnings
}
