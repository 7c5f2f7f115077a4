//! Forces from outside, on each point by itself.

use stokeslet_formula::Formula;

use crate::Force;
use crate::point::get;

/// The same force on every point; as many components as the points have.
#[derive(Clone, Debug)]
pub struct Gravity(pub Vec<f64>);

impl Force for Gravity {
    fn add(&self, _: f64, _: &[f64], f: &mut [f64]) {
        f.iter_mut().zip(self.0.iter().cycle()).for_each(|(f, g)| *f += g);
    }

    fn add_derivative(&self, _: f64, _: &[f64], _: &[f64], _: &mut [f64]) {}

    fn add_adjoint(&self, _: f64, _: &[f64], _: &[f64], _: &mut [f64]) {}
}

/// A vector field: a formula in x, y, z and t for each component.
#[derive(Clone, Debug)]
pub struct External(pub Vec<Formula>);

impl External {
    /// Calls `visit(entry, formula, variables)` for each entry of the output.
    fn each(&self, t: f64, x: &[f64], mut visit: impl FnMut(usize, &Formula, &[f64; 4])) {
        let d = self.0.len();
        for point in 0..x.len() / d {
            let [x, y, z] = get(x, d, point);
            self.0.iter().enumerate().for_each(|(c, formula)| visit(point * d + c, formula, &[x, y, z, t]));
        }
    }

    /// Calls `visit(row, column, value)` for each entry of the Jacobian's blocks.
    fn jacobian(&self, t: f64, x: &[f64], mut visit: impl FnMut(usize, usize, f64)) {
        let d = self.0.len();
        self.each(t, x, |row, formula, at| {
            (0..d).for_each(|c| visit(row, row / d * d + c, formula.derivative(at, c)))
        });
    }
}

impl Force for External {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.each(t, x, |entry, formula, at| f[entry] += formula.value(at));
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        self.jacobian(t, x, |row, column, value| df[row] += value * v[column]);
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.jacobian(t, x, |row, column, value| out[column] += value * w[row]);
    }
}
