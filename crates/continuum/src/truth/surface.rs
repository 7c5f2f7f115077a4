//! An elastic surface with no thickness, which moves with the fluid. It starts as a smooth image of the unit sphere.
//!
//! The case's own points are material points of it. On a level they give way to the nodes of a grid.

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use stokeslet_forces::Material;
use stokeslet_geometry::solid::{Shape, Smooth, Surface};
use stokeslet_geometry::{Enclosure, Pose, Symmetric, Vector, Vectors, VolumeMoments};

use super::solid::{ForceField, SpreadForce};
use super::{Discretization, Kind, Positions, Truth};
use crate::surfaces::{DEGREES, Elasticity, Expansion, Fit, Grid, SurfaceForce, on_the_sphere};

const KIND: Kind =
    Kind { plural: "surfaces", against: "true surfaces", work_factor: 2.0, enough_if_dear: 2e-4 };

/// A body whose points stand for an elastic surface.
pub struct ElasticSurface {
    smooth: Arc<dyn Smooth>,
    /// Where that shape stands at the start.
    start: Pose,
    materials: Vec<Material>,
    /// The point of the unit sphere that each of the body's points is the image of.
    directions: Vec<Vector>,
    /// The forces from outside that may vary over it, each for a unit of its first area.
    fields: Vec<ForceField>,
    /// 1 if the body's triangles turn so that their volume is positive, and otherwise -1.
    sign_of_the_volume: f64,
    fit: OnceLock<Fit>,
}

/// What takes the place of a body's points and of their elastic forces on one level.
pub struct Nodes {
    /// Where the nodes start.
    pub places: Vec<Vector>,
    /// The area that each stands for at the start.
    pub areas: Vec<f64>,
    /// The force of the surface on them.
    pub force: SurfaceForce,
    /// What they stand for.
    pub truth: Arc<dyn Truth>,
}

/// An elastic surface on one level, whose points are [`Nodes`].
#[derive(Clone)]
pub struct NodalSurface {
    pub(crate) force: SurfaceForce,
    /// The area that each node stands for at the start.
    pub(crate) areas: Vec<f64>,
    /// The forces from outside that may vary over it, each for a unit of that area.
    pub(crate) fields: Vec<ForceField>,
    /// The number of the points that the case gives it.
    pub(crate) given_points: usize,
    sign_of_the_volume: f64,
}

impl ElasticSurface {
    /// The surface of these `materials` through some `points` on a `shape` that has this `start`, and whose triangles
    /// make this `enclosure`; `None` if the shape is no smooth image of the unit sphere.
    pub fn new(
        shape: &Shape,
        start: Pose,
        materials: Vec<Material>,
        points: Vectors,
        enclosure: &Enclosure,
    ) -> Option<Self> {
        let Surface::Smooth(smooth) = shape.surface() else { return None };
        let into_shape = start.inverse();
        let mut directions = Vec::new();
        for point in points.iter() {
            directions.push(on_the_sphere(smooth.parameters_of(into_shape.place(point))?));
        }
        let sign_of_the_volume = enclosure.content(points).signum();
        Some(Self {
            smooth: smooth.clone(),
            start,
            materials,
            directions,
            fields: Vec::new(),
            sign_of_the_volume,
            fit: OnceLock::new(),
        })
    }

    /// The same surface, under a `force` from outside that is spread over this `area`.
    pub fn bearing(mut self, force: SpreadForce, area: f64) -> Self {
        let per_area = if force.is_per_area { 1.0 } else { force.weights.iter().sum::<f64>() / area };
        for field in force.fields {
            self.fields.push(Arc::new(move |place, t| field(place, t) * per_area));
        }
        self
    }

    /// The radius of the sphere that has its volume.
    pub(crate) fn size(&self) -> f64 {
        (0.75 * self.smooth.volume() / PI).cbrt()
    }

    /// The number of its nodes on a `level`. Levels beyond the finest have that one's.
    pub(crate) fn count(level: usize) -> usize {
        Grid::nodes_of(DEGREES[level.min(DEGREES.len() - 1)])
    }

    /// Its map from the unit sphere at the start, for a `grid`.
    pub(crate) fn first_map(&self, grid: &Grid) -> Expansion {
        grid.expand(
            (0..grid.nodes()).map(|node| self.start.place(self.smooth.at(grid.parameters_of(node)).point)),
        )
    }

    /// What it is made of, on a `grid`.
    pub(crate) fn elasticity(&self, grid: &Grid) -> Elasticity {
        Elasticity::new(&self.materials, self.first_map(grid))
    }

    /// How far the body's points have moved in `x`, as a field of a low degree.
    pub(crate) fn displacement(&self, x: Positions) -> Expansion {
        self.fit.get_or_init(|| Fit::new(&self.directions)).of(|point| x.now.at(point) - x.start.at(point))
    }

    /// The values of a `field` at the body's points.
    pub(crate) fn at_its_points(&self, field: &Expansion) -> impl Iterator<Item = Vector> {
        self.directions.iter().map(|&direction| field.at(direction))
    }
}

impl Truth for ElasticSurface {
    fn kind(&self) -> Option<&'static Kind> {
        Some(&KIND)
    }

    fn discretization(&self) -> Discretization<'_> {
        Discretization::Harmonics(self)
    }

    fn nodes(&self, count: usize) -> Option<Nodes> {
        let degree = DEGREES.into_iter().find(|&degree| Grid::nodes_of(degree) == count)?;
        let grid = Grid::new(degree, degree);
        let map = self.first_map(&grid);
        let places = grid.values(&map);
        let elasticity = self.elasticity(&grid);
        let areas = elasticity.areas_of_nodes(&grid, map);
        let force =
            SurfaceForce { grid: Arc::new(grid), elasticity: Arc::new(elasticity), size: self.size() };
        let truth = NodalSurface {
            force: force.clone(),
            areas: areas.clone(),
            fields: self.fields.clone(),
            given_points: self.directions.len(),
            sign_of_the_volume: self.sign_of_the_volume,
        };
        Some(Nodes { places, areas, force, truth: Arc::new(truth) })
    }

    /// Its shapes are symmetric about their origins, and its points follow that centre only roughly.
    fn centroid(&self, x: Positions) -> Vector {
        self.start.shift + (x.now.mean() - x.start.mean())
    }
}

impl NodalSurface {
    /// The middle of the surface whose nodes are at `x`, and the moments of its volume about that.
    fn moments(&self, x: Vectors) -> (Vector, VolumeMoments) {
        let figure = self.force.figure(x);
        (figure.middle, figure.moments(&self.force.elasticity.grid))
    }
}

impl Truth for NodalSurface {
    fn discretization(&self) -> Discretization<'_> {
        Discretization::Nodes(self)
    }

    /// That of the volume within it.
    fn centroid(&self, x: Positions) -> Vector {
        let (middle, moments) = self.moments(x.now);
        middle + moments.centroid()
    }

    fn volume(&self, x: Positions, _: &Enclosure) -> f64 {
        self.sign_of_the_volume * self.moments(x.now).1.volume()
    }

    fn spread(&self, x: Positions, _: &[[usize; 3]]) -> Symmetric {
        self.moments(x.now).1.spread()
    }
}
