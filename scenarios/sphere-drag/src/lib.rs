//! A sphere is towed through a fluid at rest. Stokes found the force 6πμaU.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, Body, Case, Fluid, Goal, Motion, Movement, OfBodyAlong, Points, Selection, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct SphereDrag {
    points: usize,
    radius: f64,
    speed: f64,
}

impl Default for SphereDrag {
    fn default() -> Self {
        Self { points: 200, radius: 1.0, speed: 1.0 }
    }
}

impl Parameters for SphereDrag {
    fn case(&self) -> Case {
        let surface = Points::Sphere { center: vec![0.0; 3], radius: self.radius, count: self.points };
        let path = Movement::Translate(vec![self.speed, 0.0, 0.0]);
        let body = Body::new("sphere", surface, Vec::new())
            .with_motion(Motion::Prescribed { points: Selection::All, path });
        Case::new(Fluid::default(), vec![body], Time::instant())
            .with_goal(Goal::Force(OfBodyAlong::new("sphere", case::Axis::X)))
    }
}

register!(Scenario::new::<SphereDrag>("sphere-drag", "the force on a towed sphere, with its error bar"));

fn figure() -> Result<Figure, Error> {
    let mut computed = Vec::new();
    let mut corrected = Vec::new();
    let mut uncertainties = Vec::new();
    for epsilon in [0.04, 0.05, 0.065, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25] {
        let outcome = Problem::scenario("sphere-drag", &[&format!("fluid.epsilon={epsilon}")])?.run()?;
        if let Some(estimate) = outcome.report.estimate
            && let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty)
        {
            computed.push([epsilon, value]);
            corrected.push([epsilon, value + estimate.error]);
            uncertainties.push([epsilon, uncertainty]);
        }
    }
    let stokes = 6.0 * PI;
    let misses = |values: &[[f64; 2]]| -> Vec<_> {
        values.iter().map(|&[epsilon, value]| [epsilon, (value - stokes).abs()]).collect()
    };
    let errors = Chart::new("The distance to 6π", Axis::log("ε"), Axis::log("size"))
        .with("computed", Style::Dotted, misses(&computed))
        .with("uncertainty", Style::Dashed, uncertainties)
        .with("corrected", Style::Dotted, misses(&corrected));
    let forces = Chart::new("The force", Axis::log("ε"), Axis::linear("force"))
        .with("computed", Style::Dotted, computed)
        .with("corrected", Style::Dotted, corrected);
    let caption = "The computed force on a unit sphere depends on ε. The corrected one does not, and lies within its uncertainty of Stokes' 6π.";
    let run = Problem::scenario("sphere-drag", &["estimate=None"])?.run()?;
    Ok(Figure::new(caption, 3)
        .with([run.shape(&run.frames[0], "The sphere")])
        .with([forces, errors])
        .computed_with("sphere-drag at nine values of fluid.epsilon"))
}

register!(NamedFigure::new("sphere-drag", figure));
