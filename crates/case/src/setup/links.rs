//! Springs and Maxwell links, within a body or between two.

use std::collections::HashSet;

use stokeslet_forces::{self as forces, LinkSet, Maxwell, Schedule, Springs};
use stokeslet_input::table::Wanted;

use super::ends::{Ends, Linked};
use super::forces::Built;
use super::require::{
    self, Checked, Under, none_negative, not_negative, one_for_each, positive, refuse, require,
};
use super::sources::Sources;
use crate::Code;
use crate::format::{Law, Links, Rest, Table, Values};

/// Rest lengths that change are checked at this many times, or at fewer if that would take more than so many
/// evaluations.
const CHECKED_TIMES: usize = 101;
const MOST_EVALUATIONS: usize = 1_000_000;
/// A Maxwell link's rest length is compared with its start at this share of the run, where a periodic
/// formula is unlikely to be back.
const LATER: f64 = 0.37;

/// The fields that springs and Maxwell links share.
pub(super) struct LinkForce<'a> {
    links: &'a Links,
    law: Law,
    rest: &'a Rest,
    stiffness: &'a Option<Values>,
}

impl<'a> LinkForce<'a> {
    pub(super) fn new(links: &'a Links, law: Law, rest: &'a Rest, stiffness: &'a Option<Values>) -> Self {
        Self { links, law, rest, stiffness }
    }

    pub(super) fn springs(&self, sources: &mut Sources, bodies: Linked, end: f64) -> Built {
        let (links, rest) = self.load(sources, bodies, end, false)?;
        Ok(Box::new(Springs { links, rest }))
    }

    pub(super) fn maxwell(&self, sources: &mut Sources, bodies: Linked, end: f64, viscosity: f64) -> Built {
        let (links, rest) = self.load(sources, bodies, end, true)?;
        let at = |t: f64| (0..links.ends.len()).map(|link| rest.at(link, t)).collect::<Vec<_>>();
        let rest = at(0.0);
        let cause = "a Maxwell link's rest length follows its own equation";
        require(rest == at(LATER * end), cause, "leave t out of the formula").under("rest")?;
        Ok(Box::new(Maxwell { links, viscosity: positive(viscosity).under("viscosity")?, rest }))
    }

    /// The links and their rest lengths. Links that `creep` divide by both lengths, whatever their law.
    fn load(
        &self,
        sources: &mut Sources,
        bodies: Linked,
        end: f64,
        creep: bool,
    ) -> Checked<(LinkSet, Schedule<f64>)> {
        let ends = Ends::load(sources, self.links, bodies).under("links")?;
        let count = ends.pairs.len();
        let (law, k) = law(self.law).under("law")?;
        let factors = match self.stiffness {
            Some(values) => factors(sources, values, count).under("stiffness")?,
            None => vec![1.0; count],
        };
        let length =
            |&[i, j]: &[usize; 2]| (bodies.first.points().at(i) - bodies.second.points().at(j)).length();
        let lengths: Vec<_> = ends.pairs.iter().map(length).collect();
        let rest =
            rest_lengths(sources, self.rest, &lengths, self.parameters(&ends, bodies)).under("rest")?;
        check_lengths(&ends, bodies, &lengths, &rest, end, creep || law.divides_by_rest_length())?;

        let [first, second] = bodies.offsets;
        let ends: Vec<_> = ends.pairs.iter().map(|&[i, j]| [first + i, second + j]).collect();
        // A search finds each pair once, and may find millions.
        if !matches!(self.links, Links::Within(_)) {
            warn_of_repeats(sources, &ends, bodies.first.name());
        }
        let stiffness = factors.iter().map(|factor| k * factor).collect();
        Ok((LinkSet { dimension: bodies.first.dimension(), ends, law, stiffness }, rest))
    }

    /// Each link's s: that of its middle along a chain or loop, and otherwise that of its first end.
    fn parameters(&self, ends: &Ends, bodies: Linked) -> Vec<f64> {
        let count = ends.pairs.len();
        if matches!(self.links, Links::Loop | Links::Chain) {
            (0..count).map(|link| (link as f64 + 0.5) / count as f64).collect()
        } else {
            ends.pairs.iter().map(|&[first, _]| bodies.first.parameter(first)).collect()
        }
    }
}

/// The law, and its k.
fn law(law: Law) -> Checked<(forces::Law, f64)> {
    let (law, k) = match law {
        Law::Strain(k) => (forces::Law::Strain, k),
        Law::Fiber(k) => (forces::Law::Fiber, k),
        Law::Hooke(k) => (forces::Law::Hooke, k),
        Law::Power { stiffness, exponent } if exponent >= 1.0 => (forces::Law::Power(exponent), stiffness),
        Law::Power { .. } => {
            return refuse("an exponent below 1 is infinitely stiff at rest", "give 1 or more");
        }
    };
    Ok((law, not_negative(k)?))
}

fn factors(sources: &mut Sources, values: &Values, count: usize) -> Checked<Vec<f64>> {
    let factors = match values {
        Values::File(path) => sources.column(&Table::new(path), Wanted::STIFFNESSES)?,
        Values::Table(table) => sources.column(table, Wanted::STIFFNESSES)?,
        Values::List(values) => none_negative(values)?,
    };
    one_for_each(factors.len(), count, "links")?;
    Ok(factors)
}

fn rest_lengths(
    sources: &mut Sources,
    rest: &Rest,
    lengths: &[f64],
    parameters: Vec<f64>,
) -> Checked<Schedule<f64>> {
    let rest = match rest {
        Rest::Initial => lengths.to_vec(),
        Rest::Length(rest) => vec![*rest; lengths.len()],
        Rest::File(path) => sources.column(&Table::new(path), Wanted::REST_LENGTHS)?,
        Rest::Table(table) => sources.column(table, Wanted::REST_LENGTHS)?,
        Rest::List(values) => values.clone(),
        Rest::Formula(text) => return rest_formula(text, lengths.to_vec(), parameters),
    };
    one_for_each(rest.len(), lengths.len(), "links")?;
    Ok(Schedule::Constant(rest))
}

fn rest_formula(text: &str, lengths: Vec<f64>, parameters: Vec<f64>) -> Checked<Schedule<f64>> {
    const TIME: usize = 2;
    let formula = require::formula(text, &["l0", "s", "t"])?;
    let count = lengths.len();
    let varies = formula.uses(TIME);
    let rest = move |link: usize, t: f64| formula.value(&[lengths[link], parameters[link], t]);
    if varies {
        Ok(Schedule::Varying(Box::new(rest)))
    } else {
        Ok(Schedule::Constant((0..count).map(|link| rest(link, 0.0)).collect()))
    }
}

/// Refuses links whose force is not defined. `divides` says that neither length may be zero.
fn check_lengths(
    ends: &Ends,
    bodies: Linked,
    lengths: &[f64],
    rest: &Schedule<f64>,
    end: f64,
    divides: bool,
) -> Checked<()> {
    let times = match rest {
        Schedule::Constant(_) => 1,
        Schedule::Varying(_) => (MOST_EVALUATIONS / lengths.len().max(1)).clamp(1, CHECKED_TIMES),
    };
    for n in 0..times {
        let t = end * n as f64 / (times - 1).max(1) as f64;
        for (link, &[i, j]) in ends.pairs.iter().enumerate() {
            let rest = rest.at(link, t);
            if bodies.is_one_body() && i == j {
                return Err(ends.blame(link, "joins a point to itself", "remove it").under("links"));
            }
            if lengths[link] == 0.0 && (divides || rest != 0.0) {
                let cause = "has zero length, and the law divides by it";
                return Err(ends.blame(link, cause, "remove the repeated point").under("links"));
            }
            let allowed = if divides { rest > 0.0 } else { rest >= 0.0 };
            if !(allowed && rest.is_finite()) {
                let cause = format!("has the rest length {rest:?} at t = {t}");
                let remedy = "give a positive one; only `Hooke` and `Power` springs take zero";
                return Err(ends.blame(link, &cause, remedy).under("rest"));
            }
        }
    }
    Ok(())
}

fn warn_of_repeats(sources: &mut Sources, ends: &[[usize; 2]], body: &str) {
    let distinct: HashSet<_> = ends.iter().map(|&[i, j]| [i.min(j), i.max(j)]).collect();
    let repeats = ends.len() - distinct.len();
    if repeats > 0 {
        let text = format!("{repeats} links of `{body}` repeat an earlier one, and their forces add up");
        sources.warn(Code::RepeatedLinks, text);
    }
}
