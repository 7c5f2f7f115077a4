//! Bodies with their own ε or radius.

use std::f64::consts::PI;

use crate::scratch::{Scratch, instant};

/// The velocity along a unit force, at a distance `r` across it.
fn across(r: f64, squared_width: f64) -> f64 {
    (r * r + 2.0 * squared_width) / (r * r + squared_width).powf(1.5) / (8.0 * PI)
}

#[test]
fn particles_meet_at_their_mean_width_and_tracers_and_probes_at_the_sources() {
    let bodies = "points: List([[0, 0, 0]]), epsilon: 0.1, forces: [Gravity([0, 0, 1])]), \
                  (name: \"b\", points: List([[0.5, 0, 0]]), forces: [Gravity([0, 0, 2])]), \
                  (name: \"dust\", points: List([[0.2, 0, 0]]), motion: Tracer";
    let scratch = Scratch::with_case(&instant("epsilon: 0.3", bodies, "estimate: None"));
    let run = scratch.run("case.ron", &[]);
    let at_the_dust = across(0.2, 0.01) + 2.0 * across(0.3, 0.09);
    let exact = [
        across(0.0, 0.01) + 2.0 * across(0.5, 0.05),
        across(0.5, 0.05) + 2.0 * across(0.0, 0.09),
        at_the_dust,
    ];
    for (body, exact) in exact.into_iter().enumerate() {
        assert!((run.number(&format!("/bodies/{body}/velocity/2")) - exact).abs() < 1e-14);
    }
    let printed = scratch.call(&["flow", "out", "--at", "0.2,0,0"]).with(0, &[]).out;
    let along_z: f64 = printed.trim().rsplit(',').nth(1).unwrap().parse().unwrap();
    assert!((along_z - at_the_dust).abs() < 1e-14);
}

#[test]
fn the_corrected_drag_of_two_spheres_does_not_depend_on_their_widths() {
    let ball = |x: f64, epsilon: f64| {
        format!(
            "points: Sphere(center: [{x}, 0, 0], radius: 1, count: 100), epsilon: {epsilon}, \
             motion: Prescribed(path: Translate([1, 0, 0]))"
        )
    };
    let bodies = format!("{}), (name: \"b\", {}", ball(0.0, 0.05), ball(3.0, 0.3));
    let scratch = Scratch::with_case(&instant("", &bodies, "estimate: (goal: Force(body: \"a\", axis: X))"));
    let [direct, iterative] =
        ["Lu", "Gmres"].map(|solver| scratch.run("case.ron", &[&format!("fluid.solver={solver}")]));
    // Stimson and Jeffery's.
    direct.holds(6.0 * PI * 0.698_304_56, 1e-6);
    assert!((direct.number("/estimate/value") - iterative.number("/estimate/value")).abs() < 1e-7);
}

#[test]
fn bad_values_are_refused_with_their_place() {
    let line = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 20)";
    for (body, place) in [
        (format!("{line}, epsilon: 0"), "bodies.0.epsilon"),
        (format!("{line}, radius: -1"), "bodies.0.radius"),
        (format!("{line}, epsilon: 0.1, radius: 0.1"), "bodies.0.radius"),
        ("points: Line(from: [0, 0], to: [1, 0], count: 20), radius: 0.1".into(), "bodies.0.radius"),
        ("points: Sphere(center: [0, 0, 0], radius: 1, count: 20), radius: 0.1".into(), "bodies.0.radius"),
    ] {
        Scratch::with_case(&instant("epsilon: 0.1", &body, "")).try_run("case.ron", &[]).with(2, &[place]);
    }
}
