//! The method and the steps.

use std::sync::Arc;

use stokeslet_estimators as estimators;
use stokeslet_input::{InputError, limits};
use stokeslet_integrators::{Radau, Stepper, Tableau};

use crate::format::{self, Method, Steps};
use crate::require::{self, Checked, Under, positive, refuse, require};

/// Valid time stepping.
pub(crate) struct Time {
    /// The final time; 0 for one instant.
    pub(crate) end: f64,
    pub(crate) stepper: Arc<dyn Stepper>,
    /// What reports call the method.
    pub(crate) method: String,
    pub(crate) steps: estimators::Steps,
}

impl Time {
    pub(super) fn new(given: &format::Time) -> Checked<Self> {
        let end = end(given).under("end")?;
        let stepper = stepper(&given.method).under("method")?;
        Ok(Self {
            end,
            method: method_name(&given.method, &*stepper),
            stepper,
            steps: steps(given).under("steps")?,
        })
    }

    /// Whether there is one solve at t = 0, and no step.
    pub(crate) fn is_instant(&self) -> bool {
        self.end == 0.0
    }
}

fn end(time: &format::Time) -> Checked<f64> {
    if time.is_instant() {
        return Ok(0.0);
    }
    let checked = positive(time.end);
    if time.end == 0.0 {
        return checked
            .map_err(|error| error.remedy("give a number above 0, or leave `time` out for one solve"));
    }
    checked
}

/// The method of the forward solve.
fn stepper(method: &Method) -> Checked<Arc<dyn Stepper>> {
    if *method == Method::Implicit {
        return Ok(Arc::new(Radau::default()));
    }
    Ok(Arc::new(explicit_table(method)?))
}

/// The Butcher table of a `method`, which must be explicit.
pub(crate) fn explicit_table(method: &Method) -> Checked<Tableau> {
    Ok(match method {
        Method::Euler => Tableau::euler(),
        Method::Heun => Tableau::heun(),
        Method::Midpoint => Tableau::midpoint(),
        Method::Rk3 => Tableau::rk3(),
        Method::Rk4 => Tableau::rk4(),
        Method::DormandPrince => Tableau::dormand_prince(),
        Method::Rk6 => Tableau::rk6(),
        Method::Table { a, b, order } => users_table(a, b, *order)?,
        Method::Implicit => {
            let remedy = "leave `adjoint` out: with `method: Implicit` the estimate is implicit too";
            return refuse("the adjoint of an explicit method needs an explicit one", remedy);
        }
    })
}

fn users_table(a: &[Vec<f64>], b: &[f64], claimed_order: Option<usize>) -> Checked<Tableau> {
    let table = Tableau::new(a.to_vec(), b.to_vec()).map_err(|error| {
        InputError::new(error.to_string()).remedy("Heun's method is `Table(a: [[1.0]], b: [0.5, 0.5])`")
    })?;
    require(
        claimed_order.is_none_or(|order| order <= table.order()),
        format!("the table meets the order conditions only up to order {}", table.order()),
        "check its entries, and give them to 13 digits or more",
    )?;
    Ok(table)
}

/// What reports call `method`.
fn method_name(method: &Method, stepper: &dyn Stepper) -> String {
    match method {
        Method::Euler => "Euler".into(),
        Method::Heun => "Heun".into(),
        Method::Midpoint => "Midpoint".into(),
        Method::Rk3 => "Rk3".into(),
        Method::Rk4 => "Rk4".into(),
        Method::DormandPrince => "DormandPrince".into(),
        Method::Rk6 => "Rk6".into(),
        Method::Implicit => "Implicit".into(),
        Method::Table { .. } => format!("a table of order {}", stepper.order()),
    }
}

fn steps(time: &format::Time) -> Checked<estimators::Steps> {
    match time.steps {
        _ if time.is_instant() => Ok(estimators::Steps::Fixed(0)),
        Steps::Fixed(steps) => require::count(steps, 1, limits::STEPS).map(estimators::Steps::Fixed),
        Steps::Tolerance(tolerance) => positive(tolerance).map(estimators::Steps::Tolerance),
        Steps::Local(tolerance) => positive(tolerance).map(estimators::Steps::Local),
    }
}
