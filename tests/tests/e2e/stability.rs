//! Unstable steps, and runs to a tolerance.

use crate::scratch::{Scratch, case, distance};

#[test]
fn a_blow_up_names_time_cause_and_a_remedy_that_works() {
    let scratch = Scratch::new();
    scratch
        .try_run("fiber-network", &["time.steps=12"])
        .with(1, &["blew up after t =", "unstable", "at least"]);
    let report = scratch.json("out/report.json");
    assert!(
        report["status"] == "failed" && report["estimate"].is_null() && report["end"].as_f64().unwrap() < 1.0
    );
    assert_eq!(scratch.read("out/final.csv").lines().count(), 101);
    let mended =
        scratch.run("fiber-network", &[&format!("time.steps={}", report["stability"]["stable_steps"])]);
    assert!(mended.report["stability"]["stable"] == true && mended.error() < 1e-4);
}

#[test]
fn no_run_near_the_limit_trusts_a_wrong_estimate() {
    let scratch = Scratch::new();
    let exact = scratch.run("fiber-network", &["time.method=Rk6", "time.steps=400", "estimate=None"]);
    let mut trusted = 0;
    let mut doubted = 0;
    for (method, steps) in ["Rk4", "Heun"]
        .into_iter()
        .flat_map(|method| (26..54).chain([60, 80, 200]).map(move |steps| (method, steps)))
    {
        // Without the finer solve, the cheap signs alone must raise the doubt.
        let settings = [
            &format!("time.method={method}"),
            &format!("time.steps={steps}"),
            "estimate.verify=false",
            "estimate.split=false",
        ];
        if scratch.try_run("fiber-network", &settings).status == Some(0) {
            let run = scratch.run("fiber-network", &settings);
            assert!(
                !run.is_reliable() || (run.error() / distance(&run.points, &exact.points) - 1.0).abs() < 0.05,
                "{:#}",
                run.report
            );
            assert!(
                run.report["stability"]["stable"] == true
                    || (run.warns("Use at least") && !run.is_reliable())
            );
            if run.is_reliable() {
                trusted += 1;
            } else {
                doubted += 1;
            }
        }
    }
    assert!(trusted > 0 && doubted > 5, "{trusted} trusted, {doubted} doubted");
}

#[test]
fn stiffness_that_comes_later_is_seen() {
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.1",
        "points: List([[1e-9, 0, 0]]), forces: [External([\"-400*t^2*x\", \"0\", \"0\"])]",
        "",
    ));
    let run = scratch.run("case.ron", &["time.steps=100"]);
    assert!(run.warns("unstable: at t = ") && !run.warns("t = 0.0000") && !run.is_reliable());
}

#[test]
fn check_measures_a_case_and_writes_nothing() {
    // One point on a tether relaxes at the rate k / (4π μ ε), and Euler's limit is 2 over that.
    let body = format!(
        "points: List([[0, 0, 0]]), forces: [Tether(to: List([[1, 0, 0]]), stiffness: {})]",
        40.0 * std::f64::consts::PI
    );
    let scratch =
        Scratch::with_case(&case("epsilon: 0.1", &body, "time: (end: 1, method: Euler, steps: Fixed(10))"));
    let ended = scratch.call(&["check", "case.ron"]).with(0, &["unstable", "63 steps"]);
    assert!(
        ended.out.contains("0.02 at the start") && ended.out.contains("MB") && !scratch.path("out").exists(),
        "{ended:?}"
    );
    assert!(scratch.call(&["check", "shear-circle"]).out.contains("0.0981; epsilon is 1.02 times that"));
}

#[test]
fn tolerances_are_delivered_in_few_passes() {
    let scratch = Scratch::new();
    for scenario in ["relaxing-circle", "shear-circle", "fiber-network"] {
        let exact = scratch.run(scenario, &["time.method=Rk6", "time.steps=600", "estimate=None"]);
        for (method, tolerance) in
            [("Heun", 1e-4), ("Rk4", 1e-6), ("DormandPrince", 1e-6), ("DormandPrince", 1e-9)]
        {
            let run = scratch.run(
                scenario,
                &[
                    &format!("time.method={method}"),
                    &format!("time.steps=Tolerance({tolerance:e})"),
                    "estimate.split=false",
                ],
            );
            let error = distance(&run.points, &exact.points);
            let passes = run.report["tolerance"]["passes"].as_array().unwrap().len();
            assert!(
                (tolerance / 20.0..=tolerance).contains(&error) && passes <= 4,
                "{scenario}, {method}: {error} in {passes} passes"
            );
            assert!(
                run.report["tolerance"]["met"] == true && (scenario == "shear-circle") == run.warns("dwarfs")
            );
        }
    }
}

#[test]
fn local_control_follows_its_tolerance_and_is_estimated() {
    let scratch = Scratch::new();
    let settings = |steps| ["time.method=DormandPrince", steps];
    let [loose, tight] = ["time.steps=Local(1e-6)", "time.steps=Local(1e-9)"]
        .map(|steps| scratch.run("relaxing-circle", &settings(steps)).error());
    assert!(loose < 1e-5 && (100.0..10_000.0).contains(&(loose / tight)), "{loose} and {tight}");
    assert!(
        (scratch.effectivity("relaxing-circle", &settings("time.steps=Local(1e-8)"), 20.0) - 1.0).abs()
            < 0.01
    );
}

#[test]
fn a_tolerance_in_a_goal_is_delivered() {
    let scratch = Scratch::new();
    let value = |steps: &str| {
        scratch
            .run("swimmer", &["time.end=0.5", "time.method=DormandPrince", steps])
            .number("/estimate/value")
    };
    assert!((value("time.steps=Tolerance(1e-8)") - value("time.steps=1000")).abs() <= 1e-8);
}

#[test]
fn a_tolerance_below_rounding_is_reported_with_the_best_result() {
    let run = Scratch::new().run(
        "shear-circle",
        &["points=16", "time.method=Rk6", "time.steps=Tolerance(1e-20)", "estimate.against=Discrete"],
    );
    assert!(
        run.warns("below rounding") && run.report["tolerance"]["met"] == false && run.error() < 1e-12,
        "{:#}",
        run.report
    );
}
