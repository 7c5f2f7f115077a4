//! The material frame of a link.

use stokeslet_geometry::{Real, Vector};

/// The two directors and the tangent, which are right-handed in that order.
#[derive(Clone, Copy)]
pub struct Triad<R = f64> {
    axes: [Vector<R>; 3],
    /// The length of the link.
    length: R,
    /// The part of the state's director along the link, which only a step's error gives it.
    lean: R,
    /// The length of its part across the link.
    reach: R,
}

impl<R: Real> Triad<R> {
    /// The frame of a link with this `span` and this `director`.
    pub fn new(span: Vector<R>, director: Vector<R>) -> Self {
        let length = span.length();
        let tangent = span / length;
        let lean = tangent.dot(director);
        let across = director - tangent * lean;
        let reach = across.length();
        let first = across / reach;
        Self { axes: [first, tangent.cross(first), tangent], length, lean, reach }
    }

    /// The vector that has these `components` along its axes.
    pub fn vector(&self, components: Vector<R>) -> Vector<R> {
        self.axes[0] * components.x + self.axes[1] * components.y + self.axes[2] * components.z
    }

    /// The components of a `vector` along its axes.
    pub fn components(&self, vector: Vector<R>) -> Vector<R> {
        self.axes.map(|axis| axis.dot(vector)).into()
    }

    /// The turn from this frame to the `next`, along the axes of either. Its size is `2 tan(θ/2)`, as that of a planar
    /// bend is.
    pub fn turn_to(&self, next: &Self) -> Vector<R> {
        let mut twice_the_sine = Vector::ZERO.map(R::from);
        let mut one_and_the_trace = R::from(1.0);
        for (from, to) in self.axes.into_iter().zip(next.axes) {
            twice_the_sine += from.cross(to);
            one_and_the_trace += from.dot(to);
        }
        self.components(twice_the_sine) * (one_and_the_trace.recip() * 2.0)
    }

    /// The forces on the span and on the director that do the work of a `torque` on the frame.
    pub(crate) fn forces_of(&self, torque: Vector<R>) -> [Vector<R>; 2] {
        let [_, second, tangent] = self.axes;
        let on_the_director = second * (torque.dot(tangent) / self.reach);
        [(torque.cross(tangent) - on_the_director * self.lean) / self.length, on_the_director]
    }
}
