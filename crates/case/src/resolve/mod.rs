//! From what the user wrote to plain data that is only read from then on: files read, shapes sampled, ε chosen,
//! and what each body stands for. All validation of the physics happens here.
//!
//! It is given the [`Physics`] of a case alone, so no goal and no output can change the motion.

mod beams;
mod beat;
mod bending;
mod body;
mod closing;
mod container;
mod copies;
mod decisions;
mod endless;
mod ends;
mod entry;
mod fastening;
mod filament;
pub(crate) mod fluid;
mod force;
mod forces;
mod form;
mod formula_path;
mod frames;
mod images;
mod lines;
mod links;
mod load;
mod magnet;
mod meshes;
mod mirror;
mod motion;
mod names;
mod parameters;
mod path;
pub(crate) mod points;
mod positions;
mod rod;
mod role;
mod room;
mod sampled;
mod shapes;
mod sources;
mod strokes;
mod surface;
mod tables;
pub(crate) mod time;
mod truth;
mod twirl;
mod twist;
mod variations;
mod weights;

use std::sync::Arc;

use crate::format::{self, Case, CustomParameters, Interaction};
use crate::require::{Checked, Under};
pub(crate) use beat::{Beat, Tracks};
pub(crate) use body::Body;
use body::Standing;
pub use container::Container;
pub(crate) use decisions::Decisions;
use entry::Entry;
use fastening::Surroundings;
pub(crate) use fluid::{Flow, Fluid};
pub(crate) use force::{Anchors, Elasticity, Force, Scheduled};
pub use form::{Connectivity, Form};
use frames::Frame;
pub use frames::Swimmer;
pub(crate) use load::Load;
use mirror::Scene;
pub(crate) use motion::Motion;
pub(crate) use names::{all_named, named};
pub(crate) use parameters::Parameters;
pub(crate) use path::{Path, steady_velocity};
pub(crate) use sampled::Sampled;
pub(crate) use sources::Sources;
pub(crate) use tables::TableChange;
pub use tables::{Entries, Owner, TableName};
use time::Time;
use twist::Twists;

/// The part of a case that decides the motion.
#[derive(Clone)]
pub(crate) struct Physics {
    parameters: CustomParameters,
    fluid: format::Fluid,
    bodies: Vec<Entry>,
    interactions: Vec<Interaction>,
    time: format::Time,
    /// How each body twists, if the case that this is a variation of has decided that.
    twists: Twists,
}

impl Physics {
    pub(crate) fn of(case: &Case) -> Self {
        Self {
            parameters: case.parameters.clone(),
            fluid: case.fluid.clone(),
            bodies: case
                .bodies
                .iter()
                .cloned()
                .map(Arc::new)
                .zip(0..)
                .map(|(body, index)| Entry { body, index, copy: None })
                .collect(),
            interactions: case.interactions.clone(),
            time: case.time.clone(),
            twists: Twists::Open,
        }
    }

    /// This physics at t = 0 alone.
    pub(crate) fn at_one_instant(self) -> Self {
        Self { time: format::Time::instant(), ..self }
    }

    /// The points of its bodies.
    pub(crate) fn sample(&self, sources: &mut Sources) -> Checked<Vec<Sampled>> {
        sources.parameters = Parameters::new(&self.parameters)?;
        let entries = copies::made(sources, &self.bodies).under("bodies")?;
        // A faulty period is refused once the dimension is known.
        let lattices = [2, 3].map(|dimension| fluid::lattice(&self.fluid, dimension).unwrap_or_default());
        let bodies = sampled::all(sources, &entries, &self.interactions, lattices).under("bodies")?;
        fluid::lattice(&self.fluid, bodies[0].dimension()).under("fluid")?;
        Ok(bodies)
    }

    /// Validates it, and reads the files that it names from `sources`.
    pub(crate) fn resolve(mut self, mut sources: Sources) -> Checked<Resolved> {
        let time = Time::new(&self.time).under("time")?;
        let mut sampled = self.sample(&mut sources)?;
        let container = Container::among(&sampled).under("bodies")?;
        self.bodies = sampled.iter().map(|body| body.entry.clone()).collect();
        let fluid = Fluid::new(&self.fluid, &mut sampled, container, &sources.parameters).under("fluid")?;
        let frames = frames::all(&sampled).under("bodies")?;

        let mut is_in_a_frame = vec![false; sampled.len()];
        for &member in frames.iter().flat_map(|frame| &frame.members) {
            is_in_a_frame[member] = true;
        }
        let surroundings = Surroundings { bodies: &sampled, fluid: &fluid };
        let scene = Scene::new(&sampled, &fluid, &self.fluid.boundary, time.end);
        let mut first_director = sampled.iter().map(Sampled::count).sum();
        let mut bodies: Vec<Body> = Vec::new();
        for (index, own) in sampled.iter().enumerate() {
            let twist = self.twists.of(index, own, &scene)?;
            let standing = Standing { is_in_a_frame: is_in_a_frame[index], twist, first_director };
            let body = own.entry.resolving(&mut sources, |sources| {
                twist::look_at_the_bending(sources, own, &scene);
                if twist.is_some() {
                    twist::look_at_the_director(sources, own);
                }
                Body::new(sources, own, standing, &surroundings, &self.interactions, time.end)
            });
            bodies.push(body.under("bodies")?);
            first_director += bodies[index].rod.as_ref().map_or(0, |rod| rod.directors.len());
        }
        body::check_apart(&bodies, &sampled).under("bodies")?;

        let mut interactions = Vec::new();
        for (index, interaction) in self.interactions.iter().enumerate() {
            sources.tables.owner = Some(Owner::Interaction(index));
            let force = forces::between_bodies(&mut sources, interaction, &sampled, time.end);
            interactions.push(force.under(index).under("interactions")?);
        }
        let swimmers = frames::swimmers(&frames, &sampled);
        Ok(Resolved { time, fluid, sampled, bodies, frames, swimmers, interactions, sources, given: self })
    }
}

/// The valid physics of a case.
pub(crate) struct Resolved {
    pub(crate) time: Time,
    pub(crate) fluid: Fluid,
    /// The points of each body.
    pub(crate) sampled: Vec<Sampled>,
    /// All else about each body, in the same order.
    pub(crate) bodies: Vec<Body>,
    pub(crate) frames: Vec<Frame>,
    pub(crate) swimmers: Vec<Swimmer>,
    /// The forces between bodies.
    pub(crate) interactions: Vec<Force>,
    /// What was read and noticed.
    pub(crate) sources: Sources,
    /// What it was resolved from, which its variations start from.
    given: Physics,
}

impl Resolved {
    /// 2 or 3.
    pub(crate) fn dimension(&self) -> usize {
        self.fluid.kernel.dimension()
    }

    /// Whether some formula may read the s of the points of the body that has this `number`.
    pub(crate) fn may_read_the_numbering(&self, number: usize) -> bool {
        let body = &self.bodies[number];
        let of_the_motion = match &body.motion {
            Motion::WithTheFluid | Motion::Rigid(_) => false,
            Motion::Prescribed { path, .. } => path.follows_the_numbering(),
            Motion::InAFrame(stroke) => stroke.follows_the_numbering(),
        };
        let of_anchors = |force: &Force| matches!(force, Force::Tether { anchors: Anchors::Moving(path), .. } if path.follows_the_numbering());
        let given = &self.given;
        of_the_motion
            || body.forces.iter().any(of_anchors)
            || links::any_rest_length_reads_s(
                &self.sources.parameters,
                &given.bodies[number].body.forces,
                &given.interactions,
            )
    }

    /// The number of points of all bodies.
    pub(crate) fn points(&self) -> usize {
        self.sampled.iter().map(Sampled::count).sum()
    }
}
