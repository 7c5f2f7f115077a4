//! What users stored with a release opens in every later one. The samples in `tests/frozen` never change;
//! a new format version adds a folder.

use std::path::{Path, PathBuf};

use stokeslet::report::{Code, Estimate, Report};

use crate::scratch::{Scratch, coordinates, distance, kept};

fn copy(version: &str) -> Scratch {
    let scratch = Scratch::new();
    for (from, to) in [
        ("case.ron", "case.ron"),
        ("points.csv", "points.csv"),
        ("checkpoint.stokeslet", "out/checkpoint.stokeslet"),
    ] {
        scratch.write(to, std::fs::read(kept(&format!("frozen/{version}/{from}"))).unwrap());
    }
    scratch
}

#[test]
fn version_1_opens_and_gives_its_result() {
    let stored = Report::read(kept("frozen/1/report.json")).unwrap();
    for resume in [&[][..], &["--resume"]] {
        let scratch = copy("1");
        let ended = scratch.call(&[&["run", "case.ron", "--out", "out"], resume].concat()).with(0, &[]);
        assert_eq!(ended.err.contains("resuming"), !resume.is_empty());
        assert!(
            distance(&coordinates(&scratch.path("out/final.csv")), &coordinates(&kept("frozen/1/final.csv")))
                < 1e-11
        );
        let errors = [&stored, &Report::read(scratch.path("out/report.json")).unwrap()]
            .map(|report| report.estimate.as_ref().unwrap().error);
        assert!((errors[0] / errors[1] - 1.0).abs() < 1e-3);
    }
}

/// The checkpoints in the folder of one `sample`.
pub(crate) fn checkpoints(sample: &Path) -> Vec<PathBuf> {
    let files = std::fs::read_dir(sample).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|extension| extension == "stokeslet")).collect()
}

/// Resumes from `checkpoint`, and holds the steps and the final points to those that the release wrote beside
/// it. Returns the new report and the release's.
pub(crate) fn resume(checkpoint: &Path) -> [Report; 2] {
    println!("{}", checkpoint.display());
    let scratch = Scratch::new();
    scratch.write("case.ron", std::fs::read(checkpoint.with_file_name("case.ron")).unwrap());
    scratch.write("out/checkpoint.stokeslet", std::fs::read(checkpoint).unwrap());
    scratch.call(&["run", "case.ron", "--out", "out", "--resume", "--no-plots"]).with(0, &["resuming"]);

    let stored_points = coordinates(&checkpoint.with_file_name("final.csv"));
    assert!(distance(&coordinates(&scratch.path("out/final.csv")), &stored_points) < 1e-11);
    let stored = Report::read(checkpoint.with_file_name("report.json")).unwrap();
    let resumed = Report::read(scratch.path("out/report.json")).unwrap();
    assert_eq!(resumed.steps, stored.steps);
    assert_eq!(resumed.tolerance, stored.tolerance);
    [resumed, stored]
}

fn resumes_to_the_stored_result(checkpoint: &Path) {
    let [resumed, stored] = resume(checkpoint);
    // Release 1 doubted an error that is lost in rounding, and did not look for leaks or sparse curves.
    let is_negligible = resumed.estimate.as_ref().is_some_and(|estimate| estimate.negligible_below.is_some());
    let still_due = |warning: &&String| !warning.contains("lost in rounding");
    let known_then = |code: &&Code| {
        !matches!(code, Code::Leak | Code::TooSparse | Code::IndefiniteMobility | Code::SpaceNotEstimated)
    };
    assert_eq!(
        resumed.warning_codes.iter().filter(known_then).count(),
        stored.warnings.iter().filter(still_due).count()
    );
    assert_eq!(resumed.estimate.is_some(), stored.estimate.is_some());
    if let (Some(mut resumed), Some(mut stored)) = (resumed.estimate, stored.estimate) {
        // Release 1 left out the spatial error of solids.
        if resumed.reference.is_some() {
            resumed.error -= resumed.space.take().unwrap();
        }
        // Where the residual is rough, the check takes other steps than release 1 did. It must still
        // disagree.
        if stored.doubts.iter().any(|doubt| doubt.contains("a finer solve finds")) {
            assert!(resumed.doubt_codes.contains(&Code::CheckDisagrees));
            stored.check = resumed.check;
        }
        assert_eq!(resumed.reliable, stored.reliable || is_negligible);
        let rounding = rounding(&checkpoint.with_file_name("case.ron"));
        // For a norm, that term is taken along the error, which has no direction of its own if it is
        // rounding.
        if stored.value.is_none() && stored.error.abs() <= rounding {
            assert_eq!(resumed.regularization.is_some(), stored.regularization.is_some());
            stored.regularization = resumed.regularization;
        }
        for (new, old) in numbers(&resumed).into_iter().zip(numbers(&stored)) {
            assert_eq!(new.is_some(), old.is_some());

            let old = old.unwrap_or_default();
            assert!(
                (new.unwrap_or_default() - old).abs() <= 1e-6 * old.abs() + rounding,
                "{new:?} for {old}"
            );
        }
    }
}

/// Another processor rounds otherwise. An error is a difference of numbers of size 1, unless the forces that
/// cancel in the sums are far larger.
fn rounding(case: &Path) -> f64 {
    let at_the_start =
        ["estimate=None", "time.end=1e-9", "time.steps=1"].map(|setting| setting.parse().unwrap());
    let outcome = stokeslet::Problem::load(case, &at_the_start).unwrap().run().unwrap();
    (f64::EPSILON * outcome.frames[0].forces.abs().sum()).max(1e-13)
}

fn numbers(estimate: &Estimate) -> [Option<f64>; 8] {
    let time = estimate.time;
    [
        estimate.value,
        Some(estimate.error),
        estimate.space,
        estimate.regularization,
        estimate.check,
        time.residual,
        time.explicit,
        time.quadrature,
    ]
}

#[test]
fn every_checkpoint_of_version_1_resumes_to_its_result() {
    let mut resumed = 0;
    for sample in std::fs::read_dir(kept("frozen/1")).unwrap() {
        let sample = sample.unwrap().path();
        if !sample.is_dir() {
            continue;
        }
        for checkpoint in checkpoints(&sample) {
            resumes_to_the_stored_result(&checkpoint);
            resumed += 1;
        }
    }
    assert_eq!(resumed, 29);
}

/// Every key of `old` is in `new`, at every depth.
pub(crate) fn keeps_keys(old: &serde_json::Value, new: &serde_json::Value) -> bool {
    old.as_object()
        .into_iter()
        .flatten()
        .all(|(key, old)| new.get(key).is_some_and(|new| keeps_keys(old, new)))
        && old.as_array().into_iter().flatten().zip(0usize..).all(|(old, index)| keeps_keys(old, &new[index]))
}

#[test]
fn a_new_report_has_every_key_of_version_1() {
    let stored = serde_json::from_slice(&std::fs::read(kept("frozen/1/report.json")).unwrap()).unwrap();
    assert!(keeps_keys(&stored, &copy("1").run("case.ron", &[]).report));
}

#[test]
fn newer_versions_are_refused() {
    let scratch = copy("1");
    scratch.write("out/checkpoint.stokeslet", "stokeslet checkpoint 3\n");
    scratch.call(&["run", "case.ron", "--out", "out", "--resume"]).with(2, &["version 3", "newer"]);
    scratch.write("report.json", "{\"version\": 2}");
    assert!(Report::read(scratch.path("report.json")).unwrap_err().to_string().contains("newer"));
}
