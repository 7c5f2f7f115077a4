//! A run in space: its shapes, its motion and its flow.

use std::f64::consts::TAU;

use stokeslet_case::Setup;
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::Results;
use crate::frame::row_lengths;
use crate::page::{Movie, Still};
use crate::plot::{Figure, Shape, streamlines};
use crate::text::Digits;
use crate::{Frame, flat};

/// The boundary is shown under a circle of this radius, as a share of the motion's extent. That is a
/// little more than holds the motion.
const SCENERY_RADIUS: f64 = 0.6;
const SCENERY_SIDES: u32 = 64;
/// More points and links than these would hide the streamlines, and make a large file.
const MOST_POINTS_IN_FLOW: usize = 3000;
const MOST_LINKS_IN_FLOW: usize = 10_000;

impl Results<'_> {
    /// A frame's points and links.
    pub fn shape(&self, frame: &Frame, title: impl Into<String>) -> Shape {
        let points: Vec<_> = frame.positions.iter().copied().collect();
        Shape::new(title, self.report.dimension, &points).linked(self.links)
    }

    /// Every frame, coloured by its `values` if it has them.
    pub fn coloured_shapes(&self, label: &str, values: fn(&Frame) -> Option<Vec<f64>>) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for frame in self.frames {
            let mut shape = self.shape(frame, format!("{}, t = {:.4}", self.report.name, Digits(frame.t)));
            if let Some(values) = values(frame) {
                shape = shape.coloured(label, values);
            }
            shapes.push(shape);
        }
        shapes
    }

    pub(super) fn movie(&self, setup: &Setup) -> Movie<'_> {
        let is_instant = self.report.is_instant();
        let mut stills = Vec::new();
        for frame in self.frames {
            let values = if is_instant {
                row_lengths(&frame.forces)
            } else {
                frame.error_sizes().unwrap_or_else(|| row_lengths(&frame.velocities))
            };
            stills.push(Still { t: frame.t, points: flat(&frame.positions), values });
        }
        let label = match self.report.estimate {
            _ if is_instant => "Colour: each point's force on the fluid",
            Some(_) => "Colour: the estimated error of each point",
            None => "Colour: speed",
        };
        Movie {
            dimension: self.report.dimension,
            stills,
            links: self.links,
            label,
            scenery: self.scenery(setup),
        }
    }

    /// The boundary near the points, as the shadow on it of a circle round them in each plane.
    fn scenery(&self, setup: &Setup) -> Vec<Vec<f64>> {
        let Some(boundary) = setup.model.kernel().boundary() else { return Vec::new() };
        let d = self.report.dimension;
        let mut corners = Vec::new();
        for frame in self.frames {
            let bounds = Vectors::new(flat(&frame.positions), d).bounds();
            corners.extend(flatten([bounds.low, bounds.high], d));
        }
        let corners = Vectors::new(&corners, d);
        let center = corners.mean();
        let distance = (center - boundary.nearest(center)).length();
        let radius = (SCENERY_RADIUS * corners.extent()).max(distance / 2.0);

        let planes: &[[usize; 2]] = if d == 2 { &[[0, 1]] } else { &[[0, 1], [0, 2], [1, 2]] };
        let mut shadows = Vec::new();
        for &[first, second] in planes {
            let shadow = (0..=SCENERY_SIDES).map(|corner| {
                let (sin, cos) = (TAU * f64::from(corner) / f64::from(SCENERY_SIDES)).sin_cos();
                boundary.nearest(center + (Vector::unit(first) * cos + Vector::unit(second) * sin) * radius)
            });
            shadows.push(flatten(shadow, d));
        }
        shadows
    }

    /// Streamlines at the end, for a 2D run with a grid.
    pub(super) fn flow_figure(&self, setup: &Setup) -> Option<Figure> {
        if self.report.dimension != 2 {
            return None;
        }
        let last = self.frames.last()?;
        let lines = streamlines(setup.grid.as_ref()?, flat(&last.grid.as_ref()?.velocity));
        let title = format!("Streamlines at t = {}", Digits(last.t));
        let stride = self.report.points.div_ceil(MOST_POINTS_IN_FLOW);
        let mut shape = if stride == 1 && self.links.len() < MOST_LINKS_IN_FLOW {
            self.shape(last, title)
        } else {
            let some_points = Vectors::new(flat(&last.positions), 2).iter().step_by(stride);
            Shape::new(title, 2, &flatten(some_points, 2))
        };
        for line in &lines {
            shape = shape.with_curve(line);
        }
        Some(Figure::new("The flow at the end.", 1).with([shape]))
    }
}
