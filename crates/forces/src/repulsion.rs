//! Short-range repulsion.

use stokeslet_geometry::{Lattice, Vectors, VectorsMut, image_pairs_within};

use crate::law::Stretched;
use crate::{Force, Jacobian, Law};

/// High enough to make the onset so smooth that the methods keep their order.
const POWER: i32 = 5;

/// Points closer than `range` push apart with `strength (1 - r/range)⁵`.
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
    /// The shifts under which the points repeat. No period may be below twice the range.
    pub lattice: Lattice,
}

impl Repulsion {
    /// The pairs in contact, each as a compressed link whose rest length is the range.
    fn contacts<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = ([usize; 2], Stretched)> + 'a {
        let x = Vectors::new(x, self.dimension);
        let k = self.strength / self.range.powi(POWER);
        let pairs = image_pairs_within(x, self.range, self.lattice);
        pairs.filter(|&([i, j], _)| self.active[i] && self.active[j]).map(move |(ends, shift)| {
            (ends, Law::Power(POWER.into()).stretch(k, self.range, x.span(ends) + shift))
        })
    }
}

impl Force for Repulsion {
    fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
        let mut f = VectorsMut::new(f, self.dimension);
        for (ends, contact) in self.contacts(x) {
            f.add_opposite(ends, contact.force());
        }
    }

    fn add_derivative(&self, _: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let v = Vectors::new(v, self.dimension);
        let mut df = VectorsMut::new(df, self.dimension);
        for (ends, contact) in self.contacts(x) {
            df.add_opposite(ends, contact.force_change(v.span(ends)));
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn add_jacobian(&self, _: f64, x: &[f64], jacobian: &mut Jacobian) {
        for (ends, contact) in self.contacts(x) {
            jacobian.add_link(ends, |span_change| contact.force_change(span_change));
        }
    }
}
