//! Viscoelastic links, whose rest lengths creep: `dl/dt = (E l / η)(L/l - 1)`.

use crate::law::Stretched;
use crate::point::{Vector, dot, mix, pull, span};
use crate::{Force, Links};

/// Links whose rest lengths are unknowns. E is each link's stiffness.
#[derive(Clone, Debug)]
pub struct Maxwell {
    /// The links.
    pub links: Links,
    /// The dashpot's η.
    pub viscosity: f64,
    /// The rest lengths at time 0.
    pub rest: Vec<f64>,
}

struct Creeping {
    ends: [usize; 2],
    /// Where the rest length is in the state.
    slot: usize,
    link: Stretched,
    direction: Vector,
    /// `E/η`.
    rate: f64,
    /// `∂T/∂l`.
    by_rest: f64,
}

impl Maxwell {
    fn each<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = Creeping> + 'a {
        self.links.ends.iter().enumerate().map(move |(index, &ends)| {
            let slot = x.len() - self.rest.len() + index;
            let link = self.links.stretch(index, x[slot], x);
            let (direction, rate) =
                (link.d.map(|d| d / link.length), self.links.stiffness[index] / self.viscosity);
            Creeping {
                ends,
                slot,
                direction,
                rate,
                by_rest: link.rest_power * link.tension / x[slot] - link.slope,
                link,
            }
        })
    }
}

impl Force for Maxwell {
    fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
        for Creeping { ends, slot, link, rate, .. } in self.each(x) {
            pull(f, self.links.dimension, ends, link.force());
            f[slot] += rate * (link.length - x[slot]);
        }
    }

    fn add_derivative(&self, _: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        for Creeping { ends, slot, link, direction, rate, by_rest } in self.each(x) {
            let moved = span(v, self.links.dimension, ends);
            pull(df, self.links.dimension, ends, mix(1.0, link.change(moved), by_rest * v[slot], direction));
            df[slot] += rate * (dot(direction, moved) - v[slot]);
        }
    }

    fn add_adjoint(&self, _: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        for Creeping { ends, slot, link, direction, rate, by_rest } in self.each(x) {
            let apart = span(w, self.links.dimension, ends);
            pull(out, self.links.dimension, ends, mix(1.0, link.change(apart), -rate * w[slot], direction));
            out[slot] -= by_rest * dot(direction, apart) + rate * w[slot];
        }
    }

    fn energy(&self, _: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        if let Some(gradient) = gradient {
            for Creeping { ends, slot, link, .. } in self.each(x) {
                pull(gradient, self.links.dimension, ends, link.force().map(|f| -f));
                gradient[slot] += link.rest_power * link.energy / x[slot] - link.tension;
            }
        }
        self.each(x).map(|creeping| creeping.link.energy).sum()
    }

    fn own_state(&self) -> Vec<f64> {
        self.rest.clone()
    }

    fn links(&self) -> Vec<[usize; 2]> {
        self.links.ends.clone()
    }
}
