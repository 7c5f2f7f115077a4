//! What the studies share with the end-to-end tests.

pub mod exact;
pub mod random_capsule;
pub mod random_case;
pub mod random_confined;
pub mod random_line;
pub mod random_mesh;
pub mod random_solid;
pub mod revolution;
pub mod torus;
