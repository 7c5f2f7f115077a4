//! The load of a force that is spread over a solid's true surface.

use std::collections::HashMap;
use std::sync::Arc;

use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Pose, Screw, Vector, Vectors};

use super::Solids;
use crate::truth::{Solid, SpreadForce};

/// The finest rule has up to about this many places, so it sees a patch of force that is a fiftieth of a ball's radius.
const MOST_PLACES: usize = 150_000;
/// No rule is finer than this, since that of a fine mesh keeps its places for long.
const FINEST: usize = 256;
/// A rule that has a load to this share is fine enough.
const ENOUGH: f64 = 1e-8;
/// Two rules can share most of their error at a kink, so their distance counts this many times.
const SAFETY: f64 = 3.0;
/// A force that cancels over the surface counts as having a load of this share of its sizes.
const LEAST_LOAD: f64 = 0.01;

/// A rule for integrals over a shape's surface, in the shape's own coordinates.
pub(super) struct SurfaceRule {
    /// Each place with its part of the area.
    places: Vec<(Vector, f64)>,
    area: f64,
    centroid: Vector,
}

fn varying(force: &SpreadForce, place: Vector, t: f64) -> Vector {
    force.fields.iter().map(|field| field(place, t)).sum()
}

/// The load of a `force` at a `place`, about a `center`.
fn load(force: Vector, place: Vector, center: Vector) -> Screw {
    Screw { linear: force, angular: (place - center).cross(force) }
}

impl SurfaceRule {
    fn new(shape: &Shape, fineness: usize) -> Self {
        let places = shape.quadrature(fineness);
        let area: f64 = places.iter().map(|(_, part)| part).sum();
        let centroid = places.iter().map(|&(place, part)| place * (part / area)).sum();
        Self { places, area, centroid }
    }

    /// The load of a `force` at the time `t` on a shape that has this `pose`, about a `center`; and the sum of its sizes.
    fn load(&self, force: &SpreadForce, t: f64, pose: Pose, center: Vector) -> (Screw, f64) {
        let density = if force.is_per_area { 1.0 } else { force.weights.iter().sum::<f64>() / self.area };
        let mut total = load(force.constant * (density * self.area), pose.place(self.centroid), center);
        let mut sizes = total.linear.length();
        if !force.fields.is_empty() {
            for &(place, part) in &self.places {
                let place = pose.place(place);
                let own = varying(force, place, t) * (density * part);
                total = total + load(own, place, center);
                sizes += own.length();
            }
        }
        (total, sizes)
    }

    /// What the solid's points `x` lack of that load.
    pub(super) fn lack(&self, force: &SpreadForce, t: f64, x: Vectors, pose: Pose, center: Vector) -> Screw {
        let (mut lack, _) = self.load(force, t, pose, center);
        for (point, &weight) in x.iter().zip(&force.weights) {
            lack = lack - load((force.constant + varying(force, point, t)) * weight, point, center);
        }
        lack
    }
}

/// The rules of all solids on a level.
pub(super) struct SurfaceRules {
    /// The rule of each solid that needs one.
    pub(super) of_solids: Vec<Option<Arc<SurfaceRule>>>,
    /// The share of a load that they leave uncertain.
    pub(super) noise: f64,
}

/// Rules by their shape and their fineness.
#[derive(Default)]
struct Made(HashMap<(*const Shape, usize), Arc<SurfaceRule>>);

impl Made {
    fn rule(&mut self, shape: &Arc<Shape>, fineness: usize) -> Arc<SurfaceRule> {
        let new = || Arc::new(SurfaceRule::new(shape, fineness));
        self.0.entry((Arc::as_ptr(shape), fineness)).or_insert_with(new).clone()
    }

    /// The coarsest rule that has the load of a varying `force` on a `solid` at some times and `poses`, or else the finest;
    /// and its error. A formula may have kinks or narrow patches, so the levels would not show that.
    fn fitted(
        &mut self,
        solid: &Solid,
        force: &SpreadForce,
        poses: &[(f64, Pose)],
    ) -> (Arc<SurfaceRule>, f64) {
        let shape = &solid.shape;
        let mut fineness = 2;
        let mut rules = vec![self.rule(shape, fineness)];
        // The next rule has four times the places, and the one that judges them all twice that.
        while fineness < FINEST && 8 * rules[rules.len() - 1].places.len() <= MOST_PLACES {
            fineness *= 2;
            rules.push(self.rule(shape, fineness));
        }
        let loads_by = |rule: &SurfaceRule| -> Vec<_> {
            poses.iter().map(|&(t, pose)| rule.load(force, t, pose, pose.place(shape.center()))).collect()
        };
        let size = |load: Screw| load.linear.length() + load.angular.length() / shape.reach();
        // Its spacing divides none of theirs, so they share no places.
        let best = loads_by(&self.rule(shape, fineness * 7 / 5 + 1));
        let scale = best
            .iter()
            .map(|&(load, sizes)| size(load).max(LEAST_LOAD * sizes))
            .fold(f64::MIN_POSITIVE, f64::max);
        let mut errors = Vec::new();
        for rule in &rules {
            let misses =
                loads_by(rule).into_iter().zip(&best).map(|((load, _), &(best, _))| size(load - best));
            let error = (misses.fold(0.0, f64::max) / scale).min(1.0);
            if error <= ENOUGH {
                return (rule.clone(), SAFETY * error);
            }
            errors.push(error);
        }
        // The last error may be small by chance. At a kink the one before is four times as large.
        let error =
            errors.iter().rev().zip([1.0, 0.25]).map(|(error, share)| error * share).fold(0.0, f64::max);
        (self.rule(shape, fineness), SAFETY * error)
    }
}

impl SurfaceRules {
    /// Those of the `solids` on a `level`, whose states at even times are the `guide`.
    pub(super) fn new(solids: &Solids, level: usize, guide: &[Vec<f64>]) -> Self {
        let mut made = Made::default();
        let mut rules = Self { of_solids: Vec::new(), noise: 0.0 };
        for solid in &solids.solids {
            let Some(force) = solid.spread_force.as_ref().filter(|_| solid.motion.is_balanced) else {
                rules.of_solids.push(None);
                continue;
            };
            if force.fields.is_empty() {
                // The area converges steadily, so the changes of the levels show its error.
                rules.of_solids.push(Some(made.rule(&solid.shape, level + 2)));
                continue;
            }
            let time = |number: usize| solids.end * number as f64 / (guide.len() - 1).max(1) as f64;
            let posed = |(number, state): (usize, &Vec<f64>)| {
                (time(number), solid.pose(solids.positions(solid, state)))
            };
            let (rule, noise) =
                made.fitted(solid, force, &guide.iter().enumerate().map(posed).collect::<Vec<_>>());
            rules.of_solids.push(Some(rule));
            rules.noise = rules.noise.max(noise);
        }
        rules
    }
}
