//! The matrix from the forces of a shape's panels to the velocities at their middles, times 8πμ.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use rayon::prelude::*;
use stokeslet_geometry::{Nearest, Vector, Vectors, clusters, flatten};

use super::element::{Element, Response};

/// Up to this many panels, the whole matrix is factored.
pub(in crate::solids::layer) const MOST_AS_A_WHOLE: usize = 500;
/// Beyond that, blocks of up to this many panels are. Larger ones save few steps of GMRES.
pub(in crate::solids::layer) const MOST_IN_A_BLOCK: usize = 128;

fn applied(response: &Response, force: Vector) -> Vector {
    response[0] * force.x + response[1] * force.y + response[2] * force.z
}

/// The matrix's part that the panels' point forces leave out, and the factors of its diagonal blocks.
pub(super) struct Matrix {
    pub(super) elements: Vec<Element>,
    /// For each panel, the middles that are near it, with what its point forces lack there.
    lacks: Vec<Vec<(usize, Response)>>,
    /// For each shell, the inverse of its size.
    gauges: Vec<f64>,
    blocks: Vec<Block>,
}

/// Panels that lie together, and the factors of the matrix among them.
struct Block {
    panels: Vec<usize>,
    factors: PartialPivLu<f64>,
}

impl Matrix {
    pub(super) fn new(elements: Vec<Element>, middles: &[Vector]) -> Self {
        let x = flatten(middles.iter().copied(), 3);
        let x = Vectors::new(&x, 3);
        let index = Nearest::new(x);
        let lacks_of = |element: &Element| {
            let near = index.within(element.centroid, element.range);
            near.into_iter().map(|target| (target, element.lack(middles[target]))).collect()
        };
        let lacks = elements.par_iter().map(lacks_of).collect();

        let mut areas = vec![0.0; elements.iter().map(|element| element.shell + 1).max().unwrap_or(0)];
        for element in &elements {
            areas[element.shell] += element.area;
        }
        let gauges = areas.into_iter().map(|area| area.sqrt().recip()).collect();

        let mut matrix = Self { elements, lacks, gauges, blocks: Vec::new() };
        let most = if middles.len() <= MOST_AS_A_WHOLE { MOST_AS_A_WHOLE } else { MOST_IN_A_BLOCK };
        let groups = clusters(x, (0..middles.len()).collect(), most);
        matrix.blocks = groups.into_par_iter().map(|panels| matrix.block(panels, middles)).collect();
        matrix
    }

    fn block(&self, mut panels: Vec<usize>, middles: &[Vector]) -> Block {
        panels.sort_unstable();
        let mut entries = Mat::<f64>::zeros(3 * panels.len(), 3 * panels.len());
        for (column, &panel) in panels.iter().enumerate() {
            let source = &self.elements[panel];
            let mut add = |row: usize, response: Response| {
                for axis in 0..3 {
                    for component in 0..3 {
                        entries[(3 * row + component, 3 * column + axis)] += response[axis][component];
                    }
                }
            };
            for (row, &target) in panels.iter().enumerate() {
                add(row, source.by_rule(middles[target]));
                let Element { normal, shell, .. } = self.elements[target];
                if shell == source.shell {
                    add(row, source.normal.to_array().map(|along| normal * (along * self.gauges[shell])));
                }
            }
            for (target, lack) in &self.lacks[panel] {
                if let Ok(row) = panels.binary_search(target) {
                    add(row, *lack);
                }
            }
        }
        Block { panels, factors: entries.partial_piv_lu() }
    }

    /// What the sum over the point forces lacks of its product with the panels' `forces`.
    ///
    /// A uniform pressure on a shell moves nothing. A normal velocity in proportion to it picks the forces that hold
    /// none.
    pub(super) fn lack(&self, forces: &[Vector]) -> Vec<Vector> {
        let mut pressures = vec![0.0; self.gauges.len()];
        for (element, &force) in self.elements.iter().zip(forces) {
            pressures[element.shell] += self.gauges[element.shell] * element.normal.dot(force);
        }
        let mut u: Vec<_> =
            self.elements.iter().map(|element| element.normal * pressures[element.shell]).collect();
        for (lacks, &force) in self.lacks.iter().zip(forces) {
            for (target, lack) in lacks {
                u[*target] += applied(lack, force);
            }
        }
        u
    }

    /// What the sum over the point forces lacks at any other `place`.
    pub(super) fn lack_at(&self, place: Vector, force_of: impl Fn(usize) -> Vector) -> Vector {
        let mut lack = Vector::ZERO;
        for (panel, element) in self.elements.iter().enumerate() {
            if element.is_near(place) {
                lack += applied(&element.lack(place), force_of(panel));
            }
        }
        lack
    }

    /// Solves with each block by itself.
    pub(super) fn solved_in_blocks(&self, right: &[Vector]) -> Vec<Vector> {
        self.in_blocks(right, |factors, column| factors.solve_in_place(column))
    }

    /// The transpose of [`Self::solved_in_blocks`].
    pub(super) fn solved_in_transposed_blocks(&self, right: &[Vector]) -> Vec<Vector> {
        self.in_blocks(right, |factors, column| factors.solve_transpose_in_place(column))
    }

    fn in_blocks(&self, right: &[Vector], solve: fn(&PartialPivLu<f64>, MatMut<f64>)) -> Vec<Vector> {
        let of_a_block = |Block { panels, factors }: &Block| {
            let mut own = flatten(panels.iter().map(|&panel| right[panel]), 3);
            solve(factors, MatMut::from_column_major_slice_mut(&mut own, 3 * panels.len(), 1));
            own
        };
        let of_blocks: Vec<_> = self.blocks.par_iter().map(of_a_block).collect();
        let mut solution = vec![Vector::ZERO; right.len()];
        for (block, own) in self.blocks.iter().zip(&of_blocks) {
            for (&panel, value) in block.panels.iter().zip(Vectors::new(own, 3).iter()) {
                solution[panel] = value;
            }
        }
        solution
    }
}
