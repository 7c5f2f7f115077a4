//! Looks along a run for what invalidates its estimate against smooth membranes.

use stokeslet_estimators::{Budget, Task};
use stokeslet_geometry::flat::{max_norm, minus, norm, plus};
use stokeslet_integrators::{Fault, Ode, Trajectory};

use super::flaws::Flaw;
use super::operator::Continuum;

/// The membranes are examined at this many times.
const INSPECTIONS: usize = 65;
/// Where the two operators agree to this share of the speed, their difference is rounding. It then says
/// nothing about the resolution.
const ROUNDING: f64 = 1e-10;
/// The continuum operator's own error must stay below this share of its distance from the model.
const WELL_RESOLVED: f64 = 0.1;

/// What speaks against a linearized reference along one run.
pub struct Inspection {
    /// The first flaw of each kind, with its time.
    pub flaws: Vec<(Flaw, f64)>,
    /// Whether the points resolve the curves.
    pub is_resolved: bool,
    /// A bound on what the reference's own error does to the goal.
    pub effect: f64,
    /// The same for the norm of the final points, if errors grow no faster than the goal's adjoint shows.
    pub displacement: f64,
}

impl Continuum {
    /// Inspects the `trajectory` of a `task`, whose estimate is the `budget`.
    pub(crate) fn inspect(
        &self,
        task: &Task,
        trajectory: &mut Trajectory,
        budget: &Budget,
    ) -> Result<Inspection, Fault> {
        let final_error = task.layout.coordinates(&budget.errors[budget.errors.len() - 1]);
        let doubled = self.doubled();
        let mut first_flaws: Vec<(Flaw, f64)> = Vec::new();
        let mut effect = 0.0;
        let mut displacement = 0.0;
        let at_the_end = budget.steps.last().map_or(0.0, |step| step.adjoint_norm);
        let mut own_error_before: f64 = 0.0;
        let mut t_before = 0.0;
        let mut weighted_before: f64 = 0.0;
        // Summed over the times: the continuum operator's own error, and its distance from the model.
        let mut own_error = 0.0;
        let mut distance = 0.0;
        for node in trajectory.even_nodes(INSPECTIONS) {
            let t = trajectory.times()[node];
            let state = trajectory.state(&task.ivp, node)?;
            let x = task.layout.coordinates(&state);
            let mut flaws = self.flaws(x);
            if node == trajectory.steps() {
                // The corrected curves must be sound too.
                flaws.extend(self.flaws(&plus(x, 1.0, final_error)));
            }
            for flaw in flaws {
                if first_flaws.iter().all(|(earlier, _)| earlier.kind != flaw.kind) {
                    first_flaws.push((flaw, t));
                }
            }
            let exact = self.rhs(t, x)?;
            let speed = max_norm(&exact) + task.ivp.scale / task.ivp.end;
            let own_error_now = self.resolution_error(&doubled, t, x)?;
            own_error += own_error_now;
            // This is `∫ |own error| |z| dt`, by the larger end of each stretch.
            let step = budget.steps.get(node).or(budget.steps.last());
            let weighted = own_error_now * step.map_or(0.0, |step| step.adjoint_norm);
            effect += (t - t_before) * weighted.max(weighted_before);
            let growth = step.filter(|_| at_the_end > 0.0).map_or(1.0, |step| step.adjoint_norm / at_the_end);
            displacement += (t - t_before) * own_error_now.max(own_error_before) * growth.max(1.0);
            own_error_before = own_error_now;
            t_before = t;
            weighted_before = weighted;
            distance += norm(&minus(&exact, &self.model.rhs(t, x)?)) + ROUNDING * speed;
        }
        Ok(Inspection {
            flaws: first_flaws,
            is_resolved: own_error <= WELL_RESOLVED * distance,
            effect,
            displacement,
        })
    }
}
