//! A motor behind a round head turns an elastic helix, which is clamped to it. A stiff helix drives the cell as a rigid one
//! does. A soft one gives way to the drag, and drives it more slowly.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Curvature, End, Filament, Fluid, Force, Goal, Method, Motion, Movement, Points, Steps,
    Swimming, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct ElasticFlagellum {
    /// The head's radius and the viscosity are 1.
    head_points: usize,
    tail_points: usize,
    /// The flagellum's moment for a unit of curvature.
    bending: f64,
    /// Of the motor, which makes one in each unit of time.
    turns: f64,
}

impl Default for ElasticFlagellum {
    fn default() -> Self {
        Self { head_points: 40, tail_points: 48, bending: 100.0, turns: 1.0 }
    }
}

/// That of the flagellum's tube.
const RADIUS: f64 = 0.1;
const MOTOR_POINTS: usize = 20;
/// The figure's cells have settled into their shape after this many turns.
const TURNS_IN_THE_FIGURE: f64 = 3.0;

impl Parameters for ElasticFlagellum {
    fn case(&self) -> Case {
        let head = Points::Sphere { center: vec![0.0; 3], radius: 1.0, count: self.head_points };
        let motor = Points::Sphere { center: vec![-1.5, 0.0, 0.0], radius: 0.3, count: MOTOR_POINTS };
        let turning = Movement::Rotate { center: vec![0.0; 3], rate: vec![-TAU, 0.0, 0.0] };

        // One and a half turns of a left-handed helix, which leaves the motor along its axis.
        let width = "0.5*tanh(4*s)^2";
        let coordinates =
            vec!["-1.8 - 4*s".into(), format!("{width}*cos(3*pi*s)"), format!("{width}*sin(3*pi*s)")];
        let tail = Points::Curve { coordinates, from: 0.0, to: 1.0, count: self.tail_points, closed: false };
        let mut filament = Filament::new(4.0 * self.bending / RADIUS.powi(2), self.bending);
        filament.curvature = Curvature::Initial;
        filament.start = End::ClampedTo("motor".into());

        let bodies = vec![
            Body::new("head", head, Vec::new())
                .with_motion(Motion::Rigid { force: Vec::new(), torque: Vec::new() }),
            Body::new("motor", motor, Vec::new())
                .with_motion(Motion::Swimming(Swimming::in_frame_of("head", turning))),
            Body::new("tail", tail, vec![Force::Filament(filament)]).with_radius(RADIUS),
        ];
        Case::new(Fluid::default(), bodies, Time::new(self.turns, Method::Implicit, Steps::Local(1e-4)))
            .with_goal(Goal::Centroid { body: "head".into(), axis: case::Axis::X })
    }
}

register!(Scenario::new::<ElasticFlagellum>(
    "elastic-flagellum",
    "a motor turns an elastic helix, which drives a cell"
));

fn figure() -> Result<Figure, Error> {
    let mut speeds = Vec::new();
    let mut shapes = Vec::new();
    let stiffnesses = [10.0, 20.0, 40.0, 100.0, 300.0, 1e3, 1e4];
    for bending in stiffnesses {
        let settings =
            [&format!("bending={bending}")[..], &format!("turns={TURNS_IN_THE_FIGURE}"), "estimate=None"];
        let run = Problem::scenario("elastic-flagellum", &settings)?.run()?;
        speeds.push([bending, run.report.swimmers[0].velocity[0]]);
        if let Some(last) = run.frames.last().filter(|_| [10.0, 1e4].contains(&bending)) {
            shapes.push(run.shape(last, format!("The cell with a bending stiffness of {bending}")));
        }
    }
    let chart =
        Chart::new("Its mean speed", Axis::log("bending stiffness"), Axis::linear("advance in one turn"))
            .with("", Style::Dotted, speeds);
    Ok(Figure::new("A soft flagellum gives way to the drag, and drives the cell more slowly.", 3)
        .with(shapes)
        .with([chart])
        .computed_with("elastic-flagellum over three turns, as computed"))
}

register!(NamedFigure::new("elastic-flagellum", figure));
