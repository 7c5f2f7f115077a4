//! Which points are linked.

use std::path::PathBuf;

use stokeslet_geometry::{Vector, Vectors, image_pairs_within, shapes};
use stokeslet_input::table::Wanted;
use stokeslet_input::{InputError, limits};

use super::decisions::Question;
use super::images;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;
use crate::format::{Links, Table};
use crate::require::{self, Checked, positive, refuse, require};

/// The bodies of the links' first and second ends, which may be the same.
#[derive(Clone, Copy)]
pub(super) struct Linked<'a> {
    pub(super) first: &'a Sampled,
    pub(super) second: &'a Sampled,
    /// The number that the force gives to each body's first point.
    pub(super) offsets: [usize; 2],
}

impl<'a> Linked<'a> {
    /// For one of a body's forces, which numbers that body's points alone.
    pub(super) fn within(body: &'a Sampled) -> Self {
        Self { first: body, second: body, offsets: [0, 0] }
    }

    /// For an interaction, which numbers the points of all bodies.
    pub(super) fn between(first: &'a Sampled, second: &'a Sampled) -> Self {
        Self { first, second, offsets: [first.range.start, second.range.start] }
    }

    pub(super) fn is_one_body(self) -> bool {
        self.first.range == self.second.range
    }

    /// The way from a point of the first body to one of the second, at the start.
    fn span(self, [i, j]: [usize; 2]) -> Vector {
        self.second.points().at(j) - self.first.points().at(i)
    }

    fn one_body(self) -> Checked<&'a Sampled> {
        let remedy = "between bodies, use `Within`, `File` or `List`";
        require(self.is_one_body(), "these links belong within one body", remedy)?;
        Ok(self.first)
    }
}

pub(super) struct Ends {
    /// Each link's point in the first body and in the second.
    pub(super) pairs: Vec<[usize; 2]>,
    /// For each, the whole periods that take its second point to the image that is meant. Empty if none has any.
    pub(super) shifts: Vec<Vector>,
    /// The file that lists them, with the line of each.
    listed_in: Option<(PathBuf, Vec<usize>)>,
}

impl Ends {
    pub(super) fn load(sources: &mut Sources, links: &Links, bodies: Linked) -> Checked<Self> {
        let mut shifts = Vec::new();
        let pairs = match links {
            Links::File(path) => return Self::from_file(sources, &Table::new(path), bodies),
            Links::Table(table) => return Self::from_file(sources, table, bodies),
            Links::List(pairs) => listed(pairs, bodies)?,
            Links::Within(range) => {
                let range = images::check_range(positive(*range)?, bodies.first.lattice)?;
                let question = Question::Links([bodies.first.bounds(), bodies.second.bounds()]);
                let search =
                    || in_range(range, bodies, limits::LINKS.min(sources.room.most_links())).into_flattened();
                let pairs = sources.decisions.decide(question, range, search).as_chunks().0.to_vec();
                if bodies.first.lattice.is_periodic() {
                    shifts.extend(
                        pairs.iter().map(|&pair| bodies.first.lattice.shift_near(-bodies.span(pair))),
                    );
                }
                pairs
            }
            Links::Loop => {
                let pairs = along_curve(bodies.one_body()?, true)?;
                if bodies.first.lap.is_some() {
                    shifts.extend(pairs.iter().map(|&pair| bodies.first.lap_of_a_link(pair)));
                }
                pairs
            }
            Links::Chain => along_curve(bodies.one_body()?, false)?,
            Links::Edges => match bodies.one_body()?.positions.edges() {
                Some(edges) => edges,
                None => {
                    return refuse(
                        "the points have no edges",
                        "take them from a mesh with faces or lines, or from a shape such as `Sphere`",
                    );
                }
            },
        };
        let cause = format!("there are more links than the limit of {}", limits::LINKS);
        require(pairs.len() <= limits::LINKS, cause, "link fewer pairs")?;
        sources.room.take_links(pairs.len())?;
        if pairs.is_empty() {
            sources.warn(Code::NoLinks, format!("{links:?} gives `{}` no link at all", bodies.first.name()));
        }
        Ok(Self { pairs, shifts, listed_in: None })
    }

    fn from_file(sources: &mut Sources, source: &Table, bodies: Linked) -> Checked<Self> {
        let read = sources.table(source, Wanted::LINKS)?;
        let pairs = sources.indices(source, &read, [bodies.first.count(), bodies.second.count()])?;
        require::count(pairs.len(), 1, limits::LINKS)?;
        Ok(Self { pairs, shifts: Vec::new(), listed_in: Some((read.path, read.table.lines)) })
    }

    /// The length of each link between these `bodies`, at the start.
    pub(super) fn lengths(&self, bodies: Linked) -> Vec<f64> {
        let shift = |link: usize| self.shifts.get(link).copied().unwrap_or(Vector::ZERO);
        self.pairs
            .iter()
            .enumerate()
            .map(|(link, &pair)| (bodies.span(pair) + shift(link)).length())
            .collect()
    }

    /// An error in one link, at its line if a file lists it.
    pub(super) fn blame(&self, link: usize, cause: &str, remedy: &str) -> InputError {
        let [i, j] = self.pairs[link];
        let error =
            InputError::new(format!("the link from point {i} to point {j} (counting from 0) {cause}"))
                .remedy(remedy);
        match &self.listed_in {
            Some((path, lines)) => error.on_line(lines[link]).in_file(path),
            None => error,
        }
    }
}

fn listed(pairs: &[[usize; 2]], bodies: Linked) -> Checked<Vec<[usize; 2]>> {
    pairs.iter().map(|&[i, j]| Ok([bodies.first.check_index(i)?, bodies.second.check_index(j)?])).collect()
}

/// The search stops one pair past the `limit`.
fn in_range(range: f64, bodies: Linked, limit: usize) -> Vec<[usize; 2]> {
    let most = limit + 1;
    let pairs_within = |points| image_pairs_within(points, range, bodies.first.lattice).map(|(pair, _)| pair);
    if bodies.is_one_body() {
        return pairs_within(bodies.first.points()).take(most).collect();
    }
    let both = [&bodies.first.positions.x[..], &bodies.second.positions.x].concat();
    let n = bodies.first.count();
    let pairs = pairs_within(Vectors::new(&both, bodies.first.dimension()));
    pairs.filter(|&[i, j]| i < n && j >= n).map(|[i, j]| [i, j - n]).take(most).collect()
}

fn along_curve(body: &Sampled, closed: bool) -> Checked<Vec<[usize; 2]>> {
    let least = if closed { 3 } else { 2 };
    require(
        body.count() >= least,
        format!("the body has only {} points", body.count()),
        "a chain needs 2, a loop 3",
    )?;
    Ok(shapes::sides(body.count(), closed).collect())
}
