//! What can be read from smooth membranes, with its gradients.

use stokeslet_estimators::Reading;
use stokeslet_geometry::flat::{add_scaled, scaled};
use stokeslet_geometry::{Enclosure, Symmetric, Vector, shapes};
use stokeslet_integrators::{Fault, Ode, OdeWithAdjoint};
use stokeslet_model::{Blobs, Bodies, Gradients, Observable, Partials, PointFlow, Readings};

use super::operator::Continuum;
use crate::{System, Truth};

/// From this many spacings off a curve, the trapezoid rule gives its flow to rounding.
const FAR: f64 = 5.0;
/// For a place that is nearer, the points are doubled up to this many. Even on the curve itself the rule is
/// then off by only a few millionths of the flow.
const MOST_POINTS: usize = 1 << 18;

/// The smooth curves through the points of a system whose bodies are all membranes.
pub(crate) struct Curves {
    system: System,
    blobs: Blobs,
    continuum: Continuum,
    /// The flow is read on twice the points, so that the reading adds nothing to the error of the motion.
    doubled: Continuum,
}

impl Curves {
    pub(crate) fn new(system: &System, continuum: &Continuum) -> Self {
        Self {
            system: system.clone(),
            blobs: system.blobs(),
            continuum: continuum.clone(),
            doubled: continuum.doubled(),
        }
    }

    /// The curves of `state` on ever more points, from twice their own until they are enough for `observable`.
    fn doublings(&self, observable: Observable, state: &[f64]) -> Vec<(Continuum, Vec<f64>)> {
        let mut doublings = vec![(self.doubled.clone(), self.continuum.doubled_state(state))];
        while let (Observable::FluidVelocity { at, .. }, Some((continuum, x))) =
            (observable, doublings.last())
            && x.len() <= MOST_POINTS
            && is_near(continuum, x, at)
        {
            doublings.push((continuum.doubled(), continuum.doubled_state(x)));
        }
        doublings
    }

    /// Hands `read` the flow of the finest `doublings`.
    fn with_flow<T>(
        &self,
        doublings: &[(Continuum, Vec<f64>)],
        t: f64,
        read: impl FnOnce(PointFlow) -> T,
    ) -> Result<T, Fault> {
        let (finest, x) = &doublings[doublings.len() - 1];
        // The points' velocities need no more than the first doubling.
        let mut u = self.doubled.rhs(t, &doublings[0].1)?;
        for (coarser, _) in &doublings[..doublings.len() - 1] {
            u = coarser.doubled_state(&u);
        }
        let bodies: Vec<_> = finest.membranes.iter().map(|membrane| membrane.points.clone()).collect();
        Ok(read(PointFlow {
            kernel: &finest.singular,
            background: finest.model.background(),
            bodies: &bodies,
            t,
            x,
            u: &u,
            of_the_fluid: &u,
            f: &finest.forces(x),
            tubes: &[],
            spins_of_tubes: &[],
            rods: &[],
        }))
    }
}

/// Whether a `place` is too near one of the curves through `x` for the trapezoid rule.
fn is_near(continuum: &Continuum, x: &[f64], place: Vector) -> bool {
    continuum.membranes.iter().any(|membrane| {
        let own = membrane.part(x);
        shapes::sides(own.count(), true)
            .any(|ends| (own.at(ends[0]) - place).length() < FAR * own.span(ends).length())
    })
}

impl Readings for Curves {
    fn centroid(&self, body: usize, state: &[f64]) -> Vector {
        self.blobs.centroid(body, state)
    }

    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64 {
        self.continuum.membranes[body]
            .volume(self.system.positions(&self.system.bodies[body], state), enclosure)
    }

    fn spread(&self, body: usize, triangles: &[[usize; 3]], state: &[f64]) -> Symmetric {
        self.blobs.spread(body, triangles, state)
    }

    fn energy(&self, _: f64, state: &[f64]) -> f64 {
        self.continuum.energy(state)
    }

    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        self.with_flow(&self.doublings(observable, state), t, |flow| observable.read(&flow))
    }
}

impl Gradients for Curves {
    fn of_centroid(&self, bodies: Bodies, along: Vector, state: &[f64]) -> Vec<f64> {
        self.blobs.of_centroid(bodies, along, state)
    }

    fn of_volume(&self, bodies: Bodies, _: &Enclosure, state: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; state.len()];
        for membrane in &self.continuum.membranes[bodies.numbers()] {
            membrane.add_part(&mut gradient, 1.0, &membrane.area_gradient(membrane.part(state)));
        }
        gradient
    }

    fn of_spread(
        &self,
        body: usize,
        triangles: &[[usize; 3]],
        weights: Symmetric,
        state: &[f64],
    ) -> Vec<f64> {
        self.blobs.of_spread(body, triangles, weights, state)
    }

    fn of_energy(&self, _: f64, state: &[f64]) -> Vec<f64> {
        scaled(-1.0, &self.continuum.forces(state))
    }

    fn of_observable(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        let doublings = self.doublings(observable, state);
        let Partials { by_x, by_u, by_f, .. } =
            self.with_flow(&doublings, t, |flow| flow.partials(observable))?;
        let (finest, x) = &doublings[doublings.len() - 1];
        let mut gradient = finest.force_changes(x, &by_f);
        add_scaled(&mut gradient, 1.0, &by_x);
        let mut by_velocities = by_u;
        for (coarser, _) in doublings[..doublings.len() - 1].iter().rev() {
            gradient = coarser.doubled_state_transposed(&gradient);
            by_velocities = coarser.doubled_state_transposed(&by_velocities);
        }
        add_scaled(&mut gradient, 1.0, &self.doubled.adjoint(t, &doublings[0].1, &by_velocities)?);
        Ok(self.continuum.doubled_state_transposed(&gradient))
    }
}
