//! The first steps of an implicit method.
//!
//! A stiff structure seldom starts in balance. It gets there through all of its time scales, from the
//! shortest up, and one long step would take the wrong way there, if Newton's method found any.

use stokeslet_geometry::flat::norm;

use crate::Ivp;
use crate::radau::driving;

/// The first step spans this share of the time in which the starting velocity changes.
const FIRST_STEP: f64 = 0.5;
/// Each further one ends this many times later.
const RATIO: f64 = 2.0;
/// None is below this share of the run, which is far above the rounding of the time.
const SHORTEST: f64 = 1e-11;

/// The longest first step that follows how the run sets off; infinite for an explicit method.
pub(crate) fn first_step(ivp: &Ivp) -> f64 {
    if !ivp.stepper.family().is_radau() {
        return f64::INFINITY;
    }
    let (ode, n) = driving(&*ivp.ode, ivp.start.len());
    let start = &ivp.start[..n];
    let rate =
        ode.rhs(0.0, start).and_then(|slope| Ok(norm(&ode.derivative(0.0, start, &slope)?) / norm(&slope)));
    match rate {
        Ok(rate) if rate > 0.0 => (FIRST_STEP / rate).max(SHORTEST * ivp.end),
        // At rest there is nothing to follow, and a fault shows again in the first step.
        Ok(_) | Err(_) => f64::INFINITY,
    }
}

/// The times at which to cut a first step of size `h`, in order.
pub(crate) fn cuts(ivp: &Ivp, h: f64) -> Vec<f64> {
    let first = first_step(ivp);
    let mut cuts = Vec::new();
    let mut t = h / RATIO;
    while t > first {
        cuts.push(t);
        t /= RATIO;
    }
    cuts.reverse();
    cuts
}
