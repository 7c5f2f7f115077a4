//! Shapes, their placing, and the table of bodies.

use std::f64::consts::PI;

use crate::scratch::{Scratch, case, distance, instant, kept};

/// Each with its dimension, its area and its volume.
fn shapes() -> Vec<(String, usize, f64, f64)> {
    let cube = kept("reference/solid-cube/cube.obj");
    vec![
        ("Sphere(center: [1, 0, 0], radius: 1, count: 700)".into(), 3, 4.0 * PI, 4.0 / 3.0 * PI),
        ("Ellipsoid(center: [0, 0, 0], semi_axes: [3, 2, 1], count: 700)".into(), 3, 48.8821, 8.0 * PI),
        ("Tube(centerline: [\"0\", \"s\", \"0\"], from: 0, to: 3, radius: 1, count: 700)".into(), 3, 10.0 * PI, 13.0 / 3.0 * PI),
        (format!("Mesh(path: {cube:?}, count: 700)"), 3, 24.0, 8.0),
        ("Circle(center: [0, 1], radius: 1, count: 90)".into(), 2, 2.0 * PI, PI),
        ("Curve(coordinates: [\"2*sin(s)\", \"cos(s)\"], from: 0, to: 6.283185307, count: 90, closed: true)".into(), 2, 9.68845, 2.0 * PI),
        ("Tube(centerline: [\"s\", \"0\"], from: 0, to: 3, radius: 1, count: 90)".into(), 2, 6.0 + 2.0 * PI, 6.0 + PI),
    ]
}

#[test]
fn every_shape_has_areas_edges_a_volume_and_a_spacing_wherever_it_is_placed() {
    for (points, d, area, volume) in shapes() {
        println!("{points}");
        let [place, gravity] = if d == 2 {
            ["turn: 0.4, shift: [1, 2]", "[1, 0]"]
        } else {
            ["turn: [0.4, 1, 0], shift: [1, 2, 3]", "[1, 0, 0]"]
        };
        let forces = format!("[Gravity({gravity}), Springs(links: Edges, law: Hooke(1))]");
        let body = format!("points: {points}, place: (scale: 2, {place}), weights: Area, forces: {forces}");
        let scratch = Scratch::with_case(&instant("", &body, "estimate: (goal: Volume(body: \"a\"))"));
        let run = scratch.run("case.ron", &[]);
        let area = area * 2f64.powi(d as i32 - 1);
        assert!((run.number("/bodies/0/force/0") / area - 1.0).abs() < 5e-4);
        assert!((run.number("/estimate/value") / volume / 2f64.powi(d as i32) - 1.0).abs() < 0.02);
        let expected = if d == 2 { 0.25 * area / 90.0 } else { 0.35 * (area / 700.0).sqrt() };
        assert!(
            (run.number("/epsilon") / expected - 1.0).abs() < 5e-4 && run.report["epsilon_chosen"] == true
        );
        // Euler's formula gives the edges of a closed surface of triangles.
        let links = if d == 2 { "90 links" } else { "2094 links" };
        assert!(scratch.call(&["check", "case.ron"]).out.contains(links));
        assert_eq!(scratch.run("out/case-as-run.ron", &[]).points, run.points);
    }
}

#[test]
fn a_place_scales_then_turns_then_shifts() {
    let body =
        "points: List([[1, 0, 0]]), place: (scale: 2, turn: [0, 0, 1.5707963267948966], shift: [5, 0, 1])";
    let scratch = Scratch::with_case(&instant("epsilon: 1", body, "estimate: None"));
    assert!(distance(&scratch.run("case.ron", &[]).points, &[5.0, 2.0, 1.0]) < 1e-15);
    let unplaced = Scratch::with_case(&instant("epsilon: 1", "points: List([[1, 0]])", "estimate: None"));
    assert!(
        distance(&unplaced.run("case.ron", &["bodies.a.place.turn=3.141592653589793"]).points, &[-1.0, 0.0])
            < 1e-15
    );
}

#[test]
fn bad_shapes_and_goals_are_refused() {
    let tube = |more: &str| {
        format!("points: Tube(centerline: [\"cos(s)\", \"sin(s)\", \"0\"], from: 0, count: 50, {more})")
    };
    let ball = "points: Sphere(center: [0, 0, 2], radius: 1, count: 20), motion: Rigid()";
    let ring = "points: Circle(center: [0, 0], radius: 1, count: 20)";
    let cases = [
        (instant("", "points: List([[0, 0]])", ""), "`epsilon` is missing"),
        (instant("epsilon: 0", ball, ""), "must be positive"),
        (instant("", ball, "time: (end: 0, steps: Fixed(3))"), "leave `time` out"),
        (instant("", &tube("to: 6, radius: 0.1, closed: true"), ""), "does not end where it starts"),
        (instant("", &tube("to: 0, radius: 0.1"), ""), "stands still"),
        (instant("", &tube("to: 6, radius: 1e-9"), ""), "times as long"),
        (
            instant(
                "",
                "points: Tube(centerline: [\"sqrt(s)\", \"s\", \"0\"], from: -1, to: 1, radius: 1, count: 50)",
                "",
            ),
            "not finite",
        ),
        (instant("", "points: Ellipsoid(center: [0, 0, 0], semi_axes: [1, 2], count: 50)", ""), "semi_axes"),
        (
            instant("", "points: Ellipsoid(center: [0, 0, 0], semi_axes: [1, 2, 0], count: 50)", ""),
            "must be positive",
        ),
        (
            instant("", "points: Ellipsoid(center: [0, 0, 0], semi_axes: [1, 2, 3], count: 5)", ""),
            "at least 9",
        ),
        (instant("", "points: Mesh(path: \"case.ron\", count: 50)", ""), "no OBJ"),
        (instant("", &format!("{ball}, place: (turn: 1)"), ""), "place.turn"),
        (instant("", &format!("{ball}, place: (scale: -1)"), ""), "place.scale"),
        (instant("", ball, "estimate: (goal: TimeAverage(Power))"), "needs a run in time"),
        (instant("", ball, "estimate: (goal: Flux(axis: X))"), "along a wall"),
        (
            instant("boundary: Wall(normal: Z, at: 0)", ball, "estimate: (goal: Flux(axis: Z))"),
            "through the wall",
        ),
        (
            instant(
                "boundary: Wall(normal: Z, at: 0)",
                ball,
                "estimate: (goal: FluidVelocity(at: [0, 0, -1], axis: Z))",
            ),
            "outside the fluid",
        ),
        (instant("", ring, "estimate: (goal: Spin(body: \"a\", axis: X))"), "about Z"),
        (
            instant("epsilon: 1", "points: List([[0, 0, 0]])", "estimate: (goal: Volume(body: \"a\"))"),
            "encloses no volume",
        ),
        (instant("", ring, "estimate: (precision: 1e-3)"), "no reference of solids"),
    ];
    for (text, words) in cases {
        Scratch::with_case(&text).try_run("case.ron", &[]).with(2, &[words, "case.ron:"]);
    }
}

/// The rows of `bodies.csv`, each cell by its header.
fn bodies(scratch: &Scratch) -> Vec<impl Fn(&str) -> String> {
    let text = scratch.read("out/bodies.csv");
    let cells = |line: &str| line.split(',').map(String::from).collect::<Vec<_>>();
    let header = cells(text.lines().next().unwrap());
    let row = |line: &str| {
        let [header, row] = [header.clone(), cells(line)];
        move |name: &str| row[header.iter().position(|column| column == name).unwrap()].clone()
    };
    text.lines().skip(1).map(row).collect()
}

#[test]
fn the_table_of_bodies_follows_a_turn_without_jumps() {
    let number = |cell: String| cell.parse::<f64>().unwrap();
    let disc = "points: Circle(center: [2, 0], radius: 1, count: 12), motion: Prescribed(path: Rotate(center: [0, 0], rate: [20]))";
    let scratch = Scratch::with_case(&case(
        "outer_length: 9",
        disc,
        "time: (end: 1, steps: Fixed(400)), estimate: None",
    ));
    scratch.run("case.ron", &["output.frames=3"]);
    let last = bodies(&scratch).pop().unwrap();
    for (name, exact) in
        [("t", 1.0), ("x", 2.0 * 20f64.cos()), ("angle", 20.0), ("v", 40.0 * 20f64.cos()), ("spin", 20.0)]
    {
        assert!((number(last(name)) - exact).abs() < 1e-6, "{name}");
    }

    let ball = "points: Sphere(center: [0, 0, 0], radius: 1, count: 12), motion: Prescribed(path: Rotate(center: [0, 0, 0], rate: [0, 0, 5]))), (name: \"=b\", points: List([[9, 0, 0]])";
    let scratch = Scratch::with_case(&case(
        "flow: Rotation(5)",
        ball,
        "time: (end: 1, steps: Fixed(100)), estimate: None",
    ));
    scratch.run("case.ron", &["output.frames=11"]);
    let rows = bodies(&scratch);
    assert!(rows.len() == 22 && rows[21]("body") == "'=b" && rows[21]("qw").is_empty());
    for (name, exact) in
        [("qw", 2.5f64.cos()), ("qx", 0.0), ("qz", 2.5f64.sin()), ("spin_z", 5.0), ("torque_z", 0.0)]
    {
        assert!((number(rows[20](name)) - exact).abs() < 1e-6, "{name}");
    }
}
