//! Points whose blobs differ in width.
//!
//! Two points that both exert forces meet with `ε² = (ε_i² + ε_j²)/2`, which keeps the mobility symmetric. A tracer
//! meets each source with that source's ε.

use std::collections::BTreeMap;
use std::sync::Arc;

/// The points, in groups of one width each.
#[derive(Clone)]
pub(crate) struct Widths {
    /// The ε of each group, which is `None` for tracers.
    pub(crate) of_groups: Vec<Option<f64>>,
    /// The points of each group, in their order.
    pub(crate) members: Arc<Vec<Vec<usize>>>,
    group_of: Arc<Vec<usize>>,
}

/// The ε with which two points of these widths meet; `None` if both are tracers.
pub(crate) fn between(first: Option<f64>, second: Option<f64>) -> Option<f64> {
    match (first, second) {
        (Some(first), Some(second)) if first != second => {
            Some(first.hypot(second) * std::f64::consts::FRAC_1_SQRT_2)
        }
        _ => first.or(second),
    }
}

impl Widths {
    /// Points that have the widths `of_each`.
    pub(crate) fn new(of_each: impl IntoIterator<Item = Option<f64>>) -> Self {
        let mut numbers = BTreeMap::new();
        let mut of_groups = Vec::new();
        let mut members: Vec<Vec<usize>> = Vec::new();
        let mut group_of = Vec::new();
        for (point, width) in of_each.into_iter().enumerate() {
            let group = *numbers.entry(width.map(f64::to_bits)).or_insert(of_groups.len());
            if group == of_groups.len() {
                of_groups.push(width);
                members.push(Vec::new());
            }
            members[group].push(point);
            group_of.push(group);
        }
        Self { of_groups, members: Arc::new(members), group_of: Arc::new(group_of) }
    }

    /// The number of points.
    pub(crate) fn count(&self) -> usize {
        self.group_of.len()
    }

    pub(crate) fn of(&self, point: usize) -> Option<f64> {
        self.of_groups[self.group_of[point]]
    }

    /// The widths of the groups that exert forces.
    pub(crate) fn of_sources(&self) -> impl Iterator<Item = f64> {
        self.of_groups.iter().flatten().copied()
    }

    /// One `group`'s part of an array that has `d` numbers for each point.
    pub(crate) fn gather(&self, group: usize, d: usize, all: &[f64]) -> Vec<f64> {
        assert_eq!(all.len(), d * self.count(), "the widths are those of other points");
        self.members[group].iter().flat_map(|point| &all[point * d..][..d]).copied().collect()
    }

    /// Puts such a `part` back.
    pub(crate) fn scatter(&self, group: usize, d: usize, part: &[f64], all: &mut [f64]) {
        for (point, vector) in self.members[group].iter().zip(part.chunks_exact(d)) {
            all[point * d..][..d].copy_from_slice(vector);
        }
    }
}
