//! Prescribed points, rigid bodies and swimmers: the fluid sticks to them, and their reactions are solved
//! for.
//!
//! With reactions λ on the constrained points, rigid velocities ξ = (U, Ω), and `K ξ = U + Ω × r`
//! about each body's centroid, the symmetric system is
//!
//! ```text
//!    M λ - K ξ = V - u      u: the velocity without reactions; V: the given one, a stroke's included
//! - Kᵀλ - C ξ = -L         L: the given force and torque; C: the resistance of lines to a spin about themselves
//! ```

mod balance;
mod blocks;
mod cholesky;
mod constraint;
mod frame;
mod held;
mod held_bodies;
mod held_points;
mod operator;
mod preconditioner;
mod recent;
mod scaling;
mod shapes;
mod solver;
mod swimming;
mod system;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use stokeslet_geometry::flat::{add_scaled, max_norm, minus, scaled};
use stokeslet_geometry::{Screw, Vectors};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;

pub use balance::Balance;
pub use constraint::{Constraint, GivenLoad};
pub use frame::Frame;
use held::Solution;
pub(crate) use held::{Held, OnReactions};
pub use held_bodies::HeldBodies;
pub use held_points::{Given, Group, HeldPoints};
use operator::Operator;
use recent::Recent;
use shapes::Shapes;
use solver::Strategy;
pub use solver::{Solver, Workload};
pub(crate) use swimming::QUATERNION;
pub use swimming::{Moving, Stroke, Swimming, times_to_look_at, unturned};
use system::System;

/// Points count as only translated while their displacements agree to this many roundings of a coordinate.
const TRANSLATION_ROUNDINGS: f64 = 16.0;

/// What the reactions answer to, on all points.
pub(crate) struct Unheld {
    pub(crate) forces: Vec<f64>,
    /// The velocity that the background flow and the forces on the free points cause.
    pub(crate) velocities: Vec<f64>,
    /// The loads' torque on each frame itself.
    pub(crate) torques: Vec<Screw>,
}

/// Finds the reactions on the blobs of some held points.
pub(crate) struct Constraints {
    /// The fluid for all points.
    kernel: Stokeslets,
    /// The fluid for the held points alone.
    among_held: Stokeslets,
    points: Arc<HeldPoints>,
    strategy: Strategy,
    shapes: Shapes,
    /// Present if solves are dear and their systems cheap.
    recent: Option<Recent>,
    /// Where the held points start.
    start: Vec<f64>,
    /// The system of the starting geometry, which serves as long as that only translates.
    starting_system: OnceLock<Result<Arc<System>, Fault>>,
    /// Derivatives are taken at the same state again and again.
    latest: Mutex<Option<Arc<Solution>>>,
}

impl Constraints {
    pub(crate) fn new(
        kernel: &Stokeslets,
        points: Arc<HeldPoints>,
        start: &[f64],
        solver: Solver,
        workload: Workload,
    ) -> Self {
        let layout = points.layout;
        let only_translate = points.only_translate();
        let start = points.gather(layout.coordinates(start));
        let among_held = kernel.of_points(points.points().iter().copied());
        let shapes = Shapes::new(
            &among_held,
            Vectors::new(&start, layout.dimension),
            points.bodies.clone(),
            solver.largest_shape(workload),
        );
        let mut strategy = Strategy::choose(solver, kernel, start.len(), only_translate);
        if solver == Solver::Auto && workload == Workload::ManyStates && !only_translate {
            strategy = strategy.with_shapes(kernel, start.len(), shapes.points());
        }
        Self {
            kernel: kernel.clone(),
            among_held,
            points,
            strategy,
            shapes: if matches!(strategy, Strategy::Direct) { Shapes::default() } else { shapes },
            recent: matches!(strategy, Strategy::Iterative { .. }).then(Recent::default),
            start,
            starting_system: OnceLock::new(),
            latest: Mutex::new(None),
        }
    }

    /// The relative error of a solve, where it is above rounding.
    pub(crate) fn noise(&self) -> f64 {
        match self.strategy {
            Strategy::Direct | Strategy::IterativeFirst { .. } => 0.0,
            Strategy::Iterative { tolerance } => tolerance,
        }
    }

    /// Whether they are too many for dense factors.
    pub(crate) fn always_iterate(&self) -> bool {
        matches!(self.strategy, Strategy::Iterative { .. })
    }

    /// About the work of making a system at a new state, and that of each solve with it.
    pub(crate) fn work(&self) -> [f64; 2] {
        let unknowns = self.start.len();
        let is_alone = self.points.bodies.len() == 1 && self.kernel.is_free_space();
        let [of_a_system, of_a_solve] =
            self.strategy.work(&self.among_held, unknowns, &self.shapes, is_alone);
        [if self.points.only_translate() { 0.0 } else { of_a_system }, of_a_solve]
    }

    /// About the work of the factors that serve a whole run.
    pub(crate) fn work_of_the_setup(&self) -> f64 {
        let unknowns = self.start.len();
        self.shapes.work() + self.strategy.work(&self.among_held, unknowns, &self.shapes, false)[0]
    }

    pub(crate) fn memory(&self) -> f64 {
        let of_recent_solves = if self.recent.is_some() { recent::MOST_BYTES } else { 0 };
        self.strategy.memory(self.start.len()) + self.shapes.memory() + of_recent_solves as f64
    }

    /// Whether the held points, now at `x`, have the same mobility as at the start.
    fn only_translated(&self, x: &[f64]) -> bool {
        let displacements = minus(x, &self.start);
        let displacements = Vectors::new(&displacements, self.kernel.dimension());
        let shift = displacements.at(0);
        let rounding = TRANSLATION_ROUNDINGS * f64::EPSILON * max_norm(x);
        displacements.iter().all(|displacement| (displacement - shift).length() <= rounding)
            && self.kernel.boundary().is_none_or(|boundary| boundary.offset(shift) <= rounding)
    }

    fn system(&self, state: &[f64]) -> Result<Arc<System>, Fault> {
        let factor = |x| {
            let operator =
                Operator { kernel: self.among_held.clone(), x, frames: self.points.frames().to_vec() };
            System::new(operator, self.strategy, &self.shapes).map(Arc::new)
        };
        let x = self.points.gather(self.points.layout.coordinates(state));
        if self.only_translated(&x) {
            // No lock is held meanwhile, since the sums may hand this thread other work.
            let system = self.starting_system.get().cloned().unwrap_or_else(|| factor(self.start.clone()));
            self.starting_system.get_or_init(|| system).clone()
        } else {
            factor(x)
        }
    }

    /// Finds the reactions.
    pub(crate) fn solve(
        &self,
        t: f64,
        state: &[f64],
        unheld: impl FnOnce() -> Unheld,
    ) -> Result<Held<'_>, Fault> {
        // The lock is not held during the solve, which may run sums on other threads.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(solution) = latest().clone()
            && solution.t == t
            && solution.state == state
        {
            return Ok(Held { constraints: self, solution });
        }
        let system = self.system(state)?;
        let held = if let Some(unknowns) = self.recent.as_ref().and_then(|recent| recent.find(t, state)) {
            self.held(system, t, state, self.points.given(t, state), unknowns)
        } else {
            let held = self.solve_with(system, t, state, &unheld())?;
            if let Some(recent) = &self.recent {
                recent.add(t, state, &held.solution.unknowns);
            }
            held
        };
        *latest() = Some(held.solution.clone());
        Ok(held)
    }

    /// Finds the reactions to other forces than the state's own, and so remembers nothing.
    pub(crate) fn solve_anew(&self, t: f64, state: &[f64], unheld: &Unheld) -> Result<Held<'_>, Fault> {
        self.solve_with(self.system(state)?, t, state, unheld)
    }

    fn solve_with(
        &self,
        system: Arc<System>,
        t: f64,
        state: &[f64],
        unheld: &Unheld,
    ) -> Result<Held<'_>, Fault> {
        let given = self.points.given(t, state);
        let mut right = minus(&given.of_the_fluid, &self.points.gather(&unheld.velocities));
        let x = system.operator.points();
        for (frame, &torque) in self.points.frames().iter().zip(&unheld.torques) {
            let load = frame.given_load(t, x, frame.where_loaded(x)) + torque - frame.load_at_rest(t, x);
            right.extend(scaled(-1.0, &load.components(x.dimension())));
        }
        // The solve is for the reactions together with the points' own forces, whose flow then need not be
        // summed.
        let own = self.points.gather(&unheld.forces);
        add_scaled(&mut right[own.len()..], -1.0, &system.operator.resultants(&own));
        let mut unknowns = system.solve(right)?;
        add_scaled(&mut unknowns[system.operator.reactions()], -1.0, &own);
        Ok(self.held(system, t, state, given, unknowns))
    }

    fn held(&self, system: Arc<System>, t: f64, state: &[f64], given: Given, unknowns: Vec<f64>) -> Held<'_> {
        let reactions = self.points.spread(&unknowns[system.operator.reactions()]);
        let solution = Arc::new(Solution { t, state: state.to_vec(), system, given, unknowns, reactions });
        Held { constraints: self, solution }
    }
}
