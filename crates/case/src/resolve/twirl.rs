//! The spin of a tube's cross-sections about its tangent. Its centreline does not show that, but a path that moves it
//! as one piece does, and so does a formula that has a value beside the centreline.

use std::sync::Arc;

use stokeslet_continuum::truth::Spin;
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_model::{Tube, Twirl};

use super::motion::Stroke;
use super::path::Path;
use super::sampled::Sampled;
use crate::require::Checked;

/// The tube of this `radius` whose spin the blobs of a `line` in 3D are to resist until the time `end`.
pub(super) fn tube_of(line: &Sampled, radius: f64, end: f64) -> Checked<Tube> {
    let path = Stroke::of(line)?.path;
    let twirl: Option<Twirl> = match spin_of(&path, line.points(), radius, end) {
        Spin::AsOnePiece(turning) => Some(Arc::new(move |t| {
            let places: Vec<_> = path.at(t).into_iter().map(|point| point.place).collect();
            let spin = turning(t);
            let tangent = |point: usize| {
                (places[(point + 1).min(places.len() - 1)] - places[point.saturating_sub(1)]).direction()
            };
            (0..places.len()).map(|point| tangent(point).dot(spin)).collect()
        })),
        Spin::Twirled(twirl) => Some(twirl),
        Spin::Untold => None,
    };
    Ok(Tube { points: line.range.clone(), is_closed: line.is_closed, twirl })
}

/// How a `path` spins the cross-sections of a tube of this `radius` whose points `start` here, until the time `end`.
pub(super) fn spin_of(path: &Path, start: Vectors, radius: f64, end: f64) -> Spin {
    match path.clone().into_turning(start, radius, end) {
        Some(turning) => Spin::AsOnePiece(turning),
        None => twirl_of(path, start, radius).map_or(Spin::Untold, Spin::Twirled),
    }
}

/// The twirl that a `path` gives a tube of this `radius` whose points `start` here; `None` if it does not say.
fn twirl_of(path: &Path, start: Vectors, radius: f64) -> Option<Twirl> {
    let Path::Formula(formula) = path else { return None };
    if formula.follows_the_numbering() || start.dimension() == 2 {
        return None;
    }
    let formula = formula.clone();
    let start: Vec<_> = start.iter().collect();
    Some(Arc::new(move |t| {
        let mut twirls = Vec::new();
        for (point, &center) in start.iter().enumerate() {
            let [before, after] = [point.saturating_sub(1), (point + 1).min(start.len() - 1)];
            let first_tangent = (start[after] - start[before]).direction();
            let tangent = (formula.value(after, t) - formula.value(before, t)).direction();
            // The least-squares spin of three diameters, which favours no direction round the tube.
            let mut moment = 0.0;
            let mut inertia = 0.0;
            for axis in 0..3 {
                let offset = first_tangent.cross(Vector::unit(axis)) * radius;
                let diameter =
                    formula.value_between(center + offset, t) - formula.value_between(center - offset, t);
                let change =
                    formula.rate_between(center + offset, t) - formula.rate_between(center - offset, t);
                moment += tangent.cross(diameter).dot(change);
                inertia += tangent.cross(diameter).length_squared();
            }
            // A formula that puts a whole cross-section in one place gives it no spin.
            twirls.push(if inertia == 0.0 { 0.0 } else { moment / inertia });
        }
        twirls
    }))
}
