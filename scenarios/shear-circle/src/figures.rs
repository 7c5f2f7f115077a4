//! The paper's figures 3 and 4, the orders that it asserts, and the errors that it leaves out.

use stokeslet::extend::{NamedFigure, register};
use stokeslet::ndarray::ArrayView2;
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

/// The paper's ring is at rest as the unit circle.
const RING: [&str; 3] = ["stiffness=5", "rest_length=6.280662313909506", "estimate.against=Discrete"];
const PAPER: [&str; 3] = [
    "time.steps=40",
    "estimate.projection=Linear",
    "estimate.goal=Random(samples: 8, seed: 1, kind: GaussianProcess(0.05))",
];

const EXACT: [&str; 3] = ["time.method=Rk6", "time.steps=640", "estimate=None"];
const AGAINST_EXACT: &str = "the true error is against 640 steps of order 6";

fn ring(settings: &[&str]) -> Result<Problem, Error> {
    Ok(Problem::scenario("shear-circle", &[&RING, settings].concat())?.named("in shear"))
}

fn ring_figure(caption: &str, columns: usize, settings: &str) -> Figure {
    Figure::new(caption, columns)
        .computed_with(format!("shear-circle: 64 points, ε = 0.1; {}; {settings}", RING.join("; ")))
}

fn distance(a: ArrayView2<f64>, b: ArrayView2<f64>) -> f64 {
    (&a - &b).pow2().sum().sqrt()
}

fn shapes() -> Result<Figure, Error> {
    let caption = "An elastic circle in shear. Colour: each point's part of the regularization term so far.";
    let run = ring(&[&PAPER[..], &["output.frames=3"]].concat())?.run()?;
    Ok(ring_figure(caption, 3, &PAPER.join("; ")).with(run.regularization_shapes()))
}

fn histories() -> Result<Figure, Error> {
    let run = ring(&PAPER)?.run()?;
    let caption = "The sheared circle's error terms and adjoint over time: the paper's norms over space, and then the signed sums.";
    Ok(ring_figure(caption, 4, &PAPER.join("; "))
        .with(run.norm_histories())
        .with(run.histories().into_iter().take(3)))
}

/// The slope between the last two points, on log axes.
fn order(points: &[[f64; 2]]) -> f64 {
    let [.., [coarse_step, coarse_error], [fine_step, fine_error]] = points else { return f64::NAN };
    (coarse_error / fine_error).ln() / (coarse_step / fine_step).ln()
}

/// The largest true errors of one run.
struct LargestErrors {
    at_nodes: f64,
    /// At the quarters of the steps.
    between_nodes: f64,
}

fn largest_errors(method: &str, steps: u32) -> Result<LargestErrors, Error> {
    let times: Vec<_> = (1..=4 * steps).map(|quarter| f64::from(quarter) / f64::from(4 * steps)).collect();
    let settings = [&format!("time.method={method}"), &format!("time.steps={steps}"), "estimate=None"];
    let computed = ring(&settings)?.positions_at(&times)?;
    let exact = ring(&EXACT)?.positions_at(&times)?;
    let mut largest = LargestErrors { at_nodes: 0.0, between_nodes: 0.0 };
    for index in 0..times.len() {
        let error = distance(computed[index].view(), exact[index].view());
        if index % 4 == 3 {
            largest.at_nodes = largest.at_nodes.max(error);
        } else {
            largest.between_nodes = largest.between_nodes.max(error);
        }
    }
    Ok(largest)
}

fn orders() -> Result<Figure, Error> {
    let chart = |title| Chart::new(title, Axis::log("step"), Axis::log("largest true error"));
    let mut chart_at_nodes = chart("At the nodes");
    let mut chart_between = chart("Between the nodes");
    for method in ["Heun", "Rk4", "Rk6"] {
        let mut at_nodes = Vec::new();
        let mut between = Vec::new();
        for steps in [8, 16, 32, 64] {
            let errors = largest_errors(method, steps)?;
            at_nodes.push([1.0 / f64::from(steps), errors.at_nodes]);
            between.push([1.0 / f64::from(steps), errors.between_nodes]);
        }
        let label = |errors: &[[f64; 2]]| format!("{method}: order {:.1}", order(errors));
        chart_at_nodes = chart_at_nodes.with(label(&at_nodes), Style::Dotted, at_nodes);
        chart_between = chart_between.with(label(&between), Style::Dotted, between);
    }
    let figure = ring_figure("Observed orders, from the two smallest steps.", 2, AGAINST_EXACT);
    Ok(figure.with([chart_at_nodes, chart_between]))
}

fn effectivity() -> Result<Figure, Error> {
    let exact = ring(&EXACT)?.run()?;
    let mut errors = Chart::new(
        "Estimated (rings) and true error",
        Axis::log("step"),
        Axis::log("norm of the error at t = 1"),
    );
    let mut ratios =
        Chart::new("How far the estimate is off", Axis::log("step"), Axis::log("|estimated / true − 1|"));
    // The sixth-order method reaches rounding sooner.
    for (method, meshes) in [("Heun", 5), ("Rk4", 5), ("Rk6", 3)] {
        let mut true_errors = Vec::new();
        let mut estimates = Vec::new();
        let mut misses = Vec::new();
        for steps in [12, 24, 48, 96, 192].into_iter().take(meshes) {
            let settings =
                [&format!("time.method={method}"), &format!("time.steps={steps}"), "estimate.split=false"];
            let outcome = ring(&settings)?.run()?;
            let step = 1.0 / f64::from(steps);
            let true_error = distance(exact.positions(), outcome.positions());
            let estimated = outcome.report.estimate.map_or(f64::NAN, |estimate| estimate.error);
            true_errors.push([step, true_error]);
            estimates.push([step, estimated]);
            misses.push([step, (estimated / true_error - 1.0).abs()]);
        }
        ratios = ratios.with(method, Style::Dotted, misses);
        errors = errors.with(method, Style::Dotted, true_errors).with("", Style::Rings, estimates);
    }
    let caption = "The estimate beside the true error as the step shrinks. Where the curves on the right rise \
                   again, the true error is known only to rounding.";
    Ok(ring_figure(caption, 2, AGAINST_EXACT).with([errors, ratios]))
}

/// The estimated error of a typical point. NaN, for a missing estimate, leaves a gap in the chart.
struct TypicalError {
    space: f64,
    time: f64,
}

fn typical_error(points: u32, epsilon_over_spacing: f64) -> Result<TypicalError, Error> {
    let epsilon = epsilon_over_spacing * (std::f64::consts::TAU / f64::from(points));
    let settings =
        [&format!("points={points}"), &format!("epsilon={epsilon}"), "time.steps=40", "estimate.split=false"];
    let Some(estimate) = Problem::scenario("shear-circle", &settings)?.run()?.report.estimate else {
        return Ok(TypicalError { space: f64::NAN, time: f64::NAN });
    };
    let typical = |norm: f64| norm.abs() / f64::from(points).sqrt();
    Ok(TypicalError {
        space: typical(estimate.space.unwrap_or(f64::NAN)),
        time: typical(estimate.time.total),
    })
}

fn spatial_budget() -> Result<Figure, Error> {
    let chart = |title, x| Chart::new(title, Axis::log(x), Axis::log("error of a typical point"));
    let mut space = Vec::new();
    let mut time = Vec::new();
    for points in [16, 32, 64, 128] {
        let error = typical_error(points, 1.0)?;
        space.push([points.into(), error.space]);
        time.push([points.into(), error.time]);
    }
    let mut by_points = chart("With ε equal to the spacing", "points");
    by_points = by_points.with("space", Style::Dotted, space).with("time", Style::Dotted, time);

    let mut by_epsilon = chart("The spatial error against ε", "ε / spacing");
    for points in [32, 64, 128] {
        let mut space = Vec::new();
        for ratio in [0.0625, 0.125, 0.18, 0.25, 0.35, 0.5, 1.0, 2.0] {
            space.push([ratio, typical_error(points, ratio)?.space]);
        }
        by_epsilon = by_epsilon.with(format!("{points} points"), Style::Dotted, space);
    }
    let figure =
        Figure::new("The estimated distance to the continuum solution, which dwarfs the time error.", 2);
    Ok(figure.with([by_points, by_epsilon]).computed_with("shear-circle as it stands, with 40 steps of RK4"))
}

fn motion() -> Result<Figure, Error> {
    let outcome = Problem::scenario("shear-circle", &["output.frames=3"])?.run()?;
    let figure = Figure::new("The membrane, coloured by each point's distance to the continuum solution.", 3);
    Ok(figure.with(outcome.error_shapes()).computed_with("shear-circle as it stands"))
}

register!(NamedFigure::new("03-shear-circle", shapes));
register!(NamedFigure::new("04-shear-circle-histories", histories));
register!(NamedFigure::new("07-orders", orders));
register!(NamedFigure::new("08-estimated-and-true-error", effectivity));
register!(NamedFigure::new("09-spatial-budget", spatial_budget));
register!(NamedFigure::new("shear-circle", motion));
