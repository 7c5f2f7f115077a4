//! An endless carpet of cilia stands on a wall, and each beats a little after its neighbour. One periodic cell holds one
//! wavelength of that metachronal wave.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, AlongAxis, Body, Boundary, Case, Copies, Fluid, Goal, Lattice, Method, Motion, Movement, Points,
    Selection, Steps, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct CiliaCarpet {
    points: usize,
    /// A cilium's length is 1, and so is the period of its beat.
    radius: f64,
    /// The distance between two of them, along x and along z.
    apart: f64,
    /// The number of cilia in a wavelength. With 1 they all beat in step.
    wavelength: usize,
    /// Whether the wave runs towards -x, against the stroke.
    antiplectic: bool,
}

impl Default for CiliaCarpet {
    fn default() -> Self {
        Self { points: 16, radius: 0.05, apart: 1.25, wavelength: 1, antiplectic: true }
    }
}

impl Parameters for CiliaCarpet {
    fn case(&self) -> Case {
        let length = self.wavelength as f64 * self.apart;
        let sign = if self.antiplectic { '+' } else { '-' };
        let curl = format!("1.2 - 4*exp(-4*sin(pi*(t {sign} cx/{length} - 0.5*s - 0.3))^2)");
        let line = Points::Line { from: vec![0.0; 3], to: vec![0.0, 1.0, 0.0], count: self.points };
        let cilia = Body::new("cilium", line, Vec::new())
            .with_radius(self.radius)
            .with_copies(Copies::Grid(Lattice::new(vec![self.wavelength], vec![self.apart])))
            .with_motion(Motion::Prescribed { points: Selection::All, path: Movement::Curvature(curl) });
        let fluid = Fluid::default()
            .with_boundary(Boundary::Wall { normal: case::Axis::Y, at: 0.0 })
            .with_period(vec![length, self.apart]);
        Case::new(fluid, vec![cilia], Time::new(1.0, Method::Rk4, Steps::Fixed(24)))
            .with_goal(Goal::TimeAverage(Box::new(Goal::Flux(AlongAxis::new(case::Axis::X)))))
    }
}

register!(Scenario::new::<CiliaCarpet>(
    "cilia-carpet",
    "an endless carpet of cilia pumps fluid along a wall"
));

/// The mean flux of each cilium at each wavelength, as computed.
fn fluxes(antiplectic: bool) -> Result<Vec<[f64; 2]>, Error> {
    let mut fluxes = Vec::new();
    for wavelength in [2_u32, 3, 4, 5, 6, 8, 12] {
        let settings = [
            &format!("wavelength={wavelength}")[..],
            &format!("antiplectic={antiplectic}"),
            "estimate=None",
            "output.goals=[TimeAverage(Flux(axis: X))]",
        ];
        let report = Problem::scenario("cilia-carpet", &settings)?.run()?.report;
        let of_a_cell = report.goals.first().and_then(|goal| goal.value);
        fluxes.extend(of_a_cell.map(|flux| [wavelength.into(), flux / f64::from(wavelength)]));
    }
    Ok(fluxes)
}

fn figure() -> Result<Figure, Error> {
    let mut chart = Chart::new(
        "What each cilium pumps",
        Axis::linear("cilia in a wavelength"),
        Axis::linear("mean flux along x"),
    )
    .with("antiplectic", Style::Dotted, fluxes(true)?)
    .with("symplectic", Style::Dotted, fluxes(false)?);
    let in_step = Problem::scenario("cilia-carpet", &["estimate.split=false"])?.run()?.report.estimate;
    if let Some(estimate) = in_step.filter(|estimate| estimate.reliable)
        && let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty)
    {
        chart = chart
            .with("in step, corrected", Style::Rings, [[1.0, value + estimate.error]])
            .with_error_bars(vec![uncertainty]);
    }
    let wave = Problem::scenario("cilia-carpet", &["wavelength=6", "estimate=None"])?.run()?;
    Ok(Figure::new("A wave that runs against the stroke pumps several times as much as a beat in step.", 2)
        .with([wave.shape(&wave.frames[0], "A cell with six cilia")])
        .with([chart])
        .computed_with("cilia-carpet. The waves' fluxes are those of the blobs"))
}

register!(NamedFigure::new("cilia-carpet", figure));
