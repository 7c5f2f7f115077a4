//! A sphere swims along z by the slip `B₁ sin θ + B₂ sin θ cos θ` along its surface. Lighthill found the
//! speed 2B₁/3.

use serde::{Deserialize, Serialize};
use stokeslet::case::{self, Body, Case, Fluid, Goal, Motion, OfBodyAlong, Points, Swimming, Time};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Squirmer {
    points: usize,
    b1: f64,
    /// Negative for a pusher, and positive for a puller.
    b2: f64,
}

impl Default for Squirmer {
    fn default() -> Self {
        Self { points: 200, b1: 1.0, b2: 0.0 }
    }
}

impl Parameters for Squirmer {
    fn case(&self) -> Case {
        // On the unit sphere, sin θ times the direction of θ is (x z, y z, z² - 1).
        let strength = format!("({} + {}*z0)", self.b1, self.b2);
        let mut swimming = Swimming::default();
        swimming.slip = ["x0*z0", "y0*z0", "(z0^2 - 1)"].map(|part| format!("{strength}*{part}")).to_vec();
        let surface = Points::Sphere { center: vec![0.0; 3], radius: 1.0, count: self.points };
        let body = Body::new("cell", surface, Vec::new()).with_motion(Motion::Swimming(swimming));
        Case::new(Fluid::default(), vec![body], Time::instant())
            .with_goal(Goal::Velocity(OfBodyAlong::new("cell", case::Axis::Z)))
    }
}

register!(Scenario::new::<Squirmer>("squirmer", "a sphere swims by a slip along its surface"));

fn figure() -> Result<Figure, Error> {
    let probes = "output.probes=Curve(coordinates: [\"0\", \"0\", \"1.5^s\"], from: 1, to: 8, count: 15, closed: false)";
    let distances = (0..15).map(|probe| 1.5f64.powf(1.0 + f64::from(probe) / 2.0));
    let mut chart = Chart::new("The flow ahead of it", Axis::log("distance"), Axis::log("speed"));
    let mut shapes = Vec::new();
    for (name, b2) in [("neutral", 0.0), ("pusher", -3.0)] {
        let outcome =
            Problem::scenario("squirmer", &[&format!("b2={b2}"), "points=500", probes, "estimate=None"])?
                .run()?;
        let frame = &outcome.frames[0];
        let speeds = frame.probes.iter().flat_map(|probes| probes.velocity.column(2).to_vec());
        chart =
            chart.with(name, Style::Dotted, distances.clone().zip(speeds).map(|(r, speed)| [r, speed.abs()]));
        let blake = |r: f64| [r, (2.0 / 3.0 / r.powi(3) + b2 * (r.powi(-4) - r.powi(-2))).abs()];
        chart = chart.with(format!("{name}, by Blake"), Style::Dashed, distances.clone().map(blake));
        shapes.push(
            outcome
                .shape(frame, format!("A {name} squirmer"))
                .coloured("force along z", frame.forces.column(2).to_vec()),
        );
    }
    Ok(Figure::new("The flow of a neutral squirmer falls as the cube of the distance, and that of a pusher as the square.", 3)
        .with(shapes)
        .with([chart])
        .computed_with("squirmer with 500 points, at b2 = 0 and -3"))
}

register!(NamedFigure::new("squirmer", figure));
