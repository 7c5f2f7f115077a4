//! What a reference's level gives beside its goal.

use std::sync::Arc;

use stokeslet_integrators::Fault;

use crate::Readout;

/// Numbers whose meaning is the [`crate::Ladder`]'s, from a level's state at a time.
type Details = Arc<dyn Fn(f64, &[f64]) -> Result<Vec<f64>, Fault> + Send + Sync>;

/// What is read from a level's final state beside its goal.
#[derive(Clone, Default)]
pub struct Onlookers {
    /// Each of the other goals.
    pub others: Vec<Arc<dyn Readout>>,
    /// What is kept of the last level. Only levels that have an uncertainty are asked.
    pub details: Option<Details>,
}
