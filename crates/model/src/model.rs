//! The discrete equation of motion.

use std::sync::Arc;

use stokeslet_forces::point::get;
use stokeslet_integrators::vector::{add_scaled, plus};
use stokeslet_integrators::{Fault, Ode};
use stokeslet_kernels::Stokeslets;

use crate::constraints::{Constraints, Solution};
use crate::flow::Background;
use crate::{Constraint, Flow, Loads, Solver};

/// Points in a fluid, moved by their forces and the background flow.
pub struct Model {
    pub(crate) kernel: Stokeslets,
    pub(crate) loads: Loads,
    pub(crate) background: Background,
    constraints: Option<Constraints>,
}

/// The points at one time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// Their velocities.
    pub velocities: Vec<f64>,
    /// The forces that they exert on the fluid, those that hold constrained points included.
    pub forces: Vec<f64>,
}

/// The loads at one state, with the constraints' reactions added to the forces.
struct Forces {
    loads: Vec<f64>,
    solution: Option<Arc<Solution>>,
}

impl Model {
    /// Free points.
    pub fn new(kernel: Stokeslets, loads: Loads, flow: Option<Arc<dyn Flow>>) -> Self {
        Self { background: Background { flow, dimension: loads.dimension }, kernel, loads, constraints: None }
    }

    /// Makes the fluid stick to prescribed points and rigid bodies. No point may appear twice.
    pub fn constrained(self, constraints: Vec<Constraint>, solver: Solver) -> Self {
        let start = &self.loads.start[..self.loads.coordinates];
        let constraints =
            (!constraints.is_empty()).then(|| Constraints::new(&self.kernel, start, constraints, solver));
        Self { constraints, ..self }
    }

    /// The state at time 0.
    pub fn start(&self) -> &[f64] {
        &self.loads.start
    }

    /// The coordinates of the points in a state.
    pub fn points<'a>(&self, x: &'a [f64]) -> &'a [f64] {
        &x[..self.loads.coordinates]
    }

    /// The fluid.
    pub fn kernel(&self) -> &Stokeslets {
        &self.kernel
    }

    /// The forces.
    pub fn loads(&self) -> &Loads {
        &self.loads
    }

    /// The background flow, if there is one.
    pub fn flow(&self) -> Option<&dyn Flow> {
        self.background.flow.as_deref()
    }

    /// The bytes that solving for constrained points takes.
    pub fn solver_memory(&self) -> f64 {
        self.constraints.as_ref().map_or(0.0, Constraints::memory)
    }

    /// The points' velocities and forces.
    pub fn snapshot(&self, t: f64, x: &[f64]) -> Result<Snapshot, Fault> {
        let x = &x[..self.loads.start.len()];
        let (velocities, forces) = (self.rhs(t, x)?, self.forces(t, x)?.loads);
        Ok(Snapshot { velocities: self.points(&velocities).to_vec(), forces: self.points(&forces).to_vec() })
    }

    /// The fluid's velocity at `targets`, where the `points` exert `forces`.
    pub fn velocity_at(&self, t: f64, points: &[f64], forces: &[f64], targets: &[f64]) -> Vec<f64> {
        let mut u = self.kernel.velocity_at(targets, points, forces);
        self.background.add(t, targets, &mut u);
        u
    }

    /// `S_0[x] - S_ε[x]`, the integrand of the paper's regularization term. Constrained points, whose
    /// velocity does not come from the sum, get zero.
    pub fn singular_minus_regularized(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        let x = &x[..self.loads.start.len()];
        let forces = self.forces(t, x)?.loads;
        let [mut singular, mut regularized] = [(); 2].map(|()| vec![0.0; self.loads.coordinates]);
        self.kernel.singular().velocity(self.points(x), self.points(&forces), &mut singular);
        self.kernel.velocity(self.points(x), self.points(&forces), &mut regularized);
        let mut difference = plus(&singular, -1.0, &regularized);
        self.constraints.iter().for_each(|constraints| constraints.clear(&mut difference));
        Ok(difference)
    }

    /// `M f + u_background`, then the rates in `loads`.
    fn motion(&self, t: f64, x: &[f64], loads: &[f64]) -> Vec<f64> {
        let mut rates = loads.to_vec();
        let u = &mut rates[..self.loads.coordinates];
        self.kernel.velocity(self.points(x), self.points(loads), u);
        self.background.add(t, self.points(x), u);
        rates
    }

    fn forces(&self, t: f64, x: &[f64]) -> Result<Forces, Fault> {
        let mut loads = self.loads.forces(t, x);
        let solve = |constraints: &Constraints| constraints.solve(t, x, || self.motion(t, x, &loads));
        let solution = self.constraints.as_ref().map(solve).transpose()?;
        solution.iter().for_each(|solution| add_scaled(&mut loads, 1.0, &solution.reactions));
        Ok(Forces { loads, solution })
    }

    fn held<'a>(&'a self, forces: &'a Forces) -> Option<(&'a Constraints, &'a Solution)> {
        self.constraints.as_ref().zip(forces.solution.as_deref())
    }
}

impl Ode for Model {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        let forces = self.forces(t, x)?;
        let mut rates = self.motion(t, x, &forces.loads);
        self.held(&forces)
            .iter()
            .for_each(|(constraints, solution)| constraints.impose(solution, &mut rates));
        Ok(rates)
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let (forces, changes) = (self.forces(t, x)?, self.loads.derivative(t, x, v));
        let mut rates = changes.clone();
        let (du, [x, f, v, df]) =
            (&mut rates[..self.loads.coordinates], [x, &forces.loads, v, &changes].map(|v| self.points(v)));
        self.kernel.derivative(x, f, v, df, du);
        self.background.add_derivative(t, x, v, du);
        if let Some((constraints, solution)) = self.held(&forces) {
            constraints.correct_derivative(solution, v, du)?;
        }
        Ok(rates)
    }

    fn adjoint(&self, t: f64, state: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        let (forces, x) = (self.forces(t, state)?, self.points(state));
        let (mut phi, mut by_loads, mut by_x) = (self.points(w).to_vec(), w.to_vec(), vec![0.0; x.len()]);
        let by_shape =
            self.held(&forces).map(|(constraints, solution)| constraints.correct_adjoint(solution, &mut phi));
        self.kernel.adjoint(x, self.points(&forces.loads), &phi, &mut by_loads[..x.len()], &mut by_x);
        self.background.add_adjoint(t, x, &phi, &mut by_x);
        let mut pull = self.loads.adjoint(t, state, &by_loads);
        add_scaled(&mut pull, 1.0, &by_x);
        add_scaled(&mut pull, 1.0, &by_shape.transpose()?.unwrap_or_default());
        Ok(pull)
    }

    fn admits(&self, x: &[f64]) -> Result<(), Fault> {
        let (Some(boundary), d) = (self.kernel.boundary(), self.loads.dimension) else { return Ok(()) };
        match (0..self.loads.coordinates / d).find(|&point| boundary.depth(get(x, d, point).into()) <= 0.0) {
            Some(point) => Err(Fault(format!(
                "point {point} (counting through all bodies) left the fluid. Take smaller steps, or keep it off the boundary with an `External` force"
            ))),
            None => Ok(()),
        }
    }

    fn noise(&self) -> f64 {
        self.constraints.as_ref().map_or(0.0, Constraints::noise).max(self.kernel.accuracy().unwrap_or(0.0))
    }
}
