//! The files of a run.

use std::io::{self, Write};

use ndarray::{Array1, Array3, Axis};
use stokeslet_case::format::Case;
use stokeslet_case::{GoalKind, Setup};
use stokeslet_estimators::Terms;

use super::{Results, bodies};
use crate::data::{self, number};
use crate::paraview::{self, PointData};
use crate::{Batch, Extras, Field, Folder, Frame, OutputError, flat, mat};

/// The file that holds the [`crate::record::Report`].
pub const REPORT_FILE: &str = "report.json";
/// The case with all settings applied.
pub const CASE_FILE: &str = "case-as-run.ron";
/// The page.
pub const PAGE_FILE: &str = "report.html";
/// All results for MATLAB.
pub const MAT_FILE: &str = "results.mat";
/// The names of a run's files that a user's own file might have too.
pub const FILE_NAMES: &[&str] = &[
    "final.csv",
    "corrected.csv",
    "bodies.csv",
    "history.csv",
    "trajectory.npy",
    "times.npy",
    PAGE_FILE,
    REPORT_FILE,
];

const TERMS: [&str; 6] = ["residual", "explicit", "quadrature", "total", "space", "regularization"];

type Written = Result<(), OutputError>;

impl Results<'_> {
    /// Replaces the last run's files in `folder`. `case` must run from anywhere.
    pub fn write(&self, folder: &Folder, setup: &Setup, case: &Case, extras: Extras) -> Written {
        let mut batch = folder.batch();
        self.write_positions(&mut batch)?;
        batch.write("bodies.csv", |out| {
            bodies::write(out, self.report.dimension, &setup.bodies, self.frames)
        })?;
        self.write_goals(&mut batch)?;
        self.write_history(&mut batch)?;
        self.write_point_errors(&mut batch, setup)?;
        self.write_trajectory(&mut batch)?;
        self.write_for_paraview(&mut batch, setup)?;
        self.write_probes(&mut batch, &setup.probes)?;
        batch.text(CASE_FILE, &case.to_ron())?;
        if extras.mat {
            mat::write(&mut batch, MAT_FILE, |file| self.fill_mat_file(file, setup))?;
        }
        if extras.plots {
            let flow = self.flow_figure(setup);
            if let Some(figure) = &flow {
                batch.picture("streamlines", figure)?;
            }
            batch.text(PAGE_FILE, &self.page(setup, flow.as_ref(), case))?;
        }
        // The report goes last, so that it vouches for the others.
        batch.write(REPORT_FILE, |out| {
            serde_json::to_writer_pretty(&mut *out, self.report)?;
            writeln!(out)
        })?;
        batch.commit()
    }

    fn write_positions(&self, batch: &mut Batch) -> Written {
        let d = self.report.dimension;
        let last = self.frames.last();
        let positions = last.map_or(&[][..], |frame| flat(&frame.positions));
        batch.write("final.csv", |out| data::write_points(out, d, positions))?;
        // Only for the norm has the error of every point been checked.
        if self.goal_kind == GoalKind::Norm
            && let Some(Frame { positions, error: Some(error), .. }) = last
        {
            batch.write("corrected.csv", |out| data::write_points(out, d, flat(&(positions + error))))?;
        }
        Ok(())
    }

    /// Cells for [`TERMS`]; empty for those that were not computed.
    fn term_cells(&self, terms: Option<&Terms>) -> [String; 6] {
        let (Some(terms), Some(estimate)) = (terms, &self.report.estimate) else { return Default::default() };
        let cell = |total: Option<f64>, part: f64| if total.is_some() { number(part) } else { String::new() };
        [
            cell(estimate.time.residual, terms.residual),
            cell(estimate.time.explicit, terms.explicit),
            cell(estimate.time.quadrature, terms.quadrature),
            number(terms.time),
            // The spatial error of solids belongs to no step or point.
            cell(estimate.space.filter(|_| estimate.reference.is_none()), terms.space),
            cell(estimate.regularization, terms.regularization),
        ]
    }

    /// A row for each frame, and a column for each goal. A value that is not finite leaves its cell empty.
    fn write_goals(&self, batch: &mut Batch) -> Written {
        if self.report.goals.is_empty() {
            return Ok(());
        }
        let header: Vec<_> =
            ["t"].into_iter().chain(self.report.goals.iter().map(|goal| goal.goal.as_str())).collect();
        let cell = |&value: &f64| if value.is_finite() { number(value) } else { String::new() };
        let rows = self.frames.iter().map(|frame| [frame.t].iter().chain(&frame.goals).map(cell).collect());
        batch.write("goals.csv", |out| data::write_csv(out, &header, rows))
    }

    fn write_history(&self, batch: &mut Batch) -> Written {
        let header = [&["t", "h"], &TERMS[..], &["adjoint_norm"]].concat();
        let rows = self.history.iter().map(|step| {
            let mut row = vec![number(step.t), number(step.h)];
            row.extend(self.term_cells(step.terms.as_ref()));
            row.push(step.adjoint_norm.map(number).unwrap_or_default());
            row
        });
        batch.write("history.csv", |out| data::write_csv(out, &header, rows))
    }

    fn write_point_errors(&self, batch: &mut Batch, setup: &Setup) -> Written {
        let last = self.frames.last().filter(|_| !self.report.is_instant());
        let Some(sizes) = last.and_then(Frame::error_sizes) else { return Ok(()) };
        let header = [&["body", "point", "error"], &TERMS[..]].concat();
        let points = setup.bodies.iter().flat_map(|body| body.points.clone().map(move |point| (body, point)));
        let rows = points.map(|(body, point)| {
            let mut row =
                vec![data::text(&body.name), (point - body.points.start).to_string(), number(sizes[point])];
            row.extend(self.term_cells(self.contributions.get(point)));
            row
        });
        batch.write("point-errors.csv", |out| data::write_csv(out, &header, rows))
    }

    fn write_trajectory(&self, batch: &mut Batch) -> Written {
        let mut trajectory = Array3::zeros((self.frames.len(), self.report.points, self.report.dimension));
        for (mut slot, frame) in trajectory.axis_iter_mut(Axis(0)).zip(self.frames) {
            slot.assign(&frame.positions);
        }
        let times: Array1<_> = self.frames.iter().map(|frame| frame.t).collect();
        batch.write("trajectory.npy", |out| data::write_npy(out, &trajectory))?;
        batch.write("times.npy", |out| data::write_npy(out, &times))
    }

    fn write_for_paraview(&self, batch: &mut Batch, setup: &Setup) -> Written {
        let d = self.report.dimension;
        let mut body_of_point = Vec::new();
        for (index, body) in setup.bodies.iter().enumerate() {
            body_of_point.resize(body.points.end, index as f64);
        }
        let mut point_files = Vec::new();
        let mut grid_files = Vec::new();
        for (index, frame) in self.frames.iter().enumerate() {
            let name = points_file(index);
            let data = point_data(frame, &body_of_point);
            batch.write(&name, |out| {
                paraview::write_points(out, d, flat(&frame.positions), self.links, &data)
            })?;
            point_files.push((frame.t, name));
            if let (Some(grid), Some(field)) = (&setup.grid, &frame.grid) {
                let name = format!("frames/grid-{index:04}.vti");
                let data = [
                    PointData::vectors("velocity", flat(&field.velocity), d),
                    PointData::scalars("pressure", flat(&field.pressure)),
                ];
                batch.write(&name, |out| paraview::write_grid(out, grid, &data))?;
                grid_files.push((frame.t, name));
            }
        }
        for (name, files) in [("points.pvd", point_files), ("grid.pvd", grid_files)] {
            if !files.is_empty() {
                batch.write(name, |out| paraview::write_series(out, &files))?;
            }
        }
        Ok(())
    }

    fn write_probes(&self, batch: &mut Batch, probes: &[f64]) -> Written {
        if probes.is_empty() {
            return Ok(());
        }
        let fields = self.frames.iter().filter_map(|frame| Some((frame.t, frame.probes.as_ref()?)));
        batch.write("probes.csv", |out| write_flow(out, self.report.dimension, probes, fields))
    }
}

/// The file of the frame with this number.
pub(super) fn points_file(index: usize) -> String {
    format!("frames/points-{index:04}.vtp")
}

/// The flow at some `places` of this dimension `d`, at some times, as CSV.
pub fn write_flow<'a>(
    out: &mut dyn Write,
    d: usize,
    places: &[f64],
    fields: impl Iterator<Item = (f64, &'a Field)>,
) -> io::Result<()> {
    let header = [&["t", "probe"], &["x", "y", "z"][..d], &["u", "v", "w"][..d], &["pressure"]].concat();
    let rows = fields.flat_map(|(t, field)| {
        places.chunks(d).enumerate().map(move |(probe, position)| {
            let mut row = vec![number(t), probe.to_string()];
            row.extend(position.iter().chain(field.velocity.row(probe)).copied().map(number));
            row.push(number(field.pressure[probe]));
            row
        })
    });
    data::write_csv(out, &header, rows)
}

fn point_data<'a>(frame: &'a Frame, body_of_point: &'a [f64]) -> Vec<PointData<'a>> {
    let d = frame.positions.ncols();
    let mut data = vec![
        PointData::scalars("body", body_of_point),
        PointData::vectors("velocity", flat(&frame.velocities), d),
        PointData::vectors("force", flat(&frame.forces), d),
    ];
    if let Some(error) = &frame.error {
        data.push(PointData::vectors("error", flat(error), d));
    }
    if let Some(traction) = &frame.traction {
        data.push(PointData::vectors("corrected_traction", flat(traction), d));
    }
    if let Some(terms) = &frame.regularization {
        data.push(PointData::scalars("regularization", flat(terms)));
    }
    data
}
