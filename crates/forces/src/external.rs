//! Forces from outside, on each point by itself.

use stokeslet_formula::VectorField;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Vectors, VectorsMut};

use crate::{Force, Jacobian};

/// One force that acts on every point, with as many components as the points have.
#[derive(Clone, Debug)]
pub struct Gravity(pub Vec<f64>);

impl Force for Gravity {
    fn add(&self, _: f64, _: &[f64], f: &mut [f64]) {
        for on_point in f.chunks_exact_mut(self.0.len()) {
            add_scaled(on_point, 1.0, &self.0);
        }
    }

    fn add_derivative(&self, _: f64, _: &[f64], _: &[f64], _: &mut [f64]) {}

    fn add_adjoint(&self, _: f64, _: &[f64], _: &[f64], _: &mut [f64]) {}

    fn add_jacobian(&self, _: f64, _: &[f64], _: &mut Jacobian) {}
}

/// A constant force of its own on each point.
#[derive(Clone, Debug)]
pub struct PointLoads(pub Vec<f64>);

impl Force for PointLoads {
    fn add(&self, _: f64, _: &[f64], f: &mut [f64]) {
        add_scaled(f, 1.0, &self.0);
    }

    fn add_derivative(&self, _: f64, _: &[f64], _: &[f64], _: &mut [f64]) {}

    fn add_adjoint(&self, _: f64, _: &[f64], _: &[f64], _: &mut [f64]) {}

    fn add_jacobian(&self, _: f64, _: &[f64], _: &mut Jacobian) {}
}

/// On each point, the value of a field at its place.
#[derive(Clone, Debug)]
pub struct External(pub VectorField);

impl External {
    /// Calls `visit(row, column, value)` for each entry of the Jacobian's blocks.
    fn jacobian(&self, t: f64, x: &[f64], mut visit: impl FnMut(usize, usize, f64)) {
        let d = self.0.dimension();
        for (point, at) in Vectors::new(x, d).iter().enumerate() {
            let gradients = self.0.gradients(t, at);
            for row in 0..d {
                for column in 0..d {
                    visit(point * d + row, point * d + column, gradients[row][column]);
                }
            }
        }
    }
}

impl Force for External {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        let mut f = VectorsMut::new(f, self.0.dimension());
        for (point, at) in Vectors::new(x, self.0.dimension()).iter().enumerate() {
            f.add(point, self.0.value(t, at));
        }
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        self.jacobian(t, x, |row, column, value| df[row] += value * v[column]);
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.jacobian(t, x, |row, column, value| out[column] += value * w[row]);
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        self.jacobian(t, x, |row, column, value| jacobian.add(row, column, value));
    }
}
