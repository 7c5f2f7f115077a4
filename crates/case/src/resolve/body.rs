//! One resolved body.

use std::collections::HashMap;
use std::sync::Arc;

use stokeslet_continuum::Truth;
use stokeslet_forces::{MagneticField, RodClamp};
use stokeslet_kernels::radius_of_a_line;
use stokeslet_model::{Tube, Weights};

use super::fastening::{Fastenings, Surroundings};
use super::force::Force;
use super::form::Form;
use super::magnet::{self, Magnet};
use super::motion::Motion;
use super::rod::Rod;
use super::sampled::Sampled;
use super::sources::Sources;
use super::twist::Twist;
use super::{endless, fluid, forces, images, lines, strokes, truth, twirl, weights};
use crate::Code;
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
    /// Present if it is a filament that can twist.
    pub(crate) twist: Option<Twist>,
    /// Present if it does so in this run.
    pub(crate) rod: Option<Rod>,
    /// Its magnets, if it moves as a whole.
    pub(crate) magnets: Vec<Magnet>,
    /// What its points stand for.
    pub(crate) truth: Arc<dyn Truth>,
}

/// What the rest of a case decides for one body.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// Whether it is in a frame whose orientation is kept.
    pub(super) is_in_a_frame: bool,
    pub(super) twist: Option<Twist>,
    /// The number that its first director would have.
    pub(super) first_director: usize,
}

/// The rod that a `body` with valid forces is in this run, if it is one.
fn rod_of(body: &Sampled, standing: Standing) -> Checked<Option<Rod>> {
    let (Some(twist), Some((index, filament))) =
        (standing.twist.filter(|twist| twist.is_in_the_run), body.filament())
    else {
        return Ok(None);
    };
    let mut rod = Rod::new(body, filament, twist, standing.first_director).under(index)?;
    for (index, given) in body.magnets() {
        rod.forces.push(magnet::on_links(given, body, Some(&rod)).under(index)?);
    }
    Ok(Some(rod))
}

impl Body {
    /// The fields of the magnets along it, if it is a filament.
    pub(crate) fn fields_on_its_links(&self) -> Vec<MagneticField> {
        let mut fields = Vec::new();
        for force in self.forces.iter().chain(self.rod.iter().flat_map(|rod| &rod.forces)) {
            if let Force::RodMagnet { field, .. } | Force::PlanarMagnet { field, .. } = force {
                fields.push(field.clone());
            }
        }
        fields
    }

    /// Resolves a body that has this `standing`. The case has these
    /// `interactions`, and lasts until `end`.
    pub(super) fn new(
        sources: &mut Sources,
        sampled: &Sampled,
        standing: Standing,
        surroundings: &Surroundings,
        interactions: &[Interaction],
        end: f64,
    ) -> Checked<Self> {
        let kernel = &surroundings.fluid.kernel;
        let epsilon = surroundings.fluid.epsilon_of(sampled);
        endless::check(sources, sampled, end)?;
        let is_a_rod = standing.twist.is_some_and(|twist| twist.is_in_the_run);
        let forces = forces::on_body(sources, sampled, is_a_rod, end).under("forces")?;
        let weights = weights::of(sources, sampled).under("weights")?;
        let motion = Motion::of(sampled, standing.is_in_a_frame).under("motion")?;
        let rod = rod_of(sampled, standing).under("forces")?;
        let fastenings = Fastenings::of(sampled, &motion, rod.as_ref(), surroundings, end)?;
        if fastenings
            .clamps
            .iter()
            .any(|clamp| matches!(clamp, Force::RodClamp(RodClamp { side: None, .. }, ..)))
        {
            let text = format!(
                "`{}` is clamped to a body whose points lie on one line, which cannot hold its spin about itself",
                sampled.name()
            );
            sources.warn(Code::ClampSpins, text);
        }
        let stands_on_the_wall = |point: usize| fastenings.is_on_the_wall(sampled.range.start + point);
        fluid::check_inside(kernel, sampled.points(), stands_on_the_wall).under("points")?;
        if let Some(container) = &surroundings.fluid.container {
            container.check_inside(sampled).under("points")?;
        }
        let is_slender = lines::is_slender(sampled, epsilon);
        images::check_apart(sampled, is_slender.then(|| radius_of_a_line(epsilon))).under("points")?;
        let is_a_tube = is_slender && sampled.role.moves_as_a_whole() && sampled.dimension() == 3;
        let tube = is_a_tube
            .then(|| twirl::tube_of(sampled, radius_of_a_line(epsilon), end))
            .transpose()
            .under("motion")?;
        // Of a variant's truth only the place of a magnet is read.
        let is_a_variant = sources.decisions.are_for_a_variant();
        let truth = if is_a_variant && sampled.magnets().next().is_none() {
            Arc::new(stokeslet_continuum::truth::Points)
        } else {
            truth::of(sampled, surroundings, interactions, end)
        };
        let mut magnets = Vec::new();
        if let Motion::InAFrame(stroke) = &motion {
            if !is_a_variant {
                strokes::look_at(sources, sampled, stroke, end);
            }
            for (index, given) in sampled.magnets() {
                magnets.push(
                    Magnet::new(given, sampled, &*truth, &stroke.path, end).under(index).under("forces")?,
                );
            }
        }
        Ok(Self {
            twist: standing.twist,
            rod,
            magnets,
            tube,
            forces,
            weights,
            motion,
            fastenings,
            form: Form::of(sampled, is_slender),
            truth,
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
            if let Some((other, other_index)) =
                taken.insert(sampled.lattice.nearest(at).key(), (sampled.name(), index))
            {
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
