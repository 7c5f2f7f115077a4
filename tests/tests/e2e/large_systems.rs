//! The short cuts that large systems take: they save sums, and miss nothing that the long way finds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use stokeslet::case::Case;
use stokeslet::{Options, Problem, Ranks};

use crate::scratch::{Scratch, case, distance};

/// Tracers change nothing but the number of unknowns.
fn with_tracers(body: &str, count: usize) -> String {
    format!(
        "{body}), (name: \"dust\", points: Cloud(min: [5, 5, 5], max: [9, 9, 9], count: {count}, seed: 1), motion: Tracer"
    )
}

const CHAIN: &str = "points: Line(from: [0, 0, 0], to: [1, 0.2, 0.5], count: 8), \
                     forces: [Springs(links: Chain, law: Hooke(2), rest: Length(0.1)), External([\"sin(2*t + z)\", \"0\", \"-x\"])]";

#[test]
fn the_estimate_and_its_terms_are_those_of_the_small_system() {
    let rest = "estimate: (goal: Position(body: \"a\", point: 7, axis: Z), verify: false)";
    let [small, large] = [1, 340].map(|count| {
        Scratch::with_case(&case("epsilon: 0.1, flow: Shear(1)", &with_tracers(CHAIN, count), rest))
    });
    for (method, steps) in [
        ("Rk4", 6),
        ("Rk4", 20),
        ("Rk4", 60),
        ("Rk3", 60),
        ("DormandPrince", 30),
        ("Heun", 20),
        ("Euler", 60),
    ] {
        for split in ["estimate.split=true", "estimate.split=false"] {
            let settings = [&format!("time.method={method}"), &format!("time.steps={steps}"), split];
            let [small, large] = [&small, &large].map(|scratch| scratch.run("case.ron", &settings));
            assert!(
                (large.error() / small.error() - 1.0).abs() < 0.01,
                "{settings:?}: {} {}",
                large.error(),
                small.error()
            );
            for term in ["time/residual", "time/explicit", "time/quadrature", "regularization"]
                .iter()
                .filter(|_| split.ends_with("true"))
            {
                let [small, large] = [&small, &large].map(|run| run.number(&format!("/estimate/{term}")));
                assert!((large - small).abs() <= 0.02 * small.abs(), "{settings:?} {term}: {large} {small}");
            }
        }
    }
}

#[test]
fn stiffness_that_comes_and_goes_is_seen_however_it_arises() {
    let pulse = "points: List([[1e-9, 0, 0]]), forces: [External([\"-400*sin(pi*t)^4*x\", \"0\", \"0\"])]";
    // Here the force stays the same, and the mobility grows as the point leaves the wall.
    let lifting =
        "points: List([[1e-6, 0, 0.05]]), forces: [External([\"-390*x\", \"0\", \"30*sin(2*pi*t)\"])]";
    for (fluid, body) in
        [("epsilon: 0.1", pulse), ("epsilon: 0.1, boundary: Wall(normal: Z, at: 0)", lifting)]
    {
        for count in [1, 340] {
            let scratch = Scratch::with_case(&case(fluid, &with_tracers(body, count), "estimate: None"));
            let ended = scratch.try_run("case.ron", &["time.steps=100"]);
            assert!(
                ended.err.contains("unstable: at t = ") && !ended.err.contains("t = 0.0000"),
                "{body} {count}: {ended:#?}"
            );
            assert!(!scratch.run("case.ron", &["time.steps=140"]).has_code("unstable-step"));
        }
    }
}

#[test]
fn a_rough_sum_finds_the_stability_limit_and_leaves_a_close_call_to_the_exact_one() {
    let scratch = Scratch::new();
    let run = |step: f64| {
        let settings = [
            "points=4000",
            "r_connect=0.08",
            "epsilon=0.02",
            "time.method=Euler",
            "time.steps=1",
            "estimate=None",
        ];
        scratch.run("fiber-network", &[&settings[..], &[&format!("time.end={step}")]].concat())
    };
    let limit = run(0.1).number("/stability/stable_step");
    assert!(run(1.03 * limit).has_code("unstable-step") && !run(0.97 * limit).has_code("unstable-step"));
    let rough = run(0.65 * limit).number("/stability/stable_step");
    assert!((rough / limit - 1.0).abs() < 0.1, "{rough} {limit}");
}

/// Counts the sums over all pairs, by posing as the one process that shares them.
#[derive(Default)]
struct Counter(AtomicUsize);

impl Ranks for Counter {
    fn rank(&self) -> usize {
        0
    }

    fn count(&self) -> usize {
        1
    }

    fn sum(&self, _: &mut [f64]) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

fn sums(text: &str) -> usize {
    let counter = Arc::new(Counter::default());
    let mut options = Options::default();
    options.ranks = Some(counter.clone());
    Problem::new("counted", Case::from_ron(text).unwrap()).run_with(&options).unwrap();
    counter.0.load(Ordering::Relaxed)
}

#[test]
fn a_plain_run_makes_few_sums_beyond_its_stages() {
    let text =
        case("epsilon: 0.1", &with_tracers(CHAIN, 340), "time: (end: 1, steps: Fixed(200)), estimate: None");
    assert!((801..=815).contains(&sums(&text)), "{}", sums(&text));
}

fn spheres(side: usize) -> String {
    let sphere = |number: usize| {
        let center =
            [number % side, number / side % side, number / side / side].map(|site| 3.0 * site as f64);
        format!(
            "(name: \"s{number}\", points: Sphere(center: {center:?}, radius: 1, count: 20), motion: Rigid(force: [0, 1, 2])),"
        )
    };
    format!(
        "(fluid: (solver: Gmres), estimate: None, bodies: [{}])",
        (0..side.pow(3)).map(sphere).collect::<String>()
    )
}

#[test]
fn the_iterations_hardly_grow_with_the_number_of_rigid_bodies() {
    let [few, many] = [2, 5].map(|side| sums(&spheres(side)));
    assert!(many <= 2 * few && many < 30, "{few} {many}");
}

#[test]
fn the_factors_of_a_shape_give_what_fresh_ones_do() {
    let spheroid = |count: usize| {
        format!(
            "points: Ellipsoid(center: [0, 0, 0], semi_axes: [2, 1, 1], count: {count}), motion: Rigid(), forces: [Gravity([0, 0.01, 0])]), \
             (name: \"b\", points: List([[3, 0, 0]]), forces: [Gravity([0, 0, 1])]"
        )
    };
    let ring =
        "points: Circle(center: [0, 0], radius: 2, count: 120), motion: Rigid(force: [1, 0], torque: [3])"
            .to_owned();
    for (fluid, body) in [
        ("flow: Shear(1)", spheroid(100)),
        ("flow: Shear(1), boundary: Wall(normal: Z, at: -1.6)", spheroid(100)),
        ("flow: Shear(1), epsilon: 1.2", spheroid(100)),
        ("flow: Shear(1)", ring),
    ] {
        let rest = "time: (end: 1, steps: Fixed(3)), estimate: (against: Discrete, verify: false)";
        let scratch = Scratch::with_case(&case(fluid, &body, rest));
        let [by_shape, fresh] =
            ["fluid.solver=Auto", "fluid.solver=Lu"].map(|solver| scratch.run("case.ron", &[solver]));
        assert!(distance(&by_shape.points, &fresh.points) < 1e-11, "{fluid}");
        assert!((by_shape.error() / fresh.error() - 1.0).abs() < 1e-5, "{fluid}");
    }
    // Each of 13 evaluations takes a few, where clusters of its points would take dozens.
    let large = case("flow: Shear(1)", &spheroid(600), "time: (end: 0.2, steps: Fixed(3)), estimate: None");
    assert!(sums(&large) < 200, "{}", sums(&large));
}

/// Two clouds that are each other's mirror image in x settle in a stirred fluid. They have enough points for single precision.
fn mirrored_clouds() -> String {
    let point = |number: usize| {
        let [x, y, z] = [2.0, 3.0, 5.0].map(|root: f64| ((number / 2 + 1) as f64 * root.sqrt()).fract());
        format!("[{}, {y}, {z}],", if number.is_multiple_of(2) { x } else { -x })
    };
    let points: String = (0..600).map(point).collect();
    let body =
        format!("points: List([{points}]), forces: [External([\"-0.1*x\", \"0.1*sin(3*t)\", \"-0.05\"])]");
    case("epsilon: 0.05", &body, "time: (end: 1, steps: Fixed(8))")
}

#[test]
fn an_estimate_in_single_precision_has_its_digits_and_its_terms_add_up() {
    let scratch = Scratch::with_case(&mirrored_clouds());
    let goal = "estimate.goal=Position(body: \"a\", point: 3, axis: Z)";
    let quick = scratch.run("case.ron", &[goal]);
    let exact = scratch.run("case.ron", &[goal, "time.steps=64", "time.method=Rk6", "estimate.split=false"]);
    let error = exact.number("/estimate/value") - quick.number("/estimate/value");
    assert!(quick.is_reliable() && (quick.error() / error - 1.0).abs() < 0.02, "{} {error}", quick.error());
    let terms =
        ["residual", "explicit", "quadrature"].map(|term| quick.number(&format!("/estimate/time/{term}")));
    assert!((terms.iter().sum::<f64>() / quick.error() - 1.0).abs() < 1e-3, "{terms:?}");
}

#[test]
fn an_error_that_a_symmetry_cancels_is_found_in_double_precision() {
    let settings = ["estimate.goal=Centroid(body: \"a\", axis: X)", "estimate.split=false"];
    let run = Scratch::with_case(&mirrored_clouds()).run("case.ron", &settings);
    assert!(run.is_reliable() && run.error().abs() < 1e-15, "{}", run.error());
}

#[test]
fn a_factor_of_sixteen_bits_gives_what_clusters_do() {
    let body = "points: Ellipsoid(center: [0, 0, 0], semi_axes: [2, 1, 1], count: 700), motion: Rigid(force: [1, 2, 3])";
    let text = case("flow: Shear(1)", body, "time: (end: 0.2, steps: Fixed(1)), estimate: None");
    let scratch = Scratch::with_case(&text);
    let [by_shape, by_clusters] =
        ["fluid.solver=Auto", "fluid.solver=Gmres"].map(|solver| scratch.run("case.ron", &[solver]));
    assert!(distance(&by_shape.points, &by_clusters.points) < 1e-9);
    assert!(sums(&text) < 100, "{}", sums(&text));
}
