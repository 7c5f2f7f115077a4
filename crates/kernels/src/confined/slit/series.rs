//! Several functions of l², s² and d² as one Chebyshev series, from which the small terms are left out.

use pulp::{Simd, WithSimd};

use crate::chebyshev;
use crate::pairs::instructions;

/// This many terms in l² give a piece to rounding. Far away R nearly cancels A, and needs that.
pub(super) const RADIAL_TERMS: usize = 12;
/// The most terms in s² or in d².
pub(super) const MOST_TERMS: usize = 14;

/// The values of the functions. There is room for a whole register.
pub(super) type Functions = [f64; 8];

pub(super) struct Series {
    /// The degrees in s² and in d² of each term that matters, with its number of terms in l².
    terms: Vec<([usize; 2], usize)>,
    coefficients: Vec<Functions>,
}

#[inline(always)]
pub(super) fn add_scaled(sums: &mut Functions, factor: f64, terms: &Functions) {
    for lane in 0..sums.len() {
        sums[lane] += factor * terms[lane];
    }
}

/// Takes `samples` whose last index runs through `count` Chebyshev points to coefficients whose first runs through the degrees.
fn transformed(samples: &[Functions], count: usize) -> Vec<Functions> {
    let mut coefficients = Vec::with_capacity(samples.len());
    for degree in 0..count {
        let shares: Vec<_> = (0..count).map(|node| chebyshev::share(degree, node, count)).collect();
        for line in samples.chunks_exact(count) {
            let mut sums = Functions::default();
            for (share, sample) in shares.iter().zip(line) {
                add_scaled(&mut sums, *share, sample);
            }
            coefficients.push(sums);
        }
    }
    coefficients
}

impl Series {
    /// The series through some `samples`, which run through l² and these `counts` of s² and d². A term is left out if each
    /// function's part, times its one of the `factors`, is `negligible`.
    pub(super) fn through(
        mut samples: Vec<Functions>,
        counts: [usize; 2],
        factors: Functions,
        negligible: f64,
    ) -> Self {
        for count in [counts[1], counts[0], RADIAL_TERMS] {
            samples = transformed(&samples, count);
        }
        let magnitude = |functions: &Functions| {
            functions.iter().zip(factors).map(|(value, factor)| (value * factor).abs()).fold(0.0, f64::max)
        };
        let negligible = negligible.max(f64::EPSILON * magnitude(&samples[0]));
        let mut series = Self { terms: Vec::new(), coefficients: Vec::new() };
        for term in 0..counts[0] * counts[1] {
            let radial: Vec<_> = samples[term..].iter().step_by(counts[0] * counts[1]).copied().collect();
            if let Some(last) = radial.iter().rposition(|functions| magnitude(functions) > negligible) {
                series.terms.push(([term / counts[1], term % counts[1]], last + 1));
                series.coefficients.extend(&radial[..=last]);
            }
        }
        series
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.coefficients[..]) + size_of_val(&self.terms[..])
    }

    /// The functions at these `squares`, if `1 + l²` has this `middle` and `half` a range. If `SLOPES`, their derivatives by
    /// each square follow.
    pub(super) fn at<const SLOPES: bool>(
        &self,
        (middle, half): (f64, f64),
        squares: [f64; 3],
    ) -> [Functions; 4] {
        let variables = [(1.0 + squares[0] - middle) / half, 2.0 * squares[1] - 1.0, 2.0 * squares[2] - 1.0];
        instructions().dispatch(Evaluation::<SLOPES> { series: self, variables, per_square: half.recip() })
    }
}

/// A series at some values of its three variables, which waits for `pulp` to choose the vector instructions.
struct Evaluation<'a, const SLOPES: bool> {
    series: &'a Series,
    variables: [f64; 3],
    /// The first variable's derivative by l².
    per_square: f64,
}

#[inline(always)]
fn add_fused<S: Simd>(simd: S, sums: &mut Functions, factor: f64, terms: &Functions) {
    for (sum, &term) in S::as_mut_simd_f64s(sums).0.iter_mut().zip(S::as_simd_f64s(terms).0) {
        *sum = simd.mul_add_e_f64s(simd.splat_f64s(factor), term, *sum);
    }
}

impl<const SLOPES: bool> WithSimd for Evaluation<'_, SLOPES> {
    type Output = [Functions; 4];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let of_l = chebyshev::polynomials::<RADIAL_TERMS>(self.variables[0]);
        let of_s = chebyshev::polynomials::<MOST_TERMS>(self.variables[1]);
        let of_d = chebyshev::polynomials::<MOST_TERMS>(self.variables[2]);
        let (by_l, by_s, by_d) =
            (chebyshev::slopes(&of_l), chebyshev::slopes(&of_s), chebyshev::slopes(&of_d));
        let mut sums = [Functions::default(); 4];
        let mut coefficients = &self.series.coefficients[..];
        for &([i, j], length) in &self.series.terms {
            let mut value = Functions::default();
            let mut slope = Functions::default();
            for (degree, functions) in coefficients[..length].iter().enumerate().take(RADIAL_TERMS) {
                add_fused(simd, &mut value, of_l[degree], functions);
                if SLOPES {
                    add_fused(simd, &mut slope, by_l[degree], functions);
                }
            }
            coefficients = &coefficients[length..];
            add_fused(simd, &mut sums[0], of_s[i] * of_d[j], &value);
            if SLOPES {
                add_fused(simd, &mut sums[1], self.per_square * of_s[i] * of_d[j], &slope);
                add_fused(simd, &mut sums[2], 2.0 * by_s[i] * of_d[j], &value);
                add_fused(simd, &mut sums[3], 2.0 * of_s[i] * by_d[j], &value);
            }
        }
        sums
    }
}
