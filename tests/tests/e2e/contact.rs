//! Tubes and sheets that enter something are warned of, and their estimates are doubted.

use crate::scratch::{Finished, Scratch};

fn run(fluid: &str, bodies: &[&str], time: &str) -> Finished {
    let named = bodies.iter().zip(["a", "b"]).map(|(body, name)| format!(r#"(name: "{name}", {body})"#));
    let bodies = named.collect::<Vec<_>>().join(", ");
    let text =
        format!("(fluid: ({fluid}), bodies: [{bodies}], time: ({time}), estimate: (against: Discrete))");
    Scratch::with_case(&text).run("case.ron", &[])
}

/// The time that the warning with these `words` gives.
#[track_caller]
fn time_of(run: &Finished, words: &str) -> f64 {
    assert!(!run.is_reliable() && run.warns(words), "{:#}", run.report);
    let (_, rest) = run.ended.err.split_once(&format!("{words} at t = ")).unwrap();
    rest.split_once(',').unwrap().0.parse().unwrap()
}

/// The fluid in which a line has a radius of 0.02.
const THIN: &str = "epsilon: 0.0329744254";
const FIXED_ROD: &str = "points: Line(from: [0, -0.2, 0], to: [0, 0.2, 0], count: 10), motion: Prescribed()";

fn falling(height: f64, speed: f64) -> String {
    format!(
        "points: Line(from: [-0.2, 0.1, {height}], to: [0.2, 0.1, {height}], count: 10), motion: Prescribed(path: Translate([0, 0, {}]))",
        -speed
    )
}

#[test]
fn a_crossing_between_two_looks_is_found_when_it_begins() {
    // It is through in a thousandth of the run.
    let crossed = run(THIN, &[&falling(30.1, 80.0), FIXED_ROD], "end: 1, steps: Fixed(2)");
    assert!((time_of(&crossed, "`a` and `b` overlap") - (30.1 - 0.04) / 80.0).abs() < 2e-4);
    let stopped_short = run(THIN, &[&falling(30.1, 30.05), FIXED_ROD], "end: 1, steps: Fixed(2)");
    assert!(!stopped_short.has_code("overlap"));
}

#[test]
fn a_tube_touches_a_wall_or_a_ball_before_its_points_do() {
    let wall = format!("{THIN}, boundary: Wall(normal: Z, at: 0)");
    let sunk = run(&wall, &[&falling(0.11, 0.1)], "end: 1, steps: Fixed(2)");
    assert!((time_of(&sunk, "overlaps the boundary") - 0.9).abs() < 1e-3);
    let ball = "points: Sphere(center: [0, 0.1, -0.1], radius: 0.1, count: 100), motion: Prescribed()";
    let grazed = run(THIN, &[&falling(0.11, 0.1), ball], "end: 1, steps: Fixed(2)");
    assert!((time_of(&grazed, "`a` and `b` overlap") - 0.9).abs() < 0.02);
}

#[test]
fn a_sheet_that_curls_into_itself_is_found() {
    let curling = r#"points: Line(from: [0, 0], to: [1, 0], count: 40), motion: Swimming(path: Curvature("20*t*sin(pi*s)^2"))"#;
    let curled = run("epsilon: 0.02", &[curling], "end: 0.7, steps: Fixed(14)");
    assert!((0.4..0.7).contains(&time_of(&curled, "overlaps itself")));
    assert!(!run("epsilon: 0.02", &[curling], "end: 0.3, steps: Fixed(6)").has_code("overlap"));
}

#[test]
fn a_root_is_no_contact() {
    let head = "points: Sphere(center: [-0.1, 0, 0], radius: 0.15, count: 60), motion: Rigid()";
    let tail = r#"points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 31), motion: Swimming(frame: "a", path: Angle("0.8*s*sin(2*pi*(s - t))"))"#;
    let swum = run(THIN, &[head, tail], "end: 1, steps: Fixed(20)");
    assert!(swum.is_reliable() && !swum.has_code("overlap"));
}

#[test]
fn a_tube_touches_any_shape_between_its_points() {
    let lens = "points: Ellipsoid(center: [0, 0.1, -0.1], semi_axes: [0.3, 0.25, 0.1], count: 14), motion: Prescribed()";
    let grazed = run(THIN, &[&falling(0.11, 0.1), lens], "end: 1, steps: Fixed(2)");
    assert!((time_of(&grazed, "`a` and `b` overlap") - 0.9).abs() < 0.02);
}
