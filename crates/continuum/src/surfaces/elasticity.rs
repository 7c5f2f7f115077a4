//! The energy of a smooth surface, and its gradient in the coefficients of its map.

use std::f64::consts::PI;

use stokeslet_forces::Material;
use stokeslet_geometry::Vector;

use super::expansion::Expansion;
use super::figure::Figure;
use super::grid::Grid;

/// With this many directions, one lies within 15° of any principal tension's on the unit sphere.
const DIRECTIONS: usize = 6;

/// The E, F and G of a metric on the sphere's unit tangents, or the derivatives of something by them.
pub(super) type Metric = [f64; 3];

pub(super) fn metric_of([first, second]: [Vector; 2]) -> Metric {
    [first.dot(first), first.dot(second), second.dot(second)]
}

fn determinant([e, f, g]: Metric) -> f64 {
    e * g - f * f
}

/// The product of some derivatives by a metric with a change of that.
fn contracted(one: Metric, other: Metric) -> f64 {
    one[0] * other[0] + one[1] * other[1] + one[2] * other[2]
}

/// The gradient of a metric's determinant.
fn cofactors([e, f, g]: Metric) -> Metric {
    [g, -2.0 * f, e]
}

/// The gradients in some `tangents` of what has these derivatives by their metric.
pub(super) fn by_tangents([first, second]: [Vector; 2], [by_e, by_f, by_g]: Metric) -> [Vector; 2] {
    [first * (2.0 * by_e) + second * by_f, second * (2.0 * by_g) + first * by_f]
}

/// One material of a surface, at the nodes of a grid.
pub(super) struct Ply {
    pub(super) material: Material,
    /// The rest metric at the start.
    pub(super) rests: Vec<Metric>,
    unstressed_areas: Vec<f64>,
}

/// What a surface is made of.
pub(crate) struct Elasticity {
    /// The energy is summed on this grid, which has twice the degree.
    pub(crate) grid: Grid,
    pub(super) plies: Vec<Ply>,
}

pub(super) struct Energy {
    pub(super) value: f64,
    pub(super) by_the_map: Expansion,
    /// The gradient in each ply's rest metrics.
    pub(super) by_rests: Vec<Vec<Metric>>,
}

/// The tensions in a surface.
pub(crate) struct Tensions {
    /// The mean over all directions and over its area.
    pub(crate) mean: f64,
    /// That along each of a few directions at each node.
    pub(crate) directed: Vec<f64>,
}

/// The energy at one node, with its derivatives.
struct Stretching {
    energy: f64,
    by_the_metric: Metric,
    by_the_rest: Metric,
}

impl Ply {
    fn stretching(&self, node: usize, now: Metric, at_rest: Metric) -> Stretching {
        let inverse = determinant(at_rest).recip();
        let [of_now, of_rest] = [cofactors(now), cofactors(at_rest)];
        let trace = contracted(now, of_rest) * inverse;
        let ratio = determinant(now) * inverse;
        let density = self.material.law.density(trace, ratio);
        let area = self.unstressed_areas[node];
        let by_trace = density.by_trace * inverse * area;
        let by_ratio = density.by_determinant * inverse * area;
        let of_both = by_trace * trace + by_ratio * ratio;
        Stretching {
            energy: density.energy * area,
            by_the_metric: [0, 1, 2].map(|entry| by_trace * of_rest[entry] + by_ratio * of_now[entry]),
            by_the_rest: [0, 1, 2].map(|entry| by_trace * of_now[entry] - of_both * of_rest[entry]),
        }
    }
}

impl Elasticity {
    /// That of a surface of these `materials`, whose map is at first the `start`.
    pub(crate) fn new(materials: &[Material], start: Expansion) -> Self {
        let grid = Grid::new(start.degree(), 2 * start.degree());
        let figure = Figure::new(&grid, start);
        let mut plies = Vec::new();
        for &material in materials {
            let shrunk = |&tangents| metric_of(tangents).map(|entry| entry / material.prestretch.powi(2));
            let rests: Vec<_> = figure.tangents.iter().map(shrunk).collect();
            let areas =
                rests.iter().zip(grid.weights()).map(|(&rest, weight)| weight * determinant(rest).sqrt());
            plies.push(Ply { material, unstressed_areas: areas.collect(), rests });
        }
        Self { grid, plies }
    }

    /// The area that each node of a `coarse` grid stands for on the image of a `map`. They add up to its own grid's.
    pub(crate) fn areas_of_nodes(&self, coarse: &Grid, map: Expansion) -> Vec<f64> {
        let figure = Figure::new(&self.grid, map);
        let density = self.grid.expand(figure.normals().map(|normal| Vector::unit(0) * normal.length()));
        coarse.shares(coarse.values(&density)).into_iter().map(|share| share.x).collect()
    }

    /// The k of all plies together.
    pub(crate) fn bending(&self) -> f64 {
        self.plies.iter().map(|ply| ply.material.bending).sum()
    }

    /// The energy of a `figure` whose plies have these rest metrics.
    pub(super) fn energy(&self, figure: &Figure, rests: &[Vec<Metric>]) -> Energy {
        let mut value = 0.0;
        let mut by_rests = vec![Vec::with_capacity(self.grid.nodes()); self.plies.len()];
        let mut pulls = Vec::with_capacity(self.grid.nodes());
        for (node, &tangents) in figure.tangents.iter().enumerate() {
            let mut by_the_metric = [0.0; 3];
            for (number, ply) in self.plies.iter().enumerate() {
                let stretching = ply.stretching(node, metric_of(tangents), rests[number][node]);
                value += stretching.energy;
                by_the_metric = [0, 1, 2].map(|entry| by_the_metric[entry] + stretching.by_the_metric[entry]);
                by_rests[number].push(stretching.by_the_rest);
            }
            pulls.push(by_tangents(tangents, by_the_metric));
        }
        let mut by_the_map = Expansion::zero(self.grid.degree);
        if self.bending() > 0.0 {
            value += self.add_bending(figure, &mut pulls, &mut by_the_map);
        }
        by_the_map.add(1.0, &self.pulled_back(&pulls));
        Energy { value, by_the_map, by_rests }
    }

    /// The gradient in the map of what has these gradients in the tangents.
    pub(super) fn pulled_back(&self, by_tangents: &[[Vector; 2]]) -> Expansion {
        let mut along_meridians = Vec::with_capacity(by_tangents.len());
        let mut along_rows = Vec::with_capacity(by_tangents.len());
        for (&[first, second], row) in by_tangents.iter().zip(self.grid.rows_of_nodes()) {
            along_meridians.push(first);
            along_rows.push(second / row.sine);
        }
        let mut gradient = self.grid.sums(&along_meridians, 1);
        gradient.add(-1.0, &self.grid.sums(&along_rows, 0).by_longitude());
        gradient
    }

    /// Returns the energy of bending. Adds its gradient in the tangents to the `pulls`, and the rest of it to the
    /// gradient in the map.
    ///
    /// With the normal N of the tangents and `S = G x_11 - 2F x_12 + E x_22`, the curvatures add up to `S·N / |N|³`.
    fn add_bending(&self, figure: &Figure, pulls: &mut [[Vector; 2]], by_the_map: &mut Expansion) -> f64 {
        let grid = &self.grid;
        let by_longitude = figure.map.by_longitude();
        let seconds = [
            grid.derivatives(&figure.map, 2),
            grid.derivatives(&by_longitude, 1),
            grid.values(&by_longitude.by_longitude()),
        ];
        let stiffness = self.bending();
        let mut energy = 0.0;
        let mut by_seconds = [(); 3].map(|()| Vec::with_capacity(grid.nodes()));
        for (node, row) in grid.rows_of_nodes().enumerate() {
            let tangents = figure.tangents[node];
            let scales = [1.0, row.sine.recip(), row.sine.powi(-2)];
            let own = [0, 1, 2].map(|entry| seconds[entry][node] * scales[entry]);
            let weights = cofactors(metric_of(tangents));
            let bend: Vector = (0..3).map(|entry| own[entry] * weights[entry]).sum();
            let normal = tangents[0].cross(tangents[1]);
            let square = normal.length_squared();
            let product = bend.dot(normal);
            let by_the_product = stiffness * row.weight * product / (square * square * square.sqrt());
            energy += by_the_product * product / 2.0;

            let by_the_normal = (bend - normal * (2.5 * product / square)) * by_the_product;
            let by_the_metric = cofactors(own.map(|second| second.dot(normal) * by_the_product));
            let through_the_metric = by_tangents(tangents, by_the_metric);
            pulls[node][0] += through_the_metric[0] + tangents[1].cross(by_the_normal);
            pulls[node][1] += through_the_metric[1] + by_the_normal.cross(tangents[0]);
            for entry in 0..3 {
                by_seconds[entry].push(normal * (by_the_product * weights[entry] * scales[entry]));
            }
        }
        by_the_map.add(1.0, &grid.sums(&by_seconds[0], 2));
        by_the_map.add(-1.0, &grid.sums(&by_seconds[1], 1).by_longitude());
        by_the_map.add(1.0, &grid.sums(&by_seconds[2], 0).by_longitude().by_longitude());
        energy
    }

    /// The tensions of a `figure` whose plies have these rest metrics.
    pub(super) fn tensions(&self, figure: &Figure, rests: &[Vec<Metric>]) -> Tensions {
        let mut directed = Vec::new();
        let mut integral = 0.0;
        let mut whole_area = 0.0;
        for (node, weight) in self.grid.weights().enumerate() {
            let now = metric_of(figure.tangents[node]);
            let mut stress = [0.0; 3];
            for (ply, rests) in self.plies.iter().zip(rests) {
                let by_the_metric = ply.stretching(node, now, rests[node]).by_the_metric;
                stress = [0, 1, 2].map(|entry| stress[entry] + by_the_metric[entry]);
            }
            let area = weight * determinant(now).sqrt();
            whole_area += area;
            integral += contracted(stress, now);
            for direction in 0..DIRECTIONS {
                // A wave vector that the material carries has fixed components on the sphere.
                let (second, first) = (PI * direction as f64 / DIRECTIONS as f64).sin_cos();
                let products = [first * first, first * second, second * second];
                let square = contracted(cofactors(now), products) / determinant(now);
                directed.push(2.0 * contracted(stress, products) / (area * square));
            }
        }
        Tensions { mean: integral / whole_area, directed }
    }
}
