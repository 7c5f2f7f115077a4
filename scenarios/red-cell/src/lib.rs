//! A red blood cell lies along a shear flow, which turns it and draws it out. Its surface follows Skalak's law, and
//! resists bending. The fluid inside has the viscosity of the fluid outside, as in a ghost cell.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Flow, Fluid, Force, Goal, Method, OfBody, Points, Skalak, Steps, Surface, SurfaceLaw,
    Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct RedCell {
    points: usize,
    /// The radius, the viscosity and the shear rate are 1.
    shear: f64,
    /// A real cell's is thousands, which would take the implicit method and far more points.
    dilation: f64,
    bending: f64,
}

impl Default for RedCell {
    fn default() -> Self {
        Self { points: 400, shear: 1.0, dilation: 2.0, bending: 0.02 }
    }
}

impl Parameters for RedCell {
    fn case(&self) -> Case {
        let mut surface = Surface::new(SurfaceLaw::Skalak(Skalak::new(self.shear, self.dilation)));
        surface.bending = self.bending;
        let disc = Points::RedCell(case::RedCell::new(vec![0.0; 3], 1.0, self.points));
        let body = Body::new("cell", disc, vec![Force::Surface(surface)]);
        Case::new(
            Fluid::default().with_flow(Flow::Shear(1.0)),
            vec![body],
            Time::new(3.0, Method::Rk4, Steps::Local(1e-5)),
        )
        .with_goal(Goal::Deformation(OfBody::new("cell")))
    }
}

register!(Scenario::new::<RedCell>("red-cell", "a red blood cell is turned and drawn out by a shear flow"));

fn figure() -> Result<Figure, Error> {
    let run = Problem::scenario("red-cell", &[])?.run()?;
    let mut shapes = Vec::new();
    for frame in run.frames.first().into_iter().chain(run.frames.last()) {
        shapes.push(run.shape(&frame.corrected(), format!("The corrected cell at t = {}", frame.t)));
    }
    let mut corrected = Vec::new();
    let mut uncertainties = Vec::new();
    let until = |end: f64| {
        Problem::scenario("red-cell", &[&format!("time.end={end}"), "estimate.split=false"])?.run()
    };
    for report in [&until(1.0)?.report, &until(2.0)?.report, &run.report] {
        if let Some(estimate) = report.estimate.as_ref().filter(|estimate| estimate.reliable)
            && let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty)
        {
            corrected.push([report.end, value + estimate.error]);
            uncertainties.push(uncertainty);
        }
    }
    let computed = run.frames.iter().filter_map(|frame| Some([frame.t, frame.goal?]));
    let chart = Chart::new("Its deformation", Axis::linear("time"), Axis::linear("deformation"))
        .with("computed", Style::Line, computed)
        .with("corrected", Style::Rings, corrected)
        .with_error_bars(uncertainties);
    Ok(Figure::new("The shear tilts the cell and draws it out, while its surface runs round it.", 3)
        .with(shapes)
        .with([chart])
        .computed_with("red-cell, with one run for each corrected value"))
}

register!(NamedFigure::new("red-cell", figure));
