//! Forces written once, over dual numbers, with no derivative by hand.

use num_dual::{Dual, Dual64};
use stokeslet_geometry::Real;

use crate::{Force, Jacobian};

/// Forces within groups of `K` points. Wrap it in [`ByFormula`] to get a [`Force`].
pub trait LocalForce<const K: usize>: Send + Sync {
    /// The forces on the points `x` of the group with the number `group`. In 2D, z is zero.
    fn forces<R: Real>(&self, group: usize, t: f64, x: [[R; 3]; K]) -> [[R; 3]; K];
}

/// An energy of groups of `K` points. Wrap it in [`ByEnergy`] to get a [`Force`].
pub trait LocalEnergy<const K: usize>: Send + Sync {
    /// The energy of the points `x` of the group with the number `group`. In 2D, z is zero.
    fn energy<R: Real>(&self, group: usize, t: f64, x: [[R; 3]; K]) -> R;
}

/// The points of each group.
struct Groups<const K: usize> {
    dimension: usize,
    points: Vec<[usize; K]>,
}

/// One coordinate of a group.
#[derive(Clone, Copy)]
struct Coordinate {
    /// The point's number within the group.
    member: usize,
    axis: usize,
    /// Where it stands in the state.
    place: usize,
}

impl<const K: usize> Groups<K> {
    fn count(&self) -> usize {
        self.points.len()
    }

    /// A group's points, with each coordinate made by `number` from its place in the state.
    fn gather<R: Real>(&self, group: usize, number: impl Fn(usize) -> R) -> [[R; 3]; K] {
        let mut points = [[R::from(0.0); 3]; K];
        for Coordinate { member, axis, place } in self.coordinates(group) {
            points[member][axis] = number(place);
        }
        points
    }

    fn coordinates(&self, group: usize) -> impl Iterator<Item = Coordinate> {
        let d = self.dimension;
        let points = &self.points[group];
        // With a constant count the loops over them are unrolled, which nested iterators would prevent.
        let in_3d = (0..3 * K).map(move |index| {
            let (member, axis) = (index / 3, index % 3);
            Coordinate { member, axis, place: points[member] * d + axis }
        });
        in_3d.filter(move |coordinate| coordinate.axis < d)
    }

    /// Its coordinates, each once even if the group names a point twice. Varying one moves all that share its place.
    fn unknowns(&self, group: usize) -> impl Iterator<Item = Coordinate> {
        let points = self.points[group];
        self.coordinates(group).filter(move |own| !points[..own.member].contains(&points[own.member]))
    }

    /// A group's points, over dual numbers that carry the derivative in one coordinate.
    fn varying(&self, group: usize, x: &[f64], varied: Coordinate) -> [[Dual64; 3]; K] {
        self.gather(group, |place| Dual64::new(x[place], f64::from(place == varied.place)))
    }
}

/// The [`Force`] of a [`LocalForce`].
pub struct ByFormula<F, const K: usize> {
    formula: F,
    groups: Groups<K>,
}

impl<F: LocalForce<K>, const K: usize> ByFormula<F, K> {
    /// `formula` on each of the `groups`.
    pub fn new(formula: F, dimension: usize, groups: Vec<[usize; K]>) -> Self {
        Self { formula, groups: Groups { dimension, points: groups } }
    }

    /// Adds the forces times a `factor` to `sums`.
    fn add_times(&self, factor: f64, t: f64, x: &[f64], sums: &mut [f64]) {
        for group in 0..self.groups.count() {
            let forces = self.formula.forces(group, t, self.groups.gather(group, |place| x[place]));
            for Coordinate { member, axis, place } in self.groups.coordinates(group) {
                sums[place] += factor * forces[member][axis];
            }
        }
    }
}

impl<F: LocalForce<K>, const K: usize> Force for ByFormula<F, K> {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.add_times(1.0, t, x, f);
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        for group in 0..self.groups.count() {
            let points = self.groups.gather(group, |place| Dual64::new(x[place], v[place]));
            let forces = self.formula.forces(group, t, points);
            for Coordinate { member, axis, place } in self.groups.coordinates(group) {
                df[place] += forces[member][axis].eps;
            }
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        for group in 0..self.groups.count() {
            for varied in self.groups.unknowns(group) {
                let forces = self.formula.forces(group, t, self.groups.varying(group, x, varied));
                let term = |Coordinate { member, axis, place }| w[place] * forces[member][axis].eps;
                out[varied.place] += self.groups.coordinates(group).map(term).sum::<f64>();
            }
        }
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        for group in 0..self.groups.count() {
            for varied in self.groups.unknowns(group) {
                let forces = self.formula.forces(group, t, self.groups.varying(group, x, varied));
                for Coordinate { member, axis, place } in self.groups.coordinates(group) {
                    jacobian.add(place, varied.place, forces[member][axis].eps);
                }
            }
        }
    }
}

/// The [`Force`] of a [`LocalEnergy`] whose [`LocalForce`] is minus its gradient. Large groups are far faster so than
/// [`ByEnergy`].
pub(crate) struct ByGradient<E, const K: usize>(pub(crate) ByFormula<E, K>);

impl<E: LocalEnergy<K> + LocalForce<K>, const K: usize> Force for ByGradient<E, K> {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.0.add(t, x, f);
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        self.0.add_derivative(t, x, v, df);
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.0.add_derivative(t, x, w, out);
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        self.0.add_jacobian(t, x, jacobian);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        if let Some(gradient) = gradient {
            self.0.add_times(-1.0, t, x, gradient);
        }
        let ByFormula { formula, groups } = &self.0;
        (0..groups.count())
            .map(|group| formula.energy(group, t, groups.gather(group, |place| x[place])))
            .sum()
    }
}

/// The [`Force`] of a [`LocalEnergy`]: minus its gradient.
pub struct ByEnergy<E, const K: usize> {
    formula: E,
    groups: Groups<K>,
}

impl<E: LocalEnergy<K>, const K: usize> ByEnergy<E, K> {
    /// `energy` summed over the `groups`.
    pub fn new(energy: E, dimension: usize, groups: Vec<[usize; K]>) -> Self {
        Self { formula: energy, groups: Groups { dimension, points: groups } }
    }

    /// Adds the energy's gradient times a `factor` to `sums`.
    fn add_gradient(&self, factor: f64, t: f64, x: &[f64], sums: &mut [f64]) {
        for group in 0..self.groups.count() {
            for varied in self.groups.unknowns(group) {
                sums[varied.place] +=
                    factor * self.formula.energy(group, t, self.groups.varying(group, x, varied)).eps;
            }
        }
    }

    /// The change of the force on one coordinate of a group, when each unknown moves by `v` of its place.
    fn force_change(
        &self,
        group: usize,
        t: f64,
        x: &[f64],
        varied: Coordinate,
        v: impl Fn(usize) -> f64,
    ) -> f64 {
        // The inner dual number carries the derivative along v, and the outer that in the one coordinate.
        let points = self.groups.gather(group, |place| {
            Dual::<Dual64>::new(Dual64::new(x[place], v(place)), f64::from(place == varied.place).into())
        });
        -self.formula.energy(group, t, points).eps.eps
    }
}

impl<E: LocalEnergy<K>, const K: usize> Force for ByEnergy<E, K> {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.add_gradient(-1.0, t, x, f);
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        for group in 0..self.groups.count() {
            for varied in self.groups.unknowns(group) {
                df[varied.place] += self.force_change(group, t, x, varied, |place| v[place]);
            }
        }
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        for group in 0..self.groups.count() {
            for row in self.groups.unknowns(group) {
                for column in self.groups.unknowns(group).filter(|column| column.place >= row.place) {
                    let value = self.force_change(group, t, x, row, |place| f64::from(place == column.place));
                    jacobian.add(row.place, column.place, value);
                    if column.place != row.place {
                        jacobian.add(column.place, row.place, value);
                    }
                }
            }
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        if let Some(gradient) = gradient {
            self.add_gradient(1.0, t, x, gradient);
        }
        let of_group = |group| self.formula.energy(group, t, self.groups.gather(group, |place| x[place]));
        (0..self.groups.count()).map(of_group).sum()
    }
}
