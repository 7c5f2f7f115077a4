//! Random cases of solids whose exact answer is known, in random units and orientations.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::{Rotation, Vector};

use crate::exact;

/// The narrowest gap, in radii.
const NARROWEST_GAP: f64 = 0.05;
/// The closed forms are evaluated to this share.
const KNOWN_TO: f64 = 1e-9;

/// A case with its answer.
pub struct RandomSolid {
    /// Its text.
    pub text: String,
    /// The exact value of its goal.
    pub exact: f64,
    /// How well that is known.
    pub known_to: f64,
}

/// What a kind of case has drawn, in the units of the radius, the viscosity and the speed.
pub(crate) struct Drawn {
    fluid: String,
    bodies: String,
    time: String,
    goal: String,
    exact: f64,
    /// The share to which that is known.
    known_to: f64,
    /// The powers of the viscosity and of the length in the goal's unit. The unit of time stays 1.
    powers: [i32; 2],
    /// The area for each point, or in 2D the length.
    spacing: f64,
}

pub(crate) type Draw = fn(&mut Dice) -> Drawn;

/// Each kind of case, by name. The seeds take them in turn.
pub const KINDS: [&str; 10] = [
    "ellipsoid, up to 6:1: force (Oberbeck)",
    "ellipsoid: spin under a torque (Jeffery)",
    "sphere by a wall: force or torque (Brenner, Jeffery)",
    "two spheres: force (Stimson and Jeffery, Brenner)",
    "sphere in a cavity: velocity",
    "flow beside a sphere (Stokes)",
    "torus: force (an independent code)",
    "cylinder by a wall (Jeffrey and Onishi)",
    "spheroid in shear, over time (Jeffery)",
    "sphere sinking to a wall, over time (Brenner)",
];
const DRAWS: [Draw; 10] = [
    towed_ellipsoid,
    turned_ellipsoid,
    by_a_wall,
    pair,
    in_a_cavity,
    beside_a_sphere,
    torus,
    cylinder,
    tumbling,
    sinking,
];

pub(crate) struct Dice {
    pub(crate) rng: ChaCha8Rng,
    pub(crate) length: f64,
    viscosity: f64,
    most_points: f64,
}

impl Drawn {
    /// This case with one more `body`.
    pub(crate) fn with_a_body(self, body: &str) -> Self {
        Self { bodies: self.bodies + body, ..self }
    }

    /// This case, if its value is known to a further `share`.
    pub(crate) fn known_to(self, share: f64) -> Self {
        Self { known_to: self.known_to + share, ..self }
    }
}

impl Dice {
    /// Even in its logarithm.
    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.rng.random())
    }

    /// The points on each of some `bodies`.
    pub(crate) fn count(&mut self, bodies: f64) -> usize {
        self.between(50.0, self.most_points / bodies) as usize
    }

    /// Runs in time get fewer points, as each step solves again.
    fn count_in_time(&mut self) -> usize {
        self.between(50.0, 200.0) as usize
    }

    pub(crate) fn gap(&mut self) -> f64 {
        self.between(NARROWEST_GAP, 3.0)
    }

    pub(crate) fn turn(&mut self) -> Vector {
        Vector::from_fn(|_| self.rng.random_range(-2.0..2.0))
    }

    /// A list of lengths, or of speeds.
    pub(crate) fn lengths(&self, values: &[f64]) -> String {
        format!("{:?}", values.iter().map(|value| value * self.length).collect::<Vec<_>>())
    }

    pub(crate) fn sphere(&self, name: &str, center: [f64; 3], count: usize, motion: &str) -> String {
        let center = self.lengths(&center);
        format!(
            "(name: \"{name}\", points: Sphere(center: {center}, radius: {:?}, count: {count}), motion: {motion}),",
            self.length
        )
    }

    pub(crate) fn towed(&self, velocity: &[f64]) -> String {
        format!("Prescribed(path: Translate({}))", self.lengths(velocity))
    }

    fn pushed(&self, force: [f64; 3]) -> String {
        format!("Rigid(force: {})", self.lengths(&force.map(|part| part * self.viscosity * self.length)))
    }

    /// A turned ellipsoid: its semi-axes, its first axis, its points and their spacing.
    fn ellipsoid(&mut self) -> ([f64; 3], Vector, String, f64) {
        let semi_axes = [(); 3].map(|()| self.between(1.0, 6.0));
        let turn = self.turn();
        let count = self.count(1.0);
        let points = format!(
            "points: Ellipsoid(center: [0, 0, 0], semi_axes: {semi_axes:?}, count: {count}), place: (scale: {:?}, turn: {:?})",
            self.length,
            turn.to_array()
        );
        (
            semi_axes,
            Rotation::about(turn).turn(Vector::unit(0)),
            points,
            (area_of_an_ellipsoid(semi_axes) / count as f64).sqrt(),
        )
    }
}

/// Thomsen's formula, which is right to about a hundredth.
fn area_of_an_ellipsoid([a, b, c]: [f64; 3]) -> f64 {
    4.0 * PI
        * ([a * b, b * c, c * a].map(|product| product.powf(1.6)).iter().sum::<f64>() / 3.0).powf(1.0 / 1.6)
}

pub(crate) fn on_a_sphere(count: usize) -> f64 {
    (4.0 * PI / count as f64).sqrt()
}

pub(crate) const FORCE: [i32; 2] = [1, 2];
const TORQUE: [i32; 2] = [1, 3];
pub(crate) const LENGTH_OR_SPEED: [i32; 2] = [0, 1];
const WALL: &str = "boundary: Wall(normal: Z, at: 0)";

pub(crate) fn instant(
    fluid: &str,
    bodies: String,
    goal: &str,
    exact: f64,
    powers: [i32; 2],
    spacing: f64,
) -> Drawn {
    Drawn {
        fluid: fluid.into(),
        bodies,
        time: String::new(),
        goal: goal.into(),
        exact,
        known_to: KNOWN_TO,
        powers,
        spacing,
    }
}

fn towed_ellipsoid(dice: &mut Dice) -> Drawn {
    let (semi_axes, axis, points, spacing) = dice.ellipsoid();
    let body = format!("(name: \"a\", {points}, motion: {})", dice.towed(&axis.to_array()));
    instant(
        "",
        body,
        "Force(body: \"a\", axis: Y)",
        exact::ellipsoid_drag(semi_axes) * axis.y,
        FORCE,
        spacing,
    )
}

fn turned_ellipsoid(dice: &mut Dice) -> Drawn {
    let (semi_axes, axis, points, spacing) = dice.ellipsoid();
    let torque = axis * (dice.viscosity * dice.length.powi(3));
    let body = format!("(name: \"a\", {points}, motion: Rigid(torque: {:?}))", torque.to_array());
    instant(
        "",
        body,
        "Spin(body: \"a\", axis: Z)",
        axis.z / exact::ellipsoid_torque(semi_axes),
        [0, 0],
        spacing,
    )
}

fn by_a_wall(dice: &mut Dice) -> Drawn {
    let height = 1.0 + dice.gap();
    let count = dice.count(1.0);
    let (motion, goal, exact, powers) = if dice.rng.random() {
        (dice.towed(&[0.0, 0.0, 1.0]), "Force(body: \"a\", axis: Z)", exact::towards_a_wall(height), FORCE)
    } else {
        let motion = "Prescribed(path: Rotate(center: [0, 0, 0], rate: [0, 0, 1]))".into();
        (motion, "Torque(body: \"a\", axis: Z)", exact::turning_on_a_wall(height), TORQUE)
    };
    instant(
        WALL,
        dice.sphere("a", [0.0, 0.0, height], count, &motion),
        goal,
        exact,
        powers,
        on_a_sphere(count),
    )
}

fn pair(dice: &mut Dice) -> Drawn {
    let apart = 2.0 + dice.gap();
    let count = dice.count(2.0);
    let line = Rotation::about(dice.turn()).turn(Vector::unit(0));
    let (sense, force) =
        if dice.rng.random() { (1.0, exact::following(apart)) } else { (-1.0, exact::approaching(apart)) };
    let bodies = dice.sphere("a", [0.0; 3], count, &dice.towed(&line.to_array()))
        + &dice.sphere("b", (line * apart).to_array(), count, &dice.towed(&(line * sense).to_array()));
    instant("", bodies, "Force(body: \"a\", axis: X)", force * line.x, FORCE, on_a_sphere(count))
}

fn in_a_cavity(dice: &mut Dice) -> Drawn {
    let radius = 1.0 + dice.gap();
    let count = dice.count(1.0);
    let fluid = format!("boundary: Sphere(center: [0, 0, 0], radius: {:?})", radius * dice.length);
    let body = dice.sphere("a", [0.0; 3], count, &dice.pushed([0.0, 1.0, 0.0]));
    instant(
        &fluid,
        body,
        "Velocity(body: \"a\", axis: Y)",
        1.0 / exact::in_a_cavity(radius),
        LENGTH_OR_SPEED,
        on_a_sphere(count),
    )
}

fn beside_a_sphere(dice: &mut Dice) -> Drawn {
    let r = 1.0 + dice.gap();
    let count = dice.count(1.0);
    let outwards = Rotation::about(dice.turn()).turn(Vector::unit(0));
    let goal = format!("FluidVelocity(at: {}, axis: X)", dice.lengths(&(outwards * r).to_array()));
    let speed = 0.75 * (1.0 + outwards.x.powi(2)) / r + 0.25 * (1.0 - 3.0 * outwards.x.powi(2)) / r.powi(3);
    instant(
        "",
        dice.sphere("a", [0.0; 3], count, &dice.towed(&[1.0, 0.0, 0.0])),
        &goal,
        speed,
        LENGTH_OR_SPEED,
        on_a_sphere(count),
    )
}

fn torus(dice: &mut Dice) -> Drawn {
    /// Along its axis, with a tube of a tenth of its radius.
    const DRAG: f64 = 16.262_241_429;
    let count = dice.count(1.0);
    let turn = dice.turn();
    let axis = Rotation::about(turn).turn(Vector::unit(2));
    let body = format!(
        "(name: \"a\", points: Tube(centerline: [\"cos(s)\", \"sin(s)\", \"0\"], from: 0, to: {TAU}, closed: true, radius: 0.1, count: {count}), \
         place: (scale: {:?}, turn: {:?}), motion: {})",
        dice.length,
        turn.to_array(),
        dice.towed(&axis.to_array())
    );
    instant(
        "",
        body,
        "Force(body: \"a\", axis: Z)",
        DRAG * axis.z,
        FORCE,
        (0.1 * TAU * TAU / count as f64).sqrt(),
    )
}

fn cylinder(dice: &mut Dice) -> Drawn {
    let height = 1.0 + dice.gap();
    let count = dice.count(1.0);
    let center = dice.lengths(&[0.0, height]);
    let which = dice.rng.random_range(0..3);
    let motions = [
        dice.towed(&[1.0, 0.0]),
        dice.towed(&[0.0, 1.0]),
        format!("Prescribed(path: Rotate(center: {center}, rate: [1]))"),
    ];
    let goal =
        ["Force(body: \"a\", axis: X)", "Force(body: \"a\", axis: Y)", "Torque(body: \"a\", axis: Z)"][which];
    let body = format!(
        "(name: \"a\", points: Circle(center: {center}, radius: {:?}, count: {count}), motion: {})",
        dice.length, motions[which]
    );
    let powers = [1, if which == 2 { 2 } else { 1 }];
    instant(
        "boundary: Wall(normal: Y, at: 0)",
        body,
        goal,
        exact::cylinder_by_a_wall(height)[which],
        powers,
        TAU / count as f64,
    )
}

fn tumbling(dice: &mut Dice) -> Drawn {
    let p = dice.between(0.5, 4.0);
    let end = dice.between(0.5, 8.0);
    let count = dice.count_in_time();
    let semi_axes = dice.lengths(&[p, 1.0, 1.0]);
    let phase = end / (p + 1.0 / p);
    Drawn {
        fluid: "flow: Shear(1)".into(),
        bodies: format!(
            "(name: \"a\", points: Ellipsoid(center: [0, 0, 0], semi_axes: {semi_axes}, count: {count}), motion: Rigid())"
        ),
        time: format!("time: (end: {end:?}, steps: Fixed(16)),"),
        goal: "Position(body: \"a\", point: 0, axis: Z), split: false".into(),
        exact: -p * phase.sin() / phase.sin().hypot(p * phase.cos()),
        known_to: KNOWN_TO,
        powers: LENGTH_OR_SPEED,
        spacing: (area_of_an_ellipsoid([p, 1.0, 1.0]) / count as f64).sqrt(),
    }
}

fn sinking(dice: &mut Dice) -> Drawn {
    let to = 1.0 + dice.gap();
    let from = 1.0 + (to - 1.0) * dice.between(1.2, 4.0);
    let count = dice.count_in_time();
    Drawn {
        fluid: WALL.into(),
        bodies: dice.sphere("a", [0.0, 0.0, from], count, &dice.pushed([0.0, 0.0, -6.0 * PI])),
        time: format!("time: (end: {:?}, steps: Fixed(8)),", exact::sinking_time(from, to)),
        goal: "Centroid(body: \"a\", axis: Z), split: false".into(),
        exact: to,
        known_to: KNOWN_TO,
        powers: LENGTH_OR_SPEED,
        spacing: on_a_sphere(count),
    }
}

/// The case of this `seed`, with 50 to `most_points` points and an ε of 0.2 to 2 spacings.
pub fn random_solid(seed: u64, most_points: usize) -> RandomSolid {
    drawn_by(DRAWS[seed as usize % KINDS.len()], seed, most_points)
}

/// Such a case of the kind that `draw` makes.
pub(crate) fn drawn_by(draw: Draw, seed: u64, most_points: usize) -> RandomSolid {
    let mut dice = Dice {
        rng: ChaCha8Rng::seed_from_u64(seed),
        length: 1.0,
        viscosity: 1.0,
        most_points: most_points as f64,
    };
    dice.length = dice.between(1e-7, 1e3);
    dice.viscosity = dice.between(1e-4, 1e4);
    let Drawn { fluid, bodies, time, goal, exact, known_to, powers, spacing } = draw(&mut dice);
    let epsilon = dice.between(0.2, 2.0) * spacing * dice.length;
    let text = format!(
        "(\n  fluid: (epsilon: {epsilon:?}, viscosity: {:?}, {fluid}),\n  bodies: [{bodies}],\n  {time}\n  estimate: (goal: {goal}),\n  output: (frames: 2),\n)\n",
        dice.viscosity
    );
    let exact = exact * dice.viscosity.powi(powers[0]) * dice.length.powi(powers[1]);
    RandomSolid { text, exact, known_to: known_to * exact.abs() }
}
