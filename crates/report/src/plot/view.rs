//! From space to the page, at one scale along every axis.

use stokeslet_geometry::{Bounds, Vector};
use stokeslet_scene::Camera;

use super::axes::Axes;
use super::axis::{Axis, Scale};
use super::canvas::{Anchor, Canvas, INK, Label, Spot};
use super::{PANEL_HEIGHT, PANEL_WIDTH};
use crate::text::Digits;

/// The level of the top of a shape.
pub(super) const TOP: f64 = 36.0;
/// The height of a shape that has labelled axes, and that of its colour bar.
pub(super) const HEIGHT: f64 = 270.0;
/// Labelled axes leave this much room to their left.
const LEFT_OF_AXES: f64 = 72.0;
/// A picture with no axes leaves this much room round it, and so does any shape to its right.
const BORDER: f64 = 14.0;
/// A colour bar with its labels takes this much room to the right of a shape.
pub(super) const ROOM_OF_A_BAR: f64 = 104.0;
/// The key below a picture takes this much room.
const ROOM_OF_THE_KEY: f64 = 44.0;
/// A box whose size is below this share of its distance from the origin is a single point.
const SINGLE_POINT: f64 = 1e-9;
/// A box at the origin counts as this far from it.
const TINY: f64 = 1e-200;
/// No side is shorter than this share of the longest, or its ticks would collide.
const SHORTEST_SIDE: f64 = 0.4;
/// This share of the longest side is left free round the points.
const MARGIN: f64 = 0.04;
/// The length of each axis in a picture's key.
const ARM: f64 = 17.0;
/// An axis that shows less than this share of its length points at the viewer, and is left out of that key.
const SHORTEST_ARM: f64 = 0.2;
/// The bar for the scale takes up to this share of a picture's width.
const LONGEST_BAR: f64 = 0.35;

/// A rectangle of the page, and the part of space that it shows.
pub(super) struct View {
    pub(super) camera: Camera,
    /// Top left and bottom right.
    pub(super) corners: [Spot; 2],
    /// The place in its middle.
    pub(super) middle: Vector,
    /// From lengths in space to lengths on the page.
    pub(super) zoom: f64,
}

impl View {
    /// The view of a `camera` that holds some `places`, and all within a `radius` of them. It `has_a_bar` beside it, or has not.
    pub(super) fn new(camera: Camera, places: &[Vector], radius: f64, has_a_bar: bool) -> Self {
        let directions = camera.directions();
        let seen = places.iter().map(|&place| Vector::from(directions.map(|direction| direction.dot(place))));
        let bounds = if places.is_empty() { Bounds::default() } else { Bounds::around(seen) };
        let sides = [0, 1].map(|axis| bounds.sides()[axis] + 2.0 * radius);
        let mut longest = sides[0].max(sides[1]);
        if !(longest > SINGLE_POINT * bounds.low.length().max(TINY)) {
            longest = 1.0;
        }
        let sides = sides.map(|side| side.max(SHORTEST_SIDE * longest) + 2.0 * MARGIN * longest);

        let right = PANEL_WIDTH - BORDER - if has_a_bar { ROOM_OF_A_BAR } else { BORDER };
        let [low, high] = match camera.plane() {
            Some(_) => [[LEFT_OF_AXES, TOP], [right, TOP + HEIGHT]],
            None => [[BORDER, TOP], [right, PANEL_HEIGHT - ROOM_OF_THE_KEY]],
        };
        let zoom = f64::min((high[0] - low[0]) / sides[0], (high[1] - low[1]) / sides[1]);
        let corner = |sign: f64| {
            [0, 1].map(|axis| ((low[axis] + high[axis] + sign * zoom * sides[axis]) / 2.0).round())
        };
        let middle = (0..3).map(|axis| directions[axis] * bounds.center()[axis]).sum();
        Self { camera, corners: [corner(-1.0), corner(1.0)], middle, zoom }
    }

    /// The width and the height of its rectangle.
    pub(super) fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.corners[1][axis] - self.corners[0][axis])
    }

    pub(super) fn spot(&self, place: Vector) -> Spot {
        let seen = self.camera.seen(place - self.middle) * self.zoom;
        let [[left, top], [right, bottom]] = self.corners;
        [(left + right) / 2.0 + seen.x, (top + bottom) / 2.0 - seen.y]
    }

    /// All that it shows, if it faces a plane of two axes.
    pub(super) fn bounds(&self) -> Bounds {
        let [right, up, _] = self.camera.directions();
        let [width, height] = self.size();
        let half = (right * width + up * height) / (2.0 * self.zoom);
        Bounds { low: self.middle - half, high: self.middle + half }
    }

    fn scale(&self, axis: usize) -> Scale {
        let Bounds { low, high } = self.bounds();
        Axis::linear(["x", "y", "z"][axis]).fit([low[axis], high[axis]], 0.0)
    }

    /// Labelled axes if it faces a plane of two, and otherwise their directions and a bar for the scale.
    pub(super) fn draw_axes(&self, canvas: &mut Canvas) {
        if let Some([right, up]) = self.camera.plane() {
            return Axes { corners: self.corners, x: self.scale(right), y: self.scale(up) }
                .draw(canvas, "none");
        }
        let [[left, _], [right, bottom]] = self.corners;
        let level = bottom + ROOM_OF_THE_KEY - BORDER;
        let origin = [left + ARM, level - ARM / 4.0];
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let seen = self.camera.seen(Vector::unit(axis));
            let shown = seen.x.hypot(seen.y);
            let at = |length: f64| [origin[0] + length * seen.x, origin[1] - length * seen.y];
            if shown > SHORTEST_ARM {
                canvas.line(origin, at(ARM), INK);
                canvas.text(at(ARM + ARM / 2.0 / shown), Anchor::Middle, &Label::new(name), ARM);
            }
        }
        let length = 10f64.powf((LONGEST_BAR * (right - left) / self.zoom).log10().floor());
        let start = right - length * self.zoom;
        canvas.lines([[[start, level], [right, level]]], INK, "stroke-width=\"2\"");
        let label = Label::new(&format!("{:.1}", Digits(length)));
        canvas.text([(start + right) / 2.0, level - 11.0], Anchor::Middle, &label, f64::INFINITY);
    }
}
