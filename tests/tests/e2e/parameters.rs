//! Numbers that a case names for its formulas.

use crate::scratch::Scratch;

/// A case that has every kind of formula, each with the number `{a}`.
const EVERYWHERE: &str = r#"(
    parameters: {"a": 0.5},
    fluid: (epsilon: 0.1, flow: Formula(["{a}*y", "0", "0"])),
    bodies: [
        (name: "chain", points: Curve(coordinates: ["s", "{a}*s^2", "0"], from: 0, to: 1, count: 6), forces: [
            Springs(links: Chain, law: Hooke(1), rest: Formula("l0*(1 + {a}*t)")),
            Bending(along: Chain, stiffness: 0.01, curvature: Formula("{a}*s")),
            Tether(to: Formula(["x0", "y0", "{a}*t"]), stiffness: 1),
            External(["0", "{a}*x", "0"]),
        ]),
        (name: "rod", points: Tube(centerline: ["s", "3 + {a}*s", "0"], from: 0, to: 1, radius: 0.3, count: 30),
         motion: Swimming(path: Formula(["x0", "y0", "z0 + {a}*t"]), slip: ["{a}", "0", "0"])),
        (name: "tail", points: Line(from: [0, -3, 0], to: [1, -3, 0], count: 9), motion: Prescribed(path: Angle("{a}*s*t"))),
    ],
    time: (end: 0.1, steps: 2),
    estimate: (goal: Formula(body: "chain", formula: "{a}*x"), against: Discrete),
    output: (probes: Curve(coordinates: ["s", "0", "1 + {a}"], from: 0, to: 1, count: 2)),
)"#;

#[test]
fn a_parameter_is_its_number_in_every_formula_and_settings_reach_it() {
    let named = Scratch::with_case(&EVERYWHERE.replace("{a}", "a"));
    for (number, settings) in [("0.5", &[][..]), ("(-0.25)", &["parameters.a=-0.25"])] {
        let written_out = Scratch::with_case(&EVERYWHERE.replace("{a}", number)).run("case.ron", &[]);
        let run = named.run("case.ron", settings);
        assert_eq!(run.points, written_out.points);
        assert_eq!(run.corrected(), written_out.corrected());
    }
    named.call(&["flow", "out", "--at", "0,9,0"]).with(0, &[]);
    named.call(&["sweep", "case.ron", "--set", "parameters.a=0.1,0.2", "--out", "sweep"]).with(0, &[]);
}

#[test]
fn a_faulty_name_is_refused_with_its_place() {
    let with = |parameters: &str, speed: &str| {
        Scratch::with_case(&format!(
            "(\n{parameters}\nfluid: (epsilon: 0.1, flow: Formula([\"{speed}\", \"0\"])),\n\
             bodies: [(name: \"a\", points: List([[0, 0]]))], time: (end: 1, steps: 1))"
        ))
    };
    for (name, words) in [
        ("t", "is a variable"),
        ("x0", "is a variable"),
        ("sin", "is a function"),
        ("pi", "a constant"),
        ("2a", "cannot use"),
    ] {
        let scratch = with(&format!("parameters: {{\"{name}\": 1}},"), "1");
        scratch.try_run("case.ron", &[]).with(2, &["case.ron:2", "parameters", words]);
    }
    with("parameters: {\"rate\": 1, \"rate\": 2},", "rate")
        .try_run("case.ron", &[])
        .with(2, &["`rate`", "twice"]);
    let scratch = with("parameters: {\"rate\": 1},", "rat");
    scratch.try_run("case.ron", &[]).with(2, &["`rat` is unknown", "rate"]);
    scratch.try_run("case.ron", &["parameters.rat=2"]).with(2, &["no field `rat`", "rate"]);
    with("", "1").try_run("case.ron", &["parameters.rate=2"]).with(2, &["names no parameters"]);
}

#[test]
fn a_case_may_leave_its_fluid_out() {
    let scratch = Scratch::with_case(
        "(bodies: [(name: \"a\", points: Sphere(center: [0, 0, 0], radius: 1, count: 40), motion: Prescribed(path: Translate([1, 0, 0])))])",
    );
    scratch.run("case.ron", &[]).holds(6.0 * std::f64::consts::PI, 0.0);
}
