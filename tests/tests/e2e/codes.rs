//! Warnings and doubts have codes that programs can act on, and only the command speaks of its flags.

use serde_json::json;
use stokeslet::report::{Code, Report};
use stokeslet::{Options, Problem};

use crate::scratch::{Scratch, case, kept};

/// One point on a tether that is too stiff for ten steps of Euler's method, but does not blow up in them.
fn unstable_case() -> String {
    let body = "points: List([[0, 0, 0]]), forces: [Tether(to: List([[0.01, 0, 0]]), stiffness: 26)]";
    case("epsilon: 0.1", body, "time: (end: 1, method: Euler, steps: Fixed(10))")
}

#[test]
fn each_warning_and_doubt_has_its_code_beside_it() {
    let body = "points: List([[0, 0]]), forces: [Gravity([1, 0])]";
    let paradox = Scratch::with_case(&case("epsilon: 0.1", body, "estimate: None")).run("case.ron", &[]);
    assert_eq!(paradox.report["warning_codes"], json!(["stokes-paradox"]));

    let scratch = Scratch::with_case(&unstable_case());
    assert_eq!(scratch.run("case.ron", &[]).report["estimate"]["doubt_codes"][0], "unstable-step");
    let report = Report::read(scratch.path("out/report.json")).unwrap();
    assert_eq!(report.warning_codes.len(), report.warnings.len());
    for (text, code) in report.warnings.iter().zip(&report.warning_codes) {
        assert_eq!(
            *code == Code::UnstableStep,
            text.contains("stability limit") || text.contains("unstable")
        );
    }
    let check = Problem::load(scratch.path("case.ron"), &[]).unwrap().check(&Options::default()).unwrap();
    assert_eq!(check.warning_codes, [Code::UnstableStep]);
}

#[test]
fn a_report_with_no_codes_or_newer_ones_opens() {
    let old = Report::read(kept("frozen/1/reference-failed/report.json")).unwrap();
    assert!(!old.warnings.is_empty());
    assert_eq!(old.warning_codes, vec![Code::Unknown; old.warnings.len()]);

    let scratch = Scratch::with_case(&unstable_case());
    scratch.run("case.ron", &[]);
    scratch.write("newer.json", scratch.read("out/report.json").replace("unstable-step", "not-yet-known"));
    let newer = Report::read(scratch.path("newer.json")).unwrap();
    assert_eq!(newer.estimate.unwrap().doubt_codes[0], Code::Unknown);
}

#[test]
fn the_command_names_its_flags_and_the_library_does_not() {
    let scratch = Scratch::with_case(&unstable_case());
    let run = scratch.run("case.ron", &[]);
    assert!(run.ended.err.contains("--set time.steps=13"), "{}", run.ended.err);
    assert!(run.warns("at least 13 steps") && !run.report["warnings"].to_string().contains("--"));

    scratch.call(&["run", "case.ron", "--memory", "1kB"]).with(2, &["--memory"]);
    let mut options = Options::default();
    options.memory = Some(1000);
    let error = Problem::load(scratch.path("case.ron"), &[]).unwrap().run_with(&options).err().unwrap();
    assert!(error.to_string().contains("memory") && !error.to_string().contains("--"), "{error}");
}
