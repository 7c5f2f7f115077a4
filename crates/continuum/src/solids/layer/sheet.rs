//! A sheet in 2D. Its force density grows as the inverse root of the distance from an end, so it is a Chebyshev
//! series over that root.
//!
//! With the span's parameter at `-cos θ`, the force for each unit of θ is a cosine series. The sources are its
//! values at even steps of θ. At the nodes, what their sum lacks of the logarithm is known exactly.

use std::f64::consts::{LN_2, PI};

use faer::Mat;
use stokeslet_estimators::Cost;
use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_kernels::Stokeslets;
use stokeslet_model::work_of_lu;
use stokeslet_nefem::gauss;

use super::collocation::Collocation;
use super::{Fit, Sites};
use crate::solids::centreline::Centreline;

/// Each node lies this share of a step in θ before its source, so that the two never coincide.
pub(super) const NODE_BEFORE_ITS_SOURCE: f64 = 0.25;
/// The residual is measured at this many places or more, which are even in the parameter.
const FEWEST_TEST_POINTS: usize = 37;
/// It is measured at no more of the body's own points than this, since each takes an integral.
const MOST_OWN_TEST_POINTS: usize = 200;
/// A test point lies this share of a link beside the body's own point, which may coincide with a source.
const BESIDE_AN_OWN_POINT: f64 = 1e-4;
/// From this many spacings off the sheet, the sum over its sources is right to rounding.
pub(super) const FAR: f64 = 5.0;
/// For a nearer place, the panels of the integral are halved towards it down to this share of a step in θ.
const SHORTEST_PANEL: f64 = 1e-8;
/// Each panel takes this many Gauss points, which give it seven digits or more.
const POINTS_OF_A_PANEL: usize = 5;
/// The work of an entry of the logarithm's matrix, for each term of its series.
const WORK_OF_A_TERM: f64 = 0.5;

/// How a sheet is discretized on one level.
#[derive(Clone)]
pub(in crate::solids) struct SheetPlan {
    /// The parameters between which it is fitted. The rest is buried.
    pub(in crate::solids) span: [f64; 2],
    /// The number of terms in its series, and so of its sources and its nodes.
    pub(in crate::solids) terms: usize,
    /// The number of links that the run gives its body.
    pub(in crate::solids) given_links: usize,
}

impl SheetPlan {
    /// What it takes by itself.
    pub(in crate::solids) fn cost(&self) -> Cost {
        let entries = (2.0 * self.terms as f64).powi(2);
        Cost {
            size: self.terms,
            setup: work_of_lu(2 * self.terms) + WORK_OF_A_TERM * (self.terms as f64).powi(3),
            product: entries,
            memory: 3.0 * size_of::<f64>() as f64 * entries,
        }
    }

    fn angle_of_a_source(&self, source: usize) -> f64 {
        PI * (source as f64 + 0.5) / self.terms as f64
    }

    fn parameter_at(&self, angle: f64) -> f64 {
        self.span[0] + (self.span[1] - self.span[0]) * (1.0 - angle.cos()) / 2.0
    }

    /// The parameter of each source.
    fn parameters(&self) -> impl Iterator<Item = f64> {
        (0..self.terms).map(|source| self.parameter_at(self.angle_of_a_source(source)))
    }

    /// Other places on each level, and the body's own points, so that no level misses a flow that the run has seen.
    fn parameters_of_test_points(&self) -> Vec<f64> {
        let [from, to] = self.span;
        let count = FEWEST_TEST_POINTS + self.terms.isqrt();
        let mut parameters: Vec<_> =
            (0..count).map(|index| from + (to - from) * (index as f64 + 0.4) / count as f64).collect();
        for point in (1..self.given_links).step_by(self.given_links / MOST_OWN_TEST_POINTS + 1) {
            let parameter = (point as f64 + BESIDE_AN_OWN_POINT) / self.given_links as f64;
            parameters.extend((from..to).contains(&parameter).then_some(parameter));
        }
        parameters
    }

    /// Its sites on a `centreline`, with these parameters `of_sources` and `of_nodes`.
    pub(super) fn sites(&self, centreline: &Centreline, of_sources: Vec<f64>, of_nodes: Vec<f64>) -> Sites {
        let places = |parameters: &[f64]| -> Vec<_> {
            parameters.iter().map(|&parameter| centreline.places.at(parameter).0).collect()
        };
        let of_test_points = self.parameters_of_test_points();
        Sites {
            sources: places(&of_sources),
            parameters_of_sources: of_sources,
            width: 0.0,
            are_panels: false,
            nodes: places(&of_nodes),
            test_points: places(&of_test_points),
            parameters_of_nodes: of_nodes,
            parameters_of_test_points: of_test_points,
        }
    }

    /// `cos(n θ)` for each source's θ, a row for each n.
    fn cosines(&self, shift: f64) -> Mat<f64> {
        Mat::from_fn(self.terms, self.terms, |n, source| {
            (n as f64 * (self.angle_of_a_source(source) - shift * PI / self.terms as f64)).cos()
        })
    }
}

pub(super) struct SheetSources {
    plan: SheetPlan,
    centreline: Centreline,
    sites: Sites,
    /// The singular Stokeslet of a fluid that holds nothing else.
    kernel: Stokeslets,
    /// What the sum lacks at each node for a unit force at each source, as a multiple of that force.
    lacks: Mat<f64>,
    /// `cos(n θ)` at each source, a row for each n.
    cosines: Mat<f64>,
    collocation: Collocation,
}

impl SheetSources {
    pub(super) fn new(plan: &SheetPlan, centreline: &Centreline, kernel: Stokeslets) -> Self {
        let count = plan.terms;
        let step = PI / count as f64;
        let angle_of_a_node = |node: usize| plan.angle_of_a_source(node) - NODE_BEFORE_ITS_SOURCE * step;
        let of_nodes = (0..count).map(|node| plan.parameter_at(angle_of_a_node(node))).collect();
        let sites = plan.sites(centreline, plan.parameters().collect(), of_nodes);

        // -ln|cos θ - cos φ| = ln 2 + Σ 2 cos(n θ) cos(n φ) / n, and the sources resolve its first terms.
        let cosines = plan.cosines(0.0);
        let at_the_nodes = plan.cosines(NODE_BEFORE_ITS_SOURCE);
        let factor = |n: usize| if n == 0 { LN_2 } else { 2.0 / n as f64 };
        let series = Mat::from_fn(count, count, |node, n| factor(n) * at_the_nodes[(n, node)]) * &cosines;
        let lacks = Mat::from_fn(count, count, |node, source| {
            let apart = angle_of_a_node(node).cos() - plan.angle_of_a_source(source).cos();
            (series[(node, source)] + apart.abs().ln()) / (4.0 * PI * kernel.viscosity())
        });
        let collocation = Collocation::new(&sites, |node, source| {
            let block = kernel.block(sites.nodes[node], sites.sources[source]);
            [0, 1].map(|axis| block[axis] + Vector::unit(axis) * lacks[(node, source)])
        });
        Self {
            plan: plan.clone(),
            centreline: centreline.clone(),
            sites,
            kernel,
            lacks,
            cosines,
            collocation,
        }
    }

    /// The places and the forces of an integral over the sheet less its sources' `forces`, unless a `place` is too far to tell.
    fn lacking_forces(&self, place: Vector, forces: &[f64]) -> Option<[Vec<f64>; 2]> {
        let SheetPlan { span, terms, .. } = self.plan;
        let (parameter, distance) = self.centreline.nearest(place);
        if distance > FAR * PI * self.centreline.length() / (2.0 * terms as f64) {
            return None;
        }
        let mut coefficients = vec![Vector::ZERO; terms];
        for (source, force) in Vectors::new(forces, 2).iter().enumerate() {
            for (n, &cosine) in self.cosines.col_as_slice(source).iter().enumerate() {
                coefficients[n] += force * (cosine * if n == 0 { 1.0 } else { 2.0 } / PI);
            }
        }
        let nearest = (1.0 - 2.0 * (parameter - span[0]) / (span[1] - span[0])).clamp(-1.0, 1.0).acos();
        let mut x = flatten(self.sites.sources.iter().copied(), 2);
        let mut f = scaled(-1.0, forces);
        for (angle, weight) in rule_around(nearest, [nearest, PI - nearest], PI / terms as f64) {
            x.extend(self.centreline.places.at(self.plan.parameter_at(angle)).0.components(2));
            f.extend((cosine_series(&coefficients, angle) * weight).components(2));
        }
        Some([x, f])
    }
}

/// The angles and the weights of an integral that reaches over these `rooms` before and after an `angle`. Its panels get
/// ever shorter towards that, from one `step`.
pub(super) fn rule_around(angle: f64, rooms: [f64; 2], step: f64) -> Vec<(f64, f64)> {
    let mut rule = Vec::new();
    for (room, sign) in rooms.into_iter().zip([-1.0, 1.0]) {
        let mut near = 0.0;
        while near < room {
            let far = (near + f64::clamp(near, SHORTEST_PANEL * step, step)).min(room);
            for &(share, weight) in gauss(POINTS_OF_A_PANEL) {
                rule.push((angle + sign * (near + share * (far - near)), weight * (far - near)));
            }
            near = far;
        }
    }
    rule
}

impl Fit for SheetSources {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        self.collocation.project(&u)
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        self.collocation.forces(y)
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        self.collocation.forces_transposed(&w)
    }

    fn lack_at_the_nodes(&self, _: &[f64], forces: &[f64]) -> Option<Vec<f64>> {
        let mut lacks = vec![Vector::ZERO; self.plan.terms];
        for (source, force) in Vectors::new(forces, 2).iter().enumerate() {
            for (lack, &factor) in lacks.iter_mut().zip(self.lacks.col_as_slice(source)) {
                *lack += force * factor;
            }
        }
        Some(flatten(lacks, 2))
    }

    fn lack_at(&self, place: Vector, forces: &[f64]) -> Vector {
        let Some([x, f]) = self.lacking_forces(place, forces) else { return Vector::ZERO };
        Vector::from_components(&self.kernel.velocity_at(&place.components(2), &x, &f))
    }

    fn lack_of_pressure_at(&self, place: Vector, forces: &[f64]) -> f64 {
        let Some([x, f]) = self.lacking_forces(place, forces) else { return 0.0 };
        self.kernel.pressure_at(&place.components(2), &x, &f)[0]
    }
}

/// `Σ c_n cos(n θ)`, by Clenshaw's recurrence.
fn cosine_series(coefficients: &[Vector], angle: f64) -> Vector {
    let cosine = angle.cos();
    let mut next = Vector::ZERO;
    let mut after_next = Vector::ZERO;
    for &coefficient in coefficients[1..].iter().rev() {
        (next, after_next) = (coefficient + next * (2.0 * cosine) - after_next, next);
    }
    coefficients[0] + next * cosine - after_next
}
