//! The terms of the error on one step, each from its own formula. The paper's are negated, so that
//! they add up to exact minus computed.

use stokeslet_adjoint::Plan;
use stokeslet_integrators::vector::{add_scaled, combine, plus};
use stokeslet_integrators::{Fault, Marching};
use stokeslet_nefem::{Projection, Reconstruction, legendre};

use crate::Terms;

/// A function of time, by its values at the plan's nodes.
type Samples = [Vec<f64>];

/// One step's inner products, kept apart for each point.
pub(crate) struct Ledger {
    pub(crate) points: Vec<Terms>,
    width: usize,
}

impl Ledger {
    pub(crate) fn new([points, width]: [usize; 2]) -> Self {
        Self { points: vec![Terms::default(); points + 1], width }
    }

    /// Adds `Σ_j (g_j, weights_j)` to a term.
    fn add(&mut self, term: impl Fn(&mut Terms) -> &mut f64, g: &Samples, weights: &Samples) {
        let last = self.points.len() - 1;
        for (g, weights) in g.iter().zip(weights) {
            for (point, (g, weights)) in g.chunks(self.width).zip(weights.chunks(self.width)).enumerate() {
                *term(&mut self.points[point.min(last)]) +=
                    g.iter().zip(weights).map(|(g, w)| g * w).sum::<f64>();
            }
        }
    }

    /// `-∫ (dX/dt - F(X), z) dt`.
    pub(crate) fn time(&mut self, slope: &Samples, rhs: &Samples, z: &Samples) {
        self.add(|terms| &mut terms.time, &minus(rhs, slope), z);
    }

    /// `-∫ (F(X) - F*(X), z) dt`.
    pub(crate) fn space(&mut self, rhs: &Samples, reference: &Samples, z: &Samples) {
        self.add(|terms| &mut terms.space, &minus(reference, rhs), z);
    }

    /// `-∫ (S_ε[X] - S_0[X], z) dt`.
    pub(crate) fn regularization(&mut self, singular_minus_regularized: &Samples, z: &Samples) {
        self.add(|terms| &mut terms.regularization, singular_minus_regularized, z);
    }

    /// The residual, explicit and quadrature terms.
    pub(crate) fn split(
        &mut self,
        problem: &Marching,
        projection: Projection,
        (x, plan): (&Reconstruction, Plan),
        [slope, rhs, z]: [&Samples; 3],
    ) -> Result<(), Fault> {
        let (method, step) = (problem.method, x.step());
        let staged = staged_rhs(problem, projection, x, plan, rhs)?;
        let pi_z = projected(x, plan, z);
        let by_rule =
            |(s, weight): (f64, f64)| combine((0..).map(|m| step.h * weight * legendre(m, s)), &pi_z);
        let at_nodes: Vec<_> = plan.quadrature().map(by_rule).collect();
        let at_stages: Vec<_> =
            method.nodes().iter().zip(method.weights()).map(|(&c, &b)| by_rule((c, -b))).collect();
        // -E_R = -⟨dX/dt - Σ b_l F(P_l X), z - πz⟩
        self.add(|terms| &mut terms.residual, &minus(&staged, slope), &minus(z, &at_nodes));
        // -E_E = -⟨Σ b_l F(P_l X) - F(X), z⟩
        self.add(|terms| &mut terms.explicit, &minus(rhs, &staged), z);
        // -E_Q = Σ b_l (⟨F(P_l X), πz⟩ - h (k_l, πz(c_l)))
        self.add(|terms| &mut terms.quadrature, &staged, &at_nodes);
        self.add(|terms| &mut terms.quadrature, &step.slopes, &at_stages);
        Ok(())
    }
}

pub(crate) fn minus(a: &Samples, b: &Samples) -> Vec<Vec<f64>> {
    a.iter().zip(b).map(|(a, b)| plus(a, -1.0, b)).collect()
}

/// `Σ_l b_l F(t, P_l X)`.
fn staged_rhs(
    problem: &Marching,
    projection: Projection,
    x: &Reconstruction,
    plan: Plan,
    rhs: &Samples,
) -> Result<Vec<Vec<f64>>, Fault> {
    let values: Vec<_> = plan.quadrature().map(|(s, _)| (s, x.value(s))).collect();
    let mut sums = vec![vec![0.0; rhs[0].len()]; rhs.len()];
    for (l, &b) in problem.method.weights().iter().enumerate().filter(|(_, b)| **b != 0.0) {
        let path = projection.of_stage(l, problem.method, x);
        for (j, (s, value)) in values.iter().enumerate() {
            match path.value(*s, value) {
                Some(projected) => add_scaled(&mut sums[j], b, &problem.ode.rhs(x.time(*s), &projected)?),
                None => add_scaled(&mut sums[j], b, &rhs[j]),
            }
        }
    }
    Ok(sums)
}

/// The Legendre coefficients of `πz`.
fn projected(x: &Reconstruction, plan: Plan, z: &Samples) -> Vec<Vec<f64>> {
    let mode =
        |m| combine(plan.quadrature().map(|(s, _)| (2 * m + 1) as f64 / x.step().h * legendre(m, s)), z);
    (0..x.test_degree()).map(mode).collect()
}
