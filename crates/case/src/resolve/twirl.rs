//! The spin of a bending tube's cross-sections about its tangent. Its centreline does not show that, but a formula
//! that has a value beside the centreline does.

use std::sync::Arc;

use stokeslet_continuum::truth::Twirl;
use stokeslet_geometry::{Vector, Vectors};

use super::path::Path;

/// The twirl that a `path` gives a tube of this `radius` whose points `start` here; `None` if it does not say.
pub(super) fn of(path: &Path, start: Vectors, radius: f64) -> Option<Twirl> {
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
