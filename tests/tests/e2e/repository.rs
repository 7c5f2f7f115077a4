//! The workspace keeps the shape that `docs/architecture.md` gives it, and the docs are true of the code.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::scratch::{Scratch, kept};

/// Each crate with the crates that it may use. All may use `geometry`.
const LAYERS: &[(&str, &str)] = &[
    ("geometry", ""),
    ("kernels", ""),
    ("formula", ""),
    ("forces", "formula"),
    ("integrators", ""),
    ("nefem", "integrators"),
    ("adjoint", "integrators nefem"),
    ("estimators", "integrators nefem adjoint"),
    ("model", "kernels formula forces integrators estimators"),
    ("continuum", "kernels forces integrators nefem estimators model"),
    ("input", ""),
    ("case", "kernels formula forces integrators nefem adjoint estimators model continuum input"),
    ("scenarios", "input case"),
    ("import", "input case"),
    ("scene", "case"),
    ("report", "scene estimators input case"),
    ("frames", "integrators nefem estimators model case report"),
    ("diagnosis", "integrators nefem estimators model continuum case report"),
    ("derivatives", "integrators estimators model input case scenarios"),
    (
        "stokeslet",
        "kernels forces integrators nefem estimators model continuum input case scenarios import report frames diagnosis derivatives",
    ),
    ("cli", "stokeslet"),
    ("python", "input scene report stokeslet cli"),
];

fn text(path: &str) -> String {
    std::fs::read_to_string(kept(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn folders(parent: &str) -> Vec<String> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(kept(parent)).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_dir() {
            names.push(entry.file_name().into_string().unwrap());
        }
    }
    names
}

/// Each package's dependencies within the workspace.
fn dependencies() -> BTreeMap<String, Vec<String>> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version", "1"])
        .current_dir(kept(""))
        .output()
        .unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let name =
        |package: &Value| package["name"].as_str().unwrap().trim_start_matches("stokeslet-").to_owned();
    let mut dependencies = BTreeMap::new();
    for package in metadata["packages"].as_array().unwrap() {
        let all = package["dependencies"].as_array().unwrap();
        let ours = all.iter().filter(|used| used["path"].is_string());
        dependencies.insert(name(package), ours.map(name).collect());
    }
    dependencies
}

#[test]
fn dependencies_point_one_way() {
    let dependencies = dependencies();
    let map = text("../docs/architecture.md");
    let row = |name: &str| map.find(&format!("| `{name}` |")).unwrap_or_else(|| panic!("no row for {name}"));
    for name in folders("../crates") {
        let (_, allowed) =
            LAYERS.iter().find(|(layer, _)| *layer == name).unwrap_or_else(|| panic!("{name} has no layer"));
        for used in &dependencies[&name] {
            if name == "cli" && used.starts_with("scenario-") {
                continue;
            }
            assert!(
                used == "geometry" || allowed.split(' ').any(|allowed| allowed == used),
                "{name} uses {used}"
            );
            assert!(row(&name) < row(used), "docs/architecture.md has {used} above {name}");
        }
    }
    for name in folders("../scenarios") {
        assert_eq!(dependencies[&format!("scenario-{name}")], ["stokeslet"]);
    }
}

fn lines_under(path: &Path) -> usize {
    if path.is_file() {
        return std::fs::read_to_string(path).unwrap().lines().count();
    }
    std::fs::read_dir(path).unwrap().map(|entry| lines_under(&entry.unwrap().path())).sum()
}

#[test]
fn the_front_door_stays_small() {
    let lines = lines_under(&kept("../crates/stokeslet/src"));
    assert!(lines < 2000, "{lines} lines: move a job to the crate that it belongs to");
}

#[test]
fn each_equation_is_at_the_function_that_the_docs_name() {
    let page = text("../docs/method.md");
    let mut rows = 0;
    for line in page.lines() {
        if let [_, path, " | ", function, " |"] = line.split('`').collect::<Vec<_>>()[..] {
            assert!(text(&format!("../crates/{path}")).contains(&format!("fn {function}(")), "{line}");
            rows += 1;
        }
    }
    assert!(rows > 20);
}

#[test]
fn the_files_that_the_architecture_names_exist() {
    let page = text("../docs/architecture.md");
    let quoted = page.split('`').skip(1).step_by(2);
    let paths: Vec<_> = quoted.filter(|text| text.contains('/') && text.ends_with(".rs")).collect();
    assert!(paths.len() > 10);
    for path in paths {
        assert!(kept("../crates").join(path).exists() || kept("..").join(path).exists(), "{path}");
    }
}

#[test]
fn every_scenario_crate_is_linked() {
    let listed = Scratch::new().call(&["list"]).out;
    for name in folders("../scenarios") {
        let hint = "add it to crates/cli/Cargo.toml and crates/cli/src/scenarios.rs";
        assert!(
            listed.lines().any(|line| line.split(' ').next() == Some(&name)),
            "scenarios/{name} registers no scenario of its name: {hint}"
        );
    }
}

#[test]
fn the_gallerys_commands_and_pictures_exist() {
    let gallery = text("../docs/gallery.md");
    let names: Vec<_> = gallery.lines().filter_map(|line| line.strip_prefix("cargo xtask run ")).collect();
    assert!(!names.is_empty() && names.len() == gallery.matches("](gallery/").count());
    for name in names {
        Scratch::new().call(&["check", name]).with(0, &[]);
    }
    for rest in gallery.split("](gallery/").skip(1) {
        assert!(kept("../docs/gallery").join(rest.split(')').next().unwrap()).exists(), "{rest}");
    }
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn the_whole_cases_in_the_docs_run_without_a_warning() {
    let pages = text("../README.md")
        + &text("../docs/cases.md")
        + &text("../docs/solids.md")
        + &text("../docs/filaments.md")
        + &text("../docs/swimmers.md");
    let blocks = pages.split("```ron\n").skip(1).filter_map(|rest| rest.split("```").next());
    let cases: Vec<_> = blocks.filter(|block| block.starts_with("(\n")).collect();
    assert!(cases.len() >= 2);
    for case in cases {
        let run = Scratch::with_case(case).run("case.ron", &[]);
        assert_eq!(run.report["warnings"], serde_json::json!([]), "{case}");
    }
}
