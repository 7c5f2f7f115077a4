//! Prescribed points, rigid bodies and swimmers: the fluid sticks to them, and their reactions are solved
//! for.
//!
//! With reactions λ on the constrained points, rigid velocities ξ = (U, Ω), and `K ξ = U + Ω × r`
//! about each body's centroid, the symmetric system is
//!
//! ```text
//!    M λ - K ξ = V - u      u: the velocity without reactions; V: the given one, a stroke's included
//! - Kᵀλ - C ξ = -L         L: the given force and torque; C: a straight rod's resistance about its axis
//! ```

mod blocks;
mod cholesky;
mod held;
mod held_bodies;
mod preconditioner;
mod recent;
mod rigid;
mod scaling;
mod shapes;
mod solver;
mod swimming;
mod system;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use stokeslet_forces::Schedule;
use stokeslet_geometry::flat::{add_scaled, max_norm, minus, scaled};
use stokeslet_geometry::{Layout, Screw, Vector, Vectors, VectorsMut};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;

pub(crate) use held::Held;
use held::Solution;
pub use held_bodies::HeldBodies;
use recent::Recent;
use rigid::Rigid;
use shapes::Shapes;
use solver::Strategy;
pub use solver::{Solver, Workload};
pub use swimming::{Moving, Stroke, Swimming, Turned, times_to_look_at, unturned};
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
    /// Bodies that share a frame, which moves so that together they balance their forces.
    Swimming {
        /// Their points. The first body bears the load.
        bodies: Vec<Range<usize>>,
        /// The force at that body's centroid, and the torque on it.
        load: Screw,
        /// What the points do within the frame.
        swimming: Swimming,
    },
}

impl Constraint {
    /// The points that it holds.
    pub fn points(&self) -> Vec<usize> {
        match self {
            Self::Prescribed { points, .. } => points.clone(),
            Self::Rigid { points, .. } => points.clone().collect(),
            Self::Swimming { bodies, .. } => bodies.iter().cloned().flatten().collect(),
        }
    }

    /// How many of those each of its bodies has.
    fn sizes_of_bodies(&self) -> Vec<usize> {
        match self {
            Self::Prescribed { points, .. } => vec![points.len()],
            Self::Rigid { points, .. } => vec![points.len()],
            Self::Swimming { bodies, .. } => bodies.iter().map(Range::len).collect(),
        }
    }
}

/// Some points whose forces are solved for, at one time.
pub struct HeldGroup {
    /// Which.
    pub points: Vec<usize>,
    /// The velocity that each is given, beyond any that they share.
    pub velocities: Vec<Vector>,
    /// The same for the fluid there.
    pub of_the_fluid: Vec<Vector>,
    /// Present if they share a rigid motion.
    pub frame: Option<HeldFrame>,
}

/// What decides the rigid motion of some points.
pub struct HeldFrame {
    /// The force and the torque on them.
    pub load: Screw,
    /// That acts at the centroid of this many of the first points.
    pub loaded: usize,
    /// For a straight rod, the torque that a unit of spin about its axis takes. Otherwise zero.
    pub axial_resistance: f64,
    /// Present if they swim.
    pub stroke: Option<Turned>,
}

/// What the constrained points are given at one instant, beyond the rigid motions.
struct Given {
    of_points: Vec<f64>,
    of_the_fluid: Vec<f64>,
    slips: Vec<f64>,
    /// One for each rigid body, present if it swims.
    strokes: Vec<Option<Turned>>,
}

/// What the reactions answer to, on all points.
pub(crate) struct Unheld {
    pub(crate) forces: Vec<f64>,
    /// The velocity that the background flow and the forces on the free points cause.
    pub(crate) velocities: Vec<f64>,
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
    /// One for each of those, present if it swims.
    swimming: Vec<Option<Swimming>>,
    strategy: Strategy,
    shapes: Shapes,
    /// Present if solves are dear and their systems cheap.
    recent: Option<Recent>,
    /// Where the constrained points start.
    start: Vec<f64>,
    /// The system of the starting geometry, which serves as long as that only translates.
    starting_system: OnceLock<Result<Arc<System>, Fault>>,
    /// Derivatives are taken at the same state again and again.
    latest: Mutex<Option<Arc<Solution>>>,
}

impl Constraints {
    pub(crate) fn new(
        kernel: &Stokeslets,
        layout: Layout,
        start: &[f64],
        constraints: Vec<Constraint>,
        solver: Solver,
        workload: Workload,
    ) -> Self {
        let mut bodies_of_points = Vec::new();
        let mut constrained = Vec::new();
        let mut prescribed = Vec::new();
        let mut rigid = Vec::new();
        let mut strokes = Vec::new();
        for constraint in constraints {
            let points = constraint.points();
            let own = constrained.len()..constrained.len() + points.len();
            let x = gather(&points, layout.dimension, layout.coordinates(start));
            let x = Vectors::new(&x, layout.dimension);
            let mut first = own.start;
            for count in constraint.sizes_of_bodies() {
                bodies_of_points.push(first..first + count);
                first += count;
            }
            constrained.extend(points);
            match constraint {
                Constraint::Prescribed { velocity, .. } => prescribed.push((own, velocity)),
                Constraint::Rigid { force, torque, .. } => {
                    let load = Screw { linear: force, angular: torque };
                    let axial_resistance = if x.show_every_turn() { 0.0 } else { Rigid::of_a_rod(kernel, x) };
                    rigid.push(Rigid { loaded: own.len(), points: own, load, axial_resistance });
                    strokes.push(None);
                }
                Constraint::Swimming { bodies, load, swimming } => {
                    let gets_straight =
                        layout.dimension == 3 && swimming.least_width < kernel.radius_of_a_line();
                    let axial_resistance = if gets_straight { Rigid::of_a_rod(kernel, x) } else { 0.0 };
                    rigid.push(Rigid { loaded: bodies[0].len(), points: own, load, axial_resistance });
                    strokes.push(Some(swimming));
                }
            }
        }
        let only_translate = rigid.is_empty()
            && prescribed.iter().all(|(_, velocity)| matches!(velocity, Schedule::Constant(_)));
        let start = gather(&constrained, layout.dimension, layout.coordinates(start));
        let shapes = Shapes::new(
            Vectors::new(&start, layout.dimension),
            bodies_of_points,
            solver.largest_shape(workload),
        );
        let mut strategy = Strategy::choose(solver, kernel, start.len(), only_translate);
        if solver == Solver::Auto && workload == Workload::ManyStates && !only_translate {
            strategy = strategy.with_shapes(kernel, start.len(), shapes.points());
        }
        Self {
            kernel: kernel.clone(),
            layout,
            strategy,
            shapes: if matches!(strategy, Strategy::Direct) { Shapes::default() } else { shapes },
            recent: matches!(strategy, Strategy::Iterative { .. }).then(Recent::default),
            start,
            points: constrained,
            prescribed,
            rigid,
            swimming: strokes,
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

    pub(crate) fn points(&self) -> &[usize] {
        &self.points
    }

    /// The points of each constraint at one instant.
    pub(crate) fn groups(&self, t: f64, state: &[f64]) -> Vec<HeldGroup> {
        let d = self.layout.dimension;
        let given = self.given(t, state);
        let group = |points: &Range<usize>, frame| HeldGroup {
            points: self.points[points.clone()].to_vec(),
            velocities: Vectors::new(&given.of_points, d).part(points.clone()).iter().collect(),
            of_the_fluid: Vectors::new(&given.of_the_fluid, d).part(points.clone()).iter().collect(),
            frame,
        };
        let mut groups: Vec<_> = self.prescribed.iter().map(|(points, _)| group(points, None)).collect();
        for (body, stroke) in self.rigid.iter().zip(&given.strokes) {
            let squares: f64 =
                body.arms(Vectors::new(&self.start, d)).map(|(_, arm)| arm.length_squared()).sum();
            let axial_resistance = body.axial_resistance * squares;
            groups.push(group(
                &body.points,
                Some(HeldFrame {
                    load: body.load,
                    loaded: body.loaded,
                    axial_resistance,
                    stroke: stroke.clone(),
                }),
            ));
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
        let of_recent_solves = if self.recent.is_some() { recent::MOST_BYTES } else { 0 };
        self.strategy.memory(self.start.len()) + self.shapes.memory() + of_recent_solves as f64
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
            System::new(operator, self.strategy, &self.shapes).map(Arc::new)
        };
        let x = self.gather(self.layout.coordinates(state));
        if self.only_translated(&x) {
            // No lock is held meanwhile, since the sums may hand this thread other work.
            let system = self.starting_system.get().cloned().unwrap_or_else(|| factor(self.start.clone()));
            self.starting_system.get_or_init(|| system).clone()
        } else {
            factor(x)
        }
    }

    fn given(&self, t: f64, state: &[f64]) -> Given {
        let d = self.layout.dimension;
        let mut of_points = vec![0.0; self.start.len()];
        for (points, velocity) in &self.prescribed {
            for (index, point) in points.clone().enumerate() {
                VectorsMut::new(&mut of_points, d).add(point, velocity.at(index, t));
            }
        }
        let mut given = Given {
            of_the_fluid: of_points.clone(),
            slips: vec![0.0; of_points.len()],
            of_points,
            strokes: Vec::new(),
        };
        let x = self.gather(self.layout.coordinates(state));
        for (body, swimming) in self.rigid.iter().zip(&self.swimming) {
            let stroke = swimming.as_ref().map(|swimming| swimming.turned(t, state));
            if let Some(stroke) = &stroke {
                let velocities = stroke.velocities(Vectors::new(&x, d).part(body.points.clone()).arms());
                for ((point, moving), velocity) in body.points.clone().zip(&stroke.points).zip(velocities) {
                    VectorsMut::new(&mut given.of_points, d).add(point, velocity);
                    VectorsMut::new(&mut given.of_the_fluid, d).add(point, moving.velocity + moving.slip);
                    VectorsMut::new(&mut given.slips, d).add(point, moving.slip);
                }
            }
            given.strokes.push(stroke);
        }
        given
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
            self.held(system, t, state, self.given(t, state), unknowns)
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

    fn solve_with(
        &self,
        system: Arc<System>,
        t: f64,
        state: &[f64],
        unheld: &Unheld,
    ) -> Result<Held<'_>, Fault> {
        let given = self.given(t, state);
        let mut right = minus(&given.of_the_fluid, &self.gather(&unheld.velocities));
        for body in &self.rigid {
            right.extend(scaled(
                -1.0,
                &body.load_about_the_centroid(system.operator.points()).components(self.layout.dimension),
            ));
        }
        // The solve is for the reactions together with the points' own forces, whose flow then need not be
        // summed.
        let own = self.gather(&unheld.forces);
        add_scaled(&mut right[own.len()..], -1.0, &system.operator.resultants(&own));
        let mut unknowns = system.solve(right)?;
        add_scaled(&mut unknowns[system.operator.reactions()], -1.0, &own);
        Ok(self.held(system, t, state, given, unknowns))
    }

    fn held(&self, system: Arc<System>, t: f64, state: &[f64], given: Given, unknowns: Vec<f64>) -> Held<'_> {
        let reactions = self.spread(&unknowns[system.operator.reactions()]);
        let solution = Arc::new(Solution { t, state: state.to_vec(), system, given, unknowns, reactions });
        Held { constraints: self, solution }
    }
}

fn gather(points: &[usize], dimension: usize, all: &[f64]) -> Vec<f64> {
    points.iter().flat_map(|point| &all[point * dimension..][..dimension]).copied().collect()
}
