//! What the whole error costs, in pairs that plain C sums in that time and in plain runs.

use std::time::Instant;

use stokeslet::case::Case;
use stokeslet::{Outcome, Problem};
use stokeslet_geometry::{Vector, Vectors};

use super::{or_dash, random};
use crate::peers::PlainC;
use crate::{Fallible, best_time, table};

/// Plain C's rate is taken at this many points.
const POINTS_OF_THE_PEER: usize = 2000;
const SPHERES_OF_A_CLOUD: usize = 30;
/// They then fill 6 % of it.
const SIDE_OF_A_CLOUD: f64 = 13.0;

const CARPET: &str = r#"(
    fluid: (boundary: Wall(normal: Z, at: 0)),
    bodies: [(
        name: "cilium",
        points: Line(from: [0, 0, 0], to: [0, 0, 1], count: 12),
        radius: 0.07,
        copies: Grid(counts: [5, 5], spacing: [1, 1]),
        forces: [Filament(stretch: 800, bending: 1, curvature: Formula("sin(2*pi*(t - cx/4))"), start: Clamped)],
    )],
    time: (end: 1, method: Implicit, steps: 16),
    estimate: (goal: TimeAverage(Flux(axis: X))),
)"#;

const SPHERES: &str = r#"(
    bodies: [(
        name: "ball",
        points: Sphere(center: [0, 0, 0], radius: 1, count: 40),
        copies: Grid(counts: [5, 3, 2], spacing: [4, 4.5, 5]),
        motion: Rigid(force: [0, 0, -20]),
    )],
    time: (end: 2, steps: 20),
    estimate: (goal: Centroid(body: "ball", axis: Z)),
)"#;

/// Spheres of radius 1 at random places in a cube, with gaps of a radius or more.
fn cloud_of_spheres() -> String {
    let [numbers] = random(3 * 10 * SPHERES_OF_A_CLOUD);
    let mut centers: Vec<Vector> = Vec::new();
    for center in Vectors::new(&numbers, 3).iter().map(|place| place * SIDE_OF_A_CLOUD) {
        if centers.len() < SPHERES_OF_A_CLOUD && centers.iter().all(|&other| (center - other).length() >= 3.0)
        {
            centers.push(center);
        }
    }
    let body = |(number, center): (usize, &Vector)| {
        let center = center.to_array();
        format!(
            "(name: \"s{number}\", points: Sphere(center: {center:?}, radius: 1, count: 60), motion: Rigid(force: [0, 0, -20])),"
        )
    };
    let bodies: String = centers.iter().enumerate().map(body).collect();
    assert_eq!(centers.len(), SPHERES_OF_A_CLOUD);
    format!(
        "(bodies: [{bodies}], time: (end: 2, steps: 20), estimate: (goal: Centroid(body: \"s0\", axis: Z)))"
    )
}

/// The uncertainty of a result as a share of it, or why it has none.
fn bar(outcome: &Outcome) -> String {
    let Some(estimate) = &outcome.report.estimate else { return "no estimate".into() };
    match (estimate.value, estimate.uncertainty) {
        (Some(value), Some(uncertainty)) if estimate.reliable => {
            format!("{:.1e}", uncertainty / (value + estimate.error).abs())
        }
        (_, Some(_)) => "doubted".into(),
        (_, None) => "time error only".into(),
    }
}

/// Prints the row of a `problem`, given the `rate` of plain C. Returns its seconds.
fn print_a_row(name: &str, problem: &Problem, rate: Option<f64>) -> Fallible<f64> {
    let mut plain = problem.case().clone();
    plain.estimate = None;
    let plain = Problem::new("plain", plain);
    let of_a_run = best_time(1.0, || plain.run());
    let start = Instant::now();
    let outcome = problem.run()?;
    let seconds = start.elapsed().as_secs_f64();
    let pairs = or_dash(rate.map(|rate| seconds * rate / 1e9), 1);
    println!(
        "| {name} | {of_a_run:.2} | {seconds:.1} | {:.0} | {pairs} | {} |",
        seconds / of_a_run,
        bar(&outcome)
    );
    Ok(seconds)
}

pub(super) fn print() -> Fallible {
    let rate = PlainC::compile()?.rate(3, POINTS_OF_THE_PEER);
    table(
        "Default runs with their whole error, on one core.",
        "case | no estimate, s | default, s | ratio | 1e9 pairs of plain C | uncertainty over the result",
    );
    let mut seconds = 0.0;
    for name in ["bacterium", "helix", "cilium", "sperm"] {
        seconds += print_a_row(name, &Problem::scenario(name, &[])?, rate)?;
    }
    println!("| those four | | {seconds:.1} | | {} | |", or_dash(rate.map(|rate| seconds * rate / 1e9), 1));
    let cloud = cloud_of_spheres();
    for (name, text) in
        [("25 cilia, one beat", CARPET), ("30 spheres on a grid", SPHERES), ("30 spheres at random", &cloud)]
    {
        print_a_row(name, &Problem::new(name, Case::from_ron(text)?), rate)?;
    }
    Ok(())
}
