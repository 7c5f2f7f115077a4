//! Derivatives by the adjoint, against a plain run and against central differences.

use std::fmt::Write;

use stokeslet::case::Case;
use stokeslet::{Options, Problem};

use crate::{Fallible, best_time, table};

/// The stroke has this many modes along the line, each with a cosine and a sine in time.
const MODES: usize = 10;

fn network(settings: &str) -> Fallible<Problem> {
    let goal = "estimate.goal=Position(body: \"network\", point: 0, axis: X)";
    Ok(Problem::scenario("fiber-network", &settings.split(' ').chain([goal]).collect::<Vec<_>>())?)
}

/// A line of this many `points` that swims for one beat, by a stroke with a parameter for each coefficient.
fn swimmer(points: usize) -> Fallible<Problem> {
    let mut angle = String::from("0");
    let mut parameters = String::new();
    for k in 1..=MODES {
        write!(angle, " + cos({k}*pi*s)*(a{k}*cos(2*pi*t) + b{k}*sin(2*pi*t))")?;
        let [a, b] = [(k as f64).cos(), (k as f64).sin()].map(|phase| 0.6 * phase / k as f64);
        write!(parameters, "\"a{k}\": {a}, \"b{k}\": {b}, ")?;
    }
    let text = format!(
        "(parameters: {{{parameters}}}, time: (end: 1, steps: 64), estimate: (goal: Centroid(body: \"a\", axis: X)), \
         bodies: [(name: \"a\", points: Line(from: [0, 0, 0], to: [1, 0, 0], count: {points}), radius: {}, \
         motion: Swimming(path: Angle(\"{angle}\")))])",
        0.8 / points as f64
    );
    Ok(Problem::new("swimmer", Case::from_ron(&text)?))
}

pub(super) fn print() -> Fallible {
    table(
        "Derivatives on one core, with their set-up and their check. Times are in plain runs, which have `estimate: None`.",
        "case | by | derivatives | plain run, s | adjoint | central differences",
    );
    let large = network("points=2000 r_connect=0.12 epsilon=0.03 time.steps=40 time.end=0.25")?;
    let small = network("points=330 r_connect=0.177 time.steps=100")?;
    let stiffnesses = "bodies.network.forces.Springs.stiffness";
    let implicit = Problem::scenario("settling-filament", &[])?;
    for (name, problem, what, path) in [
        ("network of 2,000 points", &large, "the modulus", "modulus"),
        ("the same", &large, "ε", "fluid.epsilon"),
        ("network of 330 points", &small, "the modulus", "modulus"),
        ("the same", &small, "each link's stiffness", stiffnesses),
        ("the same", &small, "each starting point", "bodies.network.points"),
        ("swimmer of 50 points", &swimmer(50)?, "one coefficient", "parameters.a1"),
        ("the same", &swimmer(50)?, "its stroke", "parameters"),
        ("swimmer of 150 points", &swimmer(150)?, "its stroke", "parameters"),
        ("settling-filament, implicit", &implicit, "the bending modulus", "bending"),
    ] {
        let options = Options::default();
        let gradient = problem.gradient(&[path], &options)?;
        if !gradient.reliable {
            return Err(format!("{name}: {:?}", gradient.doubts).into());
        }
        let count: usize = gradient.derivatives.iter().map(|derivative| derivative.values.len()).sum();
        let mut plain = problem.case().clone();
        plain.estimate = None;
        let plain = Problem::new("plain", plain);
        plain.run()?;
        let of_a_run = best_time(1.5, || plain.run());
        let ratio = best_time(3.0, || problem.gradient(&[path], &options)) / of_a_run;
        println!("| {name} | {what} | {count} | {of_a_run:.3} | {ratio:.1} | {} |", 2 * count);
    }
    Ok(())
}
