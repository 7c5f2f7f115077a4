//! Lines that move as a whole, against the true tubes and sheets that they stand for.

use std::f64::consts::PI;

use serde_json::Value;
use stokeslet_studies::exact;
use stokeslet_studies::revolution::drag_of_a_head_and_tail;

use crate::scratch::{Finished, Scratch, instant, kept};

/// The fluid in which a line has a radius of 0.02.
const THIN: &str = "epsilon: 0.0329744254";

fn run(fluid: &str, body: &str, goal: &str) -> Finished {
    Scratch::with_case(&instant(fluid, body, &format!("estimate: (goal: {goal})"))).run("case.ron", &[])
}

#[test]
fn the_references_of_tubes_and_sheets_hold() {
    let tubes = ["tube-helix", "tube-bowed", "tube-wall", "tube-bacterium", "tube-sperm", "tube-long"];
    for name in tubes.into_iter().chain(["sheet-plate", "sheet-taylor"]) {
        let folder = kept("reference").join(name);
        let expected: Value =
            serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        let [exact, known_to] = ["exact", "known_to"].map(|key| expected[key].as_f64().unwrap());
        let run = Scratch::new().run(folder.to_str().unwrap(), &[]);
        run.holds(exact, known_to);
        assert!(run.uncertainty() < 4e-3 * exact.abs() && !run.has_code("overlap"), "{name}");
    }
}

#[test]
fn a_ring_of_blobs_stands_for_a_torus_of_the_radius_that_check_prints() {
    // Johnson and Wu's force on a slender torus that moves along its axis.
    let slender = 8.0 * PI * PI / ((8.0f64 / 0.03).ln() + 0.5);
    let ring = "points: Circle(center: [0, 0, 0], radius: 1, count: 40), motion: Prescribed(path: Translate([0, 0, 1]))";
    let scratch = Scratch::with_case(&instant("epsilon: 0.04946", ring, ""));
    assert!(scratch.call(&["check", "case.ron"]).out.contains("a tube with a radius of 0.03"));
    let run = scratch.run("case.ron", &[]);
    assert!(
        run.is_reliable() && (run.corrected() / slender - 1.0).abs() < 2e-3 && run.error() > 0.05 * slender
    );

    scratch.call(&["resistance", "case.ron", "--out", "matrix"]).with(0, &[]);
    let matrix = &scratch.json("matrix/resistance.json")["resistance"];
    run.holds(matrix["corrected"][2][2].as_f64().unwrap(), 0.0);
}

#[test]
fn a_line_is_the_tube_solid_of_its_radius_with_caps_beyond_its_ends() {
    let curve = r#"["s", "0.2*s^2", "0.12 + 0.1*s"], from: 0, to: 0.4"#;
    let motion = "motion: Rigid(torque: [0.1, 0.2, -0.1])";
    let fluid = format!("{THIN}, boundary: Wall(normal: Z, at: 0)");
    let line = format!("points: Curve(coordinates: {curve}, count: 16, closed: false), {motion}");
    // A solid this thick has its sources spread evenly, which is another method.
    let solid = format!("points: Tube(centerline: {curve}, radius: 0.02, count: 150), {motion}");
    let goal = r#"Spin(body: "a", axis: X), precision: 0.1"#;
    let solid = run(&fluid, &solid, goal);
    assert!(solid.is_reliable() && solid.uncertainty() < 0.01 * solid.corrected().abs());
    run(&fluid, &line, goal).holds(solid.corrected(), solid.uncertainty());

    let rod = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 30), motion: Rigid()";
    Scratch::with_case(&instant(THIN, rod, ""))
        .call(&["check", "case.ron"])
        .with(0, &[])
        .out
        .find("1.04 long")
        .unwrap();
}

#[test]
fn a_rod_tumbles_in_a_shear_as_jeffery_found() {
    let spin = |to: &str| {
        let rod = format!("points: Line(from: [0, 0, 0], to: {to}, count: 31), motion: Rigid()");
        run(&format!("{THIN}, flow: Shear(3)"), &rod, r#"Spin(body: "a", axis: Y), precision: 1e-3"#)
    };
    let [along, across] = ["[1, 0, 0]", "[0, 0, 1]"].map(spin);
    // Any body of revolution has the spins of some spheroid. They add up to the shear rate, and their ratio is the
    // square of that spheroid's aspect ratio, which for a blunt rod is about 0.7 of its own.
    across.holds(3.0 - along.corrected(), along.uncertainty());
    let aspect_ratio = (across.corrected() / along.corrected()).sqrt();
    assert!((0.65..0.8).contains(&(aspect_ratio / 26.0)), "{aspect_ratio}");
}

#[test]
fn the_fluid_sticks_to_a_tubes_surface() {
    let rod = "points: Line(from: [-0.5, 0, 0], to: [0.5, 0, 0], count: 51), motion: Prescribed(path: Translate([0, 1, 0]))";
    let on_it = run(THIN, rod, "FluidVelocity(at: [0, 0, 0.020001], axis: Y)");
    on_it.holds(1.0, 1e-4);
    assert!(on_it.error() > 0.05);
}

#[test]
fn a_plate_has_its_exact_torque_in_any_units() {
    for scale in [1.0, 1e-6] {
        let plate = format!(
            "points: Line(from: [{}, 0], to: [{scale}, 0], count: 21), motion: Prescribed(path: Rotate(center: [0, 0], rate: [1]))",
            -scale
        );
        // An ellipse with semi-axes a and b takes 2πμ (a² + b²) for a unit of spin.
        let run = run(&format!("epsilon: {}", 0.1 * scale), &plate, r#"Torque(body: "a", axis: Z)"#);
        run.holds(2.0 * PI * scale * scale, 0.0);
        assert!(run.uncertainty() < 1e-5 * run.corrected());
    }
}

#[test]
fn a_prescribed_line_may_be_rooted_on_a_wall() {
    let fluid = format!("{THIN}, boundary: Wall(normal: Z, at: 0), flow: Shear(1)");
    let post =
        |ends: &str, path: &str| format!("points: Line({ends}, count: 21), motion: Prescribed(path: {path})");
    let upwards = "from: [0, 0, 0], to: [0, 0, 0.5]";
    let in_the_shear = run(&fluid, &post(upwards, "Fixed"), r#"Force(body: "a", axis: X)"#);
    let upside_down =
        run(&fluid, &post("from: [0, 0, 0.5], to: [0, 0, 0]", "Fixed"), r#"Force(body: "a", axis: X)"#);
    assert!(in_the_shear.is_reliable() && !in_the_shear.has_code("overlap"));
    upside_down.holds(in_the_shear.corrected(), 0.0);
    assert!(
        (upside_down.number("/estimate/value") / in_the_shear.number("/estimate/value") - 1.0).abs() < 1e-9
    );
    assert!(in_the_shear.error().abs() < 0.05 * in_the_shear.corrected().abs());

    let sliding = instant(&fluid, &post(upwards, "Translate([1, 0, 0])"), "");
    Scratch::with_case(&sliding)
        .try_run("case.ron", &[])
        .with(2, &["stands on the wall, and this path moves it"]);
}

#[test]
fn a_gap_that_is_too_narrow_is_doubted() {
    let rod = "points: Line(from: [0, 0, 0.0202], to: [0.3, 0, 0.0202], count: 13), motion: Prescribed(path: Translate([0, 0, -1]))";
    let run = run(&format!("{THIN}, boundary: Wall(normal: Z, at: 0)"), rod, r#"Force(body: "a", axis: Z)"#);
    assert!(!run.is_reliable() && run.warns("A gap may be too narrow"));
}

#[test]
fn a_formula_that_bends_a_tube_a_little_still_spins_it() {
    let power = |x: &str| {
        let bowed = r#"Curve(coordinates: ["s", "0.03*cos(pi*s)", "0"], from: -0.5, to: 0.5, closed: false, count: 41)"#;
        let path = format!(r#"Formula(["{x}", "y0*cos(t) - z0*sin(t)", "y0*sin(t) + z0*cos(t)"])"#);
        run(THIN, &format!("points: {bowed}, motion: Prescribed(path: {path})"), "Power")
    };
    let rigid = power("x0");
    power("x0*(1 + 1e-6*t)").holds(rigid.corrected(), rigid.uncertainty());
}

#[test]
fn a_sheet_feels_a_narrow_jet_that_its_blobs_feel() {
    let plate = "points: Line(from: [0, 0], to: [1, 0], count: 21), motion: Rigid()";
    let fluid = r#"epsilon: 0.05, flow: Formula(["0", "1 + exp(-((x - 0.4)/0.001)^2)"])"#;
    // A free plate takes the mean of the flow, weighted by the inverse root of the distance from both ends.
    let exact = 1.0 + 0.001 * PI.sqrt() / (PI * (0.4f64 * 0.6).sqrt());
    let scratch =
        Scratch::with_case(&instant(fluid, plate, r#"estimate: (goal: Velocity(body: "a", axis: Y))"#));
    // The budget ends the climb early, so the jet is either resolved by then or doubted.
    scratch.call(&["run", "case.ron", "--out", "out", "--no-plots", "--memory", "22MB"]).with(0, &[]);
    let estimate = &scratch.json("out/report.json")["estimate"];
    let [value, error, uncertainty] =
        ["value", "error", "uncertainty"].map(|key| estimate[key].as_f64().unwrap());
    assert!(estimate["reliable"] == false || (value + error - exact).abs() <= uncertainty, "{estimate:#}");
}

#[test]
fn a_stroke_that_leaves_the_fluid_at_rest_is_no_trouble() {
    let rod = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 31), motion: Swimming(path: Translate([0, 1, 0]))";
    run(THIN, rod, r#"Velocity(body: "a", axis: Y)"#).holds(0.0, 0.0);
}

#[test]
fn a_very_short_tube_is_nearly_a_ball() {
    let stub = "points: Line(from: [0, 0, 0], to: [0.002, 0, 0], count: 3), motion: Prescribed(path: Translate([0, 1, 0]))";
    let run = run(THIN, stub, r#"Force(body: "a", axis: Y)"#);
    // It holds one ball, and lies within another.
    assert!(run.is_reliable() && (0.02..0.021).contains(&(run.corrected() / (6.0 * PI))), "{:#}", run.report);
}

#[test]
fn a_rod_that_sweeps_a_cone_on_a_wall_gets_its_power() {
    let rod = "points: Line(from: [0, 0, 0], to: [0.5, 0, 0.8], count: 31), motion: Prescribed(path: Rotate(center: [0, 0, 0], rate: [0, 0, 1]))";
    let fluid = format!("{THIN}, boundary: Wall(normal: Z, at: 0)");
    let power = run(&fluid, rod, "Power");
    // It is the work of the torque about the wall's normal at the root, from which the centroid is 0.25 away.
    let torque = run(&fluid, rod, r#"Torque(body: "a", axis: Z), precision: 1e-3"#);
    let force = run(&fluid, rod, r#"Force(body: "a", axis: Y), precision: 4e-3"#);
    power.holds(
        torque.corrected() + 0.25 * force.corrected(),
        torque.uncertainty() + 0.25 * force.uncertainty(),
    );
}

#[test]
fn the_blobs_of_any_line_resist_a_spin_about_it() {
    let cylinder = 4.0 * PI * 0.02f64.powi(2);
    for bow in [0.0, 1e-5] {
        let points = format!(
            r#"points: Curve(coordinates: ["s", "{bow}*s^2", "0"], from: 0, to: 1, closed: false, count: 41)"#
        );
        let computed = |fluid: &str, motion: &str, goal: &str| {
            let run =
                run(fluid, &format!("{points}, motion: {motion}"), &format!("{goal}, against: Discrete"));
            [run.number("/estimate/value"), run.number("/bodies/0/torque/0")]
        };
        let about_x = r#"Spin(body: "a", axis: X)"#;
        let [spin, torque] = computed(THIN, "Rigid(torque: [1, 0, 0])", about_x);
        assert!((spin * cylinder - 1.0).abs() < 1e-3 && (torque - 1.0).abs() < 1e-6, "{spin} {torque}");
        let [power, torque] =
            computed(THIN, "Prescribed(path: Rotate(center: [0, 0, 0], rate: [2, 0, 0]))", "Power");
        assert!(
            (power / (4.0 * cylinder) - 1.0).abs() < 1e-3 && (torque / (2.0 * cylinder) - 1.0).abs() < 1e-3
        );
        let turning = format!(r#"{THIN}, flow: Formula(["0", "-3*z", "3*y"])"#);
        assert!((computed(&turning, "Rigid()", about_x)[0] - 3.0).abs() < 1e-3);
    }
}

#[test]
fn a_straight_rod_has_a_resistance() {
    let rod = "points: Line(from: [0, 0, 0], to: [0.5, 0, 0], count: 19), motion: Rigid()";
    let scratch = Scratch::with_case(&instant(THIN, rod, ""));
    scratch.call(&["resistance", "case.ron", "--out", "out", "--precision", "5e-4"]).with(0, &[]);
    let matrix = &scratch.json("out/resistance.json")["resistance"];
    let entry = |key: &str, i: usize| matrix[key][i][i].as_f64().unwrap();
    let along = drag_of_a_head_and_tail(0.02, 0.02, 0.5);
    assert!((entry("corrected", 0) - along.value).abs() <= entry("uncertainty", 0) + along.known_to);
    // The two caps add about what a ball would.
    let cylinder = 4.0 * PI * 0.02f64.powi(2) * 0.5;
    assert!((entry("computed", 3) / cylinder - 1.0).abs() < 1e-6);
    assert!(((entry("corrected", 3) - cylinder) / (8.0 * PI * 0.02f64.powi(3)) - 1.0).abs() < 0.2);
}

#[test]
fn a_needle_has_oberbecks_drag_and_jefferys_spin() {
    let needle = |motion: &str| {
        format!("points: Ellipsoid(center: [0, 0, 0], semi_axes: [100, 1, 1], count: 300), motion: {motion}")
    };
    let towed = run("", &needle("Prescribed(path: Translate([1, 0, 0]))"), r#"Force(body: "a", axis: X)"#);
    towed.holds(exact::ellipsoid_drag([100.0, 1.0, 1.0]), 0.0);
    assert!(towed.uncertainty() < 2e-3 * towed.corrected());
    run("flow: Shear(1)", &needle("Rigid()"), r#"Spin(body: "a", axis: Y)"#).holds(1.0 / 10_001.0, 0.0);
}

#[test]
fn no_uncertainty_is_below_the_rounding_of_its_terms() {
    let far = 1e11;
    let plate = format!(
        "points: Line(from: [{}, 0], to: [{}, 0], count: 21), motion: Prescribed(path: Rotate(center: [{far}, 0], rate: [1]))",
        far - 0.7,
        far + 0.7
    );
    let run = run("epsilon: 0.07", &plate, r#"Torque(body: "a", axis: Z)"#);
    run.holds(2.0 * PI * 0.49, 0.0);
    assert!(run.uncertainty() > f64::EPSILON * far * run.corrected());
}

#[test]
fn a_sheet_that_slips_with_no_force_meets_no_paradox() {
    let sheet = r#"points: Line(from: [0, 0], to: [1, 0], count: 31), motion: Swimming(slip: ["1", "0"])"#;
    let run = run(THIN, sheet, r#"Velocity(body: "a", axis: X)"#);
    run.holds(-1.0, 0.0);
    assert!(!run.warns("paradox"));
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_short_rod_with_an_active_band_gets_a_narrow_bar() {
    let rod = "points: Tube(centerline: [\"s\", \"0\", \"0\"], from: -1.1, to: 1.1, radius: 0.1, count: 200)";
    let speed = |middle: f64| {
        let slip = format!("motion: Swimming(slip: [\"exp(-((x0 - {middle})/0.08)^2)\", \"0\", \"0\"])");
        run("", &format!("{rod}, {slip}"), "Velocity(body: \"a\", axis: X)")
    };
    // By its symmetry, the rod swims as fast with the band on its other half.
    let [first, second] = [0.3, -0.3].map(speed);
    first.holds(second.corrected(), second.uncertainty());
    assert!(first.uncertainty() < 1e-4);
}
