//! Solves with the constraints' matrix, by dense factors or by iteration.

use std::sync::OnceLock;

use stokeslet_geometry::flat::max_norm;
use stokeslet_integrators::Fault;
use stokeslet_integrators::krylov::{gmres, gmres_within};

use super::blocks::Block;
use super::operator::Operator;
use super::preconditioner::Preconditioner;
use super::scaling::Scaling;
use super::shapes::Shapes;
use super::solver::{AS_EXACT_AS_LU, Strategy};

/// An operator that is ready to be solved with.
pub(super) struct System {
    pub(super) operator: Operator,
    /// Absent if it is solved directly.
    preconditioner: Option<Preconditioner>,
    /// The factors of the whole matrix, once they are needed.
    whole: OnceLock<Result<Block, Fault>>,
    scaling: Scaling,
    strategy: Strategy,
}

impl System {
    pub(super) fn new(operator: Operator, strategy: Strategy, shapes: &Shapes) -> Result<Self, Fault> {
        if !max_norm(&operator.x).is_finite() {
            return Err(Fault("a constrained point is no longer finite".into()));
        }
        let scaling = Scaling::of(&operator);
        let whole = OnceLock::new();
        let preconditioner = match strategy {
            Strategy::Direct => {
                whole.get_or_init(|| Block::whole(&operator, &scaling)).as_ref().map_err(Fault::clone)?;
                None
            }
            Strategy::IterativeFirst { .. } => Preconditioner::new(&operator, &scaling, shapes).ok(),
            Strategy::Iterative { .. } => Some(Preconditioner::new(&operator, &scaling, shapes)?),
        };
        Ok(Self { operator, preconditioner, whole, scaling, strategy })
    }

    pub(super) fn solve(&self, right: Vec<f64>) -> Result<Vec<f64>, Fault> {
        self.solve_within(right, 0.0)
    }

    /// A solve that may end at the relative residual which is `enough`, if it has no factors to fall back on.
    pub(super) fn solve_within(&self, mut right: Vec<f64>, enough: f64) -> Result<Vec<f64>, Fault> {
        let Self { operator, scaling, .. } = self;
        operator.clear_idle_torques(&mut right);
        let mut vector = scaling.apply(&right);
        if let Some(preconditioner) = &self.preconditioner {
            let product = |y: &[f64]| scaling.apply(&operator.product(&scaling.apply(y)));
            let precondition = |vector| preconditioner.solve(operator, vector);
            match self.strategy {
                Strategy::Direct => {}
                Strategy::IterativeFirst { most_products } => {
                    if let Ok(solution) =
                        gmres_within(product, precondition, &vector, AS_EXACT_AS_LU, most_products)
                    {
                        return Ok(scaling.apply(&solution));
                    }
                }
                Strategy::Iterative { tolerance } => {
                    let solution = gmres(product, precondition, &vector, tolerance.max(enough)).map_err(|stalled| {
                        Fault(format!("{stalled} on the prescribed or rigid points. Use a smaller epsilon, or `solver: Lu`"))
                    })?;
                    return Ok(scaling.apply(&solution));
                }
            }
        }
        self.whole
            .get_or_init(|| Block::whole(operator, scaling))
            .as_ref()
            .map_err(Fault::clone)?
            .solve(&mut vector);
        Ok(scaling.apply(&vector))
    }
}
