//! A polyhedron's fewest triangles, and a grid of panels on each that narrows towards its edges.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};

use super::{Panel, gauss_rule};
use crate::Vector;
use crate::solid::Polyhedron;
use crate::solid::polyhedron::coarsely;

/// Faces lie in one plane if their normals differ by less than this. Meshes are often stored in single
/// precision.
const COPLANAR: f64 = 1e-5;
/// Faces meet in an edge if their normals differ by more than 10°, which has this cosine.
const SHARP: f64 = 0.985;
/// The two directions of a triangle gain a panel at different spacings, so that a regular mesh has counts
/// between one and four times its own.
const ROUNDING_OFFSETS: [f64; 2] = [0.75, 0.25];
/// The spacing shrinks by this factor until there are enough panels.
const SHRINKAGE: f64 = 0.98;

/// A triangle as a grid that runs along its base, and from there to its apex.
struct Facet {
    /// The two ends of its shortest side, and the apex.
    corners: [Vector; 3],
    /// For each direction of the grid, whether an edge of the solid lies at its start and at its end.
    edges: [[bool; 2]; 2],
    shell: usize,
}

/// The triangles that are left of a polyhedron without the vertices that shape nothing.
pub(super) struct Grids {
    facets: Vec<Facet>,
    /// The root of the area.
    size: f64,
}

impl Grids {
    pub(super) fn of(polyhedron: &Polyhedron) -> Self {
        let fewest = without_flat_vertices(polyhedron);
        let normal = |triangle: [usize; 3]| fewest.area_vector(triangle).direction();
        let sides = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]];
        let mut normals = HashMap::new();
        for &triangle in &fewest.triangles {
            normals.extend(sides(triangle).map(|side| (side, normal(triangle))));
        }
        let is_sharp = |[a, b]: [usize; 2]| {
            normals.get(&[b, a]).is_some_and(|other| other.dot(normals[&[a, b]]) < SHARP)
        };
        let mut is_on_an_edge = vec![false; fewest.vertices.len()];
        for &[a, b] in normals.keys() {
            is_on_an_edge[a] |= is_sharp([a, b]);
        }

        let size = fewest.area().sqrt();
        let shells = fewest.shells_of_the_vertices();
        let mut facets = Vec::new();
        for &[a, b, c] in
            fewest.triangles.iter().filter(|&&triangle| fewest.area_vector(triangle).length() > 0.0)
        {
            let base =
                |&[a, b, _]: &[usize; 3]| coarsely((fewest.vertices[b] - fewest.vertices[a]).length() / size);
            let [a, b, c] =
                [[a, b, c], [b, c, a], [c, a, b]].into_iter().min_by_key(base).unwrap_or([a, b, c]);
            let along = [is_sharp([c, a]), is_sharp([b, c])];
            let upwards = [is_on_an_edge[a] && is_on_an_edge[b], is_on_an_edge[c]];
            facets.push(Facet {
                corners: fewest.corners([a, b, c]),
                edges: [along, upwards],
                shell: shells[a],
            });
        }
        Self { facets, size }
    }

    /// The fewest panels that cover them.
    pub(super) fn count(&self) -> usize {
        self.facets.len()
    }

    fn count_at(&self, spacing: f64) -> usize {
        self.facets.iter().map(|facet| facet.divisions(spacing, self.size).iter().product::<usize>()).sum()
    }

    /// The widest spacing that gives at least `count` panels.
    fn spacing_for(&self, count: usize) -> f64 {
        let mut spacing = self.facets.iter().flat_map(|facet| facet.lengths(self.size)).fold(0.0, f64::max);
        while self.count_at(spacing) < count {
            spacing *= SHRINKAGE;
        }
        spacing
    }

    /// How many panels [`Self::panels`] gives.
    pub(super) fn count_for(&self, count: usize) -> usize {
        self.count_at(self.spacing_for(count))
    }

    /// At least `count` panels, and as few more as the grids allow. The middle of each is that in its grid's own
    /// steps, which lies nearer to an edge than its centroid does.
    pub(super) fn panels(&self, count: usize) -> Vec<Panel> {
        let spacing = self.spacing_for(count);
        let mut panels = Vec::new();
        for facet in &self.facets {
            let [along, upwards] = facet.divisions(spacing, self.size);
            let [a, b, apex] = facet.corners;
            let at = |[i, j]: [f64; 2]| {
                let on_base = a + (b - a) * graded(i / along as f64, facet.edges[0]);
                if j == upwards as f64 {
                    apex
                } else {
                    on_base + (apex - on_base) * graded(j / upwards as f64, facet.edges[1])
                }
            };
            for (i, j) in (0..along).flat_map(|i| (0..upwards).map(move |j| (i as f64, j as f64))) {
                let tile = [[i, j], [i + 1.0, j], [i + 1.0, j + 1.0], [i, j + 1.0]].map(at);
                let middle = at([i + 0.5, j + 0.5]);
                panels.push(Panel { tiles: vec![tile], middle, rule: gauss_rule(tile), shell: facet.shell });
            }
        }
        panels
    }
}

impl Facet {
    /// The length that each direction counts as. A narrow face needs panels at its edges as a wide one does.
    fn lengths(&self, size: f64) -> [f64; 2] {
        let [a, b, apex] = self.corners;
        let lengths = [(b - a).length(), (apex - (a + b) / 2.0).length()];
        [0, 1].map(|direction| {
            let length = lengths[direction];
            if self.edges[direction].contains(&true) {
                length.max((length * size / 2.0).sqrt())
            } else {
                length
            }
        })
    }

    fn divisions(&self, spacing: f64, size: f64) -> [usize; 2] {
        let lengths = self.lengths(size);
        [0, 1].map(|direction| ((lengths[direction] / spacing + ROUNDING_OFFSETS[direction]) as usize).max(1))
    }
}

/// Even `share`s of an interval, crowded towards those of its ends that are `edges`.
fn graded(share: f64, edges: [bool; 2]) -> f64 {
    match edges {
        [false, false] => share,
        [true, false] => 1.0 - (FRAC_PI_2 * share).cos(),
        [false, true] => (FRAC_PI_2 * share).sin(),
        [true, true] => (1.0 - (PI * share).cos()) / 2.0,
    }
}

/// The surface of `polyhedron`, with each vertex within a plane face or along a straight edge slid onto a
/// neighbour.
fn without_flat_vertices(polyhedron: &Polyhedron) -> Polyhedron {
    let mut fewest = polyhedron.clone();
    let mut around = vec![Vec::new(); fewest.vertices.len()];
    for (number, triangle) in fewest.triangles.iter().enumerate() {
        for &vertex in triangle {
            around[vertex].push(number);
        }
    }
    let mut is_gone = vec![false; fewest.triangles.len()];
    let mut has_slid = true;
    while std::mem::take(&mut has_slid) {
        for vertex in 0..fewest.vertices.len() {
            let Some(target) = neighbour_to_slide_onto(&fewest, &around, vertex) else { continue };
            for number in std::mem::take(&mut around[vertex]) {
                let triangle = fewest.triangles[number];
                if triangle.contains(&target) {
                    is_gone[number] = true;
                    for corner in triangle {
                        around[corner].retain(|&other| other != number);
                    }
                } else {
                    fewest.triangles[number] = replaced(triangle, vertex, target);
                    around[target].push(number);
                }
            }
            has_slid = true;
        }
    }
    let mut is_gone = is_gone.into_iter();
    fewest.triangles.retain(|_| is_gone.next() == Some(false));
    fewest
}

fn replaced(triangle: [usize; 3], vertex: usize, target: usize) -> [usize; 3] {
    triangle.map(|corner| if corner == vertex { target } else { corner })
}

/// One onto which `vertex` can slide with no face turning or vanishing, but the two on the side between them.
fn neighbour_to_slide_onto(polyhedron: &Polyhedron, around: &[Vec<usize>], vertex: usize) -> Option<usize> {
    let triangles = || around[vertex].iter().map(|&number| polyhedron.triangles[number]);
    let stays_in_its_plane = |triangle: [usize; 3], target: usize| {
        let before = polyhedron.area_vector(triangle);
        let after = polyhedron.area_vector(replaced(triangle, vertex, target));
        (after.direction() - before.direction()).length() < COPLANAR
            && after.length() > COPLANAR.sqrt() * before.length()
    };
    let mut targets: Vec<_> = triangles().flatten().filter(|&corner| corner != vertex).collect();
    // The neighbour with the fewest faces keeps fans, and so the work, small.
    targets.sort_by_key(|&target| (around[target].len(), target));
    targets.dedup();
    targets.into_iter().find(|&target| {
        let mut others = triangles().filter(|triangle| !triangle.contains(&target));
        others.clone().count() > 0 && others.all(|triangle| stays_in_its_plane(triangle, target))
    })
}
