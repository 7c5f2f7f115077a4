//! Flat arrays, read and written one vector at a time.

use std::ops::Range;

use crate::{Bounds, Vector};

/// Points lie on one line if none is farther from it than this share of its length.
const ON_ONE_LINE: f64 = 1e-7;

/// A flat array of positions, forces or velocities.
#[derive(Clone, Copy, Debug)]
pub struct Vectors<'a> {
    numbers: &'a [f64],
    dimension: usize,
}

impl<'a> Vectors<'a> {
    /// `numbers` holds `dimension` components, 2 or 3, for each vector.
    #[inline]
    pub fn new(numbers: &'a [f64], dimension: usize) -> Self {
        Self { numbers, dimension }
    }

    /// 2 or 3.
    pub fn dimension(self) -> usize {
        self.dimension
    }

    /// The number of vectors.
    pub fn count(self) -> usize {
        self.numbers.len() / self.dimension
    }

    /// The vector with this number.
    #[inline(always)]
    pub fn at(self, index: usize) -> Vector {
        Vector::from_components(&self.numbers[index * self.dimension..][..self.dimension])
    }

    /// One component of the vector with this number.
    #[inline]
    pub fn coordinate(self, index: usize, axis: usize) -> f64 {
        self.numbers[index * self.dimension + axis]
    }

    /// The vector from the first of two points to the second.
    #[inline(always)]
    pub fn span(self, [from, to]: [usize; 2]) -> Vector {
        self.at(to) - self.at(from)
    }

    /// The vectors with these numbers.
    pub fn part(self, range: Range<usize>) -> Self {
        Self::new(&self.numbers[range.start * self.dimension..range.end * self.dimension], self.dimension)
    }

    /// All vectors, in order.
    pub fn iter(self) -> impl ExactSizeIterator<Item = Vector> + Clone + 'a {
        self.numbers.chunks_exact(self.dimension).map(Vector::from_components)
    }

    /// The mean of all vectors.
    pub fn mean(self) -> Vector {
        self.iter().sum::<Vector>() / self.count() as f64
    }

    /// Each vector less the mean.
    pub fn arms(self) -> impl ExactSizeIterator<Item = Vector> + Clone + 'a {
        let center = self.mean();
        self.iter().map(move |point| point - center)
    }

    /// Whether no turn leaves all these points in place: in 2D they differ, and in 3D they are not on one
    /// line.
    pub fn show_every_turn(self) -> bool {
        let [length, width] = self.length_and_width();
        if self.dimension == 2 { length > 0.0 } else { width > ON_ONE_LINE * length }
    }

    /// The longest span from the first point, and how far the points get from the line along that span.
    pub fn length_and_width(self) -> [f64; 2] {
        let spans = (0..self.count()).map(|point| self.span([0, point]));
        let longest = spans.clone().max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
        [longest.length(), spans.map(|span| span.cross(longest.direction()).length()).fold(0.0, f64::max)]
    }

    /// The box around the points.
    pub fn bounds(self) -> Bounds {
        Bounds::around(self.iter())
    }

    /// The size of the cloud of points: the diagonal of the box around it.
    pub fn extent(self) -> f64 {
        self.bounds().sides().length()
    }
}

/// A flat array of vectors to add to.
#[derive(Debug)]
pub struct VectorsMut<'a> {
    numbers: &'a mut [f64],
    dimension: usize,
}

impl<'a> VectorsMut<'a> {
    /// `numbers` holds `dimension` components, 2 or 3, for each vector.
    #[inline]
    pub fn new(numbers: &'a mut [f64], dimension: usize) -> Self {
        Self { numbers, dimension }
    }

    /// Adds `term` to the vector with this number.
    #[inline(always)]
    pub fn add(&mut self, index: usize, term: Vector) {
        let sum = &mut self.numbers[index * self.dimension..][..self.dimension];
        sum[0] += term.x;
        sum[1] += term.y;
        if let Some(z) = sum.get_mut(2) {
            *z += term.z;
        }
    }

    /// Action and reaction: adds `term` to the first of two vectors, and takes it from the second.
    #[inline(always)]
    pub fn add_opposite(&mut self, [first, second]: [usize; 2], term: Vector) {
        self.add(first, term);
        self.add(second, -term);
    }
}

/// `vectors` as one flat array, with `dimension` components for each.
pub fn flatten(vectors: impl IntoIterator<Item = Vector>, dimension: usize) -> Vec<f64> {
    let vectors = vectors.into_iter();
    let mut numbers = Vec::with_capacity(vectors.size_hint().0 * dimension);
    for vector in vectors {
        numbers.extend([vector.x, vector.y]);
        if dimension == 3 {
            numbers.push(vector.z);
        }
    }
    numbers
}
