//! Butcher tables.

use crate::order::order;

/// Checking the order of a larger table would take long, and no useful method has more.
const MOST_STAGES: usize = 64;

/// Why a table is not an explicit Runge-Kutta method.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InvalidTableau(String);

/// An explicit Runge-Kutta method whose order has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Tableau {
    /// Row `l` holds the `l` entries below the diagonal.
    pub(crate) a: Vec<Vec<f64>>,
    b: Vec<f64>,
    c: Vec<f64>,
    /// The order that the coefficients reach, up to 8.
    pub(crate) order: usize,
    /// Weights of the local error of an embedded pair; the last is for the slope at the step's end.
    pub(crate) embedded_error: Option<Vec<f64>>,
}

impl Tableau {
    /// A table from the rows of `a` and the weights `b`. Rows may stop at the diagonal or be filled
    /// with zeros, and the empty first row may be left out. The nodes `c` are the rows' sums.
    pub fn new(mut a: Vec<Vec<f64>>, b: Vec<f64>) -> Result<Self, InvalidTableau> {
        let invalid = |cause: String| Err(InvalidTableau(cause));
        if a.len() + 1 == b.len() {
            a.insert(0, Vec::new());
        }
        if a.len() != b.len() || !(1..=MOST_STAGES).contains(&b.len()) {
            return invalid(format!(
                "`a` has {} rows and `b` {} weights; give one of each for 1 to {MOST_STAGES} stages",
                a.len(),
                b.len()
            ));
        }
        for (l, row) in a.iter_mut().enumerate() {
            if row.len() < l || !row.iter().all(|entry| entry.is_finite()) {
                return invalid(format!("the row of stage {l} needs {l} finite numbers"));
            }
            if row.drain(l..).any(|entry| entry != 0.0) {
                return invalid(format!("stage {l} is implicit: entries from the diagonal on must be zero"));
            }
        }
        let order = order(&a, &b);
        if order == 0 {
            let sum: f64 = b.iter().sum();
            return invalid(format!(
                "the weights `b` add up to {sum}, not 1; give them to 13 digits or more"
            ));
        }
        let c = a.iter().map(|row| row.iter().fold(0.0, |sum, entry| sum + entry)).collect();
        Ok(Self { a, b, c, order, embedded_error: None })
    }

    /// The weights `b`, one for each stage.
    pub fn weights(&self) -> &[f64] {
        &self.b
    }

    /// The nodes `c`, one for each stage.
    pub fn nodes(&self) -> &[f64] {
        &self.c
    }
}
