//! Evenly spaced streamlines of a velocity on a 2D grid.

use stokeslet_case::format::Grid;
use stokeslet_geometry::{Vector, Vectors};

use super::canvas::{Canvas, Spot};

/// Each line claims the cells it passes, in a coarse grid with this many along the longer side.
const CELLS: usize = 30;
/// A streamline takes this many steps to cross a cell.
const STEPS_IN_A_CELL: usize = 4;
/// A line ends after this many steps each way: enough to go round the whole picture.
const MOST_STEPS: usize = 4 * CELLS * STEPS_IN_A_CELL;
/// A line can have closed on itself only after it has left its first cells.
const STEPS_TO_LEAVE: usize = 2 * STEPS_IN_A_CELL;
/// A line of no more points than this is a stub, and is dropped.
const STUB: usize = 4 * STEPS_IN_A_CELL;
/// A line has an arrow for each stretch of about this length on the page.
const BETWEEN_ARROWS: f64 = 150.0;
/// The length of an arrow's head, and half its width.
const HEAD: [f64; 2] = [6.0, 2.4];

/// The velocity between the points of a grid.
struct Interpolant<'a> {
    grid: &'a Grid,
    velocity: Vectors<'a>,
    is_fluid: &'a dyn Fn(Vector) -> bool,
}

impl Interpolant<'_> {
    /// The unit vector along the flow; NaN where the fluid rests.
    fn direction(&self, x: Vector) -> Vector {
        let Grid { min, max, count, .. } = self.grid;
        let place =
            [0, 1].map(|axis| (x[axis] - min[axis]) / (max[axis] - min[axis]) * (count[axis] - 1) as f64);
        let [i, j] = [0, 1].map(|axis| (place[axis] as usize).min(count[axis] - 2));
        let s = place[0] - i as f64;
        let t = place[1] - j as f64;
        let on_row = |j: usize| {
            self.velocity.at(j * count[0] + i) * (1.0 - s) + self.velocity.at(j * count[0] + i + 1) * s
        };
        let u = on_row(j) * (1.0 - t) + on_row(j + 1) * t;
        u / u.x.hypot(u.y)
    }

    /// A step of length `h` along the flow, by the midpoint rule.
    fn step(&self, x: Vector, h: f64) -> Vector {
        x + self.direction(x + self.direction(x) * (h / 2.0)) * h
    }
}

/// The coarse grid, in which no two lines share a cell.
struct Claims {
    low: Vector,
    high: Vector,
    cell_size: f64,
    columns: usize,
    /// For each cell, the cell in which the line that passes it began.
    owners: Vec<Option<usize>>,
}

impl Claims {
    fn new(grid: &Grid) -> Self {
        let low = Vector::from_components(&grid.min);
        let high = Vector::from_components(&grid.max);
        let sides = high - low;
        let cell_size = sides.x.max(sides.y) / CELLS as f64;
        let columns = (sides.x / cell_size) as usize + 1;
        let rows = (sides.y / cell_size) as usize + 1;
        Self { low, high, cell_size, columns, owners: vec![None; columns * rows] }
    }

    fn center(&self, cell: usize) -> Vector {
        let column = (cell % self.columns) as f64;
        let row = (cell / self.columns) as f64;
        self.low + Vector::new(column + 0.5, row + 0.5, 0.0) * self.cell_size
    }

    /// `None` outside the grid.
    fn cell_of(&self, x: Vector) -> Option<usize> {
        let inside = (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&x[axis]));
        let place = (x - self.low) / self.cell_size;
        inside.then(|| place.y as usize * self.columns + place.x as usize)
    }

    /// Follows the flow from the centre of `seed` in steps of `h`, until it meets another line or itself.
    fn trace(&mut self, flow: &Interpolant, seed: usize, h: f64, line: &mut Vec<Vector>) {
        let start = self.center(seed);
        let mut x = start;
        for step in 0..MOST_STEPS {
            x = flow.step(x, h);
            let Some(cell) = self.cell_of(x).filter(|_| (flow.is_fluid)(x)) else { break };
            if *self.owners[cell].get_or_insert(seed) != seed {
                break;
            }
            line.push(x);
            if step > STEPS_TO_LEAVE && (x - start).length() < h.abs() {
                break;
            }
        }
    }

    fn release(&mut self, seed: usize) {
        for owner in &mut self.owners {
            if *owner == Some(seed) {
                *owner = None;
            }
        }
    }
}

/// Streamlines that run the way of the flow, through the places that pass `is_fluid`. `velocity` is given on the grid, with x
/// running fastest.
pub(crate) fn streamlines(
    grid: &Grid,
    velocity: &[f64],
    is_fluid: &dyn Fn(Vector) -> bool,
) -> Vec<Vec<Vector>> {
    let flow = Interpolant { grid, velocity: Vectors::new(velocity, 2), is_fluid };
    let mut claims = Claims::new(grid);
    let h = claims.cell_size / STEPS_IN_A_CELL as f64;
    let mut lines = Vec::new();
    for seed in 0..claims.owners.len() {
        let start = claims.center(seed);
        if claims.owners[seed].is_some() || claims.cell_of(start).is_none() || !is_fluid(start) {
            continue;
        }
        let mut line = vec![start];
        claims.trace(&flow, seed, -h, &mut line);
        line.reverse();
        claims.trace(&flow, seed, h, &mut line);
        if line.len() > STUB {
            lines.push(line);
        } else {
            claims.release(seed);
        }
    }
    lines
}

/// Draws some `lines`, with arrows from their first spots towards their last. Each has evenly spaced spots.
pub(super) fn draw(canvas: &mut Canvas, lines: &[Vec<Spot>], colour: &str) {
    canvas.lines(lines.iter().map(|line| line.iter().copied()), colour, "");
    for line in lines.iter().filter(|line| line.len() > 2) {
        let sides = line.len() - 1;
        let side = (line[1][0] - line[0][0]).hypot(line[1][1] - line[0][1]);
        let arrows = (side * sides as f64 / BETWEEN_ARROWS).ceil() as usize;
        for first in (0..arrows).map(|arrow| (2 * arrow + 1) * sides / (2 * arrows)) {
            let [[x, y], next] = [line[first], line[first + 1]];
            let [right, down] = [next[0] - x, next[1] - y].map(|part| part / side);
            let corner =
                |ahead: f64, aside: f64| [x + ahead * right - aside * down, y + ahead * down + aside * right];
            let [length, half_width] = HEAD;
            let head = [
                corner(length / 2.0, 0.0),
                corner(-length / 2.0, half_width),
                corner(-length / 2.0, -half_width),
            ];
            canvas.polygon(head, colour, None);
        }
    }
}

#[test]
fn lines_run_with_the_flow_and_stay_in_the_fluid() {
    let grid = Grid::new(vec![-1.0, -1.0], vec![1.0, 1.0], vec![2, 2]);
    let lines = streamlines(&grid, &[-1.0, 0.0].repeat(4), &|place| place.length() > 0.5);
    assert!(lines.len() >= CELLS && lines.iter().all(|line| line.is_sorted_by(|from, to| to.x < from.x)));
    let nearest = lines.iter().flatten().map(|place| place.length()).fold(f64::INFINITY, f64::min);
    assert!((0.5..0.52).contains(&nearest), "{nearest}");
}
