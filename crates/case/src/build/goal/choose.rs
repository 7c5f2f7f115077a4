//! From the goal of a case to the quantity that it names: one arm for each.

use std::sync::Arc;

use stokeslet_adjoint::Correlation;
use stokeslet_estimators::{Averaging, Measure, Random};
use stokeslet_formula::VectorField;
use stokeslet_geometry::{Enclosure, Symmetric, Vector};
use stokeslet_input::limits;
use stokeslet_integrators::Ivp;
use stokeslet_model::{
    Aspect, Blobs, Bodies, Objective, Observable, Pumping, Quantity, ShapeMeasure, Weights, goals,
};

use super::{AVERAGE_OF, ChosenGoal, Place, Smoothness, scale};
use crate::Context;
use crate::build::forcing::ForcingTerms;
use crate::format::{AtPlace, Axis, Goal, OfBodyAcross, OfBodyAlong, Samples};
use crate::require::{self, Checked, Under, positive, refuse, require};
use crate::resolve::{Body, Flow, Force, Resolved, Sampled, all_named, fluid, named};

/// What a goal can refer to.
#[derive(Clone, Copy)]
pub(crate) struct Goals<'a> {
    pub(crate) case: &'a Resolved,
    pub(crate) blobs: &'a Blobs,
    /// The run's problem, before any time average joins its state.
    pub(crate) ivp: &'a Ivp,
}

/// A quantity, with what the set-up knows of it.
pub(super) struct Named {
    pub(super) quantity: Quantity,
    pub(super) description: String,
    smoothness: Smoothness,
}

fn smooth(quantity: Quantity, description: String) -> Named {
    Named { quantity, description, smoothness: Smoothness::Smooth }
}

impl Goals<'_> {
    /// Validates `goal`. A time average is held in `average_unit`, or else in the unit that makes it a length.
    pub(crate) fn choose(&self, goal: &Goal, average_unit: Option<f64>) -> Checked<ChosenGoal> {
        if matches!(goal, Goal::Random { .. } | Goal::TimeAverage(_)) {
            require(
                self.ivp.end > 0.0,
                "this goal needs a run in time",
                "add `time`, or choose a force or a velocity",
            )?;
        }
        if let Goal::TimeAverage(inner) = goal {
            return self.averaged(inner, average_unit);
        }
        if let Some(Named { quantity, description, smoothness }) = self.quantity(goal)? {
            let quantity = Arc::new(quantity);
            let sensitivity = scale::sensitivity(&quantity, self.blobs, self.ivp);
            return Ok(ChosenGoal {
                objective: Objective::AtTheEnd(quantity),
                sensitivity,
                description,
                smoothness,
            });
        }
        let (measure, how) = if let Goal::Random { samples, seed, kind } = *goal {
            self.random(samples, seed, kind)?
        } else {
            (Measure::ErrorNorm, String::new())
        };
        Ok(ChosenGoal {
            objective: Objective::Positions(measure),
            sensitivity: 1.0,
            description: format!("final positions{how}"),
            smoothness: Smoothness::Smooth,
        })
    }

    /// The function of the state that a valid `goal` takes at the end or averages, with no solve to size it up. If the state
    /// holds it by some `averaging`, its formula goes to `forcing`.
    pub(in crate::build) fn function(
        &self,
        goal: &Goal,
        averaging: Option<Averaging>,
        forcing: &mut ForcingTerms,
    ) -> Checked<Option<Quantity>> {
        let (Goal::TimeAverage(inner), Some(averaging)) = (goal, averaging) else {
            return Ok(self.quantity(goal)?.map(|named| named.quantity));
        };
        let Some(Named { quantity, smoothness, .. }) = self.quantity(inner)? else { return Ok(None) };
        smoothness.add_forcing(forcing, self.blobs, averaging);
        Ok(Some(quantity))
    }

    /// The function of the state that `goal` is; `None` if it is none.
    pub(super) fn quantity(&self, goal: &Goal) -> Checked<Option<Named>> {
        Ok(Some(match goal {
            Goal::ErrorNorm | Goal::Random { .. } | Goal::TimeAverage(_) => return Ok(None),
            Goal::Misfit(_) => {
                let remedy = "make it the `goal` of the `estimate`, with nothing round it";
                return refuse("a `Misfit` belongs to the whole run, and has no value at one time", remedy);
            }
            Goal::Position { body, point, axis } => {
                self.formula(body, Some(*point), self.coordinate(*axis)?)?
            }
            Goal::Centroid { body, axis } => self.formula(body, None, self.coordinate(*axis)?)?,
            Goal::Formula { body, point, formula } => self.formula(body, *point, formula)?,
            Goal::Area { body } => self.area(body)?,
            Goal::Volume(of) => self.volume(&of.body)?,
            Goal::Deformation(of) => self.shape(&of.body, ShapeMeasure::Deformation)?,
            Goal::Inclination(of) => self.shape(&of.body, ShapeMeasure::Inclination)?,
            Goal::Distance { from, to } => self.distance(from, to)?,
            Goal::Energy => self.energy()?,
            Goal::Force(of) => self.of_body(Aspect::Force, of)?,
            Goal::Torque(of) => self.of_body(Aspect::Torque, of)?,
            Goal::Velocity(of) => self.of_body(Aspect::Velocity, of)?,
            Goal::Spin(of) => self.of_body(Aspect::Spin, of)?,
            Goal::Stresslet(of) => self.stresslet(of)?,
            Goal::FluidVelocity(at) => self.fluid_velocity(at)?,
            Goal::Power => {
                smooth(Quantity::Flow(Observable::Power), "power of the bodies on the fluid".into())
            }
            Goal::Flux(along) => self.flux(along.axis)?,
            Goal::Custom { name, parameters } => {
                let goal = Context::new(parameters, &self.case.sampled).goal(name)?;
                let quantity = Quantity::OfPoints(goals::from_the_points_on(self.blobs.model.layout(), goal));
                Named { quantity, description: name.clone(), smoothness: Smoothness::Unknown }
            }
        }))
    }

    fn averaged(&self, inner: &Goal, unit: Option<f64>) -> Checked<ChosenGoal> {
        let Some(Named { quantity, description, smoothness }) = self.quantity(inner).under(0)? else {
            return refuse(
                "only a function of the state has a time average",
                "average a position, a force, a velocity or any other goal that has a value",
            );
        };
        let quantity = Arc::new(quantity);
        // A solve that fails at the start has a better message of its own.
        if !quantity.reads_the_flow() {
            let at_start = quantity.goal(Arc::new(self.blobs.clone())).value(0.0, &self.ivp.start);
            require(at_start.is_finite(), "the goal is not finite at the start", "check its formula")?;
        }
        let sensitivity = scale::sensitivity(&quantity, self.blobs, self.ivp);
        let mut averaging = scale::averaging(&quantity, &smoothness, sensitivity, self.blobs, self.ivp);
        averaging.unit = unit.unwrap_or(averaging.unit);
        Ok(ChosenGoal {
            objective: Objective::Average(quantity, averaging),
            sensitivity,
            description: format!("{AVERAGE_OF}{description}"),
            smoothness,
        })
    }

    fn dimension(&self) -> usize {
        self.blobs.model.layout().dimension
    }

    /// The formula that gives one coordinate.
    fn coordinate(&self, axis: Axis) -> Checked<&'static str> {
        Ok(["x", "y", "z"][require::axis(axis, self.dimension()).under("axis")?])
    }

    fn direction(&self, axis: Axis) -> Checked<Vector> {
        Ok(Vector::unit(require::axis(axis, self.dimension()).under("axis")?))
    }

    /// The bodies that have this `name`, with the first of them.
    fn bodies(&self, name: &str) -> Checked<(Bodies, &Sampled)> {
        let all = all_named(&self.case.sampled, name).under("body")?;
        Ok((Bodies { first: all.start, count: all.len() }, &self.case.sampled[all.start]))
    }

    /// Those bodies, whose load on the fluid is asked for.
    fn loaded_bodies(&self, name: &str) -> Checked<(Bodies, &Sampled)> {
        let (bodies, first) = self.bodies(name)?;
        require(
            !first.role.is_a_container,
            format!("`{name}` is a container, which is at rest and bears whatever the fluid passes on"),
            "ask about the bodies within it",
        )
        .under("body")?;
        Ok((bodies, first))
    }

    /// The number of the body that has a point, and that of the point within it. The `index` counts through all copies
    /// that have this `name`.
    fn point(&self, name: &str, index: usize) -> Checked<(usize, usize)> {
        let all = all_named(&self.case.sampled, name)?;
        let each = self.case.sampled[all.start].count();
        require(
            index < all.len() * each,
            format!("there is no point {index}: it is out of range"),
            format!("`{name}` has {} points, numbered from 0", all.len() * each),
        )?;
        Ok((all.start + index / each, index % each))
    }

    /// The number of such a point among those of all bodies.
    fn among_all(&self, (body, point): (usize, usize)) -> usize {
        self.case.sampled[body].range.start + point
    }

    /// A formula at one point of a body, or else at its centroid.
    fn formula(&self, name: &str, index: Option<usize>, text: &str) -> Checked<Named> {
        let (bodies, first) = self.bodies(name)?;
        let parameters = if bodies.count == 1 { &first.parameters } else { &self.case.sources.parameters };
        let formula = parameters.formula(text, &VectorField::variables(self.dimension())).under("formula")?;
        let Some(index) = index else {
            return Ok(Named {
                quantity: Quantity::AtCentroid { bodies, formula: formula.clone() },
                description: format!("{text} at the centroid of `{name}`"),
                smoothness: Smoothness::Formula(formula, Place::Centroid(bodies)),
            });
        };
        let (body, point) = self.point(name, index).under("point")?;
        let layout = self.blobs.model.layout();
        Ok(Named {
            quantity: Quantity::OfPoints(goals::at_a_point(
                layout,
                self.among_all((body, point)),
                formula.clone(),
            )),
            description: format!("{text} at point {index} of `{name}`"),
            smoothness: Smoothness::Formula(
                formula,
                Place::of_a_point(body, point, first.count(), first.has_no_ends()),
            ),
        })
    }

    fn volume(&self, name: &str) -> Checked<Named> {
        let (bodies, body) = self.bodies(name)?;
        check_not_endless(body)?;
        let enclosure = if self.dimension() == 2 {
            (body.count() >= 3).then(|| polygon(body))
        } else {
            body.positions.triangles().map(Enclosure::Surface)
        };
        let Some(enclosure) = enclosure else {
            let remedy = "take its points from a closed mesh, or from a shape such as `Sphere`";
            return refuse(format!("`{name}` encloses no volume"), remedy).under("body");
        };
        let sign = enclosure.content(body.points()).signum();
        Ok(smooth(Quantity::Volume { bodies, enclosure, sign }, format!("volume of `{name}`")))
    }

    fn shape(&self, name: &str, measure: ShapeMeasure) -> Checked<Named> {
        let (number, body) = named(&self.case.sampled, name).under("body")?;
        let Some(triangles) = body.positions.triangles().filter(|_| self.dimension() == 3) else {
            let remedy = "take its points from a closed mesh, or from a shape such as `Sphere`";
            return refuse(format!("`{name}` encloses no volume in 3D"), remedy).under("body");
        };
        let (what, smoothness) = match measure {
            ShapeMeasure::Deformation => ("deformation", Smoothness::Smooth),
            // It jumps by π where the longest axis passes z.
            ShapeMeasure::Inclination => ("inclination", Smoothness::Unknown),
        };
        let quantity = Quantity::Shape { body: number, first_point: body.range.start, triangles, measure };
        Ok(Named { quantity, description: format!("{what} of `{name}`"), smoothness })
    }

    fn area(&self, name: &str) -> Checked<Named> {
        let (bodies, body) = self.bodies(name)?;
        check_not_endless(body)?;
        let cause = "an area needs three or more points in 2D";
        require(self.dimension() == 2 && body.count() >= 3, cause, "choose another goal")?;
        Ok(smooth(
            Quantity::Volume { bodies, enclosure: polygon(body), sign: 1.0 },
            format!("area of `{name}`"),
        ))
    }

    fn distance(
        &self,
        (from_body, from): &(String, usize),
        (to_body, to): &(String, usize),
    ) -> Checked<Named> {
        let first = self.among_all(self.point(from_body, *from).under("from")?);
        let second = self.among_all(self.point(to_body, *to).under("to")?);
        require(first != second, "both ends are the same point", "choose two")?;
        let description = format!("distance from point {from} of `{from_body}` to point {to} of `{to_body}`");
        Ok(smooth(
            Quantity::OfPoints(goals::distance(self.blobs.model.layout(), [first, second])),
            description,
        ))
    }

    fn energy(&self) -> Checked<Named> {
        // A surface has no weights, and a force from outside stores nothing.
        let stores_no_weighted_energy =
            |force: &Force| matches!(force, Force::Surface(_) | Force::Gravity(_) | Force::External(_));
        let has_an_energy = |body: &Body| {
            matches!(body.weights, Weights::Uniform(_)) || body.forces.iter().all(stores_no_weighted_energy)
        };
        require(
            self.case.bodies.iter().all(has_an_energy),
            "forces whose weights differ from point to point come from no energy",
            "use `Uniform` weights, or another goal",
        )?;
        Ok(smooth(Quantity::Energy, "elastic energy".into()))
    }

    fn of_body(&self, aspect: Aspect, OfBodyAlong { body, axis }: &OfBodyAlong) -> Checked<Named> {
        let (bodies, loaded) = self.loaded_bodies(body)?;
        let along = match aspect {
            Aspect::Force | Aspect::Velocity => self.direction(*axis)?,
            Aspect::Torque | Aspect::Spin => {
                require(self.dimension() == 3 || *axis == Axis::Z, "in 2D everything turns about Z", "use Z")
                    .under("axis")?;
                Vector::unit(*axis as usize)
            }
        };
        // A straight line shows its spin across itself. Once it bends, it shows all of it at a stroke.
        let keeps_its_shape = loaded.role.moves_as_a_whole() && loaded.points().extent() > 0.0;
        if aspect == Aspect::Spin && !(loaded.points().show_every_turn() || keeps_its_shape) {
            let remedy =
                "it needs two distinct points, and in 3D a third off their line unless it moves as a whole";
            return refuse(format!("the points of `{body}` do not tell its spin"), remedy).under("body");
        }
        if let Some(lap) = loaded.lap {
            let is_told = loaded.role.is_solved_for() && !loaded.role.has_solved_velocity;
            let feels_the_pressure = aspect == Aspect::Force && is_told && along.cross(lap) != Vector::ZERO;
            let cause =
                format!("`{body}` parts the fluid, and any jump of the pressure adds to the force across it");
            require(!feels_the_pressure, cause, "ask for the force along it").under("axis")?;
        }
        if matches!(aspect, Aspect::Torque | Aspect::Spin) {
            check_not_endless(loaded)?;
        }
        let axis = ["x", "y", "z"][*axis as usize];
        let description = match aspect {
            Aspect::Force => format!("force of `{body}` on the fluid along {axis}"),
            Aspect::Torque => format!("torque of `{body}` on the fluid about {axis}"),
            Aspect::Velocity => format!("velocity of `{body}` along {axis}"),
            Aspect::Spin => format!("spin of `{body}` about {axis}"),
        };
        Ok(smooth(Quantity::Flow(Observable::OfBody { aspect, bodies, along }), description))
    }

    fn stresslet(&self, OfBodyAcross { body, axes }: &OfBodyAcross) -> Checked<Named> {
        let d = self.dimension();
        let (bodies, loaded) = self.loaded_bodies(body)?;
        check_not_endless(loaded)?;
        let [i, j] = [require::axis(axes.0, d).under("axes")?, require::axis(axes.1, d).under("axes")?];
        let mut weights = Symmetric::product_of(Vector::unit(i), Vector::unit(j)) * -1.0;
        for axis in (0..d).filter(|_| i == j) {
            weights += Symmetric::square_of(Vector::unit(axis)) * (1.0 / d as f64);
        }
        let component = [i, j].map(|axis| ["x", "y", "z"][axis]).concat();
        Ok(smooth(
            Quantity::Flow(Observable::Moment { bodies, weights }),
            format!("stresslet {component} of `{body}`"),
        ))
    }

    fn fluid_velocity(&self, AtPlace { at: given, axis }: &AtPlace) -> Checked<Named> {
        let d = self.dimension();
        let at = require::vector(given, d).under("at")?;
        let is_in_the_fluid =
            fluid::is_in_the_fluid(&self.case.fluid.kernel, self.case.fluid.container.as_ref(), at);
        require(is_in_the_fluid, format!("{given:?} is outside the fluid"), "move it inside").under("at")?;
        let description = format!("velocity of the fluid along {} at {given:?}", self.coordinate(*axis)?);
        let mut quantity = smooth(
            Quantity::Flow(Observable::FluidVelocity { at, along: self.direction(*axis)? }),
            description,
        );
        if let Flow::Formula(field) = &self.case.fluid.flow {
            // The flow is scanned where the points are, and a pulse may pass here alone.
            quantity.smoothness = Smoothness::Formula(field.0[*axis as usize].clone(), Place::Fixed(at));
        }
        Ok(quantity)
    }

    fn flux(&self, axis: Axis) -> Checked<Named> {
        let kernel = &self.case.fluid.kernel;
        if let Err(cause) = Pumping::of(kernel) {
            return refuse(cause, "add a wall in 3D, or a `Slit` with a `period`; or use `FluidVelocity`");
        }
        let direction = self.direction(axis)?;
        let runs_along = kernel.boundary().is_some_and(|walls| walls.offset(direction) == 0.0);
        require(runs_along, "nothing flows through the wall", "choose an axis along it").under("axis")?;
        let mut description = format!("flux along {}", self.coordinate(axis)?);
        if kernel.lattice().is_periodic() && self.blobs.model.background().flow().is_some() {
            description += " that the bodies add to the background flow's";
        }
        Ok(smooth(Quantity::Flow(Observable::Flux { along: self.direction(axis)? }), description))
    }

    /// The measure along random directions, and how it is taken, in words.
    fn random(&self, samples: usize, seed: u64, kind: Samples) -> Checked<(Measure, String)> {
        require::count(samples, 1, limits::SAMPLES).under("samples")?;
        let correlation = match kind {
            Samples::CaoPetzold => {
                let how = format!(", by Cao and Petzold's norm of {samples} random samples");
                return Ok((Measure::Random(Random::Norm { samples, seed }), how));
            }
            Samples::White => Correlation::White,
            Samples::GaussianProcess(length) => self.correlation(positive(length).under("kind")?),
        };
        let how = format!(", along the worst of {samples} random directions");
        Ok((Measure::Random(Random::Maximum { samples, seed, correlation }), how))
    }

    fn correlation(&self, length: f64) -> Correlation {
        if self.case.sampled.iter().all(|body| body.is_closed) {
            return Correlation::Periodic {
                curves: self.case.sampled.iter().map(Sampled::count).collect(),
                length,
            };
        }
        let x = self.blobs.model.layout().vectors(self.blobs.model.start());
        let size = x.extent().max(f64::MIN_POSITIVE);
        Correlation::InSpace(x.arms().map(|arm| arm / size / length).collect())
    }
}

/// Refuses a `body` that closes through the period, for a goal that needs its middle or its inside.
fn check_not_endless(body: &Sampled) -> Checked<()> {
    let cause =
        format!("`{}` closes on itself through the period, so it has no middle and no inside", body.name());
    require(body.lap.is_none(), cause, "choose another goal").under("body")
}

fn polygon(body: &Sampled) -> Enclosure {
    Enclosure::Polygon((0..body.count()).collect())
}
