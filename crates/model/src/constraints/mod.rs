//! Prescribed points and rigid bodies: the fluid sticks to them, and their reactions are solved for.
//!
//! With reactions λ on the constrained points, rigid velocities ξ = (U, Ω), and `K ξ = U + Ω × r`
//! about each body's centroid, the symmetric system is
//!
//! ```text
//!    M λ - K ξ = V - u      u: the velocity without reactions; V: the prescribed one, or 0
//! - Kᵀλ - C ξ = -L         L: the given force and torque; C: a straight rod's resistance about its axis
//! ```

mod blocks;
mod held_bodies;
mod rigid;
mod scaling;
mod solver;
mod system;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use stokeslet_forces::Schedule;
use stokeslet_geometry::flat::{add_scaled, max_norm, minus, scaled};
use stokeslet_geometry::{Layout, Screw, Vector, Vectors, VectorsMut};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;

pub use held_bodies::HeldBodies;
use rigid::Rigid;
pub use solver::Solver;
use solver::Strategy;
use system::{Operator, System};

/// Points count as only translated while their displacements agree to this many roundings of a coordinate.
const TRANSLATION_ROUNDINGS: f64 = 16.0;

/// Points whose motion does not follow from their forces alone.
pub enum Constraint {
    /// Points that move as told.
    Prescribed {
        /// Which.
        points: Vec<usize>,
        /// The velocity of each of them.
        velocity: Schedule<Vector>,
    },
    /// Points that move as one body. They must not all coincide.
    Rigid {
        /// Which.
        points: Range<usize>,
        /// The force on the body, at its centroid.
        force: Vector,
        /// The torque on it.
        torque: Vector,
    },
}

impl Constraint {
    /// The points that it holds.
    pub fn points(&self) -> Vec<usize> {
        match self {
            Self::Prescribed { points, .. } => points.clone(),
            Self::Rigid { points, .. } => points.clone().collect(),
        }
    }
}

/// Some points whose forces are solved for, at one time.
pub struct HeldGroup {
    /// Which.
    pub points: Vec<usize>,
    /// The velocity that each is given, beyond any that they share as a rigid body.
    pub velocities: Vec<Vector>,
    /// The force and the torque on that body, if they are one.
    pub load: Option<Screw>,
    /// For a straight rod, the torque that a unit of spin about its axis takes. Otherwise zero.
    pub axial_resistance: f64,
}

/// All constraints of a model. An array called `all` has a vector for every point of the model.
pub(crate) struct Constraints {
    kernel: Stokeslets,
    layout: Layout,
    /// The constrained points, in the order of the unknowns.
    points: Vec<usize>,
    /// Ranges of `points`, with their velocities.
    prescribed: Vec<(Range<usize>, Schedule<Vector>)>,
    rigid: Vec<Rigid>,
    strategy: Strategy,
    /// Where the constrained points start.
    start: Vec<f64>,
    /// The system of the starting geometry, which serves as long as that only translates.
    starting_system: OnceLock<Result<Arc<System>, Fault>>,
    /// Derivatives are taken at the same state again and again.
    latest: Mutex<Option<Arc<Solution>>>,
}

struct Solution {
    t: f64,
    state: Vec<f64>,
    system: Arc<System>,
    /// λ, then ξ.
    unknowns: Vec<f64>,
    /// λ, spread over all points.
    reactions: Vec<f64>,
}

impl Constraints {
    pub(crate) fn new(
        kernel: &Stokeslets,
        layout: Layout,
        start: &[f64],
        constraints: Vec<Constraint>,
        solver: Solver,
    ) -> Self {
        let mut constrained = Vec::new();
        let mut prescribed = Vec::new();
        let mut rigid = Vec::new();
        for constraint in constraints {
            let first = constrained.len();
            match constraint {
                Constraint::Prescribed { points, velocity } => {
                    constrained.extend(points);
                    prescribed.push((first..constrained.len(), velocity));
                }
                Constraint::Rigid { points, force, torque } => {
                    constrained.extend(points.clone());
                    let body = Rigid::new(
                        kernel,
                        layout.vectors(start),
                        points,
                        Screw { linear: force, angular: torque },
                    );
                    rigid.push(Rigid { points: first..constrained.len(), ..body });
                }
            }
        }
        let only_translate = rigid.is_empty()
            && prescribed.iter().all(|(_, velocity)| matches!(velocity, Schedule::Constant(_)));
        Self {
            kernel: kernel.clone(),
            layout,
            strategy: Strategy::choose(solver, kernel, constrained.len() * layout.dimension, only_translate),
            start: gather(&constrained, layout.dimension, layout.coordinates(start)),
            points: constrained,
            prescribed,
            rigid,
            starting_system: OnceLock::new(),
            latest: Mutex::new(None),
        }
    }

    /// The relative error of a solve, where it is above rounding.
    pub(crate) fn noise(&self) -> f64 {
        match self.strategy {
            Strategy::Direct => 0.0,
            Strategy::Iterative { tolerance } => tolerance,
        }
    }

    pub(crate) fn points(&self) -> &[usize] {
        &self.points
    }

    /// The points of each constraint at the time `t`, among those whose first point `is_wanted`.
    pub(crate) fn groups(&self, t: f64, is_wanted: impl Fn(usize) -> bool) -> Vec<HeldGroup> {
        let mut groups = Vec::new();
        for (points, velocity) in
            self.prescribed.iter().filter(|(points, _)| is_wanted(self.points[points.start]))
        {
            let velocities = (0..points.len()).map(|index| velocity.at(index, t)).collect();
            groups.push(HeldGroup {
                points: self.points[points.clone()].to_vec(),
                velocities,
                load: None,
                axial_resistance: 0.0,
            });
        }
        for body in self.rigid.iter().filter(|body| is_wanted(self.points[body.points.start])) {
            let arms = body.arms(Vectors::new(&self.start, self.layout.dimension));
            groups.push(HeldGroup {
                points: self.points[body.points.clone()].to_vec(),
                velocities: vec![Vector::ZERO; body.points.len()],
                load: Some(body.load),
                axial_resistance: body.axial_resistance
                    * arms.map(|(_, arm)| arm.length_squared()).sum::<f64>(),
            });
        }
        groups
    }

    /// Whether one factorization serves the whole run.
    pub(crate) fn only_translate(&self) -> bool {
        self.rigid.is_empty()
            && self.prescribed.iter().all(|(_, velocity)| matches!(velocity, Schedule::Constant(_)))
    }

    /// The points of each rigid body.
    pub(crate) fn rigid_bodies(&self) -> impl Iterator<Item = &[usize]> {
        self.rigid.iter().map(|body| &self.points[body.points.clone()])
    }

    pub(crate) fn memory(&self) -> f64 {
        self.strategy.memory(self.start.len())
    }

    /// The constrained points' part of `all`.
    fn gather(&self, all: &[f64]) -> Vec<f64> {
        gather(&self.points, self.layout.dimension, all)
    }

    /// Replaces that part of `all`.
    fn overwrite(&self, part: &[f64], all: &mut [f64]) {
        assert_eq!(part.len(), self.start.len());
        let d = self.layout.dimension;
        for (point, vector) in self.points.iter().zip(part.chunks(d)) {
            all[point * d..][..d].copy_from_slice(vector);
        }
    }

    /// `part`, with zeros for the other points.
    fn spread(&self, part: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.layout.places().len()];
        self.overwrite(part, &mut all);
        all
    }

    /// Sets the constrained points' part of `all` to zero.
    pub(crate) fn clear(&self, all: &mut [f64]) {
        self.overwrite(&vec![0.0; self.start.len()], all);
    }

    /// Whether the constrained points, now at `x`, have the same mobility as at the start.
    fn only_translated(&self, x: &[f64]) -> bool {
        let displacements = minus(x, &self.start);
        let displacements = Vectors::new(&displacements, self.layout.dimension);
        let shift = displacements.at(0);
        let rounding = TRANSLATION_ROUNDINGS * f64::EPSILON * max_norm(x);
        displacements.iter().all(|displacement| (displacement - shift).length() <= rounding)
            && self.kernel.boundary().is_none_or(|boundary| boundary.offset(shift) <= rounding)
    }

    fn system(&self, state: &[f64]) -> Result<Arc<System>, Fault> {
        let factor = |x| {
            let operator = Operator { kernel: self.kernel.clone(), x, rigid: self.rigid.clone() };
            System::new(operator, self.strategy).map(Arc::new)
        };
        let x = self.gather(self.layout.coordinates(state));
        if self.only_translated(&x) {
            self.starting_system.get_or_init(|| factor(self.start.clone())).clone()
        } else {
            factor(x)
        }
    }

    /// `V`, and zeros for the points of rigid bodies.
    fn prescribed_velocity(&self, t: f64) -> Vec<f64> {
        let mut velocities = vec![0.0; self.start.len()];
        let mut u = VectorsMut::new(&mut velocities, self.layout.dimension);
        for (points, velocity) in &self.prescribed {
            for (index, point) in points.clone().enumerate() {
                u.add(point, velocity.at(index, t));
            }
        }
        velocities
    }

    /// Finds the reactions, given the velocity of all points without them.
    pub(crate) fn solve(
        &self,
        t: f64,
        state: &[f64],
        unconstrained: impl FnOnce() -> Vec<f64>,
    ) -> Result<Held<'_>, Fault> {
        // The lock is not held during the solve, which may run sums on other threads.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(solution) = latest().clone()
            && solution.t == t
            && solution.state == state
        {
            return Ok(Held { constraints: self, solution });
        }
        let held = self.solve_with(self.system(state)?, t, state, &unconstrained())?;
        *latest() = Some(held.solution.clone());
        Ok(held)
    }

    fn solve_with(
        &self,
        system: Arc<System>,
        t: f64,
        state: &[f64],
        unconstrained: &[f64],
    ) -> Result<Held<'_>, Fault> {
        let mut right = minus(&self.prescribed_velocity(t), &self.gather(unconstrained));
        for body in &self.rigid {
            right.extend(scaled(-1.0, &body.load.components(self.layout.dimension)));
        }
        let unknowns = system.solve(right)?;
        let reactions = self.spread(&unknowns[system.operator.reactions()]);
        let solution = Arc::new(Solution { t, state: state.to_vec(), system, unknowns, reactions });
        Ok(Held { constraints: self, solution })
    }
}

fn gather(points: &[usize], dimension: usize, all: &[f64]) -> Vec<f64> {
    points.iter().flat_map(|point| &all[point * dimension..][..dimension]).copied().collect()
}

/// The constraints, solved at one state.
pub(crate) struct Held<'a> {
    constraints: &'a Constraints,
    solution: Arc<Solution>,
}

impl Held<'_> {
    /// The reactions at the same state to other forces, which alone would cause the velocity `unconstrained`.
    pub(crate) fn again(&self, unconstrained: &[f64]) -> Result<Self, Fault> {
        let Solution { t, state, system, .. } = &*self.solution;
        self.constraints.solve_with(system.clone(), *t, state, unconstrained)
    }
    /// λ, spread over all points.
    pub(crate) fn reactions(&self) -> &[f64] {
        &self.solution.reactions
    }

    /// Gives the constrained points their velocities exactly, free of the solver's error.
    pub(crate) fn impose(&self, u: &mut [f64]) {
        let Solution { t, system, unknowns, .. } = &*self.solution;
        let mut exact = self.constraints.prescribed_velocity(*t);
        system.operator.add_rigid_motion(unknowns, &mut exact);
        self.constraints.overwrite(&exact, u);
    }

    /// `M f`, over all points.
    fn mobility(&self, f: &[f64]) -> Vec<f64> {
        let Constraints { kernel, layout, .. } = self.constraints;
        let mut u = vec![0.0; f.len()];
        kernel.velocity(layout.coordinates(&self.solution.state), f, &mut u);
        u
    }

    /// Turns `du`, the change of velocity at fixed reactions when the points move by `v`, into the
    /// change with the reactions following.
    pub(crate) fn correct_derivative(&self, v: &[f64], du: &mut [f64]) -> Result<(), Fault> {
        let constraints = self.constraints;
        let Solution { system, unknowns, .. } = &*self.solution;
        let operator = &system.operator;
        let mut right = operator.shape_derivative(unknowns, &constraints.gather(v));
        let mut exact = right[operator.reactions()].to_vec();
        add_scaled(&mut right[operator.reactions()], -1.0, &constraints.gather(du));
        let changes = system.solve(right)?;
        add_scaled(du, 1.0, &self.mobility(&constraints.spread(&changes[operator.reactions()])));
        operator.add_rigid_motion(&changes, &mut exact);
        constraints.overwrite(&exact, du);
        Ok(())
    }

    /// The transpose of [`Self::correct_derivative`]: changes `w` in place, and returns the part in `v`. The change
    /// of the reactions counts too, with the weights `on_forces`.
    pub(crate) fn correct_adjoint(
        &self,
        w: &mut [f64],
        on_forces: Option<&[f64]>,
    ) -> Result<Vec<f64>, Fault> {
        let constraints = self.constraints;
        let Solution { system, unknowns, .. } = &*self.solution;
        let operator = &system.operator;
        // What falls on constrained points goes through K, which is exact, instead of through M.
        let on_constrained = constraints.gather(w);
        constraints.clear(w);
        let mut right = constraints.gather(&self.mobility(w));
        if let Some(on_forces) = on_forces {
            add_scaled(&mut right, 1.0, &constraints.gather(on_forces));
        }
        right.extend(operator.resultants(&on_constrained));
        let mut multipliers = system.solve(right)?;
        constraints.overwrite(&scaled(-1.0, &multipliers[operator.reactions()]), w);
        add_scaled(&mut multipliers[operator.reactions()], 1.0, &on_constrained);
        Ok(constraints.spread(&operator.shape_adjoint(unknowns, &multipliers)))
    }
}
