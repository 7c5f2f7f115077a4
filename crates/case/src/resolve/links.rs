//! Springs and Maxwell links, within a body or between two.

use std::collections::HashSet;

use stokeslet_forces::{self as forces, LinkSet};
use stokeslet_geometry::Vector;
use stokeslet_input::table::Wanted;

use super::ends::{Ends, Linked};
use super::force::{Force, Scheduled};
use super::meshes;
use super::parameters::Parameters;
use super::sources::Sources;
use crate::Code;
use crate::format::{self, Interaction, Law, Links, Rest, Table, Values};
use crate::require::{Checked, Under, none_negative, not_negative, one_for_each, positive, refuse, require};

/// Rest lengths that change are checked at this many times.
const CHECKED_TIMES: usize = 101;
/// They are checked at fewer times if that would take more than this many evaluations.
const MOST_EVALUATIONS: usize = 1_000_000;

/// The variables of a rest length's formula.
const VARIABLES: [&str; 3] = ["l0", "s", "t"];
/// The number of s among the variables.
const NUMBERING: usize = 1;
/// The number of t among the variables.
const TIME: usize = 2;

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

    pub(super) fn springs(&self, sources: &mut Sources, bodies: Linked, end: f64) -> Checked<Force> {
        let (links, rest) = self.load(sources, bodies, end, false)?;
        Ok(Force::Springs { links, rest })
    }

    pub(super) fn maxwell(
        &self,
        sources: &mut Sources,
        bodies: Linked,
        end: f64,
        viscosity: f64,
    ) -> Checked<Force> {
        let (links, rest) = self.load(sources, bodies, end, true)?;
        let Scheduled::Constant(rest) = rest else {
            let cause = "a Maxwell link's rest length follows its own equation";
            return refuse(cause, "leave t out of the formula").under("rest");
        };
        Ok(Force::Maxwell { links, viscosity: positive(viscosity).under("viscosity")?, rest })
    }

    /// The links and their rest lengths. Links that `creep` divide by both lengths, whatever their law.
    fn load(
        &self,
        sources: &mut Sources,
        bodies: Linked,
        end: f64,
        creep: bool,
    ) -> Checked<(LinkSet, Scheduled)> {
        let ends = Ends::load(sources, self.links, bodies).under("links")?;
        let count = ends.pairs.len();
        let (law, k) = law(self.law).under("law")?;
        let factors = match self.stiffness {
            Some(values) => factors(sources, values, count).under("stiffness")?,
            None => vec![1.0; count],
        };
        let factors = sources.tables.changed("stiffness", 1, factors);
        let lengths = ends.lengths(bodies);
        let slopes =
            factors.iter().zip(&lengths).map(|(factor, &length)| law.typical_slope(k * factor, length));
        let start = AtTheStart {
            ends: &ends,
            bodies,
            lengths: &lengths,
            parameters: self.parameters(&ends, bodies),
            steepest: slopes.fold(0.0, f64::max),
        };
        let mut rest = start.rest_lengths(sources, self.rest).under("rest")?;
        if let Scheduled::Constant(lengths) = rest {
            rest = Scheduled::Constant(sources.tables.changed("rest", 1, lengths));
        }
        check_lengths(&ends, bodies, &lengths, &rest, end, creep || law.divides_by_rest_length())?;

        let [first, second] = bodies.offsets;
        let Ends { pairs, shifts, .. } = ends;
        let ends: Vec<_> = pairs.iter().map(|&[i, j]| [first + i, second + j]).collect();
        // A search finds each pair once, and may find millions.
        if !(matches!(self.links, Links::Within(_)) || sources.decisions.are_for_a_variant()) {
            warn_of_repeats(sources, &ends, bodies.first.name());
        }
        let stiffness = factors.iter().map(|factor| k * factor).collect();
        Ok((LinkSet { dimension: bodies.first.dimension(), ends, shifts, law, stiffness }, rest))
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
        Values::File(path) => sources.table(&Table::new(path), Wanted::STIFFNESSES)?.into_column()?,
        Values::Table(table) => sources.table(table, Wanted::STIFFNESSES)?.into_column()?,
        Values::List(values) => none_negative(values)?,
    };
    one_for_each(factors.len(), count, "links")?;
    Ok(factors)
}

/// The links as they start, from which their rest lengths may follow.
struct AtTheStart<'a> {
    ends: &'a Ends,
    bodies: Linked<'a>,
    lengths: &'a [f64],
    /// Each link's s.
    parameters: Vec<f64>,
    /// The largest change of tension for a unit of length.
    steepest: f64,
}

impl AtTheStart<'_> {
    fn rest_lengths(self, sources: &mut Sources, rest: &Rest) -> Checked<Scheduled> {
        let rest = match rest {
            Rest::Initial => self.lengths.to_vec(),
            Rest::Length(rest) => vec![*rest; self.lengths.len()],
            Rest::File(path) => self.in_file(sources, &Table::new(path))?,
            Rest::Table(table) => self.in_file(sources, table)?,
            Rest::List(values) => values.clone(),
            Rest::Formula(text) => return self.by_formula(&sources.parameters, text),
        };
        one_for_each(rest.len(), self.lengths.len(), "links")?;
        Ok(Scheduled::Constant(rest))
    }

    /// A table's column, or the links' lengths in a second mesh.
    fn in_file(&self, sources: &mut Sources, source: &Table) -> Checked<Vec<f64>> {
        let file = sources.read(&source.path)?;
        let Some(mesh) = sources.mesh_in(&file)?.map(meshes::of_its_points) else {
            return sources.table_in(&file, source, Wanted::REST_LENGTHS)?.into_column();
        };
        require(self.bodies.is_one_body(), "a mesh gives rest lengths within one body only", "use a table")?;
        let stay_in_the_cell = self.ends.shifts.iter().all(|&shift| shift == Vector::ZERO);
        require(stay_in_the_cell, "a mesh gives no rest length to a link through the period", "use a table")?;
        let body = self.bodies.first;
        let remedy = "move the vertices of one mesh to make the other, and keep their order";
        let cause = format!("the mesh has {} points, and the body {}", mesh.vertices.len(), body.count());
        require(mesh.vertices.len() == body.count(), cause, remedy)?;
        let joined_alike = body.positions.mesh.as_ref().is_none_or(|own| own.edges() == mesh.edges());
        require(joined_alike, "the mesh joins its points otherwise than the body's does", remedy)?;
        let length =
            |&[i, j]: &[usize; 2]| body.positions.scale * (mesh.vertices[i] - mesh.vertices[j]).length();
        Ok(self.ends.pairs.iter().map(length).collect())
    }

    fn by_formula(self, parameters: &Parameters, text: &str) -> Checked<Scheduled> {
        let formula = parameters.formula(text, &VARIABLES)?;
        let rows: Vec<_> =
            self.lengths.iter().zip(self.parameters).map(|(&length, s)| vec![length, s]).collect();
        if !formula.uses(TIME) {
            return Ok(Scheduled::Constant(
                rows.iter().map(|row| formula.value(&[row[0], row[1], 0.0])).collect(),
            ));
        }
        Ok(Scheduled::Formula { formula, rows, gain: self.steepest })
    }
}

/// Refuses links whose force is not defined. `divides` says that neither length may be zero.
fn check_lengths(
    ends: &Ends,
    bodies: Linked,
    lengths: &[f64],
    rest: &Scheduled,
    end: f64,
    divides: bool,
) -> Checked<()> {
    let times = match rest {
        Scheduled::Constant(_) => 1,
        Scheduled::Formula { .. } if bodies.first.decisions.are_for_a_variant() => 1,
        Scheduled::Formula { .. } => (MOST_EVALUATIONS / lengths.len().max(1)).clamp(1, CHECKED_TIMES),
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

/// Whether the rest length of some link among these `forces` and `interactions` is a formula in s.
pub(super) fn any_rest_length_reads_s(
    parameters: &Parameters,
    forces: &[format::Force],
    interactions: &[Interaction],
) -> bool {
    let mut rests = Vec::new();
    for force in forces {
        if let format::Force::Springs { rest, .. } | format::Force::Maxwell { rest, .. } = force {
            rests.push(rest);
        }
    }
    for interaction in interactions {
        if let Interaction::Springs { rest, .. } | Interaction::Maxwell { rest, .. } = interaction {
            rests.push(rest);
        }
    }
    let reads_s =
        |text: &str| parameters.formula(text, &VARIABLES).is_ok_and(|formula| formula.uses(NUMBERING));
    rests.into_iter().any(|rest| matches!(rest, Rest::Formula(text) if reads_s(text)))
}
