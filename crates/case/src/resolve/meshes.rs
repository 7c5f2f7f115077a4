//! Positions from meshes, and what the user is told of their repairs and flaws.

use std::path::Path;

use stokeslet_geometry::{Flaws, Mended, Mesh, Places, Repairs, Vector, flatten};
use stokeslet_input::limits;
use stokeslet_input::mesh::ReadMesh;

use super::positions::{Areas, Positions};
use super::shapes::{Placed, check_size};
use super::sources::Sources;
use crate::Code;
use crate::format::SampledMesh;
use crate::require::{self, Checked, Under, refuse};

/// Even points are chosen among the vertices of a far finer surface, which takes this many bytes for each.
const BYTES_TO_PLACE_A_POINT: f64 = 4e3;

const HOW_TO_MEND: &str = "mend it in a mesh editor, such as MeshLab (Filters, Cleaning and Repairing; Close Holes), \
                           or take its vertices as they are with `File`";

/// The mesh whose vertices are a body's points. Links and goals may name those by number, so the vertices of a seam
/// become one only where the file has no numbers.
pub(super) fn of_its_points(read: ReadMesh) -> Mesh {
    match read.mesh.mended() {
        Ok(Mended { mesh, repairs }) if repairs.welded.count + repairs.stitched.count == 0 => mesh,
        Ok(Mended { mut mesh, .. }) if !read.is_numbered => {
            mesh.drop_unused_vertices();
            mesh
        }
        Ok(_) | Err(_) => read.mesh,
    }
}

/// The vertices of the mesh in the file at `path`, and the solid within it.
pub(super) fn vertices(sources: &mut Sources, path: &Path, read: ReadMesh) -> Positions {
    let surface = (!read.mesh.faces.is_empty()).then(|| mend(sources, path, &read.mesh));
    let mesh = of_its_points(read);
    let mut positions = Positions::new(3, flatten(mesh.vertices.iter().copied(), 3));
    if let Some(surface) = surface {
        positions.areas = Some(Areas::Known(mesh.vertex_areas()));
        let center = positions.vectors().mean();
        positions.solid = surface.and_then(|surface| solid(sources, path, &surface, Some(center)));
    }
    if !(mesh.faces.is_empty() && mesh.lines.is_empty()) {
        positions.mesh = Some(mesh);
    }
    positions
}

/// The solid within a closed `surface`. It has the `center` of its points, unless they are even.
fn solid(
    sources: &mut Sources,
    path: &Path,
    surface: &Mesh,
    center: Option<Vector>,
) -> Result<Placed, String> {
    sources.shapes.mesh(path, surface, center).ok_or_else(|| "a mesh with no area".into())
}

/// Even points on the solid within a mesh.
pub(super) fn sampled(
    sources: &mut Sources,
    SampledMesh { path, count }: &SampledMesh,
) -> Checked<Positions> {
    check_size(3, *count)?;
    require::count(*count, 1, limits::POINTS_ON_A_MESH).under("count")?;
    sources.room.check(BYTES_TO_PLACE_A_POINT * *count as f64).under("count")?;
    let file = sources.read(path).under("path")?;
    let Some(read) = sources.mesh_in(&file).under("path")? else {
        return refuse("this is no OBJ, STL, OFF or PLY file", "read a table with `File`").under("path");
    };
    match mend(sources, path, &read.mesh).and_then(|surface| solid(sources, path, &surface, None)) {
        Ok(placed) => Ok(Positions::on(placed, *count)),
        Err(kind) => refuse(format!("this is {kind}"), HOW_TO_MEND).under("path"),
    }
}

/// The closed surface that the `mesh` at `path` stands for, or what it is instead. Each repair is warned of.
fn mend(sources: &mut Sources, path: &Path, mesh: &Mesh) -> Result<Mesh, String> {
    let mended = mesh.mended().map_err(kind_with)?;
    let Repairs { welded, stitched, repeated, loose, turned, holes } = mended.repairs;
    let done = listed([
        (welded, "vertex is welded to a near one", "vertices are welded to near ones"),
        (
            stitched,
            "vertex is stitched to the side that it lies on",
            "vertices are stitched to the sides that they lie on",
        ),
        (repeated, "repeated face is left out", "repeated faces are left out"),
        (loose, "loose scrap is left out", "loose scraps are left out"),
        (turned, "face is turned round", "faces are turned round"),
        (holes, "small hole is closed", "small holes are closed"),
    ]);
    if !done.is_empty() {
        sources.warn(Code::MendedMesh, format!("{} is mended: {done}", path.display()));
    }
    Ok(mended.mesh)
}

/// What a mesh with these flaws is.
fn kind_with(Flaws { holes, branches, twists }: Flaws) -> String {
    let flaws = listed([
        (holes, "hole is too large to close", "holes are too large or too many to close"),
        (branches, "edge joins more than two faces", "edges join more than two faces"),
        (twists, "edge joins its front to its back", "edges join its front to its back"),
    ]);
    if flaws.is_empty() { "a mesh with no faces".into() } else { format!("an open mesh: {flaws}") }
}

/// Those of these kinds of places that occur, each with its words for one and for several.
fn listed<const N: usize>(kinds: [(Places, &str, &str); N]) -> String {
    let mut parts = Vec::new();
    for (Places { count, worst, width }, one, several) in kinds.into_iter().filter(|kind| kind.0.count > 0) {
        let at = place(worst);
        parts.push(match (count, width > 0.0) {
            (1, false) => format!("1 {one}, at {at}"),
            (1, true) => format!("1 {one}, {width:.1e} across at {at}"),
            (_, false) => format!("{count} {several}, the first at {at}"),
            (_, true) => format!("{count} {several}, the widest {width:.1e} across at {at}"),
        });
    }
    parts.join("; ")
}

/// A place in the file's own coordinates, to the digits that an editor shows.
fn place(place: Vector) -> String {
    let [x, y, z] = place.to_array().map(|x| format!("{x:.4e}").parse().unwrap_or(x));
    format!("[{x:?}, {y:?}, {z:?}]")
}
