//! Why the levels of elastic surfaces do not converge, and the cure.

use stokeslet_case::{Code, Warning};
use stokeslet_continuum::{Trouble, TroubleKind};
use stokeslet_report::text::Digits;

/// What is said if no trouble has been found.
pub(crate) const POSSIBLE_CAUSES: &str = "A surface may wrinkle, be drawn out into a tip or a thread, or nearly touch something: \
                                          give it more `bending` or a stiffer `law`, or shorten the run. \
                                          Or a force or a flow from outside is too narrow for it: widen that";

pub(crate) fn describe(Trouble { body, t, kind }: &Trouble) -> Warning {
    let t = Digits(*t);
    match kind {
        TroubleKind::Wrinkles => Warning::new(
            Code::Compressed,
            format!(
                "`{body}` is compressed from about t = {t:.3} on, and wrinkles. \
                 Give it more `bending`, or a `prestretch` that keeps it taut"
            ),
        ),
        TroubleKind::NearContact(other) => Warning::new(
            Code::NearContact,
            format!(
                "`{body}` nearly touches {other} at about t = {t:.3}, and the film between is too thin for the reference. \
                 Start with a wider gap, end the run sooner, or ask for finer levels with a `precision`"
            ),
        ),
    }
}
