//! Butcher's order conditions, one for each rooted tree.

/// Tables are checked up to this order.
pub(crate) const HIGHEST: usize = 8;

/// A rooted tree, reduced to what its condition needs: `Σ b_i weights_i = 1 / density`.
struct Tree {
    order: usize,
    density: f64,
    weights: Vec<f64>,
    /// The last subtree attached to the root. Attaching in order lists each tree once.
    last_branch: usize,
}

/// The highest order whose conditions all hold.
pub(crate) fn order(a: &[Vec<f64>], b: &[f64]) -> usize {
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let mut trees = vec![Tree { order: 1, density: 1.0, weights: vec![1.0; b.len()], last_branch: 0 }];
    for order in 1..=HIGHEST {
        let mut grown = Vec::new();
        for stem in &trees {
            let branches = trees.iter().enumerate().skip(stem.last_branch);
            for (index, branch) in branches.filter(|(_, branch)| stem.order + branch.order == order) {
                grown.push(Tree {
                    order,
                    density: stem.density / stem.order as f64 * order as f64 * branch.density,
                    weights: stem
                        .weights
                        .iter()
                        .zip(a)
                        .map(|(w, row)| w * dot(row, &branch.weights))
                        .collect(),
                    last_branch: index,
                });
            }
        }
        trees.append(&mut grown);
        let holds = |tree: &Tree| (dot(b, &tree.weights) - 1.0 / tree.density).abs() < 1e-12;
        if !trees.iter().filter(|tree| tree.order == order).all(holds) {
            return order - 1;
        }
    }
    HIGHEST
}
