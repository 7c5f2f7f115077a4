//! A model whose bodies know what they stand for.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_integrators::Forcing;
use stokeslet_model::{Blobs, Model};

use crate::Truth;
use crate::truth::{Discretization, ElasticSurface, Points, Positions, Slender};

/// A body, as a reference sees it.
#[derive(Clone)]
pub struct Body {
    /// The name that the case gives it.
    pub name: String,
    /// The body's points, among those of all bodies.
    pub points: Range<usize>,
    /// Whether its points run round a closed curve.
    pub is_closed: bool,
    /// Whether any of its points may ever exert a force on the fluid.
    pub exerts_force: bool,
    /// What its points stand for.
    pub truth: Arc<dyn Truth>,
}

impl Body {
    /// What it stands for on a level. A body that has no levels keeps its blobs there, and is read as those.
    pub(crate) fn truth_on_a_level(&self) -> &dyn Truth {
        if self.truth.discretization().has_levels() { &*self.truth } else { &Points }
    }
}

/// The blobs of a case, and what each body stands for.
#[derive(Clone)]
pub struct System {
    /// The equation of the blobs.
    pub model: Arc<Model>,
    /// The bodies, in the order of their points.
    pub bodies: Vec<Body>,
    /// The kinks and the narrow features of the model's formulas.
    pub forcing: Forcing,
}

impl System {
    /// The readings of the blobs themselves.
    pub fn blobs(&self) -> Blobs {
        Blobs {
            model: self.model.clone(),
            bodies: self.bodies.iter().map(|body| body.points.clone()).collect(),
        }
    }

    /// Its tubes or sheets.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &Slender> {
        self.bodies.iter().filter_map(|body| {
            if let Discretization::Centreline(line) = body.truth.discretization() { Some(line) } else { None }
        })
    }

    /// Its elastic surfaces, each with its body.
    pub(crate) fn surfaces(&self) -> impl Iterator<Item = (&Body, &ElasticSurface)> {
        self.bodies.iter().filter_map(|body| {
            let Discretization::Harmonics(surface) = body.truth.discretization() else { return None };
            Some((body, surface))
        })
    }

    /// Where the points of a `body` are at the start and in `state`.
    pub(crate) fn positions<'a>(&'a self, body: &Body, state: &'a [f64]) -> Positions<'a> {
        let own = |state| self.model.layout().vectors(state).part(body.points.clone());
        Positions { start: own(self.model.start()), now: own(state) }
    }
}
