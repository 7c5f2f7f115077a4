//! Points and links in space, on equal axes.

use std::array::from_fn;

use super::axis::{Axis, draw_upright};
use super::canvas::{Canvas, INK, Label, colour};
use super::view::{CORNER, SIDE, View};
use super::{PANEL, Row};

/// Points and links in 2D or 3D, perhaps coloured by a value.
#[derive(Clone, Debug)]
pub struct Shape {
    title: String,
    dimension: usize,
    points: Vec<[f64; 3]>,
    links: Vec<[usize; 2]>,
    colours: Option<(String, Vec<f64>)>,
    curves: Vec<Vec<[f64; 3]>>,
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
        self.links =
            links.iter().copied().filter(|ends| ends.iter().all(|&end| end < self.points.len())).collect();
        self
    }

    /// Colours each point by its value, and adds a colour bar with this `label`.
    pub fn coloured(mut self, label: impl Into<String>, values: Vec<f64>) -> Self {
        self.colours = Some((label.into(), values));
        self
    }

    /// Adds a thin line behind, through flat `points`: a streamline, a path or a wall.
    pub fn with_curve(mut self, points: &[f64]) -> Self {
        self.curves.push(spatial(self.dimension, points));
        self
    }

    fn value(&self, point: usize) -> Option<f64> {
        self.colours.as_ref()?.1.get(point).copied()
    }

    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        let row = |(index, &[x, y, z]): (usize, &[f64; 3])| {
            (&self.title[..], [Some(x), Some(y), (self.dimension == 3).then_some(z), self.value(index)])
        };
        self.points.iter().enumerate().map(row).collect()
    }

    /// Draws it on the scales that hold all shapes of its `row`.
    pub(super) fn draw(&self, canvas: &mut Canvas, letter: &str, row: &[&Self]) {
        let all = row.iter().flat_map(|shape| shape.points.iter().chain(shape.curves.iter().flatten()));
        let bounds = all
            .map(|&x| [x, x])
            .reduce(|[low, high], [x, _]| [from_fn(|c| low[c].min(x[c])), from_fn(|c| high[c].max(x[c]))]);
        let view = View::new(self.dimension, bounds.unwrap_or_default());
        canvas.text(
            [CORNER[0] + SIDE / 2.0, 18.0],
            "middle",
            &Label::new(&format!("{letter}{}", self.title)),
            PANEL[0] - 70.0,
        );
        view.draw_axes(canvas);
        canvas.lines(
            self.curves.iter().map(|curve| curve.iter().map(|&point| view.spot(point))),
            "#8fb4cf",
            "",
        );
        let width = if self.links.len() > self.points.len() { "stroke-width=\"0.6\"" } else { "" };
        canvas.lines(
            self.links.iter().map(|ends| ends.map(|end| view.spot(self.points[end]))),
            "#888",
            width,
        );

        let values = row
            .iter()
            .filter_map(|shape| shape.colours.as_ref())
            .flat_map(|(_, values)| values.iter().copied());
        let scale = self.colours.as_ref().map(|(label, _)| Axis::linear(label).fit(values, 0.0));
        let mut order: Vec<_> = (0..self.points.len()).collect();
        order.sort_by(|&a, &b| view.nearness(self.points[a]).total_cmp(&view.nearness(self.points[b])));
        for point in order {
            let fill = scale
                .as_ref()
                .zip(self.value(point))
                .map_or(INK.into(), |(scale, value)| colour(scale.fraction(value)));
            canvas.dot(
                view.spot(self.points[point]),
                if self.points.len() > 400 { 1.8 } else { 3.0 },
                &fill,
                "none",
            );
        }
        if let Some(scale) = scale {
            let (left, top) = (CORNER[0] + SIDE + 24.0, CORNER[1]);
            canvas.rectangle([[left, top], [left + 12.0, top + SIDE]], "url(#viridis)");
            draw_upright(canvas, &scale, [left + 12.0, top, top + SIDE], 1.0, None);
        }
    }
}

fn spatial(dimension: usize, points: &[f64]) -> Vec<[f64; 3]> {
    points.chunks_exact(dimension).map(|point| from_fn(|c| point.get(c).copied().unwrap_or(0.0))).collect()
}
