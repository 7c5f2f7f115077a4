//! How a forward solve ends early.

use crate::Fault;

/// Why the forward solve stopped early. The trajectory holds the steps before.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The state is no longer finite, or an unstable step threw it far away.
    BlowUp,
    /// Local control found no step large enough to finish.
    StepTooSmall,
    /// The equation refused.
    Fault(Fault),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}
