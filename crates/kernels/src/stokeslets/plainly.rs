//! What is found pair by pair with the plain formulas: pressures, and blocks of the mobility.

use rayon::prelude::*;
use stokeslet_geometry::{Vector, Vectors};

use super::Stokeslets;
use crate::blob::Profile;
use crate::direct::Kernel;
use crate::plain;

impl Stokeslets {
    /// The pressure at `targets`.
    pub fn pressure_at(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Vec<f64> {
        if let Some(sum) = self.for_each_width(x, f, &|one, x, f| one.pressure_at(targets, x, f)) {
            return sum;
        }
        if let Some(pressures) = self.confined_pressures(targets, x, f) {
            return pressures;
        }
        let at = |target: &[f64]| {
            if self.whole().is_stopped() {
                return f64::NAN;
            }
            let target = Vector::from_components(target);
            let terms = self.sources(x, f).map(|(y, f)| {
                let reflected = self
                    .boundary
                    .as_ref()
                    .map_or(0.0, |boundary| boundary.0.pressure(self.kernel, target, y, f));
                plain::pressure(&self.kernel, target - y, f) + reflected
            });
            terms.sum::<f64>() / self.kernel.normalization()
        };
        targets.par_chunks_exact(self.dimension()).map(at).collect()
    }

    /// The velocity at one `target` by the plain scalar formulas: the reference for the tuned sums.
    pub fn plain_velocity_at(&self, target: &[f64], x: &[f64], f: &[f64]) -> Vector {
        let target = Vector::from_components(target);
        let mut u = Vector::ZERO;
        for (source, (y, f)) in self.sources(x, f).enumerate() {
            let kernel = self.kernel_between([source; 2]);
            if let Some(blocks) = self.confined_blocks(kernel, &[target], y) {
                u += (0..3).map(|axis| blocks[0][axis] * f[axis]).sum();
                continue;
            }
            u += plain::stokeslet(&kernel, target - y, f);
            if let Some(boundary) = &self.boundary {
                u += boundary.0.plain_velocity(kernel, target, y, f);
            }
        }
        u * self.scale() + self.outer_flow(f)
    }

    /// The velocities at `target` of unit forces at `source` along each axis: a block of the mobility, by
    /// columns.
    pub fn block(&self, target: Vector, source: Vector) -> [Vector; 3] {
        match self.confined_blocks(self.kernel, &[target], source) {
            Some(blocks) => blocks[0].map(|column| column * self.scale()),
            None => self.block_of(self.kernel, target, source),
        }
    }

    /// The blocks to some of its points, the `targets`, from one `source` among them, if all are at `x`.
    pub fn blocks_from(&self, x: Vectors, targets: &[usize], source: usize) -> Vec<[Vector; 3]> {
        let kernel_of = |target: &usize| self.kernel_between([*target, source]);
        let mut blocks = Vec::with_capacity(targets.len());
        for alike in targets.chunk_by(|first, second| kernel_of(first).epsilon == kernel_of(second).epsilon) {
            let kernel = kernel_of(&alike[0]);
            let places: Vec<_> = alike.iter().map(|&target| x.at(target)).collect();
            match self.confined_blocks(kernel, &places, x.at(source)) {
                Some(own) => {
                    blocks.extend(own.into_iter().map(|block| block.map(|column| column * self.scale())))
                }
                None => blocks
                    .extend(places.into_iter().map(|target| self.block_of(kernel, target, x.at(source)))),
            }
        }
        blocks
    }

    fn block_of(&self, kernel: Kernel, target: Vector, source: Vector) -> [Vector; 3] {
        let d = target - source;
        let Profile { h1, h2, .. } = plain::profile(kernel, d.length_squared());
        let scale = self.scale();
        let uniform =
            if self.dimension() == 2 { self.ln_outer_length * self.typical_mobility() } else { 0.0 };
        let reflected = self.boundary.as_ref().map(|boundary| boundary.0.plain_block(kernel, target, source));
        let mut columns = [Vector::ZERO; 3];
        for axis in 0..self.dimension() {
            let f = Vector::unit(axis);
            let mut u = f * h1 + d * (h2 * d[axis]);
            if let Some(reflected) = reflected {
                u += reflected[axis];
            }
            columns[axis] = u * scale + f * uniform;
        }
        columns
    }

    /// Each point with its force.
    fn sources<'a>(&self, x: &'a [f64], f: &'a [f64]) -> impl Iterator<Item = (Vector, Vector)> + 'a {
        Vectors::new(x, self.dimension()).iter().zip(Vectors::new(f, self.dimension()).iter())
    }
}
