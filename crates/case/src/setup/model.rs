//! From the fluid and the bodies of a case to its model.

use std::ops::Range;

use stokeslet_forces::Force;
use stokeslet_kernels::Stokeslets;
use stokeslet_model::{Constraint, Loads, Model, Weights, Workload};

use super::bodies::LoadedBody;
use super::fastening::{Fastenings, Surroundings};
use super::motion::Role;
use super::require::{Checked, Under};
use super::sources::Sources;
use super::swimmers::Frames;
use super::{Resources, flow, fluid, forces, motion};
use crate::format::{self, Boundary, Case, Method};

pub(super) fn build(
    sources: &mut Sources,
    case: &Case,
    bodies: &[LoadedBody],
    resources: &Resources,
) -> Checked<Model> {
    let d = bodies[0].dimension();
    let count = bodies.iter().map(LoadedBody::count).sum();
    let end = case.time.end;
    let mut kernel = fluid::kernel(&case.fluid, bodies).under("fluid")?;
    if may_have_balanced_forces(case) {
        kernel = kernel.for_balanced_forces();
    }
    if let Some(ranks) = &resources.ranks {
        kernel = kernel.shared_among(ranks.clone());
    }

    let frames = Frames::find(bodies).under("bodies")?;
    let mut parts = Parts {
        loads: Loads::after(
            frames.orientations(bodies),
            d,
            bodies.iter().flat_map(|body| &body.positions.x).copied().collect(),
        ),
        constraints: Vec::new(),
        fastenings: Fastenings::default(),
    };
    let surroundings = Surroundings { bodies, kernel: &kernel, boundary: &case.fluid.boundary };
    for (index, body) in bodies.iter().enumerate() {
        parts
            .add_body(sources, body, frames.is_a_root(index), &surroundings, end)
            .under(index)
            .under("bodies")?;
    }
    let Parts { mut loads, mut constraints, fastenings } = parts;
    constraints.extend(fastenings.constraint());
    constraints.extend(frames.constraints(sources, bodies, end).under("bodies")?);
    motion::check_apart(bodies, &constraints).under("bodies")?;
    for attached in fastenings.attached {
        loads.attach(attached);
    }

    let mut among_all: Vec<Box<dyn Force>> = fastenings.clamps;
    for (index, interaction) in case.interactions.iter().enumerate() {
        among_all.push(
            forces::between_bodies(sources, interaction, bodies, end).under(index).under("interactions")?,
        );
    }
    if !among_all.is_empty() {
        loads.push(0..count, Weights::Uniform(1.0), among_all);
    }
    sources.drivers.weigh_forces(velocity_of_unit_forces(&kernel, count));

    let flow = flow::background(&mut sources.drivers, &case.fluid.flow, d, bodies).under("fluid.flow")?;
    let workload = if end == 0.0 {
        Workload::OneState
    } else if case.time.method == Method::Implicit {
        Workload::ManySolvesAtEachState
    } else {
        Workload::ManyStates
    };
    let model = Model::new(kernel, loads, flow).constrained_for(
        workload,
        constraints,
        fluid::solver(case.fluid.solver),
    );
    Ok(model.with_forces_in_cavity(forces_in_cavity(case, bodies)))
}

/// About the most that forces of norm 1 on this many points can move one of them.
fn velocity_of_unit_forces(kernel: &Stokeslets, points: usize) -> f64 {
    kernel.typical_mobility() * (points as f64).sqrt()
}

/// The points that may exert a force, if the boundary is a sphere.
fn forces_in_cavity(case: &Case, bodies: &[LoadedBody]) -> Vec<Range<usize>> {
    let mut points = Vec::new();
    for body in bodies {
        if matches!(case.fluid.boundary, Boundary::Sphere { .. }) && body.may_exert_force(case) {
            points.push(body.range.clone());
        }
    }
    points
}

/// What the bodies add to the model.
struct Parts {
    loads: Loads,
    constraints: Vec<Constraint>,
    fastenings: Fastenings,
}

impl Parts {
    fn add_body(
        &mut self,
        sources: &mut Sources,
        body: &LoadedBody,
        has_swimmers: bool,
        surroundings: &Surroundings,
        end: f64,
    ) -> Checked<()> {
        let kernel = surroundings.kernel;
        let mut forces = Vec::new();
        for (index, force) in body.given.forces.iter().enumerate() {
            forces::on_body(sources, force, body, end, &mut forces).under(index).under("forces")?;
        }
        let weights = body.weights(sources).under("weights")?;
        let velocity = velocity_of_unit_forces(kernel, body.count());
        sources.drivers.weigh_forces(weights.largest(body.points()) * velocity);
        self.loads.push(body.range.clone(), weights, forces);
        self.constraints
            .extend(motion::constraint(&mut sources.drivers, body, has_swimmers).under("motion")?);

        self.fastenings.add(&mut sources.drivers, body, surroundings)?;
        sources.drivers.weigh_forces(velocity);
        let stands_on_the_wall = |point: usize| self.fastenings.is_on_the_wall(body.range.start + point);
        fluid::check_inside(kernel, body.points(), stands_on_the_wall).under("points")
    }
}

/// Whether some forces come from within a body or from other bodies, and so nearly cancel from afar.
fn may_have_balanced_forces(case: &Case) -> bool {
    for body in &case.bodies {
        let is_loaded_from_outside = body
            .forces
            .iter()
            .all(|force| matches!(force, format::Force::Gravity(_) | format::Force::External(_)));
        if !is_loaded_from_outside || Role::of(&body.motion).is_solved_for() {
            return true;
        }
    }
    !case.interactions.is_empty()
}
