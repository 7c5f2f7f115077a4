//! Random tubes and sheets whose answer comes from another method, in random units and orientations.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::{Rotation, Vector};

use crate::revolution::{Drag, drag_of_a_head_and_tail};
use crate::torus::Torus;

/// The thinnest and the thickest tube, as shares of its length.
const RADII: [f64; 2] = [0.002, 0.05];
/// A `Tube` solid that is at least this thick has its sources spread evenly, which is another method than a line's.
const THINNEST_SOLID: f64 = 0.025;
/// The lowest and the highest tube by a wall, in radii.
const HEIGHTS: [f64; 2] = [1.5, 10.0];
/// A solid that gives a truth is solved to this share of about its goal's size.
const PRECISION_OF_A_SOLID: f64 = 3e-4;
/// A filament of length 1 with this bending modulus bends by less than 1e-5 under the loads here.
const STIFF: f64 = 1e5;

/// A case with its answer.
pub struct RandomLine {
    /// Its text.
    pub text: String,
    /// Where its exact value comes from.
    pub truth: Truth,
}

/// Where the exact value of a goal comes from.
pub enum Truth {
    /// A formula or a code of its own.
    Value {
        /// The value.
        exact: f64,
        /// How well it is known.
        known_to: f64,
    },
    /// The corrected value of this case, which has a `Tube` solid in the line's place.
    OfASolid(String),
}

/// What a kind of case has drawn.
struct Drawn {
    /// A tube's radius, or a sheet's ε, over the unit of length.
    width: f64,
    fluid: String,
    bodies: String,
    time: String,
    goal: String,
    truth: Truth,
}

type Draw = fn(&mut Dice) -> Drawn;

/// Each kind of case, by name. The seeds take them in turn.
pub const KINDS: [&str; 10] = [
    "rod: drag along it (boundary elements)",
    "head with an attached tail: drag (boundary elements)",
    "ring: force or torque (rings of Stokeslets)",
    "ring by a wall: force or torque (rings of Stokeslets)",
    "rod by a wall: force (a `Tube` solid)",
    "helix: thrust or power (a `Tube` solid)",
    "stiff filament sinking end on (boundary elements)",
    "filament on a sinking head (boundary elements)",
    "plate: force or torque (closed forms)",
    "rigid or elastic plate in shear, over time (Jeffery)",
];
/// The kinds from this one on are in 2D.
const FIRST_OF_THE_SHEETS: usize = 8;
const DRAWS: [Draw; 10] = [
    rod,
    head_and_tail,
    ring,
    ring_by_a_wall,
    rod_by_a_wall,
    helix,
    sinking_filament,
    sinking_head,
    plate,
    tumbling_plate,
];

/// The units of the length and the viscosity are drawn, and that of time stays 1.
struct Dice {
    rng: ChaCha8Rng,
    length: f64,
    viscosity: f64,
    /// The spacing of a line's points, in ε.
    spacing: f64,
}

impl Dice {
    /// Even in its logarithm.
    fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low * (high / low).powf(self.rng.random())
    }

    fn turn(&mut self) -> Vector {
        Vector::from_fn(|_| self.rng.random_range(-2.0..2.0))
    }

    /// A direction with at least a third of itself along x.
    fn direction(&mut self) -> Vector {
        Vector::from_fn(|axis| if axis == 0 { 1.0 } else { self.rng.random_range(-2.0..2.0) }).direction()
    }

    /// The points on a line of this `length` and `radius`.
    fn count(&self, length: f64, radius: f64) -> usize {
        ((length / (self.spacing * radius * 0.5f64.exp())) as usize).max(10)
    }

    /// The unit with these powers of the viscosity and the length.
    fn unit(&self, of_viscosity: i32, of_length: i32) -> f64 {
        self.viscosity.powi(of_viscosity) * self.length.powi(of_length)
    }

    /// A place or a velocity, in this `dimension`.
    fn lengths(&self, vector: Vector, dimension: usize) -> String {
        format!("{:?}", (vector * self.length).components(dimension))
    }

    fn towed(&self, velocity: Vector, dimension: usize) -> String {
        format!("motion: Prescribed(path: Translate({}))", self.lengths(velocity, dimension))
    }

    fn line(&self, [from, to]: [Vector; 2], count: usize, dimension: usize) -> String {
        format!(
            "points: Line(from: {}, to: {}, count: {count})",
            self.lengths(from, dimension),
            self.lengths(to, dimension)
        )
    }

    /// A stiff filament with a `load` on each length.
    fn filament(&self, load: Vector, start: &str) -> String {
        format!(
            "forces: [Filament(stretch: {:?}, bending: {:?}, load: {:?}, start: {start})]",
            10.0 * STIFF * self.unit(1, 2),
            STIFF * self.unit(1, 4),
            (load * self.unit(1, 1)).to_array()
        )
    }

    /// The points of a curve in s from 0 to 1, as a line or, with a `radius`, as a solid.
    fn curve(&self, coordinates: &[String; 3], count: usize, radius: Option<f64>) -> String {
        let coordinates =
            coordinates.each_ref().map(|coordinate| format!("{:?}*({coordinate})", self.length));
        match radius {
            Some(radius) => format!(
                "points: Tube(centerline: {coordinates:?}, from: 0, to: 1, radius: {:?}, count: 400)",
                radius * self.length
            ),
            None => format!(
                "points: Curve(coordinates: {coordinates:?}, from: 0, to: 1, count: {count}, closed: false)"
            ),
        }
    }

    /// A curve of length 1 with its `motion`, whose `goal` is about this `size`, and the solid that it stands for.
    fn beside_its_solid(
        &self,
        radius: f64,
        fluid: &str,
        coordinates: [String; 3],
        motion: &str,
        goal: &str,
        size: f64,
    ) -> Drawn {
        let body = |radius_of_a_solid| {
            format!(
                "(name: \"a\", {}, {motion})",
                self.curve(&coordinates, self.count(1.0, radius), radius_of_a_solid)
            )
        };
        let solid = format!(
            "(fluid: (viscosity: {:?}, {fluid}), bodies: [{}], estimate: (goal: {goal}, precision: {:?}))",
            self.viscosity,
            body(Some(radius)),
            PRECISION_OF_A_SOLID * size
        );
        instant(radius, fluid, body(None), goal, Truth::OfASolid(solid))
    }
}

const WALL: &str = "boundary: Wall(normal: Z, at: 0)";
const FORCE_ALONG_X: &str = "Force(body: \"a\", axis: X)";
const FORCE_ALONG_Z: &str = "Force(body: \"a\", axis: Z)";
const TORQUE_ABOUT_Z: &str = "Torque(body: \"a\", axis: Z)";
const SPUN_ABOUT_Z: &str = "motion: Prescribed(path: Rotate(center: [0, 0, 0], rate: [0, 0, 1]))";

fn instant(width: f64, fluid: &str, bodies: String, goal: &str, truth: Truth) -> Drawn {
    Drawn { width, fluid: fluid.into(), bodies, time: String::new(), goal: goal.into(), truth }
}

/// A value that is known to this `share` of itself.
fn value(exact: f64, share: f64) -> Truth {
    Truth::Value { exact, known_to: share * exact.abs() }
}

fn rod(dice: &mut Dice) -> Drawn {
    let radius = dice.between(RADII);
    let along = dice.direction();
    let body = format!(
        "(name: \"a\", {}, {})",
        dice.line([Vector::ZERO, along], dice.count(1.0, radius), 3),
        dice.towed(along, 3)
    );
    let drag = drag_of_a_head_and_tail(radius, radius, 1.0);
    instant(
        radius,
        "",
        body,
        FORCE_ALONG_X,
        value(drag.value * along.x * dice.unit(1, 2), drag.known_to / drag.value),
    )
}

/// A head with a tail of length 1, which starts within a radius of its surface.
struct Cell {
    radius: f64,
    along: Vector,
    /// The points of the head and of the tail.
    points: [String; 2],
    /// The velocity along its axis under a unit force, and the share to which that is known.
    mobility: f64,
    known_to: f64,
}

fn cell(dice: &mut Dice, thinnest: f64) -> Cell {
    let radius = dice.between([thinnest, RADII[1]]);
    let head = radius * dice.between([3.0, 12.0]);
    let start = head + radius * dice.rng.random_range(-0.1..0.6);
    let along = dice.direction();
    let on_the_head = (4.0 * PI * (head / (3.0 * radius)).powi(2)).clamp(20.0, 150.0) as usize;
    let points = [
        format!("points: Sphere(center: [0, 0, 0], radius: {:?}, count: {on_the_head})", head * dice.length),
        dice.line([along * start, along * (start + 1.0)], dice.count(1.0, radius), 3),
    ];
    // The little of the cap that shows between the two is in still fluid.
    let drag = drag_of_a_head_and_tail(head, radius, start + 1.0);
    Cell { radius, along, points, mobility: drag.value.recip(), known_to: drag.known_to / drag.value }
}

fn head_and_tail(dice: &mut Dice) -> Drawn {
    let Cell { radius, along, points: [head, tail], mobility, known_to } = cell(dice, RADII[0]);
    let force = (along * dice.unit(1, 2)).to_array();
    let bodies = format!(
        "(name: \"a\", {head}, motion: Rigid(force: {force:?})), (name: \"b\", {tail}, motion: Swimming(frame: \"a\"))"
    );
    instant(
        radius,
        "",
        bodies,
        "Velocity(body: \"a\", axis: X)",
        value(mobility * along.x * dice.length, known_to),
    )
}

/// A ring of radius 1 round z, and at this `height`.
fn ring_at(dice: &Dice, height: f64, radius: f64) -> String {
    let center = dice.lengths(Vector::unit(2) * height, 3);
    format!("points: Circle(center: {center}, radius: {:?}, count: {})", dice.length, dice.count(TAU, radius))
}

fn ring(dice: &mut Dice) -> Drawn {
    let torus = Torus { radius: TAU * dice.between(RADII), height: None };
    let turn = dice.turn();
    ring_in(dice, torus, "", turn)
}

fn ring_by_a_wall(dice: &mut Dice) -> Drawn {
    let radius = TAU * dice.between(RADII);
    let torus = Torus { radius, height: Some(radius * dice.between(HEIGHTS)) };
    ring_in(dice, torus, WALL, Vector::ZERO)
}

/// A ring that spins about its axis, or is towed along it after a `turn`.
fn ring_in(dice: &mut Dice, torus: Torus, fluid: &str, turn: Vector) -> Drawn {
    let points = ring_at(dice, torus.height.unwrap_or(0.0), torus.radius);
    let truth = |load: Drag, unit: f64| value(load.value * unit, load.known_to / load.value);
    if dice.rng.random() {
        let body = format!("(name: \"a\", {points}, {SPUN_ABOUT_Z})");
        return instant(torus.radius, fluid, body, TORQUE_ABOUT_Z, truth(torus.torque(), dice.unit(1, 3)));
    }
    let axis = Rotation::about(turn).turn(Vector::unit(2));
    let body =
        format!("(name: \"a\", {points}, place: (turn: {:?}), {})", turn.to_array(), dice.towed(axis, 3));
    instant(torus.radius, fluid, body, FORCE_ALONG_Z, truth(torus.drag(), axis.z * dice.unit(1, 2)))
}

fn rod_by_a_wall(dice: &mut Dice) -> Drawn {
    let radius = dice.between([THINNEST_SOLID, RADII[1]]);
    let height = radius * dice.between(HEIGHTS);
    let (rise, run) = (dice.between([0.01, 1.5]) - 0.01).sin_cos();
    let coordinates = [format!("{run:?}*s"), "0".into(), format!("{height:?} + {rise:?}*s")];
    let axis = dice.rng.random_range(0..3);
    let goal = format!("Force(body: \"a\", axis: {})", ["X", "Y", "Z"][axis]);
    dice.beside_its_solid(
        radius,
        WALL,
        coordinates,
        &dice.towed(Vector::unit(axis), 3),
        &goal,
        5.0 * dice.unit(1, 2),
    )
}

fn helix(dice: &mut Dice) -> Drawn {
    let radius = dice.between([0.016, 0.025]);
    let angle = TAU * dice.between([0.3, 1.5]);
    let (round, along) = dice.between([0.5, 1.0]).sin_cos();
    let width = round / angle;
    let coordinates = [
        format!("{width:?}*cos({angle:?}*s)"),
        format!("{width:?}*sin({angle:?}*s)"),
        format!("{along:?}*s"),
    ];
    let (goal, size) = if dice.rng.random() {
        // A torque would be about the centroid, and a solid's counts its caps.
        ("Power", 3.0 * width * width * dice.unit(1, 3))
    } else {
        (FORCE_ALONG_Z, 3.0 * width * dice.unit(1, 2))
    };
    dice.beside_its_solid(radius, "", coordinates, SPUN_ABOUT_Z, goal, size)
}

const IMPLICITLY: &str = "time: (end: 1, method: Implicit, steps: Fixed(4)),";

fn sinking_filament(dice: &mut Dice) -> Drawn {
    let radius = dice.between([0.005, RADII[1]]);
    let along = dice.direction();
    let points = dice.line([Vector::ZERO, along], dice.count(1.0, radius), 3);
    let bodies = format!("(name: \"a\", {points}, {})", dice.filament(along, "Free"));
    let drag = drag_of_a_head_and_tail(radius, radius, 1.0);
    let truth = value(along.x / drag.value * dice.length, drag.known_to / drag.value);
    Drawn {
        time: IMPLICITLY.into(),
        ..instant(radius, "", bodies, "Position(body: \"a\", point: 0, axis: X)", truth)
    }
}

fn sinking_head(dice: &mut Dice) -> Drawn {
    let Cell { radius, along, points: [head, tail], mobility, known_to } = cell(dice, 0.01);
    let filament = dice.filament(along, "ClampedTo(\"a\")");
    let bodies = format!("(name: \"a\", {head}, motion: Rigid()), (name: \"b\", {tail}, {filament})");
    let truth = value(mobility * along.x * dice.length, known_to);
    Drawn { time: IMPLICITLY.into(), ..instant(radius, "", bodies, "Centroid(body: \"a\", axis: X)", truth) }
}

/// The ε of a plate that reaches 1 each way from 0, and its points if it lies `along` this direction.
fn plate_along(dice: &mut Dice, along: Vector) -> (f64, String) {
    let epsilon = dice.between([0.02, 0.2]);
    (epsilon, dice.line([along, -along], ((2.0 / (dice.spacing * epsilon)) as usize).max(10), 2))
}

fn plate(dice: &mut Dice) -> Drawn {
    let (sin, cos) = dice.rng.random_range(0.0..PI).sin_cos();
    let (epsilon, points) = plate_along(dice, Vector::from([cos, sin, 0.0]));
    if dice.rng.random() {
        let body =
            format!("(name: \"a\", {points}, motion: Prescribed(path: Rotate(center: [0, 0], rate: [1])))");
        return instant(epsilon, "", body, TORQUE_ABOUT_Z, value(TAU * dice.unit(1, 2), 1e-12));
    }
    let outer = dice.between([3.0, 100.0]);
    let logarithm = (2.0 * outer).ln();
    let force = 4.0 * PI * (cos * cos / (logarithm + 1.0) + sin * sin / logarithm) * dice.unit(1, 1);
    let body = format!("(name: \"a\", {points}, {})", dice.towed(Vector::unit(0), 2));
    instant(
        epsilon,
        &format!("outer_length: {:?}", outer * dice.length),
        body,
        FORCE_ALONG_X,
        value(force, 1e-12),
    )
}

/// A plate turns as a line of the fluid does. A straight one is not bent, and it is stretched here by too little to
/// show.
fn tumbling_plate(dice: &mut Dice) -> Drawn {
    let angle = dice.between([0.3, 2.5]);
    let end = dice.between([0.3, 3.0]);
    let (epsilon, points) = plate_along(dice, Vector::from([angle.cos(), angle.sin(), 0.0]));
    let (moved, method) = if dice.rng.random() {
        ("motion: Rigid()".into(), "Rk4")
    } else {
        (
            format!(
                "forces: [Filament(stretch: {:?}, bending: {:?})]",
                1e7 * dice.unit(1, 1),
                10.0 * dice.unit(1, 3)
            ),
            "Implicit",
        )
    };
    let height = (angle.tan().recip() + end).hypot(1.0).recip();
    Drawn {
        width: epsilon,
        fluid: "flow: Shear(1)".into(),
        bodies: format!("(name: \"a\", {points}, {moved})"),
        time: format!("time: (end: {end:?}, method: {method}, steps: Fixed(12)),"),
        goal: "Position(body: \"a\", point: 0, axis: Y)".into(),
        truth: value(height * dice.length, 1e-6),
    }
}

/// The case of this `seed`, whose lines are spaced by 0.5 to 2 ε.
pub fn random_line(seed: u64) -> RandomLine {
    let mut dice = Dice { rng: ChaCha8Rng::seed_from_u64(seed), length: 1.0, viscosity: 1.0, spacing: 1.0 };
    dice.length = dice.between([1e-7, 1e3]);
    dice.viscosity = dice.between([1e-4, 1e4]);
    dice.spacing = dice.between([0.5, 2.0]);
    let kind = seed as usize % KINDS.len();
    let Drawn { width, fluid, bodies, time, goal, truth } = DRAWS[kind](&mut dice);
    let is_a_sheet = kind >= FIRST_OF_THE_SHEETS;
    let epsilon = width * dice.length * if is_a_sheet { 1.0 } else { 0.5f64.exp() };
    let text = format!(
        "(\n  fluid: (epsilon: {epsilon:?}, viscosity: {:?}, {fluid}),\n  bodies: [{bodies}],\n  {time}\n  estimate: (goal: {goal}),\n  output: (frames: 2),\n)\n",
        dice.viscosity
    );
    RandomLine { text, truth }
}
