//! Frames in which points follow a stroke.
//!
//! A point at `Y(t)` in its frame moves at `U + Ω × r + R Ẏ`, and the fluid slips past it by `R S`. The
//! frame's turn R is held in the state as a quaternion q, with `dq/dt = Ω q / 2`. Only the direction of q
//! counts, so R is always a rotation.
//!
//! The points are in the state too, and their steps' errors would slowly bend the swimmer and turn it against
//! R. So each is also drawn to where the stroke has it, at the stroke's own rate. On the exact solution that
//! term is zero.

use std::ops::Range;

use stokeslet_geometry::{Rotation, Vector, Vectors, flatten};

/// The places that an orientation takes in the state.
pub(crate) const QUATERNION: usize = 4;

/// A stroke is looked at this often in a run.
const LOOKS: usize = 64;

/// A point of a stroke at one time, in its frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moving {
    /// `Y`.
    pub place: Vector,
    /// `Ẏ`.
    pub velocity: Vector,
    /// The fluid's velocity relative to it, S.
    pub slip: Vector,
}

/// All points of a frame at a time.
pub type Stroke = Box<dyn Fn(f64) -> Vec<Moving> + Send + Sync>;

/// What the points of a frame do within it.
pub struct Swimming {
    stroke: Stroke,
    /// The first place of its quaternion in the state.
    orientation: usize,
    /// The rate at which its points are drawn to their places.
    rate: f64,
    /// The least distance that its points keep from lying on one line.
    pub(super) least_width: f64,
}

/// Uneven times from 0 to `end`, so that a periodic stroke is not always met in one phase.
pub fn times_to_look_at(end: f64) -> impl Iterator<Item = f64> {
    let looks = if end > 0.0 { LOOKS } else { 0 };
    (0..=looks).map(move |look| end * (look as f64 / LOOKS as f64).sqrt())
}

/// The quaternion of a frame that has not turned, and whose points have this `size`. It is a length like the
/// other unknowns.
pub fn unturned(size: f64) -> [f64; QUATERNION] {
    [size, 0.0, 0.0, 0.0]
}

impl Swimming {
    /// The `stroke` of a frame with this `number` among those that swim, in a run that lasts until `end`.
    pub fn new(stroke: Stroke, number: usize, end: f64) -> Self {
        let mut speeds = Vec::new();
        let mut size: f64 = 0.0;
        let mut least_width = f64::INFINITY;
        for t in times_to_look_at(end) {
            let points = stroke(t);
            let [x, u] = [|point: &Moving| point.place, |point: &Moving| point.velocity]
                .map(|part| flatten(points.iter().map(part), 3));
            let [x, u] = [&x, &u].map(|all| Vectors::new(all, 3));
            speeds.push(u.arms().map(Vector::length).sum::<f64>() / points.len() as f64);
            size = size.max(x.extent());
            least_width = least_width.min(x.length_and_width()[1]);
        }
        // The median speed is one that any steps must follow anyway, whatever pulses there are.
        speeds.sort_by(f64::total_cmp);
        let rate = speeds[speeds.len() / 2] / size;
        Self {
            stroke,
            orientation: number * QUATERNION,
            rate: if rate.is_finite() { rate } else { 0.0 },
            least_width,
        }
    }

    /// This frame with a `stroke` that differs only slightly from its own.
    pub fn with_stroke(&self, stroke: Stroke) -> Self {
        Self { stroke, ..*self }
    }

    /// Adds the rate that its quaternion in `state` has under this `spin`.
    pub(super) fn add_rate(&self, state: &[f64], spin: Vector, rates: &mut [f64]) {
        let places = self.orientation..self.orientation + QUATERNION;
        Quaternion::at(state, &places).spun(spin).add_to(rates, &places);
    }

    /// The torque on its frame, which some `loads` have in the first places of its quaternion.
    pub(super) fn torque(&self, loads: &[f64]) -> Vector {
        Vector::from_components(&loads[self.orientation..][..3])
    }

    /// The stroke at a time, as the frame of this `state` turns it.
    pub(super) fn turned(&self, t: f64, state: &[f64]) -> TurnedStroke {
        let places = self.orientation..self.orientation + QUATERNION;
        let q = Quaternion::at(state, &places);
        let rotation = Rotation::from_quaternion(q.scalar, q.vector);
        let mut points = (self.stroke)(t);
        let center = points.iter().map(|point| point.place).sum::<Vector>() / points.len() as f64;
        for point in &mut points {
            let [place, velocity, slip] =
                [point.place - center, point.velocity, point.slip].map(|part| rotation.turn(part));
            *point = Moving { place, velocity, slip };
        }
        TurnedStroke { places, q, rotation, rate: self.rate, points }
    }
}

#[derive(Clone, Copy)]
struct Quaternion {
    scalar: f64,
    vector: Vector,
}

impl Quaternion {
    fn at(state: &[f64], places: &Range<usize>) -> Self {
        Self {
            scalar: state[places.start],
            vector: Vector::from_components(&state[places.start + 1..places.end]),
        }
    }

    fn add_to(self, state: &mut [f64], places: &Range<usize>) {
        state[places.start] += self.scalar;
        for axis in 0..3 {
            state[places.start + 1 + axis] += self.vector[axis];
        }
    }

    /// The rate `Ω q / 2` under a `spin`.
    fn spun(self, spin: Vector) -> Self {
        Self {
            scalar: -spin.dot(self.vector) / 2.0,
            vector: (spin * self.scalar + spin.cross(self.vector)) / 2.0,
        }
    }

    /// The transpose of [`Self::spun`] in the spin, applied to `w`.
    fn by_spin(self, w: Self) -> Vector {
        (w.vector * self.scalar - self.vector * w.scalar + self.vector.cross(w.vector)) / 2.0
    }

    /// `4/|q|²`, the factor with which those two undo each other.
    fn inverse_of_both(self) -> f64 {
        4.0 / (self.scalar.powi(2) + self.vector.length_squared())
    }
}

/// A frame's stroke at one instant, in the laboratory's directions.
#[derive(Clone)]
pub(super) struct TurnedStroke {
    /// The places of its quaternion in the state.
    places: Range<usize>,
    q: Quaternion,
    /// R.
    pub(super) rotation: Rotation,
    rate: f64,
    /// The points of the stroke, with their places taken from their centroid.
    pub(super) points: Vec<Moving>,
}

impl TurnedStroke {
    /// The velocity of each point beyond the frame's own, given their `arms` from their centroid.
    pub(super) fn velocities(&self, arms: impl Iterator<Item = Vector>) -> impl Iterator<Item = Vector> {
        self.points.iter().zip(arms).map(|(point, arm)| point.velocity + (point.place - arm) * self.rate)
    }

    /// The change of [`Self::velocities`] when the frame turns by a small `angle` and the arms change too.
    pub(super) fn velocity_changes(
        &self,
        angle: Vector,
        arm_changes: impl Iterator<Item = Vector>,
    ) -> impl Iterator<Item = Vector> {
        let change = move |(point, arm): (&Moving, Vector)| {
            angle.cross(point.velocity + point.place * self.rate) - arm * self.rate
        };
        self.points.iter().zip(arm_changes).map(change)
    }

    /// The transpose of [`Self::velocity_changes`], for the weights `w` on the velocities: the gradient in the angle. That in each
    /// arm is its weight times [`Self::by_arm`].
    pub(super) fn by_angle(&self, w: Vectors) -> Vector {
        self.points
            .iter()
            .zip(w.iter())
            .map(|(point, w)| (point.velocity + point.place * self.rate).cross(w))
            .sum()
    }

    pub(super) fn by_arm(&self) -> f64 {
        -self.rate
    }

    /// The small angle by which the frame turns when the state changes by `v`.
    pub(super) fn angle(&self, v: &[f64]) -> Vector {
        self.q.by_spin(Quaternion::at(v, &self.places)) * self.q.inverse_of_both()
    }

    /// The transpose of [`Self::angle`]: adds to the gradient in the state, given the one in the angle.
    pub(super) fn add_angle_adjoint(&self, by_angle: Vector, by_state: &mut [f64]) {
        self.q.spun(by_angle * self.q.inverse_of_both()).add_to(by_state, &self.places);
    }

    /// Adds the quaternion's rate under this `spin` to `rates`.
    pub(super) fn add_rate(&self, spin: Vector, rates: &mut [f64]) {
        self.q.spun(spin).add_to(rates, &self.places);
    }

    /// Adds the rate that the quaternion in `v` would have under this `spin`. Its transpose is that for the opposite spin.
    pub(super) fn add_rate_of(&self, v: &[f64], spin: Vector, rates: &mut [f64]) {
        Quaternion::at(v, &self.places).spun(spin).add_to(rates, &self.places);
    }

    /// Takes the torque on its frame out of some `loads`, whose places are then free for its quaternion's rate.
    pub(super) fn take_the_torque(&self, loads: &mut [f64]) -> Vector {
        let torque = Vector::from_components(&loads[self.places.start..][..3]);
        loads[self.places.clone()].fill(0.0);
        torque
    }

    /// The transpose of [`Self::take_the_torque`]: replaces the weights `w` on its quaternion's rate.
    pub(super) fn weigh_the_torque(&self, weight: Vector, w: &mut [f64]) {
        w[self.places.clone()].copy_from_slice(&[weight.x, weight.y, weight.z, 0.0]);
    }

    /// The gradient of `(w, rates)` in the spin.
    pub(super) fn by_spin(&self, w: &[f64]) -> Vector {
        self.q.by_spin(Quaternion::at(w, &self.places))
    }
}
