//! Slits and periodic cells, against published values, plain sums over images, and the laws of Stokes flow.

mod laws;
mod sums;
mod values;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::flat::{minus, norm};
use stokeslet_geometry::{Lattice, Vector, Vectors};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

const VISCOSITY: f64 = 1.7;

/// A fluid that fills the box from the origin to `sides`, and repeats along its walls if `is_periodic`. The walls lie across
/// the last axis.
#[derive(Clone, Copy, Debug)]
struct Domain {
    dimension: usize,
    walls: usize,
    is_periodic: bool,
    /// Along x, along y in 3D, and along the last axis.
    sides: [f64; 3],
}

impl Domain {
    fn side(self, axis: usize) -> f64 {
        self.sides[if axis == self.dimension - 1 { 2 } else { axis }]
    }

    fn normal(self) -> Vector {
        Vector::unit(self.dimension - 1)
    }

    fn lattice(self) -> Lattice {
        let repeats = |axis: usize| self.is_periodic && axis < self.dimension - self.walls.min(1);
        Lattice::new(Vector::from_fn(|axis| if repeats(axis) { self.side(axis) } else { 0.0 }))
    }

    fn fluid(self, blob: Blob, epsilon: f64) -> Stokeslets {
        let mut fluid = Stokeslets::new(self.dimension, blob, epsilon, VISCOSITY).unwrap();
        match self.walls {
            1 => fluid = fluid.bounded_by(Boundary::wall(self.normal(), 0.0)).unwrap(),
            2 => fluid = fluid.bounded_by(Boundary::slit(self.normal(), 0.0, self.sides[2])).unwrap(),
            _ => {}
        }
        if self.is_periodic { fluid.repeated(self.lattice()).unwrap() } else { fluid }
    }

    /// Random points in its box.
    fn points(self, count: usize, seed: u64) -> Vec<f64> {
        let numbers = numbers(count * self.dimension, seed).into_iter().enumerate();
        numbers.map(|(place, number)| (number + 0.5) * self.side(place % self.dimension)).collect()
    }

    /// The speed that a unit force causes at the distance of its shortest side.
    fn unit_of_speed(self) -> f64 {
        let shortest = (0..self.dimension).map(|axis| self.side(axis)).fold(f64::INFINITY, f64::min);
        shortest.powi(2 - self.dimension as i32)
            / (4.0 * std::f64::consts::PI * (self.dimension - 1) as f64 * VISCOSITY)
    }
}

/// Every kind of domain in both dimensions: compact, flat, tall and wide.
fn domains() -> Vec<Domain> {
    let kinds = [
        (0, true, [1.0, 1.2, 0.9]),
        (0, true, [1.0, 7.0, 0.3]),
        (1, true, [1.0, 1.3, 0.8]),
        (1, true, [1.0, 1.3, 25.0]),
        (2, true, [1.1, 0.9, 1.0]),
        (2, true, [0.5, 0.6, 9.0]),
        (2, true, [150.0, 120.0, 1.0]),
        (2, false, [1.2, 0.9, 1.0]),
    ];
    let of =
        |dimension| kinds.map(|(walls, is_periodic, sides)| Domain { dimension, walls, is_periodic, sides });
    [of(2), of(3)].concat()
}

fn numbers(count: usize, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| rng.random_range(-0.5..0.5)).collect()
}

fn velocity(fluid: &Stokeslets, x: &[f64], f: &[f64]) -> Vec<f64> {
    let mut u = vec![f64::NAN; x.len()];
    fluid.velocity(x, f, &mut u);
    u
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    norm(&minus(a, b)) / norm(b)
}

/// The velocity at a `target` of a force `f` at a `source`.
fn flow(fluid: &Stokeslets, target: Vector, source: Vector, f: Vector) -> Vector {
    let [target, source, f] = [target, source, f].map(|vector| vector.components(fluid.dimension()));
    Vector::from_components(&fluid.velocity_at(&target, &source, &f))
}

/// The mobility of the points `x`, block by block.
fn matrix(fluid: &Stokeslets, x: &[f64]) -> Vec<Vec<f64>> {
    let d = fluid.dimension();
    let all: Vec<_> = (0..x.len() / d).collect();
    let mut columns = Vec::new();
    for &source in &all {
        let blocks = fluid.blocks_from(Vectors::new(x, d), &all, source);
        columns
            .extend((0..d).map(|axis| blocks.iter().flat_map(|block| block[axis].components(d)).collect()));
    }
    columns
}
