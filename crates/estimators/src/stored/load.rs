//! From the stored structs to the working ones. A migration from an older format belongs here.

use super::{
    Analysis, Budget, Control, Doubt, Estimator, Halves, OtherError, Pass, Phase, Screen, Shortfall,
    StepBudget, Terms,
};
use crate::estimator::{self, BackwardPhase, CheckPhase, DefectPhase, Findings, PhaseState, TransportPhase};
use crate::screen;
use crate::tolerance::PassControl;

impl From<Analysis<'_>> for crate::Analysis {
    fn from(stored: Analysis) -> Self {
        Self {
            march: stored.march.into(),
            mesh: stored.mesh,
            estimator: stored.estimator.map(Into::into),
            refinement: stored.refinement.map(Into::into),
            differentiation: stored.differentiation.map(Into::into),
            control: stored.control.into(),
            doubts: stored.doubts.into_iter().filter_map(Doubt::load).collect(),
            finished: stored.finished,
        }
    }
}

impl From<Estimator<'_>> for estimator::Estimator {
    fn from(Estimator { sweep, done, frames, plans, budget, is_quick }: Estimator) -> Self {
        let plans = plans.into_iter().map(Into::into).collect();
        Self {
            phase: sweep.into(),
            done,
            findings: Findings { frames, plans, budget: budget.into(), is_quick },
        }
    }
}

impl From<Halves<'_>> for estimator::Halves {
    fn from(Halves { march, local_errors }: Halves) -> Self {
        Self { march: march.into(), local_errors }
    }
}

impl From<Phase<'_>> for PhaseState {
    fn from(phase: Phase) -> Self {
        match phase {
            Phase::Transport { error, screen, reference_radius } => Self::Transport(TransportPhase {
                error: error.into(),
                screen: screen.into(),
                reference_radius,
            }),
            Phase::Backward { dual, regularized } => Self::Backward(BackwardPhase {
                adjoint: dual.into(),
                solved_adjoint: regularized.map(Into::into),
            }),
            Phase::Check { state } => Self::Check(CheckPhase { state }),
            Phase::Halves(halves) => Self::Halves(halves.into()),
            Phase::CheckOfHalves { state, halves } => {
                Self::CheckOfHalves(CheckPhase { state }, halves.into())
            }
            Phase::Defects { z, factor, halves } => Self::Defects(DefectPhase { z, factor }, halves.into()),
            Phase::Done => Self::Done,
        }
    }
}

impl From<Screen> for screen::Screen {
    fn from(Screen { curvature, squares, relative_squares, peak, reach, rough }: Screen) -> Self {
        Self { curvature, squares, relative_squares, peak, coarseness: reach, rough }
    }
}

impl From<Budget<'_>> for crate::Budget {
    fn from(stored: Budget) -> Self {
        Self {
            total: stored.total.into(),
            has_space: stored.has_space,
            steps: stored.steps.into_iter().map(Into::into).collect(),
            points: stored.points.into_iter().map(Into::into).collect(),
            errors: stored.errors.into_owned(),
            regularization_frames: stored.regularization_frames.into_owned(),
            explicit_frames: stored.explicit_frames.into_owned(),
            residual_frames: stored.residual_frames.into_owned(),
            check: stored.check,
            missed_by_the_check: stored.missed_by_the_check,
            unresolved_at: stored.unresolved_at,
            suspect: stored.suspect,
            rounding: stored.rounding,
            others: stored.others.into_iter().map(Into::into).collect(),
            of_the_neighbour: stored.of_the_neighbour,
        }
    }
}

impl From<OtherError> for crate::OtherError {
    fn from(OtherError { error, check, missed_by_the_check, suspect, rounding }: OtherError) -> Self {
        Self { error, check, missed_by_the_check, suspect, rounding }
    }
}

impl From<StepBudget> for crate::StepBudget {
    fn from(StepBudget { terms, adjoint_norm, adjoint_by_axis, at_stake }: StepBudget) -> Self {
        Self { terms: terms.into(), adjoint_norm, adjoint_by_axis, at_stake }
    }
}

impl From<Terms> for crate::Terms {
    fn from(Terms { residual, explicit, quadrature, time, space, regularization }: Terms) -> Self {
        Self { residual, explicit, quadrature, time, space, regularization }
    }
}

impl From<Control> for PassControl {
    fn from(Control { passes, shortfall, best, too_coarse, settled }: Control) -> Self {
        Self {
            passes: passes.into_iter().map(Into::into).collect(),
            shortfall: shortfall.map(Into::into),
            best: best.map(|(pass, mesh)| (pass.into(), mesh)),
            too_coarse,
            settled,
        }
    }
}

impl From<Pass> for crate::Pass {
    fn from(Pass { steps, error }: Pass) -> Self {
        Self { steps, error }
    }
}

impl From<Shortfall> for crate::Shortfall {
    fn from(shortfall: Shortfall) -> Self {
        match shortfall {
            Shortfall::Rounding(level) => Self::Rounding(level),
            Shortfall::TooManySteps(steps) => Self::TooManySteps(steps),
            Shortfall::Passes => Self::Passes,
        }
    }
}

impl Doubt {
    /// `None` for what is no reason to doubt. The budget holds the level of rounding.
    fn load(self) -> Option<crate::Doubt> {
        Some(match self {
            Self::Rounding(_) => return None,
            Self::Unstable => crate::Doubt::Unstable,
            Self::Unresolved(t) => crate::Doubt::Unresolved(t),
            Self::Contradicted(check) => crate::Doubt::Contradicted(check),
            Self::Unchecked => crate::Doubt::Unchecked,
            Self::ReferenceFailed(cause) => crate::Doubt::ReferenceFailed(cause),
            Self::Failed(cause) => crate::Doubt::Failed(cause),
        })
    }
}
