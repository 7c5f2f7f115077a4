//! A viscoelastic network, stuck to a wall, creeps in shear.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Boundary, Case, Flow, Fluid, Force, Goal, Law, Links, Method, Motion, Movement, Points, Rest,
    Selection, Steps, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Biofilm {
    points: usize,
    seed: u64,
    modulus: f64,
    /// The links' η. They relax in the time η / modulus.
    dashpot: f64,
    shear: f64,
}

impl Default for Biofilm {
    fn default() -> Self {
        Self { points: 80, seed: 1, modulus: 20.0, dashpot: 20.0, shear: 1.0 }
    }
}

impl Parameters for Biofilm {
    fn case(&self) -> Case {
        let cells = Points::Cloud {
            min: vec![-0.4, -0.4, 0.05],
            max: vec![0.4, 0.4, 0.85],
            count: self.points,
            seed: self.seed,
        };
        let links = Links::Within(0.3);
        let law = Law::Fiber(self.modulus);
        let matrix =
            Force::Maxwell { links, law, viscosity: self.dashpot, rest: Rest::Initial, stiffness: None };
        let stuck = Motion::Prescribed {
            points: Selection::Below { axis: case::Axis::Z, at: 0.2 },
            path: Movement::Fixed,
        };
        let fluid = Fluid::new(0.05)
            .with_flow(Flow::Shear(self.shear))
            .with_boundary(Boundary::Wall { normal: case::Axis::Z, at: 0.0 });
        Case::new(
            fluid,
            vec![Body::new("film", cells, vec![matrix]).with_motion(stuck)],
            Time::new(2.0, Method::Rk4, Steps::Fixed(200)),
        )
        .with_goal(Goal::Centroid { body: "film".into(), axis: case::Axis::X })
    }
}

register!(Scenario::new::<Biofilm>("biofilm", "a viscoelastic network, stuck to a wall, creeps in shear"));

fn figure() -> Result<Figure, Error> {
    let mut chart =
        Chart::new("A weaker dashpot creeps faster", Axis::linear("time"), Axis::linear("x of the centroid"));
    for dashpot in ["1e9", "20", "4"] {
        let run = Problem::scenario("biofilm", &[&format!("dashpot={dashpot}"), "estimate=None"])?.run()?;
        let path =
            run.frames.iter().map(|frame| [frame.t, frame.positions.column(0).mean().unwrap_or(f64::NAN)]);
        chart = chart.with(format!("η = {dashpot}"), Style::Line, path);
    }
    let shapes = Problem::scenario("biofilm", &["output.frames=2"])?.run()?.error_shapes();
    Ok(Figure::new("A biofilm whose lowest cells are fixed above the wall z = 0.", 3)
        .with(shapes)
        .with([chart])
        .computed_with("biofilm as it stands"))
}

register!(NamedFigure::new("biofilm", figure));
