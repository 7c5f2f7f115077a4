//! What the page and the figures show.

use std::f64::consts::PI;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;
use stokeslet::Problem;
use stokeslet_geometry::flat::max_norm;
use stokeslet_geometry::{Bounds, Vector, Vectors};

use crate::scratch::{Scratch, case, instant, kept};

fn page(scratch: &Scratch, target: &str, settings: &[&str]) -> String {
    scratch.call_with(&["run", target, "--out", "out"], settings).with(0, &[]);
    scratch.read("out/report.html")
}

/// What the page's player is given.
fn motion(page: &str) -> Value {
    serde_json::from_str(between(page, "application/json\">", "</script>")).unwrap()
}

/// The numbers of a `text` in base 64, each of this many `bytes`.
fn unpacked(text: &Value, bytes: usize) -> Vec<f64> {
    let all = STANDARD.decode(text.as_str().unwrap()).unwrap();
    all.chunks(bytes)
        .map(|word| word.iter().rev().fold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte)))
        .collect()
}

/// The vertices of the `body` with this number in the first frame, in the user's units and about any origin.
fn vertices(motion: &Value, body: usize) -> Vec<Vector> {
    let [first, count] = ["first", "count"].map(|key| motion["bodies"][body][key].as_u64().unwrap() as usize);
    let unit = motion["size"].as_f64().unwrap() / 65535.0;
    let levels = unpacked(&motion["points"], 2);
    Vectors::new(&levels, 3).part(first..first + count).iter().map(|level| level * unit).collect()
}

/// What stands between the first `start` and the next `end`.
fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    page.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[test]
fn a_solid_is_its_true_surface_with_its_traction_and_its_flow() {
    let scratch = Scratch::new();
    let ball = "points: Sphere(center: [0, 0, 0], radius: 2, count: 30), motion: Prescribed(path: Translate([0, 1, 0]))";
    scratch.write("case.ron", instant("", ball, ""));
    let page = page(&scratch, "case.ron", &[]);
    let motion = motion(&page);
    let vertices = vertices(&motion, 0);
    let center = Bounds::around(vertices.iter().copied()).center();
    assert!(
        vertices.len() > 1000
            && vertices.iter().all(|&vertex| ((vertex - center).length() - 2.0).abs() < 2e-3)
    );
    assert_eq!(unpacked(&motion["bodies"][0]["faces"], 4).len(), 3 * (2 * vertices.len() - 4));
    // Stokes' traction is 3μU/2a everywhere.
    let force = &motion["colourings"][2];
    assert!(force["label"] == "corrected traction" && force["largest"] == "0.75", "{}", force["largest"]);
    assert!(unpacked(&force["values"], 1).iter().all(|&level| level > 250.0));
    assert!(page.contains("Streamlines in the plane z = ") && page.contains(&format!("{:.3}", 12.0 * PI)));
}

#[test]
fn a_cube_keeps_its_corners() {
    let folder = kept("reference/solid-cube").join("case.ron");
    let motion = motion(&page(&Scratch::new(), folder.to_str().unwrap(), &["estimate=None"]));
    let vertices = vertices(&motion, 0);
    let bounds = Bounds::around(vertices.iter().copied());
    let half = bounds.sides().x / 2.0;
    let arms: Vec<_> = vertices.iter().map(|&vertex| (vertex - bounds.center()) / half).collect();
    assert!(arms.iter().all(|arm| (max_norm(&arm.to_array()) - 1.0).abs() < 1e-3));
    // Each corner has a vertex on each of its three faces.
    assert_eq!(arms.iter().filter(|arm| arm.length_squared() > 2.99).count(), 24);
}

#[test]
fn a_swimmer_has_its_tube_its_path_and_its_wall() {
    let page = page(&Scratch::new(), "bacterium", &["estimate.against=Discrete"]);
    let motion = motion(&page);
    assert_eq!([0, 1].map(|body| &motion["bodies"][body]["look"]), ["surface", "line"]);
    assert_eq!(
        [&motion["floor"]["corners"], &motion["paths"][0]].map(|list| list.as_array().unwrap().len()),
        [4, 9]
    );
    assert!(page.contains("The goal over time") && page.contains("class=\"unknown\""));
    assert!(page.contains("<code>head</code>") && !page[..page.find("<script").unwrap()].contains('`'));
}

#[test]
fn a_wall_is_the_floor_and_a_planar_beat_is_seen_face_on() {
    let scratch = Scratch::new();
    for (axis, normal) in ["X", "Y", "Z"].into_iter().enumerate() {
        // The line stands on the wall, and bends in a plane that holds no other axis.
        let [up, across] = [Vector::unit(axis), Vector::unit((axis + 1) % 3) + Vector::unit((axis + 2) % 3)];
        let line = format!(
            "points: Line(from: [0, 0, 0], to: {:?}, count: 9), forces: [Filament(stretch: 500, bending: 1, load: {:?}, start: Clamped)]",
            up.to_array(),
            across.to_array()
        );
        let fluid = format!("epsilon: 0.15, boundary: Wall(normal: {normal}, at: 0)");
        scratch.write(
            "case.ron",
            case(&fluid, &line, "time: (end: 1, method: Implicit, steps: 4), estimate: None"),
        );
        let motion = motion(&page(&scratch, "case.ron", &[]));
        let seen = |list: &Value| Vector::from_fn(|part| list[part].as_f64().unwrap());
        assert!((seen(&motion["floor"]["normal"]) - Vector::unit(2)).length() < 1e-6, "{}", motion["floor"]);
        let away = (0..3).map(|axis| seen(&motion["axes"][axis]).y * across[axis]).sum::<f64>();
        assert!(away.abs() < 1e-6 && motion["azimuth"] == 0.0 && motion["elevation"] == 0.0);
    }
}

#[test]
fn a_container_is_see_through_and_a_cell_is_outlined() {
    let scratch = Scratch::new();
    let instant = ["estimate=None", "time=(end: 0, steps: 0)"];
    let in_a_pipe = motion(&page(&scratch, "cell-in-pipe", &instant));
    assert_eq!([0, 1].map(|body| &in_a_pipe["bodies"][body]["is_see_through"]), [false, true]);
    assert_eq!(motion(&page(&scratch, "cilia-carpet", &instant))["lines"].as_array().unwrap().len(), 12);
}

#[test]
fn the_headline_is_the_result_and_advice_comes_only_where_it_helps() {
    let scratch = Scratch::new();
    let text = |count: usize| {
        let stroke = "radius: 0.06, motion: Swimming(path: Angle(\"sin(2*pi*(s - t))\"))";
        let line = format!("points: Line(from: [0, 0, 0], to: [1, 0, 0], count: {count}), {stroke}");
        case("", &line, "time: (end: 0.25, steps: 4), estimate: (goal: Centroid(body: \"a\", axis: X))")
    };
    for (count, is_too_sparse) in [(7, true), (16, false)] {
        scratch.write("case.ron", text(count));
        let out = scratch.call(&["run", "case.ron", "--out", "out"]).with(0, &[]).out;
        for shown in [out, scratch.read("out/report.html"), scratch.call(&["check", "case.ron"]).out] {
            assert_eq!(shown.contains("0.4 to 0.8"), is_too_sparse, "{count}");
        }
    }
    let of_the_time = page(&scratch, "case.ron", &["estimate.against=Discrete"]);
    let headline = between(&of_the_time, "<strong>", "</strong>");
    assert!(
        headline.starts_with("The x at the centroid of <code>a</code> is 0.") && !headline.contains("error")
    );
    assert!(of_the_time.contains("Its time error is") && !of_the_time.contains("take more steps"));
    let coarse = page(&scratch, "case.ron", &["estimate.against=Discrete", "time.method=Euler"]);
    assert!(coarse.contains("take more steps"));
    assert!(
        between(&page(&scratch, "case.ron", &["estimate=None"]), "<strong>", "</strong>")
            .contains("swims at")
    );
}

#[test]
fn a_goal_of_the_points_has_its_error_at_every_frame() {
    let ball = "points: Sphere(center: [0, 0, 0], radius: 1, count: 40), motion: Rigid(force: [\"6*pi*cos(t)\", 0, 0])";
    let goals = "output: (goals: [Centroid(body: \"a\", axis: X), Velocity(body: \"a\", axis: X)])";
    let rest = format!("time: (end: 2, steps: 8), estimate: (goal: Centroid(body: \"a\", axis: X)), {goals}");
    let scratch = Scratch::with_case(&case("", ball, &rest));
    let report = Problem::load(scratch.path("case.ron"), &[]).unwrap().run().unwrap().report;
    let estimate = report.estimate.unwrap();
    assert_eq!([&estimate.errors, &report.goals[1].errors], [&report.goals[0].errors, &Vec::new()]);
    for (frame, (value, error)) in estimate.values.iter().zip(&estimate.errors).enumerate().skip(1) {
        let exact = (frame as f64 / 4.0).sin();
        assert!((error / (exact - value.unwrap()) - 1.0).abs() < 1e-3, "{frame}");
    }
    assert!(
        estimate.errors.len() == 9
            && page(&scratch, "case.ron", &[]).contains("its error, checked at the end")
    );
}

#[test]
fn a_sweep_has_a_page_and_a_best_run_only_among_those_of_one_problem() {
    let scratch = Scratch::new();
    for (setting, has_a_best) in [
        ("fluid.epsilon=0.1,0.2", true),
        ("points=40,80", true),
        ("radius=1,2", false),
        ("fluid.viscosity=1,2", false),
    ] {
        let out = scratch.call_with(&["sweep", "sphere-drag", "--out", "out"], &[setting]).with(0, &[]).out;
        let page = scratch.read("out/sweep.html");
        assert_eq!([out.contains("best"), page.contains("is smallest at")], [has_a_best; 2], "{setting}");
        assert!(between(&page, "<strong>", "</strong>").contains(" from 18.8"), "{setting}");
    }
    // Steps that hardly matter are no better for cancelling a little of the spatial error.
    let steps =
        scratch.call_with(&["sweep", "shear-circle", "--out", "out"], &["points=32", "time.steps=2,4,16"]);
    assert!(!steps.with(0, &[]).out.contains("best"));
    // A tether pulls on each point.
    let tethered = "points: Sphere(center: [0, 0, 0], radius: 1, count: 20), motion: Rigid(), \
                    forces: [Tether(to: Formula([\"x0 + 1\", \"y0\", \"z0\"]), stiffness: 1)]";
    scratch.write("case.ron", instant("", tethered, ""));
    let counts = scratch.call_with(&["sweep", "case.ron", "--out", "out"], &["bodies.a.points.count=20,40"]);
    assert!(!counts.with(0, &[]).out.contains("best"));
    // The ε of a line is its radius.
    let rod = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 12), motion: Prescribed(path: Translate([1, 0, 0]))";
    scratch.write("case.ron", instant("epsilon: 0.1", rod, ""));
    for (setting, has_a_best) in [("fluid.epsilon=0.1,0.15", false), ("bodies.a.points.count=8,12", true)] {
        let out = scratch.call_with(&["sweep", "case.ron", "--out", "out"], &[setting]).with(0, &[]).out;
        assert_eq!(out.contains("best"), has_a_best, "{out}");
    }
}

#[test]
fn a_grid_may_be_a_plane_in_3d() {
    let grid = "output: (grid: (min: [-1, 0.5, -1], max: [1, 0.5, 1], count: [9, 1, 9]), probes: List([[1, 0.5, 1]]))";
    let text = case("epsilon: 0.1", "points: List([[0, 0, 0]]), forces: [Gravity([0, 0, -0.1])]", grid);
    let scratch = Scratch::with_case(&text);
    assert!(page(&scratch, "case.ron", &[]).contains("in the plane y = 0.5"));
    assert!(scratch.read("out/frames/grid-0000.vti").contains("WholeExtent=\"0 8 0 0 0 8\""));
    let last = Problem::load(scratch.path("case.ron"), &[]).unwrap().run().unwrap().frames.pop().unwrap();
    assert_eq!(last.grid.unwrap().velocity.row(80), last.probes.unwrap().velocity.row(0));
    for setting in ["output.grid.count=[9, 2, 9]", "output.grid.max=[1, 1, 1]"] {
        scratch.try_run("case.ron", &[setting]).with(2, &["For a plane"]);
    }
}

#[test]
fn a_sweep_names_what_its_error_bars_cover() {
    let scratch = Scratch::new();
    let figure = |against: &str| {
        let settings = ["fluid.epsilon=0.05,0.1", "estimate.goal=Area(body: \"cell\")", against];
        scratch.call_with(&["sweep", "shear-circle", "--out", "out"], &settings).with(0, &[]);
        scratch.read("out/sweep.svg")
    };
    assert!(figure("estimate.against=Auto").contains("corrected ± its uncertainty"));
    let of_the_time = figure("estimate.against=Discrete");
    assert!(of_the_time.contains("the rest is unknown") && !of_the_time.contains("corrected"));
}

#[test]
fn each_points_terms_add_up_to_the_sums_over_the_steps() {
    let goal = "estimate.goal=Random(samples: 4, kind: GaussianProcess(0.25))";
    let run = Problem::scenario("fiber-network", &[goal, "output.frames=4"]).unwrap().run().unwrap();
    assert!(run.report.estimate.unwrap().reliable);
    let frame = &run.frames[1];
    let so_far = run.history.iter().filter(|step| step.t < frame.t).map(|step| step.terms.unwrap());
    let [explicit, residual] =
        so_far.fold([0.0; 2], |[a, b], terms| [a + terms.explicit, b + terms.residual]);
    assert!((frame.explicit.as_ref().unwrap().sum() / explicit - 1.0).abs() < 1e-9);
    assert!((frame.residual.as_ref().unwrap().sum() / residual - 1.0).abs() < 1e-9);
    let [x, y, z] = run.history[0].adjoint_by_axis.unwrap();
    assert!((x.hypot(y).hypot(z) / run.history[0].adjoint_norm.unwrap() - 1.0).abs() < 1e-12);
}
