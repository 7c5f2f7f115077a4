//! Swimmers' derivatives against finite differences, away from their strokes and in a turned frame.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_forces::check_derivatives;
use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::{dot, scaled};
use stokeslet_model::{Constraint, Model, Moving, Solver, Swimming, Tube, Twirl};

use crate::{all_goals, check, cloud, crowded_after};

/// A stroke of `count` points that bends, spreads and slips.
fn stroke(d: usize, count: usize, number: usize) -> Swimming {
    let point = move |index: usize, t: f64| {
        let s = index as f64 + t;
        let wave = |s: f64| Vector::new(s.cos(), (2.0 * s).sin(), if d == 3 { (3.0 * s).cos() } else { 0.0 });
        Moving { place: wave(s) * 0.3, velocity: wave(s + 1.0), slip: wave(s + 2.0) }
    };
    Swimming::new(Box::new(move |t| (0..count).map(|index| point(index, t)).collect()), number, 1.0)
}

/// Two bodies in one loaded frame and one in another, among free bodies and a rigid one.
fn swimmers(d: usize, x: Vec<f64>, boundary: usize, solver: Solver) -> Model {
    let n = x.len() / d / 5;
    let tilt = if d == 3 { 0.3 } else { 0.0 };
    let orientations = vec![0.8, tilt, -tilt, 0.5, -0.2, 2.0 * tilt, tilt, 0.9];
    let load = crate::growing(Vector::new(1.0, -0.5, 0.0), Vector::new(0.0, 0.0, 0.7));
    let constraints = vec![
        Constraint::Swimming {
            can_turn: true,
            bodies: vec![3 * n..4 * n, 0..n],
            load: load.clone(),
            swimming: stroke(d, 2 * n, 0),
        },
        Constraint::Rigid { can_turn: true, points: n..2 * n, load: load.clone() },
        Constraint::Swimming {
            can_turn: true,
            bodies: vec![4 * n..5 * n; 1],
            load,
            swimming: stroke(d, n, 1),
        },
    ];
    // In 3D four of the bodies resist a spin about their lines, some with a twirl.
    let tube = |body: usize| Tube {
        points: body * n..(body + 1) * n,
        is_closed: body == 4,
        twirl: (body < 2).then(|| {
            Arc::new(move |t: f64| (0..n).map(|point| 30.0 * (t + point as f64).sin()).collect()) as Twirl
        }),
    };
    let tubes = if d == 3 { [0, 1, 3, 4].map(tube).to_vec() } else { Vec::new() };
    crowded_after(orientations, d, x, boundary, None).with_tubes(tubes).constrained(constraints, solver)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn their_derivative_and_adjoint_are_right((d, x) in cloud(), boundary in 0..3usize) {
        for solver in [Solver::Lu, Solver::Gmres] {
            let model = swimmers(d, x.clone(), boundary, solver);
            prop_assert_eq!(check(&model, model.start()), Ok(()), "{:?}", solver);
        }
    }

    #[test]
    fn the_gradients_of_their_goals_are_right((d, x) in cloud(), boundary in 0..3usize) {
        let model = Arc::new(swimmers(d, x, boundary, Solver::Lu));
        for (number, goal) in all_goals(&model).into_iter().enumerate() {
            let gradient = goal.gradient(0.4, model.start());
            let value = |x: &[f64]| vec![goal.value(0.4, x)];
            let checked = check_derivatives(model.start(), value, |v| vec![dot(&gradient, v)], |w| scaled(w[0], &gradient));
            prop_assert!(checked.is_ok(), "goal {}: {:?}", number, checked);
        }
    }
}
