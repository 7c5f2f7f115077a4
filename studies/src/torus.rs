//! A torus round z, in open fluid or above a wall, by rings of Blake's Stokeslets inside it.
//!
//! It shares no code with the reference of a line, and its axial symmetry leaves it few unknowns.

use std::f64::consts::{PI, TAU};

use faer::Mat;
use faer::linalg::solvers::SolveLstsq;
use stokeslet_geometry::Vector;

use crate::revolution::Drag;

/// The rings lie at this share of the tube's radius. A wall 1.5 radii away has its image at 0.38.
const DEPTH_OF_THE_RINGS: f64 = 0.55;
/// The numbers of rings of two solutions, whose difference says how well the finer is known.
const RINGS: [usize; 2] = [28, 36];
/// A ring has this many Stokeslets in each radius of the tube, which sums it to about 1e-9.
const STOKESLETS_IN_A_RADIUS: f64 = 8.0;

/// A torus whose centreline has the radius 1.
#[derive(Clone, Copy)]
pub struct Torus {
    /// The radius of its tube.
    pub radius: f64,
    /// The height of its centreline above the wall z = 0, if there is one.
    pub height: Option<f64>,
}

/// `8πμ` times the velocity at an `offset` from a `force` in open fluid.
fn stokeslet(offset: Vector, force: Vector) -> Vector {
    force / offset.length() + offset * (offset.dot(force) / offset.length().powi(3))
}

/// `8πμ` times what the wall adds at a `place` to the flow of a `force` at a `source`.
fn image(place: Vector, source: Vector, force: Vector) -> Vector {
    let mirrored = |vector: Vector| Vector::from([vector.x, vector.y, -vector.z]);
    let offset = place - mirrored(source);
    let strength = mirrored(force);
    let along = offset.dot(strength);
    let of_the_gap = strength - offset * (3.0 * along / offset.length_squared());
    let dipoles = of_the_gap * (source.z - offset.z) + Vector::unit(2) * along - offset * strength.z;
    dipoles * (2.0 * source.z / offset.length().powi(3)) - stokeslet(offset, force)
}

impl Torus {
    /// Its force over μU when it moves along z.
    pub fn drag(self) -> Drag {
        self.converged(|_| Vector::unit(2), |_, force| force.z)
    }

    /// Its torque over μΩ when it spins about z.
    pub fn torque(self) -> Drag {
        self.converged(|place| Vector::unit(1) * place.x, |source, force| source.x * force.y)
    }

    /// The sum of the `load` of each ring and its force, if the surface has this `velocity` in the plane y = 0.
    fn converged(self, velocity: fn(Vector) -> Vector, load: fn(Vector, Vector) -> f64) -> Drag {
        let [coarse, fine] = RINGS.map(|rings| {
            self.solve(rings, velocity).into_iter().map(|(source, force)| load(source, force)).sum::<f64>()
        });
        Drag { value: fine, known_to: (fine - coarse).abs() }
    }

    /// The place in the plane y = 0 at this share of the way `round` the tube, and of its `radius`.
    fn place(self, round: f64, radius: f64) -> Vector {
        let (sin, cos) = (TAU * round).sin_cos();
        let center = Vector::from([1.0, 0.0, self.height.unwrap_or(0.0)]);
        center + Vector::from([cos, 0.0, sin]) * (radius * self.radius)
    }

    /// The velocity at a `place` of the ring through a `source`, whose whole `force` turns with it.
    fn of_a_ring(self, place: Vector, source: Vector, force: Vector) -> Vector {
        let count = (STOKESLETS_IN_A_RADIUS * TAU * (1.0 + self.radius) / self.radius).ceil();
        let mut sum = Vector::ZERO;
        for number in 0..count as usize {
            let (sin, cos) = (TAU * number as f64 / count).sin_cos();
            let turned = |v: Vector| Vector::from([cos * v.x - sin * v.y, sin * v.x + cos * v.y, v.z]);
            sum += stokeslet(place - turned(source), turned(force));
            if self.height.is_some() {
                sum += image(place, turned(source), turned(force));
            }
        }
        sum / (8.0 * PI * count)
    }

    /// The place and the force of each of these many `rings`, fitted to a `velocity` at twice as many places.
    fn solve(self, rings: usize, velocity: fn(Vector) -> Vector) -> Vec<(Vector, Vector)> {
        let sources: Vec<_> =
            (0..rings).map(|ring| self.place(ring as f64 / rings as f64, DEPTH_OF_THE_RINGS)).collect();
        let places: Vec<_> =
            (0..2 * rings).map(|place| self.place((place as f64 + 0.5) / (2 * rings) as f64, 1.0)).collect();
        let mut matrix = Mat::zeros(3 * places.len(), 3 * rings);
        for (row, &place) in places.iter().enumerate() {
            for column in 0..3 * rings {
                let u = self.of_a_ring(place, sources[column / 3], Vector::unit(column % 3));
                for axis in 0..3 {
                    matrix[(3 * row + axis, column)] = u[axis];
                }
            }
        }
        let given = Mat::from_fn(3 * places.len(), 1, |row, _| velocity(places[row / 3])[row % 3]);
        let forces = matrix.qr().solve_lstsq(given);
        let force = |ring: usize| Vector::from_fn(|axis| forces[(3 * ring + axis, 0)]);
        sources.into_iter().enumerate().map(|(ring, source)| (source, force(ring))).collect()
    }
}

#[test]
fn a_thin_torus_has_the_loads_of_johnson_and_wu_and_by_a_wall_those_of_a_cylinder() {
    let radius: f64 = 0.02;
    let logarithm = (8.0 / radius).ln();
    let open = Torus { radius, height: None };
    let near = Torus { radius, height: Some(1.5 * radius) };
    let pairs = [
        (open.drag(), 2.0 * TAU * TAU / (logarithm + 0.5)),
        (open.torque(), TAU * TAU / (logarithm - 2.0)),
        (near.drag(), TAU * crate::exact::cylinder_by_a_wall(1.5)[1]),
        (near.torque(), TAU * TAU / 1.5_f64.acosh()),
    ];
    // The formulas leave out terms in the squares of the radius and the height.
    for (solved, formula) in pairs {
        assert!((solved.value / formula - 1.0).abs() < 5e-3, "{} and {formula}", solved.value);
        assert!(solved.known_to < 1e-5 * solved.value, "{}", solved.known_to);
    }
}
