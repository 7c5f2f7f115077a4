//! All parts of a level at one instant, and the solve for their sources' forces.
//!
//! With G the fluid's Stokeslet, the velocity V that the parts' surfaces are given beyond the ambient one,
//! and their rigid motions ξ, the equations are `P (G E y - K ξ - V) = 0`, and `Kᵀ E y = L` for each frame of
//! parts whose load L is given. Each part's own factors precondition GMRES, as in Broms, Barnett and Tornberg
//! (arXiv 2409.04215).

use std::ops::Range;

use rayon::prelude::*;
use stokeslet_estimators::Residual;
use stokeslet_geometry::flat::{add_scaled, max_norm, minus, norm};
use stokeslet_geometry::{Rotation, Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;
use stokeslet_integrators::krylov::gmres_within;
use stokeslet_model::Balance;

use super::forces::Forces;
use super::layer;
use super::layers::Layers;
use super::lines::Push;
use super::part::{Part, PartsOfAFrame};

/// Where the data are rough the sources' forces are huge, and their rounding can hold GMRES above its
/// tolerance. Up to this residual that is noise, which the slip shows too.
const HELD_BY_ROUNDING: f64 = 1e-7;
/// A solve that needs more products than this is at a gap too narrow for its level.
const MOST_PRODUCTS: usize = 600;
/// Below this share of the ambient or the given velocity, what a solid does to the flow is rounding.
const NO_DISTURBANCE: f64 = 1e-5;

/// A node or a test point of a part.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) part: usize,
    /// The site's number among the part's.
    pub(super) index: usize,
    pub(super) place: Vector,
    /// The parameter of its cross-section, if it is on a line.
    pub(super) parameter: Option<f64>,
}

/// What is asked of the parts.
pub(super) struct Demand<'a> {
    /// A part that is in no frame has its given velocity alone.
    pub(super) frames: &'a [PartsOfAFrame],
    /// The velocity that the fluid is given at a site, beyond that of its frame.
    pub(super) given: &'a (dyn Fn(Site) -> Vector + Sync),
    /// The velocity that the fluid would have at some places without the parts.
    pub(super) ambient: &'a (dyn Fn(&[f64]) -> Vec<f64> + Sync),
}

/// What the parts do.
pub(super) struct Solution {
    pub(super) forces: Forces,
    /// Each one's rigid motion about its centre, beyond its given velocity.
    pub(super) motions: Vec<Screw>,
    /// The force and the torque that each exerts on the fluid.
    pub(super) loads: Vec<Screw>,
}

/// How badly a solution sticks to the surfaces.
#[derive(Clone, Copy)]
pub(super) struct Slip {
    /// The root mean square of the slip, on the part where that is largest; and the most that any part's leaves
    /// uncertain. Both are speeds.
    pub(super) speeds: Residual,
    /// The speed that the sources are to cause, in the same way.
    pub(super) scale: f64,
    /// The largest slip anywhere on a smooth container, or 0. The flow at one place within may be off by as much.
    pub(super) peak_on_a_container: f64,
}

impl Slip {
    /// The magnitude of a result that is left uncertain by just the peak of the slip on a container.
    pub(super) fn magnitude_at_one_place(self) -> f64 {
        self.scale
            * (self.peak_on_a_container / self.speeds.least_uncertainty.max(f64::MIN_POSITIVE)).max(1.0)
    }

    pub(super) fn residual(self) -> Residual {
        self.speeds.times(self.scale.max(f64::MIN_POSITIVE).recip())
    }
}

impl Solution {
    /// The sources of the line that has this `number` among the `parts`.
    pub(super) fn sources_of_a_line(&self, parts: &[Part], number: usize, dimension: usize) -> Vec<Push> {
        let Part { layer, pose, .. } = &parts[number];
        let layer::Sites { sources, parameters_of_sources, .. } = layer.fit.sites();
        let forces = Vectors::new(&self.forces.of_parts[number], dimension);
        let push = |source: usize| Push {
            place: pose.place(sources[source]),
            parameter: parameters_of_sources[source],
            force: pose.rotation.turn(forces.at(source)),
        };
        (0..sources.len()).map(push).collect()
    }
}

/// The parts of a level, each where it is.
pub(super) struct Assembly<'a> {
    layers: &'a Layers,
    parts: &'a [Part],
    nodes: Sites,
    /// The places of each part's unknowns.
    unknowns: Vec<Range<usize>>,
}

/// Some points of every part.
struct Sites {
    x: Vec<f64>,
    /// The places of each part's in `x`.
    places: Vec<Range<usize>>,
    /// The parameters of each part's, if that is a line.
    parameters: Vec<Vec<f64>>,
}

impl Sites {
    fn of(parts: &[Part], dimension: usize, choose: fn(&layer::Sites) -> (&[Vector], &[f64])) -> Self {
        let mut sites = Self { x: Vec::new(), places: Vec::new(), parameters: Vec::new() };
        for Part { layer, pose, .. } in parts {
            let first = sites.x.len();
            let (points, parameters) = choose(layer.fit.sites());
            sites.x.extend(flatten(points.iter().map(|&point| pose.place(point)), dimension));
            sites.parameters.push(parameters.to_vec());
            sites.places.push(first..sites.x.len());
        }
        sites
    }

    /// The `velocity` at each.
    fn evaluate(&self, dimension: usize, velocity: impl Fn(Site) -> Vector) -> Vec<f64> {
        let mut u = Vec::new();
        for (part, places) in self.places.iter().enumerate() {
            let own = Vectors::new(&self.x[places.clone()], dimension);
            for (index, place) in own.iter().enumerate() {
                let parameter = self.parameters[part].get(index).copied();
                u.push(velocity(Site { part, index, place, parameter }));
            }
        }
        flatten(u, dimension)
    }
}

impl<'a> Assembly<'a> {
    pub(super) fn new(layers: &'a Layers, parts: &'a [Part]) -> Self {
        let mut unknowns: Vec<Range<usize>> = Vec::new();
        for part in parts {
            let first = unknowns.last().map_or(0, |before| before.end);
            unknowns.push(first..first + part.layer.unknowns());
        }
        Self {
            layers,
            parts,
            nodes: Sites::of(parts, layers.kernel.dimension(), |layer| {
                (&layer.nodes, &layer.parameters_of_nodes)
            }),
            unknowns,
        }
    }

    fn dimension(&self) -> usize {
        self.layers.kernel.dimension()
    }

    fn turned(&self, vectors: &[f64], rotation: Rotation) -> Vec<f64> {
        flatten(
            Vectors::new(vectors, self.dimension()).iter().map(|vector| rotation.turn(vector)),
            self.dimension(),
        )
    }

    fn forces(&self, y: &[f64]) -> Forces {
        let of_part = |part: usize| self.parts[part].layer.fit.forces(&y[self.unknowns[part].clone()]);
        let of_parts: Vec<_> = (0..self.parts.len()).into_par_iter().map(of_part).collect();
        Forces::new(self.layers, self.parts, of_parts)
    }

    /// `y + P misses`, with the rigid motions added that restore the frames' loads, or else leave them
    /// none; and those motions.
    fn corrected(
        &self,
        y: &[f64],
        misses: &[f64],
        balances: &[(&PartsOfAFrame, Balance)],
        are_loaded: bool,
    ) -> (Vec<f64>, Vec<Screw>) {
        let of_part = |(number, part): (usize, &Part)| {
            let own = self.turned(&misses[self.nodes.places[number].clone()], part.pose.rotation.inverse());
            part.layer.corrected(&y[self.unknowns[number].clone()], own)
        };
        let mut of_parts: Vec<_> = self.parts.par_iter().enumerate().map(of_part).collect();
        let mut motions = vec![Screw::default(); self.parts.len()];
        for (PartsOfAFrame { members, center, load, can_turn }, balance) in balances {
            let arm = |member: usize| self.parts[member].center() - *center;
            let mut missing = if are_loaded { *load } else { Screw::default() };
            for &member in members {
                missing = missing - self.parts[member].load(&of_parts[member]).load_from(arm(member));
            }
            let motion = balance.motion_for(missing.turning_if(*can_turn));
            for &member in members {
                let part = &self.parts[member];
                motions[member] = motion.motion_at(arm(member));
                part.layer.add_motion(&mut of_parts[member], part.own(motions[member]));
            }
        }
        (of_parts.concat(), motions)
    }

    /// `wanted - G E y` at the nodes.
    fn misses(&self, wanted: &[f64], y: &[f64], forces: &Forces) -> Vec<f64> {
        self.layers.count_a_product_of_the_parts();
        let mut misses = minus(wanted, &forces.sum(&self.nodes.x));
        for (number, Part { layer, pose, .. }) in self.parts.iter().enumerate() {
            if let Some(lack) =
                layer.fit.lack_at_the_nodes(&y[self.unknowns[number].clone()], &forces.of_parts[number])
            {
                add_scaled(
                    &mut misses[self.nodes.places[number].clone()],
                    -1.0,
                    &self.turned(&lack, pose.rotation),
                );
            }
        }
        misses
    }

    /// Finds the y that [`Self::corrected`] leaves as it is.
    pub(super) fn solve(&self, demand: &Demand) -> Result<Solution, Fault> {
        if self.parts.is_empty() {
            return Ok(self.solution(demand, &[], self.forces(&[]), Vec::new()));
        }
        let mut balances = Vec::new();
        for frame in demand.frames {
            balances.push((frame, frame.balance(self.parts, self.dimension())?));
        }
        let given = self.nodes.evaluate(self.dimension(), demand.given);
        let wanted = minus(&given, &(demand.ambient)(&self.nodes.x));
        let unknowns = self.unknowns.last().map_or(0, |last| last.end);
        let (first_guess, motions) = self.corrected(&vec![0.0; unknowns], &wanted, &balances, true);
        if !first_guess.iter().all(|unknown| unknown.is_finite()) {
            return Err(Fault("a velocity or a force is not finite on the true surface of a solid".into()));
        }
        if let [part] = self.parts
            && part.layer.fit.is_exact_alone()
            && self.dimension() == 3
            && self.layers.kernel.is_free_space()
        {
            self.layers.count_a_product_of_the_parts();
            return Ok(self.solution(demand, &first_guess, self.forces(&first_guess), motions));
        }

        let nothing = vec![0.0; wanted.len()];
        let product = |y: &[f64]| {
            let (corrected, _) =
                self.corrected(y, &self.misses(&nothing, y, &self.forces(y)), &balances, false);
            minus(y, &corrected)
        };
        // A solid that goes with a uniform flow leaves nothing but rounding to solve for.
        let negligible = NO_DISTURBANCE * norm(&wanted) / (wanted.len() as f64).sqrt();
        let tolerance = self.layers.tolerance()
            * (negligible / norm(&first_guess).max(f64::MIN_POSITIVE)).clamp(1.0, f64::MAX);
        let y = match gmres_within(product, |y| y, &first_guess, tolerance, MOST_PRODUCTS) {
            Ok(y) => y,
            Err(stalled) if stalled.residual <= HELD_BY_ROUNDING => stalled.best,
            Err(stalled) => {
                return Err(Fault(format!("{stalled} on the solids, which may be too close or too thin")));
            }
        };

        let forces = self.forces(&y);
        let (_, motions) = self.corrected(&y, &self.misses(&wanted, &y, &forces), &balances, true);
        Ok(self.solution(demand, &y, forces, motions))
    }

    fn solution(&self, demand: &Demand, y: &[f64], forces: Forces, motions: Vec<Screw>) -> Solution {
        let mut loads: Vec<_> = self
            .parts
            .iter()
            .zip(&self.unknowns)
            .map(|(part, places)| part.load(&y[places.clone()]))
            .collect();
        for frame in demand.frames {
            // A part that is alone in its frame has the given load, free of the solve's error.
            if let [member] = frame.members[..]
                && frame.can_turn
            {
                loads[member] = frame.load.load_from(frame.center - self.parts[member].center());
            }
        }
        Solution { forces, motions, loads }
    }

    /// The slip at places that the fit did not use.
    pub(super) fn slip(&self, demand: &Demand, solution: &Solution) -> Slip {
        let d = self.dimension();
        let test_points =
            Sites::of(self.parts, d, |layer| (&layer.test_points, &layer.parameters_of_test_points));
        let of_surface = |site: Site| {
            (demand.given)(site)
                + solution.motions[site.part].velocity_at(site.place - self.parts[site.part].center())
        };
        let given = test_points.evaluate(d, demand.given);
        let ambient = (demand.ambient)(&test_points.x);
        let wanted = minus(&test_points.evaluate(d, of_surface), &ambient);
        let mut slip = minus(&wanted, &solution.forces.velocity(self.parts, Vectors::new(&test_points.x, d)));
        for (part, places) in self.parts.iter().zip(&test_points.places) {
            for point in &part.buried_test_points {
                slip[places.start + d * point..][..d].fill(0.0);
            }
        }
        let of_held_blobs = self.velocity_of_held_blobs(&solution.forces, &test_points.x);
        let on_a_part = |u: &[f64], places: &Range<usize>| {
            (u[places.clone()].iter().map(|u| u * u).sum::<f64>() / places.len().max(1) as f64).sqrt()
        };
        let size =
            |u: &[f64]| test_points.places.iter().map(|places| on_a_part(u, places)).fold(0.0, f64::max);
        let mut scale =
            size(&wanted).max(size(&of_held_blobs)).max(NO_DISTURBANCE * size(&ambient).max(size(&given)));
        // A sheet with no ends may bear a load across itself by a jump of the pressure alone, and then nothing moves.
        for frame in demand.frames.iter().filter(|frame| !frame.can_turn) {
            let speed_of_the_load = frame.load.linear.length() / self.layers.kernel.viscosity();
            scale = scale.max(NO_DISTURBANCE * speed_of_the_load);
        }
        let mut speeds = Residual::default();
        for (number, Part { layer, pose, .. }) in self.parts.iter().enumerate() {
            let Some(accuracy) = self.layers.accuracies.get(number) else { break };
            let places = &test_points.places[number];
            let own = self.turned(&slip[places.clone()], pose.rotation.inverse());
            let by_the_fit =
                layer.fit.size_of_the_slip(Vectors::new(&own, d), &solution.forces.of_parts[number]);
            let size = if self.layers.misses_a_gap {
                scale
            } else {
                by_the_fit.unwrap_or_else(|| on_a_part(&slip, places))
            };
            speeds = speeds.max(Residual { size, least_uncertainty: accuracy.error_per_residual * size });
        }
        let solids = &self.layers.solids;
        let mut peak_on_a_container = 0.0;
        if let Some(container) = solids.container()
            && !self.parts[container].layer.fit.sites().are_panels
        {
            peak_on_a_container = max_norm(&slip[test_points.places[container].clone()]);
        }
        if solids.has_single_points() {
            speeds.least_uncertainty = speeds.least_uncertainty.max(peak_on_a_container);
        }
        Slip { speeds, scale, peak_on_a_container }
    }

    /// The velocity at `targets` from the parts that keep their blobs. These have no surface to test, and a
    /// solid must withstand their flow as it does the ambient one.
    fn velocity_of_held_blobs(&self, forces: &Forces, targets: &[f64]) -> Vec<f64> {
        let mut u = vec![0.0; targets.len()];
        for (Part { layer, pose, .. }, f) in self.parts.iter().zip(&forces.of_parts) {
            let layer::Sites { sources, width, test_points, .. } = layer.fit.sites();
            if test_points.is_empty() {
                let x = flatten(sources.iter().map(|&source| pose.place(source)), self.dimension());
                let kernel = self.layers.kernel.with_width(*width);
                add_scaled(&mut u, 1.0, &kernel.velocity_at(targets, &x, &self.turned(f, pose.rotation)));
            }
        }
        u
    }
}
