//! One body that stands for many.

use crate::scratch::{Scratch, case, distance, instant};

fn cilium(x: f64, y: f64, phase: &str) -> String {
    format!(
        "points: Line(from: [{x}, {y}, 0], to: [{x}, {y}, 1], count: 9), radius: 0.1, \
         forces: [Filament(stretch: 400, bending: 1, curvature: Spatial([\"2*sin(6*t - {phase})\", \"0\", \"0\"]), start: Clamped)]"
    )
}

#[test]
fn a_carpet_moves_as_its_cilia_do_when_they_are_written_out() {
    let run = |bodies: &str| {
        let rest = "time: (end: 0.3, method: Implicit, steps: Fixed(4)), estimate: None";
        let scratch = Scratch::with_case(&case("boundary: Wall(normal: Z, at: 0)", bodies, rest));
        scratch.write("roots.csv", "x,y,z\n0,0,0\n1,0,0\n0,2,0\n1,2,0\n");
        scratch.run("case.ron", &[])
    };
    let mut written_out = cilium(0.0, 0.0, "0");
    for (x, y) in [(1.0, 0.0), (0.0, 2.0), (1.0, 2.0)] {
        written_out += &format!("), (name: \"at {x}, {y}\", {}", cilium(x, y, &format!("({x} + 3*{y})")));
    }
    let written_out = run(&written_out);
    for copies in [
        "Grid(counts: [2, 2], spacing: [1, 2])",
        "At(\"roots.csv\")",
        "At([[0, 0, 0], [1, 0, 0], [0, 2, 0], [1, 2, 0]])",
    ] {
        let copied = run(&format!("{}, copies: {copies}", cilium(0.0, 0.0, "(cx + 3*cy)")));
        assert!(distance(&copied.points, &written_out.points) < 1e-10);
        assert_eq!(copied.report["bodies"][3]["name"], "a[3]");
    }
}

#[test]
fn a_goal_takes_all_copies_or_one() {
    let body = "points: Sphere(center: [0, 0, 0], radius: 1, count: 40), copies: At([[0, 0, 0], [4, 0, 0]]), \
                motion: Rigid(force: [0, 0, \"1 + cx\"])";
    let goals = "estimate: None, output: (goals: [Force(body: \"a\", axis: Z), Force(body: \"a[1]\", axis: Z), \
                 Torque(body: \"a\", axis: Y), Centroid(body: \"a\", axis: X), Velocity(body: \"a\", axis: Z)])";
    let run = Scratch::with_case(&instant("", body, goals)).run("case.ron", &[]);
    let mean_speed = (run.number("/bodies/0/velocity/2") + run.number("/bodies/1/velocity/2")) / 2.0;
    // The mean of a sphere's points is a little off its centre.
    let centre = run.number("/bodies/0/centroid/0") + 2.0;
    for (number, exact) in [6.0, 5.0, -8.0, centre, mean_speed].into_iter().enumerate() {
        assert!((run.number(&format!("/goals/{number}/value")) - exact).abs() < 1e-9, "{number}");
    }
}

#[test]
fn each_copy_of_a_tail_is_clamped_to_its_own_head() {
    let bodies = |copies: &str| {
        format!(
            "points: Sphere(center: [-0.3, 0, 0], radius: 0.3, count: 20), motion: Rigid(), {copies}), \
             (name: \"tail\", points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 9), radius: 0.1, {copies} \
             forces: [Filament(stretch: 400, bending: 1, curvature: Formula(\"3*sin(6*(t - s))\"), start: ClampedTo(\"a\"))]"
        )
    };
    let [lone, far_apart] = ["", "copies: At([[0, 0, 0], [0, 1e4, 0]]),"].map(|copies| {
        let rest = "time: (end: 0.3, method: Implicit, steps: Fixed(4)), estimate: None";
        Scratch::with_case(&case("", &bodies(copies), rest)).run("case.ron", &[])
    });
    let shifted_back: Vec<_> =
        far_apart.points[3 * 49..].chunks(3).flat_map(|point| [point[0], point[1] - 1e4, point[2]]).collect();
    assert!(distance(&shifted_back, &lone.points[3 * 20..]) < 1e-6);
}

#[test]
fn bad_values_are_refused_with_their_place() {
    let run = |copies: &str, rest: &str| {
        let body = format!(
            "points: Sphere(center: [0, 0, 0], radius: 1, count: 20), motion: Rigid(), copies: {copies}"
        );
        Scratch::with_case(&instant("", &body, rest)).try_run("case.ron", &[])
    };
    for copies in [
        "At([])",
        "At([[0, 0], [3, 0]])",
        "At(\"missing.csv\")",
        "Grid(counts: [2, 0], spacing: [3, 3])",
        "Grid(counts: [2, 2], spacing: [3])",
        "Grid(counts: [2], spacing: [0])",
        "Grid(counts: [3], spacing: [1e308])",
        "Grid(counts: [4000000000, 4000000000, 4000000000], spacing: [3, 3, 3])",
    ] {
        run(copies, "").with(2, &["bodies.0.copies"]);
    }
    run("Grid(counts: [2], spacing: [3])", "estimate: (goal: Force(body: \"a[2]\", axis: X))")
        .with(2, &["estimate.goal", "a[2]"]);
}
