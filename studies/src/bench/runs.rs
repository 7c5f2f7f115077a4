//! Whole runs, from set-up to the outcome in memory.

use super::or_dash;
use crate::peers::scipy;
use crate::{Fallible, PAPER_SCENARIOS, best_time, distance, exact, run, table};

fn seconds(scenario: &str, settings: &[&str]) -> Fallible<f64> {
    run(scenario, settings)?;
    Ok(best_time(1.5, || run(scenario, settings)))
}

pub(super) fn print_estimate() -> Fallible {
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
        let none = seconds(scenario, &with("estimate=None"))?;
        let total = seconds(scenario, &with("estimate.split=false"))? / none;
        let full = seconds(scenario, &with("estimate.split=true"))? / none;
        let goal = goal.split('(').next().unwrap_or(goal);
        let stiffness = or_dash(stiffness, 2);
        println!("| {scenario} | {goal} | {stiffness} | {none:.2} | {total:.1} | {full:.1} | {checked} |");
    }
    Ok(())
}

pub(super) fn print_scenarios() -> Fallible {
    table(
        "The paper's scenarios at the true error of their default steps. Each side takes its fastest run that is as accurate: RK45 or DOP853, and `DormandPrince` with `Local` steps. Ratios are SciPy's time over ours.",
        "scenario | true error | SciPy, ms | its evaluations | no estimate, ms | ratio | total only, unchecked | total only | full time budget | default steps, no estimate | default run",
    );
    for scenario in PAPER_SCENARIOS {
        let exact = exact(scenario)?;
        let error = distance(&run(scenario, &["estimate=None"])?, &exact);
        let accurate =
            scipy(scenario, &exact)?.unwrap_or_default().into_iter().filter(|run| run.error <= error);
        let peer = accurate.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let method = "time.method=DormandPrince";
        // From 1e-3 down to about 1e-12, four to a decade.
        let mut ladder = (12..48).map(|n| format!("time.steps=Local({:e})", 10f64.powf(f64::from(-n) / 4.0)));
        let suffices = |steps: &String| {
            run(scenario, &[method, steps, "estimate=None"])
                .is_ok_and(|ours| distance(&ours, &exact) <= error)
        };
        let steps = ladder.find(suffices).ok_or("no local tolerance is accurate enough")?;
        let adaptive = |more: &[&str]| {
            seconds(scenario, &[&[method, &steps, "estimate.against=Discrete"], more].concat())
        };
        let ours = [
            adaptive(&["estimate=None"])?,
            adaptive(&["estimate.split=false", "estimate.verify=false"])?,
            adaptive(&["estimate.split=false"])?,
            adaptive(&[])?,
            seconds(scenario, &["estimate=None"])?,
            seconds(scenario, &[])?,
        ];
        let ratios = ours.map(|ours| or_dash(peer.as_ref().map(|peer| peer.seconds / ours), 1)).join(" | ");
        let peer =
            peer.map_or("- | -".into(), |peer| format!("{:.1} | {}", 1e3 * peer.seconds, peer.evaluations));
        println!("| {scenario} | {error:.1e} | {peer} | {:.2} | {ratios} |", 1e3 * ours[0]);
    }
    Ok(())
}
