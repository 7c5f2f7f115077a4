//! Closed shapes with the fluid inside.

use std::f64::consts::PI;

use crate::scratch::{Scratch, case, instant};

const BALL: &str = "points: Sphere(center: [0, 0, 0], radius: 0.5, count: 60)";
const PULLED: &str = "motion: Prescribed(path: Translate([1, 0, 0]))";
const GLOBE: &str =
    "(name: \"w\", points: Sphere(center: [0, 0, 0], radius: 1, count: 200), motion: Container";
const DRAG: &str = "estimate: (goal: Force(body: \"a\", axis: X))";

/// The drag of a sphere at the middle of one that is twice as large.
fn concentric_drag() -> f64 {
    let ratio: f64 = 0.5;
    3.0 * PI * (1.0 - ratio.powi(5))
        / (1.0 - 2.25 * ratio + 2.5 * ratio.powi(3) - 2.25 * ratio.powi(5) + ratio.powi(6))
}

#[test]
fn concentric_spheres_and_circles_have_their_exact_drag_in_any_units() {
    let spheres = Scratch::with_case(&instant("", &format!("{BALL}, {PULLED}), {GLOBE}"), DRAG));
    spheres.run("case.ron", &[]).holds(concentric_drag(), 0.0);
    let mut computed = Vec::new();
    for size in [1e-6, 1.0, 1e3] {
        let circles = format!(
            "points: Circle(center: [0, 0], radius: {size}, count: 40), motion: Prescribed(path: Translate([1, 0]))), \
             (name: \"w\", points: Circle(center: [0, 0], radius: {}, count: 80), motion: Container",
            2.0 * size
        );
        let run = Scratch::with_case(&instant("", &circles, DRAG)).run("case.ron", &[]);
        run.holds(4.0 * PI / (2.0_f64.ln() - 0.6), 0.0);
        computed.push(run.number("/estimate/value"));
    }
    assert!(computed.iter().all(|value| (value / computed[0] - 1.0).abs() < 1e-8), "{computed:?}");
}

#[test]
fn the_resistance_is_that_of_the_bodies_within() {
    let bodies =
        format!("{}), (name: \"b\", {BALL}, motion: Rigid()", GLOBE.trim_start_matches("(name: \"w\","));
    let scratch = Scratch::with_case(&instant("", &bodies, ""));
    scratch.call(&["resistance", "case.ron", "--out", "out"]).with(0, &[]);
    let answer = scratch.json("out/resistance.json");
    assert_eq!(answer["bodies"], serde_json::json!(["b"]));
    for (unit, exact) in [(0, concentric_drag()), (5, PI / (1.0 - 0.125))] {
        let [value, uncertainty] =
            ["corrected", "uncertainty"].map(|key| answer["resistance"][key][unit][unit].as_f64().unwrap());
        assert!((value - exact).abs() <= uncertainty && uncertainty < 1e-3 * exact);
    }
}

#[test]
fn a_sphere_of_points_holds_tubes_and_surfaces_as_the_exact_cavity_does() {
    for (body, goal) in [
        (
            "points: Line(from: [-0.5, 0.2, 0], to: [0.5, 0, 0], count: 30), motion: Rigid(force: [1, 1, 0])",
            "Velocity(body: \"a\", axis: Y)",
        ),
        (
            "points: Ellipsoid(center: [0.1, 0, 0], semi_axes: [0.5, 0.3, 0.3], count: 100), forces: [Surface(law: Tension(1))]",
            "FluidVelocity(at: [0.7, 0.1, 0], axis: X)",
        ),
    ] {
        let goal = format!("estimate: (goal: {goal})");
        let cavity = instant("epsilon: 0.03, boundary: Sphere(center: [0, 0, 0], radius: 1)", body, &goal);
        let exact = Scratch::with_case(&cavity).run("case.ron", &[]);
        let text = instant("epsilon: 0.03", &format!("{body}), {GLOBE}, epsilon: 0.08"), &goal);
        let run = Scratch::with_case(&text).run("case.ron", &[]);
        run.holds(exact.corrected(), exact.uncertainty());
        assert!(run.uncertainty() + exact.uncertainty() < 0.01 * exact.corrected().abs());
    }
}

#[test]
fn the_slip_on_the_wall_counts_in_full_where_the_flow_is_slow() {
    let body = "points: Sphere(center: [-0.049, 0.069, 0.128], radius: 0.43, count: 60), motion: Rigid(force: [-0.243, 0.875, 0.42])";
    let probes =
        ["0.1, -0.5, 0.7", "-0.9, 0.2, 0.1", "0.6, 0.6, -0.5", "0, 0, -0.98", "-0.4, 0.8, 0.4", "0.7, 0, 0"];
    let goals = probes.map(|at| format!("FluidVelocity(at: [{at}], axis: X)")).join(", ");
    let rest = format!("estimate: (goal: Power), output: (goals: [{goals}])");
    let cavity = instant("boundary: Sphere(center: [0, 0, 0], radius: 1)", body, &rest);
    let exact = Scratch::with_case(&cavity).run("case.ron", &["estimate.precision=1e-7"]);
    let run = Scratch::with_case(&instant("", &format!("{body}), {GLOBE}"), &rest)).run("case.ron", &[]);
    for goal in 0..probes.len() {
        let [of_the_run, of_the_cavity] = [&run, &exact].map(|run| {
            let [value, error] = ["value", "error"].map(|key| run.number(&format!("/goals/{goal}/{key}")));
            value + error
        });
        let uncertainty = run.number(&format!("/goals/{goal}/uncertainty"));
        assert!((of_the_run - of_the_cavity).abs() < uncertainty, "{goal}");
        // The slip's peak is above its mean, which is a share of a component of the ball's speed.
        assert!(uncertainty > 0.5 * run.number("/estimate/reference/slip") * run.corrected());
    }
}

#[test]
fn the_background_flow_passes_and_there_is_none_outside() {
    let bodies = "points: List([[0, 0.5]]), motion: Tracer), \
                  (name: \"w\", points: List([[-2, -1], [0, -1], [2, -1], [2, 1], [0, 1], [-2, 1]]), motion: Container";
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.5, flow: Formula([\"1 - y^2\", \"0\"])",
        bodies,
        "estimate: None",
    ));
    let run = scratch.run("case.ron", &[]);
    assert!((run.points[0] - 0.75).abs() < 1e-12 && run.points[2] == -2.0 && !run.has_code("flow-slips"));
    let printed = scratch.call(&["flow", "out", "--at", "0,3"]).with(0, &[]).out;
    let row: Vec<f64> =
        printed.lines().last().unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(row[row.len() - 3..], [0.0; 3]);
    assert!(scratch.run("case.ron", &["fluid.flow=Shear(1)"]).has_code("flow-slips"));
    // This one vanishes on the nearer wall alone.
    assert!(scratch.run("case.ron", &["fluid.flow=Formula([\"1 - y\", \"0\"])"]).has_code("flow-slips"));
    assert!(scratch.run("case.ron", &["time.end=4"]).warns("`w`"));
}

#[test]
fn the_time_error_within_one_is_right_by_either_kind_of_method() {
    let bodies = "points: List([[0, 0], [0.3, 0.2], [0.5, -0.1]]), \
         forces: [Springs(links: Chain, law: Hooke(9), rest: Length(0.2)), Gravity([0, -1])]), \
         (name: \"w\", points: Circle(center: [0, 0], radius: 1, count: 40), motion: Container";
    let fluid = "epsilon: 0.08, flow: Formula([\"y*(1 - x^2 - y^2)\", \"-x*(1 - x^2 - y^2)\"])";
    let scratch =
        Scratch::with_case(&case(fluid, bodies, "estimate: (goal: Centroid(body: \"a\", axis: Y))"));
    for settings in [["time.method=Heun", "time.steps=20"], ["time.method=Implicit", "time.steps=3"]] {
        let effectivity = scratch.effectivity("case.ron", &settings, 10.0);
        assert!((effectivity - 1.0).abs() < 0.05, "{settings:?}: {effectivity}");
    }
}

#[test]
fn bad_containers_are_refused_with_their_place() {
    let within = format!("{BALL}, {PULLED}), {GLOBE}");
    let line = "(name: \"w\", points: Line(from: [0, 0, 1], to: [1, 0, 1], count: 9), motion: Container";
    for (fluid, bodies, rest, words) in [
        (
            "",
            within.replace("[0, 0, 0], radius: 0.5", "[0.6, 0, 0], radius: 0.5"),
            "",
            ["bodies.0.points", "outside"],
        ),
        ("", format!("{within}), {}", GLOBE.replace('w', "v")), "", ["bodies.2.motion", "already"]),
        ("", format!("{within}, forces: [Gravity([0, 0, 1])]"), "", ["bodies.1.forces", "fixed"]),
        ("", format!("{BALL}, {PULLED}), {line}"), "", ["bodies.1.points", "must be closed"]),
        ("period: [5, 5, 5]", within.clone(), "", ["fluid.period", "within `w`"]),
        ("", within.clone(), &DRAG.replace("\"a\"", "\"w\""), ["goal.body", "container"]),
        (
            "",
            within.clone(),
            "estimate: (goal: FluidVelocity(at: [2, 0, 0], axis: X))",
            ["goal.at", "outside"],
        ),
    ] {
        Scratch::with_case(&instant(fluid, &bodies, rest)).try_run("case.ron", &[]).with(2, &words);
    }
}
