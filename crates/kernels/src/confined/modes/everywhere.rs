//! The response of each wave in a fluid that repeats along every axis.
//!
//! The waves with the same numbers fall into classes, one for each choice of a cosine or a sine along each axis. That
//! choice gives a scalar wave b. A vector's component in the class is its amplitude times b's derivative along its own
//! axis, over the wave number there. Each class keeps to itself, and responds as `S (I - k kᵀ/k²)`.

use stokeslet_geometry::Vector;

use super::axis::Axis;
use super::{Output, twisted};
use crate::confined::mixture::Mixture;

struct Wave {
    /// The whole waves in each period.
    numbers: [u32; 3],
    /// S, with the weight of the Fourier series.
    response: f64,
}

pub(super) struct Everywhere {
    /// All but the mean, which is zero.
    waves: Vec<Wave>,
}

impl Everywhere {
    /// The waves of a `smooth` part up to the `largest` wave number.
    pub(super) fn new(axes: &[Axis], smooth: &Mixture, largest: f64) -> Self {
        let (rates, weights): (Vec<_>, Vec<_>) = smooth.over_all_space().unzip();
        // A Gaussian's transform is a product over the axes.
        let mut factors = [vec![weights], vec![vec![1.0; rates.len()]], vec![vec![1.0; rates.len()]]];
        for (axis, of_an_axis) in axes.iter().zip(&mut factors) {
            let first = of_an_axis.remove(0);
            for wave in 0..=axis.size.highest {
                let square = axis.wave_number(wave).powi(2);
                let factor =
                    |(first, t): (&f64, &f64)| first * axis.weight(wave) * (-square / (4.0 * t)).exp();
                of_an_axis.push(first.iter().zip(&rates).map(factor).collect());
            }
        }
        let mut waves = Vec::new();
        for (i, of_i) in factors[0].iter().enumerate() {
            for (j, of_j) in factors[1].iter().enumerate() {
                let of_both: Vec<_> = of_i.iter().zip(of_j).map(|(first, second)| first * second).collect();
                for (k, of_k) in factors[2].iter().enumerate() {
                    let numbers = [i, j, k].map(|number| number as u32);
                    let square = wave_vector(axes, numbers).length_squared();
                    if square > 0.0 && square <= largest * largest {
                        waves.push(Wave {
                            numbers,
                            response: square * stokeslet_geometry::flat::dot(&of_both, of_k),
                        });
                    }
                }
            }
        }
        Self { waves }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.waves[..])
    }

    /// The waves of an `output`, given those of the `forces`.
    pub(super) fn respond(&self, axes: &[Axis], forces: &[f64], output: Output) -> Vec<f64> {
        if axes.len() == 2 {
            self.respond_in::<2>(axes, forces, output)
        } else {
            self.respond_in::<3>(axes, forces, output)
        }
    }

    fn respond_in<const D: usize>(&self, axes: &[Axis], forces: &[f64], output: Output) -> Vec<f64> {
        let of_a_component = forces.len() / D;
        let strides: [usize; D] =
            std::array::from_fn(|axis| axes[axis + 1..].iter().map(|later| later.size.slots()).product());
        let mut flow = vec![0.0; output.components(D) * of_a_component];
        for &Wave { numbers, response } in &self.waves {
            let k = wave_vector(axes, numbers).to_array();
            let over_square = Vector::from(k).length_squared().recip();
            for class in 0..1 << D {
                let has_a_sine = |axis: usize| class >> axis & 1 == 1;
                let slot: usize = (0..D)
                    .map(|axis| (2 * numbers[axis] as usize + usize::from(has_a_sine(axis))) * strides[axis])
                    .sum();
                let places: [_; D] = std::array::from_fn(|axis| {
                    twisted(axis * of_a_component + slot, strides[axis], has_a_sine(axis))
                });
                let amplitudes = places.map(|(place, sign)| sign * forces[place]);
                let along: f64 = (0..D).map(|axis| k[axis] * amplitudes[axis]).sum();
                match output {
                    Output::Velocity => {
                        for (axis, (place, sign)) in places.into_iter().enumerate() {
                            flow[place] =
                                sign * response * (amplitudes[axis] - k[axis] * along * over_square);
                        }
                    }
                    Output::Pressure => flow[slot] = response * along,
                }
            }
        }
        flow
    }

    /// The block of the mobility between two points that are this `span` apart.
    pub(super) fn block(&self, axes: &[Axis], span: Vector) -> [Vector; 3] {
        let waves_along = |number: usize| match axes.get(number) {
            Some(axis) => axis.waves_at(span[number]).collect(),
            None => vec![(0.0, 1.0)],
        };
        let along_axes: [Vec<_>; 3] = std::array::from_fn(waves_along);
        let mut diagonal = Vector::ZERO;
        // Each entry lies off the diagonal, in the row and the column of the other two axes.
        let mut beside = Vector::ZERO;
        for &Wave { numbers, response } in &self.waves {
            let k = wave_vector(axes, numbers);
            let factor = response / k.length_squared();
            let [(sx, cx), (sy, cy), (sz, cz)] =
                std::array::from_fn(|axis| along_axes[axis][numbers[axis] as usize]);
            diagonal += k.map(|k| response - factor * k * k) * (cx * cy * cz);
            let [x, y, z] = [k.x * sx, k.y * sy, k.z * sz];
            beside += Vector::new(cx * y * z, x * cy * z, x * y * cz) * factor;
        }
        let entry = |row: usize, column: usize| match row == column {
            _ if row.max(column) >= axes.len() => 0.0,
            true => diagonal[row],
            false => beside[3 - row - column],
        };
        std::array::from_fn(|column| Vector::from_fn(|row| entry(row, column)))
    }
}

#[inline(always)]
fn wave_vector(axes: &[Axis], numbers: [u32; 3]) -> Vector {
    Vector::from_fn(|number| axes.get(number).map_or(0.0, |axis| axis.wave_number(numbers[number] as usize)))
}
