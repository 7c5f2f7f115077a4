//! Elastic links.

use crate::force::add_energy_gradient;
use crate::law::Stretched;
use crate::point::{pull, span};
use crate::{Force, Law, Schedule};

/// Pairs of points that pull on each other by one law.
#[derive(Clone, Debug)]
pub struct Links {
    /// 2 or 3.
    pub dimension: usize,
    /// The two points of each link.
    pub ends: Vec<[usize; 2]>,
    /// Their law.
    pub law: Law,
    /// The k of each link.
    pub stiffness: Vec<f64>,
}

impl Links {
    #[inline]
    pub(crate) fn stretch(&self, link: usize, rest: f64, x: &[f64]) -> Stretched {
        self.law.stretch(self.stiffness[link], rest, span(x, self.dimension, self.ends[link]))
    }
}

/// Links whose rest lengths are given.
pub struct Springs {
    /// The links.
    pub links: Links,
    /// The rest length of each.
    pub rest: Schedule<f64>,
}

impl Springs {
    fn each<'a>(&'a self, t: f64, x: &'a [f64]) -> impl Iterator<Item = ([usize; 2], Stretched)> + 'a {
        let ends = self.links.ends.iter().enumerate();
        ends.map(move |(link, &ends)| (ends, self.links.stretch(link, self.rest.at(link, t), x)))
    }
}

impl Force for Springs {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.each(t, x).for_each(|(ends, link)| pull(f, self.links.dimension, ends, link.force()));
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let d = self.links.dimension;
        self.each(t, x).for_each(|(ends, link)| pull(df, d, ends, link.change(span(v, d, ends))));
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        self.each(t, x).map(|(_, link)| link.energy).sum()
    }

    fn links(&self) -> Vec<[usize; 2]> {
        self.links.ends.clone()
    }
}
