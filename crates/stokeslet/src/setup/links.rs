//! Springs and Maxwell links, within a body or between two.

use std::path::PathBuf;

use stokeslet_forces::point::{length, mix};
use stokeslet_forces::{self as forces, Force, Maxwell, Schedule, Springs, pairs_within};
use stokeslet_input::table::Wanted;
use stokeslet_input::{InputError, limits};
use stokeslet_scenarios::case::{Law, Links, Rest, Table, Values};

use super::bodies::Placed;
use super::files::{Files, each, one_for_each};
use super::require::{self, Checked, Under, not_negative, positive, refuse, require, unsupported};

/// Links as a case describes them.
pub(crate) struct Spec<'a> {
    pub(crate) links: &'a Links,
    pub(crate) law: Law,
    pub(crate) rest: &'a Rest,
    pub(crate) stiffness: Option<&'a Values>,
    /// Present for Maxwell links.
    pub(crate) viscosity: Option<f64>,
}

/// Each link's point in the first body and in the second, and the file and lines that list them.
struct Ends(Vec<[usize; 2]>, Option<(PathBuf, Vec<usize>)>);

impl Ends {
    fn blame(&self, link: usize, cause: &str, remedy: &str) -> InputError {
        let [i, j] = self.0[link];
        let error =
            InputError::new(format!("the link from point {i} to point {j} (counting from 0) {cause}"))
                .remedy(remedy);
        self.1.iter().fold(error, |error, (path, lines)| error.on_line(lines[link]).in_file(path))
    }
}

/// The force of `spec` between `bodies`, whose first points have the numbers `offsets`. The run lasts
/// until `end`.
pub(crate) fn build(
    files: &mut Files,
    spec: &Spec,
    bodies: [&Placed; 2],
    offsets: [usize; 2],
    end: f64,
) -> Checked<Box<dyn Force>> {
    let ends = ends(files, spec.links, bodies).under("links")?;
    let (count, within) = (ends.0.len(), bodies[0].range == bodies[1].range);
    let (law, k) = match spec.law {
        Law::Strain(k) => (forces::Law::Strain, k),
        Law::Fiber(k) => (forces::Law::Fiber, k),
        Law::Hooke(k) => (forces::Law::Hooke, k),
        Law::Power { stiffness, exponent } if exponent >= 1.0 => (forces::Law::Power(exponent), stiffness),
        Law::Power { .. } => {
            return refuse("an exponent below 1 is infinitely stiff at rest", "give 1 or more").under("law");
        }
        other => return unsupported(&other),
    };
    not_negative(k).under("law")?;
    let factors =
        spec.stiffness.map(|values| factors(files, values, count)).transpose().under("stiffness")?;
    let stiffness =
        (0..count).map(|link| k * factors.as_ref().map_or(1.0, |factors| factors[link])).collect();
    let lengths: Vec<_> =
        ends.0.iter().map(|&[i, j]| length(mix(1.0, bodies[0].point(i), -1.0, bodies[1].point(j)))).collect();
    let along = |link: usize| match spec.links {
        Links::Loop | Links::Chain => (link as f64 + 0.5) / count as f64,
        _ => bodies[0].parameter(ends.0[link][0] as f64),
    };
    let rest = rest_lengths(files, spec.rest, &lengths, (0..count).map(along).collect()).under("rest")?;

    let divides = matches!(law, forces::Law::Strain | forces::Law::Fiber) || spec.viscosity.is_some();
    let samples =
        if matches!(rest, Schedule::Constant(_)) { 1 } else { (1_000_000 / count.max(1)).clamp(1, 101) };
    for (link, t) in (0..samples)
        .flat_map(|n| (0..count).map(move |link| (link, end * n as f64 / (samples - 1).max(1) as f64)))
    {
        let rest = rest.at(link, t);
        if within && ends.0[link][0] == ends.0[link][1] {
            return Err(ends.blame(link, "joins a point to itself", "remove it").under("links"));
        } else if lengths[link] == 0.0 && (divides || rest != 0.0) {
            return Err(ends
                .blame(link, "has zero length, and the law divides by it", "remove the repeated point")
                .under("links"));
        } else if !(rest.is_finite() && (rest > 0.0 || (rest == 0.0 && !divides))) {
            let cause = format!("has the rest length {rest:?} at t = {t}");
            return Err(ends
                .blame(link, &cause, "give a positive one; only `Hooke` and `Power` springs take zero")
                .under("rest"));
        }
    }
    let ends: Vec<_> = ends.0.iter().map(|&[i, j]| [offsets[0] + i, offsets[1] + j]).collect();
    if !matches!(spec.links, Links::Within(_)) {
        let distinct: std::collections::HashSet<_> =
            ends.iter().map(|&[i, j]| [i.min(j), i.max(j)]).collect();
        if distinct.len() < count {
            files.warn(format!(
                "{} links of `{}` repeat an earlier one, and their forces add up",
                count - distinct.len(),
                bodies[0].body.name
            ));
        }
    }
    let links = forces::LinkSet { dimension: bodies[0].geometry.dimension, ends, law, stiffness };
    Ok(match spec.viscosity {
        None => Box::new(Springs { links, rest }),
        Some(viscosity) => {
            let rest_changes = (0..count).any(|link| rest.at(link, 0.0) != rest.at(link, 0.37 * end));
            require(
                !rest_changes,
                "a Maxwell link's rest length follows its own equation",
                "leave t out of the formula",
            )
            .under("rest")?;
            Box::new(Maxwell {
                links,
                viscosity: positive(viscosity).under("viscosity")?,
                rest: (0..count).map(|link| rest.at(link, 0.0)).collect(),
            })
        }
    })
}

fn ends(files: &mut Files, links: &Links, [a, b]: [&Placed; 2]) -> Checked<Ends> {
    let (n, within) = (a.len(), a.range == b.range);
    let mut from_file = |source: &Table| {
        let loaded = files.table(source, Wanted::LINKS)?;
        let ends = loaded.indices(files, source, [n, b.len()])?;
        require::count(ends.len(), 1, limits::LINKS)
            .map(|_| Ends(ends, Some((loaded.path, loaded.table.lines))))
    };
    let ends: Vec<_> = match links {
        Links::File(path) => return from_file(&Table::new(path)),
        Links::Table(table) => return from_file(table),
        Links::List(ends) => {
            ends.iter().map(|&[i, j]| Ok([a.check_index(i)?, b.check_index(j)?])).collect::<Checked<_>>()?
        }
        Links::Within(range) => {
            let x = if within { a.geometry.x.clone() } else { [&a.geometry.x[..], &b.geometry.x].concat() };
            let pairs = pairs_within(&x, a.geometry.dimension, positive(*range)?)
                .filter(|&[i, j]| within || (i < n && j >= n));
            pairs.map(|[i, j]| [i, if within { j } else { j - n }]).take(limits::LINKS + 1).collect()
        }
        _ if !within => {
            return refuse(
                "these links belong within one body",
                "between bodies, use `Within`, `File` or `List`",
            );
        }
        Links::Loop | Links::Chain => {
            let closed = *links == Links::Loop;
            require(
                n >= 2 + usize::from(closed),
                format!("the body has only {n} points"),
                "a chain needs 2, a loop 3",
            )?;
            (0..n - usize::from(!closed)).map(|i| [i, (i + 1) % n]).collect()
        }
        Links::Edges => a
            .geometry
            .edges
            .clone()
            .map_or_else(|| refuse("the points have no edges", "take them from an OBJ or STL mesh"), Ok)?,
        other => return unsupported(other),
    };
    require(
        ends.len() <= limits::LINKS,
        format!("there are more links than the limit of {}", limits::LINKS),
        "link fewer pairs",
    )?;
    if ends.is_empty() {
        files.warn(format!("{links:?} gives `{}` no link at all", a.body.name));
    }
    Ok(Ends(ends, None))
}

fn factors(files: &mut Files, values: &Values, count: usize) -> Checked<Vec<f64>> {
    const HEADERS: &[&str] = &["stiffness", "k", "modulus", "e"];
    let factors = match values {
        Values::File(path) => files.column(&Table::new(path), HEADERS, not_negative)?,
        Values::Table(table) => files.column(table, HEADERS, not_negative)?,
        Values::List(values) => each(values, not_negative)?,
        other => return unsupported(other),
    };
    one_for_each(factors.len(), count, "links").map(|()| factors)
}

fn rest_lengths(files: &mut Files, rest: &Rest, lengths: &[f64], along: Vec<f64>) -> Checked<Schedule<f64>> {
    const HEADERS: &[&str] = &["rest", "rest_length", "l0", "length", "l"];
    let rest = match rest {
        Rest::Initial => lengths.to_vec(),
        Rest::Length(rest) => vec![*rest; lengths.len()],
        Rest::File(path) => files.column(&Table::new(path), HEADERS, not_negative)?,
        Rest::Table(table) => files.column(table, HEADERS, not_negative)?,
        Rest::List(values) => values.clone(),
        Rest::Formula(text) => {
            let (formula, lengths) = (require::formula(text, &["l0", "s", "t"])?, lengths.to_vec());
            if formula.uses(2) {
                return Ok(Schedule::Varying(Box::new(move |link, t| {
                    formula.value(&[lengths[link], along[link], t])
                })));
            }
            lengths.iter().zip(along).map(|(&l0, s)| formula.value(&[l0, s, 0.0])).collect()
        }
        other => return unsupported(other),
    };
    one_for_each(rest.len(), lengths.len(), "links").map(|()| Schedule::Constant(rest))
}
