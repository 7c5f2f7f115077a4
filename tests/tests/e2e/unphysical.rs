//! What no Stokes flow would do is said, with when, where and the remedy. What is sound is not.

use crate::scratch::{Finished, Scratch, case};

fn run(fluid: &str, bodies: &str, settings: &[&str]) -> Finished {
    Scratch::with_case(&case(fluid, bodies, "estimate: None")).run("case.ron", settings)
}

/// `mover` starts on the left and is towed through the origin, where `other` stands, or past it at `height`.
fn towed_past(mover: &str, other: &str, height: f64) -> Finished {
    let is_flat = other.contains("Circle") || other.contains("Line");
    let velocity = if is_flat { "[6, 0]" } else { "[6, 0, 0]" };
    let mover = mover.replace("HEIGHT", &height.to_string());
    let bodies = format!(
        "points: {mover}, motion: Prescribed(path: Translate({velocity}))), (name: \"b\", points: {other}"
    );
    run(if is_flat { "epsilon: 0.1, outer_length: 30" } else { "epsilon: 0.1" }, &bodies, &["time.steps=3"])
}

#[test]
fn solids_that_pass_into_each_other() {
    let sphere = "Sphere(center: [-3, 0, HEIGHT], radius: 0.5, count: 30)";
    let circle = "Circle(center: [-3, HEIGHT], radius: 0.5, count: 16)";
    // A spheroid as a bare cloud, on Fibonacci's spiral.
    let point = |index: u32| {
        let x = 1.0 - 2.0 * f64::from(index) / 79.0;
        let (sin, cos) = (2.39996 * f64::from(index)).sin_cos();
        let radius = 0.7 * (1.0 - x * x).sqrt();
        [x, radius * cos, radius * sin]
    };
    let spheroid = format!("List({:?})", (0..80).map(point).collect::<Vec<_>>());
    let pairs = [
        (sphere, "Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Prescribed()".to_owned()),
        (sphere, format!("{spheroid}, motion: Prescribed()")),
        (circle, "Circle(center: [0, 0], radius: 1, count: 24), motion: Prescribed()".into()),
        (
            "Line(from: [-3.5, HEIGHT], to: [-2.5, HEIGHT], count: 11)",
            "Line(from: [0.02, -0.99], to: [0.02, 1.01], count: 21), motion: Prescribed()".into(),
        ),
    ];
    for (mover, other) in pairs {
        let through = towed_past(mover, &other, 0.4);
        assert!(through.warns("`a` and `b` overlap at t = 0.") && through.warns("Repulsion"), "{other}");
        assert!(!towed_past(mover, &other, 1.7).has_code("overlap"), "{other}");
    }
}

#[test]
fn a_solid_within_a_closed_curve_is_fine_until_it_crosses_it() {
    let bodies = |x: f64| {
        format!(
            "points: Circle(center: [{x}, 0], radius: 0.3, count: 12), motion: Rigid()), (name: \"cell\", \
             points: Circle(center: [0, 0], radius: 1, count: 40), forces: [Springs(links: Loop, law: Hooke(1))]"
        )
    };
    assert!(!run("epsilon: 0.1", &bodies(0.0), &[]).has_code("overlap"));
    assert!(run("epsilon: 0.1", &bodies(0.9), &[]).warns("`a` and `cell` overlap at t = 0,"));
}

#[test]
fn a_sphere_that_enters_the_wall_between_its_points() {
    let sphere =
        |z: f64| format!("points: Sphere(center: [0, 0, {z}], radius: 1, count: 40), motion: Prescribed()");
    let fluid = "epsilon: 0.2, boundary: Wall(normal: Z, at: 0)";
    assert!(
        run(fluid, &sphere(0.99), &[]).warns("`a` overlaps the boundary")
            && !run(fluid, &sphere(1.05), &[]).has_code("overlap")
    );
}

#[test]
fn near_a_cavitys_wall_the_run_warns_and_then_stops() {
    let fluid = "epsilon: 0.1, boundary: Sphere(center: [0, 0, 0], radius: 1)";
    let pushed = |z: f64| format!("points: List([[0, 0, {z}]]), forces: [Gravity([0, 0, 1e-3])]");
    assert!(
        run(fluid, &pushed(0.85), &[])
            .warns("point 0 of `a` is within 2 epsilon of the cavity's wall at t = 0")
    );
    assert!(!run(fluid, &pushed(0.7), &[]).has_code("near-cavity"));
    assert!(!run(fluid, "points: List([[0, 0, 0.99]]), motion: Tracer", &[]).has_code("near-cavity"));
    Scratch::with_case(&case(fluid, &pushed(0.95), ""))
        .try_run("case.ron", &[])
        .with(2, &["mobility is not positive"]);
    let towed = "points: List([[0, 0, 0]]), motion: Prescribed(path: Translate([0, 0, 0.96]))";
    Scratch::with_case(&case(fluid, towed, ""))
        .try_run("case.ron", &[])
        .with(1, &["after t = 0.9", "mobility is not positive"]);
}

#[test]
fn too_sparse_and_too_dense_in_a_run_and_in_check() {
    let sphere = "points: Sphere(center: [0, 0, 0], radius: 1, count: 100), motion: Prescribed()";
    let fibre = "points: Line(from: [0, 0, 0], to: [3, 0, 0], count: 11), forces: [Springs(links: Chain, law: Hooke(1))]";
    for (body, epsilon, words) in
        [(sphere, 0.01, "too sparse"), (fibre, 0.01, "too sparse"), (sphere, 1.5, "too dense")]
    {
        let scratch = Scratch::with_case(&case(&format!("epsilon: {epsilon}"), body, "estimate: None"));
        assert!(scratch.run("case.ron", &[]).warns(words));
        scratch.call(&["check", "case.ron"]).with(0, &[words, "spacing"]);
        assert_eq!(scratch.run("case.ron", &["fluid.epsilon=0.15"]).ended.err, "");
    }
    assert_eq!(
        run("epsilon: 0.001", "points: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: 20, seed: 1)", &[])
            .ended
            .err,
        ""
    );
    assert!(
        run("epsilon: 0.1, flow: Strain(2)", &fibre.replace("(1)", "(1e-3)"), &[])
            .warns("too sparse at t = 0.5")
    );
}

#[test]
fn weights_that_unbalance_internal_forces() {
    let arc = "points: Curve(coordinates: [\"s\", \"s*s\", \"0\"], from: 0, to: 1, count: 12, closed: false), weights: ArcLength";
    let springs = format!("{arc}, forces: [Springs(links: Chain, law: Hooke(1), rest: Length(0.05))]");
    assert!(run("epsilon: 0.1", &springs, &[]).warns("leave a net force"));
    assert!(
        !run("epsilon: 0.1", &springs, &["bodies.0.weights=Uniform(0.1)"]).has_code("net-internal-force")
    );
    assert!(
        !run("epsilon: 0.1", &format!("{arc}, forces: [Gravity([0, 0, 1])]"), &[])
            .has_code("net-internal-force")
    );
}

#[test]
fn closed_curves_and_surfaces_that_leak() {
    let ring = "points: Curve(coordinates: [\"2*cos(2*pi*s)\", \"sin(2*pi*s)\"], from: 0, to: 1, count: 48, closed: true), \
                forces: [Membrane(stiffness: 1, rest_length: 2)]";
    assert!(run("epsilon: 0.03", ring, &[]).warns("lost more than 1 % of the area"));
    assert!(!run("epsilon: 0.1", ring, &["time.end=0.2"]).has_code("leak"));
    let ball = "points: Sphere(center: [0, 0, 0], radius: 1, count: 60), forces: [Springs(links: Within(0.6), law: Hooke(1), rest: Length(0.2))]";
    assert!(run("epsilon: 0.1", ball, &[]).warns("lost more than 1 % of the volume"));
}

#[test]
fn an_indefinite_mobility_is_blamed_and_not_the_step() {
    let line =
        "points: Line(from: [0, 0], to: [10, 0], count: 41), forces: [Tether(to: Initial, stiffness: 25)]";
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.25, flow: Formula([\"0\", \"0.001\"])",
        line,
        "time: (end: 1, steps: Fixed(200))",
    ));
    let ended = scratch.try_run("case.ron", &[]).with(1, &["indefinite", "outer_length"]);
    assert!(!ended.err.contains("steps"), "{}", ended.err);
    scratch.call(&["check", "case.ron"]).with(0, &["indefinite"]);
    scratch.write(
        "case.ron",
        scratch.read("case.ron").replace("epsilon: 0.25", "epsilon: 0.25, outer_length: 21"),
    );
    let mended = scratch.run("case.ron", &[]);
    assert!(mended.report["warnings"][0].is_null() && mended.points[1].abs() < 1e-3);
}

#[test]
fn constrained_points_that_coincide_are_named() {
    let body = "points: List([[0, 0], [1, 0], [0, 1], [1, 0]]), motion: Rigid()";
    Scratch::with_case(&case("epsilon: 0.1", body, ""))
        .try_run("case.ron", &[])
        .with(2, &["point 1 of `a` and point 3 of `a` coincide"]);
}
