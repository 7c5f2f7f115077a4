//! Solids that know their true surface. In 2D a surface is a closed curve, its area a length, and the
//! volume an area.

mod chart;
mod closed_curve;
mod crossing;
mod ellipsoid;
mod gauge;
mod panels;
mod polyhedron;
mod red_cell;
mod rings;
mod scatter;
mod smooth;
mod tube;

use std::sync::{Arc, OnceLock};

pub use chart::{Cell, Chart, Spread};
pub use closed_curve::ClosedCurve;
pub use ellipsoid::Ellipsoid;
use gauge::Gauge;
pub use panels::{Panel, Paving, Tile, area_vector, gauss_rule};
pub use polyhedron::Polyhedron;
pub use red_cell::RedCell;
pub use rings::{FEWEST_ON_RINGS, sphere_triangles};
use scatter::Scattered;
use smooth::Scaled;
pub use smooth::{Path, Sample, Smooth, TubeAxis, quadrature};
pub use tube::Tube;

use crate::{Mesh, Symmetric, Vector, Vectors, VolumeMoments, flatten};

/// The coarsest rule for an integral has two pieces for this many rows of a chart. A sphere's area has seven digits then.
const ROWS_OF_A_PIECE: usize = 8;
/// It has twice this many columns.
const COLUMNS_OF_A_RULE: usize = 8;
/// On a polyhedron its triangles have sides of up to half this share of the root of the area.
const SIDES_OF_A_RULE: f64 = 0.4;

/// Round an ellipsoid or a tube the second moments have few harmonics, which this many columns sum exactly.
const COLUMNS_OF_THE_SPREAD: usize = 16;

/// The room outside a surface is measured against about this many of its cells.
const CELLS_THAT_BOUND_A_BALL: usize = 3000;

/// Points that cover a surface evenly.
pub struct Sampling {
    /// The points. In 3D they are joined in triangles that turn anticlockwise seen from outside.
    pub mesh: Mesh,
    /// Each point's share of the true area.
    pub areas: Vec<f64>,
}

/// The two kinds of surface.
pub enum Surface {
    /// One that is given by a map.
    Smooth(Arc<dyn Smooth>),
    /// One of flat faces.
    Polyhedron(Polyhedron),
}

/// A solid in its own coordinates. What is costly is worked out when it is first needed.
pub struct Shape {
    surface: Surface,
    center: Vector,
    area: OnceLock<f64>,
    chart: OnceLock<Chart>,
    gauge: OnceLock<Gauge>,
    paving: OnceLock<Paving>,
    spread: OnceLock<Symmetric>,
    room_outside: OnceLock<Vec<f64>>,
}

impl Shape {
    /// The solid within `surface`. Its `center` is where the mean of ever more of its points would lie.
    pub fn new(surface: Surface, center: Vector) -> Self {
        Self {
            surface,
            center,
            area: OnceLock::new(),
            chart: OnceLock::new(),
            gauge: OnceLock::new(),
            paving: OnceLock::new(),
            spread: OnceLock::new(),
            room_outside: OnceLock::new(),
        }
    }

    /// This solid, larger by a `factor` about the origin.
    pub fn scaled(&self, factor: f64) -> Self {
        let surface = match &self.surface {
            Surface::Smooth(smooth) => Surface::Smooth(Arc::new(Scaled { smooth: smooth.clone(), factor })),
            Surface::Polyhedron(polyhedron) => Surface::Polyhedron(polyhedron.scaled(factor)),
        };
        Self::new(surface, self.center * factor)
    }

    /// This solid, with the centroid of its surface as its centre.
    pub fn centred_on_its_surface(self) -> Self {
        let moment: Vector = self.chart().cells.iter().map(|cell| cell.middle.point * cell.area).sum();
        Self { center: moment / self.area(), gauge: OnceLock::new(), ..self }
    }

    /// The solid's true surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The solid's centre.
    pub fn center(&self) -> Vector {
        self.center
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        match &self.surface {
            Surface::Smooth(smooth) => smooth.dimension(),
            Surface::Polyhedron(_) => 3,
        }
    }

    /// The solid's surface in small cells.
    pub fn chart(&self) -> &Chart {
        self.chart.get_or_init(|| self.new_chart())
    }

    /// A chart takes about a megabyte, so what every body of a suspension needs does not keep one.
    fn new_chart(&self) -> Chart {
        match &self.surface {
            Surface::Smooth(smooth) => Chart::of(&**smooth),
            Surface::Polyhedron(polyhedron) => polyhedron.chart(),
        }
    }

    /// Its surface, ready to be cut into panels. The solid must be in 3D, and if smooth have poles.
    pub fn paving(&self) -> &Paving {
        self.paving.get_or_init(|| Paving::of(&self.surface))
    }

    fn gauge(&self) -> &Gauge {
        self.gauge.get_or_init(|| Gauge::new(self.chart(), self.center))
    }

    /// The area of its surface, to three or four digits.
    pub fn area(&self) -> f64 {
        *self.area.get_or_init(|| self.new_chart().cells.iter().map(|cell| cell.area).sum())
    }

    /// Places on its surface with their parts of the area, for an integral over it. Their spacing goes inversely with the
    /// `fineness`, which is 2 or more.
    pub fn quadrature(&self, fineness: usize) -> Vec<(Vector, f64)> {
        match &self.surface {
            Surface::Smooth(smooth) => {
                let pieces = fineness * smooth.rows().div_ceil(ROWS_OF_A_PIECE);
                let rule = quadrature(&**smooth, pieces, fineness * COLUMNS_OF_A_RULE);
                rule.into_iter().map(|(sample, area)| (sample.point, area)).collect()
            }
            Surface::Polyhedron(polyhedron) => polyhedron.quadrature(SIDES_OF_A_RULE / fineness as f64),
        }
    }

    /// The solid's volume.
    pub fn volume(&self) -> f64 {
        match &self.surface {
            Surface::Smooth(smooth) => smooth.volume(),
            Surface::Polyhedron(polyhedron) => polyhedron.volume(),
        }
    }

    /// The covariance of the places within it. It must be in 3D.
    pub fn spread(&self) -> Symmetric {
        *self.spread.get_or_init(|| match &self.surface {
            Surface::Smooth(smooth) => {
                let mut moments = VolumeMoments::default();
                for (sample, area) in quadrature(&**smooth, 2 * smooth.rows(), COLUMNS_OF_THE_SPREAD) {
                    moments.add_piece(sample.point - self.center, sample.normal * area);
                }
                moments.spread()
            }
            Surface::Polyhedron(Polyhedron { vertices, triangles }) => {
                let x = flatten(vertices.iter().copied(), 3);
                VolumeMoments::within(triangles, Vectors::new(&x, 3), self.center).spread()
            }
        })
    }

    /// For each cell of its chart, about the radius of the largest ball that touches it there from outside. That is
    /// infinite all over a convex shape.
    pub fn room_outside(&self) -> &[f64] {
        self.room_outside.get_or_init(|| {
            let cells = &self.chart().cells;
            // An odd stride meets every column of the chart.
            let others: Vec<_> = cells.iter().step_by((cells.len() / CELLS_THAT_BOUND_A_BALL) | 1).collect();
            let room_at = |Sample { point, normal, .. }: Sample| {
                let mut curvature: f64 = 0.0;
                for way in others.iter().map(|other| other.middle.point - point) {
                    curvature = curvature.max(2.0 * way.dot(normal) / way.length_squared());
                }
                curvature.abs().recip()
            };
            cells.iter().map(|cell| room_at(cell.middle)).collect()
        })
    }

    /// The radius of a ball about its centre that holds it.
    pub fn reach(&self) -> f64 {
        self.gauge().reach
    }

    /// Whether its surface has a finite place and direction everywhere. Nothing else may be asked if not.
    pub fn is_regular(&self) -> bool {
        let is_finite =
            |cell: &Cell| (cell.area + cell.middle.depth() + cell.middle.normal.length()).is_finite();
        self.chart().cells.iter().all(is_finite) && self.area() > 0.0
    }

    /// Whether its surface passes through itself, so that it bounds no solid.
    pub fn crosses_itself(&self) -> bool {
        match &self.surface {
            Surface::Smooth(smooth) => smooth.crosses_itself(),
            Surface::Polyhedron(polyhedron) => crossing::crosses_itself(polyhedron),
        }
    }

    /// About how far `point` is from its surface, on either side.
    pub fn distance(&self, point: Vector) -> f64 {
        self.gauge().distance(self.chart(), point)
    }

    /// About how far `point` is outside it; negative within.
    pub fn height(&self, point: Vector) -> f64 {
        if self.contains(point) { -self.distance(point) } else { self.distance(point) }
    }

    /// The place on its surface that is nearest to a `point` close by, if that surface is smooth.
    pub fn foot_of(&self, point: Vector) -> Option<Sample> {
        let Surface::Smooth(smooth) = &self.surface else { return None };
        Some(self.gauge().foot(&**smooth, self.chart(), point))
    }

    /// Whether `point` lies within it.
    pub fn contains(&self, point: Vector) -> bool {
        if !((point - self.center).length() < self.reach()) {
            return false;
        }
        match &self.surface {
            Surface::Smooth(smooth) => self.gauge().height(&**smooth, self.chart(), point) < 0.0,
            Surface::Polyhedron(polyhedron) => polyhedron.contains(point),
        }
    }

    /// Exactly `count` points, spread evenly over its surface. In 3D they must be [`FEWEST_ON_RINGS`] or
    /// more.
    pub fn sample(&self, count: usize) -> Sampling {
        match &self.surface {
            Surface::Smooth(smooth) if smooth.dimension() == 2 => {
                let chart = self.new_chart();
                let spread = Spread::new(&chart, |cell| chart.cells[cell].area);
                let point = |index: usize| smooth.at(spread.place([index as f64 / count as f64, 0.0])).point;
                Sampling {
                    mesh: Mesh { vertices: (0..count).map(point).collect(), ..Mesh::default() },
                    areas: vec![self.area() / count as f64; count],
                }
            }
            Surface::Smooth(smooth) => rings::sample(&**smooth, &self.new_chart(), count),
            Surface::Polyhedron(polyhedron) => Scattered::over(polyhedron, count).sampling(),
        }
    }
}

/// The distance between neighbours where `count` points share this `area` evenly.
pub fn spacing(area: f64, count: usize, dimension: usize) -> f64 {
    (area / count as f64).powf(1.0 / (dimension - 1) as f64)
}
