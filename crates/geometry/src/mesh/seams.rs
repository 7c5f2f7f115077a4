//! Joining the faces of a mesh that meet in space, and not in their numbers.

use std::collections::{BTreeMap, BTreeSet};

use super::{Mended, Mesh, sides_of};
use crate::{Vectors, flatten, pairs_within};

/// Vertices on open edges are welded within these shares of the mesh's size, the nearest first. The last is the
/// rounding of a file with four decimals.
const SEAMS: [f64; 4] = [1e-7, 1e-6, 1e-5, 1e-4];
/// Where the vertices of a seam's two banks alternate, each pass stitches one more. What is left counts as a hole.
const MOST_PASSES: usize = 100;

impl Mesh {
    /// The vertices on the side from one of these `ends` to the other, to within a `gap`, that open edges lead along.
    fn vertices_along(&self, ends: [usize; 2], gap: f64, open: &BTreeMap<usize, Vec<usize>>) -> Vec<usize> {
        let [start, end] = ends.map(|end| self.vertices[end]);
        let direction = (end - start).direction();
        let way_to = |vertex: usize| (self.vertices[vertex] - start).dot(direction);
        let is_on_it = |vertex: usize| (self.vertices[vertex] - start).cross(direction).length() <= gap;
        let mut along = Vec::new();
        let mut last = ends[0];
        while let Some(&next) = open[&last]
            .iter()
            .find(|&&next| is_on_it(next) && way_to(last) < way_to(next) && way_to(next) < way_to(ends[1]))
        {
            along.push(next);
            last = next;
        }
        along
    }

    /// Replaces a `face` by triangles, which have these vertices `along` the side that joins these `ends`.
    fn cut(&mut self, face: usize, ends: [usize; 2], along: &[usize]) {
        let mut triangles = Vec::new();
        self.cut_into_triangles(&self.faces[face], &mut triangles);
        let mut pieces = Vec::new();
        for triangle in triangles {
            let Some(side) = sides_of(&triangle).position(|side| side == ends) else {
                pieces.push(triangle.to_vec());
                continue;
            };
            let bank = [&ends[..1], along, &ends[1..]].concat();
            pieces.extend(bank.array_windows().map(|&[from, to]| vec![from, to, triangle[(side + 2) % 3]]));
        }
        self.faces[face] = pieces.swap_remove(0);
        self.faces.extend(pieces);
    }
}

impl Mended {
    /// Makes one of the vertices on open edges that differ by rounding.
    pub(super) fn weld_seams(&mut self) {
        let Self { mesh, repairs } = self;
        let size = mesh.width(&mesh.faces.concat());
        for share in SEAMS {
            let edges = mesh.uses_of_edges();
            let mut open: Vec<_> =
                edges.iter().filter(|(_, uses)| uses.len() == 1).flat_map(|(&edge, _)| edge).collect();
            open.sort_unstable();
            open.dedup();
            let x = flatten(open.iter().map(|&vertex| mesh.vertices[vertex]), 3);
            let mut kept: Vec<_> = (0..mesh.vertices.len()).collect();
            for pair in pairs_within(Vectors::new(&x, 3), share * size) {
                let [first, second] = pair.map(|number| open[number]);
                // A vertex that is welded takes no others along, so none moves further than the seam is wide.
                if kept[first] == first && kept[second] == second {
                    kept[second] = first;
                    let gap = (mesh.vertices[second] - mesh.vertices[first]).length();
                    repairs.welded.add(mesh.vertices[first], gap);
                }
            }
            for vertex in mesh.faces.iter_mut().flatten().chain(mesh.lines.as_flattened_mut()) {
                *vertex = kept[*vertex];
            }
            for face in &mut mesh.faces {
                *face = sides_of(face).filter(|[from, to]| from != to).map(|[from, _]| from).collect();
            }
            mesh.faces.retain(|face| face.len() >= 3);
        }
    }

    /// Cuts each face that has the vertices of other faces on an open side. Patches that were meshed one by one meet so.
    pub(super) fn stitch_junctions(&mut self) {
        let Self { mesh, repairs } = self;
        let gap = SEAMS[SEAMS.len() - 1] * mesh.width(&mesh.faces.concat());
        for _ in 0..MOST_PASSES {
            let mut sides = Vec::new();
            let mut open = BTreeMap::<usize, Vec<usize>>::new();
            for ([low, high], uses) in mesh.uses_of_edges() {
                if let [(face, is_upwards)] = uses[..] {
                    sides.push((face, if is_upwards { [low, high] } else { [high, low] }));
                    open.entry(low).or_default().push(high);
                    open.entry(high).or_default().push(low);
                }
            }
            let mut cut = BTreeSet::new();
            for (face, [from, to]) in sides {
                let mut along = mesh.vertices_along([from, to], gap, &open);
                if along.is_empty() {
                    along = mesh.vertices_along([to, from], gap, &open);
                    along.reverse();
                }
                // The tip of a sliver lies on the sliver's own side.
                let are_others = !along.iter().any(|vertex| mesh.faces[face].contains(vertex));
                if !along.is_empty() && are_others && cut.insert(face) {
                    mesh.cut(face, [from, to], &along);
                    for vertex in along {
                        repairs.stitched.add(mesh.vertices[vertex], 0.0);
                    }
                }
            }
            if cut.is_empty() {
                break;
            }
        }
    }
}
