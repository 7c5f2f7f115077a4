//! Distances to a surface.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Cell, Chart, Sample, Smooth};
use crate::Vector;

/// The search for a foot point takes this many steps. The height's error goes with the square of the last.
const SEARCH_STEPS: usize = 6;
/// The search for a foot point takes its tangents from differences over this much of a parameter.
const DIFFERENCE_STEP: f64 = 1e-7;

/// The middles of a chart's cells, ready to be searched.
pub(super) struct Gauge {
    middles: RTree<GeomWithData<[f64; 3], usize>>,
    /// No part of the surface is farther than this from the centre.
    pub(super) reach: f64,
}

impl Gauge {
    pub(super) fn new(chart: &Chart, center: Vector) -> Self {
        let mut middles = Vec::new();
        let mut reach: f64 = 0.0;
        for (number, cell) in chart.cells.iter().enumerate() {
            middles.push(GeomWithData::new(cell.middle.point.to_array(), number));
            reach = reach.max((cell.middle.point - center).length() + cell.reach);
        }
        Self { middles: RTree::bulk_load(middles), reach }
    }

    fn nearest_cell(&self, point: Vector) -> usize {
        self.middles.nearest_neighbor(point.to_array()).map_or(0, |middle| middle.data)
    }

    /// The distance from `point` to the nearest cell, taken as a flat disc.
    pub(super) fn distance(&self, chart: &Chart, point: Vector) -> f64 {
        let cell = chart.cells[self.nearest_cell(point)];
        let offset = point - cell.middle.point;
        let sideways = offset.cross(cell.middle.normal).length();
        offset.dot(cell.middle.normal).hypot((sideways - cell.reach).max(0.0))
    }

    /// How far `point` lies above the surface; negative within.
    pub(super) fn height(&self, smooth: &dyn Smooth, chart: &Chart, point: Vector) -> f64 {
        let foot = self.foot(smooth, chart, point);
        (point - foot.point).dot(foot.normal)
    }

    /// The place on the surface below `point`; for a far one, only near that.
    pub(super) fn foot(&self, smooth: &dyn Smooth, chart: &Chart, point: Vector) -> Sample {
        let cell = self.nearest_cell(point);
        let Cell { middle, reach, .. } = chart.cells[cell];
        let mut foot = middle;
        // Far from the surface the cell's own plane tells the side.
        if (point - middle.point).length() < 2.0 * reach {
            let mut parameters = chart.middle_of(cell);
            for _ in 0..SEARCH_STEPS {
                parameters = towards(smooth, parameters, point);
                let tried = smooth.at(parameters);
                if (tried.point - point).length() < (foot.point - point).length() {
                    foot = tried;
                }
            }
        }
        foot
    }
}

/// One step of Gauss and Newton's method towards the parameters of the foot of `point`.
fn towards(smooth: &dyn Smooth, [along, round]: [f64; 2], point: Vector) -> [f64; 2] {
    let here = smooth.at([along, round]).point;
    let step = DIFFERENCE_STEP.copysign(0.5 - along);
    let a = (smooth.at([along + step, round]).point - here) / step;
    let b = if smooth.dimension() == 2 {
        Vector::unit(2)
    } else {
        (smooth.at([along, round + step]).point - here) / step
    };
    let dual_normal = a.cross(b) / a.cross(b).length_squared().max(f64::MIN_POSITIVE);
    let along = along + (point - here).cross(b).dot(dual_normal);
    let round = round + a.cross(point - here).dot(dual_normal);
    if smooth.is_loop() || (0.0..=1.0).contains(&along) {
        [along.rem_euclid(1.0), round.rem_euclid(1.0)]
    } else {
        // Over the pole, and down the other side.
        [(-along).rem_euclid(1.0), (round + 0.5).rem_euclid(1.0)]
    }
}
