//! The stage projections `P_l`: paths over the step that pass through the stage value `Y_l` at `c_l`.

use stokeslet_integrators::Tableau;
use stokeslet_integrators::vector::{plus, scaled};

use crate::Reconstruction;

/// The form of the stage projection. It moves error between the terms, and leaves their total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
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
    /// The projection of `x` for stage `l`.
    pub fn of_stage(self, l: usize, method: &Tableau, x: &Reconstruction) -> StageProjection {
        let (step, c) = (x.step(), method.nodes()[l]);
        let y = method.stage_value(l, &step.start, step.h, &step.slopes);
        StageProjection(match self {
            Self::Shifted if l == 0 => Path::Unchanged,
            Self::Shifted => Path::Shifted(plus(&y, -1.0, &x.value(c))),
            Self::Linear if c.abs() < 1e-12 => {
                Path::Line { origin: y, direction: scaled(step.h, &step.slopes[l]) }
            }
            Self::Linear => Path::Line {
                direction: scaled(1.0 / c, &plus(&y, -1.0, &step.start)),
                origin: step.start.clone(),
            },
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
