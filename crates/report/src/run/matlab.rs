//! A run as one MAT-file. Frames go along the last index, and points count from 1.

use std::io;

use ndarray::{Array1, Array2, ArrayView1, ArrayViewD};
use stokeslet_case::Setup;

use super::Results;
use crate::Frame;
use crate::mat::{Array, MatFile};

/// One array of a frame, if it has it.
type Part = fn(&Frame) -> Option<ArrayViewD<f64>>;

const PARTS: [(&str, Part); 10] = [
    ("positions", |frame| Some(frame.positions.view().into_dyn())),
    ("velocities", |frame| Some(frame.velocities.view().into_dyn())),
    ("forces", |frame| Some(frame.forces.view().into_dyn())),
    ("errors", |frame| Some(frame.error.as_ref()?.view().into_dyn())),
    ("corrected_traction", |frame| Some(frame.traction.as_ref()?.view().into_dyn())),
    ("goals", |frame| (!frame.goals.is_empty()).then(|| ArrayView1::from(&frame.goals).into_dyn())),
    ("probe_velocities", |frame| Some(frame.probes.as_ref()?.velocity.view().into_dyn())),
    ("probe_pressures", |frame| Some(frame.probes.as_ref()?.pressure.view().into_dyn())),
    ("grid_velocities", |frame| Some(frame.grid.as_ref()?.velocity.view().into_dyn())),
    ("grid_pressures", |frame| Some(frame.grid.as_ref()?.pressure.view().into_dyn())),
];

impl Results<'_> {
    pub(super) fn fill_mat_file(&self, file: &mut MatFile, setup: &Setup) -> io::Result<()> {
        file.add("report", Array::of(self.report))?;
        let times: Array1<_> = self.frames.iter().map(|frame| frame.t).collect();
        file.add_numbers("times", times.view().into_dyn())?;
        for (name, part) in PARTS {
            file.add_stacked(name, &self.frames.iter().filter_map(part).collect::<Vec<_>>())?;
        }
        let bodies = setup.bodies.iter().zip(1..);
        let body: Array1<_> =
            bodies.flat_map(|(body, number)| body.points.clone().map(move |_| f64::from(number))).collect();
        file.add_numbers("body", body.view().into_dyn())?;
        let links = Array2::from(self.links.to_vec()).mapv(|point| point as f64 + 1.0);
        file.add_numbers("links", links.view().into_dyn())?;
        if !setup.probes.is_empty() {
            file.add("probes", Array::of(&setup.probes.chunks(setup.dimension()).collect::<Vec<_>>()))?;
        }
        match &setup.grid {
            Some(grid) => file.add("grid", Array::of(grid)),
            None => Ok(()),
        }
    }
}
