//! The users' formulas in a model, scanned for what a time step could pass over.

mod jumps;

use std::ops::Range;
use std::sync::Arc;

use stokeslet_formula::{Formula, Interval, TooManyZeros};
use stokeslet_geometry::{Layout, Vector};
use stokeslet_integrators::{Forcing, Kink};

use crate::times_to_look_at;

/// Each kink adds a step, so those of a switch that has more than this are left to the bound.
const MOST_KINKS: usize = 500;
/// The search for one switch's kinks ends after this many evaluations. A kink takes about a hundred.
const MOST_EVALUATIONS: usize = 1_000_000;
/// A path jumps if it moves by this share of its whole range within the rounding of a time.
const SMALLEST_JUMP: f64 = 1e-6;
/// A kink is located to this many roundings of the final time, and steps keep as far from it again.
const ROUNDINGS: f64 = 2.0;

/// What a formula is evaluated at. Its last variable is always t.
pub enum Arguments {
    /// x, y and z of each of these points.
    EachPoint(Range<usize>),
    /// x, y and z of their mean.
    Centroid(Range<usize>),
    /// Each of these rows of the variables before t.
    Rows(Vec<Vec<f64>>),
}

/// How a formula's value moves the state.
#[derive(Clone, Copy)]
pub enum Effect {
    /// It causes a velocity of up to this many times its size.
    Velocity(f64),
    /// It causes a displacement of up to this many times its size.
    Position(f64),
}

/// A formula that forces the model.
pub struct ForcingTerm {
    /// The formula.
    pub formula: Formula,
    /// Where it is evaluated.
    pub arguments: Arguments,
    /// What it does.
    pub effect: Effect,
}

/// The kinks of `terms` up to the time `end`, and the bound on what else they can hide.
pub fn scan(terms: Vec<ForcingTerm>, layout: Layout, end: f64) -> Forcing {
    let margin = ROUNDINGS * f64::EPSILON * end;
    let mut zeros = Vec::new();
    for term in &terms {
        for switch in term.formula.switches() {
            // The bound covers kinks that are not located.
            if let Ok(found) = term.zeros_in_time(&switch, end, margin) {
                zeros.extend(found);
            }
        }
    }
    let mut forcing = Forcing { kinks: kinks(zeros, margin), ..Forcing::default() };
    // No step follows a kink at the very end.
    forcing.at_the_end = forcing.kinks.pop_if(|kink| kink.after >= end);
    let terms = Arc::new(terms);
    forcing.jumps = jumps::test(terms.clone(), layout);
    if !terms.is_empty() {
        forcing.bound = Some(Arc::new(move |times, low, high| {
            let region = Region { times, layout, low, high };
            terms.iter().map(|term| term.unresolved(&region)).sum()
        }));
    }
    forcing
}

/// A kink round each of the `zeros`. Those that touch become one.
fn kinks(mut zeros: Vec<Range<f64>>, margin: f64) -> Vec<Kink> {
    zeros.sort_by(|a, b| a.start.total_cmp(&b.start));
    let mut kinks: Vec<Kink> = Vec::new();
    for zero in zeros {
        let kink = Kink { before: (zero.start - margin).max(0.0), after: zero.end + margin };
        match kinks.last_mut() {
            Some(last) if kink.before <= last.after + margin => last.after = last.after.max(kink.after),
            _ => kinks.push(kink),
        }
    }
    kinks
}

/// Some times, and bounds on the state during them.
struct Region<'a> {
    times: Range<f64>,
    layout: Layout,
    low: &'a [f64],
    high: &'a [f64],
}

impl Region<'_> {
    fn time(&self) -> Interval {
        Interval::between(self.times.start, self.times.end)
    }

    /// x, y, z and t of the mean of some `points`.
    fn around(&self, points: Range<usize>) -> [Interval; 4] {
        let mean = |state| -> Vector { self.layout.vectors(state).part(points.clone()).mean() };
        let low = mean(self.low);
        let high = mean(self.high);
        let along = |axis: usize| Interval::between(low[axis], high[axis]);
        [along(0), along(1), along(2), self.time()]
    }
}

impl ForcingTerm {
    /// The first time until `end` at which a comparison makes it jump, if it is a position. Nothing can move so.
    pub fn first_jump(&self, end: f64) -> Result<Option<f64>, TooManyZeros> {
        let (Effect::Position(_), Arguments::Rows(rows)) = (self.effect, &self.arguments) else {
            return Ok(None);
        };
        if end == 0.0 {
            return Ok(None);
        }
        let margin = ROUNDINGS * f64::EPSILON * end;
        let at = |row: &[f64], t: f64| self.formula.value(&[row, &[t.clamp(0.0, end)]].concat());
        let mut jumps = Vec::new();
        for switch in self.formula.comparisons() {
            for Kink { before, after } in kinks(self.zeros_in_time(&switch, end, margin)?, margin) {
                let mut largest_change: f64 = 0.0;
                let mut largest_move: f64 = 0.0;
                for row in rows {
                    largest_change = largest_change.max((at(row, after) - at(row, before)).abs());
                    let moves = times_to_look_at(end)
                        .chain([before, after])
                        .map(|t| (at(row, t) - at(row, 0.0)).abs());
                    largest_move = moves.fold(largest_move, f64::max);
                }
                jumps.extend((largest_change > SMALLEST_JUMP * largest_move).then_some(after));
            }
        }
        Ok(jumps.into_iter().min_by(f64::total_cmp))
    }

    /// None if the switch depends on where the points are, which is not known beforehand.
    fn zeros_in_time(&self, switch: &Formula, end: f64, width: f64) -> Result<Vec<Range<f64>>, TooManyZeros> {
        let nowhere = [vec![0.0; 3]];
        let mut rows = match &self.arguments {
            Arguments::Rows(rows) => &rows[..],
            Arguments::EachPoint(_) | Arguments::Centroid(_) if (0..3).any(|axis| switch.uses(axis)) => &[],
            Arguments::EachPoint(_) | Arguments::Centroid(_) => &nowhere,
        };
        if let Some(first) = rows.first()
            && !(0..first.len()).any(|variable| switch.uses(variable))
        {
            rows = &rows[..1];
        }
        let mut allowance = MOST_EVALUATIONS;
        let mut zeros = Vec::new();
        for row in rows {
            zeros.extend(switch.zeros(row, 0.0..end, width, &mut allowance)?);
        }
        if kinks(zeros.clone(), width).len() > MOST_KINKS { Err(TooManyZeros) } else { Ok(zeros) }
    }

    /// How far what is unresolved within `region` may move the state.
    fn unresolved(&self, region: &Region) -> f64 {
        let square = |variables: &[Interval]| self.formula.enclose(variables).unresolved.powi(2);
        let mut squares = 0.0;
        match &self.arguments {
            Arguments::Centroid(points) => squares = square(&region.around(points.clone())),
            Arguments::EachPoint(points) => {
                for point in points.clone() {
                    squares += square(&region.around(point..point + 1));
                }
            }
            Arguments::Rows(rows) => {
                let mut variables = Vec::new();
                for row in rows {
                    variables.clear();
                    variables.extend(row.iter().copied().map(Interval::point));
                    variables.push(region.time());
                    squares += square(&variables);
                }
            }
        }
        let factor = match self.effect {
            Effect::Velocity(gain) => gain * (region.times.end - region.times.start),
            Effect::Position(gain) => gain,
        };
        // An infinite bound has no effect through a stiffness of zero.
        if factor == 0.0 { 0.0 } else { factor * squares.sqrt() }
    }
}
