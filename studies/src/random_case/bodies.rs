//! Random bodies of size about 1, at a height of about 2.

use super::{Draw, Units};

pub(super) struct Body {
    /// All but its name.
    pub(super) fields: String,
    pub(super) has_energy: bool,
}

impl Draw {
    fn line(&self, count: usize) -> String {
        format!(
            "Line(from: {}, to: {}, count: {count})",
            self.place([-0.3, 0.0, 1.8]),
            self.place([0.6, 0.3, 2.3])
        )
    }

    fn cloud(&mut self, count: usize, size: f64) -> String {
        let low = self.place([-size, -size, 2.0 - size]);
        let high = self.place([size, size, 2.0 + size]);
        format!("Cloud(min: {low}, max: {high}, count: {count}, seed: {})", self.below(1000))
    }

    /// Enough points for over 1,000 unknowns.
    fn many(&self) -> usize {
        1000 / self.dimension + 5
    }

    /// A second body, which makes a case large and has no effect on the first.
    pub(super) fn tracers(&mut self) -> String {
        format!(", (name: \"dye\", motion: Tracer, points: {})", self.cloud(self.many(), 0.4))
    }

    /// Many points that act on each other.
    pub(super) fn crowd(&mut self) -> Body {
        let Units { length, force, .. } = self.units;
        let points = self.cloud(self.many(), 0.7);
        let range = if self.dimension == 2 { 0.06 } else { 0.2 };
        let springs =
            format!("Springs(links: Within({:e}), law: Hooke({:e}))", range * length, 0.3 * force / length);
        let signal = self.signal();
        let mut push = vec![self.in_units(&signal, 0.005 * force)];
        push.resize(self.dimension, "\"0\"".into());
        Body {
            fields: format!("points: {points}, forces: [{springs}, External([{}])]", push.join(", ")),
            has_energy: true,
        }
    }

    pub(super) fn body(&mut self) -> Body {
        let Units { length, force, .. } = self.units;
        let fields = match self.below(8) {
            0 => format!("points: {}, motion: Tracer", self.line(4)),
            1 => {
                let shape = if self.dimension == 2 { "Circle" } else { "Sphere" };
                let points = format!(
                    "{shape}(center: {}, radius: {:e}, count: 12)",
                    self.place([0.0, 0.0, 2.0]),
                    0.3 * length
                );
                let push = self.between(-2.0, 2.0);
                let torque = if self.dimension == 2 {
                    format!("[{:e}]", force * length)
                } else {
                    self.vector([0.0, 1.0, 0.3], force * length)
                };
                format!(
                    "points: {points}, motion: Rigid(force: {}, torque: {torque})",
                    self.vector([push, 0.0, 1.0], force)
                )
            }
            2 => format!("points: {}, forces: [External({})]", self.cloud(5, 0.5), self.field(0.5 * force)),
            _ => return Body { fields: self.chain(), has_energy: true },
        };
        Body { fields, has_energy: false }
    }

    fn chain(&mut self) -> String {
        let count = 4 + self.below(4);
        let mut forces = vec![self.links()];
        for _ in 0..1 + self.below(2) {
            forces.push(self.further_force());
        }
        let mut fields = format!("points: {}, forces: [{}]", self.line(count), forces.join(", "));
        if self.chance(0.25) {
            fields += &format!(", motion: Prescribed(points: List([0]), path: {})", self.path());
        }
        fields
    }

    fn links(&mut self) -> String {
        let Units { length, time, force } = self.units;
        let k = self.magnitude(0.5, 8.0);
        let hooke = k * force / length;
        match self.below(5) {
            0 => format!(
                "Springs(links: Chain, law: Strain({:e}), rest: Length({:e}))",
                0.2 * k * force,
                0.15 * length
            ),
            1 => format!(
                "Maxwell(links: Chain, law: Hooke({hooke:e}), viscosity: {:e}, rest: Length({:e}))",
                hooke * time,
                0.15 * length
            ),
            2 => format!(
                "Springs(links: Chain, law: Power(stiffness: {:e}, exponent: 1.5), rest: Length({:e}))",
                k * force / length.powf(1.5),
                0.2 * length
            ),
            _ => {
                let signal = self.signal();
                let factor = self.in_units(&format!("0.8 + 0.3*tanh({signal})"), 1.0);
                format!("Springs(links: Chain, law: Hooke({hooke:e}), rest: Formula(\"l0*{}))", &factor[1..])
            }
        }
    }

    fn further_force(&mut self) -> String {
        let Units { length, force, .. } = self.units;
        match self.below(5) {
            0 => format!("Gravity({})", self.vector([0.2, 0.1, 0.3], force)),
            1 => format!("External({})", self.field(0.5 * force)),
            2 => format!(
                "Tether(to: {}, stiffness: {:e}, points: List([1, 3]))",
                self.path(),
                3.0 * force / length
            ),
            3 => format!("Repulsion(range: {:e}, strength: {:e})", self.between(0.15, 0.4) * length, force),
            _ => {
                let wave =
                    if self.chance(self.roughness) { "abs(sin(3*s - 2*T + 0.1))" } else { "sin(3*s - 2*T)" };
                let curvature = self.in_units(wave, 2.0 / length);
                format!(
                    "Bending(along: Chain, stiffness: {:e}, curvature: Formula({curvature}))",
                    0.01 * force * length * length
                )
            }
        }
    }
}
