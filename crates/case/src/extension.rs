//! Forces, flows and goals that other crates register, and that a case names as `Custom`.

use std::cell::RefCell;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use stokeslet_estimators::Goal;
use stokeslet_forces::Force;
use stokeslet_geometry::Vector;
use stokeslet_input::InputError;
use stokeslet_model::Flow;

use crate::format::CustomParameters;
use crate::resolve::{Sampled, all_named};

/// What a case offers to a custom force, flow or goal. A force sees its own body; the others see all.
pub struct Context<'a> {
    parameters: &'a CustomParameters,
    /// Only their names and points are read, which no panic can leave half changed.
    bodies: AssertUnwindSafe<&'a [Sampled]>,
    /// The parameters that have been asked for.
    asked: RefCell<Vec<String>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(parameters: &'a CustomParameters, bodies: &'a [Sampled]) -> Self {
        Self { parameters, bodies: AssertUnwindSafe(bodies), asked: RefCell::default() }
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.bodies[0].dimension()
    }

    /// Where the points start. In 2D, z is zero.
    pub fn points(&self) -> Vec<[f64; 3]> {
        self.bodies.iter().flat_map(|body| body.points().iter()).map(Vector::to_array).collect()
    }

    /// The places of a body's points among [`Self::points`].
    pub fn body(&self, name: &str) -> Result<Range<usize>, InputError> {
        let first = self.bodies[0].range.start;
        let all = all_named(*self.bodies, name)?;
        Ok(self.bodies[all.start].range.start - first..self.bodies[all.end - 1].range.end - first)
    }

    /// A number from the case's `parameters`. One that is given and never asked for is an error.
    pub fn parameter(&self, name: &str) -> Result<f64, InputError> {
        self.asked.borrow_mut().push(name.into());
        self.parameters.get(name).copied().ok_or_else(|| {
            InputError::new(format!("the parameter `{name}` is missing"))
                .remedy(format!("add `parameters: {{\"{name}\": ...}}`"))
        })
    }

    /// Makes the force that is registered as `name`.
    pub(crate) fn force(self, name: &str) -> Result<Box<dyn Force>, InputError> {
        self.build("custom force", name, |extension| extension.force)
    }

    /// Makes the flow that is registered as `name`.
    pub(crate) fn flow(self, name: &str) -> Result<Box<dyn Flow>, InputError> {
        self.build("custom flow", name, |extension| extension.flow)
    }

    /// Makes the goal that is registered as `name`.
    pub(crate) fn goal(self, name: &str) -> Result<Arc<dyn Goal>, InputError> {
        self.build("custom goal", name, |extension| extension.goal)
    }

    fn build<T>(
        self,
        kind: &str,
        name: &str,
        of_kind: fn(&Extension) -> Option<Build<T>>,
    ) -> Result<T, InputError> {
        let built = find(kind, name, of_kind)?(&self)?;
        let asked = self.asked.take();
        if let Some(unused) = self.parameters.keys().find(|name| !asked.contains(name)) {
            return Err(InputError::unknown("parameter", unused, asked.iter().map(String::as_str))
                .under("parameters"));
        }
        Ok(built)
    }
}

/// Makes a force, flow or goal for a case.
pub type Build<T> = fn(&Context) -> Result<T, InputError>;

/// A force, flow or goal to `register!`. A case then asks for it as `Custom(name: "...")`.
pub struct Extension {
    name: &'static str,
    /// Exactly one of these three is present.
    force: Option<Build<Box<dyn Force>>>,
    flow: Option<Build<Box<dyn Flow>>>,
    goal: Option<Build<Arc<dyn Goal>>>,
}

inventory::collect!(Extension);

impl Extension {
    /// A force on a body.
    pub const fn force(name: &'static str, build: Build<Box<dyn Force>>) -> Self {
        Self { name, force: Some(build), flow: None, goal: None }
    }

    /// A background flow.
    pub const fn flow(name: &'static str, build: Build<Box<dyn Flow>>) -> Self {
        Self { name, force: None, flow: Some(build), goal: None }
    }

    /// A goal.
    pub const fn goal(name: &'static str, build: Build<Arc<dyn Goal>>) -> Self {
        Self { name, force: None, flow: None, goal: Some(build) }
    }
}

/// The one registered extension of this `kind` and `name`.
fn find<T>(
    kind: &str,
    name: &str,
    of_kind: fn(&Extension) -> Option<Build<T>>,
) -> Result<Build<T>, InputError> {
    let mut known = Vec::new();
    let mut found = Vec::new();
    for extension in inventory::iter::<Extension> {
        if let Some(build) = of_kind(extension) {
            known.push(extension.name);
            if extension.name == name {
                found.push(build);
            }
        }
    }
    known.sort_unstable();
    match found[..] {
        [build] => Ok(build),
        [] => Err(InputError::unknown(kind, name, known).under("name")),
        _ => Err(InputError::new(format!("two crates register the {kind} `{name}`")).remedy("rename one")),
    }
}
