//! `F(X)` on a step of the backward solve, and the places at which the terms of the budget are evaluated.
//!
//! Each value costs a large system a sum or more. What a term adds to `F` hardly changes within a step, and only divides the
//! total error, so a large system takes it at one or two places.

use stokeslet_geometry::flat::{combine, minus, norm, plus};
use stokeslet_integrators::{FEW_UNKNOWNS, Fault, Ode};
use stokeslet_nefem::{Reconstruction, gauss};

use crate::Plan;
use crate::plan::{FEWEST_NODES, lagrange};

/// If `F` changes by less than this share within a step, the middle alone gives a mean to a per cent or so.
const SLOW_CHANGE: f64 = 0.1;

/// `F(X)` on one step.
pub struct Samples {
    plan: Plan,
    /// Its values at the nodes of the plan.
    pub rhs: Vec<Vec<f64>>,
    few: Few,
}

/// The places that stand for all nodes.
enum Few {
    /// Each node stands for itself.
    None,
    /// The first and the third of four Gauss nodes. A line through those has almost the mean of any parabola.
    TwoNodes,
    /// The middle, with `F(X)` there. Many methods have stages there, whose values are known.
    Middle(Vec<f64>),
}

impl Samples {
    /// Those of an `ode` on its own step `x`, which has this `plan`. That may have a node more than the plan
    /// `of_the_transport`.
    pub fn new(plan: Plan, of_the_transport: Plan, ode: &dyn Ode, x: &Reconstruction) -> Result<Self, Fault> {
        let step = x.step();
        if step.start.len() <= FEW_UNKNOWNS || !plan.is_plain_with(FEWEST_NODES + 1) {
            return Ok(Self { plan, rhs: plan.rhs(ode, x)?, few: Few::None });
        }
        let is_slow =
            norm(&minus(&step.end_slope, step.start_slope())) <= SLOW_CHANGE * norm(step.start_slope());
        if !(is_slow && of_the_transport.is_plain_with(FEWEST_NODES)) {
            return Ok(Self { plan, rhs: plan.rhs(ode, x)?, few: Few::TwoNodes });
        }
        // The step knows F at its ends. With the transport's three nodes, that gives it at the plan's four, and the total as
        // the transport has it. Differences from the start lose no digits.
        let mut places = vec![(0.0, 0.0), (1.0, 0.0)];
        let mut known = vec![step.start_slope().to_vec(), step.end_slope.clone()];
        for &node in gauss(FEWEST_NODES) {
            places.push(node);
            known.push(x.rhs(ode, node.0)?);
        }
        let changes: Vec<_> = known.iter().map(|value| minus(value, step.start_slope())).collect();
        let mut rhs = Vec::new();
        for (s, _) in plan.quadrature() {
            let change = combine((0..places.len()).map(|place| lagrange(&places, place, s)), &changes);
            rhs.push(plus(step.start_slope(), 1.0, &change));
        }
        let middle = known.swap_remove(2 + FEWEST_NODES / 2);
        Ok(Self { plan, rhs, few: Few::Middle(middle) })
    }

    /// The values at the plan's nodes of a function that is known `at` a place, given `F(X)` there.
    pub fn exactly(
        &self,
        mut at: impl FnMut(f64, &[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<Vec<Vec<f64>>, Fault> {
        self.plan.quadrature().zip(&self.rhs).map(|((s, _), rhs)| at(s, rhs)).collect()
    }

    /// The same for a function that hardly changes within the step, and need not be exact.
    pub fn roughly(
        &self,
        mut at: impl FnMut(f64, &[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<Vec<Vec<f64>>, Fault> {
        let nodes: Vec<_> = self.plan.quadrature().map(|(s, _)| s).collect();
        match &self.few {
            Few::None => self.exactly(at),
            Few::TwoNodes => {
                let known = [at(nodes[0], &self.rhs[0])?, at(nodes[2], &self.rhs[2])?];
                let shares = nodes.iter().map(|s| (s - nodes[0]) / (nodes[2] - nodes[0]));
                Ok(shares.map(|share| combine([1.0 - share, share], &known)).collect())
            }
            Few::Middle(rhs) => Ok(vec![at(0.5, rhs)?; nodes.len()]),
        }
    }
}
