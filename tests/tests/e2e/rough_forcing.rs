//! Kinks, pulses and jets, against their integrals.

use std::f64::consts::PI;

use crate::scratch::{Finished, Scratch, case};

const TRACER: &str = "points: List([[0, 1]]), motion: Tracer";
const MANY_TRACERS: &str = "points: Line(from: [0, 0], to: [0, 1], count: 501), motion: Tracer";
const GOAL: &str = "estimate: (goal: Position(body: \"a\", point: 0, axis: X), split: false)";

fn carried_by(speed: &str, body: &str, settings: &[&str]) -> Finished {
    let fluid = format!("epsilon: 0.1, flow: Formula([\"{speed}\", \"0\"])");
    Scratch::with_case(&case(&fluid, body, GOAL)).run("case.ron", settings)
}

fn true_error(run: &Finished, exact: f64) -> f64 {
    exact - run.number("/estimate/value")
}

#[track_caller]
fn is_right(run: &Finished, exact: f64) -> bool {
    let error = true_error(run, exact);
    (run.error() - error).abs() <= 0.1 * error.abs() + 1e-13
}

/// Speeds with their integrals from 0 to 1.
fn rough_speeds() -> [(&'static str, f64); 8] {
    let kink = (0.249f64.powi(2) + 0.751f64.powi(2)) / 2.0;
    [
        ("cos(t) + abs(t - 0.249)", 1f64.sin() + kink),
        ("max(0, t - 0.3)^1.5", 0.7f64.powf(2.5) / 2.5),
        ("sqrt(t)", 2.0 / 3.0),
        ("(t - 0.37)/abs(t - 0.37)", 0.26),
        ("abs(sin(5*pi*t))", 2.0 / PI),
        ("cos(t) + exp(-((t - 0.49)/0.001)^2)/0.001", 1f64.sin() + PI.sqrt()),
        ("1e-3*exp(-((t - 0.61)/1e-7)^2)/1e-7", 1e-3 * PI.sqrt()),
        ("1e-4/(1e-8 + (t - 0.43)^2)", 0.57e4f64.atan() + 0.43e4f64.atan()),
    ]
}

#[test]
fn a_tolerance_is_met_across_kinks_and_pulses() {
    for (speed, exact) in rough_speeds() {
        for method in ["time.method=Rk4", "time.method=DormandPrince"] {
            let run = carried_by(speed, TRACER, &[method, "time.steps=Tolerance(1e-6)"]);
            assert!(
                true_error(&run, exact).abs() <= 1e-6 && run.report["tolerance"]["met"] == true,
                "{speed}: {:#}",
                run.report
            );
            assert!(!run.is_reliable() || is_right(&run, exact), "{speed}: {:#}", run.report);
        }
    }
}

#[test]
fn with_fixed_steps_the_estimate_is_right_or_doubted_and_the_check_is_right() {
    for (speed, exact) in rough_speeds() {
        let run = carried_by(speed, TRACER, &[]);
        assert!(!run.is_reliable() || is_right(&run, exact), "{speed}: {:#}", run.report);
        let error = true_error(&run, exact);
        assert!(
            (run.number("/estimate/check") - error).abs() <= 0.02 * error.abs() + 1e-13,
            "{speed}: {:#}",
            run.report
        );
    }
}

#[test]
fn steps_end_on_kinks_and_keep_their_order() {
    let run = carried_by("abs(t - 0.333) + max(0, t - 0.5)", TRACER, &[]);
    assert_eq!(run.report["steps"], 11);
    assert!(
        true_error(&run, (0.333f64.powi(2) + 0.667f64.powi(2)) / 2.0 + 0.125).abs() < 1e-14
            && run.is_reliable()
    );

    // The velocity of a path with a corner jumps.
    let body =
        "points: List([[0, 1]]), motion: Prescribed(path: Formula([\"min(t, 0.25) + max(t, 0)\", \"y0\"]))";
    let scratch = Scratch::with_case(&case("epsilon: 0.1", body, GOAL));
    for steps in ["time.steps=10", "time.steps=Local(1e-3)"] {
        assert!(true_error(&scratch.run("case.ron", &[steps]), 1.25).abs() < 1e-14);
    }
    assert!(scratch.call(&["check", "case.ron"]).out.contains("cut at 1 kink"));
}

#[test]
fn a_narrow_jet_is_not_stepped_over() {
    let fluid = "epsilon: 0.1, flow: Formula([\"exp(-((y - 33)/0.1)^2)\", \"1\"])";
    let run = Scratch::with_case(&case(fluid, TRACER, GOAL))
        .run("case.ron", &["time.end=100", "time.steps=Tolerance(1e-4)"]);
    assert!(true_error(&run, 0.1 * PI.sqrt()).abs() < 1e-4 && run.report["tolerance"]["met"] == true);
}

#[test]
fn every_formula_of_a_case_is_scanned() {
    let pulse = "exp(-((t - 0.437)/1e-4)^2)";
    let chain = "points: Line(from: [0, 1], to: [1, 1], count: 3), forces";
    let cases = [
        (format!("{chain}: [External([\"{pulse}\", \"0\"])]"), GOAL.to_owned()),
        (
            format!("{chain}: [Springs(links: Chain, law: Hooke(1), rest: Formula(\"l0*(1 + {pulse})\"))]"),
            GOAL.into(),
        ),
        (format!("{chain}: [Tether(to: Formula([\"x0 + {pulse}\", \"y0\"]), stiffness: 1)]"), GOAL.into()),
        (
            format!("{chain}: [Bending(along: Chain, stiffness: 0.1, curvature: Formula(\"{pulse}\"))]"),
            String::new(),
        ),
        (
            TRACER.into(),
            format!("estimate: (goal: TimeAverage(Formula(body: \"a\", formula: \"y*{pulse}\")))"),
        ),
    ];
    for (body, estimate) in cases {
        let run =
            Scratch::with_case(&case("epsilon: 0.1, outer_length: 4", &body, &estimate)).run("case.ron", &[]);
        assert!(!run.is_reliable() && run.number("/estimate/check").abs() > 1e-7, "{body}: {:#}", run.report);
    }
}

#[test]
fn large_runs_are_checked_when_their_forcing_is_rough() {
    for summation in ["fluid.summation=Direct", "fluid.summation=Fast(1e-3)"] {
        let pulse = carried_by("1 + exp(-((t - 0.333)/1e-4)^2)", MANY_TRACERS, &[summation, "time.steps=4"]);
        assert!(
            !pulse.is_reliable() && (pulse.number("/estimate/check") / (1e-4 * PI.sqrt()) - 1.0).abs() < 0.02
        );
        let ripple = carried_by("1 + 1e-4*sin(70*t)", MANY_TRACERS, &[summation, "time.steps=4"]);
        assert!(
            ripple.report["estimate"]["check"].is_number()
                && is_right(&ripple, 1.0 + 1e-4 * (1.0 - 70f64.cos()) / 70.0)
        );
    }
    assert!(carried_by("exp(t)", MANY_TRACERS, &[]).report["estimate"]["check"].is_null());
}

#[test]
fn what_cannot_be_resolved_or_checked_is_doubted() {
    let aliased = carried_by("sin(1e7*t)", TRACER, &[]);
    assert!(!aliased.is_reliable() || is_right(&aliased, (1.0 - 1e7f64.cos()) / 1e7));
    assert!(carried_by("1/(t - 0.3712)", TRACER, &[]).has_code("unresolved"));
    let unchecked = carried_by("sqrt(t)", TRACER, &["estimate.verify=false", "time.steps=Tolerance(1e-4)"]);
    assert!(unchecked.has_code("unchecked") && unchecked.report["tolerance"]["met"] == false);
}

#[test]
fn the_average_of_a_pulse_that_no_sample_meets() {
    let goal = "estimate.goal=TimeAverage(Formula(body: \"a\", formula: \"y*exp(-(200*(t - 0.35))^2)\"))";
    let run = carried_by("1", TRACER, &[goal, "time.steps=Tolerance(1e-7)"]);
    assert!(run.is_reliable() && is_right(&run, PI.sqrt() / 200.0) && run.number("/steps") < 200.0);
}
