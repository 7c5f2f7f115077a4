//! Capsules, drops and red cells.

use std::f64::consts::PI;

use crate::scratch::{Finished, Scratch, case, instant};

const DEFORMATION: &str = "goal: Deformation(body: \"a\")";

fn capsule(count: usize, surface: &str) -> String {
    format!("points: Sphere(center: [0, 0, 0], radius: 1, count: {count}), forces: [{surface}]")
}

fn sheared(rate: f64, body: &str, end: f64, estimate: &str) -> Scratch {
    let rest = format!("time: (end: {end}, steps: Local(1e-4)), estimate: ({estimate}, against: Discrete)");
    Scratch::with_case(&case(&format!("flow: Shear({rate})"), body, &rest))
}

fn value(run: &Finished) -> f64 {
    run.number("/estimate/value")
}

#[test]
fn a_capsule_and_a_drop_in_weak_shear_deform_as_the_theory_says() {
    let cheaply = format!("{DEFORMATION}, split: false");
    // Barthès-Biesel and Rallison (1981), and Taylor (1934). The blobs are a few percent off.
    for (law, end, slope) in [("NeoHookean(1)", 30.0, 25.0 / 12.0), ("Tension(1)", 16.0, 35.0 / 32.0)] {
        let run =
            sheared(0.02, &capsule(200, &format!("Surface(law: {law})")), end, &cheaply).run("case.ron", &[]);
        assert!((value(&run) / (0.02 * slope) - 1.0).abs() < 0.08, "{law}: {}", value(&run));
    }
}

#[test]
fn the_time_estimate_holds_with_every_method_and_goal() {
    let surfaces = "Surface(law: Skalak(shear: 1, dilation: 1), bending: 0.02), Surface(law: NeoHookean(1), prestretch: 1.1, relaxation: 0.5)";
    let body = format!(
        "points: Ellipsoid(center: [0, 0, 0], semi_axes: [1.2, 1, 0.9], count: 40), forces: [{surfaces}]"
    );
    let scratch = Scratch::with_case(&case("flow: Shear(1)", &body, "time: (end: 0.8, steps: Fixed(10))"));
    for (method, goal) in [
        ("Heun", "Deformation(body: \"a\")"),
        ("Rk4", "TimeAverage(Inclination(body: \"a\"))"),
        ("Heun", "Energy"),
        ("Implicit", "ErrorNorm"),
    ] {
        let settings = [&format!("time.method={method}")[..], &format!("estimate.goal={goal}")];
        let effectivity = scratch.effectivity("case.ron", &settings, 4.0);
        assert!((effectivity - 1.0).abs() < 0.1, "{method} {goal}: {effectivity}");
    }
}

#[test]
fn a_closed_surface_keeps_its_volume_under_its_own_pressure() {
    let body = capsule(162, "Surface(law: NeoHookean(3), prestretch: 1.1)");
    let scratch = sheared(1.0, &body, 3.0, "goal: Volume(body: \"a\"), split: false");
    let [first, last] = ["time.end=1e-9", "time.end=3"].map(|end| value(&scratch.run("case.ron", &[end])));
    assert!((last / first - 1.0).abs() < 0.01, "{first} and {last}");
}

#[test]
fn the_weights_of_a_body_leave_its_surface_alone() {
    let scratch = sheared(1.0, &capsule(40, "Surface(law: NeoHookean(2))"), 0.5, DEFORMATION);
    assert_eq!(
        scratch.run("case.ron", &[]).points,
        scratch.run("case.ron", &["bodies.0.weights=Area"]).points
    );
}

#[test]
fn an_open_mesh_pulls_itself_together() {
    let body = "points: File(\"a.obj\"), forces: [Surface(law: NeoHookean(1), prestretch: 1.25)]";
    let rest =
        "time: (end: 60, steps: Local(1e-6)), estimate: (goal: Distance(from: (\"a\", 0), to: (\"a\", 2)))";
    let scratch = Scratch::with_case(&case("epsilon: 0.3", body, rest));
    scratch.write("a.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
    assert!((value(&scratch.run("case.ron", &[])) - 2f64.sqrt() / 1.25).abs() < 1e-4);
}

#[test]
fn triangles_that_fold_stop_the_run_and_keep_its_frames() {
    let body = capsule(40, "Surface(law: Tension(0.01))");
    let scratch = sheared(1.0, &body, 300.0, DEFORMATION);
    scratch.try_run("case.ron", &[]).with(1, &["the triangles of `a`"]);
    assert!(scratch.path("out/trajectory.npy").exists());
}

fn of_a_solid(points: &str, goal: &str) -> Finished {
    let body = format!("points: {points}, motion: Prescribed(path: Translate([0, 0, 1]))");
    Scratch::with_case(&instant("", &body, &format!("estimate: (goal: {goal})"))).run("case.ron", &[])
}

#[test]
fn a_true_ellipsoid_has_the_deformation_and_the_inclination_of_its_axes() {
    let egg = "Ellipsoid(center: [0, 0, 0], semi_axes: [3, 2, 1], count: 60), place: (turn: [0, -0.4, 0])";
    of_a_solid(egg, "Deformation(body: \"a\")").holds(0.5, 1e-9);
    of_a_solid(egg, "Inclination(body: \"a\")").holds(0.4, 1e-9);
    let ball = of_a_solid("Sphere(center: [0, 0, 0], radius: 1, count: 60)", "Inclination(body: \"a\")");
    assert!(!ball.is_reliable() && ball.warns("no one longest axis"));
}

#[test]
fn a_red_cell_has_the_volume_and_the_drag_of_its_outline() {
    let cell = "RedCell(center: [0, 0, 0], radius: 3.91, count: 200)";
    // Evans and Fung give 94 µm³.
    of_a_solid(cell, "Volume(body: \"a\")").holds(94.0, 0.5);
    let corner = |angle: f64| {
        let square = angle.sin().powi(2);
        [-angle.cos() / 2.0 * (0.207 + 2.003 * square - 1.123 * square * square), angle.sin()]
            .map(|x| 3.91 * x)
    };
    let truth = stokeslet_studies::revolution::drag_of_a_curve(move |share| corner(PI * share));
    of_a_solid(cell, "Force(body: \"a\", axis: Z)").holds(truth.value, truth.known_to);
}

#[test]
fn a_faulty_surface_is_refused_with_its_reason() {
    let surface = "forces: [Surface(law: NeoHookean(1))]";
    for (body, goal, words) in [
        (format!("points: Circle(center: [0, 0], radius: 1, count: 9), {surface}"), "Energy", "`Membrane`"),
        (format!("points: List([[0, 0, 0], [1, 0, 0], [0, 1, 0]]), {surface}"), "Energy", "no triangles"),
        (capsule(20, "Surface(law: Skalak(shear: 1, dilation: -1))"), "Energy", "dilation"),
        (capsule(20, "Surface(law: Tension(1), relaxation: 0)"), "Energy", "relaxation"),
        ("points: List([[0, 0, 0], [1, 0, 0]])".into(), "Deformation(body: \"a\")", "encloses no volume"),
    ] {
        let scratch = Scratch::with_case(&case("epsilon: 0.1", &body, &format!("estimate: (goal: {goal})")));
        scratch.try_run("case.ron", &[]).with(2, &[words]);
    }
}
