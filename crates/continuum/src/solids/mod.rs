//! Solids, tubes and sheets with no slip on their true surfaces, among points that keep their blobs.
//!
//! A smooth solid's flow is that of singular Stokeslets inside it. Those cannot follow an edge, so a
//! polyhedron or a disc gets boundary elements instead.
//! The `lines` and a `slender_solid` have sources along their centrelines. Each is a `layer`. A `plan`
//! sizes them for a level, an `assembly` solves for all together, and the `equation` moves them in time.
//! Elastic `surfaces` move among them.

mod assembly;
mod centreline;
mod configuration;
mod contact;
mod defect;
mod equation;
mod flow;
mod forces;
mod gaps;
mod layer;
mod layers;
mod lines;
mod part;
mod plan;
mod reading;
mod slender_solid;
mod solved;
mod spread_force;
mod stress;
mod surface_flow;
mod surfaces;
mod tube_plan;

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Lattice, Pose, Vector, Vectors};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;
use stokeslet_model::Model;

use crate::System;
use crate::truth::{Discretization, Positions, Solid};
pub(crate) use centreline::Along;
pub(crate) use configuration::Configuration;
pub(crate) use defect::TrueFlow;
pub(crate) use equation::Equation;
pub(crate) use layers::Layers;
use lines::Line;
pub(crate) use plan::{Plan, has_panels};
pub(crate) use slender_solid::is_slender;
pub use solved::Solved;
pub(crate) use surfaces::Across;
use surfaces::Surface;

/// The solids of a system, among the points that keep their blobs. The truer problem keeps the model's state.
pub(crate) struct Solids {
    model: Arc<Model>,
    pub(crate) solids: Vec<Solid>,
    pub(crate) lines: Vec<Line>,
    pub(crate) surfaces: Vec<Surface>,
    /// The final time; 0 for one instant.
    end: f64,
    /// The other points that may exert a force.
    pushing: Vec<Range<usize>>,
    /// The fluid for those of them that are not attached.
    of_pushing_points: Stokeslets,
}

impl Solids {
    /// The solids and the lines of a `system` that runs until `end`. The run itself is the
    /// `given` one.
    pub(crate) fn of(system: &System, given: &System, end: f64) -> Self {
        let mut all = Self {
            model: system.model.clone(),
            solids: Vec::new(),
            lines: Vec::new(),
            surfaces: Vec::new(),
            end,
            pushing: Vec::new(),
            of_pushing_points: system.model.kernel().clone(),
        };
        let mut slender = Vec::new();
        for (body, as_given) in system.bodies.iter().zip(&given.bodies) {
            match body.truth.discretization() {
                Discretization::Sources(solid) => all.solids.push(solid.clone()),
                Discretization::Centreline(line) => slender.push((line, as_given.points.len())),
                Discretization::Nodes(nodal) => {
                    all.surfaces.push(Surface::new(&body.name, body.points.clone(), nodal))
                }
                Discretization::Blobs | Discretization::Harmonics(_) | Discretization::SingleLayer(_) => {
                    all.pushing.extend(body.exerts_force.then(|| body.points.clone()));
                }
            }
        }
        let kernel = system.model.kernel().with_the_finest_greens_function();
        all.of_pushing_points = kernel.of_points(all.numbers_of_pushing_points()).alone();
        if !all.solids.iter().all(|solid| solid.shape.is_regular()) {
            // Nothing may be asked of such a shape, and `check` refuses it.
            return all;
        }
        all.lines = all.lines_of(slender);
        all
    }

    /// The number of the solids and the lines. As parts of a level, the solids come first.
    pub(crate) fn count(&self) -> usize {
        self.solids.len() + self.lines.len()
    }

    /// The points of each solid, and then of each line.
    fn points_of_parts(&self) -> impl Iterator<Item = &Range<usize>> {
        self.solids
            .iter()
            .map(|solid| &solid.points)
            .chain(self.lines.iter().map(|line| &line.slender.points))
    }

    /// Refuses shapes that bound no solid, and a start that no solids could be in.
    pub(crate) fn check(&self) -> Result<(), String> {
        for (number, Solid { name, shape, .. }) in self.solids.iter().enumerate() {
            if self.solids[..number].iter().any(|earlier| Arc::ptr_eq(&earlier.shape, shape)) {
                continue;
            }
            if !shape.is_regular() {
                return Err(format!(
                    "the surface of `{name}` has no finite place or direction somewhere between its points"
                ));
            }
            if shape.crosses_itself() {
                return Err(format!("the surface of `{name}` crosses itself, so it bounds no solid"));
            }
        }
        self.admits(self.model.start()).map_err(|Fault(cause)| cause)
    }

    fn dimension(&self) -> usize {
        self.model.layout().dimension
    }

    fn lattice(&self) -> Lattice {
        self.model.kernel().lattice()
    }

    fn points_of<'a>(&self, solid: &Solid, state: &'a [f64]) -> Vectors<'a> {
        self.model.layout().vectors(state).part(solid.points.clone())
    }

    fn positions<'a>(&'a self, solid: &Solid, state: &'a [f64]) -> Positions<'a> {
        Positions { start: self.points_of(solid, self.model.start()), now: self.points_of(solid, state) }
    }

    /// Where each solid's shape stands.
    fn poses(&self, state: &[f64]) -> Vec<Pose> {
        self.solids.iter().map(|solid| solid.pose(self.positions(solid, state))).collect()
    }

    /// The other points that may exert a force. An attached point hands its own to a solid or the wall.
    fn numbers_of_pushing_points(&self) -> impl Iterator<Item = usize> {
        let attached_points = self.model.loads().attached();
        self.pushing.iter().cloned().flatten().filter(|&point| !attached_points.contains(point))
    }

    /// Their vectors in `all`.
    fn pushing_points(&self, all: &[f64]) -> Vec<Vector> {
        let x = self.model.layout().vectors(all);
        self.numbers_of_pushing_points().map(|point| x.at(point)).collect()
    }

    /// The number of the part that a point belongs to, if that is a solid or a line.
    fn owning(&self, point: usize) -> Option<usize> {
        let solid = self.solids.partition_point(|solid| solid.points.end <= point);
        if self.solids.get(solid).is_some_and(|solid| solid.points.contains(&point)) {
            return Some(solid);
        }
        let line = self.lines.partition_point(|line| line.slender.points.end <= point);
        self.lines.get(line)?.slender.points.contains(&point).then_some(self.solids.len() + line)
    }
}
