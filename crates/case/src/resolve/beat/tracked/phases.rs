//! Where in its beat each tracked shape lies.
//!
//! The first column may hold times, over one beat or several, or may count frames. With a `period` it can so be read in
//! two ways. The shapes themselves tell which one holds, and where they do not the user is asked.

use stokeslet_geometry::Vector;

use super::film::{EVEN, Film};
use super::tracks::Tracks;
use crate::Code;
use crate::format::Shapes;
use crate::require::{Checked, Under, positive, refuse, require};
use crate::resolve::sources::Sources;

/// Three shapes are the fewest that go round, and leave gaps of a third of a beat.
const WIDEST_GAP: f64 = 0.34;
/// Uneven times cover a whole period if they end within this many intervals of it.
const LONGEST_LAST_STEP: f64 = 1.5;
/// The harmonics are bridged over a gap of this many of their waves.
const WAVES_IN_A_GAP: f64 = 1.5;

const SAY_THE_CYCLE: &str =
    "say how much the first column grows in one beat, as in `cycle: 12` for twelve frames";

pub(super) struct Phases {
    /// The time of one beat.
    pub(super) period: f64,
    /// The beats from the first frame to each shape. A last shape that only repeats the first has none.
    pub(super) of_shapes: Vec<f64>,
    /// How many beats they cover.
    pub(super) beats: f64,
    /// Whether they divide one beat evenly, with none missing.
    pub(super) are_even: bool,
    /// The highest harmonic that they show.
    pub(super) harmonics_shown: f64,
}

/// A `value` as text, to five digits.
pub(super) fn rounded(value: f64) -> String {
    format!("{:?}", format!("{value:.4e}").parse().unwrap_or(value))
}

/// The length of a cycle in the first column of a `film` that has this `period`. That column `counts` if it has whole
/// numbers only.
fn cycle_with(film: &Film, period: f64, counts: bool) -> Checked<f64> {
    let whole = film.whole_cycle();
    let is_whole_beat = film.is_one_beat() && film.closes();
    let is_longer = period > film.span();
    let recurs = film.recurs_after(period);
    if (period - whole).abs() < EVEN * film.interval {
        return Ok(period);
    }
    if counts && ((is_whole_beat && recurs) || (is_longer && !film.closes())) {
        let cause = "the first column may hold times, or may count the frames of one beat";
        return refuse(
            cause,
            format!("say which: `cycle: {period}` for times, or `cycle: {whole}` for frames"),
        );
    }
    let fits_the_times =
        is_longer && period < film.span() + LONGEST_LAST_STEP * film.interval && !(counts && is_whole_beat);
    if fits_the_times || (is_longer && !film.closes()) || recurs {
        let Some(better) = film.better_than(period).map(rounded) else { return Ok(period) };
        let cause = format!(
            "the shapes come again after {better}, and folding them by {period} would shrink the stroke"
        );
        return refuse(cause, format!("write `period: {better}`; or keep this one, with `cycle: {better}`"))
            .under("period");
    }
    if is_whole_beat || (film.is_one_beat() && counts) {
        return Ok(whole);
    }
    let cause =
        format!("the shapes are not one beat, and do not come again after {period} in their first column");
    refuse(
        cause,
        format!("check the period, and that the shapes are in the swimmer's own frame; or {SAY_THE_CYCLE}"),
    )
    .under("period")
}

/// The length of the cycle of a `film` that has no period, and `is_smoothed` in time or not.
fn own_cycle(film: &Film, is_smoothed: bool) -> Checked<f64> {
    let remedy = "give the `period` of one beat";
    let cause = "the shapes come at uneven times, so they do not tell how long a beat takes";
    require(film.is_on_a_grid || film.ends_with_its_start(), cause, remedy)?;
    require(
        film.is_one_beat() || !is_smoothed,
        "the shapes are several beats, which few `harmonics` of them all would lose",
        remedy,
    )?;
    Ok(film.whole_cycle())
}

impl Phases {
    /// The phases of the `tracks`, whose shapes have been given `even` points.
    pub(super) fn of(
        sources: &mut Sources,
        given: &Shapes,
        tracks: &Tracks,
        even: &[Vec<Vector>],
    ) -> Checked<Self> {
        let film = Film::new(tracks, even);
        let period = given.period.map(positive).transpose().under("period")?;
        let given_cycle = given.cycle.map(positive).transpose().under("cycle")?;
        require(
            tracks.has_times || period.is_some(),
            "the shapes have no times",
            "give the `period` of one beat",
        )?;
        let counts = tracks.shapes.iter().all(|shape| shape.t.fract() == 0.0);
        let cycle = match (given_cycle, period) {
            (Some(cycle), _) => cycle,
            (None, Some(period)) => cycle_with(&film, period, counts)?,
            (None, None) => own_cycle(&film, given.harmonics.is_some())?,
        };

        let is_whole = (cycle - film.whole_cycle()).abs() < EVEN * film.interval;
        let mut times = &film.times[..];
        if is_whole && film.ends_with_its_start() {
            times = &times[..times.len() - 1];
            sources.warn(
                Code::RepeatedEnd,
                "the last of the tracked shapes repeats the first, and is left out".into(),
            );
        } else if is_whole && !film.closes() {
            let text =
                "the last of the tracked shapes does not lead back to the first, so the stroke jumps there";
            sources
                .warn(Code::FittedStroke, format!("{text}. If they are not just one beat, {SAY_THE_CYCLE}"));
        } else if film.span() >= cycle && !film.recurs_after(cycle) {
            let text = format!(
                "the tracked shapes do not come again after {cycle}, so their average is no beat of theirs"
            );
            sources.warn(Code::FittedStroke, text);
        } else if let Some(better) = given_cycle.and_then(|cycle| film.better_than(cycle)) {
            let text = format!(
                "the tracked shapes come again after {}, so a `cycle` of {cycle} shrinks their stroke",
                rounded(better)
            );
            sources.warn(Code::FittedStroke, text);
        }
        if let (None, Some(period), false) = (given_cycle, period, counts)
            && cycle != period
        {
            let text = format!(
                "the tracked shapes are one beat, which takes {period} in place of their own {}",
                rounded(cycle)
            );
            sources.warn(Code::FittedStroke, text);
        }
        let mut phases = Self::folded(times, film.interval, cycle, period.unwrap_or(cycle)).under("table")?;
        for phase in &mut phases.of_shapes {
            *phase += film.lost_at_the_ends[0] / cycle;
        }
        Ok(phases)
    }

    /// The phases of some `times` from 0 that are about an `interval` apart, and go round in a `cycle`.
    fn folded(times: &[f64], interval: f64, cycle: f64, period: f64) -> Checked<Self> {
        let mut of_shapes: Vec<_> = times.iter().map(|t| t / cycle).collect();
        let beats = (times[times.len() - 1] + interval) / cycle;
        let count = times.len() as f64;
        let is_even = |[before, phase]: &[f64; 2]| ((phase - before) * count - 1.0).abs() < EVEN;
        let are_even = of_shapes.array_windows().all(is_even) && ((beats - 1.0) * count).abs() < EVEN;
        if are_even {
            of_shapes = (0..times.len()).map(|shape| shape as f64 / count).collect();
            return Ok(Self { period, of_shapes, beats, are_even, harmonics_shown: (count / 2.0).floor() });
        }

        let mut in_one_beat: Vec<_> = of_shapes.iter().map(|phase| phase.fract()).chain([1.0]).collect();
        in_one_beat.sort_by(f64::total_cmp);
        let gap = in_one_beat.array_windows().map(|[before, phase]| phase - before).fold(0.0, f64::max);
        let cause = format!("the shapes leave out {:.0} % of a beat in one piece", 100.0 * gap);
        require(gap <= WIDEST_GAP, cause, "track some frames there, or check the `period` and the `cycle`")?;
        let of_the_frames = (cycle / interval).min(count) / 2.0;
        Ok(Self {
            period,
            of_shapes,
            beats,
            are_even,
            harmonics_shown: of_the_frames.min(WAVES_IN_A_GAP / gap).max(1.0),
        })
    }
}
