//! Viscoelastic links, whose rest lengths creep: `dl/dt = (E l / η)(L/l - 1)`.

use stokeslet_geometry::{Vector, Vectors, VectorsMut};

use crate::law::Stretched;
use crate::{Force, Jacobian, LinkSet, TautLink};

/// Links whose rest lengths are unknowns. E is each link's stiffness.
#[derive(Clone, Debug)]
pub struct Maxwell {
    /// The links.
    pub links: LinkSet,
    /// The dashpot's η.
    pub viscosity: f64,
    /// The rest lengths at time 0.
    pub rest: Vec<f64>,
}

/// A Maxwell link at one instant.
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
    fn at<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = Creeping> + 'a {
        self.links.ends.iter().enumerate().map(move |(index, &ends)| {
            let slot = x.len() - self.rest.len() + index;
            let link = self.links.stretch(index, x[slot], x);
            Creeping {
                ends,
                slot,
                direction: link.span / link.length,
                rate: self.links.stiffness[index] / self.viscosity,
                by_rest: self.links.law.rest_power() * link.tension / x[slot] - link.slope,
                link,
            }
        })
    }

    fn add_on_ends(&self, sums: &mut [f64], ends: [usize; 2], on_first: Vector) {
        VectorsMut::new(sums, self.links.dimension).add_opposite(ends, on_first);
    }
}

impl Force for Maxwell {
    fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
        for Creeping { ends, slot, link, rate, .. } in self.at(x) {
            self.add_on_ends(f, ends, link.force());
            f[slot] += rate * (link.length - x[slot]);
        }
    }

    fn add_derivative(&self, _: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        for Creeping { ends, slot, link, direction, rate, by_rest } in self.at(x) {
            let v_span = Vectors::new(v, self.links.dimension).span(ends);
            self.add_on_ends(df, ends, link.force_change(v_span) + direction * (by_rest * v[slot]));
            df[slot] += rate * (direction.dot(v_span) - v[slot]);
        }
    }

    fn add_adjoint(&self, _: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        for Creeping { ends, slot, link, direction, rate, by_rest } in self.at(x) {
            let w_span = Vectors::new(w, self.links.dimension).span(ends);
            self.add_on_ends(out, ends, link.force_change(w_span) - direction * (rate * w[slot]));
            out[slot] -= by_rest * direction.dot(w_span) + rate * w[slot];
        }
    }

    fn energy(&self, _: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        if let Some(gradient) = gradient {
            for Creeping { ends, slot, link, .. } in self.at(x) {
                self.add_on_ends(gradient, ends, -link.force());
                gradient[slot] += self.links.law.rest_power() * link.energy / x[slot] - link.tension;
            }
        }
        self.at(x).map(|creeping| creeping.link.energy).sum()
    }

    fn append_terms(&self, _: f64, x: &[f64], w: &[f64], on_energy: f64, terms: &mut Vec<f64>) {
        for Creeping { ends, slot, link, rate, .. } in self.at(x) {
            let of_the_force = -link.force().dot(Vectors::new(w, self.links.dimension).span(ends));
            terms.push(of_the_force + w[slot] * rate * (link.length - x[slot]) + on_energy * link.energy);
        }
    }

    fn add_jacobian(&self, _: f64, x: &[f64], jacobian: &mut Jacobian) {
        let d = self.links.dimension;
        for Creeping { ends, slot, link, direction, rate, by_rest } in self.at(x) {
            jacobian.add_link(ends, |span_change| link.force_change(span_change));
            for (end, sign) in ends.into_iter().zip([1.0, -1.0]) {
                jacobian.add_vector(end, slot, direction * (sign * by_rest));
                for axis in 0..d {
                    jacobian.add(slot, end * d + axis, -sign * rate * direction[axis]);
                }
            }
            jacobian.add(slot, slot, -rate);
        }
    }

    fn taut_links(&self, _: f64, x: &[f64]) -> Vec<TautLink> {
        let taut = |Creeping { ends, slot, link, by_rest, .. }| TautLink {
            ends,
            span: link.span,
            tension: link.tension,
            slope: link.slope,
            by_rest: Some((slot, by_rest)),
        };
        self.at(x).map(taut).collect()
    }

    fn own_state(&self) -> Vec<f64> {
        self.rest.clone()
    }

    fn links(&self) -> Vec<[usize; 2]> {
        self.links.ends.clone()
    }
}
