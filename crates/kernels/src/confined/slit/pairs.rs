//! The rest of a slit, summed pair by pair from its table.

use std::sync::Arc;

use stokeslet_geometry::{Lattice, Real, Vector, Vectors, VectorsMut};

use super::hankel::Window;
use super::series::{Functions, add_scaled};
use super::table::Table;
use crate::confined::coupling::Coupling;
use crate::direct::Product;
use crate::groups::{self, Numbered};
use crate::pairs::{Pairs, Side};
use crate::products::{ADJOINT, DISPLACEMENTS, FORCES, POSITIONS, VELOCITY};

/// Points meet, and are shared among threads and processes, in groups of this many.
const POINTS_IN_A_GROUP: usize = 32;

/// It works in the frame of the walls. Its own vectors have the part across them last, in 2D too.
#[derive(Clone)]
pub(in crate::confined) struct ByPairs {
    pub(in crate::confined) table: Arc<Table>,
    pub(in crate::confined) dimension: usize,
    /// The last coordinate of the slit's middle.
    pub(in crate::confined) middle: f64,
    /// In a lattice, only what this window leaves of R is summed over the images.
    pub(in crate::confined) images: Option<(Lattice, Window)>,
}

/// Two points as the table sees them: l, s and d.
#[derive(Clone, Copy)]
struct Apart<R = f64> {
    along: Vector<R>,
    sum: R,
    difference: R,
}

impl<R: Real> Apart<R> {
    /// That of two `places` over the middle, in widths.
    fn of([first, second]: [Vector<R>; 2]) -> Self {
        let along = Vector::new(first.x - second.x, first.y - second.y, R::from(0.0));
        Self { along, sum: first.z + second.z, difference: first.z - second.z }
    }

    fn squares(self) -> [R; 3] {
        [self.along.length_squared(), self.sum * self.sum, self.difference * self.difference]
    }

    /// The velocity that each point gets from the other's force, given the table's functions.
    fn velocities(self, [alpha, beta, p, q, delta]: [R; 5], f: [Vector<R>; 2]) -> [Vector<R>; 2] {
        let along_across = self.difference * q + self.sum * p;
        let across_along = self.difference * q - self.sum * p;
        // The second point gets the transpose.
        [(f[1], along_across, across_along), (f[0], across_along, along_across)].map(
            |(f, along_across, across_along)| {
                let along = f.dot(self.along);
                let u = f * alpha + self.along * (beta * along + along_across * f.z);
                Vector::new(u.x, u.y, across_along * along + delta * f.z)
            },
        )
    }
}

/// How the velocities of two points change when their `places` make some `moves` and their forces `f` change by `df`.
fn changes(jet: &[Functions; 4], [places, f, moves, df]: [[Vector; 2]; 4]) -> [Vector; 2] {
    let apart = Apart::of([0, 1].map(|side| places[side].moving_along(moves[side])));
    let mut change = Functions::default();
    for (square, slopes) in apart.squares().iter().zip(&jet[1..]) {
        add_scaled(&mut change, square.eps, slopes);
    }
    let mut functions = [apart.sum; 5];
    for (number, function) in functions.iter_mut().enumerate() {
        (function.re, function.eps) = (jet[0][number], change[number]);
    }
    apart.velocities(functions, [0, 1].map(|side| f[side].moving_along(df[side]))).map(Vector::derivative)
}

fn first_five(functions: &Functions) -> [f64; 5] {
    std::array::from_fn(|number| functions[number])
}

impl ByPairs {
    /// Exchanges its own form of a vector with that of the frame.
    fn upright(&self, vector: Vector) -> Vector {
        if self.dimension == 2 { Vector::new(vector.x, vector.z, vector.y) } else { vector }
    }

    /// Hands `visit` a `target` with each image of a `source` that counts, over the middle and in widths.
    fn for_each_image(&self, target: Vector, source: Vector, mut visit: impl FnMut([Vector; 2])) {
        let width = self.table.width;
        let [target, source] = [target, source].map(|place| self.upright(place));
        let span = Vector::new(target.x - source.x, target.y - source.y, 0.0);
        let [z, h] = [target, source].map(|place| Vector::unit(2) * ((place.z - self.middle) / width));
        let Some((lattice, window)) = self.images else { return visit([span / width + z, h]) };
        for shift in lattice.shifts_within(span, window.end) {
            visit([(span - shift) / width + z, h]);
        }
    }

    /// The window's factor at this `square` of l, and its derivative by that.
    fn window_at(&self, square: f64) -> Option<(f64, f64)> {
        let (_, window) = self.images?;
        let l = square.sqrt();
        let (factor, slope) = window.at(l * self.table.width);
        Some((factor, if l > 0.0 { slope * self.table.width / (2.0 * l) } else { 0.0 }))
    }

    fn jet<const SLOPES: bool>(&self, squares: [f64; 3]) -> [Functions; 4] {
        let whole = self.table.of_the_velocity::<SLOPES>(squares);
        let Some((factor, slope)) = self.window_at(squares[0]) else { return whole };
        let mut jet = whole.map(|functions| functions.map(|function| factor * function));
        add_scaled(&mut jet[1], slope, &whole[0]);
        jet
    }

    /// What two points with these `inputs` add to the sums of each.
    fn terms<const I: usize, const O: usize>(&self, inputs: [[Vector; 2]; I]) -> [[Vector; 2]; O] {
        let upright = inputs.map(|pair| pair.map(|vector| self.upright(vector)));
        let (f, sources) = (upright[FORCES], upright[I - 1]);
        let width = self.table.width;
        let mut sums = [[Vector::ZERO; 2]; O];
        self.for_each_image(inputs[POSITIONS][0], inputs[POSITIONS][1], |places| {
            let apart = Apart::of(places);
            let jet = if I == VELOCITY {
                self.jet::<false>(apart.squares())
            } else {
                self.jet::<true>(apart.squares())
            };
            let terms = if I == VELOCITY || I == ADJOINT {
                apart.velocities(first_five(&jet[0]), sources)
            } else {
                changes(
                    &jet,
                    [places, f, upright[DISPLACEMENTS].map(|displacement| displacement / width), sources],
                )
            };
            for side in 0..2 {
                sums[0][side] += terms[side];
            }
            if I == ADJOINT {
                let slope = |side: usize, axis: usize| {
                    let mut moves = [Vector::ZERO; 2];
                    moves[side][axis] = width.recip();
                    let change = changes(&jet, [places, f, moves, [Vector::ZERO; 2]]);
                    sources[0].dot(change[0]) + sources[1].dot(change[1])
                };
                let first = Vector::from_fn(|axis| slope(0, axis));
                sums[O - 1][0] += first;
                sums[O - 1][1] += Vector::new(-first.x, -first.y, slope(1, 2));
            }
        });
        sums.map(|pair| pair.map(|vector| self.upright(vector)))
    }

    /// Adds its part of a `product`.
    pub(in crate::confined) fn add(&self, product: &mut Product) {
        match product {
            Product::Velocity(pairs) => self.add_pairs(pairs),
            Product::Derivative(pairs) => self.add_pairs(pairs),
            Product::Adjoint(pairs) => self.add_pairs(pairs),
        }
    }

    fn add_pairs<const I: usize, const O: usize>(&self, Pairs { a, b, share }: &mut Pairs<I, O>) {
        let meet = |(number, first): &mut Numbered<Side<I, O>>, other: Option<&mut Numbered<Side<I, O>>>| {
            if share.owns(*number, other.as_ref().map_or(*number, |(number, _)| *number)) {
                self.meet(first, other.map(|(_, second)| second));
            }
        };
        match b {
            Some(b) => groups::between(&mut self.groups_of(a), &mut self.groups_of(b), &meet),
            None => groups::within(&mut self.groups_of(a), &meet),
        }
    }

    fn groups_of<'a, const I: usize, const O: usize>(
        &self,
        side: &'a mut Side<I, O>,
    ) -> Vec<Numbered<Side<'a, I, O>>> {
        let len = POINTS_IN_A_GROUP * self.dimension;
        let count = side.inputs[POSITIONS].len().div_ceil(len);
        let mut inputs = side.inputs.map(|input| input.chunks(len));
        let mut sums = side.sums.each_mut().map(|sums| sums.chunks_mut(len));
        let next = |number| {
            let inputs = inputs.each_mut().map(|parts| parts.next().unwrap_or_default());
            (number, Side { inputs, sums: sums.each_mut().map(|parts| parts.next().unwrap_or_default()) })
        };
        (0..count).map(next).collect()
    }

    /// Adds the pairs within the group `a`, or those between it and `b`.
    fn meet<const I: usize, const O: usize>(&self, a: &mut Side<I, O>, mut b: Option<&mut Side<I, O>>) {
        let d = self.dimension;
        let first = a.inputs.map(|input| Vectors::new(input, d));
        let second = b.as_ref().map_or(first, |b| b.inputs.map(|input| Vectors::new(input, d)));
        for i in 0..first[POSITIONS].count() {
            for j in if b.is_some() { 0 } else { i }..second[POSITIONS].count() {
                let terms = self
                    .terms::<I, O>(std::array::from_fn(|input| [first[input].at(i), second[input].at(j)]));
                for (number, [of_i, of_j]) in terms.into_iter().enumerate() {
                    VectorsMut::new(a.sums[number], d).add(i, of_i);
                    match &mut b {
                        Some(b) => VectorsMut::new(b.sums[number], d).add(j, of_j),
                        None if j != i => VectorsMut::new(a.sums[number], d).add(j, of_j),
                        None => {}
                    }
                }
            }
        }
    }

    /// Adds to the `block` of the mobility between a `target` and a `source`.
    pub(in crate::confined) fn add_block(&self, target: Vector, source: Vector, block: &mut [Vector; 3]) {
        self.for_each_image(target, source, |places| {
            let apart = Apart::of(places);
            let functions = first_five(&self.jet::<false>(apart.squares())[0]);
            for (axis, column) in block.iter_mut().enumerate().take(self.dimension) {
                *column +=
                    self.upright(apart.velocities(functions, [self.upright(Vector::unit(axis)); 2])[0]);
            }
        });
    }

    /// The pressure at a `target` of a force `f` at a `source`.
    pub(in crate::confined) fn pressure(&self, target: Vector, source: Vector, f: Vector) -> f64 {
        let f = self.upright(f);
        let mut sum = 0.0;
        self.for_each_image(target, source, |places| {
            let apart = Apart::of(places);
            let [along, across] = pressures(&self.table, apart);
            let factor = self.window_at(apart.squares()[0]).map_or(1.0, |(factor, _)| factor);
            sum += factor * (along * apart.along.dot(f) + across * f.z);
        });
        sum
    }
}

/// The pressure for a unit of `l·f`, and of the force across.
fn pressures(table: &Table, apart: Apart) -> [f64; 2] {
    let [even, odd, by_sum, by_difference, ..] = table.of_the_pressure(apart.squares());
    [even + apart.sum * apart.difference * odd, apart.sum * by_sum + apart.difference * by_difference]
}

/// R at a `distance`, between two `heights` over the lower wall.
pub(super) fn coupling(table: &Table, distance: f64, heights: [f64; 2]) -> Coupling {
    let [z, h] = heights.map(|height| height / table.width - 0.5);
    let apart = Apart::of([Vector::new(distance / table.width, 0.0, z), Vector::new(0.0, 0.0, h)]);
    let functions = first_five(&table.of_the_velocity::<false>(apart.squares())[0]);
    let [along, across] = pressures(table, apart);
    Coupling::of_a_flow(3, |f| {
        (apart.velocities(functions, [f; 2])[0], along * apart.along.dot(f) + across * f.z)
    })
}
