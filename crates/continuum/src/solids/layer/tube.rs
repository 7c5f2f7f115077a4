//! The surface of a slender tube, and the singular Stokeslets inside it.
//!
//! They lie on a few lines beside the centreline, and on rings within the caps. Along a line they are closer
//! than the radius, but their strengths are a cubic spline, so the unknowns do not grow with the tube's length.

use std::f64::consts::{FRAC_PI_2, TAU};

use stokeslet_estimators::Cost;
use stokeslet_geometry::Vector;
use stokeslet_nefem::gauss;

use super::Sites;
use super::least_squares::work_of_the_normal_equations;
use super::spline::{ORDER, Splines};
use super::spline_sources::{Arrangement, Shares};
use crate::solids::centreline::{Along, Centreline, across};

/// The lines of sources lie this many radii from the axis. Nearer ones fit better, and are worse conditioned.
pub(super) const OFF_THE_AXIS: f64 = 0.2;
/// The last source of a cap lies this many radii beyond the end of the centreline.
const INTO_A_CAP: f64 = 0.35;
/// An integral over the surface takes this many Gauss points on each piece of its length.
const POINTS_OF_A_QUADRATURE: usize = 3;
/// The nodes of each interval between two knots lie on two rings, at these shares of it.
pub(super) const RINGS_OF_AN_INTERVAL: [f64; 2] = [0.25, 0.75];
/// The residual is measured at about this many places, which are even in area.
pub(super) const TEST_POINTS: usize = 600;
/// The angle from each test point to the next, in turns. The golden ratio leaves no two in line.
pub(super) const GOLDEN: f64 = 0.618_033_988_749_895;

/// How a tube is discretized on one level.
#[derive(Clone, PartialEq)]
pub(in crate::solids) struct TubePlan {
    pub(in crate::solids) radius: f64,
    /// The parameters between which it is fitted. The rest is buried.
    pub(in crate::solids) span: [f64; 2],
    pub(in crate::solids) is_closed: bool,
    /// The knots, as shares of the length of the span.
    pub(in crate::solids) knots: Vec<f64>,
    /// Whether anything is near enough to vary its flow round it.
    pub(in crate::solids) is_beside_a_gap: bool,
    /// The number of lines of sources.
    pub(in crate::solids) lines: usize,
    /// The number of sources on each line.
    pub(in crate::solids) stations: usize,
    /// The number of rings of sources in each cap.
    pub(in crate::solids) rings_in_a_cap: usize,
}

impl TubePlan {
    pub(super) fn nodes_on_a_ring(&self) -> usize {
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
                + work_of_the_normal_equations(3.0 * nodes, 3.0 * vectors),
            product: entries,
            memory: size_of::<f64>() as f64 * (entries + (3.0 * vectors).powi(2)),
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

    /// The intervals between the knots, cut no longer than the stations are apart. The traction ripples from one
    /// station to the next, and a coarser rule would miss its sum by per cents.
    fn pieces(&self) -> Vec<[f64; 2]> {
        let mut pieces = Vec::new();
        for &[from, to] in self.plan.knots.array_windows() {
            let count = ((to - from) * self.plan.stations as f64).ceil() as usize;
            let cut = |piece: usize| from + (to - from) * piece as f64 / count as f64;
            pieces.extend((0..count).map(|piece| [cut(piece), cut(piece + 1)]));
        }
        pieces
    }

    /// A rule for integrals over the surface: places, each with its area. It gets finer with the plan.
    pub(in crate::solids) fn quadrature(&self) -> Vec<(OnTube, f64)> {
        let rule = gauss(POINTS_OF_A_QUADRATURE);
        let radius = self.plan.radius;
        let count = self.plan.nodes_on_a_ring();
        let mut points = Vec::new();
        for [from, to] in self.pieces() {
            for &(within, weight) in rule {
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
            for (piece, (within, weight)) in
                (0..pieces).flat_map(|piece| rule.iter().map(move |&node| (piece, node)))
            {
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

    /// Its sources and its nodes, as far as its `surroundings` leave them.
    pub(super) fn arrangement(&self, surroundings: &Surroundings) -> Arrangement {
        let mut nodes = self.nodes();
        let all_nodes = nodes.len();
        nodes.retain(|(node, _)| (surroundings.is_exposed)(node.place));
        let mut test_points = self.test_points();
        test_points.retain(|point| (surroundings.is_exposed)(point.place));
        let (sources, basis) = self.sources(surroundings);
        let (sources, parameters_of_sources) = sources.into_iter().unzip();
        let sites = Sites {
            sources,
            parameters_of_sources,
            width: 0.0,
            are_panels: false,
            nodes: nodes.iter().map(|(node, _)| node.place).collect(),
            test_points: test_points.iter().map(|point| point.place).collect(),
            parameters_of_nodes: nodes.iter().map(|(node, _)| node.parameter).collect(),
            parameters_of_test_points: test_points.iter().map(|point| point.parameter).collect(),
        };
        let areas = nodes.iter().map(|&(_, area)| area).collect();
        Arrangement { sites, areas, basis, radius: self.plan.radius, is_buried: nodes.len() < all_nodes }
    }

    /// The sources with their parameters, and for each vector that is solved for the sources that it gives a share of itself.
    fn sources(&self, surroundings: &Surroundings) -> (Vec<(Vector, f64)>, Vec<Shares>) {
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
                    sources.push((source, section.parameter));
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
                        sources.push((source, section.parameter));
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
