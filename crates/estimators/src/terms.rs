//! The terms of the error on one step, each from its own formula. The paper's are negated, so that
//! they add up to exact minus computed.

use stokeslet_adjoint::{Plan, Samples};
use stokeslet_geometry::Layout;
use stokeslet_geometry::flat::{add_scaled, combine, minus, plus};
use stokeslet_integrators::{Fault, Ode, Stepper, Tableau};
use stokeslet_nefem::{Projection, Reconstruction, legendre};

use crate::Terms;

/// A function of time, by its values at the plan's nodes.
type AtNodes = [Vec<f64>];

/// What the terms of one step are made of.
pub(crate) struct Integrands<'a> {
    pub(crate) x: &'a Reconstruction<'a>,
    pub(crate) plan: Plan,
    /// `dX/dt`.
    pub(crate) slope: &'a AtNodes,
    /// `F(X)`.
    pub(crate) rhs: &'a AtNodes,
    /// The adjoint with the rule's weights, so that `∫ (g, z) dt = Σ_j (g_j, z_j)`.
    pub(crate) z: &'a AtNodes,
}

/// One step's inner products, kept apart for each point.
pub(crate) struct Ledger {
    /// Each point's part, then that of all other unknowns together.
    pub(crate) parts: Vec<Terms>,
    layout: Layout,
}

impl Ledger {
    pub(crate) fn new(layout: Layout) -> Self {
        Self { parts: vec![Terms::default(); layout.points + 1], layout }
    }

    /// Adds `Σ_j (g_j, weights_j)` to a term.
    fn add(&mut self, term: impl Fn(&mut Terms) -> &mut f64, g: &AtNodes, weights: &AtNodes) {
        assert_eq!(g.len(), weights.len());
        let Layout { points, dimension, .. } = self.layout;
        let places = self.layout.places();
        for (g, weights) in g.iter().zip(weights) {
            assert_eq!(g.len(), weights.len());
            let products = |range: std::ops::Range<usize>| {
                let pairs = g[range.clone()].chunks(dimension).zip(weights[range].chunks(dimension));
                pairs.map(|(g, weights)| g.iter().zip(weights).map(|(g, weight)| g * weight).sum::<f64>())
            };
            for (point, product) in products(places.clone()).enumerate() {
                *term(&mut self.parts[point]) += product;
            }
            for product in products(0..places.start).chain(products(places.end..g.len())) {
                *term(&mut self.parts[points]) += product;
            }
        }
    }

    /// The paper's error representation, `-⟨R, z⟩ = -∫ (dX/dt - F(X), z) dt`.
    pub(crate) fn time(&mut self, step: &Integrands) {
        self.add(|terms| &mut terms.time, &differences(step.rhs, step.slope), step.z);
    }

    /// An implicit step's share `(d, z)`, given its local defect and the adjoint at its end.
    pub(crate) fn defect(&mut self, d: Vec<f64>, z: Vec<f64>) {
        self.add(|terms| &mut terms.time, &[d], &[z]);
    }

    /// `-∫ (F(X) - F*(X), z) dt`, given the reference's `F*(X)`.
    pub(crate) fn space(&mut self, step: &Integrands, reference: &AtNodes) {
        self.add(|terms| &mut terms.space, &differences(reference, step.rhs), step.z);
    }

    /// The paper's regularization error, `-E_Re = -∫ (S_ε[X] - S_0[X], z) dt`.
    pub(crate) fn regularization(&mut self, singular_minus_regularized: &AtNodes, z: &AtNodes) {
        self.add(|terms| &mut terms.regularization, singular_minus_regularized, z);
    }

    /// The paper's three terms, which add up to [`Self::time`].
    pub(crate) fn split(
        &mut self,
        step: &Integrands,
        samples: &Samples,
        ode: &dyn Ode,
        table: &Tableau,
        projection: Projection,
    ) -> Result<(), Fault> {
        let staged = staged_rhs(step, samples, ode, table, projection)?;
        let pi_z = ProjectedAdjoint::new(step);
        let pi_z_at_nodes: Vec<_> =
            step.plan.quadrature().map(|(s, weight)| pi_z.weighted(s, weight)).collect();
        self.residual(step, &staged, &pi_z_at_nodes);
        self.explicit(step, &staged);
        self.quadrature(step, &staged, &pi_z_at_nodes, &pi_z, table);
        Ok(())
    }

    /// The paper's residual error, `-E_R = -⟨dX/dt - Σ b_l F(P_l X), z - πz⟩`.
    fn residual(&mut self, step: &Integrands, staged: &AtNodes, pi_z: &AtNodes) {
        self.add(|terms| &mut terms.residual, &differences(staged, step.slope), &differences(step.z, pi_z));
    }

    /// The paper's explicit error, `-E_E = -⟨Σ b_l F(P_l X) - F(X), z⟩`.
    fn explicit(&mut self, step: &Integrands, staged: &AtNodes) {
        self.add(|terms| &mut terms.explicit, &differences(step.rhs, staged), step.z);
    }

    /// The paper's quadrature error, `-E_Q = Σ b_l (⟨F(P_l X), πz⟩ - h (k_l, πz(c_l)))`.
    fn quadrature(
        &mut self,
        step: &Integrands,
        staged: &AtNodes,
        pi_z_at_nodes: &AtNodes,
        pi_z: &ProjectedAdjoint,
        table: &Tableau,
    ) {
        let stages = table.nodes().iter().zip(table.weights());
        let minus_pi_z_at_stages: Vec<_> = stages.map(|(&c, &b)| pi_z.weighted(c, -b)).collect();
        self.add(|terms| &mut terms.quadrature, staged, pi_z_at_nodes);
        self.add(|terms| &mut terms.quadrature, &step.x.step().slopes, &minus_pi_z_at_stages);
    }
}

/// `a - b` at each node.
pub(crate) fn differences(a: &AtNodes, b: &AtNodes) -> Vec<Vec<f64>> {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| minus(a, b)).collect()
}

/// `Σ_l b_l F(t, P_l X)`, which the paper's modified residual `R_P` has in place of `F(X)`.
fn staged_rhs(
    step: &Integrands,
    samples: &Samples,
    ode: &dyn Ode,
    table: &Tableau,
    projection: Projection,
) -> Result<Vec<Vec<f64>>, Fault> {
    let Integrands { x, rhs, .. } = step;
    let paths: Vec<_> = (0..table.stages()).map(|l| projection.of_stage(l, table, x)).collect();
    let excess = |s: f64, rhs: &[f64]| {
        let value = x.value(s);
        let mut sum = vec![0.0; value.len()];
        for (l, (path, &b)) in paths.iter().zip(table.weights()).enumerate() {
            if b != 0.0
                && let Some(projected) = path.value(s, &value)
            {
                // Each path passes through its stage, whose slope is known.
                let is_the_stage = table.nodes()[l] == s;
                let slope =
                    if is_the_stage { x.step().slopes[l].clone() } else { ode.rhs(x.time(s), &projected)? };
                add_scaled(&mut sum, b, &minus(&slope, rhs));
            }
        }
        Ok(sum)
    };
    let excesses = match projection {
        // A shift is the same throughout the step, and so nearly is what it adds to F.
        Projection::Shifted => samples.roughly(excess)?,
        Projection::Linear => samples.exactly(excess)?,
    };
    Ok(rhs.iter().zip(&excesses).map(|(rhs, excess)| plus(rhs, 1.0, excess)).collect())
}

/// `πz`: the paper's L² projection of the adjoint onto the test functions.
struct ProjectedAdjoint {
    /// The Legendre coefficients of `πz`.
    modes: Vec<Vec<f64>>,
    h: f64,
}

impl ProjectedAdjoint {
    fn new(step: &Integrands) -> Self {
        let h = step.x.step().h;
        let mode =
            |m| combine(step.plan.quadrature().map(|(s, _)| (2 * m + 1) as f64 / h * legendre(m, s)), step.z);
        Self { modes: (0..step.x.test_degree()).map(mode).collect(), h }
    }

    /// `h weight πz(s)`: its share in a quadrature rule.
    fn weighted(&self, s: f64, weight: f64) -> Vec<f64> {
        combine((0..self.modes.len()).map(|m| self.h * weight * legendre(m, s)), &self.modes)
    }
}
