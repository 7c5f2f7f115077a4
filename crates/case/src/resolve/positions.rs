//! Positions, with what their source knows of the surface that they lie on.

use stokeslet_geometry::flat::{add_scaled, scaled};
use stokeslet_geometry::solid::{Path, Sampling, sphere_triangles};
use stokeslet_geometry::{Mesh, Rotation, Vector, Vectors, flatten, shapes};
use stokeslet_input::limits;

use super::shapes::{Placed, Placement, Shapes};
use crate::format::Place;
use crate::require::{Checked, refuse};

/// The last point repeats the first if they agree to single precision, for the size of the whole.
pub(super) const SAME_POINT: f64 = 1e-7;
/// On a very fine curve that size counts for at most this many sides, so that a neighbour is never taken for
/// a repeat.
const MOST_SIDES_IN_THE_SIZE: f64 = 1e3;

/// A point's share of a curve's length is measured on this many chords.
const CHORDS_OF_A_SHARE: usize = 32;

/// Positions, with what their source knows of the surface.
#[derive(Clone)]
pub(crate) struct Positions {
    pub(crate) dimension: usize,
    pub(crate) x: Vec<f64>,
    /// Present if they come from one that has faces or lines.
    pub(super) mesh: Option<Mesh>,
    /// Each point's share of the area, before they were scaled.
    pub(super) areas: Option<Areas>,
    /// The solid whose surface they lie on, or what they are instead.
    pub(super) solid: Result<Placed, String>,
    /// Whether they are the lattice of a `Sphere`, whose triangles are found only if they are needed.
    pub(super) is_lattice: bool,
    /// The factor by which they were scaled.
    pub(super) scale: f64,
    /// The rotation by which they were turned.
    pub(super) turn: Rotation,
}

#[derive(Clone)]
pub(super) enum Areas {
    Known(Vec<f64>),
    /// The points are even in the parameter of this closed curve. Its lengths are found only if they are
    /// needed.
    Along(Path),
}

impl Positions {
    /// Each point's share of the area, if they lie on a surface.
    pub(super) fn areas(&self) -> Option<Vec<f64>> {
        let count = self.count();
        let unscaled = match self.areas.as_ref()? {
            Areas::Known(areas) => areas.clone(),
            Areas::Along(path) => (0..count).map(|point| share_of_the_length(path, point, count)).collect(),
        };
        Some(scaled(self.scale.powi(self.dimension as i32 - 1), &unscaled))
    }

    pub(super) fn new(dimension: usize, x: Vec<f64>) -> Self {
        let solid = Err("a bare cloud or line of points, with no known surface".into());
        Self {
            dimension,
            x,
            mesh: None,
            areas: None,
            solid,
            is_lattice: false,
            scale: 1.0,
            turn: Rotation::NONE,
        }
    }

    /// These `points`, which have been scaled already.
    pub(super) fn at(dimension: usize, points: impl Iterator<Item = Vector>, scale: f64) -> Checked<Self> {
        let positions = Self { scale, ..Self::new(dimension, flatten(points, dimension)) };
        positions.check_finite()?;
        Ok(positions)
    }

    /// `count` even points on a shape.
    pub(super) fn on(placed: Placed, count: usize) -> Self {
        let d = placed.shape.dimension();
        let Sampling { mesh, areas } = placed.shape.sample(count);
        let x = flatten(mesh.vertices.iter().map(|&vertex| placed.pose.place(vertex)), d);
        Self {
            mesh: (d == 3).then_some(mesh),
            areas: Some(Areas::Known(areas)),
            solid: Ok(placed),
            ..Self::new(d, x)
        }
    }

    /// Scales, turns and shifts them.
    pub(super) fn place(&mut self, shapes: &mut Shapes, place: &Place) -> Checked<()> {
        let placement = Placement::new(place, self.dimension)?;
        self.x = flatten(self.vectors().iter().map(|point| placement.place(point)), self.dimension);
        self.scale = placement.scale;
        self.turn = placement.pose.rotation;
        if let Ok(placed) = &mut self.solid {
            *placed = shapes.moved(placed, &placement);
        }
        self.check_finite()
    }

    /// Moves each point as an offset before their placement would. The areas follow if they `are_a_files_own`; those of a
    /// shape belong to that.
    pub(super) fn displace(&mut self, offsets: &[f64], are_a_files_own: bool) {
        let offsets = Vectors::new(offsets, self.dimension);
        let placed =
            flatten(offsets.iter().map(|offset| self.turn.turn(offset * self.scale)), self.dimension);
        add_scaled(&mut self.x, 1.0, &placed);
        if let (true, Some(mesh), Some(areas)) = (are_a_files_own, &mut self.mesh, &mut self.areas) {
            for (vertex, offset) in mesh.vertices.iter_mut().zip(offsets.iter()) {
                *vertex += offset;
            }
            *areas = Areas::Known(mesh.vertex_areas());
        }
    }

    pub(super) fn check_finite(&self) -> Checked<()> {
        let Some(place) = self.x.iter().position(|x| !(x.abs() <= limits::MAGNITUDE)) else { return Ok(()) };
        refuse(
            format!("point {} has the coordinate {:?}", place / self.dimension, self.x[place]),
            format!("coordinates must be finite and within {:e}", limits::MAGNITUDE),
        )
    }

    /// Whether they lie on a known solid.
    pub(crate) fn has_a_shape(&self) -> bool {
        self.solid.is_ok()
    }

    /// The triangles between them, if they make a closed surface.
    pub(crate) fn triangles(&self) -> Option<Vec<[usize; 3]>> {
        if self.is_lattice && self.count() >= 4 {
            return Some(sphere_triangles(self.count()));
        }
        self.mesh.as_ref()?.closed_triangles()
    }

    /// The edges of their mesh or their shape, if they have one.
    pub(super) fn edges(&self) -> Option<Vec<[usize; 2]>> {
        if let Some(mesh) = &self.mesh {
            return Some(mesh.edges());
        }
        if self.dimension == 2 && self.solid.is_ok() && self.count() >= 3 {
            return Some(shapes::sides(self.count(), true).collect());
        }
        let faces = self.triangles()?.into_iter().map(Vec::from).collect();
        Some(Mesh { faces, ..Mesh::default() }.edges())
    }

    pub(crate) fn vectors(&self) -> Vectors<'_> {
        Vectors::new(&self.x, self.dimension)
    }

    pub(super) fn count(&self) -> usize {
        self.vectors().count()
    }

    /// Whether the last point repeats the first, and leaves a closed curve without it.
    pub(crate) fn repeats_its_first_point(&self) -> bool {
        let x = self.vectors();
        let count = x.count();
        if count <= 3 {
            return false;
        }
        let size = x.extent().min(MOST_SIDES_IN_THE_SIZE * x.span([0, 1]).length());
        x.span([0, count - 1]).length() <= SAME_POINT * size
    }

    /// Drops the last point if it repeats the first, and says whether it did.
    pub(super) fn drop_repeated_end(&mut self) -> bool {
        let repeats = self.repeats_its_first_point();
        if repeats {
            self.drop_the_last();
        }
        repeats
    }

    pub(super) fn drop_the_last(&mut self) {
        self.x.truncate(self.x.len() - self.dimension);
        self.areas = None;
    }
}

/// The length of a closed curve from halfway before one of its `count` points to halfway after.
fn share_of_the_length(path: &Path, point: usize, count: usize) -> f64 {
    let at = |chord: usize| {
        let in_points = point as f64 + chord as f64 / CHORDS_OF_A_SHARE as f64 - 0.5;
        path.at((in_points / count as f64).rem_euclid(1.0))
    };
    (0..CHORDS_OF_A_SHARE).map(|chord| (at(chord + 1) - at(chord)).length()).sum()
}
