//! Capsules and drops against the theory of small deformations. The radius and the viscosity are 1.

use stokeslet::Problem;
use stokeslet::case::Case;
use stokeslet_studies::exact::sheared_capsule;

use super::{Row, Rows};
use crate::Fallible;

/// The shear rate. What the theory leaves out is of the order of its square.
const RATE: f64 = 1e-4;
/// That, and what is left of the start, are below this share of each value.
const KNOWN_TO: f64 = 2e-5;

/// The deformation of a sphere of this `surface` at an `end`, over the shear rate times a `unit`.
fn row(name: &str, published: f64, surface: &str, end: f64, unit: f64) -> Fallible<Row> {
    let text = format!(
        "(fluid: (flow: Shear({RATE})), \
         bodies: [(name: \"a\", points: Sphere(center: [0, 0, 0], radius: 1, count: 100), forces: [Surface({surface})])], \
         time: (end: {end}, steps: Local(1e-5)), estimate: (goal: Deformation(body: \"a\"), split: false))"
    );
    let case = Problem::new("validation", Case::from_ron(&text)?);
    Row::corrected(name, published, KNOWN_TO * published, &case, RATE * unit)
}

pub(super) fn rows() -> Rows {
    // With η = Gτ = 1, a viscous surface strains at the rate (1 + 16η/7)/(1 + 86η/35 + 96η²/175) γ̇/2.
    let viscous = (1.0 + 16.0 / 7.0) / (1.0 + 86.0 / 35.0 + 96.0 / 175.0) / 2.0;
    let (time, end) = (0.002, 1.0);
    let name = "Maxwell surface, τ = t/500 and Gτ = μa: D over γ̇t, against a viscous surface's";
    let mut fast =
        row(name, viscous, &format!("law: NeoHookean({}), relaxation: {time}", 1.0 / time), end, end)?;
    // The elastic start is of the order of τ/t.
    fast.allowed += time / end * viscous;
    Ok(vec![
        row(
            "Capsule in weak shear (Barthès-Biesel, Rallison): D over μaγ̇/G",
            25.0 / 12.0,
            "law: NeoHookean(1)",
            48.0,
            1.0,
        )?,
        row("Drop in weak shear (Taylor): D over μaγ̇/γ", 35.0 / 32.0, "law: Tension(1)", 28.0, 1.0)?,
        row(
            "Maxwell surface, τ = 10⁹ μa/G: D over μaγ̇/G, against an elastic surface's",
            25.0 / 12.0,
            "law: NeoHookean(1), relaxation: 1e9",
            48.0,
            1.0,
        )?,
        fast,
        row(
            "Maxwell surface between those limits, τ = t/3 = μa/G: D over γ̇t",
            sheared_capsule(1.0, 1.0, 3.0) / 3.0,
            "law: NeoHookean(1), relaxation: 1",
            3.0,
            3.0,
        )?,
    ])
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn the_theory_of_small_deformations_holds() {
    for row in rows().unwrap() {
        assert!(row.holds(), "{}: {} against {}", row.problem, row.computed, row.published);
    }
}
