//! Butcher's order conditions, one for each rooted tree.

use stokeslet_geometry::flat::dot;

/// Tables are checked up to this order.
const HIGHEST: usize = 8;
/// A condition holds to this much, so that coefficients of 13 digits pass.
const TOLERANCE: f64 = 1e-12;

/// A rooted tree, reduced to what its condition needs: `Σ b_i weights_i = 1 / density`.
struct Tree {
    order: usize,
    density: f64,
    weights: Vec<f64>,
    /// The last subtree attached to the root. Attaching in order lists each tree once.
    last_branch: usize,
}

impl Tree {
    /// This tree with `branch`, which has the number `index`, attached to its root.
    fn with_branch(&self, branch: &Self, index: usize, a: &[Vec<f64>]) -> Self {
        let order = self.order + branch.order;
        let mut weights = self.weights.clone();
        for (weight, row) in weights.iter_mut().zip(a) {
            *weight *= dot(row, &branch.weights[..row.len()]);
        }
        let density = self.density / self.order as f64 * order as f64 * branch.density;
        Self { order, density, weights, last_branch: index }
    }

    fn holds(&self, b: &[f64]) -> bool {
        (dot(b, &self.weights) - 1.0 / self.density).abs() < TOLERANCE
    }
}

/// The highest order whose conditions all hold.
pub(crate) fn order(a: &[Vec<f64>], b: &[f64]) -> usize {
    let mut trees = vec![Tree { order: 1, density: 1.0, weights: vec![1.0; b.len()], last_branch: 0 }];
    for order in 1..=HIGHEST {
        let mut grown = Vec::new();
        for stem in &trees {
            for (index, branch) in trees.iter().enumerate().skip(stem.last_branch) {
                if stem.order + branch.order == order {
                    grown.push(stem.with_branch(branch, index, a));
                }
            }
        }
        trees.append(&mut grown);
        if trees.iter().any(|tree| tree.order == order && !tree.holds(b)) {
            return order - 1;
        }
    }
    HIGHEST
}
