//! Which way a sum is done, how accurately, and at what cost.

use super::{InvalidKernel, Stokeslets};
use crate::fast::Fineness;

/// From this many points in 2D, the fast sum at 1e-6 saves enough time to be worth its error.
const FAST_SUM_PAYS_FROM_2D: usize = 20_000;
/// From this many points in 3D, the fast sum at 1e-6 saves enough time to be worth its error.
const FAST_SUM_PAYS_FROM_3D: usize = 50_000;
/// From this many points on, a rough sum takes a fraction of the direct one's time.
const ROUGH_SUM_PAYS_FROM: usize = 4000;
/// A wall or a lattice cancels much of the flow and none of the fast sum's error, so that is held this much smaller.
const WALL_MARGIN: f64 = 8.0;
/// Forces that balance each other, as those of a network do, cancel much of the flow and none of the fast
/// sum's error. So that is held this much smaller.
const BALANCED_MARGIN: f64 = 5.0;
/// A pair with its images takes about this many times as long as one without.
const WORK_OF_IMAGES: f64 = 3.0;
/// A pair in a slit or a periodic cell takes about this many times as long.
const WORK_OF_A_CONFINED_PAIR: f64 = 15.0;
/// From this many points on, the cost of a periodic sum grows as their number.
const PERIODIC_SUM_IS_LINEAR_FROM: usize = 2000;

impl Stokeslets {
    /// Sums far pairs by interpolation, to about this relative `accuracy`. Add the boundary first.
    pub fn summed_fast(self, accuracy: f64) -> Result<Self, InvalidKernel> {
        if !(1e-12..=1e-2).contains(&accuracy) {
            return Err(InvalidKernel("the fast sum's accuracy must be between 1e-12 and 1e-2"));
        }
        if !self.can_sum_fast() {
            return Err(InvalidKernel("the fast sum is for free space and for walls"));
        }
        Ok(Self { fast: Some(Fineness::Accuracy(accuracy)), ..self })
    }

    /// This fluid with sums that are good to a few percent, if that makes them much cheaper for this many
    /// `points`.
    pub fn summed_roughly(&self, points: usize) -> Option<Self> {
        let pays = points >= ROUGH_SUM_PAYS_FROM && self.can_sum_fast() && !self.lattice().is_periodic();
        pays.then(|| Self { fast: Some(Fineness::Rough), ..self.clone() })
    }

    fn can_sum_fast(&self) -> bool {
        self.boundary.as_ref().is_none_or(|boundary| boundary.0.holds_boxes())
    }

    /// Whether, at an accuracy of 1e-6, the fast sum applies and saves enough on this many `points` to
    /// be worth its error.
    pub fn fast_sum_pays(&self, points: usize) -> bool {
        let pairs_are_dear = self.dimension() == 2 || self.confined.is_some();
        let from = if pairs_are_dear { FAST_SUM_PAYS_FROM_2D } else { FAST_SUM_PAYS_FROM_3D };
        points >= from && self.can_sum_fast() && !self.lattice().is_periodic()
    }

    /// Makes a fast sum keep its accuracy where the forces largely cancel, at some cost.
    pub fn for_balanced_forces(self) -> Self {
        Self { has_balanced_forces: true, ..self }
    }

    /// The relative accuracy asked of the fast sum; `None` if the sum is direct.
    pub fn accuracy(&self) -> Option<f64> {
        match self.fast? {
            Fineness::Accuracy(accuracy) => Some(accuracy),
            Fineness::Rough => Some(1.0),
            Fineness::Exact => None,
        }
    }

    /// The relative error of a sum beyond rounding: that of the fast sum, or of a Green's function that has no closed form.
    pub fn noise(&self) -> f64 {
        self.accuracy().unwrap_or(0.0).max(self.accuracy_of_the_greens_function().unwrap_or(0.0))
    }

    /// About the work of one pair, in pairs of the direct sum in free space.
    pub fn work_of_a_pair(&self) -> f64 {
        match (&self.confined, &self.boundary) {
            (Some(_), _) => WORK_OF_A_CONFINED_PAIR,
            (None, Some(_)) => WORK_OF_IMAGES,
            (None, None) => 1.0,
        }
    }

    /// About the work of the sum over this many `points`, in pairs of the direct sum in free space.
    pub fn work_of_a_sum(&self, points: usize) -> f64 {
        let sources = if self.lattice().is_periodic() {
            points.min(PERIODIC_SUM_IS_LINEAR_FROM)
        } else if self.fast.is_some() {
            points.min(FAST_SUM_PAYS_FROM_2D)
        } else {
            points
        };
        self.work_of_a_pair() * points as f64 * sources as f64
    }

    /// What the fast sum must reach for the velocity to be as accurate as was asked; `None` if it is direct.
    pub(super) fn needed_fineness(&self) -> Option<Fineness> {
        let Some(Fineness::Accuracy(accuracy)) = self.fast else { return self.fast };
        let margin = if !self.is_free_space() {
            WALL_MARGIN
        } else if self.has_balanced_forces {
            BALANCED_MARGIN
        } else {
            1.0
        };
        Some(Fineness::Accuracy(accuracy / margin))
    }
}
