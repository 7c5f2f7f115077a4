//! Butcher tables and their stability regions.

use faer::c64;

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
    order: usize,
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
        if a.len() != b.len() || !(1..=64).contains(&b.len()) {
            return invalid(format!(
                "`a` has {} rows and `b` {} weights; give one of each for 1 to 64 stages",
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
        let order = crate::order::order(&a, &b);
        if order == 0 {
            let sum: f64 = b.iter().sum();
            return invalid(format!(
                "the weights `b` add up to {sum}, not 1; give them to 13 digits or more"
            ));
        }
        Ok(Self {
            c: a.iter().map(|row| row.iter().fold(0.0, |sum, a| sum + a)).collect(),
            a,
            b,
            order,
            embedded_error: None,
        })
    }

    /// The order that the table's coefficients reach, up to 8.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The weights `b`, one for each stage.
    pub fn weights(&self) -> &[f64] {
        &self.b
    }

    /// The nodes `c`, one for each stage.
    pub fn nodes(&self) -> &[f64] {
        &self.c
    }

    /// The largest step that does not amplify the decaying mode `λ`.
    pub(crate) fn stable_step(&self, lambda: c64) -> f64 {
        let stable = |reach: f64| self.amplification(lambda / lambda.norm() * reach).norm() <= 1.0;
        let mut reach = 0.0;
        for stride in [1e-1, 1e-2, 1e-3, 1e-4] {
            while stable(reach + stride) {
                reach += stride;
            }
        }
        reach / lambda.norm()
    }

    /// The stability function `R(z)`.
    fn amplification(&self, z: c64) -> c64 {
        let advance =
            |row: &[f64], stages: &[c64]| z * row.iter().zip(stages).map(|(a, y)| y * a).sum::<c64>() + 1.0;
        let mut stages = Vec::new();
        for row in &self.a {
            stages.push(advance(row, &stages));
        }
        advance(&self.b, &stages)
    }
}
