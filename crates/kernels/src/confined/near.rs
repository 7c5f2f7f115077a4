//! The part of a blob that dies out within a cutoff, and its sum over the images in a lattice.
//!
//! It is the blob less a polynomial in r², which stands for the smooth part. Only `g2` is fitted. The other radial
//! functions are its exact integrals, so the flow is free of divergence and has exact derivatives, and it ends at the
//! cutoff without a jump.

use stokeslet_geometry::{Bounds, Lattice, Vector, Vectors};

use super::mixture::Mixture;
use crate::blob::{Algebraic2, Blob, Cortez2, Cortez3, Profile, Radial, Seed};
use crate::boundary::{Reflected, Wall};
use crate::chebyshev;
use crate::direct::{Kernel, Product};
use crate::free::Free;
use crate::number::Number;
use crate::pairs::{Pairs, sum};
use crate::plain::{self, PressureProfile, Profiles};
use crate::tile::Term;

/// `g2` is sampled at this many points, which give it to rounding at the finest accuracy.
const SAMPLES: usize = 44;
/// The fit ends at coefficients below this share of the accuracy. The wall's dipoles take `g2` with a large factor.
const SHARE_OF_THE_FIT: f64 = 0.1;
/// Below this share of the largest, a coefficient is rounding.
const ROUNDING: f64 = 4e-16;
/// Adding this and taking it away again rounds a number to a whole one.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// A blob's near part.
pub(super) struct Near {
    kernel: Kernel,
    pub(super) cutoff: f64,
    /// The smooth part's H1, H2 and `g2` in powers of `2 r²/cutoff² - 1`: an even and an odd power in each entry, the
    /// highest first.
    powers: Vec<[[f64; 3]; 2]>,
}

/// The powers of x in `constant + factor ∫₁ˣ p`, where p has these `powers`.
fn integral(constant: f64, factor: f64, powers: &[f64]) -> Vec<f64> {
    let mut integral = vec![constant];
    for (power, coefficient) in powers.iter().enumerate() {
        let term = factor * coefficient / (power + 1) as f64;
        integral.push(term);
        integral[0] -= term;
    }
    integral
}

impl Near {
    /// What the `smooth` part leaves of a `kernel` within a `cutoff`, to this relative `accuracy`.
    pub(super) fn new(kernel: Kernel, smooth: &Mixture, cutoff: f64, accuracy: f64) -> Self {
        let half = cutoff * cutoff / 2.0;
        let samples: Vec<_> =
            (0..SAMPLES).map(|node| smooth.g2(half * (1.0 + chebyshev::point(node, SAMPLES)))).collect();
        let coefficient = |degree| {
            (0..SAMPLES).map(|node| samples[node] * chebyshev::share(degree, node, SAMPLES)).sum::<f64>()
        };
        let coefficients: Vec<_> = (0..SAMPLES).map(coefficient).collect();
        let at_the_cutoff = plain::profile(kernel, 2.0 * half);
        let negligible =
            (SHARE_OF_THE_FIT * accuracy * at_the_cutoff.g2.abs()).max(ROUNDING * coefficients[0].abs());
        let kept =
            coefficients.iter().take_while(|coefficient| coefficient.abs() > negligible).count().max(1);
        let g2 = chebyshev::powers(&coefficients[..kept]);
        let h2 = integral(at_the_cutoff.h2, half / 2.0, &g2);
        let mut g1: Vec<_> = h2.iter().map(|h2| -((kernel.dimension + 1) as f64) * h2).collect();
        for (power, g2) in g2.iter().enumerate() {
            g1[power] -= half * g2;
            g1[power + 1] -= half * g2;
        }
        let h1 = integral(at_the_cutoff.h1, half / 2.0, &g1);
        let of_a_power = |power: usize| [&h1, &h2, &g2].map(|all| all.get(power).copied().unwrap_or(0.0));
        let powers =
            (0..h1.len().div_ceil(2)).rev().map(|pair| [of_a_power(2 * pair), of_a_power(2 * pair + 1)]);
        Self { kernel, cutoff, powers: powers.collect() }
    }

    /// The smooth part's H1, H2 and `g2`, and the derivative of `g2` in r².
    fn smooth_part(&self, r2: f64) -> ([f64; 3], f64) {
        let stretch = 2.0 / (self.cutoff * self.cutoff);
        let x = r2 * stretch - 1.0;
        let mut values = [0.0; 3];
        let mut slope = 0.0;
        for [even, odd] in &self.powers {
            for coefficients in [odd, even] {
                slope = slope * x + values[2];
                for function in 0..3 {
                    values[function] = values[function] * x + coefficients[function];
                }
            }
        }
        (values, slope * stretch)
    }

    /// Adds a `product` over all images in a `lattice`, and over their reflections in some `walls`. All is in the frame
    /// of the walls.
    pub(super) fn add(&self, lattice: Lattice, walls: &[Wall], product: &mut Product) {
        let epsilon = self.kernel.epsilon;
        // The singular formulas hold for any ε, and here they cost no more.
        match (self.kernel.dimension, self.kernel.blob) {
            (2, Blob::Cortez) => self.add_of::<_, 2>(Cortez2(epsilon), lattice, walls, product),
            (2, Blob::Algebraic | Blob::Singular) => {
                self.add_of::<_, 2>(Algebraic2(epsilon), lattice, walls, product)
            }
            (_, Blob::Cortez | Blob::Algebraic | Blob::Singular) => {
                self.add_of::<_, 3>(Cortez3::<true>(epsilon), lattice, walls, product)
            }
        }
    }

    fn add_of<R: Radial, const D: usize>(
        &self,
        blob: R,
        lattice: Lattice,
        walls: &[Wall],
        product: &mut Product,
    ) {
        let radial = Screened::<R, D> { blob, powers: &self.powers, limit: self.cutoff * self.cutoff };
        match product {
            Product::Velocity(pairs) => self.add_images::<_, D, 2, 1>(radial, lattice, walls, pairs),
            Product::Derivative(pairs) => self.add_images::<_, D, 4, 1>(radial, lattice, walls, pairs),
            Product::Adjoint(pairs) => self.add_images::<_, D, 3, 2>(radial, lattice, walls, pairs),
        }
    }

    fn add_images<R: Radial, const D: usize, const I: usize, const O: usize>(
        &self,
        radial: R,
        lattice: Lattice,
        walls: &[Wall],
        pairs: &mut Pairs<I, O>,
    ) where
        Free<R>: Term<D, I, O>,
        Reflected<Wall, R>: Term<D, I, O>,
    {
        let first = Vectors::new(pairs.a.inputs[0], D).bounds();
        let second = pairs.b.as_ref().map_or(first, |b| Vectors::new(b.inputs[0], D).bounds());
        let counts = cells_across(lattice, self.cutoff);
        let block = Lattice::new(Vector::from_fn(|axis| lattice.periods()[axis] * counts[axis] as f64));
        for cell in 0..counts.iter().product() {
            let place = [cell % counts[0], cell / counts[0] % counts[1], cell / (counts[0] * counts[1])];
            let offset = Vector::from_fn(|axis| lattice.periods()[axis] * place[axis] as f64);
            let mut shifted = Bounds { low: second.low + offset, high: second.high + offset };
            if block.gap(first, shifted) >= self.cutoff {
                continue;
            }
            sum(Wrapped::new(Free(radial), block, offset), pairs);
            for &wall in walls {
                shifted.low[D - 1] = 2.0 * wall.at - second.high[D - 1];
                shifted.high[D - 1] = 2.0 * wall.at - second.low[D - 1];
                if block.gap(first, shifted) < self.cutoff {
                    sum(Wrapped::new(Reflected { image: wall, radial }, block, offset), pairs);
                }
            }
        }
    }
}

/// The cells along each axis of the smallest block in which a point has at most one image within the `cutoff` of another.
pub(super) fn cells_across(lattice: Lattice, cutoff: f64) -> [usize; 3] {
    lattice.periods().to_array().map(
        |period| {
            if period > 0.0 { (2.0 * cutoff / period).ceil() as usize } else { 1 }
        },
    )
}

/// What a near part leaves of its blob.
pub(super) struct SmoothPart<'a>(pub(super) &'a Near);

impl Profiles for SmoothPart<'_> {
    fn of_the_velocity(&self, r2: f64) -> Profile<f64> {
        let Self(near) = self;
        if r2 >= near.cutoff * near.cutoff {
            return near.kernel.of_the_velocity(r2);
        }
        let ([h1, h2, g2], _) = near.smooth_part(r2);
        Profile { h1, h2, g1: -((near.kernel.dimension + 1) as f64) * h2 - r2 * g2, g2 }
    }

    fn of_the_pressure(&self, r2: f64) -> PressureProfile {
        let Self(near) = self;
        if r2 >= near.cutoff * near.cutoff {
            return near.kernel.of_the_pressure(r2);
        }
        let ([_, h2, g2], change) = near.smooth_part(r2);
        let d = near.kernel.dimension as f64;
        PressureProfile { p: (d + 2.0) * h2 + r2 * g2, slope: (d + 4.0) * g2 + 2.0 * r2 * change }
    }
}

impl Profiles for Near {
    fn of_the_velocity(&self, r2: f64) -> Profile<f64> {
        let (whole, smooth) = (self.kernel.of_the_velocity(r2), SmoothPart(self).of_the_velocity(r2));
        Profile {
            h1: whole.h1 - smooth.h1,
            h2: whole.h2 - smooth.h2,
            g1: whole.g1 - smooth.g1,
            g2: whole.g2 - smooth.g2,
        }
    }

    fn of_the_pressure(&self, r2: f64) -> PressureProfile {
        let (whole, smooth) = (self.kernel.of_the_pressure(r2), SmoothPart(self).of_the_pressure(r2));
        PressureProfile { p: whole.p - smooth.p, slope: whole.slope - smooth.slope }
    }
}

/// A near part in the pair loop. Its polynomials hide the wait for the square root, so no stage runs ahead.
#[derive(Clone, Copy)]
struct Screened<'a, R, const D: usize> {
    blob: R,
    powers: &'a [[[f64; 3]; 2]],
    /// The square of the cutoff.
    limit: f64,
}

impl<R: Radial, const D: usize> Radial for Screened<'_, R, D> {
    const SEED_FOR_VALUES: usize = 1;
    const SEED_FOR_SLOPES: usize = 1;
    const TAKES_AN_INVERSE_ROOT: bool = R::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn root<V: Number>(self, r2: V) -> V {
        r2
    }

    #[inline(always)]
    fn invert<V: Number>(self, r2: V) -> Seed<V> {
        [r2; _]
    }

    #[inline(always)]
    fn finish<V: Number>(self, [r2, ..]: Seed<V>) -> Profile<V> {
        let whole = self.blob.at(r2);
        let x = r2 * (2.0 / self.limit) + -1.0;
        let square = x * x;
        let mut sums = [[x.constant(0.0); 3]; 2];
        for coefficients in self.powers {
            for parity in 0..2 {
                for function in 0..3 {
                    sums[parity][function] =
                        sums[parity][function].fma(square, x.constant(coefficients[parity][function]));
                }
            }
        }
        let [even, odd] = sums;
        let h1 = (whole.h1 - odd[0].fma(x, even[0])).cut_off(r2, self.limit);
        let h2 = (whole.h2 - odd[1].fma(x, even[1])).cut_off(r2, self.limit);
        let g2 = (whole.g2 - odd[2].fma(x, even[2])).cut_off(r2, self.limit);
        Profile { h1, h2, g1: -r2.fma(g2, h2 * (D + 1) as f64), g2 }
    }

    /// The stages pass r² itself, and the blob adds its own ε².
    #[inline(always)]
    fn epsilon(self) -> f64 {
        0.0
    }
}

/// A term between a point and the nearest of those images of another that lie in one cell of each block.
#[derive(Clone, Copy)]
struct Wrapped<T> {
    term: T,
    /// That cell's place in its block.
    offset: Vector,
    /// The block's length along each axis, and one over that. Both are 0 where it does not repeat.
    periods: Vector,
    inverses: Vector,
}

impl<T> Wrapped<T> {
    fn new(term: T, block: Lattice, offset: Vector) -> Self {
        let periods = block.periods();
        Self {
            term,
            offset,
            periods,
            inverses: periods.map(|period| if period > 0.0 { period.recip() } else { 0.0 }),
        }
    }
}

impl<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize> Term<D, I, O> for Wrapped<T> {
    const TAKES_AN_INVERSE_ROOT: bool = T::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn add<V: Number>(self, _: Seed<V>, [a, mut b]: [[[V; D]; I]; 2], sums: &mut [[[V; D]; O]; 2]) {
        for c in 0..D {
            let place = b[0][c] + self.offset[c];
            let rounder = place.constant(ROUNDER);
            let blocks = (a[0][c] - place).fma(place.constant(self.inverses[c]), rounder) - rounder;
            b[0][c] = blocks.fma(place.constant(self.periods[c]), place);
        }
        self.term.add(self.term.invert(self.term.root(a[0], b[0])), [a, b], sums);
    }
}
