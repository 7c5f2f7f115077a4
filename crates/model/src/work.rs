//! The work of basic operations, in pairs of the direct sum.

/// The work of the forces on a point.
pub(crate) const WORK_OF_A_FORCE: f64 = 100.0;
/// The work of one operation of LU.
const WORK_OF_AN_OPERATION: f64 = 0.04;
/// The work of setting up an entry of a dense matrix.
const WORK_OF_AN_ENTRY: f64 = 10.0;
/// The work of finding an entry of the forces' Jacobian, and of taking it into a preconditioner.
pub(crate) const WORK_OF_A_SPARSE_ENTRY: f64 = 60.0;
/// The work that each entry of some factors adds to a solve with them.
pub(crate) const WORK_OF_USING_AN_ENTRY: f64 = 0.4;
/// Less work than this is not worth waking a thread for.
pub(crate) const WORK_WORTH_A_THREAD: f64 = 1e5;
/// The work of the forces on a rod's link, whose frame is found anew for each of its joints.
pub(crate) const WORK_OF_A_ROD: f64 = 1500.0;

/// The work of setting up and factoring a dense matrix of this many `unknowns`.
pub fn work_of_lu(unknowns: usize) -> f64 {
    let n = unknowns as f64;
    n * n * (WORK_OF_AN_ENTRY + WORK_OF_AN_OPERATION * n * 2.0 / 3.0)
}
