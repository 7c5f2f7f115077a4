//! A run in space: its shapes and its motion.

use std::f64::consts::TAU;

use stokeslet_case::Setup;
use stokeslet_geometry::{Bounds, Vector, Vectors, flatten};

use super::Results;
use crate::drawing::Wall;
use crate::frame::row_lengths;
use crate::page::{Movie, Still};
use crate::plot::{Figure, Shape};
use crate::text::Digits;
use crate::{Frame, flat};

/// The boundary is shown under a circle of this radius, as a share of the motion's extent. That is a
/// little more than holds the motion.
const SCENERY_RADIUS: f64 = 0.6;
/// The circle under which the boundary is shown is drawn with this many sides.
const SCENERY_SIDES: u32 = 64;
/// A wall reaches this share of the motion's extent beyond it.
const WALL_MARGIN: f64 = 0.15;
/// More points than this would hide what else a panel of the page shows, and make a large file.
const MOST_POINTS_IN_A_PANEL: usize = 6000;
/// More links than this would hide what else a panel of the page shows, and make a large file.
const MOST_LINKS_IN_A_PANEL: usize = 10_000;

const CORRECTED_TRACTION: &str = "corrected traction";

impl Results<'_> {
    /// A frame's bodies, with the paths of the swimmers up to then.
    pub fn shape(&self, frame: &Frame, title: impl Into<String>) -> Shape {
        let d = self.report.dimension;
        let points: Vec<_> = frame.positions.iter().copied().collect();
        let shape = Shape::new(title, d, &points).linked(self.links);
        if frame.positions.dim() != (self.report.points, d) {
            // The caller has cut the frame down, and its points are no longer those of the bodies.
            return shape;
        }
        let mut paths = Vec::new();
        for body in &self.drawing.followed {
            let so_far = self.frames.iter().filter(|earlier| earlier.t <= frame.t);
            let centroid =
                |earlier: &Frame| Vectors::new(flat(&earlier.positions), d).part(body.clone()).mean();
            paths.push(so_far.map(centroid).collect());
        }
        let shape = shape.drawn_as(self.drawing.clone(), paths);
        // Filaments that lie in the x-y plane are best seen head on.
        let is_flat = Vectors::new(&points, d).bounds().sides().z == 0.0;
        let hides_the_wall = self.drawing.wall.is_some_and(|wall| wall.axis == 2);
        if is_flat && !self.drawing.rods.is_empty() && !hides_the_wall {
            shape.in_plane([0, 1])
        } else {
            shape
        }
    }

    /// What the frames' errors are called, so that a time error does not pose as the whole.
    pub fn error_label(&self) -> &'static str {
        let has_space = self.report.estimate.as_ref().is_some_and(|estimate| estimate.space.is_some());
        if has_space { "estimated error" } else { "estimated time error" }
    }

    /// The shape of a `frame`, thinned if need be to fit a page, and with any `colours`: a label and a value
    /// for each point.
    pub(super) fn panel(&self, frame: &Frame, title: String, colours: Option<(&str, Vec<f64>)>) -> Shape {
        let d = self.report.dimension;
        let stride = self.report.points.div_ceil(MOST_POINTS_IN_A_PANEL);
        let mut shape = if stride == 1 {
            self.shape(frame, title)
        } else {
            Shape::new(title, d, &flatten(Vectors::new(flat(&frame.positions), d).iter().step_by(stride), d))
        };
        if self.links.len() > MOST_LINKS_IN_A_PANEL {
            shape = shape.linked(&[]);
        }
        match colours {
            Some((label, values)) => shape.coloured(label, values.into_iter().step_by(stride).collect()),
            None => shape,
        }
    }

    /// Each point's force on the fluid, with what that is called. Where all forces act on surfaces, it is for
    /// a unit of area.
    pub(super) fn tractions(&self, frame: &Frame) -> (&'static str, Vec<f64>) {
        let forces = row_lengths(&frame.forces);
        let is_of_all = |tractions: &Vec<f64>| {
            forces.iter().zip(tractions).all(|(&force, &traction)| force == 0.0 || traction > 0.0)
        };
        if let Some(tractions) = frame.traction.as_ref().map(row_lengths).filter(is_of_all) {
            return (CORRECTED_TRACTION, tractions);
        }
        let areas = self.drawing.areas(Vectors::new(flat(&frame.positions), self.report.dimension));
        if forces.iter().zip(&areas).any(|(&force, &area)| force > 0.0 && area == 0.0) {
            return ("force of each point", forces);
        }
        // A lattice's forces and its triangles' areas are uneven in different ways, so each point's
        // traction is taken over the triangles that meet at it.
        let mut near_force = forces.clone();
        let mut near_area = areas.clone();
        for triangle in &self.drawing.triangles {
            for &point in triangle {
                for &corner in triangle.iter().filter(|&&corner| corner != point) {
                    near_force[point] += forces[corner] / 2.0;
                    near_area[point] += areas[corner] / 2.0;
                }
            }
        }
        let traction = |(force, area): (f64, f64)| if area > 0.0 { force / area } else { 0.0 };
        ("traction", near_force.into_iter().zip(near_area).map(traction).collect())
    }

    /// The solids' corrected traction at the end, if there is one and the movie does not show it.
    pub(super) fn traction_figure(&self) -> Option<Figure> {
        let last = self.frames.last()?;
        let colours = (CORRECTED_TRACTION, row_lengths(last.traction.as_ref()?));
        let is_shown = self.report.is_instant() && self.tractions(last).0 == CORRECTED_TRACTION;
        let panel = self.panel(last, "The traction on the solids".into(), Some(colours));
        (!is_shown).then(|| {
            Figure::new("That of the true solids at the end. It is zero on all other bodies.", 1)
                .with([panel])
        })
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
        let mut label = if self.report.estimate.is_some() { self.error_label() } else { "speed" };
        let has_true_surfaces = setup.reference.as_ref().is_ok_and(|reference| reference.has_surfaces());
        let shows_the_correction = has_true_surfaces
            && !is_instant
            && self.report.estimate.as_ref().is_some_and(|estimate| estimate.space.is_some())
            && self.frames.iter().all(|frame| frame.error.is_some());
        let mut stills = Vec::new();
        for frame in self.frames {
            let values = if is_instant {
                let (name, tractions) = self.tractions(frame);
                label = name;
                tractions
            } else {
                frame.error_sizes().unwrap_or_else(|| row_lengths(&frame.velocities))
            };
            let corrected = shows_the_correction.then(|| flat(&frame.corrected().positions).to_vec());
            stills.push(Still { t: frame.t, points: flat(&frame.positions), corrected, values });
        }
        Movie {
            dimension: self.report.dimension,
            stills,
            links: self.drawing.visible_links(self.links),
            drawing: self.drawing,
            wall: self
                .drawing
                .wall
                .map_or(Vec::new(), |wall| flatten(self.corners_of(wall), self.report.dimension)),
            label,
            scenery: [self.cavity(setup), self.lid_and_cell()].concat(),
        }
    }

    /// The box that holds all frames.
    fn bounds(&self) -> Bounds {
        Bounds::around(
            self.frames
                .iter()
                .flat_map(|frame| Vectors::new(flat(&frame.positions), self.report.dimension).iter()),
        )
    }

    /// The corners of a `wall`'s part that is near the points.
    fn corners_of(&self, wall: Wall) -> [Vector; 4] {
        let Bounds { low, high } = self.bounds();
        let height = self.drawing.wall.map_or(0.0, |floor| high[floor.axis] - floor.at);
        let margin = Vector::from([WALL_MARGIN * (high - low).length().max(height); 3]);
        wall.under(Bounds { low: low - margin, high: high + margin })
    }

    /// The outline of a slit's upper wall, through which the bodies are seen, and the edges of a periodic cell.
    fn lid_and_cell(&self) -> Vec<Vec<f64>> {
        let d = self.report.dimension;
        let mut lines: Vec<_> = self.drawing.cell.iter().map(|&ends| flatten(ends, d)).collect();
        if let Some(corners) = self.drawing.lid.map(|lid| self.corners_of(lid)) {
            lines.push(flatten(corners.into_iter().chain([corners[0]]), d));
        }
        lines
    }

    /// A cavity near the points, as the shadow on it of a circle round them in each plane.
    fn cavity(&self, setup: &Setup) -> Vec<Vec<f64>> {
        let Some(boundary) = setup.model.kernel().boundary().filter(|_| self.drawing.wall.is_none()) else {
            return Vec::new();
        };
        let bounds = self.bounds();
        let center = bounds.center();
        let distance = (center - boundary.nearest(center)).length();
        let radius = (SCENERY_RADIUS * bounds.sides().length()).max(distance / 2.0);

        let mut shadows = Vec::new();
        for [first, second] in [[0, 1], [0, 2], [1, 2]] {
            let shadow = (0..=SCENERY_SIDES).map(|corner| {
                let (sin, cos) = (TAU * f64::from(corner) / f64::from(SCENERY_SIDES)).sin_cos();
                boundary.nearest(center + (Vector::unit(first) * cos + Vector::unit(second) * sin) * radius)
            });
            shadows.push(flatten(shadow, 3));
        }
        shadows
    }
}
