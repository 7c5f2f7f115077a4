//! One resolved body.

use std::collections::HashMap;
use std::sync::Arc;

use stokeslet_continuum::Truth;
use stokeslet_model::{Tube, Weights};

use super::fastening::{Fastenings, Surroundings};
use super::force::Force;
use super::form::Form;
use super::motion::Motion;
use super::sampled::Sampled;
use super::sources::Sources;
use super::{fluid, forces, lines, strokes, truth, twirl, weights};
use crate::format::Interaction;
use crate::require::{Checked, Under, refuse};

/// All that a case says of a body, beside its points.
pub(crate) struct Body {
    pub(crate) forces: Vec<Force>,
    pub(crate) weights: Weights,
    pub(crate) motion: Motion,
    pub(crate) fastenings: Fastenings,
    pub(crate) form: Form,
    /// Present if it is a line in 3D that moves as a whole.
    pub(crate) tube: Option<Tube>,
    /// What its points stand for.
    pub(crate) truth: Arc<dyn Truth>,
}

impl Body {
    /// Resolves a body that `is_in_a_frame` in which something swims, or is not. The case has these
    /// `interactions`, and lasts until `end`.
    pub(super) fn new(
        sources: &mut Sources,
        sampled: &Sampled,
        is_in_a_frame: bool,
        surroundings: &Surroundings,
        interactions: &[Interaction],
        end: f64,
    ) -> Checked<Self> {
        let kernel = &surroundings.fluid.kernel;
        let forces = forces::on_body(sources, sampled, end).under("forces")?;
        let weights = weights::of(sources, sampled).under("weights")?;
        let motion = Motion::of(sampled, is_in_a_frame).under("motion")?;
        if let Motion::InAFrame(stroke) = &motion {
            strokes::look_at(sources, sampled, stroke, end);
        }
        let fastenings = Fastenings::of(sampled, &motion, surroundings, end)?;
        let stands_on_the_wall = |point: usize| fastenings.is_on_the_wall(sampled.range.start + point);
        fluid::check_inside(kernel, sampled.points(), stands_on_the_wall).under("points")?;
        let is_slender = lines::is_slender(sampled, kernel.epsilon());
        let is_a_tube = is_slender && sampled.role.moves_as_a_whole() && sampled.dimension() == 3;
        let tube = is_a_tube
            .then(|| twirl::tube_of(sampled, kernel.radius_of_a_line(), end))
            .transpose()
            .under("motion")?;
        Ok(Self {
            tube,
            forces,
            weights,
            motion,
            fastenings,
            form: Form::of(sampled, is_slender),
            truth: truth::of(sampled, surroundings, interactions, end),
        })
    }

    /// The points whose forces are solved for, as the body numbers them.
    fn held_points(&self, sampled: &Sampled) -> Vec<usize> {
        let mut held = match &self.motion {
            Motion::WithTheFluid => Vec::new(),
            Motion::Prescribed { points, .. } => points.clone(),
            Motion::Rigid(_) | Motion::InAFrame(_) => (0..sampled.count()).collect(),
        };
        held.extend(self.fastenings.still.iter().map(|point| point - sampled.range.start));
        held
    }
}

/// Refuses two held points in one place. Nothing decides how they share their force.
pub(super) fn check_apart(bodies: &[Body], sampled: &[Sampled]) -> Checked<()> {
    let mut taken = HashMap::new();
    for (body, sampled) in bodies.iter().zip(sampled) {
        for index in body.held_points(sampled) {
            let at = sampled.points().at(index);
            if let Some((other, other_index)) = taken.insert(at.key(), (sampled.name(), index)) {
                let cause = format!(
                    "point {other_index} of `{other}` and point {index} of `{}` coincide at {:?}, so their forces cannot be solved for",
                    sampled.name(),
                    at.components(sampled.dimension())
                );
                return refuse(cause, "remove one of them");
            }
        }
    }
    Ok(())
}
