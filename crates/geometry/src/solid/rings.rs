//! Even points on a smooth surface in 3D, joined in triangles.

use std::collections::BTreeSet;
use std::ops::Range;

use super::chart::Cumulative;
use super::{Chart, Sampling, Smooth, Spread};
use crate::{Enclosure, Mesh, Vector, Vectors, flatten, shapes};

/// A ring has at least three points, and a loop at least three rings.
const FEWEST_IN_A_RING: usize = 3;
/// The fewest points that make a closed surface of any kind.
pub const FEWEST_ON_RINGS: usize = FEWEST_IN_A_RING * FEWEST_IN_A_RING;
/// Rows of equilateral triangles are this far apart, over the root of the area of a point: (3/4)^(1/4).
const BETWEEN_RINGS: f64 = 0.9306;

/// Points at even shares of the way round.
struct Ring {
    points: Range<usize>,
    /// Where the ring's first point stands, in steps between two of its points.
    offset: f64,
}

impl Ring {
    /// The share of the way round at which a point stands, counting on past the last.
    fn share(&self, index: usize) -> f64 {
        (index as f64 + self.offset) / self.points.len() as f64
    }

    fn point(&self, index: usize) -> usize {
        self.points.start + index % self.points.len()
    }
}

/// `count` points on rings that are evenly spaced along the surface. A pole is a ring of one point.
pub(super) fn sample(smooth: &dyn Smooth, chart: &Chart, count: usize) -> Sampling {
    let by_area = Spread::new(chart, |cell| chart.cells[cell].area);
    let row_length = |row: &[super::Cell]| row.iter().map(|cell| cell.length).sum::<f64>() / row.len() as f64;
    let meridian = Cumulative::of(chart.cells.chunks(chart.columns).map(row_length));
    let wanted =
        (meridian.total() / (BETWEEN_RINGS * (by_area.total() / count as f64).sqrt())).round() as usize;
    let poles = if smooth.is_loop() { 0 } else { 2 };
    let most_rings = (count - poles) / FEWEST_IN_A_RING;

    // The share of the meridian at each ring, and halfway to its neighbours.
    let mut bands = Vec::new();
    if smooth.is_loop() {
        let rings = wanted.clamp(FEWEST_IN_A_RING, most_rings);
        bands.extend((0..rings).map(|ring| [0.0, 0.5, 1.0].map(|part| (ring as f64 + part) / rings as f64)));
    } else {
        let gaps = wanted.clamp(2, most_rings + 1);
        bands.extend((1..gaps).map(|ring| [-0.5, 0.0, 0.5].map(|part| (ring as f64 + part) / gaps as f64)));
    }
    let area_before = |share: f64| by_area.share_before(meridian.place_of(share));
    let areas: Vec<_> = bands.iter().map(|&[from, _, to]| area_before(to) - area_before(from)).collect();
    let mut plan: Vec<_> =
        bands.iter().map(|&[_, middle, _]| middle).zip(apportion(count - poles, &areas)).collect();
    if !smooth.is_loop() {
        plan.insert(0, (0.0, 1));
        plan.push((1.0, 1));
    }

    let mut mesh = Mesh::default();
    let mut rings = Vec::new();
    for (number, (share, size)) in plan.into_iter().enumerate() {
        let first = mesh.vertices.len();
        let ring = Ring { points: first..first + size, offset: (number % 2) as f64 / 2.0 };
        let along = meridian.place_of(share);
        for index in 0..size {
            mesh.vertices.push(smooth.at([along, by_area.round_at(along, ring.share(index))]).point);
        }
        rings.push(ring);
    }
    let mut triangles = Vec::new();
    for [first, second] in shapes::sides(rings.len(), smooth.is_loop()) {
        join(&rings[first], &rings[second], &mut triangles);
    }
    let x = flatten(mesh.vertices.iter().copied(), 3);
    let is_inside_out = Enclosure::Surface(triangles.clone()).content(Vectors::new(&x, 3)) < 0.0;
    mesh.faces = triangles
        .iter()
        .map(|&[a, b, c]| if is_inside_out { vec![a, c, b] } else { vec![a, b, c] })
        .collect();

    let flat_areas = mesh.vertex_areas();
    let to_true_area = by_area.total() / flat_areas.iter().sum::<f64>();
    Sampling { areas: flat_areas.iter().map(|area| area * to_true_area).collect(), mesh }
}

/// Divides `count` points among rings in proportion to their `areas`, with enough for each. Rounding the
/// running sum spreads the odd points evenly.
fn apportion(count: usize, areas: &[f64]) -> Vec<usize> {
    let per_area = count as f64 / areas.iter().sum::<f64>();
    let beyond_fewest = |area: &f64| (area * per_area - FEWEST_IN_A_RING as f64).max(f64::EPSILON);
    let wanted: f64 = areas.iter().map(beyond_fewest).sum();
    let spare = (count - FEWEST_IN_A_RING * areas.len()) as f64;
    let mut sizes = Vec::new();
    let mut sum = 0.0;
    let mut given = 0;
    for area in areas {
        sum += beyond_fewest(area);
        // Halves are common on symmetric shapes, and rounding must not decide them.
        let due = (spare * sum / wanted + TIE_BREAK).floor() as usize;
        sizes.push(FEWEST_IN_A_RING + due - given);
        given = due;
    }
    sizes
}

/// Just over a half.
const TIE_BREAK: f64 = 0.500_1;

/// Fills the band between two rings, by going round and always stepping on the ring that lags.
fn join(first: &Ring, second: &Ring, triangles: &mut Vec<[usize; 3]>) {
    let steps = |ring: &Ring| if ring.points.len() == 1 { 0 } else { ring.points.len() };
    let mut i = 0;
    let mut j = 0;
    while i < steps(first) || j < steps(second) {
        let first_lags = first.share(i) + first.share(i + 1) <= second.share(j) + second.share(j + 1);
        if j == steps(second) || (i < steps(first) && first_lags) {
            triangles.push([first.point(i), second.point(j), first.point(i + 1)]);
            i += 1;
        } else {
            triangles.push([first.point(i), second.point(j), second.point(j + 1)]);
            j += 1;
        }
    }
}

/// The triangles of [`shapes::sphere`] with four or more points: their convex hull, turning anticlockwise
/// seen from outside.
pub fn sphere_triangles(count: usize) -> Vec<[usize; 3]> {
    let x: Vec<_> = shapes::sphere(Vector::ZERO, 1.0, count).collect();
    let mut settled = Vec::new();
    // The two sides of one triangle are the hull of its corners.
    let mut open = vec![[0, 1, 2], [0, 2, 1]];
    for point in 3..count {
        let mut lit_edges = BTreeSet::new();
        open.retain(|&[a, b, c]| {
            let normal = (x[b] - x[a]).cross(x[c] - x[a]).direction();
            let level = normal.dot(x[a]);
            if normal.dot(x[point]) > level {
                lit_edges.extend([[a, b], [b, c], [c, a]]);
                return false;
            }
            // The points come from the top down, so none will see a face whose whole cap lies above this one.
            let is_passed = normal.z.acos() + level.acos() < x[point].z.acos();
            if is_passed {
                settled.push([a, b, c]);
            }
            !is_passed
        });
        for &[a, b] in &lit_edges {
            if !lit_edges.contains(&[b, a]) {
                open.push([a, b, point]);
            }
        }
    }
    settled.append(&mut open);
    settled
}
