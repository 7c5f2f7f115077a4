//! The resistance and mobility matrices of solids in a fluid at rest.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use stokeslet_estimators::{Allowance, Climb, Rung};
use stokeslet_geometry::flat::max_norm;
use stokeslet_geometry::{Screw, Vector};
use stokeslet_integrators::Fault;

use super::Solids;
use super::assembly::{Assembly, Demand};
use super::balance::Part;
use super::layers::Layers;

/// The share of an entry's natural size that the rounding of a dense solve may leave.
const NOISE: f64 = 1e-8;

/// A square matrix, row by row.
type Rows = Vec<Vec<f64>>;

fn rows(count: usize, entry: impl Fn(usize, usize) -> f64) -> Rows {
    (0..count).map(|i| (0..count).map(|j| entry(i, j)).collect()).collect()
}

/// A matrix, with a bound on the error of each entry.
pub struct Bounded {
    /// The matrix.
    pub values: Rows,
    /// The bounds.
    pub uncertainties: Rows,
}

impl Bounded {
    /// The matrix of `values`, each as uncertain as it is far from the same entry of any of the weighted
    /// `others`.
    pub fn within(values: &Rows, others: &[(&Rows, f64)]) -> Self {
        let farthest = |i: usize, j: usize| {
            let distances = others.iter().map(|(other, weight)| weight * (other[i][j] - values[i][j]).abs());
            distances.fold(NOISE * natural_size(values, i, j), f64::max)
        };
        Self { uncertainties: rows(values.len(), farthest), values: values.clone() }
    }
}

/// What the levels have found.
pub struct Resistance {
    /// The resistance and the mobility, if there are enough levels for an uncertainty.
    pub matrices: Option<[Bounded; 2]>,
    /// The levels. Their changes are shares of the diagonal.
    pub climb: Climb,
}

/// The loads that solids exert on the fluid for each unit motion of one of them.
pub struct ResistanceProblem<'a> {
    /// The solids.
    pub solids: &'a Solids,
    /// For each, the point that its motion and its torque refer to.
    pub about: &'a [Vector],
}

/// The natural size of an entry: the root of the product of the diagonal entries in its row and its column.
fn natural_size(matrix: &Rows, i: usize, j: usize) -> f64 {
    matrix[i][i].abs().sqrt() * matrix[j][j].abs().sqrt()
}

/// The largest change of an entry, as a share of its natural size.
pub fn relative_change(from: &Rows, to: &Rows) -> f64 {
    max_norm(&rows(to.len(), |i, j| (to[i][j] - from[i][j]) / natural_size(to, i, j)).concat())
}

impl ResistanceProblem<'_> {
    /// The matrix whose columns are `loads_of` each unit motion of these many `bodies`, and its inverse.
    pub fn matrices(
        bodies: usize,
        dimension: usize,
        mut loads_of: impl FnMut(&[Screw]) -> Result<Vec<Screw>, Fault>,
    ) -> Result<[Rows; 2], Fault> {
        let size = Screw::size(dimension);
        let mut columns = Vec::new();
        for column in 0..bodies * size {
            let mut motions = vec![Screw::default(); bodies];
            motions[column / size] = Screw::unit(column % size, dimension);
            columns.push(
                loads_of(&motions)?.iter().flat_map(|load| load.components(dimension)).collect::<Vec<_>>(),
            );
        }
        let count = columns.len();
        // The reciprocal theorem makes it symmetric, so what is not is error.
        let resistance = rows(count, |i, j| (columns[j][i] + columns[i][j]) / 2.0);
        // In pure numbers, the pivots do not depend on the units.
        let scaled = Mat::from_fn(count, count, |i, j| resistance[i][j] / natural_size(&resistance, i, j));
        let inverse = scaled.partial_piv_lu().inverse();
        if !inverse.is_all_finite() {
            return Err(Fault("some motion meets no resistance".into()));
        }
        let mobility =
            rows(count, |i, j| (inverse[(i, j)] + inverse[(j, i)]) / 2.0 / natural_size(&resistance, i, j));
        Ok([resistance, mobility])
    }

    /// Refines until each entry is known to this share of its natural size. `progress` is told each level's
    /// number and the share of it that is done, and may refuse to go on.
    pub fn solve<E>(
        &self,
        precision: f64,
        allowance: Allowance,
        progress: impl Fn(usize, f64) -> Result<(), E>,
    ) -> Result<Resistance, E> {
        let guide = [self.solids.model.start().to_vec()];
        let columns = self.about.len() * Screw::size(self.solids.dimension());
        let cost_of = |level: usize| Some(self.solids.cost(&self.solids.plan(level, &guide)?));
        let mut climb = Climb::default();
        let mut latest: Option<[Rows; 2]> = None;
        while climb.stop.is_none()
            && let Some(cost) = climb.admit(cost_of, columns, allowance)
            && let Some(plan) = self.solids.plan(climb.level, &guide)
        {
            progress(climb.level, 0.0)?;
            let layers = Layers::new(self.solids, &plan);
            let mut refusal = None;
            let solved = self.on_a_level(&layers, |done| {
                refusal = progress(climb.level, done as f64 / columns as f64).err();
                refusal.is_none()
            });
            if let Some(refusal) = refusal {
                return Err(refusal);
            }
            let products = layers.products() as f64;
            climb.work += cost.setup + products * cost.product;
            match solved {
                Err(Fault(cause)) => climb.fail(cause),
                Ok((matrices, misfit)) => {
                    let mut change: f64 = 0.0;
                    for (from, to) in latest.iter().flatten().zip(&matrices) {
                        change = change.max(relative_change(from, to));
                    }
                    let least_uncertainty = layers.accuracy.least_uncertainty(misfit);
                    let rung = Rung {
                        size: cost.size,
                        misfit,
                        least_uncertainty,
                        change,
                        magnitude: 1.0,
                        noise: layers.accuracy.noise,
                        products,
                    };
                    climb.record(rung, precision);
                    latest = Some(matrices);
                }
            }
        }
        let matrices = latest.zip(climb.uncertainty()).map(|(matrices, share)| {
            matrices.map(|values| {
                let uncertainties = rows(columns, |i, j| share * natural_size(&values, i, j));
                Bounded { values, uncertainties }
            })
        });
        Ok(Resistance { matrices, climb })
    }

    /// The matrices and the largest misfit. `goes_on` is told how many columns are done.
    fn on_a_level(
        &self,
        layers: &Layers,
        mut goes_on: impl FnMut(usize) -> bool,
    ) -> Result<([Rows; 2], f64), Fault> {
        let placed = self.solids.solids.iter().zip(&layers.of_solids);
        let parts: Vec<_> =
            placed.map(|(solid, layer)| Part { layer: layer.clone(), pose: solid.start }).collect();
        let assembly = Assembly::new(layers, &parts);
        let mut misfit: f64 = 0.0;
        let mut done = 0;
        let matrices = Self::matrices(parts.len(), self.solids.dimension(), |motions| {
            if !goes_on(done) {
                return Err(Fault("it was stopped".into()));
            }
            done += 1;
            let demand = Demand {
                frames: &[],
                given: &|site| motions[site.part].velocity_at(site.place - self.about[site.part]),
                ambient: &|targets| vec![0.0; targets.len()],
            };
            let solution = assembly.solve(&demand)?;
            misfit = misfit.max(assembly.misfit(&demand, &solution));
            let arms = parts.iter().zip(self.about).map(|(part, &about)| part.center() - about);
            Ok(solution.loads.into_iter().zip(arms).map(|(load, arm)| load.load_from(arm)).collect())
        })?;
        Ok((matrices, misfit))
    }
}
