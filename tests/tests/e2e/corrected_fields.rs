//! The corrected traction and flow of solids, against Stokes' sphere.

use ndarray::{Array2, array};
use stokeslet::{FinishedRun, Options, Problem};

use crate::scratch::{Scratch, case, instant};

const TOWED: &str = "points: Sphere(center: [0, 0, 0], radius: 2, count: 150), motion: Prescribed(path: Translate([1, 0, 0]))";

fn traction(text: &str) -> (Array2<f64>, Option<Array2<f64>>) {
    let scratch = Scratch::with_case(text);
    let mut outcome = Problem::load(scratch.path("case.ron"), &[]).unwrap().run().unwrap();
    let last = outcome.frames.pop().unwrap();
    (last.positions, last.traction)
}

#[test]
fn the_traction_on_a_sphere_is_stokes() {
    // It is 3μU/2a if it is towed, and 3μ Ω × n if it turns, however far it has turned.
    let (_, towed) = traction(&instant("viscosity: 3", TOWED, ""));
    assert!(
        towed
            .unwrap()
            .rows()
            .into_iter()
            .all(|found| (&found - &array![2.25, 0.0, 0.0]).iter().all(|miss| miss.abs() < 1e-3))
    );
    let turning = TOWED.replace("Translate([1, 0, 0])", "Rotate(center: [0, 0, 0], rate: [0, 0, 1])");
    let (x, turning) = traction(&case("", &turning, "output: (goals: [Power])"));
    for (x, found) in x.rows().into_iter().zip(turning.unwrap().rows()) {
        assert!(
            (&found - &array![-1.5 * x[1], 1.5 * x[0], 0.0]).iter().all(|miss| miss.abs() < 0.01),
            "{found}"
        );
    }
    assert!(traction(&instant("", TOWED, "estimate: None")).1.is_none());
}

#[test]
fn the_flow_round_a_sphere_is_stokes_and_that_within_is_its_own() {
    let scratch = Scratch::with_case(&instant("", TOWED, ""));
    scratch.run("case.ron", &[]);
    let places = array![[0.5, 0.3, 0.0], [4.0, 0.0, 0.0], [0.0, 2.1, 0.0]];
    let field = FinishedRun::load(scratch.path("out"))
        .unwrap()
        .corrected_flow(places.view(), &Options::default())
        .unwrap();
    let ratio: f64 = 2.0 / 2.1;
    let exact = [(1.0, 0.0), (0.6875, 0.1875), (0.75 * ratio + 0.25 * ratio.powi(3), 0.0)];
    for (row, (speed, pressure)) in exact.into_iter().enumerate() {
        assert!(
            (field.velocity[[row, 0]] - speed).abs() < 1e-5 && (field.pressure[row] - pressure).abs() < 1e-4
        );
    }
    let printed = scratch.call(&["flow", "out", "--corrected", "--at", "4,0,0"]).with(0, &[]).out;
    assert!(printed.contains(&format!("{:?}", field.velocity[[1, 0]])), "{printed}");
}

#[test]
fn a_flow_that_cannot_be_corrected_is_refused() {
    let cloud = "points: List([[0, 0, 0]]), forces: [Gravity([1, 0, 0])]";
    for text in [case("", TOWED, "estimate: None"), instant("epsilon: 0.1", cloud, "")] {
        let scratch = Scratch::with_case(&text);
        scratch.run("case.ron", &[]);
        scratch.call(&["flow", "out", "--corrected", "--at", "4,0,0"]).with(2, &["correct"]);
    }
}

#[test]
fn a_place_on_a_surface_is_in_the_fluid() {
    let squirmer = "points: Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Swimming(slip: [\"z0*x0\", \"z0*y0\", \"z0^2 - 1\"])";
    let on_the_equator = array![[1.0, 0.0, 0.0], [0.6, 0.8, 0.0], [0.0, -1.0, 0.0], [-0.28, 0.96, 0.0]];
    let flow = |body: &str| {
        let scratch = Scratch::with_case(&instant("", body, ""));
        scratch.run("case.ron", &[]);
        FinishedRun::load(scratch.path("out"))
            .unwrap()
            .corrected_flow(on_the_equator.view(), &Options::default())
            .unwrap()
    };
    assert!(flow(squirmer).velocity.column(2).iter().all(|along| (along + 1.0 / 3.0).abs() < 1e-5));
    let pressures = flow(&TOWED.replace("radius: 2", "radius: 1")).pressure;
    assert!((pressures - 1.5 * &on_the_equator.column(0)).iter().all(|miss| miss.abs() < 1e-3));
}
