//! Filaments that twist, against Michell's ring and against a rigid helix.

use std::f64::consts::TAU;

use stokeslet::Problem;
use stokeslet::case::Case;

use super::{Row, Rows};
use crate::Fallible;

/// The ring's twisting modulus over its bending modulus.
const TWISTING: f64 = 0.8;
/// The ring's bending modulus is 1, and this keeps its length to a few digits.
const STRETCH: f64 = 1e5;

/// The rate at which a unit ring of `count` points with this total `twist` leaves its plane, once the other modes have died away.
fn growth_rate(count: usize, twist: f64) -> Fallible<f64> {
    let text = format!(
        "(bodies: [(name: \"a\", radius: 0.08, \
         points: Curve(coordinates: [\"cos(s)\", \"sin(s)\", \"1e-5*cos(2*s)\"], from: 0, to: {TAU}, count: {count}, closed: true), \
         forces: [Filament(stretch: {STRETCH}, bending: 1, twisting: {TWISTING}, curvature: Spatial([0, 0, {}]))])], \
         time: (end: 12, method: Implicit, steps: Fixed(12)), estimate: None)",
        twist / TAU
    );
    let times = [8.0, 12.0];
    let found = Problem::new("validation", Case::from_ron(&text)?).positions_at(&times)?;
    let [early, late] = [0, 1].map(|time| found[time].column(2).std(0.0));
    Ok((late / early).ln() / (times[1] - times[0]))
}

/// The twist at which that rate is zero, over Michell's. The rate is nearly linear in it.
fn threshold(count: usize) -> Fallible<f64> {
    let michells = TAU * 3f64.sqrt() / TWISTING;
    let shares = [0.99, 1.03];
    let (below, above) =
        (growth_rate(count, shares[0] * michells)?, growth_rate(count, shares[1] * michells)?);
    Ok(shares[0] + (shares[1] - shares[0]) * below / (below - above))
}

/// A sphere under a torque, with a helical `tail` on it.
fn cell(tail: &str, rest: &str) -> Fallible<Problem> {
    let text = format!(
        "(bodies: [(name: \"head\", points: Sphere(center: [-0.3, 0, 0], radius: 0.3, count: 40), motion: Rigid(torque: [1, 0, 0])), \
         (name: \"tail\", radius: 0.03, {tail}, points: Curve(coordinates: [\"s\", \"0.15*tanh(4*s)^2*cos(8*s)\", \"0.15*tanh(4*s)^2*sin(8*s)\"], \
         from: 0, to: 1, count: 40))], {rest} \
         estimate: (goal: Velocity(body: \"head\", axis: X), against: Continuum, split: false))"
    );
    Ok(Problem::new("validation", Case::from_ron(&text)?))
}

fn stiff_limit() -> Fallible<Row> {
    let rigid = Row::corrected("", 0.0, 0.0, &cell("motion: Swimming(frame: \"head\")", "")?, 1.0)?;
    // The helix settles in a hundredth of this time, in which it hardly turns.
    let time = "time: (end: 1e-3, method: Implicit, steps: Fixed(4)),";
    let elastic = cell(
        "forces: [Filament(stretch: 4e8, bending: 1e5, curvature: Initial, start: ClampedTo(\"head\"))]",
        time,
    )?;
    let name = "Stiff elastic helix that is clamped to a turning sphere: speed over that with a rigid helix";
    let speed = Row::corrected(name, 1.0, 0.0, &elastic, rigid.computed)?.computed;
    // The elastic helix's own uncertainty allows for beam theory, which plays no part in this limit.
    Ok(Row::new(name, 1.0, speed, rigid.allowed / rigid.computed.abs()))
}

pub(super) fn rows() -> Rows {
    let (coarse, fine) = (threshold(48)?, threshold(96)?);
    let name =
        "Twisted ring (Michell), from 48 and 96 points to infinitely many: critical twist over 2π√3 B/C";
    // The error is of second order in the spacing. A tenth of the extrapolation allows for the next term and the secant.
    let extrapolation = (fine - coarse) / 3.0;
    Ok(vec![Row::new(name, 1.0, fine + extrapolation, 0.1 * extrapolation.abs()), stiff_limit()?])
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn michells_ring_and_the_stiff_limit_hold() {
    for row in rows().unwrap() {
        assert!(row.holds(), "{}: {} against {}", row.problem, row.computed, row.published);
    }
}
