//! The physics-free crates on equations whose solutions are known.

mod chebyshev;
mod implicit;
mod seams;

use std::sync::Arc;

use stokeslet_adjoint::{Correlation, cao_petzold_factor, random_unit_vectors};
use stokeslet_estimators::{
    Analysis, Averaging, BudgetRequest, Doubt, Goal, Measure, Posed, Random, Shortfall, Steps, Task, stored,
};
use stokeslet_geometry::flat::{dot, minus, norm};
use stokeslet_integrators::{Failure, Fault, Ivp, Ode, OdeWithAdjoint, Spectrum, Stepper, Tableau};
use stokeslet_nefem::{Projection, Reconstruction};

/// An equation in two unknowns on [0, 1].
#[derive(Clone, Copy)]
struct Known {
    rhs: fn(f64, [f64; 2]) -> [f64; 2],
    jacobian: fn(f64, [f64; 2]) -> [[f64; 2]; 2],
    exact: fn(f64) -> [f64; 2],
}

impl Ode for Known {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok((self.rhs)(t, [x[0], x[1]]).into())
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok((self.jacobian)(t, [x[0], x[1]]).map(|row| dot(&row, v)).into())
    }
}

impl OdeWithAdjoint for Known {
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        let a = (self.jacobian)(t, [x[0], x[1]]);
        Ok([0, 1].map(|j| a[0][j] * w[0] + a[1][j] * w[1]).into())
    }
}

/// Linear and non-autonomous: a rotation that speeds up.
const CHIRP: Known = Known {
    rhs: |t, [x, y]| [-6.0 * t * y, 6.0 * t * x],
    jacobian: |t, _| [[0.0, -6.0 * t], [6.0 * t, 0.0]],
    exact: |t| [(3.0 * t * t).cos(), (3.0 * t * t).sin()],
};

const NONLINEAR: Known = Known {
    rhs: |_, [x, y]| [3.0 * x * (1.0 - x), -3.0 * x * y],
    jacobian: |_, [x, y]| [[3.0 - 6.0 * x, 0.0], [-3.0 * y, -3.0 * x]],
    exact: |t| [1.0 / (1.0 + 4.0 * (-3.0 * t).exp()), 5.0 / (4.0 + (3.0 * t).exp())],
};

const STIFF: Known = Known {
    rhs: |_, [x, y]| [-x, -100.0 * y],
    jacobian: |_, _| [[-1.0, 0.0], [0.0, -100.0]],
    exact: |t| [(-t).exp(), 1e-6 * (-100.0 * t).exp()],
};

/// An equation whose forcing takes the same value at every stage of ten steps of RK4.
const ALIASED: Known = Known {
    rhs: |t, _| [(40.0 * std::f64::consts::PI * t).cos(), 1.0],
    jacobian: |_, _| [[0.0; 2]; 2],
    exact: |t| [(40.0 * std::f64::consts::PI * t).sin() / (40.0 * std::f64::consts::PI), t],
};

fn methods() -> [(Tableau, usize); 8] {
    let three_eighths = Tableau::new(
        vec![vec![1.0 / 3.0], vec![-1.0 / 3.0, 1.0], vec![1.0, -1.0, 1.0]],
        vec![0.125, 0.375, 0.375, 0.125],
    );
    [
        (Tableau::euler(), 1),
        (Tableau::heun(), 2),
        (Tableau::midpoint(), 2),
        (Tableau::rk3(), 3),
        (Tableau::rk4(), 4),
        (three_eighths.unwrap(), 4),
        (Tableau::dormand_prince(), 5),
        (Tableau::rk6(), 6),
    ]
}

/// Euler's method extrapolated from 1 to `order` steps, which is a Runge-Kutta method of that order.
fn extrapolated_euler(order: usize) -> Tableau {
    let mut a = vec![Vec::new()];
    let mut b = vec![0.0];
    for steps in 1..=order {
        let weight: f64 = (1..=order)
            .filter(|&other| other != steps)
            .map(|other| steps as f64 / (steps as f64 - other as f64))
            .product();
        let first = a.len();
        for _ in 1..steps {
            a.push(
                (0..a.len()).map(|stage| f64::from(stage == 0 || stage >= first) / steps as f64).collect(),
            );
            b.push(weight / steps as f64);
        }
        b[0] += weight / steps as f64;
    }
    Tableau::new(a, b).unwrap()
}

/// The task of estimating the error's norm.
fn task(ode: &Known, stepper: &(impl Stepper + Clone + 'static), steps: Steps) -> Task {
    let ivp = Ivp::new(Arc::new(*ode), Arc::new(stepper.clone()), (ode.exact)(0.0).into(), 1.0);
    Task::new(ivp, steps).with_request(request(ode, Measure::ErrorNorm))
}

fn request(ode: &Known, measure: Measure) -> BudgetRequest {
    BudgetRequest::new(Posed { ode: Arc::new(*ode), measure })
}

/// The task of estimating the time average of the second unknown, which is held in this `unit`.
fn averaged(ode: &Known, stepper: &(impl Stepper + Clone + 'static), steps: Steps, unit: f64) -> Task {
    let posed = Averaging { end: 1.0, unit, magnitude: None }.of_a_goal(Arc::new(*ode), Arc::new(Second));
    let mut task = task(ode, stepper, steps).with_request(BudgetRequest::new(posed));
    task.ivp.start = Averaging::start(task.ivp.start);
    task
}

fn analyse(ode: &Known, stepper: &(impl Stepper + Clone + 'static), steps: Steps) -> Analysis {
    Analysis::complete(&task(ode, stepper, steps)).unwrap()
}

/// Runs with no memory for steps, and saves and loads the analysis after each unit of work.
fn complete_in_pieces(task: &Task) -> Analysis {
    let mut task = task.clone();
    task.ivp.memory = 0.0;
    let mut analysis = Analysis::new(&task);
    while !analysis.advance(&task).unwrap() {
        let mut saved = Vec::new();
        ciborium::into_writer(&stored::Analysis::from(&analysis), &mut saved).unwrap();
        analysis = ciborium::from_reader::<stored::Analysis, _>(&saved[..]).unwrap().into();
    }
    analysis
}

fn true_error(ode: &Known, analysis: &Analysis) -> Vec<f64> {
    minus(&(ode.exact)(1.0), analysis.march.trajectory.last())
}

fn effectivity(ode: &Known, analysis: &Analysis) -> f64 {
    analysis.budget().unwrap().error() / norm(&true_error(ode, analysis))
}

#[test]
fn each_table_has_its_order_on_paper_and_in_practice() {
    for (method, order) in methods() {
        assert_eq!(method.order(), order);
        for ode in [&CHIRP, &NONLINEAR] {
            // The largest over several times, since at one time the error may pass through zero.
            let until = |t: f64, steps| {
                let computed = method.solve(ode, 0.0..t, &(ode.exact)(0.0), steps).unwrap();
                norm(&minus(&computed, &(ode.exact)(t)))
            };
            let error = |steps: usize| {
                (1..=4).map(|quarters| until(quarters as f64 / 4.0, steps / 4 * quarters)).fold(0.0, f64::max)
            };
            let observed = (error(40) / error(80)).log2();
            assert!((observed - order as f64).abs() < 0.3, "order {order} looks like {observed}");
        }
    }
}

#[test]
fn faulty_tables_lose_order_or_are_refused() {
    assert_eq!(
        Tableau::new(vec![vec![0.5], vec![0.5, 0.0], vec![0.0, 0.0, 1.0]], Tableau::rk4().weights().into())
            .unwrap()
            .order(),
        2
    );
    assert!(Tableau::new(vec![vec![1.0]], vec![0.5, 0.4]).is_err());
    assert!(Tableau::new(vec![vec![0.5]], vec![1.0]).unwrap_err().to_string().contains("implicit"));
}

#[test]
fn the_reconstruction_meets_the_nodes_and_the_projections_the_stages() {
    for (method, _) in methods() {
        let start = (NONLINEAR.exact)(0.2).to_vec();
        let step = method
            .step(&NONLINEAR, 0.2..0.5, start.clone(), Ode::rhs(&NONLINEAR, 0.2, &start).unwrap())
            .unwrap();
        let x = Reconstruction::new(&NONLINEAR, &method, &step).unwrap();
        let close = |a: &[f64], b: &[f64]| norm(&minus(a, b)) < 1e-15;
        assert!(close(&x.value(0.0), &step.start) && close(&x.value(1.0), &step.end));
        for projection in [Projection::Shifted, Projection::Linear] {
            for (l, &c) in method.nodes().iter().enumerate() {
                let through = projection.of_stage(l, &method, &x).value(c, &x.value(c)).unwrap_or(x.value(c));
                assert!(close(&through, &method.stage_value(l, &step.start, step.h, &step.slopes)));
            }
        }
    }
}

#[test]
fn effectivity_tends_to_one_for_every_method() {
    for ((method, order), ode) in methods().iter().flat_map(|method| [(method, &CHIRP), (method, &NONLINEAR)])
    {
        let coarse = [200, 20, 20, 10, 8, 8][order - 1];
        let [before, after] = [coarse, 4 * coarse]
            .map(|steps| (effectivity(ode, &analyse(ode, method, Steps::Fixed(steps))) - 1.0).abs());
        assert!(
            after < 3e-3 && (after < before / 2.0 || after < 1e-4),
            "order {order}: off by {before}, then {after}"
        );
    }
}

#[test]
fn a_users_table_of_order_seven_is_estimated() {
    let method = extrapolated_euler(7);
    assert_eq!(method.order(), 7);
    let effectivity = effectivity(&NONLINEAR, &analyse(&NONLINEAR, &method, Steps::Fixed(8)));
    assert!((effectivity - 1.0).abs() < 0.01, "{effectivity}");
}

#[test]
fn terms_steps_and_points_add_up_to_the_total() {
    for ((method, order), projection) in
        methods().iter().flat_map(|method| [(method, Projection::Shifted), (method, Projection::Linear)])
    {
        let mut task = task(&NONLINEAR, method, Steps::Fixed(10));
        task.request.as_mut().unwrap().projection = projection;
        let analysis = Analysis::complete(&task).unwrap();
        let budget = analysis.budget().unwrap();
        let total = budget.total;
        let by_points: f64 = budget.points.iter().map(|point| point.time).sum();
        for sum in [total.residual + total.explicit + total.quadrature, by_points] {
            assert!(
                (sum - total.time).abs() < 1e-14,
                "order {order}, {projection:?}: {sum} against {total:?}"
            );
        }
        // Along a straight line this F is quadratic, which leaves the paper's form no residual.
        assert!(
            (total.residual.abs() > 1e-16 || projection == Projection::Linear)
                && total.quadrature.abs() > 1e-16,
            "order {order}: {total:?}"
        );
    }
}

#[test]
fn the_transported_error_corrects_the_solution_with_either_adjoint_method() {
    for adjoint in [Tableau::rk4(), Tableau::rk6()] {
        let mut task = task(&CHIRP, &Tableau::rk4(), Steps::Fixed(30));
        task.request.as_mut().unwrap().adjoint_method = adjoint;
        let analysis = Analysis::complete(&task).unwrap();
        let budget = analysis.budget().unwrap();
        let error = true_error(&CHIRP, &analysis);
        assert!(norm(&minus(&error, &budget.errors[1])) < 1e-3 * norm(&error));
        assert!((effectivity(&CHIRP, &analysis) - 1.0).abs() < 1e-3);
    }
}

#[test]
fn transport_is_the_transpose_of_the_backward_solve() {
    let analysis = analyse(&NONLINEAR, &Tableau::heun(), Steps::Fixed(5));
    let budget = analysis.budget().unwrap();
    assert!((budget.error() / norm(&budget.errors[1]) - 1.0).abs() < 1e-12);
}

struct Second;

impl Goal for Second {
    fn value(&self, _: f64, x: &[f64]) -> f64 {
        x[1]
    }

    fn gradient(&self, _: f64, _: &[f64]) -> Vec<f64> {
        vec![0.0, 1.0]
    }
}

#[test]
fn the_error_of_a_time_average_is_exact_minus_computed() {
    let task = averaged(&NONLINEAR, &Tableau::rk4(), Steps::Fixed(40), 8.0);
    let analysis = Analysis::complete(&task).unwrap();
    let exact = 1.25 * (1.0 - ((4.0 + 3f64.exp()) / 5.0).ln() / 3.0);
    assert!(
        (analysis.budget().unwrap().error() / (exact - 8.0 * analysis.march.trajectory.last()[2]) - 1.0)
            .abs()
            < 0.01
    );
}

#[test]
fn random_samples_bound_the_norm_and_span_it() {
    let estimate = |random: Random| {
        let mut task = task(&CHIRP, &Tableau::heun(), Steps::Fixed(50));
        task.request = Some(request(&CHIRP, Measure::Random(random)));
        effectivity(&CHIRP, &Analysis::complete(&task).unwrap())
    };
    let maximum = |samples| estimate(Random::Maximum { samples, seed: 1, correlation: Correlation::White });
    assert!(0.0 < maximum(1) && maximum(1) < maximum(100) && (0.99..1.001).contains(&maximum(100)));
    assert!((estimate(Random::Norm { samples: 2, seed: 1 }) - 1.0).abs() < 1e-3);
}

#[test]
fn random_vectors_have_their_statistics() {
    let white = random_unit_vectors(4000, 50, 2, &Correlation::White, 1);
    let mean_projection = white.iter().map(|psi| psi[7].abs()).sum::<f64>() / 4000.0;
    assert!((mean_projection * cao_petzold_factor(1, 100) - 1.0).abs() < 0.04);
    assert!((cao_petzold_factor(2, 3) - 4.0 / std::f64::consts::PI).abs() < 1e-15);

    let smooth =
        random_unit_vectors(2000, 100, 2, &Correlation::Periodic { curves: vec![100], length: 0.02 }, 1);
    let covariance = |lag: usize| {
        smooth.iter().map(|psi| (0..200).map(|i| psi[i] * psi[(i + 2 * lag) % 200]).sum::<f64>()).sum::<f64>()
            / 2000.0
    };
    assert!((covariance(2) - (-0.5f64).exp()).abs() < 0.03 && covariance(30).abs() < 0.02);
}

#[test]
fn a_tolerance_is_met_without_waste() {
    for ((method, order), ode) in methods().iter().flat_map(|method| [(method, &CHIRP), (method, &NONLINEAR)])
    {
        let tolerance = [1e-3, 1e-5, 1e-7, 1e-8, 1e-9, 1e-10][order - 1];
        let analysis = analyse(ode, method, Steps::Tolerance(tolerance));
        let error = norm(&true_error(ode, &analysis));
        assert!(
            (tolerance / 20.0..=tolerance).contains(&error),
            "order {order}: {error} after {:?}",
            analysis.passes()
        );
        assert!(
            analysis.shortfall().is_none() && analysis.passes().len() <= 4,
            "order {order}: {:?}",
            analysis.passes()
        );
    }
}

#[test]
fn a_tolerance_out_of_reach_is_reported() {
    let rounding = analyse(&CHIRP, &Tableau::rk6(), Steps::Tolerance(1e-18));
    assert!(
        matches!(rounding.shortfall(), Some(Shortfall::Rounding(_)))
            && norm(&true_error(&CHIRP, &rounding)) < 1e-12
    );
    assert!(matches!(
        analyse(&CHIRP, &Tableau::euler(), Steps::Tolerance(1e-9)).shortfall(),
        Some(Shortfall::TooManySteps(_))
    ));
}

#[test]
fn the_stable_step_is_the_textbooks() {
    let spectrum = Spectrum::estimate(&STIFF, 0.0, &[1.0, 1.0], 1.0).unwrap();
    for (method, limit) in [
        (Tableau::euler(), 2.0),
        (Tableau::rk3(), 2.5127),
        (Tableau::rk4(), 2.7853),
        (Tableau::dormand_prince(), 3.3066),
    ] {
        assert!((100.0 * spectrum.stable_step(&method) - limit).abs() < 2e-4);
    }
}

#[test]
fn a_mode_that_is_barely_damped_or_grows_is_seen() {
    let marginal = analyse(&STIFF, &Tableau::rk4(), Steps::Fixed(36));
    assert!((effectivity(&STIFF, &marginal) - 1.0).abs() < 0.01 && marginal.doubts().is_empty());
    assert!(analyse(&STIFF, &Tableau::rk4(), Steps::Fixed(35)).doubts().contains(&Doubt::Unstable));
    assert!(matches!(
        Analysis::complete(&task(&STIFF, &Tableau::rk4(), Steps::Fixed(10))),
        Err(Failure::BlowUp)
    ));
}

#[test]
fn forcing_that_the_stages_miss_is_estimated_or_doubted() {
    let analysis = analyse(&ALIASED, &Tableau::rk4(), Steps::Fixed(10));
    assert!(analysis.budget().unwrap().suspect);
    assert!((effectivity(&ALIASED, &analysis) - 1.0).abs() < 0.1 || !analysis.doubts().is_empty());
}

#[test]
fn neither_memory_nor_saving_changes_a_bit() {
    let task = task(&NONLINEAR, &Tableau::rk3(), Steps::Tolerance(1e-7));
    let unbroken = Analysis::complete(&task).unwrap();
    let broken = complete_in_pieces(&task);
    assert!(unbroken.march.trajectory.steps() > 40, "too few steps to thin the checkpoints");
    assert_eq!(broken.budget(), unbroken.budget());
    assert_eq!(broken.march.trajectory.last(), unbroken.march.trajectory.last());
}
