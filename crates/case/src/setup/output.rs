//! The frames, the probes and the grid.

use stokeslet_input::limits;
use stokeslet_kernels::Stokeslets;

use super::require::{self, Checked, Under, components, positive};
use super::sources::Sources;
use super::{fluid, points};
use crate::format::{Grid, Output};

/// The start, and forty equal parts of the run.
const DEFAULT_FRAMES: usize = 41;
/// A large run gets fewer by default, so that all frames together hold about this many points.
const POINTS_IN_DEFAULT_FRAMES: usize = 400_000;

pub(super) fn frames(output: &Output, points: usize) -> Checked<usize> {
    let default = (POINTS_IN_DEFAULT_FRAMES / points).clamp(2, DEFAULT_FRAMES);
    require::count(output.frames.unwrap_or(default), 2, limits::FRAMES)
}

/// The probes' coordinates.
pub(super) fn probes(sources: &mut Sources, output: &Output, kernel: &Stokeslets) -> Checked<Vec<f64>> {
    let Some(probes) = &output.probes else { return Ok(Vec::new()) };
    let probes = points::load(sources, probes)?;
    components(probes.dimension, kernel.dimension())?;
    fluid::check_inside(kernel, probes.vectors(), |_| false)?;
    Ok(probes.x)
}

pub(super) fn check_grid(grid: &Grid, dimension: usize) -> Checked<()> {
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
