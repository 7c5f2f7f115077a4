//! The whole error of capsules, drops and red cells.

use std::f64::consts::PI;

use stokeslet_studies::exact::{sheared_capsule, sheared_drop};

use crate::scratch::{Finished, Scratch, case, coordinates, distance, instant};

const DEFORMATION: &str = "Deformation(body: \"a\")";
const TAUT: &str = "Surface(law: NeoHookean(3), prestretch: 1.1)";
/// With this weight, a sphere of radius 1 sinks at the speed 1.
const HEAVY: &str = "Surface(law: Tension(1)), Gravity([0, 0, -1.5])";

fn sphere(center: [f64; 3], forces: &str) -> String {
    format!("points: Sphere(center: {center:?}, radius: 1, count: 60), weights: Area, forces: [{forces}]")
}

fn scratch(fluid: &str, bodies: &str, end: f64, goal: &str) -> Scratch {
    let rest = format!("time: (end: {end}, steps: Local(1e-4)), estimate: (goal: {goal}, split: false)");
    Scratch::with_case(&case(fluid, bodies, &rest))
}

fn run(fluid: &str, bodies: &str, end: f64, goal: &str) -> Finished {
    scratch(fluid, bodies, end, goal).run("case.ron", &[])
}

/// Asserts that two reliable runs have one corrected value.
#[track_caller]
fn agree(one: &Finished, other: &Finished) {
    assert!(other.is_reliable());
    one.holds(other.corrected(), other.uncertainty());
}

#[test]
fn weak_shear_deforms_them_as_the_theory_says() {
    let rate = 1e-4;
    for (surface, small) in [
        ("law: NeoHookean(2)", sheared_capsule(2.0, f64::INFINITY, 1.0)),
        ("law: NeoHookean(2), relaxation: 0.3", sheared_capsule(2.0, 0.3, 1.0)),
        ("law: Tension(2)", sheared_drop(2.0, 1.0)),
    ] {
        let run = run(
            &format!("flow: Shear({rate})"),
            &sphere([0.0; 3], &format!("Surface({surface})")),
            1.0,
            DEFORMATION,
        );
        run.holds(rate * small, rate.powi(3));
        assert!(
            run.uncertainty() < 1e-3 * rate * small && run.error().abs() > 1e-2 * rate * small,
            "{surface}"
        );
    }
}

#[test]
fn a_heavy_sphere_sinks_as_a_solid_does_and_every_goal_sees_that() {
    let scratch = scratch("", &sphere([0.0; 3], HEAVY), 0.5, DEFORMATION);
    for (goal, exact) in [
        ("Centroid(body: \"a\", axis: Z)", -0.5),
        ("TimeAverage(Centroid(body: \"a\", axis: Z))", -0.25),
        ("Velocity(body: \"a\", axis: Z)", -1.0),
        ("Force(body: \"a\", axis: Z)", -6.0 * PI),
        ("Power", 6.0 * PI),
        ("Volume(body: \"a\")", 4.0 * PI / 3.0),
        ("Energy", 4.0 * PI),
        ("FluidVelocity(at: [1.01, 0, -0.5], axis: Z)", -0.75 / 1.01 - 0.25 / 1.01f64.powi(3)),
    ] {
        let run = scratch.run("case.ron", &[&format!("estimate.goal={goal}")]);
        run.holds(exact, 0.0);
        assert!(run.uncertainty() < 1e-4 * exact.abs(), "{goal}");
    }
}

#[test]
fn the_corrected_points_are_those_of_the_true_surface_and_the_page_shows_them() {
    // A red cell with no stress turns with the fluid as one piece.
    let cell = "points: RedCell(center: [0, 0, 0], radius: 1, count: 150), place: (turn: [0.4, 0.3, 0], shift: [1, 0, 0]), \
                forces: [Surface(law: Skalak(shear: 1, dilation: 1))]";
    let scratch = scratch("flow: Rotation(1)", cell, 1.0, "ErrorNorm");
    let start = scratch.run("case.ron", &["time.end=1e-12", "estimate=None"]).points;
    let (sine, cosine) = 1f64.sin_cos();
    let turned = |at: &[f64]| [cosine * at[0] - sine * at[1], sine * at[0] + cosine * at[1], at[2]];
    let exact: Vec<_> = start.chunks(3).flat_map(turned).collect();
    scratch
        .call_with(&["run", "case.ron", "--out", "out"], &["time.method=Euler", "time.steps=20"])
        .with(0, &[]);
    let [computed, corrected] = ["final", "corrected"]
        .map(|name| distance(&coordinates(&scratch.path(&format!("out/{name}.csv"))), &exact));
    let uncertainty = scratch.json("out/report.json")["estimate"]["uncertainty"].as_f64().unwrap();
    assert!(
        corrected <= uncertainty && uncertainty < 0.01 * computed,
        "{computed}, {corrected}, {uncertainty}"
    );
    assert!(scratch.read("out/report.html").contains("\"corrected\":\""));
}

#[test]
fn at_one_instant_a_heavy_drop_spins_and_drifts_with_the_flow() {
    let text = instant(
        "flow: Shear(1)",
        &sphere([0.0, 0.0, 2.0], HEAVY),
        "estimate: (goal: Spin(body: \"a\", axis: Y))",
    );
    let scratch = Scratch::with_case(&text);
    scratch.run("case.ron", &[]).holds(0.5, 0.0);
    scratch.run("case.ron", &["estimate.goal=Velocity(body: \"a\", axis: X)"]).holds(2.0, 0.0);
}

#[test]
fn a_solid_drifts_in_the_flow_of_a_sinking_drop_by_faxens_law() {
    // At the first instant the drop's force is known, so the solid does not change it, and the law is exact.
    let solid = "), (name: \"b\", points: Sphere(center: [0, 0, 2], radius: 0.3, count: 40), motion: Rigid()";
    let text =
        instant("", &(sphere([0.0; 3], HEAVY) + solid), "estimate: (goal: Velocity(body: \"b\", axis: Z))");
    let by_faxen = 1.5 / 2.0 - (1.0 + 0.09) / 16.0;
    Scratch::with_case(&text).run("case.ron", &[]).holds(-by_faxen, 0.0);
}

#[test]
fn the_corrected_value_owes_nothing_to_the_points() {
    let pair =
        format!("{}), (name: \"b\", {}", sphere([0.0, 0.0, 1.6], TAUT), sphere([-2.4, 0.0, 2.6], TAUT));
    let scratch = scratch("flow: Shear(1), boundary: Wall(normal: Z, at: 0)", &pair, 0.4, DEFORMATION);
    let coarse = scratch.run("case.ron", &[]);
    let fine = scratch.run("case.ron", &["bodies.0.points.count=400", "bodies.1.points.count=400"]);
    agree(&coarse, &fine);
    assert!(fine.error().abs() < 0.6 * coarse.error().abs() && fine.uncertainty() < 0.1 * fine.error().abs());
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_stiff_filament_beside_a_capsule_moves_as_a_rod_does() {
    let with_a_line = |rest: &str| {
        let line = "points: Line(from: [-0.6, 0, 1.5], to: [0.6, 0, 1.5], count: 25)";
        let bodies = format!("{}), (name: \"b\", {line}, {rest}", sphere([0.0; 3], TAUT));
        scratch("flow: Shear(1), epsilon: 0.08", &bodies, 0.3, DEFORMATION)
    };
    let rod = with_a_line("motion: Rigid()").run("case.ron", &[]);
    let filament = with_a_line("forces: [Filament(stretch: 1e5, bending: 100)]")
        .run("case.ron", &["time.method=Implicit"]);
    agree(&rod, &filament);
    // A tube's bar is wide, and would hide a fault in the surface's flow.
    assert!((filament.corrected() - rod.corrected()).abs() < 0.01 * rod.error().abs());
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_very_stiff_capsule_gets_its_whole_error_too() {
    let scratch =
        scratch("flow: Shear(1)", &sphere([0.0; 3], "Surface(law: NeoHookean(2000))"), 0.5, DEFORMATION);
    scratch.run("case.ron", &["time.method=Implicit"]).holds(25.0 / 12.0 / 2000.0, 1e-8);
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn wrinkles_and_near_contacts_are_doubted_with_their_cures() {
    let slack = sphere([0.0; 3], "Surface(law: NeoHookean(1), prestretch: 0.9)");
    let wrinkled = run("flow: Shear(0.1)", &slack, 1.0, DEFORMATION);
    assert!(!wrinkled.is_reliable() && wrinkled.has_code("compressed") && wrinkled.warns("`bending`"));
    assert!(
        run("flow: Shear(0.1)", &slack.replace("0.9)", "0.9, bending: 0.2)"), 1.0, DEFORMATION).is_reliable()
    );

    let pair = format!("{}), (name: \"b\", {}", sphere([0.0; 3], TAUT), sphere([0.0, 2.01, 0.0], TAUT));
    let near = run("flow: Shear(1)", &pair, 0.1, DEFORMATION);
    assert!(!near.is_reliable() && near.warns("`a` nearly touches `b`") && near.warns("wider gap"));
}

#[test]
fn what_has_no_true_surface_gets_its_time_error_and_says_so() {
    let tied = sphere([0.0; 3], &format!("{TAUT}, Tether(to: Initial, stiffness: 1, points: List([0]))"));
    let from_a_file = format!("points: File(\"a.obj\"), forces: [{TAUT}]");
    for (body, reason) in [(tied, "act on single points"), (from_a_file, "is no `Sphere`")] {
        let scratch = scratch("flow: Shear(1)", &body, 0.2, DEFORMATION);
        scratch.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n");
        let run = scratch.run("case.ron", &[]);
        assert!(
            run.is_reliable() && run.report["estimate"]["space"].is_null() && run.warns(reason),
            "{reason}"
        );
    }
    let crossing = format!("{}), (name: \"b\", {}", sphere([0.0; 3], TAUT), sphere([1.5, 0.0, 0.0], TAUT));
    assert!(run("", &crossing, 0.01, "Energy").warns("`b` overlaps `a`"));
}

#[test]
fn a_narrow_load_or_flow_does_not_pass_between_the_nodes() {
    let spot = "External([\"1 + 100*exp(-((x - 1)^2 + y^2 + z^2)/0.1^2)\", \"0\", \"0\"])";
    let text = instant(
        "",
        &sphere([0.0; 3], &format!("{TAUT}, {spot}")),
        "estimate: (goal: Force(body: \"a\", axis: X))",
    );
    let pulled = Scratch::with_case(&text).run("case.ron", &[]);
    pulled.holds(5.0 * PI, 0.0);
    assert!(pulled.uncertainty() < 0.05 * PI);

    let jet = "flow: Formula([\"30*max(0, 0.03 - y^2 - z^2)\", \"0\", \"0\"])";
    let goal = "estimate: (goal: Velocity(body: \"a\", axis: X))";
    let carried = Scratch::with_case(&instant(jet, &sphere([0.0; 3], TAUT), goal)).run("case.ron", &[]);
    // The centroid moves at the mean of the flow over the volume, which is 45 ∫ (0.03 - r²) √(1 - r²) d(r²).
    let exact = 45.0 * (0.02 - 4.0 / 15.0 * (1.0 - 0.97f64.powf(2.5)));
    assert!(
        !carried.is_reliable() || (carried.corrected() - exact).abs() <= carried.uncertainty(),
        "{:#}",
        carried.report
    );
}

#[test]
fn an_inclination_is_an_angle_of_an_axis_and_needs_one() {
    let drawn_out = |rates: [f64; 3]| {
        let flow =
            format!("flow: Linear([[{}, 0, 0], [0, {}, 0], [0, 0, {}]])", rates[0], rates[1], rates[2]);
        run(&flow, &sphere([0.0; 3], TAUT), 0.5, "Inclination(body: \"a\")")
    };
    let upright = drawn_out([-0.3, 0.0, 0.3]);
    upright.holds((PI / 2.0).copysign(upright.corrected()), 0.0);
    assert!(upright.uncertainty() < 0.01);
    for (rates, reason) in
        [([0.1, 0.1, -0.2], "no one longest axis"), ([-0.1, 0.3, -0.2], "longest axis along y")]
    {
        let run = drawn_out(rates);
        assert!(!run.is_reliable() && run.warns(reason), "{reason}");
    }
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn wrinkles_grow_only_while_a_surface_is_compressed() {
    let pulsed = |at: f64| {
        let flow = format!("flow: Formula([\"z*exp(-((t - {at})/0.3)^2)\", \"0\", \"0\"])");
        run(&flow, &sphere([0.0; 3], "Surface(law: NeoHookean(2))"), at + 0.5, DEFORMATION)
    };
    agree(&pulsed(1.5), &pulsed(21.0));
}
