//! The frames, the probes and the grid.

use stokeslet_input::limits;

use crate::format::{self, Grid};
use crate::require::{self, Checked, Under, components, positive};
use crate::resolve::{Resolved, Sources, fluid, points};

/// The start, and forty equal parts of the run.
const DEFAULT_FRAMES: usize = 41;
/// A large run gets fewer by default, so that all frames together hold about this many points.
const POINTS_IN_DEFAULT_FRAMES: usize = 400_000;

/// What a run saves beside its final state.
pub(super) struct Output {
    pub(super) frames: usize,
    /// The coordinates of the probes; empty if there are none.
    pub(super) probes: Vec<f64>,
    pub(super) grid: Option<Grid>,
}

impl Output {
    /// Validates the `given` output for a `case`. Any file of probes is read from `sources`.
    pub(super) fn new(given: &format::Output, case: &Resolved, sources: &mut Sources) -> Checked<Self> {
        if let Some(grid) = &given.grid {
            check_grid(grid, case.dimension()).under("grid")?;
        }
        let default = (POINTS_IN_DEFAULT_FRAMES / case.points()).clamp(2, DEFAULT_FRAMES);
        let frames = require::count(given.frames.unwrap_or(default), 2, limits::FRAMES).under("frames")?;
        let probes =
            given.probes.as_ref().map(|given| probes(sources, given, case)).transpose().under("probes")?;
        Ok(Self { frames, probes: probes.unwrap_or_default(), grid: given.grid.clone() })
    }
}

fn probes(sources: &mut Sources, given: &format::Points, case: &Resolved) -> Checked<Vec<f64>> {
    let probes = points::load(sources, given)?;
    components(probes.dimension, case.dimension())?;
    fluid::check_inside(&case.fluid.kernel, probes.vectors(), |_| false)?;
    Ok(probes.x)
}

fn check_grid(grid: &Grid, dimension: usize) -> Checked<()> {
    components(grid.min.len(), dimension).under("min")?;
    components(grid.max.len(), dimension).under("max")?;
    components(grid.count.len(), dimension).under("count")?;
    let layer = (0..dimension)
        .find(|&axis| dimension == 3 && grid.count[axis] == 1 && grid.max[axis] == grid.min[axis]);
    let plane = if dimension == 3 {
        ". For a plane, give one axis a `count` of 1, and the same `min` and `max`"
    } else {
        ""
    };
    let mut points: usize = 1;
    for axis in (0..dimension).filter(|&axis| Some(axis) != layer) {
        positive(grid.max[axis] - grid.min[axis])
            .map_err(|error| error.remedy(format!("`max` must exceed `min` along each axis{plane}")))?;
        let count =
            require::count(grid.count[axis], 2, limits::POINTS).map_err(|error| match grid.count[axis] {
                1 if dimension == 3 => error.remedy(format!("give at least 2{plane}")),
                _ => error,
            });
        points = points.saturating_mul(count.under("count")?);
    }
    require::count(points, 1, limits::POINTS).under("count")?;
    Ok(())
}
