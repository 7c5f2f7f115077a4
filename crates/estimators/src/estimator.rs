//! The estimate of one trajectory: transport forward, the adjoint backward, then the check.

use serde::{Deserialize, Serialize};
use stokeslet_adjoint::{Dual, Plan, Transport};
use stokeslet_integrators::vector::{dot, max_norm, norm, plus};
use stokeslet_integrators::{Fault, March, Spectrum, Step, Tableau};
use stokeslet_nefem::Reconstruction;

use crate::screen::Screen;
use crate::terms::{Ledger, minus};
use crate::{Budget, Doubt, Estimation, Phase, Problem, Reference, StepBudget, Steps, Target, Terms};

/// Up to this many unknowns, every estimate is checked by a finer solve.
const ALWAYS_CHECKED: usize = 1000;
/// The check contradicts an estimate that is off by more than this fraction.
const AGREEMENT: f64 = 0.1;

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Sweep {
    Transport {
        error: Transport,
        screen: Screen,
        reference_radius: f64,
    },
    /// `regularized` is the solved equation's own dual, where `dual` is the reference equation's.
    Backward {
        dual: Dual,
        regularized: Option<Dual>,
    },
    Check {
        state: Vec<f64>,
    },
    Done,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Estimator {
    sweep: Sweep,
    /// The steps that the sweep has done.
    done: usize,
    frames: Vec<usize>,
    plans: Vec<Plan>,
    pub(crate) budget: Budget,
}

/// The problem as one estimate sees it.
struct Context<'a> {
    problem: &'a Problem<'a>,
    settings: Estimation<'a>,
    /// What the error is measured against.
    exact: Reference<'a>,
}

impl Context<'_> {
    fn reconstruct<'s>(&self, step: &'s Step) -> Result<Reconstruction<'s>, Fault> {
        let marching = &self.problem.marching;
        match self.settings.degree {
            Some(q) => Ok(Reconstruction::of_degree(q, marching.method, step)),
            None => Reconstruction::new(marching.ode, marching.method, step),
        }
    }

    fn final_data(&self, x: &[f64], e: &[f64]) -> Vec<f64> {
        self.exact.target.final_data(self.problem.marching.end, x, e, self.problem.layout)
    }

    /// The error of the target, if the exact state is `x + e`. No linearization.
    fn error_given(&self, x: &[f64], e: &[f64]) -> f64 {
        let end = self.problem.marching.end;
        match (self.exact.target, self.settings.target) {
            (Target::Goal(exact), Target::Goal(computed)) => {
                exact.value(end, &plus(x, 1.0, e)) - computed.value(end, x)
            }
            _ => dot(&self.final_data(x, e), e),
        }
    }
}

impl Estimator {
    pub(crate) fn new(problem: &Problem, march: &March, against_reference: bool) -> Self {
        let unknowns = problem.start.len();
        Self {
            sweep: Sweep::Transport {
                error: Transport::new(unknowns),
                screen: Screen::default(),
                reference_radius: 0.0,
            },
            done: 0,
            frames: march.trajectory.frames(problem.frames),
            plans: Vec::new(),
            budget: Budget {
                has_space: against_reference,
                errors: vec![vec![0.0; unknowns]],
                ..Budget::default()
            },
        }
    }

    pub(crate) fn progress(&self) -> (Phase, usize) {
        let phase = match self.sweep {
            Sweep::Transport { .. } => Phase::Transport,
            Sweep::Backward { .. } => Phase::Backward,
            Sweep::Check { .. } | Sweep::Done => Phase::Check,
        };
        (phase, self.done)
    }

    /// Does one step of the current sweep. Returns whether the estimate is complete.
    pub(crate) fn advance(
        &mut self,
        problem: &Problem,
        settings: Estimation,
        march: &mut March,
    ) -> Result<bool, Fault> {
        let solved = Reference { ode: problem.marching.ode, target: settings.target };
        let exact = settings.reference.filter(|_| self.budget.has_space).unwrap_or(solved);
        let context = Context { problem, settings, exact };
        match self.sweep {
            Sweep::Transport { .. } => self.transport(&context, march)?,
            Sweep::Backward { .. } => self.backward(&context, march)?,
            Sweep::Check { .. } => self.check(&context, march),
            Sweep::Done => return Ok(true),
        }
        self.done += 1;
        if self.done == march.trajectory.steps() {
            self.done = 0;
            self.sweep = self.next_sweep(&context, march.trajectory.last())?;
        }
        Ok(matches!(self.sweep, Sweep::Done))
    }

    fn transport(&mut self, context: &Context, march: &mut March) -> Result<(), Fault> {
        let Sweep::Transport { error, screen, reference_radius } = &mut self.sweep else { return Ok(()) };
        let (n, marching, exact) = (self.done, &context.problem.marching, context.exact.ode);
        let samples = march.samples_around(n);
        let radius = samples.iter().map(|sample| sample.radius).fold(0.0, f64::max);
        let sampled_here = samples.iter().any(|sample| sample.node == n);
        let last = n + 1 == march.trajectory.steps();
        let step = march.trajectory.step(marching.ode, marching.method, n)?;
        if self.budget.has_space && (sampled_here || n.is_power_of_two()) {
            // Its stiff modes hold little of the error, so they must be stable but need less accuracy.
            *reference_radius = 0.7 * Spectrum::estimate(exact, step.t, &step.start, f64::INFINITY)?.radius();
        }
        let x = context.reconstruct(step)?;
        let sampled = Plan::sample(marching.ode, &x, marching.method.order(), radius.max(*reference_radius))?;
        let slopes: Vec<_> = sampled.plan.quadrature().map(|(s, _)| x.slope(s)).collect();
        let residuals = match self.budget.has_space {
            true => minus(&slopes, &sampled.plan.rhs(exact, &x)?),
            false => minus(&slopes, &sampled.rhs),
        };
        error.step(exact, context.settings.adjoint_method, &x, sampled.plan, &residuals)?;
        if !norm(error.rough_error()).is_finite() {
            return Err(Fault(format!("the error grows without bound by t = {:.4}", x.time(1.0))));
        }
        screen.record(step.h, &sampled, &residuals, error.rough_error());
        if sampled_here || last {
            screen.probe(exact, &x, [error.rough_error(), &residuals[0]], marching.scale)?;
        }
        if self.frames.binary_search(&(n + 1)).is_ok() {
            self.budget.errors.push(error.error(exact, x.time(1.0), &step.end)?);
        }
        self.plans.push(sampled.plan);
        Ok(())
    }

    fn backward(&mut self, context: &Context, march: &mut March) -> Result<(), Fault> {
        let Sweep::Backward { dual, regularized } = &mut self.sweep else { return Ok(()) };
        let Context { problem: Problem { marching, layout, .. }, settings, exact } = context;
        let n = self.plans.len() - 1 - self.done;
        let mut ledger = Ledger::new(*layout);
        let x = context.reconstruct(march.trajectory.step(marching.ode, marching.method, n)?)?;
        // At only q nodes z - πz would vanish, and the residual term with it.
        let plan = if settings.split { self.plans[n].resolving(x.test_degree()) } else { self.plans[n] };
        let z = dual.step_back(exact.ode, settings.adjoint_method, &x, plan)?;
        let slope: Vec<_> = plan.quadrature().map(|(s, _)| x.slope(s)).collect();
        let rhs = plan.rhs(marching.ode, &x)?;
        ledger.time(&slope, &rhs, &z);
        if self.budget.has_space {
            ledger.space(&rhs, &plan.rhs(exact.ode, &x)?, &z);
        }
        if settings.split {
            ledger.split(marching, settings.projection, (&x, plan), [&slope, &rhs, &z])?;
        }
        let comparison = settings.regularization.filter(|_| settings.split);
        if let Some(comparison) = comparison {
            let own = regularized
                .as_mut()
                .map(|dual| dual.step_back(marching.ode, settings.adjoint_method, &x, plan));
            let change: Result<Vec<_>, _> =
                plan.quadrature().map(|(s, _)| comparison(x.time(s), &x.value(s))).collect();
            ledger.regularization(&change?, &own.unwrap_or(Ok(z))?);
        }
        let mut terms = Terms::default();
        for (sum, &part) in self.budget.points.iter_mut().zip(&ledger.points) {
            *sum += part;
            terms += part;
        }
        self.budget.steps[n] = StepBudget { terms, adjoint_norm: norm(dual.value()) };
        if comparison.is_some() && self.frames.binary_search(&n).is_ok() {
            // For now this is what arises after the frame; `sum_up` turns it round.
            self.budget
                .regularization_frames
                .push(self.budget.points.iter().map(|p| p.regularization).collect());
        }
        Ok(())
    }

    /// Solves the exact equation again, with the sixth-order method on finer steps.
    fn check(&mut self, context: &Context, march: &March) {
        let Sweep::Check { state } = &mut self.sweep else { return };
        let (times, n) = (march.trajectory.times(), self.done);
        let finer = match context.problem.marching.method.order() {
            ..=4 => 2,
            5 | 6 => 3,
            _ => 10,
        };
        let count = self.plans[n].substeps().max(finer * self.plans[n].panels());
        if max_norm(state).is_finite() {
            let solved = Tableau::rk6().solve(context.exact.ode, [times[n], times[n + 1]], state, count);
            *state = solved.unwrap_or_else(|_| vec![f64::NAN; state.len()]);
        }
    }

    fn next_sweep(&mut self, context: &Context, x: &[f64]) -> Result<Sweep, Fault> {
        let (problem, settings, budget) = (context.problem, &context.settings, &mut self.budget);
        let e = budget.errors.last().cloned().unwrap_or_default();
        // The goal's own discretization: what differs even if the state is exact.
        let offset = context.error_given(x, &vec![0.0; x.len()]);
        match &self.sweep {
            Sweep::Transport { screen, .. } => {
                let psi = context.final_data(x, &e);
                budget.total.time = dot(&psi, &e);
                let corrected = context.error_given(x, &e);
                if !(budget.total.time + corrected).is_finite() {
                    return Err(Fault("the goal or its gradient is not finite at the final state".into()));
                }
                budget.suspect = settings.degree.is_some()
                    || screen.suspects(&e, &psi, budget.total.time + offset, corrected);
                let size = match settings.target {
                    Target::Goal(goal) => {
                        (norm(&psi) * max_norm(x)).max(goal.value(problem.marching.end, x).abs())
                    }
                    _ => norm(&x[..problem.layout[0] * problem.layout[1]]),
                };
                budget.rounding = f64::EPSILON * size * (4.0 + self.plans.len() as f64).sqrt();
                if settings.split || budget.has_space || matches!(problem.steps, Steps::Tolerance(_)) {
                    budget.steps = vec![StepBudget::default(); self.plans.len()];
                    budget.points = Ledger::new(problem.layout).points;
                    let dual = |ode| Dual::new(ode, problem.marching.end, x, psi.clone());
                    let second = budget.has_space && settings.split && settings.regularization.is_some();
                    let regularized = second.then(|| dual(problem.marching.ode)).transpose()?;
                    return Ok(Sweep::Backward { dual: dual(context.exact.ode)?, regularized });
                }
            }
            // A spatial error is large enough for the goal's curvature to count, and that is known.
            Sweep::Backward { .. } if budget.has_space => {
                sum_up(budget, context.error_given(x, &e) - dot(&context.final_data(x, &e), &e))?
            }
            Sweep::Backward { .. } => sum_up(budget, offset)?,
            Sweep::Check { state } => {
                budget.check = Some(context.error_given(x, &plus(state, -1.0, x)));
                return Ok(Sweep::Done);
            }
            Sweep::Done => return Ok(Sweep::Done),
        }
        let check = settings.verify.unwrap_or(budget.suspect || x.len() <= ALWAYS_CHECKED);
        Ok(if check { Sweep::Check { state: problem.start.to_vec() } } else { Sweep::Done })
    }

    /// What speaks against the complete estimate.
    pub(crate) fn doubt(&self) -> Option<Doubt> {
        let Budget { check, rounding, suspect, .. } = self.budget;
        let error = self.budget.error();
        let substeps = self.plans.iter().map(|plan| plan.substeps()).max().unwrap_or(1);
        let noise = rounding * (3.0 + substeps as f64).sqrt();
        match check {
            Some(check) if !((check - error).abs() <= AGREEMENT * check.abs() + noise) => {
                Some(Doubt::Contradicted(check))
            }
            _ if error.abs() <= 4.0 * rounding => Some(Doubt::Rounding(4.0 * rounding)),
            None if suspect => Some(Doubt::Unchecked),
            _ => None,
        }
    }
}

fn sum_up(budget: &mut Budget, goal_offset: f64) -> Result<(), Fault> {
    budget.total = Terms { space: goal_offset, ..Terms::default() };
    budget.steps.iter().for_each(|step| budget.total += step.terms);
    let frames = &mut budget.regularization_frames;
    if let Some(all) = frames.last().cloned() {
        frames.reverse();
        frames.iter_mut().for_each(|later| *later = plus(&all, -1.0, later));
        frames.push(all);
    }
    let Terms { residual, explicit, quadrature, time, space, regularization } = budget.total;
    match (residual + explicit + quadrature + time + space + regularization).is_finite() {
        true => Ok(()),
        false => Err(Fault("the adjoint grows without bound".into())),
    }
}
