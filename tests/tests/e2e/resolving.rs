//! A case's physics is resolved once, by itself: no goal and no tracer changes the motion, and nothing large is
//! made before it is known to fit.

use crate::scratch::{Scratch, case, instant, kept};

const SPHERE: &str = r#"(name: "a", points: Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Prescribed(path: Translate([1, 0, 0])))"#;

#[test]
fn no_goal_changes_the_motion() {
    // Neither the tether nor the points say whether this is a closed curve.
    let points = "List([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])";
    let body = format!(r#"points: {points}, forces: [Tether(to: Formula(["x0 + s", "y0"]), stiffness: 5)]"#);
    let scratch = Scratch::with_case(&case("epsilon: 0.1, outer_length: 10", &body, ""));
    scratch.run("case.ron", &["estimate=None"]);
    let without_a_goal = scratch.read("out/final.csv");
    for goal in [r#"Area(body: "a")"#, r#"Volume(body: "a")"#, r#"TimeAverage(Area(body: "a"))"#, "Power"] {
        scratch.run("case.ron", &[&format!("estimate.goal={goal}")]);
        assert_eq!(scratch.read("out/final.csv"), without_a_goal, "{goal}");
    }
}

#[test]
fn no_tracer_changes_the_chosen_epsilon() {
    let run = |others: &str| {
        Scratch::with_case(&format!("(fluid: (), bodies: [{SPHERE}, {others}])")).run("case.ron", &[])
    };
    let alone = run("");
    // A free body with no forces is a tracer in all but name.
    for motion in ["Tracer", "Free"] {
        let dyed = run(&format!(
            r#"(name: "dye", points: Sphere(center: [0, 0, 0], radius: 10, count: 30), motion: {motion})"#
        ));
        assert_eq!(dyed.number("/epsilon"), alone.number("/epsilon"));
        assert!((dyed.number("/estimate/value") / alone.number("/estimate/value") - 1.0).abs() < 1e-12);
    }
}

#[test]
fn an_interaction_of_other_bodies_does_not_make_dye_count() {
    let epsilon = |dye: &str| {
        let beads = r#"(name: "b", points: List([[3, 0, 0]])), (name: "c", points: List([[4, 0, 0]]))"#;
        let spring = r#"Springs(between: ("b", "c"), links: List([(0, 0)]), law: Hooke(1))"#;
        let text = format!("(fluid: (), bodies: [{SPHERE}, {beads}, {dye}], interactions: [{spring}])");
        Scratch::with_case(&text).run("case.ron", &["estimate=None"]).number("/epsilon")
    };
    let dye = r#"(name: "dye", points: Sphere(center: [0, 0, 0], radius: 10, count: 30))"#;
    assert_eq!(epsilon(dye), epsilon(""));
}

#[test]
fn a_tracer_gives_epsilon_only_where_that_moves_nothing() {
    let dye = r#"(name: "dye", points: Sphere(center: [0, 0, 0], radius: 1, count: 30), motion: Tracer)"#;
    let particle = r#"(name: "a", points: List([[3, 0, 0]]), forces: [Gravity([0, 0, 1])])"#;
    let with = |bodies: &str| {
        Scratch::with_case(&format!(
            "(fluid: (flow: Shear(1)), bodies: [{bodies}], time: (end: 1, steps: Fixed(2)))"
        ))
    };
    with(dye).run("case.ron", &[]);
    with(&format!("{dye}, {particle}")).try_run("case.ron", &[]).with(2, &["`epsilon` is missing"]);
}

#[test]
fn a_checkpoint_whose_motion_has_been_corrected_starts_anew_and_is_kept() {
    for sample in ["goal", "tracer"] {
        let stored = |name: &str| std::fs::read(kept(&format!("frozen/corrected/{sample}/{name}"))).unwrap();
        let scratch = Scratch::new();
        scratch.write("case.ron", stored("case.ron"));
        scratch.write("resumed/checkpoint.stokeslet", stored("checkpoint.stokeslet"));
        let resume = ["run", "case.ron", "--out", "resumed", "--resume", "--no-plots"];
        scratch.call(&resume).with(0, &["corrects how the case moves", "checkpoint is kept"]);
        scratch.run("case.ron", &["estimate=None"]);
        assert_eq!(scratch.read("resumed/final.csv"), scratch.read("out/final.csv"));
    }
}

#[test]
fn a_checkpoint_whose_estimate_has_been_corrected_keeps_only_its_motion() {
    let stored = |name: &str| std::fs::read(kept(&format!("frozen/corrected/membrane/{name}"))).unwrap();
    let scratch = Scratch::new();
    scratch.write("case.ron", stored("case.ron"));
    scratch.write("resumed/checkpoint.stokeslet", stored("checkpoint.stokeslet"));
    let resume = ["run", "case.ron", "--out", "resumed", "--resume", "--no-plots"];
    scratch.call(&resume).with(0, &["corrects the case's estimate"]);
    let fresh = scratch.run("case.ron", &[]).number("/estimate/error");
    let resumed = scratch.json("resumed/report.json")["estimate"]["error"].as_f64().unwrap();
    assert!((resumed / fresh - 1.0).abs() < 1e-6, "{resumed} and {fresh}");
}

#[test]
fn lines_with_more_points_than_any_case_may_have_are_refused() {
    let rod = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 11), motion: Rigid(force: [0, 0, 1])";
    for (fluid, estimate) in [("epsilon: 1e-30", "against: Continuum"), ("epsilon: 1e-7", "precision: 0.1")] {
        let scratch = Scratch::with_case(&instant(fluid, rod, &format!("estimate: ({estimate})")));
        scratch.try_run("case.ron", &[]).with(2, &["points that a case may have"]);
    }
}

#[test]
fn a_membrane_that_keeps_its_blobs_beside_a_solid_is_read_as_those() {
    let membrane = r#"(name: "m", points: Curve(coordinates: ["1.3*cos(s)", "0.8*sin(s)"], from: 0, to: 6.283185307179586, count: 24, closed: true), weights: Uniform(0.26), forces: [Membrane(stiffness: 1, rest_length: 3)])"#;
    let disc = r#"(name: "d", points: Circle(center: [4, 0], radius: 1, count: 30), motion: Rigid())"#;
    let rest = r#"time: (end: 0.1, steps: Fixed(4)), estimate: (goal: Area(body: "m"))"#;
    let scratch =
        Scratch::with_case(&format!("(fluid: (epsilon: 0.2), bodies: [{membrane}, {disc}], {rest})"));
    // The smooth curve has 0.037 more than the polygon. The true disc changes next to nothing.
    assert!(scratch.run("case.ron", &[]).number("/estimate/space").abs() < 1e-5);
}

#[test]
fn a_solid_at_rest_beside_moving_blobs_has_a_small_slip() {
    let sphere =
        r#"(name: "a", points: Sphere(center: [0, 0, 0], radius: 1, count: 60), motion: Prescribed())"#;
    let rod = r#"(name: "b", points: Line(from: [20, 0, -0.5], to: [20, 0, 0.5], count: 8), motion: Prescribed(path: Translate([0, 1, 0])))"#;
    let scratch = Scratch::with_case(&format!("(fluid: (epsilon: 0.2), bodies: [{sphere}, {rod}])"));
    let [(on_the_sphere, uncertainty), (on_the_rod, _)] = ["a", "b"].map(|body| {
        let report = scratch.run("case.ron", &[&format!(r#"estimate.goal=Force(body: "{body}", axis: Y)"#)]);
        (
            report.number("/estimate/value") + report.number("/estimate/error"),
            report.number("/estimate/uncertainty"),
        )
    });
    // Faxén's law, in the flow of a Stokeslet that is 20 radii away.
    let expected = -0.75 * on_the_rod / 20.0;
    assert!((on_the_sphere / expected - 1.0).abs() < 2e-3, "{on_the_sphere} and {expected}");
    assert!(uncertainty < 0.03 * expected.abs(), "{uncertainty}");
}

/// Ends with `status` and these `words`, in a process whose peak stays within the budget of 50 MB. Its inputs
/// would take gigabytes.
#[cfg(target_os = "linux")]
fn checks_within_the_budget(text: &str, status: i32, words: &str) {
    let scratch = Scratch::with_case(text);
    let mut limited = std::process::Command::new("sh");
    let script = r#"ulimit -d 100000 && exec "$0" check case.ron --memory 50MB --threads 1"#;
    limited.args(["-c", script, crate::scratch::BINARY]).current_dir(scratch.path(""));
    let ended = crate::scratch::Ended::of(&mut limited).with(status, &[]);
    assert!(ended.out.contains(words) || ended.err.contains(words), "{ended:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_large_is_made_before_it_is_known_to_fit() {
    let rod = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 10), motion: Rigid(force: [0, 0, 1])";
    checks_within_the_budget(
        &instant("epsilon: 1e-6", rod, "estimate: (against: Continuum)"),
        0,
        "MB are left",
    );
    let sphere = "points: Ellipsoid(center: [0, 0, 0], semi_axes: [1, 1, 2], count: 5000000)";
    checks_within_the_budget(&case("epsilon: 0.1", sphere, ""), 2, "MB of memory");
    let cloud = "points: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: 8000, seed: 1)";
    let network = format!("{cloud}, forces: [Springs(links: Within(2), law: Hooke(1))]");
    checks_within_the_budget(&case("epsilon: 0.1", &network, ""), 2, "MB of memory");
    let probes = "output: (probes: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: 9000000, seed: 1))";
    checks_within_the_budget(&instant("epsilon: 0.1", rod, probes), 2, "MB of memory");
}

#[test]
#[cfg(unix)]
fn a_file_is_read_once_even_where_a_reference_sets_the_case_up_again() {
    use std::io::Write;
    use std::process::Stdio;

    let rod = r#"(name: "rod", points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 10), motion: Rigid(force: [0, 0, 1]))"#;
    let dye = r#"(name: "dye", points: File("/dev/stdin"), motion: Tracer)"#;
    let scratch = Scratch::with_case(&format!("(fluid: (epsilon: 0.1), bodies: [{rod}, {dye}])"));
    let mut command = scratch.command(&["run", "case.ron", "--out", "out", "--no-plots"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"x,y,z\n0,2,0\n0,3,1\n").unwrap();
    assert!(child.wait().unwrap().success());
    assert!(scratch.json("out/report.json")["estimate"]["space"].is_number());
}
