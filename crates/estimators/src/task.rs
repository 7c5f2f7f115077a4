//! What an analysis is asked to do.

use std::sync::Arc;

use stokeslet_geometry::Layout;
use stokeslet_integrators::{Fault, Ivp, OdeWithAdjoint, Tableau};
use stokeslet_nefem::Projection;

use crate::{DerivativeRequest, Measure, Neighbour, OtherGoal, Posed, Reference, RefinedReference};

/// A tolerance takes about this many steps for one beat or one relaxation.
const USUAL_STEPS: usize = 50;

/// An initial value problem, and what to find out about its error.
#[derive(Clone)]
pub struct Task {
    /// The equation, its start and the method.
    pub ivp: Ivp,
    /// The steps.
    pub steps: Steps,
    /// Where the points are in the state. Norms ignore the other unknowns.
    pub layout: Layout,
    /// At how many nodes to keep the error.
    pub frames: usize,
    /// Absent if no estimate is wanted. [`Self::with_request`] sets it.
    pub request: Option<BudgetRequest>,
}

impl Task {
    /// No estimate, and every unknown a point of its own.
    pub fn new(ivp: Ivp, steps: Steps) -> Self {
        let layout = Layout { first: 0, points: ivp.start.len(), dimension: 1 };
        Self { ivp, steps, layout, frames: 2, request: None }
    }

    /// This task with an estimate. It then solves the equation of the `request`.
    pub fn with_request(mut self, request: BudgetRequest) -> Self {
        self.ivp.ode = request.ode.clone();
        Self { request: Some(request), ..self }
    }

    /// Whether the budget will hold the paper's three terms. They exist only for explicit tables.
    pub fn has_terms(&self) -> bool {
        let is_split = self.request.as_ref().is_some_and(|request| request.split);
        is_split && !self.is_instant() && self.ivp.stepper.family().explicit_table().is_some()
    }

    /// Whether the error is to be divided among steps and points. Only the adjoint can do that.
    pub fn solves_the_adjoint(&self) -> bool {
        self.request
            .as_ref()
            .is_some_and(|request| request.split || matches!(self.steps, Steps::Tolerance(_)))
    }

    /// The derivatives that it asks for.
    pub fn derivatives(&self) -> Option<&DerivativeRequest> {
        self.request.as_ref()?.derivatives.as_ref()
    }

    /// The number of its steps. Those that a tolerance chooses are guessed.
    pub fn expected_steps(&self) -> usize {
        match self.steps {
            _ if self.is_instant() => 0,
            Steps::Fixed(steps) => steps + self.ivp.forcing.kinks.len(),
            Steps::Tolerance(_) | Steps::Local(_) => USUAL_STEPS.max(self.ivp.forcing.kinks.len()),
        }
    }

    /// Whether it takes no step, and asks about its start alone.
    pub fn is_instant(&self) -> bool {
        self.ivp.end == 0.0
    }
}

/// How the steps are chosen.
#[derive(Clone, Copy, Debug)]
pub enum Steps {
    /// This many equal steps.
    Fixed(usize),
    /// Steps that are chosen so that the time error is at most this. Needs a [`BudgetRequest`].
    Tolerance(f64),
    /// Steps that are chosen so that each step's local error is at most this.
    Local(f64),
}

/// `S_0[x] - S_ε[x]` at a time and state, for the points alone. It saves a sum if it is also given `F` there.
pub type RegularizationIntegrand =
    Arc<dyn Fn(f64, &[f64], Option<&[f64]>) -> Result<Vec<f64>, Fault> + Send + Sync>;

/// What the error budget is to hold, and how to compute it.
#[derive(Clone)]
pub struct BudgetRequest {
    /// The solved equation, with its adjoint.
    pub ode: Arc<dyn OdeWithAdjoint>,
    /// What the error is measured in.
    pub measure: Measure,
    /// About how much that changes when the state moves by a unit, which makes a tolerance a length.
    pub sensitivity: f64,
    /// Further goals, whose errors come from the same solves.
    pub others: Vec<OtherGoal>,
    /// The method of the backward solve and of the transport.
    pub adjoint_method: Tableau,
    /// Whether to split the error into terms, steps and points.
    pub split: bool,
    /// The stage projection of the split.
    pub projection: Projection,
    /// The degree of the reconstruction, if not the method's own. Needs an explicit table.
    pub degree: Option<usize>,
    /// What to measure the error against, if not the solved equation.
    pub reference: Option<Reference>,
    /// Present if the split is to have the paper's regularization term.
    pub regularization: Option<RegularizationIntegrand>,
    /// Whether to check the estimate by a finer solve. By default: if that is cheap, or there is cause.
    pub verify: Option<bool>,
    /// Present if the goal is to be differentiated.
    pub derivatives: Option<DerivativeRequest>,
    /// Present if any backward solve is also to find the effect of one number.
    pub neighbour: Option<Neighbour>,
}

impl BudgetRequest {
    /// The full split of the time error, with RK4 for the adjoint.
    pub fn new(Posed { ode, measure }: Posed) -> Self {
        Self {
            ode,
            measure,
            sensitivity: 1.0,
            others: Vec::new(),
            adjoint_method: Tableau::rk4(),
            split: true,
            projection: Projection::default(),
            degree: None,
            reference: None,
            regularization: None,
            verify: None,
            derivatives: None,
            neighbour: None,
        }
    }

    pub(crate) fn linearized_reference(&self) -> Option<&Posed> {
        match self.reference.as_ref()? {
            Reference::Linearized(reference) => Some(reference),
            Reference::Refined(_) => None,
        }
    }

    /// The reference, if it is solved on ever finer levels.
    pub fn refined_reference(&self) -> Option<&RefinedReference> {
        match self.reference.as_ref()? {
            Reference::Linearized(_) => None,
            Reference::Refined(reference) => Some(reference),
        }
    }
}
