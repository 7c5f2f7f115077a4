//! The discrete equation of motion.

mod boundary;
mod derivatives;
mod equation;
mod lagrangian;
mod linearized;
mod nudged;
mod work;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use stokeslet_geometry::flat::{add_scaled, max_norm, minus};
use stokeslet_geometry::{Layout, Screw, Vector};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;

use crate::constraints::{Constraints, Held, Unheld};
use crate::rods::Instant;
use crate::{
    Background, Constraint, Couple, Flow, Given, HeldPoints, Loads, RodSpins, Rods, Solver, SpinDrag, Tube,
    Workload,
};
pub use boundary::CAVITY_MARGIN;
pub use lagrangian::Multipliers;
pub use nudged::{Nudge, Nudged, NudgedFlow};

/// Points in a fluid, moved by their forces and the background flow.
pub struct Model {
    kernel: Stokeslets,
    loads: Loads,
    background: Background,
    /// The background flow as its own points feel it. Those of a container do not.
    felt_background: Background,
    tubes: Vec<SpinDrag>,
    rods: Rods,
    held: Arc<HeldPoints>,
    /// Absent if no point is held.
    constraints: Option<Constraints>,
    /// The points that exert forces within a cavity.
    in_cavity: Vec<Range<usize>>,
    /// Validation asks for the starting rates, and then the first step does.
    rates_at_the_start: OnceLock<Vec<f64>>,
}

/// The points at one time.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The points' velocities.
    pub velocities: Vec<f64>,
    /// The forces that they exert on the fluid, those that hold constrained points included.
    pub forces: Vec<f64>,
    /// The fluid's velocity at each: its own, plus any slip.
    pub of_the_fluid: Vec<f64>,
    /// The first point of each rigid body or swimmer, with the spin of its frame.
    pub spins: Vec<(usize, Vector)>,
    /// The spin of each tube's frame, or zero if it moves as told.
    pub spins_of_tubes: Vec<Vector>,
    /// How the links of each rod spin.
    pub rods: Vec<RodSpins>,
    /// The first point of each tube and each rod, with what its spin about itself does to the fluid.
    pub couples: Vec<(usize, Couple)>,
}

/// The loads at one state, with the constraints' reactions added to the forces.
pub(crate) struct Loaded<'a> {
    loads: Vec<f64>,
    held: Option<Held<'a>>,
    /// The rates under them, which only the derivatives of rods need.
    rates: OnceLock<Vec<f64>>,
    /// Whether the derivatives there need only a few digits.
    is_quick: bool,
}

impl Loaded<'_> {
    /// The `loads` of a model that holds no point.
    fn free(loads: Vec<f64>) -> Self {
        Self { loads, held: None, rates: OnceLock::new(), is_quick: false }
    }

    /// These loads for quick products.
    fn quick(self) -> Self {
        Self { is_quick: true, ..self }
    }
}

impl Model {
    /// Free points.
    pub fn new(kernel: Stokeslets, loads: Loads, flow: Option<Arc<dyn Flow>>) -> Self {
        let background = Background::new(flow, loads.layout.dimension);
        Self {
            held: Arc::new(HeldPoints::new(&kernel, loads.layout, &loads.start, Vec::new(), &[])),
            tubes: Vec::new(),
            rods: Rods::new(&loads, kernel.viscosity(), background.clone()),
            kernel,
            loads,
            felt_background: background.clone(),
            background,
            constraints: None,
            in_cavity: Vec::new(),
            rates_at_the_start: OnceLock::new(),
        }
    }

    /// Gives some `tubes`, in the order of their points, their drag on a spin about themselves. It must come before
    /// their constraints.
    pub fn with_tubes(self, tubes: Vec<Tube>) -> Self {
        let drag = |tube: Tube| {
            let kernel = self.kernel.of_a_point(tube.points.start);
            SpinDrag::new(tube, &kernel, self.background.clone())
        };
        Self { tubes: tubes.into_iter().map(drag).collect(), ..self }
    }

    /// The lines that resist a spin about themselves.
    pub fn tubes(&self) -> &[SpinDrag] {
        &self.tubes
    }

    /// The filaments whose links have directors.
    pub fn rods(&self) -> &Rods {
        &self.rods
    }

    /// Makes the fluid stick to prescribed points and rigid bodies. No point may appear twice.
    pub fn constrained(self, constraints: Vec<Constraint>, solver: Solver) -> Self {
        self.constrained_for(Workload::ManyStates, constraints, solver)
    }

    /// Like [`Self::constrained`], with the solver that suits this kind of run.
    pub fn constrained_for(
        mut self,
        workload: Workload,
        constraints: Vec<Constraint>,
        solver: Solver,
    ) -> Self {
        if !constraints.is_empty() {
            self.rates_at_the_start.take();
            self.held = Arc::new(HeldPoints::new(
                &self.kernel,
                self.layout(),
                self.start(),
                constraints,
                &self.tubes,
            ));
            self.constraints = (workload != Workload::NoState)
                .then(|| Constraints::new(&self.kernel, self.held.clone(), self.start(), solver, workload));
        }
        self
    }

    /// The state at time 0.
    pub fn start(&self) -> &[f64] {
        &self.loads.start
    }

    /// Where the points are in the state.
    pub fn layout(&self) -> Layout {
        self.loads.layout
    }

    /// This model's state, within that of an equation which has appended unknowns to it.
    pub fn state_within<'a>(&self, longer: &'a [f64]) -> &'a [f64] {
        &longer[..self.start().len()]
    }

    /// The relative error of a solve for the constraints' forces, where it is above rounding.
    pub fn noise_of_the_solver(&self) -> f64 {
        self.constraints.as_ref().map_or(0.0, Constraints::noise)
    }

    /// The fluid.
    pub fn kernel(&self) -> &Stokeslets {
        &self.kernel
    }

    /// The forces.
    pub fn loads(&self) -> &Loads {
        &self.loads
    }

    /// The background flow.
    pub fn background(&self) -> &Background {
        &self.background
    }

    /// The bytes that solving for constrained points takes.
    pub fn solver_memory(&self) -> f64 {
        self.constraints.as_ref().map_or(0.0, Constraints::memory)
    }

    /// The points whose forces are solved for, with their frames.
    pub fn held(&self) -> &HeldPoints {
        &self.held
    }

    /// The points' velocities and forces.
    pub fn snapshot(&self, t: f64, state: &[f64]) -> Result<Snapshot, Fault> {
        self.snapshot_given(t, state, None)
    }

    /// The points' velocities and forces. It saves a sum if the `rates` at that state are known.
    pub fn snapshot_given(&self, t: f64, state: &[f64], rates: Option<&[f64]>) -> Result<Snapshot, Fault> {
        let loaded = self.loaded(t, state)?;
        Ok(match rates {
            Some(rates) => self.snapshot_of(t, state, &loaded, rates),
            None => self.snapshot_of(t, state, &loaded, &self.rates(t, state, &loaded)),
        })
    }

    /// The points at a state that is `loaded`, and has these `rates`.
    fn snapshot_of(&self, t: f64, state: &[f64], loaded: &Loaded, rates: &[f64]) -> Snapshot {
        let velocities = self.layout().coordinates(rates).to_vec();
        let mut of_the_fluid = velocities.clone();
        let mut spins = Vec::new();
        if let Some(held) = &loaded.held {
            add_scaled(&mut of_the_fluid, 1.0, &held.slips());
            spins = held.spins();
        }
        let of_its_frame = |frame: &Option<usize>| frame.map_or(Vector::ZERO, |frame| spins[frame].1);
        let spins_of_tubes: Vec<_> = self.held.frames_of_tubes().iter().map(of_its_frame).collect();
        let mut couples = Vec::new();
        for (tube, &spin) in self.tubes.iter().zip(&spins_of_tubes) {
            couples.push((tube.points().start, tube.couple(t, self.layout().vectors(state), spin)));
        }
        let rods = self.rods.spins(t, state, &loaded.loads);
        couples.extend(rods.iter().map(|rod| (rod.points.start, rod.couple())));
        Snapshot {
            rods,
            velocities,
            forces: self.layout().coordinates(&loaded.loads).to_vec(),
            of_the_fluid,
            spins_of_tubes,
            couples,
            spins,
        }
    }

    /// The fluid's velocity at `targets`, where the `points` exert `forces`.
    pub fn velocity_at(&self, t: f64, points: &[f64], forces: &[f64], targets: &[f64]) -> Vec<f64> {
        let mut u = self.kernel.velocity_at(targets, points, forces);
        self.background.add(t, targets, &mut u);
        u
    }

    /// `M(x) f` as the run sums it. If all points are free, that follows from their `velocities`.
    pub fn summed_velocities(&self, t: f64, x: &[f64], f: &[f64], velocities: &[f64]) -> Vec<f64> {
        let mut u = vec![0.0; x.len()];
        if self.constraints.is_some() || !self.loads.attached().all.is_empty() {
            self.kernel.velocity(x, f, &mut u);
            return u;
        }
        self.felt_background.add(t, x, &mut u);
        minus(velocities, &u)
    }

    /// `S_0[x] - S_ε[x]` at the points: the integrand of the paper's regularization error. Constrained
    /// points, whose velocity does not come from the sum, get zero.
    pub fn singular_minus_regularized(
        &self,
        t: f64,
        state: &[f64],
        rates: Option<&[f64]>,
    ) -> Result<Vec<f64>, Fault> {
        let loaded = self.loaded(t, state)?;
        let x = self.layout().coordinates(state);
        let f = self.layout().coordinates(&loaded.loads);
        let mut singular = vec![0.0; x.len()];
        let mut regularized = vec![0.0; x.len()];
        self.kernel.singular().velocity(x, f, &mut singular);
        match rates {
            Some(rates) => regularized = self.summed_velocities(t, x, f, self.layout().coordinates(rates)),
            None => self.kernel.velocity(x, f, &mut regularized),
        }
        let mut difference = minus(&singular, &regularized);
        self.held.clear(&mut difference);
        for attached in &self.loads.attached().all {
            let d = self.layout().dimension;
            difference[attached.point * d..][..d].fill(0.0);
        }
        Ok(difference)
    }

    fn loaded(&self, t: f64, state: &[f64]) -> Result<Loaded<'_>, Fault> {
        self.loaded_by(t, state, self.loads.forces(t, state))
    }

    /// The `loads` at a state, with the reactions to them.
    pub(crate) fn loaded_by(&self, t: f64, state: &[f64], loads: Vec<f64>) -> Result<Loaded<'_>, Fault> {
        let Some(constraints) = &self.constraints else { return Ok(Loaded::free(loads)) };
        let held = constraints.solve(t, state, || self.without_held_forces(t, state, &loads))?;
        Ok(self.with_reactions(loads, held))
    }

    /// The state of an `earlier` one under other `loads`.
    pub(crate) fn reloaded<'a>(
        &'a self,
        t: f64,
        state: &[f64],
        earlier: &Loaded<'a>,
        loads: Vec<f64>,
    ) -> Result<Loaded<'a>, Fault> {
        let Some(held) = &earlier.held else { return Ok(Loaded::free(loads)) };
        let held = held.again(&self.without_held_forces(t, state, &loads))?;
        Ok(self.with_reactions(loads, held))
    }

    fn without_held_forces(&self, t: f64, state: &[f64], loads: &[f64]) -> Unheld {
        let layout = self.layout();
        let forces = layout.coordinates(loads).to_vec();
        let mut on_free_points = forces.clone();
        self.held.clear(&mut on_free_points);
        let mut velocities = vec![0.0; forces.len()];
        self.velocity(t, layout.coordinates(state), &on_free_points, &mut velocities);
        let torques = (0..self.held.frames().len()).map(|frame| self.held.torque_on(frame, loads)).collect();
        Unheld { forces, velocities, torques }
    }

    fn with_reactions<'a>(&self, mut loads: Vec<f64>, held: Held<'a>) -> Loaded<'a> {
        add_scaled(self.layout().coordinates_mut(&mut loads), 1.0, held.reactions());
        Loaded { held: Some(held), ..Loaded::free(loads) }
    }

    /// The paper's regularized Stokeslet equation, `S_ε[x] = M(x) f`, plus the background flow.
    fn velocity(&self, t: f64, x: &[f64], f: &[f64], u: &mut [f64]) {
        if max_norm(f) == 0.0 {
            u.fill(0.0);
        } else {
            self.kernel.velocity(x, f, u);
        }
        self.felt_background.add(t, x, u);
    }

    /// The rates of a state that is `loaded`.
    fn rates(&self, t: f64, state: &[f64], loaded: &Loaded) -> Vec<f64> {
        let layout = self.layout();
        let of_the_fluid =
            |u: &mut [f64]| self.velocity(t, layout.coordinates(state), layout.coordinates(&loaded.loads), u);
        match &loaded.held {
            Some(held) => {
                self.rates_in_a_flow(t, state, &loaded.loads, held.given(), &held.motions(), of_the_fluid)
            }
            None => {
                self.rates_in_a_flow(t, state, &loaded.loads, &self.held.given(t, state), &[], of_the_fluid)
            }
        }
    }

    /// A state that is `loaded`, with its rates.
    fn instant<'a>(&self, t: f64, state: &'a [f64], loaded: &'a Loaded) -> Instant<'a> {
        // No lock is held meanwhile, since the sums may hand this thread other work.
        let rates = loaded.rates.get().unwrap_or_else(|| {
            let rates = self.rates(t, state, loaded);
            loaded.rates.get_or_init(|| rates)
        });
        Instant { t, state, loads: &loaded.loads, rates }
    }

    /// The rates of the state in any flow, that of the blobs or a truer one.
    ///
    /// Held points move as they are `given`, within frames that make these `motions`. Attached points follow
    /// their supports. All others move with the fluid, whose velocity `of_the_fluid` writes to their places
    /// among all points. Directors follow their links. The other unknowns have the rates that the `loads` give.
    pub fn rates_in_a_flow(
        &self,
        t: f64,
        state: &[f64],
        loads: &[f64],
        given: &Given,
        motions: &[Screw],
        of_the_fluid: impl FnOnce(&mut [f64]),
    ) -> Vec<f64> {
        let mut rates = loads.to_vec();
        rates[..self.layout().first].fill(0.0);
        if self.held.points().len() < self.layout().points {
            of_the_fluid(self.layout().coordinates_mut(&mut rates));
        }
        self.held.impose(given, motions, &mut rates);
        self.loads.attached().carry(&mut rates);
        self.rods.set_rates(t, state, loads, &mut rates);
        rates
    }
}
