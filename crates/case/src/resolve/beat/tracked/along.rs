//! Even points on one tracked shape, however its own points are spaced.

use faer::Mat;
use stokeslet_geometry::shapes::{along, share};
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::least_squares;

/// The arc length is summed over this many chords for each point that is wanted, which gives it to six digits.
const CHORDS_OF_A_POINT: usize = 8;
/// This keeps a polynomial decided where the tracked points leave a wide gap.
const PENALTY: f64 = 1e-12;

/// `count` points at even steps of the arc length, on the spline through some distinct `points`. With a `degree`, they
/// lie on the polynomial that fits those best.
pub(super) fn evenly(points: &[Vector], degree: Option<usize>, count: usize) -> Vec<Vector> {
    let knots = shares_of_the_length(points);
    let curve: Box<dyn Fn(f64) -> Vector> = match degree {
        Some(degree) if degree + 1 < points.len() => Box::new(polynomial(&knots, points, degree)),
        Some(_) | None => Box::new(spline(&knots, points)),
    };
    let chords = CHORDS_OF_A_POINT * count;
    let fine: Vec<_> = (0..=chords).map(|corner| curve(corner as f64 / chords as f64)).collect();
    let arcs = shares_of_the_length(&fine);
    let at = |point: usize| {
        let (chord, within) = interval_of(&arcs, point as f64 / (count - 1) as f64);
        curve((chord as f64 + within) / chords as f64)
    };
    (0..count).map(at).collect()
}

/// `count` of the vectors along a line that has these `vectors` at even steps.
pub(super) fn resampled(vectors: impl IntoIterator<Item = Vector>, count: usize) -> Vec<Vector> {
    let all = flatten(vectors, 3);
    (0..count).map(|point| along(Vectors::new(&all, 3), false, share(point, count, false))).collect()
}

/// How far along their polygon each of some `points` is, from 0 to 1.
pub(super) fn shares_of_the_length(points: &[Vector]) -> Vec<f64> {
    let mut arcs = vec![0.0];
    for &[from, to] in points.array_windows() {
        arcs.push(arcs[arcs.len() - 1] + (to - from).length());
    }
    let length = arcs[arcs.len() - 1];
    arcs.into_iter().map(|arc| arc / length).collect()
}

/// The number of the interval between `knots` that holds a `value`, and the share of it that lies before that.
pub(super) fn interval_of(knots: &[f64], value: f64) -> (usize, f64) {
    let interval = knots.partition_point(|&knot| knot <= value).clamp(1, knots.len() - 1) - 1;
    let width = knots[interval + 1] - knots[interval];
    (interval, (value - knots[interval]) / width.max(f64::MIN_POSITIVE))
}

/// The slope at the first of some `knots` of the polynomial through all their `points`, by Newton's differences.
fn first_slope(knots: &[f64], points: &[Vector]) -> Vector {
    let mut differences = points.to_vec();
    let mut slope = Vector::ZERO;
    let mut factor = 1.0;
    for order in 1..points.len() {
        for first in 0..points.len() - order {
            differences[first] =
                (differences[first + 1] - differences[first]) / (knots[first + order] - knots[first]);
        }
        slope += differences[0] * factor;
        factor *= knots[0] - knots[order];
    }
    slope
}

/// The cubic spline through `points`. Each end has the slope of the cubic through the points there.
fn spline<'a>(knots: &'a [f64], points: &'a [Vector]) -> impl Fn(f64) -> Vector + 'a {
    let last = points.len() - 1;
    let at_an_end = points.len().min(4);
    let (last_knots, last_points): (Vec<f64>, Vec<Vector>) =
        knots.iter().zip(points).rev().take(at_an_end).unzip();
    let width = |interval: usize| knots[interval + 1] - knots[interval];
    let chord = |interval: usize| (points[interval + 1] - points[interval]) / width(interval);

    // The curvature is continuous, which is a tridiagonal system for the slopes.
    let mut slopes = vec![first_slope(&knots[..at_an_end], &points[..at_an_end])];
    let mut of_the_next = vec![0.0];
    for knot in 1..last {
        let [before, after] = [width(knot - 1), width(knot)];
        let diagonal = 2.0 * (before + after) - after * of_the_next[knot - 1];
        let right = (chord(knot - 1) * after + chord(knot) * before) * 3.0;
        slopes.push((right - slopes[knot - 1] * after) / diagonal);
        of_the_next.push(before / diagonal);
    }
    slopes.push(first_slope(&last_knots, &last_points));
    for knot in (1..last).rev() {
        let next = slopes[knot + 1];
        slopes[knot] -= next * of_the_next[knot];
    }

    move |parameter| {
        let (interval, s) = interval_of(knots, parameter);
        let span = points[interval + 1] - points[interval];
        let [start, end] = [interval, interval + 1].map(|knot| slopes[knot] * width(interval) - span);
        points[interval] + span * s + (start * (1.0 - s) - end * s) * (s * (1.0 - s))
    }
}

/// The polynomial of a `degree` that is nearest to the `points`.
fn polynomial(knots: &[f64], points: &[Vector], degree: usize) -> impl Fn(f64) -> Vector + use<> {
    let chebyshev =
        |order: usize, parameter: f64| (order as f64 * (2.0 * parameter - 1.0).clamp(-1.0, 1.0).acos()).cos();
    let basis = Mat::from_fn(points.len(), degree + 1, |point, order| chebyshev(order, knots[point]));
    let first = points[0];
    let rows: Vec<_> = points.iter().map(|&point| vec![point - first]).collect();
    let coefficients = least_squares::fit(&basis, &rows, |_| PENALTY);
    move |parameter| {
        let terms = coefficients.iter().enumerate().map(|(order, own)| own[0] * chebyshev(order, parameter));
        first + terms.sum()
    }
}

#[test]
fn uneven_points_on_an_arc_give_even_ones() {
    let on_the_arc = |angle: f64| Vector::new(angle.cos(), angle.sin(), 0.0);
    let points: Vec<_> =
        (0..=20).map(|point| on_the_arc(2.0 * (f64::from(point) / 20.0).powf(1.7))).collect();
    for degree in [None, Some(9)] {
        for (point, place) in evenly(&points, degree, 101).into_iter().enumerate() {
            assert!((place - on_the_arc(point as f64 / 50.0)).length() < 1e-4, "{degree:?} {point}");
        }
    }
}
