//! What a run's points are drawn as: surfaces, outlines, tubes or dots, and the walls and the cell around them.

use std::collections::HashSet;
use std::ops::Range;

use stokeslet_case::{BodyPoints, Connectivity, Setup};
use stokeslet_geometry::solid::sphere_triangles;
use stokeslet_geometry::{Bounds, Enclosure, Vector, Vectors, shapes};

/// The surfaces of more points than this would make a large file, and are drawn as dots.
const MOST_POINTS_ON_SURFACES: usize = 6000;
/// More paths than this would hide each other.
const MOST_PATHS: usize = 8;
/// A cell of more than this many times the bodies' size would shrink them to dots, and is not drawn.
const LARGEST_CELL: f64 = 6.0;
/// A colour scale whose largest value is an outlier ends at this quantile of its values.
const TOP_QUANTILE: f64 = 0.95;
/// The largest value is an outlier if it is over this many times the [`TOP_QUANTILE`].
const OUTLIER: f64 = 2.0;

/// A plane across an axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wall {
    pub(crate) axis: usize,
    pub(crate) at: f64,
}

impl Wall {
    /// The fluid's walls, from the lowest up.
    fn all_of(setup: &Setup) -> Vec<Self> {
        let planes = setup.model.kernel().boundary().map_or(Vec::new(), |boundary| boundary.planes());
        let across =
            |(normal, at): (Vector, f64)| Some(Self { axis: (0..3).find(|&axis| normal[axis] == 1.0)?, at });
        planes.into_iter().filter_map(across).collect()
    }

    /// The corners of the shadow that a box casts on it. In 2D they coincide in pairs.
    pub(crate) fn under(self, Bounds { low, high }: Bounds) -> [Vector; 4] {
        let [first, second] = [1, 2].map(|step| (self.axis + step) % 3);
        [[low, low], [high, low], [high, high], [low, high]].map(|[along_first, along_second]| {
            let mut corner = Vector::unit(self.axis) * self.at;
            corner[first] = along_first[first];
            corner[second] = along_second[second];
            corner
        })
    }
}

/// How the points of all bodies are drawn. The default has dots alone.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    /// The faces of the surfaces. They turn anticlockwise seen from the side that is shown.
    pub(crate) triangles: Vec<[usize; 3]>,
    /// The points round each solid in 2D.
    pub(crate) outlines: Vec<Range<usize>>,
    /// The pieces of the slender bodies.
    pub(crate) rods: Vec<[usize; 2]>,
    /// The radius at each point up to the last of those pieces, which is 0 in 2D.
    pub(crate) radii: Vec<f64>,
    /// The wall below the fluid.
    pub(crate) wall: Option<Wall>,
    /// The wall above it, if it is in a slit.
    pub(crate) lid: Option<Wall>,
    /// The edges of the periodic cell round the bodies' start.
    pub(crate) cell: Vec<[Vector; 2]>,
    /// The links that reach an image, and would be drawn across the cell.
    through_the_period: HashSet<[usize; 2]>,
    /// The points of each body whose path is drawn.
    pub(crate) followed: Vec<Range<usize>>,
}

/// Whether a `body` holds the fluid, or the middle of a smaller one at the start.
fn is_a_container(setup: &Setup, body: &BodyPoints, enclosure: &Enclosure) -> bool {
    if body.form.is_a_container {
        return true;
    }
    let own = setup.start().part(body.points.clone());
    let bounds = own.bounds();
    setup.bodies.iter().filter(|other| other.points != body.points).any(|other| {
        let other = setup.start().part(other.points.clone());
        let middle = other.mean();
        bounds.gap(Bounds::around([middle])) == 0.0
            && other.extent() < own.extent()
            && enclosure.contains(own, middle)
    })
}

impl Drawing {
    /// The drawing for a run of this `setup`.
    pub fn of(setup: &Setup) -> Self {
        let walls = Wall::all_of(setup);
        let mut drawing =
            Self { wall: walls.first().copied(), lid: walls.get(1).copied(), ..Self::default() };
        if setup.model.kernel().lattice().is_periodic() {
            drawing.add_the_cell(setup);
        }
        let swimming = setup.swimmers.iter().map(|swimmer| setup.bodies[swimmer.bodies[0]].points.clone());
        drawing.followed = swimming.take(MOST_PATHS).collect();
        if setup.points() <= MOST_POINTS_ON_SURFACES {
            for body in &setup.bodies {
                drawing.add(setup, body);
            }
        }
        drawing
    }

    fn add_the_cell(&mut self, setup: &Setup) {
        let lattice = setup.model.kernel().lattice();
        let start = setup.start();
        let crosses = |&ends: &[usize; 2]| lattice.shift_near(start.span(ends)) != Vector::ZERO;
        self.through_the_period = setup.model.loads().links().into_iter().filter(crosses).collect();
        if lattice.longest() > LARGEST_CELL * (start.extent() + setup.epsilon) {
            return;
        }
        let mut sides = lattice.periods();
        let mut low = start.bounds().center() - sides / 2.0;
        if let Some(wall) = self.wall {
            low[wall.axis] = wall.at;
            sides[wall.axis] = self.lid.map_or(0.0, |lid| lid.at - wall.at);
        }
        // Each bit of a corner's number stands for one axis.
        let corner = |number: usize| low + Vector::from_fn(|axis| sides[axis] * (number >> axis & 1) as f64);
        let is_flat = |number: usize| (0..3).any(|axis| number >> axis & 1 == 1 && sides[axis] == 0.0);
        for from in 0..8 {
            for to in (0..3).map(|axis| from | 1 << axis).filter(|&to| to != from && !is_flat(to)) {
                self.cell.push([corner(from), corner(to)]);
            }
        }
    }

    fn add(&mut self, setup: &Setup, body: &BodyPoints) {
        let BodyPoints { points, form, .. } = body;
        let holds_together = form.is_solid || form.is_elastic;
        match &form.connectivity {
            Connectivity::Curve { closed } if form.is_slender => self.add_rods(setup, body, *closed),
            Connectivity::Unknown if form.is_slender => self.add_rods(setup, body, false),
            Connectivity::Curve { closed: true }
                if form.is_solid && form.is_constrained && setup.dimension() == 2 =>
            {
                if !is_a_container(setup, body, &Enclosure::Polygon((0..points.len()).collect())) {
                    self.outlines.push(points.clone());
                }
            }
            Connectivity::ClosedMesh(triangles) if holds_together => {
                self.add_surface(setup, body, triangles.clone())
            }
            Connectivity::Sphere if holds_together && points.len() > 3 => {
                self.add_surface(setup, body, sphere_triangles(points.len()))
            }
            Connectivity::Curve { .. }
            | Connectivity::ClosedMesh(_)
            | Connectivity::OpenMesh
            | Connectivity::Sphere
            | Connectivity::Unknown => {}
        }
    }

    fn add_rods(&mut self, setup: &Setup, body: &BodyPoints, closed: bool) {
        let points = &body.points;
        self.radii.resize(points.start, 0.0);
        self.radii.resize(points.end, if setup.dimension() == 3 { body.radius() } else { 0.0 });
        self.rods.extend(shapes::sides(points.len(), closed).map(|ends| ends.map(|end| points.start + end)));
    }

    fn add_surface(&mut self, setup: &Setup, body: &BodyPoints, triangles: Vec<[usize; 3]>) {
        let enclosure = Enclosure::Surface(triangles.clone());
        let faces_outwards = enclosure.content(setup.start().part(body.points.clone())) > 0.0;
        // A container shows its far wall from within, so that it hides nothing.
        let is_reversed = faces_outwards == is_a_container(setup, body, &enclosure);
        for [a, b, c] in triangles {
            self.triangles.push(
                if is_reversed { [a, c, b] } else { [a, b, c] }.map(|corner| body.points.start + corner),
            );
        }
    }

    /// For each of this many `points`, whether it is drawn as a dot.
    pub(crate) fn dots(&self, points: usize) -> Vec<bool> {
        let mut is_a_dot = vec![true; points];
        for &point in self.triangles.iter().flatten().chain(self.rods.iter().flatten()) {
            is_a_dot[point] = false;
        }
        is_a_dot
    }

    /// The `links` that neither repeat a surface or a tube, nor reach an image.
    pub(crate) fn visible_links(&self, links: &[[usize; 2]]) -> Vec<[usize; 2]> {
        let in_order = |[i, j]: [usize; 2]| [i.min(j), i.max(j)];
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let drawn: HashSet<_> = edges.chain(self.rods.iter().copied()).map(in_order).collect();
        let is_shown =
            |link: &[usize; 2]| !drawn.contains(&in_order(*link)) && !self.through_the_period.contains(link);
        links.iter().copied().filter(is_shown).collect()
    }

    /// Each point's share of the area of a surface, or of the length of an outline; zero for the others.
    pub(crate) fn areas(&self, x: Vectors) -> Vec<f64> {
        let mut areas = vec![0.0; x.count()];
        for &[a, b, c] in &self.triangles {
            let area = x.span([a, b]).cross(x.span([a, c])).length() / 2.0;
            for corner in [a, b, c] {
                areas[corner] += area / 3.0;
            }
        }
        for points in &self.outlines {
            for ends in shapes::sides(points.len(), true).map(|ends| ends.map(|end| points.start + end)) {
                for end in ends {
                    areas[end] += x.span(ends).length() / 2.0;
                }
            }
        }
        areas
    }
}

/// Where a colour scale is to end instead of at the largest of its `values`, if a few would otherwise take
/// all of it.
pub(crate) fn top_below_outliers(values: &[f64]) -> Option<f64> {
    let mut sorted: Vec<_> = values.iter().copied().filter(|value| value.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let top = *sorted.get((TOP_QUANTILE * sorted.len() as f64) as usize)?;
    (sorted[0] >= 0.0 && top > 0.0 && sorted[sorted.len() - 1] > OUTLIER * top).then_some(top)
}
