//! Singular Stokeslets whose strengths are splines along a slender body, fitted to its surface by least squares.

use faer::Mat;
use rayon::prelude::*;
use stokeslet_geometry::flat::{norm, scaled};
use stokeslet_geometry::{Vector, Vectors, VectorsMut, flatten};
use stokeslet_kernels::Stokeslets;

use super::inner_sources::POWER_OF_THE_AREA;
use super::least_squares::{Qr, columns_of};
use super::{Fit, Sites};

/// Where a tube is partly buried, some strengths have few nodes. A row of this weight for each keeps them from
/// growing, and is far below what would disturb the fit.
const RIDGE: f64 = 1e-6;

/// The numbers of some sources, each with its share of a vector.
pub(super) type Shares = Vec<(usize, f64)>;

/// What a slender body hands to its fit.
pub(super) struct Arrangement {
    pub(super) sites: Sites,
    /// The area that each node stands for.
    pub(super) areas: Vec<f64>,
    /// For each vector that is solved for, the sources that it gives a share of itself.
    pub(super) basis: Vec<Shares>,
    /// About the depth of the sources.
    pub(super) radius: f64,
    /// Whether some of its surface has no nodes.
    pub(super) is_buried: bool,
}

/// `P` is `Qᵀ`, and `E` is `R⁻¹` and then the splines, each times a constant.
pub(super) struct SplineSources {
    sites: Sites,
    /// For each vector that is solved for, the sources that it gives a share of itself.
    basis: Vec<Shares>,
    /// The weight of each node's rows. Their squares add up to 1.
    weights: Vec<f64>,
    qr: Qr,
    /// The weight of the rows that keep the strengths small, or 0 if there are none.
    ridge: f64,
    force_per_unknown: f64,
}

impl SplineSources {
    /// The sources of an `arrangement`, fitted with the singular `kernel`.
    pub(super) fn new(arrangement: Arrangement, kernel: &Stokeslets) -> Self {
        let Arrangement { sites, areas, basis, radius, is_buried } = arrangement;
        let weights: Vec<_> = areas.iter().map(|area| area.powf(POWER_OF_THE_AREA)).collect();
        let weights = scaled(norm(&weights).recip(), &weights);

        // In this unit of force the matrix holds pure numbers.
        let force = kernel.viscosity() * radius;
        let targets = flatten(sites.nodes.iter().copied(), 3);
        let unknowns = 3 * basis.len();
        let ridge = if is_buried { RIDGE } else { 0.0 };
        let mut matrix = Mat::zeros(targets.len(), unknowns);
        columns_of(&mut matrix).par_chunks_mut(3).zip(&basis).for_each(|(columns, shares)| {
            let x = flatten(shares.iter().map(|&(source, _)| sites.sources[source]), 3);
            for (axis, column) in columns.iter_mut().enumerate() {
                let f = flatten(shares.iter().map(|&(_, share)| Vector::unit(axis) * (share * force)), 3);
                for (row, u) in kernel.velocity_at(&targets, &x, &f).into_iter().enumerate() {
                    column[row] = weights[row / 3] * u;
                }
            }
        });
        Self { sites, basis, weights, qr: Qr::to_six_digits(matrix, ridge), ridge, force_per_unknown: force }
    }

    fn weighted(&self, mut u: Vec<f64>) -> Vec<f64> {
        for (place, component) in u.iter_mut().enumerate() {
            *component *= self.weights[place / 3];
        }
        u
    }
}

impl Fit for SplineSources {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        self.qr.project(self.weighted(u))
    }

    fn correction(&self, y: &[f64], misses: Vec<f64>) -> Vec<f64> {
        let mut rows = self.weighted(misses);
        if self.ridge > 0.0 {
            rows.extend(self.qr.solve(scaled(-self.ridge, y)));
        }
        self.qr.project(rows)
    }

    fn has_point_sources(&self) -> bool {
        true
    }

    fn is_exact_alone(&self) -> bool {
        true
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        let strengths = self.qr.solve(scaled(self.force_per_unknown, y));
        let mut forces = vec![0.0; 3 * self.sites.sources.len()];
        let mut of_sources = VectorsMut::new(&mut forces, 3);
        for (shares, strength) in self.basis.iter().zip(Vectors::new(&strengths, 3).iter()) {
            for &(source, share) in shares {
                of_sources.add(source, strength * share);
            }
        }
        forces
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        let w = Vectors::new(&w, 3);
        let gathered =
            |shares: &Shares| -> Vector { shares.iter().map(|&(source, share)| w.at(source) * share).sum() };
        self.qr.solve_transposed(scaled(self.force_per_unknown, &flatten(self.basis.iter().map(gathered), 3)))
    }
}
