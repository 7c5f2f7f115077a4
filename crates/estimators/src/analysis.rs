//! A whole run: passes of solving and estimating.

use serde::{Deserialize, Serialize};
use stokeslet_integrators::{Failure, March};

use crate::estimator::Estimator;
use crate::tolerance::{Control, MOST_STEPS};
use crate::{Budget, Doubt, Estimation, Pass, Problem, Shortfall, Steps};

/// What an analysis is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Solving.
    Forward,
    /// Transporting the error.
    Transport,
    /// Solving the adjoint.
    Backward,
    /// Checking the estimate by a finer solve.
    Check,
}

/// A run in progress. Saved and loaded between two calls of [`Self::advance`], it goes on to the
/// same bits. Every call must be given the same [`Problem`], apart from its memory.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Analysis {
    /// The forward solve of the current pass.
    pub march: March,
    /// The mesh of a pass that step control chose.
    mesh: Option<Vec<f64>>,
    estimator: Option<Estimator>,
    control: Control,
    doubts: Vec<Doubt>,
    finished: bool,
}

impl Analysis {
    /// Nothing done yet.
    pub fn new(problem: &Problem) -> Self {
        let (start, scale) = (problem.start.to_vec(), problem.marching.scale);
        let (march, settled) = match problem.steps {
            Steps::Fixed(steps) => (March::equal(start, steps), true),
            Steps::Local(tolerance) => (March::locally_controlled(start, tolerance, MOST_STEPS), true),
            Steps::Tolerance(tolerance) => {
                // The first pass only scouts, so a low order is not held to a tight tolerance.
                let tightest = 1e-3f64.powi(problem.marching.method.order() as i32 + 1).max(1e-13);
                let local = tolerance.clamp(tightest * scale, 1e-4 * scale);
                (March::locally_controlled(start, local, MOST_STEPS), false)
            }
        };
        let mut control = Control::default();
        control.settled = settled;
        Self { march, mesh: None, estimator: None, control, doubts: Vec::new(), finished: false }
    }

    /// Runs to the end.
    pub fn complete(problem: &Problem) -> Result<Self, Failure> {
        let mut analysis = Self::new(problem);
        while !analysis.advance(problem)? {}
        Ok(analysis)
    }

    /// Does one step's worth of work. Returns whether the analysis is complete.
    pub fn advance(&mut self, problem: &Problem) -> Result<bool, Failure> {
        match (&mut self.estimator, problem.estimation) {
            _ if self.finished => {}
            (Some(estimator), Some(settings)) => {
                match estimator.advance(problem, settings, &mut self.march) {
                    Ok(false) => {}
                    Ok(true) => self.conclude(problem, settings),
                    Err(fault) if estimator.budget.has_space => {
                        self.doubts.push(Doubt::ReferenceFailed(fault.0));
                        self.estimator = Some(Estimator::new(problem, &self.march, false));
                    }
                    Err(fault) => {
                        self.doubts.push(Doubt::Failed(fault.0));
                        self.estimator = None;
                        self.conclude(problem, settings);
                    }
                }
            }
            (_, settings) => match (self.march.advance(&problem.marching), settings) {
                (Ok(false), _) => {}
                (Ok(true), None) => self.finished = true,
                (Ok(true), Some(settings)) => {
                    let against_reference = self.control.settled && settings.reference.is_some();
                    self.estimator = Some(Estimator::new(problem, &self.march, against_reference));
                }
                // A mesh of our own choosing that fails is ours to mend.
                (Err(_), Some(_)) if self.mesh.is_some() && self.another_pass(problem) => {}
                (Err(failure), _) => return Err(failure),
            },
        }
        Ok(self.finished)
    }

    fn conclude(&mut self, problem: &Problem, settings: Estimation) {
        let controlling = !self.control.settled;
        if self.another_pass(problem) {
            return;
        }
        if controlling && settings.reference.is_some() && self.estimator.is_some() {
            // The passes measure the time error alone, which is cheaper.
            self.estimator = Some(Estimator::new(problem, &self.march, true));
            return;
        }
        self.doubts.extend(self.march.instability().map(|_| Doubt::Unstable));
        self.doubts.extend(self.estimator.as_ref().and_then(Estimator::doubt));
        self.finished = true;
    }

    fn another_pass(&mut self, problem: &Problem) -> bool {
        let (Steps::Tolerance(tolerance), false) = (problem.steps, self.control.settled) else {
            return false;
        };
        let times = self.mesh.as_deref().unwrap_or(self.march.trajectory.times());
        let budget = self.estimator.as_ref().map(|estimator| &estimator.budget);
        let contradicted =
            matches!(self.estimator.as_ref().and_then(Estimator::doubt), Some(Doubt::Contradicted(_)));
        let Some(mesh) = self.control.next_mesh(
            tolerance,
            problem.marching.method.order(),
            &self.march,
            times,
            budget,
            contradicted,
        ) else {
            return false;
        };
        self.march = March::on_mesh(problem.start.to_vec(), mesh.clone());
        (self.mesh, self.estimator) = (Some(mesh), None);
        self.doubts.clear();
        true
    }

    /// The current phase, and the fraction of it that is done.
    pub fn progress(&self, problem: &Problem) -> (Phase, f64) {
        match self.estimator.as_ref().map(Estimator::progress) {
            Some((phase, done)) => (phase, done as f64 / self.march.trajectory.steps() as f64),
            None => (Phase::Forward, self.march.trajectory.time() / problem.marching.end),
        }
    }

    /// The estimate, once the analysis is complete and if it has one.
    pub fn budget(&self) -> Option<&Budget> {
        self.estimator.as_ref().filter(|_| self.finished).map(|estimator| &estimator.budget)
    }

    /// The reasons not to trust the estimate.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The passes of a run to a tolerance.
    pub fn passes(&self) -> &[Pass] {
        &self.control.passes
    }

    /// Why the tolerance was not met, if it was not.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.control.shortfall
    }
}
