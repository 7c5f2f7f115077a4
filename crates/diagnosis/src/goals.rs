//! What is known of the errors of the saved goals. They come from the solves for the estimate's own goal.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_estimators::{Analysis, Budget, OtherClimb, Stop};
use stokeslet_geometry::flat::norm;
use stokeslet_report::build::{Findings, GoalFindings};
use stokeslet_report::{Frame, text::Digits};

use crate::doubts::describe;
use crate::membranes;

const OF_AN_AVERAGE: &str = "this time average has an error only as the `goal` of the `estimate`";

/// What the saved goals are judged by.
pub(super) struct Evidence<'a> {
    pub(super) setup: &'a Setup,
    pub(super) analysis: &'a Analysis,
    pub(super) frames: &'a [Frame],
    /// What is known of the estimate's own goal.
    pub(super) findings: &'a Findings,
    /// How far the resolution of any membranes may move the final points.
    pub(super) displacement: f64,
}

impl Evidence<'_> {
    /// The findings on each saved goal.
    pub(super) fn judge(&self) -> Vec<GoalFindings> {
        let mut others = 0..;
        let mut all = Vec::new();
        for (index, goal) in self.setup.saved_goals.iter().enumerate() {
            let number = if goal.is_estimated { others.next() } else { None };
            all.push(match (self.analysis.budget(), number) {
                (None, _) => GoalFindings::default(),
                (Some(budget), Some(number)) if !goal.is_averaged => self.of_another(number, budget),
                (Some(budget), number) => {
                    number.and_then(|number| self.of_an_average(index, number, budget)).unwrap_or_else(|| {
                        GoalFindings { note: Some(OF_AN_AVERAGE.into()), ..GoalFindings::default() }
                    })
                }
            });
        }
        all
    }

    /// The findings on the saved goal with this `index`, which has this `number` among the estimate's other goals. Only levels
    /// hold it, and what they give as its error is its value.
    fn of_an_average(&self, index: usize, number: usize, budget: &Budget) -> Option<GoalFindings> {
        let on_levels = self.analysis.climbs_of_others().get(number).filter(|_| budget.has_space)?;
        let computed =
            self.frames.last().map(|frame| frame.goals[index]).filter(|value| value.is_finite())?;
        let found = self.by_the_levels(on_levels, number, budget)?;
        Some(GoalFindings { error: Some(on_levels.error - computed), ..found })
    }

    /// The doubts of the estimate that do not depend on its goal.
    fn shared_doubts(&self) -> Vec<Warning> {
        let is_its_own = |code| {
            matches!(
                code,
                Code::CheckDisagrees
                    | Code::CheckFailed
                    | Code::Unchecked
                    | Code::Unresolved
                    | Code::NotConverging
            )
        };
        self.findings.doubts.iter().filter(|doubt| !is_its_own(doubt.code)).cloned().collect()
    }

    fn of_another(&self, number: usize, budget: &Budget) -> GoalFindings {
        let on_levels = self.analysis.climbs_of_others().get(number).filter(|_| budget.has_space);
        if let Some(found) = on_levels.and_then(|on_levels| self.by_the_levels(on_levels, number, budget)) {
            return found;
        }
        let note = match on_levels.and_then(|on_levels| on_levels.failure.as_ref()) {
            Some(cause) => Some(format!("the spatial error of a saved goal is not estimated: {cause}")),
            None => self.findings.note.clone(),
        };
        let Some(&found) = budget.others.get(number).filter(|found| found.error.is_finite()) else {
            return GoalFindings { note, ..GoalFindings::default() };
        };
        let (own_doubt, rounding) = self.analysis.doubt_and_rounding_of(found);
        let mut doubts = self.shared_doubts();
        doubts.extend(own_doubt.map(|doubt| describe(self.setup, &doubt)));
        let is_of_membranes = budget.has_space && self.analysis.climb().is_none();
        let uncertainty = is_of_membranes.then(|| {
            membranes::uncertainty(found.error, found.check, self.effect_of_the_resolution(number)) + rounding
        });
        GoalFindings {
            error: Some(found.error),
            uncertainty: uncertainty.filter(|size| size.is_finite()),
            doubts,
            note,
        }
    }

    fn effect_of_the_resolution(&self, number: usize) -> f64 {
        let goal = self.setup.task.request.as_ref().and_then(|request| request.others[number].measure.goal());
        let gradient =
            goal.map(|goal| goal.gradient(self.setup.end(), self.analysis.march.trajectory.last()));
        self.displacement * gradient.map_or(0.0, |gradient| norm(&gradient))
    }

    /// `None` if too few levels have a value of it.
    fn by_the_levels(&self, on_levels: &OtherClimb, number: usize, budget: &Budget) -> Option<GoalFindings> {
        let uncertainty = on_levels.climb.uncertainty()?;
        let rounding =
            budget.others.get(number).map_or(0.0, |&found| self.analysis.doubt_and_rounding_of(found).1);
        let has_failed =
            self.analysis.climb().is_some_and(|climb| matches!(climb.stop, Some(Stop::Failed(_))));
        let mut doubts = self.shared_doubts();
        if has_failed || !on_levels.climb.is_steady() {
            let text =
                "the reference does not converge steadily for it. Make it the `goal` of the `estimate`";
            doubts.push(Warning::new(Code::NotConverging, text));
        }
        Some(GoalFindings {
            error: Some(on_levels.error),
            uncertainty: Some(uncertainty.max(rounding)),
            doubts,
            note: self.findings.note.clone(),
        })
    }
}

/// The warning that some saved goal has no value in some of the `frames`, if one has none.
pub(super) fn not_finite(setup: &Setup, frames: &[Frame]) -> Option<Warning> {
    for frame in frames {
        if let Some(number) = frame.goals.iter().position(|value| !value.is_finite()) {
            let goal = &setup.saved_goals[number].description;
            let text = format!(
                "the saved goal {goal} is not finite at t = {}, and is left empty there",
                Digits(frame.t)
            );
            return Some(Warning::new(Code::GoalNotFinite, text));
        }
    }
    None
}
