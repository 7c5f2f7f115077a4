//! Derivative and adjoint products in single precision, for an estimate that needs only three digits.
//!
//! They are summed about the points' centre and in units of ε, so that neither the origin nor the user's units matter.
//! Each is then compared with double precision at a few points. One that is too far off is summed again in double.

use stokeslet_geometry::Vectors;
use stokeslet_geometry::flat::{max_norm, minus, norm, scaled};

use super::Stokeslets;
use crate::Blob;
use crate::blob::Cortez3;
use crate::boundary::{Reflected, Wall};
use crate::direct::Product;
use crate::free::Free;
use crate::pairs::{Pairs, Share, Side, sum_in_single};
use crate::tile::Term;

/// The root mean square of a product's error in single precision is at most about this share of its own.
pub const ERROR_IN_SINGLE_PRECISION: f64 = 1e-4;
/// With fewer points than this, the comparison and the copies take most of what is saved.
const SINGLE_PAYS_FROM: usize = 500;
/// Up to this many ε from the centre, single precision keeps the distance between two near points to 10⁻⁴ ε. A few points
/// that are farther off would have wrong products, which a comparison at other points does not show.
const FARTHEST: f64 = 2000.0;
/// A product is compared at this many points.
const COMPARED_POINTS: usize = 8;
/// Numbers below this share of the largest count as zero. Their products would be subnormal, and those are very slow.
const NEGLIGIBLE: f64 = 1e-9;

type Blob3 = Cortez3<false>;

/// The numbers of a `vector` in this `unit`.
fn in_units_of(unit: f64, vector: &[f64]) -> Vec<f64> {
    let pure = |number: &f64| if number.abs() > NEGLIGIBLE * unit { number / unit } else { 0.0 };
    vector.iter().map(pure).collect()
}

/// Some `vectors` less their mean.
fn centred(vectors: &[f64]) -> Vec<f64> {
    Vectors::new(vectors, 3).arms().flat_map(|arm| arm.to_array()).collect()
}

#[expect(clippy::redundant_closure, reason = "a variant as a function is not generic over its lifetime")]
impl Stokeslets {
    /// Whether single precision serves the products of this many `points`: direct ones in 3D with one width, in free
    /// space or by a wall.
    pub fn single_precision_pays(&self, points: usize) -> bool {
        let is_plain = self.fast.is_none() && self.confined.is_none() && self.widths.is_none();
        let has_a_plain_boundary =
            self.boundary.as_ref().is_none_or(|boundary| boundary.0.walls().len() == 1);
        let has_blobs = self.dimension() == 3 && self.kernel.blob != Blob::Singular;
        is_plain && has_a_plain_boundary && has_blobs && points >= SINGLE_PAYS_FROM
    }

    fn single_precision_serves(&self, x: &[f64]) -> bool {
        self.single_precision_pays(x.len() / self.dimension())
            && max_norm(&centred(x)) <= FARTHEST * self.epsilon()
    }

    /// [`Self::derivative`], to [`ERROR_IN_SINGLE_PRECISION`] if that is quicker.
    pub fn quick_derivative(&self, x: &[f64], f: &[f64], dx: &[f64], df: &[f64], du: &mut [f64]) {
        if self.single_precision_serves(x) {
            let epsilon = self.epsilon();
            // In free space a move of all points changes nothing, and would cost digits.
            let moves = if self.is_free_space() { centred(dx) } else { dx.to_vec() };
            let unit_of_forces = max_norm(f);
            let unit_of_changes = max_norm(df).max(unit_of_forces * max_norm(&moves) / epsilon);
            let unit_of_moves = epsilon * unit_of_changes / unit_of_forces;
            let [pure] = self.sum_in_single([
                x,
                &in_units_of(unit_of_forces, f),
                &in_units_of(unit_of_moves, &moves),
                &in_units_of(unit_of_changes, df),
            ]);
            let sums = [scaled(self.scale() * unit_of_changes / epsilon, &pure)];
            if self.is_near_enough([x, f, dx, df], &sums, |pairs| Product::Derivative(pairs)) {
                return du.copy_from_slice(&sums[0]);
            }
        }
        self.derivative(x, f, dx, df, du);
    }

    /// [`Self::adjoint`], to [`ERROR_IN_SINGLE_PRECISION`] if that is quicker.
    pub fn quick_adjoint(&self, x: &[f64], f: &[f64], phi: &[f64], by_f: &mut [f64], by_x: &mut [f64]) {
        if self.single_precision_serves(x) {
            let unit_of_forces = max_norm(f);
            let unit_of_phi = max_norm(phi);
            let [pure_by_f, pure_by_x] =
                self.sum_in_single([x, &in_units_of(unit_of_forces, f), &in_units_of(unit_of_phi, phi)]);
            let unit = self.scale() * unit_of_phi / self.epsilon();
            let sums = [scaled(unit, &pure_by_f), scaled(unit * unit_of_forces / self.epsilon(), &pure_by_x)];
            if self.is_near_enough([x, f, phi], &sums, |pairs| Product::Adjoint(pairs)) {
                by_f.copy_from_slice(&sums[0]);
                return by_x.copy_from_slice(&sums[1]);
            }
        }
        self.adjoint(x, f, phi, by_f, by_x);
    }

    /// The sums for blobs of unit width. The first of the `inputs` holds the places, and the others pure numbers.
    fn sum_in_single<const I: usize, const O: usize>(&self, inputs: [&[f64]; I]) -> [Vec<f64>; O]
    where
        Free<Blob3>: Term<3, I, O>,
        Reflected<Wall, Blob3>: Term<3, I, O>,
    {
        let center = Vectors::new(inputs[0], 3).mean();
        let mut in_the_frame = inputs.map(|input| self.in_the_frame(input));
        in_the_frame[0] = scaled(self.epsilon().recip(), &centred(&in_the_frame[0]));
        let mut sums = [(); O].map(|()| vec![0.0; inputs[0].len()]);
        let all = Side {
            inputs: in_the_frame.each_ref().map(Vec::as_slice),
            sums: sums.each_mut().map(Vec::as_mut_slice),
        };
        let mut pairs = Pairs { a: all, b: None, share: self.share() };
        let radial = Cortez3(1.0);
        sum_in_single(Free(radial), &mut pairs);
        for wall in self.boundary.iter().flat_map(|boundary| boundary.0.walls()) {
            let image = Wall { at: (wall.at - center.dot(wall.normal)) / self.epsilon(), ..wall };
            sum_in_single(Reflected { image, radial }, &mut pairs);
        }
        sums.map(|mut sum| {
            if let Some(ranks) = &self.ranks {
                ranks.sum(&mut sum);
            }
            self.in_the_frame(&sum)
        })
    }

    /// Whether some `sums` are near enough to the `product` of these `inputs` in double precision. NaN is not.
    fn is_near_enough<const I: usize, const O: usize>(
        &self,
        inputs: [&[f64]; I],
        sums: &[Vec<f64>; O],
        product: for<'a> fn(Pairs<'a, I, O>) -> Product<'a>,
    ) -> bool {
        let points = inputs[0].len() / 3;
        let compared = |all: &[f64]| -> Vec<f64> {
            let point = |number: usize| (2 * number + 1) * points / (2 * COMPARED_POINTS);
            (0..COMPARED_POINTS).flat_map(|number| &all[3 * point(number)..][..3]).copied().collect()
        };
        let of_all = inputs.map(|input| self.in_the_frame(input));
        let of_the_compared = of_all.each_ref().map(|all| compared(all));
        let mut exact = [(); O].map(|()| vec![0.0; 3 * COMPARED_POINTS]);
        let mut dropped = [(); O].map(|()| vec![0.0; 3 * points]);
        let a = Side {
            inputs: of_the_compared.each_ref().map(Vec::as_slice),
            sums: exact.each_mut().map(Vec::as_mut_slice),
        };
        let b = Side {
            inputs: of_all.each_ref().map(Vec::as_slice),
            sums: dropped.each_mut().map(Vec::as_mut_slice),
        };
        self.add(self.kernel, product(Pairs { a, b: Some(b), share: Share::ALL }), None);
        let share_of_the_norm = (COMPARED_POINTS as f64 / points as f64).sqrt();
        let agrees = |(sum, exact): (&Vec<f64>, &Vec<f64>)| {
            let miss = minus(&compared(sum), &scaled(self.scale(), &self.in_the_frame(exact)));
            norm(&miss) <= ERROR_IN_SINGLE_PRECISION * share_of_the_norm * norm(sum) && norm(sum).is_finite()
        };
        sums.iter().zip(&exact).all(agrees) && !self.share().is_stopped()
    }
}
