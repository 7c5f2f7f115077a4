//! The number type of the pair formulas: one formula serves vectors, scalars and duals.
//!
//! Everything here is `inline(always)`: a call that is not inlined loses the vector instructions
//! that were chosen at run time. For the same reason the formulas use plain arrays and the functions
//! below, not `geometry`'s vectors: these hold registers, have two components in 2D, and fuse their sums.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::registers::Registers;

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
    /// The first of two stages that give `1/√self`. If it `SKIPS_ZERO`, they give zero for zero.
    fn begin_an_inverse_root<const SKIPS_ZERO: bool>(self) -> Self;
    /// The second stage.
    fn end_an_inverse_root<const SKIPS_ZERO: bool>(self) -> Self;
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

/// One vector register.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<R: Registers> {
    pub(crate) registers: R,
    pub(crate) register: R::Register,
}

impl<R: Registers> Lanes<R> {
    #[inline(always)]
    pub(crate) fn new(registers: R, register: R::Register) -> Self {
        Self { registers, register }
    }

    /// Another `register` of the same kind.
    #[inline(always)]
    fn with(self, register: R::Register) -> Self {
        Self { register, ..self }
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident) => {
        impl<R: Registers> $Trait for Lanes<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.registers.$method(self.register, other.register))
            }
        }
        impl<R: Registers> $Trait<f64> for Lanes<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<R: Registers> Neg for Lanes<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self.registers.neg(self.register))
    }
}

impl<R: Registers> Number for Lanes<R> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        self.with(self.registers.constant(value))
    }

    #[inline(always)]
    fn fma(self, factor: Self, addend: Self) -> Self {
        self.with(self.registers.fma(self.register, factor.register, addend.register))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.with(self.registers.sqrt(self.register))
    }

    #[inline(always)]
    fn begin_an_inverse_root<const SKIPS_ZERO: bool>(self) -> Self {
        self.with(self.registers.begin_an_inverse_root::<SKIPS_ZERO>(self.register))
    }

    #[inline(always)]
    fn end_an_inverse_root<const SKIPS_ZERO: bool>(self) -> Self {
        self.with(self.registers.end_an_inverse_root::<SKIPS_ZERO>(self.register))
    }

    #[inline(always)]
    fn or_where_zero(self, value: f64) -> Self {
        self.with(self.registers.or_where_zero(self.register, self.registers.constant(value)))
    }

    #[inline(always)]
    fn cut_off(self, key: Self, limit: f64) -> Self {
        self.with(self.registers.cut_off(self.register, key.register, self.registers.constant(limit)))
    }

    #[inline(always)]
    fn binade(self) -> (Self, Self) {
        let [power, k] = self.registers.binade(self.register);
        (self.with(power), self.with(k))
    }
}

#[cfg(test)]
mod tests {
    use pulp::Simd;

    use super::*;
    use crate::registers::Double;

    struct WorstError;

    impl pulp::WithSimd for WorstError {
        type Output = f64;

        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            let errors = (-40_000..40_000).map(|i| {
                let x = 1.0123f64.powi(i);
                let lanes = Lanes::new(Double(simd), simd.splat_f64s(x));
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
