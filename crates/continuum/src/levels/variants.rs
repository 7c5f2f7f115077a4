//! The system of each level of a reference. They differ in the counts of points on their lines and surfaces.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::FEWEST_LEVELS;
use stokeslet_integrators::Fault;

use super::variant::{BYTES_PER_COORDINATE, Stepping, Variant};
use crate::System;
use crate::truth::{Discretization, ElasticSurface};

/// Points that grow by less than this factor from level to level change too little to show their error.
const MARKED_GROWTH: f64 = 1.4;

/// Builds a case with these counts of points on its bodies, or says why that cannot be done.
pub type WithCounts = Arc<dyn Fn(&[usize]) -> Result<System, String> + Send + Sync>;

pub(crate) struct Variants {
    given: System,
    /// The final time.
    end: f64,
    pub(crate) stepping: Stepping,
    /// Absent if no body has other counts, since it holds the whole case.
    with_counts: Option<WithCounts>,
    /// The bytes that one level may take.
    pub(super) memory: f64,
    built: Mutex<HashMap<Vec<usize>, Arc<Variant>>>,
}

impl Variants {
    pub(crate) fn new(
        given: &System,
        end: f64,
        stepping: Stepping,
        with_counts: &WithCounts,
        memory: f64,
    ) -> Self {
        let has_other_counts = given.lines().next().is_some() || given.surfaces().next().is_some();
        Self {
            given: given.clone(),
            end,
            stepping,
            with_counts: has_other_counts.then(|| with_counts.clone()),
            memory,
            built: Mutex::default(),
        }
    }

    /// The number of points of each body on a level.
    pub(crate) fn counts(&self, level: usize) -> Vec<usize> {
        let model = &self.given.model;
        let mut counts = Vec::new();
        for body in &self.given.bodies {
            counts.push(match (body.truth.discretization(), self.stepping) {
                (Discretization::Centreline(line), Stepping::Directly) => line.count(level),
                (Discretization::Centreline(line), Stepping::ByBlobs) => {
                    let starts = self.given.positions(body, model.start()).start;
                    line.count_of_blobs(level, starts)
                }
                (Discretization::Harmonics(_), _) => ElasticSurface::count(level),
                (
                    Discretization::Blobs
                    | Discretization::Sources(_)
                    | Discretization::Nodes(_)
                    | Discretization::SingleLayer(_),
                    _,
                ) => body.points.len(),
            });
        }
        counts
    }

    /// The last level on which every line has markedly more links than before; `None` if they never run out.
    pub(crate) fn level_of_the_shortest_links(&self) -> Option<usize> {
        if self.stepping == Stepping::Directly {
            return None;
        }
        let refines = |level: usize| {
            let counts = self.counts(level - 1).into_iter().zip(self.counts(level));
            self.given.bodies.iter().zip(counts).all(|(body, (before, now))| {
                !matches!(body.truth.discretization(), Discretization::Centreline(_))
                    || now as f64 >= MARKED_GROWTH * before as f64
            })
        };
        self.given.lines().next()?;
        (FEWEST_LEVELS..).find(|&level| !refines(level)).map(|level| level - 1)
    }

    /// The bytes that the system of a level takes beyond the run's own.
    pub(crate) fn memory_of(&self, level: usize) -> f64 {
        if self.with_counts.is_none() {
            return 0.0;
        }
        let points: f64 = self.counts(level).into_iter().map(|count| count as f64).sum();
        BYTES_PER_COORDINATE * self.given.model.layout().dimension as f64 * points
    }

    /// The bodies of a level. They are built when they are first asked for.
    pub(crate) fn of(&self, level: usize) -> Result<Arc<Variant>, Fault> {
        let counts = self.counts(level);
        let built = || self.built.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(variant) = built().get(&counts) {
            return Ok(variant.clone());
        }
        if self.memory_of(level) > self.memory {
            return Err(Fault("the points of its lines and surfaces do not fit in the memory".into()));
        }
        let system = match &self.with_counts {
            Some(with_counts) => with_counts(&counts).map_err(Fault)?,
            None => self.given.clone(),
        };
        let variant = Arc::new(Variant::new(&self.given, system, self.end, self.stepping));
        built().insert(counts, variant.clone());
        Ok(variant)
    }
}
