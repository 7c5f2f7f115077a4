//! Checks on single values of a case.

use stokeslet_geometry::Vector;
use stokeslet_input::{InputError, limits};

use crate::format::Axis;

const SMALLEST: f64 = 1.0 / limits::MAGNITUDE;

pub(crate) type Checked<T> = Result<T, InputError>;

/// Names the field in which a check failed.
pub(crate) trait Under<T> {
    fn under(self, field: impl std::fmt::Display) -> Checked<T>;
}

impl<T> Under<T> for Checked<T> {
    fn under(self, field: impl std::fmt::Display) -> Checked<T> {
        self.map_err(|error| error.under(field))
    }
}

pub(crate) fn refuse<T>(cause: impl Into<String>, remedy: impl Into<String>) -> Checked<T> {
    Err(InputError::new(cause).remedy(remedy))
}

pub(crate) fn require(holds: bool, cause: impl Into<String>, remedy: impl Into<String>) -> Checked<()> {
    if holds { Ok(()) } else { refuse(cause, remedy) }
}

pub(crate) fn positive(value: f64) -> Checked<f64> {
    require(value > 0.0, format!("must be positive, not {value:?}"), "give a number above 0")?;
    require(
        (SMALLEST..=limits::MAGNITUDE).contains(&value),
        format!("{value:?} is outside the limits of {SMALLEST:e} and {:e}", limits::MAGNITUDE),
        "choose other units",
    )?;
    Ok(value)
}

pub(crate) fn not_negative(value: f64) -> Checked<f64> {
    require(value >= 0.0, format!("must not be negative, but is {value:?}"), "give 0 or more")?;
    Ok(value)
}

pub(crate) fn none_negative(values: &[f64]) -> Checked<Vec<f64>> {
    values.iter().map(|&value| not_negative(value)).collect()
}

pub(crate) fn count(value: usize, least: usize, most: usize) -> Checked<usize> {
    require(
        value >= least,
        format!("must be at least {least}, not {value}"),
        format!("give {least} or more"),
    )?;
    require(value <= most, format!("{value} is above the limit of {most}"), "give a smaller number")?;
    Ok(value)
}

pub(crate) fn one_for_each(given: usize, needed: usize, what: &str) -> Checked<()> {
    require(given == needed, format!("there are {given} rows for {needed} {what}"), "give one for each")
}

pub(crate) fn dimension(coordinates: usize) -> Checked<()> {
    require(matches!(coordinates, 2 | 3), format!("a point has {coordinates} coordinates"), "give 2 or 3")
}

pub(crate) fn components(given: usize, needed: usize) -> Checked<()> {
    require(
        given == needed,
        format!("has {given} components where this dimension needs {needed}"),
        "the dimension comes from the points",
    )
}

pub(crate) fn vector(values: &[f64], dimension: usize) -> Checked<Vector> {
    components(values.len(), dimension)?;
    Ok(Vector::from_components(values))
}

/// An angular velocity or a torque: one number in 2D.
pub(crate) fn axial(values: &[f64], dimension: usize) -> Checked<Vector> {
    components(values.len(), Vector::axial_count(dimension))?;
    Ok(Vector::from_axial_components(values))
}

pub(crate) fn axis(axis: Axis, dimension: usize) -> Checked<usize> {
    require((axis as usize) < dimension, "there is no Z axis in 2D", "use X or Y")?;
    Ok(axis as usize)
}
