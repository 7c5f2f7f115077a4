//! The weights `w_j` that turn a body's forces into forces on the fluid.

use stokeslet_forces::point::{Vector, dot, get, length, pull, span};

/// The paper's Δα_j or m_j.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Weights {
    /// One for all points.
    Uniform(f64),
    /// One for each point.
    Each(Vec<f64>),
    /// Half the current length of the sides that meet at the point.
    ArcLength {
        /// Whether the last point joins the first.
        closed: bool,
    },
}

impl Weights {
    /// The sides whose lengths count: their ends, direction and length.
    fn sides<'a>(&self, x: &'a [f64], d: usize) -> impl Iterator<Item = ([usize; 2], Vector, f64)> + 'a {
        let n = x.len() / d;
        let count = if let Self::ArcLength { closed } = self { n - usize::from(!closed) } else { 0 };
        (0..count).map(move |i| {
            let side = span(x, d, [i, (i + 1) % n]);
            ([i, (i + 1) % n], side.map(|c| c / length(side)), length(side))
        })
    }

    pub(crate) fn depend_on_state(&self) -> bool {
        matches!(self, Self::ArcLength { .. })
    }

    /// Multiplies each point's vector in `f` by its weight.
    pub(crate) fn apply(&self, x: &[f64], d: usize, f: &mut [f64]) {
        let mut each = |weights: &[f64]| {
            f.chunks_exact_mut(d).zip(weights).for_each(|(f, w)| f.iter_mut().for_each(|f| *f *= w));
        };
        match self {
            Self::Uniform(weight) => f.iter_mut().for_each(|f| *f *= weight),
            Self::Each(weights) => each(weights),
            Self::ArcLength { .. } => {
                let mut weights = vec![0.0; x.len() / d];
                self.sides(x, d)
                    .for_each(|(ends, _, side)| ends.iter().for_each(|&end| weights[end] += side / 2.0));
                each(&weights);
            }
        }
    }

    /// Adds `(Dw v) f`, for the unweighted forces `f`.
    pub(crate) fn add_derivative(&self, x: &[f64], d: usize, f: &[f64], v: &[f64], df: &mut [f64]) {
        for (ends, direction, _) in self.sides(x, d) {
            let change = dot(direction, span(v, d, ends)) / 2.0;
            ends.iter().for_each(|&end| stokeslet_forces::point::add(df, d, end, change, get(f, d, end)));
        }
    }

    /// Adds the transpose of [`Self::add_derivative`], applied to `w`.
    pub(crate) fn add_adjoint(&self, x: &[f64], d: usize, f: &[f64], w: &[f64], out: &mut [f64]) {
        for (ends, direction, _) in self.sides(x, d) {
            let work: f64 = ends.iter().map(|&end| dot(get(f, d, end), get(w, d, end)) / 2.0).sum();
            pull(out, d, ends, direction.map(|c| -work * c));
        }
    }
}
