//! Dual numbers over vector registers. `num-dual` needs an ordered scalar, which a register is not.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::number::Number;

/// A value and its derivative along one direction.
#[derive(Clone, Copy)]
pub(crate) struct Dual<V>(pub(crate) V, pub(crate) V);

impl<V: Number> Dual<V> {
    #[inline(always)]
    pub(crate) fn fixed(value: V) -> Self {
        Self(value, value.constant(0.0))
    }

    #[inline(always)]
    pub(crate) fn zip<const D: usize>(values: [V; D], changes: [V; D]) -> [Self; D] {
        let mut duals = [Self::fixed(values[0]); D];
        for c in 0..D {
            duals[c] = Self(values[c], changes[c]);
        }
        duals
    }

    #[inline(always)]
    pub(crate) fn changes<const D: usize>(duals: [Self; D]) -> [V; D] {
        let mut changes = [duals[0].1; D];
        for c in 0..D {
            changes[c] = duals[c].1;
        }
        changes
    }
}

macro_rules! operator {
    ($Trait:ident<$Other:ty>, $method:ident, |$a:ident, $b:ident| $result:expr) => {
        #[allow(clippy::suspicious_arithmetic_impl, reason = "the product and quotient rules")]
        impl<V: Number> $Trait<$Other> for Dual<V> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: $Other) -> Self {
                let $a = self;
                $result
            }
        }
    };
}
operator!(Add<Self>, add, |a, b| Dual(a.0 + b.0, a.1 + b.1));
operator!(Sub<Self>, sub, |a, b| Dual(a.0 - b.0, a.1 - b.1));
operator!(Mul<Self>, mul, |a, b| Dual(a.0 * b.0, a.0.fma(b.1, a.1 * b.0)));
operator!(Add<f64>, add, |a, b| Dual(a.0 + b, a.1));
operator!(Mul<f64>, mul, |a, b| Dual(a.0 * b, a.1 * b));
operator!(Div<Self>, div, |a, b| {
    let inverse = b.0.recip();
    let quotient = a.0 * inverse;
    Dual(quotient, (a.1 - quotient * b.1) * inverse)
});

impl<V: Number> Neg for Dual<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl<V: Number> Number for Dual<V> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::fixed(self.0.constant(value))
    }

    #[inline(always)]
    fn fma(self, factor: Self, addend: Self) -> Self {
        Self(self.0.fma(factor.0, addend.0), self.0.fma(factor.1, self.1.fma(factor.0, addend.1)))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.0.sqrt();
        Self(root, self.1 / (root + root))
    }

    #[inline(always)]
    fn begin_an_inverse_root<const SKIPS_ZERO: bool>(self) -> Self {
        let inverse = self.0.begin_an_inverse_root::<SKIPS_ZERO>().end_an_inverse_root::<SKIPS_ZERO>();
        Self(inverse, (self.1 * -0.5) * inverse * (inverse * inverse))
    }

    #[inline(always)]
    fn end_an_inverse_root<const SKIPS_ZERO: bool>(self) -> Self {
        self
    }

    #[inline(always)]
    fn or_where_zero(self, value: f64) -> Self {
        Self(self.0.or_where_zero(value), self.1)
    }

    #[inline(always)]
    fn cut_off(self, key: Self, limit: f64) -> Self {
        Self(self.0.cut_off(key.0, limit), self.1.cut_off(key.0, limit))
    }

    #[inline(always)]
    fn binade(self) -> (Self, Self) {
        let (power, k) = self.0.binade();
        (Self::fixed(power), Self::fixed(k))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let inverse = self.0.recip();
        Self(inverse, -(self.1 * inverse * inverse))
    }
}
