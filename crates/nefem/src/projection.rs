//! The stage projections `P_l`: paths over the step that pass through the stage value `Y_l` at `c_l`.

use stokeslet_geometry::flat::{minus, plus, scaled};
use stokeslet_integrators::Tableau;

use crate::Reconstruction;

/// A node below this is at the step's start, to the digits that a table must have.
const AT_THE_START: f64 = 1e-12;

/// The form of the stage projection. It moves error between the terms, and leaves their total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]

pub enum Projection {
    /// `X(s) + Y_l - X(c_l)`: each term is of the size of the error.
    #[default]
    Shifted,
    /// The paper's straight line from `X(0)` through `Y_l`: large terms that cancel.
    Linear,
}

/// `P_l X` for one stage.
#[derive(Clone, Debug)]
pub struct StageProjection(Path);

#[derive(Clone, Debug)]
enum Path {
    Unchanged,
    Shifted(Vec<f64>),
    Line { origin: Vec<f64>, direction: Vec<f64> },
}

impl Projection {
    /// The paper's projection operator `P_l`, applied to `x`.
    pub fn of_stage(self, l: usize, method: &Tableau, x: &Reconstruction) -> StageProjection {
        let step = x.step();
        let c = method.nodes()[l];
        let y = method.stage_value(l, &step.start, step.h, &step.slopes);
        StageProjection(match self {
            Self::Shifted if l == 0 => Path::Unchanged,
            Self::Shifted => Path::Shifted(minus(&y, &x.value(c))),
            Self::Linear if c.abs() < AT_THE_START => {
                Path::Line { origin: y, direction: scaled(step.h, &step.slopes[l]) }
            }
            Self::Linear => {
                Path::Line { direction: scaled(1.0 / c, &minus(&y, &step.start)), origin: step.start.clone() }
            }
        })
    }
}

impl StageProjection {
    /// `P_l X(s)`, given `X(s)`; `None` where the two are the same.
    pub fn value(&self, s: f64, x: &[f64]) -> Option<Vec<f64>> {
        match &self.0 {
            Path::Unchanged => None,
            Path::Shifted(shift) => Some(plus(x, 1.0, shift)),
            Path::Line { origin, direction } => Some(plus(origin, s, direction)),
        }
    }
}
