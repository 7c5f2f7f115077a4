//! Dense factors of the constraints' scaled system, or of a diagonal block of it.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use stokeslet_integrators::Fault;

use super::operator::Operator;
use super::scaling::Scaling;
use crate::scaled_mobility;

/// A pivot below this share of its diagonal entry is rounding: the row depends on those before it.
const DEPENDENT: f64 = 1e-14;

/// Some of the unknowns, and the factors of their block.
pub(super) struct Block {
    places: Vec<usize>,
    factors: PartialPivLu<f64>,
}

impl Block {
    /// The block of a `matrix` whose first `mobility_rows` are velocities.
    pub(super) fn new(places: Vec<usize>, matrix: &Mat<f64>, mobility_rows: usize) -> Result<Self, Fault> {
        Ok(Self { places, factors: factor(matrix, mobility_rows)? })
    }

    /// One block, which is the whole matrix.
    pub(super) fn whole(operator: &Operator, scaling: &Scaling) -> Result<Self, Fault> {
        let size = operator.size();
        let reactions = operator.reactions().len();
        let all: Vec<_> = (0..operator.points().count()).collect();
        let mut matrix = scaled_mobility(&operator.kernel, operator.points(), &all, size);
        for column in reactions..size {
            for (row, entry) in rigid_column(operator, scaling, [column]).into_iter().enumerate() {
                matrix[(row, column)] = -entry;
                matrix[(column, row)] = -entry;
            }
            for (row, entry) in
                own_resistance(operator, scaling, [column]).into_iter().enumerate().skip(reactions)
            {
                matrix[(row, column)] = -entry;
            }
        }
        Self::new((0..size).collect(), &matrix, reactions)
    }

    /// Solves for its own part of `vector`.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        let mut part: Vec<_> = self.places.iter().map(|&place| vector[place]).collect();
        self.factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut part, self.places.len(), 1));
        for (&place, value) in self.places.iter().zip(part) {
            vector[place] = value;
        }
    }
}

/// The sum of the scaled columns of K for the unknowns at these `places`.
pub(super) fn rigid_column(
    operator: &Operator,
    scaling: &Scaling,
    places: impl IntoIterator<Item = usize>,
) -> Vec<f64> {
    let mut unit = vec![0.0; operator.size()];
    for place in places {
        // All reactions have the factor of the first.
        unit[place] = scaling.at(place) * scaling.at(0);
    }
    let mut column = vec![0.0; operator.x.len()];
    operator.add_rigid_motion(&unit, &mut column);
    column
}

/// The sum of the scaled columns of C for the unknowns at these `places`, over all unknowns.
pub(super) fn own_resistance(
    operator: &Operator,
    scaling: &Scaling,
    places: impl IntoIterator<Item = usize>,
) -> Vec<f64> {
    let mut unit = vec![0.0; operator.size()];
    for place in places {
        unit[place] = scaling.at(place);
    }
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
