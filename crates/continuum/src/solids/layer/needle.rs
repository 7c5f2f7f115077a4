//! The singular Stokeslets inside a needle: an ellipsoid that is too long for sources with strengths of their own.
//!
//! At even steps of its polar angle, its length is an even multiple of its depth. So in that angle it is a tube with
//! no caps, and its sources and nodes lie as a tube's do.

use std::f64::consts::PI;

use stokeslet_geometry::solid::Smooth;

use super::Sites;
use super::spline::Splines;
use super::spline_sources::Arrangement;
use super::tube::{GOLDEN, OFF_THE_AXIS, RINGS_OF_AN_INTERVAL, TEST_POINTS, TubePlan};

/// The sources and the nodes that a `plan` gives a `needle`.
pub(super) fn arrangement(needle: &dyn Smooth, plan: &TubePlan) -> Arrangement {
    let splines = Splines::new(&plan.knots, false);
    let mut sites = Sites::default();
    let mut basis = vec![Vec::new(); plan.lines * splines.count()];
    for station in 0..plan.stations {
        let along = (station as f64 + 0.5) / plan.stations as f64;
        for line in 0..plan.lines {
            let sample = needle.at([along, line as f64 / plan.lines as f64]);
            for (spline, value) in splines.at(along) {
                basis[spline * plan.lines + line].push((sites.sources.len(), value));
            }
            sites.sources.push(sample.core + (sample.point - sample.core) * OFF_THE_AXIS);
        }
    }
    let mut areas = Vec::new();
    let count = plan.nodes_on_a_ring();
    for &[from, to] in plan.knots.array_windows() {
        for (ring, within) in RINGS_OF_AN_INTERVAL.into_iter().enumerate() {
            let along = from + within * (to - from);
            for node in 0..count {
                sites.nodes.push(needle.at([along, (node as f64 + 0.5 * ring as f64) / count as f64]).point);
                areas.push((to - from) * (PI * along).sin().powi(2));
            }
        }
    }
    for index in 0..TEST_POINTS {
        let along_the_axis = 1.0 - 2.0 * (index as f64 + 0.5) / TEST_POINTS as f64;
        sites.test_points.push(needle.at([along_the_axis.acos() / PI, index as f64 * GOLDEN]).point);
    }
    Arrangement { sites, areas, basis, radius: plan.radius, is_buried: false }
}
