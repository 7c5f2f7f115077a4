//! The memory that setting up a case takes, planned before each large thing is made.
//!
//! The whole run's memory is known only once its points and links are. This keeps them from outgrowing the
//! budget on the way there.

use stokeslet_input::Allowance;

use crate::require::Checked;
use crate::resources::{available_here, too_little};

/// The bytes for each coordinate of a point that is made: its copies, and its share of any triangles.
const FOR_EACH_COORDINATE: f64 = 64.0;
/// The bytes for each link: its ends, length, stiffness and rest length, and their copies in the model.
const FOR_EACH_LINK: f64 = 80.0;
/// Compression and the widening of bytes to doubles let a file take this many times its size.
const MOST_GROWTH: f64 = 3e4;

#[derive(Clone)]
pub(super) struct Room {
    /// The user's budget in bytes; infinite if there is none.
    budget: f64,
    taken: f64,
    /// What was available at the last look. Asking the system takes longer than making a small body does.
    last_seen: f64,
}

impl Room {
    pub(super) fn new(budget: f64) -> Self {
        Self { budget, taken: 0.0, last_seen: 0.0 }
    }

    /// This budget, with nothing taken.
    pub(super) fn emptied(&self) -> Self {
        Self::new(self.budget)
    }

    /// Refuses these many `bytes` for a while, unless there is room for them.
    pub(super) fn check(&self, bytes: f64) -> Checked<()> {
        self.available_for(bytes).map(|_| ())
    }

    fn available_for(&self, bytes: f64) -> Checked<f64> {
        let needed = self.taken + bytes;
        let available = self.budget.min(available_here(needed));
        if needed > available { Err(too_little("more than", needed, available)) } else { Ok(available) }
    }

    /// Makes room for these many `bytes`, or refuses them.
    pub(super) fn take(&mut self, bytes: f64) -> Checked<()> {
        if !self.last_seen.is_finite() || self.taken + bytes > self.last_seen {
            self.last_seen = self.available_for(bytes)?;
        }
        self.taken += bytes;
        Ok(())
    }

    /// What the reader of a file of this many `bytes` may take for a while.
    pub(super) fn allowance(&self, bytes: usize) -> Allowance {
        Allowance {
            budget: self.budget.min(available_here(self.taken + MOST_GROWTH * bytes as f64)),
            taken: self.taken,
        }
    }

    /// Makes room for `count` points, or refuses them.
    pub(super) fn take_points(&mut self, count: usize, dimension: usize) -> Checked<()> {
        self.take(FOR_EACH_COORDINATE * count as f64 * dimension as f64)
    }

    /// Makes room for `count` links, or refuses them.
    pub(super) fn take_links(&mut self, count: usize) -> Checked<()> {
        self.take(FOR_EACH_LINK * count as f64)
    }

    /// The most links that the budget has room for.
    pub(super) fn most_links(&self) -> usize {
        ((self.budget - self.taken) / FOR_EACH_LINK) as usize
    }
}
