//! The radial functions of `U(d) f = H1 f + H2 (f·d) d`, without the factor 1/4π or 1/8π.

use std::f64::consts::LN_2;

use crate::number::{Number, plus_twice_atanh};

/// How a point force is spread out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blob {
    /// Cortez (2001) in 2D; Cortez, Fauci and Medovikov (2005) in 3D.
    Cortez,
    /// `H1 = -ln R + ε²/R²`, `H2 = 1/R²` in 2D. In 3D it is the same as [`Blob::Cortez`].
    Algebraic,
    /// No blob: the singular Stokeslet, which skips points that coincide.
    Singular,
}

/// `H1` and `H2`, and `g1`, `g2`: their derivatives in r, divided by r.
#[derive(Clone, Copy)]
pub(crate) struct Profile<V> {
    pub(crate) h1: V,
    pub(crate) h2: V,
    pub(crate) g1: V,
    pub(crate) g2: V,
}

/// What the division leaves for the last stage.
pub(crate) type Seed<V> = [V; 5];

/// A blob's formula in three stages, so that the pair loop can start the square root and the
/// division of later pairs while it finishes this one.
pub(crate) trait Radial: Copy + Send + Sync {
    /// How many numbers of the seed `h1` and `h2` need.
    const SEED_FOR_VALUES: usize;
    /// How many the whole profile needs.
    const SEED_FOR_SLOPES: usize;
    /// Whether its root and its division are those of `1/√(r² + ε²)`.
    const TAKES_AN_INVERSE_ROOT: bool = false;

    /// The square root, from `r² + ε²`.
    fn root<V: Number>(self, r2_eps2: V) -> V;
    /// The divisions.
    fn invert<V: Number>(self, root: V) -> Seed<V>;
    /// The rest, which only multiplies and adds.
    fn finish<V: Number>(self, inverted: Seed<V>) -> Profile<V>;
    fn epsilon(self) -> f64;

    #[inline(always)]
    fn at<V: Number>(self, r2: V) -> Profile<V> {
        self.finish(self.invert(self.root(r2 + self.epsilon() * self.epsilon())))
    }
}

/// The 3D blob. With `SINGULAR`, ε may be zero.
#[derive(Clone, Copy)]
pub(crate) struct Cortez3<const SINGULAR: bool>(pub(crate) f64);

impl<const SINGULAR: bool> Radial for Cortez3<SINGULAR> {
    const SEED_FOR_VALUES: usize = 1;
    const SEED_FOR_SLOPES: usize = 1;
    const TAKES_AN_INVERSE_ROOT: bool = true;

    #[inline(always)]
    fn root<V: Number>(self, s: V) -> V {
        s.begin_an_inverse_root::<SINGULAR>()
    }

    #[inline(always)]
    fn invert<V: Number>(self, begun: V) -> Seed<V> {
        [begun.end_an_inverse_root::<SINGULAR>(); 5]
    }

    #[inline(always)]
    fn finish<V: Number>(self, [inverse, ..]: Seed<V>) -> Profile<V> {
        let eps2 = inverse.constant(self.0 * self.0);
        let square = inverse * inverse;
        let h2 = square * inverse;
        let g2 = h2 * square * -3.0;
        Profile { h1: eps2.fma(h2, inverse), h2, g1: eps2.fma(g2, -h2), g2 }
    }

    #[inline(always)]
    fn epsilon(self) -> f64 {
        self.0
    }
}

/// The 2D blob of Cortez (2001), with its ε.
#[derive(Clone, Copy)]
pub(crate) struct Cortez2(pub(crate) f64);

impl Radial for Cortez2 {
    const SEED_FOR_VALUES: usize = 3;
    const SEED_FOR_SLOPES: usize = 5;

    #[inline(always)]
    fn root<V: Number>(self, s: V) -> V {
        s.sqrt()
    }

    #[inline(always)]
    fn invert<V: Number>(self, r: V) -> Seed<V> {
        let eps = r.constant(self.0);
        let p = r + eps;
        let (power, k) = p.binade();
        let over_pr = (p * r).recip();
        let ratio = (p + eps) * over_pr;
        let rest = eps.fma(ratio, k * -LN_2);
        [(power - p) / (p + power), rest, ratio * (over_pr * r), over_pr, r]
    }

    #[inline(always)]
    fn finish<V: Number>(self, [s, rest, h2, over_pr, r]: Seed<V>) -> Profile<V> {
        let eps = r.constant(self.0);
        let g2 = (r + 3.0 * self.0).fma(r, eps * eps) * (over_pr * over_pr) * (over_pr * -2.0);
        // Incompressibility gives g1 = -3 H2 - r² g2.
        Profile { h1: plus_twice_atanh(rest, s), h2, g1: ((eps - r) * (r + eps)).fma(g2, h2 * -3.0), g2 }
    }

    #[inline(always)]
    fn epsilon(self) -> f64 {
        self.0
    }
}

/// The algebraic 2D blob, whose ε may be zero.
#[derive(Clone, Copy)]
pub(crate) struct Algebraic2(pub(crate) f64);

impl Radial for Algebraic2 {
    const SEED_FOR_VALUES: usize = 3;
    const SEED_FOR_SLOPES: usize = 3;

    #[inline(always)]
    fn root<V: Number>(self, s: V) -> V {
        // At distance 1 the logarithm vanishes, and every other term has a factor d = 0.
        s.or_where_zero(1.0)
    }

    #[inline(always)]
    fn invert<V: Number>(self, s: V) -> Seed<V> {
        let (power, k) = s.binade();
        [(s - power) / (s + power), k * LN_2, s.recip(), s, s]
    }

    #[inline(always)]
    fn finish<V: Number>(self, [s, rest, h2, ..]: Seed<V>) -> Profile<V> {
        let eps2 = s.constant(self.0 * self.0);
        let g2 = h2 * h2 * -2.0;
        Profile { h1: eps2.fma(h2, plus_twice_atanh(rest, s) * -0.5), h2, g1: eps2.fma(g2, -h2), g2 }
    }

    #[inline(always)]
    fn epsilon(self) -> f64 {
        self.0
    }
}
