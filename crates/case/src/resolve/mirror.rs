//! Whether a case is its own image in a plane, so that a line in that plane stays there and never twists.
//!
//! Only planes across an axis are looked for, and only in how the case is written. A symmetry that is missed costs time,
//! and changes no result beyond its tolerance.

use std::cell::Cell;

use stokeslet_formula::Formula;
use stokeslet_geometry::{Screw, Vector};
use stokeslet_model::{LinearFlow, times_to_look_at};

use super::fluid::{Flow, Fluid};
use super::load::Load;
use super::path::Path;
use super::role::movement;
use super::sampled::Sampled;
use crate::format::{Boundary, Curvature, Force, Motion, Points, Selection};

/// A place lies in the plane if it is nearer than this share of the size of its coordinates, which is rounding.
const IN_THE_PLANE: f64 = 1e-12;

/// What a case has round its bodies.
pub(super) struct Scene<'a> {
    bodies: &'a [Sampled],
    fluid: &'a Fluid,
    boundary: &'a Boundary,
    end: f64,
    /// For each axis, the last plane across it that was looked at, and whether it mirrors all. A row of copies asks about
    /// one plane again and again.
    latest: [Cell<Option<(Plane, bool)>>; 3],
}

/// The plane on which the coordinate along an `axis` has this `level`.
#[derive(Clone, Copy)]
struct Plane {
    axis: usize,
    level: f64,
    /// What counts as no distance.
    rounding: f64,
}

impl<'a> Scene<'a> {
    /// These `bodies` in a `fluid` with this `boundary`, until the time `end`.
    pub(super) fn new(bodies: &'a [Sampled], fluid: &'a Fluid, boundary: &'a Boundary, end: f64) -> Self {
        Self { bodies, fluid, boundary, end, latest: Default::default() }
    }

    /// Whether a `line` lies in a plane across an `axis`, in which all else is mirrored.
    pub(super) fn keeps_in_a_plane(&self, line: &Sampled, axis: usize) -> bool {
        let first = line.points().at(0);
        let rounding = IN_THE_PLANE * line.points().extent().max(first.length());
        let plane = Plane { axis, level: first[axis], rounding };
        if !line.points().iter().all(|place| plane.holds(place)) {
            return false;
        }
        let known = self.latest[axis].get().filter(|(latest, _)| latest.level == plane.level);
        let is_mirrored = known.map_or_else(|| self.is_mirrored_in(plane), |(_, is_mirrored)| is_mirrored);
        self.latest[axis].set(Some((plane, is_mirrored)));
        is_mirrored
    }

    fn is_mirrored_in(&self, plane: Plane) -> bool {
        plane.mirrors_the_boundary(self.boundary)
            && plane.mirrors_the_flow(&self.fluid.flow)
            && self.bodies.iter().filter(|body| body.exerts_force).all(|body| plane.mirrors(body, self.end))
    }
}

fn is_zero(formula: &Formula, variables: usize) -> bool {
    !(0..variables).any(|variable| formula.uses(variable)) && formula.value(&vec![0.0; variables]) == 0.0
}

impl Plane {
    fn holds(self, place: Vector) -> bool {
        (place[self.axis] - self.level).abs() <= self.rounding
    }

    /// Whether a vector with these `components`, or none, lies along it.
    fn contains(self, components: &[f64]) -> bool {
        components.get(self.axis).is_none_or(|&across| across == 0.0)
    }

    fn others(self) -> impl Iterator<Item = usize> {
        (0..3).filter(move |&other| other != self.axis)
    }

    fn mirrors_a_screw(self, screw: Screw) -> bool {
        screw.linear[self.axis] == 0.0 && self.others().all(|other| screw.angular[other] == 0.0)
    }

    /// For the formulas of a vector in x, y, z and t.
    fn mirrors_a_field(self, field: &[Formula]) -> bool {
        is_zero(&field[self.axis], 4) && self.others().all(|other| !field[other].uses(self.axis))
    }

    fn mirrors_the_boundary(self, boundary: &Boundary) -> bool {
        match boundary {
            Boundary::None => true,
            Boundary::Wall { normal, .. } => *normal as usize != self.axis,
            Boundary::Slit(slit) => {
                slit.normal as usize != self.axis
                    || self.holds(Vector::unit(self.axis) * slit.from.midpoint(slit.to))
            }
            Boundary::Sphere { center, .. } => self.holds(Vector::from_components(center)),
        }
    }

    fn mirrors_the_flow(self, flow: &Flow) -> bool {
        let axis = self.axis;
        match flow {
            Flow::AtRest => true,
            Flow::Linear(LinearFlow(rows)) => {
                self.others().all(|other| rows[axis][other] == 0.0 && rows[other][axis] == 0.0)
                    && rows[axis][axis] * self.level == 0.0
            }
            Flow::Poiseuille(flow) => {
                axis != 0 && (axis != flow.across || self.holds(Vector::unit(axis) * (flow.width / 2.0)))
            }
            Flow::Formula(field) => self.mirrors_a_field(&field.0),
            Flow::Custom { .. } => false,
        }
    }

    /// A shape counts as what it stands for, although its points are not quite mirrored.
    fn mirrors(self, body: &Sampled, end: f64) -> bool {
        let is_flat = body.points().iter().all(|place| self.holds(place));
        let is_a_mirrored_shape = body.positions.solid.as_ref().is_ok_and(|placed| {
            let normal = placed.pose.inverse().rotation.turn(Vector::unit(self.axis));
            let is_along_an_axis =
                normal.to_array().iter().any(|component| component.abs() >= 1.0 - IN_THE_PLANE);
            let has_this_mirror = matches!(body.given.points, Points::Sphere { .. })
                || (matches!(body.given.points, Points::Ellipsoid(_) | Points::RedCell(_))
                    && is_along_an_axis);
            has_this_mirror && self.holds(placed.pose.place(placed.shape.center()))
        });
        (is_flat || is_a_mirrored_shape)
            && body.given.forces.iter().all(|force| self.mirrors_a_force(body, force))
            && self.mirrors_the_load(body)
            && self.mirrors_the_path(body, end)
    }

    fn mirrors_a_force(self, body: &Sampled, force: &Force) -> bool {
        match force {
            Force::Gravity(force) => self.contains(force),
            Force::Filament(filament) => {
                self.contains(&filament.load) && self.mirrors_a_curvature(&filament.curvature)
            }
            Force::Bending { curvature, .. } => self.mirrors_a_curvature(curvature),
            Force::External(texts) => {
                body.parameters.field(texts, 3).is_ok_and(|field| self.mirrors_a_field(&field.0))
            }
            Force::Tether { to, .. } => *to == Points::Initial,
            Force::Springs { .. }
            | Force::Maxwell { .. }
            | Force::Membrane { .. }
            | Force::Repulsion { .. }
            | Force::Surface(_) => true,
            Force::Magnet(_) | Force::LinearBeams(_) | Force::TorsionalBeams(_) | Force::Custom { .. } => {
                false
            }
        }
    }

    fn mirrors_a_curvature(self, curvature: &Curvature) -> bool {
        match curvature {
            Curvature::Straight | Curvature::Initial => true,
            Curvature::Constant(curvature) => *curvature == 0.0 || self.axis == 2,
            Curvature::Formula(_) => self.axis == 2,
            Curvature::Spatial(_) => false,
        }
    }

    fn mirrors_the_load(self, body: &Sampled) -> bool {
        match Load::of(body) {
            Ok(Load::Steady(load)) => self.mirrors_a_screw(load),
            Ok(Load::Varying { force, torque }) => {
                let vanishes = |formulas: &[Formula], axis: usize| {
                    formulas.get(axis).is_none_or(|formula| is_zero(formula, 1))
                };
                vanishes(&force, self.axis) && self.others().all(|other| vanishes(&torque, other))
            }
            Err(_) => false,
        }
    }

    fn mirrors_the_path(self, body: &Sampled, end: f64) -> bool {
        let selection = match &body.given.motion {
            Motion::Prescribed { points, .. } => points,
            Motion::Swimming(swimming) if !swimming.slip.is_empty() => return false,
            Motion::Swimming(_) => &Selection::All,
            Motion::Free | Motion::Tracer | Motion::Container | Motion::Rigid { .. } | Motion::Loaded(_) => {
                return true;
            }
        };
        match body.select(selection).and_then(|points| Path::new(body, &points, movement(&body.given))) {
            Ok(Path::Steady { motion, .. }) => self.mirrors_a_screw(motion),
            Ok(Path::Formula(path)) => path.is_mirrored_across(self.axis),
            Ok(Path::Beat(beat)) => {
                times_to_look_at(end).all(|t| beat.at(t).iter().all(|point| self.holds(point.place)))
            }
            Err(_) => false,
        }
    }
}
