//! Filaments against beam theory and slender-body theory.
//!
//! On a cylinder of length L and radius a, a force density shaped as the Legendre polynomial P_n causes the
//! velocity `(c_n + 1) f / 8πμ` across it and `2 (c_n - 1) f / 8πμ` along it, with
//! `c_n = 2 ln(L/a) - 2 H_n + ⟨ln(1 - x²)⟩_n` (Keller and Rubinow; Götz). H_n is the harmonic number, and the
//! mean is weighted by P_n². This leaves out terms of order 1/c_n², and the drag of the caps, which reach up
//! to ε beyond each end.

use std::f64::consts::{LN_2, PI};

use stokeslet::Problem;
use stokeslet::case::Case;

use super::{Row, Rows};
use crate::Fallible;

const RADIUS: f64 = 0.005;
/// A spacing of 0.8 ε, on the plateau.
const POINTS: usize = 153;

/// The slowest mode of a free beam has this wave number, and is nearly P_2.
const SLOWEST_WAVE: f64 = 4.730_041;
/// Becker and Shelley's critical `8πμ rate L⁴ / (c B)` for a rod that is compressed at this rate.
const CRITICAL_COMPRESSION: f64 = 153.2;

/// The final positions after each of two times.
fn positions(
    fluid: &str,
    points: &str,
    filament: &str,
    times: [f64; 2],
) -> Fallible<[stokeslet::ndarray::Array2<f64>; 2]> {
    let text = format!(
        "(fluid: ({fluid}), bodies: [(name: \"a\", points: {points}, forces: [Filament(stretch: 1e6, bending: 1, {filament})])], \
         time: (end: {}, method: Implicit, steps: Fixed(8)), estimate: None)",
        times[1]
    );
    let found = Problem::new("validation", Case::from_ron(&text)?).positions_at(&times)?;
    Ok([found[0].clone(), found[1].clone()])
}

/// The tip's deflection under a small even load w, over Euler and Bernoulli's `wL⁴/8B`.
fn cantilever(count: usize) -> Fallible<f64> {
    let load = 1e-3;
    let line = format!("Line(from: [0, 0, 0], to: [1, 0, 0], count: {count})");
    let [_, end] =
        positions("epsilon: 0.05", &line, &format!("load: [0, {load}, 0], start: Clamped"), [0.0, 40.0])?;
    Ok(end[[count - 1, 1]] / (load / 8.0))
}

/// The rate at which a slight bow grows, once the other modes have died away.
fn growth_rate(compression: f64) -> Fallible<f64> {
    let fluid = format!("epsilon: {}, flow: Strain({})", RADIUS * 0.5f64.exp(), -compression);
    let bow = format!(
        "Curve(coordinates: [\"s\", \"0\", \"1e-4*s^2\"], from: -0.5, to: 0.5, count: {POINTS}, closed: false)"
    );
    let times = [0.01, 0.02];
    let [early, late] = positions(&fluid, &bow, "", times)?.map(|x| x[[0, 2]] - x[[POINTS / 2, 2]]);
    Ok((late / early).ln() / (times[1] - times[0]))
}

/// The compression at which that rate is zero. It is nearly linear in it, so two secant steps do.
fn buckling_threshold(at_rest: f64, guess: f64) -> Fallible<f64> {
    let mut points = [(0.0, at_rest), (guess, growth_rate(guess)?)];
    let root = |[(a, at_a), (b, at_b)]: [(f64, f64); 2]| b - at_b * (b - a) / (at_b - at_a);
    let next = root(points);
    points = [points[1], (next, growth_rate(next)?)];
    Ok(root(points))
}

pub(super) fn rows() -> Rows {
    let mut rows = Vec::new();
    for count in [11, 21, 41] {
        // The discrete beam's tip is at 1 + h² times that of the beam.
        let square = ((count - 1) as f64).powi(-2);
        let name = format!("Cantilever of {count} points (Euler, Bernoulli): excess deflection over h²");
        rows.push(Row::new(name, 1.0, (cantilever(count)? - 1.0) / square, 1e-3));
    }

    let slenderness = -2.0 * RADIUS.ln();
    let c_1 = slenderness - 2.0 + (2.0 * LN_2 - 8.0 / 3.0);
    let c_2 = slenderness - 3.0 + (2.0 * LN_2 - 77.0 / 30.0);
    let decay = SLOWEST_WAVE.powi(4) * (c_2 + 1.0) / (8.0 * PI);
    let name = "Slowest bending mode at a/L = 0.005: decay rate, against 4.73⁴ B (2 ln(L/a) - 3.18) / 8πμL⁴";
    // At each end the mode's square is four times its mean.
    let of_the_caps = 2.0 * 4.0 * RADIUS * 0.5f64.exp();
    let at_rest = growth_rate(0.0)?;
    rows.push(Row::new(name, decay, -at_rest, decay * (c_2.powi(-2) + of_the_caps)));

    // The tension is nearly the integral of P_1. Their threshold has the drags along and across in the ratio
    // 1:2, which holds only as c grows, so here the next term is of order 1/c.
    let threshold = CRITICAL_COMPRESSION * (c_1 - 1.0) / (8.0 * PI);
    let name = "Buckling in compression (Becker, Shelley): rate, against 153.2 B (2 ln(L/a) - 4.28) / 8πμL⁴";
    rows.push(Row::new(name, threshold, buckling_threshold(at_rest, threshold)?, threshold / c_1));
    Ok(rows)
}
