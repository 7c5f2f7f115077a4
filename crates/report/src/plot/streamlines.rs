//! Evenly spaced streamlines of a velocity on a 2D grid.

/// Each line claims the cells it passes, in a coarse grid with this many along the longer side.
const CELLS: f64 = 36.0;

/// Streamlines as flat lists of points. The grid runs from `min` to `max`, with x fastest, and has at
/// least two points along each axis.
pub fn streamlines([min, max]: [[f64; 2]; 2], count: [usize; 2], velocity: &[f64]) -> Vec<Vec<f64>> {
    let cell = (max[0] - min[0]).max(max[1] - min[1]) / CELLS;
    let cells = [0, 1].map(|c| ((max[c] - min[c]) / cell) as usize + 1);
    let direction = |x: [f64; 2]| {
        let at = [0, 1].map(|c| (x[c] - min[c]) / (max[c] - min[c]) * (count[c] - 1) as f64);
        let [i, j] = [0, 1].map(|c| (at[c] as usize).min(count[c] - 2));
        let (s, t) = (at[0] - i as f64, at[1] - j as f64);
        let row = |j: usize, c: usize| {
            (1.0 - s) * velocity[2 * (j * count[0] + i) + c] + s * velocity[2 * (j * count[0] + i + 1) + c]
        };
        let u = [0, 1].map(|c| (1.0 - t) * row(j, c) + t * row(j + 1, c));
        u.map(|component| component / u[0].hypot(u[1]))
    };
    let cell_of = |x: [f64; 2]| {
        let inside = (0..2).all(|c| (min[c]..=max[c]).contains(&x[c]));
        inside.then(|| ((x[1] - min[1]) / cell) as usize * cells[0] + ((x[0] - min[0]) / cell) as usize)
    };
    let mut owners = vec![None; cells[0] * cells[1]];
    let mut lines = Vec::new();
    for seed in 0..owners.len() {
        let start = [
            min[0] + ((seed % cells[0]) as f64 + 0.5) * cell,
            min[1] + ((seed / cells[0]) as f64 + 0.5) * cell,
        ];
        if owners[seed].is_some() || cell_of(start).is_none() {
            continue;
        }
        let mut line = vec![start];
        for h in [cell / 4.0, -cell / 4.0] {
            let ahead = |x: [f64; 2], by: f64, u: [f64; 2]| [x[0] + by * u[0], x[1] + by * u[1]];
            let mut x = start;
            for step in 0..(16.0 * CELLS) as usize {
                x = ahead(x, h, direction(ahead(x, h / 2.0, direction(x))));
                let Some(free) = cell_of(x).filter(|&at| owners[at].is_none_or(|owner| owner == seed)) else {
                    break;
                };
                owners[free] = Some(seed);
                line.push(x);
                if step > 8 && (x[0] - start[0]).hypot(x[1] - start[1]) < cell / 4.0 {
                    break;
                }
            }
            line.reverse();
        }
        if line.len() > 16 {
            lines.push(line.concat());
        } else {
            owners.iter_mut().filter(|owner| **owner == Some(seed)).for_each(|owner| *owner = None);
        }
    }
    lines
}
