//! The force and the torque that a rigid body is given.

use stokeslet_formula::Formula;
use stokeslet_geometry::{Screw, Vector};

use super::sampled::Sampled;
use crate::format::{Loaded, Motion};
use crate::require::{self, Checked, Under};

/// A valid load.
#[derive(Clone)]
pub(crate) enum Load {
    Steady(Screw),
    /// A formula in t for each component. An empty list is zero.
    Varying {
        force: Vec<Formula>,
        torque: Vec<Formula>,
    },
}

impl Load {
    /// The load that a `body`'s motion puts on it.
    pub(super) fn of(body: &Sampled) -> Checked<Self> {
        let d = body.dimension();
        let formulas = |texts: &[String], count: usize| {
            if texts.is_empty() {
                return Ok(Vec::new());
            }
            let formulas = body.parameters.formulas(texts, count, &["t"])?;
            for (component, formula) in formulas.iter().enumerate() {
                require::require(
                    formula.value(&[0.0]).is_finite(),
                    "it is not finite at t = 0",
                    "check the formula",
                )
                .under(component)?;
            }
            Checked::Ok(formulas)
        };
        Ok(match &body.given.motion {
            Motion::Rigid { force, torque } => Self::Steady(Screw {
                linear: if force.is_empty() {
                    Vector::ZERO
                } else {
                    require::vector(force, d).under("force")?
                },
                angular: if torque.is_empty() {
                    Vector::ZERO
                } else {
                    require::axial(torque, d).under("torque")?
                },
            }),
            Motion::Loaded(Loaded { force, torque }) => Self::Varying {
                force: formulas(force, d).under("force")?,
                torque: formulas(torque, Vector::axial_count(d)).under("torque")?,
            },
            Motion::Free
            | Motion::Tracer
            | Motion::Container
            | Motion::Prescribed { .. }
            | Motion::Swimming(_) => Self::Steady(Screw::default()),
        })
    }

    /// Its value at the time `t`.
    pub(crate) fn at(&self, t: f64) -> Screw {
        match self {
            Self::Steady(load) => *load,
            Self::Varying { force, torque } => {
                let [force, torque] = [force, torque]
                    .map(|all| all.iter().map(|formula| formula.value(&[t])).collect::<Vec<_>>());
                Screw {
                    linear: if force.is_empty() { Vector::ZERO } else { Vector::from_components(&force) },
                    angular: if torque.is_empty() {
                        Vector::ZERO
                    } else {
                        Vector::from_axial_components(&torque)
                    },
                }
            }
        }
    }
}
