//! Dense factors of the constraints' scaled system: of all of it, or of diagonal blocks as a preconditioner.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use stokeslet_geometry::clusters;
use stokeslet_geometry::flat::dot;
use stokeslet_integrators::Fault;

use super::scaling::Scaling;
use super::system::Operator;
use crate::scaled_mobility;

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
        let mut matrix = scaled_mobility(&operator.kernel, operator.points(), &all, size);
        for column in reactions..size {
            for (row, entry) in rigid_column(operator, scaling, column).into_iter().enumerate() {
                matrix[(row, column)] = -entry;
                matrix[(column, row)] = -entry;
            }
            for (row, entry) in
                own_resistance(operator, scaling, column).into_iter().enumerate().skip(reactions)
            {
                matrix[(row, column)] = -entry;
            }
        }
        Ok(Self(vec![Block { places: (0..size).collect(), factors: factor(&matrix, reactions)? }]))
    }

    /// A block of M for each cluster of neighbours. Each body's block is its Schur complement, with the
    /// clusters in place of M.
    pub(super) fn by_clusters(operator: &Operator, scaling: &Scaling) -> Result<Self, Fault> {
        let mut blocks = Self::default();
        let x = operator.points();
        let d = x.dimension();
        for points in clusters(x, (0..x.count()).collect(), LARGEST_CLUSTER) {
            let places: Vec<_> = points.iter().flat_map(|point| point * d..(point + 1) * d).collect();
            let factors = factor(&scaled_mobility(&operator.kernel, x, &points, places.len()), places.len())?;
            blocks.0.push(Block { places, factors });
        }
        let mut of_bodies = Vec::new();
        for (_, places) in operator.bodies() {
            let columns: Vec<_> =
                places.clone().map(|place| rigid_column(operator, scaling, place)).collect();
            let reactions: Vec<_> = columns.iter().map(|column| blocks.solve(column.clone())).collect();
            let own: Vec<_> = places.clone().map(|place| own_resistance(operator, scaling, place)).collect();
            let entry = |i: usize, j: usize| dot(&columns[i], &reactions[j]) + own[j][places.start + i];
            let resistance = Mat::from_fn(columns.len(), columns.len(), entry);
            of_bodies.push(Block { places: places.collect(), factors: factor(&resistance, 0)? });
        }
        blocks.0.append(&mut of_bodies);
        Ok(blocks)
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

/// The scaled column of C for the unknown at this `place`, over all unknowns.
fn own_resistance(operator: &Operator, scaling: &Scaling, place: usize) -> Vec<f64> {
    let mut unit = vec![0.0; operator.size()];
    unit[place] = scaling.at(place);
    let mut column = vec![0.0; operator.size()];
    operator.add_axial_torques(&unit, 1.0, &mut column);
    scaling.apply(&column)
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
