//! The bodies' points, weights and selections.

use std::ops::Range;

use stokeslet_forces::point::{Vector, get, length, span};
use stokeslet_input::{InputError, limits};
use stokeslet_model as model;
use stokeslet_scenarios::case::{
    Body, Case, Force, Goal, Links, Points, Selection, Table, Topology, Weights,
};

use super::files::{Files, each, one_for_each};
use super::points::{self, Geometry};
use super::require::{self, Checked, Under, not_negative, positive, refuse, require, unsupported};

/// A body with its points loaded.
pub(crate) struct Placed<'a> {
    pub(crate) body: &'a Body,
    pub(crate) geometry: Geometry,
    /// Its points among those of all bodies.
    pub(crate) range: Range<usize>,
    /// Whether its points run round a closed curve.
    pub(crate) closed: bool,
    /// Whether its source ended by repeating the first point, as its other tables then may.
    pub(crate) repeated_end: bool,
}

pub(crate) fn place<'a>(files: &mut Files, case: &'a Case) -> Checked<Vec<Placed<'a>>> {
    require(
        !case.bodies.is_empty(),
        "there is no body",
        "add one: `(name: \"a\", points: File(\"a.csv\"))`",
    )?;
    let (mut placed, mut names) = (Vec::<Placed>::new(), std::collections::HashSet::new());
    for (index, body) in case.bodies.iter().enumerate() {
        require(names.insert(&body.name), format!("two bodies are called `{}`", body.name), "rename one")
            .under(format!("{index}.name"))?;
        let first = placed.last().map_or(0, |before| before.range.end);
        let mut geometry = points::load(files, &body.points).under(format!("{index}.points"))?;
        let (d, expected) =
            (geometry.dimension, placed.first().map_or(geometry.dimension, |first| first.geometry.dimension));
        require(
            d == expected,
            format!("these points are {d}D, but the first body's are {expected}D"),
            "give all bodies one dimension",
        )
        .and(require::count(first + geometry.len(), 1, limits::POINTS))
        .under(format!("{index}.points"))?;
        let closed = is_closed(body, case.estimate.as_ref().map(|estimate| &estimate.goal));
        let repeated_end = closed && geometry.drop_repeated_end();
        if repeated_end {
            files.warn(format!("the last point of `{}` repeats its first, and is left out", body.name));
        }
        placed.push(Placed { body, range: first..first + geometry.len(), geometry, closed, repeated_end });
    }
    Ok(placed)
}

fn is_closed(body: &Body, goal: Option<&Goal>) -> bool {
    let topology = |force: &Force| match force {
        Force::Membrane { .. }
        | Force::Springs { links: Links::Loop, .. }
        | Force::Maxwell { links: Links::Loop, .. } => Some(Topology::Loop),
        Force::Springs { links: Links::Chain, .. } | Force::Maxwell { links: Links::Chain, .. } => {
            Some(Topology::Chain)
        }
        Force::Bending { along, .. } => Some(*along),
        _ => None,
    };
    let has = |wanted| body.forces.iter().any(|force| topology(force) == Some(wanted));
    let open = has(Topology::Chain)
        || matches!(body.points, Points::Line { .. } | Points::Curve { closed: false, .. });
    let round = matches!(body.points, Points::Circle { .. } | Points::Curve { closed: true, .. });
    let has_area = matches!(goal, Some(Goal::Area { body: name }) if *name == body.name);
    has(Topology::Loop) || (!open && (round || has_area || body.weights == Weights::ArcLength))
}

pub(crate) fn named<'a, 'b>(bodies: &'a [Placed<'b>], name: &str) -> Checked<&'a Placed<'b>> {
    let names = bodies.iter().map(|placed| placed.body.name.as_str());
    bodies
        .iter()
        .find(|placed| placed.body.name == name)
        .ok_or_else(|| InputError::unknown("body", name, names))
}

impl Placed<'_> {
    pub(crate) fn len(&self) -> usize {
        self.range.len()
    }

    pub(crate) fn point(&self, index: usize) -> Vector {
        get(&self.geometry.x, self.geometry.dimension, index)
    }

    pub(crate) fn check_index(&self, index: usize) -> Checked<usize> {
        let remedy = format!("`{}` has {} points, numbered from 0", self.body.name, self.len());
        require(index < self.len(), format!("there is no point {index}: it is out of range"), remedy)
            .map(|()| index)
    }

    /// The s of formulas at a place among the points: 0 at the first, and 1 at the last or once round.
    pub(crate) fn parameter(&self, place: f64) -> f64 {
        place / (self.len() - usize::from(!self.closed)).max(1) as f64
    }

    /// The sides of the curve through the points, which must have a length.
    pub(crate) fn sides(&self, closed: bool) -> Checked<Vec<f64>> {
        let (n, least) = (self.len(), 2 + usize::from(closed));
        require(n >= least, format!("the curve has {n} points"), format!("give it at least {least}"))?;
        let side = |i: usize| match length(span(&self.geometry.x, self.geometry.dimension, [i, (i + 1) % n]))
        {
            0.0 => refuse(
                format!("points {i} and {} coincide, so the side between them has zero length", (i + 1) % n),
                "remove one of them",
            ),
            side => Ok(side),
        };
        (0..n - usize::from(!closed)).map(side).collect()
    }

    pub(crate) fn select(&self, selection: &Selection) -> Checked<Vec<usize>> {
        let by_side = |axis, sign: f64, at: f64| {
            let c = require::axis(axis, self.geometry.dimension)?;
            Ok((0..self.len()).filter(|&index| sign * self.point(index)[c] >= sign * at).collect())
        };
        let points: Vec<_> = match selection {
            Selection::All => (0..self.len()).collect(),
            Selection::List(points) => {
                points.iter().map(|&point| self.check_index(point)).collect::<Checked<_>>()?
            }
            Selection::Below { axis, at } => by_side(*axis, -1.0, *at)?,
            Selection::Above { axis, at } => by_side(*axis, 1.0, *at)?,
            other => return unsupported(other),
        };
        require(!points.is_empty(), "no point is selected", "widen the selection")?;
        let distinct = points.iter().collect::<std::collections::HashSet<_>>().len() == points.len();
        require(distinct, "a point is selected twice", "list each once").map(|()| points)
    }

    pub(crate) fn weights(&self, files: &mut Files) -> Checked<model::Weights> {
        const HEADERS: &[&str] = &["weight", "weights", "w", "area", "mass", "m"];
        let mut weights = match &self.body.weights {
            Weights::Uniform(weight) => return positive(*weight).map(model::Weights::Uniform),
            Weights::ArcLength => {
                return self.sides(self.closed).map(|_| model::Weights::ArcLength { closed: self.closed });
            }
            Weights::Area => match &self.geometry.areas {
                Some(areas) => areas.clone(),
                None => {
                    return refuse(
                        "these points have no areas",
                        "take them from a mesh or a `Sphere`, or give the weights in a file",
                    );
                }
            },
            Weights::File(path) => files.column(&Table::new(path), HEADERS, not_negative)?,
            Weights::Table(table) => files.column(table, HEADERS, not_negative)?,
            Weights::List(weights) => each(weights, not_negative)?,
            other => return unsupported(other),
        };
        if self.repeated_end && weights.len() == self.len() + 1 {
            files.warn(format!(
                "the weight of the repeated last point of `{}` is left out too",
                self.body.name
            ));
            weights.pop();
        }
        one_for_each(weights.len(), self.len(), "points").map(|()| model::Weights::Each(weights))
    }
}
