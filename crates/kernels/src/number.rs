//! The number type of the pair formulas: one formula serves vectors, scalars and duals.
//!
//! Everything here is `inline(always)`: a call that is not inlined loses the vector instructions
//! that were chosen at run time. For the same reason the formulas use plain arrays and the functions
//! below, not `geometry`'s vectors: these hold registers, have two components in 2D, and fuse their sums.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::Simd;

pub(crate) trait Number:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// A constant of the same kind as `self`.
    fn constant(self, value: f64) -> Self;
    /// `self * factor + addend`, fused where the processor can.
    fn fma(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    /// `self`, with `value` in place of zeros.
    fn or_where_zero(self, value: f64) -> Self;
    /// `self`, with zeros where the `key` has reached the `limit`.
    fn cut_off(self, key: Self, limit: f64) -> Self;
    /// `(2^k, k)` with `self / 2^k` in `[1/√2, √2)`. Both count as constants.
    fn binade(self) -> (Self, Self);

    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }
}

/// `rest + 2 atanh s`. With `s = (x - 2^k) / (x + 2^k)` and `rest = k ln 2`, that is `ln x`.
///
/// The caller divides, so that it can do so well ahead.
#[inline(always)]
pub(crate) fn plus_twice_atanh<V: Number>(rest: V, s: V) -> V {
    // Chebyshev fit of (2 atanh(s)/s - 2)/s² for |s| ≤ 3 - 2√2; it adds under 2e-18 to the result.
    const C: [f64; 7] = [
        0.666666666666667,
        0.39999999999899505,
        0.28571428625975487,
        0.2222221113479508,
        0.18182889125261723,
        0.15331721600556042,
        0.14616449685043406,
    ];
    let z = s * s;
    let z2 = z * z;
    let t0 = z.fma(s.constant(C[0]), s.constant(2.0));
    let t1 = z.fma(s.constant(C[2]), s.constant(C[1]));
    let t2 = z.fma(s.constant(C[4]), s.constant(C[3]));
    let t3 = z.fma(s.constant(C[6]), s.constant(C[5]));
    t3.fma(z2, t2).fma(z2, t1).fma(z2, t0).fma(s, rest)
}

#[inline(always)]
pub(crate) fn fused_dot<V: Number, const D: usize>(a: [V; D], b: [V; D]) -> V {
    fused_dot_onto(a[0] * b[0], &a[1..], &b[1..])
}

/// `sum + a·b`.
#[inline(always)]
pub(crate) fn fused_dot_onto<V: Number>(mut sum: V, a: &[V], b: &[V]) -> V {
    for c in 0..a.len() {
        sum = a[c].fma(b[c], sum);
    }
    sum
}

#[inline(always)]
pub(crate) fn minus<V: Number, const D: usize>(mut a: [V; D], b: [V; D]) -> [V; D] {
    for c in 0..D {
        a[c] = a[c] - b[c];
    }
    a
}

#[inline(always)]
pub(crate) fn scaled<V: Number, const D: usize>(factor: V, mut a: [V; D]) -> [V; D] {
    for c in 0..D {
        a[c] = factor * a[c];
    }
    a
}

/// `sum += factor * a`.
#[inline(always)]
pub(crate) fn add_scaled<V: Number, const D: usize>(sum: &mut [V; D], factor: V, a: [V; D]) {
    for c in 0..D {
        sum[c] = factor.fma(a[c], sum[c]);
    }
}

#[inline(always)]
pub(crate) fn add_to<V: Number, const D: usize>(sum: &mut [V; D], a: [V; D]) {
    for c in 0..D {
        sum[c] = sum[c] + a[c];
    }
}

/// One vector register of `f64`.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    /// The proof that the processor has the instructions; it takes no space.
    pub(crate) simd: S,
    pub(crate) register: S::f64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, register: S::f64s) -> Self {
        Self { simd, register }
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $Trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(self.simd, self.simd.$instruction(self.register, other.register))
            }
        }
        impl<S: Simd> $Trait<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(self.simd, self.simd.neg_f64s(self.register))
    }
}

/// The exponent's bits in an `f64`.
const EXPONENT: u64 = 0x7ff0 << 48;
/// The number of bits below the exponent in an `f64`.
pub(crate) const MANTISSA_BITS: u32 = 52;
/// What an `f64` adds to its exponent to store it.
const BIAS: f64 = 1023.0;
/// Added to a number's bits, this carries into the exponent from a mantissa of √2 up.
const ROUND_UP: u64 = 1f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits();

impl<S: Simd> Number for Lanes<S> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::new(self.simd, self.simd.splat_f64s(value))
    }

    #[inline(always)]
    fn fma(self, factor: Self, addend: Self) -> Self {
        Self::new(self.simd, self.simd.mul_add_e_f64s(self.register, factor.register, addend.register))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self::new(self.simd, self.simd.sqrt_f64s(self.register))
    }

    #[inline(always)]
    fn or_where_zero(self, value: f64) -> Self {
        let simd = self.simd;
        let zero = simd.equal_f64s(self.register, simd.splat_f64s(0.0));
        Self::new(simd, simd.select_f64s(zero, simd.splat_f64s(value), self.register))
    }

    #[inline(always)]
    fn cut_off(self, key: Self, limit: f64) -> Self {
        let simd = self.simd;
        let is_beyond = simd.greater_than_or_equal_f64s(key.register, simd.splat_f64s(limit));
        Self::new(simd, simd.select_f64s(is_beyond, simd.splat_f64s(0.0), self.register))
    }

    #[inline(always)]
    fn binade(self) -> (Self, Self) {
        let simd = self.simd;
        let rounded = simd.add_u64s(simd.transmute_u64s_f64s(self.register), simd.splat_u64s(ROUND_UP));
        let power = simd.and_u64s(rounded, simd.splat_u64s(EXPONENT));
        if S::IS_SCALAR {
            let k = (bytemuck::cast::<_, u64>(power) >> MANTISSA_BITS) as f64 - BIAS;
            return (Self::new(simd, simd.transmute_f64s_u64s(power)), self.constant(k));
        }
        // pulp shifts 32-bit words only. The exponent lands on bit 32, which is the unit of 2^20.
        let shifted = simd.wrapping_dyn_shr_u32s(bytemuck::cast(power), simd.splat_u32s(20));
        let offset = f64::from(1 << 20);
        let biased = Self::new(simd, simd.or_f64s(bytemuck::cast(shifted), simd.splat_f64s(offset)));
        (Self::new(simd, simd.transmute_f64s_u64s(power)), biased - (offset + BIAS))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct WorstError;

    impl pulp::WithSimd for WorstError {
        type Output = f64;

        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            let errors = (-40_000..40_000).map(|i| {
                let x = 1.0123f64.powi(i);
                let lanes = Lanes::new(simd, simd.splat_f64s(x));
                let (power, k) = lanes.binade();
                let ln = simd.reduce_max_f64s(
                    plus_twice_atanh(k * std::f64::consts::LN_2, (lanes - power) / (lanes + power)).register,
                );
                (ln - x.ln()).abs() / x.ln().abs().max(1e-3)
            });
            errors.fold(0.0, f64::max)
        }
    }

    #[test]
    fn the_vector_logarithm_has_full_precision() {
        for arch in [pulp::Arch::new(), pulp::Arch::Scalar] {
            assert!(arch.dispatch(WorstError) <= 2.0 * f64::EPSILON);
        }
    }
}
