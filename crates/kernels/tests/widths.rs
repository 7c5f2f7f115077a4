//! Points of unequal widths, against the sum of each pair by itself.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::flat::{add_scaled, dot, minus, norm, plus, scaled};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

/// Runs of points that share a width, and tracers.
fn widths(count: usize) -> Vec<Option<f64>> {
    (0..count)
        .map(|point| [Some(0.01), Some(0.03), None, Some(0.01), Some(0.02)][point * 7 / count % 5])
        .collect()
}

/// Free space and a wall in 2D and 3D, and a cavity.
fn fluids(epsilon: f64) -> Vec<Stokeslets> {
    let free = |d| Stokeslets::new(d, Blob::Cortez, epsilon, 1.7).unwrap();
    let wall = || Boundary::wall([0.0, 1.0, 0.0].into(), -0.6);
    vec![
        free(2),
        free(3),
        free(2).bounded_by(wall()).unwrap(),
        free(3).bounded_by(wall()).unwrap(),
        free(3).bounded_by(Boundary::sphere([0.0; 3].into(), 1.2)).unwrap(),
    ]
}

/// Places, forces, changes of both, and weights. Tracers bear no force.
fn inputs(widths: &[Option<f64>], d: usize) -> [Vec<f64>; 5] {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let mut all: [Vec<f64>; 5] =
        std::array::from_fn(|_| (0..widths.len() * d).map(|_| rng.random_range(-0.5..0.5)).collect());
    for point in (0..widths.len()).filter(|&point| widths[point].is_none()) {
        all[1][point * d..][..d].fill(0.0);
        all[3][point * d..][..d].fill(0.0);
    }
    all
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

fn distance(a: &[f64], b: &[f64]) -> f64 {
    norm(&minus(a, b)) / norm(b)
}

#[test]
fn a_pair_has_the_mean_of_its_squared_widths_and_a_tracer_takes_the_sources() {
    let widths = widths(37);
    for (number, fluid) in fluids(1.0).into_iter().enumerate() {
        let (kernel, d) = (fluid.with_widths(widths.clone()), fluid.dimension());
        let [x, f, ..] = inputs(&widths, d);
        let plain_at = |place: &[f64], own: Option<f64>| {
            let mut u = vec![0.0; d];
            for (source, width) in widths.iter().enumerate() {
                let Some(width) = *width else { continue };
                let of_the_pair = &fluids(width.hypot(own.unwrap_or(width)) / 2f64.sqrt())[number];
                let [y, force] = [&x, &f].map(|all| &all[source * d..][..d]);
                add_scaled(&mut u, 1.0, &of_the_pair.plain_velocity_at(place, y, force).components(d));
            }
            u
        };
        let plain: Vec<_> = x.chunks(d).zip(&widths).flat_map(|(place, &own)| plain_at(place, own)).collect();
        assert!(distance(&velocity(&kernel, &x, &f), &plain) < 1e-13);
        assert!(distance(&kernel.velocity_at(&x[..d], &x, &f), &plain_at(&x[..d], None)) < 1e-12);
    }
}

#[test]
fn the_derivative_and_the_adjoint_match_differences() {
    for count in [9, 601] {
        let widths = widths(count);
        for fluid in fluids(1.0) {
            let kernel = fluid.with_widths(widths.clone());
            let inputs = inputs(&widths, kernel.dimension());
            let [x, f, dx, df, phi] = &inputs;
            let [_, du, by_f, by_x] = products(&kernel, &inputs);
            let h = 1e-6;
            let [ahead, behind] = [h, -h].map(|h| velocity(&kernel, &plus(x, h, dx), &plus(f, h, df)));
            assert!(distance(&du, &scaled(0.5 / h, &minus(&ahead, &behind))) < 1e-6);
            assert!((dot(&du, phi) - dot(dx, &by_x) - dot(df, &by_f)).abs() <= 1e-13 * norm(&du) * norm(phi));
        }
    }
}

#[test]
fn the_fast_sum_meets_its_accuracy_with_the_same_bits_on_any_threads() {
    let widths = widths(9000);
    for fluid in &fluids(1.0)[..4] {
        let kernel = fluid.with_widths(widths.clone());
        let mut inputs = inputs(&widths, kernel.dimension());
        // Long, so that so few points have distant clusters.
        for point in inputs[0].chunks_mut(kernel.dimension()) {
            point[0] *= 40.0;
        }
        let fast = kernel.clone().summed_fast(1e-4).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| products(&fast, &inputs))
        });
        assert!(one == three);
        for (fast, direct) in one.iter().zip(products(&kernel, &inputs)) {
            assert!((1e-14..1e-4).contains(&distance(fast, &direct)), "{}", distance(fast, &direct));
        }
    }
}

#[test]
fn equal_widths_give_the_bits_of_one() {
    for (fluid, plain) in fluids(1.0).iter().zip(fluids(0.02)) {
        let widths = [Some(0.02), None].repeat(20);
        let inputs = inputs(&widths, fluid.dimension());
        assert!(products(&fluid.with_widths(widths), &inputs) == products(&plain, &inputs));
    }
}
