//! Panels of any size on a surface of any triangles.
//!
//! The patch that would leave the largest error is halved by a plane, again and again. On a smooth part it is cut
//! across its length. At a ridge, where the traction is steep or singular, it is cut along the ridge. At last each
//! patch is parted into the sides that face different ways, so the two sides of a thin wall have the same pattern.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::{PI, TAU};

use super::piece::{Cut, Piece, pieces_of};
use super::{Panel, area_vector};
use crate::solid::Polyhedron;
use crate::{Symmetric, Vector};

/// The error of a patch of length l on a smooth surface of area A counts as this many times l⁴/A. That of one on a
/// knife's edge counts as its area.
const WEIGHT_OF_LENGTH: f64 = 15.0;
/// That of one round the tip of a spike counts as this many times l√A, however little area it has.
const WEIGHT_OF_A_TIP: f64 = 0.02;
/// A patch that is this many times as long as it is wide is not narrowed. It would have too many near neighbours.
const SLENDEREST: f64 = 12.0;
/// A patch whose mean normal is shorter than this has sides that face each other's backs. A staircase has 0.58.
const FOLDED: f64 = 0.5;
/// A patch whose mean normal is longer than this has one side. Across a right angle it has 0.71.
const FLAT: f64 = 0.9;
/// Between those two it has two sides if they lie apart, by more than this many times their own spread.
const APART: f64 = 2.0;
/// Moments are skewed by this share along the mesh's own axes. Else rounding would choose the cuts of a regular one.
const SKEW: f64 = 1e-3;
/// A corner lies in a cut if it is within this share of the patch's length of it.
const MARGIN: f64 = 1e-7;
/// A middle on the rim of its piece moves in by this share of the way, so that it is no other panel's middle.
const INWARDS: f64 = 0.1;
/// A side with less than this share of its patch's area is too small to have a traction of its own.
const SMALLEST_SIDE: f64 = 0.02;

/// The mean position of some pieces, and how they spread.
struct Moments {
    area: f64,
    centroid: Vector,
    /// The covariance of their places.
    spread: Symmetric,
}

impl Moments {
    fn of(pieces: &[&Piece]) -> Self {
        let area: f64 = pieces.iter().map(|piece| piece.area).sum();
        let centroid = pieces.iter().map(|piece| piece.centroid * (piece.area / area)).sum();
        let mut second = Symmetric::default();
        for piece in pieces {
            second += piece.moments + Symmetric::square_of(piece.centroid - centroid) * piece.area;
        }
        Self { area, centroid, spread: second * area.recip() }
    }
}

/// The mean of the normals of some `pieces`, which have this `area` together.
fn mean_normal(pieces: &[&Piece], area: f64) -> Vector {
    pieces.iter().map(|piece| piece.normal * (piece.area / area)).sum()
}

/// The length of an interval whose places have this `variance`.
fn length_with(variance: f64) -> f64 {
    (12.0 * variance.max(0.0)).sqrt()
}

/// What all patches of a surface are judged by.
struct Whole {
    area: f64,
    /// Two directions that turn with the mesh, and lie along none of its symmetries.
    axes: [Vector; 2],
}

impl Whole {
    fn of(pieces: &[Piece]) -> Self {
        let tile = pieces[0].tiles().next().unwrap_or_default();
        let along = (tile[1] - tile[0]).direction();
        let normal = pieces[0].normal;
        let across = normal.cross(along);
        // Any uneven shares would do, here and in `main_axis`.
        let first = (along + across * 0.13 + normal * 0.07).direction();
        let second = (across + normal * 0.11).cross(first).direction();
        Self { area: pieces.iter().map(|piece| piece.area).sum(), axes: [first, second] }
    }

    /// The largest eigenvalue of a `tensor`, and its direction.
    fn main_axis(&self, tensor: Symmetric) -> (f64, Vector) {
        let [first, second] = self.axes;
        let skew = Symmetric::square_of(first) + Symmetric::square_of(second) * 0.5;
        let [(_, axis), ..] = (tensor + skew * (SKEW * tensor.trace().abs())).axes();
        (tensor.along(axis), axis * axis.dot(first + second * 0.37).signum())
    }

    /// Some `pieces`, parted into those that face different ways.
    fn sides<'a>(&self, pieces: Vec<&'a Piece>) -> Vec<Vec<&'a Piece>> {
        let area: f64 = pieces.iter().map(|piece| piece.area).sum();
        let mean = mean_normal(&pieces, area);
        if mean.length() > FLAT {
            return vec![pieces];
        }
        let mut of_the_normals = Symmetric::default();
        for piece in &pieces {
            of_the_normals += Symmetric::square_of(piece.normal - mean) * (piece.area / area);
        }
        let (_, direction) = self.main_axis(of_the_normals);
        let (front, back): (Vec<_>, Vec<_>) =
            pieces.iter().partition(|piece| (piece.normal - mean).dot(direction) > MARGIN);
        let [of_the_front, of_the_back] = [&front, &back].map(|side| Moments::of(side));
        let distance = (of_the_front.centroid - of_the_back.centroid).dot(direction).abs();
        let spread = ((of_the_front.spread + of_the_back.spread).along(direction) / 2.0).max(0.0).sqrt();
        let are_two = mean.length() < FOLDED || distance > APART * spread;
        if !are_two || of_the_front.area.min(of_the_back.area) < SMALLEST_SIDE * area {
            return vec![pieces];
        }
        [front, back].into_iter().flat_map(|side| self.sides(side)).collect()
    }
}

struct Patch {
    pieces: Vec<Piece>,
    /// The plane that would halve it.
    cut: Cut,
    /// About what it leaves of an error, as an area.
    error: f64,
    sides: usize,
}

impl Patch {
    fn new(pieces: Vec<Piece>, whole: &Whole) -> Self {
        let all: Vec<_> = pieces.iter().collect();
        let Moments { area, centroid, spread } = Moments::of(&all);
        let (variance, lengthwise) = whole.main_axis(spread);
        let length = length_with(variance);
        let mut of_its_length = WEIGHT_OF_LENGTH * length.powi(4) / whole.area;
        if mean_normal(&all, area).length() < FOLDED {
            let share_of_a_tip = (pieces.iter().map(|piece| piece.peak).sum::<f64>() / TAU).clamp(0.0, 1.0);
            of_its_length += WEIGHT_OF_A_TIP * length * whole.area.sqrt() * share_of_a_tip.powi(4);
        }

        let mut bend = Symmetric::default();
        for piece in &pieces {
            bend += piece.bend;
        }
        let (angle_by_length, ridge) = whole.main_axis(bend);
        let angle = (angle_by_length / length_with(spread.along(ridge))).clamp(0.0, PI);
        let (variance_across, across) = whole.main_axis(spread.across(ridge));
        let width = length_with(variance_across);
        let of_its_ridge = area.min(2.0 * length * width) * (angle / PI).powi(2);

        let is_to_be_narrowed = of_its_ridge > of_its_length && SLENDEREST * width > length;
        let direction = if is_to_be_narrowed { across } else { lengthwise };
        Self {
            cut: Cut { place: centroid, normal: direction, margin: MARGIN * length },
            error: if is_to_be_narrowed { of_its_ridge } else { of_its_length },
            sides: whole.sides(all).len(),
            pieces,
        }
    }

    /// Its error in steps of a millionth, so that rounding does not decide between equal patches.
    fn rank(&self, whole: &Whole) -> i64 {
        ((self.error / whole.area).ln() * 1e6 + 0.37).floor() as i64
    }
}

/// At least `count` panels on a `polyhedron`.
pub(super) fn panels(polyhedron: &Polyhedron, count: usize) -> Vec<Panel> {
    let pieces = pieces_of(polyhedron);
    if pieces.is_empty() {
        return Vec::new();
    }
    let whole = Whole::of(&pieces);
    let first = Patch::new(pieces, &whole);
    let mut sides = first.sides;
    let mut worst = BinaryHeap::from([(first.rank(&whole), Reverse(0))]);
    let mut patches = vec![Some(first)];
    while sides < count
        && let Some((_, Reverse(number))) = worst.pop()
        && let Some(patch) = patches[number].take()
    {
        sides -= patch.sides;
        let mut halves = [Vec::new(), Vec::new()];
        for piece in patch.pieces {
            piece.cut_into(patch.cut, &mut halves);
        }
        let is_halved = halves.iter().all(|half| !half.is_empty());
        for half in halves.into_iter().filter(|half| !half.is_empty()) {
            let half = Patch::new(half, &whole);
            sides += half.sides;
            if is_halved {
                worst.push((half.rank(&whole), Reverse(patches.len())));
            }
            patches.push(Some(half));
        }
    }
    let mut panels = Vec::new();
    for patch in patches.into_iter().flatten() {
        panels.extend(whole.sides(patch.pieces.iter().collect()).iter().map(|side| panel_of(side)));
    }
    panels
}

fn panel_of(pieces: &[&Piece]) -> Panel {
    let Moments { centroid, spread, .. } = Moments::of(pieces);
    let [a, b, c] = spread.axes().map(|(variance, axis)| axis * variance.max(0.0).sqrt());
    let rule = [a + b + c, a - b - c, b - a - c, c - a - b].map(|arm| (centroid + arm, 0.25));

    let mut middle = pieces[0].centroid;
    let mut shell = pieces[0].shell;
    for piece in pieces {
        let (mut place, is_on_the_rim) = piece.nearest(centroid);
        if is_on_the_rim {
            place += (piece.centroid - place) * INWARDS;
        }
        if (place - centroid).length() < (1.0 - MARGIN) * (middle - centroid).length() {
            middle = place;
            shell = piece.shell;
        }
    }
    let tiles = pieces.iter().flat_map(|piece| piece.tiles());
    Panel { tiles: tiles.filter(|&tile| area_vector(tile).length() > 0.0).collect(), middle, rule, shell }
}
