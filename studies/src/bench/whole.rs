//! Whole runs with no estimate, against their sums alone.

use stokeslet::case::Case;
use stokeslet::{Outcome, Problem};
use stokeslet_kernels::{Blob, Stokeslets};

use super::{or_dash, random};
use crate::peers::PlainC;
use crate::{Fallible, best_time, table};

const POINTS: usize = 2000;
const STEPS: usize = 200;
const STAGES: usize = 4;

fn cloud(points: usize, time: &str) -> Fallible<Problem> {
    let text = format!(
        "(fluid: (epsilon: 0.01), time: ({time}), estimate: None, bodies: [(name: \"cloud\", \
         points: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: {points}, seed: 1), forces: [Gravity([0, 0, {}])])])",
        -1.0 / points as f64
    );
    Ok(Problem::new("cloud", Case::from_ron(&text)?))
}

fn scenario(name: &str, settings: &str) -> Fallible<Problem> {
    Ok(Problem::scenario(name, &settings.split(' ').chain(["estimate=None"]).collect::<Vec<_>>())?)
}

/// The step times the spectral radius.
fn stiffness(outcome: &Outcome) -> String {
    let report = &outcome.report;
    or_dash(report.stability.map(|stability| stability.spectral_radius * report.end / report.steps as f64), 2)
}

pub(super) fn print() -> Fallible {
    print_long_runs()?;
    print_single_steps()
}

fn print_long_runs() -> Fallible {
    let plain = PlainC::compile()?;
    table(
        "Whole runs of 2,000 points and 200 steps of RK4 on one core, with 41 frames and no estimate. Plain C makes only the 800 sums.",
        "case | step × spectral radius | seconds | plain C over ours",
    );
    let network = format!("points={POINTS} r_connect=0.12 epsilon=0.03 modulus=20 time.steps={STEPS}");
    for (name, d, problem) in [
        ("settling cloud, 3D", 3, cloud(POINTS, &format!("end: 1, steps: Fixed({STEPS})"))?),
        ("fiber-network, 3D", 3, scenario("fiber-network", &format!("{network} time.end=1"))?),
        ("the same, on longer steps", 3, scenario("fiber-network", &format!("{network} time.end=6"))?),
        (
            "shear-circle, 2D",
            2,
            scenario("shear-circle", &format!("points={POINTS} epsilon=0.05 time.steps={STEPS}"))?,
        ),
    ] {
        let stiffness = stiffness(&problem.run()?);
        let seconds = best_time(5.0, || problem.run());
        let of_c = plain.rate(d, POINTS).map(|rate| (STAGES * STEPS * POINTS * POINTS) as f64 / rate);
        println!("| {name} | {stiffness} | {seconds:.2} | {} |", or_dash(of_c.map(|of_c| of_c / seconds), 2));
    }
    Ok(())
}

fn print_single_steps() -> Fallible {
    table(
        "A run of one Euler step in 3D on one core, with its set-up. From 50,000 points the sum is the fast one.",
        "case | N | step × spectral radius | seconds | in sums",
    );
    for points in [2000, 20_000, 200_000] {
        let mut kernel = Stokeslets::new(3, Blob::Cortez, 0.01, 1.0)?;
        if kernel.fast_sum_pays(points) {
            kernel = kernel.summed_fast(1e-6)?;
        }
        let [x, f, mut u] = random(3 * points);
        let of_a_sum = best_time(1.0, || kernel.velocity(&x, &f, &mut u));
        let reach = 1.2 / (points as f64).cbrt();
        let network = format!(
            "points={points} r_connect={reach} epsilon={} time.end=0.01 time.method=Euler time.steps=1",
            reach / 4.0
        );
        for (name, problem) in [
            ("settling cloud", cloud(points, "end: 0.01, method: Euler, steps: Fixed(1)")?),
            ("fiber-network", scenario("fiber-network", &network)?),
        ] {
            let mut outcome = None;
            let seconds = best_time(1.0, || outcome = Some(problem.run()));
            let stiffness = stiffness(&outcome.ok_or("it never ran")??);
            println!("| {name} | {points} | {stiffness} | {seconds:.2} | {:.1} |", seconds / of_a_sum);
        }
    }
    Ok(())
}
