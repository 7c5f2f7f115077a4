//! Inverse roots from AVX-512's estimate of 14 bits.
//!
//! Intel's processors take over twice as long for a square root and a division as for all the rest of a pair. AMD's hide
//! those behind the multiplications, and so would lose by six more of them.

use std::sync::LazyLock;

use pulp::Simd;
use pulp::x86::V4;

use super::{Registers, in_double_precision};

/// Registers of `f64` that refine an estimate of the inverse root to the last bit or so.
#[derive(Clone, Copy)]
pub(crate) struct Estimating(pub(crate) V4);

impl Estimating {
    /// Present if they are the quicker ones among some `instructions`.
    pub(crate) fn if_quicker(instructions: pulp::Arch) -> Option<Self> {
        static HAS_A_SLOW_DIVIDER: LazyLock<bool> = LazyLock::new(|| {
            raw_cpuid::CpuId::new().get_vendor_info().is_some_and(|vendor| vendor.as_str() == "GenuineIntel")
        });
        let pulp::Arch::V4(simd) = instructions else { return None };
        HAS_A_SLOW_DIVIDER.then_some(Self(simd))
    }
}

impl Registers for Estimating {
    in_double_precision!(V4);

    /// The distance is then a stage of its own, which shortens the chain of instructions that wait on each other.
    #[inline(always)]
    fn begin_an_inverse_root<const SKIPS_ZERO: bool>(self, a: Self::Register) -> Self::Register {
        a
    }

    /// With an estimate y and `e = 1 - a y²`, the root is `y (1 - e)^(-1/2)`. Its series is cut after e³, which leaves 6e-17.
    #[inline(always)]
    fn end_an_inverse_root<const SKIPS_ZERO: bool>(self, a: Self::Register) -> Self::Register {
        let simd = self.0;
        let mut y: Self::Register = pulp::cast(simd.avx512f._mm512_rsqrt14_pd(pulp::cast(a)));
        if SKIPS_ZERO {
            y = simd.select_f64s(simd.equal_f64s(a, self.splat(0.0)), self.splat(0.0), y);
        }
        let e = self.fma(self.neg(self.mul(a, y)), y, self.splat(1.0));
        let series = self.fma(e, self.fma(e, self.splat(5.0 / 16.0), self.splat(3.0 / 8.0)), self.splat(0.5));
        self.fma(self.mul(y, e), series, y)
    }
}

#[test]
fn the_refined_estimate_has_full_precision() {
    // The other processors never run this code.
    let Some(simd) = V4::try_new() else { return };
    let registers = Estimating(simd);
    let inverse_root =
        |a: f64| simd.reduce_max_f64s(registers.end_an_inverse_root::<true>(registers.splat(a)));
    for power in -40_000..40_000 {
        let a = 1.0123f64.powi(power);
        assert!((inverse_root(a) * a.sqrt() - 1.0).abs() <= 2.0 * f64::EPSILON, "{a}");
    }
    assert_eq!(inverse_root(0.0), 0.0);
}
