//! The goal `Misfit`.

use std::f64::consts::PI;

use crate::derivatives::assert_near;
use crate::scratch::{Scratch, case, instant};

/// Three tracers on a line along y, which a shear carries to `(y t, y)`.
const LINE: &str = "points: Line(from: [0, 0], to: [0, 2], count: 3), motion: Tracer";

fn sheared(table: &str) -> Scratch {
    let rest = "time: (end: 1, steps: 7), estimate: (goal: Misfit(body: \"a\", table: File(\"seen.csv\")))";
    let scratch = Scratch::with_case(&case("epsilon: 0.1, flow: Shear(1)", LINE, rest));
    scratch.write("seen.csv", format!("t,x,y\n{table}"));
    scratch
}

#[test]
fn it_is_the_mean_square_distance_at_the_times_of_the_frames() {
    for (table, what, exact) in [
        ("0,0.1,1\n0.3,0.3,1.2\n1,0.7,1\n", "the centroid", (0.01 + 0.04 + 0.09) / 3.0),
        ("0.5,0,0\n0.5,0.5,1\n0.5,1.3,2\n", "the points", 0.09 / 3.0),
        // At t = 1 the line is the diagonal, and ends at (2, 2).
        ("1,1,0\n1,3,2\n0.4,0.2,0.5\n", "the line", (0.5 + 1.0) / 3.0),
    ] {
        for method in ["Euler", "Rk4", "Implicit"] {
            let run = sheared(table).run("case.ron", &[&format!("time.method={method}")]);
            assert!(
                (run.number("/estimate/value") - exact).abs() < 1e-8 && run.ended.out.contains(what),
                "{method}: {:#}",
                run.report
            );
        }
    }
}

#[test]
fn its_time_error_is_estimated_and_it_has_derivatives() {
    // A point relaxes as exp(-t), and is seen at 1/2 each time.
    let body = format!(
        "points: List([[1, 0, 7]]), forces: [Tether(to: List([[0, 0, 7]]), stiffness: {})]",
        0.4 * PI
    );
    let rest = "time: (end: 1, method: Heun, steps: 20), \
                estimate: (goal: Misfit(body: \"a\", table: List([[0.13, 0.5, 0], [0.5, 0.5, 0], [1, 0.5, 0]])))";
    let scratch = Scratch::with_case(&case("epsilon: 0.1", &body, rest));
    let mean = |of_a_time: fn(f64) -> f64| [0.13, 0.5, 1.0].map(of_a_time).iter().sum::<f64>() / 3.0;
    let run = scratch.run("case.ron", &[]);
    let true_error = mean(|t| ((-t).exp() - 0.5).powi(2)) - run.number("/estimate/value");
    assert!(
        run.is_reliable() && (run.error() / true_error - 1.0).abs() < 0.02,
        "{true_error}: {:#}",
        run.report
    );
    assert!(run.ended.out.contains("in x and y"));

    for method in ["time.method=Heun", "time.method=Implicit"] {
        let by_the_viscosity = mean(|t| 2.0 * ((-t).exp() - 0.5) * t * (-t).exp());
        assert_near(&scratch.derivative("fluid.viscosity", &[method]), by_the_viscosity, method);
        assert_eq!(scratch.derivative("time.end", &[method]), 0.0);
    }
}

#[test]
fn it_has_the_whole_error_of_a_solid() {
    let body = format!(
        "points: Sphere(center: [0, 0, 0], radius: 1, count: 40), motion: Rigid(force: [{}, 0, 0])",
        6.0 * PI
    );
    let rest = "time: (end: 1, steps: 4), estimate: (goal: Misfit(body: \"a\", table: List([[0.3, 0, 0, 0], [1, 0.5, 0, 0]])))";
    Scratch::with_case(&case("", &body, rest)).run("case.ron", &[]).holds((0.09 + 0.25) / 2.0, 0.0);
}

#[test]
fn the_distance_to_a_polygon_claims_no_spatial_error() {
    let body = "points: Circle(center: [0, 0], radius: 1, count: 32), motion: Rigid()";
    let rest = "time: (end: 1, steps: 4), estimate: (goal: Misfit(body: \"a\", table: List([[1, 1, 0.1], [1, 0.1, 1]])))";
    let run = Scratch::with_case(&case("", body, rest)).run("case.ron", &[]);
    assert!(
        run.report["estimate"]["uncertainty"].is_null() && run.ended.out.contains("straight links"),
        "{}",
        run.ended.out
    );
}

#[test]
fn one_instant_has_that_of_its_start() {
    let rest = "estimate: (goal: Misfit(body: \"a\", table: List([[0, 3, 1]])))";
    let scratch = Scratch::with_case(&instant("epsilon: 0.1", LINE, rest));
    assert_eq!(scratch.run("case.ron", &[]).number("/estimate/value"), 9.0);
    assert_near(&scratch.derivative("bodies.a.points.to", &[])[0], -3.0, "the end");
}

#[test]
fn frames_that_do_not_fit_are_refused() {
    for (table, setting, words) in [
        ("2,0,0\n", "time.end=1", "outside the run"),
        ("-0.1,0,0\n", "time.end=1", "outside the run"),
        ("0.5,0,0\n0.5000000000001,0,0\n", "time.end=1", "almost the same"),
        ("0.5,0,0\n0.5,1,1\n", "estimate.goal.matching=InOrder", "not every frame has the 3 points"),
        ("0.5,0,0\n0.5,1,1\n", "bodies.a.points=List([[0, 0], [1, 1], [2, 3]])", "no line"),
        ("0.5,0,0\n", "estimate.goal.table=List([[0.5, 0, 0, 0]])", "have a z"),
        ("0.5,0,0\n", "output.goals=[Misfit(body: \"a\", table: File(\"seen.csv\"))]", "the whole run"),
    ] {
        sheared(table).try_run("case.ron", &[setting]).with(2, &[words]);
    }
}

#[test]
fn the_case_as_run_finds_its_table() {
    let scratch = sheared("0.5,0,0\n");
    let value = scratch.run("case.ron", &[]).number("/estimate/value");
    assert_eq!(scratch.run("out/case-as-run.ron", &[]).number("/estimate/value"), value);
}
