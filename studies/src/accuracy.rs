//! How good the estimate is, and what a tolerance delivers.

use crate::peers::scipy;
use crate::{Outcome, PAPER_SCENARIOS, best_time, distance, exact, on_threads, run, table};

const DISCRETE: &str = "estimate.against=Discrete";

pub(crate) fn print() -> Outcome {
    on_threads(1, || effectivity().and_then(|()| continuum()).and_then(|()| tolerances()))
}

/// Estimated over true error, marked if the run calls it unreliable.
fn judged(outcome: &stokeslet::Outcome, true_error: f64) -> String {
    let estimate = outcome.report.estimate.as_ref();
    estimate.map_or("none".into(), |estimate| {
        format!("{:.3}{}", estimate.error / true_error, if estimate.reliable { "" } else { " (!)" })
    })
}

fn effectivity() -> Outcome {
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
            let cell = |share: f64| {
                let steps = problem.case().time.end / (share * limit);
                let steps = format!("time.steps={}", if share > 1.0 { steps.floor() } else { steps.ceil() });
                let outcome = run(scenario, &[&chosen, &steps, DISCRETE, "estimate.split=false"]);
                outcome.map_or("stops".into(), |outcome| judged(&outcome, distance(&outcome, &exact)))
            };
            println!(
                "| {scenario} | {method} | {} |",
                [1.1, 0.95, 0.75, 0.5, 0.25, 0.1].map(cell).join(" | ")
            );
        }
    }
    Ok(())
}

/// Incompressible flow keeps the circle's area at π, which is a true value from outside this code.
fn continuum() -> Outcome {
    table(
        "Against the continuum, on shear-circle: estimated over true error of the area, which is π; then the estimated norm over that of a nonlinear solve. Columns give ε over the spacing.",
        "points | 0.25 | 0.5 | 1 | 2",
    );
    for points in [16, 32, 64, 128] {
        let cell = |ratio: f64| -> Outcome<String> {
            let epsilon = format!("epsilon={}", ratio * std::f64::consts::TAU / f64::from(points));
            let with =
                |goal| run("shear-circle", &[&format!("points={points}"), &epsilon, "time.steps=40", goal]);
            let (area, norm) =
                (with("estimate.goal=Area(body: \"cell\")")?, with("estimate.goal=ErrorNorm")?);
            let value = area.report.estimate.as_ref().and_then(|estimate| estimate.value).unwrap_or(f64::NAN);
            let check = norm.report.estimate.as_ref().and_then(|estimate| estimate.check).unwrap_or(f64::NAN);
            Ok(format!("{}; {}", judged(&area, std::f64::consts::PI - value), judged(&norm, check)))
        };
        println!(
            "| {points} | {} |",
            [0.25, 0.5, 1.0, 2.0].into_iter().map(cell).collect::<Outcome<Vec<_>>>()?.join(" | ")
        );
    }
    Ok(())
}

fn tolerances() -> Outcome {
    table(
        "True error over the tolerance, and cost on one core. Ours is `DormandPrince`, with all passes and estimates; SciPy gets the tolerance as `rtol` and `atol`.",
        "scenario | tolerance | ours | steps in each pass | ms | as many equal steps | RK45 | evaluations | ms | DOP853 | evaluations | ms",
    );
    for scenario in PAPER_SCENARIOS {
        let exact = exact(scenario)?;
        let peer = scipy(scenario, &exact)?.unwrap_or_default();
        for tolerance in [1e-4, 1e-6, 1e-8, 1e-10] {
            let steps = format!("time.steps=Tolerance({tolerance:e})");
            let settings = ["time.method=DormandPrince", &steps, DISCRETE, "estimate.split=false"];
            let (ours, seconds) = (run(scenario, &settings)?, best_time(0.5, || run(scenario, &settings)));
            let equal =
                run(scenario, &[settings[0], &format!("time.steps={}", ours.report.steps), "estimate=None"]);
            let equal = equal
                .map_or("blows up".into(), |equal| format!("{:.2}", distance(&equal, &exact) / tolerance));
            let theirs = ["RK45", "DOP853"].map(|method| {
                let found = peer
                    .iter()
                    .find(|run| run.method == method && (run.tolerance / tolerance - 1.0).abs() < 1e-6);
                found.map_or("- | - | -".into(), |run| {
                    format!("{:.2} | {} | {:.0}", run.error / tolerance, run.evaluations, 1e3 * run.seconds)
                })
            });
            let passes: Vec<_> = ours
                .report
                .tolerance
                .iter()
                .flat_map(|tolerance| &tolerance.passes)
                .map(usize::to_string)
                .collect();
            let ratio = distance(&ours, &exact) / tolerance;
            println!(
                "| {scenario} | {tolerance:e} | {ratio:.2} | {} | {:.0} | {equal} | {} |",
                passes.join(", "),
                1e3 * seconds,
                theirs.join(" | ")
            );
        }
    }
    Ok(())
}
