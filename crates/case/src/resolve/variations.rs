//! Other cases that follow from a resolved one. They keep its ε, and read no file again.

use std::sync::Arc;

use stokeslet_continuum::truth::Nodes;

use super::beat::Beat;
use super::shapes::Shapes;
use super::twist::{Twist, Twists};
use super::{Force, Physics, Resolved, TableChange, lines, role, surface};
use crate::format::{Body, Flow, Fluid, Motion, Movement, Selection, Weights};
use crate::require::Checked;

impl Resolved {
    fn varied(&self, change: impl FnOnce(&mut Physics)) -> Checked<Self> {
        let mut physics = self.given.clone();
        physics.fluid.epsilon = self.fluid.epsilon;
        change(&mut physics);
        // A container may have had its own ε chosen, and keeps that as the fluid keeps its own.
        if let Some(container) = self.sampled.iter().find(|body| body.role.is_a_container) {
            for entry in physics.bodies.iter_mut().filter(|entry| entry.body.motion == Motion::Container) {
                *entry = entry.with(Body { epsilon: container.epsilon, ..Body::clone(&entry.body) });
            }
        }
        let mut varied = physics.resolve(self.sources.again())?;
        varied.fluid.has_chosen_epsilon = self.fluid.has_chosen_epsilon;
        Ok(varied)
    }

    /// Some `physics` that differs slightly from its own, with the same discrete choices. The `change` is made to one of
    /// its tables.
    pub(crate) fn near(&self, mut physics: Physics, change: Option<Arc<TableChange>>) -> Checked<Self> {
        physics.twists = Twists::Near(self.bodies.iter().map(|body| body.twist).collect());
        let mut sources = self.sources.again();
        sources.decisions = self.sources.decisions.following();
        sources.tables.change = change;
        if physics.parameters != self.given.parameters {
            // A shape is known by its formulas' text.
            sources.shapes = Shapes::default();
        }
        physics.resolve(sources)
    }

    /// Whether it has the same kernel as an `other`.
    pub(crate) fn has_the_kernel_of(&self, other: &Self) -> bool {
        let fluid =
            |case: &Self| Fluid { flow: Flow::None, epsilon: case.fluid.epsilon, ..case.given.fluid.clone() };
        let widths = |case: &Self| -> Vec<_> {
            case.sampled.iter().map(|body| (body.count(), body.exerts_force, body.epsilon)).collect()
        };
        fluid(self) == fluid(other)
            && widths(self) == widths(other)
            && self.fluid.outer_length == other.fluid.outer_length
    }

    /// The case with these `counts` of points on its lines and its true surfaces. Any other body keeps its own.
    pub(crate) fn with_counts(&self, counts: &[usize]) -> Checked<Self> {
        let nodes: Vec<_> =
            self.bodies.iter().zip(counts).map(|(body, &count)| body.truth.nodes(count)).collect();
        let mut varied = self.varied(|physics| {
            physics.twists = Twists::Given(
                self.bodies.iter().map(|body| body.twist.map(Twist::in_the_reference)).collect(),
            );
            for (index, body) in self.sampled.iter().enumerate() {
                if let Some(nodes) = &nodes[index] {
                    physics.bodies[index] = body.entry.with(surface::on_nodes(body, nodes));
                } else if self.bodies[index].form.is_slender {
                    physics.bodies[index] = body.entry.with(lines::resampled(body, counts[index]));
                }
            }
        })?;
        for (index, nodes) in nodes.into_iter().enumerate() {
            let Some(Nodes { force, truth, areas, .. }) = nodes else { continue };
            varied.sampled[index].exerts_force = true;
            let body = &mut varied.bodies[index];
            body.forces.push(Force::TrueSurface(force));
            body.weights = surface::weights_of_nodes(&self.sampled[index], areas);
            body.truth = truth;
        }
        Ok(varied)
    }

    /// The bodies that move as a whole, alone and held still, with no forces and no flow. Any container comes last.
    pub(crate) fn at_rest(&self) -> Checked<Self> {
        self.varied(|physics| {
            let whole = self.sampled.iter().filter(|body| body.role.moves_as_a_whole());
            let (containers, solids): (Vec<_>, Vec<_>) = whole.partition(|body| body.role.is_a_container);
            physics.bodies = solids.iter().map(|body| body.entry.with(held(&body.given))).collect();
            physics.bodies.extend(containers.iter().map(|body| body.entry.clone()));
            physics.fluid.flow = Flow::None;
            physics.interactions.clear();
        })
    }
}

/// A body in the place and the shape that this one starts in, with no forces and no motion of its own.
fn held(body: &Body) -> Body {
    let path = if Beat::is(role::movement(body)) { role::movement(body).clone() } else { Movement::Fixed };
    let motion = Motion::Prescribed { points: Selection::All, path };
    Body { motion, forces: Vec::new(), weights: Weights::default(), ..body.clone() }
}
