//! How a force at one height over a wall drives the fluid at another.
//!
//! The flow does not change with a shift or a turn along the wall. So seven numbers hold it, either for one distance along
//! the wall or for one wave. In a wave `b(x)` with the number k, a vector's part along the wave is its amplitude times
//! `∇b/k`, and its part across the wall and the pressure are theirs times `b`. That makes all seven real.

use std::ops::{Add, Mul, Sub};

use stokeslet_geometry::Vector;

use super::mixture::Moments;

/// The velocity and the pressure for a unit of force. Of two directions in a name, the first is the velocity's.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Coupling {
    /// Along the wave, or along the line from the source to the target.
    pub(super) along: f64,
    /// At right angles to that, along the wall.
    pub(super) sideways: f64,
    pub(super) along_across: f64,
    pub(super) across_along: f64,
    /// Across the wall.
    pub(super) across: f64,
    pub(super) pressure_along: f64,
    pub(super) pressure_across: f64,
}

impl Coupling {
    pub(super) const COUNT: usize = 7;

    #[inline(always)]
    pub(super) fn from_array(numbers: [f64; Self::COUNT]) -> Self {
        let [along, sideways, along_across, across_along, across, pressure_along, pressure_across] = numbers;
        Self { along, sideways, along_across, across_along, across, pressure_along, pressure_across }
    }

    #[inline(always)]
    pub(super) fn to_array(self) -> [f64; Self::COUNT] {
        [
            self.along,
            self.sideways,
            self.along_across,
            self.across_along,
            self.across,
            self.pressure_along,
            self.pressure_across,
        ]
    }

    /// That of free space for the wave number `k`, if the target is this far `above` the source and has these moments.
    #[inline(always)]
    pub(super) fn of_free_space(k: f64, above: f64, Moments { b, c, d, e, .. }: Moments) -> Self {
        let curvature = c - above * above * d;
        Self {
            along: curvature,
            sideways: curvature - b,
            along_across: -k * above * c,
            across_along: k * above * c,
            across: -b,
            pressure_along: k * (curvature - b),
            pressure_across: above * (3.0 * d - 2.0 * above * above * e + k * k * c),
        }
    }

    /// That of a wall's images, for a target at the height `z` and a source at `h`, with the moments at `z + h`. Below the
    /// wall, heights are negative.
    #[inline(always)]
    pub(super) fn of_a_wall(k: f64, [z, h]: [f64; 2], Moments { b, c, d, e, f }: Moments) -> Self {
        let gap = z + h;
        let square = gap * gap;
        let both = 2.0 * z * h;
        let curvature = c - square * d;
        let dipole = both * (2.0 * square * e - d);
        // The first two derivatives of `∇²B`.
        let slope = -gap * (3.0 * d - 2.0 * square * e + k * k * c);
        let bend = -3.0 * d + square * (12.0 * e - 4.0 * square * f) - k * k * curvature;
        Self {
            along: -curvature - dipole,
            sideways: b - curvature - dipole + both * k * k * c,
            along_across: k * ((z - h) * c + both * gap * d),
            across_along: k * ((h - z) * c + both * gap * d),
            across: b - both * k * k * c,
            pressure_along: -k * (curvature - b + 2.0 * h * slope),
            pressure_across: slope - 2.0 * h * bend,
        }
    }

    /// That of a `flow`, which gives the velocity and the pressure of a force, at a target that lies along x from it.
    pub(super) fn of_a_flow(dimension: usize, flow: impl Fn(Vector) -> (Vector, f64)) -> Self {
        let last = dimension - 1;
        let (of_along, pressure_along) = flow(Vector::unit(0));
        let (of_across, pressure_across) = flow(Vector::unit(last));
        Self {
            along: of_along.x,
            sideways: if dimension == 3 { flow(Vector::unit(1)).0.y } else { of_along.x },
            along_across: of_across.x,
            across_along: of_along[last],
            across: of_across[last],
            pressure_along,
            pressure_across,
        }
    }

    /// For a wave: what this makes of the velocity that a `first` one gives.
    pub(super) fn after(self, first: Self) -> Self {
        Self {
            along: self.along * first.along + self.along_across * first.across_along,
            sideways: self.sideways * first.sideways,
            along_across: self.along * first.along_across + self.along_across * first.across,
            across_along: self.across_along * first.along + self.across * first.across_along,
            across: self.across_along * first.along_across + self.across * first.across,
            pressure_along: self.pressure_along * first.along + self.pressure_across * first.across_along,
            pressure_across: self.pressure_along * first.along_across + self.pressure_across * first.across,
        }
    }

    /// For a wave: the transpose of its velocity.
    pub(super) fn transposed(self) -> Self {
        Self {
            along_across: self.across_along,
            across_along: self.along_across,
            pressure_along: 0.0,
            pressure_across: 0.0,
            ..self
        }
    }

    /// That of the same two points, mirrored in a plane along the wall.
    pub(super) fn upside_down(self) -> Self {
        Self {
            along_across: -self.along_across,
            across_along: -self.across_along,
            pressure_across: -self.pressure_across,
            ..self
        }
    }
}

impl Add for Coupling {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let mut sums = self.to_array();
        for (sum, term) in sums.iter_mut().zip(other.to_array()) {
            *sum += term;
        }
        Self::from_array(sums)
    }
}

impl Mul<f64> for Coupling {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        let mut products = self.to_array();
        for product in &mut products {
            *product *= factor;
        }
        Self::from_array(products)
    }
}

impl Sub for Coupling {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}
