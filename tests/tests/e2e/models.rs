//! Walls, constraints, forces, flows and goals: each with its estimate, and against what theory says.

use std::f64::consts::PI;

use crate::scratch::{Scratch, case, distance};

const ARC: &str =
    r#"points: Curve(coordinates: ["s", "1 + 0.3*sin(3*s)"], from: 0, to: 1, count: 8, closed: false)"#;
const HELIX: &str = r#"points: Curve(coordinates: ["0.4*cos(4*s)", "0.4*sin(4*s)", "0.5 + s"], from: 0, to: 1, count: 8, closed: false)"#;
const CHAIN: &str = "Springs(links: Chain, law: Hooke(8), rest: Length(0.15))";
const BALL: &str = "points: Sphere(center: [1, 0.2, 1], radius: 0.3, count: 20)";

#[track_caller]
fn estimated_within_one_percent(text: &str) {
    let effectivity = Scratch::with_case(text).effectivity("case.ron", &["time.steps=40"], 4.0);
    assert!((effectivity - 1.0).abs() < 0.01, "{effectivity} for {text}");
}

#[test]
fn every_force_is_estimated() {
    let forces = [
        r#"Bending(along: Chain, stiffness: 0.02, curvature: Formula("3*sin(5*s - 4*t)"))"#,
        r#"Bending(along: Loop, stiffness: 0.001, curvature: Constant(1))"#,
        r#"Springs(links: Within(0.5), law: Fiber(20), rest: Formula("l0 * (1 + 0.3*s*sin(5*t))"))"#,
        r#"Springs(links: List([[0, 7], (2, 5)]), law: Power(stiffness: 4, exponent: 3), rest: List([0.5, 0.1]), stiffness: List([1, 2]))"#,
        r#"Maxwell(links: Chain, law: Fiber(30), viscosity: 10, rest: Length(0.25))"#,
        "Repulsion(range: 0.6, strength: 3)",
    ];
    for force in forces {
        for points in [ARC, HELIX] {
            let body = format!("{points}, forces: [{CHAIN}, {force}]");
            estimated_within_one_percent(&case("epsilon: 0.1, flow: Shear(1)", &body, ""));
        }
    }
    let in_the_plane = [
        r#"Tether(to: Formula(["x0 + 0.2*sin(4*t)", "y0 * (1 + s*t)"]), stiffness: 5, points: List([0, 7]))"#,
        r#"External(["y*cos(5*t)", "-x^2"])"#,
        "LinearBeams(List([[0, 1, 2, 3, 0.1, 0], [4, 5, 6, 2, 0, 0]])), TorsionalBeams(List([[1, 2, 3, 50, 0.02]]))",
    ];
    for force in in_the_plane {
        estimated_within_one_percent(&case(
            "epsilon: 0.1, blob: Algebraic",
            &format!("{ARC}, weights: ArcLength, forces: [{CHAIN}, {force}]"),
            "",
        ));
    }
}

#[test]
fn every_flow_and_boundary_is_estimated() {
    let fluids = [
        "flow: Strain(1)",
        "flow: Rotation(2), boundary: Sphere(center: [0, 0, 1], radius: 1.2)",
        "flow: Poiseuille(speed: 2, width: 3), boundary: Wall(normal: Z, at: 0)",
        r#"flow: Formula(["sin(z)*cos(4*t)", "x*z", "0"])"#,
    ];
    for fluid in fluids {
        estimated_within_one_percent(&case(
            &format!("epsilon: 0.1, {fluid}"),
            &format!("{HELIX}, forces: [{CHAIN}, Gravity([0, 0, -0.2])]"),
            "",
        ));
    }
}

#[test]
fn every_goal_is_estimated() {
    let goals = [
        r#"Formula(body: "a", point: 7, formula: "x*y + sin(t)")"#,
        r#"Formula(body: "a", formula: "hypot(x, y)")"#,
        r#"Distance(from: ("a", 0), to: ("a", 7))"#,
        "Energy",
        "TimeAverage(Energy)",
        r#"TimeAverage(Position(body: "a", point: 0, axis: X))"#,
    ];
    let body = format!(
        "{ARC}, forces: [{CHAIN}, Maxwell(links: Within(0.4), law: Strain(0.5), viscosity: 1), Bending(along: Chain, stiffness: 0.01)]"
    );
    for goal in goals {
        estimated_within_one_percent(&case(
            "epsilon: 0.1, flow: Shear(1)",
            &body,
            &format!("estimate: (goal: {goal})"),
        ));
    }
}

#[test]
fn constraints_and_interactions_combine_and_are_estimated() {
    let paths = [
        "Fixed",
        "Translate([0.5, 0, 0])",
        "Rotate(center: [0, 0, 0], rate: [0, 0, 1])",
        r#"Formula(["x0", "y0 + 0.1*sin(5*t)", "z0"])"#,
    ];
    let between = r#"interactions: [Springs(between: ("a", "ball"), links: List([[7, 0]]), law: Hooke(1), rest: Length(0.5)),
        Maxwell(between: ("ball", "a"), links: Within(0.7), law: Hooke(0.1), viscosity: 0.2), Repulsion(range: 0.2, strength: 1)]"#;
    for (path, solver) in paths.into_iter().zip(["Auto", "Lu", "Auto", "Gmres"]) {
        let bodies = format!(
            r#"{HELIX}, forces: [{CHAIN}], motion: Prescribed(points: Below(axis: Z, at: 0.7), path: {path})),
            (name: "ball", {BALL}, motion: Rigid(force: [0, 1, 0], torque: [0.2, 0, 0])),
            (name: "dye", points: List([[0, 0, 1], [1, 1, 1]]), motion: Tracer"#
        );
        estimated_within_one_percent(&case(
            &format!("epsilon: 0.1, flow: Shear(0.5), boundary: Wall(normal: Z, at: 0), solver: {solver}"),
            &bodies,
            between,
        ));
    }
    let disc =
        "points: Circle(center: [0, 1], radius: 0.5, count: 16), motion: Rigid(force: [0, -3], torque: [1])";
    estimated_within_one_percent(&case(
        "epsilon: 0.05, flow: Shear(1), boundary: Wall(normal: Y, at: 0)",
        disc,
        "",
    ));
}

#[test]
fn a_rigid_body_passes_its_force_and_torque_to_the_fluid() {
    let run = Scratch::with_case(&case(
        "epsilon: 0.1",
        &format!("{BALL}, motion: Rigid(force: [0, 1, 0], torque: [0.2, 0, 0])"),
        "",
    ))
    .run("case.ron", &[]);
    assert!(
        (run.number("/bodies/0/force/1") - 1.0).abs() < 1e-10
            && (run.number("/bodies/0/torque/0") - 0.2).abs() < 1e-10
    );
    assert!(
        run.ended.out.contains("the force (0, 1.0000e0, 0) and the torque (2.0000e-1, 0, 0)"),
        "{}",
        run.ended.out
    );
}

#[test]
fn prescribed_points_follow_their_paths() {
    let end = |path: &str| {
        let body = format!("points: List([[1, 0], [3, 0]]), motion: Prescribed(path: {path})");
        Scratch::with_case(&case("epsilon: 0.1", &body, ""))
            .run("case.ron", &["time.method=Rk6", "time.steps=30"])
            .points
    };
    assert!(
        distance(&end(&format!("Rotate(center: [2, 0], rate: [{}])", PI / 2.0)), &[2.0, -1.0, 2.0, 1.0])
            < 1e-10
    );
    assert!(distance(&end(r#"Formula(["x0 * (1 + t^2)", "s * t"])"#), &[2.0, 0.0, 6.0, 1.0]) < 1e-12);
}

#[test]
fn a_maxwell_link_relaxes_at_its_analytic_rate() {
    // Held at L = 2, L - l falls as exp(-E t / η), and Hooke's energy as its square.
    let body = "points: List([[0, 0, 0], [2, 0, 0]]), motion: Prescribed(), forces: [Maxwell(links: Chain, law: Hooke(3), viscosity: 2, rest: Length(1))]";
    let run = Scratch::with_case(&case("epsilon: 0.1", body, "estimate: (goal: Energy)"))
        .run("case.ron", &["time.steps=30"]);
    assert!(
        (run.error() / (1.5 * (-3f64).exp() - run.number("/estimate/value")) - 1.0).abs() < 0.01
            && run.error().abs() < 1e-7
    );
}

#[test]
fn the_swimmer_moves_against_its_wave_as_the_square_of_the_amplitude() {
    let scratch = Scratch::new();
    let speed = |amplitude: f64| {
        let at = |end: u32| {
            let settings = [&format!("amplitude={amplitude}"), &format!("time.end={end}"), "estimate=None"];
            scratch.run("swimmer", &settings).number("/bodies/0/centroid/0")
        };
        at(3) - at(2)
    };
    let small = speed(0.25);
    let double = speed(0.5);
    assert!(small < 0.0 && (double / small - 4.0).abs() < 0.02, "{small} and {double}");
}

#[test]
fn tracers_follow_the_named_flows() {
    let e = 1f64.exp();
    let flows = [
        ("Shear(2)", [3.0, 1.0]),
        ("Strain(1)", [e, 1.0 / e]),
        ("Rotation(3.141592653589793)", [-1.0, -1.0]),
        ("Poiseuille(speed: 4, width: 4)", [4.0, 1.0]),
    ];
    for (flow, end) in flows {
        let run = Scratch::with_case(&case(
            &format!("epsilon: 0.1, flow: {flow}"),
            "points: List([[1, 1]]), motion: Tracer",
            "",
        ))
        .run("case.ron", &["time.steps=200"]);
        assert!(distance(&run.points, &end) < 1e-8, "{flow}");
    }
}

#[test]
fn unphysical_flows_and_forces_get_warnings() {
    let warned = |fluid: &str, forces: &str| {
        let run = Scratch::with_case(&case(
            &format!("epsilon: 0.1, {fluid}"),
            &format!("{ARC}, forces: [{CHAIN}, {forces}]"),
            "",
        ))
        .run("case.ron", &[]);
        ["divergence-free", "slips on the wall", "Stokes' paradox"].map(|words| run.warns(words))
    };
    assert_eq!(warned("flow: Formula([\"x*t\", \"0\"])", ""), [true, false, false]);
    assert_eq!(
        warned("flow: Shear(1), boundary: Wall(normal: Y, at: -1)", "Gravity([0, -0.1])"),
        [false, true, false]
    );
    assert_eq!(warned("flow: Shear(1)", "Gravity([0, -0.1])"), [false, false, true]);
}

#[test]
fn a_point_that_leaves_the_fluid_stops_the_run() {
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.1, flow: Formula([\"0\", \"-2\"]), boundary: Wall(normal: Y, at: 0)",
        "points: List([[0, 1.1]])",
        "",
    ));
    scratch.try_run("case.ron", &[]).with(1, &["after t = 0.5", "point 0", "left the fluid"]);
    assert_eq!(scratch.json("out/report.json")["steps"], 5);
}

#[test]
fn the_fast_sum_reports_its_error_and_doubts_an_estimate_that_it_could_spoil() {
    let scratch = Scratch::new();
    let with = |sum: &str| {
        scratch.run(
            "shear-circle",
            &[
                "points=1200",
                "time.steps=12",
                "time.method=Heun",
                "estimate.against=Discrete",
                &format!("fluid.summation={sum}"),
            ],
        )
    };
    let direct = with("Direct");
    let fine = with("Fast(1e-9)");
    let coarse = with("Fast(1e-2)");
    assert!(
        direct.report["summation"]["method"] == "direct" && fine.ended.out.contains("fast, asked for 1e-9")
    );
    assert!(
        fine.is_reliable()
            && (fine.error() / direct.error() - 1.0).abs() < 1e-4
            && (1e-16..1e-9).contains(&fine.number("/summation/measured_error"))
    );
    assert!(!coarse.is_reliable() && coarse.warns("the fast sum may add"), "{:#}", coarse.report);
}

#[test]
fn the_fast_sum_keeps_its_accuracy_on_a_network_whose_forces_cancel() {
    let settings = [
        "points=20000",
        "r_connect=0.043",
        "epsilon=0.01",
        "time.end=0.01",
        "time.method=Euler",
        "time.steps=1",
        "estimate=None",
        "fluid.summation=Fast(1e-6)",
    ];
    let measured = Scratch::new().run("fiber-network", &settings).number("/summation/measured_error");
    assert!((1e-9..1e-6).contains(&measured), "{measured}");
}

#[test]
fn the_error_of_gmres_counts_where_the_fast_sum_is_better_than_asked() {
    let scratch = Scratch::with_case(
        r#"(
            fluid: (epsilon: 0.13, boundary: Wall(normal: Y, at: 0), flow: Shear(1)),
            bodies: [(
                name: "a",
                points: Circle(center: [0, 2], radius: 0.3, count: 12),
                motion: Rigid(force: [2, 1], torque: [1]),
            )],
            time: (end: 1, method: DormandPrince, steps: Fixed(18)),
            estimate: (goal: TimeAverage(Centroid(body: "a", axis: X)), against: Discrete),
        )"#,
    );
    let exact = scratch.run("case.ron", &["fluid.solver=Lu"]);
    let loose = scratch.run("case.ron", &["fluid.solver=Gmres", "fluid.summation=Fast(1e-5)"]);
    let missed = loose.number("/estimate/value") - exact.number("/estimate/value");
    assert!(loose.number("/summation/measured_error") < 1e-12 && missed.abs() > loose.error().abs());
    assert!(exact.is_reliable() && !loose.is_reliable() && loose.warns("the fast sum may add"));
}

#[test]
fn a_beam_that_names_one_point_twice_has_the_forces_of_its_energy() {
    let run = |forces: &str| {
        let body = format!("points: List([[0, 0], [1, 0.5]]), forces: [{forces}]");
        let rest = "time: (end: 1, steps: Fixed(4)), estimate: None";
        Scratch::with_case(&case("epsilon: 0.1", &body, rest)).run("case.ron", &[])
    };
    let beams = run("LinearBeams(List([[0, 1, 1, 2, 0, 0]])), TorsionalBeams(List([[0, 0, 1, 5, 0.3]]))");
    let spring = run("Springs(links: Chain, law: Hooke(2), rest: Length(0))");
    assert!(beams.warns("beam 0 is the first that names one point twice"));
    assert!(spring.points[0] > 0.1 && crate::scratch::distance(&beams.points, &spring.points) < 1e-12);
}
