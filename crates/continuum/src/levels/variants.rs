//! The system of each level and each variant of a reference. They differ in the counts of points on their lines.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::LevelId;
use stokeslet_integrators::Fault;

use super::variant::{BYTES_PER_COORDINATE, Variant};
use crate::System;
use crate::truth::Discretization;

/// Builds a case with these counts of points on its bodies, or says why that cannot be done.
pub type WithCounts = Arc<dyn Fn(&[usize]) -> Result<System, String> + Send + Sync>;

pub(crate) struct Variants {
    given: System,
    /// The final time.
    end: f64,
    /// Absent if no body has other counts, since it holds the whole case.
    with_counts: Option<WithCounts>,
    /// The bytes that one system may take.
    memory: f64,
    built: Mutex<HashMap<Vec<usize>, Arc<Variant>>>,
}

impl Variants {
    pub(crate) fn new(given: &System, end: f64, with_counts: &WithCounts, memory: f64) -> Self {
        let is_a_line = |discretization| {
            matches!(discretization, Discretization::Spacings(_) | Discretization::Centreline(_))
        };
        let has_lines = given.bodies.iter().any(|body| is_a_line(body.truth.discretization()));
        Self {
            given: given.clone(),
            end,
            with_counts: has_lines.then(|| with_counts.clone()),
            memory,
            built: Mutex::default(),
        }
    }

    /// The weight of each variant of the bracket.
    pub(crate) fn bracket(&self) -> Vec<f64> {
        for body in &self.given.bodies {
            if let Discretization::Spacings(line) = body.truth.discretization() {
                return line.spacings()[1..].iter().map(|&(_, weight)| weight).collect();
            }
        }
        Vec::new()
    }

    /// The number of points of each body on a level.
    pub(crate) fn counts(&self, id: LevelId) -> Vec<usize> {
        let epsilon = self.given.model.kernel().epsilon();
        let mut counts = Vec::new();
        for body in &self.given.bodies {
            counts.push(match body.truth.discretization() {
                Discretization::Spacings(line) => line.count(line.spacings()[id.variant].0, epsilon),
                Discretization::Centreline(line) => line.count(id.number),
                Discretization::Blobs | Discretization::Sources(_) | Discretization::SingleLayer(_) => {
                    body.points.len()
                }
            });
        }
        counts
    }

    /// The bytes that the system of a level takes beyond the run's own.
    pub(crate) fn memory_of(&self, id: LevelId) -> f64 {
        if self.with_counts.is_none() {
            return 0.0;
        }
        let points: f64 = self.counts(id).into_iter().map(|count| count as f64).sum();
        BYTES_PER_COORDINATE * self.given.model.layout().dimension as f64 * points
    }

    /// The bodies of a level. They are built when they are first asked for.
    pub(crate) fn of(&self, id: LevelId) -> Result<Arc<Variant>, Fault> {
        let counts = self.counts(id);
        let built = || self.built.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(variant) = built().get(&counts) {
            return Ok(variant.clone());
        }
        if self.memory_of(id) > self.memory {
            return Err(Fault("the points of its lines do not fit in the memory".into()));
        }
        let system = match &self.with_counts {
            Some(with_counts) => with_counts(&counts).map_err(Fault)?,
            None => self.given.clone(),
        };
        let variant = Arc::new(Variant::new(&self.given, system, self.end));
        built().insert(counts, variant.clone());
        Ok(variant)
    }
}
