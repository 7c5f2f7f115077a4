//! What uncertain inputs, and ε among them, do to a result.

use std::f64::consts::PI;

use crate::derivatives::{assert_near, tethered};
use crate::scratch::Scratch;

#[test]
fn inputs_are_ranked_and_stay_apart_from_the_numerical_uncertainty() {
    let scratch = Scratch::new();
    let plain = scratch.run("sphere-drag", &[]);
    let inputs = "estimate.inputs={\"fluid.viscosity\": 0.03, \"radius\": 0.04}";
    let ended = scratch.call_with(&["run", "sphere-drag", "--out", "page"], &[inputs]).with(0, &[]);
    let estimate = &scratch.json("page/report.json")["estimate"];
    assert_eq!(estimate["uncertainty"], plain.uncertainty());
    // The drag is proportional to both.
    let drag = plain.number("/estimate/value");
    assert_near(&estimate["inputs"]["total"], 0.05 * drag, "the total");
    assert_near(&estimate["inputs"]["shares"][0]["share"], 0.04 * drag, "the larger");
    assert!(estimate["inputs"]["shares"][0]["path"] == "radius" && estimate["inputs"]["reliable"] == true);
    assert!(
        ended.out.contains("Inputs")
            && scratch.read("page/report.html").contains("What the inputs leave uncertain")
    );
    scratch.run("page/case-as-run.ron", &[]);

    scratch
        .try_run("sphere-drag", &["estimate.inputs={\"radius\": -1}"])
        .with(2, &["estimate.inputs", "0 or more"]);
    scratch
        .call_with(&["check", "sphere-drag"], &["estimate.inputs={\"points\": 1}"])
        .with(2, &["a whole number"]);
}

#[test]
fn inputs_change_no_other_result() {
    let scratch = tethered("method: Heun, steps: 20");
    let plain = scratch.run("case.ron", &[]);
    let mut with_inputs = scratch.run("case.ron", &["estimate.inputs={\"bodies.a.points\": 0.1}"]).report;
    assert_near(&with_inputs["estimate"]["inputs"]["total"], 0.1 * plain.corrected(), "the start");
    with_inputs["estimate"].as_object_mut().unwrap().remove("inputs");
    assert_eq!(with_inputs, plain.report);
}

#[test]
fn a_result_with_no_spatial_error_says_what_epsilon_does() {
    let exponent = 3.0 * 1.5 / (4.0 * PI * 2.0 * 0.1);
    for time in ["steps: 40", "method: Implicit, steps: 10"] {
        let run = tethered(time).run("case.ron", &[]);
        assert_near(&run.report["estimate"]["epsilon_effect"], 0.1 * exponent * (-exponent).exp(), time);
        assert!(run.ended.out.contains("10 % more would move the result by +3.0e-2"), "{}", run.ended.out);
    }
    let has_none = |run: crate::scratch::Finished| run.report["estimate"]["epsilon_effect"].is_null();
    assert!(has_none(tethered("steps: 40").run("case.ron", &["estimate.split=false"])));
    assert!(has_none(Scratch::new().run("sphere-drag", &[])));
}
