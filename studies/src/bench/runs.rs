//! Whole runs, from set-up to the outcome in memory.

use super::or_dash;
use crate::peers::scipy;
use crate::{Outcome, PAPER_SCENARIOS, best_time, distance, exact, run, table};

fn seconds(scenario: &str, settings: &[&str]) -> Outcome<f64> {
    run(scenario, settings)?;
    Ok(best_time(1.5, || run(scenario, settings)))
}

pub(super) fn print_estimate() -> Outcome {
    table(
        "The estimate's cost: 2,000 points, 40 steps of RK4, one core. Ratios are to `estimate: None`.",
        "case | goal | step × spectral radius | no estimate, s | `split: false` | full budget | checked by a finer solve",
    );
    let network = ["points=2000", "r_connect=0.12", "epsilon=0.03", "modulus=20"];
    let cases: [(&str, &[&str], &str); 4] = [
        ("fiber-network", &network, "ErrorNorm"),
        ("fiber-network", &network, "Position(body: \"network\", point: 0, axis: X)"),
        (
            "shear-circle",
            &["points=2000", "epsilon=0.05", "estimate.against=Discrete"],
            "Area(body: \"cell\")",
        ),
        ("fiber-network", &["points=2000", "r_connect=0.12", "epsilon=0.03", "modulus=40"], "ErrorNorm"),
    ];
    for (scenario, settings, goal) in cases {
        let with_goal = format!("estimate.goal={goal}");
        let with = |last| [settings, &["time.steps=40", "time.end=0.25", &with_goal, last]].concat();
        let report = run(scenario, &with("estimate.split=false"))?.report;
        let stiffness = report.stability.map(|stability| stability.spectral_radius * report.end / 40.0);
        let checked =
            if report.estimate.is_some_and(|estimate| estimate.check.is_some()) { "yes" } else { "no" };
        let [none, total, full] = ["estimate=None", "estimate.split=false", "estimate.split=true"]
            .map(|last| seconds(scenario, &with(last)));
        let (none, goal) = (none?, goal.split('(').next().unwrap_or(goal));
        println!(
            "| {scenario} | {goal} | {} | {none:.2} | {:.1} | {:.1} | {checked} |",
            or_dash(stiffness, 2),
            total? / none,
            full? / none
        );
    }
    Ok(())
}

pub(super) fn print_scenarios() -> Outcome {
    table(
        "The paper's scenarios as they stand, against the fastest run of NumPy and `solve_ivp` that is as accurate. Ratios are SciPy's time over ours.",
        "scenario | true error | SciPy, ms | no estimate, ms | ratio | with `split: false` | with the full time budget | as it stands",
    );
    for scenario in PAPER_SCENARIOS {
        let exact = exact(scenario)?;
        let error = distance(&run(scenario, &["estimate=None"])?, &exact);
        let peer = scipy(scenario, &exact)?.and_then(|runs| {
            runs.into_iter().filter(|run| run.error <= error).map(|run| run.seconds).reduce(f64::min)
        });
        let ratio = |settings: &[&str]| {
            seconds(scenario, settings).map(|ours| or_dash(peer.map(|peer| peer / ours), 1))
        };
        let (alone, discrete) = (seconds(scenario, &["estimate=None"])?, "estimate.against=Discrete");
        let with_estimate =
            [ratio(&[discrete, "estimate.split=false"])?, ratio(&[discrete])?, ratio(&[])?].join(" | ");
        let peer = [or_dash(peer.map(|peer| 1e3 * peer), 1), or_dash(peer.map(|peer| peer / alone), 1)];
        println!(
            "| {scenario} | {error:.1e} | {} | {:.2} | {} | {with_estimate} |",
            peer[0],
            1e3 * alone,
            peer[1]
        );
    }
    Ok(())
}
