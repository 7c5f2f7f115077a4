//! The paper's second example: a circular membrane in the shear flow `u = (y, 0)`.

mod figures;

use serde::{Deserialize, Serialize};
use stokeslet::case::{Body, Case, Flow, Fluid, Force, Method, Points, Steps, Time};
use stokeslet::extend::{Parameters, Scenario, register};

#[derive(Serialize, Deserialize)]
struct ShearCircle {
    points: usize,
    stiffness: f64,
    /// Below 2π the membrane is pre-stretched. Without that, shear compresses parts of it, and the
    /// continuum problem is ill-posed.
    rest_length: f64,
    shear: f64,
    epsilon: f64,
}

impl Default for ShearCircle {
    fn default() -> Self {
        Self { points: 64, stiffness: 1.0, rest_length: 3.0, shear: 1.0, epsilon: 0.1 }
    }
}

impl Parameters for ShearCircle {
    fn case(&self) -> Case {
        let circle = Points::Circle { center: vec![0.0, 0.0], radius: 1.0, count: self.points };
        let membrane = Force::Membrane { stiffness: self.stiffness, rest_length: self.rest_length };
        let fluid = Fluid::new(self.epsilon).with_flow(Flow::Shear(self.shear));
        Case::new(
            fluid,
            vec![Body::new("cell", circle, vec![membrane])],
            Time::new(1.0, Method::Rk4, Steps::Fixed(20)),
        )
    }
}

register!(Scenario::new::<ShearCircle>(
    "shear-circle",
    "a pre-stretched membrane in shear, with its error in time and space"
));
