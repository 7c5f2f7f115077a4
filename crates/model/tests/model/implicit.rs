//! What the implicit method asks of the model, and the points that are fixed to others.

use stokeslet_forces::{Force, Law, LinkSet, Maxwell, Schedule, Springs};
use stokeslet_geometry::flat::{dot, minus, norm, plus, scaled};
use stokeslet_geometry::{AffineBasis, Screw, Vector, Vectors, flatten, shapes};
use stokeslet_integrators::{Linearization, LinearizationWithAdjoint, Ode, OdeWithAdjoint};
use stokeslet_kernels::{Blob, Stokeslets};
use stokeslet_model::{AttachedPoint, Constraint, Loads, Model, Solver, Weights};

use crate::{check, crowded};

fn scattered(len: usize, seed: f64) -> Vec<f64> {
    (1..=len).map(|i| (seed * (i as f64 + 0.3).powi(2)).sin()).collect()
}

fn helix(count: usize) -> Vec<f64> {
    flatten((0..count).map(|i| i as f64 * 0.03).map(|s| Vector::new(s.cos(), s.sin(), 0.2 * s)), 3)
}

fn chain(count: usize, stiffness: f64) -> LinkSet {
    LinkSet {
        shifts: Vec::new(),
        dimension: 3,
        ends: shapes::sides(count, false).collect(),
        law: Law::Strain,
        stiffness: vec![stiffness; count - 1],
    }
}

fn kernel() -> Stokeslets {
    Stokeslets::new(3, Blob::Cortez, 0.03, 1.0).unwrap()
}

/// How much of a vector is left after the factors and then `shift - A` are applied to it.
fn miss(jacobian: &dyn Linearization, shift: f64) -> f64 {
    let r = scattered(jacobian.rhs().len(), 1.0);
    let v = jacobian.factor(shift).unwrap().solve(&r);
    norm(&minus(&plus(&scaled(shift, &v), -1.0, &jacobian.derivative(&v).unwrap()), &r)) / norm(&r)
}

#[test]
fn the_factors_invert_an_unstressed_chain_however_stiff() {
    for stiffness in [1.0, 1e6] {
        let rest = Vectors::new(&helix(2), 3).span([0, 1]).length();
        let forces: [Box<dyn Force>; 2] = [
            Box::new(Springs { links: chain(30, stiffness), rest: Schedule::Constant(vec![rest; 29]) }),
            Box::new(Maxwell { links: chain(30, stiffness), viscosity: 1.0, rest: vec![rest; 29] }),
        ];
        for force in forces {
            let mut loads = Loads::new(3, helix(30));
            loads.push(0..30, Weights::Uniform(0.7), vec![force]);
            let held =
                Constraint::Prescribed { points: vec![0], velocity: Schedule::Constant(vec![Vector::ZERO]) };
            let model = Model::new(kernel(), loads, None).constrained(vec![held], Solver::Lu);
            let mut r = scattered(model.start().len(), 1.0);
            r[..3].fill(0.0);
            let jacobian = model.linearized(0.0, model.start(), &model.carried(0.0, model.start())).unwrap();
            let v = jacobian.factor(2.0).unwrap().solve(&r);
            let left = minus(&plus(&scaled(2.0, &v), -1.0, &jacobian.derivative(&v).unwrap()), &r);
            assert!(norm(&left) < 1e-4 * norm(&r), "{}", norm(&left));
        }
    }
}

#[test]
fn the_factors_of_a_long_chain_stay_near_its_matrix_however_stiff() {
    for stiffness in [1e3, 1e7] {
        let rest = Schedule::Constant(vec![Vectors::new(&helix(2), 3).span([0, 1]).length(); 399]);
        let mut loads = Loads::new(3, helix(400));
        loads.push(
            0..400,
            Weights::Uniform(1.0),
            vec![Box::new(Springs { links: chain(400, stiffness), rest })],
        );
        let model = Model::new(kernel(), loads, None);
        let jacobian = model.jacobian(0.0, model.start()).unwrap();
        assert!(miss(&*jacobian, 2.0) < 0.5, "{}", miss(&*jacobian, 2.0));
        is_transposed(&*jacobian);
    }
}

#[track_caller]
fn is_transposed(jacobian: &dyn LinearizationWithAdjoint) {
    let [v, w] = [2.0, 3.0].map(|seed| scattered(jacobian.rhs().len(), seed));
    let factors = jacobian.factor(3.0).unwrap();
    let pairs = [
        [jacobian.derivative(&v).unwrap(), jacobian.adjoint(&w).unwrap()],
        [factors.solve(&v), factors.solve_transposed(&w)],
    ];
    for [forward, backward] in pairs {
        assert!((dot(&forward, &w) - dot(&v, &backward)).abs() < 1e-8 * norm(&forward) * norm(&w));
    }
}

#[test]
fn a_linearization_is_the_derivative_and_carries_its_tensions() {
    for d in [2, 3] {
        let model = crowded(d, scaled(0.4, &scattered(20 * d, 1.0)), 0, Some(Solver::Lu));
        let x = model.start();
        let tensions = model.carried(0.4, x);
        let v = scaled(1e-7, &scattered(x.len(), 2.0));
        let exact = model.linearized(0.4, x, &tensions).unwrap();
        assert_eq!(exact.derivative(&v).unwrap(), model.derivative(0.4, x, &v).unwrap());
        let moved = model.carried(0.4, &plus(x, 1.0, &v));
        assert!(norm(&minus(&exact.carried_after(&v), &moved)) < 1e-4 * norm(&minus(&tensions, &moved)));

        let other = model.linearized(0.4, x, &scaled(3.0, &tensions)).unwrap();
        assert_eq!(other.rhs(), model.rhs(0.4, x).unwrap());
        assert_ne!(other.derivative(&v).unwrap(), exact.derivative(&v).unwrap());
        is_transposed(&*model.jacobian(0.4, x).unwrap());
    }
}

/// A rigid body of 6 points carries the start of a stretched chain of 5, whose other end stays in place.
fn carried_chain() -> Model {
    let x = scaled(0.5, &scattered(33, 1.0));
    let points = Vectors::new(&x, 3);
    let supports =
        AffineBasis::near(points.part(0..6), points.at(6)).weights_of_a_place(points.at(6)).unwrap();
    let mut loads = Loads::new(3, x.clone());
    let springs = Springs { links: chain(5, 2.0), rest: Schedule::Constant(vec![0.1; 4]) };
    loads.push(6..11, Weights::Uniform(1.0), vec![Box::new(springs)]);
    loads.attach(AttachedPoint { point: 6, supports });
    loads.attach(AttachedPoint { point: 10, supports: Vec::new() });
    let body =
        Constraint::Rigid { can_turn: true, points: 0..6, load: crate::growing(Vector::ZERO, Vector::ZERO) };
    Model::new(kernel(), loads, None).constrained(vec![body], Solver::Lu)
}

#[test]
fn an_attached_point_moves_with_its_body_which_takes_its_force_and_moment() {
    let model = carried_chain();
    check(&model, model.start()).unwrap();
    is_transposed(&*model.jacobian(0.0, model.start()).unwrap());

    let snapshot = model.snapshot(0.0, model.start()).unwrap();
    let [x, u, f] = [model.start(), &snapshot.velocities, &snapshot.forces].map(|all| Vectors::new(all, 3));
    let motion = Screw::nearest_motion(x.part(0..6), u.part(0..6));
    assert!((motion.velocity_at(x.at(6) - x.part(0..6).mean()) - u.at(6)).length() < 1e-12);
    assert_eq!([u.at(10), f.at(10), f.at(6)], [Vector::ZERO; 3]);

    let link = x.span([6, 7]);
    let load = Screw::resultant(x.part(0..6), f.part(0..6), x.at(6));
    assert!((load.linear - link.direction() * 2.0 * (link.length() / 0.1 - 1.0)).length() < 1e-11);
    assert!(load.angular.length() < 1e-11);
}

#[test]
fn a_straight_rod_has_exact_derivatives_with_either_solver() {
    let x = flatten(shapes::line(Vector::ZERO, Vector::new(0.3, 0.2, 0.1), 9), 3);
    let rod = |solver| {
        let body = Constraint::Rigid {
            can_turn: true,
            points: 0..9,
            load: crate::growing(Vector::unit(1), Vector::new(0.1, 0.0, 0.05)),
        };
        Model::new(kernel(), Loads::new(3, x.clone()), None).constrained(vec![body], solver)
    };
    check(&rod(Solver::Lu), &x).unwrap();
    let [direct, iterative] = [Solver::Lu, Solver::Gmres].map(|solver| rod(solver).rhs(0.0, &x).unwrap());
    assert!(norm(&minus(&direct, &iterative)) < 1e-8 * norm(&direct));
}
