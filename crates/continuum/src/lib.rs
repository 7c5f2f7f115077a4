//! The truer problem that the spatial error is measured against.
//!
//! Each body stands for one thing, its [`Truth`]. A [`Reference`] is composed from the truths of all bodies,
//! and no other crate asks of which kind they are.

mod levels;
mod membranes;
mod reference;
mod resistance;
mod solids;
mod surfaces;
mod system;
mod troubles;
pub mod truth;

pub use levels::Forecast;
pub use levels::WithCounts;
pub use membranes::{Continuum, Flaw, FlawKind, Inspection};
pub use reference::{Cause, Effort, Omission, Reference, Request, WORK_OF_A_SECOND};
pub use resistance::{Bounded, Matrices, ResistanceClimb, relative_change};
pub use solids::Solved;
pub use system::{Body, System};
pub use troubles::{Trouble, TroubleKind};
pub use truth::Truth;
