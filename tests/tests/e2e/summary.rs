//! What the summary and the page claim to know.

use crate::scratch::{Scratch, case};

const TOWED_SPHERE: &str = "points: Sphere(center: [0, 0, 0], radius: 1e-6, count: 100), motion: Prescribed(path: Translate([1e-5, 0, 0]))";

#[test]
fn a_time_error_does_not_pose_as_the_error() {
    let scratch = Scratch::new();
    let settings = ["points=40", "estimate.against=Discrete"];
    let out = scratch.call_with(&["run", "jeffery-orbit", "--out", "out"], &settings).with(0, &[]).out;
    let page = scratch.read("out/report.html");
    let text = &page[..page.find("<div id=\"player\">").unwrap()];
    for first_line in
        [out.lines().next().unwrap(), page.lines().find(|line| line.starts_with("<h1>")).unwrap()]
    {
        assert!(first_line.contains("time error only, the rest is unknown"), "{first_line}");
    }
    assert!(page.contains("Its time error is") && !(out.clone() + text).contains("correct"));
    let shown = out.lines().find_map(|line| line.split_once("`spheroid` = ")).unwrap().1;
    assert!(
        shown.trim_start_matches(['-', '0', '.']).len() <= 4
            && page.contains(&format!("is {shown}, as computed.")),
        "{shown}"
    );
}

#[test]
fn a_whole_error_corrects_the_digits_that_it_knows() {
    let out = Scratch::new().run("shear-circle", &["estimate.goal=Area(body: \"cell\")"]).ended.out;
    let result =
        out.lines().find_map(|line| line.split_once("`cell` = ")?.1.strip_suffix(", corrected")).unwrap();
    let (value, uncertainty) = result.split_once(" ± ").unwrap();
    assert_eq!(value.len(), uncertainty.len());
    let [value, uncertainty] = [value, uncertainty].map(|text| text.parse::<f64>().unwrap());
    assert!(uncertainty <= 1e-2 && (value - std::f64::consts::PI).abs() <= uncertainty, "{out}");
    assert!(!out.contains("unknown"));
}

#[test]
fn an_error_lost_in_rounding_is_good_news_and_a_tiny_force_is_shown() {
    let scratch = Scratch::with_case(&case("epsilon: 2e-7, viscosity: 1e-3", TOWED_SPHERE, ""));
    for solver in ["fluid.solver=Lu", "fluid.solver=Gmres"] {
        let run = scratch.run("case.ron", &[solver, "time.steps=1"]);
        assert!(
            run.is_reliable() && run.number("/estimate/negligible_below") < 1e-14 && run.ended.err.is_empty()
        );
        // Stokes' law gives 1.885e-13.
        assert!(
            run.ended.out.contains("negligible") && run.ended.out.contains("the force (1.9"),
            "{}",
            run.ended.out
        );
    }
    let carried =
        scratch.run("case.ron", &["fluid.flow=Formula([\"1e-5*(0.1 + 0.2 + 0.7)\", \"0\", \"0\"])"]);
    assert!(!carried.ended.out.contains("exerts"));
}

#[test]
fn a_sweep_names_no_best_by_the_time_error() {
    let scratch = Scratch::with_case(&case(
        "epsilon: 2e-7, viscosity: 1e-3",
        TOWED_SPHERE,
        "estimate: (against: Discrete)",
    ));
    let out = scratch
        .call(&["sweep", "case.ron", "--out", "out", "--set", "fluid.epsilon=1e-7,2e-7"])
        .with(0, &[])
        .out;
    assert!(
        out.starts_with("The time error only; the rest is unknown")
            && !scratch.read("out/sweep.csv").contains("best")
    );
}
