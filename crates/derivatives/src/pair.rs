//! Two variants of a case, whose difference gives the derivatives by one number or by some entries of a table.

use stokeslet_case::Variant;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_integrators::Fault;
use stokeslet_model::Multipliers;

use crate::kinks::Window;

/// A term is off by about this many roundings.
const ROUNDINGS: f64 = 8.0;
/// A term that no entry was seen to touch may change by this share, which is rounding.
const LARGEST_STRAY_CHANGE: f64 = 1e-11;

/// Which of a pair's numbers each change belongs to.
pub(crate) enum Attribution {
    /// It has but one.
    All,
    /// Each term and each place of the start belongs to at most one, by its place among the pair's numbers.
    ByTerm { of_terms: Vec<Option<u32>>, of_the_start: Vec<Option<u32>> },
}

pub(crate) struct Pair {
    /// The one with the lower numbers, and the one with the higher.
    pub(crate) variants: [Variant; 2],
    pub(crate) windows: Vec<Window>,
    /// The place of each number among all derivatives, with the distance between its two values.
    pub(crate) numbers: Vec<(usize, f64)>,
    pub(crate) attribution: Attribution,
}

/// A part of the derivative by one number, with a bound on its rounding.
pub(crate) struct Part {
    pub(crate) number: usize,
    pub(crate) value: f64,
    pub(crate) rounding: f64,
}

impl Pair {
    /// Whether its terms take a sum over all pairs of points.
    pub(crate) fn takes_sums(&self) -> bool {
        self.variants.iter().any(|variant| variant.has_its_own_kernel)
    }

    fn terms(&self, variant: &Variant, t: f64, multipliers: &Multipliers) -> Vec<f64> {
        variant.blobs.terms(t, multipliers, &variant.goal, self.takes_sums())
    }

    /// Its parts at a stage that has these `multipliers`, at the time `t` of a run until `end`.
    pub(crate) fn of_a_stage(&self, t: f64, end: f64, multipliers: &Multipliers) -> Result<Vec<Part>, Fault> {
        let t = self.windows.iter().find_map(|window| window.clear_of(t, end)).unwrap_or(t);
        self.of_terms(self.variants.each_ref().map(|variant| self.terms(variant, t, multipliers)))
    }

    /// Its parts in a goal at the final time that has these `multipliers`.
    pub(crate) fn of_the_goal(&self, multipliers: &Multipliers) -> Result<Vec<Part>, Fault> {
        self.of_terms(self.variants.each_ref().map(|variant| self.terms(variant, variant.end, multipliers)))
    }

    /// Its parts within a `window` of a run until `end`, given the multipliers on each of the window's `sides`. At the end
    /// they count only what differs from the rates that the run ends with.
    pub(crate) fn of_a_window(&self, window: &Window, end: f64, sides: &[Multipliers]) -> Vec<Part> {
        // A stiff force changes much even within a window, which cancels only about the window's middle.
        let has_a_kink = self.variants.iter().any(|variant| window.pieces(variant).len() > 1);
        let before_the_end = if has_a_kink { window.times.start } else { end };
        let integral = |variant: &Variant| {
            let mut sum = Vec::new();
            let mut samples = window.pieces(variant);
            if window.node == end {
                samples.push((before_the_end, window.times.start - variant.end));
            }
            for (t, length) in samples {
                // The mean of both sides is exact for a goal that is quadratic in the jump, as a power is.
                for multipliers in sides {
                    let terms = self.terms(variant, t, multipliers);
                    sum.resize(terms.len(), 0.0);
                    add_scaled(&mut sum, length / sides.len() as f64, &terms);
                }
            }
            sum
        };
        let [low, high] = self.variants.each_ref().map(integral);
        // Pieces of other lengths leave a rounding even in the terms that do not jump.
        self.parts(&low, &high, self.owners_of_terms()).0
    }

    /// Its parts in the start, where the adjoint is `z`.
    pub(crate) fn of_the_start(&self, z: &[f64]) -> Vec<Part> {
        let [low, high] = self.variants.each_ref().map(|variant| -> Vec<f64> {
            variant.blobs.model.start().iter().zip(z).map(|(x, z)| x * z).collect()
        });
        let owners = match &self.attribution {
            Attribution::All => None,
            Attribution::ByTerm { of_the_start, .. } => Some(&of_the_start[..]),
        };
        self.parts(&low, &high, owners).0
    }

    /// The part of its one number in something that is `of_a_variant` and is no term; `None` if that does not change.
    pub(crate) fn of_a_whole(&self, of_a_variant: impl Fn(&Variant) -> f64) -> Option<Part> {
        let [low, high] = self.variants.each_ref().map(of_a_variant);
        let (number, width) = self.numbers[0];
        (low != high).then(|| Part {
            number,
            value: (high - low) / width,
            rounding: ROUNDINGS * f64::EPSILON * high.abs() / width,
        })
    }

    fn owners_of_terms(&self) -> Option<&[Option<u32>]> {
        match &self.attribution {
            Attribution::All => None,
            Attribution::ByTerm { of_terms, .. } => Some(of_terms),
        }
    }

    fn of_terms(&self, [low, high]: [Vec<f64>; 2]) -> Result<Vec<Part>, Fault> {
        let (parts, has_a_stray) = self.parts(&low, &high, self.owners_of_terms());
        if has_a_stray {
            let cause = "the entries of a table come to act on something that they did not near the start. \
                         Name them one by one, in a `List`";
            return Err(Fault(cause.into()));
        }
        Ok(parts)
    }

    /// The difference quotient of the terms of each number, and whether some term that has no owner has changed.
    fn parts(&self, low: &[f64], high: &[f64], owners: Option<&[Option<u32>]>) -> (Vec<Part>, bool) {
        let mut parts: Vec<_> =
            self.numbers.iter().map(|&(number, _)| Part { number, value: 0.0, rounding: 0.0 }).collect();
        let mut has_a_stray = false;
        for (term, (low, high)) in low.iter().zip(high).enumerate().filter(|(_, (low, high))| low != high) {
            match owners.map_or(Some(0), |owners| owners[term]) {
                Some(owner) => {
                    parts[owner as usize].value += high - low;
                    parts[owner as usize].rounding += ROUNDINGS * f64::EPSILON * high.abs();
                }
                None => has_a_stray |= (high - low).abs() > LARGEST_STRAY_CHANGE * high.abs(),
            }
        }
        for (part, (_, width)) in parts.iter_mut().zip(&self.numbers) {
            part.value /= width;
            part.rounding /= width;
        }
        (parts, has_a_stray)
    }
}
