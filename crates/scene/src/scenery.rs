//! What stands round the bodies: walls, a cavity and a periodic cell.

use std::f64::consts::TAU;

use stokeslet_case::Setup;
use stokeslet_geometry::solid::sphere_triangles;
use stokeslet_geometry::{Bounds, Lattice, Vector, shapes};

use crate::surface::Triangles;

/// A cell or a cavity of more than this many times the bodies' size would shrink them to dots, and is not drawn whole.
const LARGEST_CELL: f64 = 6.0;
/// Nor is a wall drawn that is farther off than this many times their size.
const FARTHEST_WALL: f64 = 3.0;
/// A wall reaches this share of the bodies' size beyond them.
const WALL_MARGIN: f64 = 0.15;
/// With this many vertices a cavity looks round.
const VERTICES_OF_A_CAVITY: usize = 1000;
/// A large cavity is shown under circles of this radius, as a share of the bodies' size. That is a little more than holds them.
const RADIUS_OF_A_PATCH: f64 = 0.6;
/// Those circles have this many sides.
const SIDES_OF_A_PATCH: u32 = 64;

/// A plane across an axis.
#[derive(Clone, Copy, Debug)]
pub struct Wall {
    /// The axis along its normal.
    pub axis: usize,
    /// Where it crosses that.
    pub at: f64,
}

impl Wall {
    /// The corners of the shadow that a box casts on it, in their order round it. In 2D they coincide in pairs.
    pub fn under(self, Bounds { low, high }: Bounds) -> [Vector; 4] {
        let [first, second] = [1, 2].map(|step| (self.axis + step) % 3);
        [[low, low], [high, low], [high, high], [low, high]].map(|[along_first, along_second]| {
            let mut corner = Vector::unit(self.axis) * self.at;
            corner[first] = along_first[first];
            corner[second] = along_second[second];
            corner
        })
    }
}

/// The bounds and the periods of a fluid.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surroundings {
    pub(crate) wall: Option<Wall>,
    pub(crate) lid: Option<Wall>,
    /// Its centre and its radius.
    cavity: Option<(Vector, f64)>,
    pub(crate) lattice: Lattice,
    /// That of the bodies at the start, round which the cell is drawn.
    center: Vector,
    /// The least size that the bodies count as, which is that of a blob.
    least_size: f64,
}

/// What is drawn round some bodies.
#[derive(Clone, Debug, Default)]
pub struct Scenery {
    /// The wall below the fluid, with the corners of its part that is near the bodies.
    pub floor: Option<(Wall, [Vector; 4])>,
    /// The wall above the fluid, likewise. The bodies are seen through it.
    pub lid: Option<(Wall, [Vector; 4])>,
    /// The edges of a periodic cell, and the near part of a large cavity.
    pub lines: Vec<Vec<Vector>>,
    /// A cavity, through which the bodies are seen.
    pub cavity: Option<Triangles>,
    /// The box that holds all this and the bodies.
    pub bounds: Bounds,
}

impl Surroundings {
    pub(crate) fn of(setup: &Setup) -> Self {
        let kernel = setup.model.kernel();
        let planes = kernel.boundary().map_or(Vec::new(), |boundary| boundary.planes());
        let across = |&(normal, at): &(Vector, f64)| {
            Some(Wall { axis: (0..3).find(|&axis| normal[axis] == 1.0)?, at })
        };
        Self {
            wall: planes.first().and_then(across),
            lid: planes.get(1).and_then(across),
            cavity: kernel.boundary().and_then(|boundary| boundary.cavity()),
            lattice: kernel.lattice(),
            center: setup.start().bounds().center(),
            least_size: setup.epsilon,
        }
    }

    /// Whether a `place` lies within the walls.
    pub(crate) fn hold(&self, place: Vector) -> bool {
        self.wall.is_none_or(|wall| place[wall.axis] > wall.at)
            && self.lid.is_none_or(|lid| place[lid.axis] < lid.at)
            && self.cavity.is_none_or(|(center, radius)| (place - center).length() < radius)
    }

    /// What is near enough to be drawn with some `bodies`.
    pub(crate) fn near(&self, bodies: Bounds, dimension: usize) -> Scenery {
        let size = bodies.sides().length() + self.least_size;
        let mut scenery = Scenery::default();
        let is_near = |wall: &Wall| {
            let gap = f64::max(bodies.low[wall.axis] - wall.at, wall.at - bodies.high[wall.axis]);
            gap <= FARTHEST_WALL * size
        };
        let [wall, lid] = [self.wall, self.lid].map(|wall| wall.filter(is_near));
        let mut corners = vec![bodies.low, bodies.high];
        let has_a_cell = self.lattice.is_periodic() && self.lattice.longest() <= LARGEST_CELL * size;
        if has_a_cell {
            scenery.lines = self.cell(bodies, [wall, lid]);
        }
        match self.cavity {
            Some((center, radius)) if 2.0 * radius <= LARGEST_CELL * size => {
                let vertices: Vec<_> = shapes::sphere(center, radius, VERTICES_OF_A_CAVITY).collect();
                corners.extend(&vertices);
                scenery.cavity = Some(Triangles { vertices, faces: sphere_triangles(VERTICES_OF_A_CAVITY) });
            }
            Some((center, radius))
                if radius - (bodies.center() - center).length() <= FARTHEST_WALL * size =>
            {
                scenery.lines = patch_of_a_cavity(center, radius, bodies.center(), RADIUS_OF_A_PATCH * size);
            }
            Some(_) | None => {}
        }
        corners.extend(scenery.lines.iter().flatten());

        let Bounds { low, high } = Bounds::around(corners.iter().copied());
        let margin = Vector::from_fn(|axis| if axis < dimension { WALL_MARGIN * size } else { 0.0 });
        let with_corners = |wall: Wall| (wall, wall.under(Bounds { low: low - margin, high: high + margin }));
        scenery.floor = wall.map(with_corners);
        scenery.lid = lid.map(with_corners);
        corners.extend([scenery.floor, scenery.lid].into_iter().flatten().flat_map(|(_, corners)| corners));
        Scenery { bounds: Bounds::around(corners), ..scenery }
    }

    /// The edges of the periodic cell. Along an axis that does not repeat it reaches the walls that are shown, or past the `bodies`.
    fn cell(&self, bodies: Bounds, [wall, lid]: [Option<Wall>; 2]) -> Vec<Vec<Vector>> {
        let mut sides = self.lattice.periods();
        let mut low = self.center - sides / 2.0;
        if let Some(Wall { axis, .. }) = self.wall {
            let margin = WALL_MARGIN * bodies.sides().length();
            low[axis] = wall.map_or(bodies.low[axis] - margin, |wall| wall.at);
            sides[axis] = lid.map_or(bodies.high[axis] + margin, |lid| lid.at) - low[axis];
        }
        // Each bit of a corner's number stands for one axis.
        let corner = |number: usize| low + Vector::from_fn(|axis| sides[axis] * (number >> axis & 1) as f64);
        let is_flat = |number: usize| (0..3).any(|axis| number >> axis & 1 == 1 && sides[axis] == 0.0);
        let mut edges = Vec::new();
        for from in 0..8 {
            for to in (0..3).map(|axis| from | 1 << axis).filter(|&to| to != from && !is_flat(to)) {
                edges.push(vec![corner(from), corner(to)]);
            }
        }
        edges
    }
}

/// The shadows on a cavity of three circles about a `place`, which have this `reach`.
fn patch_of_a_cavity(center: Vector, radius: f64, place: Vector, reach: f64) -> Vec<Vec<Vector>> {
    let mut shadows = Vec::new();
    for [first, second] in [[0, 1], [0, 2], [1, 2]] {
        let shadow = (0..=SIDES_OF_A_PATCH).map(|corner| {
            let (sin, cos) = (TAU * f64::from(corner) / f64::from(SIDES_OF_A_PATCH)).sin_cos();
            let on_the_circle = place + (Vector::unit(first) * cos + Vector::unit(second) * sin) * reach;
            center + (on_the_circle - center).direction() * radius
        });
        shadows.push(shadow.collect());
    }
    shadows
}
