//! The preconditioner of the implicit method: the factors of `σ - M K`, where K is the forces' Jacobian.
//!
//! Only free points, whole rigid bodies and the spins of rods' links move under a force. With their velocities q and the points'
//! velocities `B q`, the stiff part is `σ - N Bᵀ K B`. The mobility N is kept only within `clusters` of
//! neighbours, and K only within `domains` of clusters. A small structure is one cluster, so that nothing is
//! dropped. A large one takes O(N) memory.

mod clusters;
mod domains;
mod sparse;

use stokeslet_forces::Entry;
use stokeslet_geometry::flat::{add_scaled, minus};
use stokeslet_integrators::{Factors, Fault};
use stokeslet_kernels::Stokeslets;

use crate::work::{WORK_OF_A_FORCE, WORK_OF_A_SPARSE_ENTRY};
use crate::{CarriedLoads, Model};
use clusters::Coordinates;
pub(crate) use clusters::LARGEST_WHOLE_BODY;
use domains::Domains;
pub(crate) use domains::LARGEST_DENSE;
use sparse::{Columns, Sparse};

/// A force's own unknown is left out of the points' stiffness if it ties more pairs of coordinates together
/// than this.
const MOST_PAIRS_OF_AN_UNKNOWN: usize = 1000;

/// What the preconditioner is made of.
pub struct Stiffness<'a> {
    /// The constraints, the bodies and the background flow are this model's.
    pub model: &'a Model,
    /// The fluid whose mobility is near that of the equation.
    pub kernel: &'a Stokeslets,
    /// The forces.
    pub loads: &'a CarriedLoads<'a>,
    /// What a product by the equation's Jacobian takes, in pairs of the direct sum.
    pub pairs_in_a_product: f64,
}

struct Preconditioner {
    coordinates: Coordinates,
    domains: Domains,
    /// `1/σ`, and for a force's own unknown l, `1/(σ - K_ll)`.
    diagonal: Vec<f64>,
    /// The forces that come from what q does not hold: held points, a rigid body's strain, and own unknowns.
    from_the_rest: Sparse,
    /// `K_lx/(σ - K_ll)`: how the own unknowns follow the points.
    to_own: Sparse,
    cost: f64,
    solves_in_a_product: f64,
}

/// The forces' Jacobian, with the own unknowns eliminated.
struct Eliminated {
    /// Directors count as points here.
    among_points: Vec<Entry>,
    from_own: Vec<Entry>,
    to_own: Vec<Entry>,
    diagonal: Vec<f64>,
}

impl Eliminated {
    fn new(mut among_points: Vec<Entry>, first_own: usize, unknowns: usize, shift: f64) -> Self {
        let mut shifted = vec![shift; unknowns];
        let mut from_own = vec![Vec::new(); unknowns - first_own];
        let mut to_own = Vec::new();
        for entry in among_points.extract_if(.., |entry| entry.row.max(entry.column) >= first_own) {
            match (entry.row >= first_own, entry.column >= first_own) {
                (false, true) => from_own[entry.column - first_own].push(entry),
                (true, false) => to_own.push(entry),
                (true, true) if entry.row == entry.column => shifted[entry.row] -= entry.value,
                (true, true) | (false, false) => {}
            }
        }
        for entry in &mut to_own {
            entry.value /= shifted[entry.row];
            let forces = &from_own[entry.row - first_own];
            if forces.len().pow(2) <= MOST_PAIRS_OF_AN_UNKNOWN {
                let through = |force: &Entry| Entry {
                    row: force.row,
                    column: entry.column,
                    value: force.value * entry.value,
                };
                among_points.extend(forces.iter().map(through));
            }
        }
        Self {
            among_points,
            from_own: from_own.concat(),
            to_own,
            diagonal: shifted.into_iter().map(f64::recip).collect(),
        }
    }
}

impl Stiffness<'_> {
    /// The factors for this `shift` σ.
    pub fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let layout = self.model.layout();
        let Eliminated { among_points, from_own, to_own, diagonal } = Eliminated::new(
            self.loads.entries(),
            self.model.rods().places().end,
            self.loads.state().len(),
            shift,
        );

        let unknowns = self.loads.state().len();
        let mut has_entries = vec![false; unknowns];
        for entry in &among_points {
            has_entries[entry.row] = true;
            has_entries[entry.column] = true;
        }
        let of_points = has_entries[layout.places()].chunks(layout.dimension);
        let coordinates =
            Coordinates::new(self, of_points.map(|of_a_point| of_a_point.contains(&true)).collect());
        let stiffness = Columns::new(&among_points, [unknowns; 2]);
        let domains = Domains::new(&coordinates, coordinates.reduce(&stiffness), shift)?;

        let mut from_the_rest = from_own;
        for column in (0..unknowns).filter(|&column| !coordinates.holds_whole(column)) {
            from_the_rest.extend(stiffness.column(column).iter().map(|&(row, value)| Entry {
                row,
                column,
                value,
            }));
        }
        let of_the_jacobian = WORK_OF_A_SPARSE_ENTRY * among_points.len() as f64;
        let of_the_forces = WORK_OF_A_FORCE * layout.points as f64;
        let product = self.pairs_in_a_product + of_the_forces;
        Ok(Box::new(Preconditioner {
            cost: (domains.work + of_the_jacobian) / (product + domains.work_of_a_solve),
            solves_in_a_product: product / (domains.work_of_a_solve + of_the_forces),
            coordinates,
            domains,
            diagonal,
            from_the_rest: Sparse(from_the_rest),
            to_own: Sparse(to_own),
        }))
    }
}

impl Preconditioner {
    fn times_diagonal(&self, mut v: Vec<f64>) -> Vec<f64> {
        for (entry, factor) in v.iter_mut().zip(&self.diagonal) {
            *entry *= factor;
        }
        v
    }
}

impl Factors for Preconditioner {
    /// What q does not hold of `r` is not stiff. Solving for it apart keeps huge terms from cancelling.
    fn solve(&self, r: &[f64]) -> Vec<f64> {
        let Coordinates { basis, restriction, count, .. } = &self.coordinates;
        let mut right = restriction.transposed_times(r, *count);
        let rest = self.times_diagonal(minus(r, &basis.times(&right, r.len())));
        if !self.from_the_rest.0.is_empty() {
            let forces = basis.transposed_times(&self.from_the_rest.times(&rest, r.len()), *count);
            add_scaled(&mut right, 1.0, &self.coordinates.mobility_times(&forces));
        }
        let mut v = basis.times(&self.domains.solve(right, false), r.len());
        add_scaled(&mut v, 1.0, &rest);
        let following = self.to_own.times(&v, r.len());
        add_scaled(&mut v, 1.0, &following);
        v
    }

    /// The steps of [`Self::solve`], transposed and in reverse order.
    fn solve_transposed(&self, r: &[f64]) -> Vec<f64> {
        let Coordinates { basis, restriction, count, .. } = &self.coordinates;
        let mut by_rest = self.to_own.transposed_times(r, r.len());
        add_scaled(&mut by_rest, 1.0, r);
        let by_right = self.domains.solve(basis.transposed_times(&by_rest, *count), true);
        if !self.from_the_rest.0.is_empty() {
            let by_forces = basis.times(&self.coordinates.mobility_times(&by_right), r.len());
            add_scaled(&mut by_rest, 1.0, &self.from_the_rest.transposed_times(&by_forces, r.len()));
        }
        let by_rest = self.times_diagonal(by_rest);
        let mut v = minus(&by_rest, &restriction.times(&basis.transposed_times(&by_rest, *count), r.len()));
        add_scaled(&mut v, 1.0, &restriction.times(&by_right, r.len()));
        v
    }

    fn cost(&self) -> f64 {
        self.cost
    }

    fn solves_in_a_product(&self) -> f64 {
        self.solves_in_a_product
    }
}
