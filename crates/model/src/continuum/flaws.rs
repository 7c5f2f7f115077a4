//! States at which the continuum operator must not be trusted.

use stokeslet_forces::pairs_within;
use stokeslet_forces::point::{cross, length, span};
use stokeslet_integrators::vector::{norm, plus};
use stokeslet_integrators::{Fault, Ode};

use super::spectral::flat;
use super::{Continuum, Membrane};

/// Closer than this many spacings, the trapezoid rule between two stretches of curve loses its digits.
const CONTACT: f64 = 1.5;

/// What is wrong with the membranes at one time. Each names a membrane by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The tension is negative, where the continuum problem is ill-posed.
    Compressed(usize),
    /// It crosses itself or another.
    Crossing(usize),
    /// It nearly touches itself or another.
    NearContact(usize),
}

impl Continuum {
    /// The flaws of the state `x`, one of each kind at most.
    pub fn flaws(&self, x: &[f64]) -> Vec<Flaw> {
        let owner = |point: usize| self.membranes.partition_point(|membrane| membrane.points.end <= point);
        let side = |point: usize| {
            let points = &self.membranes[owner(point)].points;
            [point, if point + 1 == points.end { points.start } else { point + 1 }]
        };
        let spacing = |point: usize| length(span(x, 2, side(point)));
        let straddles = |[a, b]: [usize; 2], other: [usize; 2]| {
            other.map(|end| cross(span(x, 2, [a, b]), span(x, 2, [a, end]))[2]).iter().product::<f64>() < 0.0
        };
        let (mut crossing, mut contact) = (None, None);
        for [i, j] in pairs_within(x, 2, 2.0 * (0..x.len() / 2).map(spacing).fold(0.0, f64::max)) {
            if straddles(side(i), side(j)) && straddles(side(j), side(i)) {
                crossing = Some(Flaw::Crossing(owner(i)));
            }
            let (gap, points) = (length(span(x, 2, [i, j])), &self.membranes[owner(i)].points);
            // Neighbours along the curve are close by nature; contact is a short cut across it.
            let short_cut = || {
                let (inner, outer) =
                    ((i..j).map(spacing).sum::<f64>(), (points.start..i).chain(j..points.end).map(spacing));
                inner > 3.0 * gap
                    && outer
                        .scan(0.0, |sum, side| Some(std::mem::replace(sum, *sum + side) + side))
                        .any(|sum| sum > 3.0 * gap)
            };
            if gap < CONTACT * spacing(i).max(spacing(j)) && (!points.contains(&j) || short_cut()) {
                contact = Some(Flaw::NearContact(owner(i)));
            }
        }
        let compressed = |membrane: &Membrane| {
            membrane
                .tangents(x)
                .iter()
                .any(|a| std::f64::consts::TAU * a.norm() < membrane.rest_length * (1.0 - 1e-9))
        };
        self.membranes
            .iter()
            .position(compressed)
            .map(Flaw::Compressed)
            .into_iter()
            .chain(crossing.or(contact))
            .collect()
    }

    /// The same problem on twice the points.
    pub fn doubled(&self) -> Self {
        let doubled = |m: &Membrane| Membrane::new(m.places(), m.stiffness, m.rest_length);
        Self { membranes: self.membranes.iter().map(doubled).collect(), ..self.clone() }
    }

    /// The state of [`Self::doubled`] for the same curves.
    pub fn doubled_state(&self, x: &[f64]) -> Vec<f64> {
        self.membranes.iter().flat_map(|m| flat(&m.spectral.doubled(m.part(x))).collect::<Vec<_>>()).collect()
    }

    /// The size of this operator's own error at `x`: how much twice the points change it.
    pub fn resolution_error(&self, doubled: &Self, t: f64, x: &[f64]) -> Result<f64, Fault> {
        let finer = doubled.rhs(t, &self.doubled_state(x))?;
        Ok(norm(&plus(&finer, -1.0, &self.doubled_state(&self.rhs(t, x)?))) / std::f64::consts::SQRT_2)
    }
}
