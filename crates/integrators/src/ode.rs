//! What the physics-free crates know of a problem.

use faer::Mat;

use crate::{DenseFactors, Factors, Fault, Linearization, LinearizationWithAdjoint};

/// A matrix, known by its products.
pub type Product<'a> = Box<dyn Fn(&[f64]) -> Vec<f64> + 'a>;

/// `dx/dt = F(t, x)`, with products by its Jacobian `A = DF(t, x)`.
///
/// Each method must be a pure function of its arguments: steps are recomputed from checkpoints and
/// have to come out the same to the bit.
pub trait Ode: Send + Sync {
    /// `F(t, x)`.
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `A v`.
    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `A v` to the [`Self::error_of_quick_products`].
    fn quick_derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.derivative(t, x, v)
    }

    /// The relative error of the products that are called quick; 0 if they are the exact ones.
    fn error_of_quick_products(&self) -> f64 {
        0.0
    }

    /// A stand-in for `A` that is good to a few percent, if there is a much cheaper one.
    fn rough_jacobian<'a>(&'a self, _t: f64, _x: &'a [f64]) -> Option<Product<'a>> {
        None
    }

    /// The part of `A` that takes no sum over all pairs, if it grows whenever the equation stiffens.
    fn local_jacobian<'a>(&'a self, _t: f64, _x: &'a [f64]) -> Option<Product<'a>> {
        None
    }

    /// Refuses a state that the run must not go on from.
    fn admits(&self, _x: &[f64]) -> Result<(), Fault> {
        Ok(())
    }

    /// The relative error of evaluating `F`, where it is above rounding.
    fn noise(&self) -> f64 {
        0.0
    }

    /// The quantities that Newton's method is to carry as unknowns of their own.
    fn carried(&self, _t: f64, _x: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// What Newton's method needs at one state, given its values of the `carried` quantities.
    fn linearized(&self, t: f64, x: &[f64], _carried: &[f64]) -> Result<Box<dyn Linearization + '_>, Fault> {
        Ok(Box::new(ByProducts { ode: self, t, x: x.to_vec(), rhs: self.rhs(t, x)? }))
    }

    /// The equation of the other unknowns, if the last one only adds up a function of them.
    fn without_sum(&self) -> Option<&dyn Ode> {
        None
    }
}

/// An equation whose error can be traced back, since it also has products by the transposed Jacobian.
pub trait OdeWithAdjoint: Ode {
    /// `Aᵀ w`.
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `Aᵀ w` to the [`Ode::error_of_quick_products`].
    fn quick_adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        self.adjoint(t, x, w)
    }

    /// `A` at one state, with the true values of any carried quantities. If the last unknown is a sum (see
    /// [`Ode::without_sum`]), that is left out of `x` and of `A`.
    fn jacobian(&self, t: f64, x: &[f64]) -> Result<Box<dyn LinearizationWithAdjoint + '_>, Fault> {
        Ok(Box::new(ByProducts { ode: self, t, x: x.to_vec(), rhs: self.rhs(t, x)? }))
    }
}

/// The linearization of an equation that offers nothing but its products. It suits small ones.
struct ByProducts<'a, O: ?Sized> {
    ode: &'a O,
    t: f64,
    x: Vec<f64>,
    rhs: Vec<f64>,
}

impl<O: Ode + ?Sized> Linearization for ByProducts<'_, O> {
    fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.ode.derivative(self.t, &self.x, v)
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let n = self.x.len();
        let mut matrix = Mat::zeros(n, n);
        for column in 0..n {
            let unit: Vec<_> = (0..n).map(|row| f64::from(row == column)).collect();
            for (row, entry) in self.derivative(&unit)?.into_iter().enumerate() {
                matrix[(row, column)] = shift * unit[row] - entry;
            }
        }
        Ok(Box::new(DenseFactors::new(&matrix)))
    }
}

impl<O: OdeWithAdjoint + ?Sized> LinearizationWithAdjoint for ByProducts<'_, O> {
    fn adjoint(&self, w: &[f64]) -> Result<Vec<f64>, Fault> {
        self.ode.adjoint(self.t, &self.x, w)
    }
}
