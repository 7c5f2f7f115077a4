//! Singular Stokeslets inside a slender tube, fitted to its surface by least squares.
//!
//! They lie on a few lines beside the centreline, and on rings within the caps. Along a line they are closer
//! than the radius, but their strengths are a cubic spline, so the unknowns do not grow with the tube's length.

use std::f64::consts::{FRAC_PI_2, TAU};

use faer::Mat;
use stokeslet_estimators::Cost;
use stokeslet_geometry::flat::{norm, scaled};
use stokeslet_geometry::{Vector, Vectors, VectorsMut, flatten};
use stokeslet_kernels::Stokeslets;

use super::least_squares::{Qr, work_of_qr};
use super::spline::{ORDER, Splines};
use super::{Fit, Sites};
use crate::solids::centreline::{Along, Centreline, across};

/// The lines of sources lie this many radii from the axis. Nearer ones fit better, and are worse conditioned.
const OFF_THE_AXIS: f64 = 0.2;
/// The last source of a cap lies this many radii beyond the end of the centreline.
const INTO_A_CAP: f64 = 0.35;
/// A node's rows are weighted by this power of its area, as those of a solid are.
const POWER_OF_THE_AREA: f64 = 0.25;
/// The nodes of each interval between two knots lie on two rings, at these shares of it.
const RINGS_OF_AN_INTERVAL: [f64; 2] = [0.25, 0.75];
/// The residual is measured at about this many places, which are even in area.
const TEST_POINTS: usize = 600;
/// The angle from each test point to the next, in turns. The golden ratio leaves no two in line.
const GOLDEN: f64 = 0.618_033_988_749_895;
/// Where a tube is partly buried, some strengths have few nodes. A row of this weight for each keeps them from
/// growing, and is far below what would disturb the fit.
const RIDGE: f64 = 1e-6;

/// How a tube is discretized on one level.
#[derive(Clone, PartialEq)]
pub(in crate::solids) struct TubePlan {
    pub(in crate::solids) radius: f64,
    /// The parameters between which it is fitted. The rest is buried.
    pub(in crate::solids) span: [f64; 2],
    pub(in crate::solids) is_closed: bool,
    /// The knots, as shares of the length of the span.
    pub(in crate::solids) knots: Vec<f64>,
    /// The number of lines of sources.
    pub(in crate::solids) lines: usize,
    /// The number of sources on each line.
    pub(in crate::solids) stations: usize,
    /// The number of rings of sources in each cap.
    pub(in crate::solids) rings_in_a_cap: usize,
}

impl TubePlan {
    fn nodes_on_a_ring(&self) -> usize {
        2 * self.lines - 1
    }

    /// The numbers of nodes, of sources, and of the vectors that are solved for.
    fn sizes(&self) -> [f64; 3] {
        let caps = if self.is_closed { 0 } else { 2 };
        let intervals = self.knots.len() - 1;
        let in_the_caps = caps * (self.rings_in_a_cap * self.lines + 1);
        let rings = RINGS_OF_AN_INTERVAL.len() * intervals + caps * (2 * self.rings_in_a_cap + 1);
        let splines = Splines::new(&self.knots, self.is_closed).count();
        [
            rings * self.nodes_on_a_ring(),
            self.stations * self.lines + in_the_caps,
            splines * self.lines + in_the_caps,
        ]
        .map(|count| count as f64)
    }

    /// The numbers of nodes and of sources.
    pub(in crate::solids) fn sites(&self) -> [f64; 2] {
        let [nodes, sources, _] = self.sizes();
        [nodes, sources]
    }

    pub(in crate::solids) fn unknowns(&self) -> usize {
        3 * self.sizes()[2] as usize
    }

    /// What it takes by itself, if a pair of its own sum takes this much work.
    pub(in crate::solids) fn cost(&self, work_of_a_pair: f64) -> Cost {
        let [nodes, sources, vectors] = self.sizes();
        let entries = 9.0 * nodes * vectors;
        Cost {
            size: sources as usize,
            setup: work_of_a_pair * (3 * ORDER) as f64 * nodes * sources
                + work_of_qr(3.0 * nodes, 3.0 * vectors),
            product: entries,
            memory: size_of::<f64>() as f64 * entries,
        }
    }
}

/// A place on a tube's surface.
#[derive(Clone, Copy)]
pub(in crate::solids) struct OnTube {
    pub(in crate::solids) place: Vector,
    pub(in crate::solids) normal: Vector,
    /// The parameter of its cross-section.
    pub(in crate::solids) parameter: f64,
}

/// The surface round a span of a centreline.
pub(in crate::solids) struct TubeSurface<'a> {
    plan: &'a TubePlan,
    centreline: &'a Centreline,
    normals: Along,
    /// The lengths of the centreline up to both ends of the span.
    arcs: [f64; 2],
}

/// A cross-section, with its tangent and two directions across that.
#[derive(Clone, Copy)]
struct Section {
    parameter: f64,
    center: Vector,
    tangent: Vector,
    across: [Vector; 2],
}

impl Section {
    /// The unit vector at these many `turns` round the section, and this `latitude` towards its tangent.
    fn direction(self, turns: f64, latitude: f64) -> Vector {
        let (sin, cos) = (TAU * turns).sin_cos();
        (self.across[0] * cos + self.across[1] * sin) * latitude.cos() + self.tangent * latitude.sin()
    }
}

impl<'a> TubeSurface<'a> {
    /// The surface whose first line of sources starts as near to the `preferred` side as it can.
    pub(in crate::solids) fn new(plan: &'a TubePlan, centreline: &'a Centreline, preferred: Vector) -> Self {
        let arcs = plan.span.map(|parameter| centreline.arc_at(parameter));
        Self { plan, centreline, normals: centreline.normals(preferred), arcs }
    }

    fn length(&self) -> f64 {
        self.arcs[1] - self.arcs[0]
    }

    /// The cross-section at this `share` of the span's length.
    fn section(&self, share: f64) -> Section {
        let parameter = self.centreline.parameter_at(self.arcs[0] + share * self.length());
        let (center, slope) = self.centreline.places.at(parameter);
        let tangent = slope.direction();
        let normal = across(tangent, self.normals.at(parameter).0);
        Section { parameter, center, tangent, across: [normal, tangent.cross(normal)] }
    }

    /// The cross-sections that the caps stand on, each with the sign of the latitudes on its cap.
    fn caps(&self) -> Vec<(Section, f64)> {
        if self.plan.is_closed {
            Vec::new()
        } else {
            vec![(self.section(0.0), -1.0), (self.section(1.0), 1.0)]
        }
    }

    fn point(&self, section: Section, turns: f64, latitude: f64) -> OnTube {
        let normal = section.direction(turns, latitude);
        OnTube { place: section.center + normal * self.plan.radius, normal, parameter: section.parameter }
    }

    /// The nodes, each with the area that it stands for.
    fn nodes(&self) -> Vec<(OnTube, f64)> {
        let radius = self.plan.radius;
        let most = self.plan.nodes_on_a_ring();
        let mut nodes = Vec::new();
        let mut rings = 0;
        let mut add_ring = |section: Section, latitude: f64, width: f64| {
            // Every other ring is turned by half a spacing, so that two together see twice the harmonics.
            let count = ((most as f64 * latitude.cos()).ceil() as usize).max(3);
            rings += 1;
            for node in 0..count {
                let turns = (node as f64 + 0.5 * f64::from(rings % 2)) / count as f64;
                nodes.push((
                    self.point(section, turns, latitude),
                    width * TAU * radius * latitude.cos() / count as f64,
                ));
            }
        };
        for &[from, to] in self.plan.knots.array_windows() {
            for within in RINGS_OF_AN_INTERVAL {
                add_ring(self.section(from + within * (to - from)), 0.0, (to - from) * self.length() / 2.0);
            }
        }
        let rings_of_a_cap = 2 * self.plan.rings_in_a_cap + 1;
        let step = FRAC_PI_2 / rings_of_a_cap as f64;
        for (section, sign) in self.caps() {
            for ring in 0..rings_of_a_cap {
                add_ring(section, sign * (ring as f64 + 0.5) * step, radius * step);
            }
        }
        nodes
    }

    /// Places on a spiral from end to end, each of which stands for the same area.
    fn test_points(&self) -> Vec<OnTube> {
        let radius = self.plan.radius;
        // By Archimedes, a cap has the area of a cylinder that is as long as its radius.
        let of_a_cap = if self.plan.is_closed { 0.0 } else { radius };
        let point = |index: usize| {
            let along =
                (index as f64 + 0.5) / TEST_POINTS as f64 * (self.length() + 2.0 * of_a_cap) - of_a_cap;
            let within = along.clamp(0.0, self.length());
            self.point(
                self.section(within / self.length()),
                index as f64 * GOLDEN,
                ((along - within) / radius).asin(),
            )
        };
        (0..TEST_POINTS).map(point).collect()
    }

    /// A rule for integrals over the surface: places, each with its area. It gets finer with the plan.
    pub(in crate::solids) fn quadrature(&self) -> Vec<(OnTube, f64)> {
        // Gauss's rule with three points, on [0, 1].
        let offset = 0.15f64.sqrt();
        let rule = [(0.5 - offset, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.5 + offset, 5.0 / 18.0)];
        let radius = self.plan.radius;
        let count = self.plan.nodes_on_a_ring();
        let mut points = Vec::new();
        for &[from, to] in self.plan.knots.array_windows() {
            for (within, weight) in rule {
                let share = from + within * (to - from);
                let section = self.section(share);
                // The surface is longer than the centreline on the outside of a bend.
                let step = 1e-3 * (to - from);
                let bend = (self.section(share + step).tangent - self.section(share - step).tangent)
                    / (2.0 * step * self.length());
                for node in 0..count {
                    let point = self.point(section, node as f64 / count as f64, 0.0);
                    let length =
                        weight * (to - from) * self.length() * (1.0 - radius * bend.dot(point.normal));
                    points.push((point, length * TAU * radius / count as f64));
                }
            }
        }
        let pieces = self.plan.rings_in_a_cap + 1;
        for (section, sign) in self.caps() {
            for (piece, (within, weight)) in (0..pieces).flat_map(|piece| rule.map(|node| (piece, node))) {
                let latitude = FRAC_PI_2 * (piece as f64 + within) / pieces as f64;
                let area =
                    weight * FRAC_PI_2 / pieces as f64 * TAU * radius.powi(2) * latitude.cos() / count as f64;
                points
                    .extend((0..count).map(|node| {
                        (self.point(section, node as f64 / count as f64, sign * latitude), area)
                    }));
            }
        }
        points
    }

    /// The sources, and for each vector that is solved for the sources that it gives a share of itself.
    fn sources(&self, surroundings: &Surroundings) -> (Vec<Vector>, Vec<Vec<(usize, f64)>>) {
        let TubePlan { radius, lines, stations, rings_in_a_cap, .. } = *self.plan;
        let splines = Splines::new(&self.plan.knots, self.plan.is_closed);
        let mut sources = Vec::new();
        let mut basis = vec![Vec::new(); lines * splines.count()];
        for station in 0..stations {
            let share = (station as f64 + 0.5) / stations as f64;
            let section = self.section(share);
            for line in 0..lines {
                let source = section.center
                    + section.direction(line as f64 / lines as f64, 0.0) * (OFF_THE_AXIS * radius);
                if (surroundings.is_in_the_fluid)(source) {
                    for (spline, value) in splines.at(share) {
                        basis[spline * lines + line].push((sources.len(), value));
                    }
                    sources.push(source);
                }
            }
        }
        for (section, sign) in self.caps() {
            for ring in 1..=rings_in_a_cap + 1 {
                let latitude = sign * FRAC_PI_2 * (ring as f64 - 0.5) / (rings_in_a_cap as f64 + 0.5);
                let count = if ring > rings_in_a_cap { 1 } else { lines };
                for index in 0..count {
                    let turns = (index as f64 + 0.5 * (ring % 2) as f64) / count as f64;
                    let source = section.center
                        + section.direction(turns, 0.0) * (OFF_THE_AXIS * radius * latitude.cos())
                        + section.tangent * (INTO_A_CAP * radius * latitude.sin());
                    if (surroundings.is_exposed)(self.point(section, turns, latitude).place) {
                        basis.push(vec![(sources.len(), 1.0)]);
                        sources.push(source);
                    }
                }
            }
        }
        basis.retain(|shares| !shares.is_empty());
        (sources, basis)
    }
}

/// What a tube's ends may be buried in.
pub(in crate::solids) struct Surroundings<'a> {
    /// Whether a place is on the fluid's side of the boundary.
    pub(in crate::solids) is_in_the_fluid: &'a dyn Fn(Vector) -> bool,
    /// Whether a place on the surface touches the fluid.
    pub(in crate::solids) is_exposed: &'a dyn Fn(Vector) -> bool,
}

/// `P` is `Qᵀ`, and `E` is `R⁻¹` and then the splines, each times a constant.
pub(super) struct TubeSources {
    sites: Sites,
    /// For each vector that is solved for, the sources that it gives a share of itself.
    basis: Vec<Vec<(usize, f64)>>,
    /// The weight of each node's rows. Their squares add up to 1.
    weights: Vec<f64>,
    qr: Qr,
    /// The weight of the rows that keep the strengths small, or 0 if there are none.
    ridge: f64,
    force_per_unknown: f64,
}

impl TubeSources {
    /// The sources of a `surface`, fitted with the singular `kernel`.
    pub(super) fn new(surface: &TubeSurface, kernel: &Stokeslets, surroundings: &Surroundings) -> Self {
        let mut nodes = surface.nodes();
        let all_nodes = nodes.len();
        nodes.retain(|(node, _)| (surroundings.is_exposed)(node.place));
        let mut test_points = surface.test_points();
        test_points.retain(|point| (surroundings.is_exposed)(point.place));
        let (sources, basis) = surface.sources(surroundings);
        let weights: Vec<_> = nodes.iter().map(|(_, area)| area.powf(POWER_OF_THE_AREA)).collect();
        let weights = scaled(norm(&weights).recip(), &weights);

        // In this unit of force the matrix holds pure numbers.
        let force = kernel.viscosity() * surface.plan.radius;
        let targets = flatten(nodes.iter().map(|(node, _)| node.place), 3);
        let unknowns = 3 * basis.len();
        let is_buried = nodes.len() < all_nodes;
        let ridge = if is_buried { RIDGE } else { 0.0 };
        let mut matrix = Mat::zeros(targets.len() + if is_buried { unknowns } else { 0 }, unknowns);
        for (vector, shares) in basis.iter().enumerate() {
            let x = flatten(shares.iter().map(|&(source, _)| sources[source]), 3);
            for axis in 0..3 {
                let f = flatten(shares.iter().map(|&(_, share)| Vector::unit(axis) * (share * force)), 3);
                let column = matrix.col_as_slice_mut(3 * vector + axis);
                for (row, u) in kernel.velocity_at(&targets, &x, &f).into_iter().enumerate() {
                    column[row] = weights[row / 3] * u;
                }
                if is_buried {
                    column[targets.len() + 3 * vector + axis] = ridge;
                }
            }
        }
        let sites = Sites {
            sources,
            width: 0.0,
            nodes: nodes.iter().map(|(node, _)| node.place).collect(),
            test_points: test_points.iter().map(|point| point.place).collect(),
            parameters_of_nodes: nodes.iter().map(|(node, _)| node.parameter).collect(),
            parameters_of_test_points: test_points.iter().map(|point| point.parameter).collect(),
        };
        Self { sites, basis, weights, qr: Qr::new(matrix), ridge, force_per_unknown: force }
    }

    fn weighted(&self, mut u: Vec<f64>) -> Vec<f64> {
        for (place, component) in u.iter_mut().enumerate() {
            *component *= self.weights[place / 3];
        }
        u
    }
}

impl Fit for TubeSources {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        self.qr.project(self.weighted(u))
    }

    fn correction(&self, y: &[f64], misses: Vec<f64>) -> Vec<f64> {
        let mut rows = self.weighted(misses);
        if self.ridge > 0.0 {
            rows.extend(self.qr.solve(scaled(-self.ridge, y)));
        }
        self.qr.project(rows)
    }

    fn is_exact_alone(&self) -> bool {
        true
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        let strengths = self.qr.solve(scaled(self.force_per_unknown, y));
        let mut forces = vec![0.0; 3 * self.sites.sources.len()];
        let mut of_sources = VectorsMut::new(&mut forces, 3);
        for (shares, strength) in self.basis.iter().zip(Vectors::new(&strengths, 3).iter()) {
            for &(source, share) in shares {
                of_sources.add(source, strength * share);
            }
        }
        forces
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        let w = Vectors::new(&w, 3);
        let gathered = |shares: &Vec<(usize, f64)>| -> Vector {
            shares.iter().map(|&(source, share)| w.at(source) * share).sum()
        };
        self.qr.solve_transposed(scaled(self.force_per_unknown, &flatten(self.basis.iter().map(gathered), 3)))
    }
}
