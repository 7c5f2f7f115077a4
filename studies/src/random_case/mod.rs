//! Seeded random cases, in any units: forces, motions, boundaries, rough formulas, goals and methods.

mod bodies;
mod signal;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The units of a case, in those of the same case at size 1.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// That of length.
    pub length: f64,
    /// That of time. The run lasts for one.
    pub time: f64,
    /// That of force.
    pub force: f64,
}

impl Units {
    /// Everything of size 1.
    pub const PLAIN: Self = Self { length: 1.0, time: 1.0, force: 1.0 };

    /// Anything from nanometres and piconewtons to kilometres and giganewtons.
    pub fn random(seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(!seed);
        let mut between = |low: f64, high: f64| 10f64.powf(rng.random_range(low..high));
        Self { length: between(-9.0, 3.0), time: between(-6.0, 6.0), force: between(-15.0, 9.0) }
    }
}

/// A random case, with what a solve for its true value needs to know.
pub struct RandomCase {
    /// The case file.
    pub text: String,
    /// The same with fewer points, where some have no effect on the goal.
    pub essential_text: String,
    /// The times at which its formulas have a kink or a pulse, as shares of the run.
    pub features: Vec<f64>,
    /// The unit of its goal.
    pub goal_unit: f64,
    /// Whether it has more than 1,000 unknowns.
    pub is_large: bool,
}

/// The choices for one case. They do not depend on its units.
struct Draw {
    rng: ChaCha8Rng,
    units: Units,
    dimension: usize,
    /// The chance that a formula is rough.
    roughness: f64,
    features: Vec<f64>,
}

impl Draw {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.rng.random_range(low..high)
    }

    /// Evenly in the logarithm.
    fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    fn below(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count)
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A vector in the case's dimension. Its last component is the height.
    fn vector(&self, [x, y, height]: [f64; 3], unit: f64) -> String {
        let components = if self.dimension == 2 { vec![x, height] } else { vec![x, y, height] };
        format!("{:?}", components.iter().map(|component| component * unit).collect::<Vec<_>>())
    }

    fn place(&self, at: [f64; 3]) -> String {
        self.vector(at, self.units.length)
    }

    fn fluid(&mut self, is_large: bool) -> String {
        let Units { length, time, force } = self.units;
        let viscosity = force * time / length.powi(self.dimension as i32 - 1);
        let mut fields =
            format!("epsilon: {:e}, viscosity: {viscosity:e}", self.between(0.08, 0.15) * length);
        let mut may_sum_fast = is_large;
        match self.below(4) {
            0 => {
                fields += &format!(
                    ", boundary: Wall(normal: {}, at: 0)",
                    if self.dimension == 2 { "Y" } else { "Z" }
                )
            }
            1 if self.dimension == 3 && !is_large => {
                fields += &format!(
                    ", boundary: Sphere(center: {}, radius: {:e})",
                    self.place([0.0, 0.0, 2.0]),
                    6.0 * length
                );
                may_sum_fast = false;
            }
            _ if self.dimension == 2 => fields += &format!(", outer_length: {:e}", 8.0 * length),
            _ => {}
        }
        let rate = self.between(-1.0, 1.0) / time;
        match self.below(5) {
            0 => {}
            1 => fields += &format!(", flow: {}({rate:e})", self.one_of(&["Shear", "Rotation"])),
            _ => fields += &format!(", flow: Formula({})", self.field(length / time)),
        }
        if may_sum_fast && self.chance(0.4) {
            fields += &format!(", summation: Fast({:e})", self.one_of(&[1e-3, 1e-6, 1e-9]));
        }
        fields + ", solver: " + self.one_of(&["Auto", "Lu", "Gmres"])
    }

    /// A goal on the body `a`, and its unit.
    fn goal(&mut self, has_energy: bool) -> (String, f64) {
        let Units { length, force, .. } = self.units;
        let axis = self.one_of(&["X", "Y"]);
        let (goal, unit) = match self.below(6) {
            0 => (format!("Centroid(body: \"a\", axis: {axis})"), length),
            1 if has_energy => ("Energy".into(), force * length),
            2 if has_energy => ("Distance(from: (\"a\", 0), to: (\"a\", 3))".into(), length),
            3 => {
                let signal = self.signal();
                let formula = self.in_units(&format!("X*Y + {signal}"), length * length);
                (format!("Formula(body: \"a\", point: 1, formula: {formula})"), length * length)
            }
            _ => (format!("Position(body: \"a\", point: {}, axis: {axis})", self.below(4)), length),
        };
        if self.chance(0.2) { (format!("TimeAverage({goal})"), unit) } else { (goal, unit) }
    }

    fn time(&mut self, goal_unit: f64, is_large: bool) -> String {
        let method = self.one_of(&[
            "Euler",
            "Heun",
            "Midpoint",
            "Rk3",
            "Rk4",
            "Rk4",
            "DormandPrince",
            "DormandPrince",
            "Rk6",
        ]);
        // A tight tolerance would take a low order, or many points, very long.
        let tightest = match method {
            "Euler" => 2e-3,
            "Heun" | "Midpoint" => 3e-5,
            _ if is_large => 1e-6,
            _ => 1e-8,
        };
        let tolerance = self.magnitude(tightest, 3e-3);
        let steps = match self.below(5) {
            0 | 1 => format!("Tolerance({:e})", tolerance * goal_unit),
            2 => format!("Local({:e})", 0.1 * tolerance * self.units.length),
            _ => format!("Fixed({})", self.magnitude(8.0, if is_large { 30.0 } else { 150.0 }) as usize),
        };
        format!("end: {:e}, method: {method}, steps: {steps}", self.units.time)
    }
}

/// The case with this `seed`. One in eight is large.
pub fn random_case(seed: u64, units: Units) -> RandomCase {
    let mut draw = Draw {
        rng: ChaCha8Rng::seed_from_u64(seed),
        units,
        dimension: 2,
        roughness: 0.0,
        features: Vec::new(),
    };
    draw.dimension = draw.one_of(&[2, 3]);
    draw.roughness = draw.one_of(&[0.0, 0.4, 0.4, 0.8]);
    let is_large = seed % 8 == 7;
    let fluid = draw.fluid(is_large);
    let is_crowd = is_large && draw.chance(0.25);
    let body = if is_crowd { draw.crowd() } else { draw.body() };
    let tracers = if is_large && !is_crowd { draw.tracers() } else { String::new() };
    let (mut goal, mut goal_unit) = draw.goal(body.has_energy);
    if tracers.is_empty() && draw.chance(0.3) {
        goal = "ErrorNorm".into();
        goal_unit = units.length;
    }
    let time = draw.time(goal_unit, is_large);
    let split = !is_large && draw.chance(0.3);
    let text = |more: &str| {
        format!(
            "(\n  fluid: ({fluid}),\n  bodies: [(name: \"a\", {}){more}],\n  time: ({time}),\n  \
             estimate: (goal: {goal}, against: Discrete, split: {split}),\n  output: (frames: 2),\n)\n",
            body.fields
        )
    };
    RandomCase {
        text: text(&tracers),
        essential_text: text(""),
        features: draw.features,
        goal_unit,
        is_large,
    }
}
