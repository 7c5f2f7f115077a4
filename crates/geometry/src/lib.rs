//! Vectors, shapes, meshes and neighbours. Knows no physics.
//!
//! A [`Vector`] always has three components, and in 2D the third is zero. Many of them are stored as
//! one flat array, `[x0, y0, x1, y1, ...]`. [`Vectors`] reads such an array point by point, and
//! [`flat`] computes with it as a whole.

mod affine;
mod bounds;
mod enclosure;
pub mod flat;
mod gauss;
mod hull;
mod lattice;
mod layout;
mod mesh;
mod neighbours;
pub mod normals;
mod pose;
mod screw;
mod segment;
pub mod shapes;
pub mod solid;
mod symmetric;
mod vector;
mod vectors;
mod volume_moments;

pub use affine::AffineBasis;
pub use bounds::Bounds;
pub use enclosure::Enclosure;
pub use gauss::{large_gauss, legendre};
pub use hull::convex_hull;
pub use lattice::Lattice;
pub use layout::Layout;
pub use mesh::{Flaws, Mended, Mesh, Places, Repairs};
pub use neighbours::{Nearest, NearestImage, clusters, image_pairs_within, pairs_within, typical_spacing};
pub use pose::{Pose, Rotation};
pub use screw::{Inertia, Screw};
pub use segment::Segment;
pub use symmetric::Symmetric;
pub use vector::{Real, Vector};
pub use vectors::{Vectors, VectorsMut, flatten};
pub use volume_moments::{VolumeMoments, add_spread_gradient};
