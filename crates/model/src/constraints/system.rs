//! The linear system of the constraints at one geometry.

use std::ops::Range;

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use stokeslet_forces::point::{add, bounds, cross, get, mix};
use stokeslet_integrators::Fault;
use stokeslet_integrators::vector::{max_norm, scaled};
use stokeslet_kernels::Stokeslets;

use super::gmres::{RESTART, gmres};
use super::rigid::Rigid;

/// Points in one block of the preconditioner, at most.
const BLOCK: usize = 128;

/// How the reactions are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// LU for small systems, GMRES for large ones.
    Auto,
    /// Dense LU. In 2D the mobility can be indefinite, which rules out Cholesky.
    Lu,
    /// GMRES over the matrix-free sum, preconditioned by blocks of neighbours.
    Gmres,
}

impl Solver {
    /// `still` says that one factorization is likely to serve the whole run.
    pub(super) fn is_iterative(self, unknowns: usize, still: bool) -> bool {
        self == Self::Gmres || (self == Self::Auto && unknowns > if still { 4000 } else { 1500 })
    }
}

/// The relative residual that GMRES must reach.
pub(super) fn tolerance(kernel: &Stokeslets) -> f64 {
    kernel.accuracy().unwrap_or(0.0).max(1e-12)
}

/// Some of the unknowns, and the factors of their block.
struct Block(Vec<usize>, PartialPivLu<f64>);

pub(super) struct System {
    kernel: Stokeslets,
    /// The constrained points.
    x: Vec<f64>,
    rigid: Vec<Rigid>,
    /// The whole matrix, or the preconditioner.
    blocks: Vec<Block>,
    iterative: bool,
}

impl System {
    pub(super) fn memory(unknowns: usize, iterative: bool) -> f64 {
        // The starting geometry's factors, the latest, and a matrix being factored.
        8.0 * unknowns as f64 * if iterative { 9 * BLOCK + RESTART } else { 4 * unknowns } as f64
    }

    pub(super) fn new(
        kernel: &Stokeslets,
        x: Vec<f64>,
        rigid: &[Rigid],
        iterative: bool,
    ) -> Result<Self, Fault> {
        let mut system =
            Self { kernel: kernel.clone(), x, rigid: rigid.to_vec(), blocks: Vec::new(), iterative };
        if !max_norm(&system.x).is_finite() {
            return Err(Fault("a constrained point is no longer finite".into()));
        }
        let (d, n, size) = (kernel.dimension(), system.x.len(), system.size());
        let mut points: Vec<_> = (0..n / d).collect();
        if !iterative {
            let mut matrix = system.mobility(&points, size);
            for column in n..size {
                for (row, entry) in system.rigid_column(column).into_iter().enumerate() {
                    (matrix[(row, column)], matrix[(column, row)]) = (-entry, -entry);
                }
            }
            system.blocks.push(Block((0..size).collect(), factor(&matrix, n)?));
            return Ok(system);
        }
        system.factor_clusters(&mut points)?;
        // Each body's block is its Schur complement, with the clusters in place of M.
        let schur = |(body, slots): (&Rigid, Range<usize>)| {
            let column =
                |slot| body.pack(body.resultant(&system.x, &system.apply_blocks(system.rigid_column(slot))));
            let columns: Vec<_> = slots.clone().map(column).collect();
            Ok(Block(
                slots.collect(),
                factor(&Mat::from_fn(columns.len(), columns.len(), |i, j| columns[j][i]), 0)?,
            ))
        };
        let mut bodies = system.bodies().map(schur).collect::<Result<Vec<_>, Fault>>()?;
        system.blocks.append(&mut bodies);
        Ok(system)
    }

    fn size(&self) -> usize {
        self.x.len() + self.rigid.iter().map(Rigid::freedoms).sum::<usize>()
    }

    /// Each rigid body with the places of its ξ among the unknowns.
    fn bodies(&self) -> impl Iterator<Item = (&Rigid, Range<usize>)> {
        let slots = |index: usize, freedoms: usize| {
            self.x.len() + index * freedoms..self.x.len() + (index + 1) * freedoms
        };
        self.rigid.iter().enumerate().map(move |(index, body)| (body, slots(index, body.freedoms())))
    }

    /// The column of K for the unknown `slot`.
    fn rigid_column(&self, slot: usize) -> Vec<f64> {
        let (unit, mut column): (Vec<_>, _) =
            ((0..self.size()).map(|i| f64::from(i == slot)).collect(), vec![0.0; self.x.len()]);
        self.add_rigid_motion(&unit, &mut column);
        column
    }

    /// The mobility among `points`, in the corner of a matrix of this `size`.
    fn mobility(&self, points: &[usize], size: usize) -> Mat<f64> {
        let (d, mut matrix) = (self.kernel.dimension(), Mat::zeros(size, size));
        for column in 0..points.len() * d {
            let unit = [0, 1, 2].map(|c| f64::from(c == column % d));
            for (i, target) in points.iter().enumerate().skip(column / d) {
                let u = self.kernel.plain_velocity_at(
                    &self.x[target * d..][..d],
                    &self.x[points[column / d] * d..][..d],
                    &unit[..d],
                );
                (0..d)
                    .for_each(|c| (matrix[(i * d + c, column)], matrix[(column, i * d + c)]) = (u[c], u[c]));
            }
        }
        matrix
    }

    /// Halves `points` across their longest side until they are few, and factors each cluster.
    fn factor_clusters(&mut self, points: &mut [usize]) -> Result<(), Fault> {
        let d = self.kernel.dimension();
        let places: Vec<_> = points.iter().flat_map(|point| point * d..(point + 1) * d).collect();
        if points.len() <= BLOCK {
            let factors = factor(&self.mobility(points, places.len()), places.len())?;
            self.blocks.push(Block(places, factors));
            return Ok(());
        }
        let [low, high] = bounds(&places.iter().map(|&place| self.x[place]).collect::<Vec<_>>(), d);
        let axis = (0..d).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        points.sort_by(|a, b| self.x[a * d + axis].total_cmp(&self.x[b * d + axis]));
        let (first, second) = points.split_at_mut(points.len() / 2);
        self.factor_clusters(first)?;
        self.factor_clusters(second)
    }

    fn apply_blocks(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for Block(places, factors) in &self.blocks {
            let mut part: Vec<_> = places.iter().map(|&place| vector[place]).collect();
            factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut part, places.len(), 1));
            places.iter().zip(part).for_each(|(&place, value)| vector[place] = value);
        }
        vector
    }

    pub(super) fn solve(&self, right: Vec<f64>) -> Result<Vec<f64>, Fault> {
        if !self.iterative {
            return Ok(self.apply_blocks(right));
        }
        let product = |unknowns: &[f64]| {
            let (reactions, mut u) = (&unknowns[..self.x.len()], vec![0.0; self.x.len()]);
            self.kernel.velocity(&self.x, reactions, &mut u);
            self.add_rigid_motion(&scaled(-1.0, unknowns), &mut u);
            u.extend(self.resultants(reactions).iter().map(|load| -load));
            u
        };
        gmres(product, |vector| self.apply_blocks(vector), &right, tolerance(&self.kernel))
    }

    /// `u += K ξ`, with ξ taken from `unknowns`.
    pub(super) fn add_rigid_motion(&self, unknowns: &[f64], u: &mut [f64]) {
        self.bodies().for_each(|(body, slots)| body.add_motion(&self.x, body.unpack(&unknowns[slots]), u));
    }

    /// `Kᵀ f`.
    pub(super) fn resultants(&self, f: &[f64]) -> Vec<f64> {
        self.rigid.iter().flat_map(|body| body.pack(body.resultant(&self.x, f))).collect()
    }

    /// `[dK ξ, dKᵀ λ]` when the points move by `v`.
    pub(super) fn shape_derivative(&self, unknowns: &[f64], v: &[f64]) -> Vec<f64> {
        let mut change = vec![0.0; self.x.len()];
        for (body, slots) in self.bodies() {
            body.add_motion(v, [[0.0; 3], body.unpack(&unknowns[slots])[1]], &mut change);
            change.extend(body.pack([[0.0; 3], body.resultant(v, unknowns)[1]]));
        }
        change
    }

    /// The transpose of [`Self::shape_derivative`], applied to `w`.
    pub(super) fn shape_adjoint(&self, unknowns: &[f64], w: &[f64]) -> Vec<f64> {
        let (d, mut by_arm, mut by_point) =
            (self.kernel.dimension(), vec![0.0; self.x.len()], vec![0.0; self.x.len()]);
        for (body, slots) in self.bodies() {
            let (spin, w_torque) = (body.unpack(&unknowns[slots.clone()])[1], body.unpack(&w[slots])[1]);
            for point in body.points.clone() {
                let turned =
                    mix(1.0, cross(get(w, d, point), spin), 1.0, cross(get(unknowns, d, point), w_torque));
                add(&mut by_arm, d, point, 1.0, turned);
            }
            body.arms(&by_arm).for_each(|(point, centred)| add(&mut by_point, d, point, 1.0, centred));
        }
        by_point
    }
}

/// Factors a matrix whose first `mobility` rows are velocities, and refuses it if those are dependent.
fn factor(matrix: &Mat<f64>, mobility: usize) -> Result<PartialPivLu<f64>, Fault> {
    let factors = matrix.partial_piv_lu();
    let pivot = |i: usize| factors.U()[(i, i)].abs();
    let smallest = |i: usize| if i < mobility { 1e-14 * matrix[(i, i)].abs() } else { 0.0 };
    match (0..matrix.nrows()).all(|i| pivot(i) > smallest(i)) {
        true => Ok(factors),
        false => Err(Fault(
            "the forces on the prescribed or rigid points cannot be solved for: some coincide, or are much closer than epsilon. Use a smaller epsilon or fewer points".into(),
        )),
    }
}
