//! The tuned sums against the blocks of the mobility and finite differences, however they are split.

use std::sync::{Arc, Mutex};

use stokeslet_geometry::flat::{add_scaled, dot, max_norm, minus, norm, plus, scaled};
use stokeslet_geometry::{Vectors, flatten};
use stokeslet_kernels::{Blob, Ranks, Stokeslets};

use super::{Domain, distance, domains, matrix, numbers, velocity};

/// Few points are summed mostly by pairs, and many by waves.
const COUNTS: [usize; 3] = [1, 13, 420];

/// Velocity, derivative, and the adjoint's two gradients.
fn products(fluid: &Stokeslets, x: &[f64]) -> [Vec<f64>; 4] {
    let [f, dx, df, phi] = [1, 2, 3, 4].map(|seed| numbers(x.len(), seed));
    let [mut du, mut by_f, mut by_x] = [(); 3].map(|()| vec![f64::NAN; x.len()]);
    fluid.derivative(x, &f, &dx, &df, &mut du);
    fluid.adjoint(x, &f, &phi, &mut by_f, &mut by_x);
    [velocity(fluid, x, &f), du, by_f, by_x]
}

#[test]
fn every_pair_is_as_accurate_as_was_asked() {
    for domain in domains() {
        let d = domain.dimension;
        let fluid = domain.fluid(Blob::Cortez, 0.05);
        for count in COUNTS {
            let x = domain.points(count, 5);
            let all: Vec<_> = (0..count).collect();
            let blocks = fluid.with_a_greens_function_to(1e-11).blocks_from(Vectors::new(&x, d), &all, 0);
            let exact = flatten(blocks.iter().map(|block| block[0] * 0.8 + block[d - 1] * 0.6), d);
            let mut f = vec![0.0; x.len()];
            (f[0], f[d - 1]) = (0.8, 0.6);
            for accuracy in [1e-4, 1e-8] {
                let error =
                    max_norm(&minus(&velocity(&fluid.with_a_greens_function_to(accuracy), &x, &f), &exact));
                assert!(
                    error < accuracy * domain.unit_of_speed(),
                    "{domain:?}, {count}: {:e}",
                    error / domain.unit_of_speed()
                );
            }
        }
    }
}

#[test]
fn the_derivative_and_the_adjoint_match_differences() {
    for domain in domains() {
        let fluid = domain.fluid(Blob::Cortez, 0.05);
        for count in COUNTS {
            let x = domain.points(count, 6);
            let [f, dx, df, phi] = [1, 2, 3, 4].map(|seed| numbers(x.len(), seed));
            let [u, du, by_f, by_x] = products(&fluid, &x);
            let [ahead, behind] =
                [1e-5, -1e-5].map(|h| velocity(&fluid, &plus(&x, h, &dx), &plus(&f, h, &df)));
            assert!(distance(&du, &scaled(5e4, &minus(&ahead, &behind))) < 1e-6, "{domain:?}, {count}");
            let size = norm(&du).max(norm(&u)) * norm(&phi);
            assert!(
                (dot(&du, &phi) - dot(&dx, &by_x) - dot(&df, &by_f)).abs() < 1e-12 * size,
                "{domain:?}, {count}"
            );
            assert!((dot(&u, &phi) - dot(&f, &by_f)).abs() < 1e-12 * size, "{domain:?}, {count}");
        }
    }
}

#[test]
fn unequal_widths_are_summed_as_their_blocks_say_and_tracers_change_nothing() {
    for domain in domains().into_iter().filter(|domain| domain.sides[0] < 2.0 && domain.sides[2] < 2.0) {
        let d = domain.dimension;
        let fluid = domain.fluid(Blob::Cortez, 0.05);
        let (x, mut f) = (domain.points(330, 7), numbers(330 * d, 8));
        let unequal = fluid.with_widths((0..20).map(|point| Some([0.05, 0.11][point % 2])));
        let plain: Vec<_> = matrix(&unequal, &x[..20 * d]).iter().map(|row| dot(row, &f[..20 * d])).collect();
        assert!(distance(&velocity(&unequal, &x[..20 * d], &f[..20 * d]), &plain) < 1e-8, "{domain:?}");

        f[30 * d..].fill(0.0);
        let u = velocity(&fluid.with_widths((0..330).map(|point| (point < 30).then_some(0.05))), &x, &f);
        assert!(distance(&u[..30 * d], &velocity(&fluid, &x[..30 * d], &f[..30 * d])) < 1e-15, "{domain:?}");
        assert!(
            distance(&u[30 * d..], &fluid.velocity_at(&x[30 * d..], &x[..30 * d], &f[..30 * d])) < 1e-8,
            "{domain:?}"
        );
    }
}

/// One of three processes, which adds its sums to those of the others.
struct Third {
    rank: usize,
    sums: Arc<Mutex<Vec<f64>>>,
}

impl Ranks for Third {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        3
    }

    fn sum(&self, values: &mut [f64]) {
        let mut sums = self.sums.lock().unwrap();
        add_scaled(&mut sums, 1.0, values);
        values.copy_from_slice(&sums);
    }
}

#[test]
fn threads_change_no_bit_and_processes_share_the_work() {
    for domain in domains() {
        let fluid = domain.fluid(Blob::Cortez, 0.05);
        let x = domain.points(420, 9);
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| products(&fluid, &x))
        };
        let alone = on(1);
        assert!(on(3) == alone, "{domain:?}");
        let sums = Arc::new(Mutex::new(vec![0.0; x.len()]));
        let by_rank = |rank| {
            velocity(
                &fluid.clone().shared_among(Arc::new(Third { rank, sums: sums.clone() })),
                &x,
                &numbers(x.len(), 1),
            )
        };
        let [first, _, all] = [0, 1, 2].map(by_rank);
        assert!(distance(&all, &alone[0]) < 1e-13 && distance(&first, &alone[0]) > 1e-3, "{domain:?}");
    }
}

#[test]
fn the_fast_sum_serves_clumps_across_the_cell_and_far_apart_in_a_slit() {
    for (dimension, walls, is_periodic, apart) in
        [(2, 0, true, 0.97), (2, 1, true, 0.97), (2, 2, false, 3e5), (3, 0, true, 0.97)]
    {
        let fluid = Domain { dimension, walls, is_periodic, sides: [1.0; 3] }.fluid(Blob::Cortez, 1e-3);
        let count = if dimension == 2 { 1200 } else { 5000 };
        let mut x = plus(&vec![0.5; count * dimension], 0.01, &numbers(count * dimension, 10));
        for point in x.chunks_mut(dimension).step_by(2) {
            point[0] += apart;
        }
        let fast = products(&fluid.clone().summed_fast(1e-5).unwrap(), &x);
        for (fast, direct) in fast.iter().zip(products(&fluid, &x)) {
            assert!(
                *fast != direct && distance(fast, &direct) < 1e-5,
                "{dimension}, {walls}: {:e}",
                distance(fast, &direct)
            );
        }
    }
}

#[test]
fn a_place_that_is_no_number_is_handed_on() {
    for domain in domains() {
        let fluid = domain.fluid(Blob::Cortez, 0.05);
        for bad in [f64::NAN, f64::INFINITY] {
            let mut x = domain.points(3, 11);
            x[1] = bad;
            assert!(velocity(&fluid, &x, &numbers(x.len(), 1)).iter().all(|u| u.is_nan()));
            assert!(fluid.pressure_at(&x, &x, &x).iter().all(|pressure| pressure.is_nan()));
        }
        assert!(velocity(&fluid, &[], &[]).is_empty());
    }
}
