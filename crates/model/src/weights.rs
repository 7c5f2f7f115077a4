//! The weights `w_j` that turn a body's forces into forces on the fluid.

use stokeslet_geometry::{Vectors, VectorsMut, shapes};

/// The paper's Δα_j or m_j.
#[derive(Clone, Debug)]
pub enum Weights {
    /// One for all points.
    Uniform(f64),
    /// A weight for each point.
    Each(Vec<f64>),
    /// Half the current length of the sides that meet at the point.
    ArcLength {
        /// Whether the last point joins the first.
        closed: bool,
    },
}

impl Weights {
    /// The sides whose lengths are weights; `None` if the weights do not depend on the state.
    pub(crate) fn sides(&self, points: usize) -> Option<impl Iterator<Item = [usize; 2]> + use<>> {
        match self {
            Self::ArcLength { closed } => Some(shapes::sides(points, *closed)),
            Self::Uniform(_) | Self::Each(_) => None,
        }
    }

    /// The factor on the forces' energy. Weights that differ from point to point belong to no energy.
    pub(crate) fn energy_factor(&self) -> f64 {
        match self {
            Self::Uniform(weight) => *weight,
            Self::Each(_) | Self::ArcLength { .. } => 1.0,
        }
    }

    /// The weight of each of the points `x`.
    pub fn of_each(&self, x: Vectors) -> Vec<f64> {
        let mut ones = vec![1.0; x.count() * x.dimension()];
        self.apply(x, &mut ones);
        ones.into_iter().step_by(x.dimension()).collect()
    }

    /// The largest of them.
    pub fn largest(&self, x: Vectors) -> f64 {
        self.of_each(x).into_iter().fold(0.0, f64::max)
    }

    /// Multiplies each point's vector in `f` by its weight.
    pub(crate) fn apply(&self, x: Vectors, f: &mut [f64]) {
        match self {
            Self::Uniform(weight) => {
                for component in f {
                    *component *= weight;
                }
            }
            Self::Each(weights) => multiply(f, x.dimension(), weights),
            Self::ArcLength { closed } => {
                let mut weights = vec![0.0; x.count()];
                for [i, j] in shapes::sides(x.count(), *closed) {
                    let half = x.span([i, j]).length() / 2.0;
                    weights[i] += half;
                    weights[j] += half;
                }
                multiply(f, x.dimension(), &weights);
            }
        }
    }
}

fn multiply(f: &mut [f64], dimension: usize, weights: &[f64]) {
    for (on_point, weight) in f.chunks_exact_mut(dimension).zip(weights) {
        for component in on_point {
            *component *= weight;
        }
    }
}

/// Adds `(Dw v) f` for the arc-length weight of one side, given the unweighted forces `f`.
pub(crate) fn add_side_derivative(ends: [usize; 2], x: Vectors, f: Vectors, v: Vectors, df: &mut VectorsMut) {
    let side = x.span(ends);
    let change = (side / side.length()).dot(v.span(ends)) / 2.0;
    for end in ends {
        df.add(end, f.at(end) * change);
    }
}

/// Adds the transpose of [`add_side_derivative`], applied to `w`.
pub(crate) fn add_side_adjoint(ends: [usize; 2], x: Vectors, f: Vectors, w: Vectors, out: &mut VectorsMut) {
    let side = x.span(ends);
    let work: f64 = ends.iter().map(|&end| f.at(end).dot(w.at(end)) / 2.0).sum();
    out.add_opposite(ends, side / side.length() * -work);
}
