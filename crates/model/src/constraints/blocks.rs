//! Dense factors of the constraints' scaled system: of all of it, or of diagonal blocks as a preconditioner.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use stokeslet_geometry::flat::dot;
use stokeslet_geometry::{Bounds, Vector};
use stokeslet_integrators::Fault;

use super::scaling::Scaling;
use super::system::Operator;

/// Points in one block of the preconditioner, at most. Larger blocks save iterations and cost more to factor.
pub(super) const LARGEST_CLUSTER: usize = 128;
/// A pivot below this share of its diagonal entry is rounding: the row depends on those before it.
const DEPENDENT: f64 = 1e-14;

/// Some of the unknowns, and the factors of their block.
struct Block {
    places: Vec<usize>,
    factors: PartialPivLu<f64>,
}

#[derive(Default)]
pub(super) struct Blocks(Vec<Block>);

impl Blocks {
    /// One block, which is the whole matrix.
    pub(super) fn whole(operator: &Operator, scaling: &Scaling) -> Result<Self, Fault> {
        let size = operator.size();
        let reactions = operator.reactions().len();
        let all: Vec<_> = (0..operator.points().count()).collect();
        let mut matrix = mobility(operator, &all, size);
        for column in reactions..size {
            for (row, entry) in rigid_column(operator, scaling, column).into_iter().enumerate() {
                matrix[(row, column)] = -entry;
                matrix[(column, row)] = -entry;
            }
        }
        Ok(Self(vec![Block { places: (0..size).collect(), factors: factor(&matrix, reactions)? }]))
    }

    /// A block of M for each cluster of neighbours. Each body's block is its Schur complement, with the
    /// clusters in place of M.
    pub(super) fn by_clusters(operator: &Operator, scaling: &Scaling) -> Result<Self, Fault> {
        let mut blocks = Self::default();
        let mut all: Vec<_> = (0..operator.points().count()).collect();
        blocks.add_clusters(operator, &mut all)?;
        let mut of_bodies = Vec::new();
        for (_, places) in operator.bodies() {
            let columns: Vec<_> =
                places.clone().map(|place| rigid_column(operator, scaling, place)).collect();
            let reactions: Vec<_> = columns.iter().map(|column| blocks.solve(column.clone())).collect();
            let resistance =
                Mat::from_fn(columns.len(), columns.len(), |i, j| dot(&columns[i], &reactions[j]));
            of_bodies.push(Block { places: places.collect(), factors: factor(&resistance, 0)? });
        }
        blocks.0.append(&mut of_bodies);
        Ok(blocks)
    }

    /// Halves `points` across their longest side until they are few, and factors each cluster.
    fn add_clusters(&mut self, operator: &Operator, points: &mut [usize]) -> Result<(), Fault> {
        let x = operator.points();
        let d = x.dimension();
        if points.len() <= LARGEST_CLUSTER {
            let places: Vec<_> = points.iter().flat_map(|point| point * d..(point + 1) * d).collect();
            let factors = factor(&mobility(operator, points, places.len()), places.len())?;
            self.0.push(Block { places, factors });
            return Ok(());
        }
        let axis = Bounds::around(points.iter().map(|&point| x.at(point))).longest_axis(d);
        points.sort_by(|&a, &b| x.coordinate(a, axis).total_cmp(&x.coordinate(b, axis)));
        let (first, second) = points.split_at_mut(points.len() / 2);
        self.add_clusters(operator, first)?;
        self.add_clusters(operator, second)
    }

    /// Solves with each block for its own part of `vector`.
    pub(super) fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for Block { places, factors } in &self.0 {
            let mut part: Vec<_> = places.iter().map(|&place| vector[place]).collect();
            factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut part, places.len(), 1));
            for (&place, value) in places.iter().zip(part) {
                vector[place] = value;
            }
        }
        vector
    }
}

/// The scaled column of K for the unknown at this `place`.
fn rigid_column(operator: &Operator, scaling: &Scaling, place: usize) -> Vec<f64> {
    let mut unit = vec![0.0; operator.size()];
    // All reactions have the factor of the first.
    unit[place] = scaling.at(place) * scaling.at(0);
    let mut column = vec![0.0; operator.x.len()];
    operator.add_rigid_motion(&unit, &mut column);
    column
}

/// The scaled mobility among `points`, in the corner of a matrix of this `size`.
fn mobility(operator: &Operator, points: &[usize], size: usize) -> Mat<f64> {
    let d = operator.kernel.dimension();
    let position = |index: usize| &operator.x[points[index] * d..][..d];
    let mut matrix = Mat::zeros(size, size);
    for source in 0..points.len() {
        for direction in 0..d {
            let column = source * d + direction;
            let force = (Vector::unit(direction) / operator.kernel.typical_mobility()).to_array();
            // The matrix is symmetric, so each entry is found once.
            for target in source..points.len() {
                let u = operator.kernel.plain_velocity_at(position(target), position(source), &force[..d]);
                for axis in 0..d {
                    matrix[(target * d + axis, column)] = u[axis];
                    matrix[(column, target * d + axis)] = u[axis];
                }
            }
        }
    }
    matrix
}

/// Factors a matrix whose first `mobility_rows` are velocities, and refuses it if those are dependent.
fn factor(matrix: &Mat<f64>, mobility_rows: usize) -> Result<PartialPivLu<f64>, Fault> {
    let factors = matrix.partial_piv_lu();
    for i in 0..matrix.nrows() {
        let smallest = if i < mobility_rows { DEPENDENT * matrix[(i, i)].abs() } else { 0.0 };
        if !(factors.U()[(i, i)].abs() > smallest) {
            return Err(Fault(
                "the forces on the prescribed or rigid points cannot be solved for: some coincide, or are much closer than epsilon. Use a smaller epsilon or fewer points".into(),
            ));
        }
    }
    Ok(factors)
}
