//! Filaments that twist.

use crate::scratch::{Scratch, case, distance};

const ARC: &str = "Curve(coordinates: [\"0.6*cos(s)\", \"0.6*sin(s)\", \"0\"], from: 0, to: 1.5, count: 16)";
const LINE: &str = "Line(from: [0, 0, 0], to: [1, 0, 0], count: 16)";

fn rod(fluid: &str, points: &str, fields: &str, rest: &str) -> Scratch {
    let body =
        format!("points: {points}, radius: 0.05, forces: [Filament(stretch: 1600, bending: 1, {fields})]");
    let rest = if rest.contains("time:") {
        rest.into()
    } else {
        format!("time: (end: 0.2, method: Implicit, steps: Fixed(12)), {rest}")
    };
    Scratch::with_case(&case(fluid, &body, &rest))
}

#[test]
fn frames_do_not_change_a_planar_motion() {
    for ends in ["", "start: Clamped, end: Hinged"] {
        let [plain, framed] = ["", "twisting: 0.7,"].map(|twisting| {
            let fields =
                format!("{twisting} curvature: Formula(\"2*sin(5*s - 9*t)\"), load: [0, -3, 0], {ends}");
            rod("", LINE, &fields, "estimate: None").run("case.ron", &[]).points
        });
        assert!(distance(&plain, &framed) < 1e-7, "{}", distance(&plain, &framed));
    }
}

#[test]
fn a_starting_shape_is_at_rest_in_2d_and_3d_and_on_a_ring() {
    let knot = "Curve(coordinates: [\"(2 + cos(3*s))*cos(2*s)/3\", \"(2 + cos(3*s))*sin(2*s)/3\", \"sin(3*s)/3\"], \
                from: 0, to: 6.283185307179586, count: 60, closed: true)";
    let flat = "Curve(coordinates: [\"s\", \"s^3\"], from: 0, to: 1, count: 12)";
    for (points, ends) in [(ARC, "start: Clamped, end: Clamped"), (knot, ""), (flat, "end: Clamped")] {
        let body = format!(
            "points: {points}, forces: [Filament(stretch: 100, bending: 1, curvature: Initial, {ends})]"
        );
        let rest = "time: (end: 1, method: Implicit, steps: Fixed(2)), estimate: None, output: (goals: [Energy, Power])";
        let run = Scratch::with_case(&case("epsilon: 0.1", &body, rest)).run("case.ron", &[]);
        for pointer in ["/goals/0/values/0", "/goals/1/values/0", "/goals/0/value"] {
            assert!(run.number(pointer).abs() < 1e-18, "{points}");
        }
    }
}

#[test]
fn the_motion_does_not_depend_on_the_axes() {
    let sag = |turn: &str, load: &str| {
        let fields = format!("curvature: Initial, start: Clamped, load: {load}");
        let points = format!("{ARC}, place: (turn: {turn})");
        rod("", &points, &fields, "estimate: None").run("case.ron", &[]).points
    };
    // This turn takes x to y, y to z, and z to x.
    let about = std::f64::consts::TAU / 27f64.sqrt();
    let turned = sag(&format!("[{about}, {about}, {about}]"), "[-6, 1, 2]");
    let turned_back: Vec<_> = turned.chunks(3).flat_map(|point| [point[1], point[2], point[0]]).collect();
    assert!(distance(&turned_back, &sag("[0, 0, 0]", "[1, 2, -6]")) < 1e-8);
}

/// A quarter circle of radius R bears a small load w across its plane. By Castigliano's theorem its tip sinks by
/// `wR⁴ (1/2B + (π²/8 - π/2 + 1/2)/C)`.
#[test]
fn a_curved_cantilever_sags_as_its_twisting_modulus_says() {
    use std::f64::consts::PI;
    let quarter =
        "Curve(coordinates: [\"cos(s)\", \"sin(s)\", \"0\"], from: 0, to: 1.5707963267948966, count: 31)";
    for twisting in [0.1, 3.0] {
        let fields = format!("twisting: {twisting}, curvature: Initial, load: [0, 0, -1e-3], start: Clamped");
        let rest = "time: (end: 400, method: Implicit, steps: Fixed(10)), estimate: None";
        let sag = -rod("", quarter, &fields, rest).run("case.ron", &[]).points[3 * 30 + 2];
        let exact = 1e-3 * (0.5 + (PI * PI / 8.0 - PI / 2.0 + 0.5) / twisting);
        assert!((sag / exact - 1.0).abs() < 2e-3, "{}", sag / exact);
    }
}

#[test]
fn the_time_estimate_holds_with_an_explicit_and_the_implicit_method() {
    let body = "points: Line(from: [0, 0, 1], to: [1, 0, 1], count: 7), radius: 0.15, \
                forces: [Filament(stretch: 3, bending: 0.02, curvature: Spatial([\"2*sin(3*t)\", \"s\", \"3\"]), start: Clamped)]";
    let rest = "estimate: (goal: Position(body: \"a\", point: 6, axis: Z))";
    let scratch = Scratch::with_case(&case("flow: Shear(0.5), boundary: Wall(normal: Z, at: 0)", body, rest));
    for (settings, finer) in
        [(["time.method=Heun", "time.steps=100"], 2.0), (["time.method=Implicit", "time.steps=3"], 30.0)]
    {
        let effectivity = scratch.effectivity("case.ron", &settings, finer);
        assert!((effectivity - 1.0).abs() < 0.1, "{settings:?}: {effectivity}");
    }
}

#[test]
fn a_rest_curvature_that_cannot_turn_is_warned_of() {
    let body =
        format!("points: {ARC}, forces: [Bending(along: Chain, stiffness: 1e-3, curvature: Constant(2))]");
    for (flow, leaves_its_plane) in
        [("Linear([[0, 0, 0], [0, 0, -1], [0, 1, 0]])", true), ("Rotation(1)", false)]
    {
        let fluid = format!("epsilon: 0.1, flow: {flow}");
        let run = Scratch::with_case(&case(&fluid, &body, "estimate: None")).run("case.ron", &[]);
        assert_eq!(run.has_code("curvature-about-z"), leaves_its_plane);
    }
}

#[test]
fn bad_values_are_refused_with_their_place() {
    for (fields, words) in [
        ("twisting: -1", ["forces.0.twisting", "-1"]),
        ("curvature: Spatial([\"1\", \"2\"])", ["forces.0.curvature", "2 formulas"]),
        ("curvature: Spatial([\"1\", \"x\", \"0\"])", ["forces.0.curvature", "`x` is unknown"]),
    ] {
        rod("", LINE, fields, "").try_run("case.ron", &[]).with(2, &words);
    }
    for (fields, place) in
        [("twisting: 1", "forces.0.twisting"), ("curvature: Spatial([1, 0, 0])", "forces.0.curvature")]
    {
        let body = format!(
            "points: Line(from: [0, 0], to: [1, 0], count: 9), forces: [Filament(stretch: 1, bending: 1, {fields})]"
        );
        Scratch::with_case(&case("epsilon: 0.2", &body, "")).try_run("case.ron", &[]).with(2, &[place]);
    }
}

#[test]
fn the_first_director_does_not_depend_on_the_count() {
    let tip = |points: &str| {
        let rest = "time: (end: 20, method: Implicit, steps: Fixed(4)), estimate: None";
        let run = rod("", points, "curvature: Constant(1), start: Clamped", rest).run("case.ron", &[]);
        (run.points[run.points.len() - 2], run.has_code("director-guessed"))
    };
    // Any lean towards x makes the director point back along x, so that the filament curls towards y.
    for (lean, curls_towards_y) in [(0.05, true), (0.0, false)] {
        for count in [11, 31] {
            let curve = format!(
                "Curve(coordinates: [\"{lean}*s + s^2/2\", \"0\", \"s\"], from: 0, to: 1, count: {count})"
            );
            let (y, is_guessed) = tip(&curve);
            assert!((y > 0.5) == curls_towards_y && !is_guessed, "{lean}, {count}: {y}");
        }
    }
    assert!(tip("List([[0, 0, 0], [0.01, 0, 0.1], [0.035, 0, 0.2], [0.07, 0, 0.3]])").1);
}
