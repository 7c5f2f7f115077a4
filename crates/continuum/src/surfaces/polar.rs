//! Rules in polar coordinates about a point of the unit sphere. Their area element cancels a Stokeslet's singularity.
//!
//! A field is interpolated to a rule's points between the rows of its grid, wave by wave. A rule that is turned about
//! the sphere's axis keeps that interpolation, so all nodes of one row share it.

use std::array::from_fn;
use std::f64::consts::TAU;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use pulp::{Arch, Simd, WithSimd};
use stokeslet_geometry::Vector;

use super::expansion::Expansion;
use super::grid::Grid;
use super::legendre::{order_of, waves, waves_up_to};

/// The components of a place, and then those of a force density.
const FIELDS: usize = 6;
/// The values at this many points fit in the cache, and fill the vectors of a matrix product.
const POINTS_OF_A_BLOCK: usize = 48;

/// A surface's map and its force density along the rows of a grid. There is a column for each wave and each field.
///
/// A wave of even order has a polynomial in cos θ as its amplitude. One of odd order has such a polynomial times
/// sin θ, and is held without that factor.
pub(super) struct Amplitudes(Mat<f64>);

impl Amplitudes {
    pub(super) fn new(grid: &Grid, map: &Expansion, density: &Expansion) -> Self {
        let mut all = Mat::zeros(grid.rows.len(), FIELDS * waves_up_to(grid.degree));
        for (number, row) in grid.rows.iter().enumerate() {
            for (first_field, field) in [(0, map), (3, density)] {
                for (wave, amplitude) in grid.amplitudes(field, row, 0).into_iter().enumerate() {
                    let factor = if order_of(wave) % 2 == 1 { row.sine } else { 1.0 };
                    for axis in 0..3 {
                        all[(number, FIELDS * wave + first_field + axis)] = amplitude[axis] / factor;
                    }
                }
            }
        }
        Self(all)
    }
}

/// A number for each point of a block.
type Values = [f64; POINTS_OF_A_BLOCK];
/// Each field at each point of a block.
type Fields = [Values; FIELDS];

/// Some points of a rule. A block that is not full repeats its last point, with no weight.
struct Block {
    /// A row for each point, with Lagrange's polynomials in cos θ of the grid's rows.
    interpolation: Mat<f64>,
    /// Each point's sin θ.
    sines: Values,
    /// The cosine of each point's longitude, and then the sine.
    longitudes: [Values; 2],
    weights: Values,
}

/// Room for a block's fields: for each wave, and for each longitude.
struct Room {
    of_waves: Vec<Fields>,
    of_longitudes: Vec<Fields>,
}

impl Room {
    /// That for the longitudes which have these rows of `waves`.
    fn new(waves: MatRef<f64>) -> Self {
        let nothing = [[0.0; POINTS_OF_A_BLOCK]; FIELDS];
        Self { of_waves: vec![nothing; waves.ncols()], of_longitudes: vec![nothing; waves.nrows()] }
    }
}

/// Some `fields` as a matrix with this many `rows`.
fn as_matrix(fields: &mut [Fields], rows: usize) -> MatMut<'_, f64> {
    let numbers = fields.as_flattened_mut().as_flattened_mut();
    let columns = numbers.len() / rows;
    MatMut::from_column_major_slice_mut(numbers, rows, columns)
}

/// A rule about a point whose longitude is zero.
pub(super) struct PolarRule {
    blocks: Vec<Block>,
}

/// Lagrange's polynomials of the rows of a `grid` at a `cosine`, by the barycentric formula for Gauss's nodes.
fn lagrange(grid: &Grid, cosine: f64) -> Vec<f64> {
    let mut terms = Vec::with_capacity(grid.rows.len());
    for (number, row) in grid.rows.iter().enumerate() {
        if row.cosine == cosine {
            return (0..grid.rows.len()).map(|other| f64::from(other == number)).collect();
        }
        let sign = if number % 2 == 0 { 1.0 } else { -1.0 };
        terms.push(sign * row.sine * row.weight.sqrt() / (cosine - row.cosine));
    }
    let sum: f64 = terms.iter().sum();
    terms.into_iter().map(|term| term / sum).collect()
}

impl Block {
    fn new(grid: &Grid, points: &[(Vector, f64)]) -> Self {
        let directions: [Vector; POINTS_OF_A_BLOCK] = from_fn(|point| points[point.min(points.len() - 1)].0);
        let rows = directions.map(|direction| lagrange(grid, direction.z));
        // At a pole any longitude serves.
        let outwards = directions.map(|Vector { x, y, .. }| {
            if x == 0.0 && y == 0.0 { Vector::unit(0) } else { Vector::new(x, y, 0.0).direction() }
        });
        Self {
            interpolation: Mat::from_fn(POINTS_OF_A_BLOCK, grid.rows.len(), |point, row| rows[point][row]),
            sines: directions.map(|direction| direction.x.hypot(direction.y)),
            longitudes: [0, 1].map(|axis| outwards.map(|way| way[axis])),
            weights: from_fn(|point| points.get(point).map_or(0.0, |&(_, weight)| weight)),
        }
    }

    /// The fields at its points, once those are turned about the axis by each longitude that has a row of `waves`.
    fn fields<'a>(&self, amplitudes: &Amplitudes, waves: MatRef<f64>, room: &'a mut Room) -> &'a [Fields] {
        let Room { of_waves, of_longitudes } = room;
        let interpolated = as_matrix(of_waves, POINTS_OF_A_BLOCK);
        matmul(interpolated, Accum::Replace, &self.interpolation, &amplitudes.0, 1.0, Par::Seq);
        Arch::new().dispatch(ShiftOfTheWaves { block: self, of_orders: of_waves[1..].as_chunks_mut().0 });
        let [shifted, fields] =
            [of_waves, &mut *of_longitudes].map(|all| as_matrix(all, FIELDS * POINTS_OF_A_BLOCK));
        matmul(fields, Accum::Replace, shifted, waves.transpose(), 1.0, Par::Seq);
        of_longitudes
    }
}

/// Makes the amplitudes of the cosines and the sines, from the first order on, those of waves that start at each point's
/// own longitude. It waits for `pulp` to choose the vector instructions.
struct ShiftOfTheWaves<'a> {
    block: &'a Block,
    of_orders: &'a mut [[Fields; 2]],
}

impl WithSimd for ShiftOfTheWaves<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { block, of_orders } = self;
        let [mut cosines, mut sines] = block.longitudes;
        let [step_cosines, step_sines] = &block.longitudes;
        for ([of_cosines, of_sines], order) in of_orders.iter_mut().zip(1..) {
            let factors = if order % 2 == 1 { block.sines } else { [1.0; POINTS_OF_A_BLOCK] };
            for (a, b) in of_cosines.iter_mut().zip(of_sines) {
                for point in 0..POINTS_OF_A_BLOCK {
                    let shifted = factors[point] * (a[point] * cosines[point] + b[point] * sines[point]);
                    b[point] = factors[point] * (b[point] * cosines[point] - a[point] * sines[point]);
                    a[point] = shifted;
                }
            }
            for point in 0..POINTS_OF_A_BLOCK {
                let cosine = cosines[point] * step_cosines[point] - sines[point] * step_sines[point];
                sines[point] = sines[point] * step_cosines[point] + cosines[point] * step_sines[point];
                cosines[point] = cosine;
            }
        }
    }
}

/// Adds 8πμ times the velocity that each point of a block causes at each target in free space. Each point has its own place
/// in a target's sums, so that several can be treated at once.
struct Flows<'a> {
    weights: &'a Values,
    targets: &'a [Vector],
    fields: &'a [Fields],
    sums: &'a mut [[Values; 3]],
}

impl WithSimd for Flows<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (node, &target) in self.targets.iter().enumerate() {
            let [x, y, z, fx, fy, fz] = &self.fields[node];
            let mut sums = self.sums[node];
            for point in 0..POINTS_OF_A_BLOCK {
                let way = Vector::new(x[point], y[point], z[point]) - target;
                let force = Vector::new(fx[point], fy[point], fz[point]);
                let inverse = way.length_squared().sqrt().recip();
                let term =
                    (force + way * (way.dot(force) * inverse * inverse)) * (inverse * self.weights[point]);
                sums[0][point] += term.x;
                sums[1][point] += term.y;
                sums[2][point] += term.z;
            }
            self.sums[node] = sums;
        }
    }
}

impl PolarRule {
    /// The rule for fields on a `grid`, about the point whose polar angle has this `cosine` and this `sine`. It has
    /// these many `spokes` on each of its `rings`, which are angles from that point with their weights.
    pub(super) fn about(grid: &Grid, cosine: f64, sine: f64, rings: &[(f64, f64)], spokes: usize) -> Self {
        let center = Vector::new(sine, 0.0, cosine);
        let along_the_meridian = Vector::new(cosine, 0.0, -sine);
        let mut ways = Vec::new();
        for spoke in 0..spokes {
            let (across, along) = (TAU * (spoke as f64 + 0.5) / spokes as f64).sin_cos();
            ways.push(along_the_meridian * along + Vector::unit(1) * across);
        }
        let mut points = Vec::new();
        for &(angle, weight) in rings {
            let (radius, height) = angle.sin_cos();
            points.extend(
                ways.iter()
                    .map(|&way| (center * height + way * radius, weight * radius * TAU / spokes as f64)),
            );
        }
        Self { blocks: points.chunks(POINTS_OF_A_BLOCK).map(|points| Block::new(grid, points)).collect() }
    }

    /// 8πμ times the velocity in free space at the nodes of the `grid`'s row that it is about, which lie at `targets`.
    pub(super) fn flow_along_its_row(
        &self,
        grid: &Grid,
        amplitudes: &Amplitudes,
        targets: &[Vector],
    ) -> Vec<Vector> {
        let mut room = Room::new(grid.waves.as_ref());
        let mut sums = vec![[[0.0; POINTS_OF_A_BLOCK]; 3]; targets.len()];
        for block in &self.blocks {
            let fields = block.fields(amplitudes, grid.waves.as_ref(), &mut room);
            Arch::new().dispatch(Flows { weights: &block.weights, targets, fields, sums: &mut sums });
        }
        sums.iter().map(|terms| Vector::from_fn(|axis| terms[axis].iter().sum())).collect()
    }

    /// The place and the force of each of its points, once it is turned to a `longitude`.
    pub(super) fn point_forces(
        &self,
        grid: &Grid,
        amplitudes: &Amplitudes,
        longitude: f64,
    ) -> Vec<[Vector; 2]> {
        let waves = waves(grid.degree, longitude);
        let waves = MatRef::from_row_major_slice(&waves, 1, waves.len());
        let mut room = Room::new(waves);
        let mut point_forces = Vec::new();
        for block in &self.blocks {
            let fields = &block.fields(amplitudes, waves, &mut room)[0];
            for (point, &weight) in block.weights.iter().enumerate() {
                let [place, density] =
                    [0, 3].map(|first| Vector::from_fn(|axis| fields[first + axis][point]));
                point_forces.push([place, density * weight]);
            }
        }
        point_forces
    }
}
