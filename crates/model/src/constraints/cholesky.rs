//! A Cholesky factor with few digits. Solving with a large one is bound by memory, and so takes as long as it has bytes.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Mat, Par};
use stokeslet_geometry::flat::max_norm;

/// Sums in an inner product that do not wait on each other.
const LANES: usize = 32;
/// Below this ratio of the squares of its pivots, a factor in single precision is of no use.
const SMALLEST_RATIO: f64 = 1e-6;
/// From this ratio on, 16 bits give a solve three or four digits. The stages of a step bend a body by about as much.
const SMALLEST_RATIO_FOR_16_BITS: f64 = 0.1;
/// A factor of fewer unknowns stays in the processor's caches.
const FEWEST_UNKNOWNS_FOR_16_BITS: usize = 2000;

/// How an entry is kept.
trait Stored: Copy + Into<f64> {
    /// The largest entry of a column is kept as this number.
    const LARGEST: f64;

    fn nearest(value: f64) -> Self;
}

impl Stored for f32 {
    const LARGEST: f64 = 1.0;

    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Stored for i16 {
    const LARGEST: f64 = i16::MAX as f64;

    fn nearest(value: f64) -> Self {
        (value + 0.5f64.copysign(value)) as i16
    }
}

/// A column of L.
struct Column<T> {
    diagonal: f64,
    /// The entries below that, in this `unit`.
    below: Vec<T>,
    unit: f64,
}

enum Columns {
    Single(Vec<Column<f32>>),
    Short(Vec<Column<i16>>),
}

pub(super) struct Cholesky(Columns);

fn columns_of<T: Stored>(factor: &Mat<f64>) -> Vec<Column<T>> {
    let mut columns = Vec::new();
    for j in 0..factor.ncols() {
        let below = &factor.col_as_slice(j)[j + 1..];
        let unit = (max_norm(below) / T::LARGEST).max(f64::MIN_POSITIVE);
        let below = below.iter().map(|entry| T::nearest(entry * unit.recip())).collect();
        columns.push(Column { diagonal: factor[(j, j)], below, unit });
    }
    columns
}

impl Cholesky {
    /// The factor of the `matrix` whose lower half is given; `None` unless that is positive definite and well enough
    /// conditioned. The columns of `right` are solved for with all digits.
    pub(super) fn new(mut matrix: Mat<f64>, right: &mut Mat<f64>) -> Option<Self> {
        let size = matrix.nrows();
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default()));
        cholesky_in_place(
            matrix.as_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .ok()?;
        // This is at least the inverse of the condition number.
        let pivots = (0..size).map(|j| matrix[(j, j)]);
        let ratio = (pivots.clone().fold(f64::INFINITY, f64::min) / pivots.fold(0.0, f64::max)).powi(2);
        if ratio < SMALLEST_RATIO {
            return None;
        }
        solve_lower_triangular_in_place(matrix.as_ref(), right.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(matrix.transpose(), right.as_mut(), Par::Seq);
        Some(Self(if ratio >= SMALLEST_RATIO_FOR_16_BITS && size >= FEWEST_UNKNOWNS_FOR_16_BITS {
            Columns::Short(columns_of(&matrix))
        } else {
            Columns::Single(columns_of(&matrix))
        }))
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        match &self.0 {
            Columns::Single(columns) => pulp::Arch::new().dispatch(Solve { columns, x }),
            Columns::Short(columns) => pulp::Arch::new().dispatch(Solve { columns, x }),
        }
    }
}

/// A solve that waits for `pulp` to choose the vector instructions.
struct Solve<'a, T> {
    columns: &'a [Column<T>],
    x: &'a mut [f64],
}

impl<T: Stored> pulp::WithSimd for Solve<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Self { columns, x } = self;
        for (j, Column { diagonal, below, unit }) in columns.iter().enumerate() {
            x[j] /= diagonal;
            let factor = x[j] * unit;
            for (x, &entry) in x[j + 1..].iter_mut().zip(below) {
                *x -= factor * entry.into();
            }
        }
        for (j, Column { diagonal, below, unit }) in columns.iter().enumerate().rev() {
            x[j] = (x[j] - unit * dot(below, &x[j + 1..])) / diagonal;
        }
    }
}

#[inline(always)]
fn dot<T: Stored>(a: &[T], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += a[lane].into() * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(&a, b)| a.into() * b).sum();
    sums.iter().sum::<f64>() + rest
}
