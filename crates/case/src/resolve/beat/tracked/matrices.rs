//! Tracked shapes that are saved as arrays: a matrix for each coordinate, or one array of three dimensions.

use std::path::Path;

use ndarray::{ArrayD, ArrayViewD, Axis};
use stokeslet_geometry::Vector;

use super::tracks::{Shape, Tracks};
use crate::format::{Column, Matrices};
use crate::require::{Checked, Under, refuse, require};
use crate::resolve::sources::Sources;

/// The shapes in a file for each coordinate.
pub(super) fn in_files(
    sources: &mut Sources,
    files: &Matrices,
    frames_axis: Option<usize>,
) -> Checked<Tracks> {
    let mut read = |field: &str, path: &Path| sources.array(path).under(field);
    let mut coordinates = vec![read("x", &files.x)?, read("y", &files.y)?];
    if let Some(path) = &files.z {
        coordinates.push(read("z", path)?);
    }
    let times = files.t.as_ref().map(|path| read("t", path)).transpose()?;
    require(
        times.as_ref().is_none_or(is_a_vector),
        "the times are no single row or column",
        "give one for each frame",
    )
    .under("t")?;
    of_matrices(times, &coordinates, frames_axis)
}

/// The shapes in some `arrays`: perhaps the times, and then a matrix for each coordinate or one array for all.
pub(super) fn side_by_side(
    mut arrays: Vec<ArrayD<f64>>,
    columns: &[Column],
    frames_axis: Option<usize>,
) -> Checked<Tracks> {
    if let Some(times) = of_a_grid(&arrays[0]).filter(|_| arrays.len() > 2) {
        arrays[0] = times;
    }
    let times = is_a_vector(&arrays[0]).then(|| arrays.remove(0));
    match &arrays[..] {
        [all] if all.ndim() == 3 => of_an_array(times, all, columns, frames_axis),
        coordinates => of_matrices(times, coordinates, frames_axis),
    }
}

/// The times in a `matrix` that has each frame's at all of its points, as one from `meshgrid` does.
fn of_a_grid(matrix: &ArrayD<f64>) -> Option<ArrayD<f64>> {
    let repeats = |&axis: &usize| {
        matrix.len_of(Axis(axis)) > 1
            && matrix.axis_iter(Axis(axis)).all(|slice| slice == matrix.index_axis(Axis(axis), 0))
    };
    let axis = (0..2).filter(|_| matrix.ndim() == 2).find(repeats)?;
    Some(matrix.index_axis(Axis(axis), 0).to_owned())
}

fn is_a_vector(array: &ArrayD<f64>) -> bool {
    array.shape().iter().filter(|&&length| length > 1).count() <= 1
}

fn of_matrices(
    times: Option<ArrayD<f64>>,
    coordinates: &[ArrayD<f64>],
    frames_axis: Option<usize>,
) -> Checked<Tracks> {
    let sizes: Vec<_> = coordinates.iter().map(ArrayD::shape).collect();
    let fit = (2..=3).contains(&sizes.len()) && sizes.iter().all(|size| size.len() == 2 && *size == sizes[0]);
    let remedy = "give the times, and then one matrix of frames and points for each of x, y and perhaps z";
    require(fit, format!("the coordinates have the sizes {sizes:?}"), remedy)?;
    let frames = the_axis_of_the_frames(sizes[0], &[0, 1], times.as_ref(), frames_axis)?;
    let views: Vec<_> = coordinates.iter().map(|matrix| matrix.view()).collect();
    tracks(times, &views, frames)
}

fn of_an_array(
    times: Option<ArrayD<f64>>,
    all: &ArrayD<f64>,
    columns: &[Column],
    frames_axis: Option<usize>,
) -> Checked<Tracks> {
    let size = all.shape();
    let short: Vec<_> =
        (0..3).filter(|&axis| (2..=3).contains(&size[axis]) && Some(axis) != frames_axis).collect();
    let [of_coordinates] = short[..] else {
        let cause =
            format!("the array has the size {size:?}, so no one axis can only be that of x, y and perhaps z");
        return refuse(
            cause,
            "save a matrix for each coordinate, and name them: `columns: [\"t\", \"X\", \"Y\"]`",
        );
    };
    let others: Vec<_> = (0..3).filter(|&axis| axis != of_coordinates).collect();
    let frames = the_axis_of_the_frames(size, &others, times.as_ref(), frames_axis)?;
    let mut views: Vec<_> = all.axis_iter(Axis(of_coordinates)).collect();
    let mut chosen = Vec::new();
    for column in columns {
        if let &Column::Number(number) = column {
            chosen.extend(views.get(number).cloned());
        }
    }
    let has_numbers = columns.iter().any(|column| matches!(column, Column::Number(_)));
    if has_numbers {
        let fit = chosen.len() == columns.len() && (2..=3).contains(&chosen.len());
        require(
            fit,
            format!("the array has {} coordinates", views.len()),
            "choose two or three, numbered from 0",
        )?;
        views = chosen;
    }
    let tracks = tracks(times, &views, usize::from(frames == others[1]))?;
    if let Some(axis) = tracks.doubtful_axis().filter(|_| !has_numbers) {
        let others: Vec<_> = (0..3).filter(|&other| other != axis).collect();
        let remedy = format!(
            "with the array as the only `variable`, say which: `columns: {others:?}` for x, y, or `[0, 1, 2]` for x, y, z. \
             Or save a matrix for each coordinate"
        );
        return refuse(
            format!("coordinate {axis} of the array may as well be a time or the place along the line"),
            remedy,
        );
    }
    Ok(tracks)
}

/// The one of two `axes` of an array of this `size` that has a place for each of the `times`, or that was `given`.
fn the_axis_of_the_frames(
    size: &[usize],
    axes: &[usize],
    times: Option<&ArrayD<f64>>,
    given: Option<usize>,
) -> Checked<usize> {
    let say_which = format!(
        "beside `table`, say which axis counts the frames: `frames_axis: {}` or `{}`",
        axes[0], axes[1]
    );
    require(
        given.is_none_or(|axis| axes.contains(&axis)),
        format!("the array has the size {size:?}"),
        &say_which,
    )?;
    let fits = |&axis: &usize| {
        given.is_none_or(|given| given == axis) && times.is_none_or(|times| times.len() == size[axis])
    };
    match axes.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
        [axis] => Ok(axis),
        [] => {
            let cause = format!(
                "there are {} times, and the coordinates have the size {size:?}",
                times.map_or(0, ArrayD::len)
            );
            refuse(cause, "give one time for each frame")
        }
        _ => refuse(
            format!("the coordinates have the size {size:?}, which can be read either way round"),
            say_which,
        ),
    }
}

/// The shapes in the matrices of some `coordinates`, whose frames run along this `axis`. NaN marks a missing point.
fn tracks(times: Option<ArrayD<f64>>, coordinates: &[ArrayViewD<f64>], axis: usize) -> Checked<Tracks> {
    let size = coordinates[0].shape();
    let has_times = times.is_some();
    let times: Vec<_> = match times {
        Some(times) => times.into_iter().collect(),
        None => (0..size[axis]).map(|frame| frame as f64).collect(),
    };
    require(
        times.iter().all(|t| t.is_finite()),
        "a time is missing, or is not finite",
        "give one for each frame",
    )?;
    let mut shapes = Vec::new();
    let mut lost_points = 0;
    for (frame, t) in times.into_iter().enumerate() {
        let mut points = Vec::new();
        for point in 0..size[1 - axis] {
            let index = if axis == 0 { [frame, point] } else { [point, frame] };
            let components: Vec<_> = coordinates.iter().map(|matrix| matrix[index]).collect();
            if components.iter().any(|x| x.is_nan()) {
                lost_points += 1;
            } else {
                points.push(Vector::from_components(&components));
            }
        }
        shapes.push(Shape { t, points, row: None });
    }
    shapes.sort_by(|a, b| a.t.total_cmp(&b.t));
    if let Some([shape, _]) = shapes.array_windows().find(|[before, shape]| before.t == shape.t) {
        return refuse(format!("two frames have the time {:?}", shape.t), "give each its own");
    }
    Ok(Tracks { lost_points, ..Tracks::new(coordinates.len(), shapes, has_times) })
}
