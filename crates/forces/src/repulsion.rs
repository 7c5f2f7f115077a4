//! Short-range repulsion.

use crate::law::Stretched;
use crate::point::{pull, span};
use crate::{Force, Law, pairs_within};

/// Points closer than `range` push apart with `strength (1 - r/range)⁵`. The high power makes the
/// onset smooth enough for the methods to keep their order.
#[derive(Clone, Debug)]
pub struct Repulsion {
    /// 2 or 3.
    pub dimension: usize,
    /// Where the force ends.
    pub range: f64,
    /// The force at no distance.
    pub strength: f64,
    /// For each point, whether it takes part.
    pub active: Vec<bool>,
}

impl Repulsion {
    fn each<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = ([usize; 2], Stretched)> + 'a {
        let k = self.strength / self.range.powi(5);
        let pairs = pairs_within(x, self.dimension, self.range)
            .filter(|pair| pair.iter().all(|&point| self.active[point]));
        pairs.map(move |ends| (ends, Law::Power(5.0).stretch(k, self.range, span(x, self.dimension, ends))))
    }
}

impl Force for Repulsion {
    fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
        self.each(x).for_each(|(ends, contact)| pull(f, self.dimension, ends, contact.force()));
    }

    fn add_derivative(&self, _: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        self.each(x).for_each(|(ends, contact)| {
            pull(df, self.dimension, ends, contact.change(span(v, self.dimension, ends)))
        });
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }
}
