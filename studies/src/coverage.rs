//! Whether the exact value lies within the uncertainty, on random solids, meshes, lines and capsules.

use std::ops::Range;

use rayon::prelude::*;
use stokeslet::case::Case;
use stokeslet::{Error, Problem};
use stokeslet_studies::random_capsule::{self, random_capsule};
use stokeslet_studies::random_confined::{self, random_confined};
use stokeslet_studies::random_line::{self, Truth, random_line};
use stokeslet_studies::random_mesh::{self, random_mesh};
use stokeslet_studies::random_solid::{self, random_solid};

use crate::{Fallible, table};

/// The most points of a case in the study.
pub(crate) const MOST_POINTS: usize = 2000;
/// A truth from a higher degree has this many more levels, which nearly doubles the degree; or it is down to their noise.
const FURTHER_LEVELS: usize = 2;
/// Levels beyond this many take minutes each, so a truth goes there only if it must to have one more.
const CHEAP_LEVELS: usize = 6;
/// It is asked for this share of the last uncertainty, which takes one more level.
const FINER_PRECISION: f64 = 0.8;

/// What is drawn.
#[derive(Clone, Copy)]
pub(crate) enum Family {
    /// Solids of up to this many points.
    Solids(usize),
    Confined,
    Meshes,
    Lines,
    Capsules,
}

/// A case with its answer.
pub(crate) struct Known {
    pub(crate) text: String,
    /// The text of the `mesh.obj` that it may read.
    pub(crate) obj: String,
    pub(crate) exact: f64,
    pub(crate) known_to: f64,
}

impl Family {
    fn kinds(self) -> &'static [&'static str] {
        match self {
            Self::Solids(_) => &random_solid::KINDS,
            Self::Confined => &random_confined::KINDS,
            Self::Meshes => &random_mesh::KINDS,
            Self::Lines => &random_line::KINDS,
            Self::Capsules => &random_capsule::KINDS,
        }
    }

    pub(crate) fn draw(self, seed: u64) -> Fallible<Known> {
        if let Self::Solids(_) | Self::Confined = self {
            let case = if let Self::Solids(most_points) = self {
                random_solid(seed, most_points)
            } else {
                random_confined(seed)
            };
            return Ok(Known {
                text: case.text,
                obj: String::new(),
                exact: case.exact,
                known_to: case.known_to,
            });
        }
        if let Self::Meshes = self {
            let case = random_mesh(seed);
            return Ok(Known { text: case.text, obj: case.obj, exact: case.exact, known_to: case.known_to });
        }
        if let Self::Capsules = self {
            let case = random_capsule(seed);
            let (exact, known_to) = case.exact.map_or_else(|| on_a_higher_degree(&case.text), Ok)?;
            return Ok(Known { text: case.text, obj: String::new(), exact, known_to });
        }
        let case = random_line(seed);
        let (exact, known_to) = match case.truth {
            Truth::Value { exact, known_to } => (exact, known_to),
            Truth::OfASolid(solid) => {
                let estimate = Problem::new("solid", Case::from_ron(&solid)?).run()?.report.estimate;
                let corrected = estimate
                    .filter(|estimate| estimate.reliable)
                    .and_then(|estimate| Some((estimate.value? + estimate.error, estimate.uncertainty?)));
                corrected.ok_or_else(|| format!("case {seed}: its solid gives no truth"))?
            }
        };
        Ok(Known { text: case.text, obj: String::new(), exact, known_to })
    }
}

/// The corrected value of a case with this `text`, and its uncertainty, from levels beyond its default ones. Both are NaN
/// if it has no reliable estimate by default, and so needs no truth.
fn on_a_higher_degree(text: &str) -> Fallible<(f64, f64)> {
    let mut case = Case::from_ron(text)?;
    let mut default_levels = None;
    loop {
        let estimate =
            Problem::new("truth", case.clone()).run().ok().and_then(|outcome| outcome.report.estimate);
        let Some((Some(value), error, Some(uncertainty), Some(reference))) = estimate
            .filter(|estimate| estimate.reliable || default_levels.is_some())
            .map(|estimate| (estimate.value, estimate.error, estimate.uncertainty, estimate.reference))
        else {
            return Ok((f64::NAN, f64::NAN));
        };
        let by_default = *default_levels.get_or_insert(reference.sources.len());
        let wanted = (by_default + FURTHER_LEVELS).min(CHEAP_LEVELS).max(by_default + 1);
        if reference.sources.len() >= wanted
            || (reference.precision.is_some() && reference.stopped_by.is_some())
        {
            return Ok((value + error, uncertainty));
        }
        case.estimate.as_mut().ok_or("it has no estimate")?.precision = Some(uncertainty * FINER_PRECISION);
    }
}

/// A reliable estimate beside the exact value.
#[derive(Debug)]
struct Comparison {
    /// The corrected value's distance from the exact one, over its uncertainty.
    miss: f64,
    /// The estimated error over the true one.
    effectivity: f64,
    /// The true error and the uncertainty, over the exact value.
    error: f64,
    uncertainty: f64,
}

#[derive(Debug)]
enum Finding {
    Reliable(Comparison),
    /// The estimate is doubted, or covers time stepping only.
    NotVouchedFor,
    /// The blobs themselves are refused or fail, as they do too near a cavity's wall.
    NoRun,
}

fn examine(seed: u64, family: Family) -> Fallible<Finding> {
    let case = family.draw(seed)?;
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("mesh.obj"), &case.obj)?;
    std::fs::write(folder.path().join("random.ron"), &case.text)?;
    let report = match Problem::load(folder.path().join("random.ron"), &[])?.run() {
        Ok(outcome) => outcome.report,
        Err(error @ (Error::Input(_) | Error::Failed { .. })) => {
            eprintln!("case {seed}: {}", error.to_string().lines().next().unwrap_or_default());
            return Ok(Finding::NoRun);
        }
        Err(error) => return Err(error.into()),
    };
    let reliable = report.estimate.filter(|estimate| estimate.reliable);
    let Some((value, error, uncertainty)) =
        reliable.and_then(|estimate| Some((estimate.value?, estimate.error, estimate.uncertainty?)))
    else {
        eprintln!("case {seed}: not vouched for: {:?}", report.warning_codes);
        return Ok(Finding::NotVouchedFor);
    };
    let true_error = case.exact - value;
    let comparison = Comparison {
        // Unlike `max`, this keeps the NaN of a truth that was not found.
        miss: ((error - true_error).abs() - case.known_to).clamp(0.0, f64::INFINITY) / uncertainty,
        effectivity: error / true_error,
        error: (true_error / case.exact).abs(),
        uncertainty: (uncertainty / case.exact).abs(),
    };
    if !(comparison.miss <= 1.0) {
        eprintln!("case {seed}: outside its uncertainty: {comparison:?}");
    }
    Ok(Finding::Reliable(comparison))
}

fn examine_all(seeds: Range<u64>, family: Family) -> Fallible<Vec<Finding>> {
    seeds.collect::<Vec<_>>().into_par_iter().with_max_len(1).map(|seed| examine(seed, family)).collect()
}

/// The least, the median and the largest of `of` each.
fn spread(comparisons: &[&Comparison], of: fn(&Comparison) -> f64) -> [f64; 3] {
    let mut values: Vec<_> = comparisons.iter().map(|comparison| of(comparison)).collect();
    values.sort_by(f64::total_cmp);
    [0, values.len() / 2, values.len().saturating_sub(1)]
        .map(|rank| values.get(rank).copied().unwrap_or(f64::NAN))
}

fn is_outside(finding: &Finding) -> bool {
    matches!(finding, Finding::Reliable(comparison) if !(comparison.miss <= 1.0))
}

pub(crate) fn print(seeds: Range<u64>, family: Family) -> Fallible {
    let findings = examine_all(seeds.clone(), family)?;
    table(
        "Errors and uncertainties are medians, as shares of the exact value.",
        "case | runs | reliable | of those, within the uncertainty | largest miss over uncertainty | effectivity | error | uncertainty",
    );
    for (kind, name) in family.kinds().iter().enumerate() {
        let mut runs = 0;
        let mut reliable = Vec::new();
        for (_, finding) in
            seeds.clone().zip(&findings).filter(|(seed, _)| *seed as usize % family.kinds().len() == kind)
        {
            runs += usize::from(!matches!(finding, Finding::NoRun));
            if let Finding::Reliable(comparison) = finding {
                reliable.push(comparison);
            }
        }
        let within = reliable.iter().filter(|comparison| comparison.miss <= 1.0).count();
        let [_, _, miss] = spread(&reliable, |comparison| comparison.miss);
        let [lowest, _, highest] = spread(&reliable, |comparison| comparison.effectivity);
        let [_, error, _] = spread(&reliable, |comparison| comparison.error);
        let [_, uncertainty, _] = spread(&reliable, |comparison| comparison.uncertainty);
        println!(
            "| {name} | {runs} | {} | {within} | {miss:.2} | {lowest:.3} to {highest:.3} | {error:.0e} | {uncertainty:.0e} |",
            reliable.len()
        );
    }
    if findings.iter().any(is_outside) { Err("an uncertainty was too narrow".into()) } else { Ok(()) }
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn the_exact_value_lies_within_the_uncertainty() {
    let findings = examine_all(0..20, Family::Solids(200)).unwrap();
    assert!(!findings.iter().any(is_outside), "{findings:?}");
    // Doubting everything would pass the above.
    assert!(
        findings.iter().filter(|finding| matches!(finding, Finding::Reliable(_))).count() >= 16,
        "{findings:?}"
    );
}

/// The kinds whose truth is a `Tube` solid, and filaments on a head, take too long to be tests.
#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn so_it_does_for_lines() {
    for seed in [0, 1, 2, 3, 6, 8, 9, 29] {
        let finding = examine(seed, Family::Lines).unwrap();
        assert!(matches!(finding, Finding::Reliable(_)) && !is_outside(&finding), "{seed}: {finding:?}");
    }
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn so_it_does_for_capsules() {
    for finding in examine_all(0..5, Family::Capsules).unwrap() {
        assert!(matches!(finding, Finding::Reliable(_)) && !is_outside(&finding), "{finding:?}");
    }
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn so_it_does_in_confined_fluids() {
    for finding in examine_all(0..10, Family::Confined).unwrap() {
        assert!(matches!(finding, Finding::Reliable(_)) && !is_outside(&finding), "{finding:?}");
    }
}
