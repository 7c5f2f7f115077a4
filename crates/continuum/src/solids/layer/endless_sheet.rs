//! A sheet in 2D that closes on itself through the period. Its force density is a Fourier series.
//!
//! The sources are the values of that at even steps of θ, which goes once round. At the nodes, what their sum
//! lacks of the logarithm is known exactly, as in Kress's rule.
//!
//! An even pressure on one side moves no fluid. A sheet that is free takes the pressure which balances it. One
//! that moves as told is given no net force across itself.

use std::f64::consts::{PI, TAU};

use stokeslet_geometry::{Vector, Vectors, flatten};

use super::collocation::Collocation;
use super::sheet::{FAR, NODE_BEFORE_ITS_SOURCE, SheetPlan, rule_around};
use super::{Fit, Sites};
use crate::solids::centreline::Centreline;

/// The first source lies at this share of a step, so that none meets a test point or a user's round numbers.
const FIRST_SOURCE: f64 = 0.618_033_988_7;
/// Of a place's images along the sheet, the one counts that lies within a lap from this share before the start. No
/// round number lies on that edge, where rounding could count two.
const EDGE_OF_A_LAP: f64 = 0.001_732_050_8;
/// This much is added to the logarithm, as an outer length does in free space. The sheet's own mobility is then positive.
const OUTER_LOGARITHM: f64 = 2.0;

pub(in crate::solids) struct EndlessSheet {
    centreline: Centreline,
    sites: Sites,
    viscosity: f64,
    moves_as_told: bool,
    /// What the sum lacks at a node for a unit force at the source that is so many steps before its own.
    lacks: Vec<f64>,
    collocation: Collocation,
}

/// A row of point forces that are each a `lap` apart, in a fluid that holds nothing else, as seen from one place.
struct Row {
    along: Vector,
    across: Vector,
    /// The place's span from one of the forces, along the row and across it, with a lap counting as π.
    x: f64,
    y: f64,
    lap: f64,
}

impl Row {
    fn seen_at(span: Vector, lap: Vector) -> Self {
        let along = lap.direction();
        let across = Vector::unit(2).cross(along);
        let [x, y] = [along, across].map(|direction| PI * span.dot(direction) / lap.length());
        Self { along, across, x, y, lap: lap.length() }
    }

    /// What takes the place of the squared distance to a single force.
    fn squared_distance(&self) -> f64 {
        self.x.sin().powi(2) + self.y.sinh().powi(2)
    }

    fn velocity(&self, force: Vector, viscosity: f64) -> Vector {
        let Self { along, across, x, y, .. } = *self;
        let squared = self.squared_distance();
        let logarithm = OUTER_LOGARITHM - (4.0 * squared).ln() / 2.0;
        let mixed = y * x.sin() * x.cos() / squared;
        let of_the_height = y * y.sinh() * y.cosh() / squared;
        let [f, g] = [force.dot(along), force.dot(across)];
        let u = along * ((logarithm + 1.0 - of_the_height) * f + mixed * g)
            + across * (mixed * f + (logarithm + of_the_height) * g);
        u / (4.0 * PI * viscosity)
    }

    fn pressure(&self, force: Vector) -> f64 {
        let Self { along, across, x, y, lap } = *self;
        let sum = force.dot(along) * x.sin() * x.cos() + force.dot(across) * y.sinh() * y.cosh();
        sum / (2.0 * lap * self.squared_distance())
    }
}

impl EndlessSheet {
    pub(in crate::solids) fn new(
        plan: &SheetPlan,
        centreline: &Centreline,
        viscosity: f64,
        moves_as_told: bool,
    ) -> Self {
        let count = plan.terms;
        let parameters = |first: f64| (0..count).map(|step| (first + step as f64) / count as f64).collect();
        let sites = plan.sites(
            centreline,
            parameters(FIRST_SOURCE),
            parameters(FIRST_SOURCE - NODE_BEFORE_ITS_SOURCE),
        );
        // -ln|2 sin(θ/2)| = Σ cos(n θ) / n, and the sources resolve its first terms.
        let lack = |steps: usize| {
            let angle = TAU * (steps as f64 - NODE_BEFORE_ITS_SOURCE) / count as f64;
            let series: f64 = (1..=count / 2).map(|n| (n as f64 * angle).cos() / n as f64).sum();
            (series + (2.0 * (angle / 2.0).sin()).abs().ln()) / (4.0 * PI * viscosity)
        };
        let lacks: Vec<_> = (0..count).map(lack).collect();
        let collocation = Collocation::new(&sites, |node, source| {
            let row = Row::seen_at(sites.nodes[node] - sites.sources[source], centreline.places.lap);
            let lack = lacks[(node + count - source) % count];
            [0, 1].map(Vector::unit).map(|force| row.velocity(force, viscosity) + force * lack)
        });
        Self { centreline: centreline.clone(), sites, viscosity, moves_as_told, lacks, collocation }
    }

    /// The factors of `cos(n θ)` and `sin(n θ)` in the force for each unit of θ, whose sources have these `forces`.
    fn coefficients(&self, forces: Vectors) -> Vec<[Vector; 2]> {
        let mut coefficients = vec![[Vector::ZERO; 2]; forces.count() / 2 + 1];
        for (force, parameter) in forces.iter().zip(&self.sites.parameters_of_sources) {
            for (coefficient, [cosine, sine]) in coefficients.iter_mut().zip(harmonics(TAU * parameter)) {
                coefficient[0] += force * (cosine / PI);
                coefficient[1] += force * (sine / PI);
            }
        }
        coefficients[0][0] = coefficients[0][0] / 2.0;
        coefficients
    }

    /// The places and the forces of an integral over one lap less its sources' `forces`; none if a `place` is too far to tell.
    fn lacking_forces(&self, place: Vector, forces: &[f64]) -> Vec<(Vector, Vector)> {
        let places = &self.centreline.places;
        let forces = Vectors::new(forces, 2);
        let laps = (place - places.values[0]).dot(places.lap) / places.lap.length_squared();
        if !(0.0..1.0).contains(&(laps + EDGE_OF_A_LAP)) {
            return Vec::new();
        }
        // A sheet that leans may be nearest in the lap before or after.
        let of_images = [-1.0, 0.0, 1.0].map(|laps| self.centreline.nearest(place + places.lap * laps));
        let closer = |first: &(f64, f64), second: &(f64, f64)| first.1.total_cmp(&second.1);
        let (parameter, distance) = of_images.into_iter().min_by(closer).unwrap_or_default();
        if distance > FAR * places.at(parameter).1.length() / forces.count() as f64 {
            return Vec::new();
        }
        let coefficients = self.coefficients(forces);
        let mut lacking = Vec::new();
        for (angle, weight) in rule_around(TAU * parameter, [PI; 2], TAU / forces.count() as f64) {
            let terms = coefficients.iter().zip(harmonics(angle));
            let density: Vector =
                terms.map(|(&[even, odd], [cosine, sine])| even * cosine + odd * sine).sum();
            lacking.push((places.at(angle / TAU).0, density * weight));
        }
        for (&source, force) in self.sites.sources.iter().zip(forces.iter()) {
            lacking.push((source, -force));
        }
        lacking
    }
}

/// The cosine and the sine of each multiple of an `angle`, from 0 on.
fn harmonics(angle: f64) -> impl Iterator<Item = [f64; 2]> {
    let (sine, cosine) = angle.sin_cos();
    std::iter::successors(Some([1.0, 0.0]), move |&[c, s]| {
        Some([c * cosine - s * sine, s * cosine + c * sine])
    })
}

impl Fit for EndlessSheet {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        self.collocation.project(&u)
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        self.collocation.forces(y)
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        self.collocation.forces_transposed(&w)
    }

    fn lack_at_the_nodes(&self, _: &[f64], forces: &[f64]) -> Option<Vec<f64>> {
        let forces = Vectors::new(forces, 2);
        let count = forces.count();
        // A net force across the sheet is made to cause an even flow across it, so the solve leaves none. If the path
        // itself carries fluid across, that shows as slip at the test points.
        let mut against_a_net_force = Vector::ZERO;
        if self.moves_as_told {
            let across = Vector::unit(2).cross(self.centreline.places.lap.direction());
            let net: Vector = forces.iter().sum();
            against_a_net_force = across * (OUTER_LOGARITHM * net.dot(across) / (4.0 * PI * self.viscosity));
        }
        let mut lacks = vec![against_a_net_force; count];
        for (source, force) in forces.iter().enumerate() {
            for (node, lack) in lacks.iter_mut().enumerate() {
                *lack += force * self.lacks[(node + count - source) % count];
            }
        }
        Some(flatten(lacks, 2))
    }

    fn lack_at(&self, place: Vector, forces: &[f64]) -> Vector {
        let mut lack = Vector::ZERO;
        for (source, force) in self.lacking_forces(place, forces) {
            lack += Row::seen_at(place - source, self.centreline.places.lap).velocity(force, self.viscosity);
        }
        lack
    }

    fn lack_of_pressure_at(&self, place: Vector, forces: &[f64]) -> f64 {
        let mut lack = 0.0;
        for (source, force) in self.lacking_forces(place, forces) {
            lack += Row::seen_at(place - source, self.centreline.places.lap).pressure(force);
        }
        lack
    }
}
