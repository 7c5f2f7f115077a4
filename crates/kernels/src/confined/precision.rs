//! What an accuracy asks of each approximation. The margins were fitted so that one pair's error is at most about that
//! share of a force's flow across the cell or the slit. That of a cloud is then well below it.

use stokeslet_geometry::Lattice;

use super::modes::Band;
use super::slit::Window;
use crate::chebyshev::MOST_NODES;

/// Several approximations add up, so each gets this share of the accuracy.
const SHARE_OF_EACH: f64 = 0.12;

/// The relative accuracy of each approximation.
#[derive(Clone, Copy)]
pub(super) struct Precision(pub(super) f64);

impl Precision {
    /// That for a Green's function with this relative `accuracy`.
    pub(super) fn of(accuracy: f64) -> Self {
        Self(SHARE_OF_EACH * accuracy)
    }

    /// `exp(-x)` is the accuracy at this x.
    fn exponent(self) -> f64 {
        -self.0.ln()
    }

    /// The ξ at which the near part has died out by this `cutoff`. Its dipoles carry a factor of (ξ r)³.
    pub(super) fn sharpness(self, cutoff: f64) -> f64 {
        (self.exponent() + 3.5).sqrt() / cutoff
    }

    /// The waves of the smooth part that is left then, whose transform falls as `exp(-k²/4ξ²)`.
    pub(super) fn band(self, lattice: Lattice, cutoff: f64) -> Band {
        Band {
            lattice,
            largest: 2.0 * self.sharpness(cutoff) * (self.exponent() + 2.5).sqrt(),
            accuracy: self.0,
        }
    }

    /// The thickness of a layer whose nodes interpolate that part. With n nodes, a Gaussian's error on half a thickness a is
    /// about `2 (ξa/2)ⁿ/(n/2)!`.
    pub(super) fn thickness(self, cutoff: f64) -> f64 {
        let factorial: f64 = (1..=MOST_NODES / 2).map(|factor| factor as f64).product();
        4.0 * (self.0 * factorial / 20.0).powf((MOST_NODES as f64).recip()) / self.sharpness(cutoff)
    }

    /// A wave along a wall has died out at this distance times its number.
    pub(super) fn range_of_a_wave(self) -> f64 {
        self.exponent() + 4.0
    }

    /// The largest wave number of the rest of a slit of this `width`, whose transform falls as `exp(-k width)`.
    pub(super) fn band_of_a_slit(self, width: f64) -> f64 {
        (self.exponent() + 6.0) / width
    }

    /// The nodes across a slit. Its rest is singular a width beyond each wall, so each gains a factor of 3 + √8.
    pub(super) fn nodes_across_a_slit(self) -> usize {
        (self.exponent() / (3.0 + 8f64.sqrt()).ln()).ceil() as usize + 2
    }

    /// The window that falls from `start` to `end`.
    pub(super) fn window(self, start: f64, end: f64) -> Window {
        Window { start, end, steepness: self.exponent().sqrt() }
    }

    /// The steepest window from `start` on that adds no waves to those of a slit of this `width`.
    pub(super) fn window_of_a_slit(self, start: f64, width: f64) -> Window {
        self.window(start, start + 4.0 * self.exponent() / self.band_of_a_slit(width))
    }
}
