//! The implicit method on every kind of model, against explicit runs.

use crate::scratch::{Finished, Scratch, case, coordinates, distance, kept};

const LINE: &str = "points: Line(from: [0, 0, 1], to: [1, 0, 1], count: 9)";
const TIME: &str = "time: (end: 1, method: Implicit, steps: Tolerance(1e-6)), estimate: (against: Discrete)";

#[test]
fn the_stiff_references_hold() {
    for name in ["stiff-filament", "stiff-gel", "stiff-swimmer"] {
        let folder = kept("reference").join(name);
        let scratch = Scratch::new();
        let run = scratch.run(folder.to_str().unwrap(), &[]);
        let exact = coordinates(&folder.join("exact.csv"));
        let error = distance(&run.points, &exact);
        assert!(error <= run.number("/tolerance/requested") && run.number("/steps") <= 30.0, "{name}");
        assert!(run.is_reliable() && (run.error() / error - 1.0).abs() < 0.01, "{name}");
        assert!(distance(&coordinates(&scratch.path("out/corrected.csv")), &exact) < error / 20.0);
        assert!(
            run.report["estimate"]["time"]["residual"].is_null()
                && run.ended.out.contains("only for explicit methods")
        );
    }
}

#[test]
fn every_model_agrees_with_a_fine_explicit_run() {
    let filament = |more: &str| format!("{LINE}, forces: [Filament(stretch: 20, bending: 0.02, {more})]");
    let ball = "points: Sphere(center: [-0.2, 0, 1], radius: 0.2, count: 12)";
    let cases = [
        ("", filament("curvature: Formula(\"5*abs(t - 0.3) + 3*max(0, s - t)\")")),
        ("", filament("curvature: Formula(\"(t - 0.37)/abs(t - 0.37)\"), end: Hinged")),
        ("flow: Formula([\"0\", \"20*exp(-(300*(t - 0.41))^2)*x^2\", \"0\"])", filament("start: Clamped")),
        (
            "flow: Shear(1), boundary: Wall(normal: Z, at: 0)",
            format!(
                "{ball}, motion: Rigid(), forces: [Tether(to: Initial, stiffness: 300, points: List([11]))]"
            ),
        ),
        (
            "solver: Gmres",
            format!(
                "{}), (name: \"b\", {ball}, motion: Rigid()",
                filament("load: [0, 1, 0], start: ClampedTo(\"b\")")
            ),
        ),
        (
            "flow: Strain(1)",
            format!(
                "{LINE}, weights: ArcLength, forces: [Maxwell(links: Chain, law: Fiber(9000), viscosity: 3000), Gravity([0, 1, 1])]"
            ),
        ),
        (
            "",
            format!(
                "{LINE}, forces: [Repulsion(range: 0.3, strength: 30), External([\"0.5 - x\", \"x^2\", \"0\"])]"
            ),
        ),
    ];
    for (fluid, body) in cases {
        let scratch = Scratch::with_case(&case(&format!("epsilon: 0.08, {fluid}"), &body, TIME));
        let run = scratch.run("case.ron", &[]);
        let exact = scratch
            .run("case.ron", &["time.method=DormandPrince", "time.steps=Local(1e-12)", "estimate=None"]);
        let error = distance(&run.points, &exact.points);
        assert!(
            run.is_reliable() && error <= 1e-6 && (run.error() / error - 1.0).abs() < 0.05,
            "{body}: {error}, {:#}",
            run.report
        );
    }
}

#[test]
fn the_shares_of_steps_and_points_are_those_of_their_own_errors() {
    // One point is stirred until t = 0.5, and another rests.
    let body = "points: List([[0, 0, 0], [0, 1e9, 0]]), motion: Tracer";
    let fluid = "epsilon: 0.1, flow: Formula([\"max(0, 0.5 - t)^7*exp(-y^2)*sin(9*t)\", \"0\", \"0\"])";
    let scratch = Scratch::with_case(&case(fluid, body, "time: (end: 1, method: Implicit, steps: Fixed(8))"));
    let run = scratch.run("case.ron", &[]);
    let column = |file: &str, name: &str| -> Vec<f64> {
        let text = scratch.read(file);
        let place = text.lines().next().unwrap().split(',').position(|header| header == name).unwrap();
        text.lines().skip(1).map(|line| line.split(',').nth(place).unwrap().parse().unwrap()).collect()
    };
    let of_steps = column("out/history.csv", "total");
    assert!(of_steps[4..].iter().all(|share| share.abs() < 1e-4 * run.error()));
    assert!((of_steps.iter().sum::<f64>() / run.error() - 1.0).abs() < 1e-9);
    assert!(!run.has_code("split-uncertain"));
    assert!(column("out/point-errors.csv", "total")[1].abs() < 1e-4 * run.error());
}

#[test]
fn a_goal_that_bends_within_the_error_leaves_the_shares_in_doubt_and_the_total_reliable() {
    // The point ends at x = e³, about which the goal swings by 2.5 radians over the error.
    let fluid = "epsilon: 0.1, flow: Formula([\"3*x\", \"0\"])";
    let time = "time: (end: 1, method: Implicit, steps: Fixed(4))";
    let scratch = Scratch::with_case(&case(fluid, "points: List([[1, 0]]), motion: Tracer", time));
    let computed = scratch.run("case.ron", &[]).points[0];
    let phase = format!("{:e}*(x - {computed:e}) - 1.25", 2.5 / (3f64.exp() - computed));
    let run =
        scratch.run("case.ron", &[&format!("estimate.goal=Formula(body: \"a\", formula: \"sin({phase})\")")]);
    assert!(
        run.is_reliable() && (run.error() / (2.0 * 1.25f64.sin()) - 1.0).abs() < 0.05,
        "{:#}",
        run.report
    );
    // The shares add up to the slope in the middle times the swing.
    assert!((run.error() - run.number("/estimate/time/unassigned") - 2.5).abs() < 0.1);
    assert!(run.has_code("split-uncertain") && run.warns("shares of the steps"));
}

#[test]
fn a_fixed_step_on_which_newton_fails_is_a_clear_error_and_any_other_is_cut() {
    let body = format!(
        "{LINE}, forces: [Filament(stretch: 1e6, bending: 1, curvature: Formula(\"9*sin(9*(s - t))\"))]"
    );
    let scratch = Scratch::with_case(&case("epsilon: 0.08", &body, TIME));
    scratch
        .try_run("case.ron", &["time.steps=1"])
        .with(1, &["Newton's method does not converge", "Tolerance"]);
    assert_eq!(
        scratch.run("case.ron", &["time.steps=Local(10)", "estimate=None"]).report["status"],
        "finished"
    );
}

#[test]
fn long_steps_do_not_hide_a_buckling() {
    let column = "points: Curve(coordinates: [\"1e-7*s^2\", \"s\", \"0\"], from: 0, to: 1, count: 9, closed: false), \
                  forces: [Filament(stretch: 1e5, bending: 0.02, load: [0, -1, 0], start: Clamped)]";
    let scratch = Scratch::with_case(&case("epsilon: 0.08", column, TIME));
    let height = |run: &Finished| run.points[25];
    let damped = scratch.run("case.ron", &["time.end=2000", "time.steps=2"]);
    assert!(height(&damped) > 0.9 && damped.has_code("fast-growth") && !damped.is_reliable());
    let followed = scratch.run("case.ron", &["time.end=2000", "time.steps=Local(1e-4)"]);
    assert!(height(&followed) < -0.5 && !followed.has_code("fast-growth"));
}

#[test]
fn membranes_and_solids_keep_their_spatial_error() {
    let scratch = Scratch::new();
    let implicit = ["time.method=Implicit", "time.steps=Local(1e-6)"];
    let area = "estimate.goal=Area(body: \"cell\")";
    scratch
        .run("shear-circle", &[&implicit[..], &[area, "points=32"]].concat())
        .holds(std::f64::consts::PI, 0.0);

    let tethered = "points: Sphere(center: [0, 0, 1], radius: 0.4, count: 20), motion: Rigid(), \
                    forces: [Tether(to: Initial, stiffness: 50, points: List([19]))]";
    let goal = "estimate: (goal: Centroid(body: \"a\", axis: X))";
    scratch.write(
        "case.ron",
        case("epsilon: 0.1, flow: Shear(1)", tethered, &format!("time: (end: 1, steps: Fixed(20)), {goal}")),
    );
    let explicit = scratch.run("case.ron", &[]);
    scratch.run("case.ron", &implicit).holds(explicit.corrected(), explicit.uncertainty());
}

#[test]
fn it_is_recommended_with_its_saving() {
    let stiff = kept("reference/stiff-filament");
    let stiff = stiff.to_str().unwrap();
    let scratch = Scratch::new();
    let advice = ["`method: Implicit`", "times as fast"];
    scratch.call_with(&["check", stiff], &["time.method=Rk4"]).with(0, &advice);
    scratch.try_run(stiff, &["time.method=Rk4", "time.steps=100"]).with(1, &advice);
    for steps in ["time.steps=8000", "time.steps=Local(1e-6)"] {
        assert!(
            scratch
                .run(stiff, &["time.method=Rk4", "time.end=0.3", steps, "estimate=None"])
                .has_code("stiff")
        );
    }
    assert!(
        !scratch.run("shear-circle", &["points=8", "time.steps=9000", "estimate=None"]).has_code("stiff")
    );
    assert_eq!(scratch.call(&["check", stiff]).with(0, &[]).err, "");
}

#[test]
fn its_bits_depend_on_neither_threads_nor_memory_and_its_steps_not_on_units() {
    let scratch = Scratch::new();
    let run = |more: &[&str]| {
        let settings = ["columns=3", "points=9", "time.end=0.2", "time.steps=3", "estimate.against=Discrete"];
        scratch
            .call_with(&[&["run", "cilium", "--out", "out", "--no-plots"], more].concat(), &settings)
            .with(0, &[]);
        ["final.csv", "history.csv", "report.json"].map(|name| scratch.read(&format!("out/{name}")))
    };
    assert!(run(&["--threads", "1"]) == run(&["--threads", "3", "--memory", "30MB"]));

    let in_units = |length: f64, time: f64, force: f64| {
        let fluid = format!("epsilon: {:e}, viscosity: {:e}", 0.08 * length, force * time / length.powi(2));
        let body = format!(
            "points: Line(from: [0, 0, 0], to: [{length:e}, 0, 0], count: 9), \
             forces: [Filament(stretch: {:e}, bending: {:e}, load: [0, {:e}, 0], start: Clamped)]",
            1e4 * force,
            0.05 * force * length.powi(2),
            force / length
        );
        let time = format!("time: (end: {time:e}, method: Implicit, steps: Local({:e}))", 1e-6 * length);
        let run = Scratch::with_case(&case(&fluid, &body, &time)).run("case.ron", &[]);
        [run.number("/steps"), run.points[25] / length, run.error() / length, run.uncertainty() / length]
    };
    assert!(distance(&in_units(1.0, 1.0, 1.0), &in_units(1e-6, 1e3, 1e-13)) < 1e-7);
}

#[test]
fn a_prescribed_solid_with_elastic_forces_has_its_reference() {
    let body = "points: Sphere(center: [0, 0, 0], radius: 1, count: 20), forces: [Tether(to: Initial, stiffness: 2)],
                motion: Prescribed(path: Formula([\"x0 + sin(t)\", \"y0\", \"z0\"]))";
    let rest = "time: (end: 1, method: Implicit, steps: Fixed(2)), estimate: (goal: Energy)";
    // Each of the 20 tethers is stretched by sin 1.
    Scratch::with_case(&case("epsilon: 0.3", body, rest))
        .run("case.ron", &[])
        .holds(20.0 * 1f64.sin().powi(2), 0.0);
}
