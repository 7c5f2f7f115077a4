//! The `motion` of a body.

use serde::{Deserialize, Serialize};

use super::{Movement, Selection, Swimming};
use crate::syntax::{Component, as_formulas};

/// How a body moves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "WrittenMotion", into = "WrittenMotion")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Motion {
    /// With the fluid.
    #[default]
    Free,
    /// With the fluid, and never exerting a force.
    Tracer,
    /// The chosen `points` follow the `path`, and the fluid sticks to them; the others are free.
    Prescribed {
        #[serde(default)]
        points: Selection,
        #[serde(default)]
        path: Movement,
    },
    /// As one piece, under a `force` at its centroid and a `torque` (one number in 2D); zero by default.
    Rigid {
        #[serde(default)]
        force: Vec<f64>,
        #[serde(default)]
        torque: Vec<f64>,
    },
    /// Along a path within a frame, which moves so that all bodies in it together balance force and torque.
    Swimming(Swimming),
    /// As `Rigid`, with formulas in t as the components. A case file calls it `Rigid` too.
    Loaded(Loaded),
    /// Not at all: it is a closed shape with the fluid inside. The other bodies' flow vanishes on it, and the background flow
    /// passes unchanged.
    Container,
}

/// The load on a rigid body, as a formula in t for each component. An empty list is zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Loaded {
    /// The force at its centroid.
    pub force: Vec<String>,
    /// The torque; one formula in 2D.
    pub torque: Vec<String>,
}

impl Loaded {
    /// This force and this torque.
    pub fn new(force: Vec<String>, torque: Vec<String>) -> Self {
        Self { force, torque }
    }
}

/// A [`Motion`] as a case file has it. The released `Motion::Rigid` can hold only numbers.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Motion", deny_unknown_fields)]
enum WrittenMotion {
    Free,
    Tracer,
    Prescribed {
        #[serde(default)]
        points: Selection,
        #[serde(default)]
        path: Movement,
    },
    Rigid {
        #[serde(default)]
        force: Vec<Component>,
        #[serde(default)]
        torque: Vec<Component>,
    },
    Swimming(Swimming),
    Container,
}

/// The `components`, unless one is a formula.
fn numbers(components: &[Component]) -> Option<Vec<f64>> {
    let number =
        |component: &Component| if let Component::Number(number) = component { Some(*number) } else { None };
    components.iter().map(number).collect()
}

impl From<WrittenMotion> for Motion {
    fn from(written: WrittenMotion) -> Self {
        match written {
            WrittenMotion::Free => Self::Free,
            WrittenMotion::Tracer => Self::Tracer,
            WrittenMotion::Container => Self::Container,
            WrittenMotion::Prescribed { points, path } => Self::Prescribed { points, path },
            WrittenMotion::Rigid { force, torque } => match numbers(&force).zip(numbers(&torque)) {
                Some((force, torque)) => Self::Rigid { force, torque },
                None => Self::Loaded(Loaded::new(as_formulas(force), as_formulas(torque))),
            },
            WrittenMotion::Swimming(swimming) => Self::Swimming(swimming),
        }
    }
}

impl From<Motion> for WrittenMotion {
    fn from(motion: Motion) -> Self {
        match motion {
            Motion::Free => Self::Free,
            Motion::Tracer => Self::Tracer,
            Motion::Container => Self::Container,
            Motion::Prescribed { points, path } => Self::Prescribed { points, path },
            Motion::Rigid { force, torque } => {
                let [force, torque] =
                    [force, torque].map(|all| all.into_iter().map(Component::Number).collect());
                Self::Rigid { force, torque }
            }
            Motion::Loaded(Loaded { force, torque }) => {
                let [force, torque] =
                    [force, torque].map(|all| all.into_iter().map(Component::Formula).collect());
                Self::Rigid { force, torque }
            }
            Motion::Swimming(swimming) => Self::Swimming(swimming),
        }
    }
}
