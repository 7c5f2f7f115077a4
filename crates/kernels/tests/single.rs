//! The products in single precision against those in double.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::{minus, norm, scaled};
use stokeslet_kernels::{Blob, Boundary, ERROR_IN_SINGLE_PRECISION, Stokeslets};

const POINTS: usize = 700;

/// Places in the unit box, and three more random vectors for each.
fn inputs() -> [Vec<f64>; 4] {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    [(); 4].map(|()| (0..3 * POINTS).map(|_| rng.random_range(-0.5..0.5)).collect())
}

/// The relative errors of the quick derivative, and of the quick adjoint's two gradients.
fn errors(kernel: &Stokeslets, [x, f, dx, df]: &[Vec<f64>; 4]) -> [f64; 3] {
    let [mut quick, mut exact] = [(); 2].map(|()| [(); 3].map(|()| vec![f64::NAN; x.len()]));
    let [du, by_f, by_x] = &mut quick;
    kernel.quick_derivative(x, f, dx, df, du);
    kernel.quick_adjoint(x, f, df, by_f, by_x);
    let [du, by_f, by_x] = &mut exact;
    kernel.derivative(x, f, dx, df, du);
    kernel.adjoint(x, f, df, by_f, by_x);
    [0, 1, 2].map(|k| norm(&minus(&quick[k], &exact[k])) / norm(&exact[k]).max(f64::MIN_POSITIVE))
}

#[test]
fn single_precision_serves_any_units_origin_and_wall() {
    for (length, force, origin) in [(1.0, 1.0, 0.0), (1e-9, 1e-30, 0.0), (1e12, 1e45, 1e4)] {
        let [x, f, dx, df] = inputs();
        let x = x.iter().map(|x| length * (x + origin)).collect();
        let inputs = [x, scaled(force, &f), scaled(1e-12 * length, &dx), scaled(1e-11 * force, &df)];
        let free = Stokeslets::new(3, Blob::Cortez, 0.03 * length, 1.3).unwrap();
        let normal = Vector::from([0.6, 0.0, -0.8]);
        let by_a_wall =
            free.clone().bounded_by(Boundary::wall(normal, length * (-0.2 * origin - 0.7))).unwrap();
        for kernel in [free, by_a_wall] {
            for error in errors(&kernel, &inputs) {
                assert!(error < ERROR_IN_SINGLE_PRECISION / 10.0, "{error} at a length of {length}");
                // Without vector instructions the sums stay in double.
                let is_scalar = matches!(pulp::Arch::new(), pulp::Arch::Scalar);
                assert!(error > 1e-9 || is_scalar, "it fell back on double at a length of {length}");
            }
        }
    }
}

#[test]
fn clusters_that_are_far_apart_are_summed_in_double() {
    let mut inputs = inputs();
    for coordinate in inputs[0].iter_mut().step_by(6) {
        *coordinate += 1e5;
    }
    assert_eq!(errors(&Stokeslets::new(3, Blob::Cortez, 0.03, 1.0).unwrap(), &inputs), [0.0; 3]);
}

#[test]
fn a_close_pair_in_a_dilute_cloud_is_summed_in_double() {
    let mut inputs = inputs();
    inputs[0][..6].copy_from_slice(&[0.4, 0.4, 0.4, 0.400_000_1, 0.4, 0.4]);
    assert_eq!(errors(&Stokeslets::new(3, Blob::Cortez, 1e-7, 1.0).unwrap(), &inputs), [0.0; 3]);
}

#[test]
fn vectors_of_zeros_give_no_nan() {
    let kernel = Stokeslets::new(3, Blob::Cortez, 0.03, 1.0).unwrap();
    for zeros in [&[1][..], &[2], &[3], &[2, 3], &[1, 2, 3]] {
        let mut inputs = inputs();
        for &input in zeros {
            inputs[input].fill(0.0);
        }
        assert!(errors(&kernel, &inputs).iter().all(|&error| error < ERROR_IN_SINGLE_PRECISION), "{zeros:?}");
    }
}
