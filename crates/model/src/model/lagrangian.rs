//! How the rates and a goal change with the numbers of a model, at a fixed state.
//!
//! Take `(w, rates)` plus a weighted goal, and add each equation that the reactions solve, times its multiplier. To
//! first order that Lagrangian does not change with the reactions, the frames' motions or the summed flow. So with all
//! of those frozen, its change from this model to a near one is the change of what it stands for. That takes no solve,
//! and a sum only if the two differ in their kernel.

use stokeslet_geometry::Screw;
use stokeslet_geometry::flat::{add_scaled, scaled};
use stokeslet_integrators::Fault;

use super::derivatives::Pulled;
use super::{Loaded, Model, Snapshot};
use crate::constraints::OnReactions;
use crate::rods::Instant;
use crate::{Blobs, Observable, Partials, PointFlow, Quantity};

/// A model solved at one state, with the weight that each part of it has in the Lagrangian.
pub struct Multipliers {
    /// The gradient in the state.
    pub by_state: Vec<f64>,
    state: Vec<f64>,
    /// With the reactions.
    loads: Vec<f64>,
    motions: Vec<Screw>,
    /// Present if the goal reads the flow.
    snapshot: Option<Snapshot>,
    on_rates: Vec<f64>,
    on_loads: Vec<f64>,
    on_flow: Vec<f64>,
    on_slips: Option<Vec<f64>>,
    on_loads_of_frames: Vec<Screw>,
    on_goal: f64,
}

impl Multipliers {
    fn new(state: &[f64], loaded: Loaded, on_rates: Vec<f64>, pulled: Pulled, on_goal: f64) -> Self {
        Self {
            by_state: pulled.by_state,
            state: state.to_vec(),
            motions: loaded.held.map_or(Vec::new(), |held| held.motions()),
            loads: loaded.loads,
            snapshot: None,
            on_rates,
            on_loads: pulled.by_loads,
            on_flow: pulled.by_flow,
            on_slips: None,
            on_loads_of_frames: pulled.by_loads_of_frames,
            on_goal,
        }
    }
}

impl Blobs {
    /// The multipliers of `(w, rates) + on_goal * goal` at a state of the model.
    pub fn multipliers(
        &self,
        t: f64,
        state: &[f64],
        w: &[f64],
        goal: &Quantity,
        on_goal: f64,
    ) -> Result<Multipliers, Fault> {
        if let Quantity::Flow(observable) = goal
            && on_goal != 0.0
        {
            return self.multipliers_of_the_flow(t, state, w, *observable, on_goal);
        }
        let loaded = self.model.loaded(t, state)?;
        let mut pulled = self.model.pull_back(t, state, &loaded, w, None)?;
        if on_goal != 0.0 {
            add_scaled(&mut pulled.by_state, on_goal, &goal.gradient(self, t, state)?);
        }
        Ok(Multipliers::new(state, loaded, w.to_vec(), pulled, on_goal))
    }

    /// The multipliers of `(w, rates) + on_goal * observable`.
    pub(crate) fn multipliers_of_the_flow(
        &self,
        t: f64,
        state: &[f64],
        w: &[f64],
        observable: Observable,
        on_goal: f64,
    ) -> Result<Multipliers, Fault> {
        let model = &*self.model;
        let layout = model.layout();
        let loaded = model.loaded(t, state)?;
        let snapshot = model.snapshot_of(t, state, &loaded, model.instant(t, state, &loaded).rates);
        let Partials { by_x, by_u, by_slip, by_f, by_spins_of_tubes } =
            self.flow(t, state, &snapshot).partials(observable);

        let mut on_rates = w.to_vec();
        add_scaled(layout.coordinates_mut(&mut on_rates), on_goal, &by_u);
        let spins_of_tubes: Vec<_> = by_spins_of_tubes.iter().map(|&by_spin| by_spin * on_goal).collect();
        let on_reactions = OnReactions { forces: &scaled(on_goal, &by_f), spins_of_tubes: &spins_of_tubes };
        let mut pulled = model.pull_back(t, state, &loaded, &on_rates, Some(on_reactions))?;
        add_scaled(layout.coordinates_mut(&mut pulled.by_state), on_goal, &by_x);

        let on_slips = by_slip.map(|by_slip| scaled(on_goal, &by_slip));
        if let (Some(on_slips), Some(held)) = (&on_slips, &loaded.held) {
            held.add_slip_adjoint(on_slips, &mut pulled.by_state);
        }
        if !model.rods.is_empty() {
            let at_rest = vec![0.0; state.len()];
            let instant = Instant { t, state, loads: &loaded.loads, rates: &at_rest };
            let mut by_state = at_rest.clone();
            let mut by_loads = at_rest.clone();
            model.rods.add_partials(observable, &self.bodies, instant, &mut by_state, &mut by_loads);
            add_scaled(&mut pulled.by_state, on_goal, &by_state);
            add_scaled(&mut pulled.by_state, on_goal, &model.loads.adjoint(t, state, &by_loads));
            add_scaled(&mut pulled.by_loads, on_goal, &by_loads);
        }
        Ok(Multipliers {
            snapshot: Some(snapshot),
            on_slips,
            ..Multipliers::new(state, loaded, on_rates, pulled, on_goal)
        })
    }

    /// The terms of its Lagrangian at the time `t`, given its `goal` and the `multipliers` of a near model. The first is
    /// the goal's own. They leave out the sum over all pairs, unless they are `with_the_sum`.
    pub fn terms(&self, t: f64, multipliers: &Multipliers, goal: &Quantity, with_the_sum: bool) -> Vec<f64> {
        let Multipliers { state, on_loads, on_goal, .. } = multipliers;
        let mut terms = vec![0.0];
        let mut on_energy = 0.0;
        if let Quantity::Energy = goal {
            on_energy = *on_goal;
        } else if *on_goal != 0.0 {
            terms[0] = on_goal * self.frozen_value(t, multipliers, goal);
        }
        self.model.append_terms_of_the_motion(t, multipliers, with_the_sum, &mut terms);
        self.model.loads.append_terms(t, state, on_loads, on_energy, &mut terms);
        terms
    }

    /// Its `goal`, if its points had the forces and the velocities that the `multipliers` were found with.
    fn frozen_value(&self, t: f64, multipliers: &Multipliers, goal: &Quantity) -> f64 {
        let Multipliers { state, loads, snapshot, .. } = multipliers;
        let Some(snapshot) = snapshot else {
            return goal.read(self, t, state).map_or(f64::NAN, |reading| reading.value);
        };
        let rods = &self.model.rods.spins(t, state, loads);
        goal.value_given(self, &PointFlow { rods, ..self.flow(t, state, snapshot) }, state)
    }
}

impl Model {
    /// Appends a term for each unknown, and one for each frame.
    fn append_terms_of_the_motion(
        &self,
        t: f64,
        multipliers: &Multipliers,
        with_the_sum: bool,
        terms: &mut Vec<f64>,
    ) {
        let Multipliers { state, loads, motions, on_rates, on_flow, on_slips, on_loads_of_frames, .. } =
            multipliers;
        let layout = self.layout();
        let x = layout.coordinates(state);
        let given = self.held.given(t, state);
        // What the flow adds to the rates is in `on_flow`.
        let rates = self.rates_in_a_flow(t, state, loads, &given, motions, |u| u.fill(0.0));
        let mut of_unknowns: Vec<_> =
            rates.iter().zip(on_rates).map(|(rate, weight)| rate * weight).collect();

        let mut flow = vec![0.0; x.len()];
        if with_the_sum {
            self.kernel.velocity(x, layout.coordinates(loads), &mut flow);
        }
        self.felt_background.add(t, x, &mut flow);
        let [sticking, slips] = self.held.spread_velocities(&given);
        for (place, term) in layout.coordinates_mut(&mut of_unknowns).iter_mut().enumerate() {
            *term += on_flow[place] * (flow[place] - sticking[place]);
            if let Some(on_slips) = on_slips {
                *term += on_slips[place] * slips[place];
            }
        }
        terms.append(&mut of_unknowns);
        terms.extend(self.held.terms_of_the_frames(t, &given, motions, on_loads_of_frames));
    }
}
