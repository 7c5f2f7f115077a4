//! Najafi and Golestanian's swimmer: three spheres in a line, whose two arms swing a quarter of a period
//! apart.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Fluid, Goal, Method, Motion, Movement, OfBodyAlong, Points, Steps, Swimming, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct ThreeSpheres {
    /// On each sphere.
    points: usize,
    radius: f64,
    /// Of each arm, whose mean length is 1.
    amplitude: f64,
}

impl Default for ThreeSpheres {
    fn default() -> Self {
        Self { points: 40, radius: 0.2, amplitude: 0.2 }
    }
}

impl Parameters for ThreeSpheres {
    fn case(&self) -> Case {
        let amplitude = self.amplitude;
        let sphere = |name: &str, x: f64| {
            Body::new(
                name,
                Points::Sphere { center: vec![x, 0.0, 0.0], radius: self.radius, count: self.points },
                Vec::new(),
            )
        };
        let along = |x: String| {
            Motion::Swimming(Swimming::in_frame_of(
                "middle",
                Movement::Formula(vec![x, "y0".into(), "z0".into()]),
            ))
        };
        let bodies = vec![
            sphere("middle", 0.0).with_motion(Motion::Rigid { force: Vec::new(), torque: Vec::new() }),
            sphere("left", -1.0).with_motion(along(format!("x0 - {amplitude}*sin(t)"))),
            sphere("right", 1.0 - amplitude).with_motion(along(format!("x0 + {amplitude}*(1 - cos(t))"))),
        ];
        let velocity = Goal::Velocity(OfBodyAlong::new("middle", case::Axis::X));
        Case::new(Fluid::default(), bodies, Time::new(TAU, Method::Rk4, Steps::Fixed(16)))
            .with_goal(Goal::TimeAverage(Box::new(velocity)))
    }
}

register!(Scenario::new::<ThreeSpheres>(
    "three-spheres",
    "three linked spheres swim by a stroke that is not reciprocal"
));

fn figure() -> Result<Figure, Error> {
    let settings = ["time.end=18.85", "time.steps=60", "output.frames=61", "estimate=None"];
    let run = Problem::scenario("three-spheres", &settings)?.run()?;
    let centroid = |frame: &stokeslet::Frame| [frame.t, frame.positions.column(0).mean().unwrap_or(f64::NAN)];
    let path = Chart::new("Three strokes", Axis::linear("time"), Axis::linear("x of all three")).with(
        "",
        Style::Line,
        run.frames.iter().map(centroid),
    );

    let radius = 0.05;
    let amplitudes = [0.05, 0.1, 0.2, 0.4, 0.6];
    let mut speeds = Vec::new();
    for amplitude in amplitudes {
        let settings = [&format!("amplitude={amplitude}"), &format!("radius={radius}"), "estimate=None"];
        let report = Problem::scenario("three-spheres", &settings)?.run()?.report;
        speeds.push([amplitude, report.swimmers[0].velocity[0]]);
    }
    let law = amplitudes.map(|amplitude| [amplitude, 7.0 / 24.0 * radius * amplitude * amplitude]);
    let speeds = Chart::new("Small spheres", Axis::log("amplitude"), Axis::log("mean speed"))
        .with("computed", Style::Dotted, speeds)
        .with("7 a d² / 24", Style::Dashed, law);
    Ok(Figure::new("Each stroke gains a little ground. For small spheres and strokes the speed follows Golestanian and Ajdari's law.", 3)
        .with([run.shape(&run.frames[0], "The swimmer")])
        .with([path, speeds])
        .computed_with("three-spheres over three strokes, and at five amplitudes"))
}

register!(NamedFigure::new("three-spheres", figure));
