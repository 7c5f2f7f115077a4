//! The bodies' points. They are all sampled first, since ε, forces and motions refer to them.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Enclosure, Lattice, Vector, Vectors, shapes};
use stokeslet_input::limits;
use stokeslet_kernels::epsilon_of_a_line;

use super::beat::Beat;
use super::closing::closing;
use super::decisions::{Decisions, Question};
use super::entry::Entry;
use super::parameters::Parameters;
use super::points;
use super::positions::Positions;
use super::role::{self, Role};
use super::sources::Sources;
use crate::Code;
use crate::format::{
    Axis, Body, Filament, Force, Interaction, Links, Magnet, Motion, Points, Selection, Topology, Weights,
};
use crate::require::{self, Checked, Under, positive, refuse, require};

/// A body with its points made.
pub(crate) struct Sampled {
    /// Where it comes from.
    pub(crate) entry: Entry,
    /// The body as the case gives it, or as a copy has it.
    pub(super) given: Arc<Body>,
    /// The numbers that its formulas may use.
    pub(crate) parameters: Parameters,
    pub(super) decisions: Decisions,
    pub(crate) positions: Positions,
    /// The body's points among those of all bodies.
    pub(crate) range: Range<usize>,
    pub(crate) role: Role,
    /// The shifts under which it repeats.
    pub(super) lattice: Lattice,
    /// The width of its blobs, if it has its own.
    pub(super) epsilon: Option<f64>,
    /// Present if its path gives it its whole shape.
    pub(super) beat: Option<Beat>,
    /// Whether its points run round a closed curve.
    pub(crate) is_closed: bool,
    /// Present if they close through the period instead: the shift to the image of the first, which follows the last.
    pub(crate) lap: Option<Vector>,
    /// Whether its source ended by repeating the first point or its image, as its other tables then may.
    pub(super) had_a_repeated_end: bool,
    /// Whether any of its points may ever exert a force on the fluid. Otherwise it is a tracer, in name or in
    /// effect.
    pub(crate) exerts_force: bool,
}

/// The points of all bodies of a case, which has these `interactions`, and these `lattices` in 2D and in 3D.
pub(super) fn all(
    sources: &mut Sources,
    entries: &[Entry],
    interactions: &[Interaction],
    lattices: [Lattice; 2],
) -> Checked<Vec<Sampled>> {
    require(!entries.is_empty(), "there is no body", "add one: `(name: \"a\", points: File(\"a.csv\"))`")?;
    let mut bodies: Vec<Sampled> = Vec::new();
    let mut names = HashSet::new();
    let mut of_the_last_copy = None;
    for entry in entries {
        let cause = format!("two bodies are called `{}`", entry.body.name);
        require(names.insert(&entry.body.name), cause, "rename one").under("name").under(entry.index)?;
        let loaded = if entry.copy.is_some() { &mut of_the_last_copy } else { &mut None };
        let body = entry
            .resolving(sources, |sources| one(sources, entry, loaded, &bodies, interactions, lattices))?;
        bodies.push(body);
    }
    Ok(bodies)
}

/// The points of an `entry` that follows the bodies `before`.
fn one(
    sources: &mut Sources,
    entry: &Entry,
    loaded: &mut Loaded,
    before: &[Sampled],
    interactions: &[Interaction],
    lattices: [Lattice; 2],
) -> Checked<Sampled> {
    let given = &entry.body;
    let (mut positions, beat) = positions_of(sources, given, loaded)?;
    goes_with(before, &positions).under("points")?;
    let lattice = lattices[usize::from(positions.dimension == 3)];
    let closing =
        closing(sources, &given.points, &positions, topology_of_forces(given), lattice).under("points")?;
    let is_closed = closing.is_none() && topology(given, positions.dimension) == Some(Topology::Loop);
    let mut had_a_repeated_end = is_closed && positions.drop_repeated_end();
    if had_a_repeated_end {
        let text = format!("the last point of `{}` repeats its first, and is left out", given.name);
        sources.warn(Code::RepeatedEnd, text);
    }
    if closing.as_ref().is_some_and(|closing| closing.repeats_its_start) {
        positions.drop_the_last();
        had_a_repeated_end = true;
    }
    if let Some(offsets) = sources.tables.offsets("points", positions.dimension, &positions.x) {
        let remedy = "take the derivative by the numbers of its line or of its path";
        require(beat.is_none(), format!("the path of `{}` gives it its shape", given.name), remedy)?;
        positions.displace(offsets, matches!(given.points, Points::File(_) | Points::Table(_)));
    }
    let first = before.last().map_or(0, |last| last.range.end);
    let role = Role::of(&given.motion);
    let interacts = interactions.iter().any(|interaction| touches(interaction, &given.name));
    let is_passive = role.is_free && given.forces.is_empty() && !interacts;
    Ok(Sampled {
        entry: entry.clone(),
        given: given.clone(),
        epsilon: own_epsilon(given, &positions)?,
        parameters: sources.parameters.clone(),
        decisions: sources.decisions.clone(),
        range: first..first + positions.count(),
        positions,
        role,
        lattice,
        beat,
        is_closed,
        lap: closing.map(|closing| closing.lap),
        had_a_repeated_end,
        exerts_force: role.takes_forces && !is_passive,
    })
}

/// Whether an `interaction` may act on the body of this `name`, if that takes forces at all.
pub(super) fn touches(interaction: &Interaction, name: &str) -> bool {
    match interaction {
        Interaction::Springs { between: (first, second), .. }
        | Interaction::Maxwell { between: (first, second), .. } => first == name || second == name,
        Interaction::Repulsion { .. } => true,
    }
}

/// The points that were loaded last, before they were put in place.
type Loaded = Option<(Points, Positions)>;

/// The positions of a `body`, and its beat if it has one. Its points are not made again if they were the last to be
/// `loaded`.
pub(super) fn positions_of(
    sources: &mut Sources,
    body: &Body,
    loaded: &mut Loaded,
) -> Checked<(Positions, Option<Beat>)> {
    Beat::load(sources, body, role::movement(body), |sources| {
        let has_formulas = matches!(body.points, Points::Curve { .. } | Points::Tube(_));
        let may_differ = has_formulas && Parameters::may_use_the_shift(&format!("{:?}", body.points));
        let mut positions = match loaded {
            Some((points, positions)) if *points == body.points && !may_differ => {
                sources.room.take_points(positions.count(), positions.dimension).under("copies")?;
                positions.clone()
            }
            Some(_) | None => {
                let positions = points::load(sources, &body.points).under("points")?;
                *loaded = body.place.is_some().then(|| (body.points.clone(), positions.clone()));
                positions
            }
        };
        if let Some(place) = &body.place {
            positions.place(&mut sources.shapes, place).under("place")?;
        }
        Ok(positions)
    })
}

/// The ε that a `body` with these `positions` is given, in either way.
fn own_epsilon(body: &Body, positions: &Positions) -> Checked<Option<f64>> {
    let Some(radius) = body.radius else { return body.epsilon.map(positive).transpose().under("epsilon") };
    require(
        body.epsilon.is_none(),
        "`epsilon` and `radius` both give the body's width",
        "remove one of them",
    )
    .under("radius")?;
    require(
        positions.dimension == 3 && positions.solid.is_err() && positions.mesh.is_none(),
        "only a line in 3D has a radius beside its points",
        "give the width of this body's blobs as `epsilon`; the size of a shape belongs within `points`",
    )
    .under("radius")?;
    Ok(Some(epsilon_of_a_line(positive(radius).under("radius")?)))
}

/// Refuses `positions` that do not go with the bodies `before`.
fn goes_with(before: &[Sampled], positions: &Positions) -> Checked<()> {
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

/// Whether a body is an open or a closed curve, if the case says so. A force round a loop closes it, and
/// a filament in 3D may be a ring. Otherwise
/// a force along a chain comes first, then the kind of its points, and then weights or a container that need a curve.
fn topology(body: &Body, dimension: usize) -> Option<Topology> {
    let is_a_filament = body.forces.iter().any(|force| matches!(force, Force::Filament(_)));
    let is_a_ring = dimension == 3 && topology_of_points(&body.points, dimension) == Some(Topology::Loop);
    if is_a_filament && is_a_ring {
        return Some(Topology::Loop);
    }
    let is_an_outline = dimension == 2 && body.motion == Motion::Container;
    topology_of_forces(body)
        .or(topology_of_points(&body.points, dimension))
        .or((body.weights == Weights::ArcLength || is_an_outline).then_some(Topology::Loop))
}

/// What the forces of a `body` run along, if they run along its points.
fn topology_of_forces(body: &Body) -> Option<Topology> {
    let has_force =
        |&topology: &Topology| body.forces.iter().any(|force| topology_of_force(force) == Some(topology));
    [Topology::Loop, Topology::Chain].into_iter().find(has_force)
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
        | Force::Surface(_)
        | Force::Magnet(_)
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
        | Points::RedCell(_)
        | Points::Cloud { .. }
        | Points::Initial
        | Points::Formula(_) => None,
    }
}

impl Sampled {
    pub(crate) fn name(&self) -> &str {
        &self.given.name
    }

    pub(crate) fn dimension(&self) -> usize {
        self.positions.dimension
    }

    pub(crate) fn count(&self) -> usize {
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
            return (self.is_closed && self.count() >= 3)
                .then(|| Enclosure::Polygon((0..self.count()).collect()));
        }
        self.positions.triangles().map(Enclosure::Surface)
    }

    /// The body's `Filament`, with the number of that among its forces.
    pub(super) fn filament(&self) -> Option<(usize, &Filament)> {
        for (index, force) in self.given.forces.iter().enumerate() {
            if let Force::Filament(filament) = force {
                return Some((index, filament));
            }
        }
        None
    }

    /// Each of the body's magnets, with the number of that among its forces.
    pub(super) fn magnets(&self) -> impl Iterator<Item = (usize, &Magnet)> {
        let forces = self.given.forces.iter().enumerate();
        forces.filter_map(
            |(index, force)| if let Force::Magnet(magnet) = force { Some((index, magnet)) } else { None },
        )
    }

    /// The weight of all of its points, or 1 if they differ.
    pub(super) fn uniform_weight(&self) -> f64 {
        if let Weights::Uniform(weight) = self.given.weights { weight } else { 1.0 }
    }

    /// Whether the case says that its points form a curve, open or closed.
    pub(crate) fn has_a_topology(&self) -> bool {
        topology(&self.given, self.dimension()).is_some()
    }

    pub(crate) fn check_index(&self, index: usize) -> Checked<usize> {
        if index < self.count() {
            return Ok(index);
        }
        refuse(
            format!("there is no point {index}: it is out of range"),
            format!("`{}` has {} points, numbered from 0", self.name(), self.count()),
        )
    }

    /// Whether a link follows its last point, to the first or to an image of that.
    pub(crate) fn has_no_ends(&self) -> bool {
        self.is_closed || self.lap.is_some()
    }

    /// The shift to the image that a link of its curve ends at.
    pub(super) fn lap_of_a_link(&self, [from, to]: [usize; 2]) -> Vector {
        self.lap.filter(|_| to < from).unwrap_or(Vector::ZERO)
    }

    /// The way along a link of its curve, at the start.
    pub(super) fn link(&self, ends: [usize; 2]) -> Vector {
        self.points().span(ends) + self.lap_of_a_link(ends)
    }

    /// The s of formulas at a point: 0 at the first, and 1 at the last or once round.
    pub(super) fn parameter(&self, point: usize) -> f64 {
        point as f64 / shapes::sides(self.count(), self.has_no_ends()).len().max(1) as f64
    }

    /// The lengths of the sides of the curve through the points. None may be zero.
    pub(super) fn side_lengths(&self, closed: bool) -> Checked<Vec<f64>> {
        let least = if closed { 3 } else { 2 };
        let cause = format!("the curve has {} points", self.count());
        require(self.count() >= least, cause, format!("give it at least {least}"))?;
        let mut lengths = Vec::new();
        for [i, j] in shapes::sides(self.count(), closed) {
            let length = self.link([i, j]).length();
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
            Selection::Below { axis, at } => self.beyond(*axis, *at, true)?,
            Selection::Above { axis, at } => self.beyond(*axis, *at, false)?,
        };
        require(!points.is_empty(), "no point is selected", "widen the selection")?;
        let distinct: HashSet<_> = points.iter().collect();
        require(distinct.len() == points.len(), "a point is selected twice", "list each once")?;
        Ok(points)
    }

    /// The points whose coordinate along an `axis` is at a `level`, or else below it or above it.
    fn beyond(&self, axis: Axis, level: f64, is_below: bool) -> Checked<Vec<usize>> {
        let axis = require::axis(axis, self.dimension())?;
        let holds = |&point: &usize| {
            let coordinate = self.points().coordinate(point, axis);
            if is_below { coordinate <= level } else { coordinate >= level }
        };
        let question = Question::Selection { body: self.bounds(), axis, is_below };
        Ok(self.decisions.decide(question, level, || (0..self.count()).filter(holds).collect()))
    }

    /// The start and the end of its range.
    pub(super) fn bounds(&self) -> [usize; 2] {
        [self.range.start, self.range.end]
    }
}
