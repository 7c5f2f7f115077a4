//! Where a resolved body comes from.

use std::sync::Arc;

use stokeslet_geometry::Vector;

use super::sources::Sources;
use super::tables::Owner;
use crate::format::Body;
use crate::require::{Checked, Under};

/// A body that has no copies, or one copy.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(super) body: Arc<Body>,
    /// The number among the case's bodies that it comes from.
    pub(crate) index: usize,
    pub(super) copy: Option<CopyOf>,
}

/// One among the copies of a body. They follow each other.
#[derive(Clone)]
pub(super) struct CopyOf {
    /// The name of all of them.
    pub(super) name: Arc<str>,
    pub(super) number: usize,
    pub(super) count: usize,
    pub(super) shift: Vector,
}

impl Entry {
    /// This entry, with its `body` changed.
    pub(super) fn with(&self, body: Body) -> Self {
        Self { body: Arc::new(body), ..self.clone() }
    }

    pub(super) fn shift(&self) -> Vector {
        self.copy.as_ref().map_or(Vector::ZERO, |copy| copy.shift)
    }

    /// Does a `job` on its body, whose formulas see its shift. Only the first of some copies is warned of.
    pub(super) fn resolving<T>(
        &self,
        sources: &mut Sources,
        job: impl FnOnce(&mut Sources) -> Checked<T>,
    ) -> Checked<T> {
        let is_a_repeat = self.copy.as_ref().is_some_and(|copy| copy.number > 0);
        sources.tables.owner = Some(Owner::Body(self.index));
        sources.for_a_body(self.shift(), is_a_repeat, job).under(self.index)
    }
}
