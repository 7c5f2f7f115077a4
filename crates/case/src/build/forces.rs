//! From resolved forces to those of the model: one arm for each.

use stokeslet_forces::{
    self as forces, Bending, ByEnergy, ByFormula, CurvedClamp, External, Gravity, MagneticField,
    MagneticLinks, Maxwell, PointLoads, Schedule, Springs, Tether, rod_joints,
};
use stokeslet_geometry::Vector;
use stokeslet_model::scan::{Arguments, Effect};

use super::forcing::ForcingTerms;
use crate::Context;
use crate::require::{Checked, Under};
use crate::resolve::{Anchors, Elasticity, Force, Sampled, Scheduled};

/// Builds the forces on some bodies, and notes the formulas that force them.
pub(super) struct ForceBuilder<'a> {
    /// The bodies that the forces act on.
    pub(super) bodies: &'a [Sampled],
    /// About the most that a unit of these forces can move a point.
    pub(super) mobility: f64,
    pub(super) forcing: &'a mut ForcingTerms,
}

impl ForceBuilder<'_> {
    pub(super) fn all(&mut self, forces: &[Force]) -> Checked<Vec<Box<dyn forces::Force>>> {
        forces.iter().map(|force| self.one(force)).collect()
    }

    fn one(&mut self, force: &Force) -> Checked<Box<dyn forces::Force>> {
        let dimension = self.bodies[0].dimension();
        if let Force::Springs { links, .. } | Force::Maxwell { links, .. } = force
            && !links.law.is_smooth()
        {
            self.forcing.add_unknown();
        }
        Ok(match force {
            Force::Springs { links, rest } => {
                Box::new(Springs { links: links.clone(), rest: self.schedule(rest) })
            }
            Force::Maxwell { links, viscosity, rest } => {
                Box::new(Maxwell { links: links.clone(), viscosity: *viscosity, rest: rest.clone() })
            }
            Force::Bending { joints, lap, lengths, stiffness, curvature } => Box::new(Bending {
                dimension,
                joints: joints.clone(),
                lap: *lap,
                lengths: lengths.clone(),
                stiffness: *stiffness,
                curvature: self.schedule(curvature),
            }),
            &Force::Clamp { ref clamp, ref points, ref curvature, sign } => {
                let curvature = self.schedule(curvature);
                let clamp = CurvedClamp(clamp.clone(), Box::new(move |t| sign * curvature.at(0, t)));
                match points[..] {
                    [a, b] => Box::new(ByEnergy::new(clamp, dimension, vec![[a, b]])),
                    [a, b, c, d] => Box::new(ByEnergy::new(clamp, dimension, vec![[a, b, c, d]])),
                    [a, b, c, d, e] => Box::new(ByEnergy::new(clamp, dimension, vec![[a, b, c, d, e]])),
                    [a, b, c, d, e, f] => Box::new(ByEnergy::new(clamp, dimension, vec![[a, b, c, d, e, f]])),
                    _ => unreachable!("two to four points span a direction"),
                }
            }
            Force::RodJoints(elasticity, groups) => rod_joints(self.elasticity(elasticity), groups.clone()),
            Force::RodClamp(clamp, elasticity, group) => clamp.with(self.elasticity(elasticity), *group),
            Force::RodMagnet { field, moments, groups } => {
                Box::new(ByFormula::new(self.magnetic_links(field, moments), 3, groups.clone()))
            }
            Force::PlanarMagnet { field, moments, groups } => {
                Box::new(ByFormula::new(self.magnetic_links(field, moments), 2, groups.clone()))
            }
            Force::Tether { points, anchors, stiffness } => Box::new(Tether {
                dimension,
                points: points.clone(),
                anchors: self.anchors(anchors, *stiffness),
                stiffness: *stiffness,
            }),
            Force::Surface(surface) => surface.clone(),
            Force::TrueSurface(surface) => Box::new(surface.clone()),
            Force::Gravity(force) => Box::new(Gravity(force.clone())),
            Force::PointLoads(loads) => Box::new(PointLoads(loads.clone())),
            Force::External(field) => {
                for formula in &field.0 {
                    let points = Arguments::EachPoint(self.bodies[0].range.clone());
                    self.forcing.add(formula, points, Effect::Velocity(self.mobility));
                }
                Box::new(External(field.clone()))
            }
            Force::Repulsion(repulsion) => {
                // It sets in abruptly, and points may pass through its whole range within one step.
                self.forcing.add_unknown();
                Box::new(repulsion.clone())
            }
            Force::LinearBeams(beams, points) => {
                Box::new(ByEnergy::new(beams.clone(), dimension, points.clone()))
            }
            Force::TorsionalBeams(beams, points) => {
                Box::new(ByEnergy::new(beams.clone(), dimension, points.clone()))
            }
            Force::Custom { name, parameters, index } => {
                self.forcing.add_unknown();
                Context::new(parameters, self.bodies).force(name).under(index)?
            }
        })
    }

    fn elasticity(&mut self, elasticity: &Elasticity) -> forces::Elasticity {
        let Elasticity { bending, twisting, ref lengths, ref rest } = *elasticity;
        let rest = rest.each_ref().map(|rest| self.schedule(rest));
        forces::Elasticity { bending, twisting, lengths: lengths.clone(), rest }
    }

    /// The links of its one body, which have these `moments`.
    fn magnetic_links(&mut self, field: &MagneticField, moments: &[Vector]) -> MagneticLinks {
        let body = &self.bodies[0];
        // A link bears its torque as a pair of forces on its ends.
        let gain = self.mobility * moments[0].length() / body.points().span([0, 1]).length();
        for formula in &field.field.0 {
            self.forcing.add(formula, Arguments::EachPoint(body.range.clone()), Effect::Velocity(gain));
        }
        MagneticLinks { field: field.clone(), moments: moments.to_vec() }
    }

    fn schedule(&mut self, numbers: &Scheduled) -> Schedule<f64> {
        match numbers {
            Scheduled::Constant(values) => Schedule::Constant(values.clone()),
            Scheduled::Formula { formula, rows, gain } => {
                self.forcing.add(
                    formula,
                    Arguments::Rows(rows.clone()),
                    Effect::Velocity(gain * self.mobility),
                );
                let numbers = numbers.clone();
                Schedule::Varying(Box::new(move |index, t| numbers.at(index, t)))
            }
        }
    }

    fn anchors(&mut self, anchors: &Anchors, stiffness: f64) -> Schedule<Vector> {
        match anchors {
            Anchors::Fixed(places) => Schedule::Constant(places.clone()),
            Anchors::Moving(path) => {
                for (formula, arguments) in path.terms() {
                    self.forcing.add(formula, arguments, Effect::Velocity(stiffness * self.mobility));
                }
                let path = path.clone();
                Schedule::Varying(Box::new(move |index, t| path.value(index, t)))
            }
        }
    }
}
