//! Points and links in space, on equal axes.

use stokeslet_geometry::{Bounds, Vector};

use super::axes::{Side, Upright};
use super::axis::Axis;
use super::bodies::{self, BODY_COLOUR};
use super::canvas::{Anchor, Canvas, Label, Rgb, Spot};
use super::view::{CORNER, SIDE, View};
use super::{PANEL_WIDTH, Row, TITLE_LEVEL};
use crate::drawing::{Drawing, Wall, top_below_outliers};
use crate::text::Digits;

const TITLE: Spot = [CORNER[0] + SIDE / 2.0, TITLE_LEVEL];
const TITLE_ROOM: f64 = PANEL_WIDTH - 70.0;
const BAR_LEFT: f64 = CORNER[0] + SIDE + 24.0;
const BAR_RIGHT: f64 = BAR_LEFT + 12.0;
/// How far below the colour bar the note on values beyond it stands.
const NOTE_BELOW: f64 = 38.0;
/// How wide the note on values beyond the colour bar may be.
const NOTE_ROOM: f64 = 125.0;
/// The colour of a curve that is drawn beside the points.
const CURVE_COLOUR: &str = "#8fb4cf";
/// The colour of the links between points.
const LINK_COLOUR: &str = "#888";
/// The colour of the path that a body has taken.
const PATH_COLOUR: &str = "#D55E00";
/// The colours of a wall's face and of its edge.
const WALL_COLOURS: [&str; 2] = ["#ece6da", "#9a8f78"];
/// A wall is shown if it is within this many times the size of all else.
const FARTHEST_WALL: f64 = 2.0;

/// Points and links in 2D or 3D, perhaps coloured by a value.
#[derive(Clone, Debug)]
pub struct Shape {
    title: String,
    dimension: usize,
    points: Vec<Vector>,
    links: Vec<[usize; 2]>,
    colours: Option<Colours>,
    curves: Vec<Vec<Vector>>,
    /// The ways that swimmers have come.
    paths: Vec<Vec<Vector>>,
    drawing: Box<Drawing>,
    /// The axes that point right and up, unless it is seen obliquely.
    plane: Option<[usize; 2]>,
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
            paths: Vec::new(),
            drawing: Box::default(),
            plane: (dimension == 2).then_some([0, 1]),
        }
    }

    /// Draws the shape's points as the bodies that they stand for, with the `paths` that those bodies take.
    pub(crate) fn drawn_as(self, drawing: Drawing, paths: Vec<Vec<Vector>>) -> Self {
        Self { links: drawing.visible_links(&self.links), drawing: Box::new(drawing), paths, ..self }
    }

    /// Seen head on, with these two axes pointing right and up.
    pub(crate) fn in_plane(self, plane: [usize; 2]) -> Self {
        Self { plane: Some(plane), ..self }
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
        let view = View::new(self.plane, bounds(row));
        for (wall, is_a_lid) in [(self.drawing.wall, false), (self.drawing.lid, true)] {
            if let Some(wall) = wall {
                self.draw_wall(canvas, &view, wall, is_a_lid);
            }
        }
        let edges = self.drawing.cell.iter().map(|ends| ends.map(|end| view.spot(end)));
        canvas.lines(edges, WALL_COLOURS[1], "stroke-dasharray=\"4 3\"");
        view.draw_axes(canvas);
        let curves = self.curves.iter().map(|curve| curve.iter().map(|&point| view.spot(point)));
        canvas.lines(curves, CURVE_COLOUR, "");
        for points in &self.drawing.outlines {
            canvas.polygon(
                self.points[points.clone()].iter().map(|&point| view.spot(point)),
                &BODY_COLOUR.shaded(1.0),
                None,
            );
        }
        let is_network = self.links.len() > self.points.len();
        let links = self.links.iter().map(|ends| ends.map(|end| view.spot(self.points[end])));
        canvas.lines(links, LINK_COLOUR, if is_network { "stroke-width=\"0.6\"" } else { "" });

        let values = all_values(row);
        let cap = top_below_outliers(&values).unwrap_or(f64::INFINITY);
        let capped = values.iter().map(|value| if *value > cap { cap } else { *value });
        let scale = self.colours.as_ref().map(|colours| Axis::linear(&colours.label).fit(capped, 0.0));
        let colour = |points: &[usize]| {
            let sum: f64 = points.iter().map(|&point| self.value(point)).sum::<Option<f64>>()?;
            Some(Rgb::on_the_scale(scale.as_ref()?.fraction(sum / points.len() as f64)))
        };
        bodies::draw(canvas, &view, &self.points, &self.drawing, colour);
        let paths = self.paths.iter().map(|path| path.iter().map(|&point| view.spot(point)));
        canvas.lines(paths, PATH_COLOUR, "stroke-width=\"1.4\"");
        if let Some(scale) = scale {
            let top = CORNER[1];
            let bottom = top + SIDE;
            canvas.rectangle([[BAR_LEFT, top], [BAR_RIGHT, bottom]], "url(#viridis)");
            Upright { x: BAR_RIGHT, top, bottom, labels: Side::Right }.draw(canvas, &scale, None);
            if cap.is_finite() {
                let largest = values.iter().copied().fold(cap, f64::max);
                let note = Label::new(&format!("a few reach {:.2}", Digits(largest)));
                canvas.text([BAR_RIGHT, bottom + NOTE_BELOW], Anchor::Middle, &note, NOTE_ROOM);
            }
        }
    }

    fn draw_wall(&self, canvas: &mut Canvas, view: &View, wall: Wall, is_a_lid: bool) {
        let shown = view.bounds();
        let is_across_the_view = self.plane.is_none_or(|plane| plane.contains(&wall.axis));
        if !(is_across_the_view && (shown.low[wall.axis]..=shown.high[wall.axis]).contains(&wall.at)) {
            return;
        }
        let mut corners = wall.under(shown).to_vec();
        if self.plane.is_some() {
            // Seen edge on it is a line, so what lies behind it is filled.
            let [near, far] = [corners[0], corners[2]];
            let behind = if is_a_lid { shown.high } else { shown.low };
            let depth = Vector::unit(wall.axis) * (behind[wall.axis] - wall.at);
            corners = vec![near, far, far + depth, near + depth];
        } else if is_a_lid {
            // The bodies are seen through it.
            corners.push(corners[0]);
            return canvas.lines([corners.into_iter().map(|corner| view.spot(corner))], WALL_COLOURS[1], "");
        }
        canvas.polygon(
            corners.into_iter().map(|corner| view.spot(corner)),
            WALL_COLOURS[0],
            Some(WALL_COLOURS[1]),
        );
    }
}

/// The box that holds all `shapes`, and any wall that is near them.
fn bounds(shapes: &[&Shape]) -> Bounds {
    let mut all = Vec::new();
    for shape in shapes {
        all.extend(shape.points.iter().chain(shape.curves.iter().chain(&shape.paths).flatten()));
        all.extend(shape.drawing.cell.iter().flatten());
    }
    let mut bounds = if all.is_empty() { Bounds::around([Vector::ZERO]) } else { Bounds::around(all) };
    let radii = shapes.iter().flat_map(|shape| &shape.drawing.radii);
    let radius = Vector::from([radii.copied().fold(0.0, f64::max); 3]);
    bounds = Bounds { low: bounds.low - radius, high: bounds.high + radius };
    for wall in shapes.iter().filter_map(|shape| shape.drawing.wall) {
        if bounds.low[wall.axis] - wall.at <= FARTHEST_WALL * bounds.sides().length() {
            bounds.low[wall.axis] = bounds.low[wall.axis].min(wall.at);
        }
    }
    for lid in shapes.iter().filter_map(|shape| shape.drawing.lid) {
        if lid.at - bounds.high[lid.axis] <= FARTHEST_WALL * bounds.sides().length() {
            bounds.high[lid.axis] = bounds.high[lid.axis].max(lid.at);
        }
    }
    bounds
}

fn all_values(shapes: &[&Shape]) -> Vec<f64> {
    let mut values: Vec<f64> = Vec::new();
    for shape in shapes {
        if let Some(colours) = &shape.colours {
            values.extend(&colours.values);
        }
    }
    values
}

/// A last point that lacks a coordinate is left out.
fn spatial(dimension: usize, points: &[f64]) -> Vec<Vector> {
    points.chunks_exact(dimension).map(Vector::from_components).collect()
}
