//! A motor turns a helical flagellum against a round head, just above a wall. The wall pushes the two to
//! opposite sides, because they turn in opposite senses, and so the cell swims in a circle.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Boundary, Case, Fluid, Force, Goal, Method, Motion, Movement, Points, Steps, Swimming, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Bacterium {
    /// The head's radius is 1.
    head_points: usize,
    tail_points: usize,
    /// Of the head's centre, at the start.
    height: f64,
    /// Of the motor, which makes one in each unit of time.
    turns: usize,
}

impl Default for Bacterium {
    fn default() -> Self {
        Self { head_points: 40, tail_points: 40, height: 1.2, turns: 1 }
    }
}

/// That of the flagellum, which its blobs stand for.
const RADIUS: f64 = 0.12;
const STEPS_IN_A_TURN: usize = 8;
/// The flow draws the cell to the wall. A repulsion of this strength and range, as from surface charges,
/// keeps its head off it.
const REPULSION: f64 = 80.0;
const RANGE: f64 = 0.07;

impl Parameters for Bacterium {
    fn case(&self) -> Case {
        let height = self.height;
        let head = Points::Sphere { center: vec![0.0, 0.0, height], radius: 1.0, count: self.head_points };
        // Two turns of a left-handed helix, which widens from the axis behind the head.
        let width = "0.5*tanh(4*s)";
        let coordinates = vec![
            "-1.2 - 5*s".into(),
            format!("{width}*cos(4*pi*s)"),
            format!("{height} + {width}*sin(4*pi*s)"),
        ];
        let tail = Points::Curve { coordinates, from: 0.0, to: 1.0, count: self.tail_points, closed: false };
        let motor =
            Movement::Rotate { center: vec![0.0, 0.0, height], rate: vec![-std::f64::consts::TAU, 0.0, 0.0] };
        let upwards = format!("{}*exp(-z/{RANGE})", REPULSION / self.head_points as f64);
        let bodies = vec![
            Body::new("head", head, vec![Force::External(vec!["0".into(), "0".into(), upwards])])
                .with_motion(Motion::Rigid { force: Vec::new(), torque: Vec::new() }),
            Body::new("tail", tail, Vec::new())
                .with_motion(Motion::Swimming(Swimming::in_frame_of("head", motor))),
        ];
        let fluid = Fluid::for_lines_of_radius(RADIUS)
            .with_boundary(Boundary::Wall { normal: case::Axis::Z, at: 0.0 });
        Case::new(
            fluid,
            bodies,
            Time::new(self.turns as f64, Method::Rk4, Steps::Fixed(STEPS_IN_A_TURN * self.turns)),
        )
        .with_goal(Goal::Centroid { body: "head".into(), axis: case::Axis::X })
    }
}

register!(Scenario::new::<Bacterium>("bacterium", "a head with a turning helix swims in a circle by a wall"));

fn figure() -> Result<Figure, Error> {
    let run = Problem::scenario("bacterium", &["turns=200", "output.frames=201", "estimate=None"])?.run()?;
    let head = Bacterium::default().head_points;
    let centre = |frame: &stokeslet::Frame, axis: usize| {
        frame.positions.column(axis).iter().take(head).sum::<f64>() / head as f64
    };
    let track = Chart::new("Its track from above", Axis::linear("x"), Axis::linear("y")).with(
        "",
        Style::Line,
        run.frames.iter().map(|frame| [centre(frame, 0), centre(frame, 1)]),
    );
    let height =
        Chart::new("Its head above the wall", Axis::linear("turns of the motor"), Axis::linear("height"))
            .with("", Style::Line, run.frames.iter().map(|frame| [frame.t, centre(frame, 2)]));
    Ok(Figure::new("By a wall the cell turns to its right, as E. coli does.", 3)
        .with([run.shape(&run.frames[6], "The cell after six turns")])
        .with([track, height])
        .computed_with("bacterium, over 200 turns"))
}

register!(NamedFigure::new("bacterium", figure));
