//! Scenarios, figures, forces, flows and goals from other crates. `docs/extending.md` is the tutorial.
//!
//! [`register!`] takes effect in any crate that is linked. A crate that nothing names is not linked,
//! so the program needs `use that_crate as _;`.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

pub use inventory::submit as register;
pub use stokeslet_estimators::Goal;
pub use stokeslet_forces::{
    ByEnergy, ByFormula, Force, LocalEnergy, LocalForce, Real, WrongDerivative, check_force,
};
pub use stokeslet_model::goals::{GoalFormula, by_formula as goal_by_formula};
pub use stokeslet_model::{Flow, FlowFormula};
pub use stokeslet_scenarios::{Parameters, Scenario};

use crate::InputError;
use crate::case::CustomParameters;
pub use crate::figures::NamedFigure;
use crate::setup::bodies::{Placed, named};

/// What a case offers to a custom force, flow or goal. A force sees its own body; the others see all.
pub struct Context<'a> {
    parameters: &'a CustomParameters,
    bodies: &'a [Placed<'a>],
    asked: RefCell<Vec<String>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(parameters: &'a CustomParameters, bodies: &'a [Placed<'a>]) -> Self {
        Self { parameters, bodies, asked: RefCell::default() }
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.bodies[0].geometry.dimension
    }

    /// Where the points start. In 2D, z is zero.
    pub fn points(&self) -> Vec<[f64; 3]> {
        self.bodies.iter().flat_map(|body| (0..body.len()).map(|point| body.point(point))).collect()
    }

    /// The places of a body's points among [`Self::points`].
    pub fn body(&self, name: &str) -> Result<Range<usize>, InputError> {
        let first = self.bodies[0].range.start;
        named(self.bodies, name).map(|body| body.range.start - first..body.range.end - first)
    }

    /// A number from the case's `parameters`. One that is given and never asked for is an error.
    pub fn parameter(&self, name: &str) -> Result<f64, InputError> {
        self.asked.borrow_mut().push(name.into());
        let missing = || {
            InputError::new(format!("the parameter `{name}` is missing"))
                .remedy(format!("add `parameters: {{\"{name}\": ...}}`"))
        };
        self.parameters.get(name).copied().ok_or_else(missing)
    }

    fn build<T>(self, build: Build<T>) -> Result<T, InputError> {
        let (built, asked) = (build(&self)?, self.asked.take());
        match self.parameters.keys().find(|name| !asked.contains(name)) {
            Some(unused) => Err(InputError::unknown("parameter", unused, asked.iter().map(String::as_str))
                .under("parameters")),
            None => Ok(built),
        }
    }
}

/// Makes a force, flow or goal for a case.
pub type Build<T> = fn(&Context) -> Result<T, InputError>;

enum Kind {
    Force(Build<Box<dyn Force>>),
    Flow(Build<Box<dyn Flow>>),
    Goal(Build<Arc<dyn Goal>>),
}

/// A force, flow or goal to [`register!`]. A case then asks for it as `Custom(name: "...")`.
pub struct Extension {
    name: &'static str,
    kind: Kind,
}

inventory::collect!(Extension);

impl Extension {
    /// A force on a body.
    pub const fn force(name: &'static str, build: Build<Box<dyn Force>>) -> Self {
        Self { name, kind: Kind::Force(build) }
    }

    /// A background flow.
    pub const fn flow(name: &'static str, build: Build<Box<dyn Flow>>) -> Self {
        Self { name, kind: Kind::Flow(build) }
    }

    /// A goal.
    pub const fn goal(name: &'static str, build: Build<Arc<dyn Goal>>) -> Self {
        Self { name, kind: Kind::Goal(build) }
    }

    fn find<T>(
        what: &str,
        name: &str,
        of_kind: fn(&Kind) -> Option<Build<T>>,
    ) -> Result<Build<T>, InputError> {
        let mut all: Vec<_> =
            inventory::iter::<Self>().filter_map(|each| Some((each.name, of_kind(&each.kind)?))).collect();
        all.sort_by_key(|(name, _)| *name);
        match all.iter().filter(|(known, _)| *known == name).collect::<Vec<_>>()[..] {
            [(_, build)] => Ok(*build),
            [] => Err(InputError::unknown(what, name, all.iter().map(|(name, _)| *name)).under("name")),
            _ => {
                Err(InputError::new(format!("two crates register the {what} `{name}`")).remedy("rename one"))
            }
        }
    }

    pub(crate) fn build_force(name: &str, context: Context) -> Result<Box<dyn Force>, InputError> {
        context.build(Self::find("custom force", name, |kind| {
            if let Kind::Force(build) = kind { Some(*build) } else { None }
        })?)
    }

    pub(crate) fn build_flow(name: &str, context: Context) -> Result<Box<dyn Flow>, InputError> {
        context.build(Self::find("custom flow", name, |kind| {
            if let Kind::Flow(build) = kind { Some(*build) } else { None }
        })?)
    }

    pub(crate) fn build_goal(name: &str, context: Context) -> Result<Arc<dyn Goal>, InputError> {
        context.build(Self::find("custom goal", name, |kind| {
            if let Kind::Goal(build) = kind { Some(*build) } else { None }
        })?)
    }
}

/// Tests a flow's gradient at `x` against finite differences.
pub fn check_flow(flow: &dyn Flow, t: f64, x: [f64; 3]) -> Result<(), WrongDerivative> {
    let gradient = flow.gradient(t, x);
    let product = |entry: &dyn Fn(usize, usize) -> f64, v: &[f64]| {
        (0..3).map(|i| (0..3).map(|j| entry(i, j) * v[j]).sum()).collect()
    };
    let velocity = |x: &[f64]| flow.velocity(t, [x[0], x[1], x[2]]).to_vec();
    stokeslet_forces::check_derivatives(
        &x,
        velocity,
        |v| product(&|i, j| gradient[i][j], v),
        |w| product(&|i, j| gradient[j][i], w),
    )
}

/// Tests a goal's gradient at the state `x` against finite differences.
pub fn check_goal(goal: &dyn Goal, t: f64, x: &[f64]) -> Result<(), WrongDerivative> {
    use stokeslet_geometry::flat::{dot, scaled};
    let gradient = goal.gradient(t, x);
    stokeslet_forces::check_derivatives(
        x,
        |x| vec![goal.value(t, x)],
        |v| vec![dot(&gradient, v)],
        |w| scaled(w[0], &gradient),
    )
}
