//! Scenarios, figures, forces, flows and goals from other crates. `docs/extending.md` is the tutorial.
//!
//! [`register!`] takes effect in any crate that is linked. A crate that nothing names is not linked,
//! so the program needs `use that_crate as _;`.

use stokeslet_forces::check_derivatives;
use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::{dot, scaled};

pub use inventory::submit as register;
pub use stokeslet_case::{Build, Context, Extension};
pub use stokeslet_estimators::Goal;
pub use stokeslet_forces::{
    ByEnergy, ByFormula, Force, LocalEnergy, LocalForce, WrongDerivative, check_force,
};
pub use stokeslet_geometry::Real;
pub use stokeslet_model::goals::{GoalFormula, by_formula as goal_by_formula};
pub use stokeslet_model::{Flow, FlowFormula};
pub use stokeslet_scenarios::{Parameters, Scenario};

pub use crate::figures::NamedFigure;

/// Tests a flow's gradient at `x` against finite differences.
pub fn check_flow(flow: &dyn Flow, t: f64, x: [f64; 3]) -> Result<(), WrongDerivative> {
    let rows = flow.gradient(t, x).map(Vector::from);
    check_derivatives(
        &x,
        |x| flow.velocity(t, Vector::from_components(x).to_array()).to_vec(),
        |v| rows.map(|row| row.dot(Vector::from_components(v))).to_vec(),
        |w| (rows[0] * w[0] + rows[1] * w[1] + rows[2] * w[2]).components(3),
    )
}

/// Tests a goal's gradient at the state `x` against finite differences.
pub fn check_goal(goal: &dyn Goal, t: f64, x: &[f64]) -> Result<(), WrongDerivative> {
    let gradient = goal.gradient(t, x);
    check_derivatives(x, |x| vec![goal.value(t, x)], |v| vec![dot(&gradient, v)], |w| scaled(w[0], &gradient))
}
