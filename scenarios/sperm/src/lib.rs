//! A flagellum beats behind a head and pushes it towards -x. Its curvature is a wave that runs to its tip:
//! either prescribed, or the rest curvature of an elastic flagellum that is clamped to the head.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Curvature, Ellipsoid, End, Filament, Fluid, Force, Goal, Method, Motion, Movement,
    Points, Steps, Swimming, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Sperm {
    head_points: usize,
    /// The flagellum's length is 1, and so is the period of its beat.
    tail_points: usize,
    amplitude: f64,
    elastic: bool,
    /// Of the elastic flagellum. A very stiff one takes the prescribed shape.
    bending: f64,
}

impl Default for Sperm {
    fn default() -> Self {
        Self { head_points: 30, tail_points: 25, amplitude: 7.0, elastic: false, bending: 0.05 }
    }
}

/// That of the flagellum, which its blobs stand for.
const RADIUS: f64 = 0.025;

impl Parameters for Sperm {
    fn case(&self) -> Case {
        let head = Points::Ellipsoid(Ellipsoid::new(
            vec![-0.14, 0.0, 0.0],
            vec![0.12, 0.09, 0.09],
            self.head_points,
        ));
        let head = Body::new("head", head, Vec::new())
            .with_motion(Motion::Rigid { force: Vec::new(), torque: Vec::new() });
        let line = Points::Line { from: vec![0.0; 3], to: vec![1.0, 0.0, 0.0], count: self.tail_points };
        let wave = format!("{}*cos(2*pi*(1.2*s - t))", self.amplitude);
        let mut tail = Body::new("tail", line, Vec::new());
        let mut time = Time::new(1.0, Method::Rk4, Steps::Fixed(20));
        if self.elastic {
            // Those of a solid cylinder are in this ratio.
            let mut filament = Filament::new(4.0 * self.bending / RADIUS.powi(2), self.bending);
            filament.curvature = Curvature::Formula(wave);
            filament.start = End::ClampedTo("head".into());
            tail.forces.push(Force::Filament(filament));
            time = Time::new(1.0, Method::Implicit, Steps::Local(1e-5));
        } else {
            tail.motion = Motion::Swimming(Swimming::in_frame_of("head", Movement::Curvature(wave)));
        }
        Case::new(Fluid::for_lines_of_radius(RADIUS), vec![head, tail], time)
            .with_goal(Goal::Centroid { body: "head".into(), axis: case::Axis::X })
    }
}

register!(Scenario::new::<Sperm>(
    "sperm",
    "a beating flagellum, prescribed or elastic, pushes its head along"
));

fn figure() -> Result<Figure, Error> {
    let head = Sperm::default().head_points;
    let mut tracks = Chart::new("The head over five beats", Axis::linear("x"), Axis::linear("y"));
    let mut shapes = Vec::new();
    for (name, elastic) in [("prescribed", "elastic=false"), ("elastic", "elastic=true")] {
        let settings = [elastic, "time.end=5", "time.steps=150", "output.frames=200", "estimate=None"];
        let run = Problem::scenario("sperm", &settings)?.run()?;
        let centre = |frame: &stokeslet::Frame| {
            [0, 1].map(|axis| frame.positions.column(axis).iter().take(head).sum::<f64>() / head as f64)
        };
        tracks = tracks.with(name, Style::Line, run.frames.iter().map(centre));
        shapes.extend(run.frames.last().map(|frame| run.shape(frame, format!("The {name} beat"))));
    }
    Ok(Figure::new("The head yaws with each beat. The fluid flattens the elastic flagellum's wave.", 3)
        .with(shapes)
        .with([tracks])
        .computed_with("sperm, over five beats of either kind"))
}

register!(NamedFigure::new("sperm", figure));
