//! A sparse matrix as the list of its entries, and by its columns.

use stokeslet_forces::Entry;

/// Entries in one place add up.
#[derive(Default)]
pub(super) struct Sparse(pub(super) Vec<Entry>);

impl Sparse {
    /// `A v`, if A has this many `rows`.
    pub(super) fn times(&self, v: &[f64], rows: usize) -> Vec<f64> {
        let mut product = vec![0.0; rows];
        for &Entry { row, column, value } in &self.0 {
            product[row] += value * v[column];
        }
        product
    }

    /// `Aᵀ w`, if A has this many `columns`.
    pub(super) fn transposed_times(&self, w: &[f64], columns: usize) -> Vec<f64> {
        let mut product = vec![0.0; columns];
        for &Entry { row, column, value } in &self.0 {
            product[column] += value * w[row];
        }
        product
    }
}

/// A matrix that has one entry at most in each place, and none that is zero.
pub(super) struct Columns {
    rows: usize,
    /// The row and the value of each entry, column by column.
    entries: Vec<(usize, f64)>,
    /// Where each column starts among those, and then where the last ends.
    starts: Vec<usize>,
}

/// Adds up the terms of one column after another.
struct Collector {
    matrix: Columns,
    /// The sum in each row of the current column.
    sums: Vec<f64>,
    /// The rows that have had a term. Some may appear twice.
    touched: Vec<usize>,
}

impl Collector {
    fn new(rows: usize) -> Self {
        let matrix = Columns { rows, entries: Vec::new(), starts: vec![0] };
        Self { matrix, sums: vec![0.0; rows], touched: Vec::new() }
    }

    /// Adds some `entries` times a `factor` to the current column.
    fn add(&mut self, factor: f64, entries: &[(usize, f64)]) {
        for &(row, value) in entries {
            if self.sums[row] == 0.0 {
                self.touched.push(row);
            }
            self.sums[row] += factor * value;
        }
    }

    fn end_the_column(&mut self) {
        for row in self.touched.drain(..) {
            let sum = std::mem::take(&mut self.sums[row]);
            if sum != 0.0 {
                self.matrix.entries.push((row, sum));
            }
        }
        self.matrix.starts.push(self.matrix.entries.len());
    }
}

impl Columns {
    /// The matrix of this `shape` that some `entries` add up to.
    pub(super) fn new(entries: &[Entry], [rows, columns]: [usize; 2]) -> Self {
        // The entries are sorted by counting.
        let mut starts = vec![0; columns + 1];
        for entry in entries {
            starts[entry.column + 1] += 1;
        }
        for column in 0..columns {
            starts[column + 1] += starts[column];
        }
        let mut next = starts.clone();
        let mut sorted = vec![(0, 0.0); entries.len()];
        for &Entry { row, column, value } in entries {
            sorted[next[column]] = (row, value);
            next[column] += 1;
        }
        let mut collector = Collector::new(rows);
        for &[from, to] in starts.array_windows() {
            collector.add(1.0, &sorted[from..to]);
            collector.end_the_column();
        }
        collector.matrix
    }

    /// The row and the value of each entry in the column with this `number`.
    pub(super) fn column(&self, number: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[number]..self.starts[number + 1]]
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &[(usize, f64)]> {
        self.starts.array_windows().map(|&[from, to]| &self.entries[from..to])
    }

    /// This matrix times an `other`.
    pub(super) fn times(&self, other: &Self) -> Self {
        let mut collector = Collector::new(self.rows);
        for weights in other.columns() {
            for &(column, weight) in weights {
                collector.add(weight, self.column(column));
            }
            collector.end_the_column();
        }
        collector.matrix
    }
}

#[test]
fn a_product_by_columns_is_that_of_the_lists() {
    let scattered = |seed: usize, [rows, columns]: [usize; 2]| {
        let entry = |k: usize| Entry {
            row: k * k * seed % rows,
            column: k * seed % columns,
            value: (k % 5) as f64 - 2.0,
        };
        Sparse((0..60).map(entry).collect())
    };
    let (first, second) = (scattered(3, [7, 11]), scattered(5, [11, 4]));
    let product = Columns::new(&first.0, [7, 11]).times(&Columns::new(&second.0, [11, 4]));
    for (number, entries) in product.columns().enumerate() {
        let unit: Vec<_> = (0..4).map(|column| f64::from(column == number)).collect();
        let mut column = vec![0.0; 7];
        for &(row, value) in entries {
            column[row] = value;
        }
        assert!(!entries.is_empty() && column == first.times(&second.times(&unit, 11), 7));
    }
}
