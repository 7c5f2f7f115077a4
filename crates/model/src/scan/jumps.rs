//! Jumps of the formulas that a step passes over, as where a point enters a region that has a force of its own.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::Layout;
use stokeslet_geometry::flat::{combine, max_norm};
use stokeslet_integrators::JumpTest;

use super::{Arguments, Effect, ForcingTerm, SMALLEST_JUMP};

/// This many halvings of a step bring two places within rounding of each other.
const HALVINGS: usize = 52;

/// The test of some `terms`; `None` if all of them are smooth.
pub(super) fn test(terms: Arc<Vec<ForcingTerm>>, layout: Layout) -> Option<JumpTest> {
    let switches: Vec<_> = terms.iter().map(|term| term.formula.switches()).collect();
    if switches.iter().all(Vec::is_empty) {
        return None;
    }
    Some(Arc::new(move |times: Range<f64>, start, end| {
        for (term, switches) in terms.iter().zip(&switches).filter(|(_, switches)| !switches.is_empty()) {
            let before = variables(&term.arguments, layout, times.start, start);
            let after = variables(&term.arguments, layout, times.end, end);
            for (from, to) in before.into_iter().zip(after) {
                let way = [from, to];
                if switches.iter().any(|switch| jumps_at(term, switch, &way)) {
                    return true;
                }
            }
        }
        false
    }))
}

/// The variables of a formula wherever it is evaluated, at one time and `state`.
fn variables(arguments: &Arguments, layout: Layout, t: f64, state: &[f64]) -> Vec<Vec<f64>> {
    let x = layout.vectors(state);
    let at = |place| VectorField::arguments(t, place).to_vec();
    match arguments {
        Arguments::EachPoint(points) => points.clone().map(|point| at(x.at(point))).collect(),
        Arguments::Centroid(points) => vec![at(x.part(points.clone()).mean())],
        Arguments::Rows(rows) => rows.iter().map(|row| [row, &[t][..]].concat()).collect(),
    }
}

/// Whether a `switch` changes its sign on the `way` between two sets of variables, and the velocity that a `term` causes
/// jumps there.
fn jumps_at(term: &ForcingTerm, switch: &Formula, way: &[Vec<f64>; 2]) -> bool {
    let at = |share: f64| combine([1.0 - share, share], way);
    let starts_positive = switch.value(&way[0]) > 0.0;
    if (switch.value(&way[1]) > 0.0) == starts_positive {
        return false;
    }
    let mut before = 0.0;
    let mut after = 1.0;
    for _ in 0..HALVINGS {
        let middle = (before + after) / 2.0;
        if (switch.value(&at(middle)) > 0.0) == starts_positive {
            before = middle;
        } else {
            after = middle;
        }
    }
    let velocities = [0.0, before, after, 1.0].map(|share| match term.effect {
        Effect::Velocity(_) => term.formula.value(&at(share)),
        Effect::Position(_) => term.formula.derivative(&at(share), way[0].len() - 1),
    });
    !((velocities[2] - velocities[1]).abs() <= SMALLEST_JUMP * max_norm(&velocities))
}
