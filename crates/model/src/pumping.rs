//! The flux that a force pumps along a wall, or through a periodic slit.

use std::f64::consts::PI;

use stokeslet_geometry::Vector;
use stokeslet_kernels::Stokeslets;

/// A fluid in which a force along the walls pumps a finite volume in a unit of time.
#[derive(Clone, Copy)]
pub struct Pumping {
    /// The lower wall's normal, and its level along that.
    wall: (Vector, f64),
    /// The width of a slit; absent by one wall.
    width: Option<f64>,
    /// For each axis, what a force along it is divided by.
    resistances: Vector,
}

impl Pumping {
    /// That of a fluid, or why it has no flux.
    pub fn of(kernel: &Stokeslets) -> Result<Self, &'static str> {
        let lattice = kernel.lattice();
        let viscosity = kernel.viscosity();
        match kernel.boundary().map_or(Vec::new(), |boundary| boundary.planes())[..] {
            [wall] if kernel.dimension() == 3 => {
                Ok(Self { wall, width: None, resistances: Vector::from([PI * viscosity; 3]) })
            }
            [wall, (_, upper)] if lattice.is_periodic() => {
                let length = |axis| {
                    if lattice.periods()[axis] > 0.0 { lattice.periods()[axis] } else { f64::INFINITY }
                };
                let resistances = Vector::from_fn(|axis| 2.0 * viscosity * length(axis));
                Ok(Self { wall, width: Some(upper - wall.1), resistances })
            }
            [_, _] => Err("in a slit that does not repeat, all that a force pumps flows back round it"),
            [] if lattice.is_periodic() => {
                Err("a cell that repeats along every axis has no mean flow of its own")
            }
            _ => Err("the flux is finite only along a wall in 3D, or in a periodic slit"),
        }
    }

    /// The factor of a force at a `place`, and its slope along the normal: that of Couette's or Poiseuille's profile.
    fn profile(self, place: Vector) -> [f64; 2] {
        let height = place.dot(self.wall.0) - self.wall.1;
        self.width.map_or([height, 1.0], |width| [height * (width - height), width - 2.0 * height])
    }

    /// The flux of a `force` at a `place`. Only its components along the walls have a meaning.
    pub fn flux(self, place: Vector, force: Vector) -> Vector {
        Vector::from_fn(|axis| force[axis] * (self.profile(place)[0] / self.resistances[axis]))
    }

    /// The most that a unit force at a `place` can pump.
    pub fn most_of_a_unit_force(self, place: Vector) -> f64 {
        self.profile(place)[0] / self.resistances.to_array().into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The gradient in its place of the flux of a `force` `along` a direction.
    pub(crate) fn gradient(self, place: Vector, force: Vector, along: Vector) -> Vector {
        let [factor, slope] = self.profile(place);
        // A point that stands on a wall stays there.
        if factor <= 0.0 {
            return Vector::ZERO;
        }
        self.wall.0 * (slope * Vector::from_fn(|axis| force[axis] / self.resistances[axis]).dot(along))
    }
}
