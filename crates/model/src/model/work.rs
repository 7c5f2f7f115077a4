//! What the model's operations take: memory in bytes, and work in pairs of the direct sum.

use stokeslet_integrators::Stepper;

use super::Model;
use crate::constraints::Constraints;
use crate::stiffness::{LARGEST_DENSE, LARGEST_WHOLE_BODY};
use crate::work::{
    WORK_OF_A_FORCE, WORK_OF_A_ROD, WORK_OF_A_SPARSE_ENTRY, WORK_OF_USING_AN_ENTRY, work_of_lu,
};

/// An implicit step holds the mobility and the factors of each of three stages, and two more matrices while
/// it factors.
const MATRICES_OF_AN_IMPLICIT_STEP: usize = 8;
/// An implicit step also holds the constraints' factors of each stage.
const STAGES: f64 = 3.0;
/// A product by the Jacobian takes this many sums.
const SUMS_IN_A_PRODUCT: f64 = 2.0;
/// Newton's method evaluates each stage about this often, with and without the tensions that it carries.
const EVALUATIONS_OF_A_STAGE: f64 = 6.0;
/// It factors each stage about this often, with the looks for growing modes.
const FACTORS_OF_A_STAGE: f64 = 3.5;
/// It takes about this many iterations of GMRES in all.
const ITERATIONS_OF_A_STEP: f64 = 25.0;
/// A move of this share of ε changes which entries are zero, and nothing else.
const SLIGHT_BEND: f64 = 1e-6;

impl Model {
    /// About the entries of an implicit stage's factors.
    fn entries_of_the_stiffness(&self) -> usize {
        let d = self.layout().dimension;
        let is_linked = self.loads().links_bodies();
        let mut entries = 0;
        for body in self.loads().bodies() {
            let is_whole = body.len() <= LARGEST_WHOLE_BODY && !is_linked;
            let spins = self.rods().starting_at(body.start).map_or(0, |rod| rod.directors().len());
            let unknowns = d * body.len() + spins;
            entries += unknowns * if is_whole { unknowns } else { LARGEST_DENSE.min(self.start().len()) };
        }
        entries
    }

    /// About the most memory that the factors of an implicit step take.
    pub fn memory_of_an_implicit_step(&self) -> f64 {
        let entries = MATRICES_OF_AN_IMPLICIT_STEP * self.entries_of_the_stiffness();
        (size_of::<f64>() * entries) as f64 + (STAGES - 1.0) * self.solver_memory()
    }

    /// The work of factoring the mobility of this many `points`.
    pub fn work_of_factoring(&self, points: usize) -> f64 {
        work_of_lu(self.layout().dimension * points)
    }

    /// The work of the forces and these many `sums`, with the solve for any reactions.
    fn work_with(&self, sums: f64) -> f64 {
        let points = self.layout().points;
        let directors = self.loads().layout_with_directors().points - points;
        let of_the_forces = WORK_OF_A_FORCE * points as f64 + WORK_OF_A_ROD * directors as f64;
        let Some(constraints) = &self.constraints else {
            return sums * self.kernel().work_of_a_sum(points) + of_the_forces;
        };
        let [_, of_a_solve] = constraints.work();
        (sums + 1.0) * self.kernel().work_of_a_sum(points) + of_the_forces + of_a_solve
    }

    /// The work of one evaluation at a new state.
    pub fn work_of_an_evaluation(&self) -> f64 {
        self.work_with(1.0) + self.constraints.as_ref().map_or(0.0, |constraints| constraints.work()[0])
    }

    /// The work of one iteration of GMRES on one implicit stage.
    pub fn work_of_an_iteration(&self) -> f64 {
        self.work_with(SUMS_IN_A_PRODUCT) + WORK_OF_USING_AN_ENTRY * self.entries_of_the_stiffness() as f64
    }

    /// About the work of what is factored once for a whole run.
    pub fn work_of_the_setup(&self) -> f64 {
        self.constraints.as_ref().map_or(0.0, Constraints::work_of_the_setup)
    }

    /// About the work of one step of a `stepper`.
    pub fn work_of_a_step(&self, stepper: &dyn Stepper) -> f64 {
        if !stepper.family().is_radau() {
            return stepper.stages() as f64 * self.work_of_an_evaluation();
        }
        // A structure that starts along the axes has fewer entries there than at any later time.
        let mut bent = self.start().to_vec();
        for (place, coordinate) in self.layout().coordinates_mut(&mut bent).iter_mut().enumerate() {
            *coordinate += SLIGHT_BEND * self.kernel().epsilon() * (place as f64).powi(2).sin();
        }
        let of_the_jacobian = WORK_OF_A_SPARSE_ENTRY * self.loads().jacobian(0.0, &bent).len() as f64;
        let bodies = self.loads().bodies().len();
        let in_a_body = self.entries_of_the_stiffness() / self.start().len().max(1);
        let of_factors = of_the_jacobian + bodies as f64 * work_of_lu(in_a_body);
        STAGES
            * (EVALUATIONS_OF_A_STAGE * self.work_of_an_evaluation()
                + ITERATIONS_OF_A_STEP * self.work_of_an_iteration()
                + FACTORS_OF_A_STAGE * of_factors)
    }
}
