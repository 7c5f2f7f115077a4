//! Checks on single values of a case.

use stokeslet_forces::point::{Vector, get};
use stokeslet_formula::Formula;
use stokeslet_input::InputError;
use stokeslet_scenarios::case::Axis;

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

/// For a variant that the case format has gained and the set-up has not.
pub(crate) fn unsupported<T>(what: &impl std::fmt::Debug) -> Checked<T> {
    refuse(format!("{what:?} is not supported here"), "see docs/cases.md")
}

/// Products of a few such numbers neither overflow nor underflow.
pub(crate) fn positive(value: f64) -> Checked<f64> {
    require(value > 0.0, format!("must be positive, not {value:?}"), "give a number above 0")?;
    require(
        (1e-40..=1e40).contains(&value),
        format!("{value:?} is outside the limits of 1e-40 and 1e40"),
        "choose other units",
    )?;
    Ok(value)
}

pub(crate) fn not_negative(value: f64) -> Checked<f64> {
    require(value >= 0.0, format!("must not be negative, but is {value:?}"), "give 0 or more").map(|()| value)
}

pub(crate) fn count(value: usize, least: usize, most: usize) -> Checked<usize> {
    require(
        value >= least,
        format!("must be at least {least}, not {value}"),
        format!("give {least} or more"),
    )?;
    require(value <= most, format!("{value} is above the limit of {most}"), "give a smaller number")
        .map(|()| value)
}

pub(crate) fn components(given: usize, needed: usize) -> Checked<()> {
    require(
        given == needed,
        format!("has {given} components where this dimension needs {needed}"),
        "the dimension comes from the points",
    )
}

pub(crate) fn vector(values: &[f64], dimension: usize) -> Checked<Vector> {
    components(values.len(), dimension).map(|()| get(values, dimension, 0))
}

/// An angular velocity or a torque: one number in 2D.
pub(crate) fn axial(values: &[f64], dimension: usize) -> Checked<Vector> {
    components(values.len(), 2 * dimension - 3)?;
    Ok(if dimension == 2 { [0.0, 0.0, values[0]] } else { get(values, 3, 0) })
}

pub(crate) fn axis(axis: Axis, dimension: usize) -> Checked<usize> {
    require((axis as usize) < dimension, "there is no Z axis in 2D", "use X or Y").map(|()| axis as usize)
}

pub(crate) fn formula(text: &str, variables: &[&str]) -> Checked<Formula> {
    Formula::parse(text, variables).map_err(|error| {
        InputError::new(error.to_string()).remedy("write it as in MATLAB or Python: 2*sin(pi*t)^2")
    })
}

pub(crate) fn formulas(texts: &[String], dimension: usize, variables: &[&str]) -> Checked<Vec<Formula>> {
    components(texts.len(), dimension)?;
    texts.iter().enumerate().map(|(c, text)| formula(text, variables).under(c)).collect()
}

/// The variables of a field. In 2D, z keeps its place and loses its name.
pub(crate) fn space_time(dimension: usize) -> [&'static str; 4] {
    ["x", "y", if dimension == 3 { "z" } else { "" }, "t"]
}
