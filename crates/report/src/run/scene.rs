//! A run in space: its shapes, what they are coloured by, and its motion.

use stokeslet_case::Setup;
use stokeslet_geometry::{Vectors, flatten};
use stokeslet_scene::{Camera, Look};

use super::Results;
use crate::frame::row_lengths;
use crate::page::{Colouring, Movie, Still};
use crate::plot::{Figure, Scene, Shape};
use crate::text::Digits;
use crate::{Frame, flat};

/// More dots than this would hide what else a panel of the page shows, and make a large file.
const MOST_DOTS_IN_A_PANEL: usize = 6000;
/// More links than this would hide what else a panel of the page shows, and make a large file.
const MOST_LINKS_IN_A_PANEL: usize = 10_000;

const CORRECTED_TRACTION: &str = "corrected traction";

/// What the points can be coloured by, beside their body.
const COLOURINGS: [&str; 3] = ["speed", "force", "error"];

impl<'a> Results<'a> {
    /// The points of each frame.
    pub fn motion(&self) -> impl Iterator<Item = Vectors<'a>> + Clone + use<'a> {
        let d = self.report.dimension;
        self.frames.iter().map(move |frame| Vectors::new(flat(&frame.positions), d))
    }

    /// The side from which the run is best seen.
    pub fn camera(&self) -> Camera {
        Camera::of(self.drawing, self.report.dimension, self.motion())
    }

    /// A frame's bodies, with the paths of the swimmers up to then.
    pub fn shape(&self, frame: &Frame, title: impl Into<String>) -> Shape {
        let d = self.report.dimension;
        let points: Vec<_> = frame.positions.iter().copied().collect();
        let shape = Shape::new(title, d, &points).linked(self.links);
        if frame.positions.dim() != (self.report.points, d) {
            // The caller has cut the frame down, and its points are no longer those of the bodies.
            return shape;
        }
        let so_far = self.frames.partition_point(|earlier| earlier.t <= frame.t);
        let paths = self.drawing.paths(self.motion().take(so_far));
        shape.within(Scene { paths, ..Scene::new(self.drawing.clone(), self.camera()) })
    }

    /// Some `frames` laid over each other, and coloured by their times.
    pub fn beat<'b>(&self, frames: impl IntoIterator<Item = &'b Frame>, title: impl Into<String>) -> Shape {
        let is_whole = |frame: &&Frame| frame.positions.dim() == (self.report.points, self.report.dimension);
        let frames: Vec<_> = frames.into_iter().filter(is_whole).collect();
        let Some(last) = frames.last() else { return Shape::new(title, self.report.dimension, &[]) };
        let mut shape = self.shape(last, title);
        shape.scene().beat =
            frames.iter().map(|frame| (frame.t, frame.positions.iter().copied().collect())).collect();
        shape
    }

    /// What the frames' errors are called, so that a time error does not pose as the whole.
    pub fn error_label(&self) -> &'static str {
        let has_space = self.report.estimate.as_ref().is_some_and(|estimate| estimate.space.is_some());
        if has_space { "estimated error" } else { "estimated time error" }
    }

    /// Each point's value in a `frame` under the colouring with this `name`, and what those are called.
    /// `None` if the run has no such values.
    pub fn colours(&self, name: &str, frame: &Frame) -> Option<(&'static str, Vec<f64>)> {
        match name {
            "speed" => Some(("speed", row_lengths(&frame.velocities))),
            "force" => Some(self.tractions(frame)),
            "error" if !self.report.is_instant() => Some((self.error_label(), frame.error_sizes()?)),
            _ => None,
        }
    }

    /// The shape of a `frame`, thinned if need be to fit a page, and with any `colours`: a label and a value
    /// for each point.
    pub(super) fn panel(&self, frame: &Frame, title: String, colours: Option<(&str, Vec<f64>)>) -> Shape {
        let d = self.report.dimension;
        let dots = self.drawing.skins().iter().filter(|skin| matches!(skin.look, Look::Dots));
        let stride = dots.map(|skin| skin.points.len()).sum::<usize>().div_ceil(MOST_DOTS_IN_A_PANEL).max(1);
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
        // Over time only the last frame has it, and all frames must show one thing.
        let corrected = frame.traction.as_ref().filter(|_| self.report.is_instant());
        if let Some(tractions) = corrected.map(row_lengths).filter(is_of_all) {
            return (CORRECTED_TRACTION, tractions);
        }
        let areas = self.drawing.areas(Vectors::new(flat(&frame.positions), self.report.dimension));
        let pushes = |point: usize| {
            self.frames.iter().any(|any| any.forces.row(point).iter().any(|&part| part != 0.0))
        };
        if (0..areas.len()).any(|point| areas[point] == 0.0 && pushes(point)) {
            return ("force of each point", forces);
        }
        // A lattice's forces and its triangles' areas are uneven in different ways, so each point's
        // traction is taken over the triangles that meet at it.
        let mut near_force = forces.clone();
        let mut near_area = areas.clone();
        for triangle in self.drawing.facets() {
            for point in triangle {
                for corner in triangle.into_iter().filter(|&corner| corner != point) {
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
        let is_shown = self.tractions(last).0 == CORRECTED_TRACTION;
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

    /// The motion of a run that has at least one frame.
    pub(super) fn movie(&self, setup: &Setup) -> Movie<'_> {
        let is_instant = self.report.is_instant();
        let has_true_surfaces = setup.reference.as_ref().is_ok_and(|reference| reference.has_surfaces());
        let shows_the_correction = has_true_surfaces
            && !is_instant
            && self.report.estimate.as_ref().is_some_and(|estimate| estimate.space.is_some())
            && self.frames.iter().all(|frame| frame.error.is_some());
        let mut stills = Vec::new();
        for (frame, points) in self.frames.iter().zip(self.motion()) {
            let corrected = shows_the_correction.then(|| flat(&frame.corrected().positions).to_vec());
            stills.push(Still { t: frame.t, points, corrected });
        }
        let mut colourings = Vec::new();
        for name in COLOURINGS {
            if let Some((label, _)) = self.colours(name, &self.frames[0]) {
                let values =
                    move |still: usize| self.colours(name, &self.frames[still]).unwrap_or_default().1;
                colourings.push(Colouring { name, label, values: Box::new(values) });
            }
        }
        Movie {
            links: self.drawing.visible_links(self.links, stills[0].points),
            stills,
            drawing: self.drawing,
            camera: self.camera(),
            colourings,
            first_colouring: if is_instant { "force" } else { "body" },
        }
    }
}
