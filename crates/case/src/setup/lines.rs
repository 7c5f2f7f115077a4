//! Whether a body is a slender line, and the same case with other counts of points on its lines.

use super::bodies::LoadedBody;
use super::motion;
use crate::format::{Body, Case, Force, Interaction, Points, Solver, Weights};

/// Fewer points than this that move as a whole are particles, unless they are close.
const FEWEST_POINTS: usize = 8;
/// Points within this many ε of each other are close.
const WIDEST_SPACING: f64 = 6.0;

/// The count of points that can be given anew from their formula, and whether they close up.
fn count_of(points: &mut Points) -> Option<(&mut usize, bool)> {
    match points {
        Points::Line { count, .. } | Points::Curve { count, closed: false, .. } => Some((count, false)),
        Points::FirstShape(first) => Some((&mut first.count, false)),
        // In 2D these are solids.
        Points::Curve { count, coordinates, .. } => (coordinates.len() == 3).then_some((count, true)),
        Points::Circle { count, center, .. } => (center.len() == 3).then_some((count, true)),
        Points::File(_)
        | Points::Table(_)
        | Points::List(_)
        | Points::Sphere { .. }
        | Points::Cloud { .. }
        | Points::Initial
        | Points::Formula(_)
        | Points::Ellipsoid(_)
        | Points::Tube(_)
        | Points::Mesh(_) => None,
    }
}

/// The length of the curve through a body's points.
pub(super) fn length(body: &LoadedBody) -> f64 {
    body.side_lengths(body.closed).map_or(0.0, |sides| sides.iter().sum())
}

/// Whether a body is a filament, or a line that moves as a whole.
pub(super) fn is_slender(body: &LoadedBody, epsilon: f64) -> bool {
    if body.filament().is_some() {
        return true;
    }
    let is_a_curve = body.is_a_curve() && count_of(&mut body.given.points.clone()).is_some();
    let is_dense = || {
        body.count() >= FEWEST_POINTS || length(body) <= WIDEST_SPACING * epsilon * (body.count() - 1) as f64
    };
    is_a_curve && motion::moves_as_a_whole(body.given) && length(body) > 0.0 && is_dense()
}

/// Why a line has no counterpart with another count of points, if it has none.
pub(super) fn why_not_resampled(case: &Case, body: &LoadedBody) -> Option<String> {
    let name = body.name();
    if count_of(&mut body.given.points.clone()).is_none() {
        return Some(format!(
            "`{name}` is no `Line` or `Curve`, so nothing is known of it between its points"
        ));
    }
    if motion::resampled(body, body.count()).is_none() {
        return Some(format!(
            "`{name}` is prescribed at points between its ends, whose meaning changes with their spacing"
        ));
    }
    let is_tied = |interaction: &Interaction| match interaction {
        Interaction::Springs { between, .. } | Interaction::Maxwell { between, .. } => {
            between.0 == name || between.1 == name
        }
        Interaction::Repulsion { .. } => true,
    };
    let keeps_its_meaning = !case.interactions.iter().any(is_tied)
        && matches!(body.given.weights, Weights::Uniform(_))
        && body.given.forces.iter().all(|force| matches!(force, Force::Gravity(_) | Force::Filament(_)));
    (!keeps_its_meaning).then(|| {
        format!("`{name}` has forces, weights or interactions beside `Filament` and `Gravity`, whose meaning changes with its count")
    })
}

fn resampled(body: &LoadedBody, count: usize) -> Body {
    let mut other = body.given.clone();
    if let (Some((own, _)), Some(motion)) = (count_of(&mut other.points), motion::resampled(body, count)) {
        *own = count;
        other.motion = motion;
    }
    let share_of_each = body.count() as f64 / count as f64;
    for force in &mut other.forces {
        if let Force::Gravity(on_each) = force {
            *on_each = on_each.iter().map(|component| component * share_of_each).collect();
        }
    }
    other
}

/// The case with these `counts` of points on its lines.
pub(super) fn with_counts(case: &Case, bodies: &[LoadedBody], epsilon: f64, counts: &[usize]) -> Case {
    let mut other = case.clone();
    other.fluid.epsilon = epsilon;
    for (index, body) in bodies.iter().enumerate().filter(|(_, body)| is_slender(body, epsilon)) {
        other.bodies[index] = resampled(body, counts[index]);
        if motion::moves_as_a_whole(body.given) {
            // Points this close are too ill-conditioned for GMRES.
            other.fluid.solver = Solver::Lu;
        }
    }
    other
}
