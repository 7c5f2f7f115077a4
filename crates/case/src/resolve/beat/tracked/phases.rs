//! Where in its beat each tracked shape lies.
//!
//! The first column may hold times, over one beat or several, or may count frames. With a `period` it can so be read in
//! two ways. The shapes themselves tell which one holds, and where they do not the user is asked.

use std::f64::consts::TAU;

use stokeslet_geometry::Vector;

use super::along::interval_of;
use super::tracks::Tracks;
use crate::Code;
use crate::format::Shapes;
use crate::require::{Checked, Under, positive, refuse, require};
use crate::resolve::sources::Sources;

/// Times are on a grid if they are within this share of its interval, as they are when written with three digits.
const EVEN: f64 = 0.02;
/// The last shape repeats the first if it is nearer to it than this share of its distance from the one before.
const REPEATED: f64 = 0.1;
/// The last shape leads back to the first if it is no farther from it than this many of the steps at either end.
const CLOSING: f64 = 1.6;
/// Shapes recur if those a beat later differ by less than this share of their swing. A period that is 8 % off gives that.
const RECURRING: f64 = 0.5;
/// A single beat has at least this share of its motion in its first harmonic.
const IN_THE_FIRST_HARMONIC: f64 = 0.5;
/// Three shapes are the fewest that go round, and leave gaps of a third of a beat.
const WIDEST_GAP: f64 = 0.34;
/// The harmonics are bridged over a gap of this many of their waves.
const WAVES_IN_A_GAP: f64 = 1.5;

const SAY_THE_CYCLE: &str =
    "say how much the first column grows in one beat, as in `cycle: 12` for twelve frames";

pub(super) struct Phases {
    /// The time of one beat.
    pub(super) period: f64,
    /// The beats from the first shape to each. A last shape that only repeats the first has none.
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

/// The root mean square distance between two shapes.
fn distance(a: &[Vector], b: &[Vector]) -> f64 {
    (a.iter().zip(b).map(|(&a, &b)| (a - b).length_squared()).sum::<f64>() / a.len() as f64).sqrt()
}

/// Shapes with equally many points, in the order of their times.
struct Film<'a> {
    /// The first column, less its first value.
    times: Vec<f64>,
    shapes: &'a [Vec<Vector>],
    /// The usual step of the times.
    interval: f64,
    /// Whether every step is a whole number of intervals.
    is_on_a_grid: bool,
    mean: Vec<Vector>,
}

impl<'a> Film<'a> {
    fn new(tracks: &Tracks, shapes: &'a [Vec<Vector>]) -> Self {
        let times: Vec<_> = tracks.shapes.iter().map(|shape| shape.t - tracks.shapes[0].t).collect();
        let mut steps: Vec<_> = times.array_windows().map(|[before, t]| t - before).collect();
        steps.sort_by(f64::total_cmp);
        let median = steps[(steps.len() - 1) / 2];
        // Where most frames are missing, the shortest step is the camera's.
        let on_a_grid = |guess: f64| {
            let interval =
                times[times.len() - 1] / steps.iter().map(|step| (step / guess).round()).sum::<f64>();
            let fits = |step: &f64| (step / interval - (step / interval).round().max(1.0)).abs() < EVEN;
            steps.iter().all(fits).then_some(interval)
        };
        let of_a_grid = on_a_grid(median).or_else(|| on_a_grid(steps[0]));
        let mean_of =
            |point: usize| shapes.iter().map(|shape| shape[point]).sum::<Vector>() / shapes.len() as f64;
        let mean = (0..shapes[0].len()).map(mean_of).collect();
        Self { interval: of_a_grid.unwrap_or(median), is_on_a_grid: of_a_grid.is_some(), times, shapes, mean }
    }

    fn span(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The root mean square distance of the shapes from their mean.
    fn swing(&self) -> f64 {
        let squares = self.shapes.iter().map(|shape| distance(shape, &self.mean).powi(2));
        (squares.sum::<f64>() / self.shapes.len() as f64).sqrt()
    }

    fn ends_with_its_start(&self) -> bool {
        let [first, .., before, last] = self.shapes else { return false };
        self.shapes.len() > 3 && distance(last, first) < REPEATED * distance(last, before)
    }

    /// Whether the last shape leads back to the first in about one interval.
    fn closes(&self) -> bool {
        let last = self.shapes.len() - 1;
        let speed = |from: usize| {
            distance(&self.shapes[from], &self.shapes[from + 1]) / (self.times[from + 1] - self.times[from])
        };
        distance(&self.shapes[last], &self.shapes[0])
            <= CLOSING * self.interval * speed(0).max(speed(last - 1))
    }

    /// The length of the cycle, if the film is one.
    fn whole_cycle(&self) -> f64 {
        if self.ends_with_its_start() { self.span() } else { self.span() + self.interval }
    }

    /// The share of the motion that goes round once in the whole film.
    fn share_of_the_first_harmonic(&self) -> f64 {
        let cycle = self.whole_cycle();
        let mut sums = vec![[Vector::ZERO; 2]; self.mean.len()];
        for (t, shape) in self.times.iter().zip(self.shapes) {
            let (sin, cos) = (TAU * t / cycle).sin_cos();
            for (point, [of_cos, of_sin]) in sums.iter_mut().enumerate() {
                *of_cos += (shape[point] - self.mean[point]) * cos;
                *of_sin += (shape[point] - self.mean[point]) * sin;
            }
        }
        let squares: f64 = sums.as_flattened().iter().map(|sum| sum.length_squared()).sum();
        2.0 * squares / self.mean.len() as f64 / (self.shapes.len() as f64 * self.swing()).powi(2)
    }

    /// Whether the shapes come again after a `cycle`, as far as the film goes. One that is shorter shows nothing.
    fn recurs_after(&self, cycle: f64) -> bool {
        let mut squares = Vec::new();
        for (t, shape) in self.times.iter().zip(self.shapes) {
            if t + cycle <= self.span() + EVEN * self.interval {
                let (before, share) = interval_of(&self.times, t + cycle);
                let pairs = self.shapes[before].iter().zip(&self.shapes[before + 1]);
                let later: Vec<_> = pairs.map(|(&from, &to)| from + (to - from) * share).collect();
                squares.push(distance(shape, &later).powi(2));
            }
        }
        let mean_square = squares.iter().sum::<f64>() / squares.len() as f64;
        cycle > 2.0 * self.interval && mean_square.sqrt() <= RECURRING * self.swing()
    }

    /// The length of a cycle in the first column, given the `period` and whether that column `counts`.
    fn cycle_with(&self, period: f64, counts: bool) -> Checked<f64> {
        // A line that stands still has no harmonics, and any cycle will do.
        let is_one_beat = !(self.share_of_the_first_harmonic() < IN_THE_FIRST_HARMONIC);
        let is_closed = self.ends_with_its_start() || self.closes();
        if counts && is_one_beat && is_closed && !self.recurs_after(period) {
            return Ok(self.whole_cycle());
        }
        let fits_the_times = (self.span()..self.span() + 1.5 * self.interval).contains(&period);
        let lacks_its_end = period > self.span() && !is_closed && !counts;
        if fits_the_times || lacks_its_end || self.recurs_after(period) {
            return Ok(period);
        }
        if is_one_beat && (is_closed || counts) {
            return Ok(self.whole_cycle());
        }
        let cause = format!(
            "the shapes are not one beat, and do not come again after {period} in their first column"
        );
        refuse(
            cause,
            format!(
                "check the period, and that the shapes are in the swimmer's own frame; or {SAY_THE_CYCLE}"
            ),
        )
        .under("period")
    }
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
            (None, Some(period)) => film.cycle_with(period, counts)?,
            (None, None) => {
                let cause = "the shapes come at uneven times, so they do not tell how long a beat takes";
                require(
                    film.is_on_a_grid || film.ends_with_its_start(),
                    cause,
                    "give the `period` of one beat",
                )?;
                film.whole_cycle()
            }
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
        Self::folded(times, film.interval, cycle, period.unwrap_or(cycle)).under("table")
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
