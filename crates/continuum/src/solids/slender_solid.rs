//! A slender `Tube` or a needle among the solids. Its sources lie along its axis, as those of a line do.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use stokeslet_geometry::Vector;
use stokeslet_geometry::solid::{Path, Shape, Smooth, Surface, TubeAxis};

use super::centreline::{Along, Centreline};
use super::gaps::Scene;
use super::layer::{Kind, LayerPlan, MOST_UNKNOWNS};
use super::tube_plan::Demands;

/// From this many radii of length, sources that are spread evenly within a tube are too many to converge.
const SLENDER: f64 = 100.0;
/// From this many radii, sources along the axis of a tube with caps are far quicker than those. The join of a cap keeps both
/// from converging fast.
const SLENDER_IN_THE_OPEN: f64 = 20.0;
/// That holds if no gap is narrower than this many radii. Sources that are spread within it can crowd towards one.
const OPEN_GAP: f64 = 2.0;
/// The centreline is sampled at this many points for each radius, so that the polynomials through them have
/// seven digits on any bend that a slender tube is likely to have.
const POINTS_IN_A_RADIUS: f64 = 2.0;
/// No centreline is sampled on more links than this, which bounds the work of a plan.
const MOST_LINKS: usize = 20_000;
/// A wider gap than this many radii makes no demands.
const WIDEST_GAP: f64 = 20.0;
/// An ellipsoid is a needle if it is at least this many times as long as it is wide. Sources that are spread evenly
/// then take seconds.
const NEEDLE: f64 = 20.0;
/// But it is a blade, which a few lines of sources do not fit, if it is over this many times as wide as it is thick.
pub(super) const BLADE: f64 = 2.0;

/// Whether a `shape` may have its sources along its axis.
pub(crate) fn is_slender(shape: &Shape) -> bool {
    matches!(shape.surface(), Surface::Smooth(smooth) if axis_of(&**smooth).or_else(|| axis_in_the_open(&**smooth)).is_some())
}

/// The axis of a `smooth` surface, if that is a slender tube. For a needle it is that of the straight tube which it
/// is in its polar angle, with its least depth for a radius.
fn axis_of(smooth: &dyn Smooth) -> Option<TubeAxis> {
    let Some([long, wide, thick]) = smooth.semi_axes() else {
        return smooth.axis().filter(|axis| axis.length >= SLENDER * axis.radius);
    };
    let length = PI * long;
    let path = Path(Arc::new(move |share| Vector::unit(0) * (share * length)));
    (long >= NEEDLE * wide && wide <= BLADE * thick).then_some(TubeAxis {
        path,
        length,
        radius: thick * thick / wide,
    })
}

/// The axis of a `smooth` tube with caps, if that is slender enough where nothing is near.
fn axis_in_the_open(smooth: &dyn Smooth) -> Option<TubeAxis> {
    smooth.axis().filter(|axis| !smooth.is_loop() && axis.length >= SLENDER_IN_THE_OPEN * axis.radius)
}

/// The axis of the solid with this `number` and this `smooth` surface, if its sources are to lie along that in some `scenes`.
/// What the fluid is given on it `is_linear` in the place, or else may vary faster than sources there can follow.
pub(super) fn axis_for_sources(
    number: usize,
    is_linear: bool,
    smooth: &dyn Smooth,
    scenes: &[Scene],
) -> Option<TubeAxis> {
    if let Some(axis) = axis_of(smooth) {
        return Some(axis);
    }
    let axis = axis_in_the_open(smooth).filter(|_| is_linear)?;
    let centreline = centreline_of(&axis, false);
    let of_itself = (0..centreline.places.values.len()).map(|point| centreline.distance_to_itself(point));
    let mut narrowest = of_itself.fold(f64::INFINITY, f64::min) - 2.0 * axis.radius;
    for scene in scenes {
        scene.visit_gaps(number, OPEN_GAP * axis.radius, |gap| narrowest = narrowest.min(gap.width));
    }
    (narrowest >= OPEN_GAP * axis.radius).then_some(axis)
}

/// The plan on a `level` of the solid with this `number` and `shape`, whose `smooth` surface is slender and has this
/// `axis`; `None` if it would be too large.
pub(super) fn plan(
    number: usize,
    shape: Arc<Shape>,
    smooth: &Arc<dyn Smooth>,
    axis: &TubeAxis,
    level: usize,
    scenes: &[Scene],
) -> Option<LayerPlan> {
    let is_closed = smooth.is_loop();
    let radius = axis.radius;
    let centreline = centreline_of(axis, is_closed);
    let count = centreline.places.values.len();
    let chart = shape.chart();
    // The rows of the chart run evenly from pole to pole.
    let of_a_cap = if is_closed || smooth.semi_axes().is_some() { 0.0 } else { FRAC_PI_2 * radius };
    let rows = chart.rows();
    let between_rows = |of_rows: &[f64], point: usize| {
        let share = (centreline.arcs[point] + of_a_cap) / (centreline.length() + 2.0 * of_a_cap);
        let place = (share * rows as f64 - 0.5).clamp(0.0, (rows - 1) as f64);
        let row = (place as usize).min(rows - 2);
        of_rows[row] + (place - row as f64) * (of_rows[row + 1] - of_rows[row])
    };
    let of_itself: Vec<_> =
        (0..count).map(|point| centreline.distance_to_itself(point) - 2.0 * radius).collect();
    let mut demands = Demands::new(&centreline);
    for scene in scenes {
        let mut of_rows = vec![WIDEST_GAP * radius; rows];
        scene.visit_gaps(number, WIDEST_GAP * radius, |gap| {
            let row = gap.cell / chart.columns;
            of_rows[row] = of_rows[row].min(gap.width);
        });
        let gaps: Vec<_> =
            (0..count).map(|point| of_itself[point].min(between_rows(&of_rows, point))).collect();
        demands.narrowest = gaps.iter().chain(&of_rows).copied().fold(demands.narrowest, f64::min);
        demands.gaps.push(gaps);
    }
    let mut plan = demands.plan(radius, [0.0, 1.0], false, level)?;
    let [_, sources] = plan.sites();
    let Some([_, wide, thick]) = smooth.semi_axes() else {
        return Some(LayerPlan { count: sources as usize, kind: Kind::Tube { plan, centreline }, shape });
    };
    // The lines lie round its skeleton, which is as wide as it is.
    plan.lines = (plan.lines as f64 * wide / thick).round() as usize;
    let count = plan.lines * plan.stations;
    (plan.unknowns() <= MOST_UNKNOWNS).then(|| LayerPlan {
        count,
        kind: Kind::Needle { plan, smooth: smooth.clone() },
        shape,
    })
}

/// The centreline on an `axis`, at even steps of its parameter.
fn centreline_of(axis: &TubeAxis, is_closed: bool) -> Centreline {
    let links = ((POINTS_IN_A_RADIUS * axis.length / axis.radius) as usize).min(MOST_LINKS);
    let points = (0..links + usize::from(!is_closed)).map(|point| axis.path.at(point as f64 / links as f64));
    Centreline::new(Along::of(points.collect(), is_closed))
}
