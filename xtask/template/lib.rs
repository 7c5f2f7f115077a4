//! An elliptic membrane relaxes. `docs/extending.md` shows how to add a force, a flow, a goal or a figure.

use serde::{Deserialize, Serialize};
use stokeslet::case::{Body, Case, Fluid, Force, Method, Points, Steps, Time};
use stokeslet::extend::{Parameters, Scenario, register};

/// `--set` changes these.
#[derive(Serialize, Deserialize)]
struct Settings {
    points: usize,
    aspect: f64,
    epsilon: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { points: 64, aspect: 1.5, epsilon: 0.05 }
    }
}

impl Parameters for Settings {
    fn case(&self) -> Case {
        let coordinates = vec![format!("{} * cos(2*pi*s)", self.aspect), "sin(2*pi*s)".into()];
        let ellipse = Points::Curve { coordinates, from: 0.0, to: 1.0, count: self.points, closed: true };
        let cell = Body::new("cell", ellipse, vec![Force::Membrane { stiffness: 1.0, rest_length: 3.0 }]);
        Case::new(Fluid::new(self.epsilon), vec![cell], Time::new(1.0, Method::Rk4, Steps::Fixed(20)))
    }
}

const ID: &str = "NAME";

register!(Scenario::new::<Settings>(ID, "an elliptic membrane relaxes"));
