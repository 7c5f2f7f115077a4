//! A flexible filament sinks under its own weight. Its middle feels the flow of both halves and sinks
//! fastest, so it bends into a U.

use serde::{Deserialize, Serialize};
use stokeslet::case::{self, Body, Case, Filament, Fluid, Force, Goal, Method, Points, Steps, Time};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct SettlingFilament {
    points: usize,
    /// Its length is 1, and so is its weight.
    radius: f64,
    bending: f64,
}

impl Default for SettlingFilament {
    fn default() -> Self {
        Self { points: 25, radius: 0.02, bending: 0.001 }
    }
}

impl Parameters for SettlingFilament {
    fn case(&self) -> Case {
        let line = Points::Line { from: vec![0.0; 3], to: vec![1.0, 0.0, 0.0], count: self.points };
        // Those of a solid cylinder are in this ratio.
        let mut filament = Filament::new(4.0 * self.bending / self.radius.powi(2), self.bending);
        filament.load = vec![0.0, -1.0, 0.0];
        let body = Body::new("filament", line, vec![Force::Filament(filament)]);
        Case::new(
            Fluid::for_lines_of_radius(self.radius),
            vec![body],
            Time::new(20.0, Method::Implicit, Steps::Local(1e-6)),
        )
        .with_goal(Goal::Position {
            body: "filament".into(),
            point: self.points / 2,
            axis: case::Axis::Y,
        })
    }
}

register!(Scenario::new::<SettlingFilament>(
    "settling-filament",
    "a stiff filament sinks and bends into a U"
));

fn figure() -> Result<Figure, Error> {
    let mut shapes =
        Chart::new("Its shape at t = 20", Axis::linear("x"), Axis::linear("height above its middle"));
    for bending in [0.01, 0.003, 0.001, 0.0003] {
        let run = Problem::scenario(
            "settling-filament",
            &[&format!("bending={bending}"), "points=61", "estimate=None"],
        )?
        .run()?;
        let points = run.positions();
        let middle = points[[points.nrows() / 2, 1]];
        let curve: Vec<_> = points.rows().into_iter().map(|point| [point[0], point[1] - middle]).collect();
        shapes = shapes.with(format!("bending {bending}"), Style::Line, curve);
    }
    let run = Problem::scenario("settling-filament", &["estimate.against=Discrete"])?.run()?;
    let sizes: Vec<_> = run.history.iter().map(|step| [step.t + step.h, step.h]).collect();
    let steps =
        Chart::new("Its implicit steps", Axis::log("time"), Axis::log("step")).with("", Style::Dotted, sizes);
    Ok(Figure::new("A softer filament sinks in a deeper U. The steps grow as fast as its shape settles.", 3)
        .with(run.frames.last().map(|frame| run.shape(frame, "The filament at the end")))
        .with([shapes, steps])
        .computed_with("settling-filament at four values of bending"))
}

register!(NamedFigure::new("settling-filament", figure));
