//! A Cholesky factor in single precision. Solving with a large one is bound by memory, so that halves the
//! time.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, Par};

/// Sums in an inner product that do not wait on each other.
const LANES: usize = 16;

pub(super) struct Cholesky {
    /// Each column of L from its diagonal down.
    columns: Vec<Vec<f32>>,
}

impl Cholesky {
    /// `None` unless the `matrix` is positive definite. Its entries should be of about size 1.
    pub(super) fn new(mut matrix: Mat<f64>) -> Option<Self> {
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
        let column = |j: usize| matrix.col_as_slice(j)[j..].iter().map(|&entry| entry as f32).collect();
        Some(Self { columns: (0..size).map(column).collect() })
    }

    /// The square of its smallest pivot over its largest, which is at least the inverse of the matrix's
    /// condition number.
    pub(super) fn pivot_ratio(&self) -> f64 {
        let pivots = self.columns.iter().map(|column| f64::from(column[0]));
        (pivots.clone().fold(f64::INFINITY, f64::min) / pivots.fold(0.0, f64::max)).powi(2)
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        pulp::Arch::new().dispatch(Solve { factor: self, x });
    }
}

/// A solve that waits for `pulp` to choose the vector instructions.
struct Solve<'a> {
    factor: &'a Cholesky,
    x: &'a mut [f64],
}

impl pulp::WithSimd for Solve<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Self { factor, x } = self;
        for (j, column) in factor.columns.iter().enumerate() {
            let solved = x[j] / f64::from(column[0]);
            x[j] = solved;
            for (x, &entry) in x[j + 1..].iter_mut().zip(&column[1..]) {
                *x -= solved * f64::from(entry);
            }
        }
        for (j, column) in factor.columns.iter().enumerate().rev() {
            x[j] = (x[j] - dot(&column[1..], &x[j + 1..])) / f64::from(column[0]);
        }
    }
}

#[inline(always)]
fn dot(a: &[f32], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += f64::from(a[lane]) * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(&a, b)| f64::from(a) * b).sum();
    sums.iter().sum::<f64>() + rest
}
