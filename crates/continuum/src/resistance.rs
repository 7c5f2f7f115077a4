//! The resistance and mobility matrices of bodies in a fluid at rest, on the levels of their reference.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use stokeslet_estimators::{Aim, Climb, Cost, LevelSolver, LevelStep, Residual, SolvedLevel};
use stokeslet_geometry::flat::max_norm;
use stokeslet_geometry::{Screw, Vector};
use stokeslet_integrators::Fault;
use stokeslet_model::{Blobs, HeldBodies, Solver};

use crate::levels::{Needs, Variants};
use crate::solids::{Configuration, Layers};

/// A matrix takes one solve of the flow for each column, and no steps.
const NEEDS: Needs = Needs { is_stiff: false, reads_the_flow: true };

/// A square matrix, row by row.
type Rows = Vec<Vec<f64>>;

fn rows(count: usize, entry: impl Fn(usize, usize) -> f64) -> Rows {
    (0..count).map(|i| (0..count).map(|j| entry(i, j)).collect()).collect()
}

/// The natural size of an entry: the root of the product of the diagonal entries in its row and its column.
fn natural_size(matrix: &Rows, i: usize, j: usize) -> f64 {
    matrix[i][i].abs().sqrt() * matrix[j][j].abs().sqrt()
}

/// The largest change of an entry, as a share of its natural size.
pub fn relative_change(from: &Rows, to: &Rows) -> f64 {
    max_norm(&rows(to.len(), |i, j| (to[i][j] - from[i][j]) / natural_size(to, i, j)).concat())
}

/// A resistance matrix, and then its inverse, the mobility.
pub struct Matrices(pub [Rows; 2]);

impl Matrices {
    /// The matrices of the blobs themselves, with each body's motion and torque `about` its own point.
    pub fn of_blobs(blobs: &Blobs, about: &[Vector], solver: Solver) -> Result<Self, Fault> {
        let x = blobs.model.layout().coordinates(blobs.model.start()).to_vec();
        let bodies = blobs.bodies.iter().cloned().zip(about.iter().copied()).collect();
        let held = HeldBodies::new(blobs.model.kernel(), x, bodies, solver)?.with_tubes(blobs.model.tubes());
        let d = blobs.model.layout().dimension;
        let mut columns = Vec::new();
        for column in 0..about.len() * Screw::size(d) {
            columns.push(components(&held.loads(&unit_motions(column, about.len(), d))?, d));
        }
        Self::from_columns(&columns)
    }

    fn from_columns(columns: &[Vec<f64>]) -> Result<Self, Fault> {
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
        Ok(Self([resistance, mobility]))
    }
}

/// The motion of each of these many `bodies` that belongs to one `column` of the matrix.
fn unit_motions(column: usize, bodies: usize, dimension: usize) -> Vec<Screw> {
    let size = Screw::size(dimension);
    let mut motions = vec![Screw::default(); bodies];
    motions[column / size] = Screw::unit(column % size, dimension);
    motions
}

fn components(loads: &[Screw], dimension: usize) -> Vec<f64> {
    loads.iter().flat_map(|load| load.components(dimension)).collect()
}

/// A matrix, with a bound on the error of each entry.
pub struct Bounded {
    /// The matrix.
    pub values: Rows,
    /// The bounds.
    pub uncertainties: Rows,
}

/// The way to the true matrices, one column of one level at a time.
pub struct ResistanceClimb<'a> {
    /// The levels so far. Their changes are shares of the diagonal.
    pub climb: Climb,
    aim: Aim,
    columns: Columns<'a>,
}

impl<'a> ResistanceClimb<'a> {
    /// The climb for `variants` of a run that has this `start`, in this `dimension`.
    pub(crate) fn new(
        variants: &'a Variants,
        start: &[f64],
        dimension: usize,
        about: &'a [Vector],
        aim: Aim,
    ) -> Self {
        let size = about.len() * Screw::size(dimension);
        let columns = Columns { variants, guide: [start.to_vec()], about, size, solving: None, latest: None };
        Self { climb: Climb::default(), aim, columns }
    }

    /// Sets up a level or solves one of its columns. Returns whether the climb has ended.
    pub fn advance(&mut self) -> bool {
        self.climb.advance(&self.aim, &mut self.columns)
    }

    /// The share of the current level that is done.
    pub fn progress(&self) -> f64 {
        self.columns
            .solving
            .as_ref()
            .map_or(0.0, |solving| solving.columns.len() as f64 / self.columns.size as f64)
    }

    /// The resistance and the mobility, if there are enough levels for an uncertainty.
    pub fn matrices(&self) -> Option<[Bounded; 2]> {
        let share = self.climb.uncertainty()?;
        let Matrices(latest) = self.columns.latest.as_ref()?;
        Some([0, 1].map(|kind| {
            let bound = |i, j| share * natural_size(&latest[kind], i, j);
            Bounded { values: latest[kind].clone(), uncertainties: rows(self.columns.size, bound) }
        }))
    }
}

/// Solves each level column by column.
struct Columns<'a> {
    variants: &'a Variants,
    guide: [Vec<f64>; 1],
    about: &'a [Vector],
    /// The number of columns.
    size: usize,
    solving: Option<Solving>,
    /// The matrices of the reference's last level.
    latest: Option<Matrices>,
}

struct Solving {
    cost: Cost,
    layers: Layers,
    /// The bodies, ready to be moved.
    configuration: Configuration,
    columns: Vec<Vec<f64>>,
    /// The largest residual so far.
    residual: Residual,
}

impl LevelSolver for Columns<'_> {
    fn fewest_solves(&self) -> usize {
        self.size
    }

    fn cost(&self, level: usize) -> Option<Cost> {
        self.variants.of(level).ok()?.cost(level, &self.guide, NEEDS)
    }

    fn is_solving(&self) -> bool {
        self.solving.is_some()
    }

    fn begin(&mut self, level: usize, cost: Cost, work: &mut f64) -> Result<(), Fault> {
        let variant = self.variants.of(level)?;
        let model = &variant.system.model;
        let layers = variant.layers(level, &self.guide, NEEDS)?;
        let at_rest = vec![0.0; model.start().len()];
        let configuration = Configuration::new(&layers, 0.0, model.start(), at_rest, None);
        *work += layers.products() * cost.product;
        self.solving =
            Some(Solving { cost, layers, configuration, columns: Vec::new(), residual: Residual::default() });
        Ok(())
    }

    fn step(&mut self, level: usize, work: &mut f64) -> Result<LevelStep, Fault> {
        let Some(mut solving) = self.solving.take() else { return Ok(LevelStep::Unfinished) };
        let system = &self.variants.of(level)?.system;
        let d = system.model.layout().dimension;
        let motions = unit_motions(solving.columns.len(), self.about.len(), d);
        let products_before = solving.layers.products();
        let solved =
            solving.configuration.loads_of(&solving.layers, &system.blobs().bodies, &motions, self.about);
        *work += (solving.layers.products() - products_before) * solving.cost.product;
        let (loads, residual) = solved?;
        solving.columns.push(components(&loads, d));
        solving.residual = solving.residual.max(residual);
        if solving.columns.len() == self.size {
            return self.conclude(solving);
        }
        self.solving = Some(solving);
        Ok(LevelStep::Unfinished)
    }

    fn abandon(&mut self) {
        self.solving = None;
    }

    /// The aim is always a precision, so the error plays no part in it.
    fn error(&self) -> f64 {
        0.0
    }
}

impl Columns<'_> {
    /// Compares a level whose columns are all solved with the level before.
    fn conclude(&mut self, solving: Solving) -> Result<LevelStep, Fault> {
        let Matrices(found) = Matrices::from_columns(&solving.columns)?;
        let mut change: f64 = 0.0;
        for (from, to) in self.latest.iter().flat_map(|Matrices(latest)| latest).zip(&found) {
            change = change.max(relative_change(from, to));
        }
        self.latest = Some(Matrices(found));
        Ok(LevelStep::Solved(SolvedLevel {
            size: solving.cost.size,
            residual: solving.residual.size,
            least_uncertainty: solving.residual.least_uncertainty,
            has_a_bound: solving.residual.is_a_bound(),
            change,
            magnitude: 1.0,
            effect_of_the_noise: solving.layers.noise,
            of_the_steps: 0.0,
            noise: solving.layers.noise,
            products: solving.layers.products(),
        }))
    }
}
