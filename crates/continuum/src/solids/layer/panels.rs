//! Boundary elements on a polyhedron: a constant traction on each panel, fitted at its middle. The panels
//! narrow towards the edges, where the traction is singular. From near, each is integrated exactly, and from
//! afar it is four point forces.

use std::f64::consts::PI;

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use rayon::prelude::*;
use stokeslet_geometry::flat::{minus, scaled};
use stokeslet_geometry::solid::{Panel, Shape};
use stokeslet_geometry::{Vector, Vectors, flatten, shapes};
use stokeslet_kernels::Stokeslets;

use super::{Fit, Sites, TEST_POINTS, alone, share_of_each, spread_evenly};

/// Gauss's rule with two points in each direction.
pub(super) const SOURCES_PER_PANEL: usize = 4;
/// Beyond this many times a panel's reach from its centroid, that rule is right to about five digits.
const NEAR: f64 = 4.0;

/// The velocities that unit forces along the three axes cause, times 8πμ.
type Response = [Vector; 3];

/// A panel with its rule.
struct Element {
    corners: [Vector; 4],
    normal: Vector,
    area: f64,
    centroid: Vector,
    /// The distance from there to its farthest corner.
    reach: f64,
    /// Each source with its share of the panel's force.
    rule: [(Vector, f64); SOURCES_PER_PANEL],
}

impl Element {
    fn new(corners: [Vector; 4]) -> Self {
        let [a, b, c, d] = corners;
        let area_vector = (c - a).cross(d - b) / 2.0;
        let area = area_vector.length();
        let [low, high] = [-1.0, 1.0].map(|sign| 0.5 + sign / 12f64.sqrt());
        let rule = [[low, low], [high, low], [low, high], [high, high]].map(|[s, t]| {
            let [bottom, top] = [a + (b - a) * s, d + (c - d) * s];
            let along = (b - a) * (1.0 - t) + (c - d) * t;
            (bottom + (top - bottom) * t, along.cross(top - bottom).length() / (4.0 * area))
        });
        let centroid = rule.iter().map(|&(source, share)| source * share).sum();
        let reach = corners.iter().map(|&corner| (corner - centroid).length()).fold(0.0, f64::max);
        Self { corners, normal: area_vector / area, area, centroid, reach, rule }
    }

    fn is_near(&self, target: Vector) -> bool {
        (target - self.centroid).length_squared() < (NEAR * self.reach).powi(2)
    }

    /// The mean of `I/R + r rᵀ/R³` over the panel, by its rule. Like the sum, it leaves out a source at the
    /// target.
    fn by_rule(&self, target: Vector) -> Response {
        let mut response = [Vector::ZERO; 3];
        for (source, share) in self.rule.into_iter().filter(|&(source, _)| source != target) {
            let r = target - source;
            let factor = share / r.length();
            for axis in 0..3 {
                response[axis] += (Vector::unit(axis) + r * (r[axis] / r.length_squared())) * factor;
            }
        }
        response
    }

    /// The exact mean of `I/R + r rᵀ/R³` over the panel. By the divergence theorem in the panel's plane, each part is a sum over its sides.
    fn exactly(&self, target: Vector) -> Response {
        let n = self.normal;
        let height = (target - self.centroid).dot(n);
        let mut response = [Vector::ZERO; 3];
        let mut of_one_over_r = 0.0;
        let mut solid_angle = 0.0;
        for ends in shapes::sides(self.corners.len(), true) {
            let [from, to] = ends.map(|end| self.corners[end] - target);
            let length = (to - from).length();
            if length == 0.0 {
                continue;
            }
            let along = (to - from) / length;
            let outwards = along.cross(n);
            let distance = from.dot(outwards);
            // This is ∫ dl/R. On the side itself it is infinite, and its factors vanish.
            let both = from.length() + to.length();
            let logarithm = ((both + length) / (both - length).max(f64::EPSILON * length)).ln();
            let angle_to = |end: Vector| {
                (distance * end.dot(along))
                    .atan2(distance.powi(2) + height.powi(2) + height.abs() * end.length())
            };
            solid_angle += angle_to(to) - angle_to(from);
            of_one_over_r += distance * logarithm;
            let moment = outwards * (distance * logarithm) + along * (to.length() - from.length());
            for axis in 0..3 {
                response[axis] += (outwards * n[axis] + n * outwards[axis]) * (height * logarithm)
                    - outwards * moment[axis];
            }
        }
        let across = height.abs() * solid_angle;
        of_one_over_r -= across;
        [0, 1, 2].map(|axis| {
            (response[axis]
                + Vector::unit(axis) * (2.0 * of_one_over_r)
                + n * (n[axis] * (across - of_one_over_r)))
                / self.area
        })
    }
}

/// `P` is a constant, and `E` solves for the panels' forces and shares each among its sources.
pub(super) struct Panels {
    sites: Sites,
    elements: Vec<Element>,
    /// The factors of the matrix from the panels' forces to the velocities at their middles.
    factors: PartialPivLu<f64>,
    kernel: Stokeslets,
}

impl Panels {
    pub(super) fn new(shape: &Shape, panels: &[Panel], viscosity: f64) -> Self {
        let elements: Vec<_> = panels.iter().map(|panel| Element::new(panel.corners)).collect();
        let mobility = 1.0 / (8.0 * PI * viscosity);
        let mut matrix = Mat::zeros(3 * elements.len(), 3 * elements.len());
        let mut columns: Vec<_> = matrix.col_iter_mut().collect();
        columns.par_chunks_mut(3).zip(&elements).for_each(|(columns, source)| {
            for (row, target) in elements.iter().enumerate() {
                let at = panels[row].middle;
                let response = if source.is_near(at) { source.exactly(at) } else { source.by_rule(at) };
                for (axis, column) in columns.iter_mut().enumerate() {
                    // A uniform pressure moves nothing. This term picks the forces that hold none.
                    let gauge = target.normal * (source.normal[axis] / shape.reach());
                    for component in 0..3 {
                        column[3 * row + component] = mobility * (response[axis] + gauge)[component];
                    }
                }
            }
        });
        let sites = Sites {
            sources: elements.iter().flat_map(|element| element.rule.map(|(source, _)| source)).collect(),
            width: 0.0,
            nodes: panels.iter().map(|panel| panel.middle).collect(),
            test_points: spread_evenly(shape, TEST_POINTS),
            ..Sites::default()
        };
        Self { sites, elements, factors: matrix.partial_piv_lu(), kernel: alone(shape, viscosity) }
    }

    /// The velocities at the nodes that the unknowns stand for.
    fn velocities(&self, y: &[f64]) -> Vec<f64> {
        scaled(share_of_each(&self.sites.nodes).recip(), y)
    }
}

impl Fit for Panels {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        scaled(share_of_each(&self.sites.nodes), &u)
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        let mut of_panels = self.velocities(y);
        self.factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut of_panels, y.len(), 1));
        let panels = self.elements.iter().zip(Vectors::new(&of_panels, 3).iter());
        flatten(panels.flat_map(|(element, force)| element.rule.map(|(_, share)| force * share)), 3)
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        let mean = |(element, own): (&Element, &[f64])| {
            element.rule.iter().zip(Vectors::new(own, 3).iter()).map(|(&(_, share), w)| w * share).sum()
        };
        let mut of_panels = flatten(self.elements.iter().zip(w.chunks(3 * SOURCES_PER_PANEL)).map(mean), 3);
        let rows = of_panels.len();
        self.factors.solve_transpose_in_place(MatMut::from_column_major_slice_mut(&mut of_panels, rows, 1));
        self.velocities(&of_panels)
    }

    fn lack_at_the_nodes(&self, y: &[f64], forces: &[f64]) -> Option<Vec<f64>> {
        let [nodes, sources] =
            [&self.sites.nodes, &self.sites.sources].map(|points| flatten(points.iter().copied(), 3));
        Some(minus(&self.velocities(y), &self.kernel.velocity_at(&nodes, &sources, forces)))
    }

    fn lack_at(&self, place: Vector, forces: &[f64]) -> Vector {
        let mut lack = Vector::ZERO;
        for (element, own) in self.elements.iter().zip(forces.chunks(3 * SOURCES_PER_PANEL)) {
            if element.is_near(place) {
                let force: Vector = Vectors::new(own, 3).iter().sum();
                let [exact, by_rule] = [element.exactly(place), element.by_rule(place)];
                lack += (0..3).map(|axis| (exact[axis] - by_rule[axis]) * force[axis]).sum();
            }
        }
        lack / (8.0 * PI * self.kernel.viscosity())
    }
}

#[test]
fn the_exact_integral_is_the_limit_of_the_rule() {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 1.0], [1.5, 1.0, 0.75], [0.5, 1.0, 0.25]].map(Vector::from);
    let whole = Element::new(corners);
    let [a, b, c, d] = corners;
    let at = |i: u32, j: u32| {
        let [s, t] = [i, j].map(|step| f64::from(step) / 64.0);
        (a + (b - a) * s) * (1.0 - t) + (d + (c - d) * s) * t
    };
    for target in [[1.0, 0.5, 0.8], [1.0, 0.5, 0.2], [3.0, 0.0, 1.5], [-1.0, 2.0, 3.0]].map(Vector::from) {
        let mut miss = whole.exactly(target);
        for (i, j) in (0..64).flat_map(|i| (0..64).map(move |j| (i, j))) {
            let part = Element::new([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
            for axis in 0..3 {
                miss[axis] -= part.by_rule(target)[axis] * (part.area / whole.area);
            }
        }
        assert!(miss.iter().all(|column| column.length() < 1e-7), "{miss:?}");
    }
}
