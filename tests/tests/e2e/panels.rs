//! Meshes of many triangles, and discs, against closed forms and against boundary elements on rings.

use stokeslet_studies::exact;
use stokeslet_studies::random_mesh::{oval, spiked, turned};
use stokeslet_studies::revolution::drag_of_a_polygon;

use crate::scratch::{Finished, Scratch, instant};

const MESH: &str = r#"points: Mesh(path: "a.obj", count: 150)"#;
const TOWED: &str = "motion: Prescribed(path: Translate([1, 0, 0]))";

/// The drag of a mesh along x, with these further fields of `estimate`.
fn drag(obj: &str, estimate: &str) -> Finished {
    let estimate = format!("estimate: (goal: Force(body: \"a\", axis: X), {estimate})");
    let scratch = Scratch::with_case(&instant("", &format!("{MESH}, {TOWED}"), &estimate));
    scratch.write("a.obj", obj);
    scratch.run("case.ron", &[])
}

#[test]
fn a_smooth_mesh_has_its_drag_to_a_thousandth_by_default() {
    let run = drag(&turned(&oval(1.5, 32), 64, [1.0, 0.8]), "");
    let exact = exact::ellipsoid_drag([1.5, 1.0, 0.8]);
    run.holds(exact, 0.0);
    assert!(run.uncertainty() < 1e-3 * exact, "{}", run.uncertainty());
}

#[test]
fn a_coarse_ball_is_reliable_although_its_slip_falls_slowly() {
    let outline = oval(1.0, 12);
    let truth = drag_of_a_polygon(&outline);
    drag(&turned(&outline, 24, [1.0; 2]), "precision: 0.07").holds(truth.value, truth.known_to);
}

#[test]
fn a_cup_of_slivers_has_the_drag_of_its_outline() {
    let outline = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.9], [0.1, 0.9], [0.1, 0.0]];
    let truth = drag_of_a_polygon(&outline);
    let run = drag(&turned(&outline, 96, [1.0; 2]), "precision: 0.1");
    run.holds(truth.value, truth.known_to);
    assert!(run.uncertainty() < 5e-3 * truth.value);
}

#[test]
fn a_thin_spike_counts_by_its_radius() {
    let mut drags = Vec::new();
    for radius in [1e-3, 3e-2] {
        let outline = spiked(radius, 4.0);
        let truth = drag_of_a_polygon(&outline);
        let run = drag(&turned(&outline, 32, [1.0; 2]), "precision: 0.2");
        run.holds(truth.value, truth.known_to);
        drags.push(run.corrected());
    }
    assert!(drags[1] - drags[0] > 0.4, "{drags:?}");
}

const DISC: &str = "points: Ellipsoid(center: [0, 0, 0], semi_axes: [0.02, 1, 1], count: 150)";

#[test]
fn a_disc_has_oberbecks_drag() {
    let estimate = "estimate: (goal: Force(body: \"a\", axis: X), precision: 0.15)";
    let scratch = Scratch::with_case(&instant("", &format!("{DISC}, {TOWED}"), estimate));
    scratch.run("case.ron", &[]).holds(exact::ellipsoid_drag([0.02, 1.0, 1.0]), 0.0);
}

#[test]
fn the_power_of_a_slip_on_panels_is_not_vouched_for() {
    let body = format!("{DISC}, motion: Swimming(slip: [\"0\", \"-z0\", \"y0\"])");
    let run = Scratch::with_case(&instant("", &body, "estimate: (goal: Power)")).run("case.ron", &[]);
    assert!(run.warns("the power of a slip") && run.report["estimate"]["uncertainty"].is_null());
}
