//! From space to the page, at one scale along every axis.

use super::axis::{Axis, Frame};
use super::canvas::{Canvas, INK, Label, Spot};

/// The corner and the side of the square that a shape is drawn in.
pub(super) const CORNER: Spot = [72.0, 36.0];
pub(super) const SIDE: f64 = 270.0;
/// Where the viewer stands in 3D, in radians: round z from -y, and up from the x-y plane.
const AZIMUTH: f64 = 0.55;
const ELEVATION: f64 = 0.38;

pub(super) enum View {
    Plane(Frame),
    Box { low: [f64; 3], high: [f64; 3], centre: Spot, zoom: f64 },
}

/// Right, up, and towards the viewer.
fn turned([x, y, z]: [f64; 3]) -> [f64; 3] {
    let ((sin, cos), (up, level)) = (AZIMUTH.sin_cos(), ELEVATION.sin_cos());
    let away = y * cos - x * sin;
    [x * cos + y * sin, z * level + away * up, z * up - away * level]
}

impl View {
    /// A view of the box from `low` to `high`.
    pub(super) fn new(dimension: usize, [low, high]: [[f64; 3]; 2]) -> Self {
        let longest = (0..3).map(|c| high[c] - low[c]).fold(0.0, f64::max);
        let longest =
            if longest > 1e-9 * low.iter().fold(1e-200, |size, x| x.abs().max(size)) { longest } else { 1.0 };
        // No side is so short that its ticks would collide.
        let half = |c: usize| (high[c] - low[c]).max(0.45 * longest) / 2.0 + 0.04 * longest;
        let [low, high] =
            [-1.0, 1.0].map(|sign| [0, 1, 2].map(|c| (low[c] + high[c]) / 2.0 + sign * half(c)));
        if dimension == 2 {
            let size = [0, 1].map(|c| SIDE * half(c) / half(0).max(half(1)));
            let corners =
                [-0.5, 0.5].map(|sign| [0, 1].map(|c| (CORNER[c] + SIDE / 2.0 + sign * size[c]).round()));
            let [x, y] = [(0, "x"), (1, "y")]
                .map(|(c, name)| Axis::linear(name).fit([low[c], high[c]].into_iter(), 0.0));
            return Self::Plane(Frame { corners, x, y });
        }
        let reach = |k: usize| {
            (0..3).map(|c| turned([0, 1, 2].map(|axis| f64::from(axis == c)))[k].abs() * half(c)).sum::<f64>()
        };
        let [right, up, _] = turned([0, 1, 2].map(|c| (low[c] + high[c]) / 2.0));
        Self::Box { low, high, centre: [right, up], zoom: (SIDE / 2.0 - 8.0) / reach(0).max(reach(1)) }
    }

    pub(super) fn spot(&self, point: [f64; 3]) -> Spot {
        match self {
            Self::Plane(frame) => frame.spot([point[0], point[1]]),
            Self::Box { centre, zoom, .. } => {
                let [right, up, _] = turned(point);
                [
                    CORNER[0] + SIDE / 2.0 - 12.0 + (right - centre[0]) * zoom,
                    CORNER[1] + SIDE / 2.0 - (up - centre[1]) * zoom,
                ]
            }
        }
    }

    /// Larger is nearer.
    pub(super) fn nearness(&self, point: [f64; 3]) -> f64 {
        if let Self::Box { .. } = self { turned(point)[2] } else { 0.0 }
    }

    pub(super) fn draw_axes(&self, canvas: &mut Canvas) {
        let (low, high) = match self {
            Self::Plane(frame) => return frame.draw(canvas, "none"),
            Self::Box { low, high, .. } => (low, high),
        };
        let at = |corner: [f64; 3]| self.spot([0, 1, 2].map(|c| low[c] + corner[c] * (high[c] - low[c])));
        let floor = [
            [0.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [1.0, 1.0, 0.0],
            [1.0, 1.0, 1.0],
            [0.0, 1.0, 1.0],
            [0.0, 0.0, 1.0],
        ];
        canvas.lines([floor.map(at).to_vec(), vec![at([0.0, 1.0, 0.0]), at([0.0, 1.0, 1.0])]], "#ccc", "");
        // Each axis: where it starts, which way its labels stand off, and how they are anchored.
        let axes = [
            ("x", [0.0; 3], [-0.5, 1.0], "middle"),
            ("y", [1.0, 0.0, 0.0], [1.0, 0.4], "start"),
            ("z", [0.0; 3], [-1.0, 0.0], "end"),
        ];
        for (c, (name, start, out, anchor)) in axes.into_iter().enumerate() {
            let along = |fraction: f64, off: f64| {
                let [x, y] = at([0, 1, 2].map(|axis| if axis == c { fraction } else { start[axis] }));
                [x + off * out[0], y + off * out[1]]
            };
            let (from, to) = (along(0.0, 0.0), along(1.0, 0.0));
            let length = if c == 0 { to[0] - from[0] } else { 1.8 * (from[1] - to[1]) };
            let (label, ticks): (Label, _) =
                Axis::linear(name).fit([low[c], high[c]].into_iter(), 0.0).ticks(1.1 * length);
            canvas.lines([[from, to]], INK, "");
            // The ends belong to two axes, whose labels would collide.
            for (fraction, label) in ticks.iter().filter(|(fraction, _)| (0.025..0.975).contains(fraction)) {
                canvas.lines([[along(*fraction, 0.0), along(*fraction, 4.0)]], INK, "");
                canvas.text(along(*fraction, if c == 0 { 15.0 } else { 9.0 }), anchor, label, 36.0);
            }
            canvas.turned_text(
                along(0.5, [36.0, 56.0, 54.0][c]),
                "middle",
                &label,
                170.0,
                if c == 2 { -90.0 } else { 0.0 },
            );
        }
    }
}
