//! Closed forms for solids, with a viscosity of 1. Spheres and cylinders have the radius 1.

use std::f64::consts::PI;

use faer::Mat;
use stokeslet_geometry::flat::dot;
use stokeslet_integrators::{DenseFactors, Factors};

/// A series in bispherical coordinates is summed until its terms have fallen by e to this power.
const DECAY: f64 = 45.0;

fn terms(alpha: f64) -> impl Iterator<Item = f64> {
    (1..=(DECAY / alpha) as u32 + 2).map(f64::from)
}

/// Brenner's force on a sphere that moves across a wall, with its centre at this `height`.
pub fn towards_a_wall(height: f64) -> f64 {
    let alpha = height.acosh();
    let term = |n: f64| {
        let m = 2.0 * n + 1.0;
        let above = 2.0 * (m * alpha).sinh() + m * (2.0 * alpha).sinh();
        let below = 4.0 * (m * alpha / 2.0).sinh().powi(2) - (m * alpha.sinh()).powi(2);
        n * (n + 1.0) / ((m - 2.0) * (m + 2.0)) * (above / below - 1.0)
    };
    8.0 * PI * alpha.sinh() * terms(alpha).map(term).sum::<f64>()
}

/// Jeffery's torque on a sphere that turns about the normal of a wall.
pub fn turning_on_a_wall(height: f64) -> f64 {
    let alpha = height.acosh();
    8.0 * PI * terms(alpha).map(|n| (alpha.sinh() / (n * alpha).sinh()).powi(3)).sum::<f64>()
}

/// Stimson and Jeffery's force on each of two spheres that follow each other, with their centres this far
/// `apart`.
pub fn following(apart: f64) -> f64 {
    let alpha = (apart / 2.0).acosh();
    let term = |n: f64| {
        let m = 2.0 * n + 1.0;
        let above = 4.0 * (m * alpha / 2.0).sinh().powi(2) - (m * alpha.sinh()).powi(2);
        let below = 2.0 * (m * alpha).sinh() + m * (2.0 * alpha).sinh();
        n * (n + 1.0) / ((m - 2.0) * (m + 2.0)) * (1.0 - above / below)
    };
    8.0 * PI * alpha.sinh() * terms(alpha).map(term).sum::<f64>()
}

/// Brenner's force on each of two spheres that approach each other.
pub fn approaching(apart: f64) -> f64 {
    let alpha = (apart / 2.0).acosh();
    let term = |n: f64| {
        let m = 2.0 * n + 1.0;
        let above = 4.0 * (m * alpha / 2.0).cosh().powi(2) + (m * alpha.sinh()).powi(2);
        let below = 2.0 * (m * alpha).sinh() - m * (2.0 * alpha).sinh();
        n * (n + 1.0) / ((m - 2.0) * (m + 2.0)) * (above / below - 1.0)
    };
    8.0 * PI * alpha.sinh() * terms(alpha).map(term).sum::<f64>()
}

/// The force on a sphere at the centre of a cavity of this `radius`.
pub fn in_a_cavity(radius: f64) -> f64 {
    let k = 1.0 / radius;
    6.0 * PI * (1.0 - k.powi(5)) / (1.0 - 2.25 * k + 2.5 * k.powi(3) - 2.25 * k.powi(5) + k.powi(6))
}

/// The flow at a distance `r` from that sphere, if its speed is 1: straight ahead of it, and beside it.
pub fn flow_in_a_cavity(radius: f64, r: f64) -> [f64; 2] {
    let modes = |r: f64| [[r * r, 1.0, 1.0 / r, r.powi(-3)], [2.0 * r * r, 1.0, 0.5 / r, -0.5 * r.powi(-3)]];
    let rows = [modes(1.0), modes(radius)].concat();
    let factors =
        DenseFactors::new(&Mat::from_fn(4, 4, |row, mode| rows[row][mode])).solve(&[1.0, 1.0, 0.0, 0.0]);
    modes(r).map(|of_each| dot(&of_each, &factors))
}

/// A sphere's radius over that of a pipe, with its force on the axis over 6π.
pub const IN_A_PIPE: [(f64, f64); 2] = [(0.3, 2.37009), (0.5, 5.94737)];

/// A force that is this `factor` over a `series`, with the share of it that the series' `rest` leaves open.
fn over_a_series(factor: f64, series: f64, rest: f64) -> (f64, f64) {
    (factor / series, rest / series)
}

/// Sangani and Acrivos's force on a sphere in a simple cubic lattice of this `period`, and the share to which it is known.
pub fn in_a_cubic_lattice(period: f64) -> (f64, f64) {
    let c = 4.0 / 3.0 * PI / period.powi(3);
    let series = 1.0 - 2.837_297_479 / period + c - 1.5593 * c * c + 3.9799 * c.powf(8.0 / 3.0)
        - 3.0734 * c.powf(10.0 / 3.0);
    over_a_series(6.0 * PI, series, 1e-4 * c * c + 10.0 * c.powf(11.0 / 3.0))
}

/// Drummond and Tahir's, for a cylinder in a square lattice.
pub fn in_a_square_lattice(period: f64) -> (f64, f64) {
    let c = PI / period.powi(2);
    let series =
        -c.ln() - 1.476_336 + 2.0 * c - 1.774_283 * c * c + 4.077_704 * c.powi(3) - 4.842_274 * c.powi(4);
    over_a_series(8.0 * PI, series, 1e-6 + 20.0 * c.powi(5))
}

/// Faxén's, for a sphere that moves along the middle of a slit whose walls are this `half` away. The series is
/// often printed with a term 0.21 k⁴. That order comes from a stresslet, and midway there is none.
pub fn sphere_in_a_slit(half: f64) -> (f64, f64) {
    let k = half.recip();
    let series = 1.0 - 1.004_121 * k + 0.418 * k.powi(3) - 0.169 * k.powi(5);
    over_a_series(6.0 * PI, series, 1e-6 * k + 1e-3 * k.powi(3) + k.powi(6))
}

/// Faxén's, for a cylinder.
pub fn cylinder_in_a_slit(half: f64) -> (f64, f64) {
    let k = half.recip();
    let series = -k.ln() - 0.915_689_273_2 + 1.724_384_4 * k * k - 1.730_194 * k.powi(4)
        + 2.405_644 * k.powi(6)
        - 4.591_31 * k.powi(8);
    over_a_series(4.0 * PI, series, 1e-6 * k * k + 20.0 * k.powi(10))
}

/// Katz's speed of a sheet at this `height` above a wall, over its small amplitude squared. The wave's number and
/// frequency are 1.
pub fn sheet_by_a_wall(height: f64) -> f64 {
    (height.sinh().powi(2) + height * height) / (height.sinh().powi(2) - height * height) / 2.0
}

/// `∫ weight(λ) dλ / √((a² + λ)(b² + λ)(c² + λ))` from 0 to infinity. In ln λ the trapezoid rule is exact to
/// rounding.
fn elliptic(semi_axes: [f64; 3], weight: impl Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 0.125;
    let term = |n: i32| {
        let lambda = (f64::from(n) * STEP).exp();
        lambda * weight(lambda) / semi_axes.iter().map(|a| (a * a + lambda).sqrt()).product::<f64>()
    };
    STEP * (-400..=640).map(term).sum::<f64>()
}

/// Oberbeck's force on an ellipsoid that moves along its first axis.
pub fn ellipsoid_drag(semi_axes: [f64; 3]) -> f64 {
    let square = semi_axes[0].powi(2);
    16.0 * PI / elliptic(semi_axes, |lambda| 1.0 + square / (square + lambda))
}

/// Jeffery's torque on an ellipsoid that turns about its first axis.
pub fn ellipsoid_torque(semi_axes: [f64; 3]) -> f64 {
    let [_, b2, c2] = semi_axes.map(|a| a * a);
    16.0 * PI * (b2 + c2) / 3.0 / elliptic(semi_axes, |lambda| b2 / (b2 + lambda) + c2 / (c2 + lambda))
}

/// Jeffrey and Onishi's force along a wall, force across it and torque, on a cylinder at this `height`.
pub fn cylinder_by_a_wall(height: f64) -> [f64; 3] {
    let alpha = height.acosh();
    [1.0 / alpha, 1.0 / (alpha - alpha.tanh()), 1.0 / alpha.tanh()].map(|factor| 4.0 * PI * factor)
}

/// The time in which a sphere sinks from one height above a wall to another under the force 6π, by Simpson's
/// rule in the logarithm of its gap.
pub fn sinking_time(from: f64, to: f64) -> f64 {
    const PARTS: u32 = 400;
    let [high, low] = [from, to].map(|height| (height - 1.0).ln());
    let step = (high - low) / f64::from(PARTS);
    let slowness = |n: u32| {
        let gap = (low + step * f64::from(n)).exp();
        gap * towards_a_wall(1.0 + gap) / (6.0 * PI)
    };
    (0..PARTS).step_by(2).map(|n| step / 3.0 * (slowness(n) + 4.0 * slowness(n + 1) + slowness(n + 2))).sum()
}

/// The small deformation at a time `t` of a neo-Hookean sphere in a shear that starts at 0. The radius, the viscosity and
/// the rate are 1. Barthès-Biesel and Rallison (1981) give its two rates of decay, and its limit 25/12G. A surface with a
/// finite `relaxation` time τ follows by correspondence: in Laplace's transform, its `modulus` G becomes G sτ/(1 + sτ).
pub fn sheared_capsule(modulus: f64, relaxation: f64, t: f64) -> f64 {
    let rates = [-1.0, 1.0].map(|sign| (215.0 + sign * 29425f64.sqrt()) / 175.0);
    let mut strain = t;
    for (rate, other) in [(rates[0], rates[1]), (rates[1], rates[0])] {
        let share = rate * (16.0 / 7.0 - rate) / (other - rate);
        let decay = rate * modulus + relaxation.recip();
        strain -= share * modulus * (t + (-decay * t).exp_m1() / decay) / decay;
    }
    strain / 2.0
}

/// The same for a drop of this `tension` (Taylor, 1934). Its limit is 35/32γ.
pub fn sheared_drop(tension: f64, t: f64) -> f64 {
    let time = 35.0 / (16.0 * tension);
    -time / 2.0 * (-t / time).exp_m1()
}
