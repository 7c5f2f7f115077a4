//! The whole right-hand side against finite differences, and the goals.

mod implicit;
mod swimming;

use std::f64::consts::TAU;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_estimators::Goal;
use stokeslet_forces::{Force, Gravity, Law, LinkSet, Maxwell, Schedule, Springs, check_derivatives};
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::flat::{dot, max_norm, plus, scaled};
use stokeslet_geometry::solid::sphere_triangles;
use stokeslet_geometry::{Enclosure, Real, Symmetric, Vector};
use stokeslet_integrators::{Ode, OdeWithAdjoint};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};
use stokeslet_model::{
    Aspect, Blobs, Bodies, Constraint, FormulaFlow, Loads, Model, Observable, Quantity, Solver, Weights,
    goals,
};

fn formula(text: &str) -> Formula {
    Formula::parse(text, &["x", "y", "z", "t"]).unwrap()
}

/// Five bodies of `n` points each, with every kind of weight, state and constraint.
fn crowded(d: usize, x: Vec<f64>, boundary: usize, solver: Option<Solver>) -> Model {
    crowded_after(Vec::new(), d, x, boundary, solver)
}

fn crowded_after(leading: Vec<f64>, d: usize, x: Vec<f64>, boundary: usize, solver: Option<Solver>) -> Model {
    let n = x.len() / d / 5;
    let links = |ends: Vec<_>| LinkSet {
        shifts: Vec::new(),
        dimension: d,
        law: Law::Fiber,
        stiffness: vec![3.0; ends.len()],
        ends,
    };
    let chain = || links((1..n).map(|i| [i - 1, i]).collect());
    let maxwell =
        || Box::new(Maxwell { links: chain(), viscosity: 2.0, rest: vec![0.3; n - 1] }) as Box<dyn Force>;
    let mut loads = Loads::after(leading, d, x);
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
        Some(Arc::new(FormulaFlow(VectorField(
            ["y*t", "x^2", "x*y"][..d].iter().copied().map(formula).collect(),
        )))),
    );
    let rigid = |body: usize| Constraint::Rigid {
        can_turn: true,
        points: body * n..(body + 1) * n,
        load: growing([1.0, -0.5, 0.0].into(), [0.0, 0.0, 0.7].into()),
    };
    let moving = Constraint::Prescribed {
        points: vec![1, n],
        velocity: Schedule::Varying(Box::new(|i, t| Vector::new(t, i as f64, 0.0))),
    };
    model.constrained(
        solver.map(|_| vec![rigid(2), moving, rigid(4)]).unwrap_or_default(),
        solver.unwrap_or(Solver::Auto),
    )
}

fn check(ode: &dyn OdeWithAdjoint, x: &[f64]) -> Result<(), String> {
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

struct Height;

impl goals::GoalFormula for Height {
    fn value<R: Real>(&self, _: f64, points: &[[R; 3]]) -> R {
        points[0][1] * points[1][0]
    }
}

fn all_goals(model: &Arc<Model>) -> Vec<Arc<dyn Goal>> {
    let layout = model.layout();
    let enclosure = if layout.dimension == 2 {
        Enclosure::Polygon((0..7).collect())
    } else {
        Enclosure::Surface(sphere_triangles(7))
    };
    let mut all = vec![
        Quantity::AtCentroid { bodies: Bodies::one(0), formula: formula("x*y + z^2*t") },
        Quantity::OfPoints(goals::at_a_point(layout, 4, formula("x*y + z^2*t"))),
        Quantity::OfPoints(goals::distance(layout, [1, 11])),
        Quantity::OfPoints(goals::from_the_points_on(
            layout,
            goals::by_formula(Height, layout.dimension, vec![4, 0]),
        )),
        Quantity::Energy,
        Quantity::Volume { bodies: Bodies::one(0), enclosure, sign: -1.0 },
    ];
    all.extend(observables(model).into_iter().map(Quantity::Flow));
    let blobs = Arc::new(Blobs { model: model.clone(), bodies: vec![3..10, 1..layout.points / 2] });
    all.into_iter().map(|quantity| Arc::new(quantity).goal(blobs.clone())).collect()
}

/// Each kind, on points of which some are free, some prescribed and some rigid.
fn observables(model: &Model) -> Vec<Observable> {
    let along = Vector::unit(0);
    let about = Vector::unit(2);
    let of_body = |aspect, along| Observable::OfBody { aspect, bodies: Bodies::one(1), along };
    let mut all = vec![
        of_body(Aspect::Force, along),
        of_body(Aspect::Torque, about),
        of_body(Aspect::Velocity, along),
        of_body(Aspect::Spin, about),
        Observable::FluidVelocity { at: Vector::new(0.55, 0.1, 0.0), along },
        Observable::Power,
        Observable::Moment { bodies: Bodies::one(1), weights: Symmetric::product_of(along, Vector::unit(1)) },
    ];
    if model.kernel().boundary().is_some() {
        all.push(Observable::Flux { along });
    }
    all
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
    fn unknowns_before_the_points_change_nothing((d, x) in cloud(), boundary in 0..3usize) {
        let plain = Arc::new(crowded(d, x.clone(), boundary, Some(Solver::Lu)));
        let shifted = Arc::new(crowded_after(vec![9.0; 5], d, x, boundary, Some(Solver::Lu)));
        let after_zeros = |v: &[f64]| [&[0.0; 5], v].concat();
        let x = plain.start();
        let y = shifted.start();
        let v = plain.rhs(0.4, x).unwrap();
        let w = shifted.rhs(0.4, y).unwrap();
        prop_assert_eq!(&w, &after_zeros(&v));
        prop_assert_eq!(shifted.derivative(0.4, y, &w)?, after_zeros(&plain.derivative(0.4, x, &v)?));
        prop_assert_eq!(shifted.adjoint(0.4, y, &w)?, after_zeros(&plain.adjoint(0.4, x, &v)?));
        prop_assert_eq!(shifted.admits(y), Ok(()));
        prop_assert_eq!(shifted.loads().links(), plain.loads().links());
        for (of_shifted, of_plain) in all_goals(&shifted).iter().zip(all_goals(&plain)) {
            prop_assert_eq!(of_shifted.value(0.4, y), of_plain.value(0.4, x));
            prop_assert_eq!(of_shifted.gradient(0.4, y), after_zeros(&of_plain.gradient(0.4, x)));
        }
    }

    #[test]
    fn the_goals_gradients_are_right((d, x) in cloud(), boundary in 0..3usize, is_constrained: bool) {
        let model = Arc::new(crowded(d, x, boundary, is_constrained.then_some(Solver::Lu)));
        for (number, goal) in all_goals(&model).into_iter().enumerate() {
            let gradient = goal.gradient(0.4, model.start());
            let value = |x: &[f64]| vec![goal.value(0.4, x)];
            let checked = check_derivatives(model.start(), value, |v| vec![dot(&gradient, v)], |w| scaled(w[0], &gradient));
            prop_assert!(checked.is_ok(), "goal {}: {:?}", number, checked);
        }
    }
}

/// A load that is this `force` and this `torque` at the start, and then grows.
fn growing(force: Vector, torque: Vector) -> stokeslet_model::GivenLoad {
    Arc::new(move |t| stokeslet_geometry::Screw { linear: force * (1.0 + t), angular: torque * (1.0 + t) })
}

#[test]
fn gmres_agrees_with_lu_on_a_body_of_many_blocks() {
    let velocity = |solver| {
        let rigid = Constraint::Rigid {
            can_turn: true,
            points: 0..600,
            load: growing([1.0, 0.0, 0.0].into(), [0.0, 0.0, 2.0].into()),
        };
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
