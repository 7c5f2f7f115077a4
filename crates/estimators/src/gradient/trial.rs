//! One solve, and the way back through its stages.

use std::sync::Arc;

use stokeslet_geometry::flat::{dot, max_norm, norm, sum_norm};
use stokeslet_integrators::{Failure, Fault, Ivp, March, OdeWithAdjoint, Step, StepTangent, Tableau};

use super::Found;
use crate::{Parts, Sensitivity, Task};

/// A method below this order would need too many halvings, so RK4 takes its place.
pub(super) const LOWEST_ORDER: usize = 4;
/// The relative residual of an implicit step's solve. A stiff force weighs what is left by its stiffness.
const ACCURACY_OF_A_SOLVE: f64 = 1e-10;
/// A step that leaves less than this share of the adjoint has damped it.
const DAMPED_TO: f64 = 0.5;
/// A true decay of this share in a step is far too little to explain that.
const LITTLE_DECAY: f64 = 0.2;

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    /// Absent if the run's own solve serves.
    pub(crate) march: Option<March>,
    /// Present once the solve is complete.
    pub(crate) way_back: Option<WayBack>,
}

#[derive(Clone, Debug)]
pub(crate) struct WayBack {
    /// The node that it has reached.
    pub(crate) node: usize,
    /// The adjoint there.
    pub(crate) z: Vec<f64>,
    pub(crate) found: Found,
}

pub(super) enum Progress {
    Ongoing,
    Complete(Found),
}

/// Whether an implicit `step` of an `ode` has damped the adjoint from `z` to `earlier`, where the equation only turns it. A
/// solution that does not excite such an oscillation gives the steps no cause to follow it.
fn damps_a_wave(ode: &dyn OdeWithAdjoint, step: &Step, z: &[f64], earlier: &[f64]) -> Result<bool, Fault> {
    if !(norm(earlier) < DAMPED_TO * norm(z)) {
        return Ok(false);
    }
    let slope = ode.adjoint(step.t + step.h, &step.end, z)?;
    Ok(step.h * dot(z, &slope).abs() < LITTLE_DECAY * dot(z, z))
}

/// The problem that a trial of its own solves.
fn own_problem(task: &Task) -> Ivp {
    let mut ivp = Ivp { watched: false, ..task.ivp.clone() };
    if ivp.stepper.order() < LOWEST_ORDER {
        ivp.stepper = Arc::new(Tableau::rk4());
    }
    ivp
}

impl Trial {
    /// A trial on a `mesh`, or else on the run's own solve.
    pub(super) fn new(task: &Task, mesh: Option<Vec<f64>>) -> Self {
        Self { march: mesh.map(|mesh| March::on_mesh(&own_problem(task), mesh)), way_back: None }
    }

    /// Takes one step, forwards or back.
    pub(super) fn advance(
        &mut self,
        task: &Task,
        sensitivity: &dyn Sensitivity,
        run: &mut March,
    ) -> Result<Progress, Fault> {
        let (march, ivp) = match &mut self.march {
            Some(march) => (march, &own_problem(task)),
            None => (run, &task.ivp),
        };
        if march.trajectory.time() < ivp.end {
            march.advance(ivp).map_err(|failure| match failure {
                Failure::Fault(Fault(cause)) => Fault(format!("on other steps, {cause}")),
                Failure::BlowUp | Failure::StepTooSmall => {
                    Fault("the solution on other steps is not finite".into())
                }
            })?;
            return Ok(Progress::Ongoing);
        }
        let Some(way_back) = &mut self.way_back else {
            self.way_back = Some(WayBack::new(task, sensitivity, march)?);
            return Ok(Progress::Ongoing);
        };
        if let Some(n) = way_back.node.checked_sub(1) {
            way_back.step(task, ivp, sensitivity, march.trajectory.step(ivp, n)?)?;
            way_back.node = n;
            return Ok(Progress::Ongoing);
        }
        let mut found = way_back.found.clone();
        sensitivity.add_the_start(&way_back.z, &mut found.parts);
        if !(found.value + max_norm(&found.parts.net)).is_finite() {
            return Err(Fault("the goal or one of its derivatives is not finite".into()));
        }
        Ok(Progress::Complete(found))
    }

    /// How much of it is done. The way back takes about twice as long as the solve.
    pub(super) fn progress(&self, task: &Task, run: &March) -> f64 {
        let trajectory = &self.march.as_ref().unwrap_or(run).trajectory;
        match &self.way_back {
            None => trajectory.time() / task.ivp.end.max(f64::MIN_POSITIVE) / 3.0,
            Some(way_back) => 1.0 - 2.0 / 3.0 * way_back.node as f64 / trajectory.steps().max(1) as f64,
        }
    }
}

impl WayBack {
    /// Starts from the end of a complete `march`.
    fn new(task: &Task, sensitivity: &dyn Sensitivity, march: &March) -> Result<Self, Fault> {
        let Ivp { end, scale, .. } = task.ivp;
        let goal = task.request.as_ref().and_then(|request| request.measure.goal());
        let goal = goal.ok_or_else(|| Fault("the goal has no value".into()))?;
        let x = march.trajectory.last();
        let mut parts = Parts::new(sensitivity.spans().len());
        let z = sensitivity.add_the_goal(x, &mut parts)?;
        sensitivity.add_a_node(end, x, &z, &mut parts)?;
        let value = goal.value(end, x);
        let magnitude = goal.magnitude(end, x);
        // The gradient of a stiff force would make any size far too large.
        let size = value.abs().max(if magnitude > 0.0 { magnitude } else { sum_norm(&z) * scale });
        let found = Found {
            times: march.trajectory.times().to_vec(),
            value,
            size,
            parts,
            jump_at: None,
            has_lost_a_wave: false,
        };
        Ok(Self { node: march.trajectory.steps(), z, found })
    }

    /// Goes back over a `step` of the problem `ivp`.
    fn step(
        &mut self,
        task: &Task,
        ivp: &Ivp,
        sensitivity: &dyn Sensitivity,
        step: &Step,
    ) -> Result<(), Fault> {
        let parts = &mut self.found.parts;
        if let Some(table) = ivp.stepper.family().explicit_table() {
            self.z = table.pull_back(step, &self.z, |t, y, w| {
                // After a kink the first slope is taken on its far side.
                let t = if t == step.t { ivp.forcing.just_after(t) } else { t };
                sensitivity.add_a_stage(t, y, w, parts)
            })?;
        } else if let (true, Some(request)) = (ivp.stepper.family().is_radau(), &task.request) {
            let tangent = StepTangent::new(&*request.ode, step)?.with_accuracy(ACCURACY_OF_A_SOLVE);
            let pulled = tangent.pull_back(&self.z)?;
            for ((t, y), w) in tangent.stages().iter().zip(pulled.by_rates) {
                sensitivity.add_a_stage(*t, y, &w, parts)?;
            }
            self.found.has_lost_a_wave |= damps_a_wave(&*request.ode, step, &self.z, &pulled.at_the_start)?;
            self.z = pulled.at_the_start;
        } else {
            return Err(Fault("this method has no adjoint of its steps".into()));
        }
        if ivp.forcing.jumps_within(step) {
            self.found.jump_at = Some(step.t);
        }
        sensitivity.add_a_node(step.t, &step.start, &self.z, &mut self.found.parts)
    }
}
