//! The discrete choices that a case's numbers lead to, such as which points are linked. A derivative holds them fixed: one
//! case records them, and those that differ slightly from it follow the record, even across a tie.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What is chosen. Bodies are named by the range of their points, so that no choice fits a body of another size.
#[derive(Clone, PartialEq)]
pub(super) enum Question {
    /// The pairs within a range, between the first and the last points of two bodies.
    Links([[usize; 2]; 2]),
    /// The points of a body on one side of a plane across an `axis`.
    Selection { body: [usize; 2], axis: usize, is_below: bool },
    /// The points of a `carrier` that bear an `end`.
    Supports { carrier: [usize; 2], end: usize },
    /// The point of a `carrier` that an `end`'s twist refers to.
    Side { carrier: [usize; 2], end: usize },
    /// Whether an end stands on the wall.
    OnTheWall { end: usize },
    /// The axis through the poles of an ellipsoid.
    Poles,
}

struct Decision {
    question: Question,
    /// The number that it was made for, which tells questions of one kind apart.
    number: f64,
    answer: Vec<usize>,
}

/// By default nothing is recorded, and each choice is made anew.
#[derive(Clone, Default)]
pub(crate) struct Decisions {
    record: Option<Arc<Mutex<Vec<Decision>>>>,
    follows_the_record: bool,
}

fn locked(record: &Mutex<Vec<Decision>>) -> MutexGuard<'_, Vec<Decision>> {
    record.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Decisions {
    pub(crate) fn recording() -> Self {
        Self { record: Some(Arc::default()), follows_the_record: false }
    }

    /// Those that follow what this one has recorded.
    pub(crate) fn following(&self) -> Self {
        Self { follows_the_record: true, ..self.clone() }
    }

    /// Whether the case is one of several near ones, whose original has been validated in full. They need no truth, and no
    /// look at their whole run.
    pub(super) fn are_for_a_variant(&self) -> bool {
        self.record.is_some()
    }

    /// The answer to a `question` that has this `number`: the recorded one, or else what it would `choose`.
    pub(super) fn decide(
        &self,
        question: Question,
        number: f64,
        choose: impl FnOnce() -> Vec<usize>,
    ) -> Vec<usize> {
        let Some(record) = &self.record else { return choose() };
        if !self.follows_the_record {
            let answer = choose();
            locked(record).push(Decision { question, number, answer: answer.clone() });
            return answer;
        }
        let distance = |decision: &Decision| (decision.number - number).abs();
        let recorded = locked(record)
            .iter()
            .filter(|decision| decision.question == question)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|decision| decision.answer.clone());
        recorded.unwrap_or_else(choose)
    }
}
