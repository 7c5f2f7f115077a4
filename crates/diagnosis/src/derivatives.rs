//! What speaks against the derivatives of a goal, beside the doubts of its estimate.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_estimators::Derivatives;
use stokeslet_integrators::Fault;
use stokeslet_report::text::Digits;

/// A warning names up to this many paths.
const MOST_PATHS: usize = 5;

pub(super) fn doubts(setup: &Setup, found: &Result<Derivatives, Fault>) -> Vec<Warning> {
    let derivatives = match found {
        Ok(derivatives) => derivatives,
        Err(Fault(cause)) => {
            return vec![Warning::new(
                Code::DerivativeUnsettled,
                format!("there are no derivatives: {cause}"),
            )];
        }
    };
    let mut doubts = Vec::new();
    if let Some(t) = derivatives.jump_at {
        let text = format!(
            "near t = {} a formula jumps as a point crosses some place, and the derivatives leave out that the \
             crossing moves. Make the jump smooth, as with `tanh`",
            Digits(t)
        );
        doubts.push(Warning::new(Code::CrossesAJump, text));
    }
    let unsettled = setup
        .inputs
        .iter()
        .filter(|input| derivatives.unsettled.iter().any(|number| input.numbers.contains(number)));
    let paths: Vec<_> = unsettled.take(MOST_PATHS).map(|input| format!("`{}`", input.path)).collect();
    if !paths.is_empty() {
        let text = format!(
            "the derivative by {} still changes at {} steps. Take more, or make the forcing smoother",
            paths.join(", "),
            derivatives.steps
        );
        doubts.push(Warning::new(Code::DerivativeUnsettled, text));
    }
    doubts
}
