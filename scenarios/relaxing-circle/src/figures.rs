//! The paper's figures 1 and 2, and the steps that a tolerance chooses.

use stokeslet::extend::{NamedFigure, register};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Outcome, Problem};

const PAPER: [&str; 2] =
    ["estimate.projection=Linear", "estimate.goal=Random(samples: 8, seed: 1, kind: GaussianProcess(0.05))"];

fn as_in_the_paper(frames: &str) -> Result<[Outcome; 2], Error> {
    let run = |boundary: &str| {
        let setting = format!("boundary={boundary}");
        Problem::scenario("relaxing-circle", &[&PAPER[..], &[&setting, frames]].concat())?
            .named(boundary.to_lowercase())
            .run()
    };
    Ok([run("Elastic")?, run("Tethered")?])
}

fn paper_figure(caption: &str, columns: usize) -> Figure {
    Figure::new(caption, columns).computed_with(format!(
        "relaxing-circle: 128 points, stiffness 5, ε = 0.1, 80 steps of RK4; {}",
        PAPER.join("; ")
    ))
}

fn shapes() -> Result<Figure, Error> {
    let caption = "The deformed circle relaxes. Colour: each point's part of the regularization term so far.";
    Ok(paper_figure(caption, 3)
        .with(as_in_the_paper("output.frames=3")?.iter().flat_map(Outcome::regularization_shapes)))
}

fn histories() -> Result<Figure, Error> {
    let runs = as_in_the_paper("output.frames=81")?;
    let caption = "The relaxing circle's error terms and adjoint over time: the paper's norms over space, and then the signed sums.";
    let sums = runs.iter().flat_map(|run| run.histories().into_iter().take(3));
    Ok(paper_figure(caption, 4).with(runs.iter().flat_map(Outcome::norm_histories)).with(sums))
}

fn adapted_steps() -> Result<Figure, Error> {
    let run = |settings: &[&str]| Problem::scenario("relaxing-circle", settings)?.run();
    let exact = run(&["time.method=Rk6", "time.steps=1500", "estimate=None"])?;
    let cost = |outcome: &Outcome| {
        [outcome.report.steps as f64, (&exact.positions() - &outcome.positions()).pow2().sum().sqrt()]
    };
    let mut sizes = Chart::new("The chosen steps", Axis::linear("time"), Axis::log("step"));
    let mut adapted = Vec::new();
    let mut equal = Vec::new();
    for tolerance in [1e-5, 1e-7, 1e-9] {
        let outcome = run(&[&format!("time.steps=Tolerance({tolerance:e})"), "estimate.split=false"])?;
        let steps = outcome.history.iter().map(|step| [step.t, step.h]);
        sizes = sizes.with(format!("tolerance {tolerance:e}"), Style::Line, steps);
        adapted.push(cost(&outcome));
        equal.push(cost(&run(&[&format!("time.steps={}", outcome.report.steps), "estimate=None"])?));
    }
    let errors = Chart::new("What they gain", Axis::log("steps"), Axis::log("true error"))
        .with("adapted", Style::Dotted, adapted)
        .with("equal", Style::Dotted, equal);
    let figure =
        Figure::new("Steps redistributed by their weighted contributions, beside as many equal steps.", 2);
    Ok(figure
        .with([sizes, errors])
        .computed_with("relaxing-circle with RK4; the true error is against 1,500 steps of order 6"))
}

register!(NamedFigure::new("01-relaxing-circle", shapes));
register!(NamedFigure::new("02-relaxing-circle-histories", histories));
register!(NamedFigure::new("10-adapted-steps", adapted_steps));
