//! What the points' errors do to each goal at a frame.

use std::sync::Arc;

use stokeslet_case::Setup;
use stokeslet_estimators::{Reading, Readout};
use stokeslet_geometry::flat::plus;
use stokeslet_geometry::{Enclosure, Pose, Symmetric, Vector};
use stokeslet_integrators::Fault;
use stokeslet_model::{Blobs, Objective, Observable, Quantity, Readings};

/// The blobs, with the centre and the volume of each true solid in place of those of its points.
struct TrueSolids {
    blobs: Blobs,
    /// For each body that keeps a shape, its centre at the start and its volume.
    solids: Vec<Option<(Vector, f64)>>,
}

impl Readings for TrueSolids {
    fn centroid(&self, body: usize, state: &[f64]) -> Vector {
        let Some(&Some((center, _))) = self.solids.get(body) else { return self.blobs.centroid(body, state) };
        let own = |state| self.blobs.model.layout().vectors(state).part(self.blobs.bodies[body].clone());
        Pose::between(own(self.blobs.model.start()), own(state)).place(center)
    }

    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64 {
        let of_the_points = self.blobs.volume(body, enclosure, state);
        self.solids
            .get(body)
            .copied()
            .flatten()
            .map_or(of_the_points, |(_, volume)| volume.copysign(of_the_points))
    }

    fn spread(&self, body: usize, triangles: &[[usize; 3]], state: &[f64]) -> Symmetric {
        self.blobs.spread(body, triangles, state)
    }

    fn energy(&self, t: f64, state: &[f64]) -> f64 {
        self.blobs.energy(t, state)
    }

    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        self.blobs.observe(observable, t, state)
    }
}

pub(crate) struct GoalErrors<'a> {
    setup: &'a Setup,
    /// For each saved goal and then the estimate's, its computed and its true reading. An average has none, nor has a goal that
    /// reads the flow, whose error the points do not tell.
    readouts: Vec<Option<[Arc<dyn Readout>; 2]>>,
}

impl<'a> GoalErrors<'a> {
    /// Those of a `setup` whose error `is_whole`, or is that of the steps alone.
    pub(crate) fn new(setup: &'a Setup, is_whole: bool) -> Self {
        let mut solids = Vec::new();
        for body in setup.bodies.iter().filter(|_| is_whole && !setup.task.is_instant()) {
            let shape = body.rigid_shape(setup.start().part(body.points.clone()));
            solids.push(shape.map(|(shape, pose)| (pose.place(shape.center()), shape.volume())));
        }
        let bodies: [Arc<dyn Readings>; 2] =
            [Arc::new(setup.blobs()), Arc::new(TrueSolids { blobs: setup.blobs(), solids })];
        let of_saved_goals =
            setup.saved_goals.iter().map(|goal| (!goal.is_averaged).then_some(&goal.quantity));
        let objective = setup.goal.as_ref().map(|goal| &goal.objective);
        let of_the_estimate =
            if let Some(Objective::AtTheEnd(quantity)) = objective { Some(quantity) } else { None };
        let both = |quantity: &Arc<Quantity>| {
            (!quantity.reads_the_flow()).then(|| bodies.clone().map(|bodies| quantity.readout(bodies)))
        };
        Self {
            setup,
            readouts: of_saved_goals
                .chain([of_the_estimate])
                .map(|quantity| quantity.and_then(both))
                .collect(),
        }
    }

    /// Each goal's error at a time when the `state` has this `error`; NaN where it is not known.
    pub(crate) fn at(&self, t: f64, state: &[f64], error: &[f64]) -> Vec<f64> {
        let computed = self.setup.model.state_within(state);
        let corrected = plus(computed, 1.0, &error[..computed.len()]);
        let of_a_goal = |readouts: &Option<[Arc<dyn Readout>; 2]>| {
            let [of_the_blobs, of_the_truth] = readouts.as_ref()?;
            Some(of_the_truth.read(t, &corrected).ok()?.value - of_the_blobs.read(t, computed).ok()?.value)
        };
        self.readouts.iter().map(|readouts| of_a_goal(readouts).unwrap_or(f64::NAN)).collect()
    }
}
