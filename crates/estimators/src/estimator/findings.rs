//! What the phases hand on to each other.

use stokeslet_adjoint::Plan;
use stokeslet_geometry::flat::{minus, norm};
use stokeslet_integrators::{Fault, Step};

use super::quick::Products;
use super::{Question, neighbour};
use crate::terms::Ledger;
use crate::{Budget, StepBudget, Terms};

#[derive(Clone, Debug)]
pub(crate) struct Findings {
    /// The nodes at which the error is kept.
    pub(crate) frames: Vec<usize>,
    /// Transport's plan for each step; none for an implicit method.
    pub(crate) plans: Vec<Plan>,
    pub(crate) budget: Budget,
    /// Whether the error is carried with the equation's quick products.
    pub(crate) is_quick: bool,
}

impl Findings {
    /// The equation that carries the error of a `question` forward and backward.
    pub(super) fn carrier<'a>(&self, question: &Question<'a>) -> Products<'a> {
        Products { ode: &**question.exact_ode, are_quick: self.is_quick }
    }

    pub(super) fn is_frame(&self, node: usize) -> bool {
        self.frames.binary_search(&node).is_ok()
    }

    /// `e(T)`, once the first phase is complete.
    pub(super) fn final_error(&self) -> &[f64] {
        &self.budget.errors[self.budget.errors.len() - 1]
    }

    /// Makes room for the share of each of these many `steps`, and of each point.
    pub(super) fn open_the_ledger(&mut self, question: &Question, steps: usize) {
        self.budget.steps = vec![StepBudget::default(); steps];
        self.budget.points = Ledger::new(question.task.layout).parts;
    }

    /// Enters each point's part on `step`, which has the number `n`. The steps come from the last to the
    /// first.
    pub(super) fn enter(&mut self, question: &Question, step: &Step, n: usize, parts: Vec<Terms>, z: &[f64]) {
        let adjoint_norm = norm(z);
        let layout = question.task.layout;
        let mut squares = [0.0; 3];
        for (index, component) in layout.coordinates(z).iter().enumerate() {
            squares[index % layout.dimension] += component * component;
        }
        let ivp = &question.task.ivp;
        let unresolved = ivp.forcing.unresolved_nearby(step, ivp.end);
        let is_frame = self.is_frame(n);
        let budget = &mut self.budget;
        if n == 0 {
            neighbour::add_the_start(question.task, question.request, z, budget);
        }
        let mut terms = Terms::default();
        for (sum, part) in budget.points.iter_mut().zip(parts) {
            *sum += part;
            terms += part;
        }
        budget.steps[n] = StepBudget {
            terms,
            adjoint_norm,
            adjoint_by_axis: Some(squares.map(f64::sqrt)),
            at_stake: unresolved * adjoint_norm,
        };
        // For now these are what arises after the frame; closing the ledger turns them round.
        let of_each_point = |term: fn(&Terms) -> f64| budget.points.iter().map(term).collect();
        if is_frame && question.regularization().is_some() {
            budget.regularization_frames.push(of_each_point(|terms| terms.regularization));
        }
        if is_frame && question.request.split && ivp.stepper.family().explicit_table().is_some() {
            budget.explicit_frames.push(of_each_point(|terms| terms.explicit));
            budget.residual_frames.push(of_each_point(|terms| terms.residual));
        }
    }

    /// Adds up the steps, and the spatial error that is the goal's own.
    pub(super) fn close_the_ledger(&mut self, of_the_goal: f64) -> Result<(), Fault> {
        let budget = &mut self.budget;
        budget.total = Terms { space: of_the_goal, ..Terms::default() };
        for step in &budget.steps {
            budget.total += step.terms;
        }
        for frames in
            [&mut budget.regularization_frames, &mut budget.explicit_frames, &mut budget.residual_frames]
        {
            *frames = until_each_frame(frames);
            // A run that has resumed from a checkpoint of the first release lacks some.
            if frames.len() != self.frames.len() {
                frames.clear();
            }
        }

        let Terms { residual, explicit, quadrature, time, space, regularization } = budget.total;
        if !(residual + explicit + quadrature + time + space + regularization).is_finite() {
            return Err(Fault("the adjoint grows without bound".into()));
        }
        Ok(())
    }
}

/// What has arisen up to each frame, given what arises after each, from the last but one to the first.
fn until_each_frame(after_each_frame: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let Some(whole) = after_each_frame.last() else { return Vec::new() };
    let mut until: Vec<_> = after_each_frame.iter().rev().map(|after| minus(whole, after)).collect();
    until.push(whole.clone());
    until
}
