//! Prescribed points and rigid bodies: the fluid sticks to them, and their reactions are solved for.
//!
//! With reactions λ on the constrained points, rigid velocities ξ = (U, Ω), and `K ξ = U + Ω × r`
//! about each body's centroid, the symmetric system is
//!
//! ```text
//! M λ - K ξ = V - u      u: the velocity without reactions; V: the prescribed one, or 0
//!     - Kᵀλ = -L         L: the given force and torque
//! ```

mod gmres;
mod rigid;
mod system;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use stokeslet_forces::Schedule;
use stokeslet_forces::point::{Vector, add, get, length, mix};
use stokeslet_integrators::Fault;
use stokeslet_integrators::vector::{add_scaled, max_norm, plus, scaled};
use stokeslet_kernels::Stokeslets;

use rigid::Rigid;
pub use system::Solver;
use system::System;

/// Points whose motion does not follow from their forces alone.
pub enum Constraint {
    /// Points that move as told.
    Prescribed {
        /// Which.
        points: Vec<usize>,
        /// The velocity of each of them.
        velocity: Schedule<Vector>,
    },
    /// Points that move as one body. They must not lie on one line in 3D, or coincide in 2D.
    Rigid {
        /// Which.
        points: Range<usize>,
        /// The force on the body, at its centroid.
        force: Vector,
        /// The torque on it.
        torque: Vector,
    },
}

pub(crate) struct Constraints {
    kernel: Stokeslets,
    /// The constrained points, in the order of the unknowns.
    points: Vec<usize>,
    /// Ranges of `points`, with their velocities.
    prescribed: Vec<(Range<usize>, Schedule<Vector>)>,
    rigid: Vec<Rigid>,
    iterative: bool,
    start: Vec<f64>,
    /// The system of the starting geometry, which serves as long as that only translates.
    factored_once: OnceLock<Result<Arc<System>, Fault>>,
    /// Derivatives are taken at the same state again and again.
    latest: Mutex<Option<Arc<Solution>>>,
}

pub(crate) struct Solution {
    t: f64,
    state: Vec<f64>,
    system: Arc<System>,
    /// λ, then ξ.
    unknowns: Vec<f64>,
    /// λ, spread over all points.
    pub(crate) reactions: Vec<f64>,
}

impl Constraints {
    pub(crate) fn new(
        kernel: &Stokeslets,
        start: &[f64],
        constraints: Vec<Constraint>,
        solver: Solver,
    ) -> Self {
        let (mut all, mut prescribed, mut rigid) = (Vec::new(), Vec::new(), Vec::new());
        for constraint in constraints {
            let first = all.len();
            match constraint {
                Constraint::Prescribed { points, velocity } => {
                    all.extend(points);
                    prescribed.push((first..all.len(), velocity));
                }
                Constraint::Rigid { points, force, torque } => {
                    all.extend(points);
                    rigid.push(Rigid {
                        dimension: kernel.dimension(),
                        points: first..all.len(),
                        force,
                        torque,
                    });
                }
            }
        }
        let still = rigid.is_empty()
            && prescribed.iter().all(|(_, velocity)| matches!(velocity, Schedule::Constant(_)));
        let iterative = solver.is_iterative(all.len() * kernel.dimension(), still);
        let (factored_once, latest) = Default::default();
        Self {
            kernel: kernel.clone(),
            points: all,
            prescribed,
            rigid,
            iterative,
            start: start.to_vec(),
            factored_once,
            latest,
        }
    }

    pub(crate) fn noise(&self) -> f64 {
        if self.iterative { system::tolerance(&self.kernel) } else { 0.0 }
    }

    pub(crate) fn memory(&self) -> f64 {
        System::memory(self.points.len() * self.kernel.dimension(), self.iterative)
    }

    fn gather(&self, all: &[f64]) -> Vec<f64> {
        let d = self.kernel.dimension();
        self.points.iter().flat_map(|point| &all[point * d..][..d]).copied().collect()
    }

    fn overwrite(&self, held: &[f64], all: &mut [f64]) {
        let d = self.kernel.dimension();
        self.points
            .iter()
            .zip(held.chunks(d))
            .for_each(|(point, held)| all[point * d..][..d].copy_from_slice(held));
    }

    fn spread(&self, held: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.start.len()];
        self.overwrite(held, &mut all);
        all
    }

    pub(crate) fn clear(&self, all: &mut [f64]) {
        self.overwrite(&vec![0.0; self.points.len() * self.kernel.dimension()], all);
    }

    fn system(&self, x: &[f64]) -> Result<Arc<System>, Fault> {
        let (d, start, now) = (self.kernel.dimension(), self.gather(&self.start), self.gather(x));
        let moved = plus(&now, -1.0, &start);
        let (shift, rounding) = (get(&moved, d, 0), 16.0 * f64::EPSILON * max_norm(&now));
        let translated = (0..self.points.len())
            .all(|point| length(mix(1.0, get(&moved, d, point), -1.0, shift)) <= rounding)
            && self.kernel.boundary().is_none_or(|boundary| boundary.offset(shift.into()) <= rounding);
        let factor = |x| System::new(&self.kernel, x, &self.rigid, self.iterative).map(Arc::new);
        if translated { self.factored_once.get_or_init(|| factor(start)).clone() } else { factor(now) }
    }

    /// `V`, and zeros for the points of rigid bodies.
    fn prescribed_velocity(&self, t: f64) -> Vec<f64> {
        let d = self.kernel.dimension();
        let mut u = vec![0.0; self.points.len() * d];
        for (points, velocity) in &self.prescribed {
            points
                .clone()
                .enumerate()
                .for_each(|(index, point)| add(&mut u, d, point, 1.0, velocity.at(index, t)));
        }
        u
    }

    /// Finds the reactions, given the velocity without them.
    pub(crate) fn solve(
        &self,
        t: f64,
        x: &[f64],
        unconstrained: impl FnOnce() -> Vec<f64>,
    ) -> Result<Arc<Solution>, Fault> {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(solution) = latest().clone().filter(|solution| solution.t == t && solution.state == x) {
            return Ok(solution);
        }
        let system = self.system(x)?;
        let mut right = plus(&self.prescribed_velocity(t), -1.0, &self.gather(&unconstrained()));
        right.extend(
            self.rigid.iter().flat_map(|body| body.pack([body.force, body.torque])).map(|load| -load),
        );
        let unknowns = system.solve(right)?;
        let solution =
            Arc::new(Solution { t, state: x.to_vec(), system, reactions: self.spread(&unknowns), unknowns });
        *latest() = Some(solution.clone());
        Ok(solution)
    }

    /// Gives the constrained points their velocities exactly, free of the solver's error.
    pub(crate) fn impose(&self, solution: &Solution, u: &mut [f64]) {
        let mut held = self.prescribed_velocity(solution.t);
        solution.system.add_rigid_motion(&solution.unknowns, &mut held);
        self.overwrite(&held, u);
    }

    fn mobility(&self, solution: &Solution, f: &[f64]) -> Vec<f64> {
        let mut u = vec![0.0; f.len()];
        self.kernel.velocity(&solution.state[..f.len()], f, &mut u);
        u
    }

    /// Turns `du`, the change of velocity at fixed reactions when the points move by `v`, into the
    /// change with the reactions following.
    pub(crate) fn correct_derivative(
        &self,
        solution: &Solution,
        v: &[f64],
        du: &mut [f64],
    ) -> Result<(), Fault> {
        let mut right = solution.system.shape_derivative(&solution.unknowns, &self.gather(v));
        let mut held = right[..self.points.len() * self.kernel.dimension()].to_vec();
        add_scaled(&mut right, -1.0, &self.gather(du));
        let changes = solution.system.solve(right)?;
        add_scaled(du, 1.0, &self.mobility(solution, &self.spread(&changes)));
        solution.system.add_rigid_motion(&changes, &mut held);
        self.overwrite(&held, du);
        Ok(())
    }

    /// The transpose of [`Self::correct_derivative`]: changes `w` in place, and returns the part in `v`.
    pub(crate) fn correct_adjoint(&self, solution: &Solution, w: &mut [f64]) -> Result<Vec<f64>, Fault> {
        // What falls on constrained points goes through K, which is exact, instead of through M.
        let held = self.gather(w);
        self.clear(w);
        let mut right = self.gather(&self.mobility(solution, w));
        right.extend(solution.system.resultants(&held));
        let mut multipliers = solution.system.solve(right)?;
        self.overwrite(&scaled(-1.0, &multipliers), w);
        add_scaled(&mut multipliers, 1.0, &held);
        Ok(self.spread(&solution.system.shape_adjoint(&solution.unknowns, &multipliers)))
    }
}
