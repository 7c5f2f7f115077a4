//! How good the estimate is, and what a tolerance delivers.

use crate::peers::{ScipyRun, scipy};
use crate::{Fallible, PAPER_SCENARIOS, best_time, distance, exact, on_threads, run, table};

const DISCRETE: &str = "estimate.against=Discrete";

pub(crate) fn print() -> Fallible {
    on_threads(1, || {
        effectivity()?;
        continuum()?;
        tolerances()
    })
}

/// Estimated over true error, marked if the run calls it unreliable.
fn judged(outcome: &stokeslet::Outcome, true_error: f64) -> String {
    let Some(estimate) = &outcome.report.estimate else { return "none".into() };
    let mark = if estimate.reliable { "" } else { " (!)" };
    format!("{:.3}{mark}", estimate.error / true_error)
}

fn effectivity() -> Fallible {
    table(
        "Estimated over true error, against the step as a share of the method's stability limit. (!) marks a run that calls its estimate unreliable.",
        "scenario | method | 1.1 | 0.95 | 0.75 | 0.5 | 0.25 | 0.1",
    );
    for scenario in PAPER_SCENARIOS {
        let exact = exact(scenario)?;
        for method in ["Euler", "Heun", "Midpoint", "Rk3", "Rk4", "DormandPrince", "Rk6"] {
            let chosen = format!("time.method={method}");
            let problem = stokeslet::Problem::scenario(scenario, &[&chosen])?;
            let limit =
                problem.check(&stokeslet::Options::default())?.stable_step.ok_or("no stability limit")?;
            let mut cells = Vec::new();
            for share in [1.1, 0.95, 0.75, 0.5, 0.25, 0.1] {
                // Rounding must not take the step across the limit.
                let steps = problem.case().time.end / (share * limit);
                let steps = format!("time.steps={}", if share > 1.0 { steps.floor() } else { steps.ceil() });
                cells.push(match run(scenario, &[&chosen, &steps, DISCRETE, "estimate.split=false"]) {
                    Ok(outcome) => judged(&outcome, distance(&outcome, &exact)),
                    Err(_) => "stops".into(),
                });
            }
            println!("| {scenario} | {method} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

/// Incompressible flow keeps the circle's area at π, which is a true value from outside this code.
fn continuum() -> Fallible {
    table(
        "Against the continuum, on shear-circle: estimated over true error of the area, which is π; then the estimated norm over that of a nonlinear solve. Columns give ε over the spacing.",
        "points | 0.25 | 0.5 | 1 | 2",
    );
    for points in [16, 32, 64, 128] {
        let mut cells = Vec::new();
        for ratio in [0.25, 0.5, 1.0, 2.0] {
            let epsilon = format!("epsilon={}", ratio * std::f64::consts::TAU / f64::from(points));
            let with =
                |goal| run("shear-circle", &[&format!("points={points}"), &epsilon, "time.steps=40", goal]);
            let area = with("estimate.goal=Area(body: \"cell\")")?;
            let norm = with("estimate.goal=ErrorNorm")?;
            let value = area.report.estimate.as_ref().and_then(|estimate| estimate.value).unwrap_or(f64::NAN);
            let check = norm.report.estimate.as_ref().and_then(|estimate| estimate.check).unwrap_or(f64::NAN);
            cells.push(format!("{}; {}", judged(&area, std::f64::consts::PI - value), judged(&norm, check)));
        }
        println!("| {points} | {} |", cells.join(" | "));
    }
    Ok(())
}

fn tolerances() -> Fallible {
    table(
        "True error over the tolerance, and cost on one core. Ours is `DormandPrince`, with all passes and estimates; SciPy gets the tolerance as `rtol` and `atol`.",
        "scenario | tolerance | ours | steps in each pass | ms | as many equal steps | RK45 | evaluations | ms | DOP853 | evaluations | ms",
    );
    for scenario in PAPER_SCENARIOS {
        let exact = exact(scenario)?;
        let peer = scipy(scenario, &exact)?.unwrap_or_default();
        for tolerance in [1e-4, 1e-6, 1e-8, 1e-10] {
            let ours = our_cells(scenario, tolerance, &exact)?;
            let theirs = ["RK45", "DOP853"].map(|method| peer_cells(&peer, method, tolerance)).join(" | ");
            println!("| {scenario} | {tolerance:e} | {ours} | {theirs} |");
        }
    }
    Ok(())
}

fn our_cells(scenario: &str, tolerance: f64, exact: &stokeslet::Outcome) -> Fallible<String> {
    let method = "time.method=DormandPrince";
    let steps = format!("time.steps=Tolerance({tolerance:e})");
    let settings = [method, &steps, DISCRETE, "estimate.split=false"];
    let ours = run(scenario, &settings)?;
    let ratio = distance(&ours, exact) / tolerance;
    let milliseconds = 1e3 * best_time(0.5, || run(scenario, &settings));
    let passes = &ours.report.tolerance.as_ref().ok_or("the report has no passes")?.passes;
    let passes: Vec<_> = passes.iter().map(usize::to_string).collect();
    let equal = match run(scenario, &[method, &format!("time.steps={}", ours.report.steps), "estimate=None"])
    {
        Ok(equal) => format!("{:.2}", distance(&equal, exact) / tolerance),
        Err(_) => "blows up".into(),
    };
    Ok(format!("{ratio:.2} | {} | {milliseconds:.0} | {equal}", passes.join(", ")))
}

fn peer_cells(runs: &[ScipyRun], method: &str, tolerance: f64) -> String {
    // The driver computes its ladder of tolerances, so they are round only to rounding.
    let fits = |run: &&ScipyRun| run.method == method && (run.tolerance / tolerance - 1.0).abs() < 1e-6;
    match runs.iter().find(fits) {
        Some(run) => format!("{:.2} | {} | {:.0}", run.error / tolerance, run.evaluations, 1e3 * run.seconds),
        None => "- | - | -".into(),
    }
}
