//! All solids of a level at one instant, and the solve for their sources' forces.
//!
//! With G the fluid's Stokeslet, the velocity V that the solids' surfaces are given beyond the ambient one, and
//! their rigid motions ξ, the equations are `P (G E y - K ξ - V) = 0`, and `Kᵀ E y = L` for each solid whose load
//! L is given. Each solid's own factors precondition GMRES, as in Broms, Barnett and Tornberg (arXiv 2409.04215).

use std::ops::Range;

use rayon::prelude::*;
use stokeslet_geometry::flat::{add_scaled, minus, norm};
use stokeslet_geometry::{Pose, Rotation, Screw, Vector, Vectors, VectorsMut, flatten};
use stokeslet_integrators::Fault;
use stokeslet_integrators::krylov::gmres_within;
use stokeslet_kernels::Stokeslets;

use super::Solids;
use super::layer;
use super::layers::Layers;

/// Where the data are rough the sources' forces are huge, and their rounding can hold GMRES above its tolerance. Up to
/// this residual that is noise, which the slip shows too.
const HELD_BY_ROUNDING: f64 = 1e-7;
/// A solve that needs more products than this is at a gap too narrow for its level.
const MOST_PRODUCTS: usize = 600;
/// Below this share of the ambient velocity, what a solid does to the flow is rounding.
const NO_DISTURBANCE: f64 = 1e-5;

/// Point forces of one kind.
pub(super) struct Sources {
    kernel: Stokeslets,
    pub(super) x: Vec<f64>,
    pub(super) f: Vec<f64>,
}

/// The forces `E y` of all layers.
pub(super) struct Forces {
    /// Each solid's, in the coordinates of its shape.
    of_solids: Vec<Vec<f64>>,
    /// All singular sources come together, so that one sum serves them.
    pub(super) sources: Vec<Sources>,
}

impl Forces {
    /// The sum over all sources at `targets`.
    fn sum(&self, targets: &[f64]) -> Vec<f64> {
        let mut u = vec![0.0; targets.len()];
        for Sources { kernel, x, f } in &self.sources {
            if x == targets {
                // This sum meets each pair only once.
                let mut own = vec![0.0; x.len()];
                kernel.velocity(x, f, &mut own);
                add_scaled(&mut u, 1.0, &own);
            } else {
                add_scaled(&mut u, 1.0, &kernel.velocity_at(targets, x, f));
            }
        }
        u
    }

    /// The velocity that they cause at `targets`, if the `layers` have these `poses`.
    pub(super) fn velocity(&self, layers: &Layers, poses: &[Pose], targets: &[f64]) -> Vec<f64> {
        let d = layers.kernel.dimension();
        let mut u = self.sum(targets);
        let mut sums = VectorsMut::new(&mut u, d);
        for ((layer, pose), forces) in layers.of_solids.iter().zip(poses).zip(&self.of_solids) {
            let into_shape = pose.inverse();
            for (index, target) in Vectors::new(targets, d).iter().enumerate() {
                sums.add(index, pose.rotation.turn(layer.fit.lack_at(into_shape.place(target), forces)));
            }
        }
        u
    }
}

/// What is asked of the solids.
pub(super) struct Demand<'a> {
    /// Each solid's load, about its centre; `None` if its motion is given instead.
    pub(super) loads: Vec<Option<Screw>>,
    /// The given velocity at a place on a solid's surface.
    pub(super) given: &'a (dyn Fn(usize, Vector) -> Vector + Sync),
    /// The velocity that the fluid would have at some places without the solids.
    pub(super) ambient: &'a (dyn Fn(&[f64]) -> Vec<f64> + Sync),
}

/// What the solids do.
pub(super) struct Solution {
    pub(super) forces: Forces,
    /// Each one's rigid motion about its centre, beyond its given velocity.
    pub(super) motions: Vec<Screw>,
    /// The force and the torque that each exerts on the fluid.
    pub(super) loads: Vec<Screw>,
}

/// The layers, each where its solid is.
pub(super) struct Assembly<'a> {
    layers: &'a Layers,
    poses: &'a [Pose],
    centers: Vec<Vector>,
    nodes: Sites,
    /// The places of each solid's unknowns.
    unknowns: Vec<Range<usize>>,
}

/// Some points of every solid.
struct Sites {
    x: Vec<f64>,
    /// The places of each solid's in `x`.
    places: Vec<Range<usize>>,
}

impl Sites {
    fn of(layers: &Layers, poses: &[Pose], points: fn(&layer::Sites) -> &[Vector]) -> Self {
        let mut sites = Self { x: Vec::new(), places: Vec::new() };
        for (layer, pose) in layers.of_solids.iter().zip(poses) {
            let first = sites.x.len();
            sites.x.extend(flatten(
                points(layer.fit.sites()).iter().map(|&point| pose.place(point)),
                layers.kernel.dimension(),
            ));
            sites.places.push(first..sites.x.len());
        }
        sites
    }

    /// `velocity(solid, place)` at each.
    fn evaluate(&self, dimension: usize, velocity: impl Fn(usize, Vector) -> Vector) -> Vec<f64> {
        let mut u = Vec::new();
        for (solid, places) in self.places.iter().enumerate() {
            u.extend(
                Vectors::new(&self.x[places.clone()], dimension).iter().map(|place| velocity(solid, place)),
            );
        }
        flatten(u, dimension)
    }
}

impl<'a> Assembly<'a> {
    pub(super) fn new(solids: &Solids, layers: &'a Layers, poses: &'a [Pose]) -> Self {
        let mut unknowns: Vec<Range<usize>> = Vec::new();
        for layer in &layers.of_solids {
            let first = unknowns.last().map_or(0, |before| before.end);
            unknowns.push(first..first + layer.unknowns());
        }
        let centers =
            solids.solids.iter().zip(poses).map(|(solid, pose)| pose.place(solid.shape.center())).collect();
        Self { layers, poses, centers, nodes: Sites::of(layers, poses, |layer| &layer.nodes), unknowns }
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
        let of_solid =
            |solid: usize| self.layers.of_solids[solid].fit.forces(&y[self.unknowns[solid].clone()]);
        let of_solids: Vec<_> = (0..self.poses.len()).into_par_iter().map(of_solid).collect();
        let mut kinds: Vec<Sources> = Vec::new();
        for ((layer, pose), f) in self.layers.of_solids.iter().zip(self.poses).zip(&of_solids) {
            let layer::Sites { sources, width, .. } = layer.fit.sites();
            let kind = kinds.iter().position(|kind| kind.kernel.epsilon() == *width).unwrap_or_else(|| {
                kinds.push(Sources {
                    kernel: self.layers.kernel.with_width(*width),
                    x: Vec::new(),
                    f: Vec::new(),
                });
                kinds.len() - 1
            });
            kinds[kind].x.extend(flatten(sources.iter().map(|&source| pose.place(source)), self.dimension()));
            kinds[kind].f.extend(self.turned(f, pose.rotation));
        }
        Forces { of_solids, sources: kinds }
    }

    /// `y + P residual`, with the rigid motions added that restore the `loads`; and those motions.
    fn corrected(&self, y: &[f64], residual: &[f64], loads: &[Option<Screw>]) -> (Vec<f64>, Vec<Screw>) {
        let of_solid = |solid: usize| {
            let layer = &self.layers.of_solids[solid];
            let rotation = self.poses[solid].rotation;
            let mut own = layer
                .fit
                .project(self.turned(&residual[self.nodes.places[solid].clone()], rotation.inverse()));
            add_scaled(&mut own, 1.0, &y[self.unknowns[solid].clone()]);
            let motion = loads[solid].map(|load| layer.balance(&mut own, load.turned(rotation.inverse())));
            (own, motion.unwrap_or_default().turned(rotation))
        };
        let (parts, motions): (Vec<_>, Vec<_>) = (0..self.poses.len()).into_par_iter().map(of_solid).unzip();
        (parts.concat(), motions)
    }

    /// `wanted - G E y` at the nodes.
    fn residual(&self, wanted: &[f64], y: &[f64], forces: &Forces) -> Vec<f64> {
        self.layers.count_a_product();
        let mut residual = minus(wanted, &forces.sum(&self.nodes.x));
        for (solid, layer) in self.layers.of_solids.iter().enumerate() {
            if let Some(lack) =
                layer.fit.lack_at_the_nodes(&y[self.unknowns[solid].clone()], &forces.of_solids[solid])
            {
                let own = &mut residual[self.nodes.places[solid].clone()];
                add_scaled(own, -1.0, &self.turned(&lack, self.poses[solid].rotation));
            }
        }
        residual
    }

    /// Finds the y that [`Self::corrected`] leaves as it is.
    pub(super) fn solve(&self, demand: &Demand) -> Result<Solution, Fault> {
        let given = self.nodes.evaluate(self.dimension(), demand.given);
        let wanted = minus(&given, &(demand.ambient)(&self.nodes.x));
        let unknowns = self.unknowns.last().map_or(0, |last| last.end);
        let (first_guess, _) = self.corrected(&vec![0.0; unknowns], &wanted, &demand.loads);
        if !first_guess.iter().all(|unknown| unknown.is_finite()) {
            return Err(Fault("a velocity or a force is not finite on the true surface of a solid".into()));
        }

        let nothing = vec![0.0; wanted.len()];
        let no_loads: Vec<_> = demand.loads.iter().map(|load| load.map(|_| Screw::default())).collect();
        let product = |y: &[f64]| {
            let (corrected, _) = self.corrected(y, &self.residual(&nothing, y, &self.forces(y)), &no_loads);
            minus(y, &corrected)
        };
        // A solid that goes with a uniform flow leaves nothing but rounding to solve for.
        let negligible = NO_DISTURBANCE * norm(&wanted) / (wanted.len() as f64).sqrt();
        let tolerance = self.layers.accuracy.tolerance
            * (negligible / norm(&first_guess).max(f64::MIN_POSITIVE)).clamp(1.0, f64::MAX);
        let y = match gmres_within(product, |y| y, &first_guess, tolerance, MOST_PRODUCTS) {
            Ok(y) => y,
            Err(stalled) if stalled.residual <= HELD_BY_ROUNDING => stalled.best,
            Err(stalled) => return Err(Fault(format!("{stalled} on the solids, which may be too close"))),
        };

        let forces = self.forces(&y);
        let (_, motions) = self.corrected(&y, &self.residual(&wanted, &y, &forces), &demand.loads);
        let mut loads = Vec::new();
        for (solid, layer) in self.layers.of_solids.iter().enumerate() {
            let found = layer.load(&y[self.unknowns[solid].clone()]).turned(self.poses[solid].rotation);
            loads.push(demand.loads[solid].unwrap_or(found));
        }
        Ok(Solution { forces, motions, loads })
    }

    /// The slip at places that the fit did not use, over the velocity that the sources are to cause there. Each
    /// is a root mean square, on the solid where it is largest.
    pub(super) fn misfit(&self, demand: &Demand, solution: &Solution) -> f64 {
        if self.layers.misses_a_gap {
            return 1.0;
        }
        let witnesses = Sites::of(self.layers, self.poses, |layer| &layer.witnesses);
        let of_surface = |solid: usize, place: Vector| {
            (demand.given)(solid, place) + solution.motions[solid].velocity_at(place - self.centers[solid])
        };
        let ambient = (demand.ambient)(&witnesses.x);
        let wanted = minus(&witnesses.evaluate(self.dimension(), of_surface), &ambient);
        let slip = minus(&wanted, &solution.forces.velocity(self.layers, self.poses, &witnesses.x));
        let size = |u: &[f64]| {
            let mean_square = |places: &Range<usize>| {
                u[places.clone()].iter().map(|u| u * u).sum::<f64>() / places.len() as f64
            };
            witnesses.places.iter().map(mean_square).fold(0.0, f64::max).sqrt()
        };
        size(&slip) / size(&wanted).max(NO_DISTURBANCE * size(&ambient)).max(f64::MIN_POSITIVE)
    }
}
