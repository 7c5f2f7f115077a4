//! A slender `Tube` among the solids. Its sources lie along its centreline, as those of a line do.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use stokeslet_geometry::solid::{Shape, Smooth, TubeAxis};
use stokeslet_geometry::{Vectors, flatten};

use super::centreline::Centreline;
use super::gaps::Scene;
use super::layer::{Kind, LayerPlan};
use super::tube_plan::Demands;

/// From this many radii of length, sources that are spread evenly within a tube are too many to converge.
const SLENDER: f64 = 100.0;
/// The centreline is sampled at this many points for each radius, so that the polynomials through them have
/// seven digits on any bend that a slender tube is likely to have.
const POINTS_IN_A_RADIUS: f64 = 2.0;
/// No centreline is sampled on more links than this, which bounds the work of a plan.
const MOST_LINKS: usize = 20_000;
/// A wider gap than this many radii makes no demands.
const WIDEST_GAP: f64 = 20.0;

/// The axis of a `smooth` surface, if that is a slender tube.
pub(super) fn axis_of(smooth: &dyn Smooth) -> Option<TubeAxis> {
    smooth.axis().filter(|axis| axis.length >= SLENDER * axis.radius)
}

/// The plan on a `level` of the solid with this `number` and `shape`, which is a slender tube round an `axis`;
/// `None` if it would be too large.
pub(super) fn plan(
    number: usize,
    shape: Arc<Shape>,
    axis: &TubeAxis,
    is_closed: bool,
    level: usize,
    scenes: &[Scene],
) -> Option<LayerPlan> {
    let radius = axis.radius;
    let centreline = centreline_of(axis, is_closed);
    let count = centreline.places.values.len();
    let chart = shape.chart();
    // The rows of the chart run evenly from pole to pole.
    let of_a_cap = if is_closed { 0.0 } else { FRAC_PI_2 * radius };
    let point_of = |cell: usize| {
        let share = ((cell / chart.columns) as f64 + 0.5) / chart.rows() as f64;
        let arc = share * (centreline.length() + 2.0 * of_a_cap) - of_a_cap;
        centreline.arcs.partition_point(|&known| known < arc).min(count - 1)
    };
    let of_itself: Vec<_> =
        (0..count).map(|point| centreline.distance_to_itself(point) - 2.0 * radius).collect();
    let mut demands = Demands::new(&centreline);
    for scene in scenes {
        let mut gaps: Vec<_> = of_itself.iter().map(|gap| gap.min(WIDEST_GAP * radius)).collect();
        scene.visit_gaps(number, WIDEST_GAP * radius, |gap| {
            let point = point_of(gap.cell);
            gaps[point] = gaps[point].min(gap.width);
        });
        demands.narrowest = gaps.iter().copied().fold(demands.narrowest, f64::min);
        demands.gaps.push(gaps);
    }
    let plan = demands.plan(radius, [0.0, 1.0], false, level)?;
    let [_, sources] = plan.sites();
    Some(LayerPlan { count: sources as usize, kind: Kind::Tube { plan, centreline }, shape })
}

/// The centreline on an `axis`, at even steps of its parameter.
fn centreline_of(axis: &TubeAxis, is_closed: bool) -> Centreline {
    let links = ((POINTS_IN_A_RADIUS * axis.length / axis.radius) as usize).min(MOST_LINKS);
    let points = (0..links + usize::from(!is_closed)).map(|point| axis.path.at(point as f64 / links as f64));
    Centreline::new(Vectors::new(&flatten(points, 3), 3), is_closed)
}
