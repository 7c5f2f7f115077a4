//! Lines in 2D that close on themselves through the period.

use std::f64::consts::TAU;

use crate::scratch::{Scratch, case, distance, instant};

const BY_A_WALL: &str = "epsilon: 0.05, boundary: Wall(normal: Y, at: 0), period: [6.283185307179586]";
const SLIT: &str = "epsilon: 0.05, boundary: Slit(normal: Y, from: 0, to: 3), period: [2]";
const PLATE: &str = "points: Line(from: [0, 1], to: [2, 1], count: 41)";

/// One wave of this `amplitude`, a unit above the wall.
fn wave(amplitude: f64) -> String {
    format!(
        "points: Curve(coordinates: [\"s\", \"1 + {amplitude}*sin(s)\"], from: 0, to: {TAU}, count: 48, closed: true)"
    )
}

fn swimming(amplitude: f64) -> String {
    format!("{}, motion: Swimming(path: Formula([\"x0\", \"1 + {amplitude}*sin(x0 - t)\"]))", wave(amplitude))
}

#[test]
fn taylors_sheet_swims_by_a_wall_as_katz_found_however_it_is_closed() {
    let scratch = Scratch::with_case(&instant(
        BY_A_WALL,
        &swimming(1e-3),
        "estimate: (goal: Velocity(body: \"a\", axis: X))",
    ));
    let squared = 1.0_f64.sinh().powi(2);
    let exact = -0.5e-6 * (squared + 1.0) / (squared - 1.0);
    let closed = scratch.run("case.ron", &[]);
    // The formula leaves out the amplitude's fourth power.
    closed.holds(exact, 1e-11);
    assert!(closed.uncertainty() < 0.1 * closed.error().abs());
    let open = scratch.run("case.ron", &["bodies.0.points.closed=false", "bodies.0.points.count=49"]);
    assert!(distance(&open.points, &closed.points) < 1e-13);
    assert_eq!(open.report["warnings"], serde_json::json!([]));
}

#[test]
fn a_sliding_plate_makes_couettes_flow_on_either_side() {
    let body = format!("{PLATE}, motion: Prescribed(path: Translate([1, 0]))");
    for (goal, exact) in [
        ("Force(body: \"a\", axis: X)", 2.0 * (1.0 + 0.5)),
        ("Power", 3.0),
        ("Flux(axis: X)", 1.5),
        ("FluidVelocity(at: [0, 0.99], axis: X)", 0.99),
        ("FluidVelocity(at: [-7.3, 1.002], axis: X)", 0.999),
    ] {
        let run = Scratch::with_case(&instant(SLIT, &body, &format!("estimate: (goal: {goal})")))
            .run("case.ron", &[]);
        run.holds(exact, 0.0);
        assert!(run.uncertainty() < 1e-5);
    }
}

#[test]
fn a_rigid_one_slides_across_a_lattice_and_no_torque_turns_it() {
    let body = "points: Line(from: [0, 0], to: [2, 3], count: 41), motion: Rigid(force: [2, 3], torque: [5])";
    let text = case(
        "epsilon: 0.05, period: [2, 3]",
        body,
        "estimate: (goal: Position(body: \"a\", point: 0, axis: X))",
    );
    let scratch = Scratch::with_case(&text);
    for solver in ["fluid.solver=Lu", "fluid.solver=Gmres"] {
        // Between plates that are 6/√13 apart the flow is a parabola with no mean.
        let run = scratch.run("case.ron", &[solver]);
        run.holds(1.0 / 13.0, 0.0);
        assert!((run.points[78] - run.points[0] - 1.95).abs() < 1e-13);
    }
}

#[test]
fn an_elastic_one_relaxes_at_the_rate_of_linear_theory() {
    let body = format!(
        "{}, place: (shift: [0, 20]), forces: [Membrane(stiffness: 1, rest_length: {}), Bending(along: Loop, stiffness: 0.2)]",
        wave(1e-3),
        TAU / 2.0
    );
    let scratch = Scratch::with_case(&case(BY_A_WALL, &body, "estimate: (goal: Energy)"));
    let run = scratch.run("case.ron", &["time.method=Implicit", "fluid.epsilon=0.13"]);
    // Its tension is 1, and the rate is (T k + B k³)/4μ. Blobs of a fiftieth of the wave are 1 % slower.
    let rate = -((run.points[2 * 12 + 1] - 21.0) / 1e-3).ln();
    assert!((rate / 0.3 - 1.0).abs() < 0.02, "{rate}");
    assert!(run.warns("closes through the period"));
}

#[test]
fn the_time_error_of_a_swimmer_with_a_particle_is_right() {
    let bodies =
        format!("{}), (name: \"b\", points: List([[1, 2]]), forces: [Gravity([1, -1])]", swimming(0.3));
    let text = case(BY_A_WALL, &bodies, "estimate: (goal: Centroid(body: \"b\", axis: Y))");
    let effectivity = Scratch::with_case(&text).effectivity("case.ron", &["time.method=Heun"], 2.0);
    assert!((effectivity - 1.0).abs() < 0.05, "{effectivity}");
}

#[test]
fn what_it_cannot_have_is_refused_or_warned_of() {
    let sliding = format!("{PLATE}, motion: Prescribed(path: Translate([1, 0]))");
    for (body, goal, words) in [
        (
            format!("{PLATE}, motion: Prescribed(path: Rotate(center: [0, 0], rate: [1]))"),
            "Power",
            "does not repeat",
        ),
        (
            format!("{PLATE}, motion: Swimming(path: Formula([\"x0\", \"1 + t*sin(x0)\"]))"),
            "Power",
            "does not repeat",
        ),
        (format!("{PLATE}, motion: Swimming(slip: [\"s\", \"0\"])"), "Power", "does not repeat"),
        (format!("{PLATE}, forces: [Filament(bending: 1, stretch: 100)]"), "Power", "its own image"),
        (sliding.replace("to: [2,", "to: [1.9999,"), "Power", "misses by 1.0e-4"),
        (sliding.clone(), "Force(body: \"a\", axis: Y)", "jump of the pressure"),
        (sliding.clone(), "Torque(body: \"a\", axis: Z)", "no middle"),
        (sliding.clone(), "Area(body: \"a\")", "no inside"),
    ] {
        let text = instant(SLIT, &body, &format!("estimate: (goal: {goal})"));
        Scratch::with_case(&text).try_run("case.ron", &[]).with(2, &[words]);
    }
    let rising = instant(SLIT, &sliding.replace("[1, 0]", "[1, 1]"), "estimate: None");
    assert!(Scratch::with_case(&rising).run("case.ron", &[]).warns("across itself"));
}

#[test]
fn it_has_a_natural_goal_and_a_corrected_flow_but_no_resistance() {
    let body =
        "points: Line(from: [0, 0], to: [2, 3], count: 41), motion: Prescribed(path: Translate([2, 3]))";
    let scratch = Scratch::with_case(&instant("epsilon: 0.05, period: [2, 3]", body, ""));
    // Its speed is √13, its length too, and its neighbours are 6/√13 away.
    scratch.run("case.ron", &[]).holds(13.0 * 13.0 * 2.0, 0.0);
    scratch.call(&["flow", "out", "--corrected", "--at", "1,1"]).with(0, &[]);
    scratch.call(&["resistance", "case.ron"]).with(2, &["bodies.0", "closes through the period"]);
}

#[test]
fn one_that_is_pressed_to_a_wall_rests_on_an_even_pressure() {
    let body = format!("{PLATE}, motion: Rigid(force: [1, -6])");
    let scratch =
        Scratch::with_case(&instant(SLIT, &body, "estimate: (goal: Velocity(body: \"a\", axis: Y))"));
    scratch.run("case.ron", &[]).holds(0.0, 0.0);
    let pressure = |at: &str| -> f64 {
        let printed = scratch.call(&["flow", "out", "--corrected", "--at", at]).with(0, &[]).out;
        printed.trim().rsplit(',').next().unwrap().parse().unwrap()
    };
    for below in ["0.5,0.999", "0.505,0.9999", "7,0.3"] {
        assert!((pressure(below) - pressure("0.3,1.001") - 3.0).abs() < 1e-5, "{below}");
    }
    let at_rest = ["bodies.0.motion=Rigid(force: [0, -6])", "time=(end: 1, steps: 2)"];
    scratch.run("case.ron", &at_rest).holds(0.0, 0.0);
}
