//! A level that is too dear to step, and a cheap model of it that is corrected at a few instants.

use std::sync::Arc;

use stokeslet_integrators::{Fault, Ode};

use crate::piecewise::Piecewise;
use crate::{Onlookers, Readout, Residual};

/// What is added to a cheap model along a run. It has several parts, whose meaning is the [`Corrector`]'s. One
/// that was found on a level must serve the next too.
#[derive(Clone, Debug, Default)]
pub struct Correction {
    /// The parts, one after another.
    pub(crate) values: Piecewise,
    /// The length of each part.
    pub(crate) lengths: Vec<usize>,
}

impl Correction {
    /// The parts at a time; `None` before the first round.
    pub fn at(&self, t: f64) -> Option<Vec<Vec<f64>>> {
        let mut values = self.values.at(t)?.into_iter();
        Some(self.lengths.iter().map(|&length| values.by_ref().take(length).collect()).collect())
    }
}

/// What a cheap model lacks at one instant.
pub struct Defect {
    /// The parts of the [`Correction`] with which it would do as the level does.
    pub parts: Vec<Vec<f64>>,
    /// The level's residual there.
    pub residual: Residual,
    /// The share of the flow that no finer level would get right.
    pub noise: f64,
    /// The same for the shape at rest, which does not fade as an error of the flow may.
    pub lasting_noise: f64,
    /// The speed that the residual and the noise are shares of. An instant at which little moves counts for little.
    pub speed: f64,
    /// The size of what the goal is a part of there, or 0 if its sensitivity to the points tells that well. It does
    /// not for the forces and the energy of a stiff structure.
    pub magnitude: f64,
}

/// How closely a correction is to follow its level.
#[derive(Clone, Copy, Debug)]
pub struct Rigour {
    /// The number of instants in each piece of the run.
    pub instants: usize,
    /// The pieces are so short that as many instants give the velocity to this share.
    pub share_of_the_velocity: f64,
    /// The rounds end when further ones would change the result by less than this share of its size.
    pub share_of_the_result: f64,
}

/// A level with its cheap model.
pub trait Corrector: Send + Sync {
    /// How closely the model is to follow.
    fn rigour(&self) -> Rigour;

    /// The model's equation under a `correction`, and the goal's readout.
    fn corrected(&self, correction: &Arc<Correction>) -> (Arc<dyn Ode>, Option<Arc<dyn Readout>>);

    /// What else is read from the level, where the model has a state under a `correction`.
    fn onlookers(&self, correction: &Arc<Correction>) -> Onlookers;

    /// The defect at each of some `instants`: times, with the states that the model has under a `correction`.
    fn defects(
        &self,
        correction: &Arc<Correction>,
        instants: &[(f64, Vec<f64>)],
    ) -> Result<Vec<Defect>, Fault>;
}
