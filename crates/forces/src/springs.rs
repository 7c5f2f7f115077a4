//! Elastic links.

use stokeslet_geometry::{Vector, Vectors, VectorsMut};

use crate::force::add_energy_gradient;
use crate::law::Stretched;
use crate::{Force, Jacobian, Law, Schedule, TautLink};

/// Pairs of points that pull on each other by one law.
#[derive(Clone, Debug)]
pub struct LinkSet {
    /// 2 or 3.
    pub dimension: usize,
    /// The two points of each link.
    pub ends: Vec<[usize; 2]>,
    /// For each link, the whole periods that take its second point to the image that is meant. Empty if none has any.
    pub shifts: Vec<Vector>,
    /// How a link's tension follows from its length.
    pub law: Law,
    /// The k of each link.
    pub stiffness: Vec<f64>,
}

impl LinkSet {
    #[inline(always)]
    pub(crate) fn stretch(&self, link: usize, rest: f64, x: &[f64]) -> Stretched {
        let mut span = Vectors::new(x, self.dimension).span(self.ends[link]);
        if let Some(&shift) = self.shifts.get(link) {
            span += shift;
        }
        self.law.stretch(self.stiffness[link], rest, span)
    }
}

/// Links whose rest lengths are given.
pub struct Springs {
    /// The links.
    pub links: LinkSet,
    /// The rest length of each.
    pub rest: Schedule<f64>,
}

impl Springs {
    #[inline(always)]
    fn stretch(&self, link: usize, t: f64, x: &[f64]) -> Stretched {
        self.links.stretch(link, self.rest.at(link, t), x)
    }

    fn at<'a>(&'a self, t: f64, x: &'a [f64]) -> impl Iterator<Item = ([usize; 2], Stretched)> + 'a {
        let ends = self.links.ends.iter().enumerate();
        ends.map(move |(link, &ends)| (ends, self.stretch(link, t, x)))
    }
}

impl Force for Springs {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        let mut f = VectorsMut::new(f, self.links.dimension);
        for (link, &ends) in self.links.ends.iter().enumerate() {
            f.add_opposite(ends, self.stretch(link, t, x).force());
        }
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let v = Vectors::new(v, self.links.dimension);
        let mut df = VectorsMut::new(df, self.links.dimension);
        for (link, &ends) in self.links.ends.iter().enumerate() {
            df.add_opposite(ends, self.stretch(link, t, x).force_change(v.span(ends)));
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        self.at(t, x).map(|(_, link)| link.energy).sum()
    }

    fn append_terms(&self, t: f64, x: &[f64], w: &[f64], on_energy: f64, terms: &mut Vec<f64>) {
        let w = Vectors::new(w, self.links.dimension);
        terms.extend(
            self.at(t, x).map(|(ends, link)| on_energy * link.energy - link.force().dot(w.span(ends))),
        );
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        for (ends, link) in self.at(t, x) {
            jacobian.add_link(ends, |span_change| link.force_change(span_change));
        }
    }

    fn taut_links(&self, t: f64, x: &[f64]) -> Vec<TautLink> {
        // The force of a link with no rest length is linear in its span, which may vanish.
        let has_a_length = |(index, _): &(usize, _)| self.rest.at(*index, 0.0) > 0.0;
        let taut = |(_, (ends, link)): (_, ([usize; 2], Stretched))| TautLink {
            ends,
            span: link.span,
            tension: link.tension,
            slope: link.slope,
            by_rest: None,
        };
        self.at(t, x).enumerate().filter(has_a_length).map(taut).collect()
    }

    fn links(&self) -> Vec<[usize; 2]> {
        self.links.ends.clone()
    }
}
