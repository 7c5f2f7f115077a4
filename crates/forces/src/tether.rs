//! Springs of no length to anchors: `k (anchor - x)`.

use stokeslet_geometry::{Vector, Vectors, VectorsMut};

use crate::force::add_energy_gradient;
use crate::{Force, Jacobian, Schedule};

/// Ties points to anchors.
pub struct Tether {
    /// 2 or 3.
    pub dimension: usize,
    /// The points that are tied.
    pub points: Vec<usize>,
    /// The anchor of each tied point.
    pub anchors: Schedule<Vector>,
    /// k.
    pub stiffness: f64,
}

impl Tether {
    /// Each tied point, with the vector from it to its anchor.
    fn gaps<'a>(&'a self, t: f64, x: &'a [f64]) -> impl Iterator<Item = (usize, Vector)> + 'a {
        let x = Vectors::new(x, self.dimension);
        let points = self.points.iter().enumerate();
        points.map(move |(index, &point)| (point, self.anchors.at(index, t) - x.at(point)))
    }
}

impl Force for Tether {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        let mut f = VectorsMut::new(f, self.dimension);
        for (point, gap) in self.gaps(t, x) {
            f.add(point, gap * self.stiffness);
        }
    }

    fn add_derivative(&self, _: f64, _: &[f64], v: &[f64], df: &mut [f64]) {
        let v = Vectors::new(v, self.dimension);
        let mut df = VectorsMut::new(df, self.dimension);
        for &point in &self.points {
            df.add(point, -v.at(point) * self.stiffness);
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn add_jacobian(&self, _: f64, _: &[f64], jacobian: &mut Jacobian) {
        for &point in &self.points {
            for place in point * self.dimension..(point + 1) * self.dimension {
                jacobian.add(place, place, -self.stiffness);
            }
        }
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        self.gaps(t, x).map(|(_, gap)| self.stiffness * gap.length_squared() / 2.0).sum()
    }
}
