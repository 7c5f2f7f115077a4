//! The continuum operator against finite differences, its own convergence, and what it must conserve.

use std::f64::consts::TAU;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_continuum::truth::Membrane;
use stokeslet_continuum::{Body, Continuum, Effort, Flaw, FlawKind, Reference, Request, System, WithCounts};
use stokeslet_estimators::{self as estimators, Goal, Measure};
use stokeslet_forces::check_derivatives;
use stokeslet_geometry::flat::{dot, plus, scaled};
use stokeslet_geometry::{Enclosure, Vector};
use stokeslet_integrators::{Forcing, Ivp, Ode, OdeWithAdjoint, Tableau};
use stokeslet_kernels::{Blob, Stokeslets};
use stokeslet_model::{Aspect, Bodies, LinearFlow, Loads, Model, Objective, Observable, Quantity};

fn star(n: usize, center: f64, depth: f64) -> Vec<f64> {
    let point = |angle: f64| {
        [
            center + angle.cos() * (1.0 + depth * (3.0 * angle).cos()),
            angle.sin() * (1.0 + depth * (3.0 * angle).cos()),
        ]
    };
    (0..n).flat_map(|i| point(TAU * i as f64 / n as f64)).collect()
}

/// Points in shear.
fn model(points: Vec<f64>) -> Arc<Model> {
    let shear = LinearFlow([Vector::unit(1), Vector::ZERO, Vector::ZERO]);
    let kernel = Stokeslets::new(2, Blob::Cortez, 0.1, 1.3).unwrap();
    Arc::new(Model::new(kernel, Loads::new(2, points), Some(Arc::new(shear))))
}

/// Membranes of rest length 3 in that shear.
fn continuum(curves: &[Vec<f64>]) -> Continuum {
    let mut membranes = Vec::new();
    let mut first = 0;
    for curve in curves {
        membranes.push(Membrane::new(first..first + curve.len() / 2, 2.0, 3.0));
        first += curve.len() / 2;
    }
    Continuum::new(&model(curves.concat()), membranes)
}

/// A `quantity` as the reference of one such membrane reads it.
fn goal(curve: &[f64], quantity: Quantity) -> Arc<dyn Goal> {
    let points = 0..curve.len() / 2;
    let truth = Arc::new(Membrane::new(points.clone(), 2.0, 3.0));
    let body = Body { name: "cell".into(), points, is_closed: true, exerts_force: true, truth };
    let system = System { model: model(curve.to_vec()), bodies: vec![body], forcing: Forcing::default() };
    let request = Request {
        steps: 1,
        others: &[],
        objective: &Objective::AtTheEnd(Arc::new(quantity)),
        run: &Ivp::new(system.model.clone(), Arc::new(Tableau::rk4()), curve.to_vec(), 1.0),
        effort: Effort::Default,
        memory: f64::INFINITY,
        most_points: usize::MAX,
        with_counts: &(Arc::new(|_: &[usize]| Err("a membrane keeps its points".into())) as WithCounts),
    };
    let reference = Reference::compose(&system, request).unwrap().for_the_estimate();
    let estimators::Reference::Linearized(posed) = reference else { panic!("membranes have no levels") };
    let Measure::Goal(goal) = posed.measure else { panic!("a quantity has a value") };
    goal
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_continuums_derivative_and_adjoint_are_right(first in 5..40usize, second in 5..40usize, depth in 0.0..0.2) {
        let curves = [star(first, 0.0, depth), star(second, 3.0, 0.1)];
        let ode = continuum(&curves);
        let x = curves.concat();
        let rhs = |x: &[f64]| ode.rhs(0.4, x).unwrap();
        check_derivatives(&x, rhs, |v| ode.derivative(0.4, &x, v).unwrap(), |w| ode.adjoint(0.4, &x, w).unwrap())?;
    }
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
    let area = goal(
        &curve,
        Quantity::Volume {
            bodies: Bodies::one(0),
            enclosure: Enclosure::Polygon((0..128).collect()),
            sign: 1.0,
        },
    );
    let energy = goal(&curve, Quantity::Energy);
    let velocity = ode.rhs(0.0, &curve).unwrap();
    assert!((area.value(0.0, &curve) - TAU / 2.0 * 1.02).abs() < 1e-13);
    assert!(dot(&area.gradient(0.0, &curve), &velocity).abs() < 1e-9);
    let change = (energy.value(0.0, &plus(&curve, 1e-6, &velocity))
        - energy.value(0.0, &plus(&curve, -1e-6, &velocity)))
        / 2e-6;
    assert!(change < 0.0 && (change / dot(&energy.gradient(0.0, &curve), &velocity) - 1.0).abs() < 1e-7);
}

#[test]
fn a_stretched_circle_adds_nothing_to_the_flow_however_near() {
    // Its force is a uniform pressure, so the shear passes as if it were not there.
    for radius in [0.3, 0.99, 1.0001, 1.05, 3.0] {
        let at = Vector::new(0.6, 0.8, 0.0) * radius;
        let circle = star(32, 0.0, 0.0);
        let velocity =
            goal(&circle, Quantity::Flow(Observable::FluidVelocity { at, along: Vector::unit(0) }));
        assert!((velocity.value(0.0, &circle) - at.y).abs() < 1e-6, "{radius}");
    }
}

#[test]
fn the_power_is_the_energy_that_is_spent() {
    let curve = star(128, 0.0, 0.2);
    let velocity = continuum(std::slice::from_ref(&curve)).rhs(0.0, &curve).unwrap();
    let energy = goal(&curve, Quantity::Energy);
    let [before, after] = [-1e-6, 1e-6].map(|h| energy.value(0.0, &plus(&curve, h, &velocity)));
    let power = goal(&curve, Quantity::Flow(Observable::Power)).value(0.0, &curve);
    assert!((power * 2e-6 / (before - after) - 1.0).abs() < 1e-7);
}

#[test]
fn what_is_read_from_the_flow_has_its_gradient() {
    let curve = star(24, 0.0, 0.1);
    let along = Vector::unit(1);
    for observable in [
        Observable::Power,
        Observable::FluidVelocity { at: Vector::new(0.3, 1.2, 0.0), along },
        Observable::OfBody { aspect: Aspect::Velocity, bodies: Bodies::one(0), along },
        Observable::OfBody { aspect: Aspect::Spin, bodies: Bodies::one(0), along: Vector::unit(2) },
    ] {
        let goal = goal(&curve, Quantity::Flow(observable));
        let gradient = goal.gradient(0.0, &curve);
        check_derivatives(
            &curve,
            |x| vec![goal.value(0.0, x)],
            |v| vec![dot(&gradient, v)],
            |w| scaled(w[0], &gradient),
        )
        .unwrap();
    }
}

#[test]
fn flaws_are_found_where_they_are_and_only_there() {
    let flaws = |curves: &[Vec<f64>]| continuum(curves).flaws(&curves.concat());
    assert_eq!(flaws(&[star(64, 0.0, 0.2), star(8, 4.0, 0.0)]), []);
    assert_eq!(
        flaws(&[star(64, 0.0, 0.0), scaled(0.4, &star(64, 8.0, 0.0))]),
        [Flaw { kind: FlawKind::Compressed, membrane: 1 }]
    );
    assert_eq!(
        flaws(&[star(64, 0.0, 0.0), star(64, 1.5, 0.0)]),
        [Flaw { kind: FlawKind::Crossing, membrane: 0 }]
    );
    assert_eq!(
        flaws(&[star(64, 0.0, 0.0), star(64, 2.05, 0.0)]),
        [Flaw { kind: FlawKind::NearContact, membrane: 0 }]
    );
}
