//! The real spherical harmonics, which are orthonormal on the unit sphere.
//!
//! Those of degree l are `P_l0(θ)`, and then `P_lm(θ) cos mφ` and `P_lm(θ) sin mφ` for each order m up to l. The
//! factors in φ are called waves, and are numbered in that order.

use std::f64::consts::PI;

use stokeslet_geometry::Vector;

/// The number of the harmonics up to a `degree`.
pub(super) fn harmonics_up_to(degree: usize) -> usize {
    (degree + 1).pow(2)
}

/// The number of the waves up to a `degree`.
pub(super) fn waves_up_to(degree: usize) -> usize {
    2 * degree + 1
}

/// The order m of a `wave`.
pub(super) fn order_of(wave: usize) -> usize {
    wave.div_ceil(2)
}

/// The number of the harmonic that has this `degree` and this `wave`.
pub(super) fn number_of(degree: usize, wave: usize) -> usize {
    degree * degree + wave
}

/// The waves up to a `degree` at a `longitude`.
pub(super) fn waves(degree: usize, longitude: f64) -> Vec<f64> {
    let mut waves = vec![1.0];
    for order in 1..=degree {
        let (sine, cosine) = (order as f64 * longitude).sin_cos();
        waves.extend([cosine, sine]);
    }
    waves
}

/// The factor `P_lm` of each harmonic up to a `degree`, where the polar angle has this `cosine` and this `sine`.
pub(super) fn factors(degree: usize, cosine: f64, sine: f64) -> Vec<f64> {
    let mut factors = vec![0.0; harmonics_up_to(degree)];
    let mut first_of_the_order = (4.0 * PI).sqrt().recip();
    for order in 0..=degree {
        let m = order as f64;
        if order > 0 {
            // A cosine's mean square is half of a constant's.
            let of_the_wave = if order == 1 { 2.0 } else { 1.0 };
            first_of_the_order *= sine * (of_the_wave * (2.0 * m + 1.0) / (2.0 * m)).sqrt();
        }
        let mut value = first_of_the_order;
        let mut term_before = 0.0;
        for own_degree in order..=degree {
            factors[number_of(own_degree, 2 * order)] = value;
            factors[number_of(own_degree, (2 * order).saturating_sub(1))] = value;
            let link = link(own_degree + 1, order);
            let next = (cosine * value - term_before) / link;
            term_before = link * value;
            value = next;
        }
    }
    factors
}

/// The `a_l` of the recurrence `cos θ P_l = a_(l+1) P_(l+1) + a_l P_(l-1)`.
fn link(degree: usize, order: usize) -> f64 {
    ((degree * degree - order * order) as f64 / (4 * degree * degree - 1) as f64).sqrt()
}

/// The [`factors`], and their first and second derivatives by the polar angle. That must not be a pole's.
pub(super) fn factors_with_derivatives(degree: usize, cosine: f64, sine: f64) -> [Vec<f64>; 3] {
    let values = factors(degree, cosine, sine);
    let mut slopes = Vec::new();
    let mut bends = Vec::new();
    for own_degree in 0..=degree {
        let l = own_degree as f64;
        for wave in 0..waves_up_to(own_degree) {
            let order = order_of(wave);
            let value = values[number_of(own_degree, wave)];
            let mut slope = l * cosine * value / sine;
            if own_degree > order {
                let below = values[number_of(own_degree - 1, wave)];
                slope -= (2.0 * l + 1.0) * link(own_degree, order) * below / sine;
            }
            slopes.push(slope);
            // This is Legendre's equation.
            bends.push(((order as f64 / sine).powi(2) - l * (l + 1.0)) * value - slope * cosine / sine);
        }
    }
    [values, slopes, bends]
}

/// All harmonics up to a `degree` at a `direction`, which is a point of the unit sphere.
pub(super) fn harmonics(degree: usize, direction: Vector) -> Vec<f64> {
    let mut harmonics = factors(degree, direction.z, direction.x.hypot(direction.y));
    let waves = waves(degree, direction.y.atan2(direction.x));
    for own_degree in 0..=degree {
        for wave in 0..waves_up_to(own_degree) {
            harmonics[number_of(own_degree, wave)] *= waves[wave];
        }
    }
    harmonics
}
