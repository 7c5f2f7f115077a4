//! The workspace keeps the shape that `docs/architecture.md` gives it, and the docs' cases run.

use std::collections::BTreeMap;
use std::process::Command;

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
    ("continuum", "kernels forces integrators estimators model"),
    ("input", ""),
    ("scenarios", "input"),
    ("report", ""),
    (
        "stokeslet",
        "kernels formula forces integrators nefem adjoint estimators model continuum input scenarios report",
    ),
    ("cli", "stokeslet"),
];

fn folders(parent: &str) -> Vec<String> {
    std::fs::read_dir(kept(parent))
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_dir())
        .map(|entry| entry.file_name().into_string().unwrap())
        .collect()
}

/// Each package's dependencies within the workspace.
fn dependencies() -> BTreeMap<String, Vec<String>> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version", "1"])
        .current_dir(kept(""))
        .output()
        .unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let name = |package: &serde_json::Value| {
        package["name"].as_str().unwrap().trim_start_matches("stokeslet-").to_owned()
    };
    let own = |package: &serde_json::Value| {
        package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|used| used["path"].is_string())
            .map(name)
            .collect()
    };
    metadata["packages"].as_array().unwrap().iter().map(|package| (name(package), own(package))).collect()
}

#[test]
fn dependencies_point_one_way() {
    let (dependencies, map) =
        (dependencies(), std::fs::read_to_string(kept("../docs/architecture.md")).unwrap());
    for name in folders("../crates") {
        let (_, allowed) =
            LAYERS.iter().find(|(layer, _)| *layer == name).unwrap_or_else(|| panic!("{name} has no layer"));
        let fits = |used: &String| {
            allowed.split(' ').any(|allowed| allowed == used)
                || used == "geometry"
                || (name == "cli" && used.starts_with("scenario-"))
        };
        assert!(dependencies[&name].iter().all(fits), "{name} uses {:?}", dependencies[&name]);
        assert!(map.contains(&format!("| `{name}` |")), "docs/architecture.md lacks {name}");
    }
    folders("../scenarios")
        .iter()
        .for_each(|name| assert_eq!(dependencies[&format!("scenario-{name}")], ["stokeslet"]));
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
fn the_whole_cases_in_the_docs_run_without_a_warning() {
    let pages = ["../README.md", "../docs/cases.md"]
        .map(|page| std::fs::read_to_string(kept(page)).unwrap())
        .concat();
    let cases: Vec<_> = pages
        .split("```ron\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .filter(|block| block.starts_with("(\n"))
        .collect();
    assert!(cases.len() >= 2);
    for text in cases {
        assert_eq!(
            Scratch::with_case(text).run("case.ron", &[]).report["warnings"],
            serde_json::json!([]),
            "{text}"
        );
    }
}
