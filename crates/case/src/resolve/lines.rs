//! Whether a body is a slender line, and the same line with another count of points.

use super::sampled::Sampled;
use crate::format::{Body, Force, Interaction, Motion, Points, Selection, Weights};

/// Fewer points than this that move as a whole are particles, unless they are close.
const FEWEST_POINTS: usize = 8;
/// Points within this many ε of each other are close.
const WIDEST_SPACING: f64 = 6.0;

/// The count of the `points` of a `line`, if they can be given anew from their formula.
fn count_of<'a>(line: &Sampled, points: &'a mut Points) -> Option<&'a mut usize> {
    match points {
        Points::Line { count, .. } | Points::Curve { count, closed: false, .. } => Some(count),
        Points::FirstShape(first) => Some(&mut first.count),
        // In 2D these are solids, unless they close through the period.
        Points::Curve { count, .. } | Points::Circle { count, .. } => {
            (line.dimension() == 3 || line.lap.is_some()).then_some(count)
        }
        Points::File(_)
        | Points::Table(_)
        | Points::List(_)
        | Points::Sphere { .. }
        | Points::Cloud { .. }
        | Points::Initial
        | Points::Formula(_)
        | Points::Ellipsoid(_)
        | Points::Tube(_)
        | Points::RedCell(_)
        | Points::Mesh(_) => None,
    }
}

/// The length of the curve through a body's points.
pub(super) fn length(body: &Sampled) -> f64 {
    body.side_lengths(body.has_no_ends()).map_or(0.0, |sides| sides.iter().sum())
}

/// Whether a body is a filament, or a line that moves as a whole.
pub(super) fn is_slender(body: &Sampled, epsilon: f64) -> bool {
    if body.filament().is_some() {
        return true;
    }
    let is_a_curve = body.is_a_curve() && count_of(body, &mut body.given.points.clone()).is_some();
    let is_dense = || {
        body.count() >= FEWEST_POINTS || length(body) <= WIDEST_SPACING * epsilon * (body.count() - 1) as f64
    };
    is_a_curve && body.role.moves_as_a_whole() && length(body) > 0.0 && is_dense()
}

/// Why a line has no counterpart with another count of points, if it has none.
pub(super) fn why_not_resampled(body: &Sampled, interactions: &[Interaction]) -> Option<String> {
    let name = body.name();
    if count_of(body, &mut body.given.points.clone()).is_none() {
        return Some(format!(
            "`{name}` is no `Line` or `Curve`, so nothing is known of it between its points"
        ));
    }
    if resampled_motion(body, body.count()).is_none() {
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
    let keeps_its_meaning = !interactions.iter().any(is_tied)
        && matches!(body.given.weights, Weights::Uniform(_))
        && body
            .given
            .forces
            .iter()
            .all(|force| matches!(force, Force::Gravity(_) | Force::Filament(_) | Force::Magnet(_)));
    (!keeps_its_meaning).then(|| {
        format!("`{name}` has forces, weights or interactions beside `Filament`, `Magnet` and `Gravity`, whose meaning changes with its count")
    })
}

/// A line that has a counterpart, with this `count` of points.
pub(super) fn resampled(body: &Sampled, count: usize) -> Body {
    let mut other = Body::clone(&body.given);
    if let (Some(own), Some(motion)) = (count_of(body, &mut other.points), resampled_motion(body, count)) {
        *own = count + usize::from(body.lap.is_some() && body.had_a_repeated_end);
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

/// The motion of a line that has this `count` of points in place of its own; `None` if it picks points
/// between the ends, which then have no counterpart.
fn resampled_motion(body: &Sampled, count: usize) -> Option<Motion> {
    let mut motion = body.given.motion.clone();
    if let Motion::Prescribed { points, .. } = &mut motion
        && *points != Selection::All
    {
        let of_an_end =
            |point: usize| [(0, 0), (body.count() - 1, count - 1)].into_iter().find(|&(own, _)| own == point);
        let ends =
            body.select(points).ok()?.into_iter().map(|point| of_an_end(point).map(|(_, other)| other));
        *points = Selection::List(ends.collect::<Option<_>>()?);
    }
    Some(motion)
}
