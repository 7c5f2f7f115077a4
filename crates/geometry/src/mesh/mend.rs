//! Mending what CAD programs and scanners leave in a surface that was meant to be closed.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Mesh, sides_of};
use crate::{Bounds, Enclosure, Vector, Vectors, flatten};

/// A hole is closed if its patch has at most this share of the area of its shell. On a sphere the flat patch then
/// lies a hundredth of the radius too deep.
const LARGEST_HOLE: f64 = 5e-3;
/// With more than this share of a shell's area missing, even small holes are part of its design.
const MOST_MISSING: f64 = 0.05;
/// A shell lies within another if this many of its faces do.
const TESTED_FACES: usize = 8;

/// Some places on a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Places {
    /// How many there are.
    pub count: usize,
    /// The worst of them, or the first if they are alike.
    pub worst: Vector,
    /// How wide that is, or 0.
    pub width: f64,
}

impl Places {
    pub(super) fn add(&mut self, place: Vector, width: f64) {
        if self.count == 0 || width > self.width {
            self.worst = place;
            self.width = width;
        }
        self.count += 1;
    }
}

/// What was done to a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Repairs {
    /// The vertices that were welded to a near one.
    pub welded: Places,
    /// The vertices that lay on the side of a face, which was cut there.
    pub stitched: Places,
    /// The faces that were left out, since they repeat another.
    pub repeated: Places,
    /// The small, open pieces that were left out, since nothing joins them to the rest.
    pub loose: Places,
    /// The faces that were turned round.
    pub turned: Places,
    /// The holes that were closed.
    pub holes: Places,
}

/// Why a mesh encloses nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flaws {
    /// The holes that are too large to close.
    pub holes: Places,
    /// The edges at which more than two faces meet, and do not pair off.
    pub branches: Places,
    /// The edges at which the faces cannot turn the same way, as on a Möbius band.
    pub twists: Places,
}

/// A closed mesh whose faces all turn the same way.
pub struct Mended {
    /// It has all the vertices that it had, though no face uses a welded one. Its last faces close the holes.
    pub mesh: Mesh,
    /// What was done to it.
    pub repairs: Repairs,
}

/// The faces along an edge, each with whether it runs from the lower vertex to the higher.
pub(super) type Uses = Vec<(usize, bool)>;

/// How many more of these `uses` run up their edge than down.
fn excess(uses: &Uses) -> isize {
    uses.iter().map(|&(_, is_upwards)| if is_upwards { 1 } else { -1 }).sum()
}

/// Whether as many of these `sides` run each way along every edge.
fn are_paired(sides: impl IntoIterator<Item = [usize; 2]>) -> bool {
    let mut excess = HashMap::new();
    for [from, to] in sides {
        *excess.entry([from.min(to), from.max(to)]).or_insert(0) += from.cmp(&to) as isize;
    }
    excess.into_values().all(|excess| excess == 0)
}

impl Mesh {
    /// This surface, closed and turning one way. One that is so already stays as it is.
    pub fn mended(&self) -> Result<Mended, Flaws> {
        let mut mended = self.unmended();
        let mut faces = self.faces.len();
        let mut is_turned = vec![false; faces];
        if !mended.mesh.is_sound() {
            mended.weld_seams();
            mended.stitch_junctions();
            faces = mended.mesh.faces.len();
        }
        mended.drop_repeated_faces();
        if !mended.mesh.is_sound() || mended.repairs.repeated.count > 0 {
            mended.drop_loose_pieces();
            faces = mended.mesh.faces.len();
            is_turned = mended.mesh.turn_faces_as_their_neighbours();
            if let Err(flaws) = mended.close_holes() {
                // A wall within a closed surface branches from it, and does no harm.
                return if self.closed_triangles().is_some() { Ok(self.unmended()) } else { Err(flaws) };
            }
        }
        is_turned.resize(mended.mesh.faces.len(), false);
        for face in mended.mesh.faces_of_inverted_shells() {
            mended.mesh.faces[face].reverse();
            is_turned[face] ^= true;
        }
        for face in (0..faces).filter(|&face| is_turned[face]) {
            mended.repairs.turned.add(mended.mesh.middle(&mended.mesh.faces[face]), 0.0);
        }
        Ok(mended)
    }

    fn unmended(&self) -> Mended {
        Mended { mesh: self.clone(), repairs: Repairs::default() }
    }

    fn is_sound(&self) -> bool {
        !self.faces.is_empty() && are_paired(self.sides())
    }

    fn middle(&self, corners: &[usize]) -> Vector {
        corners.iter().map(|&vertex| self.vertices[vertex]).sum::<Vector>() / corners.len() as f64
    }

    /// Twice the largest distance of these `corners` from their middle.
    pub(super) fn width(&self, corners: &[usize]) -> f64 {
        let middle = self.middle(corners);
        2.0 * corners.iter().map(|&vertex| (self.vertices[vertex] - middle).length()).fold(0.0, f64::max)
    }

    pub(super) fn uses_of_edges(&self) -> BTreeMap<[usize; 2], Uses> {
        let mut edges = BTreeMap::<_, Uses>::new();
        for (face, corners) in self.faces.iter().enumerate() {
            for [from, to] in sides_of(corners).filter(|[from, to]| from != to) {
                edges.entry([from.min(to), from.max(to)]).or_default().push((face, from < to));
            }
        }
        edges
    }

    /// The groups of faces that hang together by edges of two faces. Each face comes with whether it turns against the
    /// first of its group.
    fn sheets(&self) -> Vec<Vec<(usize, bool)>> {
        let mut neighbours = vec![Vec::new(); self.faces.len()];
        for uses in self.uses_of_edges().into_values() {
            if let [(first, first_is_upwards), (second, second_is_upwards)] = uses[..] {
                let disagree = first_is_upwards == second_is_upwards;
                neighbours[first].push((second, disagree));
                neighbours[second].push((first, disagree));
            }
        }
        let mut is_seen = vec![false; self.faces.len()];
        let mut sheets = Vec::new();
        for start in 0..self.faces.len() {
            let mut sheet = Vec::new();
            let mut waiting = vec![(start, false)];
            while let Some((face, is_against)) = waiting.pop() {
                if !std::mem::replace(&mut is_seen[face], true) {
                    sheet.push((face, is_against));
                    waiting.extend(
                        neighbours[face].iter().map(|&(next, disagree)| (next, is_against ^ disagree)),
                    );
                }
            }
            sheets.extend(Some(sheet).filter(|sheet| !sheet.is_empty()));
        }
        sheets
    }

    /// Turns the fewer faces of each sheet as the others do. Returns for each face whether it was turned.
    fn turn_faces_as_their_neighbours(&mut self) -> Vec<bool> {
        let mut is_turned = vec![false; self.faces.len()];
        for sheet in self.sheets() {
            let most_are_against =
                2 * sheet.iter().filter(|(_, is_against)| *is_against).count() > sheet.len();
            for (face, _) in sheet.into_iter().filter(|&(_, is_against)| is_against != most_are_against) {
                self.faces[face].reverse();
                is_turned[face] = true;
            }
        }
        is_turned
    }

    /// The faces of each separate shell that is inside out beside the largest. One within another is the wall of a void, and
    /// must turn against it.
    fn faces_of_inverted_shells(&self) -> Vec<usize> {
        let x = flatten(self.vertices.iter().copied(), 3);
        let x = Vectors::new(&x, 3);
        let mut shells = Vec::new();
        for sheet in self.sheets() {
            let faces: Vec<_> = sheet.into_iter().map(|(face, _)| face).collect();
            let mut triangles = Vec::new();
            for &face in &faces {
                self.cut_into_triangles(&self.faces[face], &mut triangles);
            }
            // Sheets that close only together have no inside of their own.
            if !are_paired(triangles.iter().flat_map(|triangle| sides_of(triangle))) {
                return Vec::new();
            }
            let apex = self.vertices[self.faces[faces[0]][0]];
            let cone = |triangle: &[usize; 3]| {
                let [a, b, c] = triangle.map(|vertex| self.vertices[vertex] - apex);
                a.cross(b).dot(c) / 6.0
            };
            let volume: f64 = triangles.iter().map(cone).sum();
            let bounds = Bounds::around(triangles.as_flattened().iter().map(|&vertex| self.vertices[vertex]));
            shells.push((faces, volume, bounds, Enclosure::Surface(triangles)));
        }
        shells.sort_by(|first, second| second.1.abs().total_cmp(&first.1.abs()));
        let mut inverted = Vec::new();
        for (number, (faces, volume, bounds, _)) in shells.iter().enumerate() {
            let tested = || {
                faces
                    .iter()
                    .step_by(faces.len() / TESTED_FACES + 1)
                    .map(|&face| self.middle(&self.faces[face]))
            };
            let near = shells[..number].iter().filter(|(_, _, around, _)| around.gap(*bounds) == 0.0);
            let depth = near.filter(|(.., larger)| tested().all(|place| larger.contains(x, place))).count();
            if (volume * shells[0].1 < 0.0) != (depth % 2 == 1) {
                inverted.extend(faces);
            }
        }
        inverted
    }
}

impl Mended {
    fn drop_repeated_faces(&mut self) {
        let Self { mesh, repairs } = self;
        let mut known = HashSet::new();
        for face in std::mem::take(&mut mesh.faces) {
            let mut corners = face.clone();
            corners.sort_unstable();
            if known.insert(corners) {
                mesh.faces.push(face);
            } else {
                repairs.repeated.add(mesh.middle(&face), 0.0);
            }
        }
    }

    /// Drops the scraps that scanners leave beside a surface. Each is no larger than a hole that would be closed.
    fn drop_loose_pieces(&mut self) {
        let Self { mesh, repairs } = self;
        let uses = mesh.uses_of_edges();
        let all: f64 = mesh.faces.iter().map(|face| mesh.face_area(face)).sum();
        let mut is_loose = vec![false; mesh.faces.len()];
        for sheet in mesh.sheets() {
            let faces = || sheet.iter().map(|&(face, _)| &mesh.faces[face]);
            let area: f64 = faces().map(|face| mesh.face_area(face)).sum();
            let facing = |&(face, is_against): &(usize, bool)| {
                mesh.face_normal(&mesh.faces[face]) * if is_against { -0.5 } else { 0.5 }
            };
            let opening = sheet.iter().map(facing).sum::<Vector>().length();
            let is_shared = |[from, to]: [usize; 2]| {
                uses.get(&[from.min(to), from.max(to)]).is_some_and(|uses| uses.len() > 2)
            };
            if area <= LARGEST_HOLE * all
                && opening > MOST_MISSING * area
                && !faces().flat_map(|face| sides_of(face)).any(is_shared)
            {
                let corners: Vec<_> = faces().flatten().copied().collect();
                repairs.loose.add(mesh.middle(&corners), mesh.width(&corners));
                for &(face, _) in &sheet {
                    is_loose[face] = true;
                }
            }
        }
        let mut is_loose = is_loose.into_iter();
        mesh.faces.retain(|_| is_loose.next() == Some(false));
    }

    fn close_holes(&mut self) -> Result<(), Flaws> {
        let Self { mesh, repairs } = self;
        let mut flaws = Flaws::default();
        let mut rims = BTreeMap::<usize, Vec<usize>>::new();
        let mut face_at = vec![0; mesh.vertices.len()];
        for ([low, high], uses) in mesh.uses_of_edges().into_iter().filter(|(_, uses)| excess(uses) != 0) {
            match uses[..] {
                [(face, is_upwards)] => {
                    // A patch runs along each side of its rim against the face there.
                    let [from, to] = if is_upwards { [high, low] } else { [low, high] };
                    rims.entry(from).or_default().push(to);
                    face_at[from] = face;
                }
                [_, _] => flaws.twists.add(mesh.middle(&[low, high]), 0.0),
                _ => flaws.branches.add(mesh.middle(&[low, high]), 0.0),
            }
        }

        let mut sheet_of = vec![0; mesh.faces.len()];
        let mut areas = Vec::new();
        for (number, sheet) in mesh.sheets().into_iter().enumerate() {
            areas.push(sheet.iter().map(|&(face, _)| mesh.face_area(&mesh.faces[face])).sum::<f64>());
            for (face, _) in sheet {
                sheet_of[face] = number;
            }
        }
        let mut missing = vec![0.0; areas.len()];
        let mut patches = Vec::new();
        for rim in loops(rims) {
            let mut triangles = Vec::new();
            mesh.cut_into_triangles(&rim, &mut triangles);
            let area: f64 = triangles.iter().map(|triangle| mesh.face_area(triangle)).sum();
            let sheet = sheet_of[face_at[rim[0]]];
            missing[sheet] += area;
            patches.push((rim, area, sheet));
        }
        for (rim, area, sheet) in patches {
            let is_small =
                area <= LARGEST_HOLE * areas[sheet] && missing[sheet] <= MOST_MISSING * areas[sheet];
            let holes = if is_small { &mut repairs.holes } else { &mut flaws.holes };
            holes.add(mesh.middle(&rim), mesh.width(&rim));
            mesh.faces.push(rim);
        }
        if flaws == Flaws::default() && !mesh.faces.is_empty() { Ok(()) } else { Err(flaws) }
    }
}

/// The loops along which these `sides` run, from each vertex to some others. None passes a vertex twice.
fn loops(mut sides: BTreeMap<usize, Vec<usize>>) -> Vec<Vec<usize>> {
    let mut loops = Vec::new();
    for start in sides.keys().copied().collect::<Vec<_>>() {
        let mut path = vec![start];
        let mut place_in_the_path = BTreeMap::from([(start, 0)]);
        while let Some(next) = path.last().and_then(|last| sides.get_mut(last)?.pop()) {
            if let Some(&place) = place_in_the_path.get(&next) {
                loops.push(path[place..].to_vec());
                for vertex in path.drain(place + 1..) {
                    place_in_the_path.remove(&vertex);
                }
            } else {
                place_in_the_path.insert(next, path.len());
                path.push(next);
            }
        }
    }
    loops
}
