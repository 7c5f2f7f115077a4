//! The whole right-hand side against finite differences, and the continuum operator's convergence.

use std::f64::consts::TAU;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_forces::{
    External, Force, Gravity, Law, LinkSet, Maxwell, Schedule, Springs, check_derivatives,
};
use stokeslet_formula::Formula;
use stokeslet_integrators::Ode;
use stokeslet_integrators::vector::{dot, max_norm, plus, scaled};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};
use stokeslet_model::{
    Constraint, Continuum, Flaw, LinearFlow, Loads, Membrane, Model, Solver, Weights, goals,
};

fn formula(text: &str) -> Formula {
    Formula::parse(text, &["x", "y", "z", "t"]).unwrap()
}

/// Five bodies of `n` points each, with every kind of weight, state and constraint.
fn crowded(d: usize, x: Vec<f64>, boundary: usize, solver: Option<Solver>) -> Model {
    let n = x.len() / d / 5;
    let links =
        |ends: Vec<_>| LinkSet { dimension: d, law: Law::Fiber, stiffness: vec![3.0; ends.len()], ends };
    let chain = || links((1..n).map(|i| [i - 1, i]).collect());
    let maxwell =
        || Box::new(Maxwell { links: chain(), viscosity: 2.0, rest: vec![0.3; n - 1] }) as Box<dyn Force>;
    let mut loads = Loads::new(d, x);
    let weights = [
        Weights::ArcLength { closed: true },
        Weights::ArcLength { closed: false },
        Weights::Uniform(0.5),
        Weights::Each((0..n).map(|i| i as f64).collect()),
    ];
    for (body, weights) in weights.into_iter().enumerate() {
        loads.push(
            body * n..(body + 1) * n,
            weights,
            vec![maxwell(), Box::new(Gravity(vec![0.3; d])), maxwell()],
        );
    }
    let across = Springs {
        links: links((0..4 * n).map(|i| [i, i + n]).collect()),
        rest: Schedule::Constant(vec![0.2; 4 * n]),
    };
    loads.push(0..5 * n, Weights::Uniform(1.0), vec![Box::new(across)]);
    let kernel = Stokeslets::new(d, Blob::Cortez, 0.02, 1.3).unwrap();
    let boundary = [Boundary::wall([0.0, 1.0, 0.0].into(), -0.6), Boundary::sphere([0.0; 3].into(), 1.0)]
        .into_iter()
        .nth(boundary);
    let kernel = boundary.and_then(|boundary| kernel.clone().bounded_by(boundary).ok()).unwrap_or(kernel);
    let model = Model::new(
        kernel,
        loads,
        Some(Arc::new(External(stokeslet_formula::VectorField(
            ["y*t", "x^2", "x*y"][..d].iter().copied().map(formula).collect(),
        )))),
    );
    let rigid = |body: usize| Constraint::Rigid {
        points: body * n..(body + 1) * n,
        force: [1.0, -0.5, 0.0],
        torque: [0.0, 0.0, 0.7],
    };
    let moving = Constraint::Prescribed {
        points: vec![1, n],
        velocity: Schedule::Varying(Box::new(|i, t| [t, i as f64, 0.0])),
    };
    model.constrained(
        solver.map(|_| vec![rigid(2), moving, rigid(4)]).unwrap_or_default(),
        solver.unwrap_or(Solver::Auto),
    )
}

fn check(ode: &dyn Ode, x: &[f64]) -> Result<(), String> {
    let rhs = |x: &[f64]| ode.rhs(0.4, x).unwrap();
    check_derivatives(x, rhs, |v| ode.derivative(0.4, x, v).unwrap(), |w| ode.adjoint(0.4, x, w).unwrap())
        .map_err(|error| error.to_string())
}

fn star(n: usize, center: f64, depth: f64) -> Vec<f64> {
    let point = |angle: f64| {
        [
            center + angle.cos() * (1.0 + depth * (3.0 * angle).cos()),
            angle.sin() * (1.0 + depth * (3.0 * angle).cos()),
        ]
    };
    (0..n).flat_map(|i| point(TAU * i as f64 / n as f64)).collect()
}

/// Membranes of rest length 3 in shear.
fn continuum(curves: &[Vec<f64>]) -> Continuum {
    let shear = LinearFlow([[0.0, 1.0, 0.0], [0.0; 3], [0.0; 3]]);
    let model = Model::new(
        Stokeslets::new(2, Blob::Cortez, 0.1, 1.3).unwrap(),
        Loads::new(2, curves.concat()),
        Some(Arc::new(shear)),
    );
    let membranes = curves.iter().scan(0, |end, curve| {
        *end += curve.len() / 2;
        Some(Membrane::new(*end - curve.len() / 2..*end, 2.0, 3.0))
    });
    Continuum::new(&model, membranes.collect())
}

fn cloud() -> impl Strategy<Value = (usize, Vec<f64>)> {
    (2..4usize, 3..8usize).prop_flat_map(|(d, n)| (Just(d), prop::collection::vec(-0.5..0.5, 5 * n * d)))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_models_derivative_and_adjoint_are_right((d, x) in cloud(), boundary in 0..3usize) {
        for solver in [None, Some(Solver::Lu), Some(Solver::Gmres)] {
            let model = crowded(d, x.clone(), boundary, solver);
            prop_assert_eq!(check(&model, model.start()), Ok(()), "{:?}", solver);
        }
    }

    #[test]
    fn the_fluid_sticks_to_constrained_points((d, x) in cloud(), boundary in 0..3usize) {
        for solver in [Solver::Lu, Solver::Gmres] {
            let model = crowded(d, x.clone(), boundary, Some(solver));
            let now = model.snapshot(0.4, model.start()).unwrap();
            let fluid = model.velocity_at(0.4, &x, &now.forces, &x);
            prop_assert!(max_norm(&plus(&fluid, -1.0, &now.velocities)) < 1e-9 * max_norm(&fluid));
            prop_assert_eq!(&now.velocities[d..d + 2], [0.4, 0.0]);
        }
    }

    #[test]
    fn the_goals_gradients_are_right((d, x) in cloud()) {
        let model = Arc::new(crowded(d, x, 2, None));
        let mut all = vec![goals::at_centroid(d, 2..9, formula("x*y + z^2*t")), goals::distance(d, [1, 11]), goals::energy(model.clone())];
        all.extend((d == 2).then(|| goals::area(3..10)));
        for goal in all {
            let gradient = goal.gradient(0.4, model.start());
            prop_assert!(check_derivatives(model.start(), |x| vec![goal.value(0.4, x)], |v| vec![dot(&gradient, v)], |w| scaled(w[0], &gradient)).is_ok());
        }
    }

    #[test]
    fn the_continuums_derivative_and_adjoint_are_right(first in 5..40usize, second in 5..40usize, depth in 0.0..0.2) {
        let curves = [star(first, 0.0, depth), star(second, 3.0, 0.1)];
        prop_assert_eq!(check(&continuum(&curves), &curves.concat()), Ok(()));
    }
}

#[test]
fn gmres_agrees_with_lu_on_a_body_of_many_blocks() {
    let velocity = |solver| {
        let rigid = Constraint::Rigid { points: 0..600, force: [1.0, 0.0, 0.0], torque: [0.0, 0.0, 2.0] };
        let model = Model::new(
            Stokeslets::new(2, Blob::Cortez, 0.005, 1.0).unwrap(),
            Loads::new(2, scaled(2.0, &star(600, 0.0, 0.2))),
            None,
        );
        let model = model.constrained(vec![rigid], solver);
        model.rhs(0.0, model.start()).unwrap()
    };
    assert!(max_norm(&plus(&velocity(Solver::Lu), -1.0, &velocity(Solver::Gmres))) < 1e-9);
}

#[test]
fn the_continuum_converges_spectrally() {
    let at_first_point = |n: usize| {
        let curves = [star(n, 0.0, 0.2), star(n, 3.0, 0.1)];
        continuum(&curves).rhs(0.0, &curves.concat()).unwrap()[0]
    };
    let errors = [32, 64, 128].map(|n| (at_first_point(n) - at_first_point(512)).abs());
    assert!(
        errors[1] / errors[0] < 0.05
            && errors[2] / errors[1] < 0.1 * errors[1] / errors[0]
            && errors[2] < 1e-8,
        "{errors:?}"
    );
}

#[test]
fn the_continuum_keeps_the_area_and_spends_the_energy() {
    let curve = star(128, 0.0, 0.2);
    let ode = continuum(std::slice::from_ref(&curve));
    let (area, energy) = (goals::curve_area(ode.membranes()[0].clone()), goals::curve_energy(ode.clone()));
    let velocity = ode.rhs(0.0, &curve).unwrap();
    assert!((area.value(0.0, &curve) - TAU / 2.0 * 1.02).abs() < 1e-13);
    assert!(dot(&area.gradient(0.0, &curve), &velocity).abs() < 1e-9);
    let change = (energy.value(0.0, &plus(&curve, 1e-6, &velocity))
        - energy.value(0.0, &plus(&curve, -1e-6, &velocity)))
        / 2e-6;
    assert!(change < 0.0 && (change / dot(&energy.gradient(0.0, &curve), &velocity) - 1.0).abs() < 1e-7);
}

#[test]
fn flaws_are_found_where_they_are_and_only_there() {
    let flaws = |curves: &[Vec<f64>]| continuum(curves).flaws(&curves.concat());
    assert_eq!(flaws(&[star(64, 0.0, 0.2), star(8, 4.0, 0.0)]), []);
    assert_eq!(flaws(&[star(64, 0.0, 0.0), scaled(0.4, &star(64, 8.0, 0.0))]), [Flaw::Compressed(1)]);
    assert_eq!(flaws(&[star(64, 0.0, 0.0), star(64, 1.5, 0.0)]), [Flaw::Crossing(0)]);
    assert_eq!(flaws(&[star(64, 0.0, 0.0), star(64, 2.05, 0.0)]), [Flaw::NearContact(0)]);
}
