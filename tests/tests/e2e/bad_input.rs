//! Bad input gets status 2 and its place, cause and remedy, before any work.

use crate::scratch::{Scratch, case};

const PAIR: &str = "points: List([[0, 0.5], [1, 1]])";

#[track_caller]
fn refused(text: &str, line: usize, cause: &str) {
    let scratch = Scratch::with_case(text);
    for command in ["run", "check"] {
        scratch.call(&[command, "case.ron"]).with(2, &[&format!("case.ron:{line}: "), cause, "help: "]);
    }
    assert!(!scratch.path("out").exists());
}

#[test]
fn mistakes_in_the_fluid() {
    let mistakes = [
        ("epsilom: 0.1", "did you mean `epsilon`"),
        ("viscosity: 1", "`epsilon` is missing"),
        ("epsilon: 0", "must be positive"),
        ("epsilon: 1e-200", "limits"),
        ("epsilon: NaN", "not a finite number"),
        ("epsilon: 0.1, viscosity: -1", "must be positive"),
        ("epsilon: 0.1, flow: Shear(inf)", "not a finite number"),
        ("epsilon: 0.1, flow: Shear(1e999)", "not a finite number"),
        ("epsilon: 0.1, flow: Sheer(1)", "did you mean `Shear`"),
        ("epsilon: 0.1, flow: Linear([[0, 1, 0], [0, 0, 0], [0, 0, 0]])", "3 components"),
        ("epsilon: 0.1, flow: Formula([\"z\", \"0\"])", "`z` is unknown"),
        ("epsilon: 0.1, flow: Custom(name: \"vortex\")", "no custom flow"),
        ("epsilon: 0.1, boundary: Wall(normal: Z, at: 0)", "no Z axis"),
        ("epsilon: 0.1, boundary: Sphere(center: [0, 0], radius: 9)", "3D"),
        ("epsilon: 0.1, summation: Fast(0)", "accuracy"),
    ];
    for (fluid, cause) in mistakes {
        refused(&case(fluid, PAIR, ""), 2, cause);
    }
    refused(
        &case("epsilon: 0.1, boundary: Wall(normal: Y, at: 0.5)", PAIR, ""),
        4,
        "point 0 at [0.0, 0.5] is outside the fluid",
    );
}

#[test]
fn mistakes_in_a_body() {
    let with_pair = [
        ("forces: [Springs(links: List([[0, 2]]), law: Hooke(1))]", "no point 2"),
        ("forces: [Springs(links: List([[1, 1]]), law: Hooke(1))]", "to itself"),
        ("forces: [Springs(links: Chain, law: Strain(1), rest: Length(0))]", "rest length 0.0"),
        ("forces: [Springs(links: Chain, law: Hooke(1), rest: Formula(\"1 - 2*t\"))]", "at t = 0.51"),
        (
            "forces: [Maxwell(links: Chain, law: Hooke(1), viscosity: 1, rest: Formula(\"1 + max(0, t - 0.9)\"))]",
            "its own equation",
        ),
        ("forces: [Springs(links: Chain, law: Hooke(-1))]", "negative"),
        ("forces: [Springs(links: Loop, law: Hooke(1))]", "a loop 3"),
        ("forces: [Springs(links: Edges, law: Hooke(1))]", "no edges"),
        ("forces: [Gravity([0, 0, 1])]", "3 components"),
        ("forces: [Tether(to: List([[0, 0]]), stiffness: 1)]", "1 rows for 2"),
        ("weights: List([1])", "1 rows for 2"),
        ("motion: Tracer, forces: [Gravity([0, 1])]", "tracer"),
        ("motion: Prescribed(points: Below(axis: X, at: -1))", "no point is selected"),
        ("motion: Prescribed(path: Formula([\"t\", \"0\"]))", "but it starts at"),
        ("), (name: \"b\", points: List([[0, 0, 0]])", "3D, but"),
        ("), (name: \"a\", points: List([[0, 0]])", "two bodies"),
    ];
    for (rest, cause) in with_pair {
        refused(&case("epsilon: 0.1", &format!("{PAIR}, {rest}"), ""), 4, cause);
    }
    let bodies = [
        ("points: List([])", "empty"),
        ("points: List([[0, 0], [0]])", "1 components"),
        ("points: Circle(center: [0, 0], radius: 1, count: 0)", "at least 1"),
        ("points: Circle(center: [0, 0], radius: 1, count: 99999999999)", "limit"),
        ("points: Curve(coordinates: [\"1/s\", \"s\"], from: 0, to: 1, count: 3, closed: false)", "inf"),
        ("points: File(\"missing.csv\")", "missing.csv"),
        ("points: List([[0, 0], [0, 0]]), forces: [Springs(links: Chain, law: Strain(1))]", "zero length"),
        ("points: List([[1, 1, 1]]), motion: Rigid()", "two distinct points"),
    ];
    for (body, cause) in bodies {
        refused(&case("epsilon: 0.1", body, ""), 4, cause);
    }
    refused(
        &case("epsilon: 0.1", &format!("{PAIR}, forces: [External([\"1/x\", \"0\"])]"), ""),
        3,
        "not finite",
    );
    refused("(fluid: (epsilon: 1),\nbodies: [], time: (end: 1, steps: Fixed(1)))", 2, "no body");
}

#[test]
fn mistakes_in_time_estimate_and_output() {
    let mistakes = [
        ("time: (end: 0, steps: Fixed(1))", "positive"),
        ("time: (end: 1, steps: Fixed(0))", "at least 1"),
        ("time: (end: 1, steps: Fixed(-5))", "whole number"),
        ("time: (end: 1, steps: Fixed(99999999999))", "limit"),
        ("time: (end: 1, steps: Tolerance(-1))", "positive"),
        ("time: (end: 1, steps: Tolerance(1e-6)), estimate: None", "needs an error estimate"),
        (
            "time: (end: 1, method: Table(a: [[0.9]], b: [0.5, 0.5], order: 2), steps: Fixed(1))",
            "only up to order 1",
        ),
        ("estimate: (goal: Centroid(body: \"A\", axis: X))", "did you mean `a`"),
        ("estimate: (goal: Position(body: \"a\", point: 2, axis: X))", "no point 2"),
        ("estimate: (goal: TimeAverage(ErrorNorm))", "time average"),
        ("estimate: (adjoint: Euler)", "order 4"),
        ("output: (grid: (min: [0, 0], max: [1, 1], count: [1, 5]))", "at least 2"),
        ("version: 2, novelty: 1", "newer"),
    ];
    for (rest, cause) in mistakes {
        refused(&case("epsilon: 0.1", PAIR, rest), 5, cause);
    }
}

#[test]
fn input_past_the_limits() {
    refused(&"(".repeat(1_000_000), 1, "nested deeper");
    refused(
        &case(&format!("epsilon: 0.1, flow: Formula([\"{}\", \"0\"])", "-".repeat(5000)), PAIR, ""),
        2,
        "nested deeper",
    );
    refused(
        &case(&format!("epsilon: 0.1, flow: Formula([\"{}1\", \"0\"])", "1+".repeat(9000)), PAIR, ""),
        2,
        "longer than",
    );
    let scratch = Scratch::new();
    scratch.call(&["run", "fiber-network", "--memory", "1MB"]).with(2, &["MB of memory", "--memory"]);
    let huge = ["points=400000", "r_connect=0.001", "fluid.solver=Lu", "bodies.0.motion=Rigid()"];
    scratch.try_run("fiber-network", &huge).with(2, &["MB of memory"]);
}

#[test]
fn mistakes_on_the_command_line() {
    let scratch = Scratch::new();
    scratch.call(&["run", "sheer-circle"]).with(2, &["did you mean `shear-circle`"]);
    scratch.call(&["run", "nothing.ron"]).with(2, &["nothing.ron", "cannot read"]);
    scratch.call(&["run", "shear-circle", "--threads", "0"]).with(2, &["--threads"]);
    scratch.call(&["run", "shear-circle", "--memory", "lots"]).with(2, &["500MB"]);
    let settings = [
        ("pionts=3", "did you mean `points`"),
        ("fluid.epsilom=1", "did you mean `epsilon`"),
        ("fluid.epsilon=-1", "--set fluid.epsilon=-1: fluid.epsilon: must be positive"),
        ("epsilon=NaN", "not a finite number"),
        ("points=0", "at least 1"),
        ("time.method=rk4", "did you mean `Rk4`"),
        ("time.end=1, steps: 3", "not one value"),
        ("points", "PATH=VALUE"),
    ];
    for (setting, cause) in settings {
        scratch.try_run("shear-circle", &[setting]).with(2, &[cause]);
    }
    scratch.write("file", "");
    scratch
        .call(&["run", "shear-circle", "--out", "file/out"])
        .with(2, &["file/out", "cannot write", "--out"]);
}

#[test]
fn the_library_returns_errors_too() {
    let mut case = stokeslet::case::Case::from_ron(&case("epsilon: 0.1", PAIR, "")).unwrap();
    case.time.end = f64::NAN;
    let Err(stokeslet::Error::Input(error)) = stokeslet::Problem::new("nan", case).run() else {
        panic!("NaN was accepted")
    };
    assert_eq!(error.field(), Some("time.end"));
}
