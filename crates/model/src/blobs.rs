//! The readings of a model's bodies, where their points stand for nothing but themselves.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Reading;
use stokeslet_geometry::{
    Enclosure, Symmetric, Vector, Vectors, VectorsMut, VolumeMoments, add_spread_gradient,
};
use stokeslet_integrators::Fault;

use crate::{Bodies, Gradients, Model, Observable, PointFlow, Readings, Snapshot};

/// A model, with its points divided among bodies.
#[derive(Clone)]
pub struct Blobs {
    /// The model.
    pub model: Arc<Model>,
    /// The points of each body.
    pub bodies: Vec<Range<usize>>,
}

impl Blobs {
    /// The positions of one body's points.
    pub fn points<'a>(&self, body: usize, state: &'a [f64]) -> Vectors<'a> {
        self.model.layout().vectors(state).part(self.bodies[body].clone())
    }

    /// A gradient in `state` that is zero but for what `add` puts on the points of each of some `bodies`.
    fn gradient_in(&self, bodies: Bodies, state: &[f64], add: impl Fn(Vectors, &mut VectorsMut)) -> Vec<f64> {
        let layout = self.model.layout();
        let mut gradient = vec![0.0; state.len()];
        for body in bodies.numbers() {
            let own = &mut gradient[layout.places_of(self.bodies[body].clone())];
            add(self.points(body, state), &mut VectorsMut::new(own, layout.dimension));
        }
        gradient
    }

    /// The flow at a state, whose points are as a `snapshot` has them.
    pub fn flow<'a>(&'a self, t: f64, state: &'a [f64], snapshot: &'a Snapshot) -> PointFlow<'a> {
        PointFlow {
            kernel: self.model.kernel(),
            background: self.model.background(),
            bodies: &self.bodies,
            t,
            x: self.model.layout().coordinates(state),
            u: &snapshot.velocities,
            of_the_fluid: &snapshot.of_the_fluid,
            f: &snapshot.forces,
            tubes: self.model.tubes(),
            spins_of_tubes: &snapshot.spins_of_tubes,
            rods: &snapshot.rods,
        }
    }

    /// Solves for the flow at a state, and hands it to `read`.
    fn with_flow<T>(&self, t: f64, state: &[f64], read: impl FnOnce(PointFlow) -> T) -> Result<T, Fault> {
        let snapshot = self.model.snapshot(t, self.model.state_within(state))?;
        Ok(read(self.flow(t, state, &snapshot)))
    }
}

impl Readings for Blobs {
    fn centroid(&self, body: usize, state: &[f64]) -> Vector {
        self.points(body, state).mean()
    }

    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64 {
        enclosure.content(self.points(body, state))
    }

    fn spread(&self, body: usize, triangles: &[[usize; 3]], state: &[f64]) -> Symmetric {
        let x = self.points(body, state);
        VolumeMoments::within(triangles, x, x.mean()).spread()
    }

    fn energy(&self, t: f64, state: &[f64]) -> f64 {
        self.model.loads().energy(t, state).0
    }

    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        self.with_flow(t, state, |flow| observable.read(&flow))
    }
}

impl Gradients for Blobs {
    fn of_centroid(&self, bodies: Bodies, along: Vector, state: &[f64]) -> Vec<f64> {
        let count = bodies.points(&self.bodies).len();
        self.gradient_in(bodies, state, |x, gradient| {
            for point in 0..x.count() {
                gradient.add(point, along * (1.0 / count as f64));
            }
        })
    }

    fn of_volume(&self, bodies: Bodies, enclosure: &Enclosure, state: &[f64]) -> Vec<f64> {
        self.gradient_in(bodies, state, |x, gradient| enclosure.add_gradient(x, 1.0, gradient))
    }

    fn of_spread(
        &self,
        body: usize,
        triangles: &[[usize; 3]],
        weights: Symmetric,
        state: &[f64],
    ) -> Vec<f64> {
        self.gradient_in(Bodies::one(body), state, |x, gradient| {
            add_spread_gradient(triangles, x, weights, gradient)
        })
    }

    fn of_energy(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.model.loads().energy(t, state).1
    }

    fn of_observable(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        let own = self.model.state_within(state);
        let mut gradient =
            self.multipliers_of_the_flow(t, own, &vec![0.0; own.len()], observable, 1.0)?.by_state;
        gradient.resize(state.len(), 0.0);
        Ok(gradient)
    }
}
