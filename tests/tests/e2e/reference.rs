//! The cases in `tests/reference`, whose answers come from an independent code.

use serde_json::Value;

use crate::scratch::{Scratch, coordinates, distance, kept};

fn check(kind: &str) {
    let folders = std::fs::read_dir(kept("reference")).unwrap().map(|entry| entry.unwrap().path());
    let folders: Vec<_> =
        folders.filter(|folder| folder.file_name().unwrap().to_str().unwrap().starts_with(kind)).collect();
    assert!(folders.len() >= 2);
    for folder in folders {
        println!("{}", folder.display());
        let scratch = Scratch::new();
        let exact = coordinates(&folder.join("exact.csv"));
        let expected: Value =
            serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        let run = scratch.run(folder.join("case.ron").to_str().unwrap(), &[]);
        let number = |key: &str| expected[key].as_f64();
        let gap = distance(&run.points, &exact);
        match number("tolerance") {
            Some(tolerance) => assert!((tolerance / 20.0..=tolerance).contains(&gap), "{gap}"),
            None => assert!(distance(&run.points, &coordinates(&folder.join("computed.csv"))) <= 1e-10),
        }
        assert!((run.error() / number("error").unwrap_or(gap) - 1.0).abs() <= number("within").unwrap());
        assert!(run.is_reliable(), "{:#}", run.report);
        if kind == "continuum" {
            assert!((run.error() - gap).abs() <= run.uncertainty() && run.uncertainty() < 0.02 * gap);
        }
        assert_eq!(
            run.number("/estimate/time/total") + run.report["estimate"]["space"].as_f64().unwrap_or(0.0),
            run.error()
        );
        match number("value") {
            Some(value) => assert!((run.number("/estimate/value") - value).abs() <= 1e-10),
            None => assert!(distance(&coordinates(&scratch.path("out/corrected.csv")), &exact) <= gap / 20.0),
        }
        // Each term against itself: the residual term is far the smallest, and must be right too.
        if let Some(terms) = expected["time"].as_object() {
            for (name, value) in terms {
                let ratio = run.number(&format!("/estimate/time/{name}")) / value.as_f64().unwrap();
                assert!((ratio - 1.0).abs() <= 0.02, "{name}: {ratio}");
            }
        }
        if let Some(value) = number("regularization") {
            assert!((run.number("/estimate/regularization") / value - 1.0).abs() <= 0.01);
        }
    }
}

#[test]
fn core() {
    check("core");
}

#[test]
fn wall() {
    check("wall");
}

#[test]
fn continuum() {
    check("continuum");
}

#[test]
fn tolerance() {
    check("tolerance");
}

#[test]
fn solid() {
    check_the_goal("solid", 9);
}

#[test]
fn swim() {
    check_the_goal("swim", 3);
}

#[test]
fn filament() {
    check_the_goal("filament", 2);
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn elastic_tubes() {
    check_the_goal("tube-leaning", 1);
    check_the_goal("tube-curling", 1);
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn rod() {
    check_the_goal("rod", 3);
}

#[test]
fn model() {
    check_the_goal("model", 5);
}

#[test]
fn confined() {
    check_the_goal("confined", 7);
}

fn check_the_goal(kind: &str, count: usize) {
    let folders = std::fs::read_dir(kept("reference")).unwrap().map(|entry| entry.unwrap().path());
    let folders: Vec<_> =
        folders.filter(|folder| folder.file_name().unwrap().to_str().unwrap().starts_with(kind)).collect();
    assert!(folders.len() >= count);
    for folder in folders {
        println!("{}", folder.display());
        let expected: Value =
            serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        let [exact, known_to, within] =
            ["exact", "known_to", "within"].map(|key| expected[key].as_f64().unwrap());
        let run = Scratch::new().run(folder.join("case.ron").to_str().unwrap(), &[]);
        run.holds(exact, known_to);
        let true_error = (exact - run.number("/estimate/value")).abs();
        assert!((run.corrected() - exact).abs() <= within * true_error + known_to);
        assert!(run.uncertainty() <= expected["precision"].as_f64().unwrap_or(0.25 * true_error));
    }
}
