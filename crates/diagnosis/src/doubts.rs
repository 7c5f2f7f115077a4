//! The doubts of an estimate of the time error, in the user's words.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_estimators::Doubt;
use stokeslet_report::text::Digits;

pub(super) fn describe(setup: &Setup, doubt: &Doubt) -> Warning {
    match doubt {
        Doubt::Unstable => {
            Warning::new(Code::UnstableStep, "the step is beyond the method's stability limit")
        }
        Doubt::Unresolved(t) => Warning::new(
            Code::Unresolved,
            format!(
                "near t = {} a formula or a force changes too fast for even the finer solve. \
                 Take more steps, or make it smoother",
                Digits(*t)
            ),
        ),
        Doubt::Contradicted(check) if check.is_finite() && setup.task.ivp.stepper.family().is_radau() => {
            Warning::new(
                Code::CheckDisagrees,
                format!(
                    "a finer solve finds an error of {check:.2e}, so the error does not yet fall as the method's order \
                 predicts. Take more steps, or use `steps: Tolerance(...)`"
                ),
            )
        }
        Doubt::Contradicted(check) if check.is_finite() => Warning::new(
            Code::CheckDisagrees,
            format!(
                "a finer solve finds an error of {check:.2e}. \
                 The error is too large for linearization, its parts nearly cancel, \
                 or the steps pass over a kink or a pulse"
            ),
        ),
        Doubt::Contradicted(_) => {
            Warning::new(Code::CheckFailed, "the finer solve that should check it broke down")
        }
        Doubt::Unchecked => Warning::new(
            Code::Unchecked,
            "the error may be too large for linearization or the forcing too rough, and `verify: false` forbids the check",
        ),
        Doubt::ReferenceFailed(cause) => Warning::new(
            Code::ReferenceFailed,
            format!(
                "the continuum problem cannot be linearized here ({cause}), so the error shown covers time stepping only"
            ),
        ),
        Doubt::Failed(cause) => Warning::new(
            Code::NoEstimate,
            format!("there is no error estimate, so do not trust this result: {cause}"),
        ),
    }
}
