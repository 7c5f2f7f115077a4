//! The continuous solution `X` on one step.

use stokeslet_geometry::flat::{add_scaled, combine, minus, scaled};
use stokeslet_integrators::{Family, Fault, Forcing, Ivp, Ode, Radau, Step, Stepper, Tableau, Trajectory};

use crate::legendre::{gauss, integral, legendre};

/// Up to this order the stages alone give a good enough polynomial.
const HIGHEST_ORDER_FROM_STAGES: usize = 4;
/// A polynomial from the stages alone has at most this degree.
const HIGHEST_DEGREE_FROM_STAGES: usize = 3;
/// Up to this order, matching the slopes at both nodes is enough.
const HIGHEST_ORDER_FROM_END_SLOPES: usize = 6;

/// A polynomial through both nodes of a step, with `⟨dX/dt, V⟩ = h Σ b_l (k_l, V(c_l))` for every
/// `V` of degree below [`Self::test_degree`].
#[derive(Clone, Debug)]
pub struct Reconstruction<'a> {
    step: &'a Step,
    /// The Legendre coefficients of `dX/dt`.
    modes: Vec<Vec<f64>>,
    test_degree: usize,
    /// The earliest time at which the step sees `F`.
    first_time: f64,
}

impl<'a> Reconstruction<'a> {
    /// The reconstruction whose error between the nodes, squared, is of higher order than the method.
    pub fn new(ode: &dyn Ode, stepper: &dyn Stepper, step: &'a Step) -> Result<Self, Fault> {
        let order = stepper.order();
        let table = match stepper.family() {
            Family::Explicit(table) => table,
            Family::Radau => return Ok(Self::collocating(&Radau::rule(), step)),
            Family::Other => return Ok(Self::hermite(step)),
        };
        if order <= HIGHEST_ORDER_FROM_STAGES {
            return Ok(Self::of_degree(order.min(HIGHEST_DEGREE_FROM_STAGES), table, step));
        }
        // The stages give mode m only to order p - m, so the higher modes come from elsewhere.
        let mut x = Self::of_degree(2, table, step);
        x.match_end_slopes();
        for count in HIGHEST_ORDER_FROM_END_SLOPES..order {
            x.picard_iteration(ode, count)?;
        }
        Ok(x)
    }

    /// The paper's nodally equivalent finite element solution, for q ≥ 1:
    /// `dX/dt = Σ_{m<q} (2m+1) L_m(s) Σ_l b_l L_m(c_l) k_l`.
    pub fn of_degree(q: usize, table: &Tableau, step: &'a Step) -> Self {
        let mut modes = vec![mean_slope(step)];
        for m in 1..q {
            let rule = table.nodes().iter().copied().zip(table.weights().iter().copied());
            modes.push(mode(m, rule, &step.slopes));
        }
        Self { step, modes, test_degree: q, first_time: step.t }
    }

    /// The polynomial of a collocation method with this `rule`. It needs no slope at the nodes, which
    /// stiffness spoils.
    fn collocating(rule: &[(f64, f64)], step: &'a Step) -> Self {
        let mut modes = vec![mean_slope(step)];
        for m in 1..rule.len() {
            modes.push(mode(m, rule.iter().copied(), &step.slopes[1..=rule.len()]));
        }
        Self { step, modes, test_degree: rule.len(), first_time: step.t }
    }

    /// The cubic with the values and slopes at both nodes, which needs nothing of the method.
    fn hermite(step: &'a Step) -> Self {
        let mut x = Self { step, modes: vec![mean_slope(step)], test_degree: 1, first_time: step.t };
        x.match_end_slopes();
        x
    }

    /// Adds two modes so that `dX/dt = F` at both nodes. That gains two orders between them, at no cost.
    fn match_end_slopes(&mut self) {
        let missing =
            [minus(self.step.start_slope(), &self.slope(0.0)), minus(&self.step.end_slope, &self.slope(1.0))];
        for _ in 0..2 {
            // Even modes are 1 at both ends, and odd ones are -1 at the start.
            let at_start = legendre(self.modes.len(), 0.0);
            self.modes.push(combine([0.5 * at_start, 0.5], &missing));
        }
    }

    /// Takes the higher modes from `F(X)` at `count` Gauss nodes, which gains one order.
    fn picard_iteration(&mut self, ode: &dyn Ode, count: usize) -> Result<(), Fault> {
        let slopes: Vec<_> = gauss(count).iter().map(|&(s, _)| self.rhs(ode, s)).collect::<Result<_, _>>()?;
        self.modes.truncate(self.test_degree);
        for m in self.test_degree..count {
            self.modes.push(mode(m, gauss(count).iter().copied(), &slopes));
        }
        Ok(())
    }

    /// The same under a `forcing`: if the step starts on a kink, its start sees the far side.
    pub fn under(self, forcing: &Forcing) -> Self {
        Self { first_time: forcing.just_after(self.step.t), ..self }
    }

    /// Whether `F` and its derivative at the start may differ from those at the end of the step before.
    pub fn starts_on_a_kink(&self) -> bool {
        self.first_time > self.step.t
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
        (self.step.t + s * self.step.h).max(self.first_time)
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

/// The solution at any time `t` of a `trajectory` that `ivp` made.
pub fn state_at(trajectory: &mut Trajectory, ivp: &Ivp, t: f64) -> Result<Vec<f64>, Fault> {
    if trajectory.steps() == 0 {
        return Ok(trajectory.last().to_vec());
    }
    let step = trajectory.step(ivp, trajectory.step_covering(t))?;
    Ok(Reconstruction::new(&*ivp.ode, &*ivp.stepper, step)?.value((t - step.t) / step.h))
}

/// Taken from the stored nodes, the mean slope also carries their rounding error.
fn mean_slope(step: &Step) -> Vec<f64> {
    scaled(1.0 / step.h, &minus(&step.end, &step.start))
}

/// Legendre coefficient `m` of `values`, by the quadrature `rule` of nodes and weights.
fn mode(m: usize, rule: impl Iterator<Item = (f64, f64)>, values: &[Vec<f64>]) -> Vec<f64> {
    combine(rule.map(|(s, weight)| (2 * m + 1) as f64 * weight * legendre(m, s)), values)
}
