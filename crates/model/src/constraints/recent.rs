//! The unknowns of the latest solves. Frames and the estimate come back to the states that the steps have
//! visited.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

/// The solves that are kept take up to this many bytes.
pub(super) const MOST_BYTES: usize = 16 << 20;
/// No more solves than this are kept, since each search goes through them all.
const MOST_SOLVES: usize = 1000;

struct Solved {
    t: f64,
    state: Vec<f64>,
    unknowns: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Recent(Mutex<VecDeque<Solved>>);

impl Recent {
    pub(super) fn find(&self, t: f64, state: &[f64]) -> Option<Vec<f64>> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter()
            .rfind(|solved| solved.t == t && solved.state == state)
            .map(|solved| solved.unknowns.clone())
    }

    pub(super) fn add(&self, t: f64, state: &[f64], unknowns: &[f64]) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.push_back(Solved { t, state: state.to_vec(), unknowns: unknowns.to_vec() });
        if all.len() > MOST_SOLVES.min(MOST_BYTES / (size_of_val(state) + size_of_val(unknowns))) {
            all.pop_front();
        }
    }
}
