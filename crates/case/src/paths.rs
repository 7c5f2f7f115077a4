//! The files that a case names.

use std::io;
use std::path::{Path, PathBuf};

use stokeslet_input::outline::segments;

use crate::format::{
    Case, Copies, Estimate, Force, Goal, Interaction, Links, Matrices, Motion, Movement, Points, Rest, Rows,
    Swimming, Values, Weights,
};
use crate::setting::CASE_FIELDS;

/// A `case` with every path made absolute, so that it runs from anywhere. They were relative to
/// `folder`. It has no inputs that name a scenario's parameters, as only the scenario knows those.
pub fn with_absolute_paths(case: &Case, folder: &Path) -> io::Result<Case> {
    let mut case = case.clone();
    for path in paths(&mut case).into_iter().flatten() {
        // A case is text, so it cannot hold a name that is not.
        *path = std::path::absolute(folder.join(&*path))?.to_string_lossy().into_owned().into();
    }
    if let Some(estimate) = &mut case.estimate {
        estimate
            .inputs
            .retain(|path, _| segments(path).next().is_some_and(|first| CASE_FIELDS.contains(&first)));
    }
    Ok(case)
}

/// The path of each field that can have one.
fn paths(case: &mut Case) -> Vec<Option<&mut PathBuf>> {
    let mut paths = Vec::new();
    for body in &mut case.bodies {
        paths.push(of_points(&mut body.points));
        paths.push(of_weights(&mut body.weights));
        if let Some(Copies::At(shifts)) = &mut body.copies {
            paths.extend(of_rows(shifts));
        }
        paths.extend(of_motion(&mut body.motion));
        for force in &mut body.forces {
            match force {
                Force::Springs { links, rest, stiffness, .. }
                | Force::Maxwell { links, rest, stiffness, .. } => {
                    paths.extend([of_links(links), of_rest(rest), stiffness.as_mut().and_then(of_values)]);
                }
                Force::Tether { to, .. } => paths.push(of_points(to)),
                Force::LinearBeams(rows) | Force::TorsionalBeams(rows) => paths.extend(of_rows(rows)),
                Force::Membrane { .. }
                | Force::Bending { .. }
                | Force::Gravity(_)
                | Force::External(_)
                | Force::Repulsion { .. }
                | Force::Filament(_)
                | Force::Surface(_)
                | Force::Magnet(_)
                | Force::Custom { .. } => {}
            }
        }
    }
    for interaction in &mut case.interactions {
        match interaction {
            Interaction::Springs { links, rest, stiffness, .. }
            | Interaction::Maxwell { links, rest, stiffness, .. } => {
                paths.extend([of_links(links), of_rest(rest), stiffness.as_mut().and_then(of_values)]);
            }
            Interaction::Repulsion { .. } => {}
        }
    }
    if let Some(Estimate { goal: Goal::Misfit(misfit), .. }) = &mut case.estimate {
        paths.extend(of_rows(&mut misfit.table));
    }
    paths.push(case.output.probes.as_mut().and_then(of_points));
    paths
}

fn of_motion(motion: &mut Motion) -> Vec<Option<&mut PathBuf>> {
    let path = match motion {
        Motion::Prescribed { path, .. } | Motion::Swimming(Swimming { path, .. }) => path,
        Motion::Free | Motion::Tracer | Motion::Container | Motion::Rigid { .. } | Motion::Loaded(_) => {
            return Vec::new();
        }
    };
    match path {
        Movement::Shapes(shapes) => of_rows(&mut shapes.table),
        Movement::Fixed
        | Movement::Translate(_)
        | Movement::Rotate { .. }
        | Movement::Formula(_)
        | Movement::Angle(_)
        | Movement::Curvature(_) => Vec::new(),
    }
}

fn of_rows(rows: &mut Rows) -> Vec<Option<&mut PathBuf>> {
    match rows {
        Rows::File(path) => vec![Some(path)],
        Rows::Table(table) => vec![Some(&mut table.path)],
        Rows::Matrices(Matrices { x, y, z, t }) => vec![Some(x), Some(y), z.as_mut(), t.as_mut()],
        Rows::List(_) => Vec::new(),
    }
}

/// Defines the function that finds the path in one kind of field. The other variants are listed, so that a
/// new one must be put on one side or the other.
macro_rules! path_in {
    ($name:ident, $kind:ident, $(also: $holder:ident,)? without: $($other:ident),*) => {
        fn $name(field: &mut $kind) -> Option<&mut PathBuf> {
            match field {
                $kind::File(path) => Some(path),
                $kind::Table(table) => Some(&mut table.path),
                $($kind::$holder(holder) => Some(&mut holder.path),)?
                $($kind::$other { .. })|* => None,
            }
        }
    };
}

path_in!(of_points, Points, also: Mesh, without: List, Circle, Line, Curve, Sphere, Cloud, Initial, Formula, Ellipsoid, Tube, FirstShape, RedCell);
path_in!(of_weights, Weights, without: Uniform, ArcLength, Area, List);
path_in!(of_links, Links, without: Loop, Chain, Within, Edges, List);
path_in!(of_rest, Rest, without: Initial, Length, Formula, List);
path_in!(of_values, Values, without: List);
