//! How badly a solution sticks to the true surfaces, at places that its fit did not use.

use std::ops::Range;

use stokeslet_estimators::Residual;
use stokeslet_geometry::flat::{add_scaled, max_norm, minus};
use stokeslet_geometry::{Vectors, flatten};

use super::{Assembly, Demand, NO_DISTURBANCE, Site, Sites, Solution};
use crate::solids::forces::Forces;
use crate::solids::layer;
use crate::solids::part::Part;

/// How badly a solution sticks to the surfaces.
#[derive(Clone, Copy)]
pub(in crate::solids) struct Slip {
    /// The root mean square of the slip, on the part where that is largest; and the most that any part's leaves
    /// uncertain. Both are speeds.
    pub(in crate::solids) speeds: Residual,
    /// The speed that the sources are to cause, in the same way.
    pub(in crate::solids) scale: f64,
    /// The largest slip anywhere on a smooth container, or 0. The flow at one place within may be off by as much.
    pub(in crate::solids) peak_on_a_container: f64,
}

impl Slip {
    /// The magnitude of a result that is left uncertain by just the peak of the slip on a container.
    pub(in crate::solids) fn magnitude_at_one_place(self) -> f64 {
        self.scale
            * (self.peak_on_a_container / self.speeds.least_uncertainty.max(f64::MIN_POSITIVE)).max(1.0)
    }

    pub(in crate::solids) fn residual(self) -> Residual {
        self.speeds.times(self.scale.max(f64::MIN_POSITIVE).recip())
    }
}

impl Assembly<'_> {
    /// The slip at places that the fit did not use.
    pub(in crate::solids) fn slip(&self, demand: &Demand, solution: &Solution) -> Slip {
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
