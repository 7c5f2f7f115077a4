//! Derivatives through the command, against closed forms and against central differences of whole runs.

use std::f64::consts::PI;

use serde_json::Value;

use crate::scratch::{Ended, Scratch, case, instant};

const CENTROID: &str = "estimate: (goal: Centroid(body: \"a\", axis: X))";
/// Four points that no symmetry relates, with five links between them.
const NET: &str = "points: List([[0, 0, 1], [0.5, 0.1, 1.1], [0.4, 0.6, 0.9], [-0.1, 0.5, 1.3]])";
const LINKS: &str = "links: List([[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]])";

impl Scratch {
    pub(crate) fn try_gradient(&self, target: &str, paths: &[&str], settings: &[&str]) -> Ended {
        let mut arguments = vec!["gradient", target, "--out", "derivatives"];
        arguments.extend(paths.iter().flat_map(|path| ["--with", path]));
        self.call_with(&arguments, settings)
    }

    /// `gradient.json` of `case.ron`.
    #[track_caller]
    pub(crate) fn gradient(&self, paths: &[&str], settings: &[&str]) -> Value {
        self.try_gradient("case.ron", paths, settings).with(0, &[]);
        self.json("derivatives/gradient.json")
    }

    /// The derivatives by one `path` of `case.ron`, which must be reliable.
    #[track_caller]
    pub(crate) fn derivative(&self, path: &str, settings: &[&str]) -> Value {
        let found = self.gradient(&[path], settings);
        assert_eq!(found["reliable"], true, "{found:#}");
        found["gradient"][path].clone()
    }

    /// The central difference of whole runs of a `target` with their time error removed, as `moved` sets an offset.
    #[track_caller]
    pub(crate) fn difference(&self, target: &str, step: f64, moved: impl Fn(f64) -> String) -> f64 {
        let quickly = ["estimate.against=Discrete", "estimate.split=false", "estimate.verify=false"];
        let value = |offset: f64| self.run(target, &[&quickly[..], &[&moved(offset)]].concat()).corrected();
        (value(step) - value(-step)) / (2.0 * step)
    }

    /// Asserts that the derivative of `case.ron` by each path is that of whole runs, given the number's value.
    #[track_caller]
    pub(crate) fn agrees_with_differences(&self, numbers: &[(&str, f64)]) {
        let paths: Vec<_> = numbers.iter().map(|(path, _)| *path).collect();
        let found = self.gradient(&paths, &[]);
        assert_eq!(found["reliable"], true, "{found:#}");
        for &(path, value) in numbers {
            let step = 1e-4 * if value == 0.0 { 1.0 } else { value };
            let difference =
                self.difference("case.ron", step, |offset| format!("{path}={:?}", value + offset));
            assert_near(&found["gradient"][path], difference, path);
        }
    }
}

#[track_caller]
pub(crate) fn assert_near(found: &Value, exact: f64, what: &str) {
    let is_near = found.as_f64().is_some_and(|found| (found - exact).abs() <= 1e-3 * exact.abs());
    assert!(is_near && exact != 0.0, "{what}: {found} is not {exact}");
}

/// A tethered point that starts at x = 1, so that `x(T) = exp(-k T / 4πμε)`.
pub(crate) fn tethered(time: &str) -> Scratch {
    let body = "points: List([[1, 0, 0]]), forces: [Tether(to: List([[0, 0, 0]]), stiffness: 3)]";
    Scratch::with_case(&case(
        "epsilon: 0.1, viscosity: 2",
        body,
        &format!("time: (end: 1.5, {time}), {CENTROID}"),
    ))
}

#[test]
fn every_method_gives_the_derivative_with_no_time_error() {
    let exponent = 3.0 * 1.5 / (4.0 * PI * 2.0 * 0.1);
    let slope = exponent * (-exponent).exp();
    let exact = [
        ("bodies.a.forces.Tether.stiffness", -slope / 3.0),
        ("fluid.epsilon", slope / 0.1),
        ("fluid.viscosity", slope / 2.0),
        ("time.end", -slope / 1.5),
        ("bodies.a.points.0.0.0", (-exponent).exp()),
    ];
    for time in [
        "method: Euler, steps: 12",
        "method: Heun, steps: Tolerance(1e-3)",
        "steps: 3",
        "method: Rk6, steps: Local(1e-4)",
        "method: Implicit, steps: 2",
    ] {
        let found = tethered(time).gradient(&exact.map(|(path, _)| path), &[]);
        for (path, exact) in exact {
            assert_near(&found["gradient"][path], exact, time);
        }
        assert_near(&found["value"], (-exponent).exp(), time);
    }
}

#[test]
fn the_output_says_what_it_is_and_is_doubted_with_the_estimate() {
    let scratch = tethered("steps: 40");
    let ended = scratch.try_gradient("case.ron", &["time.end", "bodies.a.points"], &[]).with(0, &[]);
    assert!(ended.out.contains("no spatial correction") && ended.out.contains("by time.end"), "{ended:?}");
    let table = scratch.read("derivatives/gradient.csv");
    assert!(
        table.starts_with("path,row,column,derivative\ntime.end,,,-0.1")
            && table.contains("bodies.a.points,0,2,"),
        "{table}"
    );

    let cubic = "bodies.a.forces=[External([\"-3*x^3\", \"0\", \"0\"])]";
    let too_long = [cubic, "time.method=Euler", "time.steps=1", "time.end=0.8"];
    let of_the_run = scratch.run("case.ron", &too_long).report["estimate"]["doubt_codes"].clone();
    let found = scratch.gradient(&["fluid.epsilon"], &too_long);
    assert!(found["reliable"] == false && found["doubt_codes"] == of_the_run, "{found:#}");
}

#[test]
fn what_is_no_real_number_is_refused_with_the_reason() {
    let scratch = Scratch::new();
    let goal = "estimate.goal=Energy";
    for (path, words) in [
        ("points", "a whole number"),
        ("bodies.network.points.seed", "a whole number"),
        ("flow", "a choice"),
        ("time.method", "a choice"),
        ("time.steps", "a count"),
        ("bodies.network.name", "a formula or a name"),
        ("fluid", "several fields"),
        ("bodies", "several fields"),
        ("bodies.network.forces", "a list of parts"),
        ("fluid.epsilom", "did you mean `epsilon`"),
        ("modulos", "did you mean `modulus`"),
        ("output.frames", "changes no result"),
        ("", "there is no field"),
    ] {
        scratch
            .try_gradient("fiber-network", &[path], &[goal])
            .with(2, &[&format!("`{path}` has no derivative"), words]);
    }
    scratch.try_gradient("fiber-network", &["modulus"], &[]).with(2, &["estimate.goal", "has no value"]);
    scratch.try_gradient("fiber-network", &["modulus"], &["estimate=None"]).with(2, &["no goal"]);
    assert!(!scratch.path("derivatives").exists());

    let body = "points: List([[0, 0, 0]]), forces: [External([\"abs(a)\", \"0\", \"0\"])]";
    let at_a_kink =
        Scratch::with_case(&case("epsilon: 0.1", body, &format!("parameters: {{\"a\": 0}}, {CENTROID}")));
    at_a_kink.try_gradient("case.ron", &["parameters.a"], &[]).with(2, &["a kink at this very value"]);
}

#[test]
fn a_scenarios_parameter_moves_all_that_follows_from_it() {
    let scratch = Scratch::new();
    scratch.try_gradient("sperm", &["amplitude"], &[]).with(0, &[]);
    let difference = scratch.difference("sperm", 1e-3, |offset| format!("amplitude={}", 7.0 + offset));
    assert_near(&scratch.json("derivatives/gradient.json")["gradient"]["amplitude"], difference, "amplitude");
}

#[test]
fn an_instant_has_derivatives_and_a_chosen_epsilon_follows_its_shape() {
    let body = "points: Ellipsoid(center: [0, 0, 2], semi_axes: [1, 1, 1], count: 60), motion: Prescribed(path: Translate([1, 0, 0]))";
    let scratch = Scratch::with_case(&instant("boundary: Wall(normal: Z, at: 0)", body, ""));
    let epsilon = scratch.run("case.ron", &["estimate.against=Discrete"]).number("/epsilon");
    scratch.agrees_with_differences(&[
        ("fluid.boundary.at", 0.0),
        ("fluid.epsilon", epsilon),
        ("bodies.a.place.scale", 1.0),
        ("bodies.a.epsilon", epsilon),
    ]);

    // In free space the drag is proportional to the size. The tie between the axes is held, not crossed.
    let found = scratch.gradient(&["bodies.a.points.semi_axes"], &["fluid.boundary=None"]);
    let sum: f64 = found["gradient"]["bodies.a.points.semi_axes"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(Value::as_f64)
        .sum();
    assert_near(&found["value"], sum, "all axes");
}

#[test]
fn kinks_that_move_with_a_number_count() {
    let mobility = 1.0 / (4.0 * PI * 0.1);
    let body =
        "points: List([[0, 0, 0]]), forces: [External([\"1 + 2*(t < off) + 4*(t < 0.5)\", \"0\", \"0\"])]";
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.1",
        body,
        &format!("parameters: {{\"off\": 0.33}}, {CENTROID}"),
    ));
    for settings in [&[][..], &["time.method=Implicit"]] {
        assert_near(&scratch.derivative("parameters.off", settings), 2.0 * mobility, "the switch");
    }
    for (path, setting) in [
        ("parameters.off", "parameters.off=0.5"),
        ("parameters.off", "parameters.off=1"),
        ("time.end", "time.end=0.5"),
    ] {
        scratch.try_gradient("case.ron", &[path], &[setting]).with(2, &["another slope on each side"]);
    }
    // A kink with no jump may lie on the end.
    let rectified = "bodies.a.forces=[External([\"1 + abs(sin(2*pi*t))\", \"0\", \"0\"])]";
    assert_near(&scratch.derivative("time.end", &[rectified]), mobility, "the end on a kink");
    // The power is 49 m before the switch, and 25 m after it.
    let power = ["estimate.goal=TimeAverage(Power)"];
    assert_near(&scratch.derivative("parameters.off", &power), 24.0 * mobility, "the power");
    let average = 0.33 * 49.0 + 0.17 * 25.0 + 0.5;
    assert_near(&scratch.derivative("time.end", &power), (1.0 - average) * mobility, "the end");
}

#[test]
fn a_wave_or_a_pulse_with_no_amplitude_is_not_passed_over() {
    let mobility = 1.0 / (4.0 * PI * 0.1);
    let force = "1 + wave*cos(80*pi*t)^2 + pulse*exp(-((t - 0.33)/1e-4)^2)";
    let body = format!("points: List([[0, 0, 0]]), forces: [External([\"{force}\", \"0\", \"0\"])]");
    let rest = format!("parameters: {{\"wave\": 1e-17, \"pulse\": 0}}, {CENTROID}");
    let scratch = Scratch::with_case(&case("epsilon: 0.1", &body, &rest));
    let found = scratch.gradient(&["parameters"], &[]);
    assert_near(&found["gradient"]["parameters.wave"], 0.5 * mobility, "the wave");
    assert_near(&found["gradient"]["parameters.pulse"], 1e-4 * PI.sqrt() * mobility, "the pulse");
}

#[test]
fn a_jump_in_space_is_doubted_and_a_kink_is_not() {
    let with_the_force = |force: &str| {
        let body = format!("points: List([[0, 0, 0]]), forces: [External([\"{force}\", \"0\", \"0\"])]");
        Scratch::with_case(&case(
            "epsilon: 0.1",
            &body,
            &format!("time: (end: 1, steps: Tolerance(1e-7)), {CENTROID}"),
        ))
    };
    for force in ["1 + (x > 0.3)", "2 + (x - 0.3)/abs(x - 0.3)"] {
        let found = with_the_force(force).gradient(&["fluid.viscosity"], &["time.steps=50"]);
        assert!(found["doubt_codes"].as_array().unwrap().contains(&"crosses-a-jump".into()), "{found:#}");
    }
    // Beyond the kink, x + 0.7 grows exponentially.
    let mobility = 1.0 / (4.0 * PI * 0.1);
    let found = with_the_force("1 + (x > 0.3)*(x - 0.3)").derivative("fluid.viscosity", &[]);
    assert_near(&found, -mobility * (mobility - 0.3).exp(), "the kink");
}

#[test]
fn each_entry_of_a_table_has_its_own() {
    let forces = format!(
        "forces: [Maxwell({LINKS}, law: Fiber(9), viscosity: 20, stiffness: File(\"k.csv\")), \
         Bending(along: Chain, stiffness: 0.01), Tether(to: Initial, stiffness: 1, points: Below(axis: X, at: 0))]"
    );
    let body = format!("{NET}, weights: List([1, 2, 1, 1]), {forces}");
    let fluid = "epsilon: 0.2, flow: Shear(1), boundary: Wall(normal: Z, at: 0)";
    let scratch = Scratch::with_case(&case(
        fluid,
        &body,
        "time: (end: 1, steps: 30), estimate: (goal: TimeAverage(Power))",
    ));
    scratch.write("k.csv", "1\n2\n0.5\n1\n3\n");
    let paths = ["bodies.a.forces.0.stiffness", "bodies.a.points", "bodies.a.weights"];
    let found = &scratch.gradient(&paths, &[])["gradient"];
    for link in 0..5 {
        let moved = |offset: f64| {
            let mut factors = [1.0, 2.0, 0.5, 1.0, 3.0];
            factors[link] += offset;
            format!("{}=List({factors:?})", paths[0])
        };
        assert_near(&found[paths[0]][link], scratch.difference("case.ron", 1e-4, moved), "a link");
    }
    for (point, axis, at) in [(1, 0, 0.5), (2, 1, 0.6), (3, 2, 1.3), (0, 2, 1.0)] {
        let moved = |offset: f64| format!("{}.0.{point}.{axis}={}", paths[1], at + offset);
        assert_near(&found[paths[1]][point][axis], scratch.difference("case.ron", 1e-4, moved), "a point");
    }
    let moved = |offset: f64| format!("{}.0.1={}", paths[2], 2.0 + offset);
    assert_near(&found[paths[2]][1], scratch.difference("case.ron", 1e-4, moved), "a weight");

    // Point 0 stands on the edge of the selection, and stays in it.
    let held = scratch.derivative(paths[1], &["bodies.a.forces.Tether.points=List([0, 3])"]);
    assert_near(&found[paths[1]][0][0], held[0][0].as_f64().unwrap(), "the edge");
}

#[test]
fn links_that_a_search_finds_are_held_even_at_a_tie() {
    let body = "points: Line(from: [0, 0, 0], to: [0, 0, 1], count: 5), forces: [Springs(links: Within(0.25), law: Hooke(2))]";
    let scratch = Scratch::with_case(&case("epsilon: 0.2, flow: Shear(1)", body, "estimate: (goal: Energy)"));
    for path in ["bodies.a.points.to.2", "bodies.a.forces.0.rest"] {
        assert_eq!(
            scratch.derivative(path, &[]),
            scratch.derivative(path, &["bodies.a.forces.0.links=Chain"])
        );
    }
    let found = scratch.gradient(&["bodies.a.forces.0.links"], &[]);
    assert!(
        found["gradient"]["bodies.a.forces.0.links"] == 0.0 && found["warning_codes"][0] == "held-fixed",
        "{found:#}"
    );
}

#[test]
fn a_rod_on_a_rigid_head_has_them_through_its_clamp() {
    let text = "(fluid: (epsilon: 0.1, flow: Shear(0.5)), parameters: {\"bend\": 1.5}, time: (end: 0.5, method: Implicit, steps: 8),
        bodies: [(name: \"head\", points: Sphere(center: [0, 0, 0], radius: 0.2, count: 12), motion: Rigid(torque: [0.1, 0, 0])),
            (name: \"a\", points: Line(from: [0.3, 0, 0], to: [1, 0.1, 0], count: 7),
             forces: [Filament(stretch: 1000, bending: 0.05, curvature: Formula(\"bend*sin(3*s - t)\"), start: ClampedTo(\"head\"))])],
        estimate: (goal: TimeAverage(Spin(body: \"head\", axis: Y))))";
    Scratch::with_case(text).agrees_with_differences(&[
        ("parameters.bend", 1.5),
        ("bodies.head.points.radius", 0.2),
        ("bodies.a.points.to.0", 1.0),
        ("bodies.a.forces.0.twisting", 0.05 * 2.0 / 3.0),
        ("fluid.epsilon", 0.1),
        ("fluid.flow.0", 0.5),
    ]);
}

#[test]
fn the_end_of_a_stiff_run_moves_the_goal_at_its_velocity() {
    let body = "points: Line(from: [0, 0], to: [1, 0], count: 17), \
                forces: [Filament(stretch: 1000, bending: 0.05, curvature: Formula(\"6*sin(2*pi*(s - t))\"))]";
    let rest = "time: (end: 1, method: Implicit, steps: 40), estimate: (goal: Position(body: \"a\", point: 0, axis: X))";
    Scratch::with_case(&case("epsilon: 0.02", body, rest)).agrees_with_differences(&[("time.end", 1.0)]);
}

#[test]
fn an_entry_with_no_derivative_is_left_empty_and_warned_of() {
    let body = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 5), forces: [Filament(stretch: 5, bending: 0.01, curvature: Constant(1))]";
    let scratch = Scratch::with_case(&case("epsilon: 0.3", body, CENTROID));
    let found = scratch.gradient(&["bodies.a.points"], &[]);
    for row in found["gradient"]["bodies.a.points"].as_array().unwrap() {
        assert!(row[0].is_f64() && row[1].is_f64() && row[2].is_null(), "{found:#}");
    }
    assert!(found["warning_codes"].as_array().unwrap().contains(&"no-derivative".into()), "{found:#}");
    let run =
        scratch.run("case.ron", &["estimate.against=Discrete", "estimate.inputs={\"bodies.a.points\": 0.1}"]);
    assert_eq!(run.report["estimate"]["inputs"]["reliable"], false);
}

#[test]
fn a_tilt_that_makes_another_model_is_refused_in_any_units() {
    for length in [1e-6, 1.0, 1e9_f64] {
        for (to, path, words) in [
            (format!("[{length:?}, 0, 0]"), "to.2", "leave its plane"),
            (format!("[0, 0, {length:?}]"), "to.0", "starts along z"),
        ] {
            let twisting = if path == "to.0" { "twisting: 1," } else { "" };
            let body = format!(
                "points: Line(from: [0, 0, 0], to: {to}, count: 5), \
                 forces: [Filament(stretch: {:?}, bending: 1, {twisting} curvature: Constant({:?}), start: Clamped)]",
                100.0 / length.powi(2),
                1.0 / length
            );
            let rest = format!("time: (end: {:?}, method: Implicit, steps: 2), {CENTROID}", length.powi(4));
            Scratch::with_case(&case(&format!("epsilon: {:?}", 0.3 * length), &body, &rest))
                .try_gradient("case.ron", &[&format!("bodies.a.points.{path}")], &[])
                .with(2, &[words]);
        }
    }
}

#[test]
fn a_contact_between_the_steps_is_found() {
    let text =
        "(fluid: (epsilon: 0.05, flow: Shear(1)), interactions: [Repulsion(range: 1.02, strength: 1e4)],
        bodies: [(name: \"a\", points: List([[-5.3, 1]])), (name: \"b\", points: List([[0, 0]]))],
        time: (end: 10, steps: 8), estimate: (goal: Centroid(body: \"a\", axis: X)))";
    let scratch = Scratch::with_case(text);
    let path = "interactions.Repulsion.range";
    let found = scratch.derivative(path, &[]);
    scratch.write("case.ron", text.replace("steps: 8", "steps: 4000"));
    assert_near(
        &found,
        scratch.difference("case.ron", 1e-5, |offset| format!("{path}={}", 1.02 + offset)),
        path,
    );
}

#[test]
fn implicit_steps_do_not_damp_a_rotation_away() {
    let rest = format!("time: (end: 1, method: Implicit, steps: 10), {CENTROID}");
    let at_rest = case("epsilon: 0.1, flow: Rotation(300)", "points: List([[0, 0]]), motion: Tracer", &rest);
    let found = Scratch::with_case(&at_rest).gradient(&["bodies.a.points"], &[]);
    let by_y = found["gradient"]["bodies.a.points"][0][1].as_f64().unwrap();
    assert!(found["reliable"] == false || (by_y + 300f64.sin()).abs() < 3e-3, "{found:#}");
}

#[test]
fn threads_and_a_memory_budget_change_no_bit() {
    let scratch = Scratch::new();
    let call = |more: &[&str]| {
        let arguments = [
            "gradient",
            "biofilm",
            "--with",
            "bodies.film.points",
            "--with",
            "fluid.epsilon",
            "--out",
            "out",
        ];
        let settings = ["points=30", "time.steps=400"];
        scratch.call_with(&[&arguments[..], more].concat(), &settings).with(0, &[]);
        scratch.read("out/gradient.json")
    };
    assert_eq!(call(&["--threads", "1"]), call(&["--threads", "3", "--memory", "19MB"]));
    scratch.call(&["gradient", "biofilm", "--with", "modulus", "--memory", "1MB"]).with(2, &["--memory"]);
}
