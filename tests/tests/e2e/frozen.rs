//! What users stored with a release opens in every later one. The samples in `tests/frozen` never change;
//! a new format version adds a folder.

use stokeslet::report::Report;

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

/// Every key of `old` is in `new`, at every depth.
fn keeps_keys(old: &serde_json::Value, new: &serde_json::Value) -> bool {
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
    scratch.write("out/checkpoint.stokeslet", "stokeslet checkpoint 2\n");
    scratch.call(&["run", "case.ron", "--out", "out", "--resume"]).with(2, &["version 2", "newer"]);
    scratch.write("report.json", "{\"version\": 2}");
    assert!(Report::read(scratch.path("report.json")).unwrap_err().to_string().contains("newer"));
}
