//! A vector that depends on place and time.

use stokeslet_geometry::Vector;

use crate::Formula;

/// A formula in [`VectorField::variables`] for each of two or three components.
#[derive(Clone, Debug)]
pub struct VectorField(pub Vec<Formula>);

impl VectorField {
    /// The variables of a function of place and time. In 2D, z keeps its place and loses its name.
    pub fn variables(dimension: usize) -> [&'static str; 4] {
        ["x", "y", if dimension == 3 { "z" } else { "" }, "t"]
    }

    /// The values of a field's variables at a time and a place.
    pub fn arguments(t: f64, at: Vector) -> [f64; 4] {
        [at.x, at.y, at.z, t]
    }

    /// The number of components.
    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    /// The vector at a time and place.
    pub fn value(&self, t: f64, at: Vector) -> Vector {
        let mut value = Vector::ZERO;
        for (axis, formula) in self.0.iter().enumerate() {
            value[axis] = formula.value(&Self::arguments(t, at));
        }
        value
    }

    /// The gradient of each component.
    pub fn gradients(&self, t: f64, at: Vector) -> [Vector; 3] {
        let mut gradients = [Vector::ZERO; 3];
        for (gradient, formula) in gradients.iter_mut().zip(&self.0) {
            *gradient = Vector::from_fn(|axis| formula.derivative(&Self::arguments(t, at), axis));
        }
        gradients
    }
}
