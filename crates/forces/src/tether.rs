//! Springs of no length to anchors: `k (anchor - x)`.

use crate::force::add_energy_gradient;
use crate::point::{Vector, add, dot, get, mix};
use crate::{Force, Schedule};

/// Ties points to anchors.
pub struct Tether {
    /// 2 or 3.
    pub dimension: usize,
    /// The points that are tied.
    pub points: Vec<usize>,
    /// The anchor of each of them.
    pub anchors: Schedule<Vector>,
    /// k.
    pub stiffness: f64,
}

impl Tether {
    fn gaps<'a>(&'a self, t: f64, x: &'a [f64]) -> impl Iterator<Item = (usize, Vector)> + 'a {
        let points = self.points.iter().enumerate();
        points.map(move |(index, &point)| {
            (point, mix(1.0, self.anchors.at(index, t), -1.0, get(x, self.dimension, point)))
        })
    }
}

impl Force for Tether {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.gaps(t, x).for_each(|(point, gap)| add(f, self.dimension, point, self.stiffness, gap));
    }

    fn add_derivative(&self, _: f64, _: &[f64], v: &[f64], df: &mut [f64]) {
        for &point in &self.points {
            add(df, self.dimension, point, -self.stiffness, get(v, self.dimension, point));
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        self.gaps(t, x).map(|(_, gap)| self.stiffness * dot(gap, gap) / 2.0).sum()
    }
}
