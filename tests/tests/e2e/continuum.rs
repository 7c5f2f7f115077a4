//! The spatial error, and when it must not be trusted.

use std::f64::consts::PI;

use crate::scratch::{Scratch, case};

const MEMBRANE: &str = "forces: [Membrane(stiffness: 1, rest_length: 3)]";

fn two_cells(gap: f64) -> String {
    let circle = |x: f64, count: usize| {
        format!("points: Circle(center: [{x}, 0], radius: 1, count: {count}), {MEMBRANE}")
    };
    case(
        "epsilon: 0.05, flow: Shear(0.5)",
        &format!("{}), (name: \"b\", {}", circle(0.0, 48), circle(2.0 + gap, 61)),
        "",
    )
}

#[test]
fn the_corrected_area_of_each_of_two_cells_is_pi() {
    let scratch = Scratch::with_case(&two_cells(1.0));
    for goal in ["Area(body: \"a\")", "Area(body: \"b\")", "TimeAverage(Area(body: \"b\"))"] {
        let run = scratch.run("case.ron", &[&format!("estimate.goal={goal}")]);
        assert!(
            run.is_reliable() && (run.error() / (PI - run.number("/estimate/value")) - 1.0).abs() < 0.03,
            "{:#}",
            run.report
        );
    }
}

#[test]
fn the_corrected_energy_agrees_with_a_much_finer_run() {
    let corrected = |settings: &[&str]| {
        let run = Scratch::new().run("shear-circle", &[&["estimate.goal=Energy"], settings].concat());
        (run.number("/estimate/value") + run.error(), run.error())
    };
    let (coarse, error) = corrected(&[]);
    let (fine, _) = corrected(&["points=128", "epsilon=0.015", "time.steps=30"]);
    assert!((coarse - fine).abs() < 0.03 * error.abs());
}

#[test]
fn the_summary_says_what_the_error_covers() {
    let scratch = Scratch::new();
    let membrane = scratch.run("shear-circle", &[]);
    assert!(
        membrane.is_reliable()
            && membrane.number("/estimate/space") > 1e5 * membrane.number("/estimate/time/total").abs()
    );
    assert!(
        !membrane.ended.out.contains("time stepping only")
            && scratch.run("fiber-network", &[]).ended.out.contains("time stepping only")
    );
    scratch
        .try_run("fiber-network", &["estimate.against=Continuum"])
        .with(2, &["`network` is not a free body in 2D", "Discrete"]);
}

#[test]
fn each_flaw_marks_the_estimate_unreliable() {
    let curve = |x: &str, y: &str, count: usize| {
        case(
            "epsilon: 0.1",
            &format!(
                "points: Curve(coordinates: [\"{x}\", \"{y}\"], from: 0, to: {}, count: {count}, closed: true), {MEMBRANE}",
                2.0 * PI
            ),
            "",
        )
    };
    let cases = [
        (two_cells(1.0), &["bodies.b.forces.0.rest_length=6.4"][..], "`b` is compressed"),
        (curve("2*cos(s)", "sin(2*s)", 62), &[], "crosses"),
        (two_cells(0.05), &[], "near contact"),
        (curve("cos(s) * (1 + 0.08*cos(10*s))", "sin(s) * (1 + 0.08*cos(10*s))", 24), &[], "under-resolved"),
        (
            curve("2*cos(s)", "sin(s)", 32),
            &["fluid.epsilon=3", "fluid.flow=Shear(2)", "time.end=3", "time.steps=30"],
            "too large for linearization",
        ),
    ];
    for (text, settings, reason) in cases {
        let run = Scratch::with_case(&text).run("case.ron", settings);
        assert!(
            !run.is_reliable() && run.warns(reason) && run.ended.out.contains("UNRELIABLE"),
            "{reason}: {:#}",
            run.report
        );
    }
}

#[test]
fn a_sweep_marks_the_best_epsilon() {
    let scratch = Scratch::new();
    let ended = scratch
        .call(&[
            "sweep",
            "shear-circle",
            "--set",
            "points=32",
            "--set",
            "epsilon=0.01,0.06,0.4",
            "--out",
            "out",
        ])
        .with(0, &[]);
    let rows: Vec<Vec<_>> = scratch
        .read("out/sweep.csv")
        .lines()
        .map(|line| line.split(',').map(String::from).collect())
        .collect();
    assert_eq!([&rows[0][0], &rows[2][0], &rows[2][9], &rows[3][9]], ["epsilon", "0.06", "best", "reliable"]);
    assert!(
        ended.out.lines().any(|line| line.starts_with("0.06") && line.ends_with("best"))
            && scratch.read("out/sweep.png").contains("PNG")
    );
    assert_eq!(
        rows[2][4].parse::<f64>().unwrap(),
        scratch.run("shear-circle", &["points=32", "epsilon=0.06"]).error()
    );
    scratch.call(&["sweep", "shear-circle", "--set", "epsilon=0.1,-1"]).with(2, &["positive"]);
    let failing =
        scratch.call(&["sweep", "fiber-network", "--set", "time.steps=10,80"]).with(0, &["unstable"]);
    assert!(failing.out.contains("failed") && failing.out.contains("time stepping only"));
}

#[test]
fn a_corrected_power_or_velocity_does_not_depend_on_epsilon() {
    for goal in ["Power", "TimeAverage(Power)", "FluidVelocity(at: [0.5, 1.1], axis: Y)"] {
        let goal = format!("estimate.goal={goal}");
        let [(wide, of_wide), (narrow, of_narrow)] = ["epsilon=0.1", "epsilon=0.05"].map(|epsilon| {
            let run = Scratch::new().run("shear-circle", &[epsilon, "points=32", &goal]);
            let uncertainty = run.number("/estimate/uncertainty");
            assert!(run.is_reliable() && uncertainty < 0.25 * run.error().abs(), "{goal}");
            (run.number("/estimate/value") + run.error(), uncertainty)
        });
        assert!((wide - narrow).abs() <= of_wide + of_narrow, "{goal}: {wide} and {narrow}");
    }
}
