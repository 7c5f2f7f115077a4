//! All parts of a level at one instant, and the solve for their sources' forces.
//!
//! With G the fluid's Stokeslet, the velocity V that the parts' surfaces are given beyond the ambient one,
//! and their rigid motions ξ, the equations are `P (G E y - K ξ - V) = 0`, and `Kᵀ E y = L` for each frame of
//! parts whose load L is given. Each part's own factors precondition GMRES, as in Broms, Barnett and Tornberg
//! (arXiv 2409.04215).

mod slip;

use std::ops::Range;

use rayon::prelude::*;
use stokeslet_geometry::flat::{add_scaled, minus, norm, scaled};
use stokeslet_geometry::{Rotation, Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;
use stokeslet_integrators::krylov::{Aim, Guess, gmres_from};
use stokeslet_model::Balance;

use super::forces::Forces;
use super::layer;
use super::layers::Layers;
use super::lines::Push;
use super::part::{Part, PartsOfAFrame};
pub(super) use slip::Slip;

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
    /// The relative residual for GMRES.
    pub(super) tolerance: f64,
}

/// What the parts do.
pub(super) struct Solution {
    pub(super) forces: Forces,
    /// Each one's rigid motion about its centre, beyond its given velocity.
    pub(super) motions: Vec<Screw>,
    /// The force and the torque that each exerts on the fluid.
    pub(super) loads: Vec<Screw>,
    /// Those of its [`Trial`], from which another solve can start.
    y: Vec<f64>,
    velocities: Vec<f64>,
}

/// Some unknowns, with what they cause.
struct Trial {
    y: Vec<f64>,
    forces: Forces,
    /// `G E y` at the nodes; empty if there is no iteration.
    velocities: Vec<f64>,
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

    /// The unknowns `y` with their flow at the nodes.
    fn tried(&self, y: &[f64]) -> Trial {
        self.layers.count_a_product_of_the_parts();
        let forces = self.forces(y);
        let mut velocities = match &self.layers.ranks {
            Some(ranks) => forces.shared_sum(&self.nodes.x, ranks),
            None => forces.sum(&self.nodes.x),
        };
        for (number, Part { layer, pose, .. }) in self.parts.iter().enumerate() {
            if let Some(lack) =
                layer.fit.lack_at_the_nodes(&y[self.unknowns[number].clone()], &forces.of_parts[number])
            {
                add_scaled(
                    &mut velocities[self.nodes.places[number].clone()],
                    1.0,
                    &self.turned(&lack, pose.rotation),
                );
            }
        }
        Trial { y: y.to_vec(), forces, velocities }
    }

    /// Whether the first correction of nothing is the solution.
    fn needs_no_iteration(&self) -> bool {
        let [part] = self.parts else { return self.parts.is_empty() };
        part.layer.fit.is_exact_alone() && self.dimension() == 3 && self.layers.kernel.is_free_space()
    }

    /// Finds the y that [`Self::corrected`] leaves as it is. It starts from any `earlier` solution for the same parts.
    pub(super) fn solve(&self, demand: &Demand, earlier: Option<Solution>) -> Result<Solution, Fault> {
        let mut balances = Vec::new();
        for frame in demand.frames {
            balances.push((frame, frame.balance(self.parts, self.dimension())?));
        }
        let given = self.nodes.evaluate(self.dimension(), demand.given);
        let wanted =
            if self.parts.is_empty() { given } else { minus(&given, &(demand.ambient)(&self.nodes.x)) };
        let nothing = vec![0.0; self.unknowns.last().map_or(0, |last| last.end)];
        let (first_guess, motions) = self.corrected(&nothing, &wanted, &balances, true);
        if !first_guess.iter().all(|unknown| unknown.is_finite()) {
            return Err(Fault("a velocity or a force is not finite on the true surface of a solid".into()));
        }
        if self.needs_no_iteration() {
            self.layers.count_a_product_of_the_parts();
            let trial = Trial { forces: self.forces(&first_guess), y: first_guess, velocities: Vec::new() };
            return Ok(self.solution(demand, trial, motions));
        }

        let judged = |trial: Trial| {
            let (corrected, motions) =
                self.corrected(&trial.y, &minus(&wanted, &trial.velocities), &balances, true);
            (minus(&corrected, &trial.y), self.solution(demand, trial, motions))
        };
        let (residual, mut latest) = match earlier {
            Some(Solution { y, forces, velocities, .. }) => judged(Trial { y, forces, velocities }),
            None => {
                let at_rest =
                    Trial { forces: self.forces(&nothing), y: nothing, velocities: vec![0.0; wanted.len()] };
                (first_guess.clone(), self.solution(demand, at_rest, motions))
            }
        };
        let start = Guess { x: latest.y.clone(), residual };
        let residual_of = |y: &[f64]| {
            let (residual, solution) = judged(self.tried(y));
            latest = solution;
            residual
        };
        let product = |y: &[f64]| {
            minus(y, &self.corrected(y, &scaled(-1.0, &self.tried(y).velocities), &balances, false).0)
        };
        // A solid that goes with a uniform flow leaves nothing but rounding to solve for.
        let negligible = NO_DISTURBANCE * norm(&wanted) / (wanted.len() as f64).sqrt();
        let size = norm(&first_guess).max(negligible);
        let aim = Aim { tolerance: demand.tolerance, size, most_products: MOST_PRODUCTS };
        let solved = gmres_from(start, residual_of, product, |y| y, aim);
        match solved {
            Err(stalled) if !(stalled.residual <= HELD_BY_ROUNDING) => {
                Err(Fault(format!("{stalled} on the solids, which may be too close or too thin")))
            }
            Ok(_) | Err(_) => Ok(latest),
        }
    }

    fn solution(
        &self,
        demand: &Demand,
        Trial { y, forces, velocities }: Trial,
        motions: Vec<Screw>,
    ) -> Solution {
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
        Solution { forces, motions, loads, y, velocities }
    }
}
