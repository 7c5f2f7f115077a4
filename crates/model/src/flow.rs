//! Background flows.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use stokeslet_formula::VectorField;
use stokeslet_geometry::{Real, Vector, Vectors, VectorsMut};

/// A background velocity with its gradient. In 2D, z is zero.
pub trait Flow: Send + Sync {
    /// `u(t, x)`.
    fn velocity(&self, t: f64, x: [f64; 3]) -> [f64; 3];
    /// `∂u_i/∂x_j` as `[i][j]`.
    fn gradient(&self, t: f64, x: [f64; 3]) -> [[f64; 3]; 3];
    /// Whether it is known to be linear in the place, and so to hide nothing between samples.
    #[doc(hidden)]
    fn is_linear(&self) -> bool {
        false
    }
}

/// A background velocity over dual numbers, which makes it a [`Flow`].
pub trait FlowFormula: Send + Sync {
    /// `u(t, x)`. In 2D, z is zero.
    fn flow<R: Real>(&self, t: f64, x: [R; 3]) -> [R; 3];
}

impl<F: FlowFormula> Flow for F {
    fn velocity(&self, t: f64, x: [f64; 3]) -> [f64; 3] {
        self.flow(t, x)
    }

    fn gradient(&self, t: f64, x: [f64; 3]) -> [[f64; 3]; 3] {
        let columns =
            [0, 1, 2].map(|j| self.flow(t, Vector::from(x).moving_along(Vector::unit(j)).to_array()));
        from_fn(|i| from_fn(|j| columns[j][i].eps))
    }
}

/// `u = C x`, by the rows of C.
#[derive(Clone, Copy, Debug)]
pub struct LinearFlow(pub [Vector; 3]);

impl Flow for LinearFlow {
    fn is_linear(&self) -> bool {
        true
    }

    fn velocity(&self, _: f64, x: [f64; 3]) -> [f64; 3] {
        self.0.map(|row| row.dot(x.into()))
    }

    fn gradient(&self, _: f64, _: [f64; 3]) -> [[f64; 3]; 3] {
        self.0.map(Vector::to_array)
    }
}

/// A parabolic flow along x, in a channel from 0 to `width` on another axis.
#[derive(Clone, Copy, Debug)]
pub struct Poiseuille {
    /// The speed in the middle.
    pub speed: f64,
    /// The channel's width.
    pub width: f64,
    /// The axis across the channel.
    pub across: usize,
}

impl FlowFormula for Poiseuille {
    fn flow<R: Real>(&self, _: f64, x: [R; 3]) -> [R; 3] {
        let height = x[self.across] / self.width;
        [height * (-height + 1.0) * (4.0 * self.speed), R::from(0.0), R::from(0.0)]
    }
}

/// A flow that a user has typed.
#[derive(Clone, Debug)]
pub struct FormulaFlow(pub VectorField);

impl Flow for FormulaFlow {
    fn velocity(&self, t: f64, x: [f64; 3]) -> [f64; 3] {
        self.0.value(t, x.into()).to_array()
    }

    fn gradient(&self, t: f64, x: [f64; 3]) -> [[f64; 3]; 3] {
        self.0.gradients(t, x.into()).map(Vector::to_array)
    }
}

/// A flow, if there is one, applied to whole arrays of points.
#[derive(Clone)]
pub struct Background {
    flow: Option<Arc<dyn Flow>>,
    dimension: usize,
    /// The points of each array that it leaves out.
    left_out: Range<usize>,
}

impl Background {
    pub(crate) fn new(flow: Option<Arc<dyn Flow>>, dimension: usize) -> Self {
        Self { flow, dimension, left_out: 0..0 }
    }

    /// This flow for arrays of all points, of which it passes through these `points` unhindered.
    pub(crate) fn passing(&self, points: Range<usize>) -> Self {
        Self { left_out: points, ..self.clone() }
    }

    /// The flow, unless the fluid is at rest.
    pub fn flow(&self) -> Option<&dyn Flow> {
        self.flow.as_deref()
    }

    /// Half of its vorticity at a `place`.
    pub(crate) fn spin(&self, t: f64, place: Vector) -> Vector {
        let Some(flow) = self.flow() else { return Vector::ZERO };
        let [u, v, w] = flow.gradient(t, place.to_array());
        Vector::new(w[1] - v[2], u[2] - w[0], v[0] - u[1]) / 2.0
    }

    /// Adds `term(flow, point, its position)` to each point's sum.
    fn add_each(&self, x: &[f64], sums: &mut [f64], term: impl Fn(&dyn Flow, usize, [f64; 3]) -> Vector) {
        let Some(flow) = self.flow() else { return };
        let mut sums = VectorsMut::new(sums, self.dimension);
        for (point, at) in Vectors::new(x, self.dimension).iter().enumerate() {
            if !self.left_out.contains(&point) {
                sums.add(point, term(flow, point, at.to_array()));
            }
        }
    }

    /// Adds the velocity at the points `x`.
    pub fn add(&self, t: f64, x: &[f64], u: &mut [f64]) {
        self.add_each(x, u, |flow, _, at| flow.velocity(t, at).into());
    }

    /// Adds its change when the points move by `v`.
    pub fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], du: &mut [f64]) {
        let v = Vectors::new(v, self.dimension);
        self.add_each(x, du, |flow, point, at| {
            flow.gradient(t, at).map(|row| Vector::from(row).dot(v.at(point))).into()
        });
    }

    /// Adds the transpose of [`Self::add_derivative`], applied to `w`.
    pub fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        let w = Vectors::new(w, self.dimension);
        self.add_each(x, out, |flow, point, at| {
            let rows = flow.gradient(t, at).map(Vector::from);
            let w = w.at(point);
            rows[0] * w.x + rows[1] * w.y + rows[2] * w.z
        });
    }
}
