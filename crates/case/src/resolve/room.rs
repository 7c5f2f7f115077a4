//! The memory that setting up a case takes, planned before each large thing is made.
//!
//! The whole run's memory is known only once its points and links are. This keeps them from outgrowing the
//! budget on the way there.

use crate::require::Checked;
use crate::resources::{available_here, too_little};

/// The bytes for each coordinate of a point that is made: its copies, and its share of any triangles.
const FOR_EACH_COORDINATE: f64 = 64.0;
/// The bytes for each link: its ends, length, stiffness and rest length, and their copies in the model.
const FOR_EACH_LINK: f64 = 80.0;

#[derive(Clone)]
pub(super) struct Room {
    /// The user's budget in bytes; infinite if there is none.
    budget: f64,
    taken: f64,
}

impl Room {
    pub(super) fn new(budget: f64) -> Self {
        Self { budget, taken: 0.0 }
    }

    /// This budget, with nothing taken.
    pub(super) fn emptied(&self) -> Self {
        Self::new(self.budget)
    }

    fn take(&mut self, bytes: f64) -> Checked<()> {
        self.taken += bytes;
        let available = self.budget.min(available_here(self.taken));
        if self.taken > available { Err(too_little("more than", self.taken, available)) } else { Ok(()) }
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
