//! Points and links in space, on equal axes.

use stokeslet_geometry::Vector;

use super::axes::{Side, Upright};
use super::axis::{Axis, Scale};
use super::canvas::{Anchor, Canvas, INK, Label, Spot, colour};
use super::view::{CORNER, SIDE, View};
use super::{PANEL_WIDTH, Row, TITLE_LEVEL};

const TITLE: Spot = [CORNER[0] + SIDE / 2.0, TITLE_LEVEL];
const TITLE_ROOM: f64 = PANEL_WIDTH - 70.0;
const BAR_LEFT: f64 = CORNER[0] + SIDE + 24.0;
const BAR_RIGHT: f64 = BAR_LEFT + 12.0;
const CURVE_COLOUR: &str = "#8fb4cf";
const LINK_COLOUR: &str = "#888";
/// More points than this would hide each other, and get the smaller radius.
const CROWD: usize = 400;
const RADIUS: f64 = 3.0;
const RADIUS_IN_A_CROWD: f64 = 1.8;

/// Points and links in 2D or 3D, perhaps coloured by a value.
#[derive(Clone, Debug)]
pub struct Shape {
    title: String,
    dimension: usize,
    points: Vec<Vector>,
    links: Vec<[usize; 2]>,
    colours: Option<Colours>,
    curves: Vec<Vec<Vector>>,
}

#[derive(Clone, Debug)]
struct Colours {
    label: String,
    values: Vec<f64>,
}

impl Shape {
    /// Flat `points` of `dimension` 2 or 3.
    pub fn new(title: impl Into<String>, dimension: usize, points: &[f64]) -> Self {
        let dimension = dimension.clamp(2, 3);
        Self {
            title: title.into(),
            dimension,
            points: spatial(dimension, points),
            links: Vec::new(),
            colours: None,
            curves: Vec::new(),
        }
    }

    /// Joins pairs of points. Pairs that name no point are left out.
    pub fn linked(mut self, links: &[[usize; 2]]) -> Self {
        let count = self.points.len();
        self.links = links.iter().copied().filter(|&[i, j]| i < count && j < count).collect();
        self
    }

    /// Colours each point by its value, and adds a colour bar with this `label`.
    pub fn coloured(mut self, label: impl Into<String>, values: Vec<f64>) -> Self {
        self.colours = Some(Colours { label: label.into(), values });
        self
    }

    /// Adds a thin line behind, through flat `points`: a streamline, a path or a wall.
    pub fn with_curve(mut self, points: &[f64]) -> Self {
        self.curves.push(spatial(self.dimension, points));
        self
    }

    fn value(&self, point: usize) -> Option<f64> {
        self.colours.as_ref()?.values.get(point).copied()
    }

    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = Vec::new();
        for (index, point) in self.points.iter().enumerate() {
            let z = (self.dimension == 3).then_some(point.z);
            rows.push(Row {
                series: &self.title,
                x: point.x,
                y: Some(point.y),
                z,
                colour: self.value(index),
            });
        }
        rows
    }

    /// Draws it on the scales that hold all shapes of its `row`.
    pub(super) fn draw(&self, canvas: &mut Canvas, letter: &str, row: &[&Self]) {
        canvas.text(TITLE, Anchor::Middle, &Label::new(&format!("{letter}{}", self.title)), TITLE_ROOM);
        let view = View::new(self.dimension, bounds(row));
        view.draw_axes(canvas);
        let curves = self.curves.iter().map(|curve| curve.iter().map(|&point| view.spot(point)));
        canvas.lines(curves, CURVE_COLOUR, "");
        let is_network = self.links.len() > self.points.len();
        let links = self.links.iter().map(|ends| ends.map(|end| view.spot(self.points[end])));
        canvas.lines(links, LINK_COLOUR, if is_network { "stroke-width=\"0.6\"" } else { "" });

        let scale = self.colours.as_ref().map(|colours| colour_scale(&colours.label, row));
        self.draw_points(canvas, &view, scale.as_ref());
        if let Some(scale) = scale {
            let top = CORNER[1];
            let bottom = top + SIDE;
            canvas.rectangle([[BAR_LEFT, top], [BAR_RIGHT, bottom]], "url(#viridis)");
            Upright { x: BAR_RIGHT, top, bottom, labels: Side::Right }.draw(canvas, &scale, None);
        }
    }

    fn draw_points(&self, canvas: &mut Canvas, view: &View, scale: Option<&Scale>) {
        let radius = if self.points.len() > CROWD { RADIUS_IN_A_CROWD } else { RADIUS };
        let mut farthest_first: Vec<_> = (0..self.points.len()).collect();
        farthest_first
            .sort_by(|&a, &b| view.nearness(self.points[a]).total_cmp(&view.nearness(self.points[b])));
        for point in farthest_first {
            let fill = match (scale, self.value(point)) {
                (Some(scale), Some(value)) => colour(scale.fraction(value)),
                _ => INK.into(),
            };
            canvas.dot(view.spot(self.points[point]), radius, &fill, "none");
        }
    }
}

/// The lowest and the highest corner of the box that holds all `shapes`.
fn bounds(shapes: &[&Shape]) -> [Vector; 2] {
    let mut all = shapes.iter().flat_map(|shape| shape.points.iter().chain(shape.curves.iter().flatten()));
    let mut low = all.next().copied().unwrap_or_default();
    let mut high = low;
    for point in all {
        low = Vector::from_fn(|axis| low[axis].min(point[axis]));
        high = Vector::from_fn(|axis| high[axis].max(point[axis]));
    }
    [low, high]
}

fn colour_scale(label: &str, shapes: &[&Shape]) -> Scale {
    let mut values = Vec::new();
    for shape in shapes {
        if let Some(colours) = &shape.colours {
            values.extend(&colours.values);
        }
    }
    Axis::linear(label).fit(values, 0.0)
}

/// A last point that lacks a coordinate is left out.
fn spatial(dimension: usize, points: &[f64]) -> Vec<Vector> {
    points.chunks_exact(dimension).map(Vector::from_components).collect()
}
