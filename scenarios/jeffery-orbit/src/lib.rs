//! A free rigid spheroid tumbles in shear, with Jeffery's period `2π (p + 1/p) / γ`.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};
use stokeslet::case::{self, Body, Case, Ellipsoid, Flow, Fluid, Goal, Method, Motion, Points, Steps, Time};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct JefferyOrbit {
    points: usize,
    /// p: the length over the width, which is 2.
    aspect: f64,
    epsilon: f64,
}

impl Default for JefferyOrbit {
    fn default() -> Self {
        Self { points: 100, aspect: 2.0, epsilon: 0.15 }
    }
}

impl Parameters for JefferyOrbit {
    /// Half a period at γ = 1. The first point is the tip, which starts along the flow and should end
    /// at z = 0.
    fn case(&self) -> Case {
        let p = self.aspect;
        let surface = Points::Ellipsoid(Ellipsoid::new(vec![0.0; 3], vec![p, 1.0, 1.0], self.points));
        let body = Body::new("spheroid", surface, Vec::new())
            .with_motion(Motion::Rigid { force: Vec::new(), torque: Vec::new() });
        Case::new(
            Fluid::new(self.epsilon).with_flow(Flow::Shear(1.0)),
            vec![body],
            Time::new(PI * (p + 1.0 / p), Method::Rk4, Steps::Fixed(40)),
        )
        .with_goal(Goal::Position { body: "spheroid".into(), point: 0, axis: case::Axis::Z })
    }
}

register!(Scenario::new::<JefferyOrbit>("jeffery-orbit", "a free rigid spheroid turns over in shear"));

/// The angle of (x, z). Its jump lies just below zero, so that half a turn from zero is one smooth curve.
fn angle(x: f64, z: f64) -> f64 {
    const JUMP: f64 = -0.5;
    (z.atan2(x) - JUMP).rem_euclid(TAU) + JUMP
}

fn figure() -> Result<Figure, Error> {
    let outcome = Problem::scenario("jeffery-orbit", &[])?.run()?;
    let p = JefferyOrbit::default().aspect;
    let mut computed = Vec::new();
    let mut jeffery = Vec::new();
    for frame in &outcome.frames {
        let tip = frame.positions.row(0);
        computed.push([frame.t, angle(tip[0], -tip[2])]);
        let phase = frame.t / (p + 1.0 / p);
        jeffery.push([frame.t, angle(p * phase.cos(), phase.sin())]);
    }
    let chart =
        Chart::new("The angle of its axis", Axis::linear("time"), Axis::linear("radians from the flow"));
    let all_shapes = outcome.error_shapes();
    let last = all_shapes.len() - 1;
    let shapes = [last / 4, last / 2].map(|frame| all_shapes[frame].clone());
    let figure = Figure::new("A spheroid of aspect ratio 2 makes half a turn.", 3).with(shapes);
    Ok(figure
        .with([chart.with("Jeffery", Style::Line, jeffery).with("computed", Style::Rings, computed)])
        .computed_with("jeffery-orbit as it stands"))
}

register!(NamedFigure::new("jeffery-orbit", figure));
