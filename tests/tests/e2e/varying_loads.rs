//! Rigid bodies whose force and torque are formulas in t.

use std::f64::consts::PI;

use stokeslet::case::{Case, Motion};

use crate::scratch::{Scratch, case};

fn sphere(load: &str, rest: &str) -> String {
    case("", &format!("points: Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Rigid({load})"), rest)
}

#[test]
fn a_sphere_follows_its_load_by_stokes_laws() {
    let load = "force: [\"6*pi*cos(rate*t)\", 0, 1.5], torque: [0, 0, \"8*pi*(t < 1)*t\"]";
    let scratch = Scratch::with_case(&sphere(load, "time: (end: 2.5, steps: 7), parameters: {\"rate\": 2}"));
    for (goal, exact) in [
        ("Centroid(body: \"a\", axis: X)", 5f64.sin() / 2.0),
        ("Centroid(body: \"a\", axis: Z)", 2.5 * 1.5 / (6.0 * PI)),
        ("TimeAverage(Spin(body: \"a\", axis: Z))", 0.2),
        ("Force(body: \"a\", axis: X)", 6.0 * PI * 5f64.cos()),
    ] {
        for method in ["Rk4", "Implicit"] {
            let run = scratch
                .run("case.ron", &[&format!("estimate.goal={goal}"), &format!("time.method={method}")]);
            run.holds(exact, 0.0);
            assert!(run.uncertainty() < 1e-3 * exact.abs(), "{goal}, {method}");
        }
    }
}

#[test]
fn the_time_estimate_holds_for_a_swimmer_that_is_pulled_by_its_head() {
    let bodies = "points: Circle(center: [-0.5, 0], radius: 0.3, count: 12), motion: Rigid(force: [\"sin(3*t)\", \"t\"], torque: [\"t^2\"])), \
                  (name: \"b\", points: Line(from: [0, 0], to: [1, 0], count: 8), motion: Swimming(frame: \"a\", path: Angle(\"0.3*s*sin(4*t)\"))";
    let scratch = Scratch::with_case(&case("epsilon: 0.1, boundary: Wall(normal: Y, at: -2)", bodies, ""));
    for goal in ["ErrorNorm", "Position(body: \"b\", point: 7, axis: Y)"] {
        let effectivity = scratch.effectivity(
            "case.ron",
            &["time.method=Heun", "time.steps=30", &format!("estimate.goal={goal}")],
            2.0,
        );
        assert!((effectivity - 1.0).abs() < 0.05, "{goal}: {effectivity}");
    }
}

#[test]
fn a_pulse_between_the_steps_is_not_passed_over() {
    let load = "force: [\"6*pi*1e3*exp(-(1e3*(t - 0.613))^2)\", 0, 0]";
    let rest =
        "time: (end: 1, steps: Local(1e-4)), estimate: (goal: Centroid(body: \"a\", axis: X), split: false)";
    Scratch::with_case(&sphere(load, rest)).run("case.ron", &[]).holds(PI.sqrt(), 0.0);
}

#[test]
fn numbers_keep_their_variant_and_formulas_are_written_back() {
    let read = |load: &str| Case::from_ron(&sphere(load, "")).unwrap();
    assert_eq!(
        read("force: [0.1, 0, 1e-300]").bodies[0].motion,
        Motion::Rigid { force: vec![0.1, 0.0, 1e-300], torque: vec![] }
    );
    let varying = read("force: [0.1, 0, \"t\"]");
    assert_eq!(Case::from_ron(&varying.to_ron()).unwrap(), varying);
}

#[test]
fn a_faulty_load_is_refused_with_its_place() {
    for (load, words) in [
        ("force: [\"x\", 0, 0]", ["motion.force.0", "`x` is unknown"]),
        ("torque: [\"t\"]", ["motion.torque", "needs 3"]),
        ("force: [true, 0, 0]", ["case.ron:4", "a number, or a formula"]),
        ("force: [\"1/t\", 0, 0]", ["motion.force.0", "not finite"]),
    ] {
        Scratch::with_case(&sphere(load, "")).try_run("case.ron", &[]).with(2, &words);
    }
}

/// The few steps of two levels can then make one error, and their change shows none of it.
#[test]
fn the_uncertainty_covers_the_steps_of_the_levels_under_a_load_that_oscillates() {
    for trial in 0..24 {
        let [rate, end, phase] = [(2.0f64, 4.5), (3.0, 3.5), (5.0, 6.0)]
            .map(|(root, range)| 0.5 + range * (f64::from(trial) * root.sqrt()).fract());
        let load =
            format!("force: [\"6*pi*cos({rate}*t + {phase})\", 0, 0], torque: [0, 0, \"t < 0.4*{end}\"]");
        let rest = format!(
            "time: (end: {end}, steps: 12), estimate: (goal: Centroid(body: \"a\", axis: X), split: false)"
        );
        let exact = ((rate * end + phase).sin() - phase.sin()) / rate;
        Scratch::with_case(&sphere(&load, &rest)).run("case.ron", &[]).holds(exact, 0.0);
    }
}
