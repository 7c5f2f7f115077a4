//! Gauss grids on the unit sphere, and the transforms between a field's values there and its coefficients.

use std::f64::consts::{PI, TAU};

use faer::Mat;
use stokeslet_geometry::Vector;
use stokeslet_nefem::large_gauss;

use super::expansion::Expansion;
use super::legendre::{factors_with_derivatives, number_of, waves, waves_up_to};

/// The point of the unit sphere that has these parameters of a smooth surface.
pub(crate) fn on_the_sphere([along, round]: [f64; 2]) -> Vector {
    let (sine, cosine) = (PI * along).sin_cos();
    Vector::new(sine * (TAU * round).cos(), sine * (TAU * round).sin(), cosine)
}

/// The nodes that have one polar angle.
pub(super) struct Row {
    pub(super) cosine: f64,
    pub(super) sine: f64,
    /// The solid angle that each node stands for.
    pub(super) weight: f64,
    /// Each harmonic's factor there, and its first and second derivative by the polar angle.
    factors: [Vec<f64>; 3],
}

/// A grid of size q has q + 1 rows of 2q + 2 nodes, and integrates harmonics up to the degree 2q + 1 exactly.
pub(crate) struct Grid {
    /// The degree of the fields on it.
    pub(crate) degree: usize,
    pub(super) rows: Vec<Row>,
    /// Each wave, as a column of its values along a row.
    pub(super) waves: Mat<f64>,
}

impl Grid {
    /// The number of the nodes of a grid that has this `size`.
    pub(crate) fn nodes_of(size: usize) -> usize {
        2 * (size + 1).pow(2)
    }

    /// The grid of this `size`, for fields up to a `degree` that is no larger.
    pub(crate) fn new(degree: usize, size: usize) -> Self {
        let columns = 2 * (size + 1);
        let mut rows = Vec::new();
        for (share, weight) in large_gauss(size + 1) {
            let cosine = 1.0 - 2.0 * share;
            let sine = 2.0 * (share * (1.0 - share)).sqrt();
            let factors = factors_with_derivatives(degree, cosine, sine);
            rows.push(Row { cosine, sine, weight: 2.0 * weight * TAU / columns as f64, factors });
        }
        let of_columns: Vec<_> =
            (0..columns).map(|column| waves(degree, TAU * column as f64 / columns as f64)).collect();
        let waves = Mat::from_fn(columns, waves_up_to(degree), |column, wave| of_columns[column][wave]);
        Self { degree, rows, waves }
    }

    pub(super) fn columns(&self) -> usize {
        self.waves.nrows()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.rows.len() * self.columns()
    }

    /// The row of each node.
    pub(super) fn rows_of_nodes(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().flat_map(|row| std::iter::repeat_n(row, self.columns()))
    }

    /// The solid angle that each node stands for.
    pub(crate) fn weights(&self) -> impl Iterator<Item = f64> {
        self.rows_of_nodes().map(|row| row.weight)
    }

    /// The parameters that a `node` has on a smooth surface.
    pub(crate) fn parameters_of(&self, node: usize) -> [f64; 2] {
        let row = &self.rows[node / self.columns()];
        [row.sine.atan2(row.cosine) / PI, (node % self.columns()) as f64 / self.columns() as f64]
    }

    /// What multiplies each wave along a `row`, in a `field` that is differentiated this many `times` by the polar angle.
    pub(super) fn amplitudes(&self, field: &Expansion, row: &Row, times: usize) -> Vec<Vector> {
        let mut amplitudes = vec![Vector::ZERO; waves_up_to(self.degree)];
        for degree in 0..=self.degree {
            let own = number_of(degree, 0)..number_of(degree + 1, 0);
            let terms = field.0[own.clone()].iter().zip(&row.factors[times][own]);
            for (amplitude, (&coefficient, &factor)) in amplitudes.iter_mut().zip(terms) {
                *amplitude += coefficient * factor;
            }
        }
        amplitudes
    }

    /// The values of a `field` at the nodes.
    pub(crate) fn values(&self, field: &Expansion) -> Vec<Vector> {
        self.derivatives(field, 0)
    }

    /// The values of a `field` that is differentiated this many `times` by the polar angle.
    pub(super) fn derivatives(&self, field: &Expansion, times: usize) -> Vec<Vector> {
        let of_rows: Vec<_> = self.rows.iter().map(|row| self.amplitudes(field, row, times)).collect();
        let amplitudes = Mat::from_fn(self.waves.ncols(), 3 * self.rows.len(), |wave, place| {
            of_rows[place / 3][wave][place % 3]
        });
        let product = &self.waves * &amplitudes;
        let mut values = Vec::with_capacity(self.nodes());
        for row in 0..self.rows.len() {
            let [x, y, z] = [0, 1, 2].map(|axis| product.col_as_slice(3 * row + axis));
            values.extend((0..self.columns()).map(|column| Vector::new(x[column], y[column], z[column])));
        }
        values
    }

    /// The transpose of [`Self::derivatives`]: the sums over the nodes of some `terms` times each harmonic.
    pub(super) fn sums(&self, terms: &[Vector], times: usize) -> Expansion {
        let columns = self.columns();
        let terms = Mat::from_fn(columns, 3 * self.rows.len(), |column, place| {
            terms[place / 3 * columns + column][place % 3]
        });
        let product = self.waves.transpose() * &terms;
        let mut sums = Expansion::zero(self.degree);
        for (number, row) in self.rows.iter().enumerate() {
            let [x, y, z] = [0, 1, 2].map(|axis| product.col_as_slice(3 * number + axis));
            for degree in 0..=self.degree {
                for wave in 0..waves_up_to(degree) {
                    let harmonic = number_of(degree, wave);
                    sums.0[harmonic] += Vector::new(x[wave], y[wave], z[wave]) * row.factors[times][harmonic];
                }
            }
        }
        sums
    }

    /// The field that is nearest to some `values` at the nodes.
    pub(crate) fn expand(&self, values: impl IntoIterator<Item = Vector>) -> Expansion {
        self.density_of(&self.shares(values))
    }

    /// What each node has of a density that has these `values` there.
    pub(crate) fn shares(&self, values: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
        values.into_iter().zip(self.weights()).map(|(value, weight)| value * weight).collect()
    }

    /// The density of which the nodes have these `shares`.
    pub(super) fn density_of(&self, shares: &[Vector]) -> Expansion {
        self.sums(shares, 0)
    }
}
