//! The bodies' points, weights and selections.

use std::collections::HashSet;
use std::ops::Range;

use stokeslet_geometry::{Enclosure, Vectors, shapes};
use stokeslet_input::table::Wanted;
use stokeslet_input::{InputError, limits};
use stokeslet_model as model;

use super::motion::{self, Role};
use super::points::{self, Positions};
use super::require::{self, Checked, Under, none_negative, one_for_each, positive, refuse, require};
use super::sources::Sources;
use super::stroke::Beat;
use crate::Code;
use crate::format::{
    Axis, Body, Case, Filament, Force, Goal, Links, Points, Selection, Table, Topology, Weights,
};

/// A body with its points loaded.
pub(crate) struct LoadedBody<'a> {
    /// The body as the case gives it.
    pub(super) given: &'a Body,
    pub(super) positions: Positions,
    /// Its points among those of all bodies.
    pub(crate) range: Range<usize>,
    pub(super) role: Role,
    /// Present if its path gives it its whole shape.
    pub(super) beat: Option<Beat>,
    /// Whether its points run round a closed curve.
    pub(super) closed: bool,
    /// Whether its source ended by repeating the first point, as its other tables then may.
    repeated_end: bool,
}

pub(super) fn load<'a>(sources: &mut Sources, case: &'a Case) -> Checked<Vec<LoadedBody<'a>>> {
    require(
        !case.bodies.is_empty(),
        "there is no body",
        "add one: `(name: \"a\", points: File(\"a.csv\"))`",
    )?;
    let goal = case.estimate.as_ref().map(|estimate| &estimate.goal);
    let mut bodies: Vec<LoadedBody> = Vec::new();
    let mut names = HashSet::new();
    for (index, given) in case.bodies.iter().enumerate() {
        let cause = format!("two bodies are called `{}`", given.name);
        require(names.insert(&given.name), cause, "rename one").under("name").under(index)?;
        let (mut positions, beat) =
            Beat::load(sources, given, motion::movement(given), |sources| placed(sources, given))
                .under(index)?;
        goes_with(&bodies, &positions).under("points").under(index)?;
        let closed = is_closed(given, goal, positions.dimension);
        let repeated_end = closed && positions.drop_repeated_end();
        if repeated_end {
            let text = format!("the last point of `{}` repeats its first, and is left out", given.name);
            sources.warn(Code::RepeatedEnd, text);
        }
        let first = bodies.last().map_or(0, |before| before.range.end);
        let range = first..first + positions.count();
        bodies.push(LoadedBody {
            given,
            positions,
            range,
            role: Role::of(&given.motion),
            beat,
            closed,
            repeated_end,
        });
    }
    Ok(bodies)
}

/// A body's points, where its `place` puts them.
fn placed(sources: &mut Sources, body: &Body) -> Checked<Positions> {
    let mut positions = points::load(sources, &body.points).under("points")?;
    if let Some(place) = &body.place {
        positions.place(&mut sources.shapes, place).under("place")?;
    }
    Ok(positions)
}

/// Refuses `positions` that do not go with the bodies `before`.
fn goes_with(before: &[LoadedBody], positions: &Positions) -> Checked<()> {
    if let Some(last) = before.last() {
        require(
            positions.dimension == last.dimension(),
            format!(
                "these points are {}D, but the first body's are {}D",
                positions.dimension,
                last.dimension()
            ),
            "give all bodies one dimension",
        )?;
        require::count(last.range.end + positions.count(), 1, limits::POINTS)?;
    }
    Ok(())
}

/// A force round a loop makes a body a closed curve. Otherwise whatever makes it open comes first, and
/// then whatever needs or suggests a closed one.
fn is_closed(body: &Body, goal: Option<&Goal>, dimension: usize) -> bool {
    let has_force = |topology| body.forces.iter().any(|force| topology_of_force(force) == Some(topology));
    if has_force(Topology::Loop) {
        return true;
    }
    if has_force(Topology::Chain) {
        return false;
    }
    if let Some(topology) = topology_of_points(&body.points, dimension) {
        return topology == Topology::Loop;
    }
    let has_area = matches!(goal, Some(Goal::Area { body: name }) if *name == body.name);
    has_area || body.weights == Weights::ArcLength
}

pub(super) fn topology_of_force(force: &Force) -> Option<Topology> {
    match force {
        Force::Membrane { .. } => Some(Topology::Loop),
        Force::Bending { along, .. } => Some(*along),
        Force::Filament(_) => Some(Topology::Chain),
        Force::Springs { links, .. } | Force::Maxwell { links, .. } => match links {
            Links::Loop => Some(Topology::Loop),
            Links::Chain => Some(Topology::Chain),
            Links::Within(_) | Links::Edges | Links::File(_) | Links::Table(_) | Links::List(_) => None,
        },
        Force::Tether { .. }
        | Force::Gravity(_)
        | Force::External(_)
        | Force::Repulsion { .. }
        | Force::LinearBeams(_)
        | Force::TorsionalBeams(_)
        | Force::Custom { .. } => None,
    }
}

fn topology_of_points(points: &Points, dimension: usize) -> Option<Topology> {
    match points {
        Points::Ellipsoid(_) | Points::Tube(_) => (dimension == 2).then_some(Topology::Loop),
        Points::Circle { .. } | Points::Curve { closed: true, .. } => Some(Topology::Loop),
        Points::Line { .. } | Points::Curve { closed: false, .. } | Points::FirstShape(_) => {
            Some(Topology::Chain)
        }
        Points::File(_)
        | Points::Table(_)
        | Points::List(_)
        | Points::Sphere { .. }
        | Points::Mesh(_)
        | Points::Cloud { .. }
        | Points::Initial
        | Points::Formula(_) => None,
    }
}

pub(crate) fn named<'a, 'b>(bodies: &'a [LoadedBody<'b>], name: &str) -> Checked<&'a LoadedBody<'b>> {
    let found = bodies.iter().find(|body| body.name() == name);
    found.ok_or_else(|| InputError::unknown("body", name, bodies.iter().map(LoadedBody::name)))
}

impl LoadedBody<'_> {
    pub(super) fn name(&self) -> &str {
        &self.given.name
    }

    pub(crate) fn dimension(&self) -> usize {
        self.positions.dimension
    }

    pub(super) fn count(&self) -> usize {
        self.range.len()
    }

    /// Where its points start.
    pub(crate) fn points(&self) -> Vectors<'_> {
        self.positions.vectors()
    }

    /// Whether its points are given as a curve, in their order.
    pub(super) fn is_a_curve(&self) -> bool {
        topology_of_points(&self.given.points, self.dimension()).is_some()
    }

    /// How its points enclose a volume, if they are known to.
    pub(super) fn enclosure(&self) -> Option<Enclosure> {
        if self.dimension() == 2 {
            return (self.closed && self.count() >= 3)
                .then(|| Enclosure::Polygon((0..self.count()).collect()));
        }
        self.positions.triangles().map(Enclosure::Surface)
    }

    /// Its `Filament`, with the number of that among its forces.
    pub(super) fn filament(&self) -> Option<(usize, &Filament)> {
        for (index, force) in self.given.forces.iter().enumerate() {
            if let Force::Filament(filament) = force {
                return Some((index, filament));
            }
        }
        None
    }

    /// Whether any of its points may ever exert a force on the fluid.
    pub(super) fn may_exert_force(&self, case: &Case) -> bool {
        let is_passive = self.role.is_free && self.given.forces.is_empty() && case.interactions.is_empty();
        self.role.takes_forces && !is_passive
    }

    pub(super) fn check_index(&self, index: usize) -> Checked<usize> {
        if index < self.count() {
            return Ok(index);
        }
        refuse(
            format!("there is no point {index}: it is out of range"),
            format!("`{}` has {} points, numbered from 0", self.name(), self.count()),
        )
    }

    /// The s of formulas at a point: 0 at the first, and 1 at the last or once round.
    pub(super) fn parameter(&self, point: usize) -> f64 {
        point as f64 / shapes::sides(self.count(), self.closed).len().max(1) as f64
    }

    /// The lengths of the sides of the curve through the points. None may be zero.
    pub(super) fn side_lengths(&self, closed: bool) -> Checked<Vec<f64>> {
        let least = if closed { 3 } else { 2 };
        let cause = format!("the curve has {} points", self.count());
        require(self.count() >= least, cause, format!("give it at least {least}"))?;
        let mut lengths = Vec::new();
        for [i, j] in shapes::sides(self.count(), closed) {
            let length = self.points().span([i, j]).length();
            if length == 0.0 {
                let cause = format!("points {i} and {j} coincide, so the side between them has zero length");
                return refuse(cause, "remove one of them");
            }
            lengths.push(length);
        }
        Ok(lengths)
    }

    pub(super) fn select(&self, selection: &Selection) -> Checked<Vec<usize>> {
        let points = match selection {
            Selection::All => (0..self.count()).collect(),
            Selection::List(points) => {
                points.iter().map(|&point| self.check_index(point)).collect::<Checked<_>>()?
            }
            Selection::Below { axis, at } => self.points_where(*axis, |coordinate| coordinate <= *at)?,
            Selection::Above { axis, at } => self.points_where(*axis, |coordinate| coordinate >= *at)?,
        };
        require(!points.is_empty(), "no point is selected", "widen the selection")?;
        let distinct: HashSet<_> = points.iter().collect();
        require(distinct.len() == points.len(), "a point is selected twice", "list each once")?;
        Ok(points)
    }

    fn points_where(&self, axis: Axis, holds: impl Fn(f64) -> bool) -> Checked<Vec<usize>> {
        let axis = require::axis(axis, self.dimension())?;
        Ok((0..self.count()).filter(|&point| holds(self.points().coordinate(point, axis))).collect())
    }

    pub(super) fn weights(&self, sources: &mut Sources) -> Checked<model::Weights> {
        let mut weights = match &self.given.weights {
            Weights::Uniform(weight) => return Ok(model::Weights::Uniform(positive(*weight)?)),
            Weights::ArcLength => {
                self.side_lengths(self.closed)?;
                return Ok(model::Weights::ArcLength { closed: self.closed });
            }
            Weights::Area => self.areas()?,
            Weights::File(path) => sources.column(&Table::new(path), Wanted::WEIGHTS)?,
            Weights::Table(table) => sources.column(table, Wanted::WEIGHTS)?,
            Weights::List(weights) => none_negative(weights)?,
        };
        if self.repeated_end && weights.len() == self.count() + 1 {
            let text = format!("the weight of the repeated last point of `{}` is left out too", self.name());
            sources.warn(Code::RepeatedEnd, text);
            weights.pop();
        }
        one_for_each(weights.len(), self.count(), "points")?;
        Ok(model::Weights::Each(weights))
    }

    fn areas(&self) -> Checked<Vec<f64>> {
        match self.positions.areas() {
            Some(areas) => Ok(areas),
            None => refuse(
                "these points have no areas",
                "take them from a mesh or a shape such as `Sphere`, or give the weights in a file",
            ),
        }
    }
}
