//! Random capsules, drops and red cells, in random units and orientations.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::Vector;

use crate::exact;
use crate::random_mesh::between;

/// What the theory of small deformations leaves out is below this many times the square of the deformation, as a share.
const BEYOND_SMALL_DEFORMATIONS: f64 = 5.0;

/// Each kind of case, by name. The seeds take them in turn.
pub const KINDS: [&str; 9] = [
    "capsule in weak shear: deformation (Barthès-Biesel and Rallison)",
    "drop in weak shear: deformation (Taylor)",
    "Maxwell surface in weak shear: deformation (the same, by correspondence)",
    "heavy capsule: the flow at any distance (Stokes)",
    "sphere in a strong flow: any goal (a higher degree)",
    "ellipsoid or red cell: any goal (the same)",
    "by a wall or in a cavity: any goal (the same)",
    "beside a capsule or a solid: any goal (the same)",
    "pulled at a spot, or in a jet that pulses: any goal (the same)",
];

/// A case, with what is known of its answer.
pub struct RandomCapsule {
    /// Its text.
    pub text: String,
    /// The exact value of its goal, and how well that is known; absent if only a higher degree tells.
    pub exact: Option<(f64, f64)>,
}

/// Draws the parts of a case. Its own numbers are in the units of the radius, the viscosity and the flow's rate.
struct Drawing {
    rng: ChaCha8Rng,
    length: f64,
    rate: f64,
    viscosity: f64,
}

impl Drawing {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        between(&mut self.rng, low, high)
    }

    fn direction(&mut self) -> Vector {
        Vector::from_fn(|_| self.rng.random_range(-1.0..1.0)).direction()
    }

    fn tension(&self, own: f64) -> f64 {
        own * self.viscosity * self.rate * self.length
    }

    fn place(&self, own: Vector) -> String {
        format!("{:?}", (own * self.length).to_array())
    }

    /// A body of this `name` and `shape`, whose `count` is yet to be filled in, with all the `rest` that it has.
    fn body(&mut self, name: &str, shape: &str, center: Vector, rest: &str) -> String {
        let count = self.between(120.0, 400.0) as usize;
        let turn = (self.direction() * self.between(0.1, 3.0)).to_array();
        let place = format!("(scale: {:?}, turn: {turn:?}, shift: {})", self.length, self.place(center));
        format!("(name: \"{name}\", points: {shape}, count: {count}), place: {place}, {rest})")
    }

    fn sphere(&mut self, name: &str, center: Vector, forces: &str) -> String {
        self.body(name, "Sphere(center: [0, 0, 0], radius: 1", center, &format!("forces: [{forces}]"))
    }

    /// One or two surfaces of any law.
    fn surfaces(&mut self) -> String {
        let modulus = self.between(1.5, 8.0);
        let stiffness = self.tension(modulus);
        let law = match self.rng.random_range(0..5) {
            0 => format!("Tension({stiffness:?})"),
            1 | 2 => format!("NeoHookean({stiffness:?})"),
            _ => format!("Skalak(shear: {stiffness:?}, dilation: {:?})", self.between(0.3, 5.0)),
        };
        let prestretch = if self.rng.random() { 1.0 + self.between(0.01, 0.15) } else { 1.0 };
        let bending =
            if self.rng.random() { self.between(1e-3, 0.03) * stiffness * self.length.powi(2) } else { 0.0 };
        let mut surfaces = format!("Surface(law: {law}, prestretch: {prestretch:?}, bending: {bending:?})");
        if self.rng.random_bool(0.25) {
            let relaxation = self.between(0.1, 2.0) / self.rate;
            surfaces += &format!(", Surface(law: NeoHookean({stiffness:?}), relaxation: {relaxation:?})");
        }
        surfaces
    }

    fn goal(&mut self) -> String {
        let axis = ["X", "Y", "Z"][self.rng.random_range(0..3)];
        match self.rng.random_range(0..9) {
            0 => "Inclination(body: \"a\")".into(),
            1 => format!("Position(body: \"a\", point: {}, axis: {axis})", self.rng.random_range(0..100)),
            2 => "Energy".into(),
            3 => {
                let at = self.direction() * self.between(0.5, 1.1);
                format!("FluidVelocity(at: {}, axis: {axis})", self.place(at))
            }
            4 => "TimeAverage(Deformation(body: \"a\"))".into(),
            5 => "Centroid(body: \"a\", axis: Z)".into(),
            6 => "Power".into(),
            _ => "Deformation(body: \"a\")".into(),
        }
    }

    fn shear(&self) -> String {
        format!("flow: Shear({:?})", self.rate)
    }

    /// A shear, a strain, or a flow that is not linear.
    fn flow(&mut self) -> String {
        match self.rng.random_range(0..4) {
            0 => format!("flow: Strain({:?})", 0.3 * self.rate),
            1 => format!(
                "flow: Poiseuille(speed: {:?}, width: {:?})",
                self.rate * self.length,
                4.0 * self.length
            ),
            _ => self.shear(),
        }
    }

    fn text(&self, fluid: &str, bodies: &str, end: f64, goal: &str) -> String {
        format!(
            "(\n    fluid: (viscosity: {:?}, {fluid}),\n    bodies: [{bodies}],\n    \
             time: (end: {:?}, steps: Local({:?})),\n    estimate: (goal: {goal}, split: false),\n)\n",
            self.viscosity,
            end / self.rate,
            1e-4 * self.length
        )
    }

    /// A sphere of this `surface` in shear until an `end`, when its deformation is `small`.
    fn weakly_sheared(&mut self, surface: &str, end: f64, small: f64) -> RandomCapsule {
        let body = self.sphere("a", Vector::ZERO, surface);
        let known_to = BEYOND_SMALL_DEFORMATIONS * small.powi(3).max(small * end.powi(2) / 100.0);
        RandomCapsule {
            text: self.text(&self.shear(), &body, end, "Deformation(body: \"a\")"),
            exact: Some((small, known_to)),
        }
    }

    /// A weight that is spread evenly over a sphere moves it as a solid, whatever its surface.
    fn heavy(&mut self) -> RandomCapsule {
        let down = self.direction();
        // With this weight for a unit of area it sinks at the speed 1.
        let weight = (down * (1.5 * self.viscosity * self.rate)).to_array();
        let forces = format!(
            "Surface(law: NeoHookean({:?}), prestretch: 1.1), Gravity({weight:?})",
            self.tension(2.0)
        );
        let body = self.body(
            "a",
            "Sphere(center: [0, 0, 0], radius: 1",
            Vector::ZERO,
            &format!("forces: [{forces}], weights: Area"),
        );
        let end = self.between(0.2, 1.0);
        let outwards = self.direction();
        let distance = 1.0 + self.between(1e-4, 3.0);
        let [near, far] = [0.75 / distance, 0.25 / distance.powi(3)];
        let velocity = down * (near + far) + outwards * (outwards.dot(down) * (near - 3.0 * far));
        let goal = format!("FluidVelocity(at: {}, axis: X)", self.place(down * end + outwards * distance));
        RandomCapsule {
            text: self.text("", &body, end, &goal),
            exact: Some((velocity.x * self.rate * self.length, 0.0)),
        }
    }

    /// The fluid and the body of a sphere of these `surfaces`, which a narrow force or a jet drives.
    fn driven_at_a_spot(&mut self, surfaces: &str) -> (String, String) {
        let width = self.between(0.15, 0.8);
        let [length, rate] = [self.length, self.rate];
        if self.rng.random() {
            let pulse = format!("cos({:?}*t)", self.between(0.5, 6.0) * rate);
            let jet = format!(
                "{:?}*{pulse}*exp(-(y^2 + (z - {:?})^2)/{:?}^2)",
                rate * length,
                0.3 * length,
                width * length
            );
            return (
                format!("flow: Formula([\"{jet}\", \"0\", \"0\"])"),
                self.sphere("a", Vector::ZERO, surfaces),
            );
        }
        let grip = format!(
            "{:?}*x*exp(-(y^2 + z^2)/{:?}^2)",
            self.viscosity * rate / (width * length),
            width * length
        );
        let forces = format!("weights: Area, forces: [{surfaces}, External([\"{grip}\", \"0\", \"0\"])]");
        (String::new(), self.body("a", "Sphere(center: [0, 0, 0], radius: 1", Vector::ZERO, &forces))
    }

    /// The fluid and the bodies of a `kind` that has no closed form.
    fn scene(&mut self, kind: usize) -> (String, String) {
        let surfaces = self.surfaces();
        if kind == 5 {
            let (shape, bending) = if self.rng.random() {
                ("RedCell(center: [0, 0, 0], radius: 1".into(), self.between(0.005, 0.03))
            } else {
                let semi_axes = [self.between(1.0, 1.6), 1.0, self.between(0.5, 1.0)];
                (format!("Ellipsoid(center: [0, 0, 0], semi_axes: {semi_axes:?}"), self.between(1e-3, 0.03))
            };
            let modulus = self.between(1.0, 4.0);
            let law = format!("Skalak(shear: {:?}, dilation: 1)", self.tension(modulus));
            let forces = format!(
                "forces: [Surface(law: {law}, bending: {:?})]",
                self.tension(bending) * self.length.powi(2)
            );
            return (self.flow(), self.body("a", &shape, Vector::ZERO, &forces));
        }
        if kind == 8 {
            return self.driven_at_a_spot(&surfaces);
        }
        let capsule = self.sphere("a", Vector::ZERO, &surfaces);
        let gap = self.between(0.15, 1.5);
        match (kind, self.rng.random()) {
            (6, true) => (
                format!("{}, boundary: Wall(normal: Z, at: {:?})", self.shear(), -(1.0 + gap) * self.length),
                capsule,
            ),
            (6, false) => {
                let center = self.direction() * 0.5;
                let radius = (2.2 + gap) * self.length;
                (
                    format!(
                        "{}, boundary: Sphere(center: {}, radius: {radius:?})",
                        self.shear(),
                        self.place(center)
                    ),
                    capsule,
                )
            }
            (7, is_a_capsule) => {
                let angle = self.rng.random_range(0.0..2.0 * PI);
                let way = Vector::new(angle.cos(), 0.3, angle.sin()).direction();
                let other = if is_a_capsule {
                    self.sphere("b", way * (2.1 + gap), &surfaces)
                } else {
                    self.body(
                        "b",
                        "Sphere(center: [0, 0, 0], radius: 0.6",
                        way * (1.7 + gap),
                        "motion: Rigid()",
                    )
                };
                (self.shear(), format!("{capsule}, {other}"))
            }
            _ => (self.flow(), capsule),
        }
    }
}

/// The case of a `seed`.
pub fn random_capsule(seed: u64) -> RandomCapsule {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let [length, rate, viscosity] = [1e-6, 1e-3, 1e-3].map(|least| between(&mut rng, least, 1e3));
    let mut drawing = Drawing { rng, length, rate, viscosity };
    let modulus = drawing.between(100.0, 3000.0);
    let stiffness = drawing.tension(modulus);
    let end = drawing.between(0.5, 30.0) / modulus;
    match seed as usize % KINDS.len() {
        0 => {
            let small = exact::sheared_capsule(modulus, f64::INFINITY, end);
            drawing.weakly_sheared(&format!("Surface(law: NeoHookean({stiffness:?}))"), end, small)
        }
        1 => drawing.weakly_sheared(
            &format!("Surface(law: Tension({stiffness:?}))"),
            end,
            exact::sheared_drop(modulus, end),
        ),
        2 => {
            let relaxation = drawing.between(0.1, 10.0) * end;
            let surface =
                format!("Surface(law: NeoHookean({stiffness:?}), relaxation: {:?})", relaxation / rate);
            drawing.weakly_sheared(&surface, end, exact::sheared_capsule(modulus, relaxation, end))
        }
        3 => drawing.heavy(),
        kind => {
            let (fluid, bodies) = drawing.scene(kind);
            let end = drawing.between(0.3, 2.5);
            let goal = drawing.goal();
            RandomCapsule { text: drawing.text(&fluid, &bodies, end, &goal), exact: None }
        }
    }
}
