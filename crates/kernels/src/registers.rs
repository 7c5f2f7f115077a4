//! The vector instructions of the pair loops: in double or in single precision, and with the quicker of two inverse roots.
//!
//! Everything here is `inline(always)`: a call that is not inlined loses the instructions that were chosen at run time.

#[cfg(target_arch = "x86_64")]
mod estimating;

use bytemuck::Pod;
use pulp::Simd;

#[cfg(target_arch = "x86_64")]
pub(crate) use estimating::Estimating;

/// The number in one lane of a register.
pub(crate) trait Lane: Pod + Into<f64> {
    fn nearest(value: f64) -> Self;
}

impl Lane for f64 {
    #[inline(always)]
    fn nearest(value: f64) -> Self {
        value
    }
}

impl Lane for f32 {
    #[inline(always)]
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

/// A kind of register with its instructions. A value is the proof that the processor has them, and takes no space.
pub(crate) trait Registers: Copy + Send + Sync + 'static {
    type Simd: Simd;
    type Lane: Lane;
    type Register: Pod + Send + Sync;
    const LANES: usize = size_of::<Self::Register>() / size_of::<Self::Lane>();

    fn simd(self) -> Self::Simd;
    fn splat(self, value: Self::Lane) -> Self::Register;
    fn sum_of_the_lanes(self, a: Self::Register) -> Self::Lane;
    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sub(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn mul(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn div(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn neg(self, a: Self::Register) -> Self::Register;
    fn sqrt(self, a: Self::Register) -> Self::Register;
    /// `a b + c`, fused where the processor can.
    fn fma(self, a: Self::Register, b: Self::Register, c: Self::Register) -> Self::Register;
    /// `a`, with `value` in place of zeros.
    fn or_where_zero(self, a: Self::Register, value: Self::Register) -> Self::Register;
    /// `a`, with zeros where the `key` has reached the `limit`.
    fn cut_off(self, a: Self::Register, key: Self::Register, limit: Self::Register) -> Self::Register;
    /// `[2^k, k]` with `a / 2^k` in `[1/√2, √2)`.
    fn binade(self, a: Self::Register) -> [Self::Register; 2];

    #[inline(always)]
    fn constant(self, value: f64) -> Self::Register {
        self.splat(Lane::nearest(value))
    }

    /// The first of two stages that give `1/√a`. If it `SKIPS_ZERO`, they give zero for zero.
    #[inline(always)]
    fn begin_an_inverse_root<const SKIPS_ZERO: bool>(self, a: Self::Register) -> Self::Register {
        self.sqrt(if SKIPS_ZERO { self.or_where_zero(a, self.constant(f64::INFINITY)) } else { a })
    }

    /// The second stage.
    #[inline(always)]
    fn end_an_inverse_root<const SKIPS_ZERO: bool>(self, begun: Self::Register) -> Self::Register {
        self.div(self.constant(1.0), begun)
    }
}

/// The methods that are one of `pulp`'s instructions each.
macro_rules! instructions {
    ($($method:ident($($operand:ident),+) = $instruction:ident;)+) => {$(
        #[inline(always)]
        fn $method(self, $($operand: Self::Register),+) -> Self::Register {
            self.0.$instruction($($operand),+)
        }
    )+};
}

/// All that the registers of `f64` share, for a type that wraps a `Simd`.
macro_rules! in_double_precision {
    ($S:ty) => {
        type Simd = $S;
        type Lane = f64;
        type Register = <$S as Simd>::f64s;

        #[inline(always)]
        fn simd(self) -> $S {
            self.0
        }

        #[inline(always)]
        fn splat(self, value: f64) -> Self::Register {
            self.0.splat_f64s(value)
        }

        #[inline(always)]
        fn sum_of_the_lanes(self, a: Self::Register) -> f64 {
            self.0.reduce_sum_f64s(a)
        }

        $crate::registers::instructions! {
            add(a, b) = add_f64s;
            sub(a, b) = sub_f64s;
            mul(a, b) = mul_f64s;
            div(a, b) = div_f64s;
            neg(a) = neg_f64s;
            sqrt(a) = sqrt_f64s;
            fma(a, b, c) = mul_add_e_f64s;
        }

        #[inline(always)]
        fn or_where_zero(self, a: Self::Register, value: Self::Register) -> Self::Register {
            self.0.select_f64s(self.0.equal_f64s(a, self.splat(0.0)), value, a)
        }

        #[inline(always)]
        fn cut_off(self, a: Self::Register, key: Self::Register, limit: Self::Register) -> Self::Register {
            self.0.select_f64s(self.0.greater_than_or_equal_f64s(key, limit), self.splat(0.0), a)
        }

        #[inline(always)]
        fn binade(self, a: Self::Register) -> [Self::Register; 2] {
            $crate::registers::binade(self.0, a)
        }
    };
}
use {in_double_precision, instructions};

/// Registers of `f64`.
#[derive(Clone, Copy)]
pub(crate) struct Double<S>(pub(crate) S);

impl<S: Simd> Registers for Double<S> {
    in_double_precision!(S);
}

/// The exponent's bits in an `f64`.
const EXPONENT: u64 = 0x7ff0 << 48;
/// The number of bits below the exponent in an `f64`.
pub(crate) const MANTISSA_BITS: u32 = 52;
/// What an `f64` adds to its exponent to store it.
const BIAS: f64 = 1023.0;
/// Added to a number's bits, this carries into the exponent from a mantissa of √2 up.
const ROUND_UP: u64 = 1f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits();

#[inline(always)]
fn binade<S: Simd>(simd: S, a: S::f64s) -> [S::f64s; 2] {
    let rounded = simd.add_u64s(simd.transmute_u64s_f64s(a), simd.splat_u64s(ROUND_UP));
    let power = simd.and_u64s(rounded, simd.splat_u64s(EXPONENT));
    if S::IS_SCALAR {
        let k = (bytemuck::cast::<_, u64>(power) >> MANTISSA_BITS) as f64 - BIAS;
        return [simd.transmute_f64s_u64s(power), simd.splat_f64s(k)];
    }
    // pulp shifts 32-bit words only. The exponent lands on bit 32, which is the unit of 2^20.
    let shifted = simd.wrapping_dyn_shr_u32s(bytemuck::cast(power), simd.splat_u32s(20));
    let offset = f64::from(1 << 20);
    let biased = simd.or_f64s(bytemuck::cast(shifted), simd.splat_f64s(offset));
    [simd.transmute_f64s_u64s(power), simd.sub_f64s(biased, simd.splat_f64s(offset + BIAS))]
}

/// Registers of `f32`, which hold twice the points.
#[derive(Clone, Copy)]
pub(crate) struct Single<S>(pub(crate) S);

impl<S: Simd> Registers for Single<S> {
    type Simd = S;
    type Lane = f32;
    type Register = S::f32s;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn splat(self, value: f32) -> S::f32s {
        self.0.splat_f32s(value)
    }

    #[inline(always)]
    fn sum_of_the_lanes(self, a: S::f32s) -> f32 {
        self.0.reduce_sum_f32s(a)
    }

    instructions! {
        add(a, b) = add_f32s;
        sub(a, b) = sub_f32s;
        mul(a, b) = mul_f32s;
        div(a, b) = div_f32s;
        neg(a) = neg_f32s;
        sqrt(a) = sqrt_f32s;
        fma(a, b, c) = mul_add_e_f32s;
    }

    #[inline(always)]
    fn or_where_zero(self, a: S::f32s, value: S::f32s) -> S::f32s {
        self.0.select_f32s(self.0.equal_f32s(a, self.splat(0.0)), value, a)
    }

    #[inline(always)]
    fn cut_off(self, a: S::f32s, key: S::f32s, limit: S::f32s) -> S::f32s {
        self.0.select_f32s(self.0.greater_than_or_equal_f32s(key, limit), self.splat(0.0), a)
    }

    /// Lane by lane, since only the sums of 2D need it, and those are in double precision.
    fn binade(self, a: S::f32s) -> [S::f32s; 2] {
        let mut both = [a; 2];
        let [powers, exponents] = both.each_mut().map(lanes_mut::<Self>);
        for (power, exponent) in powers.iter_mut().zip(exponents) {
            [*power, *exponent] = binade(pulp::Scalar::new(), f64::from(*power)).map(f32::nearest);
        }
        both
    }
}

/// The lanes of a `register`.
#[inline(always)]
pub(crate) fn lanes_mut<R: Registers>(register: &mut R::Register) -> &mut [R::Lane] {
    bytemuck::cast_slice_mut(std::slice::from_mut(register))
}
