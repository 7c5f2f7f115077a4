//! Random cases in slits, periodic cells and containers whose answer is known, in random units and places.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use stokeslet_geometry::{Rotation, Vector};

use crate::exact;
use crate::random_solid::{
    Dice, Draw, Drawn, FORCE, LENGTH_OR_SPEED, RandomSolid, drawn_by, instant, on_a_sphere,
};

/// The most points of a case.
const MOST_POINTS: usize = 600;
/// A second wall or an image that is this many heights away changes a drag towards the first wall by less than 1e-9.
const FAR_AWAY: f64 = 300.0;
const FORCE_IN_2D: [i32; 2] = [1, 1];

/// Each kind of case, by name. The seeds take them in turn.
pub const KINDS: [&str; 10] = [
    "sphere in a cubic lattice (Hasimoto, Sangani and Acrivos)",
    "cylinder in a square lattice (Drummond and Tahir)",
    "sphere midway in a slit (Faxén)",
    "cylinder midway in a slit (Faxén)",
    "sphere by the wall of a wide slit or cell (Brenner)",
    "Taylor's sheet by a wall (Katz)",
    "sphere in a round container",
    "cylinder in a round container",
    "sphere on the axis of a pipe",
    "flow round a sphere in a round container",
];
const DRAWS: [Draw; 10] = [
    cubic_lattice,
    square_lattice,
    sphere_in_a_slit,
    cylinder_in_a_slit,
    by_one_wall,
    sheet,
    in_a_globe,
    in_a_ring,
    in_a_pipe,
    flow_in_a_globe,
];

/// A place that is up to a few of these `periods` from the origin.
fn anywhere(dice: &mut Dice, periods: f64) -> [f64; 3] {
    (dice.turn() * periods).to_array()
}

/// The points of a circle.
fn circle(dice: &Dice, center: [f64; 3], radius: f64, count: usize) -> String {
    format!(
        "Circle(center: {}, radius: {:?}, count: {count})",
        dice.lengths(&center[..2]),
        radius * dice.length
    )
}

/// The drag along x of a sphere at this `center` of a `fluid`, which is towed with this `velocity`.
fn towed_sphere(dice: &mut Dice, fluid: &str, center: [f64; 3], velocity: Vector, drag: f64) -> Drawn {
    let count = dice.count(2.0);
    let body = dice.sphere("a", center, count, &dice.towed(&velocity.to_array()));
    instant(fluid, body, "Force(body: \"a\", axis: X)", drag * velocity.x, FORCE, on_a_sphere(count))
}

fn towed_cylinder(dice: &mut Dice, fluid: &str, center: [f64; 3], velocity: [f64; 2], drag: f64) -> Drawn {
    let count = dice.count(2.0);
    let body = format!(
        "(name: \"a\", points: {}, motion: {}),",
        circle(dice, center, 1.0, count),
        dice.towed(&velocity)
    );
    instant(fluid, body, "Force(body: \"a\", axis: X)", drag * velocity[0], FORCE_IN_2D, TAU / count as f64)
}

fn cubic_lattice(dice: &mut Dice) -> Drawn {
    let period = dice.between(5.0, 30.0);
    let (drag, known_to) = exact::in_a_cubic_lattice(period);
    let center = anywhere(dice, period);
    let velocity = dice.turn();
    towed_sphere(dice, &format!("period: {}", dice.lengths(&[period; 3])), center, velocity, drag)
        .known_to(known_to)
}

fn square_lattice(dice: &mut Dice) -> Drawn {
    let period = dice.between(5.0, 100.0);
    let (drag, known_to) = exact::in_a_square_lattice(period);
    let center = anywhere(dice, period);
    let velocity = dice.turn();
    let fluid = format!("period: {}", dice.lengths(&[period; 2]));
    towed_cylinder(dice, &fluid, center, [velocity.x, velocity.y], drag).known_to(known_to)
}

/// A slit across an `axis`, which reaches this far to either side of a `middle`.
fn slit(dice: &Dice, axis: &str, middle: f64, half: f64) -> String {
    let [from, to] = [middle - half, middle + half].map(|level| level * dice.length);
    format!("boundary: Slit(normal: {axis}, from: {from:?}, to: {to:?})")
}

fn sphere_in_a_slit(dice: &mut Dice) -> Drawn {
    let half = dice.between(4.0, 30.0);
    let (drag, known_to) = exact::sphere_in_a_slit(half);
    let center = anywhere(dice, half);
    let turn = dice.turn();
    let velocity = Vector::from([turn.x, 0.0, turn.z]);
    towed_sphere(dice, &slit(dice, "Y", center[1], half), center, velocity, drag).known_to(known_to)
}

fn cylinder_in_a_slit(dice: &mut Dice) -> Drawn {
    let half = dice.between(3.0, 100.0);
    let (drag, known_to) = exact::cylinder_in_a_slit(half);
    let center = anywhere(dice, half);
    towed_cylinder(dice, &slit(dice, "Y", center[1], half), center, [1.0, 0.0], drag).known_to(known_to)
}

fn by_one_wall(dice: &mut Dice) -> Drawn {
    let height = 1.0 + dice.gap().max(0.2);
    let far = FAR_AWAY * height;
    let (fluid, side) = match dice.rng.random_range(0..3) {
        0 => (slit(dice, "X", far / 2.0, far / 2.0), 1.0),
        1 => (slit(dice, "X", -far / 2.0, far / 2.0), -1.0),
        _ => (format!("boundary: Wall(normal: X, at: 0), period: {}", dice.lengths(&[far, 1.3 * far])), 1.0),
    };
    towed_sphere(dice, &fluid, [side * height, 0.0, 0.0], Vector::unit(0), exact::towards_a_wall(height))
}

fn sheet(dice: &mut Dice) -> Drawn {
    /// The amplitude, over the height or the wave's radian. The theory leaves out a few times its square.
    const SMALL: f64 = 1e-3;
    let height = dice.between(0.3, 5.0);
    let amplitude = SMALL * height.min(1.0);
    let count = dice.count(3.0);
    let unit = dice.length;
    let wave = |phase: &str| format!("{unit:?}*({height:?} + {amplitude:?}*sin({phase}))");
    let body = format!(
        "(name: \"a\", points: Curve(coordinates: [\"{unit:?}*s\", \"{}\"], from: 0, to: {TAU}, count: {count}, closed: true), \
         motion: Swimming(path: Formula([\"x0\", \"{}\"])))",
        wave("s"),
        wave(&format!("x0/{unit:?} + t"))
    );
    let fluid = format!("boundary: Wall(normal: Y, at: 0), period: {}", dice.lengths(&[TAU]));
    let speed = amplitude.powi(2) * exact::sheet_by_a_wall(height);
    instant(&fluid, body, "Velocity(body: \"a\", axis: X)", speed, LENGTH_OR_SPEED, TAU / count as f64)
        .known_to(10.0 * SMALL * SMALL)
}

/// The case of a body that has been `drawn`, in a container of these `points`, which have this `spacing`.
fn within(dice: &mut Dice, drawn: Drawn, points: &str, spacing: f64) -> Drawn {
    let epsilon = dice.between(0.2, 1.0) * spacing * dice.length;
    drawn.with_a_body(&format!("(name: \"w\", points: {points}, epsilon: {epsilon:?}, motion: Container)"))
}

fn in_a_globe(dice: &mut Dice) -> Drawn {
    let radius = 1.0 + dice.between(0.2, 10.0);
    let center = anywhere(dice, radius);
    let velocity = dice.turn();
    let count = dice.count(2.0);
    let drawn = towed_sphere(dice, "", center, velocity, exact::in_a_cavity(radius));
    let points = format!(
        "Sphere(center: {}, radius: {:?}, count: {count})",
        dice.lengths(&center),
        radius * dice.length
    );
    within(dice, drawn, &points, radius * on_a_sphere(count))
}

fn in_a_ring(dice: &mut Dice) -> Drawn {
    let radius = 1.0 + dice.between(0.1, 30.0);
    let center = anywhere(dice, radius);
    let count = dice.count(2.0);
    let drag = 4.0 * PI / (radius.ln() - (radius * radius - 1.0) / (radius * radius + 1.0));
    let drawn = towed_cylinder(dice, "", center, [0.6, 0.8], drag);
    let points = circle(dice, center, radius, count);
    within(dice, drawn, &points, radius * TAU / count as f64)
}

fn in_a_pipe(dice: &mut Dice) -> Drawn {
    let (share, factor) = exact::IN_A_PIPE[dice.rng.random_range(0..exact::IN_A_PIPE.len())];
    let radius = share.recip();
    let half = dice.between(2.5, 4.0) * radius;
    let turn = dice.turn();
    let count = 2 * dice.count(2.0);
    let drawn =
        towed_sphere(dice, "", [0.0; 3], Rotation::about(turn).turn(Vector::unit(0)), 6.0 * PI * factor);
    let points = format!(
        "Tube(centerline: [\"s\", \"0\", \"0\"], from: -{half:?}, to: {half:?}, radius: {radius:?}, count: {count}), \
         place: (scale: {:?}, turn: {:?})",
        dice.length,
        turn.to_array()
    );
    let area = 2.0 * TAU * radius * (half + radius);
    within(dice, drawn, &points, (area / count as f64).sqrt()).known_to(5e-6 / factor)
}

fn flow_in_a_globe(dice: &mut Dice) -> Drawn {
    let radius = 1.0 + dice.between(0.5, 10.0);
    let r = 1.0 + (radius - 1.0) * (1.0 - dice.between(0.01, 0.9));
    let velocity = dice.turn().direction();
    let outwards = dice.turn().direction();
    let count = dice.count(2.0);
    let [ahead, beside] = exact::flow_in_a_cavity(radius, r);
    let flow = velocity * beside + outwards * ((ahead - beside) * velocity.dot(outwards));
    let body = dice.sphere("a", [0.0; 3], count, &dice.towed(&velocity.to_array()));
    let goal = format!("FluidVelocity(at: {}, axis: X)", dice.lengths(&(outwards * r).to_array()));
    let drawn = instant("", body, &goal, flow.x, LENGTH_OR_SPEED, on_a_sphere(count));
    let points = format!("Sphere(center: [0, 0, 0], radius: {:?}, count: {count})", radius * dice.length);
    within(dice, drawn, &points, radius * on_a_sphere(count))
}

/// The case of this `seed`.
pub fn random_confined(seed: u64) -> RandomSolid {
    drawn_by(DRAWS[seed as usize % KINDS.len()], seed, MOST_POINTS)
}
