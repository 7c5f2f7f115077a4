//! Drawing axes. Lengths are in the SVG's units.

use super::axis::Scale;
use super::canvas::{Anchor, Canvas, INK, Spot};
use super::ticks::Ticks;

pub(super) const TICK_LENGTH: f64 = 4.0;
/// From the lower axis down to its ticks' labels.
const LABEL_DROP: f64 = 16.0;
/// From the lower axis down to its title.
const TITLE_DROP: f64 = 37.0;
/// From an upright axis to its ticks' labels.
const LABEL_INDENT: f64 = 7.0;
/// From an upright axis to its title, less the labels' width.
const TITLE_INDENT: f64 = 21.0;
/// Wider labels of an upright axis are made smaller, to stay within the panel.
const WIDEST_LABEL: f64 = 52.0;
/// The lower axis's title may be this much longer than the axis.
const LOWER_OVERHANG: f64 = 40.0;
/// An upright axis's title may be this much longer than the axis.
const UPRIGHT_OVERHANG: f64 = 20.0;
/// The title of a short upright axis still has the panel's height to use.
const UPRIGHT_ROOM: f64 = 260.0;

/// A rectangle with two scales.
pub(super) struct Axes {
    /// Top left and bottom right.
    pub(super) corners: [Spot; 2],
    pub(super) x: Scale,
    pub(super) y: Scale,
}

impl Axes {
    pub(super) fn spot(&self, [x, y]: [f64; 2]) -> Spot {
        let [[left, top], [right, bottom]] = self.corners;
        [left + self.x.fraction(x) * (right - left), bottom - self.y.fraction(y) * (bottom - top)]
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, grid_colour: &str) {
        let [[left, top], [right, bottom]] = self.corners;
        let Ticks { title, ticks } = Ticks::fitting(&self.x, right - left);
        for tick in ticks {
            let x = left + tick.fraction * (right - left);
            canvas.line([x, top], [x, bottom], grid_colour);
            canvas.line([x, bottom], [x, bottom + TICK_LENGTH], INK);
            canvas.text([x, bottom + LABEL_DROP], Anchor::Middle, &tick.label, f64::INFINITY);
        }
        let middle = (left + right) / 2.0;
        canvas.text([middle, bottom + TITLE_DROP], Anchor::Middle, &title, right - left + LOWER_OVERHANG);
        let grid = Grid { to: right, colour: grid_colour };
        Upright { x: left, top, bottom, labels: Side::Left }.draw(canvas, &self.y, Some(grid));
        canvas.rectangle(self.corners, "none");
    }
}

pub(super) enum Side {
    Left,
    Right,
}

/// Level lines from the ticks of an upright axis.
pub(super) struct Grid<'a> {
    to: f64,
    colour: &'a str,
}

/// An upright axis.
pub(super) struct Upright {
    pub(super) x: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
    pub(super) labels: Side,
}

impl Upright {
    pub(super) fn draw(self, canvas: &mut Canvas, scale: &Scale, grid: Option<Grid>) {
        let Self { x, top, bottom, labels } = self;
        let (outwards, anchor) = match labels {
            Side::Left => (-1.0, Anchor::End),
            Side::Right => (1.0, Anchor::Start),
        };
        // Labels that stand above each other never collide, however wide they are.
        let Ticks { title, ticks } = Ticks::fitting(scale, f64::INFINITY);
        let mut widest: f64 = 0.0;
        for tick in ticks {
            let y = bottom - tick.fraction * (bottom - top);
            if let Some(grid) = &grid {
                canvas.line([x, y], [grid.to, y], grid.colour);
            }
            canvas.line([x, y], [x + TICK_LENGTH * outwards, y], INK);
            canvas.text([x + LABEL_INDENT * outwards, y], anchor, &tick.label, WIDEST_LABEL);
            widest = widest.max(tick.label.width());
        }
        let at = [x + (widest.min(WIDEST_LABEL) + TITLE_INDENT) * outwards, (top + bottom) / 2.0];
        canvas.upright_text(at, &title, (bottom - top).max(UPRIGHT_ROOM) + UPRIGHT_OVERHANG);
    }
}
