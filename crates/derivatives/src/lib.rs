//! The numbers of a case that paths name, and how its model changes with them.
//!
//! Each number gets a *pair* of variants of the case, with the number a little lower and a little higher. Those are never
//! solved. At each stage the difference of their Lagrangians gives `(z, ∂F/∂p)`, so any number that a case can hold has a
//! derivative, with no code of its own. The entries of a table share a pair as long as they touch different terms.

mod defaults;
mod entries;
mod kinks;
mod pair;
mod paths;
mod probes;
mod single;
mod source;
mod terms;

use std::sync::Arc;

use stokeslet_case::format::Case;
use stokeslet_case::{
    Code, Input, Original, Owner, Resources, Setting, Setup, TableName, Variation, Warning,
};
use stokeslet_estimators::DerivativeRequest;
use stokeslet_input::InputError;

use pair::{Attribution, Pair};
use paths::{Named, Number, Numbers};
use probes::Probes;
use single::Search;
pub use source::Source;
use terms::Terms;

/// What the summary says the result would move by, as a share of ε.
pub const SHARE_OF_EPSILON: f64 = 0.1;
/// A variant with all numbers moved at once shows what they hide. It takes arrays of up to this many entries.
const MOST_ENTRIES_MOVED_AT_ONCE: usize = 50;

type Checked<T> = Result<T, InputError>;

/// What a case's `estimate.inputs` are there for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Their shares follow the estimate.
    Run,
    /// Their derivatives are all that is wanted.
    Gradient,
}

/// Gives the task of a `setup` the derivatives that the case of a `source` asks for. Its start must have been checked.
pub fn prepare(setup: &mut Setup, source: &Source, purpose: Purpose, resources: &Resources) -> Checked<()> {
    let Some(estimate) = &source.case.estimate else { return Ok(()) };
    if purpose == Purpose::Run {
        add_the_effect_of_epsilon(setup, source, resources);
    }
    if estimate.inputs.is_empty() {
        return Ok(());
    }
    let original = Original::new(source.case, setup, resources)?;
    let probes = Probes::new(setup)?;
    let mut gathered = Gathered {
        source,
        original: &original,
        probes: &probes,
        resources,
        pairs: Vec::new(),
        spans: Vec::new(),
        moved: Vec::new(),
    };
    for (path, &sigma) in &estimate.inputs {
        let in_the_inputs = |error: InputError| match purpose {
            Purpose::Run => error.under("inputs").under("estimate"),
            Purpose::Gradient => error,
        };
        if !(sigma >= 0.0) {
            let error = InputError::new(format!("`{path}` has the standard deviation {sigma:?}"));
            return Err(in_the_inputs(error.remedy("give 0 or more")));
        }
        for named in paths::look_up(path, source, setup, &original).map_err(in_the_inputs)? {
            gathered.add(named, sigma, setup).map_err(in_the_inputs)?;
        }
    }
    let Gathered { pairs, spans, moved, .. } = gathered;
    setup.make_room_for_variants(2 * pairs.len() + 1, resources)?;
    let all_moved = source
        .with(&moved)
        .and_then(|case| original.variant(&case, Variation { with_forcing: true, table: None }));
    let terms = Terms::new(setup, pairs, spans, all_moved.ok().map(|variant| variant.forcing))?;
    if let Some(request) = &mut setup.task.request {
        let needs_the_estimate = purpose == Purpose::Run || estimate.verify == Some(true);
        request.derivatives = Some(DerivativeRequest { sensitivity: Arc::new(terms), needs_the_estimate });
    }
    Ok(())
}

/// Where the spatial error will not be estimated, has the backward solve find what a change of ε does.
fn add_the_effect_of_epsilon(setup: &mut Setup, source: &Source, resources: &Resources) {
    let has_a_value = setup.goal.as_ref().is_some_and(|goal| goal.function.is_some());
    let solves_the_adjoint = setup.task.solves_the_adjoint();
    // Nobody asked for it, so it must not be what makes a run too large.
    if setup.reference.is_err()
        && has_a_value
        && solves_the_adjoint
        && setup.make_room_for_a_neighbour(resources).is_ok()
    {
        let neighbour = setup.with_wider_blobs(source.case, SHARE_OF_EPSILON, resources);
        if let Some(request) = &mut setup.task.request {
            request.neighbour = neighbour;
        }
    }
}

/// The pairs of the inputs so far.
struct Gathered<'a> {
    source: &'a Source<'a>,
    original: &'a Original,
    probes: &'a Probes,
    resources: &'a Resources,
    pairs: Vec<Pair>,
    /// That of each number so far.
    spans: Vec<f64>,
    /// Settings that move those numbers a little.
    moved: Vec<Setting>,
}

impl Gathered<'_> {
    /// Adds what a path has `named` to the inputs of a `setup`.
    fn add(
        &mut self,
        Named { path, shape, numbers, is_held }: Named,
        sigma: f64,
        setup: &mut Setup,
    ) -> Checked<()> {
        if setup.inputs.iter().any(|input| input.path == path) {
            return Err(InputError::new(format!("`{path}` is named twice")).remedy("name it once"));
        }
        let first = self.spans.len();
        let refusals = match numbers {
            Numbers::Written { numbers, filled } => self.add_written(&numbers, filled.as_deref()),
            Numbers::Table { name, entries } => {
                setup.warnings.extend(held_epsilon(&path, &name, setup));
                let table =
                    entries::Table::new(&name, &entries, self.source.case, self.original, self.probes)?;
                let (pairs, refusals) =
                    table.pairs(first, |count| setup.has_room_for_variants(2 * count, self.resources))?;
                self.spans.extend(table.spans());
                self.pairs.extend(pairs);
                refusals
            }
        };
        let numbers = first..self.spans.len();
        if let Some((entry, error)) = refusals.first() {
            if refusals.len() == numbers.len() {
                return Err(error.clone().explaining(&format!("`{path}` has no derivative")));
            }
            let text = format!(
                "`{path}` has no derivative in {} of its {} entries, so those are left out. For number {entry}: {}",
                refusals.len(),
                numbers.len(),
                error.cause()
            );
            setup.warnings.push(Warning::new(Code::NoDerivative, text));
        }
        if is_held {
            let text = format!(
                "`{path}` only decides which points are meant. That is held fixed, so its derivative is 0"
            );
            setup.warnings.push(Warning::new(Code::HeldFixed, text));
        }
        let missing = refusals.iter().map(|(entry, _)| first + entry).collect();
        setup.inputs.push(Input { path, shape, numbers, missing, sigma });
        Ok(())
    }

    /// Adds some `numbers` that stand in the text of the case, or else of that case with its defaults `filled` in. Returns
    /// those that have no derivative, with the reason.
    fn add_written(&mut self, numbers: &[Number], filled: Option<&Case>) -> Vec<(usize, InputError)> {
        let source = filled.map_or(*self.source, Source::of_a_case);
        let largest = numbers.iter().map(|number| number.value.abs()).fold(0.0, f64::max);
        let mut refusals = Vec::new();
        for (entry, number) in numbers.iter().enumerate() {
            let search = Search { number, source: &source, original: self.original, probes: self.probes };
            match search.pair(largest) {
                Ok(found) => {
                    if filled.is_none() && numbers.len() <= MOST_ENTRIES_MOVED_AT_ONCE {
                        self.moved.push(number.setting(found.a_move()));
                    }
                    let width = found.width();
                    self.pairs.push(Pair {
                        variants: found.variants,
                        windows: found.windows,
                        numbers: vec![(self.spans.len(), width)],
                        attribution: Attribution::All,
                    });
                    self.spans.push(width / (2.0 * probes::SMALL_SHARE));
                }
                Err(error) => {
                    refusals.push((entry, error));
                    self.spans.push(1.0);
                }
            }
        }
        refusals
    }
}

/// The warning that a chosen ε stays as it is while the table with this `name` changes, if it might be thought to follow.
fn held_epsilon(path: &str, name: &TableName, setup: &Setup) -> Option<Warning> {
    let is_of_points = matches!(name.owner, Owner::Body(_)) && name.field == "points";
    let text =
        format!("the derivative by `{path}` moves each point by itself, and holds the chosen epsilon fixed");
    (is_of_points && setup.has_chosen_epsilon).then(|| Warning::new(Code::HeldFixed, text))
}
