//! Filaments and lines: their ends, and their spatial error.

use crate::scratch::{Scratch, case, distance, instant};

const SHORT_RUN: &str = "time: (end: 0.5, method: Implicit, steps: Local(1e-5))";

fn filament(count: usize, more: &str) -> String {
    format!(
        "points: Line(from: [0, 0, 0], to: [0, 1, 0], count: {count}), forces: [Filament(stretch: 1e4, bending: 0.1, {more})]"
    )
}

#[test]
fn the_corrected_result_does_not_depend_on_the_count_or_on_which_end_is_first() {
    let wall = "epsilon: 0.1, boundary: Wall(normal: Y, at: 0)";
    let goal = format!("{SHORT_RUN}, estimate: (goal: TimeAverage(Flux(axis: X)))");
    let run = |body: &str| Scratch::with_case(&case(wall, body, &goal)).run("case.ron", &[]);
    let [coarse, fine] =
        [7, 16].map(|count| run(&filament(count, "curvature: Formula(\"2*t - s\"), start: Clamped")));
    assert!(coarse.is_reliable() && coarse.error().abs() > 3.0 * fine.error().abs());
    assert!((coarse.corrected() - fine.corrected()).abs() < 0.1 * fine.uncertainty());
    assert_eq!(fine.points[..3], [0.0; 3]);

    let upside_down = filament(7, "curvature: Formula(\"1 - s - 2*t\"), end: Clamped")
        .replace("from: [0, 0, 0], to: [0, 1, 0]", "from: [0, 1, 0], to: [0, 0, 0]");
    assert!((run(&upside_down).number("/estimate/value") - coarse.number("/estimate/value")).abs() < 1e-9);
}

#[test]
fn a_hinge_passes_on_no_moment_and_a_clamp_all_of_it() {
    let held_to = |end: &str| {
        let head = "points: Sphere(center: [0, -0.3, 0], radius: 0.3, count: 20), motion: Rigid()";
        let bodies = format!(
            "{}), (name: \"head\", {head}",
            filament(9, &format!("curvature: Constant(2), start: {end}(\"head\")"))
        );
        let run =
            Scratch::with_case(&case("epsilon: 0.1", &bodies, SHORT_RUN)).run("case.ron", &["estimate=None"]);
        // The end has kept its place on the head, and the two together are free of force.
        let center = ["0", "1", "2"].map(|axis| run.number(&format!("/bodies/1/centroid/{axis}")));
        assert!((distance(&run.points[..3], &center) - 0.3).abs() < 0.01);
        let [fx, fy] = ["0", "1"].map(|axis| run.number(&format!("/bodies/1/force/{axis}")));
        assert!((fx + run.number("/bodies/0/force/0")).abs() < 1e-8);
        let moment = run.number("/bodies/1/torque/2") + (center[0] - run.points[0]) * fy
            - (center[1] - run.points[1]) * fx;
        moment / fx.hypot(fy)
    };
    assert!(held_to("HingedTo").abs() < 1e-7 && held_to("ClampedTo").abs() > 0.01);
}

#[test]
fn lines_beside_solids_feel_the_flow_that_stokes_found() {
    let with_sphere = |line: &str, count: usize| {
        format!(
            "{line}), (name: \"b\", points: Sphere(center: [0.8, 0.5, 0], radius: 0.4, count: {count}), motion: Rigid(force: [0, 2, 0])"
        )
    };
    let rod = |count: usize| {
        format!("points: Line(from: [0, 0, 0], to: [0, 1, 0], count: {count}), motion: Rigid()")
    };
    let goal = "estimate: (goal: Spin(body: \"a\", axis: Z))";
    let coarse =
        Scratch::with_case(&instant("epsilon: 0.025", &with_sphere(&rod(9), 12), goal)).run("case.ron", &[]);
    // The sphere's flow. What the rod's own flow does to the sphere is a thousandth of that.
    let square = "((x - 0.8)^2 + (y - 0.5)^2 + z^2)";
    let across = format!("(y - 0.5)/(4*pi*{square}^1.5)*(1 - 0.16/{square})");
    let along = format!("(1 + 0.16/(3*{square}))/(4*pi*sqrt({square}))");
    let flow = format!(
        r#"epsilon: 0.025, flow: Formula(["(x - 0.8)*{across}", "(y - 0.5)*{across} + {along}", "z*{across}"])"#
    );
    let alone = Scratch::with_case(&instant(&flow, &rod(9), goal)).run("case.ron", &[]);
    assert!(coarse.is_reliable() && (coarse.corrected() / alone.corrected() - 1.0).abs() < 2e-3);

    let goal = format!("{SHORT_RUN}, estimate: (goal: Position(body: \"a\", point: 4, axis: X))");
    let corrected = |other: &str| {
        let bodies = format!("{}), (name: \"b\", {other}", filament(5, "start: Hinged"));
        let run = Scratch::with_case(&case("epsilon: 0.09", &bodies, &goal)).run("case.ron", &[]);
        assert!(run.is_reliable(), "{:#}", run.report);
        run.corrected()
    };
    // A blob sinks like a sphere of radius 2ε/3, and their flows differ by about (ε/r)²/3.
    let by_a_sphere = corrected(
        "points: Sphere(center: [0.8, 0.5, 0], radius: 0.06, count: 8), motion: Rigid(force: [0, 1, 0])",
    );
    let by_a_blob = corrected("points: List([[0.8, 0.5, 0]]), forces: [Gravity([0, 1, 0])]");
    assert!((by_a_sphere / by_a_blob - 1.0).abs() < 0.02, "{by_a_sphere} and {by_a_blob}");
}

#[test]
fn a_line_with_no_counterpart_at_other_spacings_says_why() {
    let tethered = filament(9, "").replace("[Filament", "[Tether(to: Initial, stiffness: 1), Filament");
    let listed =
        "points: List([[0, 0, 0], [1, 0, 0], [2, 0, 0]]), forces: [Filament(stretch: 1, bending: 1)]"
            .to_owned();
    let long = filament(9, "").replace("[0, 1, 0]", "[0, 900, 0]");
    for (body, reason) in
        [(tethered, "changes with its count"), (listed, "no `Line` or `Curve`"), (long, "against: Continuum")]
    {
        let run = Scratch::with_case(&case("epsilon: 0.1", &body, SHORT_RUN)).run("case.ron", &[]);
        assert!(run.warns(reason) && run.report["estimate"]["space"].is_null(), "{reason}");
    }
}

#[test]
fn what_cannot_be_a_filament_is_refused() {
    let wall = "epsilon: 0.1, boundary: Wall(normal: Y, at: 0)";
    let beside = |end: &str, other: &str| format!("{}), (name: \"b\", {other}", filament(9, end));
    let flat = "points: Circle(center: [0, 0, 1], radius: 1, count: 9), motion: Rigid()";
    let cases = [
        (wall, filament(9, ""), "may stand on a wall"),
        (wall, filament(60, "start: Clamped"), "against their forces"),
        ("epsilon: 0.1", filament(2, ""), "needs 3"),
        ("epsilon: 0.1", filament(9, "load: [0, 1]"), "load"),
        ("epsilon: 0.1", filament(9, "start: ClampedTo(\"nobody\")"), "nobody"),
        ("epsilon: 0.1", filament(9, "start: HingedTo(\"a\")"), "does not move as a whole"),
        ("epsilon: 0.1", filament(9, "end: Hinged") + ", motion: Rigid()", "nothing else can hold"),
        ("epsilon: 0.1", filament(9, "") + ", weights: ArcLength", "no weights"),
        ("epsilon: 0.1", beside("start: HingedTo(\"b\")", flat), "in one plane"),
        (
            "epsilon: 0.1",
            filament(9, "")
                .replace("Line(from: [0, 0, 0], to: [0, 1, 0]", "Circle(center: [0, 0], radius: 1"),
            "open curve",
        ),
    ];
    for (fluid, body, words) in cases {
        Scratch::with_case(&case(fluid, &body, SHORT_RUN)).try_run("case.ron", &[]).with(2, &[words]);
    }
}
