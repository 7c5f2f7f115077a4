//! The terms of the derivatives, from the model's multipliers and from the pairs.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use stokeslet_case::Setup;
use stokeslet_estimators::{Averaging, Parts, Sensitivity};
use stokeslet_geometry::flat::dot;
use stokeslet_input::InputError;
use stokeslet_integrators::{Fault, Forcing, Ivp, Step};
use stokeslet_model::{Blobs, Multipliers, Quantity};

use crate::Checked;
use crate::pair::{Pair, Part};

/// From this many pairs on, they are worth handing to other threads.
const PAIRS_FOR_THREADS: usize = 4;

pub(crate) struct Terms {
    blobs: Blobs,
    goal: Arc<Quantity>,
    averaging: Option<Averaging>,
    ivp: Ivp,
    pairs: Vec<Pair>,
    spans: Vec<f64>,
    arrays: Vec<Range<usize>>,
    /// That of the case with all numbers moved at once; absent if the case does not hold so.
    forcing_of_all: Option<Forcing>,
}

fn add(parts: &mut Parts, more: impl IntoIterator<Item = Part>) {
    for Part { number, value, rounding } in more {
        parts.add(number, value, rounding);
    }
}

impl Terms {
    /// The terms for the inputs of a `setup`.
    pub(crate) fn new(
        setup: &Setup,
        pairs: Vec<Pair>,
        spans: Vec<f64>,
        forcing_of_all: Option<Forcing>,
    ) -> Checked<Self> {
        let objective = setup.goal.as_ref().map(|goal| &goal.objective);
        let goal = objective
            .and_then(|objective| objective.quantity())
            .ok_or_else(|| InputError::new("the goal has no value"))?;
        Ok(Self {
            blobs: setup.blobs(),
            goal: goal.clone(),
            averaging: objective.and_then(|objective| objective.averaging()),
            ivp: setup.task.ivp.clone(),
            pairs,
            spans,
            arrays: setup.inputs.iter().map(|input| input.numbers.clone()).collect(),
            forcing_of_all,
        })
    }

    /// The multipliers of `(w, F)`, where the state may end with an average.
    fn multipliers(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Multipliers, Fault> {
        let model = &self.blobs.model;
        let on_goal = self.averaging.map_or(0.0, |Averaging { end, unit, .. }| w[w.len() - 1] / (end * unit));
        self.blobs.multipliers(t, model.state_within(x), model.state_within(w), &self.goal, on_goal)
    }

    /// Adds the parts that each pair has.
    fn add_each(
        &self,
        parts: &mut Parts,
        has: impl Fn(&Pair) -> Result<Vec<Part>, Fault> + Sync,
    ) -> Result<(), Fault> {
        // Ranks must make their sums in one order.
        let (with_sums, without): (Vec<_>, Vec<_>) = self.pairs.iter().partition(|pair| pair.takes_sums());
        let mut all: Vec<_> = with_sums.into_iter().map(&has).collect();
        if without.len() < PAIRS_FOR_THREADS {
            all.extend(without.into_iter().map(&has));
        } else {
            all.par_extend(without.into_par_iter().map(&has));
        }
        for of_a_pair in all {
            add(parts, of_a_pair?);
        }
        Ok(())
    }
}

impl Sensitivity for Terms {
    fn spans(&self) -> &[f64] {
        &self.spans
    }

    fn arrays(&self) -> &[Range<usize>] {
        &self.arrays
    }

    fn add_the_goal(&self, x: &[f64], parts: &mut Parts) -> Result<Vec<f64>, Fault> {
        let mut gradient = vec![0.0; x.len()];
        let Some(Averaging { end, unit, .. }) = self.averaging else {
            let multipliers = self.blobs.multipliers(self.ivp.end, x, &gradient, &self.goal, 1.0)?;
            self.add_each(parts, |pair| pair.of_the_goal(&multipliers))?;
            return Ok(multipliers.by_state);
        };
        // The state holds the integral over the original's final time.
        let average = unit * x[x.len() - 1];
        add(
            parts,
            self.pairs.iter().filter_map(|pair| pair.of_a_whole(|variant| average * end / variant.end)),
        );
        gradient[x.len() - 1] = unit;
        Ok(gradient)
    }

    fn add_a_stage(&self, t: f64, x: &[f64], w: &[f64], parts: &mut Parts) -> Result<Vec<f64>, Fault> {
        let multipliers = self.multipliers(t, x, w)?;
        self.add_each(parts, |pair| pair.of_a_stage(t, self.ivp.end, &multipliers))?;
        let mut product = multipliers.by_state;
        product.resize(x.len(), 0.0);
        Ok(product)
    }

    fn add_a_node(&self, t: f64, x: &[f64], z: &[f64], parts: &mut Parts) -> Result<(), Fault> {
        let Ivp { ode, forcing, end, .. } = &self.ivp;
        if !self.pairs.iter().flat_map(|pair| &pair.windows).any(|window| window.node == t) {
            return Ok(());
        }
        let mut times = vec![t, forcing.just_after(t)];
        if t == *end {
            times = vec![forcing.seen(0.0..t).end];
            let rate = dot(z, &ode.rhs(times[0], x)?);
            add(parts, self.pairs.iter().filter_map(|pair| pair.of_a_whole(|variant| rate * variant.end)));
        }
        let sides = times.into_iter().map(|t| self.multipliers(t, x, z)).collect::<Result<Vec<_>, _>>()?;
        self.add_each(parts, |pair| {
            let window = pair.windows.iter().find(|window| window.node == t);
            Ok(window.map_or(Vec::new(), |window| pair.of_a_window(window, *end, &sides)))
        })
    }

    fn add_the_start(&self, z: &[f64], parts: &mut Parts) {
        for pair in &self.pairs {
            add(parts, pair.of_the_start(z));
        }
    }

    fn unresolved(&self, step: &Step, part: Range<f64>) -> f64 {
        let of_each = || {
            self.pairs
                .iter()
                .map(|pair| pair.variants[1].forcing.unresolved(step, part.clone()))
                .fold(0.0, f64::max)
        };
        self.forcing_of_all.as_ref().map_or_else(of_each, |forcing| forcing.unresolved(step, part.clone()))
    }
}
