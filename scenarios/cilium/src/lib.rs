//! A cilium stands on a wall and beats. A curl runs from its base to its tip and draws it back close to the
//! wall. It then strokes towards +x stretched out, and so it pumps that way.

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    self, AlongAxis, Body, Boundary, Case, Curvature, End, Filament, Fluid, Force, Goal, Method, Points,
    Steps, Time,
};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

#[derive(Serialize, Deserialize)]
struct Cilium {
    points: usize,
    /// Its length is 1, and so is the period of its beat.
    radius: f64,
    bending: f64,
    /// A carpet has this many cilia along x, and so many `rows` along z.
    columns: usize,
    rows: usize,
    /// The distance between two of them.
    apart: f64,
}

impl Default for Cilium {
    fn default() -> Self {
        Self { points: 25, radius: 0.025, bending: 2.0, columns: 1, rows: 1, apart: 0.6 }
    }
}

impl Parameters for Cilium {
    fn case(&self) -> Case {
        // Those of a solid cylinder are in this ratio.
        let mut filament = Filament::new(4.0 * self.bending / self.radius.powi(2), self.bending);
        filament.curvature = Curvature::Formula("5*exp(-8*sin(pi*(t - 0.5*s - 0.3))^2) - 1".into());
        filament.start = End::Clamped;
        let mut cilia = Vec::new();
        for row in 0..self.rows {
            for column in 0..self.columns {
                let [x, z] = [column, row].map(|index| index as f64 * self.apart);
                let line = Points::Line { from: vec![x, 0.0, z], to: vec![x, 1.0, z], count: self.points };
                let name =
                    if cilia.is_empty() { "cilium".into() } else { format!("cilium {}", cilia.len() + 1) };
                cilia.push(Body::new(name, line, vec![Force::Filament(filament.clone())]));
            }
        }
        let fluid = Fluid::for_lines_of_radius(self.radius)
            .with_boundary(Boundary::Wall { normal: case::Axis::Y, at: 0.0 });
        Case::new(fluid, cilia, Time::new(1.0, Method::Implicit, Steps::Local(1e-5)))
            .with_goal(Goal::TimeAverage(Box::new(Goal::Flux(AlongAxis::new(case::Axis::X)))))
    }
}

register!(Scenario::new::<Cilium>("cilium", "a cilium beats on a wall, and pumps fluid along it"));

fn figure() -> Result<Figure, Error> {
    let run =
        Problem::scenario("cilium", &["time.end=2", "time.steps=80", "output.frames=200", "estimate=None"])?
            .run()?;
    let second_beat: Vec<_> = run.frames.iter().filter(|frame| frame.t >= 1.0).collect();
    let flux_at = |frame: &&stokeslet::Frame| {
        [frame.t, frame.positions.column(1).dot(&frame.forces.column(0)) / std::f64::consts::PI]
    };
    let flux: Vec<_> = second_beat.iter().map(flux_at).collect();
    let flux = Chart::new("What it pumps", Axis::linear("time"), Axis::linear("flux along x")).with(
        "",
        Style::Line,
        flux,
    );
    Ok(Figure::new("The stroke that reaches farther from the wall moves more fluid than the one back.", 2)
        .with([run.beat(second_beat.iter().copied().step_by(4).take(10), "Its second beat")])
        .with([flux])
        .computed_with("cilium, over two beats"))
}

register!(NamedFigure::new("cilium", figure));
