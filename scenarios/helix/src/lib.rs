//! A helix turns about its axis and pushes the fluid along it, as a bacterium's flagellum does.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Fluid, Goal, Motion, Movement, OfBodyAlong, Points, Selection, Time, Tube,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Helix {
    points: usize,
    turns: f64,
    /// The length of one turn along the axis.
    pitch: f64,
    /// The distance of its centreline from the axis.
    radius: f64,
    /// The radius of its tube.
    thickness: f64,
}

impl Default for Helix {
    fn default() -> Self {
        Self { points: 500, turns: 1.5, pitch: 1.5, radius: 0.3, thickness: 0.1 }
    }
}

impl Parameters for Helix {
    /// It turns at one radian in a unit of time, and s counts its turns.
    fn case(&self) -> Case {
        let Self { points, turns, pitch, radius, thickness } = *self;
        let centerline = vec![
            format!("{pitch} * s"),
            format!("{radius} * cos(2*pi*s)"),
            format!("{radius} * sin(2*pi*s)"),
        ];
        let surface = Points::Tube(Tube::new(centerline, [0.0, turns], thickness, points));
        let path = Movement::Rotate { center: vec![0.0; 3], rate: vec![1.0, 0.0, 0.0] };
        let body = Body::new("helix", surface, Vec::new())
            .with_motion(Motion::Prescribed { points: Selection::All, path });
        Case::new(Fluid::default(), vec![body], Time::instant())
            .with_goal(Goal::Force(OfBodyAlong::new("helix", case::Axis::X)))
    }
}

register!(Scenario::new::<Helix>("helix", "the thrust of a turning helix, with its error bar"));

fn figure() -> Result<Figure, Error> {
    let outcome = Problem::scenario("helix", &[])?.run()?;
    let frame = &outcome.frames[0];
    let sizes = frame.forces.rows().into_iter().map(|force| force.dot(&force).sqrt()).collect();
    let shape = outcome.shape(frame, "The helix").coloured("force on the fluid", sizes);

    let counts = [150.0, 250.0, 400.0, 650.0, 1000.0];
    let mut computed = Vec::new();
    for count in counts {
        let coarser = Problem::scenario("helix", &[&format!("points={count}"), "estimate=None"])?.run()?;
        computed.push([count, coarser.report.bodies[0].force[0]]);
    }
    let mut chart = Chart::new("Its thrust", Axis::log("points"), Axis::linear("force along the axis")).with(
        "computed",
        Style::Dotted,
        computed,
    );
    if let Some(estimate) = &outcome.report.estimate
        && let Some(value) = estimate.value
    {
        chart = chart.with("corrected", Style::Dashed, counts.map(|count| [count, value + estimate.error]));
    }
    let caption = "More points bring the thrust of a turning helix only slowly towards the corrected value, which one run gives.";
    Ok(Figure::new(caption, 2)
        .with([shape])
        .with([chart])
        .computed_with("helix as it stands, and at five counts of points"))
}

register!(NamedFigure::new("helix", figure));
