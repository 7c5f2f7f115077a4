//! A spheroid's resistance matrix, against a dense solve of its blobs in NumPy.

use serde::Deserialize;
use serde_json::json;
use stokeslet::case::Case;
use stokeslet::{Options, Problem, ResistanceRequest};
use stokeslet_studies::exact::{ellipsoid_drag, ellipsoid_torque};

use crate::peers::python;
use crate::{Fallible, best_time, table};

const SEMI_AXES: [f64; 3] = [2.0, 1.0, 1.0];
const PRECISION: f64 = 1e-5;
const OUR_POINTS: usize = 100;
const POINTS_OF_THE_PEER: usize = 1500;

#[derive(Deserialize)]
struct Dense {
    diagonal: Vec<f64>,
    seconds: f64,
}

fn spheroid(count: usize, motion: &str) -> Fallible<Problem> {
    let points = format!("Ellipsoid(center: [0, 0, 0], semi_axes: {SEMI_AXES:?}, count: {count})");
    let text = format!("(fluid: (), bodies: [(name: \"a\", points: {points}, motion: {motion})])");
    Ok(Problem::new("spheroid", Case::from_ron(&text)?))
}

/// The largest relative error on the diagonal, against Oberbeck and Jeffery.
fn true_error(diagonal: &[f64]) -> f64 {
    let mut largest: f64 = 0.0;
    for (place, entry) in diagonal.iter().enumerate() {
        let mut semi_axes = SEMI_AXES;
        semi_axes.rotate_left(place % 3);
        let exact = if place < 3 { ellipsoid_drag(semi_axes) } else { ellipsoid_torque(semi_axes) };
        largest = largest.max((entry / exact - 1.0).abs());
    }
    largest
}

pub(super) fn print() -> Fallible {
    table(
        "The resistance matrix of a 2:1 spheroid, on one core.",
        "code | true error | its own uncertainty | seconds | over ours",
    );
    let problem = spheroid(OUR_POINTS, "Rigid()")?;
    let mut request = ResistanceRequest::default();
    request.precision = Some(PRECISION);
    let solve = || problem.resistance(&request, &Options::default());
    let ours = solve()?.resistance;
    let (Some(corrected), Some(uncertainty)) = (ours.corrected, ours.uncertainty) else {
        return Err("no estimate".into());
    };
    let diagonal: Vec<_> = (0..corrected.len()).map(|place| corrected[place][place]).collect();
    let seconds = best_time(3.0, solve);
    let share = uncertainty[0][0] / diagonal[0];
    println!(
        "| `resistance`, {OUR_POINTS} points | {:.0e} | {share:.0e} | {seconds:.2} | 1 |",
        true_error(&diagonal)
    );

    // Tracers give the points and their ε without a solve.
    let sampled = spheroid(POINTS_OF_THE_PEER, "Tracer")?.run()?;
    let file = tempfile::NamedTempFile::new()?;
    serde_json::to_writer(
        &file,
        &json!({ "points": sampled.positions().iter().collect::<Vec<_>>(), "epsilon": sampled.report.epsilon }),
    )?;
    let figures = match python::<Dense>("numpy_resistance.py", &[file.path().display().to_string()]) {
        Some(dense) => format!(
            "{:.0e} | none | {:.2} | {:.1}",
            true_error(&dense.diagonal),
            dense.seconds,
            dense.seconds / seconds
        ),
        None => "- | - | - | -".into(),
    };
    println!("| NumPy, {POINTS_OF_THE_PEER} blobs | {figures} |");
    Ok(())
}
