//! Background flows.

use std::array::from_fn;

use num_dual::Dual64;
use stokeslet_forces::point::{Vector, add, dot, get, mix};
use stokeslet_forces::{External, Real};

/// A background velocity with its gradient. In 2D, z is zero.
pub trait Flow: Send + Sync {
    /// `u(t, x)`.
    fn velocity(&self, t: f64, x: [f64; 3]) -> [f64; 3];
    /// `∂u_i/∂x_j` as `[i][j]`.
    fn gradient(&self, t: f64, x: [f64; 3]) -> [[f64; 3]; 3];
}

/// A background velocity over dual numbers, which makes it a [`Flow`].
pub trait FlowFormula: Send + Sync {
    /// `u(t, x)`. In 2D, z is zero.
    fn flow<R: Real>(&self, t: f64, x: [R; 3]) -> [R; 3];
}

impl<F: FlowFormula> Flow for F {
    fn velocity(&self, t: f64, x: Vector) -> Vector {
        self.flow(t, x)
    }

    fn gradient(&self, t: f64, x: Vector) -> [Vector; 3] {
        let columns = [0, 1, 2].map(|by| self.flow(t, from_fn(|c| Dual64::new(x[c], f64::from(c == by)))));
        from_fn(|i| from_fn(|j| columns[j][i].eps))
    }
}

/// `u = C x`.
#[derive(Clone, Copy, Debug)]
pub struct LinearFlow(pub [Vector; 3]);

impl Flow for LinearFlow {
    fn velocity(&self, _: f64, x: Vector) -> Vector {
        self.0.map(|row| dot(row, x))
    }

    fn gradient(&self, _: f64, _: Vector) -> [Vector; 3] {
        self.0
    }
}

impl Flow for External {
    fn velocity(&self, t: f64, [x, y, z]: Vector) -> Vector {
        from_fn(|i| self.0.0.get(i).map_or(0.0, |formula| formula.value(&[x, y, z, t])))
    }

    fn gradient(&self, t: f64, [x, y, z]: Vector) -> [Vector; 3] {
        from_fn(|i| from_fn(|j| self.0.0.get(i).map_or(0.0, |formula| formula.derivative(&[x, y, z, t], j))))
    }
}

/// A flow, if there is one, applied to whole arrays of points.
#[derive(Clone)]
pub(crate) struct Background {
    pub(crate) flow: Option<std::sync::Arc<dyn Flow>>,
    pub(crate) dimension: usize,
}

impl Background {
    fn each(&self, x: &[f64], sums: &mut [f64], term: impl Fn(&dyn Flow, usize, Vector) -> Vector) {
        if let Some(flow) = &self.flow {
            for point in 0..x.len() / self.dimension {
                add(sums, self.dimension, point, 1.0, term(&**flow, point, get(x, self.dimension, point)));
            }
        }
    }

    pub(crate) fn add(&self, t: f64, x: &[f64], u: &mut [f64]) {
        self.each(x, u, |flow, _, x| flow.velocity(t, x));
    }

    pub(crate) fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], du: &mut [f64]) {
        self.each(x, du, |flow, point, x| {
            flow.gradient(t, x).map(|row| dot(row, get(v, self.dimension, point)))
        });
    }

    pub(crate) fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.each(x, out, |flow, point, x| {
            let ([a, b, c], w) = (flow.gradient(t, x), get(w, self.dimension, point));
            mix(1.0, mix(w[0], a, w[1], b), w[2], c)
        });
    }
}
