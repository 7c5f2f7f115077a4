//! A case restated in other units gives the same result, steps and verdict.

use stokeslet_studies::random_case::{Units, random_case};

use crate::scratch::{Finished, Scratch, case, distance};

/// The run, and the unit of its goal; `None` if it fails.
fn run(seed: u64, units: Units) -> Option<(Finished, f64)> {
    let case = random_case(seed, units);
    let scratch = Scratch::with_case(&case.essential_text);
    (scratch.try_run("case.ron", &[]).status != Some(1))
        .then(|| (scratch.run("case.ron", &[]), case.goal_unit))
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn random_cases_do_not_depend_on_their_units() {
    let mut compared = 0;
    for seed in (1000..1070).filter(|&seed| !random_case(seed, Units::PLAIN).is_large) {
        println!("case {seed}");
        let units = Units::random(seed);
        let plain = run(seed, Units::PLAIN);
        let restated = run(seed, units);
        assert_eq!(plain.is_some(), restated.is_some());
        let (Some((plain, _)), Some((restated, unit))) = (plain, restated) else { continue };
        for pointer in
            ["/steps", "/warning_codes", "/estimate/reliable", "/tolerance/met", "/tolerance/passes"]
        {
            assert_eq!(plain.report.pointer(pointer), restated.report.pointer(pointer), "{pointer}");
        }
        // Rounding moves steps that were chosen by small differences, and with them a little of the error.
        let allowed = 1e-10 + 1e-3 * plain.error().abs();
        let points: Vec<_> = restated.points.iter().map(|x| x / units.length).collect();
        assert!(distance(&points, &plain.points) < 1e-7, "{}", distance(&points, &plain.points));
        assert!((restated.error() / unit - plain.error()).abs() < allowed);
        compared += 1;
    }
    assert!(compared > 50);
}

/// A unit sphere that sinks towards a wall, with this unit of length and this viscosity.
fn final_height(length: f64, viscosity: f64, solver: &str) -> f64 {
    let fluid = format!(
        "epsilon: {:e}, viscosity: {viscosity:e}, solver: {solver}, boundary: Wall(normal: Z, at: 0)",
        0.1 * length
    );
    let body = format!(
        "points: Sphere(center: [0, 0, {:e}], radius: {length:e}, count: 140), motion: Rigid(force: [0, 0, {:e}])",
        2.0 * length,
        -18.85 * viscosity * length * length
    );
    let rest = "time: (end: 1, steps: Fixed(4)), estimate: (goal: Centroid(body: \"a\", axis: Z), split: false, against: Discrete)";
    let run = Scratch::with_case(&case(&fluid, &body, rest)).run("case.ron", &[]);
    assert!(run.is_reliable(), "{:#}", run.report);
    (run.number("/estimate/value") + run.error()) / length
}

#[test]
fn a_rigid_body_is_solved_for_in_any_units() {
    for (length, viscosity, solver) in
        [(1e-6, 1e-3, "Gmres"), (1.0, 1e12, "Gmres"), (1.0, 1e21, "Lu"), (1e-9, 1e-20, "Lu")]
    {
        // From an independent code.
        assert!(
            (final_height(length, viscosity, solver) - 1.573_368_317).abs() < 1e-7,
            "{length}, {viscosity}, {solver}"
        );
    }
}

#[test]
fn the_outer_length_is_the_unit_in_the_logarithm() {
    // Cortez's cylinder of radius a feels 8πμU / (1 - 2 ln(a/L)).
    let body =
        "points: Circle(center: [0, 0], radius: 5, count: 160), motion: Prescribed(path: Translate([1, 0]))";
    let scratch = Scratch::with_case(&case("epsilon: 0.05, outer_length: 40", body, "estimate: None"));
    let run = scratch.run("case.ron", &[]);
    let exact = 8.0 * std::f64::consts::PI / (1.0 - 2.0 * 0.125f64.ln());
    assert!(
        (run.number("/bodies/0/force/0") / exact - 1.0).abs() < 1e-3 && run.report["warnings"][0].is_null()
    );
    // A setting can add the field to a case that leaves it out.
    let without = Scratch::with_case(&case("epsilon: 0.05", body, "estimate: None"));
    assert_eq!(without.run("case.ron", &["fluid.outer_length=40"]).report["bodies"], run.report["bodies"]);
    scratch
        .try_run("case.ron", &["fluid.boundary=Wall(normal: Y, at: -9)"])
        .with(2, &["outer_length", "2D free space"]);
}
