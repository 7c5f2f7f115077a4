//! The user's result in one sentence, and what is known of its error, for the top of the page.

use super::Results;
use super::summary::{is_unknown, trust, vector};
use crate::digits;
use crate::record::Estimate;
use crate::text::Digits;

impl Results<'_> {
    /// The result.
    pub(super) fn finding(&self) -> String {
        if let Some(failure) = &self.report.failure {
            return format!("Failed: {failure}.");
        }
        if let Some(estimate) = &self.report.estimate {
            if let Some(corrected) = digits::corrected(estimate) {
                return format!("The {} is {corrected}, after correction.", estimate.goal);
            }
            if let Some(computed) = digits::computed(estimate) {
                return format!("The {} is {computed}, as computed.", estimate.goal);
            }
        }
        self.finding_with_no_value()
    }

    /// The first that there is of a saved goal, a swimmer's velocity, and what the first body does.
    fn finding_with_no_value(&self) -> String {
        let report = self.report;
        if let Some(goal) = report.goals.first() {
            return format!("The {} is {}.", goal.goal, digits::of_a_goal(goal));
        }
        if let Some(swimmer) = report.swimmers.first() {
            let mean = if report.is_instant() { "" } else { "mean " };
            return format!(
                "`{}` swims at the {mean}velocity {}, as computed.",
                swimmer.name,
                vector(&swimmer.velocity)
            );
        }
        let Some(body) = report.bodies.first() else { return "The run has finished.".into() };
        if report.is_instant() {
            let [force, velocity] = [&body.force, &body.velocity].map(|parts| vector(parts));
            return format!(
                "`{}` exerts the force {force} and has the velocity {velocity}, as computed.",
                body.name
            );
        }
        let what = match report.bodies.len() {
            1 => format!("`{}`", body.name),
            count => format!("{count} bodies"),
        };
        let positions = format!("The final positions of {what} at t = {}", Digits(report.end));
        match &report.estimate {
            Some(estimate) if estimate.reliable && estimate.space.is_some() => {
                format!("{positions} are off by {}.", self.headline(estimate))
            }
            Some(_) | None => format!("{positions} are shown below, as computed."),
        }
    }

    /// What is known of its error, and why that can be trusted or cannot.
    pub(super) fn grounds(&self) -> String {
        match &self.report.estimate {
            _ if self.report.failure.is_some() => String::new(),
            None => "There is no error estimate for this run.".into(),
            Some(estimate) if is_unknown(self.report, estimate) => {
                format!(
                    "The error is unknown, as {}.",
                    estimate.space_note.as_deref().unwrap_or("it is not estimated")
                )
            }
            Some(estimate) => {
                format!("{}The estimate is {}.", self.size_of_the_error(estimate), trust(estimate))
            }
        }
    }

    /// A sentence on the error, unless the finding has it already.
    fn size_of_the_error(&self, estimate: &Estimate) -> String {
        let is_whole = estimate.reliable && estimate.space.is_some();
        let is_of_the_positions = self.report.goals.is_empty() && self.report.swimmers.is_empty();
        if is_whole && (estimate.value.is_some() || is_of_the_positions) {
            return String::new();
        }
        let error = if estimate.space.is_some() { "error" } else { "time error" };
        match estimate.value {
            Some(_) => format!("Its {error} is {}. ", self.headline(estimate)),
            None => format!("The {error} of the {} is {}. ", estimate.goal, self.headline(estimate)),
        }
    }
}
