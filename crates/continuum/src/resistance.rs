//! The resistance and mobility matrices of bodies in a fluid at rest, on the levels of their reference.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use stokeslet_estimators::{Aim, Climb, Cost, LevelId, LevelSolver, LevelStep, SolvedLevel};
use stokeslet_geometry::flat::max_norm;
use stokeslet_geometry::{Screw, Vector};
use stokeslet_integrators::Fault;
use stokeslet_model::{Blobs, HeldBodies, Solver};

use crate::levels::{Needs, Variants};
use crate::solids::{Configuration, Layers};

/// The share of an entry's natural size that the rounding of a dense solve of blobs may leave.
const NOISE_OF_BLOBS: f64 = 1e-8;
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
        let held = hold(blobs, about, solver)?;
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

fn hold(blobs: &Blobs, about: &[Vector], solver: Solver) -> Result<HeldBodies, Fault> {
    let x = blobs.model.layout().coordinates(blobs.model.start()).to_vec();
    HeldBodies::new(
        blobs.model.kernel(),
        x,
        blobs.bodies.iter().cloned().zip(about.iter().copied()).collect(),
        solver,
    )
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
        let zeros = rows(size, |_, _| 0.0);
        let columns = Columns {
            variants,
            guide: [start.to_vec()],
            about,
            size,
            weights: aim.bracket.clone(),
            solving: None,
            latest: None,
            spreads: [zeros.clone(), zeros],
        };
        Self { climb: Climb::new(&aim), aim, columns }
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
        let share = self.climb.uncertainty_of_the_levels()?;
        let Matrices(latest) = self.columns.latest.as_ref()?;
        Some([0, 1].map(|kind| {
            let bound = |i, j| share * natural_size(&latest[kind], i, j) + self.columns.spreads[kind][i][j];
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
    /// The weights of the bracket.
    weights: Vec<f64>,
    solving: Option<Solving>,
    /// The matrices of the reference's last level.
    latest: Option<Matrices>,
    /// For both matrices, each entry's largest weighted distance to a variant of the bracket.
    spreads: [Rows; 2],
}

struct Solving {
    cost: Cost,
    bodies: Bodies,
    columns: Vec<Vec<f64>>,
    /// The largest residual so far.
    residual: f64,
}

/// The bodies of one level, ready to be moved.
enum Bodies {
    Blobs(HeldBodies),
    WithSolids(Layers, Configuration),
}

impl Bodies {
    fn products(&self) -> f64 {
        if let Self::WithSolids(layers, _) = self { layers.products() as f64 } else { 0.0 }
    }
}

impl LevelSolver for Columns<'_> {
    fn fewest_solves(&self) -> usize {
        self.size
    }

    fn cost(&self, id: LevelId) -> Option<Cost> {
        self.variants.of(id).ok()?.cost(id.number, &self.guide, NEEDS)
    }

    fn is_solving(&self) -> bool {
        self.solving.is_some()
    }

    fn begin(&mut self, id: LevelId, cost: Cost, work: &mut f64) -> Result<(), Fault> {
        let variant = self.variants.of(id)?;
        let model = &variant.system.model;
        let bodies = match variant.layers(id.number, &self.guide, NEEDS)? {
            Some(layers) => {
                let at_rest = vec![0.0; model.start().len()];
                let configuration = Configuration::new(&layers, 0.0, model.start(), at_rest);
                Bodies::WithSolids(layers, configuration)
            }
            // Points this close are too ill-conditioned for GMRES.
            None => Bodies::Blobs(hold(&variant.system.blobs(), self.about, Solver::Lu)?),
        };
        *work += bodies.products() * cost.product;
        self.solving = Some(Solving { cost, bodies, columns: Vec::new(), residual: 0.0 });
        Ok(())
    }

    fn step(&mut self, id: LevelId, work: &mut f64) -> Result<LevelStep, Fault> {
        let Some(mut solving) = self.solving.take() else { return Ok(LevelStep::Unfinished) };
        let system = &self.variants.of(id)?.system;
        let d = system.model.layout().dimension;
        let motions = unit_motions(solving.columns.len(), self.about.len(), d);
        let products_before = solving.bodies.products();
        let solved = match &solving.bodies {
            Bodies::Blobs(held) => held.loads(&motions).map(|loads| (loads, 0.0)),
            Bodies::WithSolids(layers, configuration) => {
                configuration.loads_of(layers, &system.blobs().bodies, &motions, self.about)
            }
        };
        *work += (solving.bodies.products() - products_before) * solving.cost.product;
        let (loads, residual) = solved?;
        solving.columns.push(components(&loads, d));
        solving.residual = solving.residual.max(residual);
        if solving.columns.len() == self.size {
            return self.conclude(id, solving);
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
    fn conclude(&mut self, id: LevelId, solving: Solving) -> Result<LevelStep, Fault> {
        let Matrices(found) = Matrices::from_columns(&solving.columns)?;
        if let (Some(Matrices(latest)), true) = (&self.latest, id.variant > 0) {
            let weight = self.weights[id.variant - 1];
            for (kind, spread) in self.spreads.iter_mut().enumerate() {
                let distance = |i: usize, j: usize| weight * (found[kind][i][j] - latest[kind][i][j]).abs();
                *spread = rows(self.size, |i, j| spread[i][j].max(distance(i, j)));
            }
            return Ok(LevelStep::Bracketed(relative_change(&found[0], &latest[0])));
        }
        let mut change: f64 = 0.0;
        for (from, to) in self.latest.iter().flat_map(|Matrices(latest)| latest).zip(&found) {
            change = change.max(relative_change(from, to));
        }
        self.latest = Some(Matrices(found));
        let (error_per_residual, noise) = match &solving.bodies {
            Bodies::Blobs(_) => (0.0, NOISE_OF_BLOBS),
            Bodies::WithSolids(layers, _) => (layers.accuracy.error_per_residual, layers.accuracy.noise),
        };
        Ok(LevelStep::Solved(SolvedLevel {
            size: solving.cost.size,
            residual: solving.residual,
            least_uncertainty: error_per_residual * solving.residual,
            change,
            magnitude: 1.0,
            noise,
            products: solving.bodies.products(),
        }))
    }
}
