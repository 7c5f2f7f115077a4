//! What carries a cluster's forces and receives its flow: its own points, or the nodes of a grid.
//!
//! Far from a cluster, its points act as forces on its grid do. The derivative and the adjoint are those
//! of that interpolated sum, so the grids stay fixed while the points move within them.

use std::array::from_fn;

use stokeslet_geometry::{Vector, VectorsMut};

use super::grid::{Basis, Grid};
use crate::pairs::Side;
use crate::products::{ADJOINT, DERIVATIVE, DISPLACEMENTS, FORCES, POSITIONS, VELOCITY};

pub(super) struct Carriers<const I: usize, const O: usize> {
    inputs: [Vec<f64>; I],
    pub(super) sums: [Vec<f64>; O],
    /// The velocity due to f, whose gradient the derivative and the adjoint need.
    velocity: Vec<f64>,
    /// Absent if they are points.
    pub(super) grid: Option<Grid>,
}

impl<const I: usize, const O: usize> Carriers<I, O> {
    /// The last input, to which the first sum is the mobility's response: f, its change, or φ.
    const SOURCES: usize = I - 1;

    pub(super) fn points(inputs: [Vec<f64>; I]) -> Self {
        Self::with_no_sums(inputs, None)
    }

    /// The nodes of a `grid`, with the sources of some `finer` carriers spread over them.
    pub(super) fn on_a_grid(d: usize, grid: Grid, finer: &[&Self]) -> Self {
        let mut inputs = from_fn(|k| if k == POSITIONS { grid.points() } else { vec![0.0; grid.len() * d] });
        for carriers in finer {
            carriers.pass_up(d, &grid, &mut inputs);
        }
        Self::with_no_sums(inputs, Some(grid))
    }

    fn with_no_sums(inputs: [Vec<f64>; I], grid: Option<Grid>) -> Self {
        let zeros = || vec![0.0; inputs[POSITIONS].len()];
        let sums = from_fn(|_| zeros());
        let velocity = if I == VELOCITY { Vec::new() } else { zeros() };
        Self { inputs, sums, velocity, grid }
    }

    pub(super) fn count(&self, d: usize) -> usize {
        self.inputs[POSITIONS].len() / d
    }

    /// Other points must keep this far from the cluster's box.
    pub(super) fn clearance(&self) -> f64 {
        self.grid.as_ref().map_or(0.0, |grid| grid.clearance)
    }

    /// The carriers' side of the whole product.
    pub(super) fn side(&mut self) -> Side<'_, I, O> {
        Side {
            inputs: self.inputs.each_ref().map(Vec::as_slice),
            sums: self.sums.each_mut().map(Vec::as_mut_slice),
        }
    }

    /// The carriers' side of the velocity sum that gives the response to the sources.
    pub(super) fn side_of_the_sources(&mut self) -> Side<'_, 2, 1> {
        Side { inputs: [&self.inputs[POSITIONS], &self.inputs[Self::SOURCES]], sums: [&mut self.sums[0]] }
    }

    /// The carriers' side of the sum that gives the velocity due to f.
    pub(super) fn side_of_the_forces(&mut self) -> Side<'_, 2, 1> {
        Side { inputs: [&self.inputs[POSITIONS], &self.inputs[FORCES]], sums: [&mut self.velocity] }
    }

    /// Spreads their sources over a coarser `grid`.
    fn pass_up(&self, d: usize, grid: &Grid, coarser: &mut [Vec<f64>; I]) {
        let mut basis = Basis::default();
        for (point, x) in self.inputs[POSITIONS].chunks_exact(d).enumerate() {
            grid.find_basis(x, &mut basis);
            let input = |k: usize| &self.inputs[k][point * d..][..d];
            grid.spread(&basis.values, 1.0, input(FORCES), &mut coarser[FORCES]);
            if I != VELOCITY {
                grid.spread(&basis.values, 1.0, input(Self::SOURCES), &mut coarser[Self::SOURCES]);
            }
            // A force that moves is a dipole.
            if I == DERIVATIVE && self.grid.is_none() {
                for c in 0..d {
                    let along = grid.differentiated(&basis, c);
                    grid.spread(&along, input(DISPLACEMENTS)[c], input(FORCES), &mut coarser[Self::SOURCES]);
                }
            }
        }
    }

    /// Interpolates what a `coarser` grid has received.
    pub(super) fn receive(&mut self, d: usize, coarser: &Self) {
        let Some(grid) = &coarser.grid else { return };
        let response = &coarser.sums[0];
        let velocity = &coarser.velocity;
        let mut basis = Basis::default();
        for (point, x) in self.inputs[POSITIONS].chunks_exact(d).enumerate() {
            grid.find_basis(x, &mut basis);
            let input = |k: usize| Vector::from_components(&self.inputs[k][point * d..][..d]);
            VectorsMut::new(&mut self.sums[0], d).add(point, grid.gather(&basis.values, response));
            if I == VELOCITY {
                continue;
            }
            if self.grid.is_some() {
                VectorsMut::new(&mut self.velocity, d).add(point, grid.gather(&basis.values, velocity));
                continue;
            }
            // Only points move, and so feel the gradient of the flow.
            for c in 0..d {
                let along = grid.differentiated(&basis, c);
                let slope = grid.gather(&along, velocity);
                if I == ADJOINT {
                    self.sums[O - 1][point * d + c] +=
                        input(Self::SOURCES).dot(slope) + input(FORCES).dot(grid.gather(&along, response));
                } else {
                    VectorsMut::new(&mut self.sums[0], d).add(point, slope * input(DISPLACEMENTS)[c]);
                }
            }
        }
    }
}
