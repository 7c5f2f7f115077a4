//! An elastic network sinks towards a wall, and slows as it nears it.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Boundary, Case, Fluid, Force, Goal, Law, Links, Method, Points, Rest, Steps, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct SettlingNetwork {
    points: usize,
    seed: u64,
    r_connect: f64,
    /// Of the network's underside, at the start.
    height: f64,
    /// The downward force on each point.
    gravity: f64,
}

impl Default for SettlingNetwork {
    fn default() -> Self {
        Self { points: 60, seed: 1, r_connect: 0.45, height: 1.5, gravity: 0.2 }
    }
}

impl Parameters for SettlingNetwork {
    fn case(&self) -> Case {
        let min = vec![-0.5, -0.5, self.height];
        let max = vec![0.5, 0.5, self.height + 1.0];
        let fibres = Force::springs(Links::Within(self.r_connect), Law::Fiber(10.0), Rest::Initial);
        let cloud = Points::Cloud { min, max, count: self.points, seed: self.seed };
        let network =
            Body::new("network", cloud, vec![fibres, Force::Gravity(vec![0.0, 0.0, -self.gravity])]);
        let fluid = Fluid::new(0.08).with_boundary(Boundary::Wall { normal: case::Axis::Z, at: 0.0 });
        Case::new(fluid, vec![network], Time::new(3.0, Method::Rk4, Steps::Fixed(180)))
            .with_goal(Goal::Centroid { body: "network".into(), axis: case::Axis::Z })
    }
}

register!(Scenario::new::<SettlingNetwork>("settling-network", "an elastic network sinks towards a wall"));

fn figure() -> Result<Figure, Error> {
    let outcome = Problem::scenario("settling-network", &["output.frames=31"])?.run()?;
    let free = Problem::scenario("settling-network", &["fluid.boundary=None", "estimate=None"])?.run()?;
    let mut chart =
        Chart::new("The wall slows it", Axis::linear("time"), Axis::linear("height of the centroid"));
    for (label, run) in [("above the wall", &outcome), ("in free space", &free)] {
        let heights =
            run.frames.iter().map(|frame| [frame.t, frame.positions.column(2).mean().unwrap_or(f64::NAN)]);
        chart = chart.with(label, Style::Line, heights);
    }
    let all_shapes = outcome.error_shapes();
    let shapes = [0, all_shapes.len() - 1].map(|frame| all_shapes[frame].clone());
    Ok(Figure::new("A network settles towards the wall z = 0.", 3)
        .with(shapes)
        .with([chart])
        .computed_with("settling-network as it stands"))
}

register!(NamedFigure::new("settling-network", figure));
