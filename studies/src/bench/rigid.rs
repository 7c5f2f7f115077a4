//! Rigid bodies: a large one over many steps, and many small ones.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;
use stokeslet::Problem;
use stokeslet::case::Case;

use super::counting::SumCounter;
use super::{or_dash, random};
use crate::peers::on_a_problem;
use crate::{Fallible, best_time, table};

const POINTS_OF_A_SPHERE: usize = 60;
/// The spheres have the radius 1, and sit on a cubic lattice of this spacing, each up to half of the second
/// number off its site.
const SPACING: f64 = 3.0;
const JITTER: f64 = 0.6;

pub(super) fn print() -> Fallible {
    print_one_body()?;
    print_suspensions()
}

fn print_one_body() -> Fallible {
    table(
        "A 2:1 spheroid of 1,600 points for 40 steps of RK4 on one core, with 41 frames and no estimate.",
        "motion | rigid, s | as many free points, s | ratio",
    );
    for (name, flow, forces) in
        [("settling", "None", "Gravity([0, 0, -0.01])"), ("tumbling in shear", "Shear(1)", "")]
    {
        let seconds = |forces: &str, motion: &str| -> Fallible<f64> {
            let text = format!(
                "(fluid: (epsilon: 0.06, flow: {flow}), time: (end: 2, steps: Fixed(40)), estimate: None, bodies: [(name: \"a\", \
                 points: Ellipsoid(center: [0, 0, 0], semi_axes: [2, 1, 1], count: 1600), place: (turn: [0, 0.7, 0]), \
                 forces: [{forces}], motion: {motion})])"
            );
            let problem = Problem::new("spheroid", Case::from_ron(&text)?);
            let mut result = Ok(());
            let seconds = best_time(2.0, || result = problem.run().map(drop));
            Ok(result.map(|()| seconds)?)
        };
        let rigid = seconds(forces, "Rigid()")?;
        let free = seconds("Gravity([0, 0, -0.01])", "Free")?;
        println!("| {name} | {rigid:.2} | {free:.2} | {:.1} |", rigid / free);
    }
    Ok(())
}

fn suspension(spheres: usize) -> Fallible<Problem> {
    let side = (spheres as f64).cbrt().ceil() as usize;
    let [offsets] = random(3 * spheres);
    let mut bodies = String::new();
    for (number, offset) in offsets.chunks(3).enumerate() {
        let site = [number % side, number / side % side, number / side / side];
        let center = [0, 1, 2].map(|axis| SPACING * site[axis] as f64 + JITTER * offset[axis]);
        bodies += &format!(
            "(name: \"s{number}\", points: Sphere(center: {center:?}, radius: 1, count: {POINTS_OF_A_SPHERE}), motion: Rigid(force: [0, 0, -1])),"
        );
    }
    Ok(Problem::new(
        "spheres",
        Case::from_ron(&format!("(fluid: (epsilon: 0.2), estimate: None, bodies: [{bodies}])"))?,
    ))
}

#[derive(Deserialize)]
struct Solved {
    seconds: f64,
    products: usize,
    /// The first sphere's.
    velocity: [f64; 3],
}

fn print_suspensions() -> Fallible {
    table(
        "One solve for settling spheres of 60 points on one core, to a residual of 1e-12. SciPy's GMRES has the same preconditioner, and NumPy sums.",
        "spheres | sums | seconds | SciPy's sums | its seconds | ratio",
    );
    for spheres in [20, 200] {
        let problem = suspension(spheres)?;
        let counter = Arc::new(SumCounter::default());
        let outcome = problem.run_with(&counter.options_for("solving"))?;
        let seconds = best_time(1.0, || problem.run());
        let points: Vec<_> = outcome.positions().iter().copied().collect();
        let description = json!({ "points": points, "spheres": spheres, "epsilon": outcome.report.epsilon });
        let peer: Option<Solved> = on_a_problem("scipy_spheres.py", &description)?;
        if peer
            .as_ref()
            .is_some_and(|peer| (peer.velocity[2] / outcome.report.bodies[0].velocity[2] - 1.0).abs() > 1e-9)
        {
            return Err("SciPy finds another velocity".into());
        }
        let figures =
            [peer.as_ref().map(|peer| peer.products as f64), peer.as_ref().map(|peer| peer.seconds)];
        println!(
            "| {spheres} | {} | {seconds:.2} | {} | {} | {} |",
            counter.all(),
            or_dash(figures[0], 0),
            or_dash(figures[1], 2),
            or_dash(figures[1].map(|peer| peer / seconds), 1)
        );
    }
    Ok(())
}
