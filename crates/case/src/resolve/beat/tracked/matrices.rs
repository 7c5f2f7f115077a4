//! Tracked shapes that are saved as arrays: a matrix for each coordinate, or one array of three dimensions.

use std::path::Path;

use ndarray::{ArrayD, ArrayViewD, Axis};
use stokeslet_geometry::Vector;

use super::tracks::{Shape, Tracks};
use crate::format::Matrices;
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
pub(super) fn side_by_side(mut arrays: Vec<ArrayD<f64>>, frames_axis: Option<usize>) -> Checked<Tracks> {
    let times = is_a_vector(&arrays[0]).then(|| arrays.remove(0));
    match &arrays[..] {
        [all] if all.ndim() == 3 => of_an_array(times, all, frames_axis),
        coordinates => of_matrices(times, coordinates, frames_axis),
    }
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

fn of_an_array(times: Option<ArrayD<f64>>, all: &ArrayD<f64>, frames_axis: Option<usize>) -> Checked<Tracks> {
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
    let views: Vec<_> = all.axis_iter(Axis(of_coordinates)).collect();
    tracks(times, &views, usize::from(frames == others[1]))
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
    let mut tracks = Tracks { dimension: coordinates.len(), shapes: Vec::new(), has_times, lost_points: 0 };
    for (frame, t) in times.into_iter().enumerate() {
        let mut points = Vec::new();
        for point in 0..size[1 - axis] {
            let index = if axis == 0 { [frame, point] } else { [point, frame] };
            let components: Vec<_> = coordinates.iter().map(|matrix| matrix[index]).collect();
            if components.iter().any(|x| x.is_nan()) {
                tracks.lost_points += 1;
            } else {
                points.push(Vector::from_components(&components));
            }
        }
        if !points.is_empty() {
            tracks.shapes.push(Shape { t, points, row: None });
        }
    }
    tracks.shapes.sort_by(|a, b| a.t.total_cmp(&b.t));
    if let Some([shape, _]) = tracks.shapes.array_windows().find(|[before, shape]| before.t == shape.t) {
        return refuse(format!("two frames have the time {:?}", shape.t), "give each its own");
    }
    Ok(tracks)
}
