//! The pair loops as a processor without vector instructions runs them.

use std::cell::Cell;

use stokeslet_geometry::flat::{dot, minus, norm, plus, scaled};

use crate::{Blob, Boundary, Stokeslets};

thread_local! {
    pub(crate) static WITHOUT_VECTORS: Cell<bool> = const { Cell::new(false) };
}

fn plain_velocity(kernel: &Stokeslets, x: &[f64], f: &[f64]) -> Vec<f64> {
    let d = kernel.dimension();
    x.chunks(d).flat_map(|target| kernel.plain_velocity_at(target, x, f).components(d)).collect()
}

fn holds_to_the_plain_sum(kernel: &Stokeslets, points: usize) {
    let len = points * kernel.dimension();
    let scattered = |seed: f64| (1..=len).map(|i| 0.5 * (seed * (i * i) as f64).sin()).collect::<Vec<_>>();
    let [x, f, dx, df, phi] = [1.0, 2.0, 3.0, 4.0, 5.0].map(scattered);
    let [mut u, mut du, mut by_f, mut by_x] = [(); 4].map(|()| vec![0.0; len]);
    kernel.velocity(&x, &f, &mut u);
    kernel.derivative(&x, &f, &dx, &df, &mut du);
    kernel.adjoint(&x, &f, &phi, &mut by_f, &mut by_x);

    assert!(norm(&minus(&u, &plain_velocity(kernel, &x, &f))) < 1e-12 * norm(&u));
    let moved = |h: f64| plain_velocity(kernel, &plus(&x, h, &dx), &plus(&f, h, &df));
    let difference = scaled(0.5e6, &minus(&moved(1e-6), &moved(-1e-6)));
    assert!(norm(&minus(&du, &difference)) < 1e-7 * norm(&du));
    assert!((dot(&du, &phi) - dot(&df, &by_f) - dot(&dx, &by_x)).abs() < 1e-12 * norm(&du) * norm(&phi));
}

#[test]
fn the_scalar_loops_give_the_plain_sum_and_its_derivatives() {
    WITHOUT_VECTORS.set(true);
    for (dimension, blob) in [(2, Blob::Cortez), (2, Blob::Algebraic), (3, Blob::Cortez)] {
        let free = Stokeslets::new(dimension, blob, 0.1, 1.7).unwrap();
        let wall = free.clone().bounded_by(Boundary::wall([0.0, 1.0, 0.0].into(), -0.9)).unwrap();
        let third = match dimension {
            2 => free.clone().with_outer_length(7.0),
            _ => free.clone().bounded_by(Boundary::sphere([0.0; 3].into(), 1.3)),
        };
        for kernel in [free, wall, third.unwrap()] {
            // Up to several tiles, and too few for other threads, which would use the vectors.
            for points in [1, 2, 3, 70, 150] {
                holds_to_the_plain_sum(&kernel, points);
            }
        }
    }
}
