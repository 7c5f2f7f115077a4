//! What the model knows of a force.

use stokeslet_geometry::flat::add_scaled;

use crate::{Jacobian, TautLink};

/// Forces on a set of points, with their derivative and its transpose.
///
/// The state `x` holds the points' coordinates, then the force's own unknowns, if it has any. An
/// output has the same shape: forces on the points, then the rates of those unknowns. Every method
/// adds to its output. [`check_force`](crate::check_force) tests an implementation.
pub trait Force: Send + Sync {
    /// Adds `f(t, x)`.
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]);

    /// Adds `Df(t, x) v`.
    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]);

    /// Adds `Df(t, x)ᵀ w`. For a force that has an energy this is [`Self::add_derivative`].
    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]);

    /// The stored elastic energy. If given `gradient`, adds the energy's gradient to it.
    fn energy(&self, _t: f64, _x: &[f64], _gradient: Option<&mut [f64]>) -> f64 {
        0.0
    }

    /// The force's own unknowns at time 0.
    fn own_state(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The pairs of points to draw as links.
    fn links(&self) -> Vec<[usize; 2]> {
        Vec::new()
    }

    /// Adds the entries of `Df(t, x)`, from which the implicit method builds its preconditioner. By default
    /// that takes one product for each unknown.
    #[doc(hidden)]
    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        let mut unit = vec![0.0; x.len()];
        let mut change = vec![0.0; x.len()];
        for column in 0..x.len() {
            unit[column] = 1.0;
            self.add_derivative(t, x, &unit, &mut change);
            unit[column] = 0.0;
            for (row, value) in change.iter_mut().enumerate() {
                jacobian.add(row, column, std::mem::take(value));
            }
        }
    }

    /// Appends the terms of `(w, f) + on_energy * energy`. Each should depend on as few of the force's numbers as it can,
    /// so that many of those can be varied at once.
    #[doc(hidden)]
    fn append_terms(&self, t: f64, x: &[f64], w: &[f64], on_energy: f64, terms: &mut Vec<f64>) {
        let mut f = vec![0.0; x.len()];
        self.add(t, x, &mut f);
        terms.extend(f.iter().zip(w).map(|(f, w)| f * w));
        terms.push(if on_energy == 0.0 { 0.0 } else { on_energy * self.energy(t, x, None) });
    }

    /// Why the force has no meaning at this state, if it has none. That stops a run.
    #[doc(hidden)]
    fn flaw(&self, _x: &[f64]) -> Option<String> {
        None
    }

    /// The links whose tensions Newton's method is to carry. They must be the same ones at every state.
    #[doc(hidden)]
    fn taut_links(&self, _t: f64, _x: &[f64]) -> Vec<TautLink> {
        Vec::new()
    }

    /// The moments that Newton's method is to carry, as it does tensions. There must be as many at every state.
    #[doc(hidden)]
    fn moments(&self, _t: f64, _x: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// Those moments after a change `v` of the state, to first order.
    #[doc(hidden)]
    fn moments_after(&self, _t: f64, _x: &[f64], _v: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// The force that it would be if it had these `moments` at every state.
    #[doc(hidden)]
    fn of_constant(&self, _moments: &[f64]) -> Option<Box<dyn Force>> {
        None
    }
}

/// Subtracts a conservative force from `gradient`, which adds its energy's gradient.
pub(crate) fn add_energy_gradient(force: &dyn Force, t: f64, x: &[f64], gradient: Option<&mut [f64]>) {
    if let Some(gradient) = gradient {
        let mut f = vec![0.0; x.len()];
        force.add(t, x, &mut f);
        add_scaled(gradient, -1.0, &f);
    }
}

/// A value for each link or point, which may change with time.
pub enum Schedule<T> {
    /// Values that do not change with time.
    Constant(Vec<T>),
    /// A function of the index and the time.
    Varying(Box<dyn Fn(usize, f64) -> T + Send + Sync>),
}

impl<T: Copy> Schedule<T> {
    /// The value for `index` at time `t`.
    #[inline]
    pub fn at(&self, index: usize, t: f64) -> T {
        match self {
            Self::Constant(values) => values[index],
            Self::Varying(function) => function(index, t),
        }
    }
}

impl<T: Copy + 'static> Schedule<T> {
    /// The schedule of these `indices` alone, numbered anew in their order.
    pub fn only(self, indices: Vec<usize>) -> Self {
        match self {
            Self::Constant(values) => Self::Constant(indices.iter().map(|&index| values[index]).collect()),
            Self::Varying(function) => Self::Varying(Box::new(move |index, t| function(indices[index], t))),
        }
    }
}
