//! A few smooth functions along a filament, on which its load is balanced: cubic B-splines with even knots.

use faer::Mat;
use stokeslet_geometry::Vector;
use stokeslet_geometry::shapes::{share, sides};
use stokeslet_integrators::{DenseFactors, Factors};

use super::Line;
use crate::solids::centreline::Centreline;
use crate::solids::layer::{ORDER, Splines};

pub(in crate::solids) struct SmoothFunctions<'a> {
    line: &'a Line,
    splines: Splines,
}

/// A force that a line exerts on the fluid, at a place on it or within it.
pub(in crate::solids) struct Push {
    pub(in crate::solids) place: Vector,
    /// The parameter of its cross-section.
    pub(in crate::solids) parameter: f64,
    pub(in crate::solids) force: Vector,
}

/// The work of a line on the fluid, when each smooth function is a motion of its cross-sections.
pub(in crate::solids) struct Works {
    /// That of a velocity along each axis.
    pub(in crate::solids) of_velocities: Vec<Vector>,
    /// That of a spin about the tangent.
    pub(in crate::solids) of_spins: Vec<f64>,
}

/// Adds the product of each function's value at one place with each function's weight there.
fn add_products(products: &mut Mat<f64>, values: [(usize, f64); ORDER], weights: [(usize, f64); ORDER]) {
    for (row, value) in values {
        for (column, weight) in weights {
            products[(row, column)] += value * weight;
        }
    }
}

impl<'a> SmoothFunctions<'a> {
    /// The functions along a `line` that have these many `intervals`.
    pub(in crate::solids) fn new(line: &'a Line, intervals: usize) -> Self {
        let knots: Vec<_> = (0..=intervals).map(|knot| knot as f64 / intervals as f64).collect();
        Self { line, splines: Splines::new(&knots, line.slender.is_closed) }
    }

    /// The functions along a `line` that there are this `count` of.
    pub(in crate::solids) fn counting(line: &'a Line, count: usize) -> Self {
        Self::new(line, if line.slender.is_closed { count } else { count + 1 - ORDER })
    }

    pub(super) fn count(&self) -> usize {
        self.splines.count()
    }

    fn points(&self) -> usize {
        self.line.slender.points.len()
    }

    /// The number and the value of each function that is not zero at a `point`.
    fn at(&self, point: usize) -> [(usize, f64); ORDER] {
        self.splines.at(share(point, self.points(), self.line.slender.is_closed))
    }

    fn links(&self) -> usize {
        sides(self.points(), self.line.slender.is_closed).len()
    }

    /// The same at the middle of a `link`.
    fn at_a_link(&self, link: usize) -> [(usize, f64); ORDER] {
        self.splines.at((link as f64 + 0.5) / self.links() as f64)
    }

    /// The share of the parameter that a `point` stands for.
    pub(in crate::solids) fn share_of(&self, point: usize) -> f64 {
        let is_an_end = (point == 0 || point == self.points() - 1) && !self.line.slender.is_closed;
        (if is_an_end { 0.5 } else { 1.0 }) / self.links() as f64
    }

    /// The first and the last function, each with the point at which it alone is not zero.
    pub(super) fn ends(&self) -> [(usize, usize); 2] {
        [(0, 0), (self.count() - 1, self.points() - 1)]
    }

    /// The value at each point of the sum that has these `coefficients`.
    pub(super) fn values(&self, coefficients: &[f64]) -> Vec<f64> {
        let at = |point| self.at(point).iter().map(|&(function, value)| coefficients[function] * value).sum();
        (0..self.points()).map(at).collect()
    }

    /// The force at a `point` that each function stands for as a load. Much of the load at a held end belongs to
    /// what holds it, so the function of that end is a force on the end alone.
    fn forces_at(&self, point: usize) -> [(usize, f64); ORDER] {
        self.at(point).map(|(function, value)| {
            let mut ends = self.ends().into_iter().zip(self.line.has_held_ends);
            match ends.find(|&((of_the_end, _), is_held)| is_held && of_the_end == function) {
                Some(((_, end), _)) => (function, f64::from(point == end)),
                None => (function, value * self.share_of(point)),
            }
        })
    }

    /// The work of these `forces` on the points, when each function is a velocity.
    pub(in crate::solids) fn works_of_points(&self, forces: impl Iterator<Item = Vector>) -> Vec<Vector> {
        let mut works = vec![Vector::ZERO; self.count()];
        for (point, force) in forces.enumerate() {
            for (function, value) in self.at(point) {
                works[function] += force * value;
            }
        }
        works
    }

    /// The work of each function, with the weights that `at` gives them at a point, on every other.
    fn products(&self, at: impl Fn(usize) -> [(usize, f64); ORDER]) -> Mat<f64> {
        let mut products = Mat::zeros(self.count(), self.count());
        for point in 0..self.points() {
            add_products(&mut products, self.at(point), at(point));
        }
        products
    }

    /// The integrals over the parameter of the products of two functions.
    pub(super) fn overlaps(&self) -> Mat<f64> {
        self.products(|point| {
            self.at(point).map(|(function, value)| (function, value * self.share_of(point)))
        })
    }

    /// The force on each point, of the load that does these `works`.
    pub(in crate::solids) fn forces_that_do(&self, works: &[Vector]) -> Vec<Vector> {
        self.combination_that_does(works, |point| self.forces_at(point))
    }

    /// The work of these `torques` about the links, when each function is a spin.
    pub(in crate::solids) fn works_of_links(&self, torques: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut works = vec![0.0; self.count()];
        for (link, torque) in torques.enumerate() {
            for (function, value) in self.at_a_link(link) {
                works[function] += torque * value;
            }
        }
        works
    }

    /// The torque about a `link` that each function stands for as a load. That of a clamped end acts on its link alone,
    /// as the force of a held end does.
    fn torques_at(&self, link: usize) -> [(usize, f64); ORDER] {
        let ends = [(0, 0), (self.count() - 1, self.links() - 1)];
        self.at_a_link(link).map(|(function, value)| {
            let mut ends = ends.into_iter().zip(self.line.slender.is_clamped);
            match ends.find(|&((of_the_end, _), is_clamped)| is_clamped && of_the_end == function) {
                Some(((_, end), _)) => (function, f64::from(link == end)),
                None => (function, value / self.links() as f64),
            }
        })
    }

    /// The torque about each link, of the load that does these `works`.
    pub(in crate::solids) fn torques_that_do(&self, works: &[f64]) -> Vec<f64> {
        let mut products = Mat::zeros(self.count(), self.count());
        for link in 0..self.links() {
            add_products(&mut products, self.at_a_link(link), self.torques_at(link));
        }
        let coefficients = DenseFactors::new(&products).solve(works);
        let at = |link| {
            self.torques_at(link).iter().map(|&(function, weight)| coefficients[function] * weight).sum()
        };
        (0..self.links()).map(at).collect()
    }

    /// How far the nearest sum of the functions is from some `values` at the points, at the most.
    pub(in crate::solids) fn largest_miss(&self, values: &[Vector]) -> f64 {
        let works = self.works_of_points(values.iter().copied());
        let nearest = self.combination_that_does(&works, |point| self.at(point));
        nearest.into_iter().zip(values).map(|(near, &value)| (near - value).length()).fold(0.0, f64::max)
    }

    /// The vector at each point, of that sum of the weights which `at` gives there which does these `works`.
    fn combination_that_does(
        &self,
        works: &[Vector],
        at: impl Fn(usize) -> [(usize, f64); ORDER],
    ) -> Vec<Vector> {
        let factors = DenseFactors::new(&self.products(&at));
        let of_axes =
            [0, 1, 2].map(|axis| factors.solve(&works.iter().map(|work| work[axis]).collect::<Vec<_>>()));
        let mut sums = vec![Vector::ZERO; self.points()];
        for (point, sum) in sums.iter_mut().enumerate() {
            for (function, weight) in at(point) {
                *sum += Vector::from_fn(|axis| of_axes[axis][function]) * weight;
            }
        }
        sums
    }

    /// The works of some `pushes` along a `centreline`. Each is moved as in a beam that keeps its volume: a
    /// cross-section turns with the tangent, narrows as the line stretches, and warps as it bends. The sources are
    /// large and nearly cancel, and would do any amount of work on a motion that does not keep the volume.
    pub(in crate::solids) fn works_of(&self, pushes: &[Push], centreline: &Centreline) -> Works {
        let mut works =
            Works { of_velocities: vec![Vector::ZERO; self.count()], of_spins: vec![0.0; self.count()] };
        for &Push { place, parameter, force } in pushes {
            let (center, slope) = centreline.places.at(parameter);
            let tangent = slope.direction();
            let across = |vector: Vector| vector - tangent * tangent.dot(vector);
            let arm = across(place - center);
            let torque = arm.cross(force);
            let of_a_slope = torque.cross(tangent) - tangent * (arm.dot(force) / 2.0);
            let of_a_bend = (arm * arm.dot(force) - across(force) * (arm.length_squared() / 2.0)) / 2.0;
            // In a cap the functions go on beyond the end.
            let beyond = (place - center).dot(tangent) / slope.length();
            for spline in self.splines.with_derivatives_at(parameter + beyond) {
                let [value, by_parameter, twice] = spline.derivatives;
                works.of_velocities[spline.number] += force * value
                    + of_a_slope * (by_parameter / slope.length())
                    + of_a_bend * (twice / slope.length_squared());
                works.of_spins[spline.number] += torque.dot(tangent) * value;
            }
        }
        works
    }
}
