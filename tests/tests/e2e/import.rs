//! Structures of IB2d and IBAMR. The forces at the start are compared with those programs' formulas.

use crate::scratch::{Scratch, distance};

const VERTICES: &str = "3\n0 0\n1 0\n1 2\n";

fn ib2d(switches: &str, files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    // ds = 1/8 in Python, and min(1/8, 1/16) in MATLAB.
    let settings = "% comment\nmu = 0.5 % viscosity\nTfinal = 0.01\nNx = 4\nNy = 8\nLx = 1.0\nLy = 1.0\nstring_name = \"s\"\n";
    scratch.write(
        "in/input2d",
        format!(
            "{settings}{}",
            switches.split(' ').map(|switch| format!("{switch} = 1;\n")).collect::<String>()
        ),
    );
    for (ending, text) in [("vertex", VERTICES)].iter().chain(files) {
        scratch.write(&format!("in/s.{ending}"), text);
    }
    scratch
}

/// Imports and runs, and gives the forces at the start.
fn forces(scratch: &Scratch, arguments: &[&str], notes: &[&str]) -> Vec<f64> {
    scratch.call(&[&["import", "--out", "case"], arguments].concat()).with(0, notes);
    assert!(notes.iter().all(|note| scratch.read("case/case.ron").contains(note)));
    assert_eq!(scratch.run("case/case.ron", &[]).report["stability"]["stable"], true);
    let outcome = stokeslet::Problem::load(scratch.path("case/case.ron"), &[]).unwrap().run().unwrap();
    outcome.frames[0].forces.iter().copied().collect()
}

#[test]
fn ib2d_springs_have_their_law_base_and_scale() {
    // Tensions: 16 (1 - 0.5) = 8, and (2 + 1)/2 · 32 (2 - 1)² = 48.
    let expected = [8.0, 0.0, -8.0, 48.0, 0.0, -48.0];
    let matlab = ib2d("springs", &[("spring", "2\n1 2 16 0.5\n2 3 32 1 2\n")]);
    assert!(distance(&forces(&matlab, &["in"], &[]), &expected.map(|f| f / 16.0)) < 1e-14);
    let python = ib2d("springs", &[("spring", "2\n0 1 16 0.5\n1 2 32 1 2\n")]);
    assert!(distance(&forces(&python, &["in/s.vertex"], &[]), &expected.map(|f| f / 8.0)) < 1e-14);
}

#[test]
fn both_bases_give_the_same_run_on_a_square_grid() {
    let [zero, one] = ["2\n0 1 9 0\n1 2 9 0\n", "2\n1 2 9 0\n2 3 9 0\n"].map(|springs| {
        let scratch = ib2d("springs", &[("spring", springs)]);
        scratch.write("in/input2d", scratch.read("in/input2d").replace("Ny = 8", "Ny = 4"));
        scratch.call(&["import", "in", "--out", "case"]).with(0, &[]);
        scratch.run("case", &[]).points
    });
    assert_eq!(zero, one);
}

#[test]
fn ib2d_beams_and_targets() {
    // D = (-1, 2) - (1, 0), with the forces -kD, 2kD and -kD.
    let linear = ib2d(
        "nonInvariant_beams target_pts",
        &[("nonInv_beam", "1\n1 2 3 16 1 0\n"), ("target", "1\n3 7\n"), ("beam", "1\n1 2 3 1 0\n")],
    );
    assert!(
        distance(&forces(&linear, &["in"], &["s.beam is left out"]), &[2.0, -2.0, -4.0, 4.0, 2.0, -2.0])
            < 1e-14
    );
    assert!(linear.read("case/case.ron").contains("Tether(to: Initial, stiffness: 7.0, points: List([2]))"));
    // c = -2, so the force is 3k times the gradient of c.
    let torsional = ib2d("beams", &[("beam", "1\n1 2 3 16 1\n")]);
    assert!(
        distance(&forces(&torsional, &["in"], &["opposite sign"]), &[6.0, 0.0, -6.0, 3.0, 0.0, -3.0]) < 1e-14
    );
}

#[test]
fn what_is_left_out_is_named() {
    let scratch = ib2d(
        "damped_springs mass_pts update_target",
        &[("d_spring", "1\n1 3 16 0 5\n"), ("mass", "1\n1 1 1\n"), ("porous", "0\n")],
    );
    let notes = [
        "damping on absolute velocity",
        "s.mass is left out: inertia",
        "`update_target`",
        "s.porous is left out",
    ];
    assert!(distance(&forces(&scratch, &["in"], &notes), &[1.0, 2.0, 0.0, 0.0, -1.0, -2.0]) < 1e-14);
}

#[test]
fn ibamr_in_3d() {
    let scratch = Scratch::new();
    scratch.write("in/b.vertex", "3 # vertices\n0 0 0 # first\n1 0 0\n1 0 2\n");
    scratch.write("in/b.spring", "4\n0 1 2\n1 0 99 ! again\n1 2 3 1\n0 2 5 0 1\n");
    scratch.write("in/b.beam", "1\n0 1 2 1\n");
    let notes = ["IBAMR", "repeat a link", "force function", "no viscosity"];
    assert!(
        distance(&forces(&scratch, &["in"], &notes), &[3.0, 0.0, -2.0, -4.0, 0.0, 7.0, 1.0, 0.0, -5.0])
            < 1e-14
    );
}

#[test]
fn what_cannot_be_imported_is_refused_for_its_reason() {
    let refused = |scratch: &Scratch, words: &[&str]| drop(scratch.call(&["import", "in"]).with(2, words));
    let open = ib2d("springs", &[("spring", "1\n1 2 16 0\n")]);
    refused(&open, &["s.spring:2", "from 0 or from 1", "--first-index"]);
    assert_eq!(forces(&open, &["in", "--first-index", "1"], &[])[0], 1.0);
    refused(&ib2d("springs", &[("spring", "3\n1 3 1 0\n")]), &["s.spring:1", "1 follow"]);
    refused(&ib2d("springs", &[("spring", "2\n0 1 1 0\n1 7 1 0\n")]), &["s.spring:3", "no point 7"]);
    refused(&ib2d("springs", &[]), &["s.spring", "springs = 0"]);
    let alone = ib2d("springs", &[("spring", "1\n1 3 1 0\n")]);
    std::fs::remove_file(alone.path("in/input2d")).unwrap();
    refused(&alone, &["no input2d"]);
}
