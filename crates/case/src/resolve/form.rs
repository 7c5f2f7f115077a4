//! What a body's points are like, which decides how they are drawn and what would be unphysical for them.

use stokeslet_formula::Formula;

use super::sampled::{Sampled, topology_of_force};
use crate::format::{End, Force, Points, Topology, Weights};

/// What a body's points are like.
#[derive(Clone, Debug)]
pub struct Form {
    /// Whether the fluid sticks to all of them as they move rigidly or as told.
    pub is_solid: bool,
    /// Whether some of their forces are solved for.
    pub is_constrained: bool,
    /// Whether forces hold them together or in place.
    pub is_elastic: bool,
    /// Whether their forces on the fluid need not add up to zero.
    pub may_push: bool,
    /// Whether they may ever exert any force on it.
    pub may_exert_force: bool,
    /// The line or surface that they lie on.
    pub connectivity: Connectivity,
    /// The radius, if they start on a circle in 2D or on a sphere.
    pub radius: Option<f64>,
    /// Whether they stand for a slender body, whose thickness is ε's: a filament, or a line that moves as a
    /// whole.
    pub is_slender: bool,
    /// Whether they hold the fluid within them.
    pub is_a_container: bool,
}

/// The line or surface that a body's points lie on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Connectivity {
    /// A curve through the points in their order.
    Curve {
        /// Whether the last joins the first.
        closed: bool,
    },
    /// A surface with no hole, in triangles that all turn the same way.
    ClosedMesh(Vec<[usize; 3]>),
    /// Any other mesh.
    OpenMesh,
    /// A sphere, with no faces given.
    Sphere,
    /// The case does not say.
    Unknown,
}

impl Form {
    pub(super) fn of(body: &Sampled, is_slender: bool) -> Self {
        let forces = &body.given.forces;
        let has_even_weights = matches!(body.given.weights, Weights::Uniform(_));
        let is_unevenly_weighted = |force: &Force| !has_even_weights && !matches!(force, Force::Surface(_));
        let radius = if let Points::Sphere { radius, .. } | Points::Circle { radius, .. } = body.given.points
        {
            let is_ring = body.dimension() == 3 && matches!(body.given.points, Points::Circle { .. });
            (!is_ring).then_some(radius * body.positions.scale)
        } else {
            None
        };
        let connectivity = if let Some(mesh) = &body.positions.mesh {
            mesh.closed_triangles().map_or(Connectivity::OpenMesh, Connectivity::ClosedMesh)
        } else if matches!(body.given.points, Points::Sphere { .. }) {
            Connectivity::Sphere
        } else if body.has_no_ends()
            || forces.iter().any(|force| topology_of_force(force) == Some(Topology::Chain))
        {
            Connectivity::Curve { closed: body.is_closed }
        } else {
            Connectivity::Unknown
        };
        Self {
            is_solid: body.role.moves_as_a_whole(),
            is_constrained: body.role.is_solved_for(),
            is_elastic: forces.iter().any(holds_together),
            may_push: body.role.may_push
                || forces.iter().any(|force| is_unevenly_weighted(force) || comes_from_outside(force, body)),
            may_exert_force: body.exerts_force,
            connectivity,
            radius,
            is_slender,
            is_a_container: body.role.is_a_container,
        }
    }
}

fn holds_together(force: &Force) -> bool {
    match force {
        Force::Springs { .. }
        | Force::Maxwell { .. }
        | Force::Membrane { .. }
        | Force::Bending { .. }
        | Force::Tether { .. }
        | Force::Filament(_)
        | Force::Surface(_)
        | Force::LinearBeams(_)
        | Force::TorsionalBeams(_)
        | Force::Custom { .. } => true,
        Force::Gravity(_) | Force::External(_) | Force::Repulsion { .. } | Force::Magnet(_) => false,
    }
}

fn comes_from_outside(force: &Force, body: &Sampled) -> bool {
    match force {
        Force::Magnet(magnet) => {
            let varies = |formula: &Formula| (0..3).any(|axis| formula.uses(axis));
            body.parameters
                .named_field(&magnet.field, body.dimension())
                .is_ok_and(|field| field.0.iter().any(varies))
        }
        Force::Gravity(force) => force.iter().any(|&component| component != 0.0),
        Force::Filament(filament) => {
            filament.load.iter().any(|&component| component != 0.0)
                || [&filament.start, &filament.end]
                    .into_iter()
                    .any(|end| matches!(end, End::Hinged | End::Clamped))
        }
        Force::Tether { .. } | Force::External(_) | Force::Custom { .. } => true,
        Force::Springs { .. }
        | Force::Maxwell { .. }
        | Force::Membrane { .. }
        | Force::Bending { .. }
        | Force::Repulsion { .. }
        | Force::Surface(_)
        | Force::LinearBeams(_)
        | Force::TorsionalBeams(_) => false,
    }
}
