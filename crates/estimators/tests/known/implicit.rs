//! Radau IIA and its estimate, on equations with known solutions.

use std::sync::Arc;

use stokeslet_estimators::{Analysis, BudgetRequest, Doubt, Goal, Measure, Posed, Steps, Task};
use stokeslet_geometry::flat::{dot, minus, norm};
use stokeslet_integrators::{Fault, Ivp, Ode, OdeWithAdjoint, Radau};

use crate::{CHIRP, Known, NONLINEAR, analyse, averaged, complete_in_pieces, effectivity, task, true_error};

/// The shares come from linear solves with a relative residual of 1e-5, and the total from none.
const LEFT_BY_THE_SOLVES: f64 = 1e-4;

/// Prothero and Robinson's `x' = rate (x - sin 5t) + 5 cos 5t`, beside as many unknowns that decay at every
/// rate up to 1e9.
struct Relaxing {
    rate: f64,
}

impl Ode for Relaxing {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut rates = self.derivative(t, x, x)?;
        rates[0] += 5.0 * (5.0 * t).cos() - self.rate * (5.0 * t).sin();
        Ok(rates)
    }

    fn derivative(&self, _: f64, _: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut change: Vec<_> = (0..v.len()).map(|i| -2f64.powi(i as i32) * v[i]).collect();
        change[0] = self.rate * v[0];
        Ok(change)
    }
}

impl OdeWithAdjoint for Relaxing {
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        self.derivative(t, x, w)
    }
}

fn relaxing(rate: f64, start: f64, steps: Steps) -> Analysis {
    let mut state = vec![0.0; 31];
    state[0] = start;
    let ode = Arc::new(Relaxing { rate });
    let ivp = Ivp::new(ode.clone(), Arc::new(Radau::default()), state, 1.0);
    let request = BudgetRequest::new(Posed { ode, measure: Measure::ErrorNorm });
    Analysis::complete(&Task::new(ivp, steps).with_request(request)).unwrap()
}

#[test]
fn it_is_of_order_five() {
    for ode in [&CHIRP, &NONLINEAR] {
        let [coarse, fine] = [20, 40]
            .map(|steps| norm(&true_error(ode, &analyse(ode, &Radau::default(), Steps::Fixed(steps)))));
        assert_eq!((coarse / fine).log2().round(), 5.0, "{coarse} and {fine}");
    }
}

#[test]
fn its_estimate_holds_under_every_kind_of_step_control() {
    for steps in [Steps::Fixed(12), Steps::Local(1e-6), Steps::Tolerance(1e-7)] {
        for ode in [&CHIRP, &NONLINEAR] {
            let analysis = analyse(ode, &Radau::default(), steps);
            assert!((effectivity(ode, &analysis) - 1.0).abs() < 0.01, "{steps:?}");
            assert_eq!(analysis.doubts(), []);
            let budget = analysis.budget().unwrap();
            let of_steps: f64 = budget.steps.iter().map(|step| step.terms.time).sum();
            let of_points: f64 = budget.points.iter().map(|point| point.time).sum();
            for shared in [of_steps, of_points] {
                assert!((shared / budget.error() - 1.0).abs() < LEFT_BY_THE_SOLVES, "{steps:?}: {shared}");
            }
            assert_eq!(analysis.doubt_of_the_shares(), None);
            assert_eq!(complete_in_pieces(&task(ode, &Radau::default(), steps)).budget(), Some(budget));
        }
    }
}

#[test]
fn the_order_that_stiffness_leaves_is_measured() {
    for rate in [-1e2, -1e4, -1e6] {
        let analysis = relaxing(rate, 1.0, Steps::Fixed(8));
        let error = (5f64.sin() - analysis.march.trajectory.last()[0]).abs();
        assert!((analysis.budget().unwrap().error() / error - 1.0).abs() < 0.03, "{rate}");
        assert_eq!(analysis.doubts(), []);
    }
}

#[test]
fn the_check_is_what_a_run_on_quarter_steps_finds() {
    let analysis = analyse(&CHIRP, &Radau::default(), Steps::Fixed(6));
    let quarters = analyse(&CHIRP, &Radau::default(), Steps::Fixed(24));
    let distance = norm(&minus(quarters.march.trajectory.last(), analysis.march.trajectory.last()));
    let budget = analysis.budget().unwrap();
    assert!((budget.check.unwrap() / distance - 1.0).abs() < 1e-8);
    // At order 5 the quarter steps keep 4⁻⁵ of the error, which the estimate includes.
    assert!((1024.0 * (budget.error() / distance - 1.0) - 1.0).abs() < 0.3);
}

#[test]
fn the_check_contradicts_an_error_that_falls_too_slowly() {
    // The error of √t falls with the order 1.5, and half steps leave a third of it.
    let root = Known {
        rhs: |t, _| [t.sqrt(), 0.0],
        jacobian: |_, _| [[0.0; 2]; 2],
        exact: |t| [t.powf(1.5) / 1.5, 0.0],
    };
    let analysis = analyse(&root, &Radau::default(), Steps::Fixed(4));
    assert!(effectivity(&root, &analysis) < 0.9);
    assert!(matches!(analysis.doubts(), [Doubt::Contradicted(_)]), "{:?}", analysis.doubts());
}

#[test]
fn a_step_that_leaves_no_trace_has_no_share() {
    let analysis = relaxing(-1e4, 0.0, Steps::Fixed(8));
    let budget = analysis.budget().unwrap();
    let (last, others) = budget.steps.split_last().unwrap();
    assert!(others.iter().all(|step| step.terms.time.abs() < 0.01 * last.terms.time));
}

#[test]
fn a_mode_that_grows_among_stiff_ones_is_not_damped_in_silence() {
    // These steps and all that check them would damp it.
    for rate in [300.0, 4e4, 1e7] {
        let analysis = relaxing(rate, 0.0, Steps::Fixed(2));
        assert!(analysis.doubts().contains(&Doubt::Unstable));
        let limit = analysis.march.instability().unwrap().stable_step;
        assert!((limit * rate / 3.0 - 1.0).abs() < 0.01, "{limit}");
    }
}

#[test]
fn a_time_average_is_estimated_and_divided() {
    let task = averaged(&NONLINEAR, &Radau::default(), Steps::Fixed(6), 1.0);
    let analysis = Analysis::complete(&task).unwrap();

    // Simpson's rule on the exact solution.
    let weight = |n: u32| if n.is_multiple_of(2000) { 1.0 } else { f64::from(2 + 2 * (n % 2)) };
    let exact: f64 =
        (0..=2000).map(|n| weight(n) * (NONLINEAR.exact)(f64::from(n) / 2000.0)[1] / 6000.0).sum();
    let budget = analysis.budget().unwrap();
    assert!((budget.error() / (exact - analysis.march.trajectory.last()[2]) - 1.0).abs() < 0.01);
    let of_steps: f64 = budget.steps.iter().map(|step| step.terms.time).sum();
    assert!((of_steps / budget.error() - 1.0).abs() < LEFT_BY_THE_SOLVES);
}

#[test]
fn each_steps_share_is_its_own_error_carried_to_the_end() {
    let task = task(&CHIRP, &Radau::default(), Steps::Fixed(12));
    let mut analysis = Analysis::complete(&task).unwrap();
    let error = true_error(&CHIRP, &analysis);
    let budget = analysis.budget().unwrap().clone();
    let trajectory = &mut analysis.march.trajectory;
    // From a node, the exact equation turns the state by 3 (1 - t²) until the end.
    let mut carried = Vec::new();
    for node in 0..=trajectory.steps() {
        let (sin, cos) = (3.0 * (1.0 - trajectory.times()[node].powi(2))).sin_cos();
        let x = trajectory.state(&task.ivp, node).unwrap();
        carried.push([cos * x[0] - sin * x[1], sin * x[0] + cos * x[1]]);
    }
    assert_eq!(budget.steps.len() + 1, carried.len());
    for (step, [from, to]) in budget.steps.iter().zip(carried.array_windows()) {
        let exact = dot(&minus(from, to), &error) / norm(&error);
        assert!(
            (step.terms.time - exact).abs() < 0.01 * exact.abs() + 1e-4 * norm(&error),
            "{step:?}: {exact}"
        );
    }
}

/// The second unknown, with a gradient that is half of what it should be.
struct HalfGradient;

impl Goal for HalfGradient {
    fn value(&self, _: f64, x: &[f64]) -> f64 {
        x[1]
    }

    fn gradient(&self, _: f64, _: &[f64]) -> Vec<f64> {
        vec![0.0, 0.5]
    }
}

#[test]
fn shares_that_miss_the_total_are_doubted_and_the_total_is_not() {
    let mut task = task(&CHIRP, &Radau::default(), Steps::Fixed(12));
    task.request.as_mut().unwrap().measure = Measure::Goal(Arc::new(HalfGradient));
    let analysis = Analysis::complete(&task).unwrap();
    let error = true_error(&CHIRP, &analysis)[1];
    assert!((analysis.budget().unwrap().error() / error - 1.0).abs() < 0.01);
    assert_eq!(analysis.doubts(), []);
    assert!((analysis.doubt_of_the_shares().unwrap() / error - 0.5).abs() < 0.01);
}
