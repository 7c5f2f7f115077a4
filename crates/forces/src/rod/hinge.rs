//! What a rod's joints and its clamps have in common: a turn between two frames, and the moment that it takes.

use std::sync::Arc;

use num_dual::Dual64;
use stokeslet_geometry::{Real, Vector, Vectors, flatten};

use crate::{Force, Jacobian, LocalEnergy, Schedule};

/// The energy `∫ B/2 ((κ₁ - κ₁⁰)² + (κ₂ - κ₂⁰)²) + C/2 (τ - τ⁰)² ds`, at some joints.
pub struct Elasticity {
    /// B.
    pub bending: f64,
    /// C.
    pub twisting: f64,
    /// The length of rod that each joint stands for.
    pub lengths: Vec<f64>,
    /// κ₁⁰, κ₂⁰ and τ⁰ at each joint.
    pub rest: [Schedule<f64>; 3],
}

impl Elasticity {
    /// The energy of a `joint` that makes this `turn`, and its moment: the energy's gradient in the turn.
    fn at<R: Real>(&self, joint: usize, t: f64, turn: Vector<R>) -> (R, Vector<R>) {
        let length = self.lengths[joint];
        let moduli = [self.bending, self.bending, self.twisting];
        let excess = Vector::from_fn(|axis| turn[axis] - self.rest[axis].at(joint, t) * length);
        let moment = Vector::from_fn(|axis| excess[axis] * (moduli[axis] / length));
        (moment.dot(excess) * 0.5, moment)
    }
}

/// How some joints answer their turns.
pub(super) enum Response {
    Elastic(Arc<Elasticity>),
    /// With these moments, whatever the turns.
    Constant(Vec<Vector>),
}

impl Response {
    /// The energy of a `joint` that makes this `turn`, and its moment.
    pub(super) fn at<R: Real>(&self, joint: usize, t: f64, turn: Vector<R>) -> (R, Vector<R>) {
        match self {
            Self::Elastic(elasticity) => elasticity.at(joint, t, turn),
            Self::Constant(moments) => (moments[joint].map(R::from).dot(turn), moments[joint].map(R::from)),
        }
    }
}

/// Two frames that follow from a group of `K` points and directors.
pub(super) trait Hinge<const K: usize>: Copy + Send + Sync + 'static {
    /// The turn from the first frame to the second.
    fn turn<R: Real>(&self, group: [[R; 3]; K]) -> Vector<R>;

    /// The force of such hinges on these `groups`.
    fn force(self, response: Response, groups: Vec<[usize; K]>) -> Box<dyn Force>;
}

/// Hinges with their response.
pub(super) struct Responding<H>(pub(super) H, pub(super) Response);

impl<H: Hinge<K>, const K: usize> LocalEnergy<K> for Responding<H> {
    fn energy<R: Real>(&self, joint: usize, t: f64, group: [[R; 3]; K]) -> R {
        self.1.at(joint, t, self.0.turn(group)).0
    }
}

/// The force of elastic hinges, whose moments Newton's method carries.
pub(super) struct Hinges<H, const K: usize> {
    hinge: H,
    elasticity: Arc<Elasticity>,
    groups: Vec<[usize; K]>,
    force: Box<dyn Force>,
}

impl<H: Hinge<K>, const K: usize> Hinges<H, K> {
    pub(super) fn new(hinge: H, elasticity: Elasticity, groups: Vec<[usize; K]>) -> Self {
        let elasticity = Arc::new(elasticity);
        Self {
            force: hinge.force(Response::Elastic(elasticity.clone()), groups.clone()),
            hinge,
            elasticity,
            groups,
        }
    }

    /// The moment of each, if the point or director with each number is `at` a place.
    fn moments_given<R: Real>(
        &self,
        t: f64,
        at: impl Fn(usize) -> Vector<R>,
    ) -> impl Iterator<Item = Vector<R>> {
        let turns =
            self.groups.iter().map(move |group| self.hinge.turn(group.map(|member| at(member).to_array())));
        turns.enumerate().map(move |(joint, turn)| self.elasticity.at(joint, t, turn).1)
    }
}

impl<H: Hinge<K>, const K: usize> Force for Hinges<H, K> {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        self.force.add(t, x, f);
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        self.force.add_derivative(t, x, v, df);
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.force.add_adjoint(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        self.force.energy(t, x, gradient)
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        self.force.add_jacobian(t, x, jacobian);
    }

    fn moments(&self, t: f64, x: &[f64]) -> Vec<f64> {
        flatten(self.moments_given(t, |member| Vectors::new(x, 3).at(member)), 3)
    }

    fn moments_after(&self, t: f64, x: &[f64], v: &[f64]) -> Vec<f64> {
        let moving = |member| Vectors::new(x, 3).at(member).moving_along(Vectors::new(v, 3).at(member));
        flatten(self.moments_given(t, moving).map(|moment| moment.map(|part: Dual64| part.re + part.eps)), 3)
    }

    fn of_constant(&self, moments: &[f64]) -> Option<Box<dyn Force>> {
        Some(
            self.hinge
                .force(Response::Constant(Vectors::new(moments, 3).iter().collect()), self.groups.clone()),
        )
    }
}
