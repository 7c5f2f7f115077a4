//! Whether a derivative that is called reliable is that of whole runs, on random cases in random units.

use std::ops::Range;
use std::path::Path;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use stokeslet::case::{Axis, Case, Goal, Method, Solver, Summation};
use stokeslet::{Error, Gradient, Options, Problem, Setting};
use stokeslet_case::{Resources, Setup};
use stokeslet_input::outline::Outline;
use stokeslet_studies::random_case::{RandomCase, Units, random_case};

use crate::{Fallible, table, trust};

/// A derivative is right if it is within this share of the difference.
const RIGHT_WITHIN: f64 = 3e-3;
/// The difference is taken on ever finer steps, until it is known to this share.
const TRUTH_WITHIN: f64 = 3e-4;
/// The number moves by this share of itself. The difference over twice that tells the error of doing so.
const SHARE: f64 = 2e-4;
/// The steps between two features, at first and at most. Cases with many points get the first alone, and twice as many.
const FIRST_STEPS: usize = 64;
const MOST_STEPS: usize = 2048;
/// As a share of the goal's unit over the number: the rounding of thousands of steps, over the move.
const ROUNDING: f64 = 1e-8;
/// Each case has this many of its numbers drawn.
const NUMBERS: usize = 3;
/// The factor on the time in every formula, which moves its kinks and its pulses.
const RATE: &str = "parameters.rate";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Right,
    Undecided,
    Wrong,
    Doubted,
    Refused,
    Stopped,
}

const VERDICTS: [(Verdict, &str); 6] = [
    (Verdict::Right, "reliable, and within 0.3 %"),
    (Verdict::Undecided, "reliable, and the difference is not known closely enough to tell"),
    (Verdict::Wrong, "reliable, but wrong"),
    (Verdict::Doubted, "doubted"),
    (Verdict::Refused, "refused"),
    (Verdict::Stopped, "not found, as the run stopped"),
];

/// The case in a `text`, with a goal that has a value and with the parameter [`RATE`].
fn with_a_rate(text: &str) -> Fallible<Case> {
    let mut case = Case::from_ron(&text.replace("(t/", "(rate*t/"))?;
    case.parameters.insert("rate".into(), 1.0);
    if case.estimate.as_ref().is_some_and(|estimate| estimate.goal == Goal::ErrorNorm) {
        case = case.with_goal(Goal::Position { body: "a".into(), point: 2, axis: Axis::X });
    }
    Ok(case)
}

/// Appends the path and the value of each real number within a `value` that is not zero, and is not held fixed.
fn add_numbers(value: &Outline, path: &str, numbers: &mut Vec<(String, f64)>) {
    if let (Ok(number), Err(_)) = (value.head().parse::<f64>(), value.head().parse::<i64>())
        && number != 0.0
    {
        numbers.push((path.into(), number));
    }
    if matches!(value.head(), "Within" | "Fast" | "Tolerance" | "Local") {
        return;
    }
    let names: Vec<_> = value.fields().map(|(name, _)| name).collect();
    for (number, item) in value.items().iter().enumerate() {
        let name = names.get(number).map_or(number.to_string(), ToString::to_string);
        add_numbers(item, format!("{path}.{name}").trim_start_matches('.'), numbers);
    }
}

/// The derivative of a `case` by the number at a `path`, and how well that is known.
fn difference(random: &RandomCase, case: &Case, path: &str, number: f64) -> Fallible<[f64; 2]> {
    let value = |factor: f64, steps: usize| -> Fallible<f64> {
        let moved = case.with(&Setting::new(path, format!("{:?}", factor * number)))?;
        let stretch = if path == RATE || path == "time.end" { factor } else { 1.0 };
        let features: Vec<_> = random.features.iter().map(|share| share / stretch).collect();
        Ok(trust::solve(&Setup::new(&moved, Path::new(""), &Resources::default())?, &features, steps)?[0])
    };
    let central = |share: f64, steps: usize| -> Fallible<f64> {
        Ok((value(1.0 + share, steps)? - value(1.0 - share, steps)?) / (2.0 * share * number))
    };
    let is_large = Setup::new(case, Path::new(""), &Resources::default())?.task.ivp.start.len() > 1000;
    let mut steps = FIRST_STEPS;
    let mut coarser = central(SHARE, steps)?;
    let mut change_before = 0.0;
    loop {
        steps *= 2;
        let finer = central(SHARE, steps)?;
        // Across a kink the changes shrink unevenly, so the one before counts too.
        let uncertainty = (finer - coarser).abs().max(change_before / 2.0);
        if uncertainty <= TRUTH_WITHIN * finer.abs() + ROUNDING * random.goal_unit / number.abs()
            || steps >= MOST_STEPS
            || is_large
        {
            return Ok([finer, uncertainty + (central(2.0 * SHARE, steps)? - finer).abs()]);
        }
        change_before = (finer - coarser).abs();
        coarser = finer;
    }
}

/// The verdicts on some numbers of the case with this `seed`. A `method` replaces the explicit one that it has drawn.
fn judge(seed: u64, method: Option<&Method>) -> Fallible<Vec<Verdict>> {
    let random = random_case(seed, Units::random(seed));
    let mut case = with_a_rate(&random.text)?;
    case.time.method = method.cloned().unwrap_or(case.time.method);
    let mut exact_case = with_a_rate(&random.essential_text)?;
    exact_case.fluid.summation = Summation::Direct;
    exact_case.fluid.solver = Solver::Lu;

    let mut numbers = Vec::new();
    add_numbers(&Outline::new(&exact_case.to_ron())?, "", &mut numbers);
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut drawn: Vec<_> = numbers.sample(&mut rng, NUMBERS).cloned().collect();
    if rng.random_bool(0.5) {
        drawn[0] = (RATE.into(), 1.0);
    }
    let mut verdicts = Vec::new();
    for (path, number) in drawn {
        let (verdict, detail) =
            match Problem::new("random", case.clone()).gradient(&[&path], &Options::default()) {
                Ok(gradient) if gradient.reliable => compared(
                    &gradient,
                    difference(&random, &exact_case, &path, number)?,
                    random.goal_unit / number,
                ),
                Ok(gradient) => (Verdict::Doubted, format!("{:?}", gradient.doubt_codes)),
                Err(Error::Failed { .. }) => (Verdict::Stopped, String::new()),
                Err(error) => (Verdict::Refused, error.to_string()),
            };
        if verdict != Verdict::Right {
            eprintln!("case {seed}, {path}: {verdict:?}; {detail}");
        }
        verdicts.push(verdict);
    }
    Ok(verdicts)
}

/// The verdict on a reliable `gradient` whose derivative has this `unit`, with the figures that it rests on.
fn compared(gradient: &Gradient, [truth, uncertainty]: [f64; 2], unit: f64) -> (Verdict, String) {
    let derivative = &gradient.derivatives[0];
    let found = derivative.values.sum();
    let allowed = RIGHT_WITHIN * truth.abs() + derivative.negligible_below.sum() + ROUNDING * unit.abs();
    let miss = (found - truth).abs();
    let verdict = if miss + uncertainty <= allowed {
        Verdict::Right
    } else if miss - uncertainty <= allowed {
        Verdict::Undecided
    } else {
        Verdict::Wrong
    };
    (
        verdict,
        format!(
            "found {:.4e}, true {:.4e} ± {:.0e} of its unit",
            found / unit,
            truth / unit,
            uncertainty / unit.abs()
        ),
    )
}

fn judge_all(seeds: Range<u64>, method: Option<&Method>) -> Fallible<Vec<Verdict>> {
    let of_each: Vec<_> = seeds.into_par_iter().map(|seed| judge(seed, method)).collect::<Fallible<_>>()?;
    Ok(of_each.concat())
}

pub(crate) fn print(seeds: Range<u64>, method: Option<&Method>) -> Fallible {
    let verdicts = judge_all(seeds, method)?;
    table("Derivatives of random cases.", "the derivative is | count");
    for (verdict, name) in VERDICTS {
        println!("| {name} | {} |", verdicts.iter().filter(|&&found| found == verdict).count());
    }
    if verdicts.contains(&Verdict::Wrong) { Err("a wrong derivative was vouched for".into()) } else { Ok(()) }
}

#[test]
fn no_wrong_derivative_is_called_reliable() {
    let verdicts = [
        judge_all(0..7, None).unwrap(),
        judge_all(92..93, None).unwrap(),
        judge_all(8..11, Some(&Method::Implicit)).unwrap(),
    ]
    .concat();
    assert!(!verdicts.contains(&Verdict::Wrong), "{verdicts:?}");
    // Doubting everything would pass the above.
    assert!(verdicts.iter().filter(|&&verdict| verdict == Verdict::Right).count() >= 20, "{verdicts:?}");
}
