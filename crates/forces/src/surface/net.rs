//! Triangles with their edges. A triangle's shape is told by the squares of those.

use std::collections::{HashMap, HashSet};

use stokeslet_geometry::{Real, Vector};

/// How the points of a surface are joined.
#[derive(Clone)]
pub(super) struct Net {
    pub(super) points: usize,
    pub(super) triangles: Vec<[usize; 3]>,
    pub(super) edges: Vec<[usize; 2]>,
    /// The numbers of each triangle's edges.
    pub(super) sides: Vec<[usize; 3]>,
    /// The numbers of the triangles at each edge.
    pub(super) beside: Vec<Vec<usize>>,
    /// Whether each point has triangles all round it.
    pub(super) is_inner: Vec<bool>,
}

impl Net {
    pub(super) fn new(points: usize, triangles: Vec<[usize; 3]>) -> Self {
        let mut net = Self {
            points,
            triangles,
            edges: Vec::new(),
            sides: Vec::new(),
            beside: Vec::new(),
            is_inner: vec![false; points],
        };
        let mut numbers = HashMap::new();
        for (triangle, &[a, b, c]) in net.triangles.iter().enumerate() {
            let sides = [[b, c], [c, a], [a, b]].map(|[from, to]| {
                let ends = [from.min(to), from.max(to)];
                let edge = *numbers.entry(ends).or_insert(net.edges.len());
                if edge == net.edges.len() {
                    net.edges.push(ends);
                    net.beside.push(Vec::new());
                }
                net.beside[edge].push(triangle);
                edge
            });
            net.sides.push(sides);
        }
        for &corner in net.triangles.as_flattened() {
            net.is_inner[corner] = true;
        }
        for (ends, beside) in net.edges.iter().zip(&net.beside) {
            for &end in ends.iter().filter(|_| beside.len() != 2) {
                net.is_inner[end] = false;
            }
        }
        net
    }

    /// The square of each edge's length.
    pub(super) fn squares<R: Real>(&self, x: &[Vector<R>]) -> Vec<R> {
        self.edges.iter().map(|&[from, to]| (x[to] - x[from]).length_squared()).collect()
    }

    /// The points of each piece that hangs together, leaves no hole, and whose triangles all turn the same way.
    pub(super) fn closed_pieces(&self) -> Vec<Vec<usize>> {
        let sides: HashSet<_> =
            self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        let rings = self.rings();
        let is_surrounded = |point: usize| {
            rings[point][1..]
                .iter()
                .all(|&other| sides.contains(&[point, other]) && sides.contains(&[other, point]))
        };
        let mut is_taken = vec![false; self.points];
        let mut pieces = Vec::new();
        for first in 0..self.points {
            let mut piece = Vec::new();
            let mut pending = vec![first];
            while let Some(point) = pending.pop() {
                if !std::mem::replace(&mut is_taken[point], true) {
                    piece.push(point);
                    pending.extend(&rings[point]);
                }
            }
            if piece.len() > 1 && piece.iter().all(|&point| is_surrounded(point)) {
                piece.sort_unstable();
                pieces.push(piece);
            }
        }
        pieces
    }

    /// Each point, and then its neighbours.
    pub(super) fn rings(&self) -> Vec<Vec<usize>> {
        let mut rings: Vec<_> = (0..self.points).map(|point| vec![point]).collect();
        for &[from, to] in &self.edges {
            rings[from].push(to);
            rings[to].push(from);
        }
        rings
    }
}

/// For each side of a triangle whose sides have these `squares`, the other two squares less its own. That is four
/// times the area times the cotangent of the angle across from it.
pub(super) fn excesses<R: Real>([a, b, c]: [R; 3]) -> [R; 3] {
    [b + c - a, c + a - b, a + b - c]
}

/// The symmetric form whose value on a triangle's own squares is sixteen times the square of its area.
pub(super) fn form<R: Real>(first: [R; 3], second: [R; 3]) -> R {
    let excesses = excesses(second);
    first[0] * excesses[0] + first[1] * excesses[1] + first[2] * excesses[2]
}
