//! A rigid helix has a magnetic moment across its axis, and a field turns about that axis. The helix turns with the field and
//! screws itself forwards, until the drag exceeds the greatest magnetic torque. Beyond that frequency it steps out.

use serde::{Deserialize, Serialize};
use stokeslet::case::{self, Body, Case, Fluid, Force, Goal, Magnet, Method, Motion, Points, Steps, Time};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::report::Estimate;
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct MagneticHelix {
    points: usize,
    /// The field's angular velocity.
    frequency: f64,
    /// The field's strength and the viscosity are 1, so this is the greatest torque too.
    moment: f64,
    end: f64,
}

impl Default for MagneticHelix {
    fn default() -> Self {
        Self { points: 50, frequency: 0.5, moment: 0.3, end: 12.0 }
    }
}

/// That of the helix's tube.
const RADIUS: f64 = 0.05;
/// Over a run of this length, the start and the last slip count for a few percent of the mean speed.
const END_IN_THE_FIGURE: f64 = 60.0;

impl Parameters for MagneticHelix {
    fn case(&self) -> Case {
        let coordinates = ["s", "0.15*cos(2*pi*s)", "0.15*sin(2*pi*s)"].map(String::from).to_vec();
        let helix = Points::Curve { coordinates, from: -1.0, to: 1.0, count: self.points, closed: false };
        let frequency = self.frequency;
        let field = vec!["0".into(), format!("cos({frequency}*t)"), format!("sin({frequency}*t)")];
        let magnet = Force::Magnet(Magnet::new(vec![0.0, self.moment, 0.0], field));
        let body = Body::new("helix", helix, vec![magnet])
            .with_radius(RADIUS)
            .with_motion(Motion::Rigid { force: Vec::new(), torque: Vec::new() });
        Case::new(
            Fluid::default(),
            vec![body],
            Time::new(self.end, Method::DormandPrince, Steps::Local(1e-5)),
        )
        .with_goal(Goal::Centroid { body: "helix".into(), axis: case::Axis::X })
    }
}

register!(Scenario::new::<MagneticHelix>(
    "magnetic-helix",
    "a turning field drives a magnetic helix, until it steps out"
));

/// The estimate of how far the helix goes at a `frequency`, in the figure's run.
fn advance(frequency: f64, against: &str) -> Result<Option<Estimate>, Error> {
    let settings = [
        &format!("frequency={frequency}")[..],
        &format!("end={END_IN_THE_FIGURE}"),
        &format!("estimate.against={against}"),
        "estimate.split=false",
    ];
    Ok(Problem::scenario("magnetic-helix", &settings)?.run()?.report.estimate)
}

fn figure() -> Result<Figure, Error> {
    let mut computed = Vec::new();
    for frequency in [0.2, 0.4, 0.6, 0.75, 0.85, 0.9, 1.0, 1.2, 1.5, 2.0] {
        let value = advance(frequency, "Discrete")?.and_then(|estimate| estimate.value);
        computed.extend(value.map(|value| [frequency, value / END_IN_THE_FIGURE]));
    }
    let mut corrected = Vec::new();
    let mut uncertainties = Vec::new();
    for frequency in [0.4, 0.75, 0.9, 1.2] {
        if let Some(estimate) = advance(frequency, "Continuum")?.filter(|estimate| estimate.reliable)
            && let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty)
        {
            corrected.push([frequency, (value + estimate.error) / END_IN_THE_FIGURE]);
            uncertainties.push(uncertainty / END_IN_THE_FIGURE);
        }
    }
    let start = Problem::scenario("magnetic-helix", &["estimate=None"])?.run()?;
    let chart = Chart::new("Its mean speed", Axis::linear("frequency of the field"), Axis::linear("speed"))
        .with("computed", Style::Dotted, computed)
        .with("corrected", Style::Rings, corrected)
        .with_error_bars(uncertainties);
    Ok(Figure::new(
        "The speed grows with the frequency until the helix steps out of the field. The true tube does so sooner than the blobs.",
        2,
    )
    .with([start.shape(&start.frames[0], "The helix")])
    .with([chart])
    .computed_with("magnetic-helix, each run to t = 60"))
}

register!(NamedFigure::new("magnetic-helix", figure));
