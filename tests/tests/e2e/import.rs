//! Structures of IB2d and IBAMR. The forces at the start are compared with those programs' formulas.

use crate::scratch::{Scratch, distance};

const VERTICES: &str = "3\n0 0\n1 0\n1 2\n";

fn ib2d(switches: &str, files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    // ds = 1/8 in Python, and min(1/8, 1/16) in MATLAB.
    let settings = "% comment\nmu = 0.5 % viscosity\nTfinal = 0.01\nNx = 32\nNy = 64\nLx = 8.0\nLy = 8.0\nstring_name = \"s\"\n";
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
        scratch.write("in/input2d", scratch.read("in/input2d").replace("Ny = 64", "Ny = 32"));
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
    refused(&ib2d("springs", &[("spring", "1 3 1 0\n1 2 1 0\n2 3 1 0\n")]), &["s.spring:1", "2 follow"]);
    let repeats = ib2d("nonInvariant_beams", &[("nonInv_beam", "2\n1 2 3 1 0 0\n2 3 3 1 0 0\n")]);
    refused(&repeats, &["s.nonInv_beam:3", "one point twice"]);
    refused(&ib2d("springs", &[("spring", "2\n1 2 1 0\n2 3 -1 0\n")]), &["s.spring:3", "negative"]);
    refused(&ib2d("springs", &[("spring", "2\n0 1 1 0\n1 7 1 0\n")]), &["s.spring:3", "no point 7"]);
    refused(&ib2d("springs", &[]), &["s.spring", "springs = 0"]);
    let alone = ib2d("springs", &[("spring", "1\n1 3 1 0\n")]);
    std::fs::remove_file(alone.path("in/input2d")).unwrap();
    refused(&alone, &["no input2d"]);
}

#[test]
fn ib2d_ignores_the_count_and_wraps_round_its_box() {
    let miscounted = ib2d("springs", &[("spring", "7\n1 2 16 0\n2 3 0 0\n")]);
    assert_eq!(
        forces(&miscounted, &["in"], &["its count is 7, but 2 rows follow"])[..4],
        [1.0, 0.0, -1.0, 0.0]
    );
    assert!(miscounted.read("case/case.ron").contains("outer_length: 8.0"));

    let periodic = ib2d("springs", &[("spring", "2\n1 2 16 1\n3 1 16 0.5\n")]);
    periodic.write("in/s.vertex", "3\n0.25 0\n1.25 0\n7.75 0\n");
    let notes = [
        "s.spring, 1 row (line 3): left out for joining points across the periodic edge",
        "no force is left",
    ];
    assert_eq!(forces(&periodic, &["in"], &notes), [0.0; 6]);
}

/// Two structures of three points each, with springs, a beam and a target, and this input file.
fn ibamr(input: &str) -> Scratch {
    let scratch = Scratch::new();
    for (name, y) in [("s", 0), ("t", 5), ("unused", 9)] {
        scratch.write(&format!("in/{name}.vertex"), format!("3 vertices\n0 {y}\n1 {y}\n3 {y}\n"));
        scratch.write(&format!("in/{name}.spring"), "2 springs follow\n0 1 0 0.25\n1 2 0 0.25\n");
        scratch.write(&format!("in/{name}.beam"), "2\n0 1 2 1\n2 1 0 1\n");
        scratch.write(&format!("in/{name}.target"), "2\n0 5\n0 7\n");
    }
    scratch.write("in/input2d", input);
    scratch
}

const INPUT: &str = "N = 4 // cells\nMU = 1.0e-2*N/4\nEND_TIME = 2^-6.0\nK = 100/2\n/* K = 1 */\n\
    CartesianGeometry { domain_boxes = [ (0,0),(N - 1,N - 1) ]\n x_lo = 0,0 x_up = 25*N,N }\n\
    IBStandardInitializer {\n structure_names = \"s\",\n \"t\"\n length_scale_factor = 2\n posn_shift = 1, 0\n\
    s { uniform_spring_stiffness = K\n enable_beams = FALSE }\n\
    t\n{ half = 1/2.0 uniform_spring_stiffness = sqrt(N)*(3/2) uniform_spring_rest_length = 2*half\n\
    uniform_beam_bend_rigidity = 3 }\n}\n";

#[test]
fn ibamrs_input_file_sets_the_structures_and_the_fluid() {
    let scratch = ibamr(INPUT);
    let notes = [
        "unused.vertex is left out",
        "repeat a beam",
        "repeat a target",
        "s.beam is left out",
        "without a remainder",
    ];
    let along_x: Vec<_> = forces(&scratch, &["in"], &notes).into_iter().step_by(2).collect();
    // The points are at 2, 4 and 8. In s the tensions are 50 (L - 0.5); in t they are 2 (L - 1), and D = 2.
    assert!(
        distance(&along_x, &[75.0, 100.0, -175.0, 2.0 - 6.0, 4.0 + 12.0, -6.0 - 6.0]) < 1e-12,
        "{along_x:?}"
    );
    let case = scratch.read("case/case.ron");
    for text in ["viscosity: 0.01", "end: 0.015625", "outer_length: 100.0", "stiffness: 5.0"] {
        assert!(case.contains(text), "{text} in {case}");
    }
    assert!(scratch.read("case/1-points.csv").starts_with("x,y\n2,10\n"));
    assert_eq!(forces(&scratch, &["in/t.vertex"], &[]).len(), 6);
}

#[test]
fn an_override_that_cannot_be_worked_out_is_refused_with_its_line() {
    ibamr(&INPUT.replace("= K\n", "= k\n"))
        .call(&["import", "in"])
        .with(2, &["input2d:13", "`k` is not defined"]);
    ibamr(&INPUT.replace("\"t\"", "\"u\"")).call(&["import", "in"]).with(2, &["u.vertex", "not there"]);
}
