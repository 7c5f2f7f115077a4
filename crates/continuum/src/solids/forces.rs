//! The point forces of all parts of a level, and their flow.

use std::sync::Arc;

use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Bounds, Vector, Vectors, VectorsMut, flatten};
use stokeslet_kernels::{Ranks, Stokeslets};

use super::layer::Sites;
use super::layers::Layers;
use super::part::Part;

/// Point forces of one kind.
struct Sources {
    kernel: Stokeslets,
    x: Vec<f64>,
    f: Vec<f64>,
}

/// The forces `E y` of all parts.
pub(super) struct Forces {
    /// Each part's, in the coordinates of its layer.
    pub(super) of_parts: Vec<Vec<f64>>,
    /// Sources that are summed alike come together, so that one sum serves them.
    sources: Vec<Sources>,
}

impl Forces {
    /// Those `of_parts`, each in the coordinates of its layer.
    pub(super) fn new(layers: &Layers, parts: &[Part], of_parts: Vec<Vec<f64>>) -> Self {
        let d = layers.kernel.dimension();
        let mut kinds: Vec<Sources> = Vec::new();
        for (Part { layer, pose, .. }, f) in parts.iter().zip(&of_parts) {
            let Sites { sources, width, are_panels, .. } = layer.fit.sites();
            let fast_kernel = layers.fast_kernel.clone().filter(|_| *are_panels);
            let kernel = fast_kernel.unwrap_or_else(|| layers.kernel.with_width(*width));
            let is_alike = |kind: &Sources| {
                kind.kernel.epsilon() == kernel.epsilon() && kind.kernel.accuracy() == kernel.accuracy()
            };
            let kind = kinds.iter().position(is_alike).unwrap_or_else(|| {
                kinds.push(Sources { kernel, x: Vec::new(), f: Vec::new() });
                kinds.len() - 1
            });
            kinds[kind].x.extend(flatten(sources.iter().map(|&source| pose.place(source)), d));
            kinds[kind]
                .f
                .extend(flatten(Vectors::new(f, d).iter().map(|force| pose.rotation.turn(force)), d));
        }
        Self { of_parts, sources: kinds }
    }

    /// The sum over all sources at `targets`.
    pub(super) fn sum(&self, targets: &[f64]) -> Vec<f64> {
        let mut u = vec![0.0; targets.len()];
        for Sources { kernel, x, f } in &self.sources {
            if x == targets {
                // This sum meets each pair only once.
                let mut own = vec![0.0; x.len()];
                kernel.velocity(x, f, &mut own);
                add_scaled(&mut u, 1.0, &own);
            } else {
                add_scaled(&mut u, 1.0, &kernel.velocity_at_many(targets, x, f));
            }
        }
        u
    }

    /// That sum, if some `ranks` share it. Each takes its part of the targets, or its part of a fast sum.
    pub(super) fn shared_sum(&self, targets: &[f64], ranks: &Arc<dyn Ranks>) -> Vec<f64> {
        let mut u = vec![0.0; targets.len()];
        for Sources { kernel, x, f } in &self.sources {
            if kernel.accuracy().is_some() {
                add_scaled(
                    &mut u,
                    1.0,
                    &kernel.clone().shared_among(ranks.clone()).velocity_at_many(targets, x, f),
                );
                continue;
            }
            let d = kernel.dimension();
            let [first, end] =
                [0, 1].map(|next| targets.len() / d * (ranks.rank() + next) / ranks.count() * d);
            let mut term = vec![0.0; targets.len()];
            if first < end {
                term[first..end].copy_from_slice(&kernel.velocity_at(&targets[first..end], x, f));
            }
            ranks.sum(&mut term);
            add_scaled(&mut u, 1.0, &term);
        }
        u
    }

    /// The pressure that they cause at `targets`, if they belong to these `parts`.
    pub(super) fn pressure(&self, parts: &[Part], targets: Vectors) -> Vec<f64> {
        let mut pressure = vec![0.0; targets.count()];
        let places = flatten(targets.iter(), targets.dimension());
        for Sources { kernel, x, f } in &self.sources {
            add_scaled(&mut pressure, 1.0, &kernel.pressure_at(&places, x, f));
        }
        self.visit_near(parts, targets, |part, forces, index, place| {
            pressure[index] += part.layer.fit.lack_of_pressure_at(place, forces);
        });
        pressure
    }

    /// The velocity that they cause at `targets`, if they belong to these `parts`.
    pub(super) fn velocity(&self, parts: &[Part], targets: Vectors) -> Vec<f64> {
        let d = targets.dimension();
        let mut u = self.sum(&flatten(targets.iter(), d));
        let mut sums = VectorsMut::new(&mut u, d);
        self.visit_near(parts, targets, |Part { layer, pose, .. }, forces, index, place| {
            sums.add(index, pose.rotation.turn(layer.fit.lack_at(place, forces)));
        });
        u
    }

    /// Visits each of the `parts` with its forces, and with the number and the place of each image of some `targets` at which
    /// its sum may lack something. The place is in its layer's coordinates.
    fn visit_near(
        &self,
        parts: &[Part],
        targets: Vectors,
        mut visit: impl FnMut(&Part, &[f64], usize, Vector),
    ) {
        let lattice = self.sources.first().map(|sources| sources.kernel.lattice()).unwrap_or_default();
        for (part, forces) in
            parts.iter().zip(&self.of_parts).filter(|(part, _)| !part.layer.fit.has_point_sources())
        {
            let into_shape = part.pose.inverse();
            let bounds =
                Bounds::around(part.layer.fit.sites().sources.iter().map(|&source| part.pose.place(source)));
            // No sum lacks anything further from a part than its size.
            let range = if lattice.is_periodic() { bounds.sides().length() } else { f64::INFINITY };
            for (index, target) in targets.iter().enumerate() {
                for shift in lattice.shifts_to_meet(bounds, Bounds::around([target]), range) {
                    visit(part, forces, index, into_shape.place(target + shift));
                }
            }
        }
    }
}
