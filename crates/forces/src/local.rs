//! Forces written once, over dual numbers, with no derivative by hand.

use num_dual::{Dual, Dual64, DualNum};

use crate::Force;
use crate::force::add_energy_gradient;

/// A number that may carry derivatives. It has the arithmetic and the functions of `f64`; write a
/// constant on the right, as in `x * 2.0`, or as `R::from(2.0)`.
pub trait Real: DualNum<Primitive = f64> + Copy {}

impl<R: DualNum<Primitive = f64> + Copy> Real for R {}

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

struct Groups<const K: usize> {
    dimension: usize,
    points: Vec<[usize; K]>,
}

impl<const K: usize> Groups<K> {
    /// A group's coordinates, each made from its place in the state.
    fn gather<R: Real>(&self, group: usize, number: impl Fn(usize) -> R) -> [[R; 3]; K] {
        let d = self.dimension;
        self.points[group]
            .map(|point| std::array::from_fn(|c| if c < d { number(point * d + c) } else { R::from(0.0) }))
    }

    /// Each coordinate of a group: its point within the group, its axis, its place in the state.
    fn entries(&self, group: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let (d, points) = (self.dimension, self.points[group]);
        (0..K * d).map(move |entry| (entry / d, entry % d, points[entry / d] * d + entry % d))
    }

    /// Each group with each of its places in the state.
    fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.points.len()).flat_map(|group| self.entries(group).map(move |(_, _, place)| (group, place)))
    }
}

/// The [`Force`] of a [`LocalForce`].
pub struct ByFormula<F, const K: usize>(F, Groups<K>);

impl<F: LocalForce<K>, const K: usize> ByFormula<F, K> {
    /// `formula` on each of the `groups`, whose points must differ.
    pub fn new(formula: F, dimension: usize, groups: Vec<[usize; K]>) -> Self {
        Self(formula, Groups { dimension, points: groups })
    }
}

impl<F: LocalForce<K>, const K: usize> Force for ByFormula<F, K> {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        for group in 0..self.1.points.len() {
            let forces = self.0.forces(group, t, self.1.gather(group, |i| x[i]));
            self.1.entries(group).for_each(|(k, c, place)| f[place] += forces[k][c]);
        }
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        for group in 0..self.1.points.len() {
            let forces = self.0.forces(group, t, self.1.gather(group, |i| Dual64::new(x[i], v[i])));
            self.1.entries(group).for_each(|(k, c, place)| df[place] += forces[k][c].eps);
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        for (group, by) in self.1.places() {
            let forces =
                self.0.forces(group, t, self.1.gather(group, |i| Dual64::new(x[i], f64::from(i == by))));
            out[by] += self.1.entries(group).map(|(k, c, place)| w[place] * forces[k][c].eps).sum::<f64>();
        }
    }
}

/// The [`Force`] of a [`LocalEnergy`]: minus its gradient.
pub struct ByEnergy<E, const K: usize>(E, Groups<K>);

impl<E: LocalEnergy<K>, const K: usize> ByEnergy<E, K> {
    /// `energy` summed over the `groups`, whose points must differ.
    pub fn new(energy: E, dimension: usize, groups: Vec<[usize; K]>) -> Self {
        Self(energy, Groups { dimension, points: groups })
    }
}

impl<E: LocalEnergy<K>, const K: usize> Force for ByEnergy<E, K> {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        for (group, by) in self.1.places() {
            f[by] -=
                self.0.energy(group, t, self.1.gather(group, |i| Dual64::new(x[i], f64::from(i == by)))).eps;
        }
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        for (group, by) in self.1.places() {
            let number = |i| Dual::<Dual64>::new(Dual64::new(x[i], v[i]), f64::from(i == by).into());
            df[by] -= self.0.energy(group, t, self.1.gather(group, number)).eps.eps;
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        (0..self.1.points.len()).map(|group| self.0.energy(group, t, self.1.gather(group, |i| x[i]))).sum()
    }
}
