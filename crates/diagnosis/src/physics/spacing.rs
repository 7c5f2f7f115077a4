//! The spacing of a line or a surface against ε.

use stokeslet_case::{Code, Connectivity, Form};
use stokeslet_geometry::{Vectors, shapes, typical_spacing};
use stokeslet_report::text::Digits;

use super::{Findings, Moment};

/// Fewer points are particles, and stand for no line or surface.
pub(super) const FEWEST_POINTS: usize = 8;
/// Beyond this many ε between points, a sphere's drag is over 5 % too low, and falls fast.
const WIDEST_SPACING: f64 = 6.0;
/// The mobility of the finest pattern of forces falls as exp(-π ε / spacing). With ε beyond this many
/// spacings, the solve magnifies errors by more than 1e4.
const WIDEST_BLOB: f64 = 3.0;

/// The widest gap that fluid could pass through; `None` if the points are no line or surface.
fn gap(form: &Form, x: Vectors) -> Option<f64> {
    // A solid's points may come in any order.
    if form.is_solid {
        return typical_spacing(x);
    }
    match form.connectivity {
        _ if !form.is_elastic => None,
        Connectivity::Curve { closed } => {
            shapes::sides(x.count(), closed).map(|ends| x.span(ends).length()).reduce(f64::max)
        }
        Connectivity::ClosedMesh(_) | Connectivity::OpenMesh | Connectivity::Sphere => typical_spacing(x),
        Connectivity::Unknown => None,
    }
}

pub(super) fn look(moment: Moment, findings: &mut Findings) {
    for (number, body) in moment.bodies() {
        let x = moment.points(number);
        if x.count() < FEWEST_POINTS {
            continue;
        }
        let name = &body.name;
        let epsilon = body.epsilon;
        if let Some(gap) = gap(&body.form, x)
            && gap > WIDEST_SPACING * epsilon
        {
            let text = format!(
                "`{name}` is too sparse {}: its spacing of {:.3} is {:.2} times epsilon, so fluid leaks between its \
                 points. Use more points, or an epsilon of {:.2} or more",
                moment.when(),
                Digits(gap),
                Digits(gap / epsilon),
                Digits(gap / 4.0)
            );
            findings.add(Code::TooSparse, number, text);
        }
        if body.form.is_constrained
            && let Some(spacing) = typical_spacing(x)
            && epsilon > WIDEST_BLOB * spacing
        {
            let text = format!(
                "`{name}` is too dense {}: epsilon is {:.2} times its spacing of {:.3}, so the solve for its forces is \
                 ill-conditioned. Use fewer points, or an epsilon of about the spacing or less",
                moment.when(),
                Digits(epsilon / spacing),
                Digits(spacing)
            );
            findings.add(Code::TooDense, number, text);
        }
    }
}
