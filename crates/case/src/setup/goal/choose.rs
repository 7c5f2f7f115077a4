//! From the goal of a case to what the error is measured in: one arm for each.

use std::sync::Arc;

use stokeslet_adjoint::Correlation;
use stokeslet_continuum::Continuum;
use stokeslet_continuum::solids::Solids;
use stokeslet_estimators::Random;
use stokeslet_formula::VectorField;
use stokeslet_geometry::Enclosure;
use stokeslet_input::limits;
use stokeslet_model::{Aspect, Model, Observable, goals};

use super::{ChosenGoal, Quantity, Smoothness};
use crate::Context;
use crate::format::{Axis, Case, Goal, Samples, Weights};
use crate::setup::bodies::{LoadedBody, named};
use crate::setup::require::{self, Checked, Under, positive, refuse, require};

/// What a goal can refer to.
pub(in crate::setup) struct Goals<'a> {
    pub(in crate::setup) case: &'a Case,
    pub(in crate::setup) bodies: &'a [LoadedBody<'a>],
    pub(in crate::setup) model: &'a Arc<Model>,
    pub(in crate::setup) continuum: Option<&'a Continuum>,
    pub(in crate::setup) solids: Option<&'a Arc<Solids>>,
}

impl Goals<'_> {
    pub(in crate::setup) fn choose(&self, goal: &Goal) -> Checked<ChosenGoal> {
        let quantity = match goal {
            Goal::Random { .. } | Goal::TimeAverage(_) if self.case.time.is_instant() => {
                return refuse(
                    "this goal needs a run in time",
                    "add `time`, or choose a force or a velocity",
                );
            }
            Goal::ErrorNorm => return Ok(ChosenGoal::ErrorNorm),
            Goal::Random { samples, seed, kind } => {
                return self.random(*samples, *seed, *kind).map(ChosenGoal::Random);
            }
            Goal::TimeAverage(inner) => return self.averaged(inner).map(ChosenGoal::Average),
            Goal::Position { body, point, axis } => {
                self.formula(body, Some(*point), self.coordinate(*axis)?)?
            }
            Goal::Centroid { body, axis } => self.formula(body, None, self.coordinate(*axis)?)?,
            Goal::Formula { body, point, formula } => self.formula(body, *point, formula)?,
            Goal::Area { body } => self.area(body)?,
            Goal::Distance { from, to } => self.distance(from, to)?,
            Goal::Energy => self.energy()?,
            Goal::Force(of) => self.of_body(Aspect::Force, of)?,
            Goal::Torque(of) => self.of_body(Aspect::Torque, of)?,
            Goal::Velocity(of) => self.of_body(Aspect::Velocity, of)?,
            Goal::Spin(of) => self.of_body(Aspect::Spin, of)?,
            Goal::FluidVelocity(at) => self.fluid_velocity(at)?,
            Goal::Power => self.observed(Observable::Power, "power of the bodies on the fluid".into()),
            Goal::Volume(of) => self.volume(&of.body)?,
            Goal::Flux(along) => self.flux(along.axis)?,
            Goal::Custom { name, parameters } => {
                let goal = Context::new(parameters, self.bodies).goal(name)?;
                let goal = goals::from_the_points_on(self.model.layout(), goal);
                Quantity { smoothness: Smoothness::Unknown, ..Quantity::new(goal, name.clone()) }
            }
        };
        Ok(ChosenGoal::AtTheEnd(quantity))
    }

    pub(super) fn dimension(&self) -> usize {
        self.model.layout().dimension
    }

    /// The formula that gives one coordinate.
    pub(super) fn coordinate(&self, axis: Axis) -> Checked<&'static str> {
        Ok(["x", "y", "z"][require::axis(axis, self.dimension()).under("axis")?])
    }

    /// The number of a body's point among those of all bodies.
    fn point(&self, body: &str, index: usize) -> Checked<usize> {
        let body = named(self.bodies, body)?;
        Ok(body.range.start + body.check_index(index)?)
    }

    /// A formula at one point of a body, or else at its centroid.
    fn formula(&self, body: &str, index: Option<usize>, text: &str) -> Checked<Quantity> {
        let mut points = named(self.bodies, body).under("body")?.range.clone();
        let mut place = "the centroid".to_owned();
        if let Some(index) = index {
            let point = self.point(body, index).under("point")?;
            points = point..point + 1;
            place = format!("point {index}");
        }
        let formula = require::formula(text, &VectorField::variables(self.dimension())).under("formula")?;
        let smoothness = Smoothness::Formula(formula.clone(), points.clone());
        let goal = goals::at_centroid(self.model.layout(), points.clone(), formula);
        let mut quantity =
            Quantity { smoothness, ..Quantity::new(goal.clone(), format!("{text} at {place} of `{body}`")) };
        if let Some(solids) = self.solids.cloned()
            && let Some(number) = solids.with_points(&points)
        {
            let at_center = goals::from_function(move |t, state| {
                let centred = solids.centred(number, state);
                (goal.value(t, &centred), goal.gradient(t, &centred))
            });
            quantity.of_solids = Box::new(move |_| at_center.clone());
        }
        Ok(quantity)
    }

    /// `quantity`, which is `sign` times the volume of a body, as the truer problems have it.
    fn with_true_volume(&self, mut quantity: Quantity, body: &LoadedBody, sign: f64) -> Quantity {
        if let Some(solids) = self.solids
            && let Some(number) = solids.with_points(&body.range)
        {
            let volume = sign * solids.solids[number].shape.volume();
            quantity.of_solids = Box::new(move |_| goals::constant(volume));
        }
        if let Some(continuum) = self.continuum
            && let Some(index) = self.bodies.iter().position(|other| other.name() == body.name())
        {
            quantity.of_curves =
                continuum.membranes()[index].area_goal(sign * polygon(body).content(body.points()).signum());
        }
        quantity
    }

    fn volume(&self, body: &str) -> Checked<Quantity> {
        let body = named(self.bodies, body).under("body")?;
        let enclosure = if self.dimension() == 2 {
            (body.count() >= 3).then(|| polygon(body))
        } else {
            body.positions.triangles().map(Enclosure::Surface)
        };
        let Some(enclosure) = enclosure else {
            let remedy = "take its points from a closed mesh, or from a shape such as `Sphere`";
            return refuse(format!("`{}` encloses no volume", body.name()), remedy).under("body");
        };
        let sign = enclosure.content(body.points()).signum();
        let goal = goals::volume(self.model.layout(), body.range.clone(), enclosure, sign);
        Ok(self.with_true_volume(Quantity::new(goal, format!("volume of `{}`", body.name())), body, 1.0))
    }

    fn area(&self, body: &str) -> Checked<Quantity> {
        let body = named(self.bodies, body).under("body")?;
        let cause = "an area needs three or more points in 2D";
        require(self.dimension() == 2 && body.count() >= 3, cause, "choose another goal")?;
        let area = Quantity::new(
            goals::area(self.model.layout(), body.range.clone()),
            format!("area of `{}`", body.name()),
        );
        Ok(self.with_true_volume(area, body, polygon(body).content(body.points()).signum()))
    }

    fn distance(
        &self,
        (from_body, from): &(String, usize),
        (to_body, to): &(String, usize),
    ) -> Checked<Quantity> {
        let first = self.point(from_body, *from).under("from")?;
        let second = self.point(to_body, *to).under("to")?;
        require(first != second, "both ends are the same point", "choose two")?;
        let description = format!("distance from point {from} of `{from_body}` to point {to} of `{to_body}`");
        Ok(Quantity::new(goals::distance(self.model.layout(), [first, second]), description))
    }

    fn energy(&self) -> Checked<Quantity> {
        require(
            self.bodies.iter().all(|body| matches!(body.given.weights, Weights::Uniform(_))),
            "forces whose weights differ from point to point come from no energy",
            "use `Uniform` weights, or another goal",
        )?;
        let mut energy = Quantity::new(goals::energy(self.model.clone()), "elastic energy".into());
        if let Some(continuum) = self.continuum {
            energy.of_curves = continuum.energy_goal();
        }
        Ok(energy)
    }

    fn averaged(&self, inner: &Goal) -> Checked<Quantity> {
        let ChosenGoal::AtTheEnd(quantity) = self.choose(inner).under(0)? else {
            return refuse(
                "only a function of the state has a time average",
                "average a position, a force, a velocity or any other goal that has a value",
            );
        };
        if quantity.natural_size.is_some() {
            // A solve that fails at the start has a better message of its own.
            return Ok(quantity);
        }
        let at_start = quantity.of_points.value(0.0, self.model.start());
        require(at_start.is_finite(), "the goal is not finite at the start", "check its formula")?;
        Ok(quantity)
    }

    fn random(&self, samples: usize, seed: u64, kind: Samples) -> Checked<Random> {
        require::count(samples, 1, limits::SAMPLES).under("samples")?;
        let correlation = match kind {
            Samples::CaoPetzold => return Ok(Random::Norm { samples, seed }),
            Samples::White => Correlation::White,
            Samples::GaussianProcess(length) => self.smooth(positive(length).under("kind")?),
        };
        Ok(Random::Maximum { samples, seed, correlation })
    }

    fn smooth(&self, length: f64) -> Correlation {
        if self.bodies.iter().all(|body| body.closed) {
            return Correlation::Periodic {
                curves: self.bodies.iter().map(LoadedBody::count).collect(),
                length,
            };
        }
        let x = self.model.layout().vectors(self.model.start());
        let size = x.extent().max(f64::MIN_POSITIVE);
        Correlation::InSpace(x.arms().map(|arm| arm / size / length).collect())
    }
}

fn polygon(body: &LoadedBody) -> Enclosure {
    Enclosure::Polygon((0..body.count()).collect())
}
