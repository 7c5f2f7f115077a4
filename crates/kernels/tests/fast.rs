//! The fast sum against the direct sum.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

const POINTS: usize = 6000;

/// From a random point of the unit box, and a number that runs from 0 to 2π.
type Shape = fn([f64; 3], f64) -> [f64; 3];

const SHAPES: [(&str, Shape); 6] = [
    // Long, so that so few points have distant clusters.
    ("cloud", |[x, y, z], _| [12.0 * x, y, z]),
    ("sphere", |x, _| x.map(|c| 0.5 * c / x[0].hypot(x[1]).hypot(x[2]))),
    ("plane", |[x, y, _], _| [x, y, 0.25]),
    ("curve", |_, t| [0.5 * t.cos(), 0.3 * t.sin(), 0.2 * (3.0 * t).sin()]),
    ("line", |_, t| [t, 0.0, 0.0]),
    ("clusters", |x, t| x.map(|c| 0.1 * t.floor() + c * x[0].abs().powi(3))),
];

/// Velocity, derivative, and the adjoint's two gradients.
fn products(kernel: &Stokeslets, shape: Shape) -> [Vec<f64>; 4] {
    let d = kernel.dimension();
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut random = || rng.random_range(-0.5..0.5);
    let point =
        |i: usize| shape([random(), random(), random()], std::f64::consts::TAU * i as f64 / POINTS as f64);
    let x: Vec<_> = (0..POINTS).map(point).flat_map(|x| x.into_iter().take(d)).collect();
    let [f, v, w] = [(); 3].map(|()| x.iter().map(|_| random()).collect::<Vec<_>>());
    let [mut u, mut du, mut by_f, mut by_x] = [(); 4].map(|()| vec![f64::NAN; x.len()]);
    kernel.velocity(&x, &f, &mut u);
    kernel.derivative(&x, &f, &v, &w, &mut du);
    kernel.adjoint(&x, &f, &w, &mut by_f, &mut by_x);
    [u, du, by_f, by_x]
}

/// Each product's relative error.
fn errors(kernel: &Stokeslets, accuracy: f64, shape: Shape) -> [f64; 4] {
    let direct = products(kernel, shape);
    let fast = products(&kernel.clone().summed_fast(accuracy).unwrap(), shape);
    let norm = |values: &mut dyn Iterator<Item = f64>| values.map(|value| value * value).sum::<f64>().sqrt();
    [0, 1, 2, 3].map(|k| {
        norm(&mut fast[k].iter().zip(&direct[k]).map(|(a, b)| a - b)) / norm(&mut direct[k].iter().copied())
    })
}

#[test]
fn every_shape_meets_the_accuracy() {
    for (d, accuracy) in [(2, 1e-4), (2, 1e-9), (3, 1e-4), (3, 1e-6)] {
        for (name, shape) in SHAPES {
            let errors = errors(&Stokeslets::new(d, Blob::Cortez, 1e-3, 1.0).unwrap(), accuracy, shape);
            assert!(errors.iter().all(|&error| error < accuracy), "{name} in {d}D at {accuracy}: {errors:?}");
            assert!(errors[0] > 1e-14, "{name} in {d}D was summed directly");
        }
    }
}

#[test]
fn every_blob_and_the_wall_meet_the_accuracy() {
    for (d, blob) in
        [(2, Blob::Cortez), (2, Blob::Algebraic), (2, Blob::Singular), (3, Blob::Cortez), (3, Blob::Singular)]
    {
        let kernel = Stokeslets::new(d, blob, 1e-3, 1.0)
            .unwrap()
            .bounded_by(Boundary::wall([0.0, 1.0, 0.0].into(), -0.51))
            .unwrap();
        let errors = errors(&kernel, 1e-5, SHAPES[0].1);
        assert!(
            errors.iter().all(|&error| error < 1e-5) && errors[0] > 1e-14,
            "{blob:?} in {d}D: {errors:?}"
        );
    }
}

#[test]
fn points_that_all_coincide_are_summed() {
    let errors = errors(&Stokeslets::new(3, Blob::Cortez, 0.1, 1.0).unwrap(), 1e-6, |_, _| [0.3, 0.0, 1e3]);
    assert!(errors[0] < 1e-6 && errors[1] < 1e-6, "{errors:?}");
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let kernel = Stokeslets::new(3, Blob::Cortez, 1e-3, 1.0).unwrap().summed_fast(1e-4).unwrap();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| products(&kernel, SHAPES[0].1))
    };
    assert!(on(1) == on(3));
}
