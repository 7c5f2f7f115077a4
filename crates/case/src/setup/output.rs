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
    for axis in 0..dimension {
        positive(grid.max[axis] - grid.min[axis])
            .map_err(|error| error.remedy("`max` must exceed `min` along each axis"))?;
    }
    let mut points: usize = 1;
    for &count in &grid.count {
        points = points.saturating_mul(require::count(count, 2, limits::POINTS).under("count")?);
    }
    require::count(points, 1, limits::POINTS).under("count")?;
    Ok(())
}
