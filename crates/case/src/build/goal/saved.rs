//! The goals that a run saves at each frame, beside that of its estimate.

use std::sync::Arc;

use stokeslet_estimators::OtherGoal;
use stokeslet_model::{Objective, Quantity};

use super::choose::Goals;
use super::{AVERAGE_OF, Smoothness, scale};
use crate::format::Goal;
use crate::require::{Checked, Under, refuse, require};

/// One of a case's `output.goals`.
pub struct SavedGoal {
    /// The goal in words.
    pub description: String,
    /// What is read at each frame, or is averaged up to it.
    pub quantity: Arc<Quantity>,
    /// Whether it is averaged.
    pub is_averaged: bool,
    /// Whether it is among the estimate's other goals. The average of a user's own function is not: it may hide a pulse
    /// between the steps, which only the estimate's own goal may change.
    pub is_estimated: bool,
}

/// A saved goal as the estimate has it.
pub(crate) struct Other {
    pub(crate) objective: Objective,
    pub(crate) goal: OtherGoal,
}

impl Goals<'_> {
    /// Validates the `given` goals.
    pub(crate) fn saved(&self, given: &[Goal]) -> Checked<Vec<SavedGoal>> {
        given.iter().enumerate().map(|(index, goal)| self.one_saved(goal).under(index)).collect()
    }

    fn one_saved(&self, goal: &Goal) -> Checked<SavedGoal> {
        let (named, is_averaged, is_estimated) = if let Goal::TimeAverage(inner) = goal {
            require(
                self.ivp.end > 0.0,
                "this goal needs a run in time",
                "add `time`, or leave the average out",
            )?;
            let is_the_users = matches!(**inner, Goal::Formula { .. } | Goal::Custom { .. });
            (self.quantity(inner).under(0)?, true, !is_the_users)
        } else {
            (self.quantity(goal)?, false, true)
        };
        let Some(named) = named else {
            let remedy = if is_averaged {
                "average a position, a force or any other goal that has a value"
            } else {
                "make it the `goal` of the `estimate`"
            };
            return refuse("this goal has no value at a frame", remedy);
        };
        let description =
            if is_averaged { format!("{AVERAGE_OF}{}", named.description) } else { named.description };
        Ok(SavedGoal { description, quantity: Arc::new(named.quantity), is_averaged, is_estimated })
    }

    /// Those of the `saved` goals that are estimated.
    pub(crate) fn others(&self, saved: &[SavedGoal]) -> Vec<Other> {
        saved.iter().filter(|goal| goal.is_estimated).map(|goal| self.other(goal)).collect()
    }

    fn other(&self, saved: &SavedGoal) -> Other {
        let quantity = saved.quantity.clone();
        let sensitivity = scale::sensitivity(&quantity, self.blobs, self.ivp);
        if saved.is_averaged {
            let averaging =
                scale::averaging(&quantity, &Smoothness::Smooth, sensitivity, self.blobs, self.ivp);
            let goal = OtherGoal::of_the_levels_alone(sensitivity);
            return Other { objective: Objective::Average(quantity, averaging), goal };
        }
        let measure = quantity.measure_within(Arc::new(self.blobs.clone()), self.blobs.model.start().len());
        let goal = OtherGoal { measure, of_the_reference: None, sensitivity };
        Other { objective: Objective::AtTheEnd(quantity), goal }
    }
}
