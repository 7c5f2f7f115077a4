//! What tracked shapes tell of their own timing.

use std::f64::consts::TAU;

use stokeslet_geometry::Vector;

use super::along::interval_of;
use super::tracks::Tracks;

/// Times are on a grid if they are within this share of its interval, as they are when written with three digits.
pub(super) const EVEN: f64 = 0.02;
/// The last shape repeats the first if it is nearer to it than this share of its distance from the one before.
const REPEATED: f64 = 0.1;
/// With noise it does if it is nearer than this share of the steps at both ends.
const REPEATED_WITH_NOISE: f64 = 0.4;
/// The last shape leads back to the first if it is no farther from it than this many of the steps at either end.
const CLOSING: f64 = 1.6;
/// Shapes recur if those a beat later differ by less than this share of their swing. A period that is 8 % off gives that.
const RECURRING: f64 = 0.5;
/// A single beat has at least this share of its motion in its first harmonic.
const IN_THE_FIRST_HARMONIC: f64 = 0.5;
/// A harmonic's share is measured on about this many points of each shape.
const SAMPLED_POINTS: usize = 20;
/// Fewer beats than this do not tell their cycle better than the user does.
const FEWEST_BEATS_TO_COMPARE: f64 = 2.9;
/// A better cycle is sought within this share of the given one.
const FARTHEST_CYCLE: f64 = 0.1;
/// No more than this many are tried on either side.
const MOST_TRIED_CYCLES: i32 = 1000;
/// The best of those is then improved in this many finer steps on either side.
const FINER_STEPS: i32 = 20;
/// A speed goes with the square of the stroke, so it would be too low by this factor.
const MARKEDLY_BETTER: f64 = 1.03;

/// The root mean square distance between two shapes.
fn distance(a: &[Vector], b: &[Vector]) -> f64 {
    (a.iter().zip(b).map(|(&a, &b)| (a - b).length_squared()).sum::<f64>() / a.len() as f64).sqrt()
}

/// Shapes with equally many points, in the order of their times.
pub(super) struct Film<'a> {
    /// The first column, less its first value.
    pub(super) times: Vec<f64>,
    shapes: &'a [Vec<Vector>],
    /// The usual step of the times.
    pub(super) interval: f64,
    /// Whether every step is a whole number of intervals.
    pub(super) is_on_a_grid: bool,
    /// The time of the frames without a shape, before the first shape and after the last.
    pub(super) lost_at_the_ends: [f64; 2],
    mean: Vec<Vector>,
}

impl<'a> Film<'a> {
    pub(super) fn new(tracks: &Tracks, shapes: &'a [Vec<Vector>]) -> Self {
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
        Self {
            interval: of_a_grid.unwrap_or(median),
            is_on_a_grid: of_a_grid.is_some(),
            lost_at_the_ends: [
                tracks.shapes[0].t - tracks.extent[0],
                tracks.extent[1] - tracks.shapes[shapes.len() - 1].t,
            ],
            times,
            shapes,
            mean,
        }
    }

    pub(super) fn span(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The root mean square distance of the shapes from their mean.
    fn swing(&self) -> f64 {
        let squares = self.shapes.iter().map(|shape| distance(shape, &self.mean).powi(2));
        (squares.sum::<f64>() / self.shapes.len() as f64).sqrt()
    }

    pub(super) fn ends_with_its_start(&self) -> bool {
        let [first, second, .., before, last] = self.shapes else { return false };
        let last_step = distance(last, before);
        let nearest =
            (REPEATED * last_step).max(REPEATED_WITH_NOISE * last_step.min(distance(first, second)));
        self.lost_at_the_ends == [0.0; 2] && distance(last, first) < nearest
    }

    /// The time from the last shape round to the first, if the film is one cycle.
    fn closing_time(&self) -> f64 {
        if self.ends_with_its_start() {
            0.0
        } else {
            self.lost_at_the_ends[0] + self.lost_at_the_ends[1] + self.interval
        }
    }

    /// Whether the last shape leads back to the first in about that time.
    pub(super) fn closes(&self) -> bool {
        let last = self.shapes.len() - 1;
        let speed = |from: usize| {
            distance(&self.shapes[from], &self.shapes[from + 1]) / (self.times[from + 1] - self.times[from])
        };
        let reach = CLOSING * self.closing_time() * speed(0).max(speed(last - 1));
        self.ends_with_its_start() || distance(&self.shapes[last], &self.shapes[0]) <= reach
    }

    /// The length of the cycle, if the film is one.
    pub(super) fn whole_cycle(&self) -> f64 {
        self.span() + self.closing_time()
    }

    /// The share of the motion that goes round once in a `cycle`.
    fn share_of(&self, cycle: f64) -> f64 {
        let points: Vec<_> = (0..self.mean.len()).step_by(self.mean.len() / SAMPLED_POINTS + 1).collect();
        let mut sums = vec![[Vector::ZERO; 2]; points.len()];
        let mut all = 0.0;
        for (t, shape) in self.times.iter().zip(self.shapes) {
            let (sin, cos) = (TAU * t / cycle).sin_cos();
            for (&point, [of_cos, of_sin]) in points.iter().zip(&mut sums) {
                let swing = shape[point] - self.mean[point];
                *of_cos += swing * cos;
                *of_sin += swing * sin;
                all += swing.length_squared();
            }
        }
        let squares: f64 = sums.as_flattened().iter().map(|sum| sum.length_squared()).sum();
        2.0 * squares / (self.shapes.len() as f64 * all)
    }

    /// Whether it is about one beat. A line that stands still has no harmonics, and passes for one.
    pub(super) fn is_one_beat(&self) -> bool {
        !(self.share_of(self.whole_cycle()) < IN_THE_FIRST_HARMONIC)
    }

    /// A cycle near this one that folds its beats markedly better, if there is one. Beats that drift apart average to a
    /// smaller stroke.
    pub(super) fn better_than(&self, cycle: f64) -> Option<f64> {
        let beats = self.span() / cycle;
        if beats < FEWEST_BEATS_TO_COMPARE {
            return None;
        }
        // Over the whole film, a step shifts the last beat by a fiftieth of one.
        let step = 0.02 / beats;
        let steps = ((FARTHEST_CYCLE / step) as i32).min(MOST_TRIED_CYCLES);
        let best_around = |middle: f64, step: f64, steps: i32| {
            let tried = (-steps..=steps).map(|number| middle * (1.0 + step * f64::from(number)));
            tried.map(|other| (other, self.share_of(other))).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (roughly, _) = best_around(cycle, step, steps)?;
        let (best, share) = best_around(roughly, step / f64::from(FINER_STEPS), FINER_STEPS)?;
        (share > MARKEDLY_BETTER * self.share_of(cycle)).then_some(best)
    }

    /// Whether the shapes come again after a `cycle`, as far as the film goes. One that is shorter shows nothing.
    pub(super) fn recurs_after(&self, cycle: f64) -> bool {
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
}
