//! `geometry`'s neighbours, for flat arrays.

use stokeslet_geometry::Vectors;

/// The pairs that are at most `range` apart.
pub fn pairs_within(x: &[f64], dimension: usize, range: f64) -> impl Iterator<Item = [usize; 2]> + '_ {
    stokeslet_geometry::pairs_within(Vectors::new(x, dimension), range)
}

/// The median distance from a point to its nearest neighbour.
pub fn typical_spacing(x: &[f64], dimension: usize) -> Option<f64> {
    stokeslet_geometry::typical_spacing(Vectors::new(x, dimension))
}
