//! Resistance and mobility matrices, against closed forms.

use std::f64::consts::PI;

use serde_json::Value;
use stokeslet_studies::exact;

use crate::scratch::{Scratch, instant};

fn matrices(scratch: &Scratch, more: &[&str]) -> (Value, String) {
    let ended = scratch.call(&[&["resistance", "case.ron", "--out", "out"], more].concat()).with(0, &[]);
    (scratch.json("out/resistance.json"), ended.out + &ended.err)
}

#[track_caller]
fn holds(matrix: &Value, [i, j]: [usize; 2], exact: f64) {
    let [corrected, uncertainty] =
        ["corrected", "uncertainty"].map(|key| matrix[key][i][j].as_f64().unwrap());
    assert!((corrected - exact).abs() <= uncertainty, "{i}, {j}: {corrected} ± {uncertainty} for {exact}");
}

#[test]
fn a_sphere_about_a_point_beside_it() {
    let ball = "points: Sphere(center: [0, 0, 0], radius: 1, count: 80), motion: Rigid(force: [1, 0, 0])), (name: \"b\", points: List([[5, 0, 0]])";
    let scratch =
        Scratch::with_case(&instant("viscosity: 2, flow: Shear(3)", ball, "time: (end: 1, steps: Fixed(9))"));
    let (found, said) = matrices(&scratch, &["--about", "0,0,-2", "--precision", "1e-7"]);
    for i in 0..6 {
        for j in 0..6 {
            // The centre moves with U + Ω × (0, 0, 2).
            let arm = |row: usize| {
                [
                    [1.0, 0.0, 0.0, 0.0, 2.0, 0.0],
                    [0.0, 1.0, 0.0, -2.0, 0.0, 0.0],
                    [0.0, 0.0, 1.0, 0.0, 0.0, 0.0],
                ][row]
            };
            let of_the_drag: f64 = (0..3).map(|row| 12.0 * PI * arm(row)[i] * arm(row)[j]).sum();
            holds(&found["resistance"], [i, j], of_the_drag + if i == j && i >= 3 { 16.0 * PI } else { 0.0 });
        }
    }
    holds(&found["mobility"], [0, 0], 1.0 / (12.0 * PI) + 4.0 / (16.0 * PI));
    holds(&found["mobility"], [0, 4], -2.0 / (16.0 * PI));
    assert!(found["resistance"]["uncertainty"][0][0].as_f64().unwrap() <= 1e-7 * 12.0 * PI);
    assert!((found["resistance"]["computed"][2][2].as_f64().unwrap() / (12.0 * PI) - 1.0).abs() < 0.02);
    assert!(
        found["reliable"] == true
            && said.contains("37.69911")
            && said.contains("(0, 0, -2)")
            && said.contains("`b`"),
        "{said}"
    );
    assert_eq!(scratch.read("out/resistance.csv").lines().count(), 73);
}

#[test]
fn two_spheres_and_a_cylinder_by_a_wall() {
    let ball = |x: f64| format!("points: Sphere(center: [{x}, 0, 0], radius: 1, count: 40), motion: Rigid()");
    let pair = Scratch::with_case(&instant("", &format!("{}), (name: \"b\", {}", ball(0.0), ball(3.0)), ""));
    let (found, _) = matrices(&pair, &["--precision", "1e-3"]);
    let [following, approaching] = [exact::following(3.0), exact::approaching(3.0)];
    holds(&found["resistance"], [0, 0], (following + approaching) / 2.0);
    holds(&found["resistance"], [0, 6], (following - approaching) / 2.0);
    holds(&found["mobility"], [6, 0], (1.0 / following - 1.0 / approaching) / 2.0);

    let disc = "points: Circle(center: [0, 1.2], radius: 1, count: 40), motion: Prescribed()";
    let (found, _) =
        matrices(&Scratch::with_case(&instant("boundary: Wall(normal: Y, at: 0)", disc, "")), &[]);
    for (place, exact) in exact::cylinder_by_a_wall(1.2).into_iter().enumerate() {
        holds(&found["resistance"], [place, place], exact);
    }
}

#[test]
fn a_cloud_is_not_corrected_and_bad_requests_are_refused() {
    let cloud = "points: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: 9, seed: 1), motion: Rigid()";
    let scratch = Scratch::with_case(&instant("epsilon: 0.1", cloud, ""));
    let (found, said) = matrices(&scratch, &[]);
    assert!(found["reliable"] == false && found["resistance"]["corrected"].is_null());
    assert!(said.contains("its error is unknown") && said.contains("a bare cloud"), "{said}");
    for (more, words) in [
        (["--about", "1,2"], "components"),
        (["--about", "1,nan,3"], "commas"),
        (["--precision", "1e-3"], "a bare cloud"),
        (["--set", "bodies.a.motion=Free"], "no body is a solid"),
    ] {
        scratch.call(&[&["resistance", "case.ron"], &more[..]].concat()).with(2, &[words]);
    }
}
