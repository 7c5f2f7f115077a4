//! Magnetic moments in a given field B. A moment m bears the torque `m × B` and the force `∇(m · B)`. Moments do not
//! feel each other.

use stokeslet_formula::VectorField;
use stokeslet_geometry::{Real, Vector};

use crate::{LocalForce, Triad};

/// A field of formulas, which serves over dual numbers too.
#[derive(Clone)]
pub struct MagneticField {
    /// B.
    pub field: VectorField,
    /// A formula gives only its first derivatives, so those are differenced over this length.
    pub step: f64,
}

impl MagneticField {
    /// The force and the torque on a `moment` at a `place`.
    pub fn load<R: Real>(&self, t: f64, place: Vector<R>, moment: Vector<R>) -> [Vector<R>; 2] {
        let here = place.map(|coordinate| coordinate.re());
        let shift = place - here.map(R::from);
        let gradients = self.field.gradients(t, here);
        let value = self.field.value(t, here);
        let field = Vector::from_fn(|axis| gradients[axis].map(R::from).dot(shift) + value[axis]);

        let force_by = |gradients: [Vector; 3]| {
            let [x, y, z] = gradients.map(|gradient| gradient.map(R::from));
            x * moment.x + y * moment.y + z * moment.z
        };
        let mut force = force_by(gradients);
        for axis in 0..self.field.dimension() {
            if R::NDERIV > 0 && self.field.0.iter().any(|formula| formula.uses(axis)) {
                let [before, after] = [-self.step, self.step]
                    .map(|step| force_by(self.field.gradients(t, here + Vector::unit(axis) * step)));
                force += (after - before) * (shift[axis] / (2.0 * self.step));
            }
        }
        [force, moment.cross(field)]
    }
}

/// A magnetized filament. A link's group is its two points, and in 3D its director.
pub struct MagneticLinks {
    /// The field.
    pub field: MagneticField,
    /// The moment of each link, along the axes of its frame. In 2D the first of those is z.
    pub moments: Vec<Vector>,
}

impl MagneticLinks {
    fn on_a_link<R: Real>(&self, link: usize, t: f64, [p, q, director]: [Vector<R>; 3]) -> [[R; 3]; 3] {
        let frame = Triad::new(q - p, director);
        let moment = frame.vector(self.moments[link].map(R::from));
        let [force, torque] = self.field.load(t, (p + q) * 0.5, moment);
        let [on_the_span, on_the_director] = frame.forces_of(torque);
        [force * 0.5 - on_the_span, force * 0.5 + on_the_span, on_the_director].map(Vector::to_array)
    }
}

impl LocalForce<3> for MagneticLinks {
    fn forces<R: Real>(&self, link: usize, t: f64, group: [[R; 3]; 3]) -> [[R; 3]; 3] {
        self.on_a_link(link, t, group.map(Vector::from))
    }
}

impl LocalForce<2> for MagneticLinks {
    fn forces<R: Real>(&self, link: usize, t: f64, [p, q]: [[R; 3]; 2]) -> [[R; 3]; 2] {
        let [on_p, on_q, _] = self.on_a_link(link, t, [p.into(), q.into(), Vector::unit(2).map(R::from)]);
        [on_p, on_q]
    }
}
