//! Close pairs, by a spatial index.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::{Bounds, Lattice, Vector, Vectors, flatten};

/// The index squares distances, which would overflow beyond this coordinate.
const LARGEST_COORDINATE: f64 = 1e150;
/// Squares round otherwise than lengths. The index searches this much wider, and the lengths decide.
const SEARCH_MARGIN: f64 = 1e-12;
/// A median needs no more samples than this.
const SPACING_SAMPLES: usize = 2000;

/// The pairs `[i, j]` with `i < j` that are at most `range` apart, in order. Points that are not
/// finite have no neighbours. The search is lazy, so a caller can stop at a limit.
pub fn pairs_within(points: Vectors<'_>, range: f64) -> impl Iterator<Item = [usize; 2]> + '_ {
    image_pairs_within(points, range, Lattice::default()).map(|(pair, _)| pair)
}

/// [`pairs_within`] among points that repeat in a `lattice`. Each pair comes with the shift that takes its second point
/// to the image that is meant. A point may so be paired with itself.
pub fn image_pairs_within(
    points: Vectors<'_>,
    range: f64,
    lattice: Lattice,
) -> impl Iterator<Item = ([usize; 2], Vector)> + '_ {
    let mut entries = Vec::new();
    for (index, point) in points.iter().enumerate() {
        if point.to_array().iter().all(|coordinate| coordinate.abs() < LARGEST_COORDINATE) {
            entries.push(GeomWithData::new(lattice.nearest(point).to_array(), index));
        }
    }
    let tree = RTree::bulk_load(entries.clone());
    let to_the_cell = lattice.periods() / 2.0 + Vector::from([range; 3]);
    entries.into_iter().flat_map(move |entry| {
        let in_the_cell = Vector::from(*entry.geom());
        let mut pairs = Vec::new();
        for step in lattice.shifts_around(in_the_cell, to_the_cell) {
            let place = (in_the_cell - step).to_array();
            for other in tree.locate_within_distance(place, range * range * (1.0 + SEARCH_MARGIN)) {
                let pair = [entry.data, other.data];
                if (entry.data, [0.0; 3]) >= (other.data, step.to_array()) {
                    continue;
                }
                let mut shift = Vector::ZERO;
                if lattice.is_periodic() {
                    let [first, second] = pair.map(|point| lattice.shift_near(points.at(point)));
                    shift = lattice.shift_near(first - second + step);
                }
                if (points.span(pair) + shift).length() <= range {
                    pairs.push((pair, shift));
                }
            }
        }
        pairs.sort_by_key(|&(pair, _)| pair);
        pairs
    })
}

/// Finite points that repeat in a lattice, ready to be searched for the nearest image.
pub struct NearestImage {
    within_a_cell: Nearest,
    lattice: Lattice,
}

impl NearestImage {
    /// An index of `points`.
    pub fn new(points: impl IntoIterator<Item = Vector>, lattice: Lattice) -> Self {
        let wrapped = flatten(points.into_iter().map(|point| lattice.nearest(point)), 3);
        Self { within_a_cell: Nearest::new(Vectors::new(&wrapped, 3)), lattice }
    }

    /// The distance from a `place` to the nearest image of any of them.
    pub fn distance(&self, place: Vector) -> f64 {
        // Along each axis, the nearest image is within half a period.
        let shifts = self.lattice.shifts_around(place, self.lattice.periods());
        shifts.map(|shift| self.within_a_cell.distance(place - shift)).fold(f64::INFINITY, f64::min)
    }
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
