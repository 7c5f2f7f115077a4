//! Published and exact results beside ours. Each row that is quick is also a test.

mod confined;
mod filaments;
mod rods;
mod slender;
mod surfaces;

use std::f64::consts::{PI, TAU};

use stokeslet::Problem;
use stokeslet::case::Case;
use stokeslet_continuum::Continuum;
use stokeslet_continuum::truth::Membrane;
use stokeslet_integrators::Ode;
use stokeslet_kernels::{Blob, Stokeslets};
use stokeslet_model::{Loads, Model};

use stokeslet_studies::exact;

use crate::{Fallible, table};

struct Row {
    problem: String,
    published: f64,
    computed: f64,
    /// For a printed value, half a unit of its last digit. A corrected value adds its own uncertainty.
    allowed: f64,
    /// Present if `computed` is corrected.
    uncertainty: Option<f64>,
}

impl Row {
    fn new(problem: impl Into<String>, published: f64, computed: f64, allowed: f64) -> Self {
        Self { problem: problem.into(), published, computed, allowed, uncertainty: None }
    }

    /// The corrected goal of `case` in this `unit`. The published value is `known_to` so much.
    fn corrected(
        problem: impl Into<String>,
        published: f64,
        known_to: f64,
        case: &Problem,
        unit: f64,
    ) -> Fallible<Self> {
        let estimate =
            case.run()?.report.estimate.filter(|estimate| estimate.reliable).ok_or("no reliable estimate")?;
        let (Some(value), Some(uncertainty)) = (estimate.value, estimate.uncertainty) else {
            return Err("no uncertainty".into());
        };
        let row =
            Self::new(problem, published, (value + estimate.error) / unit, known_to + uncertainty / unit);
        Ok(Self { uncertainty: Some(uncertainty / unit), ..row })
    }

    fn holds(&self) -> bool {
        (self.computed - self.published).abs() <= self.allowed
    }
}

type Rows = Fallible<Vec<Row>>;

/// One body at its start.
fn instant(fluid: &str, body: &str) -> Fallible<stokeslet::Outcome> {
    Ok(problem(fluid, body, "None")?.run()?)
}

fn problem(fluid: &str, body: &str, estimate: &str) -> Fallible<Problem> {
    let text = format!("(fluid: ({fluid}), bodies: [(name: \"a\", {body})], estimate: {estimate})");
    Ok(Problem::new("validation", Case::from_ron(&text)?))
}

/// The force of the body `a` along an `axis`, to about six digits.
fn force_along(axis: &str) -> String {
    format!("(goal: Force(body: \"a\", axis: {axis}), precision: 1e-4)")
}

fn decay_rates() -> Rows {
    let n = 32;
    let circle: Vec<_> =
        (0..n).map(|i| TAU * i as f64 / n as f64).flat_map(|angle| [angle.cos(), angle.sin()]).collect();
    let model = std::sync::Arc::new(Model::new(
        Stokeslets::new(2, Blob::Cortez, 1.0, 1.0)?,
        Loads::new(2, circle.clone()),
        None,
    ));
    // With no rest length to speak of, the force density is X_θθ.
    let continuum = Continuum::new(&model, vec![Membrane::new(0..n, 1e-12 / TAU, 1e-12)]);
    let column = |j: usize| {
        continuum.derivative(0.0, &circle, &(0..2 * n).map(|i| f64::from(i == j)).collect::<Vec<_>>())
    };
    let columns = (0..2 * n).map(column).collect::<Result<Vec<_>, _>>()?;
    let eigenvalues = faer::Mat::from_fn(2 * n, 2 * n, |i, j| columns[j][i])
        .eigenvalues()
        .map_err(|error| format!("{error:?}"))?;
    // Four rates are zero in theory. The two modes at the grid's own frequency have no derivative, and join
    // them.
    let mut rates: Vec<_> = eigenvalues.iter().map(|value| -value.re).collect();
    rates.sort_by(f64::total_cmp);
    let mut rates = rates.into_iter();
    let mut rows = Vec::new();
    for (k, count) in [(0, 6), (1, 2), (2, 4), (3, 4), (4, 4), (5, 4)] {
        let published = f64::from(k) / 4.0;
        let miss = |rate: &f64| (rate - published).abs();
        let worst = rates.by_ref().take(count).max_by(|a, b| miss(a).total_cmp(&miss(b)));
        let problem = format!("Unit circle (Mori, Rodenberg, Spirn): worst of the {count} decay rates {k}/4");
        rows.push(Row::new(problem, published, worst.ok_or("too few decay rates")?, 1e-9));
    }
    Ok(rows)
}

fn cylinder() -> Rows {
    let body = "points: Circle(center: [0, 0], radius: 0.25, count: 160), motion: Prescribed(path: Translate([1, 0]))";
    let force = instant(&format!("epsilon: {}", TAU * 0.25 / 160.0 / 4.0), body)?.report.bodies[0].force[0];
    Ok(vec![
        Row::new("Cylinder (Cortez 2001): force with 160 points", 6.66564, force, 5e-6),
        Row::corrected(
            "The same, against the exact 8π/(1 - 2 ln a)",
            8.0 * PI / (1.0 - 2.0 * 0.25f64.ln()),
            0.0,
            &problem("", body, &force_along("X"))?,
            1.0,
        )?,
    ])
}

/// The cell centres of a cube's faces, projected onto the unit sphere.
fn cubed_sphere(cells: usize) -> String {
    let centre = |cell: usize| (2 * cell + 1) as f64 / cells as f64 - 1.0;
    let point = |index: usize| {
        let face = index / cells.pow(2);
        let a = centre(index / cells % cells);
        let b = centre(index % cells);
        let mut x = [if face < 3 { 1.0 } else { -1.0 }, a, b].map(|x| x / (1.0 + a * a + b * b).sqrt());
        x.rotate_right(face % 3);
        x
    };
    format!("points: List({:?})", (0..6 * cells * cells).map(point).collect::<Vec<_>>())
}

fn rotating_sphere(cells: usize, torques: [f64; 3]) -> Rows {
    let motion = "motion: Prescribed(path: Rotate(center: [0, 0, 0], rate: [0, 0, 1]))";
    let body = format!("{}, {motion}", cubed_sphere(cells));
    let mut rows = Vec::new();
    for (epsilon, published) in [0.1, 0.05, 0.01].into_iter().zip(torques) {
        let torque = instant(&format!("epsilon: {epsilon}"), &body)?.report.bodies[0].torque[2];
        let problem = format!(
            "Rotating sphere (Cortez, Fauci, Medovikov 2005), 6×{cells}×{cells}, ε = {epsilon}: torque"
        );
        rows.push(Row::new(problem, published, torque, 5e-3));
    }
    Ok(rows)
}

fn translating_sphere() -> Rows {
    let body = format!("{}, motion: Prescribed(path: Translate([0, 0, 1]))", cubed_sphere(12));
    let mut rows = Vec::new();
    for (epsilon, independent) in [(0.1, 19.356), (0.05, 18.876), (0.01, 16.471)] {
        let drag = instant(&format!("epsilon: {epsilon}"), &body)?.report.bodies[0].force[2];
        let problem =
            format!("Translating sphere (an independent code; exact 6π), 6×12×12, ε = {epsilon}: drag");
        rows.push(Row::new(problem, independent, drag, 5e-4));
    }
    Ok(rows)
}

fn reflections() -> Rows {
    let reflected = |boundary: &str, force: [i32; 3]| -> Fallible<f64> {
        let body = format!("points: List([[0, 0, 2]]), forces: [Gravity({force:?})]");
        let speed = |boundary| {
            instant(&format!("epsilon: 1e-4, boundary: {boundary}"), &body)
                .map(|run| run.report.bodies[0].velocity.iter().sum::<f64>())
        };
        Ok(speed(boundary)? - speed("None")?)
    };
    let wall = "Wall(normal: Z, at: 0)";
    let cavity = "Sphere(center: [0, 0, 2], radius: 3)";
    Ok(vec![
        Row::new(
            "Point force along a wall (Lorentz): reflected velocity over f/(6πμh)",
            -9.0 / 16.0,
            reflected(wall, [1, 0, 0])? * 12.0 * PI,
            1e-7,
        ),
        Row::new(
            "Point force across a wall (Lorentz)",
            -9.0 / 8.0,
            reflected(wall, [0, 0, 1])? * 12.0 * PI,
            1e-7,
        ),
        Row::new(
            "Point force at the centre of a cavity: reflected velocity over f/(8πμR)",
            -3.0,
            reflected(cavity, [0, 1, 0])? * 24.0 * PI,
            1e-7,
        ),
    ])
}

/// A unit sphere of 100 points, towed at this `velocity`.
fn towed_sphere(center: [f64; 3], velocity: [i32; 3]) -> String {
    format!(
        "points: Sphere(center: {center:?}, radius: 1, count: 100), motion: Prescribed(path: Translate({velocity:?}))"
    )
}

/// Forces over 6πμaU, with ε as it is chosen.
fn solids() -> Rows {
    let wall = "boundary: Wall(normal: Z, at: 0)";
    let stokes = 6.0 * PI;
    let row = |name: String, published: f64, known_to: f64, fluid: &str, body: &str, axis: &str| {
        Row::corrected(name, published, known_to, &problem(fluid, body, &force_along(axis))?, stokes)
    };
    let mut rows = vec![row(
        "Sphere (Stokes): force over 6πμaU".into(),
        1.0,
        0.0,
        "",
        &towed_sphere([0.0; 3], [1, 0, 0]),
        "X",
    )?];
    for semi_axes in [[2.0, 1.0, 1.0], [1.0, 5.0, 1.0], [1.0, 1.5, 2.0]] {
        let body = format!(
            "points: Ellipsoid(center: [0, 0, 0], semi_axes: {semi_axes:?}, count: 100), motion: Prescribed(path: Translate([1, 0, 0]))"
        );
        let name = format!("Ellipsoid {semi_axes:?} along its first axis (Oberbeck)").replace(".0", "");
        rows.push(row(name, exact::ellipsoid_drag(semi_axes) / stokes, 0.0, "", &body, "X")?);
    }
    for gap in [1.0, 0.1] {
        let name = format!("Sphere towards a wall (Brenner), gap {gap}");
        let body = towed_sphere([0.0, 0.0, 1.0 + gap], [0, 0, 1]);
        rows.push(row(name, exact::towards_a_wall(1.0 + gap) / stokes, 0.0, wall, &body, "Z")?);
    }
    for (alpha, published) in [(3.0f64, 1.0591), (2.0, 1.1738), (1.0, 1.5675)] {
        let body = towed_sphere([0.0, 0.0, alpha.cosh()], [1, 0, 0]);
        rows.push(row(
            format!("Sphere along a wall (O'Neill), α = {alpha}"),
            published,
            5e-5,
            wall,
            &body,
            "X",
        )?);
    }
    for gap in [1.0, 0.1] {
        let name = format!("Two spheres in a line (Stimson and Jeffery), gap {gap}");
        let bodies = format!(
            "{}), (name: \"b\", {}",
            towed_sphere([0.0; 3], [1, 0, 0]),
            towed_sphere([2.0 + gap, 0.0, 0.0], [1, 0, 0])
        );
        rows.push(row(name, exact::following(2.0 + gap) / stokes, 0.0, "", &bodies, "X")?);
    }
    Ok(rows)
}

fn jeffery() -> Rows {
    let mut rows = Vec::new();
    for p in [1.0, 2.0] {
        let body = format!(
            "points: Ellipsoid(center: [0, 0, 0], semi_axes: [{p}, 1, 1], count: 100), motion: Rigid()"
        );
        let case = problem("flow: Shear(1)", &body, "(goal: Spin(body: \"a\", axis: Y), precision: 1e-6)")?;
        let name = format!("Free spheroid along a shear (Jeffery), p = {p}: spin over γ");
        rows.push(Row::corrected(name, 1.0 / (1.0 + p * p), 0.0, &case, 1.0)?);
    }
    let orbit = Problem::scenario("jeffery-orbit", &["time.steps=12", "estimate.split=false"])?;
    rows.push(Row::corrected(
        "The same, p = 2: the height of its tip after half of Jeffery's period",
        0.0,
        0.0,
        &orbit,
        1.0,
    )?);
    Ok(rows)
}

fn quick_rows() -> Rows {
    let mut rows = decay_rates()?;
    rows.extend(cylinder()?);
    rows.extend(rotating_sphere(12, [27.09, 25.53, 19.62])?);
    rows.extend(translating_sphere()?);
    rows.extend(reflections()?);
    rows.extend(jeffery()?);
    rows.extend(filaments::rows()?);
    Ok(rows)
}

pub(crate) fn print() -> Fallible {
    table("Published beside computed values.", "problem | published | ours | allowed difference | holds");
    let mut rows = quick_rows()?;
    rows.extend(solids()?);
    rows.extend(rotating_sphere(24, [27.16, 26.08, 23.89])?);
    rows.extend(slender::rows()?);
    rows.extend(rods::rows()?);
    rows.extend(surfaces::rows()?);
    rows.extend(confined::rows()?);
    for row in &rows {
        let published = format!("{:.8}", row.published);
        let ours = match row.uncertainty {
            Some(uncertainty) => format!("{:.8} ± {uncertainty:.1e}", row.computed),
            None => format!("{:.6}", row.computed),
        };
        let published = published.trim_end_matches('0').trim_end_matches('.');
        let holds = if row.holds() { "yes" } else { "NO" };
        println!("| {} | {published} | {ours} | {:.1e} | {holds} |", row.problem, row.allowed);
    }
    if rows.iter().all(Row::holds) { Ok(()) } else { Err("some values do not hold".into()) }
}

#[test]
fn published_values_hold() {
    for row in quick_rows().unwrap() {
        assert!(row.holds(), "{}: {} against {}", row.problem, row.computed, row.published);
    }
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn those_of_solids_hold() {
    for row in solids().unwrap() {
        assert!(row.holds(), "{}: {} against {}", row.problem, row.computed, row.published);
    }
}
