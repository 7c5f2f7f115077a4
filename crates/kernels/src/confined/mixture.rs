//! Every blob as a sum of Gaussians, `H2(r) = ∫ ω(t) exp(-t r²) dt`.
//!
//! Each Gaussian is a Stokeslet in its own right: it is free of divergence and positive, and its images cancel it on a
//! wall. Those with `t < ξ²` make up the blob's smooth part, and the others die out within a few 1/ξ. That is Ewald's
//! split, and it holds although the blobs have algebraic tails.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};
use std::sync::LazyLock;

use stokeslet_geometry::large_gauss;

use crate::blob::Blob;
use crate::direct::Kernel;

/// The rule for each octave of √t. It integrates the narrowest peak that matters to rounding.
static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| large_gauss(16));
/// `exp(-x²)` is below rounding from this x on.
pub(super) const DIED_OUT: f64 = 6.0;
/// The narrow Gaussians' integral over a plane halves with each octave, and is below rounding after this many.
const OCTAVES_OF_THE_TAIL: usize = 56;

/// The Gaussians of a blob's smooth part, at the nodes of a rule in t.
pub(super) struct Mixture {
    kernel: Kernel,
    /// ξ.
    sharpness: f64,
    /// Each one's t.
    rates: Vec<f64>,
    /// Each one's `ω dt`.
    weights: Vec<f64>,
}

/// The transforms along a wall of the potentials from which the flow follows, at one wave number k and one distance ζ
/// from the plane. With `B = -Σ exp(-t r²)/4t²`, the Stokeslet is `(∇² - ∇∇) B`.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    /// `k² B`.
    pub(super) b: f64,
    /// `B'/ζ`, where a prime is the derivative in ζ.
    pub(super) c: f64,
    /// `-c'/ζ`, which is the transform of H2.
    pub(super) d: f64,
    /// `-d'/2ζ`.
    pub(super) e: f64,
    /// `-e'/2ζ`.
    pub(super) f: f64,
}

impl Moments {
    pub(super) const COUNT: usize = 5;

    pub(super) fn from_array([b, c, d, e, f]: [f64; Self::COUNT]) -> Self {
        Self { b, c, d, e, f }
    }

    pub(super) fn to_array(self) -> [f64; Self::COUNT] {
        [self.b, self.c, self.d, self.e, self.f]
    }
}

/// What each Gaussian gives the moments of one wave number, in the plane of its centre.
pub(super) struct Wave {
    terms: Vec<[f64; Moments::COUNT]>,
    /// For k = 0, where `c` is infinite and only its differences count: the part of `c(0)` that the narrow Gaussians hold.
    of_the_tail: Option<f64>,
}

/// How each Gaussian has fallen at one distance.
pub(super) struct Decay {
    /// `exp(-t ζ²)`.
    factors: Vec<f64>,
    /// `exp(-t ζ²) - 1`, with all its digits.
    changes: Vec<f64>,
}

/// `ω dt / d√t` of a blob, at `root = √t`.
fn density(kernel: Kernel, root: f64) -> f64 {
    let a = kernel.epsilon * root;
    let gaussian = (-a * a).exp();
    let omega = match (kernel.dimension, kernel.blob) {
        (2, Blob::Cortez) => (1.0 - 2.0 * a * a) * libm::erfc(a) + FRAC_2_SQRT_PI * a * gaussian,
        (2, Blob::Algebraic | Blob::Singular) => gaussian,
        (_, Blob::Cortez | Blob::Algebraic | Blob::Singular) => FRAC_2_SQRT_PI * root * gaussian,
    };
    2.0 * root * omega
}

/// The nodes and the weights of the rule for an interval.
pub(super) fn rule_between(low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> {
    RULE.iter().map(move |(place, weight)| (low + (high - low) * place, (high - low) * weight))
}

impl Mixture {
    /// The Gaussians of a `kernel` with `√t` below this `sharpness`, for distances and reciprocal wave numbers up to the
    /// `longest`.
    pub(super) fn new(kernel: Kernel, sharpness: f64, longest: f64) -> Self {
        let mut mixture = Self { kernel, sharpness, rates: Vec::new(), weights: Vec::new() };
        // Below this, no distance tells the Gaussians apart, and no wave is left in them.
        let lowest = 1.0 / (2.0 * DIED_OUT * longest).max(kernel.epsilon);
        let mut high = sharpness;
        while high > 0.0 {
            let low = if high > lowest { high / 2.0 } else { 0.0 };
            for (root, weight) in rule_between(low, high) {
                mixture.rates.push(root * root);
                mixture.weights.push(weight * density(kernel, root));
            }
            high = low;
        }
        mixture
    }

    fn terms(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.rates.iter().copied().zip(self.weights.iter().copied())
    }

    /// The integral of `exp(-t r²)` over a wall.
    fn over_a_wall(&self, rate: f64) -> f64 {
        if self.kernel.dimension == 2 { (PI / rate).sqrt() } else { PI / rate }
    }

    /// The terms for the wave number `k` along a wall.
    pub(super) fn wave(&self, k: f64) -> Wave {
        let mut terms = Vec::with_capacity(self.rates.len());
        for (t, weight) in self.terms() {
            let quarter = k * k / (4.0 * t);
            let d = weight * self.over_a_wall(t) * (-quarter).exp();
            terms.push([-d * quarter / t, d / (2.0 * t), d, d * t, d * t * t]);
        }
        Wave { terms, of_the_tail: (k == 0.0).then(|| self.tail()) }
    }

    fn tail(&self) -> f64 {
        let mut sum = 0.0;
        let mut low = self.sharpness;
        for _ in 0..OCTAVES_OF_THE_TAIL {
            for (root, weight) in rule_between(low, 2.0 * low) {
                sum +=
                    weight * density(self.kernel, root) * self.over_a_wall(root * root) / (2.0 * root * root);
            }
            low *= 2.0;
        }
        sum
    }

    pub(super) fn decay(&self, distance: f64) -> Decay {
        let exponents = self.rates.iter().map(|t| -t * distance * distance);
        Decay {
            factors: exponents.clone().map(f64::exp).collect(),
            changes: exponents.map(f64::exp_m1).collect(),
        }
    }

    /// For each Gaussian, its t and its part of `-B` in the transform over all space, but for the factor `exp(-k²/4t)`.
    pub(super) fn over_all_space(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.terms().map(|(t, weight)| (t, weight * self.over_a_wall(t) * (PI / t).sqrt() / (4.0 * t * t)))
    }

    /// The smooth part's `g2` at the squared distance `r2`.
    pub(super) fn g2(&self, r2: f64) -> f64 {
        self.terms().map(|(t, weight)| -2.0 * t * weight * (-t * r2).exp()).sum()
    }
}

impl Wave {
    /// The moments at the distance of a `decay`.
    pub(super) fn at(&self, decay: &Decay) -> Moments {
        let mut sums = [0.0; Moments::COUNT];
        for (terms, factor) in self.terms.iter().zip(&decay.factors) {
            for moment in 0..Moments::COUNT {
                sums[moment] += terms[moment] * factor;
            }
        }
        let mut moments = Moments::from_array(sums);
        if let Some(of_the_tail) = self.of_the_tail {
            moments.c = self.change(decay, 1) - of_the_tail;
        }
        moments
    }

    /// The moment `b` in the plane of the centre.
    pub(super) fn b_in_the_plane(&self) -> f64 {
        self.terms.iter().map(|terms| terms[0]).sum()
    }

    /// How it has changed from there to the distance of a `decay`.
    pub(super) fn change_of_b(&self, decay: &Decay) -> f64 {
        self.change(decay, 0)
    }

    fn change(&self, decay: &Decay, moment: usize) -> f64 {
        self.terms.iter().zip(&decay.changes).map(|(terms, change)| terms[moment] * change).sum()
    }
}
