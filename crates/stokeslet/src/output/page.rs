//! What `report.html` shows.

use std::f64::consts::TAU;

use stokeslet_forces::point::{bounds, centroid, extent, length, mix};
use stokeslet_report::page::{Movie, Page, Still};
use stokeslet_report::plot::streamlines;

use crate::outcome::flat;
use crate::plot::{Axis, Chart, Figure, Style};
use crate::setup::Setup;
use crate::{Frame, Outcome, Terms};

pub(super) fn html(setup: &Setup, outcome: &Outcome, flow: Option<&Figure>, case: &str) -> String {
    let (report, mut page) = (&outcome.report, Page::new(&outcome.report.title()));
    let (sound, verdict) = report.verdict();
    page.verdict(sound, &verdict);
    if let Some(estimate) = &report.estimate {
        estimate
            .value
            .iter()
            .for_each(|value| page.paragraph(&format!("The computed {} is {value}.", estimate.goal)));
        page.table(
            &[vec![["part", "size", "meaning"].map(String::from).to_vec()], estimate.budget()].concat(),
        );
    }
    report.remarks().iter().for_each(|remark| page.paragraph(&format!("{}.", remark.join(": "))));
    if !outcome.frames.is_empty() {
        page.heading("The motion");
        page.movie(&movie(setup, outcome));
    }
    flow.iter().for_each(|figure| page.figure(figure, None));
    if let Some(figure) = origins(outcome) {
        page.heading("When and where the error arose");
        page.figure(&figure, None);
    }
    page.heading("Warnings");
    if report.warnings.is_empty() {
        page.paragraph("None.")
    } else {
        page.list(&report.warnings)
    }
    page.heading("The bodies at the end");
    page.table(&report.body_table());
    page.heading("The case");
    page.paragraph(&format!(
        "Computed by stokeslet {}. To repeat the run: stokeslet run case-as-run.ron",
        report.program
    ));
    page.code(case);
    page.finish()
}

fn movie<'a>(setup: &Setup, outcome: &'a Outcome) -> Movie<'a> {
    let speeds = |frame: &Frame| frame.velocities.rows().into_iter().map(|u| u.dot(&u).sqrt()).collect();
    let still = |frame: &'a Frame| Still {
        t: frame.t,
        points: flat(&frame.positions),
        values: frame.error_sizes().unwrap_or_else(|| speeds(frame)),
    };
    let label = if outcome.report.estimate.is_some() {
        "Colour: the estimated error of each point"
    } else {
        "Colour: speed"
    };
    Movie {
        dimension: setup.dimension(),
        stills: outcome.frames.iter().map(still).collect(),
        links: &outcome.links,
        label,
        scenery: scenery(setup, outcome),
    }
}

/// The boundary near the points, as the shadow on it of a circle round them.
fn scenery(setup: &Setup, outcome: &Outcome) -> Vec<Vec<f64>> {
    let (Some(boundary), d) = (setup.model.kernel().boundary(), setup.dimension()) else { return Vec::new() };
    let corners: Vec<_> =
        outcome.frames.iter().flat_map(|frame| bounds(flat(&frame.positions), d)).flatten().collect();
    let center = centroid(&corners, 3);
    let radius = (0.6 * extent(&corners, 3))
        .max(length(mix(1.0, center, -1.0, boundary.nearest(center.into()).to_array())) / 2.0);
    let ring = |[a, b]: [usize; 2]| {
        let shadow = |step: i32| {
            let (mut x, (sin, cos)) = (center, (TAU * f64::from(step) / 64.0).sin_cos());
            (x[a], x[b]) = (x[a] + radius * cos, x[b] + radius * sin);
            boundary.nearest(x.into()).to_array().into_iter().take(d)
        };
        (0..=64).flat_map(shadow).collect()
    };
    [[0, 1], [0, 2], [1, 2]].into_iter().take(2 * d - 3).map(ring).collect()
}

/// At most about 1,000 of `points`: the lowest and the highest of each stretch.
fn thinned(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let extremes = |stretch: &[[f64; 2]]| {
        let by_height = |a: &[f64; 2], b: &[f64; 2]| a[1].total_cmp(&b[1]);
        let mut both: Vec<_> =
            [stretch.iter().copied().min_by(by_height), stretch.iter().copied().max_by(by_height)]
                .into_iter()
                .flatten()
                .collect();
        both.sort_by(|a, b| a[0].total_cmp(&b[0]));
        both.dedup();
        both
    };
    points.chunks(points.len() / 500 + 1).flat_map(extremes).collect()
}

fn origins(outcome: &Outcome) -> Option<Figure> {
    let estimate = outcome.report.estimate.as_ref()?;
    let chart = |title: &str, x: &str, y: Axis| Chart::new(title, Axis::linear(x), y);
    let growth = outcome
        .frames
        .iter()
        .filter_map(|frame| Some([frame.t, frame.error.as_ref()?.iter().map(|e| e * e).sum::<f64>().sqrt()]));
    let mut panels = vec![chart("The error of all points", "time", Axis::linear("norm of the error")).with(
        "",
        Style::Line,
        thinned(growth.collect()),
    )];
    if !outcome.contributions.is_empty() {
        type Part = fn(&Terms) -> f64;
        let parts: [(&str, Option<f64>, Part); 2] =
            [("time", Some(0.0), |terms| terms.time), ("space", estimate.space, |terms| terms.space)];
        let mut when = chart("What each step adds", "time", Axis::log("size of the contribution"));
        let mut from =
            chart("What each point adds", "number of the point", Axis::log("size of the contribution"));
        for (name, _, part) in parts.into_iter().filter(|(_, total, _)| total.is_some()) {
            when = when.with(
                name,
                Style::Line,
                thinned(
                    outcome
                        .history
                        .iter()
                        .filter_map(|step| Some([step.t, part(&step.terms?).abs()]))
                        .collect(),
                ),
            );
            from = from.with(
                name,
                Style::Line,
                thinned(
                    outcome
                        .contributions
                        .iter()
                        .zip(0u32..)
                        .map(|(terms, point)| [point.into(), part(terms).abs()])
                        .collect(),
                ),
            );
        }
        let adjoint = outcome.history.iter().filter_map(|step| Some([step.t, step.adjoint_norm?]));
        panels.extend([
            when,
            from,
            chart("How much the goal feels an error", "time", Axis::linear("norm of the adjoint")).with(
                "",
                Style::Line,
                thinned(adjoint.collect()),
            ),
        ]);
    }
    if outcome.report.tolerance.is_some() {
        panels.push(chart("The chosen steps", "time", Axis::log("step")).with(
            "",
            Style::Line,
            thinned(outcome.history.iter().map(|step| [step.t, step.h]).collect()),
        ));
    }
    Some(Figure::new("history.csv and point-errors.csv hold these numbers.", 2).with(panels))
}

/// Streamlines at the end, for a 2D run with a grid.
pub(super) fn flow_figure(setup: &Setup, outcome: &Outcome) -> Option<Figure> {
    let (grid, last) = (setup.grid.as_ref().filter(|_| setup.dimension() == 2)?, outcome.frames.last()?);
    let lines = streamlines(
        [[grid.min[0], grid.min[1]], [grid.max[0], grid.max[1]]],
        [grid.count[0], grid.count[1]],
        flat(&last.grid.as_ref()?.velocity),
    );
    let title = format!("Streamlines at t = {}", crate::summary::Digits(last.t));
    let shape = match setup.points().div_ceil(3000) {
        1 if outcome.links.len() < 10_000 => outcome.shape(last, title),
        stride => crate::plot::Shape::new(
            title,
            2,
            &flat(&last.positions).chunks(2).step_by(stride).flatten().copied().collect::<Vec<_>>(),
        ),
    };
    Some(
        Figure::new("The flow at the end.", 1)
            .with([lines.iter().fold(shape, |shape, line| shape.with_curve(line))]),
    )
}
