//! Magnetic fields that vary within the links of a filament. Each link reads its field at its middle alone, and the
//! reference's links are hardly shorter.

use stokeslet_case::{BodyPoints, Code, Connectivity, Warning};
use stokeslet_geometry::{Vector, shapes};

use super::Moment;

/// A link is sampled after each of this many equal parts.
const PARTS_OF_A_LINK: usize = 8;
/// A link may miss this share of the field's range along its filament. A wave does so when it is ten links long.
const LARGEST_MISS: f64 = 0.025;
/// A range below this share of the field is rounding.
const ROUNDING: f64 = 1e-9;

/// What has been seen of the fields along one filament.
#[derive(Clone, Default)]
struct Seen {
    /// The furthest that a field has been from its value at the first point, or its rounding.
    range: f64,
    /// The most that a link has missed, with when and where that was.
    miss: f64,
    occasion: String,
}

/// What has been seen along each body.
pub(super) struct Fields(Vec<Seen>);

impl Fields {
    pub(super) fn new(start: Moment) -> Self {
        Self(vec![Seen::default(); start.setup.bodies.len()])
    }

    pub(super) fn look(&mut self, moment: Moment) {
        for ((number, body), seen) in moment.bodies().zip(&mut self.0) {
            let x = moment.points(number);
            let is_closed = body.form.connectivity == Connectivity::Curve { closed: true };
            for field in body.fields.iter().map(|magnetic| &magnetic.field) {
                let at_first = field.value(moment.t, x.at(0));
                for ends in shapes::sides(x.count(), is_closed) {
                    let span = x.span(ends);
                    let middle = x.at(ends[0]) + span / 2.0;
                    let at_the_middle = field.value(moment.t, middle);
                    let slope = Vector::from(field.gradients(moment.t, middle).map(|row| row.dot(span)));
                    for part in 0..=PARTS_OF_A_LINK {
                        let share = part as f64 / PARTS_OF_A_LINK as f64 - 0.5;
                        let value = field.value(moment.t, middle + span * share);
                        seen.range =
                            seen.range.max((value - at_first).length()).max(ROUNDING * value.length());
                        let miss = (value - at_the_middle - slope * share).length();
                        if miss > seen.miss {
                            seen.miss = miss;
                            seen.occasion = format!("{} near {}", moment.when(), moment.place(middle));
                        }
                    }
                }
            }
        }
    }

    /// The warning of the first filament whose links are too long for its field, among the `bodies`.
    pub(super) fn warning(&self, bodies: &[BodyPoints]) -> Option<Warning> {
        let (seen, body) =
            self.0.iter().zip(bodies).find(|(seen, _)| seen.miss > LARGEST_MISS * seen.range)?;
        let text = format!(
            "the magnetic field varies within one link of `{}` {}: give it more points, and a smaller epsilon",
            body.name, seen.occasion
        );
        Some(Warning::new(Code::UnderResolved, text))
    }
}
