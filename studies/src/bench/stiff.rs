//! The implicit method, against RK4 and SciPy, and on a carpet of cilia.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use stokeslet::{Options, Outcome, Problem, Setting};

use super::counting::SumCounter;
use super::{or_dash, peak_megabytes};
use crate::peers::scipy_on_a_filament;
use crate::{Fallible, best_time, distance, table};

/// The true error at which all codes are compared.
const ACCURACY: f64 = 1e-6;
/// One iteration of GMRES takes a sum for each stage.
const SUMS_IN_AN_ITERATION: f64 = 3.0;

fn problem(name: &str, settings: &[&str]) -> Fallible<Problem> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/reference").join(name);
    let settings = [&["output.frames=2"], settings]
        .concat()
        .into_iter()
        .map(str::parse)
        .collect::<Result<Vec<Setting>, _>>()?;
    Ok(Problem::load(folder, &settings)?)
}

fn timed(problem: &Problem) -> Fallible<(Outcome, f64)> {
    let start = Instant::now();
    let outcome = problem.run()?;
    Ok((outcome, start.elapsed().as_secs_f64()))
}

pub(super) fn print() -> Fallible {
    table(
        "Stiff filaments to a true error of 1e-6, on one core. Each code takes its loosest tolerance that is as accurate, and RK4 its fewest stable steps.",
        "case | steps | true error | seconds | RK4's steps | its time over ours | SciPy's best | its time over ours | the estimate, in runs",
    );
    for name in ["stiff-filament", "stiff-swimmer"] {
        let exact = problem(name, &["estimate=None", "time.steps=Local(1e-12)"])?.run()?;
        let mut ladder = (6..24).map(|n| format!("time.steps=Local({:e})", 10f64.powf(f64::from(-n) / 2.0)));
        let plain = |steps: &str| problem(name, &["estimate=None", steps]);
        let suffices = |steps: &String| {
            plain(steps).is_ok_and(|plain| plain.run().is_ok_and(|ours| distance(&ours, &exact) <= ACCURACY))
        };
        let steps = ladder.find(suffices).ok_or("no local tolerance is accurate enough")?;

        let implicit = plain(&steps)?;
        let outcome = implicit.run()?;
        let seconds = best_time(2.0, || implicit.run());
        let estimated = problem(name, &[&steps])?;
        let of_the_estimate = best_time(3.0, || estimated.run()) / seconds - 1.0;

        let explicit = |steps: &str| problem(name, &["estimate=None", "time.method=Rk4", steps]);
        let limit =
            explicit("time.steps=1")?.check(&Options::default())?.stable_step.ok_or("it is not stiff")?;
        // The limit is that of the start, and falls a little.
        let stable_steps = (1.05 * exact.report.end / limit).ceil();
        let (by_rk4, of_rk4) = timed(&explicit(&format!("time.steps={stable_steps}"))?)?;
        if distance(&by_rk4, &exact) > ACCURACY {
            return Err("RK4 is not stable".into());
        }
        let peer = scipy_on_a_filament(&implicit, &exact, ACCURACY)?
            .into_iter()
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds));
        println!(
            "| {name} | {} | {:.1e} | {seconds:.3} | {stable_steps} | {:.0} | {} | {} | {of_the_estimate:.1} |",
            outcome.report.steps,
            distance(&outcome, &exact),
            of_rk4 / seconds,
            peer.as_ref().map_or("-", |peer| &peer.method),
            or_dash(peer.as_ref().map(|peer| peer.seconds / seconds), 0),
        );
    }
    Ok(())
}

pub(super) fn print_carpet() -> Fallible {
    table(
        "One beat of a carpet of cilia with 40 points each, in 12 steps with the estimate of its time error. Iterations are those of GMRES in the run itself, for each step.",
        "cilia | steps | iterations | mean flux | its time error | reliable | seconds | peak MB",
    );
    for [columns, rows] in [[5, 2], [10, 10]] {
        let size = [format!("columns={columns}"), format!("rows={rows}")];
        let settings = [
            &size[0],
            &size[1],
            "points=40",
            "time.steps=12",
            "estimate.against=Discrete",
            "estimate.split=false",
        ];
        let counter = Arc::new(SumCounter::default());
        let start = Instant::now();
        let report =
            Problem::scenario("cilium", &settings)?.run_with(&counter.options_for("solving"))?.report;
        let seconds = start.elapsed().as_secs_f64();
        let estimate = report.estimate.ok_or("there is no estimate")?;
        println!(
            "| {} | {} | {:.0} | {} | {:.1e} | {} | {seconds:.0} | {} |",
            columns * rows,
            report.steps,
            counter.in_the_phase() as f64 / SUMS_IN_AN_ITERATION / report.steps as f64,
            or_dash(estimate.value, 5),
            estimate.error,
            if estimate.reliable { "yes" } else { "no" },
            or_dash(peak_megabytes(), 0),
        );
    }
    Ok(())
}
