//! A magnetic moment that turns with a frame.

use num_dual::Dual64;
use stokeslet_forces::{Force, Jacobian, MagneticField};
use stokeslet_geometry::{Real, Vector, Vectors, VectorsMut};

use crate::constraints::QUATERNION;

/// The moment of one body, as the laboratory would have it at a time if the body's frame had not turned.
pub type Moment = Box<dyn Fn(f64) -> Vector + Send + Sync>;

/// A magnet on one body of a frame. It sees the body's points and then the frame's quaternion, in the first three of
/// whose places it gives its torque.
pub struct FrameMagnet {
    /// The field.
    pub field: MagneticField,
    /// The moment.
    pub moment: Moment,
    /// The points whose weighted sum is the body's centre, where the moment sits. They share its force so too.
    pub center: Vec<(usize, f64)>,
}

impl FrameMagnet {
    fn dimension(&self) -> usize {
        self.field.field.dimension()
    }

    /// The centre of the points in `x`, and the quaternion after them.
    fn gather(&self, x: &[f64]) -> (Vector, [f64; QUATERNION]) {
        let (points, quaternion) = x.split_at(x.len() - QUATERNION);
        let points = Vectors::new(points, self.dimension());
        let center = self.center.iter().map(|&(point, weight)| points.at(point) * weight).sum();
        (center, std::array::from_fn(|place| quaternion[place]))
    }

    /// The transpose of [`Self::gather`].
    fn spread(&self, at_the_center: Vector, of_the_quaternion: &[f64], sums: &mut [f64]) {
        let (points, quaternion) = sums.split_at_mut(sums.len() - QUATERNION);
        for &(point, weight) in &self.center {
            VectorsMut::new(points, self.dimension()).add(point, at_the_center * weight);
        }
        for (sum, term) in quaternion.iter_mut().zip(of_the_quaternion) {
            *sum += term;
        }
    }

    /// The force and the torque, if the frame has turned by a `quaternion` of any length.
    fn load<R: Real>(&self, t: f64, center: Vector<R>, quaternion: [R; QUATERNION]) -> [Vector<R>; 2] {
        let [scalar, x, y, z] = quaternion;
        let vector = Vector::from([x, y, z]);
        let unturned = (self.moment)(t).map(R::from);
        let twice = vector.cross(unturned) * ((scalar * scalar + vector.length_squared()).recip() * 2.0);
        self.field.load(t, center, unturned + twice * scalar + vector.cross(twice))
    }

    /// The change of that load at `x`, when the centre and the quaternion change so.
    fn change(&self, t: f64, x: &[f64], (shift, turn): (Vector, [f64; QUATERNION])) -> [Vector; 2] {
        let (center, quaternion) = self.gather(x);
        let varying = std::array::from_fn(|place| Dual64::new(quaternion[place], turn[place]));
        self.load(t, center.moving_along(shift), varying).map(Vector::derivative)
    }
}

impl Force for FrameMagnet {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        let (center, quaternion) = self.gather(x);
        let [force, torque] = self.load(t, center, quaternion);
        self.spread(force, &torque.to_array(), f);
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let [force, torque] = self.change(t, x, self.gather(v));
        self.spread(force, &torque.to_array(), df);
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        let (on_the_force, [about_x, about_y, about_z, _]) = self.gather(w);
        let weighted = |change| {
            let [force, torque] = self.change(t, x, change);
            force.dot(on_the_force) + torque.dot(Vector::new(about_x, about_y, about_z))
        };
        let by_the_center = Vector::from_fn(|axis| weighted((Vector::unit(axis), [0.0; QUATERNION])));
        let unit = |place: usize| std::array::from_fn(|other| f64::from(other == place));
        let by_the_quaternion: [f64; QUATERNION] =
            std::array::from_fn(|place| weighted((Vector::ZERO, unit(place))));
        self.spread(by_the_center, &by_the_quaternion, out);
    }

    /// It ties only the six motions of its frame, which GMRES finds without a preconditioner.
    fn add_jacobian(&self, _: f64, _: &[f64], _: &mut Jacobian) {}
}
