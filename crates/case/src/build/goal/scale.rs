//! How large a goal is beside the state, which turns its tolerance and its time average into lengths.

use std::sync::Arc;

use stokeslet_estimators::Averaging;
use stokeslet_formula::Interval;
use stokeslet_geometry::flat::{plus, sum_norm};
use stokeslet_integrators::Ivp;
use stokeslet_model::scan::Arguments;
use stokeslet_model::{Aspect, Blobs, Observable, Quantity};

use super::Smoothness;

/// A goal's sensitivity is sampled at these shares of the run: uneven ones, which a periodic factor is
/// unlikely to vanish at.
const SAMPLED_TIMES: [f64; 3] = [0.0, 0.37, 1.0];
/// For those samples the points are moved by up to this share of ε, since an energy starts at its minimum.
const SAMPLED_DISPLACEMENT: f64 = 0.1;

/// About how much a `quantity` of some `blobs` changes when each unknown of `ivp` moves by a unit of length.
pub(super) fn sensitivity(quantity: &Arc<Quantity>, blobs: &Blobs, ivp: &Ivp) -> f64 {
    let goal = quantity.goal(Arc::new(blobs.clone()));
    if quantity.reads_the_flow() {
        let sizes = SAMPLED_TIMES.map(|share| goal.magnitude(share * ivp.end, &ivp.start) / ivp.scale);
        return sizes.into_iter().filter(|size| size.is_normal()).fold(f64::MIN_POSITIVE, f64::max);
    }
    let scatter: Vec<_> = (1..=ivp.start.len()).map(|place| (place as f64).powi(2).sin()).collect();
    let moved = plus(&ivp.start, SAMPLED_DISPLACEMENT * blobs.model.kernel().epsilon(), &scatter);
    let mut by_gradient: f64 = 0.0;
    let mut by_value: f64 = 0.0;
    for share in SAMPLED_TIMES {
        by_gradient = by_gradient.max(sum_norm(&goal.gradient(share * ivp.end, &moved)));
        by_value = by_value.max(goal.value(share * ivp.end, &moved).abs() / ivp.scale);
    }
    [by_gradient, by_value].into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
}

/// How the state is to hold the average of a `quantity` that has this `sensitivity`. That comes from samples,
/// which a pulse may pass between, and too small a unit would make the average outgrow the points.
pub(super) fn averaging(
    quantity: &Quantity,
    smoothness: &Smoothness,
    sensitivity: f64,
    blobs: &Blobs,
    ivp: &Ivp,
) -> Averaging {
    let mut size = 0.0;
    if let Quantity::Flow(observable) = quantity {
        size = natural_size(*observable, blobs, ivp);
    } else if let Smoothness::Formula(formula, place) = smoothness
        && let Arguments::Centroid(points) = place.among(blobs)
    {
        let [x, y, z] =
            blobs.model.layout().vectors(&ivp.start).part(points).mean().to_array().map(Interval::point);
        let range = formula.enclose(&[x, y, z, Interval::between(0.0, ivp.end)]).range;
        size = range.low.abs().max(range.high.abs());
    }
    Averaging {
        end: ivp.end,
        unit: if size.is_finite() { sensitivity.max(size / ivp.scale) } else { sensitivity },
        magnitude: quantity.reads_the_flow().then_some(sensitivity * ivp.scale),
    }
}

/// About the size of an `observable` if the structure moved by its own size in the run.
fn natural_size(observable: Observable, blobs: &Blobs, ivp: &Ivp) -> f64 {
    let kernel = blobs.model.kernel();
    let length = ivp.scale;
    let speed = length / ivp.end;
    let force = kernel.viscosity() * length.powi(kernel.dimension() as i32 - 2) * speed;
    match observable {
        Observable::OfBody { aspect: Aspect::Force, .. } => force,
        Observable::OfBody { aspect: Aspect::Torque, .. } | Observable::Moment { .. } => force * length,
        Observable::OfBody { aspect: Aspect::Velocity, .. } | Observable::FluidVelocity { .. } => speed,
        Observable::OfBody { aspect: Aspect::Spin, .. } => speed / length,
        Observable::Power => force * speed,
        Observable::Flux { .. } => speed * length * length,
    }
}
