//! The continuous solution `X` on one step.

use stokeslet_integrators::vector::{add_scaled, combine, plus, scaled};
use stokeslet_integrators::{Fault, Ode, Step, Tableau};

use crate::legendre::{gauss, integral, legendre};

/// A polynomial through both nodes of a step, with `⟨dX/dt, V⟩ = h Σ b_l (k_l, V(c_l))` for every
/// `V` of degree below [`Self::test_degree`].
#[derive(Clone, Debug)]
pub struct Reconstruction<'a> {
    step: &'a Step,
    /// The Legendre coefficients of `dX/dt`.
    modes: Vec<Vec<f64>>,
    test_degree: usize,
}

impl<'a> Reconstruction<'a> {
    /// The reconstruction whose error between the nodes, squared, is of higher order than the method.
    pub fn new(ode: &dyn Ode, method: &Tableau, step: &'a Step) -> Result<Self, Fault> {
        if method.order() <= 4 {
            return Ok(Self::of_degree(method.order().min(3), method, step));
        }
        // The stages give mode m only to order p - m, so the higher modes come from elsewhere.
        let mut x = Self::of_degree(2, method, step);
        x.match_end_slopes();
        for count in 6..method.order() {
            x.picard_iteration(ode, count)?;
        }
        Ok(x)
    }

    /// The paper's reconstruction: `dX/dt = Σ_{m<q} (2m+1) L_m(s) Σ_l b_l L_m(c_l) k_l`, for q ≥ 1.
    pub fn of_degree(q: usize, method: &Tableau, step: &'a Step) -> Self {
        let rule = || method.nodes().iter().copied().zip(method.weights().iter().copied());
        // Taken from the stored nodes, the mean slope also carries their rounding error.
        let mean = scaled(1.0 / step.h, &plus(&step.end, -1.0, &step.start));
        let higher = (1..q).map(|m| mode(m, rule(), &step.slopes));
        Self { step, modes: [mean].into_iter().chain(higher).collect(), test_degree: q }
    }

    /// Adds modes 2 and 3 so that `dX/dt = F` at both nodes: fifth order between them, at no cost.
    fn match_end_slopes(&mut self) {
        let missing = [
            plus(&self.step.slopes[0], -1.0, &self.slope(0.0)),
            plus(&self.step.end_slope, -1.0, &self.slope(1.0)),
        ];
        self.modes.extend([combine([0.5, 0.5], &missing), combine([-0.5, 0.5], &missing)]);
    }

    /// Takes the higher modes from `F(X)` at `count` Gauss nodes, which gains one order.
    fn picard_iteration(&mut self, ode: &dyn Ode, count: usize) -> Result<(), Fault> {
        let slopes: Vec<_> = gauss(count).iter().map(|&(s, _)| self.rhs(ode, s)).collect::<Result<_, _>>()?;
        self.modes.truncate(self.test_degree);
        self.modes.extend((self.test_degree..count).map(|m| mode(m, gauss(count).iter().copied(), &slopes)));
        Ok(())
    }

    /// The step that is reconstructed.
    pub fn step(&self) -> &'a Step {
        self.step
    }

    /// The q of the projection π onto degree q - 1.
    pub fn test_degree(&self) -> usize {
        self.test_degree
    }

    /// The time at `s`.
    pub fn time(&self, s: f64) -> f64 {
        self.step.t + s * self.step.h
    }

    /// `X(s)`.
    pub fn value(&self, s: f64) -> Vec<f64> {
        let mut x = combine((0..self.modes.len()).map(|m| self.step.h * integral(m, s)), &self.modes);
        add_scaled(&mut x, 1.0, &self.step.start);
        x
    }

    /// `dX/dt (s)`.
    pub fn slope(&self, s: f64) -> Vec<f64> {
        combine((0..self.modes.len()).map(|m| legendre(m, s)), &self.modes)
    }

    /// `F(t, X)` at `s`.
    pub fn rhs(&self, ode: &dyn Ode, s: f64) -> Result<Vec<f64>, Fault> {
        ode.rhs(self.time(s), &self.value(s))
    }
}

/// Legendre coefficient `m` of `values`, by the quadrature `rule` of nodes and weights.
fn mode(m: usize, rule: impl Iterator<Item = (f64, f64)>, values: &[Vec<f64>]) -> Vec<f64> {
    combine(rule.map(|(s, weight)| (2 * m + 1) as f64 * weight * legendre(m, s)), values)
}
