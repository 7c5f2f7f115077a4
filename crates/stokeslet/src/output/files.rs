//! The files of a run.

use ndarray::{Array1, Array3, Axis};
use stokeslet_report::data::{self, number};
use stokeslet_report::{Batch, Folder, paraview};

use super::page;
use crate::outcome::flat;
use crate::report::Report;
use crate::setup::Setup;
use crate::setup::estimate::Target;
use crate::{Frame, Options, Outcome, OutputError, Problem, Terms};

pub(super) const REPORT: &str = "report.json";
/// Those that a user's own files might be called.
pub(super) const NAMES: &[&str] =
    &["final.csv", "corrected.csv", "history.csv", "trajectory.npy", "times.npy", "report.html", REPORT];

const TERMS: [&str; 6] = ["residual", "explicit", "quadrature", "total", "space", "regularization"];

type Written = Result<(), OutputError>;

pub(super) fn write(
    folder: &Folder,
    problem: &Problem,
    setup: &Setup,
    outcome: &mut Outcome,
    options: &Options,
) -> Written {
    let (d, case, mut batch) = (setup.dimension(), repeatable_case(problem, setup), folder.batch());
    batch.write("final.csv", |out| {
        data::write_points(out, d, outcome.positions().as_slice().unwrap_or_default())
    })?;
    if let Some(corrected) = outcome
        .corrected()
        .filter(|_| matches!(setup.estimating.as_ref().map(|e| &e.target), Some(Target::ErrorNorm)))
    {
        batch.write("corrected.csv", |out| data::write_points(out, d, flat(&corrected)))?;
    }
    write_budget(&mut batch, setup, outcome)?;
    write_frames(&mut batch, setup, outcome)?;
    write_probes(&mut batch, setup, &outcome.frames)?;
    batch.text("case-as-run.ron", &case)?;
    if options.plots {
        let flow = page::flow_figure(setup, outcome);
        flow.iter().try_for_each(|figure| batch.picture("streamlines", figure))?;
        batch.text("report.html", &page::html(setup, outcome, flow.as_ref(), &case))?;
    }
    batch.write(REPORT, |out| {
        serde_json::to_writer_pretty(&mut *out, &outcome.report)
            .map_err(Into::into)
            .and_then(|()| writeln!(out))
    })?;
    batch.commit()?;
    outcome.folder = Some(folder.path().to_owned());
    Ok(())
}

/// The case with its paths made absolute, so that it runs from anywhere.
fn repeatable_case(problem: &Problem, setup: &Setup) -> String {
    let absolute = |text: String, path: &std::path::PathBuf| {
        let whole = std::path::absolute(problem.folder().join(path)).unwrap_or_else(|_| path.clone());
        let [path, whole] =
            [path, &whole].map(|path| format!("{:?}", path.to_string_lossy()).replace('\'', "\\'"));
        ["File(", "path: "]
            .iter()
            .fold(text, |text, before| text.replace(&format!("{before}{path}"), &format!("{before}{whole}")))
    };
    setup.paths.iter().fold(problem.case().to_ron(), absolute)
}

/// Cells for [`TERMS`]; empty for those that were not computed.
fn term_cells(report: &Report, terms: Option<&Terms>) -> [String; 6] {
    let (Some(terms), Some(estimate)) = (terms, &report.estimate) else { return Default::default() };
    let time = &estimate.time;
    [
        time.residual.and(Some(terms.residual)),
        time.explicit.and(Some(terms.explicit)),
        time.quadrature.and(Some(terms.quadrature)),
        Some(terms.time),
        estimate.space.and(Some(terms.space)),
        estimate.regularization.and(Some(terms.regularization)),
    ]
    .map(|value| value.map(number).unwrap_or_default())
}

fn write_budget(batch: &mut Batch, setup: &Setup, outcome: &Outcome) -> Written {
    let steps = outcome.history.iter().map(|step| {
        let adjoint = step.adjoint_norm.map(number).unwrap_or_default();
        [step.t, step.h]
            .map(number)
            .into_iter()
            .chain(term_cells(&outcome.report, step.terms.as_ref()))
            .chain([adjoint])
            .collect()
    });
    batch.write("history.csv", |out| {
        data::write_csv(out, &[&["t", "h"], &TERMS[..], &["adjoint_norm"]].concat(), steps)
    })?;
    let Some(sizes) = outcome.frames.last().and_then(Frame::error_sizes) else { return Ok(()) };
    let points = setup
        .bodies
        .iter()
        .flat_map(|(name, range)| range.clone().enumerate().map(move |(own, point)| (name, own, point)));
    let rows = points.map(|(name, own, point)| {
        [data::text(name), own.to_string(), number(sizes[point])]
            .into_iter()
            .chain(term_cells(&outcome.report, outcome.contributions.get(point)))
            .collect()
    });
    batch.write("point-errors.csv", |out| {
        data::write_csv(out, &[&["body", "point", "error"], &TERMS[..]].concat(), rows)
    })
}

fn write_frames(batch: &mut Batch, setup: &Setup, outcome: &Outcome) -> Written {
    let (d, frames) = (setup.dimension(), &outcome.frames);
    let mut trajectory = Array3::zeros((frames.len(), setup.points(), d));
    trajectory.axis_iter_mut(Axis(0)).zip(frames).for_each(|(mut slot, frame)| slot.assign(&frame.positions));
    batch.write("trajectory.npy", |out| data::write_npy(out, &trajectory))?;
    batch.write("times.npy", |out| {
        data::write_npy(out, &frames.iter().map(|frame| frame.t).collect::<Array1<_>>())
    })?;

    let body: Vec<_> = setup
        .bodies
        .iter()
        .enumerate()
        .flat_map(|(index, (_, range))| range.clone().map(move |_| index as f64))
        .collect();
    let (mut points, mut grids) = (Vec::new(), Vec::new());
    for (index, frame) in frames.iter().enumerate() {
        let mut fields = vec![
            ("body", 1, &body[..]),
            ("velocity", d, flat(&frame.velocities)),
            ("force", d, flat(&frame.forces)),
        ];
        fields.extend(frame.error.iter().map(|error| ("error", d, flat(error))));
        fields.extend(frame.regularization.iter().map(|terms| ("regularization", 1, flat(terms))));
        let name = format!("frames/points-{index:04}.vtp");
        batch.write(&name, |out| {
            paraview::write_points(out, d, flat(&frame.positions), &outcome.links, &fields)
        })?;
        points.push((frame.t, name));
        if let Some((grid, field)) = setup.grid.as_ref().zip(frame.grid.as_ref()) {
            let (name, fields) = (
                format!("frames/grid-{index:04}.vti"),
                [("velocity", d, flat(&field.velocity)), ("pressure", 1, flat(&field.pressure))],
            );
            batch.write(&name, |out| {
                paraview::write_grid(out, [&grid.min, &grid.max], &grid.count, &fields)
            })?;
            grids.push((frame.t, name));
        }
    }
    let series = [("points.pvd", points), ("grid.pvd", grids)].into_iter();
    series
        .filter(|(_, files)| !files.is_empty())
        .try_for_each(|(name, files)| batch.write(name, |out| paraview::write_series(out, &files)))
}

fn write_probes(batch: &mut Batch, setup: &Setup, frames: &[Frame]) -> Written {
    if setup.probes.is_empty() {
        return Ok(());
    }
    let d = setup.dimension();
    let rows =
        frames.iter().filter_map(|frame| Some((frame.t, frame.probes.as_ref()?))).flat_map(|(t, field)| {
            setup.probes.chunks(d).enumerate().map(move |(probe, x)| {
                let values = [x, &flat(&field.velocity)[probe * d..][..d], &[field.pressure[probe]]].concat();
                [number(t), probe.to_string()].into_iter().chain(values.into_iter().map(number)).collect()
            })
        });
    batch.write("probes.csv", |out| {
        data::write_csv(
            out,
            &[&["t", "probe"], &["x", "y", "z"][..d], &["u", "v", "w"][..d], &["pressure"]].concat(),
            rows,
        )
    })
}
