//! Whether a line in 2D closes on itself through the period.
//!
//! The link from its last point then goes to the image of its first. The shift to that image is the line's lap.

use stokeslet_geometry::{Lattice, Vector, shapes};

use super::positions::{Positions, SAME_POINT};
use super::sources::Sources;
use crate::format::{Points, Topology};
use crate::require::{Checked, require};

/// Fewer points than this do not tell the way through the period from the way back.
const FEWEST_POINTS: usize = 4;
/// A loop of given points closes through the period if that takes a link of at most this many times its longest.
const LONGEST_CLOSING_LINK: f64 = 2.0;
/// An end that misses the image of the start by less than this share of a link was meant to meet it.
const NEARLY_CLOSED: f64 = 0.05;

/// How a line closes through the period.
pub(super) struct Closing {
    pub(super) lap: Vector,
    /// Whether its last point is the image of its first, and so is left out.
    pub(super) repeats_its_start: bool,
}

/// How some `points` with these `positions` close through a period of the `lattice`, if they do. Their forces may run
/// `along` them.
pub(super) fn closing(
    sources: &Sources,
    points: &Points,
    positions: &Positions,
    along: Option<Topology>,
    lattice: Lattice,
) -> Checked<Option<Closing>> {
    let x = positions.vectors();
    let is_a_loop = along == Some(Topology::Loop);
    let has_ends = along == Some(Topology::Chain);
    if !lattice.is_periodic() || x.count() < FEWEST_POINTS || positions.has_a_shape() || has_ends {
        return Ok(None);
    }
    let longest = shapes::sides(x.count(), false).map(|ends| x.span(ends).length()).fold(0.0, f64::max);
    let to_the_last = x.span([0, x.count() - 1]);
    if let Points::Curve { coordinates, from, to, closed: true, .. } = points {
        let formulas = sources.parameters.formulas(coordinates, x.dimension(), &["s"])?;
        let way: Vec<_> =
            formulas.iter().map(|formula| formula.value(&[*to]) - formula.value(&[*from])).collect();
        let way = positions.turn.turn(Vector::from_components(&way)) * positions.scale;
        let lap = lap_of(way, longest, lattice)?;
        let cause =
            "this curve ends at an image of its start, and only a line in 2D may close through the period";
        require(lap.is_none() || x.dimension() == 2, cause, "make it open, and shorter than the period")?;
        return Ok(lap.map(|lap| Closing { lap, repeats_its_start: false }));
    }
    if x.dimension() == 3 {
        return Ok(None);
    }
    let is_in_order = is_a_loop || matches!(points, Points::Line { .. } | Points::Curve { .. });
    let is_a_list = matches!(points, Points::File(_) | Points::Table(_) | Points::List(_));
    let ends_at_an_image = lattice.nearest(to_the_last).length() <= SAME_POINT * to_the_last.length();
    if (is_in_order || (is_a_list && ends_at_an_image))
        && let Some(lap) = lap_of(to_the_last, longest, lattice)?
    {
        return Ok(Some(Closing { lap, repeats_its_start: true }));
    }
    let most = LONGEST_CLOSING_LINK * longest;
    let closes = is_a_loop && lattice.nearest(to_the_last).length() <= most && to_the_last.length() > most;
    Ok(closes.then(|| Closing { lap: lattice.shift_near(to_the_last), repeats_its_start: false }))
}

/// The shift that the `way` from a line's start to its end is, if it is one. Its links are up to this `longest`.
fn lap_of(way: Vector, longest: f64, lattice: Lattice) -> Checked<Option<Vector>> {
    let lap = lattice.shift_near(way);
    let miss = (way - lap).length();
    if lap == Vector::ZERO || !(miss <= NEARLY_CLOSED * longest) {
        return Ok(None);
    }
    require(
        miss <= SAME_POINT * lap.length(),
        format!("this line nearly closes on itself through the period, but misses by {miss:.1e}"),
        "make the two agree to eight digits, or leave a gap",
    )?;
    Ok(Some(lap))
}
