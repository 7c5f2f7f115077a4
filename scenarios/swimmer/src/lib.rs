//! A filament swims: a wave of rest curvature runs along it towards +x, and it moves towards -x.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Curvature, Fluid, Force, Goal, Law, Links, Method, Points, Rest, Steps, Time, Topology,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Swimmer {
    points: usize,
    /// Of the rest curvature, on a filament of length 1.
    amplitude: f64,
    /// Along the filament. Each takes a time of 1 to pass.
    waves: f64,
    bending: f64,
}

impl Default for Swimmer {
    fn default() -> Self {
        Self { points: 24, amplitude: 8.0, waves: 1.5, bending: 0.05 }
    }
}

impl Parameters for Swimmer {
    fn case(&self) -> Case {
        let line = Points::Line { from: vec![0.0, 0.0], to: vec![1.0, 0.0], count: self.points };
        let wave = Curvature::Formula(format!("{} * sin(2*pi*({}*s - t))", self.amplitude, self.waves));
        let forces = vec![
            Force::springs(Links::Chain, Law::Strain(60.0), Rest::Initial),
            Force::Bending { along: Topology::Chain, stiffness: self.bending, curvature: wave },
        ];
        Case::new(
            Fluid::new(0.04),
            vec![Body::new("filament", line, forces)],
            Time::new(3.0, Method::Rk4, Steps::Fixed(600)),
        )
        .with_goal(Goal::Centroid { body: "filament".into(), axis: case::Axis::X })
    }
}

register!(Scenario::new::<Swimmer>("swimmer", "an undulating filament swims against its wave"));

fn figure() -> Result<Figure, Error> {
    let mut speeds = Vec::new();
    for amplitude in [0.5, 1.0, 2.0, 4.0, 8.0] {
        let settings = [&format!("amplitude={amplitude}"), "estimate=None", "output.frames=4"];
        let run = Problem::scenario("swimmer", &settings)?.run()?;
        let [before, after] =
            [2, 3].map(|frame| run.frames[frame].positions.column(0).mean().unwrap_or(f64::NAN));
        speeds.push([amplitude, before - after]);
    }
    let [least_amplitude, least_speed] = speeds[0];
    let square_law = |amplitude: f64| least_speed * (amplitude / least_amplitude).powi(2);
    let square: Vec<_> = speeds.iter().map(|&[amplitude, _]| [amplitude, square_law(amplitude)]).collect();
    let chart = Chart::new(
        "Speed over the third period",
        Axis::log("amplitude of the curvature"),
        Axis::log("speed against the wave"),
    );
    let after_each_period = Problem::scenario("swimmer", &["output.frames=4"])?.run()?.error_shapes();
    let shapes = [1, 3].map(|periods| after_each_period[periods].clone());
    let figure =
        Figure::new("The wave runs to the right, and the filament swims to the left.", 3).with(shapes);
    Ok(figure
        .with([chart.with("computed", Style::Dotted, speeds).with("the square law", Style::Dashed, square)])
        .computed_with("swimmer as it stands"))
}

register!(NamedFigure::new("swimmer", figure));
