//! Whole cases with rods, magnets, widths and copies: their derivatives against finite differences, and their laws.

use std::path::Path;
use std::sync::Arc;

use stokeslet_case::format::Case;
use stokeslet_case::{Resources, Setup};
use stokeslet_forces::check_derivatives;
use stokeslet_geometry::flat::{dot, minus, norm, plus, scaled};
use stokeslet_geometry::{Screw, Vector, Vectors};
use stokeslet_integrators::{Ode, OdeWithAdjoint};

const TIME: f64 = 0.4;
const FLOW_3D: &str = "flow: Formula([\"y*z + t\", \"x^2\", \"x*y\"])";
const MAGNET_3D: &str = "Magnet(moment: [0.3, 0.5, -0.2], field: [\"x*y\", \"cos(t + z)\", \"x^2\"])";
const MAGNET_2D: &str = "Magnet(moment: [0.3, 0.5], field: [\"x*y\", \"cos(t + x)\"])";
const HELIX: &str =
    "Curve(coordinates: [\"s\", \"0.2*cos(4*s)\", \"1 + 0.2*sin(4*s)\"], from: 0, to: 1, count: 7)";
const GOALS: &str = "Power, Energy, Torque(body: \"a\", axis: Z), Spin(body: \"a\", axis: Z), Stresslet(body: \"a\", axes: (X, Y))";

fn setup(fluid: &str, bodies: &str) -> Setup {
    let text = format!(
        "(fluid: ({fluid}), bodies: [{bodies}], time: (end: 1, steps: Fixed(4)), estimate: None, output: (goals: [{GOALS}]))"
    );
    Setup::new(&Case::from_ron(&text).unwrap(), Path::new(""), &Resources::default()).unwrap()
}

fn scattered(len: usize, seed: f64) -> Vec<f64> {
    (1..=len).map(|i| (seed * (i as f64 + 0.3).powi(2)).sin()).collect()
}

/// A state in which nothing is at rest.
fn disturbed(setup: &Setup) -> Vec<f64> {
    let start = setup.model.start();
    plus(start, 0.01, &scattered(start.len(), 1.0))
}

fn rod(points: &str, fields: &str, more: &str) -> String {
    format!(
        "(name: \"a\", points: {points}, radius: 0.1, forces: [Filament(stretch: 30, bending: 0.2, {fields}), {more}])"
    )
}

fn cases() -> Vec<(String, String)> {
    let head = format!(
        "(name: \"head\", points: Sphere(center: [-0.4, 0.2, 1], radius: 0.3, count: 8), motion: Rigid(), forces: [{MAGNET_3D}])"
    );
    let spatial = "curvature: Spatial([\"sin(s + t)\", \"0.5\", \"2*s\"])";
    let ring = "Circle(center: [0, 0, 1], radius: 0.3, count: 9)";
    let bow = "Curve(coordinates: [\"s\", \"0.2*s^2\", \"1\"], from: 0, to: 1, count: 6)";
    let swimmer = format!(
        "(name: \"a\", points: {HELIX}, epsilon: 0.2, forces: [{MAGNET_3D}], \
         motion: Swimming(frame: \"head\", path: Rotate(center: [0, 0, 1], rate: [2, 0, 0])))"
    );
    let in_a_plane = format!(
        "(name: \"a\", points: Line(from: [0, 1], to: [1, 1.2], count: 6), epsilon: 0.2, \
         forces: [Filament(stretch: 30, bending: 0.2, start: ClampedTo(\"head\")), {MAGNET_2D}]), \
         (name: \"head\", points: Circle(center: [-0.4, 1], radius: 0.3, count: 7), motion: Rigid(), forces: [{MAGNET_2D}])"
    );
    let copies = format!(
        "(name: \"a\", points: {bow}, radius: 0.1, copies: At([[0, 0, 0], [0, 1, 0.5]]), \
         forces: [Filament(stretch: 30, bending: 0.2, curvature: Spatial([\"cy\", \"1\", \"0\"]), start: Hinged)]), \
         (name: \"dust\", points: List([[0.5, 0.1, 1.1]]), motion: Tracer), {head}"
    );
    let by_a_wall = format!("{FLOW_3D}, boundary: Wall(normal: Z, at: 0)");
    vec![
        (FLOW_3D.into(), rod(HELIX, spatial, MAGNET_3D)),
        (FLOW_3D.into(), rod(bow, "twisting: 0.3", "")),
        (by_a_wall.clone(), rod(ring, spatial, "")),
        (
            by_a_wall.clone(),
            rod(HELIX, "curvature: Initial, start: ClampedTo(\"head\"), end: Clamped", "") + ", " + &head,
        ),
        (FLOW_3D.into(), format!("{head}, {swimmer}")),
        ("flow: Shear(1), boundary: Wall(normal: Y, at: 0)".into(), in_a_plane),
        (by_a_wall, copies),
    ]
}

#[test]
fn the_derivative_and_the_adjoint_are_right() {
    for (fluid, bodies) in cases() {
        let setup = setup(&fluid, &bodies);
        let (model, x) = (&setup.model, disturbed(&setup));
        let checked = check_derivatives(
            &x,
            |x| model.rhs(TIME, x).unwrap(),
            |v| model.derivative(TIME, &x, v).unwrap(),
            |w| model.adjoint(TIME, &x, w).unwrap(),
        );
        assert!(checked.is_ok(), "{bodies}: {checked:?}");
    }
}

#[test]
fn the_goals_gradients_are_right() {
    for (fluid, bodies) in cases() {
        let setup = setup(&fluid, &bodies);
        let x = disturbed(&setup);
        for saved in &setup.saved_goals {
            let goal = saved.quantity.goal(Arc::new(setup.blobs()));
            let gradient = goal.gradient(TIME, &x);
            let checked = check_derivatives(
                &x,
                |x| vec![goal.value(TIME, x)],
                |v| vec![dot(&gradient, v)],
                |w| scaled(w[0], &gradient),
            );
            assert!(checked.is_ok(), "{} of {bodies}: {checked:?}", saved.description);
        }
    }
}

#[test]
fn the_implicit_methods_products_and_factors_have_their_transposes() {
    for (fluid, bodies) in cases() {
        let setup = setup(&fluid, &bodies);
        let x = disturbed(&setup);
        let jacobian = setup.model.jacobian(TIME, &x).unwrap();
        let [v, w] = [2.0, 3.0].map(|seed| scattered(x.len(), seed));
        let product = jacobian.derivative(&v).unwrap();
        assert!(
            norm(&minus(&product, &setup.model.derivative(TIME, &x, &v).unwrap())) < 1e-9 * norm(&product)
        );
        let factors = jacobian.factor(3.0).unwrap();
        for [forward, backward] in
            [[product, jacobian.adjoint(&w).unwrap()], [factors.solve(&v), factors.solve_transposed(&w)]]
        {
            assert!(
                (dot(&forward, &w) - dot(&v, &backward)).abs() < 1e-7 * norm(&forward) * norm(&w),
                "{bodies}"
            );
        }
    }
}

#[test]
fn a_free_rod_exerts_no_net_force_and_no_net_torque() {
    let setup = setup("", &rod(HELIX, "curvature: Spatial([\"sin(s + t)\", \"0.5\", \"2*s\"])", ""));
    let x = setup.model.start();
    let snapshot = setup.model.snapshot(TIME, x).unwrap();
    let load =
        Screw::resultant(setup.model.layout().vectors(x), Vectors::new(&snapshot.forces, 3), Vector::ZERO);
    let of_the_spins = snapshot.couples.iter().map(|(_, couple)| couple.torque).sum::<Vector>();
    assert!(of_the_spins.length() > 0.01);
    assert!(load.linear.length() + (load.angular + of_the_spins).length() < 1e-12 * norm(&snapshot.forces));
}
