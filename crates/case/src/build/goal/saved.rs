//! The goals that a run saves at each frame, beside that of its estimate.

use std::sync::Arc;

use stokeslet_estimators::OtherGoal;
use stokeslet_model::Quantity;

use super::choose::Goals;
use super::{AVERAGE_OF, scale};
use crate::format::Goal;
use crate::require::{Checked, Under, refuse, require};

/// One of a case's `output.goals`.
pub struct SavedGoal {
    /// The goal in words.
    pub description: String,
    /// What is read at each frame, or is averaged up to it.
    pub quantity: Arc<Quantity>,
    /// Whether it is averaged. It then has no part in the estimate.
    pub is_averaged: bool,
}

impl Goals<'_> {
    /// Validates the `given` goals.
    pub(crate) fn saved(&self, given: &[Goal]) -> Checked<Vec<SavedGoal>> {
        given.iter().enumerate().map(|(index, goal)| self.one_saved(goal).under(index)).collect()
    }

    fn one_saved(&self, goal: &Goal) -> Checked<SavedGoal> {
        let (named, is_averaged) = if let Goal::TimeAverage(inner) = goal {
            require(
                self.ivp.end > 0.0,
                "this goal needs a run in time",
                "add `time`, or leave the average out",
            )?;
            (self.quantity(inner).under(0)?, true)
        } else {
            (self.quantity(goal)?, false)
        };
        let Some(named) = named else {
            return refuse("this goal has no value at a frame", "make it the `goal` of the `estimate`");
        };
        let description =
            if is_averaged { format!("{AVERAGE_OF}{}", named.description) } else { named.description };
        Ok(SavedGoal { description, quantity: Arc::new(named.quantity), is_averaged })
    }

    /// A `quantity` as one more goal of the estimate.
    pub(crate) fn other(&self, quantity: &Arc<Quantity>) -> OtherGoal {
        OtherGoal {
            measure: quantity.measure_within(Arc::new(self.blobs.clone()), self.blobs.model.start().len()),
            of_the_reference: None,
            sensitivity: scale::sensitivity(quantity, self.blobs, self.ivp),
        }
    }
}
