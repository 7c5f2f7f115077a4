//! Collects the formulas that drive a case, each with how strongly it acts.

use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::Layout;
use stokeslet_integrators::Forcing;
use stokeslet_model::scan::{Arguments, Effect, ForcingTerm, scan};

#[derive(Default)]
pub(super) struct ForcingTerms {
    settled: Vec<ForcingTerm>,
    /// Those of forces whose weights are not known yet, each with the force that a unit of it causes.
    of_forces: Vec<(Formula, Arguments, f64)>,
    has_unknown_kinks: bool,
}

impl ForcingTerms {
    pub(super) fn add(&mut self, formula: &Formula, arguments: Arguments, effect: Effect) {
        self.settled.push(ForcingTerm { formula: formula.clone(), arguments, effect });
    }

    pub(super) fn add_flow(&mut self, flow: &VectorField, points: usize) {
        for formula in &flow.0 {
            self.add(formula, Arguments::EachPoint(0..points), Effect::Velocity(1.0));
        }
    }

    /// A formula that causes a force of up to `stiffness` times its value.
    pub(super) fn add_force(&mut self, formula: &Formula, arguments: Arguments, stiffness: f64) {
        self.of_forces.push((formula.clone(), arguments, stiffness));
    }

    /// Settles the forces added so far: a unit of them causes up to this `velocity`.
    pub(super) fn weigh_forces(&mut self, velocity: f64) {
        for (formula, arguments, stiffness) in self.of_forces.drain(..) {
            self.settled.push(ForcingTerm {
                formula,
                arguments,
                effect: Effect::Velocity(stiffness * velocity),
            });
        }
    }

    /// Takes note of something that is no formula, and is not known to be smooth.
    pub(super) fn add_unknown(&mut self) {
        self.has_unknown_kinks = true;
    }

    pub(super) fn into_forcing(self, layout: Layout, end: f64) -> Forcing {
        assert!(self.of_forces.is_empty(), "a force was not weighed");
        Forcing { has_unknown_kinks: self.has_unknown_kinks, ..scan(self.settled, layout, end) }
    }
}
