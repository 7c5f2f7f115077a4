//! The steps of a reference's level. They get finer with each, so that the change between two shows their
//! error too.

use std::sync::Arc;

use stokeslet_integrators::{Ivp, Ode, Stepper};

/// The local error falls by this factor from one level to the next.
const FALL_OF_THE_TOLERANCE: f64 = 0.2;
/// Where no tolerance binds, the first level takes this many steps, and each further one a step more.
const FEWEST_STEPS: usize = 2;
/// A tolerance below this share of a level's noise could not be met.
const SHARE_OF_THE_NOISE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct LevelSteps {
    number: usize,
    /// The local error of each point, as a share of its body's size.
    share: f64,
}

impl LevelSteps {
    /// The steps of the level with this `number`, if the first level allows this share.
    pub(super) fn new(number: usize, first_share: f64) -> Self {
        Self { number, share: first_share * FALL_OF_THE_TOLERANCE.powi(number as i32) }
    }

    pub(super) fn is_above_rounding(self) -> bool {
        self.share > f64::EPSILON
    }

    /// The relative error of the equation that would not yet disturb the control of these steps.
    pub(super) fn harmless_noise(self) -> f64 {
        SHARE_OF_THE_NOISE * self.share
    }

    /// The local tolerance, for a smallest body of this `size` and these many `points`.
    pub(super) fn tolerance(self, size: f64, points: f64, noise: f64) -> f64 {
        self.share.max(SHARE_OF_THE_NOISE * noise) * size * points.sqrt()
    }

    /// The problem `like` another, for the level's own equation.
    pub(super) fn ivp(self, like: &Ivp, ode: Arc<dyn Ode>, stepper: Arc<dyn Stepper>) -> Ivp {
        Ivp { ode, stepper, longest_step: 1.0 / (FEWEST_STEPS + self.number) as f64, ..like.clone() }
    }
}
