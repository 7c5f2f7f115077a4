//! The whole error of solid bodies, against closed forms.

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use stokeslet::case::Case;
use stokeslet::{Error, Options, Problem};
use stokeslet_studies::exact;

use crate::scratch::{Finished, Scratch, coordinates, distance, instant, kept};

const WALL: &str = "boundary: Wall(normal: Z, at: 0)";
const TOWED: &str = "motion: Prescribed(path: Translate([1, 0, 0]))";

fn sphere(height: f64, motion: &str) -> String {
    format!("points: Sphere(center: [0, 0, {height}], radius: 1, count: 60), {motion}")
}

fn run(fluid: &str, body: &str, rest: &str) -> Finished {
    Scratch::with_case(&instant(fluid, body, rest)).run("case.ron", &[])
}

/// Asserts that `exact` lies within the uncertainty, and that this is small beside the computed value's
/// error.
#[track_caller]
fn corrects(fluid: &str, body: &str, time: &str, goal: &str, exact: f64) {
    let run = run(fluid, body, &format!("{time} estimate: (goal: {goal})"));
    run.holds(exact, 0.0);
    assert!(run.uncertainty() < 0.1 * run.error().abs(), "{:#}", run.report["estimate"]);
}

#[test]
fn every_goal_at_one_instant() {
    let towed = sphere(0.0, TOWED);
    corrects("", &towed, "", "Force(body: \"a\", axis: X)", 6.0 * PI);
    corrects("viscosity: 3", &towed, "", "Power", 18.0 * PI);
    corrects("", &towed, "", "Volume(body: \"a\")", 4.0 / 3.0 * PI);
    corrects("", &towed, "", "FluidVelocity(at: [0, 2, 0], axis: X)", 3.0 / 8.0 + 1.0 / 32.0);
    corrects("", &towed, "", "FluidVelocity(at: [0, 0.9, 0], axis: X)", 1.0);
    let turned = sphere(1.5, "motion: Prescribed(path: Rotate(center: [0, 0, 0], rate: [0, 0, 1]))");
    corrects(WALL, &turned, "", "Torque(body: \"a\", axis: Z)", exact::turning_on_a_wall(1.5));
    corrects(
        "",
        &sphere(0.0, "motion: Rigid(torque: [0, 2, 0])"),
        "",
        "Spin(body: \"a\", axis: Y)",
        0.25 / PI,
    );
    // Faxén's law.
    let carried = sphere(3.0, "motion: Rigid()");
    corrects(
        "flow: Poiseuille(speed: 1, width: 10)",
        &carried,
        "",
        "Velocity(body: \"a\", axis: X)",
        0.84 - 0.08 / 6.0,
    );
    let heavy = sphere(0.0, "motion: Rigid(), weights: Area, forces: [Gravity([0, 1, 0])]");
    let cavity = "boundary: Sphere(center: [0, 0, 0], radius: 2)";
    corrects(cavity, &heavy, "", "Velocity(body: \"a\", axis: Y)", 4.0 * PI / exact::in_a_cavity(2.0));
    // Its weight acts at its true centre, so it does not turn.
    corrects("", &heavy, "", "Spin(body: \"a\", axis: Z)", 0.0);
    let ellipse = "points: Ellipsoid(center: [0, 0], semi_axes: [2, 0.5], count: 40), motion: Prescribed(path: Translate([1, 0]))";
    corrects("outer_length: 10", ellipse, "", "Force(body: \"a\", axis: X)", 4.0 * PI / (0.8 + 8f64.ln()));
    corrects("outer_length: 10", ellipse, "", "Area(body: \"a\")", PI);
}

#[test]
fn the_flux_is_what_the_far_field_carries() {
    let flux = run(WALL, &sphere(1.5, TOWED), "estimate: (goal: Flux(axis: X))");
    let far = run(
        WALL,
        &sphere(1.5, TOWED),
        "estimate: (goal: FluidVelocity(at: [3000, 0, 4000], axis: X), precision: 1e-7)",
    );
    // There u = 3 Q z x² / 2r⁵.
    let per_flux = 1.5 * 4000.0 * 3000f64.powi(2) / 5000f64.powi(5);
    assert!((far.corrected() / flux.corrected() / per_flux - 1.0).abs() < 1e-3);
    assert!((far.number("/estimate/value") / flux.number("/estimate/value") / per_flux - 1.0).abs() < 1e-3);
}

#[test]
fn a_solid_among_free_points() {
    // A free sphere moves with the mean over its surface of the flow of a point force.
    let bodies = sphere(
        0.0,
        "motion: Rigid()), (name: \"b\", points: List([[2, 0, 0]]), forces: [Gravity([1, 0, 0])]",
    );
    let pushed = run("epsilon: 0.001", &bodies, "");
    pushed.holds((0.75 - 0.0625) / (6.0 * PI), 2e-8);
    assert!(pushed.ended.out.contains("`b` keeps its points and epsilon"));

    // Stokes' stream function is constant along a tracer's path past a sphere that is held.
    let bodies =
        sphere(0.0, "motion: Prescribed()), (name: \"b\", points: List([[-2, 0.8, 0]]), motion: Tracer");
    let scratch = Scratch::with_case(&instant(
        "flow: Formula([\"1\", \"0\", \"0\"])",
        &bodies,
        "time: (end: 8, steps: Fixed(20))",
    ));
    let carried = scratch.run("case.ron", &[]);
    let stream = |at: &[f64]| {
        let r = distance(at, &[0.0; 3]);
        (at[1] * at[1] + at[2] * at[2]) * (1.0 - 1.5 / r + 0.5 / r.powi(3))
    };
    let drift = |all: &[f64]| (stream(&all[all.len() - 3..]) - stream(&[-2.0, 0.8, 0.0])).abs();
    let corrected = drift(&coordinates(&scratch.path("out/corrected.csv")));
    assert!(
        carried.is_reliable()
            && corrected < carried.uncertainty()
            && 100.0 * corrected < drift(&carried.points)
    );
}

#[test]
fn over_time_and_on_average() {
    let shaken = sphere(0.0, "motion: Prescribed(path: Formula([\"x0 + sin(t)\", \"y0\", \"z0\"]))");
    let time = "time: (end: 2, steps: Fixed(8)),";
    corrects("", &shaken, time, "TimeAverage(Power)", 6.0 * PI * (0.5 + 4f64.sin() / 8.0));
    corrects("", &shaken, time, "Force(body: \"a\", axis: X)", 6.0 * PI * 2f64.cos());
    let pulsed = sphere(
        0.0,
        "motion: Rigid(), weights: Area, forces: [External([\"exp(-(200*(t - 0.7))^2)\", \"0\", \"0\"])]",
    );
    corrects(
        "",
        &pulsed,
        "time: (end: 2, steps: Local(1e-5)),",
        "TimeAverage(Velocity(body: \"a\", axis: X))",
        PI.sqrt() / 600.0,
    );

    let orbit = Scratch::new().run("jeffery-orbit", &["points=50", "time.steps=12"]);
    orbit.holds(0.0, 0.0);
    assert!(orbit.uncertainty() < 0.1 * orbit.error().abs());
}

#[test]
fn the_time_error_of_a_flow_goal_is_right() {
    let bodies = "points: Circle(center: [0, 1.4], radius: 0.5, count: 12), motion: Rigid(force: [1, -2])), \
                  (name: \"b\", points: Line(from: [1, 1], to: [2, 2], count: 4), forces: [Springs(links: Chain, law: Hooke(3), rest: Length(0.2))]";
    let rest = "time: (end: 1, method: Heun, steps: Fixed(20)), estimate: (against: Discrete)";
    let scratch = Scratch::with_case(&instant(
        "epsilon: 0.1, flow: Shear(1), boundary: Wall(normal: Y, at: 0)",
        bodies,
        rest,
    ));
    let goals = [
        "Spin(body: \"a\", axis: Z)",
        "Velocity(body: \"b\", axis: Y)",
        "FluidVelocity(at: [0, 0.3], axis: X)",
        "TimeAverage(Power)",
    ];
    for goal in goals {
        let effectivity = scratch.effectivity("case.ron", &[&format!("estimate.goal={goal}")], 2.0);
        assert!((effectivity - 1.0).abs() < 0.03, "{goal}: {effectivity}");
    }
    // What is zero but for rounding is no reason for doubt.
    assert!(scratch.run("case.ron", &["estimate.goal=Torque(body: \"a\", axis: Z)"]).report["estimate"]["negligible_below"].is_number());
}

#[test]
fn what_stops_the_reference_is_said() {
    let rod = format!("points: Ellipsoid(center: [0, 0, 0], semi_axes: [5, 1, 1], count: 60), {TOWED}");
    let scratch = Scratch::with_case(&instant("", &rod, "estimate: (precision: 1e-7)"));
    scratch
        .call(&["run", "case.ron", "--out", "out", "--memory", "40MB"])
        .with(0, &["precision 1e-7 was not reached", "MB of memory"]);
    let estimate = &scratch.json("out/report.json")["estimate"];
    let [value, error, uncertainty] =
        ["value", "error", "uncertainty"].map(|key| estimate[key].as_f64().unwrap());
    assert!((value + error - exact::ellipsoid_drag([5.0, 1.0, 1.0])).abs() <= uncertainty);

    let too_fine = run("", &sphere(0.0, TOWED), "estimate: (precision: 1e-13)");
    assert!(too_fine.warns("noise") && too_fine.ended.out.contains("NOT met"));
    too_fine.holds(6.0 * PI, 0.0);

    let long = format!("points: Ellipsoid(center: [0, 0, 0], semi_axes: [38, 2, 1], count: 60), {TOWED}");
    let too_dear = run("", &long, "time: (end: 1, steps: Fixed(1)), estimate: (goal: Power)");
    assert!(too_dear.warns("`against: Continuum`") && too_dear.report["estimate"]["uncertainty"].is_null());
    assert!(too_dear.ended.out.lines().next().unwrap().contains("time error only"));
}

#[test]
fn a_reference_that_cannot_converge_is_doubted() {
    let circle = "points: Circle(center: [0, 0], radius: 1, count: 30), motion: Prescribed()";
    let scratch =
        Scratch::with_case(&instant("outer_length: 9, flow: Formula([\"1 + x\", \"0\"])", circle, ""));
    scratch.call(&["run", "case.ron", "--out", "out", "--memory", "40MB"]).with(0, &["does not converge"]);
    assert_eq!(scratch.json("out/report.json")["estimate"]["reliable"], false);

    // The blobs pass through each other, and true solids cannot.
    let crash = "points: Circle(center: [0, 0], radius: 1, count: 30), motion: Prescribed(path: Translate([4, 0]))), \
                 (name: \"b\", points: Circle(center: [3, 0.1], radius: 1, count: 30), motion: Prescribed()";
    assert!(!run("outer_length: 30", crash, "time: (end: 1, steps: Fixed(4))").is_reliable());
}

#[test]
fn what_is_no_solid_is_not_estimated_and_says_why() {
    let cube = std::fs::read_to_string(kept("reference/solid-cube/cube.obj")).unwrap();
    let (open, _) = cube.trim_end().rsplit_once('\n').unwrap();
    let tube = "points: Tube(centerline: [\"cos(s)\", \"sin(s)\", \"0.01*s\"], from: 0, to: 9, radius: 0.2, count: 80)";
    let cases = [
        (format!("points: File(\"open.obj\"), {TOWED}"), "an open mesh"),
        (format!("points: File(\"crossed.obj\"), {TOWED}"), "crosses itself"),
        (format!("{tube}, {TOWED}"), "crosses itself"),
        (
            format!("points: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: 9, seed: 1), {TOWED}"),
            "a bare cloud",
        ),
        (
            sphere(
                0.0,
                &format!("place: (scale: 3), motion: Prescribed()), (name: \"b\", {}", sphere(0.0, TOWED)),
            ),
            "container",
        ),
        (
            sphere(
                0.0,
                "motion: Prescribed()), (name: \"b\", points: List([[0, 0, 0]]), forces: [Gravity([1, 0, 0])]",
            ),
            "container",
        ),
        (
            sphere(0.0, "motion: Prescribed(path: Formula([\"x0*(1 + t)\", \"y0/(1 + t)\", \"z0\"]))"),
            "bends its surface",
        ),
    ];
    for (bodies, reason) in cases {
        let scratch = Scratch::with_case(&instant("epsilon: 0.3", &bodies, "estimate: (goal: Power)"));
        scratch.write("open.obj", open);
        let (_, after_first) = cube.split_at(cube.find("v ").unwrap()).1.split_once('\n').unwrap();
        scratch.write("crossed.obj", format!("v 3 2.1 2.3\n{after_first}"));
        let run = scratch.run("case.ron", &[]);
        assert!(
            run.warns("not estimated") && run.warns(reason) && !run.is_reliable(),
            "{reason}: {:?}",
            run.ended
        );
        assert!(
            run.ended.out.lines().next().unwrap().contains("the error is unknown")
                && !run.ended.out.contains("exact minus")
        );
        scratch.try_run("case.ron", &["estimate.against=Continuum"]).with(2, &[reason]);
    }
}

#[test]
fn the_summary_and_a_sweep_lead_with_the_corrected_value() {
    let scratch = Scratch::new();
    let out = scratch.call(&["run", "sphere-drag"]).with(0, &[]).out;
    let result = out.lines().find(|line| !line.is_empty() && !line.starts_with("sphere-drag")).unwrap();
    assert!(
        result.contains("= 18.8495")
            && result.contains(" ± 0.0000")
            && out.contains("chosen from the spacing"),
        "{out}"
    );
    assert!(scratch.read("out/sphere-drag/report.html").contains("is 18.8495"));

    let sweep = scratch
        .call(&["sweep", "sphere-drag", "--set", "fluid.epsilon=0.05,0.09,0.2", "--out", "sweep"])
        .with(0, &[]);
    assert_eq!(sweep.out.matches("18.8495").count(), 3, "{}", sweep.out);
    assert!(sweep.out.lines().any(|line| line.starts_with("0.09") && line.contains("best")));
    assert!(
        scratch.read("sweep/sweep.csv").lines().next().unwrap().ends_with("verdict,corrected,uncertainty")
    );
}

#[test]
fn a_reference_goes_on_from_any_checkpoint_and_on_any_threads_to_the_same_bits() {
    let disc =
        "points: Ellipsoid(center: [0, 1.5], semi_axes: [1, 0.5], count: 24), motion: Rigid(force: [0, -3])";
    let text =
        instant("flow: Shear(1), boundary: Wall(normal: Y, at: 0)", disc, "time: (end: 1, steps: Fixed(4))");
    let problem = Problem::new("disc", Case::from_ron(&text).unwrap());
    let whole = problem.run().unwrap();
    assert!(whole.report.estimate.as_ref().unwrap().reference.is_some());

    let scratch = Scratch::with_case(&text);
    let mut stops = 0;
    let pieced = loop {
        let mut options = Options::default();
        let stop = Arc::new(AtomicBool::new(false));
        options.stop = stop.clone();
        options.resume = true;
        options.plots = false;
        options.progress = Some(Arc::new(move |progress| {
            stop.store(progress.phase.contains("reference"), Ordering::Relaxed)
        }));
        match problem.run_into(scratch.path("pieces"), &options) {
            Err(Error::Interrupted) => stops += 1,
            result => break result.unwrap(),
        }
    };
    assert!(stops > 9 && pieced.report == whole.report && pieced.corrected() == whole.corrected());

    for threads in ["1", "3"] {
        scratch.call(&["run", "case.ron", "--out", "out", "--no-plots", "--threads", threads]).with(0, &[]);
        assert_eq!(scratch.read("out/corrected.csv"), scratch.read("pieces/corrected.csv"));
    }
}

#[test]
fn solids_do_not_depend_on_their_units() {
    let in_units = |length: f64, viscosity: f64| {
        let cube = kept("reference/solid-cube/cube.obj");
        let bodies = format!(
            "points: File({cube:?}), place: (scale: {length:e}, turn: [0.3, 0.2, 0], shift: [0, 0, {:e}]), motion: Rigid(force: [{:e}, 0, 0])), \
             (name: \"b\", points: Ellipsoid(center: [4, 0, 3], semi_axes: [1, 0.7, 0.5], count: 40), place: (scale: {length:e}), motion: Rigid()",
            3.0 * length,
            viscosity * length * length
        );
        let run = run(
            &format!("viscosity: {viscosity:e}, {WALL}"),
            &bodies,
            &format!("estimate: (precision: {:e})", 3e-4 * length),
        );
        (
            run.corrected() / length,
            run.uncertainty() / length,
            run.report["estimate"]["reference"]["sources"].clone(),
        )
    };
    let plain = in_units(1.0, 1.0);
    let tiny = in_units(1e-6, 1e9);
    assert!(
        (tiny.0 / plain.0 - 1.0).abs() < 1e-6 && (tiny.1 / plain.1 - 1.0).abs() < 1e-2 && tiny.2 == plain.2,
        "{plain:?} {tiny:?}"
    );
}

#[test]
fn a_force_per_area_acts_on_the_true_surface() {
    let spin = "estimate: (goal: Spin(body: \"a\", axis: Z))";
    let swirled = |points: &str| {
        format!(
            "points: {points}, weights: Area, forces: [External([\"-y\", \"x\", \"0\"])], motion: Rigid()"
        )
    };
    // The torque is ∫ (x² + y²) dA.
    let sphere = run("", &swirled("Sphere(center: [0, 0, 0], radius: 1, count: 50)"), spin);
    sphere.holds(1.0 / 3.0, 0.0);
    assert!(sphere.uncertainty() < 1e-5);

    // Each of these has a kink, and the last is a patch between the points.
    for (push, total) in [
        ("max(0, z)", PI),
        ("abs(x)", 2.0 * PI),
        ("1e4*max(0, 0.0049 - (x - 1)^2 - y^2 - z^2)", 1e4 * PI * 0.0049f64.powi(2) / 2.0),
    ] {
        let body = format!(
            "points: Sphere(center: [0, 0, 0], radius: 1, count: 50), weights: Area, forces: [External([\"0\", \"{push}\", \"0\"])], motion: Rigid()"
        );
        run("", &body, "estimate: (goal: Velocity(body: \"a\", axis: Y))").holds(total / (6.0 * PI), 0.0);
    }

    let cube = format!("File({:?})", kept("reference/solid-cube/cube.obj"));
    let cheaply = "estimate: (goal: Spin(body: \"a\", axis: Z), precision: 0.01)";
    let turned = run("", &format!("points: {cube}, motion: Rigid(torque: [0, 0, {}])", 80.0 / 3.0), cheaply);
    assert!((run("", &swirled(&cube), cheaply).corrected() / turned.corrected() - 1.0).abs() < 1e-6);

    let egg = "points: Ellipsoid(center: [0, 0, 0], semi_axes: [1.2, 1, 1], count: 50), weights: Area, forces: [Gravity([1, 0, 0])], motion: Rigid()";
    let eccentricity = (1.0 - 1.2f64.powi(-2)).sqrt();
    let area = 2.0 * PI * (1.0 + 1.2 * eccentricity.asin() / eccentricity);
    let sinking = run("", egg, "estimate: (goal: Velocity(body: \"a\", axis: X), precision: 1e-6)");
    sinking.holds(area / stokeslet_studies::exact::ellipsoid_drag([1.2, 1.0, 1.0]), 0.0);
}
