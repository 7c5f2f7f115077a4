//! The `time` of a case.

use serde::{Deserialize, Serialize};

/// The time stepping, from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Time {
    /// The final time.
    pub end: f64,
    /// The method.
    #[serde(default)]
    pub method: Method,
    /// The steps.
    pub steps: Steps,
}

impl Time {
    /// From 0 to `end`.
    pub fn new(end: f64, method: Method, steps: Steps) -> Self {
        Self { end, method, steps }
    }

    /// No stepping at all: one solve at t = 0.
    pub fn instant() -> Self {
        Self::new(0.0, Method::default(), Steps::Fixed(0))
    }

    /// Whether it is [`Self::instant`].
    pub fn is_instant(&self) -> bool {
        *self == Self::instant()
    }
}

/// A Runge-Kutta method. All but `Implicit` are explicit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Method {
    /// Order 1.
    Euler,
    /// Order 2.
    Heun,
    /// Order 2.
    Midpoint,
    /// Kutta's method, order 3.
    Rk3,
    /// The classical method, order 4.
    #[default]
    Rk4,
    /// The pair of Dormand and Prince, order 5.
    DormandPrince,
    /// Butcher's method, order 6.
    Rk6,
    /// Your own table. Its order is found from the order conditions.
    Table {
        /// The rows below the diagonal.
        a: Vec<Vec<f64>>,
        /// The weights.
        b: Vec<f64>,
        /// If given, the table must reach this order.
        #[serde(default)]
        order: Option<usize>,
    },
    /// Radau IIA, of order 5, for stiff structures. It is stable at any step.
    Implicit,
}

/// How the steps are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Steps {
    /// This many equal steps.
    Fixed(usize),
    /// Steps that are chosen so that the goal's time error at the end is at most this.
    Tolerance(f64),
    /// Steps that are chosen so that each step's own error is at most this, as in `ode45`. It promises nothing about the end.
    Local(f64),
}
