//! From the working structs to the stored ones. Each is taken apart in full, so that a new field cannot
//! be forgotten.

use super::{
    Analysis, Budget, Control, Doubt, Estimator, Halves, OtherError, Pass, Phase, Screen, Shortfall,
    StepBudget, Terms,
};
use crate::estimator::{self, BackwardPhase, CheckPhase, DefectPhase, Findings, PhaseState, TransportPhase};
use crate::screen;
use crate::tolerance::PassControl;

impl<'a> From<&'a crate::Analysis> for Analysis<'a> {
    fn from(analysis: &'a crate::Analysis) -> Self {
        let crate::Analysis {
            march,
            mesh,
            estimator,
            refinement,
            differentiation,
            control,
            doubts,
            finished,
        } = analysis;
        Self {
            march: march.into(),
            mesh: mesh.clone(),
            estimator: estimator.as_ref().map(Into::into),
            refinement: refinement.as_ref().map(Into::into),
            differentiation: differentiation.as_ref().map(Into::into),
            control: control.clone().into(),
            doubts: doubts.iter().cloned().map(Into::into).collect(),
            finished: *finished,
        }
    }
}

impl<'a> From<&'a estimator::Estimator> for Estimator<'a> {
    fn from(estimator::Estimator { phase, done, findings }: &'a estimator::Estimator) -> Self {
        let Findings { frames, plans, budget, is_quick } = findings;
        Self {
            sweep: phase.into(),
            done: *done,
            frames: frames.clone(),
            plans: plans.iter().copied().map(Into::into).collect(),
            budget: budget.into(),
            is_quick: *is_quick,
        }
    }
}

impl<'a> From<&'a estimator::Halves> for Halves<'a> {
    fn from(estimator::Halves { march, local_errors }: &'a estimator::Halves) -> Self {
        Self { march: march.into(), local_errors: *local_errors }
    }
}

impl<'a> From<&'a PhaseState> for Phase<'a> {
    fn from(phase: &'a PhaseState) -> Self {
        match phase {
            PhaseState::Transport(TransportPhase { error, screen, reference_radius }) => Self::Transport {
                error: error.clone().into(),
                screen: screen.clone().into(),
                reference_radius: *reference_radius,
            },
            PhaseState::Backward(BackwardPhase { adjoint, solved_adjoint }) => Self::Backward {
                dual: adjoint.clone().into(),
                regularized: solved_adjoint.clone().map(Into::into),
            },
            PhaseState::Check(CheckPhase { state }) => Self::Check { state: state.clone() },
            PhaseState::Halves(halves) => Self::Halves(halves.into()),
            PhaseState::CheckOfHalves(CheckPhase { state }, halves) => {
                Self::CheckOfHalves { state: state.clone(), halves: halves.into() }
            }
            PhaseState::Defects(DefectPhase { z, factor }, halves) => {
                Self::Defects { z: z.clone(), factor: *factor, halves: halves.into() }
            }
            PhaseState::Done => Self::Done,
        }
    }
}

impl From<screen::Screen> for Screen {
    fn from(screen: screen::Screen) -> Self {
        let screen::Screen { curvature, squares, relative_squares, peak, coarseness, rough } = screen;
        Self { curvature, squares, relative_squares, peak, reach: coarseness, rough }
    }
}

impl<'a> From<&'a crate::Budget> for Budget<'a> {
    fn from(budget: &'a crate::Budget) -> Self {
        let crate::Budget {
            total,
            has_space,
            steps,
            points,
            errors,
            regularization_frames,
            explicit_frames,
            residual_frames,
            check,
            missed_by_the_check,
            unresolved_at,
            suspect,
            rounding,
            others,
            of_the_neighbour,
        } = budget;
        Self {
            total: (*total).into(),
            has_space: *has_space,
            steps: steps.iter().copied().map(Into::into).collect(),
            points: points.iter().copied().map(Into::into).collect(),
            errors: errors.into(),
            regularization_frames: regularization_frames.into(),
            explicit_frames: explicit_frames.into(),
            residual_frames: residual_frames.into(),
            check: *check,
            missed_by_the_check: *missed_by_the_check,
            unresolved_at: *unresolved_at,
            suspect: *suspect,
            rounding: *rounding,
            others: others.iter().copied().map(Into::into).collect(),
            of_the_neighbour: *of_the_neighbour,
        }
    }
}

impl From<crate::OtherError> for OtherError {
    fn from(
        crate::OtherError { error, check, missed_by_the_check, suspect, rounding }: crate::OtherError,
    ) -> Self {
        Self { error, check, missed_by_the_check, suspect, rounding }
    }
}

impl From<crate::StepBudget> for StepBudget {
    fn from(crate::StepBudget { terms, adjoint_norm, adjoint_by_axis, at_stake }: crate::StepBudget) -> Self {
        Self { terms: terms.into(), adjoint_norm, adjoint_by_axis, at_stake }
    }
}

impl From<crate::Terms> for Terms {
    fn from(
        crate::Terms { residual, explicit, quadrature, time, space, regularization }: crate::Terms,
    ) -> Self {
        Self { residual, explicit, quadrature, time, space, regularization }
    }
}

impl From<PassControl> for Control {
    fn from(PassControl { passes, shortfall, best, too_coarse, settled }: PassControl) -> Self {
        Self {
            passes: passes.into_iter().map(Into::into).collect(),
            shortfall: shortfall.map(Into::into),
            best: best.map(|(pass, mesh)| (pass.into(), mesh)),
            too_coarse,
            settled,
        }
    }
}

impl From<crate::Pass> for Pass {
    fn from(crate::Pass { steps, error }: crate::Pass) -> Self {
        Self { steps, error }
    }
}

impl From<crate::Shortfall> for Shortfall {
    fn from(shortfall: crate::Shortfall) -> Self {
        match shortfall {
            crate::Shortfall::Rounding(level) => Self::Rounding(level),
            crate::Shortfall::TooManySteps(steps) => Self::TooManySteps(steps),
            crate::Shortfall::Passes => Self::Passes,
        }
    }
}

impl From<crate::Doubt> for Doubt {
    fn from(doubt: crate::Doubt) -> Self {
        match doubt {
            crate::Doubt::Unstable => Self::Unstable,
            crate::Doubt::Unresolved(t) => Self::Unresolved(t),
            crate::Doubt::Contradicted(check) => Self::Contradicted(check),
            crate::Doubt::Unchecked => Self::Unchecked,
            crate::Doubt::ReferenceFailed(cause) => Self::ReferenceFailed(cause),
            crate::Doubt::Failed(cause) => Self::Failed(cause),
        }
    }
}
