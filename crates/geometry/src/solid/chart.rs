//! A surface in small cells, and points that are spread over them at any density.

use super::{Sample, Smooth};

/// The cells round a surface in 3D. A gap of a hundredth of its radius is felt over about two of them.
const COLUMNS: usize = 48;
/// A cell's sides are found by a difference over this share of them.
const DIFFERENCE_STEP: f64 = 1e-3;

/// A small piece of a surface.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The middle of the cell.
    pub middle: Sample,
    /// The area of the cell.
    pub area: f64,
    /// The cell's length along the surface's first parameter.
    pub length: f64,
    /// About half its diagonal.
    pub reach: f64,
}

/// The cells of a surface, row after row.
pub struct Chart {
    /// The cells.
    pub cells: Vec<Cell>,
    /// How many cells make a row.
    pub columns: usize,
}

impl Chart {
    pub(super) fn of(smooth: &dyn Smooth) -> Self {
        let rows = smooth.rows();
        let columns = if smooth.dimension() == 2 { 1 } else { COLUMNS };
        let mut cells = Vec::new();
        for cell in 0..rows * columns {
            let parameters = middle_of(cell, rows, columns);
            let middle = smooth.at(parameters);
            let side = |parameter: usize, count: usize| {
                let mut moved = parameters;
                moved[parameter] += DIFFERENCE_STEP / count as f64;
                (smooth.at(moved).point - middle.point) / DIFFERENCE_STEP
            };
            let along = side(0, rows);
            let length = along.length();
            cells.push(if columns == 1 {
                Cell { middle, area: length, length, reach: length / 2.0 }
            } else {
                let round = side(1, columns);
                Cell {
                    middle,
                    area: along.cross(round).length(),
                    length,
                    reach: length.hypot(round.length()) / 2.0,
                }
            });
        }
        Self { cells, columns }
    }

    /// How many rows there are.
    pub fn rows(&self) -> usize {
        self.cells.len() / self.columns
    }

    /// The parameters of a cell's middle.
    pub(super) fn middle_of(&self, cell: usize) -> [f64; 2] {
        middle_of(cell, self.rows(), self.columns)
    }

    /// The value at some `parameters`, between the `values` at the middles of the cells.
    pub fn interpolate(&self, values: &[f64], [along, round]: [f64; 2]) -> f64 {
        let last_row = self.rows() - 1;
        let row = (along * self.rows() as f64 - 0.5).clamp(0.0, last_row as f64);
        let column = (round + 1.0) * self.columns as f64 - 0.5;
        let in_row = |row: usize| {
            let at = |column: usize| values[row * self.columns + column % self.columns];
            at(column as usize) * (1.0 - column.fract()) + at(column as usize + 1) * column.fract()
        };
        in_row(row as usize) * (1.0 - row.fract()) + in_row(last_row.min(row as usize + 1)) * row.fract()
    }
}

fn middle_of(cell: usize, rows: usize, columns: usize) -> [f64; 2] {
    [((cell / columns) as f64 + 0.5) / rows as f64, ((cell % columns) as f64 + 0.5) / columns as f64]
}

/// A map from the unit square to a surface's parameters, under which even points fall on each cell in
/// proportion to its weight.
pub struct Spread {
    along: Cumulative,
    /// For each row of cells, the weights added up round it.
    round: Vec<Cumulative>,
}

impl Spread {
    /// `weight` is given each cell's number.
    pub fn new(chart: &Chart, weight: impl Fn(usize) -> f64) -> Self {
        let row = |row: usize| Cumulative::of((row * chart.columns..(row + 1) * chart.columns).map(&weight));
        let round: Vec<_> = (0..chart.rows()).map(row).collect();
        Self { along: Cumulative::of(round.iter().map(Cumulative::total)), round }
    }

    /// The sum of all weights.
    pub fn total(&self) -> f64 {
        self.along.total()
    }

    /// The parameters to which it takes these `shares` of the square's sides.
    pub fn place(&self, shares: [f64; 2]) -> [f64; 2] {
        let along = self.along.place_of(shares[0]);
        [along, self.round_at(along, shares[1])]
    }

    /// The second parameter at which this `share` of the weight in the row at `along` is reached.
    pub(super) fn round_at(&self, along: f64, share: f64) -> f64 {
        let row = ((along * self.round.len() as f64) as usize).min(self.round.len() - 1);
        self.round[row].place_of(share)
    }

    /// The share of the weight that lies before the first parameter `along`.
    pub(super) fn share_before(&self, along: f64) -> f64 {
        self.along.share_before(along)
    }

    /// `count` parameters that follow the weights, from a lattice that turns by the golden angle.
    pub fn lattice(&self, count: usize) -> impl Iterator<Item = [f64; 2]> {
        let golden = (3.0 - 5f64.sqrt()) / 2.0;
        (0..count).map(move |index| {
            self.place([(index as f64 + 0.5) / count as f64, (index as f64 * golden).fract()])
        })
    }
}

/// The running sum of the weights of equal parts of the interval from 0 to 1.
pub(super) struct Cumulative(Vec<f64>);

impl Cumulative {
    pub(super) fn of(weights: impl Iterator<Item = f64>) -> Self {
        let mut sums = vec![0.0];
        for weight in weights {
            sums.push(sums[sums.len() - 1] + weight);
        }
        Self(sums)
    }

    fn parts(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn total(&self) -> f64 {
        self.0[self.parts()]
    }

    /// The place at which this `share` of the total is reached.
    pub(super) fn place_of(&self, share: f64) -> f64 {
        let sum = share * self.total();
        let part = self.0.partition_point(|&before| before < sum).clamp(1, self.parts()) - 1;
        let within = (sum - self.0[part]) / (self.0[part + 1] - self.0[part]).max(f64::MIN_POSITIVE);
        (part as f64 + within) / self.parts() as f64
    }

    /// The inverse of [`Self::place_of`].
    fn share_before(&self, place: f64) -> f64 {
        let in_parts = place * self.parts() as f64;
        let part = (in_parts as usize).min(self.parts() - 1);
        (self.0[part] + (in_parts - part as f64) * (self.0[part + 1] - self.0[part])) / self.total()
    }
}
