//! A stepper with no explicit table, a state that does not start with its points, and a reference whose
//! state has another size.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::{
    Aim, Allowance, Analysis, BudgetRequest, Cost, Ladder, Level, LevelEquation, Measure, Reading, Readout,
    Reference, RefinedReference, Residual, Steps, Stop,
};
use stokeslet_geometry::Layout;
use stokeslet_geometry::flat::{add_scaled, minus, norm, plus};
use stokeslet_integrators::krylov::gmres;
use stokeslet_integrators::{Eigenvalue, Fault, Ivp, LocalError, Ode, Step, Stepper, Tableau};

use crate::{
    CHIRP, NONLINEAR, STIFF, Second, analyse, complete_in_pieces, effectivity, request, task, true_error,
};

/// The implicit trapezoid rule, solved by Newton's method and GMRES.
#[derive(Clone)]
struct Trapezoid;

impl Stepper for Trapezoid {
    fn order(&self) -> usize {
        2
    }

    fn stages(&self) -> usize {
        1
    }

    fn step(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: Vec<f64>,
        slope: Vec<f64>,
    ) -> Result<Step, Fault> {
        let h = times.end - times.start;
        let known = plus(&start, h / 2.0, &slope);
        let mut end = start.clone();
        for _ in 0..6 {
            let defect = minus(&plus(&known, h / 2.0, &ode.rhs(times.end, &end)?), &end);
            let product = |v: &[f64]| plus(v, -h / 2.0, &ode.derivative(times.end, &end, v).unwrap());
            let change =
                gmres(product, |v| v, &defect, 1e-12).map_err(|stalled| Fault(stalled.to_string()))?;
            add_scaled(&mut end, 1.0, &change);
        }
        let end_slope = ode.rhs(times.end, &end)?;
        Ok(Step { t: times.start, h, start, slopes: vec![slope], end, end_slope })
    }

    fn local_error(&self, ode: &dyn Ode, step: &Step) -> Result<LocalError, Fault> {
        let middle = step.t + step.h / 2.0;
        let first = self.step(ode, step.t..middle, step.start.clone(), step.start_slope().to_vec())?;
        let second = self.step(ode, middle..step.t + step.h, first.end, first.end_slope)?;
        Ok(LocalError::from_half_steps(step, &second.end, self.order()))
    }

    fn stable_step(&self, _: Eigenvalue) -> f64 {
        f64::INFINITY
    }
}

#[test]
fn an_implicit_stepper_is_estimated_under_every_kind_of_step_control() {
    for steps in [Steps::Fixed(80), Steps::Local(1e-6), Steps::Tolerance(1e-5)] {
        for ode in [&CHIRP, &NONLINEAR] {
            let analysis = analyse(ode, &Trapezoid, steps);
            assert!((effectivity(ode, &analysis) - 1.0).abs() < 0.01, "{steps:?}");
            assert_eq!(analysis.doubts(), []);
            assert_eq!(analysis.budget().unwrap().total.explicit, 0.0);
            if let Steps::Tolerance(tolerance) = steps {
                assert!((tolerance / 20.0..tolerance).contains(&norm(&true_error(ode, &analysis))));
            }
        }
    }
    assert!(!task(&CHIRP, &Trapezoid, Steps::Fixed(1)).has_terms());
}

#[test]
fn an_implicit_stepper_is_stable_where_rk4_blows_up() {
    let task = task(&STIFF, &Trapezoid, Steps::Fixed(10));
    let analysis = complete_in_pieces(&task);
    assert!(analysis.march.instability().is_none());
    // Ten steps of the rule multiply x by ((1 - h/2) / (1 + h/2))¹⁰.
    assert!((analysis.march.trajectory.last()[0] - (0.95f64 / 1.05).powi(10)).abs() < 1e-14);
    assert_eq!(analysis.budget(), Analysis::complete(&task).unwrap().budget());
}

#[test]
fn the_norm_covers_the_points_wherever_they_stand() {
    for first in [0, 1] {
        let mut task = task(&NONLINEAR, &Tableau::rk3(), Steps::Fixed(40));
        task.layout = Layout { first, points: 1, dimension: 1 };
        let analysis = Analysis::complete(&task).unwrap();
        let budget = analysis.budget().unwrap();
        assert!((budget.error() / true_error(&NONLINEAR, &analysis)[first].abs() - 1.0).abs() < 0.01);
        // The first unknown drives the second, and not the other way round.
        let [of_the_point, of_the_other] = budget.points[..] else { panic!("one point and the rest") };
        assert_eq!(of_the_other.time == 0.0, first == 0);
        assert!((of_the_point.time + of_the_other.time - budget.error()).abs() < 1e-15);
    }
}

/// The angle of a rotation that speeds up a little faster than `CHIRP`, and by `excess` faster still.
struct Angle {
    excess: f64,
    fails_from: f64,
}

impl LevelEquation for Angle {
    fn residual(&self, _: f64, _: &[f64]) -> Result<Residual, Fault> {
        Ok(Residual { size: self.excess, least_uncertainty: 0.0 })
    }

    fn products(&self) -> f64 {
        0.0
    }
}

/// Angles whose excess is 0.01 at first, and changes by the factor `fall` from each level to the next.
struct Angles {
    readout: Option<Arc<dyn Readout>>,
    fall: f64,
    fails_from: f64,
}

impl Ladder for Angles {
    fn cost(&self, number: usize, _: &[Vec<f64>]) -> Option<Cost> {
        (number < 20).then_some(Cost { size: number, setup: 1.0, product: 0.0, memory: number as f64 })
    }

    fn level(&self, number: usize, _: &[Vec<f64>]) -> Result<Level, Fault> {
        let angle =
            Arc::new(Angle { excess: 0.01 * self.fall.powi(number as i32), fails_from: self.fails_from });
        let mut ivp = Ivp::new(angle.clone(), Arc::new(Tableau::rk4()), vec![0.0], 1.0);
        ivp.watched = false;
        let restrict = Arc::new(|angle: &[f64]| vec![angle[0].cos(), angle[0].sin()]);
        Ok(Level {
            safety_of_the_steps: 1.0,
            onlookers: Default::default(),
            ivp,
            tolerance: 1e-10,
            readout: self.readout.clone(),
            restrict,
            equation: angle,
            corrector: None,
        })
    }
}

impl Ode for Angle {
    fn rhs(&self, t: f64, _: &[f64]) -> Result<Vec<f64>, Fault> {
        if t < self.fails_from { Ok(vec![(6.2 + self.excess) * t]) } else { Err(Fault("too late".into())) }
    }

    fn derivative(&self, _: f64, _: &[f64], _: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(vec![0.0])
    }

    fn noise(&self) -> f64 {
        1e-14
    }
}

struct Sine;

impl Readout for Sine {
    fn read(&self, _: f64, angle: &[f64]) -> Result<Reading, Fault> {
        Ok(Reading { value: angle[0].sin(), magnitude: 0.0 })
    }
}

const UNLIMITED: Allowance =
    Allowance { first_work: f64::INFINITY, work: f64::INFINITY, memory: f64::INFINITY, of_a_step: 0.0 };

fn climbed(measure: Measure, angles: Angles, allowance: Allowance) -> Analysis {
    let reference = RefinedReference {
        ladder: Arc::new(angles),
        aim: Aim { precision: Some(1e-12), enough_if_dear: 0.0, too_much: f64::INFINITY, allowance },
    };
    let mut task = task(&CHIRP, &Tableau::heun(), Steps::Fixed(100));
    task.frames = 3;
    task.request =
        Some(BudgetRequest { reference: Some(Reference::Refined(reference)), ..request(&CHIRP, measure) });
    complete_in_pieces(&task)
}

fn against_the_angle(measure: Measure, readout: Option<Arc<dyn Readout>>, fails_from: f64) -> Analysis {
    climbed(measure, Angles { readout, fall: 0.1, fails_from }, UNLIMITED)
}

#[test]
fn the_uncertainty_holds_wherever_a_climb_is_stopped() {
    let limits = [
        (Allowance { work: 4.5, ..UNLIMITED }, Stop::Work(5.0)),
        (Allowance { memory: 5.5, ..UNLIMITED }, Stop::Memory(6.0)),
        (UNLIMITED, Stop::Finest),
    ];
    for (allowance, stop) in limits {
        for fall in [0.4, 0.85, 0.95] {
            let angles = Angles { readout: Some(Arc::new(Sine)), fall, fails_from: 2.0 };
            let analysis = climbed(Measure::Goal(Arc::new(Second)), angles, allowance);
            let climb = analysis.climb().unwrap();
            let miss =
                3.1f64.sin() - analysis.march.trajectory.last()[1] - analysis.budget().unwrap().error();
            assert_eq!(climb.stop, Some(stop.clone()));
            assert_eq!(climb.is_steady(), fall < 0.9);
            assert!(!climb.is_steady() || (1.0..3.0).contains(&(climb.uncertainty().unwrap() / miss.abs())));
        }
    }
}

#[test]
fn levels_that_would_leave_no_uncertainty_are_not_begun() {
    let angles = Angles { readout: None, fall: 0.1, fails_from: 2.0 };
    let analysis = climbed(Measure::ErrorNorm, angles, Allowance { first_work: 2.5, ..UNLIMITED });
    assert!(analysis.climb().unwrap().work == 0.0 && !analysis.budget().unwrap().has_space);
}

#[test]
fn a_dear_run_allows_its_reference_more() {
    let angles = Angles { readout: None, fall: 0.1, fails_from: 2.0 };
    // The run has 100 steps, and each level takes a unit of work.
    let allowance = Allowance { first_work: 2.5, work: 2.5, of_a_step: 0.0055, ..UNLIMITED };
    let analysis = climbed(Measure::ErrorNorm, angles, allowance);
    assert_eq!(analysis.climb().unwrap().stop, Some(Stop::Work(5.0)));
    assert!(analysis.budget().unwrap().has_space);
}

#[test]
fn a_reference_of_another_size_gives_the_spatial_error_of_a_goal() {
    let analysis = against_the_angle(Measure::Goal(Arc::new(Second)), Some(Arc::new(Sine)), 2.0);
    let budget = analysis.budget().unwrap();
    assert!(budget.has_space && analysis.doubts().is_empty());
    assert!((budget.error() - (3.1f64.sin() - analysis.march.trajectory.last()[1])).abs() < 1e-12);
    assert!((budget.total.space - (3.1f64.sin() - 3f64.sin())).abs() < 0.01 * budget.total.time.abs());
}

#[test]
fn a_reference_of_another_size_gives_the_error_at_each_frame() {
    let analysis = against_the_angle(Measure::ErrorNorm, None, 2.0);
    let budget = analysis.budget().unwrap();
    let exact = |t: f64| [(3.1 * t * t).cos(), (3.1 * t * t).sin()];
    assert!((budget.error() - norm(&minus(&exact(1.0), analysis.march.trajectory.last()))).abs() < 1e-12);
    let halfway = Tableau::heun().solve(&CHIRP, 0.0..0.5, &[1.0, 0.0], 50).unwrap();
    assert!(norm(&minus(&plus(&halfway, 1.0, &budget.errors[1]), &exact(0.5))) < 1e-12);
}

#[test]
fn a_reference_that_fails_leaves_the_time_error() {
    let analysis = against_the_angle(Measure::ErrorNorm, None, 0.5);
    assert!(matches!(analysis.climb().unwrap().stop, Some(Stop::Failed(_))));
    assert!(!analysis.budget().unwrap().has_space && (effectivity(&CHIRP, &analysis) - 1.0).abs() < 0.01);
}
