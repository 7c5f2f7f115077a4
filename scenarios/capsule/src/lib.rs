//! A spherical capsule with a neo-Hookean surface is drawn out by a shear flow. In weak shear its deformation is 25/12 of
//! the capillary number μaγ̇/G (Barthès-Biesel and Rallison, 1981).

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    Body, Case, Flow, Fluid, Force, Goal, Method, OfBody, Points, Steps, Surface, SurfaceLaw, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

/// The figure's capsules have this k/Ga². It keeps them from wrinkling, and stiffens them by about 1 %.
const BENDING_IN_THE_FIGURE: f64 = 1e-3;
/// In weak shear, a capsule has settled to within a thousandth after this many times μa/G.
const TIME_TO_SETTLE: f64 = 30.0;
/// In strong shear the flow sets the pace, and this strain settles it as far as the figure shows.
const LONGEST_RUN: f64 = 8.0;

#[derive(Serialize, Deserialize)]
struct Capsule {
    points: usize,
    /// The radius a, the viscosity μ and the shear rate γ̇ are 1, so this is 1/G.
    capillary_number: f64,
    /// The bending modulus over Ga².
    bending: f64,
}

impl Default for Capsule {
    fn default() -> Self {
        Self { points: 250, capillary_number: 0.5, bending: 0.0 }
    }
}

impl Parameters for Capsule {
    fn case(&self) -> Case {
        let modulus = self.capillary_number.recip();
        let mut surface = Surface::new(SurfaceLaw::NeoHookean(modulus));
        surface.bending = self.bending * modulus;
        let sphere = Points::Sphere { center: vec![0.0; 3], radius: 1.0, count: self.points };
        let body = Body::new("capsule", sphere, vec![Force::Surface(surface)]);
        Case::new(
            Fluid::default().with_flow(Flow::Shear(1.0)),
            vec![body],
            Time::new(2.0, Method::Rk4, Steps::Local(1e-5)),
        )
        .with_goal(Goal::Deformation(OfBody::new("capsule")))
    }
}

register!(Scenario::new::<Capsule>("capsule", "an elastic capsule is drawn out by a shear flow"));

fn figure() -> Result<Figure, Error> {
    let mut computed = Vec::new();
    let mut corrected = Vec::new();
    let mut uncertainties = Vec::new();
    let mut shape = None;
    for number in [0.025, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6] {
        let settings = [
            &format!("capillary_number={number}")[..],
            &format!("bending={BENDING_IN_THE_FIGURE}"),
            &format!("time.end={}", (TIME_TO_SETTLE * number).min(LONGEST_RUN)),
            "estimate.split=false",
        ];
        let run = Problem::scenario("capsule", &settings)?.run()?;
        if let Some(estimate) = run.report.estimate.as_ref().filter(|estimate| estimate.reliable)
            && let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty)
        {
            computed.push([number, value]);
            corrected.push([number, value + estimate.error]);
            uncertainties.push(uncertainty);
        }
        shape = run
            .frames
            .last()
            .map(|frame| run.shape(&frame.corrected(), format!("The corrected capsule at Ca = {number}")));
    }
    let chart = Chart::new(
        "Its steady deformation",
        Axis::linear("capillary number Ca"),
        Axis::linear("deformation"),
    )
    .with("corrected", Style::Dotted, corrected)
    .with_error_bars(uncertainties)
    .with("computed", Style::Rings, computed)
    .with("25 Ca/12", Style::Line, [0.0, 0.25].map(|number| [number, 25.0 / 12.0 * number]));
    Ok(Figure::new(
        "The theory of small deformations holds up to Ca = 0.05. The error bars are smaller than the dots.",
        2,
    )
    .with(shape)
    .with([chart])
    .computed_with("capsule with bending=0.001, each run until it has settled"))
}

register!(NamedFigure::new("capsule", figure));
