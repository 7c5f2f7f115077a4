//! Filaments, against the elastic tubes and sheets that they stand for.

use crate::scratch::{Finished, Scratch, case, instant};

const ROD: &str = "points: Line(from: [-0.5, 0, 0], to: [0.5, 0, 0], count: 13)";
/// Under the loads here it bends by less than a thousandth.
const STIFF: &str = "stretch: 1e5, bending: 100";

fn run(fluid: &str, bodies: &str, end: f64, goal: &str) -> Finished {
    let rest = format!("time: (end: {end}, method: Implicit, steps: Local(1e-5)), estimate: (goal: {goal})");
    Scratch::with_case(&case(fluid, bodies, &rest)).run("case.ron", &[])
}

/// A rigid line is solved for directly, with no blobs and no rounds.
#[track_caller]
fn agrees_with_the_rigid(elastic: &Finished, rigid: &Finished) {
    assert!(rigid.is_reliable());
    elastic.holds(rigid.corrected(), rigid.uncertainty());
    assert!(
        elastic.uncertainty() + rigid.uncertainty() < 0.5 * elastic.error().abs(),
        "{:#}",
        elastic.report
    );
}

#[test]
fn a_stiff_filament_along_a_shear_tumbles_as_a_rigid_rod_does() {
    let goal = r#"Position(body: "a", point: 0, axis: Z)"#;
    let [elastic, rigid] = [format!("forces: [Filament({STIFF})]"), "motion: Rigid()".into()]
        .map(|moved| run("epsilon: 0.08, flow: Shear(1)", &format!("{ROD}, {moved}"), 3.0, goal));
    agrees_with_the_rigid(&elastic, &rigid);
}

#[test]
fn a_filament_rolls_freely_beside_a_wall() {
    // Along the vorticity, a rod that could not spin would drag the fluid above it back.
    let along_y = "points: Line(from: [0, -0.3, 0.15], to: [0, 0.3, 0.15], count: 9)";
    let fluid = "epsilon: 0.08, flow: Shear(1), boundary: Wall(normal: Z, at: 0)";
    let goal = "FluidVelocity(at: [0.015, 0, 0.21], axis: X)";
    let [elastic, rigid] = [format!("forces: [Filament({STIFF})]"), "motion: Rigid()".into()]
        .map(|moved| run(fluid, &format!("{along_y}, {moved}"), 0.1, goal));
    agrees_with_the_rigid(&elastic, &rigid);
}

#[test]
fn a_filament_has_its_velocity_at_one_instant() {
    // The work of its even load on its mean velocity is all spent on the fluid, by the traction on its surface.
    let body = format!("{ROD}, forces: [Filament(stretch: 10, bending: 0.1, load: [0, 1, 0])]");
    let run = |goal: &str| {
        Scratch::with_case(&instant("epsilon: 0.04", &body, &format!("estimate: (goal: {goal})")))
            .run("case.ron", &[])
    };
    let velocity = run(r#"Velocity(body: "a", axis: Y)"#);
    let power = run("Power");
    power.holds(velocity.corrected(), velocity.uncertainty());
    assert!(velocity.uncertainty() < 2e-3 * velocity.corrected());
}

#[test]
fn a_sheet_curls_as_the_spectral_solution_of_its_linear_problem_does() {
    // From Legendre series for the shape and Chebyshev series for the force, with 20 and with 30 terms.
    let exact = 2.543_422e-4;
    let sheet = "points: Line(from: [0, 0], to: [1, 0], count: 41), \
                 forces: [Filament(stretch: 1000, bending: 0.02, curvature: Constant(0.02))]";
    let run = run("epsilon: 0.03", sheet, 0.5, r#"Position(body: "a", point: 0, axis: Y)"#);
    run.holds(exact, 0.0);
    assert!(run.uncertainty() < 0.02 * exact && run.error() > 0.2 * exact);
}

#[test]
fn a_weight_is_the_same_as_an_even_load() {
    let sinking = |forces: &str| {
        let body = format!("{ROD}, forces: [Filament(stretch: 1000, bending: 0.01{forces}]");
        run("epsilon: 0.08", &body, 2.0, r#"Position(body: "a", point: 0, axis: Y)"#)
    };
    let [weighted, loaded] = ["), Gravity([0, -0.1, 0])", ", load: [0, -1.3, 0])"].map(sinking);
    assert!(
        (weighted.number("/estimate/value") - loaded.number("/estimate/value")).abs()
            > 5.0 * loaded.uncertainty()
    );
    weighted.holds(loaded.corrected(), 0.0);
}

#[test]
fn a_filament_on_a_sphere_comes_to_rest_as_the_elastica_does() {
    let bodies = r#"points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 21),
        forces: [Filament(stretch: 3000, bending: 1, load: [0, -5, 0], start: ClampedTo("b"))]),
        (name: "b", points: Sphere(center: [-0.3, 0, 0], radius: 0.3, count: 60), motion: Prescribed()"#;
    let run = run("epsilon: 0.06", bodies, 60.0, r#"Position(body: "a", point: 20, axis: Y)"#);
    run.holds(-0.496_205, 0.0);
    assert!(run.uncertainty() < 2e-3);
}

#[test]
fn a_hinge_on_a_wall_turns_as_the_free_end_is_pushed() {
    let post = format!(
        "points: Line(from: [0, 0, 0], to: [0, 0, 1], count: 13), forces: [Filament({STIFF}, start: Hinged)]"
    );
    let fluid = "epsilon: 0.08, flow: Shear(1), boundary: Wall(normal: Z, at: 0)";
    let run = run(fluid, &post, 0.2, r#"Position(body: "a", point: 12, axis: X)"#);
    // With no moment at its root, a slender rod turns nearly as a line of the fluid does.
    assert!(
        run.is_reliable() && (0.97..1.0).contains(&(run.corrected() / 0.2f64.atan().sin())),
        "{:#}",
        run.report
    );
    assert!(run.uncertainty() < 0.01 * run.corrected());
}

#[test]
fn the_energy_and_a_filament_at_rest_have_useful_bars() {
    let curling =
        format!("{ROD}, forces: [Filament(stretch: 1000, bending: 0.01, curvature: Constant(0.5))]");
    let energy = run("epsilon: 0.04", &curling, 0.3, "Energy");
    assert!(energy.is_reliable() && energy.uncertainty() < 0.02 * energy.corrected());
    let straight = format!("{ROD}, forces: [Filament(stretch: 1000, bending: 0.01)]");
    let at_rest = run("epsilon: 0.08", &straight, 1.0, r#"Position(body: "a", point: 0, axis: X)"#);
    at_rest.holds(-0.5, 0.0);
    assert!(at_rest.uncertainty() < 1e-6);
}

/// A sheet of 14 ε that is clamped at its start, so that its third level has the shortest links.
fn short_cantilever(more: &str) -> String {
    format!(
        "points: Line(from: [0, 0], to: [1, 0], count: 21), \
         forces: [Filament(stretch: 1e4, bending: 1, start: Clamped, {more})]"
    )
}

const TIP: &str = r#"Position(body: "a", point: 20, axis: Y)"#;

#[test]
fn the_shortest_links_count_in_a_column_that_has_just_buckled() {
    // From the boundary value problem of the extensible elastica.
    run("epsilon: 0.07", &short_cantilever("load: [-7.9, 0.01]"), 300.0, TIP).holds(0.236_561, 1e-6);
}

#[test]
fn a_jump_of_the_rest_curvature_between_two_joints_counts() {
    let sheet = short_cantilever(r#"curvature: Formula("0.5 + 0.5*tanh(1000*(s - 0.43))")"#);
    // At rest it is straight, and then an arc of radius 1.
    run("epsilon: 0.07", &sheet, 30.0, TIP).holds(1.0 - 0.57_f64.cos(), 1e-6);
}

#[test]
fn a_filament_that_curls_spends_its_energy_and_no_more() {
    let sheet = "points: Line(from: [0, 0], to: [1, 0], count: 21), \
                 forces: [Filament(stretch: 1e4, bending: 1, curvature: Constant(1))]";
    run("epsilon: 0.07", sheet, 2.0, "TimeAverage(Power)").holds(0.5 / 2.0, 0.0);
}

#[test]
fn the_instant_at_which_a_flow_meets_a_clamp_is_not_estimated() {
    let fluid = r#"epsilon: 0.07, outer_length: 5, flow: Formula(["0", "1"])"#;
    let goal = r#"estimate: (goal: Force(body: "a", axis: Y))"#;
    let run = Scratch::with_case(&instant(fluid, &short_cantilever(""), goal)).run("case.ron", &[]);
    assert!(!run.is_reliable() && run.report.to_string().contains("starts out of balance"));
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_steady_cell_has_the_same_power_on_average_as_at_the_end() {
    // The mean is the work of the tail's own forces, and the other that of the tractions. The head also rolls the tail.
    let bodies = format!(
        r#"points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 21), forces: [Filament({STIFF}, start: ClampedTo("b"))]),
        (name: "b", points: Sphere(center: [-0.2, 0, 0], radius: 0.2, count: 60),
         motion: Rigid(force: [0, 1, 0], torque: [0.5, 0, 0])"#
    );
    let [mean, last] = ["TimeAverage(Power)", "Power"].map(|goal| run("epsilon: 0.05", &bodies, 0.05, goal));
    assert!(last.is_reliable() && mean.uncertainty() < 0.05 * mean.error());
    mean.holds(last.corrected(), last.uncertainty());
}

#[test]
fn a_filament_that_is_as_stiff_as_a_rod_gets_its_error_bar() {
    let line = "name: \"a\", points: Line(from: [0, 0, 0], to: [20, -28, -28], count: 72)";
    let rod = "Filament(stretch: 7e8, bending: 1.4e11, load: [7.5, -10.5, -10.5])";
    let text = |body: &str, method: &str| {
        format!(
            "(fluid: (epsilon: 0.7), bodies: [({line}, {body})], time: (end: 1, method: {method}, steps: 4), \
             estimate: (goal: Position(body: \"a\", point: 0, axis: X)))"
        )
    };
    let length = 20f64.hypot(28.0).hypot(28.0);
    let force = [7.5, -10.5, -10.5].map(|load| load * length);
    let elastic = Scratch::with_case(&text(&format!("forces: [{rod}]"), "Implicit")).run("case.ron", &[]);
    let rigid =
        Scratch::with_case(&text(&format!("motion: Rigid(force: {force:?})"), "Rk4")).run("case.ron", &[]);
    elastic.holds(rigid.corrected(), rigid.uncertainty());
}
