//! The background flow, and whether it is a solution.

use std::sync::Arc;

use stokeslet_geometry::Vector;
use stokeslet_model::{self as model, FormulaFlow, LinearFlow, Model, Poiseuille};

use super::bodies::LoadedBody;
use super::drivers::ForcingTerms;
use super::require::{self, Checked, Under, components, positive};
use crate::format::Flow;
use crate::{Code, Context, Warning};

/// The flow is examined at as many points as have about this many coordinates.
const SAMPLED_COORDINATES: usize = 1000;
/// And at these shares of the run. They are uneven, so that a periodic flow is not always met at its zeros.
const SAMPLED_TIMES: [f64; 4] = [0.0, 0.29, 0.61, 1.0];
/// A divergence or a slip below this share of the flow's own gradient or speed is rounding.
const ROUNDING: f64 = 1e-9;

pub(super) fn background(
    drivers: &mut ForcingTerms,
    flow: &Flow,
    d: usize,
    bodies: &[LoadedBody],
) -> Checked<Option<Arc<dyn model::Flow>>> {
    // The named flows run along x, and vary along the last axis.
    let across = d - 1;
    let mut rows = [Vector::ZERO; 3];
    match flow {
        Flow::None => return Ok(None),
        Flow::Poiseuille { speed, width } => {
            let width = positive(*width).under("width")?;
            return Ok(Some(Arc::new(Poiseuille { speed: *speed, width, across })));
        }
        Flow::Formula(texts) => {
            let field = require::field(texts, d)?;
            drivers.add_flow(&field, bodies.iter().map(LoadedBody::count).sum());
            return Ok(Some(Arc::new(FormulaFlow(field))));
        }
        Flow::Custom { name, parameters } => {
            drivers.add_unknown();
            return Ok(Some(Context::new(parameters, bodies).flow(name)?.into()));
        }
        Flow::Linear(given) => {
            components(given.len(), d)?;
            for (row, given) in rows.iter_mut().zip(given) {
                *row = require::vector(given, d)?;
            }
        }
        Flow::Shear(rate) => rows[0][across] = *rate,
        Flow::Strain(rate) => {
            rows[0].x = *rate;
            rows[across][across] = -rate;
        }
        Flow::Rotation(rate) => {
            rows[0].y = -rate;
            rows[1].x = *rate;
        }
    }
    Ok(Some(Arc::new(LinearFlow(rows))))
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
