//! The estimate against the true error on the scenarios.

use crate::scratch::{Scratch, distance};

/// Effectivity at `steps` and at four times as many, for each method.
fn tends_to_one(scenario: &str, settings: &[&str], steps: usize) {
    let scratch = Scratch::new();
    let exact = scratch.run(
        scenario,
        &[settings, &["time.method=Rk6", &format!("time.steps={}", 30 * steps), "estimate=None"]].concat(),
    );
    for (method, times) in
        [("Euler", 4), ("Heun", 2), ("Midpoint", 2), ("Rk3", 1), ("Rk4", 1), ("DormandPrince", 1), ("Rk6", 1)]
    {
        let [coarse, fine] = [1, 4].map(|finer| {
            let method = format!("time.method={method}");
            let steps = format!("time.steps={}", steps * times * finer);
            let run = scratch.run(
                scenario,
                &[settings, &[&method, &steps, "estimate.against=Discrete", "estimate.split=false"]].concat(),
            );
            (run.error() / distance(&run.points, &exact.points) - 1.0).abs()
        });
        assert!(fine < 0.01 && (fine < coarse || fine < 2e-3), "{method} is off by {coarse}, then {fine}");
    }
}

#[test]
fn on_the_relaxing_circle() {
    tends_to_one("relaxing-circle", &["points=64"], 20);
}

#[test]
fn on_the_tethered_circle() {
    tends_to_one("relaxing-circle", &["points=64", "boundary=Tethered", "stiffness=20"], 10);
}

#[test]
fn on_the_circle_in_shear() {
    tends_to_one("shear-circle", &[], 8);
}

#[test]
fn on_the_network() {
    tends_to_one("fiber-network", &["flow=Strain", "gravity=0.1"], 60);
}

#[test]
fn on_the_other_scenarios() {
    for (scenario, settings) in
        [("settling-network", &[][..]), ("biofilm", &[]), ("swimmer", &[]), ("jeffery-orbit", &["points=40"])]
    {
        let effectivity = Scratch::new().effectivity(scenario, settings, 2.0);
        assert!((effectivity - 1.0).abs() < 0.01, "{scenario}: {effectivity}");
    }
}

#[test]
fn every_way_of_splitting_gives_one_total() {
    let scratch = Scratch::new();
    let with =
        |settings: &[&str]| scratch.run("shear-circle", &[&["estimate.against=Discrete"], settings].concat());
    let default = with(&[]);
    let linear = with(&["estimate.projection=Linear"]);
    for run in [&default, &linear] {
        let sum: f64 = ["residual", "explicit", "quadrature"]
            .map(|term| run.number(&format!("/estimate/time/{term}")))
            .iter()
            .sum();
        assert!((sum / default.error() - 1.0).abs() < 1e-6);
    }
    assert!(linear.number("/estimate/time/explicit").abs() > 50.0 * default.error());
    for (file, column) in [("out/history.csv", 5), ("out/point-errors.csv", 6)] {
        let sum: f64 = scratch
            .read(file)
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(column).unwrap().parse::<f64>().unwrap())
            .sum();
        assert!((sum / linear.error() - 1.0).abs() < 1e-9, "{file}");
    }
    let total_only = with(&["estimate.split=false"]);
    assert!(total_only.report["estimate"]["time"]["explicit"].is_null());
    for run in [total_only, with(&["estimate.adjoint=Rk6"])] {
        assert!((run.error() / default.error() - 1.0).abs() < 1e-3);
    }
}

#[test]
fn random_goals_are_seeded_and_near_the_norm() {
    let scratch = Scratch::new();
    let with = |goal: &str| {
        scratch.run("shear-circle", &["estimate.against=Discrete", &format!("estimate.goal={goal}")]).error()
    };
    let norm = with("ErrorNorm");
    for kind in ["White", "GaussianProcess(0.05)"] {
        let [first, again, other] =
            [1, 1, 2].map(|seed| with(&format!("Random(samples: 8, seed: {seed}, kind: {kind})")));
        assert!(
            first == again && first != other && (0.05 * norm..norm).contains(&first),
            "{kind}: {first} against {norm}"
        );
    }
    assert!((with("Random(samples: 30, kind: CaoPetzold)") / norm - 1.0).abs() < 0.4);
}
