//! The model with given forces and velocities added to its own. A reference so makes the blobs do as it would.

use std::sync::Arc;

use stokeslet_geometry::Screw;
use stokeslet_geometry::flat::{add_scaled, dot, minus};
use stokeslet_integrators::{Factors, Fault, Linearization, Ode};

use super::linearized::Linearized;
use super::{Loaded, Model, Snapshot};

/// What is added to a model at one time.
pub struct Nudge {
    /// A force on each point.
    pub forces: Vec<f64>,
    /// Torques about the links of rods, each with the number of its link's director.
    pub torques: Vec<(usize, f64)>,
    /// A velocity of each point, which the fluid does not feel.
    pub velocities: Vec<f64>,
    /// A motion of each frame about its centroid, which the fluid does not feel either.
    pub motions: Vec<Screw>,
}

/// A model, and its nudge at each time.
#[derive(Clone)]
pub struct Nudged {
    /// The model.
    pub model: Arc<Model>,
    /// The nudge at a time.
    pub nudge: Arc<dyn Fn(f64) -> Nudge + Send + Sync>,
}

/// A nudged model at one state.
#[derive(Clone)]
pub struct NudgedFlow {
    /// The forces on the points with those of the nudge, and the rates of the other unknowns.
    pub loads: Vec<f64>,
    /// The points, before the nudge adds its velocities and motions.
    pub snapshot: Snapshot,
    /// The motion of each frame, before the nudge adds its own.
    pub motions: Vec<Screw>,
    /// The rates of the state, with all of the nudge.
    pub rates: Vec<f64>,
    /// The rate at which the nudge's forces and torques work.
    pub power_of_the_nudge: f64,
}

impl Nudged {
    fn loads(&self, t: f64, state: &[f64], nudge: &Nudge) -> Vec<f64> {
        let mut loads = self.model.loads.forces(t, state);
        add_scaled(self.model.layout().coordinates_mut(&mut loads), 1.0, &nudge.forces);
        self.model.loads.attached().pass_on(&mut loads);
        self.model.rods.add_torques(state, &nudge.torques, &mut loads);
        loads
    }

    /// The model remembers its reactions by the state alone, and these are to other `loads`.
    fn loaded(&self, t: f64, state: &[f64], loads: Vec<f64>) -> Result<Loaded<'_>, Fault> {
        let model = &*self.model;
        let Some(constraints) = &model.constraints else { return Ok(Loaded::free(loads)) };
        let held = constraints.solve_anew(t, state, &model.without_held_forces(t, state, &loads))?;
        Ok(model.with_reactions(loads, held))
    }

    fn add_velocities(&self, state: &[f64], nudge: &Nudge, rates: &mut [f64]) {
        let Model { rods, .. } = &*self.model;
        let before = rates.to_vec();
        add_scaled(self.model.layout().coordinates_mut(rates), 1.0, &nudge.velocities);
        self.add_motions(state, &nudge.motions, rates);
        let mut added = minus(rates, &before);
        rods.add_transport(state, &mut added);
        add_scaled(&mut rates[rods.places()], 1.0, &added[rods.places()]);
    }

    fn add_motions(&self, state: &[f64], motions: &[Screw], rates: &mut [f64]) {
        self.model.held.add_motions(state, motions, rates);
        self.model.loads.attached().carry(rates);
    }

    /// Solves for the flow at a state.
    pub fn flow(&self, t: f64, state: &[f64]) -> Result<NudgedFlow, Fault> {
        let nudge = (self.nudge)(t);
        let loads = self.loads(t, state, &nudge);
        let loaded = self.loaded(t, state, loads.clone())?;
        let mut rates = self.model.rates(t, state, &loaded);
        let snapshot = self.model.snapshot_of(t, state, &loaded, &rates);
        self.add_velocities(state, &nudge, &mut rates);
        let motions = loaded.held.map_or(Vec::new(), |held| held.motions());
        let power_of_the_nudge = dot(&nudge.forces, self.model.layout().coordinates(&rates))
            + self.model.rods.power_of(&nudge.torques, t, state, &loads);
        Ok(NudgedFlow { loads, snapshot, motions, rates, power_of_the_nudge })
    }
}

impl Ode for Nudged {
    fn rhs(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.flow(t, state)?.rates)
    }

    /// That of the model alone, which is near enough to choose steps by.
    fn derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.model.derivative(t, state, v)
    }

    fn carried(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.model.carried(t, state)
    }

    fn linearized(
        &self,
        t: f64,
        state: &[f64],
        tensions: &[f64],
    ) -> Result<Box<dyn Linearization + '_>, Fault> {
        let nudge = (self.nudge)(t);
        let loads = self.loads(t, state, &nudge);
        let loaded = self.loaded(t, state, loads.clone())?;
        let inner = Linearized::under(&self.model, t, state, tensions, &loads, loaded)?;
        let mut rhs = inner.rhs().to_vec();
        self.add_velocities(state, &nudge, &mut rhs);
        let spins = nudge.motions.into_iter().map(Screw::angular_part).collect();
        Ok(Box::new(NudgedLinearization { nudged: self, inner, rhs, spins }))
    }

    fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        self.model.admits(state)
    }

    fn noise(&self) -> f64 {
        self.model.noise()
    }
}

struct NudgedLinearization<'a> {
    nudged: &'a Nudged,
    inner: Linearized<'a>,
    rhs: Vec<f64>,
    /// The turning part of the nudge's motions, whose velocities are linear in the state.
    spins: Vec<Screw>,
}

impl Linearization for NudgedLinearization<'_> {
    fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut changes = self.inner.derivative(v)?;
        self.nudged.add_motions(v, &self.spins, &mut changes);
        Ok(changes)
    }

    fn carried_after(&self, change: &[f64]) -> Vec<f64> {
        self.inner.carried_after(change)
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        self.inner.factor(shift)
    }
}
