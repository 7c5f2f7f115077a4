//! Swimmers, against the laws of swimming at zero Reynolds number.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use crate::scratch::{Finished, Scratch, case, coordinates, distance, instant};

const ONE_BEAT: &str = "time: (end: 1, steps: Fixed(24))";
const WAVE: &str = "0.6*sin(2*pi*(s - t))";

/// A line of length 1 along x that swims by this `path`.
fn line(d: usize, path: &str) -> String {
    let z = if d == 3 { ", 0" } else { "" };
    format!("points: Line(from: [0, 0{z}], to: [1, 0{z}], count: 13), motion: Swimming(path: {path})")
}

fn waving(d: usize) -> String {
    line(d, &format!("Angle(\"{WAVE}\")"))
}

fn vector(run: &Finished, pointer: &str) -> Vec<f64> {
    serde_json::from_value(run.report.pointer(pointer).unwrap().clone()).unwrap()
}

#[test]
fn a_squirmer_has_lighthills_speed_and_power_and_blakes_far_field() {
    let scratch = Scratch::new();
    let run = |goal: &str| {
        scratch.run("squirmer", &["points=80", "b1=1.5", "b2=-2", &format!("estimate.goal={goal}")])
    };
    let speed = run("Velocity(body: \"cell\", axis: Z)");
    speed.holds(1.0, 0.0);
    assert!(speed.uncertainty() < 1e-4 && speed.ended.out.contains("Swimmer"));
    run("Power").holds(8.0 * PI / 3.0 * (2.0 * 1.5f64.powi(2) + 4.0), 0.0);
    // On the axis, u = (2 B₁/3) r⁻³ + B₂ (r⁻⁴ - r⁻²).
    for r in [2.0f64, 20.0] {
        let flow = run(&format!("FluidVelocity(at: [0, 0, {r}], axis: Z)"));
        let exact = r.powi(-3) - 2.0 * (r.powi(-4) - r.powi(-2));
        flow.holds(exact, 0.0);
        assert!(flow.uncertainty() < 0.01 * exact);
    }
}

#[test]
fn a_squirming_circle_swims_at_half_its_slip() {
    let cell = "points: Circle(center: [0, 0], radius: 1, count: 30), motion: Swimming(slip: [\"-y0^2\", \"x0*y0\"])";
    let goal = "estimate: (goal: Velocity(body: \"a\", axis: X))";
    Scratch::with_case(&instant("", cell, goal)).run("case.ron", &[]).holds(0.5, 0.0);
}

#[test]
fn three_small_spheres_follow_golestanian_and_ajdaris_law() {
    let speed = |radius: f64, amplitude: f64| {
        let settings =
            [&format!("radius={radius}"), &format!("amplitude={amplitude}"), "points=12", "time.steps=8"];
        let run = Scratch::new().run("three-spheres", &settings);
        assert!(run.is_reliable());
        run.corrected() / (7.0 / 24.0 * radius * amplitude * amplitude)
    };
    // The law is the first term in the radius, so the next one is extrapolated away.
    let [large, small] = [0.02, 0.01].map(|radius| speed(radius, 0.05));
    assert!((2.0 * small - large - 1.0).abs() < 0.005, "{large} {small}");
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_reciprocal_stroke_goes_nowhere() {
    for dimension in [2, 3] {
        // It opens fast and closes slowly, and is not symmetric.
        let scallop = line(dimension, "Curvature(\"(1 + 3*s)*sin(2*pi*t + 0.7*sin(2*pi*t))\")");
        let rest = format!("{ONE_BEAT}, estimate: (goal: TimeAverage(Velocity(body: \"a\", axis: Y)))");
        let scratch = Scratch::with_case(&case("epsilon: 0.12", &scallop, &rest));
        let beat = scratch.run("case.ron", &[]);
        beat.holds(0.0, 0.0);
        let opening = scratch.run("case.ron", &["time.end=0.15"]);
        // A tube's uncertainty is held up by its slip, and takes half a minute to get as small as its error.
        let bound = if dimension == 2 { beat.uncertainty() } else { beat.corrected().abs() };
        assert!(bound < 1e-3 * opening.corrected().abs(), "{:#}", beat.report);
    }
}

/// A head with a beating tail, placed as a whole.
fn head_and_tail(place: &str, load: &str) -> String {
    let tail = format!(
        "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 9), place: ({place}), \
         motion: Swimming(frame: \"a\", path: Angle(\"{WAVE}\"))"
    );
    format!(
        "points: Sphere(center: [-0.3, 0, 0.1], radius: 0.2, count: 12), place: ({place}), motion: Rigid({load})), \
         (name: \"tail\", {tail}"
    )
}

#[test]
fn the_bodies_of_a_frame_balance_force_and_torque_together() {
    for (load, force) in [("", [0.0; 3]), ("force: [0.5, 0, -1]", [0.5, 0.0, -1.0])] {
        let fluid = "epsilon: 0.12, flow: Shear(0.5), boundary: Wall(normal: Z, at: -0.6)";
        let scratch = Scratch::with_case(&case(fluid, &head_and_tail("", load), "estimate: None"));
        let run = scratch.run("case.ron", &["time.end=0.3"]);
        let [head, tail] = ["0", "1"].map(|body| {
            ["force", "torque", "centroid"].map(|key| vector(&run, &format!("/bodies/{body}/{key}")))
        });
        assert!(distance(&tail[0], &[0.0; 3]) > 0.1);
        for axis in 0..3 {
            let [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
            let moment = (tail[2][i] - head[2][i]) * tail[0][j] - (tail[2][j] - head[2][j]) * tail[0][i];
            assert!((head[0][axis] + tail[0][axis] - force[axis]).abs() < 1e-10);
            assert!((head[1][axis] + tail[1][axis] + moment).abs() < 1e-10);
        }
    }
}

#[test]
fn a_turned_swimmer_takes_the_turned_path() {
    let run = |place: &str| {
        let text = case("epsilon: 0.12", &head_and_tail(place, ""), "estimate: (against: Discrete)");
        Scratch::with_case(&text).run("case.ron", &[])
    };
    // A third of a turn about the diagonal takes x to y, y to z and z to x.
    let angle = TAU / 3.0 / 3.0f64.sqrt();
    let [plain, turned] = ["", &format!("turn: [{angle}, {angle}, {angle}]")].map(run);
    let expected: Vec<_> = plain.points.chunks(3).flat_map(|point| [point[2], point[0], point[1]]).collect();
    assert!(distance(&turned.points, &expected) < 1e-12);
    assert!(plain.number("/swimmers/0/velocity/0") < -0.01);
    assert!((turned.error() / plain.error() - 1.0).abs() < 1e-6);
    assert!((turned.number("/swimmers/0/power") / plain.number("/swimmers/0/power") - 1.0).abs() < 1e-10);
}

#[test]
fn the_shape_holds_over_thousands_of_beats() {
    // Its path is a helix, so it turns about every axis.
    let body = "points: List([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]), motion: Swimming(path: Formula([\
                \"x0*(1 + 0.4*sin(2*pi*t)) + 0.3*z0*(1 - cos(2*pi*t))\", \"y0 + 0.4*x0*(1 - cos(2*pi*t))\", \"z0 + 0.4*y0*sin(2*pi*t)\"]))";
    let scratch = Scratch::with_case(&case("epsilon: 0.1", body, "estimate: None"));
    let largest_strain = |beats: usize| {
        let run =
            scratch.run("case.ron", &[&format!("time.end={beats}"), &format!("time.steps={}", 10 * beats)]);
        let side = |i: usize, j: usize| distance(&run.points[3 * i..][..3], &run.points[3 * j..][..3]);
        let at_start = |i: usize| if i == 0 { 1.0 } else { 2.0f64.sqrt() };
        assert!(distance(&vector(&run, "/swimmers/0/spin"), &[0.0; 3]) > 0.01);
        (0..4)
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .map(|(i, j)| (side(i, j) / at_start(i) - 1.0).abs())
            .fold(0.0, f64::max)
    };
    let [early, late] = [10, 3000].map(largest_strain);
    assert!(late < 2e-3 && late < 1.5 * early, "{early} {late}");
}

/// The shapes of [`WAVE`] at `frames` times, from the integral of its tangent.
fn tracked_table(frames: usize) -> String {
    const PIECES: usize = 2000;
    let mut table = "t,x,y\n".to_owned();
    for frame in 0..frames {
        let t = frame as f64 / frames as f64;
        let mut place = [0.0; 2];
        for piece in 0..=PIECES {
            if piece % 50 == 0 {
                writeln!(table, "{t},{},{}", place[0], place[1]).unwrap();
            }
            let angle = 0.6 * (TAU * ((piece as f64 + 0.5) / PIECES as f64 - t)).sin();
            place[0] += angle.cos() / PIECES as f64;
            place[1] += angle.sin() / PIECES as f64;
        }
    }
    table
}

const TRACKED: &str =
    "points: FirstShape(count: 13, dimension: 3), motion: Swimming(path: Shapes(table: File(\"beat.csv\")))";

#[test]
fn an_angle_a_curvature_and_tracked_shapes_give_one_swimmer() {
    let rest = format!("{ONE_BEAT}, estimate: (goal: TimeAverage(Power))");
    let run = |body: &str| {
        let scratch = Scratch::with_case(&case("epsilon: 0.1", body, &rest));
        scratch.write("beat.csv", tracked_table(12));
        scratch.run("case.ron", &[])
    };
    let by_angle = run(&waving(3));
    assert!(by_angle.is_reliable() && by_angle.report["warning_codes"].as_array().unwrap().is_empty());
    assert!((by_angle.number("/swimmers/0/power") / by_angle.number("/estimate/value") - 1.0).abs() < 1e-3);
    // The curvature leaves the base unturned, and the frame makes up for it.
    for body in [&line(3, "Curvature(\"1.2*pi*cos(2*pi*(s - t))\")"), TRACKED] {
        let other = run(body);
        let uncertainty = by_angle.uncertainty().max(other.uncertainty());
        assert!((other.corrected() - by_angle.corrected()).abs() < 0.3 * uncertainty, "{body}");
    }
}

#[test]
fn the_time_estimate_holds_with_every_method_beside_other_bodies() {
    let others = "(name: \"b\", points: Circle(center: [0.5, 1], radius: 0.2, count: 8), motion: Swimming(slip: [\"y0 - 1\", \"0.5 - x0\"])), \
                  (name: \"c\", points: Line(from: [0, 0.5], to: [1, 0.6], count: 6), forces: [Springs(links: Chain, law: Hooke(2))]), \
                  (name: \"d\", points: List([[1.3, 0.2]]), motion: Tracer";
    let fluid = "epsilon: 0.1, flow: Shear(0.3), boundary: Wall(normal: Y, at: -0.5)";
    let scratch = Scratch::with_case(&case(
        fluid,
        &format!("{}), {others}", waving(2)),
        "time: (end: 0.6, steps: Fixed(20))",
    ));
    for method in ["Heun", "Rk4", "Implicit"] {
        for goal in ["ErrorNorm", "TimeAverage(Spin(body: \"a\", axis: Z))"] {
            let settings = [&format!("time.method={method}")[..], &format!("estimate.goal={goal}")];
            let effectivity = scratch.effectivity("case.ron", &settings, 3.0);
            assert!((effectivity - 1.0).abs() < 0.05, "{method} {goal}: {effectivity}");
        }
    }
}

#[test]
fn a_squirmer_at_the_centre_of_a_cavity_is_slowed_as_the_exact_solution_says() {
    let settings = ["points=80", "fluid.boundary=Sphere(center: [0, 0, 0], radius: 2)"];
    // Reigh, Zhu, Gallaire and Lauga (2017), for a drop of infinite viscosity held in place.
    let ratio: f64 = 0.5;
    let exact = 2.0 / 3.0 * (1.0 - 2.5 * ratio.powi(3) + 1.5 * ratio.powi(5)) / (1.0 - ratio.powi(5));
    Scratch::new().run("squirmer", &settings).holds(exact, 0.0);
}

#[test]
fn a_prescribed_line_takes_the_same_strokes() {
    let scratch =
        Scratch::with_case(&case("epsilon: 0.1", &waving(2).replace("Swimming", "Prescribed"), ONE_BEAT));
    let run = scratch.run("case.ron", &["estimate=None"]);
    let start = scratch.run("case.ron", &["time.end=1e-12", "estimate=None"]);
    assert!(distance(&run.points, &start.points) < 1e-9 && run.points[3] > 0.01);
    assert_eq!(coordinates(&scratch.path("out/final.csv"))[..2], [0.0; 2]);
}

#[test]
fn a_stroke_that_stretches_a_line_or_swells_a_solid_is_named() {
    let stretching = line(2, "Formula([\"x0\", \"y0 + 0.2*sin(6*s)*sin(t)\"])");
    let run = Scratch::with_case(&case("epsilon: 0.1", &stretching, "estimate: None")).run("case.ron", &[]);
    assert!(run.has_code("stroke-stretches") && run.warns("`Angle` or `Curvature`"));

    let circle = |path: &str| {
        let body = format!(
            "points: Circle(center: [0, 0], radius: 1, count: 20), motion: Swimming(path: Formula([{path}]))"
        );
        Scratch::with_case(&case("", &body, "")).run("case.ron", &[])
    };
    assert!(circle("\"x0*exp(t/5)\", \"y0\"").has_code("stroke-changes-volume"));
    let squeezed = circle("\"x0*exp(t/5)\", \"y0*exp(-t/5)\"");
    assert!(!squeezed.has_code("stroke-changes-volume") && squeezed.has_code("space-not-estimated"));
    assert!(squeezed.report["estimate"]["space"].is_null());
}

#[test]
fn a_faulty_swimmer_is_refused_with_its_reason() {
    let pair = "points: List([[0, 0], [1, 0]])";
    let other = |motion: &str| format!("), (name: \"b\", points: List([[0, 1], [1, 1]]), motion: {motion}");
    let table = tracked_table(6);
    let uneven = table.replace("\n0.5,", "\n0.55,");
    for (body, table, words) in [
        (format!("{pair}, motion: Swimming(frame: \"c\")"), "", "`c`"),
        (
            format!("{pair}, motion: Swimming(frame: \"b\"){}", other("Free")),
            "",
            "neither rigid nor swimming",
        ),
        (
            format!("{pair}, motion: Swimming(frame: \"b\"){}", other("Swimming(frame: \"a\")")),
            "",
            "in a circle",
        ),
        (format!("{pair}, motion: Swimming(slip: [\"1\"])"), "", "slip"),
        (format!("{pair}, motion: Swimming(slip: [\"x\", \"0\"])"), "", "x0"),
        (format!("{pair}, motion: Swimming(path: Formula([\"x0 + cos(t)\", \"y0\"]))"), "", "at t = 0"),
        (format!("{pair}, motion: Swimming(path: Angle(\"t\"))"), "", "Line(...)"),
        ("points: List([[0, 0]]), motion: Swimming()".into(), "", "two distinct points"),
        ("points: FirstShape(count: 5)".into(), "", "Shapes"),
        (line(2, "Angle(\"1/s/t\")"), "", "finite"),
        (TRACKED.into(), &uneven, "uneven times"),
        (TRACKED.into(), "t,x,y\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n", "there are 2 shapes"),
        (TRACKED.into(), "t,x,y\n0,0,0\n1,1,0\n2,0,0\n", "single point"),
    ] {
        let scratch = Scratch::with_case(&case("epsilon: 0.1", &body, ""));
        scratch.write("beat.csv", table);
        scratch.try_run("case.ron", &[]).with(2, &[words]);
    }
}
