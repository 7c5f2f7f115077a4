//! Whether an estimate that is called reliable is right, on random cases in random units.

use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;
use stokeslet::case::{Case, Method};
use stokeslet::report::Estimate;
use stokeslet::{Error, Outcome, Problem};
use stokeslet_case::{Resources, Setup};
use stokeslet_geometry::flat::{minus, norm};
use stokeslet_integrators::Tableau;
use stokeslet_studies::random_case::{RandomCase, Units, random_case};

use crate::{Fallible, table};

/// An estimate is right if it is within this share of the true error.
const RIGHT_WITHIN: f64 = 0.1;
/// The true value is solved for on ever finer steps, until it is known to this share of the error.
const TRUTH_WITHIN: f64 = 0.005;
/// The steps between two features, at first and at most. Cases with many points get fewer.
const FIRST_STEPS: usize = 64;
const MOST_STEPS: usize = 8192;
const MOST_STEPS_OF_LARGE: usize = 256;
/// The first steps are too coarse for a narrow jet, so those of small cases start finer.
const FIRST_STEPS_OF_SMALL: usize = 256;
/// As a share of the goal's unit: the rounding of thousands of steps, and the tolerance of GMRES.
const ROUNDING: f64 = 2e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    ReliableAndRight,
    /// The true value is not known well enough to confirm it, and does not contradict it.
    ReliableAndUndecided,
    ReliableButWrong,
    ToleranceMissed,
    RightlyDoubted,
    NeedlesslyDoubted,
    Stopped,
}

const VERDICTS: [(Verdict, &str); 7] = [
    (Verdict::ReliableAndRight, "reliable, and right"),
    (Verdict::ReliableAndUndecided, "reliable, and the true error is not known closely enough to tell"),
    (Verdict::ReliableButWrong, "reliable, but wrong"),
    (Verdict::ToleranceMissed, "tolerance called met, but missed"),
    (Verdict::RightlyDoubted, "doubted, and wrong or not known to be right"),
    (Verdict::NeedlesslyDoubted, "doubted, but right"),
    (Verdict::Stopped, "stopped, or gave no estimate"),
];

/// The goal's value, or else the final positions, by plain sixth-order steps that crowd towards the case's
/// `features`. It uses no estimate, no check and no scan of the formulas.
pub(crate) fn solve(setup: &Setup, features: &[f64], steps: usize) -> Fallible<Vec<f64>> {
    let ivp = &setup.task.ivp;
    let mut stops = [&[0.0, 1.0], features].concat();
    stops.sort_by(f64::total_cmp);
    stops.dedup();
    let method = Tableau::rk6();
    let mut state = ivp.start.clone();
    for &[from, to] in stops.array_windows() {
        // Staying just off a kink keeps each piece on its own side of a jump.
        let margin = 4.0 * f64::EPSILON;
        let time = |n: usize| {
            let u = n as f64 / steps as f64;
            let crowded = u.powi(3) / (u.powi(3) + (1.0 - u).powi(3));
            ivp.end * (from + margin + (to - from - 2.0 * margin) * crowded)
        };
        for n in 0..steps {
            state = method.solve(&*ivp.ode, time(n)..time(n + 1), &state, 1)?;
        }
    }
    Ok(match setup.task.request.as_ref().and_then(|request| request.measure.goal()) {
        Some(goal) => vec![goal.value(ivp.end, &state)],
        None => setup.task.layout.coordinates(&state).to_vec(),
    })
}

struct TrueError {
    value: f64,
    uncertainty: f64,
}

fn true_error(case: &RandomCase, outcome: &Outcome, estimate: &Estimate) -> Fallible<TrueError> {
    let mut exact_case = Case::from_ron(&case.essential_text)?;
    exact_case.fluid.summation = stokeslet::case::Summation::Direct;
    exact_case.fluid.solver = stokeslet::case::Solver::Lu;
    let setup = Setup::new(&exact_case, Path::new(""), &Resources::default())?;
    let is_large = setup.task.ivp.start.len() > 1000;
    let most_steps = if is_large { MOST_STEPS_OF_LARGE } else { MOST_STEPS };
    let mut steps = if is_large { FIRST_STEPS } else { FIRST_STEPS_OF_SMALL };
    let mut coarser = solve(&setup, &case.features, steps)?;
    let mut change_before = 0.0;
    loop {
        steps *= 2;
        let exact = solve(&setup, &case.features, steps)?;
        let value = match estimate.value {
            Some(computed) => exact[0] - computed,
            None => norm(&minus(&exact, &outcome.positions().iter().copied().collect::<Vec<_>>())),
        };
        // Across a kink the changes shrink unevenly, so the one before counts too.
        let change = norm(&minus(&exact, &coarser));
        let uncertainty = change.max(change_before / 4.0);
        if uncertainty <= TRUTH_WITHIN * value.abs() + ROUNDING * case.goal_unit || steps >= most_steps {
            return Ok(TrueError { value, uncertainty });
        }
        coarser = exact;
        change_before = change;
    }
}

/// The verdict on the case with this `seed`. A `method` replaces the explicit one that it has drawn.
fn judge(seed: u64, method: Option<&Method>) -> Fallible<Verdict> {
    let case = random_case(seed, Units::random(seed));
    let mut to_run = Case::from_ron(&case.text)?;
    if let Some(method) = method {
        to_run.time.method = method.clone();
    }
    let outcome = match Problem::new("random", to_run).run() {
        Ok(outcome) => outcome,
        Err(Error::Failed { .. }) => return Ok(Verdict::Stopped),
        Err(error) => return Err(format!("case {seed}: {error}").into()),
    };
    let Some(estimate) = &outcome.report.estimate else { return Ok(Verdict::Stopped) };
    let truth = true_error(&case, &outcome, estimate)?;
    let rounding = ROUNDING * case.goal_unit;
    // An error that is called negligible is right if the true one is too.
    let miss = match estimate.negligible_below {
        Some(level) => truth.value.abs() - level,
        None => (estimate.error - truth.value).abs() - RIGHT_WITHIN * truth.value.abs(),
    };
    let is_wrong = miss > truth.uncertainty + rounding;
    let is_right = miss + truth.uncertainty <= rounding;
    let exceeds = |requested: f64| truth.value.abs() - truth.uncertainty > requested;
    let verdict = if outcome
        .report
        .tolerance
        .as_ref()
        .is_some_and(|tolerance| tolerance.met && exceeds(tolerance.requested))
    {
        Verdict::ToleranceMissed
    } else if !estimate.reliable {
        if is_right { Verdict::NeedlesslyDoubted } else { Verdict::RightlyDoubted }
    } else if is_wrong {
        Verdict::ReliableButWrong
    } else if is_right {
        Verdict::ReliableAndRight
    } else {
        Verdict::ReliableAndUndecided
    };
    if verdict != Verdict::ReliableAndRight {
        eprintln!(
            "case {seed}: {verdict:?}; estimated {:.2e}, true {:.2e} ± {:.0e} of its unit; {:?}",
            estimate.error / case.goal_unit,
            truth.value / case.goal_unit,
            truth.uncertainty / case.goal_unit,
            estimate.doubt_codes
        );
    }
    Ok(verdict)
}

fn judge_all(seeds: Range<u64>, method: Option<&Method>) -> Fallible<Vec<Verdict>> {
    seeds.into_par_iter().map(|seed| judge(seed, method)).collect()
}

fn is_a_fault(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::ReliableButWrong | Verdict::ToleranceMissed)
}

pub(crate) fn print(seeds: Range<u64>, method: Option<&Method>) -> Fallible {
    let verdicts = judge_all(seeds.clone(), method)?;
    table("Random cases.", "the estimate is | up to 1,000 unknowns | above");
    for (verdict, name) in VERDICTS {
        let mut counts = [0; 2];
        for (seed, _) in seeds.clone().zip(&verdicts).filter(|(_, found)| **found == verdict) {
            counts[usize::from(random_case(seed, Units::PLAIN).is_large)] += 1;
        }
        println!("| {name} | {} | {} |", counts[0], counts[1]);
    }
    if verdicts.iter().any(is_a_fault) { Err("a wrong number was vouched for".into()) } else { Ok(()) }
}

#[test]
fn no_wrong_estimate_is_called_reliable() {
    let verdicts = judge_all(0..40, None).unwrap();
    assert!(!verdicts.iter().any(is_a_fault), "{verdicts:?}");
    // Doubting everything would pass the above.
    assert!(
        verdicts.iter().filter(|&&verdict| verdict == Verdict::ReliableAndRight).count() >= 30,
        "{verdicts:?}"
    );
}

#[test]
fn no_wrong_estimate_of_the_implicit_method_is_called_reliable() {
    // Two of these small cases have steps that are too long for the estimate, which only the check can tell.
    let verdicts = judge_all(0..7, Some(&Method::Implicit)).unwrap();
    let count = |wanted: Verdict| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    assert_eq!([Verdict::ReliableAndRight, Verdict::RightlyDoubted].map(count), [5, 2], "{verdicts:?}");
}
