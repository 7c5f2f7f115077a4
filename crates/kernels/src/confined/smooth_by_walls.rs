//! The couplings of a blob's smooth part and of its first images in some walls.

use std::sync::OnceLock;

use super::coupling::Coupling;
use super::mixture::{Mixture, Moments};
use super::modes::{Couplings, Layers};
use crate::chebyshev::{self, Piece};
use crate::direct::Kernel;
use crate::pairs::vectorized;

/// This many terms give the moments on an octave to rounding. Far above a wall the mean flow is the small difference of two
/// large ones, and needs that.
const TERMS: usize = 20;

/// The moments of some waves on one piece: for each term, for each wave.
struct Series {
    waves: usize,
    coefficients: Vec<f64>,
}

pub(super) struct SmoothByWalls {
    kernel: Kernel,
    /// ξ.
    sharpness: f64,
    /// The height of each wall.
    walls: Vec<f64>,
    wave_numbers: Vec<f64>,
    /// A wave has died out at this distance times its number.
    range: f64,
    /// The moments at the distance ζ, in the variable `1 + ξ²ζ²`. Each piece is found when it is first needed.
    pieces: Vec<OnceLock<Series>>,
}

impl SmoothByWalls {
    pub(super) fn new(
        kernel: Kernel,
        sharpness: f64,
        walls: Vec<f64>,
        wave_numbers: Vec<f64>,
        range: f64,
    ) -> Self {
        let pieces = (0..Piece::<1>::COUNT).map(|_| OnceLock::new()).collect();
        Self { kernel, sharpness, walls, wave_numbers, range, pieces }
    }

    fn series(&self, piece: Piece<1>) -> Series {
        let (middle, half) = piece.span();
        let distance = |x: f64| (middle + half * x - 1.0).sqrt() / self.sharpness;
        let waves = self.wave_numbers.partition_point(|k| k * distance(-1.0) <= self.range);
        let longest_wave = self.wave_numbers[..waves].get(1).map_or(0.0, |k| k.recip());
        let mixture = Mixture::new(self.kernel, self.sharpness, distance(1.0).max(longest_wave));
        let decays: Vec<_> =
            (0..TERMS).map(|node| mixture.decay(distance(chebyshev::point(node, TERMS)))).collect();
        let shares: [[f64; TERMS]; TERMS] =
            std::array::from_fn(|node| std::array::from_fn(|term| chebyshev::share(term, node, TERMS)));
        let mut coefficients = vec![0.0; TERMS * waves * Moments::COUNT];
        let mut first = 0;
        for alike in self.wave_numbers[..waves].chunk_by(|a, b| a == b) {
            let wave = mixture.wave(alike[0]);
            for (decay, shares) in decays.iter().zip(&shares) {
                let moments = wave.at(decay).to_array();
                for (term, share) in shares.iter().enumerate() {
                    let sums = &mut coefficients[(term * waves + first) * Moments::COUNT..]
                        [..alike.len() * Moments::COUNT];
                    for (sum, moment) in sums.iter_mut().zip(moments.iter().cycle()) {
                        *sum += share * moment;
                    }
                }
            }
            first += alike.len();
        }
        Series { waves, coefficients }
    }

    /// The moments of the waves that reach over a `distance`.
    fn moments(&self, distance: f64) -> Vec<[f64; Moments::COUNT]> {
        let variable = 1.0 + (self.sharpness * distance).powi(2);
        let piece = Piece::of(variable);
        let Series { waves, coefficients } = self.pieces[piece.0].get_or_init(|| self.series(piece));
        let (middle, half) = piece.span();
        let polynomials = chebyshev::polynomials::<TERMS>((variable - middle) / half);
        let mut moments = vec![[0.0; Moments::COUNT]; *waves];
        vectorized(
            #[inline(always)]
            || {
                for (coefficients, polynomial) in
                    coefficients.chunks_exact(waves * Moments::COUNT).zip(polynomials)
                {
                    for (sum, coefficient) in moments.as_flattened_mut().iter_mut().zip(coefficients) {
                        *sum += polynomial * coefficient;
                    }
                }
            },
        );
        moments
    }

    /// The couplings to a target at the height `z` from a source at `h`.
    fn between(&self, z: f64, h: f64) -> Vec<Coupling> {
        let of_free_space = |(moments, &k)| Coupling::of_free_space(k, z - h, Moments::from_array(moments));
        let mut couplings: Vec<_> =
            self.moments(z - h).into_iter().zip(&self.wave_numbers).map(of_free_space).collect();
        for wall in &self.walls {
            let heights = [z - wall, h - wall];
            let moments = self.moments(heights[0] + heights[1]);
            // A layer may reach beyond a wall, where an image is nearer than its source.
            couplings.resize(couplings.len().max(moments.len()), Coupling::default());
            for ((coupling, moments), &k) in couplings.iter_mut().zip(moments).zip(&self.wave_numbers) {
                *coupling = *coupling + Coupling::of_a_wall(k, heights, Moments::from_array(moments));
            }
        }
        couplings
    }
}

impl Couplings for SmoothByWalls {
    fn between_nodes(&self, layers: &Layers, target: (i64, usize), source: (i64, usize)) -> Vec<Coupling> {
        self.between(layers.height(target.0, target.1), layers.height(source.0, source.1))
    }

    fn of_a_source<'a>(&'a self, _: &'a Layers, height: f64) -> Box<dyn Fn(f64) -> Vec<Coupling> + 'a> {
        Box::new(move |of_the_target| self.between(of_the_target, height))
    }

    fn bytes(&self) -> usize {
        self.pieces.iter().filter_map(OnceLock::get).map(|series| size_of_val(&series.coefficients[..])).sum()
    }
}
