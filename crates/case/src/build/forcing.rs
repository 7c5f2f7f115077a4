//! Collects the formulas that force a case, each with how strongly it acts, to be scanned for kinks and pulses.

use stokeslet_formula::Formula;
use stokeslet_geometry::Layout;
use stokeslet_integrators::{Forcing, Kink};
use stokeslet_model::scan::{Arguments, Effect, ForcingTerm, scan};

#[derive(Default)]
pub(super) struct ForcingTerms {
    terms: Vec<ForcingTerm>,
    has_unknown_kinks: bool,
    of_the_sum: Vec<Kink>,
}

impl ForcingTerms {
    pub(super) fn push(&mut self, term: ForcingTerm) {
        self.terms.push(term);
    }

    pub(super) fn add(&mut self, formula: &Formula, arguments: Arguments, effect: Effect) {
        self.push(ForcingTerm { formula: formula.clone(), arguments, effect });
    }

    /// Takes note of something that is no formula, and is not known to be smooth.
    pub(super) fn add_unknown(&mut self) {
        self.has_unknown_kinks = true;
    }

    /// Takes note of `kinks` in what a goal averages, which are known already and in order.
    pub(super) fn add_kinks_of_the_sum(&mut self, kinks: Vec<Kink>) {
        self.of_the_sum = kinks;
    }

    /// The forcing of a run that lasts until `end`. One instant has none.
    pub(super) fn scan(self, layout: Layout, end: f64) -> Forcing {
        if end == 0.0 {
            return Forcing::default();
        }
        let mut forcing =
            Forcing { has_unknown_kinks: self.has_unknown_kinks, ..scan(self.terms, layout, end) };
        forcing.of_the_sum = self.of_the_sum.iter().map(|kink| kink.before).collect();
        forcing.kinks.extend(self.of_the_sum);
        forcing.kinks.sort_by(|first, second| first.before.total_cmp(&second.before));
        forcing
    }
}
