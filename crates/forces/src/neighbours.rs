//! Close pairs, by a spatial index.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::point::{get, length, span};

/// The pairs `[i, j]` with `i < j` that are at most `range` apart, in order. Points that are not
/// finite have no neighbours. The search is lazy, so a caller can stop at a limit.
pub fn pairs_within(x: &[f64], dimension: usize, range: f64) -> impl Iterator<Item = [usize; 2]> + '_ {
    let points = (0..x.len() / dimension).map(|index| GeomWithData::new(get(x, dimension, index), index));
    let points: Vec<_> = points.filter(|point| point.geom().iter().all(|x| x.abs() < 1e150)).collect();
    let tree = RTree::bulk_load(points.clone());
    points.into_iter().flat_map(move |point| {
        // The squares round otherwise than the lengths, and the lengths decide.
        let found = tree.locate_within_distance(*point.geom(), range * range * (1.0 + 1e-12));
        let pairs = found.map(|other| [point.data, other.data]);
        let mut pairs: Vec<_> =
            pairs.filter(|&[i, j]| i < j && length(span(x, dimension, [i, j])) <= range).collect();
        pairs.sort_unstable();
        pairs
    })
}

/// The median distance from a point to its nearest neighbour; `None` for a single point.
pub fn typical_spacing(x: &[f64], dimension: usize) -> Option<f64> {
    let points: Vec<_> = (0..x.len() / dimension).map(|index| get(x, dimension, index)).collect();
    let tree = RTree::bulk_load(points.clone());
    // The nearest of all is the point itself.
    let nearest = |point: &[f64; 3]| {
        tree.nearest_neighbor_iter_with_distance_2(*point).nth(1).map(|(_, square)| square.sqrt())
    };
    let mut spacings: Vec<_> = points.iter().step_by(points.len() / 2000 + 1).filter_map(nearest).collect();
    spacings.sort_by(f64::total_cmp);
    spacings.get(spacings.len() / 2).copied()
}
