//! Close pairs, by a spatial index.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::{Bounds, Vector, Vectors};

/// The index squares distances, which would overflow beyond this coordinate.
const LARGEST_COORDINATE: f64 = 1e150;
/// Squares round otherwise than lengths. The index searches this much wider, and the lengths decide.
const SEARCH_MARGIN: f64 = 1e-12;
/// A median needs no more samples than this.
const SPACING_SAMPLES: usize = 2000;

/// The pairs `[i, j]` with `i < j` that are at most `range` apart, in order. Points that are not
/// finite have no neighbours. The search is lazy, so a caller can stop at a limit.
pub fn pairs_within(points: Vectors<'_>, range: f64) -> impl Iterator<Item = [usize; 2]> + '_ {
    let mut entries = Vec::new();
    for (index, point) in points.iter().enumerate() {
        let coordinates = point.to_array();
        if coordinates.iter().all(|coordinate| coordinate.abs() < LARGEST_COORDINATE) {
            entries.push(GeomWithData::new(coordinates, index));
        }
    }
    let tree = RTree::bulk_load(entries.clone());
    entries.into_iter().flat_map(move |entry| {
        let mut pairs = Vec::new();
        for other in tree.locate_within_distance(*entry.geom(), range * range * (1.0 + SEARCH_MARGIN)) {
            let pair = [entry.data, other.data];
            if entry.data < other.data && points.span(pair).length() <= range {
                pairs.push(pair);
            }
        }
        pairs.sort_unstable();
        pairs
    })
}

/// Finite points, ready to be searched for the nearest.
pub struct Nearest(RTree<GeomWithData<[f64; 3], usize>>);

impl Nearest {
    /// An index of `points`.
    pub fn new(points: Vectors) -> Self {
        let entry = |(index, point): (usize, Vector)| GeomWithData::new(point.to_array(), index);
        Self(RTree::bulk_load(points.iter().enumerate().map(entry).collect()))
    }

    /// The numbers of the points within this `range` of a `place`, in order.
    pub fn within(&self, place: Vector, range: f64) -> Vec<usize> {
        let near = self.0.locate_within_distance(place.to_array(), range * range);
        let mut numbers: Vec<_> = near.map(|entry| entry.data).collect();
        numbers.sort_unstable();
        numbers
    }

    /// The distances from `point` to all indexed points, the shortest first.
    fn distances(&self, point: Vector) -> impl Iterator<Item = f64> {
        self.0.nearest_neighbor_iter_with_distance_2(point.to_array()).map(|(_, square)| square.sqrt())
    }

    /// The number of the point that is nearest to a `place`; `None` if there are none.
    pub fn to(&self, place: Vector) -> Option<usize> {
        self.0.nearest_neighbor(place.to_array()).map(|point| point.data)
    }

    /// The distance from `point` to the nearest.
    pub fn distance(&self, point: Vector) -> f64 {
        self.distances(point).next().unwrap_or(f64::INFINITY)
    }
}

/// The median distance from a point to its nearest neighbour; `None` for a single point.
pub fn typical_spacing(points: Vectors) -> Option<f64> {
    let nearest = Nearest::new(points);
    let mut spacings = Vec::new();
    for point in points.iter().step_by(points.count() / SPACING_SAMPLES + 1) {
        // The nearest of all is the point itself.
        spacings.extend(nearest.distances(point).nth(1));
    }
    spacings.sort_by(f64::total_cmp);
    spacings.get(spacings.len() / 2).copied()
}

/// Some of the points `x`, halved across their longest side again and again until no part has more than the
/// `most`.
pub fn clusters(x: Vectors, mut points: Vec<usize>, most: usize) -> Vec<Vec<usize>> {
    if points.len() <= most {
        return vec![points];
    }
    let axis = Bounds::around(points.iter().map(|&point| x.at(point))).longest_axis(x.dimension());
    points.sort_by(|&a, &b| x.coordinate(a, axis).total_cmp(&x.coordinate(b, axis)));
    let second = points.split_off(points.len() / 2);
    [clusters(x, points, most), clusters(x, second, most)].concat()
}
