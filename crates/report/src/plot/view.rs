//! From space to the page, at one scale along every axis.

use std::ops::Range;

use stokeslet_geometry::{Bounds, Vector};

use super::axes::{Axes, TICK_LENGTH};
use super::axis::{Axis, Scale};
use super::canvas::{Anchor, Canvas, INK, Spot};
use super::ticks::Ticks;

/// The corner of the square that a shape is drawn in.
pub(super) const CORNER: Spot = [72.0, 36.0];
/// The side of the square that a shape is drawn in.
pub(super) const SIDE: f64 = 270.0;
/// The viewer's angle round z from -y, in radians.
const AZIMUTH: f64 = 0.55;
/// The viewer's angle up from the x-y plane, in radians.
const ELEVATION: f64 = 0.38;
/// A box whose size is below this share of its distance from the origin is a single point.
const SINGLE_POINT: f64 = 1e-9;
/// A box at the origin counts as this far from it.
const TINY: f64 = 1e-200;
/// No side is shorter than this share of the longest, or its ticks would collide.
const SHORTEST_SIDE: f64 = 0.45;
/// This share of the longest side is left free round the points.
const MARGIN: f64 = 0.04;
/// In 3D, the box stands this far within the square, to make room for labels.
const INSET: f64 = 8.0;
/// In 3D, the box stands this far to the left, to make room for labels.
const LEFT_SHIFT: f64 = 12.0;
/// The ends belong to two axes, whose labels would collide.
const TICKED_PART: Range<f64> = 0.025..0.975;
/// Labels along a slanted axis pass each other, so it holds more of them than its length says.
const SLANT_ROOM: f64 = 1.1;
/// Labels that stand above each other need less room than their width, by about this factor.
const STACKED_ROOM: f64 = 1.8;
/// The width that a tick's label may take in 3D.
const LABEL_ROOM: f64 = 36.0;
/// The length that an axis's title may take in 3D.
const TITLE_ROOM: f64 = 170.0;
/// The colour of the box's edges that lie behind the shape.
const BACK_EDGE_COLOUR: &str = "#ccc";

pub(super) enum View {
    /// With the axes of space that point right and up.
    Plane(Axes, [usize; 2]),
    Space(SpaceView),
}

/// A box, seen in parallel projection.
pub(super) struct SpaceView {
    low: Vector,
    high: Vector,
    /// From lengths in space to lengths on the page.
    zoom: f64,
}

/// A vector as the viewer sees it.
struct Seen {
    right: f64,
    up: f64,
    near: f64,
}

impl Seen {
    fn of(Vector { x, y, z }: Vector) -> Self {
        let (sin, cos) = AZIMUTH.sin_cos();
        let (rise, level) = ELEVATION.sin_cos();
        let away = y * cos - x * sin;
        Self { right: x * cos + y * sin, up: z * level + away * rise, near: z * rise - away * level }
    }
}

fn scale(axis: usize, low: Vector, high: Vector) -> Scale {
    Axis::linear(["x", "y", "z"][axis]).fit([low[axis], high[axis]], 0.0)
}

impl View {
    /// A view of a box: of one `plane` of it, or else of all three dimensions.
    pub(super) fn new(plane: Option<[usize; 2]>, Bounds { low, high }: Bounds) -> Self {
        let sides = high - low;
        let mut longest = sides.to_array().into_iter().fold(0.0, f64::max);
        let distance = low.to_array().into_iter().map(f64::abs).fold(TINY, f64::max);
        if !(longest > SINGLE_POINT * distance) {
            longest = 1.0;
        }
        let half = Vector::from_fn(|axis| sides[axis].max(SHORTEST_SIDE * longest) / 2.0 + MARGIN * longest);
        let middle = (low + high) / 2.0;
        let low = middle - half;
        let high = middle + half;
        if let Some(plane @ [right, up]) = plane {
            let size = plane.map(|axis| SIDE * half[axis] / half[right].max(half[up]));
            let corner =
                |sign: f64| [0, 1].map(|axis| (CORNER[axis] + SIDE / 2.0 + sign * size[axis]).round());
            let corners = [corner(-0.5), corner(0.5)];
            return Self::Plane(Axes { corners, x: scale(right, low, high), y: scale(up, low, high) }, plane);
        }
        let mut half_width = 0.0;
        let mut half_height = 0.0;
        for axis in 0..3 {
            let unit = Seen::of(Vector::unit(axis));
            half_width += unit.right.abs() * half[axis];
            half_height += unit.up.abs() * half[axis];
        }
        Self::Space(SpaceView { low, high, zoom: (SIDE / 2.0 - INSET) / f64::max(half_width, half_height) })
    }

    pub(super) fn spot(&self, point: Vector) -> Spot {
        match self {
            Self::Plane(axes, plane) => axes.spot(plane.map(|axis| point[axis])),
            Self::Space(view) => view.spot(point),
        }
    }

    /// The parts of a vector that point right, up and towards the viewer.
    pub(super) fn seen(&self, v: Vector) -> Vector {
        match self {
            Self::Plane(_, [right, up]) => {
                Vector::new(v[*right], v[*up], v.dot(Vector::unit(*right).cross(Vector::unit(*up))))
            }
            Self::Space(_) => {
                let Seen { right, up, near } = Seen::of(v);
                Vector::new(right, up, near)
            }
        }
    }

    /// From lengths in space to lengths on the page.
    pub(super) fn zoom(&self) -> f64 {
        match self {
            Self::Plane(Axes { corners, x, .. }, _) => (corners[1][0] - corners[0][0]) / (x.high - x.low),
            Self::Space(view) => view.zoom,
        }
    }

    /// All that it shows.
    pub(super) fn bounds(&self) -> Bounds {
        match self {
            Self::Plane(Axes { x, y, .. }, [right, up]) => {
                let corner = |x: f64, y: f64| Vector::unit(*right) * x + Vector::unit(*up) * y;
                Bounds { low: corner(x.low, y.low), high: corner(x.high, y.high) }
            }
            Self::Space(view) => Bounds { low: view.low, high: view.high },
        }
    }

    pub(super) fn draw_axes(&self, canvas: &mut Canvas) {
        match self {
            Self::Plane(axes, _) => axes.draw(canvas, "none"),
            Self::Space(view) => {
                view.draw_back_edges(canvas);
                for edge in &AXIS_EDGES {
                    view.draw_axis(canvas, edge);
                }
            }
        }
    }
}

/// An edge of the box that carries an axis.
struct AxisEdge {
    axis: usize,
    /// The corner of the unit cube where it starts.
    start: [f64; 3],
    /// The direction on the page in which its ticks and labels stand off, and how far they do.
    outwards: Spot,
    label_distance: f64,
    title_distance: f64,
    anchor: Anchor,
}

const AXIS_EDGES: [AxisEdge; 3] = [
    AxisEdge {
        axis: 0,
        start: [0.0; 3],
        outwards: [-0.5, 1.0],
        label_distance: 15.0,
        title_distance: 36.0,
        anchor: Anchor::Middle,
    },
    AxisEdge {
        axis: 1,
        start: [1.0, 0.0, 0.0],
        outwards: [1.0, 0.4],
        label_distance: 9.0,
        title_distance: 56.0,
        anchor: Anchor::Start,
    },
    AxisEdge {
        axis: 2,
        start: [0.0; 3],
        outwards: [-1.0, 0.0],
        label_distance: 9.0,
        title_distance: 54.0,
        anchor: Anchor::End,
    },
];

impl SpaceView {
    fn spot(&self, point: Vector) -> Spot {
        let seen = Seen::of(point);
        let middle = Seen::of((self.low + self.high) / 2.0);
        [
            CORNER[0] + SIDE / 2.0 - LEFT_SHIFT + (seen.right - middle.right) * self.zoom,
            CORNER[1] + SIDE / 2.0 - (seen.up - middle.up) * self.zoom,
        ]
    }

    /// The spot of the point that lies at these fractions of the box's sides.
    fn spot_in_box(&self, fractions: [f64; 3]) -> Spot {
        let sides = self.high - self.low;
        self.spot(Vector::from_fn(|axis| self.low[axis] + fractions[axis] * sides[axis]))
    }

    fn draw_back_edges(&self, canvas: &mut Canvas) {
        let outline = [[0, 0, 0], [0, 1, 0], [1, 1, 0], [1, 1, 1], [0, 1, 1], [0, 0, 1]];
        let far_upright = [[0, 1, 0], [0, 1, 1]];
        let spot = |corner: &[u8; 3]| self.spot_in_box(corner.map(f64::from));
        canvas.lines([outline.iter().map(spot), far_upright.iter().map(spot)], BACK_EDGE_COLOUR, "");
    }

    fn draw_axis(&self, canvas: &mut Canvas, edge: &AxisEdge) {
        let beside = |fraction: f64, distance: f64| {
            let mut fractions = edge.start;
            fractions[edge.axis] = fraction;
            let [x, y] = self.spot_in_box(fractions);
            [x + distance * edge.outwards[0], y + distance * edge.outwards[1]]
        };
        let from = beside(0.0, 0.0);
        let to = beside(1.0, 0.0);
        canvas.line(from, to, INK);

        let length = if edge.axis == 0 { to[0] - from[0] } else { STACKED_ROOM * (from[1] - to[1]) };
        let Ticks { title, ticks } =
            Ticks::fitting(&scale(edge.axis, self.low, self.high), SLANT_ROOM * length);
        for tick in ticks {
            if TICKED_PART.contains(&tick.fraction) {
                canvas.line(beside(tick.fraction, 0.0), beside(tick.fraction, TICK_LENGTH), INK);
                canvas.text(beside(tick.fraction, edge.label_distance), edge.anchor, &tick.label, LABEL_ROOM);
            }
        }
        let at = beside(0.5, edge.title_distance);
        if edge.axis == 2 {
            canvas.upright_text(at, &title, TITLE_ROOM);
        } else {
            canvas.text(at, Anchor::Middle, &title, TITLE_ROOM);
        }
    }
}
