//! What the page and the figures show.

use std::f64::consts::PI;

use serde_json::Value;
use stokeslet::Problem;

use crate::scratch::{Scratch, case, instant};

fn page(scratch: &Scratch, target: &str, settings: &[&str]) -> String {
    scratch.call_with(&["run", target, "--out", "out"], settings).with(0, &[]);
    scratch.read("out/report.html")
}

/// What the page's player is given.
fn motion(page: &str) -> Value {
    let (_, rest) = page.split_once("application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn pieces_with(motion: &Value, corners: usize) -> usize {
    motion["pieces"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|piece| piece.as_array().unwrap().len() == corners)
        .count()
}

#[test]
fn a_solid_is_a_surface_with_its_traction_and_its_flow() {
    let scratch = Scratch::new();
    let ball = "points: Sphere(center: [0, 0, 0], radius: 2, count: 300), motion: Prescribed(path: Translate([0, 1, 0]))";
    scratch.write("case.ron", instant("", ball, ""));
    let page = page(&scratch, "case.ron", &[]);
    let motion = motion(&page);
    assert_eq!([1, 3].map(|corners| pieces_with(&motion, corners)), [0, 2 * 300 - 4]);
    // Stokes' traction is 3μU/2a everywhere.
    let largest: f64 = motion["largest"].as_str().unwrap().parse().unwrap();
    assert!(motion["label"] == "corrected traction" && (largest - 0.75).abs() < 1e-3, "{largest}");
    assert!(page.contains("Streamlines in the plane z = ") && page.contains(&format!("{:.3}", 12.0 * PI)));
}

#[test]
fn a_swimmer_has_its_tube_its_path_and_its_wall() {
    let page = page(&Scratch::new(), "bacterium", &["estimate.against=Discrete"]);
    let motion = motion(&page);
    assert_eq!([1, 2, 3].map(|corners| pieces_with(&motion, corners)), [0, 39, 76]);
    assert_eq!([&motion["wall"], &motion["paths"][0]].map(|list| list.as_array().unwrap().len()), [4, 9]);
    assert!(page.contains("The goal over time") && page.contains("class=\"unknown\""));
    assert!(page.contains("<code>head</code>") && !page[..page.find("<script").unwrap()].contains('`'));
}

#[test]
fn a_grid_may_be_a_plane_in_3d() {
    let grid = "output: (grid: (min: [-1, 0.5, -1], max: [1, 0.5, 1], count: [9, 1, 9]), probes: List([[1, 0.5, 1]]))";
    let text = case("epsilon: 0.1", "points: List([[0, 0, 0]]), forces: [Gravity([0, 0, -0.1])]", grid);
    let scratch = Scratch::with_case(&text);
    assert!(page(&scratch, "case.ron", &[]).contains("in the plane y = 0.5"));
    assert!(scratch.read("out/frames/grid-0000.vti").contains("WholeExtent=\"0 8 0 0 0 8\""));
    let last = Problem::load(scratch.path("case.ron"), &[]).unwrap().run().unwrap().frames.pop().unwrap();
    assert_eq!(last.grid.unwrap().velocity.row(80), last.probes.unwrap().velocity.row(0));
    for setting in ["output.grid.count=[9, 2, 9]", "output.grid.max=[1, 1, 1]"] {
        scratch.try_run("case.ron", &[setting]).with(2, &["For a plane"]);
    }
}

#[test]
fn a_sweep_names_what_its_error_bars_cover() {
    let scratch = Scratch::new();
    let figure = |against: &str| {
        let settings = ["fluid.epsilon=0.05,0.1", "estimate.goal=Area(body: \"cell\")", against];
        scratch.call_with(&["sweep", "shear-circle", "--out", "out"], &settings).with(0, &[]);
        scratch.read("out/sweep.svg")
    };
    assert!(figure("estimate.against=Auto").contains("corrected ± its uncertainty"));
    let of_the_time = figure("estimate.against=Discrete");
    assert!(of_the_time.contains("the rest is unknown") && !of_the_time.contains("corrected"));
}

#[test]
fn each_points_terms_add_up_to_the_sums_over_the_steps() {
    let goal = "estimate.goal=Random(samples: 4, kind: GaussianProcess(0.25))";
    let run = Problem::scenario("fiber-network", &[goal, "output.frames=4"]).unwrap().run().unwrap();
    assert!(run.report.estimate.unwrap().reliable);
    let frame = &run.frames[1];
    let so_far = run.history.iter().filter(|step| step.t < frame.t).map(|step| step.terms.unwrap());
    let [explicit, residual] =
        so_far.fold([0.0; 2], |[a, b], terms| [a + terms.explicit, b + terms.residual]);
    assert!((frame.explicit.as_ref().unwrap().sum() / explicit - 1.0).abs() < 1e-9);
    assert!((frame.residual.as_ref().unwrap().sum() / residual - 1.0).abs() < 1e-9);
    let [x, y, z] = run.history[0].adjoint_by_axis.unwrap();
    assert!((x.hypot(y).hypot(z) / run.history[0].adjoint_norm.unwrap() - 1.0).abs() < 1e-12);
}
