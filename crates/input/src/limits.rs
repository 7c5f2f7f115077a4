//! Input past these limits is refused at once. All are far above real use.

/// Points in a case.
pub const POINTS: usize = 10_000_000;
/// Links in one force.
pub const LINKS: usize = 30_000_000;
/// Fixed time steps.
pub const STEPS: usize = 10_000_000;
/// Saved frames.
pub const FRAMES: usize = 100_000;
/// Random samples of a goal.
pub const SAMPLES: usize = 1000;
/// Coordinates are at most this, and sizes such as ε, μ and times lie between it and its reciprocal.
/// Products of a few such numbers neither overflow nor underflow.
pub const MAGNITUDE: f64 = 1e40;
/// Levels of brackets in a case.
pub const NESTING: usize = 32;
/// Bytes in one file.
pub const FILE_BYTES: u64 = 1 << 30;
/// Columns in a table.
pub const COLUMNS: usize = 1000;
/// Even points on a mesh. Finding them takes a few kilobytes for each.
pub const POINTS_ON_A_MESH: usize = 200_000;
