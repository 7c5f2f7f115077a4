//! Slits and periodic cells.

use std::f64::consts::PI;

use crate::scratch::{Scratch, case, distance, instant};

const CARPET: &str = "boundary: Wall(normal: Z, at: 0), period: [2, 3]";
const SLIT: &str = "boundary: Slit(normal: Z, from: 0, to: 2.5)";
const PERIODIC_SLIT: &str = "boundary: Slit(normal: Z, from: 0, to: 2.5), period: [2, 3]";
const LATTICE: &str = "period: [2, 3, 2.5]";

/// A bent chain of springs that settles, and reaches out of the cell.
const CHAIN: &str = "points: List([[1.5, 0, 0.8], [1.9, 0.2, 1], [2.3, 0, 1.3], [2.5, -0.3, 1.6]]), \
     forces: [Springs(links: Chain, law: Hooke(3), rest: Length(0.3)), Gravity([1, 0.5, -0.3])]";

/// The velocity of one blob at (0, 0, 1) under a unit force along an `axis`, over that of a sphere of radius 1.
fn mobility(fluid: &str, axis: usize) -> f64 {
    let force = [0, 1, 2].map(|own| usize::from(own == axis));
    let body = format!("points: List([[0, 0, 1]]), forces: [Gravity({force:?})]");
    let scratch = Scratch::with_case(&instant(&format!("epsilon: 1e-4, {fluid}"), &body, "estimate: None"));
    6.0 * PI * scratch.run("case.ron", &[]).number(&format!("/bodies/0/velocity/{axis}"))
}

#[test]
fn a_point_force_is_slowed_by_the_published_factors() {
    let slit = "boundary: Slit(normal: Z, from: 0, to: 2)";
    for (fluid, axis, exact) in
        [(slit, 0, 1.004_121), (slit, 2, 1.451_568), ("period: [1, 1, 1]", 1, 2.837_297)]
    {
        let slowing = mobility("", axis) - mobility(fluid, axis);
        assert!((slowing - exact).abs() < 1e-6, "{fluid}: {slowing}");
    }
}

#[test]
fn a_cell_moves_as_its_own_double_and_as_itself_a_period_on() {
    for fluid in [CARPET, PERIODIC_SLIT, LATTICE] {
        let run = |fluid: &str, more: &str| {
            let text = case(&format!("epsilon: 0.1, {fluid}"), &format!("{CHAIN}, {more}"), "estimate: None");
            Scratch::with_case(&text).run("case.ron", &[]).points
        };
        let single = run(fluid, "");
        let double = run(&fluid.replace("[2,", "[4,"), "copies: At([[0, 0, 0], [2, 0, 0]])");
        assert!(distance(&single, &double[..12]) < 1e-7, "{fluid}");
        let shifted = run(fluid, "place: (shift: [-20, 9, 0])");
        let back: Vec<_> =
            shifted.iter().zip([20.0, -9.0, 0.0].iter().cycle()).map(|(x, by)| x + by).collect();
        assert!(distance(&single, &back) < 1e-9, "{fluid}");
    }
}

#[test]
fn the_time_error_is_right_in_every_domain_by_either_kind_of_method() {
    for fluid in [CARPET, SLIT, PERIODIC_SLIT, LATTICE] {
        let goal = "estimate: (goal: Centroid(body: \"a\", axis: X))";
        let scratch = Scratch::with_case(&case(&format!("epsilon: 0.1, {fluid}"), CHAIN, goal));
        for settings in [["time.method=Heun", "time.steps=20"], ["time.method=Implicit", "time.steps=2"]] {
            let effectivity = scratch.effectivity("case.ron", &settings, 10.0);
            assert!((effectivity - 1.0).abs() < 0.05, "{fluid}, {settings:?}: {effectivity}");
        }
    }
}

#[test]
fn links_by_distance_and_repulsion_see_the_nearest_image() {
    for force in [
        "Springs(links: Within(0.5), law: Hooke(3), rest: Length(0.1))",
        "Repulsion(range: 0.5, strength: 20)",
    ] {
        let run = |x: f64| {
            let body = format!("points: List([[0.1, 0, 1], [{x}, 0.1, 1]]), forces: [{force}]");
            let text = case(&format!("epsilon: 0.1, {CARPET}"), &body, "estimate: None");
            Scratch::with_case(&text).run("case.ron", &[]).points
        };
        let beside = run(-0.2);
        let mut through = run(5.8);
        through[3] -= 6.0;
        assert!((beside[0] - 0.1).abs() > 0.01 && distance(&beside, &through) < 1e-9, "{force}");
    }
}

#[test]
fn the_flow_far_above_a_carpet_and_the_flux_of_a_slit_are_those_of_the_mean_force() {
    let body = "points: List([[0.3, 0, 1]]), forces: [Gravity([2, 0, 1])]";
    let value = |fluid: &str, goal: &str| {
        let text = instant(
            &format!("epsilon: 1e-4, viscosity: 5, {fluid}"),
            body,
            &format!("estimate: (goal: {goal})"),
        );
        Scratch::with_case(&text).run("case.ron", &[]).number("/estimate/value")
    };
    assert!((value(CARPET, "FluidVelocity(at: [7, 1, 40], axis: X)") - 2.0 / (5.0 * 6.0)).abs() < 1e-8);
    // The mean flow is a tent with its top at the force, and a cell is 3 wide.
    let top = 2.0 / 6.0 * (1.0 * 1.5 / 2.5) / 5.0;
    assert!((value(PERIODIC_SLIT, "Flux(axis: X)") - 3.0 * 2.5 * top / 2.0).abs() < 1e-8);
}

#[test]
fn a_lattice_reports_the_pressure_gradient_that_balances_its_force() {
    let body =
        "points: Sphere(center: [9, 0, 0], radius: 0.5, count: 60), motion: Rigid(force: [3, 0, -1.5])";
    let run = Scratch::with_case(&instant(LATTICE, body, "estimate: None")).run("case.ron", &[]);
    for (axis, exact) in [0.2, 0.0, -0.1].into_iter().enumerate() {
        assert!((run.number(&format!("/mean_pressure_gradient/{axis}")) - exact).abs() < 1e-9);
    }
}

/// Asserts that a `body` has the same corrected `goal` in a cell, and twice over in its double.
fn holds_in_its_double(fluid: &str, body: &str, shift: &str, goal: &str) {
    let goal = format!("estimate: (goal: {goal})");
    let single = Scratch::with_case(&instant(fluid, body, &goal)).run("case.ron", &[]);
    let twice = format!("{body}), (name: \"b\", {body}, place: (shift: {shift})");
    let double = Scratch::with_case(&instant(&fluid.replace("[2", "[4"), &twice, &goal)).run("case.ron", &[]);
    assert!(
        single.is_reliable() && single.uncertainty() < 0.25 * single.error().abs(),
        "{:#}",
        single.report
    );
    double.holds(single.corrected(), single.uncertainty());
}

#[test]
fn the_references_of_a_cell_agree_with_those_of_its_double() {
    holds_in_its_double(
        &format!("epsilon: 0.05, {CARPET}"),
        "points: Line(from: [0, 0, 0.5], to: [1, 0.5, 1.5], count: 20), motion: Prescribed(path: Translate([1, 0, 0]))",
        "[2, 0, 0]",
        "Force(body: \"a\", axis: X)",
    );
    holds_in_its_double(
        "epsilon: 0.05, boundary: Slit(normal: Y, from: 0, to: 2), period: [2]",
        "points: Line(from: [0, 0.6], to: [2.5, 1.4], count: 40), motion: Rigid(force: [1, 1])",
        "[2, 0]",
        "Velocity(body: \"a\", axis: X)",
    );
    holds_in_its_double(
        LATTICE,
        "points: Ellipsoid(center: [0, 0, 0], semi_axes: [0.6, 0.4, 0.4], count: 100), forces: [Surface(law: Tension(1))]",
        "[2, 0, 0]",
        "FluidVelocity(at: [0.8, 0.3, 0.2], axis: X)",
    );
}

#[test]
fn a_flow_that_does_not_fit_the_domain_is_warned_of() {
    let body = "points: List([[0, 0, 1]]), motion: Tracer";
    let run = |fluid: &str| {
        Scratch::with_case(&instant(&format!("epsilon: 0.1, {fluid}"), body, "estimate: None"))
            .run("case.ron", &[])
    };
    let channel = "flow: Poiseuille(speed: 1, width: 2.5)";
    assert!(run(&format!("boundary: Wall(normal: Z, at: 0), {channel}")).warns("Slit"));
    assert!(run(&format!("{SLIT}, flow: Shear(1)")).has_code("flow-slips"));
    assert!(run(&format!("{LATTICE}, flow: Shear(1)")).has_code("flow-does-not-repeat"));
    for fits in [format!("{PERIODIC_SLIT}, {channel}"), format!("{CARPET}, flow: Shear(1)")] {
        assert_eq!(run(&fits).report["warnings"], serde_json::json!([]), "{fits}");
    }
}

#[test]
fn bad_domains_are_refused_with_their_place() {
    let point = "points: List([[0, 0, 1]]), forces: [Gravity([1, 0, 0])]";
    let ball = "points: Sphere(center: [0, 0, 1.2], radius: 1.1, count: 50), motion: Rigid()";
    let rod = "points: Line(from: [0, 0, 1], to: [2, 0, 1], count: 20), motion: Rigid()";
    let helix =
        "points: Curve(coordinates: [\"s\", \"sin(pi*s)\", \"1\"], from: 0, to: 2, count: 30, closed: true)";
    let far = "points: List([[0, 0, 1]]), forces: [Repulsion(range: 1, strength: 1)]";
    for (fluid, body, words) in [
        ("period: [2, 3]", point, ["fluid.period", "x, y, z"]),
        ("period: [2, 0, 1]", point, ["fluid.period", "positive"]),
        (
            "boundary: Sphere(center: [0, 0, 0], radius: 3), period: [1, 1, 1]",
            point,
            ["fluid.period", "cavity"],
        ),
        ("boundary: Slit(normal: Z, from: 2, to: 0)", point, ["fluid.boundary", "to"]),
        ("boundary: Slit(normal: Z, from: 0, to: 0.5)", point, ["bodies.0.points", "point 0"]),
        (CARPET, ball, ["bodies.0.points", "its own image"]),
        (CARPET, rod, ["bodies.0.points", "its own image"]),
        (CARPET, helix, ["bodies.0.points", "only a line in 2D"]),
        (CARPET, far, ["range", "half of the period"]),
    ] {
        let text = instant(&format!("epsilon: 0.05, {fluid}"), body, "");
        Scratch::with_case(&text).try_run("case.ron", &[]).with(2, &words);
    }
}
