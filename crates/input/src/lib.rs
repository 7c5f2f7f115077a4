//! Readers for the files that users bring: tables, meshes, immersed-boundary structures, and the
//! outline of RON text. Knows nothing of what the numbers are used for.

mod allowance;
pub mod database;
mod error;
pub mod ib;
pub mod limits;
pub mod mesh;
pub mod outline;
pub mod table;
pub mod text;

pub use allowance::Allowance;
pub use error::{InputError, Topic};
