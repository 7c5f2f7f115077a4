//! Slits, periodic cells and pipes. The viscosity is 1.

use std::f64::consts::{PI, TAU};

use stokeslet_studies::exact;

use super::{Row, Rows, force_along, instant, problem};
use crate::Fallible;

const TOWED: &str = "motion: Prescribed(path: Translate([1, 0, 0]))";

/// The velocity that a `fluid` reflects to a unit force at a height of 1, along the `axis` of that force.
fn reflected(fluid: &str, axis: usize) -> Fallible<f64> {
    let body = format!(
        "points: List([[0, 0, 1]]), forces: [Gravity({:?})]",
        [0, 1, 2].map(|own| u8::from(own == axis))
    );
    let velocity = |fluid: &str| -> Fallible<f64> {
        Ok(instant(&format!("epsilon: 1e-4, {fluid}"), &body)?.report.bodies[0].velocity[axis])
    };
    Ok(velocity(fluid)? - velocity("")?)
}

fn point_forces() -> Rows {
    let slit = "boundary: Slit(normal: Z, from: 0, to: 2)";
    let carpet = "epsilon: 1e-4, boundary: Wall(normal: Z, at: 0), period: [2, 3]";
    let bodies = "points: List([[0, 0, 1]]), forces: [Gravity([1, 0, 0])]), (name: \"b\", points: List([[0, 0, 30]]), motion: Tracer";
    let far_above = instant(carpet, bodies)?.report.bodies[1].velocity[0];
    Ok(vec![
        Row::new(
            "Point force midway along a slit (Faxén): slowing over f/(6πμh)",
            1.004_121,
            -6.0 * PI * reflected(slit, 0)?,
            5e-7,
        ),
        Row::new("Point force midway across a slit", 1.451_568, -6.0 * PI * reflected(slit, 2)?, 5e-7),
        Row::new("Flow far above a carpet of point forces, over hf/(μA)", 1.0, 6.0 * far_above, 1e-7),
    ])
}

pub(super) fn rows() -> Rows {
    let mut rows = point_forces()?;
    let cylinder =
        "points: Circle(center: [0, 0], radius: 1, count: 48), motion: Prescribed(path: Translate([1, 0]))";
    let channel = problem("boundary: Slit(normal: Y, from: -5, to: 5)", cylinder, &force_along("X"))?;
    // The printed value is that of Faxén's series, whose next term is 2e-5.
    rows.push(Row::corrected(
        "Cylinder in a slit (Faxén), a/h = 0.2: force over μU",
        16.5326,
        8e-5,
        &channel,
        1.0,
    )?);

    let drag = "(goal: Force(body: \"a\", axis: X), precision: 2e-3)";
    let sphere =
        |radius: f64| format!("points: Sphere(center: [0, 0, 0], radius: {radius}, count: 100), {TOWED}");
    for (fraction, published) in [(0.027, 2.008), (0.064, 2.810), (0.125, 4.292), (0.216, 7.442)] {
        let period = (4.0 / 3.0 * PI / fraction).cbrt();
        let lattice = problem(&format!("period: {:?}", [period; 3]), &sphere(1.0), drag)?;
        let name = format!("Cubic lattice (Zick, Homsy), volume fraction {fraction}: force over 6πμaU");
        rows.push(Row::corrected(name, published, 5e-4, &lattice, 6.0 * PI)?);
    }
    for (radius, published) in exact::IN_A_PIPE {
        let pipe = "points: Tube(centerline: [\"s\", \"0\", \"0\"], from: -2.5, to: 2.5, radius: 1, count: 400), motion: Container";
        let case = problem(
            "",
            &format!("{}), (name: \"pipe\", {pipe}", sphere(radius)),
            "(goal: Force(body: \"a\", axis: X), precision: 0.01)",
        )?;
        let name = format!("Sphere on the axis of a pipe, a/R = {radius}: force over 6πμaU");
        rows.push(Row::corrected(name, published, 5e-6, &case, 6.0 * PI * radius)?);
    }

    let amplitude: f64 = 1e-3;
    let sheet = format!(
        "points: Curve(coordinates: [\"s\", \"1 + {amplitude}*sin(s)\"], from: 0, to: {TAU}, count: 48, closed: true), \
         motion: Swimming(path: Formula([\"x0\", \"1 + {amplitude}*sin(x0 + t)\"]))"
    );
    let fluid = format!("epsilon: 0.05, boundary: Wall(normal: Y, at: 0), period: [{TAU}]");
    let case = problem(&fluid, &sheet, "(goal: Velocity(body: \"a\", axis: X))")?;
    let name = "Taylor's infinite sheet by a wall (Katz), kh = 1: speed over b²kω";
    // The theory leaves out a few times the amplitude squared.
    rows.push(Row::corrected(
        name,
        exact::sheet_by_a_wall(1.0),
        10.0 * amplitude.powi(2),
        &case,
        amplitude.powi(2),
    )?);
    Ok(rows)
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn the_published_values_hold() {
    for row in rows().unwrap() {
        assert!(row.holds(), "{}: {} against {}", row.problem, row.computed, row.published);
    }
}
