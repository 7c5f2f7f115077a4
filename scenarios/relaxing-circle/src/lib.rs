//! The paper's first example: a deformed circle relaxes, held by springs or by tethers.

mod figures;

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use stokeslet::case::{
    Body, Case, Fluid, Force, Law, Links, Method, Points, Rest, Selection, Steps, Time, Weights,
};
use stokeslet::extend::{Parameters, Scenario, register};

#[derive(Serialize, Deserialize)]
enum Boundary {
    Elastic,
    Tethered,
}

#[derive(Serialize, Deserialize)]
struct RelaxingCircle {
    boundary: Boundary,
    points: usize,
    stiffness: f64,
    epsilon: f64,
}

impl Default for RelaxingCircle {
    fn default() -> Self {
        Self { boundary: Boundary::Elastic, points: 128, stiffness: 5.0, epsilon: 0.1 }
    }
}

impl Parameters for RelaxingCircle {
    fn case(&self) -> Case {
        let count = self.points;
        let stiffness = self.stiffness;
        // The curve as printed, which needs s up to 2 to close. It crosses itself at the top and bottom.
        let coordinates = vec!["cos(pi*s) + sin(2*pi*cos(pi*(s - 1)))/2".into(), "sin(pi*s)".into()];
        let curve = Points::Curve { coordinates, from: 0.0, to: 2.0, count, closed: true };
        let body = match self.boundary {
            Boundary::Elastic => {
                let side_of_unit_circle = Rest::Length(2.0 * (PI / count as f64).sin());
                Body::new(
                    "ring",
                    curve,
                    vec![Force::springs(Links::Loop, Law::Strain(stiffness), side_of_unit_circle)],
                )
            }
            Boundary::Tethered => {
                let to = Points::Circle { center: vec![0.0, 0.0], radius: 1.0, count };
                Body::new("ring", curve, vec![Force::Tether { to, stiffness, points: Selection::All }])
                    .with_weights(Weights::ArcLength)
            }
        };
        Case::new(Fluid::new(self.epsilon), vec![body], Time::new(1.0, Method::Rk4, Steps::Fixed(80)))
    }
}

register!(Scenario::new::<RelaxingCircle>(
    "relaxing-circle",
    "the paper's deformed circle relaxes; Elastic or Tethered"
));
