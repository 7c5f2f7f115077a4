//! Input past these limits is refused at once. All are far above real use.

/// Points in a case.
pub const POINTS: usize = 10_000_000;
/// Links in one force.
pub const LINKS: usize = 30_000_000;
/// Fixed time steps.
pub const STEPS: usize = 10_000_000;
/// Levels of brackets in a case.
pub const NESTING: usize = 32;
/// Bytes in one file.
pub const FILE_BYTES: u64 = 1 << 30;
/// Columns in a table.
pub const COLUMNS: usize = 1000;
