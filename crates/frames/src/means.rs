//! Means over time, by a quadrature on each step.

use std::ops::Range;

use stokeslet_case::Setup;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_integrators::{Fault, Radau, Trajectory};
use stokeslet_model::{Blobs, Snapshot};
use stokeslet_nefem::{Reconstruction, gauss};
use stokeslet_report::Frame;
use stokeslet_report::record::Swimmer;
use stokeslet_report::swimmers::{Means, Sample};

use crate::goals_at;

/// Two Gauss nodes on each step are of order 4, which is enough for the digits that a summary shows.
const NODES_OF_A_MEAN: usize = 2;

/// Each swimmer's means, by a quadrature over each step.
pub fn swimmers(setup: &Setup, trajectory: &mut Trajectory) -> Result<Vec<Swimmer>, Fault> {
    if setup.swimmers.is_empty() {
        return Ok(Vec::new());
    }
    let mut means = Means::new(setup);
    let mut add = |t: f64, state: &[f64], weight: f64| {
        let Snapshot { velocities, forces, of_the_fluid, spins, couples, .. } =
            &setup.model.snapshot(t, setup.model.state_within(state))?;
        let of_tubes = couples.iter().map(|&(first, couple)| (first, couple.power)).collect();
        means.add(&Sample { weight, velocities, of_the_fluid, forces, spins, of_tubes });
        Ok::<_, Fault>(())
    };
    if trajectory.steps() == 0 {
        add(0.0, trajectory.last(), 1.0)?;
    }
    let end = trajectory.time();
    visit_samples(setup, trajectory, 0..trajectory.steps(), |t, state, weight| add(t, state, weight / end))?;
    Ok(means.into_records(end, trajectory.last()))
}

/// The integrals of the saved goals over the steps so far.
pub(crate) struct Averages<'a> {
    setup: &'a Setup,
    integrals: Vec<f64>,
    steps: usize,
}

impl<'a> Averages<'a> {
    pub(crate) fn new(setup: &'a Setup) -> Self {
        Self { setup, integrals: vec![0.0; setup.saved_goals.len()], steps: 0 }
    }

    /// Gives the `frame` at a `node` the average up to then, for each goal that is one.
    pub(crate) fn replace_in(
        &mut self,
        frame: &mut Frame,
        blobs: &Blobs,
        trajectory: &mut Trajectory,
        node: usize,
    ) -> Result<(), Fault> {
        let setup = self.setup;
        if node == 0 || !setup.saved_goals.iter().any(|goal| goal.is_averaged) {
            return Ok(());
        }
        visit_samples(setup, trajectory, self.steps..node, |t, state, weight| {
            let snapshot = setup.model.snapshot(t, setup.model.state_within(state))?;
            add_scaled(&mut self.integrals, weight, &goals_at(setup, blobs, t, state, &snapshot));
            Ok(())
        })?;
        self.steps = node;
        for ((value, integral), goal) in frame.goals.iter_mut().zip(&self.integrals).zip(&setup.saved_goals) {
            if goal.is_averaged {
                *value = integral / frame.t;
            }
        }
        Ok(())
    }
}

/// Visits each time, state and weight of a quadrature over some `steps`.
fn visit_samples(
    setup: &Setup,
    trajectory: &mut Trajectory,
    steps: Range<usize>,
    mut visit: impl FnMut(f64, &[f64], f64) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let ivp = &setup.task.ivp;
    // The forces of a stiff structure are right only at the stages.
    let rule = if ivp.stepper.family().is_radau() { Radau::rule() } else { gauss(NODES_OF_A_MEAN).to_vec() };
    for n in steps {
        let x = Reconstruction::new(&*ivp.ode, &*ivp.stepper, trajectory.step(ivp, n)?)?;
        for &(s, weight) in &rule {
            visit(x.time(s), &x.value(s), weight * x.step().h)?;
        }
    }
    Ok(())
}
