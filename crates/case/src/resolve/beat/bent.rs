//! A line that is bent in a plane by its tangent's angle or by its curvature. Each link keeps its length
//! exactly.

use stokeslet_formula::Formula;
use stokeslet_geometry::Vector;
use stokeslet_model::Moving;
use stokeslet_model::scan::{Arguments, Effect, ForcingTerm};

use crate::require::{Checked, require};
use crate::resolve::parameters::Parameters;
use crate::resolve::positions::Positions;

/// A line lies in the plane if its direction has less than this across it.
const IN_THE_PLANE: f64 = 1e-9;

pub(crate) struct Bent {
    formula: Formula,
    is_curvature: bool,
    base: Vector,
    /// A link of the straight line.
    along: Vector,
    /// A link of the straight line, turned by a right angle.
    across: Vector,
    /// Where the formula is taken for each link.
    parameters: Vec<f64>,
}

impl Bent {
    pub(super) fn new(
        line: &Positions,
        parameters: &Parameters,
        text: &str,
        is_curvature: bool,
    ) -> Checked<Self> {
        let x = line.vectors();
        let links = (x.count() - 1) as f64;
        let along = x.span([0, x.count() - 1]) / links;
        let normal = line.turn.turn(Vector::unit(2));
        require(
            along.direction().dot(normal).abs() <= IN_THE_PLANE,
            "this path bends a line about z, so the line must have a length and lie across z",
            "lay it in the x-y plane, and then turn it with `place`",
        )?;
        // An angle belongs to a link's middle. A curvature turns it from the link before, or over half a link
        // from the base.
        let parameter = |link: usize| match (is_curvature, link) {
            (false, _) => (link as f64 + 0.5) / links,
            (true, 0) => 0.25 / links,
            (true, _) => link as f64 / links,
        };
        Ok(Self {
            formula: parameters.formula(text, &["s", "t"])?,
            is_curvature,
            base: x.at(0),
            along,
            across: normal.cross(along),
            parameters: (0..x.count() - 1).map(parameter).collect(),
        })
    }

    /// The beat's formula, with how far that moves the line.
    pub(crate) fn forcing(&self) -> ForcingTerm {
        let length = self.along.length() * self.parameters.len() as f64;
        ForcingTerm {
            formula: self.formula.clone(),
            arguments: Arguments::Rows(self.parameters.iter().map(|&s| vec![s]).collect()),
            effect: Effect::Position(if self.is_curvature { length * length } else { length }),
        }
    }

    pub(super) fn at(&self, t: f64) -> Vec<Moving> {
        let mut point = Moving { place: self.base, ..Moving::default() };
        let mut points = vec![point];
        let mut angle = 0.0;
        let mut rate = 0.0;
        for (link, [value, change]) in self.formula.along(&self.parameters, t).into_iter().enumerate() {
            if self.is_curvature {
                let length = self.along.length() * if link == 0 { 0.5 } else { 1.0 };
                angle += length * value;
                rate += length * change;
            } else {
                angle = value;
                rate = change;
            }
            let (sin, cos) = f64::sin_cos(angle);
            point.place += self.along * cos + self.across * sin;
            point.velocity += (self.across * cos - self.along * sin) * rate;
            points.push(point);
        }
        points
    }
}
