//! The pair of one number: the search for a move that is far above rounding, and over which all is straight.
//!
//! Only the first guess has the user's units in it, and the search goes on from there as far as it must.

use stokeslet_case::{Original, Variant, Variation};
use stokeslet_input::InputError;

use crate::kinks::{self, Window};
use crate::paths::Number;
use crate::probes::{Change, Probes, SMALL_SHARE};
use crate::{Checked, Source};

/// A central difference may bend by this share of its slope. Its error is about the square of that.
pub(crate) const MOST_BEND: f64 = 1e-2;
/// A one-sided difference has an error of about its bend, which may be this share of its slope.
const MOST_ONE_SIDED_BEND: f64 = 1e-4;
/// A move that is too long is tried again this many times shorter.
const SHORTENING: f64 = 100.0;
/// A number that has a size of its own moves by no less than three such shortenings leave, which is above its rounding.
const MOST_SHORTENINGS: usize = 3;
/// Zero has no size, so its move may be shortened this often.
const MOST_SHORTENINGS_AT_ZERO: usize = 10;
/// A move that is lost in rounding is tried again this many times longer.
const LENGTHENING: f64 = 1e3;
/// That is done up to this often, which reaches a coefficient that is zero but for rounding, in any units.
const MOST_LENGTHENINGS: usize = 10;
/// At a kink the bend falls as the move does, to within this factor. Where all is smooth it falls as the square.
const LIKE_A_KINK: f64 = 3.0;

/// The sides of a number on which the case is to hold.
#[derive(Clone, Copy, PartialEq)]
enum Sides {
    Both,
    Above,
    Below,
}

/// Two variants of a case.
pub(crate) struct Found {
    /// By how much the number moves in the lower and in the higher.
    offsets: [f64; 2],
    pub(crate) variants: [Variant; 2],
    pub(crate) windows: Vec<Window>,
    changes: [Change; 3],
    /// Whether it is short enough to be taken for a derivative.
    is_short: bool,
}

impl Found {
    /// The distance of their numbers.
    pub(crate) fn width(&self) -> f64 {
        self.offsets[1] - self.offsets[0]
    }

    /// One of the offsets that is not zero.
    pub(crate) fn a_move(&self) -> f64 {
        if self.offsets[1] == 0.0 { self.offsets[0] } else { self.offsets[1] }
    }

    fn is_visible(&self) -> bool {
        // Points that move by no more than their rounding may still make a force where there was none.
        let [.., of_the_start] = self.changes;
        if of_the_start.slope > 0.0 && !of_the_start.is_visible() {
            return false;
        }
        self.changes.iter().any(Change::is_visible) || !self.windows.is_empty()
    }

    /// Each of its changes that was bent in a `longer` move, with the factor by which that bend has fallen.
    fn falls_since(&self, longer: &Self) -> impl Iterator<Item = (Change, f64)> {
        let bent =
            self.changes.into_iter().zip(longer.changes).filter(|(_, before)| !before.is_straight(MOST_BEND));
        bent.map(|(now, before)| (now, before.bend / now.bend))
    }
}

/// Why a search has found no pair.
enum Miss {
    Kink,
    Other(InputError),
}

pub(crate) struct Search<'a> {
    pub(crate) number: &'a Number,
    pub(crate) source: &'a Source<'a>,
    pub(crate) original: &'a Original,
    pub(crate) probes: &'a Probes,
}

impl Search<'_> {
    /// The number's pair. The `largest` entry of its array is the first guess at its size, if it is zero.
    pub(crate) fn pair(&self, largest: f64) -> Checked<Found> {
        let size =
            [self.number.value.abs(), largest].into_iter().find(|size| size.is_normal()).unwrap_or(1.0);
        let unmoved = self.original.variant(self.source.case, Variation::default())?;
        let mut reason = None;
        for sides in [Sides::Both, Sides::Above, Sides::Below] {
            match self.on(sides, SMALL_SHARE * size, &unmoved) {
                Ok(found) if self.jumps_meet(&found) => {
                    let cause = "it moves a jump in time that falls on another, or on the start or the end of the run. \
                                 There is another slope on each side";
                    return Err(InputError::new(cause).remedy("move the number off this value"));
                }
                Ok(found) => return Ok(found),
                Err(Miss::Kink) => {
                    let error = InputError::new(
                        "the case has a kink at this very value, with another slope on each side",
                    );
                    return Err(error.remedy("move the number off it"));
                }
                Err(Miss::Other(error)) => reason = reason.or(Some(error)),
            }
        }
        Err(reason.unwrap_or_else(jumps))
    }

    /// Whether a jump in time crosses another between the variants that were `found`, or crosses an end of the run.
    fn jumps_meet(&self, found: &Found) -> bool {
        for window in &found.windows {
            let is_at_an_end = window.node == 0.0 || window.node == self.probes.end;
            for variant in &found.variants {
                let jumps = window.kinks(variant).filter(|&kink| self.probes.jumps_at(variant, kink)).count();
                if jumps > 1 || (jumps == 1 && is_at_an_end) {
                    return true;
                }
            }
        }
        false
    }

    /// The pair on some `sides`, searched for from a first `step`.
    fn on(&self, sides: Sides, mut step: f64, unmoved: &Variant) -> Result<Found, Miss> {
        let most = if self.number.value == 0.0 { MOST_SHORTENINGS_AT_ZERO } else { MOST_SHORTENINGS };
        let mut longer: Option<Found> = None;
        let mut refusal = None;
        for shortenings in 0..=most {
            match self.attempt(sides, step, unmoved) {
                Err(error) if error.is_for_any_change() => return Err(Miss::Other(error)),
                Err(error) => refusal = refusal.or(Some(error)),
                Ok(found) => {
                    let falls: Vec<_> = longer.iter().flat_map(|longer| found.falls_since(longer)).collect();
                    if falls
                        .iter()
                        .any(|(_, fall)| (SHORTENING / LIKE_A_KINK..SHORTENING * LIKE_A_KINK).contains(fall))
                    {
                        return Err(Miss::Kink);
                    }
                    // At the bottom of a parabola there is no slope beside which the bend could be small.
                    let is_level = |(change, fall): &(Change, f64)| {
                        *fall > SHORTENING * LIKE_A_KINK && change.slope <= MOST_ONE_SIDED_BEND * change.bend
                    };
                    if !falls.is_empty() && falls.iter().all(is_level) {
                        return Ok(found);
                    }
                    if found.is_short && shortenings == 0 {
                        return self.lengthened(found, sides, step, unmoved).map_err(Miss::Other);
                    }
                    // What is refused may pass once it is lost in some tolerance.
                    if found.is_short && (found.is_visible() || refusal.is_none()) {
                        return Ok(found);
                    }
                    longer = Some(found);
                }
            }
            step /= SHORTENING;
        }
        Err(Miss::Other(refusal.unwrap_or_else(jumps)))
    }

    /// A pair that stands clear of rounding, if what was `found` with this `step` does not and a longer one is straight.
    fn lengthened(&self, found: Found, sides: Sides, mut step: f64, unmoved: &Variant) -> Checked<Found> {
        let is_inexact =
            self.probes.noise > 0.0 && found.variants.iter().any(|variant| variant.has_its_own_kernel);
        if is_inexact {
            // The error of a sum may change abruptly with its kernel.
            let longer = self.attempt(
                sides,
                step * (self.probes.noise.cbrt() / SMALL_SHARE).clamp(1.0, SHORTENING),
                unmoved,
            );
            return Ok(longer.ok().filter(|longer| longer.is_short).unwrap_or(found));
        }
        if found.is_visible() {
            return Ok(found);
        }
        for _ in 0..MOST_LENGTHENINGS {
            step *= LENGTHENING;
            match self.attempt(sides, step, unmoved) {
                Ok(longer) if longer.is_short && longer.is_visible() => return Ok(longer),
                Ok(longer) if longer.is_short => {}
                Err(error) if error.is_for_any_change() => return Err(error),
                Ok(_) | Err(_) => break,
            }
        }
        Ok(found)
    }

    fn variant(&self, offset: f64) -> Checked<Variant> {
        let case = self.source.with(&[self.number.setting(offset)])?;
        self.original.variant(&case, Variation { with_forcing: true, table: None })
    }

    /// The pair that moves the number by this `step` to some `sides`.
    fn attempt(&self, sides: Sides, step: f64, unmoved: &Variant) -> Checked<Found> {
        let as_rounded = |offset: f64| (self.number.value + offset) - self.number.value;
        let offsets = match sides {
            Sides::Both => [-step, step],
            Sides::Above => [0.0, step],
            Sides::Below => [-step, 0.0],
        }
        .map(as_rounded);
        let variants = [self.variant(offsets[0])?, self.variant(offsets[1])?];
        let [low, high] = &variants;
        let (changes, most_bend) = if sides == Sides::Both {
            (self.probes.changes([low, unmoved, high])?, MOST_BEND)
        } else {
            (
                self.probes.changes([low, &self.variant(offsets[0].midpoint(offsets[1]))?, high])?,
                MOST_ONE_SIDED_BEND,
            )
        };
        let mut is_straight = changes.iter().all(|change| change.is_straight(most_bend));
        if is_straight && sides == Sides::Both && self.number.value == 0.0 {
            // An odd function has no bend about zero, however far the number moves.
            let of_one_side = self.probes.changes([unmoved, &self.variant(step / 2.0)?, high])?;
            let of_both = changes.iter().map(|change| change.bend);
            is_straight = of_one_side
                .iter()
                .zip(of_both)
                .all(|(change, even)| change.bend <= even || change.is_straight(MOST_BEND));
        }
        let windows = kinks::windows(&self.probes.forcing, self.probes.end, &variants);
        let is_short = is_straight && windows.is_some();
        Ok(Found { offsets, variants, windows: windows.unwrap_or_default(), changes, is_short })
    }
}

pub(crate) fn jumps() -> InputError {
    InputError::new("the case jumps if the number moves at all").remedy("move the number off this value")
}
