//! The tuned sums against the plain formulas, finite differences and the laws of Stokes flow.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::{dot, plus};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

const BLOBS: [Blob; 3] = [Blob::Cortez, Blob::Algebraic, Blob::Singular];

fn wall() -> Boundary {
    Boundary::wall([0.6, 0.8, 0.0].into(), -0.9)
}

fn cavity() -> Boundary {
    Boundary::sphere([0.1, -0.1, 0.05].into(), 1.3)
}

/// Every kernel there is; the unit box around the origin lies in the fluid of each.
fn kernels(epsilon: f64) -> Vec<Stokeslets> {
    let free =
        [2, 3].into_iter().flat_map(|d| BLOBS.map(|blob| Stokeslets::new(d, blob, epsilon, 1.7).unwrap()));
    let bounded =
        |k: Stokeslets| [k.clone().bounded_by(wall()).ok(), k.clone().bounded_by(cavity()).ok(), Some(k)];
    free.flat_map(bounded).flatten().collect()
}

fn vectors<const K: usize>(len: usize, seed: u64) -> [Vec<f64>; K] {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    std::array::from_fn(|_| (0..len).map(|_| rng.random_range(-0.5..0.5)).collect())
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let gap = plus(a, -1.0, b);
    (dot(&gap, &gap) / dot(b, b).max(1e-300)).sqrt()
}

fn velocity(kernel: &Stokeslets, x: &[f64], f: &[f64]) -> Vec<f64> {
    let mut u = vec![f64::NAN; x.len()];
    kernel.velocity(x, f, &mut u);
    u
}

/// Velocity, derivative, and the adjoint's two gradients.
fn products(kernel: &Stokeslets, [x, f, dx, df, phi]: &[Vec<f64>; 5]) -> [Vec<f64>; 4] {
    let [mut du, mut by_f, mut by_x] = [(); 3].map(|()| vec![f64::NAN; x.len()]);
    kernel.derivative(x, f, dx, df, &mut du);
    kernel.adjoint(x, f, phi, &mut by_f, &mut by_x);
    [velocity(kernel, x, f), du, by_f, by_x]
}

fn awkward_sizes() -> impl Strategy<Value = usize> {
    prop_oneof![1..14usize, 250..262usize, Just(515)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn tuned_sum_equals_plain_sum(n in awkward_sizes(), seed: u64, epsilon in 0.01..0.3) {
        for kernel in kernels(epsilon) {
            let d = kernel.dimension();
            let [x, f] = vectors(n * d, seed);
            let plain: Vec<_> = x.chunks(d).flat_map(|at| kernel.plain_velocity_at(at, &x, &f).components(d)).collect();
            prop_assert!(distance(&velocity(&kernel, &x, &f), &plain) < 1e-13);
            prop_assert!(distance(&kernel.velocity_at(&x[..d], &x, &f), &plain[..d]) < 1e-12);
        }
    }

    #[test]
    fn derivative_and_adjoint_match_differences(n in awkward_sizes(), seed: u64) {
        for kernel in kernels(0.1) {
            let inputs = vectors(n * kernel.dimension(), seed);
let [x, f, dx, df, phi] = &inputs;
let [u, du, by_f, by_x] = products(&kernel, &inputs);
            let h = if kernel.epsilon() == 0.0 { 1e-7 } else { 1e-5 };
            let [ahead, behind] = [h, -h].map(|h| velocity(&kernel, &plus(x, h, dx), &plus(f, h, df)));
            let difference: Vec<_> = ahead.iter().zip(&behind).map(|(a, b)| (a - b) / (2.0 * h)).collect();
            prop_assert!(distance(&du, &difference) < 1e-6);
            let size = (dot(&du, &du) * dot(phi, phi)).sqrt();
            prop_assert!((dot(&du, phi) - dot(dx, &by_x) - dot(df, &by_f)).abs() <= 1e-13 * size);
            // The mobility is symmetric.
            prop_assert!((dot(&u, phi) - dot(f, &velocity(&kernel, x, phi))).abs() <= 1e-13 * size);
        }
    }

    #[test]
    fn flow_is_incompressible(seed: u64) {
        for kernel in kernels(0.2) {
            let d = kernel.dimension();
            let [x, f, at] = vectors(d, seed);
            let slope = |c: usize| {
                let unit: Vec<_> = (0..d).map(|k| f64::from(k == c)).collect();
                let [ahead, behind] = [1e-6, -1e-6].map(|h| kernel.velocity_at(&plus(&at, h, &unit), &x, &f));
                (ahead[c] - behind[c]) / 2e-6
            };
            prop_assert!((0..d).map(slope).sum::<f64>().abs() < 1e-8);
        }
    }

    #[test]
    fn fluid_sticks_to_the_boundary(seed: u64) {
        for kernel in kernels(0.05) {
            let (d, Some(boundary)) = (kernel.dimension(), kernel.boundary()) else { continue };
            let [x, f, at] = vectors(d, seed);
            let on = &boundary.nearest(Vector::from_components(&at)).components(d);
            let slip = kernel.velocity_at(on, &x, &f);
            // A wall's images cancel the blob exactly. The sphere's leave (ε/δ)² of the free flow.
            let gap = plus(on, -1.0, &x);
            let delta = dot(&gap, &gap).sqrt();
            let free = dot(&f, &f).sqrt() / (8.0 * std::f64::consts::PI * 1.7 * delta);
            let is_wall = boundary.depth([60.0, 80.0, 0.0].into()) > 0.0;
            let allowed = if is_wall { 0.0 } else { free * (kernel.epsilon() / delta).powi(2) };
            prop_assert!(dot(&slip, &slip).sqrt() <= allowed + 1e-15);
        }
    }
}

/// `μ Δu - ∇p` along each axis, and the size of its terms.
fn momentum_defect(kernel: &Stokeslets, at: &[f64], x: &[f64], f: &[f64]) -> (Vec<f64>, f64) {
    let d = kernel.dimension();
    let h = 1e-4;
    let mut defect = vec![0.0; d];
    let mut size = 0.0f64;
    let centre = kernel.velocity_at(at, x, f);
    for axis in 0..d {
        let unit: Vec<_> = (0..d).map(|k| f64::from(k == axis)).collect();
        let both = [plus(at, h, &unit), plus(at, -h, &unit)].concat();
        let u = kernel.velocity_at(&both, x, f);
        let p = kernel.pressure_at(&both, x, f);
        for c in 0..d {
            defect[c] += 1.7 * (u[c] + u[d + c] - 2.0 * centre[c]) / (h * h);
        }
        defect[axis] -= (p[0] - p[1]) / (2.0 * h);
        size = size.max((p[0] - p[1]).abs() / (2.0 * h));
    }
    (defect, size)
}

#[test]
fn pressure_balances_viscous_stress_outside_the_blobs() {
    for kernel in kernels(1e-7) {
        let d = kernel.dimension();
        let (defect, size) =
            momentum_defect(&kernel, &[0.4, -0.3, 0.2][..d], &[-0.3, -0.2, 0.4][..d], &[0.5, 1.0, -0.7][..d]);
        assert!(dot(&defect, &defect).sqrt() < 1e-5 * size, "{defect:?} against {size}");
    }
}

#[test]
fn inside_a_blob_the_imbalance_is_the_published_blob() {
    use std::f64::consts::PI;
    let eps = 0.3f64;
    let s = 0.2f64 * 0.2 + 0.3 * 0.3;
    let blobs = [
        (2, Blob::Cortez, 3.0 * eps.powi(3) / (2.0 * PI * s.powf(2.5))),
        (2, Blob::Algebraic, 2.0 * eps.powi(4) / (PI * s.powi(3))),
        (3, Blob::Cortez, 15.0 * eps.powi(4) / (8.0 * PI * s.powf(3.5))),
    ];
    for (d, blob, density) in blobs {
        let kernel = Stokeslets::new(d, blob, eps, 1.7).unwrap();
        let f = &[0.5, 1.0, -0.7][..d];
        let (defect, _) = momentum_defect(&kernel, &[0.12, 0.16, 0.0][..d], &[0.0; 3][..d], f);
        assert!(distance(&defect, &plus(&[0.0; 3][..d], -density, f)) < 1e-5, "{blob:?} in {d}D");
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for kernel in kernels(0.05) {
        let inputs = vectors(1031 * kernel.dimension(), 7);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| products(&kernel, &inputs))
        });
        assert!(one == two && one == five);
    }
}

#[test]
fn impossible_kernels_are_errors() {
    assert!(Stokeslets::new(4, Blob::Cortez, 0.1, 1.0).is_err());
    assert!(Stokeslets::new(2, Blob::Cortez, f64::NAN, 1.0).is_err());
    assert!(Stokeslets::new(2, Blob::Cortez, 0.1, 0.0).is_err());
    assert!(Stokeslets::new(2, Blob::Cortez, 0.1, 1.0).unwrap().bounded_by(cavity()).is_err());
}
