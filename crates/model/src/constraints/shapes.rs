//! The shapes that bodies keep. In free space a body's own mobility only turns with it, so one factorization
//! serves all its states, and all bodies that are congruent to it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use faer::Mat;
use stokeslet_geometry::flat::{add_scaled, dot, norm, scaled};
use stokeslet_geometry::{Rotation, Vector, Vectors, flatten};
use stokeslet_integrators::krylov::orthonormalized;
use stokeslet_kernels::Stokeslets;

use super::cholesky::Cholesky;
use crate::matrix::lower_half_of_the_mobility;
use crate::work::work_of_lu;

/// A body has a shape while none of its points is further off it than this share of its size. The stages of a
/// step bend it a little.
const MOST_MISFIT: f64 = 0.02;
/// Two bodies share a shape if they agree to this share.
const CONGRUENT: f64 = 1e-6;
/// A body is compared with this many of the shapes before it.
const SHAPES_COMPARED: usize = 16;
/// Fewer points than this are factored afresh as quickly.
const FEWEST_POINTS: usize = 8;
/// The factors of large shapes may take this many bytes in all.
const MOST_BYTES: f64 = 256e6;
/// A velocity counts as an affine field if it is one to this share.
const AFFINE: f64 = 1e-9;

/// The inverse of a shape's scaled mobility.
pub(super) struct Inverse {
    factor: Cholesky,
    /// An orthonormal basis of the affine velocity fields, and the forces that each takes. Most velocities
    /// that a rigid body is asked for are such fields, and need no solve then.
    fields: Vec<Vec<f64>>,
    responses: Vec<Vec<f64>>,
    /// The typical mobility of all held points, which scales their system, over that of its own.
    scale: f64,
}

impl Inverse {
    /// That of a `shape` among points that have the kernel `of_all`.
    fn new(of_all: &Stokeslets, Shape { points, epsilon, .. }: &Shape) -> Option<Self> {
        let x = Vectors::new(points, of_all.dimension());
        let kernel = of_all.with_width(*epsilon).around_a_body(x.extent());
        let all: Vec<_> = (0..x.count()).collect();
        let fields = affine_fields(x);
        let mut solved = Mat::from_fn(points.len(), fields.len(), |row, field| fields[field][row]);
        let factor = Cholesky::new(lower_half_of_the_mobility(&kernel, x, &all, points.len()), &mut solved)?;
        let responses = (0..fields.len()).map(|field| solved.col_as_slice(field).to_vec()).collect();
        Some(Self { factor, fields, responses, scale: of_all.typical_mobility() / kernel.typical_mobility() })
    }

    /// Replaces the velocities `u` of a body with this `rotation` by the forces that cause them.
    pub(super) fn apply(&self, rotation: Rotation, dimension: usize, u: &mut [f64]) {
        let turned = |rotation: Rotation, all: &[f64]| {
            flatten(Vectors::new(all, dimension).iter().map(|v| rotation.turn(v)), dimension)
        };
        let mut rest = turned(rotation.inverse(), u);
        let mut forces = vec![0.0; u.len()];
        for (field, response) in self.fields.iter().zip(&self.responses) {
            let along = dot(field, &rest);
            add_scaled(&mut rest, -along, field);
            add_scaled(&mut forces, along, response);
        }
        if norm(&rest) > AFFINE * norm(u) {
            self.factor.solve(&mut rest);
            add_scaled(&mut forces, 1.0, &rest);
        }
        u.copy_from_slice(&turned(rotation, &scaled(self.scale, &forces)));
    }
}

fn affine_fields(x: Vectors) -> Vec<Vec<f64>> {
    let d = x.dimension();
    let size = x.extent();
    let root = (x.count() as f64).sqrt();
    let mut fields = Vec::new();
    for along in (0..d).map(Vector::unit) {
        fields.push(flatten(x.arms().map(|_| along / root), d));
        for axis in 0..d {
            fields.push(flatten(x.arms().map(|arm| along * (arm[axis] / size / root)), d));
        }
    }
    orthonormalized(fields)
}

struct Shape {
    points: Vec<f64>,
    size: f64,
    epsilon: f64,
    inverse: OnceLock<Option<Arc<Inverse>>>,
}

impl Shape {
    /// The rotation of the shape that fits the points `x` to this `share` of its size, if there is one.
    fn fit(&self, x: Vectors, share: f64) -> Option<Rotation> {
        let own = Vectors::new(&self.points, x.dimension());
        if own.count() != x.count() {
            return None;
        }
        let rotation = Rotation::between(own, x);
        let fits = own
            .arms()
            .zip(x.arms())
            .all(|(from, to)| (rotation.turn(from) - to).length() <= share * self.size);
        fits.then_some(rotation)
    }

    fn bytes(&self) -> f64 {
        (size_of::<f32>() * self.points.len().pow(2) / 2) as f64
    }
}

/// A body that has its shape at one state.
pub(super) struct TurnedShape {
    /// Among the constrained points.
    pub(super) points: Range<usize>,
    pub(super) inverse: Arc<Inverse>,
    pub(super) rotation: Rotation,
}

#[derive(Default)]
pub(super) struct Shapes {
    shapes: Vec<Shape>,
    /// The points of each body that has one, with its number.
    bodies: Vec<(Range<usize>, usize)>,
}

impl Shapes {
    /// The shapes of those `bodies` among the points `x` that have no more than the `most` points.
    pub(super) fn new(kernel: &Stokeslets, x: Vectors, bodies: Vec<Range<usize>>, most: usize) -> Self {
        let mut all = Self::default();
        let mut bytes = 0.0;
        for body in bodies.into_iter().filter(|body| (FEWEST_POINTS..=most).contains(&body.len())) {
            let own = x.part(body.clone());
            let mut earlier = (0..all.shapes.len()).rev().take(SHAPES_COMPARED);
            let epsilon = kernel.epsilon_of(body.start);
            let serves = |shape: &Shape| shape.epsilon == epsilon && shape.fit(own, CONGRUENT).is_some();
            if let Some(number) = earlier.find(|&number| serves(&all.shapes[number])) {
                all.bodies.push((body, number));
                continue;
            }
            let shape = Shape {
                points: flatten(own.iter(), x.dimension()),
                size: own.extent(),
                epsilon,
                inverse: OnceLock::new(),
            };
            if bytes + shape.bytes() <= MOST_BYTES && shape.size > 0.0 {
                bytes += shape.bytes();
                all.bodies.push((body, all.shapes.len()));
                all.shapes.push(shape);
            }
        }
        all
    }

    /// The points in all bodies that have one.
    pub(super) fn points(&self) -> usize {
        self.bodies.iter().map(|(points, _)| points.len()).sum()
    }

    /// The entries that a solve with all bodies' factors reads.
    pub(super) fn entries(&self) -> f64 {
        self.bodies.iter().map(|&(_, number)| (self.shapes[number].points.len() as f64).powi(2)).sum()
    }

    /// The work of making all factors. Cholesky's takes half of that of LU.
    pub(super) fn work(&self) -> f64 {
        self.shapes.iter().map(|shape| work_of_lu(shape.points.len()) / 2.0).sum()
    }

    /// The bytes of all factors, and of the largest matrix while it is factored.
    pub(super) fn memory(&self) -> f64 {
        let each = self.shapes.iter().map(Shape::bytes);
        let whole_over_factor = (2 * size_of::<f64>() / size_of::<f32>()) as f64;
        each.clone().sum::<f64>() + whole_over_factor * each.fold(0.0, f64::max)
    }

    /// The bodies that have their shapes at the points `x`. Within ε of a boundary, free space is no guide.
    pub(super) fn at(&self, kernel: &Stokeslets, x: Vectors) -> Vec<TurnedShape> {
        let mut turned = Vec::new();
        for (points, number) in &self.bodies {
            let shape = &self.shapes[*number];
            let own = x.part(points.clone());
            let is_clear = kernel
                .boundary()
                .is_none_or(|boundary| own.iter().all(|point| boundary.depth(point) > shape.epsilon));
            let Some(rotation) = shape.fit(own, MOST_MISFIT).filter(|_| is_clear) else { continue };
            if shape.inverse.get().is_none() {
                // No lock is held meanwhile, since the sums may hand this thread other work.
                let inverse = Inverse::new(kernel, shape).map(Arc::new);
                shape.inverse.get_or_init(|| inverse);
            }
            if let Some(Some(inverse)) = shape.inverse.get() {
                turned.push(TurnedShape { points: points.clone(), inverse: inverse.clone(), rotation });
            }
        }
        turned
    }
}
