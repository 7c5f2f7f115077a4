//! What matplotlib is to draw of a run. Every place has three coordinates, and every frame's number is valid.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_report::flat;
use stokeslet_report::plot::top_below_outliers;
use stokeslet_report::run::Results;
use stokeslet_scene::{Look, colour_of_a_body};

use crate::{Array, shaped};

fn rows<'py>(py: Python<'py>, places: &[Vector]) -> PyResult<Array<'py>> {
    shaped(py, flatten(places.iter().copied(), 3), &[places.len(), 3])
}

fn lines<'py>(py: Python<'py>, lines: &[Vec<Vector>]) -> PyResult<Vec<Array<'py>>> {
    lines.iter().map(|line| rows(py, line)).collect()
}

fn points<'a>(results: Results<'a>, frame: usize) -> Vectors<'a> {
    Vectors::new(flat(&results.frames[frame].positions), results.report.dimension)
}

/// Where a colour scale for some `values` is to end, if not at the largest.
#[pyfunction]
pub(crate) fn top_of_a_scale(values: Vec<f64>) -> Option<f64> {
    top_below_outliers(&values)
}

pub(crate) fn stage<'py>(
    py: Python<'py>,
    results: Results,
    frames: &[usize],
) -> PyResult<Bound<'py, PyDict>> {
    let drawing = results.drawing;
    let bodies = drawing.bounds(frames.iter().map(|&frame| points(results, frame)));
    let scenery = drawing.scenery(bodies);
    let stage = PyDict::new(py);
    stage.set_item("directions", rows(py, &results.camera().directions())?)?;
    stage.set_item("upright", drawing.wall().map_or(results.report.dimension - 1, |wall| wall.axis))?;
    stage.set_item("bodies", rows(py, &[bodies.low, bodies.high])?)?;
    stage.set_item("periods", drawing.lattice().periods().to_array())?;
    for (name, wall) in [("floor", scenery.floor), ("lid", scenery.lid)] {
        stage.set_item(name, wall.map(|(_, corners)| rows(py, &corners)).transpose()?)?;
    }
    stage.set_item("lines", lines(py, &scenery.lines)?)?;
    let cavity = scenery.cavity.map(|cavity| Ok::<_, PyErr>((rows(py, &cavity.vertices)?, cavity.faces)));
    stage.set_item("cavity", cavity.transpose()?)?;
    stage.set_item("links", drawing.visible_links(results.links, points(results, 0)))?;
    stage.set_item("paths", lines(py, &drawing.paths(results.motion()))?)?;
    Ok(stage)
}

pub(crate) fn bodies<'py>(
    py: Python<'py>,
    results: Results,
    frame: usize,
    colouring: &str,
) -> PyResult<(Vec<Bound<'py, PyDict>>, Option<&'static str>)> {
    let colours = results.colours(colouring, &results.frames[frame]);
    let mut bodies = Vec::new();
    for skin in results.drawing.skins() {
        let body = PyDict::new(py);
        body.set_item("look", skin.look.name())?;
        body.set_item("vertices", rows(py, &skin.vertices(points(results, frame)))?)?;
        body.set_item("faces", if let Look::Surface(faces) = &skin.look { &faces[..] } else { &[] })?;
        body.set_item("radius", skin.radius())?;
        body.set_item("colour", colour_of_a_body(skin.number).map(|part| f64::from(part) / 255.0))?;
        body.set_item("values", colours.as_ref().map(|(_, values)| skin.values(values)))?;
        body.set_item("is_see_through", skin.is_see_through)?;
        body.set_item("is_solid", skin.is_solid)?;
        bodies.push(body);
    }
    Ok((bodies, colours.map(|(label, _)| label)))
}

pub(crate) fn is_fluid(results: Results, places: &[f64], frame: usize) -> Vec<bool> {
    let obstacles = results.drawing.obstacles(points(results, frame));
    Vectors::new(places, results.report.dimension).iter().map(|place| obstacles.leave_free(place)).collect()
}
