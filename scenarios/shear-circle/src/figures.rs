//! The paper's figures 3 and 4, the orders that it asserts, and the errors that it leaves out.

use stokeslet::extend::{NamedFigure, register};
use stokeslet::ndarray::{Array2, ArrayView2};
use stokeslet::plot::{Axis, Chart, Figure, Style};
use stokeslet::{Error, Problem};

/// The paper's ring is at rest as the unit circle.
const RING: [&str; 3] = ["stiffness=5", "rest_length=6.280662313909506", "estimate.against=Discrete"];
const PAPER: [&str; 4] = [
    "time.steps=40",
    "estimate.projection=Linear",
    "estimate.goal=Random(samples: 8, seed: 1, kind: GaussianProcess(0.05))",
    "output.frames=3",
];
const METHODS: [&str; 3] = ["Heun", "Rk4", "Rk6"];
const EXACT: [&str; 3] = ["time.method=Rk6", "time.steps=640", "estimate=None"];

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
    Ok(ring_figure(caption, 3, &PAPER.join("; ")).with(ring(&PAPER)?.run()?.regularization_shapes()))
}

fn histories() -> Result<Figure, Error> {
    Ok(ring_figure("The sheared circle's error terms and adjoint over time.", 2, &PAPER.join("; "))
        .with(ring(&PAPER)?.run()?.histories()))
}

/// The slope between the last two points, on log axes.
fn order(points: &[[f64; 2]]) -> f64 {
    points.last_chunk().map_or(f64::NAN, |[a, b]| (a[1] / b[1]).ln() / (a[0] / b[0]).ln())
}

fn orders() -> Result<Figure, Error> {
    let chart = |title| Chart::new(title, Axis::log("step"), Axis::log("largest true error"));
    let mut charts = [chart("At the nodes"), chart("Between the nodes")];
    for method in METHODS {
        let mut errors = [Vec::new(), Vec::new()];
        for steps in [8, 16, 32, 64] {
            let times: Vec<_> =
                (1..=4 * steps).map(|quarter| f64::from(quarter) / f64::from(4 * steps)).collect();
            let computed =
                ring(&[&format!("time.method={method}"), &format!("time.steps={steps}"), "estimate=None"])?
                    .positions_at(&times)?;
            let gap = |(a, b): (&Array2<f64>, &Array2<f64>)| distance(a.view(), b.view());
            let gaps: Vec<_> = computed.iter().zip(&ring(&EXACT)?.positions_at(&times)?).map(gap).collect();
            for (errors, quarters) in errors.iter_mut().zip([3..4, 0..3]) {
                errors.push([
                    1.0 / f64::from(steps),
                    gaps.chunks(4).flat_map(|step| &step[quarters.clone()]).fold(0.0, |a, b| b.max(a)),
                ]);
            }
        }
        for (chart, errors) in charts.iter_mut().zip(errors) {
            *chart =
                chart.clone().with(format!("{method}: order {:.1}", order(&errors)), Style::Dotted, errors);
        }
    }
    Ok(ring_figure(
        "Observed orders, from the two smallest steps.",
        2,
        "the true error is against 640 steps of order 6",
    )
    .with(charts))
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
    for (method, finest) in METHODS.into_iter().zip([5, 5, 3]) {
        let (mut true_errors, mut estimates) = (Vec::new(), Vec::new());
        for steps in (0..finest).map(|halvings| 12 << halvings) {
            let outcome = ring(&[
                &format!("time.method={method}"),
                &format!("time.steps={steps}"),
                "estimate.split=false",
            ])?
            .run()?;
            true_errors.push([1.0 / f64::from(steps), distance(exact.positions(), outcome.positions())]);
            estimates.push([
                1.0 / f64::from(steps),
                outcome.report.estimate.map_or(f64::NAN, |estimate| estimate.error),
            ]);
        }
        ratios = ratios.with(
            method,
            Style::Dotted,
            estimates.iter().zip(&true_errors).map(|(a, b)| [a[0], (a[1] / b[1] - 1.0).abs()]),
        );
        errors = errors.with(method, Style::Dotted, true_errors).with("", Style::Rings, estimates);
    }
    Ok(ring_figure(
        "The estimate beside the true error as the step shrinks. Where the curves on the right rise again, the true error is known only to rounding.",
        2,
        "the true error is against 640 steps of order 6",
    )
    .with([errors, ratios]))
}

/// The error of a typical point in space and in time, against `x`.
fn budgets(runs: impl IntoIterator<Item = (f64, u32, f64)>) -> Result<[Vec<[f64; 2]>; 2], Error> {
    let mut parts = [Vec::new(), Vec::new()];
    for (x, points, epsilon) in runs {
        let settings = [
            &format!("points={points}"),
            &format!("epsilon={epsilon}"),
            "time.steps=40",
            "estimate.split=false",
        ];
        let estimate = Problem::scenario("shear-circle", &settings)?.run()?.report.estimate;
        let sizes = estimate
            .map_or([f64::NAN; 2], |estimate| [estimate.space.unwrap_or(f64::NAN), estimate.time.total]);
        parts
            .iter_mut()
            .zip(sizes)
            .for_each(|(part, size)| part.push([x, size.abs() / f64::from(points).sqrt()]));
    }
    Ok(parts)
}

fn spatial_budget() -> Result<Figure, Error> {
    let spacing = |points: u32| std::f64::consts::TAU / f64::from(points);
    let chart = |title, x| Chart::new(title, Axis::log(x), Axis::log("error of a typical point"));
    let [space, time] = budgets([16, 32, 64, 128].map(|points| (points.into(), points, spacing(points))))?;
    let by_points = chart("With ε equal to the spacing", "points").with("space", Style::Dotted, space).with(
        "time",
        Style::Dotted,
        time,
    );
    let mut by_epsilon = chart("The spatial error against ε", "ε / spacing");
    for points in [32, 64, 128] {
        let [space, _] = budgets(
            [0.0625, 0.125, 0.18, 0.25, 0.35, 0.5, 1.0, 2.0]
                .map(|ratio| (ratio, points, ratio * spacing(points))),
        )?;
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
