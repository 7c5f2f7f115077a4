//! The error of the fast sum, of a Green's function that has no closed form, and of GMRES, which the estimate does not see.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_estimators::Budget;
use stokeslet_geometry::flat::{minus, norm, sum_norm};
use stokeslet_geometry::{Vectors, flatten};
use stokeslet_integrators::Ode;
use stokeslet_report::record::Summation;
use stokeslet_report::{Frame, build, flat};

use super::WELL_BELOW;

/// The fast sum is compared with direct sums at about this many points.
const SAMPLED_POINTS: usize = 500;

/// A Green's function is compared with one that is this many times as accurate. The finest would take seconds to set up in a slit.
const FINER: f64 = 10.0;

/// An effect below this share of the structure's size is as harmless as rounding.
const LIKE_ROUNDING: f64 = 1e-10;

/// What the sum's error may do to the goal.
pub(super) struct Effect {
    pub(super) size: f64,
    pub(super) is_like_rounding: bool,
}

/// How the sum was done, and how well.
pub(super) struct MeasuredSum {
    pub(super) summation: Summation,
    /// The typical error of one velocity component, beyond rounding.
    velocity_error: f64,
}

fn root_mean_square(values: &[f64]) -> f64 {
    norm(values) / (values.len() as f64).sqrt()
}

pub(super) fn measure(setup: &Setup, frames: &[Frame]) -> MeasuredSum {
    let kernel = setup.model.kernel();
    // GMRES stops at the accuracy that is asked of a fast sum, however much better that sum turns out.
    let fastest = frames.iter().map(|frame| root_mean_square(flat(&frame.velocities))).fold(0.0, f64::max);
    let of_the_solver = setup.model.noise_of_the_solver() * fastest;
    if kernel.noise() == 0.0 {
        return MeasuredSum { summation: build::direct_sum(), velocity_error: of_the_solver };
    }
    let finer =
        kernel.with_a_greens_function_to(kernel.accuracy_of_the_greens_function().unwrap_or(0.0) / FINER);
    let d = setup.dimension();
    let stride = setup.points() / SAMPLED_POINTS + 1;
    let sampled = |all: &[f64]| flatten(Vectors::new(all, d).iter().step_by(stride), d);
    let mut velocity_error: f64 = 0.0;
    let mut speed: f64 = 0.0;
    // The last frame, the middle one and about the first.
    for frame in frames.iter().rev().step_by((frames.len() / 2).max(1)) {
        let x = flat(&frame.positions);
        let f = flat(&frame.forces);
        let direct = finer.velocity_of(&(0..setup.points()).step_by(stride).collect::<Vec<_>>(), x, f);
        let fast = setup.model.summed_velocities(frame.t, x, f, flat(&frame.velocities));
        velocity_error = velocity_error.max(root_mean_square(&minus(&sampled(&fast), &direct)));
        speed = speed.max(root_mean_square(&direct));
    }
    velocity_error = velocity_error.max(finer.accuracy_of_the_greens_function().unwrap_or(0.0) * speed);
    MeasuredSum {
        summation: build::inexact_sum(setup, velocity_error / speed.max(f64::MIN_POSITIVE)),
        velocity_error: velocity_error.max(of_the_solver),
    }
}

impl MeasuredSum {
    /// The effect of the sum's error, held steady in every component, on a run that ended in `state`.
    pub(super) fn effect(&self, setup: &Setup, state: &[f64]) -> Effect {
        let displacement = self.velocity_error * setup.end();
        // Unless a fast sum is asked for, a Green's function is so good that it only limits the digits of a result.
        let is_of_a_greens_function =
            self.summation.greens_function.is_some() && self.summation.accuracy.is_none();
        let is_like_rounding =
            displacement <= LIKE_ROUNDING * setup.task.ivp.scale || is_of_a_greens_function;
        let Some(goal) = setup.goal.as_ref().and_then(|goal| goal.function.as_ref()) else {
            return Effect {
                size: displacement * (setup.task.layout.places().len() as f64).sqrt(),
                is_like_rounding,
            };
        };
        if setup.model.noise() == 0.0 || setup.task.is_instant() {
            return Effect { size: 0.0, is_like_rounding };
        }
        let state = setup.model.state_within(state);
        Effect { size: displacement * sum_norm(&goal.gradient(setup.end(), state)), is_like_rounding }
    }

    /// The doubt, if an `effect` of this size could matter beside the time error.
    pub(super) fn doubt(&self, effect: f64, budget: &Budget) -> Option<Warning> {
        if !(effect > WELL_BELOW * budget.total.time.abs()) {
            return None;
        }
        let consequence = format!("may add an error of {effect:.1e}, which is not well below the time error");
        Some(match self.summation.accuracy {
            None => Warning::new(Code::InexactSolve, format!("GMRES {consequence}. Use `solver: Lu`")),
            Some(_) => Warning::new(
                Code::InexactSum,
                format!(
                    "the fast sum {consequence}. Use a smaller accuracy in `summation: Fast(...)`, or `Direct`"
                ),
            ),
        })
    }
}
