//! Poiseuille's flow carries an elastic capsule along the axis of a pipe, and flattens its rear. The pipe's radius,
//! the viscosity and the speed on the axis are 1.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Flow, Fluid, Force, Goal, Method, Motion, OfBodyAlong, Points, Steps, Surface,
    SurfaceLaw, Time, Tube,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

/// The straight part reaches this far beyond the capsule, and the round ends a radius further. The capsule's flow dies away
/// as exp(-4.5 x) on the way there and back, so the pipe is as good as endless.
const BEYOND_THE_CAPSULE: f64 = 1.0;
/// The capsule is blown up by this factor, which keeps its rear from wrinkling.
const PRESTRETCH: f64 = 1.1;

#[derive(Serialize, Deserialize)]
struct CellInPipe {
    points: usize,
    points_of_the_pipe: usize,
    /// The capsule's.
    radius: f64,
    /// One over the capsule's shear modulus.
    capillary_number: f64,
    end: f64,
}

impl Default for CellInPipe {
    fn default() -> Self {
        Self { points: 200, points_of_the_pipe: 400, radius: 0.5, capillary_number: 0.5, end: 1.5 }
    }
}

impl Parameters for CellInPipe {
    fn case(&self) -> Case {
        let mut surface = Surface::new(SurfaceLaw::NeoHookean(self.capillary_number.recip()));
        surface.prestretch = PRESTRETCH;
        let sphere = Points::Sphere { center: vec![0.0; 3], radius: self.radius, count: self.points };
        let room = self.radius + BEYOND_THE_CAPSULE;
        let axis = ["s", "0", "0"].map(String::from).to_vec();
        let tube = Points::Tube(Tube::new(axis, [-room, self.end + room], 1.0, self.points_of_the_pipe));
        let bodies = vec![
            Body::new("cell", sphere, vec![Force::Surface(surface)]),
            Body::new("pipe", tube, Vec::new()).with_motion(Motion::Container),
        ];
        let flow = Flow::Formula(["1 - y^2 - z^2", "0", "0"].map(String::from).to_vec());
        Case::new(
            Fluid::default().with_flow(flow),
            bodies,
            Time::new(self.end, Method::Rk4, Steps::Local(1e-5)),
        )
        .with_goal(Goal::Velocity(OfBodyAlong::new("cell", case::Axis::X)))
    }
}

register!(Scenario::new::<CellInPipe>("cell-in-pipe", "a flow carries an elastic capsule through a pipe"));

fn figure() -> Result<Figure, Error> {
    let mut computed = Vec::new();
    let mut corrected = Vec::new();
    let mut uncertainties = Vec::new();
    let mut shape = None;
    for radius in [0.3, 0.5] {
        let run = Problem::scenario("cell-in-pipe", &[&format!("radius={radius}"), "estimate.split=false"])?
            .run()?;
        if let Some(estimate) = run.report.estimate.as_ref().filter(|estimate| estimate.reliable)
            && let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty)
        {
            computed.push([radius, value]);
            corrected.push([radius, value + estimate.error]);
            uncertainties.push(uncertainty);
        }
        shape = run
            .frames
            .last()
            .map(|frame| run.shape(&frame.corrected(), format!("The corrected capsule of radius {radius}")));
    }
    let of_a_sphere =
        (0..=10).map(|step| 0.05 * f64::from(step)).map(|radius| [radius, 1.0 - 2.0 / 3.0 * radius * radius]);
    let chart = Chart::new("Its speed", Axis::linear("its radius over the pipe's"), Axis::linear("speed"))
        .with("corrected", Style::Dotted, corrected)
        .with_error_bars(uncertainties)
        .with("computed", Style::Rings, computed)
        .with("a small rigid sphere", Style::Line, of_a_sphere);
    Ok(Figure::new(
        "A larger capsule reaches into slower fluid, and lags further behind the flow on the axis.",
        2,
    )
    .with(shape)
    .with([chart])
    .computed_with("cell-in-pipe"))
}

register!(NamedFigure::new("cell-in-pipe", figure));
