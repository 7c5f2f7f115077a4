//! The module `stokeslet._native`. It hands text and arrays to the `stokeslet` crate, and computes and checks
//! nothing itself.
#![cfg(feature = "extension")]

mod cases;
mod jobs;
mod mobility;
mod runs;
mod scenes;

use numpy::{PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(stokeslet, InputError, PyValueError, "The input is bad, and no work was done.");

fn bad_input(error: stokeslet::InputError) -> PyErr {
    InputError::new_err(error.to_string())
}

fn to_json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

/// A vector in each row.
type Rows<'py> = PyReadonlyArray2<'py, f64>;
type Array<'py> = Bound<'py, PyArrayDyn<f64>>;

/// A copy, since the caller's array may change while a job runs. The rows must have this `dimension`.
fn flat(rows: &Rows, dimension: usize, name: &str) -> PyResult<Vec<f64>> {
    let rows = rows.as_array();
    if rows.ncols() != dimension {
        let error = stokeslet::InputError::new(format!(
            "the shape is {:?}, and the points are in {dimension}D",
            rows.shape()
        ));
        return Err(bad_input(
            error.remedy(format!("give one row of {dimension} numbers for each")).under(name),
        ));
    }
    Ok(rows.as_slice().map_or_else(|| rows.iter().copied().collect(), <[f64]>::to_vec))
}

fn shaped<'py>(py: Python<'py>, numbers: Vec<f64>, shape: &[usize]) -> PyResult<Array<'py>> {
    PyArray1::from_vec(py, numbers).reshape(shape)
}

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        InputError, cases::Source, jobs::take_log, mobility::Mobility, runs::Run, scenes::top_of_a_scale,
    };

    #[pymodule_export]
    const VERSION: &str = stokeslet::VERSION;

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn main(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| stokeslet_cli::execute(words))
    }
}
