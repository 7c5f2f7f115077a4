//! `output.goals`: several goals at every frame, each with its own error.

use std::f64::consts::PI;

use crate::scratch::{Finished, Scratch, case, instant};

/// Asserts that the saved goal with this `number` is reliable and holds the `exact` value, with an uncertainty of at
/// most `widest`.
#[track_caller]
fn holds(run: &Finished, number: usize, exact: f64, widest: f64) {
    let [value, error, uncertainty] =
        ["value", "error", "uncertainty"].map(|key| run.number(&format!("/goals/{number}/{key}")));
    let goal = &run.report["goals"][number];
    assert!(goal["reliable"] == true && (value + error - exact).abs() <= uncertainty, "{exact}: {goal}");
    assert!(uncertainty <= widest, "{goal}");
}

/// A unit sphere that moves at cos t along the shear, in which it spins.
fn sphere(goals: &str) -> Scratch {
    let body = "points: Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Rigid(force: [\"6*pi*cos(t)\", 0, 0])";
    Scratch::with_case(&case("flow: Shear(1)", body, &format!("output: (goals: [{goals}])")))
}

#[test]
fn each_goal_of_a_solid_is_corrected_by_the_same_levels() {
    let goals = "Centroid(body: \"a\", axis: X), Spin(body: \"a\", axis: Y), Stresslet(body: \"a\", axes: (X, Z)), \
                 TimeAverage(Velocity(body: \"a\", axis: X)), Volume(body: \"a\"), TimeAverage(Centroid(body: \"a\", axis: X))";
    let scratch = sphere(goals);
    for own_goal in ["ErrorNorm", "TimeAverage(Power)"] {
        let run = scratch.run("case.ron", &[&format!("estimate.goal={own_goal}")]);
        let exact = [1f64.sin(), 0.5, 10.0 * PI / 3.0, 1f64.sin(), 4.0 * PI / 3.0, 1.0 - 1f64.cos()];
        for (number, exact) in exact.into_iter().enumerate() {
            holds(&run, number, exact, 2e-3 * exact);
        }
        assert_eq!(
            run.ended.out.matches("corrected").count(),
            exact.len() + usize::from(own_goal != "ErrorNorm")
        );
    }
}

/// A stiff rod sinks end on at a steady speed, so its mean speed is its way, and its mean power that times its weight.
#[test]
fn the_averages_of_a_filament_are_those_of_its_true_tube() {
    let body = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 21), radius: 0.04, \
                forces: [Filament(stretch: 2500, bending: 1, load: [3, 0, 0])]";
    let rest = "time: (end: 1, method: Implicit, steps: Fixed(4)), estimate: (goal: Centroid(body: \"a\", axis: X)), \
                output: (goals: [TimeAverage(Velocity(body: \"a\", axis: X)), TimeAverage(Power), Velocity(body: \"a\", axis: X)])";
    let run = Scratch::with_case(&case("", body, rest)).run("case.ron", &[]);
    let speed = run.corrected() - 0.5;
    for (number, exact) in [speed, 3.0 * speed, speed].into_iter().enumerate() {
        holds(&run, number, exact, 0.01 * exact);
        let [value, error] = ["value", "error"].map(|key| run.number(&format!("/goals/{number}/{key}")));
        assert!((error / (exact - value) - 1.0).abs() < 0.05, "{number}: {error}");
    }
}

#[test]
fn a_time_error_is_given_where_no_more_is_known() {
    // The point relaxes as e^(-t/2).
    let body = format!(
        "points: List([[1, 0, 0]]), forces: [Tether(to: List([[0, 0, 0]]), stiffness: {})]",
        0.2 * PI
    );
    let goals = "output: (goals: [Formula(body: \"a\", formula: \"x^2\"), TimeAverage(Centroid(body: \"a\", axis: X))])";
    let scratch = Scratch::with_case(&case("epsilon: 0.1", &body, goals));
    for settings in [["time.method=Heun", "time.steps=10"], ["time.method=Implicit", "time.steps=2"]] {
        let run = scratch.run("case.ron", &settings);
        let effectivity = run.number("/goals/0/error") / ((-1f64).exp() - run.number("/goals/0/value"));
        assert!(
            (effectivity - 1.0).abs() < 0.05 && run.report["goals"][0]["uncertainty"].is_null(),
            "{effectivity}"
        );
        let average = &run.report["goals"][1];
        assert!(average["error"].is_null() && average["note"].as_str().unwrap().contains("`goal`"));
        assert!((run.number("/goals/1/value") - 2.0 * (1.0 - (-0.5f64).exp())).abs() < 1e-3);
    }
}

#[test]
fn goals_need_no_estimate_and_change_no_motion() {
    let goals =
        "Force(body: \"a\", axis: X), TimeAverage(Power), Formula(body: \"a\", formula: \"ln(0.5 - t)\")";
    for estimate in ["estimate=None", "estimate.against=Discrete"] {
        let settings = ["time.steps=Local(1e-7)", "output.frames=5", estimate];
        let scratch = sphere(goals);
        let run = scratch.run("case.ron", &settings);
        assert_eq!(run.points, sphere("").run("case.ron", &settings).points);
        assert!(run.has_code("goal-not-finite") && run.ended.out.contains("force of `a`"));
        let table = scratch.read("out/goals.csv");
        assert!(table.lines().count() > 3 && table.ends_with(",\n"), "{table}");
        for (frame, row) in table.lines().skip(1).enumerate() {
            let [t, force] = [0, 1].map(|column| row.split(',').nth(column).unwrap().parse::<f64>().unwrap());
            assert!((force - 6.0 * PI * t.cos()).abs() < 1e-9);
            assert_eq!(force, run.number(&format!("/goals/0/values/{frame}")));
        }
    }
}

#[test]
fn a_membranes_goals_have_their_whole_error() {
    let run = Scratch::new().run("shear-circle", &["output.goals=[Area(body: \"cell\")]"]);
    holds(&run, 0, PI, 0.1 * run.number("/goals/0/error").abs());
}

#[test]
fn a_goal_with_no_value_at_a_frame_is_refused_with_its_place() {
    for goal in ["ErrorNorm", "Random(samples: 2)", "Force(body: \"b\", axis: X)", "TimeAverage(ErrorNorm)"] {
        sphere(&format!("Power, {goal}")).try_run("case.ron", &[]).with(2, &["output.goals.1"]);
    }
    let body = "points: List([[0, 0]]), forces: [Gravity([1, 0])]";
    for goal in ["TimeAverage(Power)", "Stresslet(body: \"a\", axes: (X, Z))"] {
        let text = instant("epsilon: 1", body, &format!("output: (goals: [{goal}])"));
        Scratch::with_case(&text).try_run("case.ron", &[]).with(2, &["output.goals.0"]);
    }
}

/// The sphere moves evenly, so nothing but the average itself can make the reference's steps follow its peak.
#[test]
fn the_mean_flow_at_a_place_that_a_sphere_passes_is_stokes() {
    for (end, x, y) in [(20.0, 7.0, 1.2), (15.0, 6.0, 1.2), (47.0, 39.0, 1.4)] {
        let body = "points: Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Prescribed(path: Translate([1, 0, 0]))";
        let rest = format!(
            "time: (end: {end}, steps: 20), estimate: (goal: Force(body: \"a\", axis: X)), \
             output: (goals: [TimeAverage(FluidVelocity(at: [{x}, {y}, 0], axis: X))])"
        );
        // The integral of Stokes' velocity along the sphere's way.
        let integral = |along: f64| {
            let r = along.hypot(y);
            1.5 * (along / y).asinh() - 0.75 * along / r + 0.25 * along / r.powi(3)
        };
        let exact = (integral(x) - integral(x - end)) / end;
        holds(&Scratch::with_case(&case("", body, &rest)).run("case.ron", &[]), 0, exact, 0.01 * exact);
    }
}

#[test]
fn a_sweep_shows_the_goals_with_or_without_an_estimate() {
    let scratch = sphere("Centroid(body: \"a\", axis: X)");
    for (estimate, is_corrected) in [("estimate=None", false), ("estimate.split=false", true)] {
        let printed = scratch
            .call_with(&["sweep", "case.ron", "--out", "swept"], &["time.end=1,2", estimate])
            .with(0, &[])
            .out;
        assert!(
            printed.contains("centroid of `a`") && printed.contains(", corrected") == is_corrected,
            "{printed}"
        );
        let table = scratch.read("swept/sweep.csv");
        assert!(
            table
                .lines()
                .next()
                .unwrap()
                .ends_with("goal_0,goal_0_value,goal_0_error,goal_0_uncertainty,goal_0_reliable")
        );
        let value: f64 = table.trim().rsplit(',').nth(3).unwrap().parse().unwrap();
        assert!((value - 2f64.sin()).abs() < 0.03, "{table}");
        assert!(scratch.read("swept/sweep.svg").contains("Saved goal 0"));
    }
}
