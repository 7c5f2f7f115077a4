//! Force models with their derivatives. Knows no fluid.
//!
//! Arrays are flat and point-major: `[x0, y0, x1, y1, ...]`.

mod beams;
mod bending;
mod check;
mod clamp;
mod external;
mod force;
mod jacobian;
mod law;
mod local;
mod magnet;
mod maxwell;
mod repulsion;
mod rod;
mod springs;
mod surface;
mod tether;

pub use beams::{Beam, LinearBeams, TorsionalBeams};
pub use bending::Bending;
pub use check::{WrongDerivative, check_derivatives, check_force};
pub use clamp::{Clamp, CurvedClamp};
pub use external::{External, Gravity, PointLoads};
pub use force::{Force, Schedule};
pub use jacobian::{Entry, Jacobian, TautLink};
pub use law::Law;
pub use local::{ByEnergy, ByFormula, LocalEnergy, LocalForce};
pub use magnet::{MagneticField, MagneticLinks};
pub use maxwell::Maxwell;
pub use repulsion::Repulsion;
pub use rod::{Carried, Elasticity, RodClamp, Triad, rod_joints};
pub use springs::{LinkSet, Springs};
pub use surface::{Density, Material, Surface, SurfaceLaw};
pub use tether::Tether;
