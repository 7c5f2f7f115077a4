//! Bodies for which nothing truer than their points is known.

use super::{Objection, Question, Truth};

/// Points that stand for themselves, such as particles of width ε or the nodes of a network. They keep their
/// blobs beside any other truth.
pub struct Points;

impl Truth for Points {}

/// A body that stands for something which no reference can make. It rules out a reference for all bodies,
/// since its own error could be any size.
pub struct Unsupported(pub Objection);

impl Truth for Unsupported {
    fn objection(&self, _: Question) -> Option<Objection> {
        Some(self.0.clone())
    }
}
