//! The rest of a slit at any distance, as polynomials in pieces. Its lengths are in widths of the slit.
//!
//! With l the span along the walls, and s and d the sum and the difference of two heights over the middle,
//!
//! ```text
//! u along = (α + β l lᵀ) f along + (d q + s p) l f across
//! u across = (d q - s p) l·f along + δ f across
//! pressure = (π₁ + s d π₂) l·f along + (s π₃ + d π₄) f across
//! ```
//!
//! Each of these nine functions is smooth in l², s² and d², and the form keeps every symmetry of the slit exactly.

use std::sync::OnceLock;

use stokeslet_geometry::Vector;

use super::hankel::{self, Term};
use super::series::{Functions, MOST_TERMS, RADIAL_TERMS, Series};
use super::spectrum::{self, Spectrum};
use crate::blob::Blob;
use crate::boundary::Wall;
use crate::chebyshev;
use crate::confined::coupling::Coupling;
use crate::confined::mixture::{DIED_OUT, Mixture};
use crate::confined::near::{Near, SmoothPart};
use crate::direct::Kernel;
use crate::pairs::vectorized;
use crate::plain::{self, Profiles};

/// The pieces, in the variable `1 + l²`.
type Piece = chebyshev::Piece<4>;

/// How much each term in s² and in d² gains, as a logarithm. The nearest singularities lie at s = 3 and d = 2.
const GAINS: [f64; 2] = [3.5, 2.6];
/// Terms below this share of the accuracy are left out.
const SHARE_OF_A_TERM: f64 = 0.03;
/// The spectrum has died out to 12 digits at this wave number.
const LARGEST_WAVE_NUMBER: f64 = 34.0;
/// The blobs' tails make the spectrum a little rough at 0, so its rule is refined down to this wave number.
const FINEST_PANEL: f64 = 0.01;
/// From this distance on, the exponential modes of the slit are gone to 12 digits, and only Hele-Shaw's dipole is left.
const LEAST_REACH: f64 = 10.0;
/// The blobs' tails are followed no further than this. Only a blob that is wider than the slit would need more.
const MOST_REACH: f64 = 100.0;

/// α, β, p, q and δ, and then the four π.
struct OfAPiece {
    velocity: Series,
    pressure: Series,
}

pub(in crate::confined) struct Table {
    kernel: Kernel,
    pub(super) width: f64,
    accuracy: f64,
    /// The number of points in s² and in d².
    counts: [usize; 2],
    /// The heights of a target and a source over the lower wall: for each of those points, in both orders.
    heights: Vec<[f64; 2]>,
    /// Beyond this distance, the whole Green's function is a dipole.
    reach: f64,
    /// That dipole at this distance, for each pair of heights.
    dipoles: Vec<Coupling>,
    pieces: Vec<OnceLock<OfAPiece>>,
}

/// The distance in widths from which a `kernel`'s tail is below this `accuracy` of the dipole.
fn reach_of(kernel: Kernel, width: f64, accuracy: f64) -> f64 {
    // The blob's force falls as ε^power / r^(power + dimension), and drives the fluid where it acts.
    let power = match (kernel.dimension, kernel.blob) {
        (2, Blob::Cortez) => 3.0,
        (2, Blob::Algebraic | Blob::Singular) => 2.0,
        (_, Blob::Cortez | Blob::Algebraic | Blob::Singular) => 4.0,
    };
    let share = kernel.epsilon / width;
    let of_the_blob = (share.powf(power) / accuracy).powf((power + kernel.dimension as f64).recip());
    let of_its_images = (share * share / accuracy).powf((4.0 + kernel.dimension as f64).recip());
    (1.5 * of_the_blob.max(of_its_images)).clamp(LEAST_REACH, MOST_REACH)
}

/// The squared distances, in widths, at which a `piece` is sampled.
fn squares_of(piece: Piece) -> [f64; RADIAL_TERMS] {
    let (middle, half) = piece.span();
    std::array::from_fn(|node| middle + half * chebyshev::point(node, RADIAL_TERMS) - 1.0)
}

impl Table {
    /// That of a `kernel` in a slit of this `width`, to this relative `accuracy`.
    pub(in crate::confined) fn new(kernel: Kernel, width: f64, accuracy: f64) -> Self {
        let counts = GAINS.map(|gain| ((-accuracy.ln() / gain).ceil() as usize + 3).min(MOST_TERMS));
        let mut heights = Vec::new();
        for i in 0..counts[0] {
            for j in 0..counts[1] {
                let [s, d] = [(i, counts[0]), (j, counts[1])]
                    .map(|(node, count)| ((1.0 + chebyshev::point(node, count)) / 2.0).sqrt());
                let [z, h] = [s + d, s - d].map(|twice| width * (1.0 + twice) / 2.0);
                heights.extend([[z, h], [h, z]]);
            }
        }
        let last = Piece::of(1.0 + reach_of(kernel, width, accuracy).powi(2));
        let (middle, half) = last.span();
        let reach = (middle + half - 1.0).sqrt() * width;
        let pieces = (0..Piece::COUNT).map(|_| OnceLock::new()).collect();
        let mut table = Self { kernel, width, accuracy, counts, heights, reach, dipoles: Vec::new(), pieces };

        let squares = (0..=last.0).flat_map(|number| squares_of(chebyshev::Piece(number)));
        let distances: Vec<_> = squares.map(|square| square.sqrt() * width).chain([reach]).collect();
        let mut rests = table.by_the_transform(&distances);
        for (rest, &heights) in rests.pop().into_iter().flatten().zip(&table.heights) {
            let whole = rest + table.with_first_images(&kernel, reach, heights);
            let dipole = (whole.along - whole.sideways) / 2.0;
            table.dipoles.push(Coupling {
                along: dipole,
                sideways: -dipole,
                pressure_along: whole.pressure_along,
                ..Coupling::default()
            });
        }
        for (number, rests) in rests.chunks_exact(RADIAL_TERMS).enumerate() {
            table.pieces[number].get_or_init(|| table.fit(chebyshev::Piece(number), rests));
        }
        table
    }

    pub(in crate::confined) fn bytes(&self) -> usize {
        let of_a_piece = |piece: &OfAPiece| piece.velocity.bytes() + piece.pressure.bytes();
        self.pieces.iter().filter_map(OnceLock::get).map(of_a_piece).sum::<usize>()
            + size_of_val(&self.pieces[..])
    }

    /// A of a `blob`, between two `heights` at a `distance`.
    fn with_first_images(&self, blob: &impl Profiles, distance: f64, [z, h]: [f64; 2]) -> Coupling {
        let normal = Vector::unit(self.kernel.dimension - 1);
        let (x, y) = (Vector::unit(0) * distance + normal * z, normal * h);
        Coupling::of_a_flow(self.kernel.dimension, |f| {
            let mut flow = (plain::stokeslet(blob, x - y, f), plain::pressure(blob, x - y, f));
            for wall in [0.0, self.width].map(|at| Wall { normal, at }) {
                flow.0 += wall.velocity_of_the_images(blob, x, y, f);
                flow.1 += wall.pressure_of_the_images(blob, x, y, f);
            }
            flow
        })
    }

    /// R at each of some `distances`, for each pair of heights.
    ///
    /// R's spectrum is singular at 0, where it cancels A. So the A of the blob's smooth part is added for the transform, and
    /// taken away after it.
    fn by_the_transform(&self, distances: &[f64]) -> Vec<Vec<Coupling>> {
        let width = self.width;
        let rule = hankel::rule(FINEST_PANEL / width, LARGEST_WAVE_NUMBER / width, self.reach);
        let longest = rule.iter().map(|(k, _)| k.recip()).fold(0.0, f64::max);
        let spectrum = Spectrum::new(self.kernel, width, longest);
        // Two octaves lower, it has the very same wide Gaussians, and dies out with R.
        let sharpness = spectrum::sharpness(width) / 4.0;
        let smooth = Mixture::new(self.kernel, sharpness, longest);
        let pairs = self.heights.iter().step_by(2);
        let prepare = |&[z, h]: &[f64; 2]| {
            (
                [z, h].map(|z| spectrum.height(z)),
                [z - h, z + h, z + h - 2.0 * width].map(|distance| smooth.decay(distance)),
            )
        };
        let prepared: Vec<_> = pairs.clone().map(prepare).collect();
        let mut sums = vec![vec![Coupling::default(); self.heights.len()]; distances.len()];
        for (k, weight) in rule {
            let (of_the_rest, of_the_smooth_part) = (spectrum.at(k), smooth.wave(k));
            let mut couplings = Vec::with_capacity(self.heights.len());
            for (&[z, h], (heights, decays)) in pairs.clone().zip(&prepared) {
                let [first, second] = heights.each_ref().map(|height| of_the_rest.level(height));
                let [direct, lower, upper] = decays.each_ref().map(|decay| of_the_smooth_part.at(decay));
                for (z, h, target, source) in [(z, h, &first, &second), (h, z, &second, &first)] {
                    let images = Coupling::of_a_wall(k, [z, h], lower)
                        + Coupling::of_a_wall(k, [z - width, h - width], upper);
                    couplings.push(
                        of_the_rest.rest(target, source) + Coupling::of_free_space(k, z - h, direct) + images,
                    );
                }
            }
            for (sums, &distance) in sums.iter_mut().zip(distances) {
                let term = Term::to_a_distance(self.kernel.dimension, distance, (k, weight));
                vectorized(
                    #[inline(always)]
                    || term.add(&couplings, sums),
                );
            }
        }
        let near = Near::new(self.kernel, &smooth, DIED_OUT / sharpness, 0.0);
        for (sums, &distance) in sums.iter_mut().zip(distances) {
            for (sum, &heights) in sums.iter_mut().zip(&self.heights) {
                *sum = *sum - self.with_first_images(&SmoothPart(&near), distance, heights);
            }
        }
        sums
    }

    /// R on a `piece` beyond the reach.
    fn far_away(&self, piece: Piece) -> OfAPiece {
        let at = |square: f64| {
            let distance = square.sqrt() * self.width;
            let share = self.reach / distance;
            let rest = |(&dipole, &heights): (&Coupling, &[f64; 2])| {
                let pressure_along = dipole.pressure_along * share.powi(self.kernel.dimension as i32 - 2);
                Coupling { pressure_along, ..dipole * (share * share) }
                    - self.with_first_images(&self.kernel, distance, heights)
            };
            self.dipoles.iter().zip(&self.heights).map(rest).collect()
        };
        self.fit(piece, &squares_of(piece).map(at))
    }

    /// The series of a `piece`, given R at each of its distances.
    fn fit(&self, piece: Piece, rests: &[Vec<Coupling>]) -> OfAPiece {
        let mut velocities = Vec::new();
        let mut pressures = Vec::new();
        for (rests, square) in rests.iter().zip(squares_of(piece)) {
            let l = square.sqrt();
            for ([rest, swapped], [z, h]) in rests.as_chunks().0.iter().zip(self.heights.iter().step_by(2)) {
                let (s, d) = ((z + h) / self.width - 1.0, (z - h) / self.width);
                let p = (rest.along_across - rest.across_along) / (2.0 * s * l);
                let q = (rest.along_across + rest.across_along) / (2.0 * d * l);
                // In 2D nothing goes sideways.
                let alpha = if self.kernel.dimension == 2 { rest.along } else { rest.sideways };
                velocities.push([alpha, (rest.along - alpha) / square, p, q, rest.across, 0.0, 0.0, 0.0]);
                let (mean, half) = ((*rest + *swapped) * 0.5, (*rest - *swapped) * 0.5);
                let along = [mean.pressure_along / l, half.pressure_along / (s * d * l)];
                pressures.push([
                    along[0],
                    along[1],
                    mean.pressure_across / s,
                    half.pressure_across / d,
                    0.0,
                    0.0,
                    0.0,
                    0.0,
                ]);
            }
        }
        let (square, _) = piece.span();
        let l = square.sqrt();
        let negligible = SHARE_OF_A_TERM * self.accuracy * self.width.powi(2 - self.kernel.dimension as i32);
        OfAPiece {
            velocity: Series::through(
                velocities,
                self.counts,
                [1.0, square, l, l, 1.0, 0.0, 0.0, 0.0],
                negligible / square,
            ),
            pressure: Series::through(
                pressures,
                self.counts,
                [l, l, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
                negligible / self.width / l,
            ),
        }
    }

    #[inline(always)]
    fn piece_at(&self, square: f64) -> (&OfAPiece, Piece) {
        let piece = Piece::of(1.0 + square);
        (self.pieces[piece.0].get_or_init(|| self.far_away(piece)), piece)
    }

    /// The velocity's functions at these `squares` of l, s and d. If `SLOPES`, their derivatives by each square follow.
    #[inline(always)]
    pub(super) fn of_the_velocity<const SLOPES: bool>(&self, squares: [f64; 3]) -> [Functions; 4] {
        let (of_a_piece, piece) = self.piece_at(squares[0]);
        of_a_piece.velocity.at::<SLOPES>(piece.span(), squares)
    }

    /// The pressure's functions there.
    pub(super) fn of_the_pressure(&self, squares: [f64; 3]) -> Functions {
        let (of_a_piece, piece) = self.piece_at(squares[0]);
        of_a_piece.pressure.at::<false>(piece.span(), squares)[0]
    }
}
