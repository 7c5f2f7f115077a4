//! Every force against finite differences, its energy, and the laws of mechanics.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_forces::*;
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::flat::{dot, scaled, sum_norm};
use stokeslet_geometry::{Real, Vector, Vectors};

/// Pushes each pair sideways, which no energy does.
struct Swirl;

impl LocalForce<2> for Swirl {
    fn forces<R: Real>(&self, _: usize, t: f64, [a, b]: [[R; 3]; 2]) -> [[R; 3]; 2] {
        [[a[1] * b[0], (b[1] * t).sin(), a[2] * a[0]], [a[0].exp(), R::from(1.0), b[2] * a[1]]]
    }
}

fn links(d: usize, n: usize, law: Law) -> LinkSet {
    LinkSet {
        shifts: Vec::new(),
        dimension: d,
        ends: (0..n).map(|i| [i, (i + 1) % n]).collect(),
        law,
        stiffness: (0..n).map(|i| 1.0 + i as f64).collect(),
    }
}

fn triples(n: usize) -> Vec<[usize; 3]> {
    (0..n - 2).map(|i| [i, i + 1, i + 2]).collect()
}

/// Forces that the points exert on each other, whichever way they are turned.
fn internal(d: usize, n: usize) -> Vec<Box<dyn Force>> {
    let rest = || Schedule::Varying(Box::new(|link, t| 0.3 + 0.1 * t + 0.01 * link as f64));
    let laws = [Law::Strain, Law::Fiber, Law::Hooke, Law::Power(2.0), Law::Power(2.5)];
    let mut forces: Vec<Box<dyn Force>> = vec![
        Box::new(Repulsion {
            lattice: Default::default(),
            dimension: d,
            range: 1.5,
            strength: 2.0,
            active: (0..n).map(|i| i != 3).collect(),
        }),
        // In 3D a rest curvature singles out the z axis.
        Box::new(Bending {
            dimension: d,
            joints: triples(n),
            lap: Vector::ZERO,
            lengths: vec![0.7; n],
            stiffness: 0.5,
            curvature: Schedule::Constant(vec![f64::from(d == 2); n]),
        }),
    ];
    for law in laws {
        forces.push(Box::new(Springs { links: links(d, n, law), rest: rest() }));
        forces.push(Box::new(Maxwell { links: links(d, n, law), viscosity: 2.0, rest: vec![0.4; n] }));
    }
    if d == 2 {
        forces.push(Box::new(ByEnergy::new(
            TorsionalBeams(vec![Beam { stiffness: 2.0, rest: 0.1 }; n]),
            d,
            triples(n),
        )));
    }
    forces
}

fn external(d: usize, n: usize) -> Vec<Box<dyn Force>> {
    let field = ["x*y*t", "sin(x) - z", "y^2"][..d]
        .iter()
        .map(|text| Formula::parse(text, &["x", "y", "z", "t"]).unwrap());
    vec![
        Box::new(Gravity(vec![1.0; d])),
        Box::new(External(VectorField(field.collect()))),
        Box::new(Tether {
            dimension: d,
            points: vec![2, 0],
            anchors: Schedule::Varying(Box::new(|i, t| Vector::new(t, i as f64, 0.0))),
            stiffness: 3.0,
        }),
        Box::new(Bending {
            dimension: d,
            joints: triples(n),
            lap: Vector::ZERO,
            lengths: vec![0.7; n],
            stiffness: 0.5,
            curvature: Schedule::Constant(vec![0.8; n]),
        }),
        Box::new(ByEnergy::new(
            LinearBeams(vec![Beam { stiffness: 2.0, rest: Vector::new(0.1, 0.2, 0.0) }; n]),
            d,
            triples(n),
        )),
        Box::new(PointLoads((0..n * d).map(|place| place as f64).collect())),
        Box::new(ByEnergy::new(
            CurvedClamp(
                Clamp { fixed: Vector::unit(0), weights: vec![0.1], length: 0.4, stiffness: 2.0 },
                Box::new(|t| t),
            ),
            d,
            vec![[0, 1, 2]],
        )),
        Box::new(ByFormula::new(Swirl, d, links(d, n, Law::Hooke).ends)),
    ]
}

/// A crooked line of 3 to 9 points.
fn points() -> impl Strategy<Value = (usize, Vec<f64>)> {
    (2..4usize, 3..10usize).prop_flat_map(|(d, n)| {
        let along_x = move |x: Vec<f64>| {
            (
                d,
                x.iter()
                    .enumerate()
                    .map(|(i, x)| x + if i % d == 0 { (i / d) as f64 } else { 0.0 })
                    .collect(),
            )
        };
        prop::collection::vec(-0.3..0.3, n * d).prop_map(along_x)
    })
}

fn value(force: &dyn Force, x: &[f64]) -> Vec<f64> {
    let mut f = vec![0.0; x.len()];
    force.add(0.6, x, &mut f);
    f
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn derivatives_adjoints_and_energy_gradients_are_right((d, x) in points()) {
        for (index, force) in internal(d, x.len() / d).into_iter().chain(external(d, x.len() / d)).enumerate() {
            let state = [x.clone(), force.own_state()].concat();
            prop_assert_eq!(check_force(&*force, 0.6, &state).map_err(|error| format!("force {index}: {error}")), Ok(()));
            let mut gradient = vec![0.0; state.len()];
            force.energy(0.6, &state, Some(&mut gradient));
            let energy = |x: &[f64]| vec![force.energy(0.6, x, None)];
            let check = check_derivatives(&state, energy, |v| vec![dot(&gradient, v)], |w| scaled(w[0], &gradient));
            prop_assert_eq!(check.map_err(|error| format!("energy {index}: {error}")), Ok(()));
        }
    }

    #[test]
fn the_entries_of_a_jacobian_give_its_product((d, x) in points()) {
        for force in internal(d, x.len() / d).into_iter().chain(external(d, x.len() / d)) {
            let state = [x.clone(), force.own_state()].concat();
            let v: Vec<_> = (0..state.len()).map(|place| (place as f64).cos()).collect();
            let mut left = vec![0.0; state.len()];
            force.add_derivative(0.6, &state, &v, &mut left);
            let size = sum_norm(&left);
            let mut entries = Vec::new();
            force.add_jacobian(0.6, &state, &mut Jacobian { dimension: d, entries: &mut entries });
            for Entry { row, column, value } in entries {
                left[row] -= value * v[column];
            }
            prop_assert!(sum_norm(&left) <= 1e-12 * size);
        }
    }

    #[test]
    fn internal_forces_sum_to_no_force_and_no_torque((d, x) in points()) {
        for force in internal(d, x.len() / d) {
            let f = value(&*force, &[x.clone(), force.own_state()].concat());
            let forces = Vectors::new(&f[..x.len()], d).iter();
            let torques = Vectors::new(&x, d).iter().zip(forces.clone()).map(|(x, f)| x.cross(f));
            prop_assert!(forces.sum::<Vector>().length() <= 1e-14 * sum_norm(&f));
            prop_assert!(torques.sum::<Vector>().length() <= 1e-13 * sum_norm(&f));
        }
    }
}

#[test]
fn tensions_are_those_of_the_laws() {
    let tension = |law, rest: f64, length: f64| {
        let links =
            LinkSet { shifts: Vec::new(), dimension: 2, ends: vec![[0, 1]], law, stiffness: vec![4.0] };
        value(&Springs { links, rest: Schedule::Constant(vec![rest]) }, &[0.0, 0.0, length, 0.0])[0]
    };
    assert_eq!(
        [Law::Strain, Law::Fiber, Law::Hooke, Law::Power(3.0)].map(|law| tension(law, 2.0, 4.0)),
        [4.0, 16.0, 8.0, 32.0]
    );
    assert_eq!([tension(Law::Hooke, 0.0, 0.0), tension(Law::Power(1.5), 5.0, 1.0)], [0.0, -32.0]);
}

#[test]
fn a_circles_bending_energy_does_not_change_meaning_with_n() {
    use std::f64::consts::{PI, TAU};
    for n in [50, 200] {
        let circle: Vec<_> = (0..n)
            .map(|i| TAU * i as f64 / n as f64)
            .flat_map(|angle| [2.0 * angle.cos(), 2.0 * angle.sin()])
            .collect();
        let joints: Vec<_> = (0..n).map(|i| [i, (i + 1) % n, (i + 2) % n]).collect();
        let energy = |curvature: f64| {
            let lengths = vec![2.0 * TAU / n as f64; n];
            let curvature = Schedule::Constant(vec![curvature; n]);
            Bending {
                dimension: 2,
                joints: joints.clone(),
                lap: Vector::ZERO,
                lengths,
                stiffness: 3.0,
                curvature,
            }
            .energy(0.0, &circle, None)
        };
        assert!((energy(0.0) / (3.0 * PI / 2.0) - 1.0).abs() < 8.0 / (n * n) as f64 && energy(0.5) < 1e-4);
    }
}

#[test]
fn the_checker_catches_wrong_derivatives() {
    let function = |x: &[f64]| vec![x[0] * x[1], x[1]];
    let right = |v: &[f64]| vec![3.0 * v[0] + 2.0 * v[1], v[1]];
    let transposed = |w: &[f64]| vec![3.0 * w[0], 2.0 * w[0] + w[1]];
    assert!(check_derivatives(&[2.0, 3.0], function, right, transposed).is_ok());
    assert!(
        check_derivatives(&[2.0, 3.001], function, right, transposed)
            .unwrap_err()
            .to_string()
            .contains("finite differences")
    );
    assert!(
        check_derivatives(&[2.0, 3.0], function, right, right).unwrap_err().to_string().contains("transpose")
    );
}
