//! Magnets on rigid bodies, swimmers and filaments.

use std::f64::consts::PI;

use crate::scratch::{Scratch, case, instant};

const BALL: &str = "points: Sphere(center: [0, 0, 1], radius: 1, count: 60)";

#[test]
fn a_gradient_draws_a_sphere_along() {
    // The force is 6π z, so the height grows as e^t.
    let magnet = "Magnet(moment: [0, 0, 1], field: [\"-3*pi*x*z\", \"-3*pi*y*z\", \"3*pi*z^2\"])";
    let rest = "estimate: (goal: Centroid(body: \"a\", axis: Z))";
    let run = Scratch::with_case(&case("", &format!("{BALL}, motion: Rigid(), forces: [{magnet}]"), rest))
        .run("case.ron", &[]);
    run.holds(1f64.exp(), 0.0);
    assert!(run.uncertainty() < 1e-3);
}

#[test]
fn a_moment_turns_with_the_stroke_of_a_swimmer() {
    // A lone sphere that turns within its frame makes that frame turn back, so its moment is as a rigid body's. Then
    // tan(θ/2) = e^-t, and its spin is sin θ.
    let magnet = format!("Magnet(moment: [{}, 0, 0], field: [0, 1, 0])", 8.0 * PI);
    for motion in ["Rigid()", "Swimming(path: Rotate(center: [0, 0, 1], rate: [0.5, 0, 2]))"] {
        let body = format!("{BALL}, motion: {motion}, forces: [{magnet}]");
        let run = Scratch::with_case(&case("", &body, "estimate: (goal: Spin(body: \"a\", axis: Z))"))
            .run("case.ron", &[]);
        run.holds(1f64.cosh().recip(), 0.0);
        assert!(run.uncertainty() < 1e-3, "{motion}");
    }
}

/// A moment m along each length in a weak field B across it acts as the force mB at the tip, which deflects by `mBL³/3B`.
#[test]
fn a_magnetic_cantilever_bends_towards_the_field() {
    for (end, moment, field, axis) in [
        ("[0, 0], to: [1, 0]", "[2, 0]", "[0, 0.01]", "Y"),
        ("[0, 0, 0], to: [1, 0, 0]", "[2, 0, 0]", "[0, 0, 0.01]", "Z"),
    ] {
        let body = format!(
            "points: Line(from: {end}, count: 21), \
             forces: [Filament(stretch: 1e4, bending: 1, start: Clamped), Magnet(moment: {moment}, field: {field})]"
        );
        let rest = format!(
            "time: (end: 20, method: Implicit, steps: Fixed(8)), estimate: (goal: Position(body: \"a\", point: 20, axis: {axis}))"
        );
        let run = Scratch::with_case(&case("epsilon: 0.07", &body, &rest)).run("case.ron", &[]);
        // The next term is of the order of the square of the slope.
        run.holds(0.02 / 3.0, 1e-6);
        assert!(run.uncertainty() < 2e-4, "{}", run.uncertainty());
    }
}

#[test]
fn bad_values_are_refused_with_their_place() {
    for (motion, magnet, words) in [
        ("Free", "moment: [1, 0, 0], field: [0, 0, 1]", ["forces.0", "Rigid()"]),
        ("Rigid()", "moment: [1, 0], field: [0, 0, 1]", ["forces.0.moment", "3"]),
        ("Rigid()", "moment: [1, 0, 0], field: [0, 1]", ["forces.0.field", "3"]),
        ("Rigid()", "moment: [1, 0, 0], field: [0, \"s\", 1]", ["forces.0.field.1", "`s` is unknown"]),
        ("Rigid()", "moment: [1, 0, 0], field: [0, \"x > 1\", 1]", ["forces.0.field.1", "jump"]),
        ("Rigid()", "moment: [1, 0, 0], field: [0, \"sqrt(x - 5)\", 1]", ["forces.0.field", "not finite"]),
    ] {
        let body = format!("{BALL}, motion: {motion}, forces: [Magnet({magnet})]");
        Scratch::with_case(&instant("", &body, "")).try_run("case.ron", &[]).with(2, &words);
    }
}

#[test]
fn a_moment_turns_with_a_straight_swimmer_or_is_refused() {
    let rod = |path: &str| {
        let body = format!(
            "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 12), radius: 0.08, motion: Swimming(path: {path}), \
             forces: [Magnet(moment: [1, 0, 0], field: [1, 0, 0])]"
        );
        Scratch::with_case(&case("", &body, "estimate: None"))
    };
    // Its frame turns back, so the rod stays along the field.
    let turning = rod("Formula([\"x0*cos(t) - y0*sin(t)\", \"x0*sin(t) + y0*cos(t)\", \"z0\"])");
    assert!(turning.run("case.ron", &[]).points[3 * 11 + 1].abs() < 1e-4);
    rod("Angle(\"t\")").try_run("case.ron", &[]).with(2, &["forces.0", "`Rotate`"]);
}

#[test]
fn a_field_that_varies_within_a_link_is_doubted() {
    for (field, is_narrow) in
        [("1 + tanh(300*(x - 0.93))", true), ("exp(-(90*(x - 0.52))^2)", true), ("sin(3*x)", false)]
    {
        let body = format!(
            "points: Line(from: [0, 0], to: [1, 0], count: 11), \
             forces: [Filament(stretch: 1e3, bending: 1, start: Clamped), Magnet(moment: [1, 0], field: [0, \"1e-3*({field})\"])]"
        );
        let rest = "time: (end: 0.1, method: Implicit, steps: Fixed(4)), estimate: (goal: Position(body: \"a\", point: 10, axis: Y))";
        let run =
            Scratch::with_case(&case("epsilon: 0.15, outer_length: 10", &body, rest)).run("case.ron", &[]);
        assert_eq!((run.warns("within one link"), run.is_reliable()), (is_narrow, !is_narrow), "{field}");
    }
}

/// The pulse is one step on every level, so their changes do not show its error. It turns the moment by the Gudermannian
/// of its area over 8π.
#[test]
fn the_uncertainty_covers_the_one_step_of_a_short_pulse() {
    let body = format!(
        "{BALL}, motion: Rigid(), forces: [Magnet(moment: [0, 0, 1], field: [\"100*(t > 3.3)*(t < 3.4)\", 0, 0])]"
    );
    let rest = "time: (end: 10, steps: 10), estimate: (goal: TimeAverage(Spin(body: \"a\", axis: Y)))";
    Scratch::with_case(&case("", &body, rest))
        .run("case.ron", &[])
        .holds((10.0 / (8.0 * PI)).sinh().atan() / 10.0, 0.0);
}
