//! The derivative of the equation of motion, and its adjoint.

use stokeslet_geometry::Screw;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_integrators::{Fault, Product};
use stokeslet_kernels::Stokeslets;

use super::{Loaded, Model};
use crate::constraints::OnReactions;
use crate::rods::Instant;

/// GMRES leaves this relative residual in a quick product, which is a thousandth of the error that such a product may have.
const RESIDUAL_OF_A_QUICK_SOLVE: f64 = 1e-7;

/// The gradients of a weighted sum of the rates, with the reactions following.
pub(crate) struct Pulled {
    pub(crate) by_state: Vec<f64>,
    pub(crate) by_loads: Vec<f64>,
    /// In a velocity that is added to the fluid's at each point.
    pub(crate) by_flow: Vec<f64>,
    /// In each frame's given load.
    pub(crate) by_loads_of_frames: Vec<Screw>,
}

impl Loaded<'_> {
    /// A solve for reactions would magnify the error of single precision.
    fn may_sum_in_single(&self) -> bool {
        self.is_quick && self.held.is_none()
    }

    fn enough_of_a_solve(&self) -> f64 {
        if self.is_quick { RESIDUAL_OF_A_QUICK_SOLVE } else { 0.0 }
    }
}

impl Model {
    /// The paper's Fréchet derivative `DS_ε[x](v)`, given the change of the loads.
    pub(crate) fn push_forward(
        &self,
        t: f64,
        state: &[f64],
        loaded: &Loaded,
        v: &[f64],
        load_changes: Vec<f64>,
    ) -> Result<Vec<f64>, Fault> {
        let layout = self.layout();
        let x = layout.coordinates(state);
        let f = layout.coordinates(&loaded.loads);
        let dx = layout.coordinates(v);
        let df = layout.coordinates(&load_changes);

        let mut rate_changes = load_changes.clone();
        let du = layout.coordinates_mut(&mut rate_changes);
        let sum =
            if loaded.may_sum_in_single() { Stokeslets::quick_derivative } else { Stokeslets::derivative };
        sum(&self.kernel, x, f, dx, df, du);
        self.felt_background.add_derivative(t, x, dx, du);
        if let Some(held) = &loaded.held {
            held.correct_derivative(v, &mut rate_changes, loaded.enough_of_a_solve())?;
        }
        self.loads.attached().carry(&mut rate_changes);
        if !self.rods.is_empty() {
            self.rods.set_rate_changes(self.instant(t, state, loaded), v, &load_changes, &mut rate_changes);
        }
        Ok(rate_changes)
    }

    /// The Jacobian of free points, with `sum(dx, df)` in place of the change of `M f`. Links count as at rest.
    pub(super) fn jacobian_with<'a>(
        &'a self,
        t: f64,
        state: &'a [f64],
        sum: impl Fn(&[f64], &[f64]) -> Vec<f64> + 'a,
    ) -> Product<'a> {
        let layout = self.layout();
        let loads = if self.rods.is_empty() { Vec::new() } else { self.loads.forces(t, state) };
        let at_rest = vec![0.0; loads.len()];
        Box::new(move |v| {
            let load_changes = self.loads.derivative(t, state, v);
            let mut changes = load_changes.clone();
            changes[..layout.first].fill(0.0);
            let mut du = sum(layout.coordinates(v), layout.coordinates(&changes));
            self.felt_background.add_derivative(t, layout.coordinates(state), layout.coordinates(v), &mut du);
            layout.coordinates_mut(&mut changes).copy_from_slice(&du);
            self.loads.attached().carry(&mut changes);
            let instant = Instant { t, state, loads: &loads, rates: &at_rest };
            self.rods.set_rate_changes(instant, v, &load_changes, &mut changes);
            changes
        })
    }

    /// The gradient in the state of `(w, rates)`, plus the weights `on_reactions` times those, at a state that is
    /// `loaded`: the steps of [`Self::push_forward`], transposed and in reverse order.
    pub(crate) fn pull_back(
        &self,
        t: f64,
        state: &[f64],
        loaded: &Loaded,
        w: &[f64],
        on_reactions: Option<OnReactions>,
    ) -> Result<Pulled, Fault> {
        let layout = self.layout();
        let x = layout.coordinates(state);
        let f = layout.coordinates(&loaded.loads);
        let mut by_loads = w.to_vec();
        let mut by_links = Vec::new();
        if !self.rods.is_empty() {
            by_links.resize(w.len(), 0.0);
            self.rods.pull_back(self.instant(t, state, loaded), &mut by_loads, &mut by_links);
        }
        self.loads.attached().pass_on(&mut by_loads);
        let through_the_held = match &loaded.held {
            Some(held) => {
                Some(held.correct_adjoint(&mut by_loads, on_reactions, loaded.enough_of_a_solve())?)
            }
            None => None,
        };

        let phi = layout.coordinates(&by_loads).to_vec();
        let mut by_x = vec![0.0; x.len()];
        let sum = if loaded.may_sum_in_single() { Stokeslets::quick_adjoint } else { Stokeslets::adjoint };
        sum(&self.kernel, x, f, &phi, layout.coordinates_mut(&mut by_loads), &mut by_x);
        self.felt_background.add_adjoint(t, x, &phi, &mut by_x);
        if let Some(on_reactions) = on_reactions {
            add_scaled(layout.coordinates_mut(&mut by_loads), 1.0, on_reactions.forces);
        }

        let mut by_state = self.loads.adjoint(t, state, &by_loads);
        add_scaled(layout.coordinates_mut(&mut by_state), 1.0, &by_x);
        let mut by_loads_of_frames = Vec::new();
        if let Some(through) = through_the_held {
            add_scaled(&mut by_state, 1.0, &through.by_state);
            by_loads_of_frames = through.by_loads_of_frames;
        }
        add_scaled(&mut by_state[..by_links.len()], 1.0, &by_links);
        Ok(Pulled { by_state, by_loads, by_flow: phi, by_loads_of_frames })
    }
}
