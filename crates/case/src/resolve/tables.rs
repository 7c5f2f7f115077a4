//! The tables that a case comes to, whether it lists them, reads them from files or has them made. A derivative reads one,
//! and moves its entries.

use std::sync::{Arc, OnceLock};

use stokeslet_geometry::flat::add_scaled;

/// The part of a case that has a table, by its numbers in the case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// A body.
    Body(usize),
    /// A body, and one of its forces.
    Force(usize, usize),
    /// An interaction.
    Interaction(usize),
}

/// The table in one field of its owner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableName {
    /// What has it.
    pub owner: Owner,
    /// The field's name in a case file.
    pub field: String,
}

/// The entries of a table, row after row.
#[derive(Clone)]
pub struct Entries {
    /// The number of entries in a row.
    pub width: usize,
    /// The entries.
    pub values: Vec<f64>,
}

/// One table that is to be read and changed.
pub(crate) struct TableChange {
    pub(crate) name: TableName,
    /// What is added to each entry; empty for nothing.
    pub(crate) offsets: Vec<f64>,
    /// The entries as the case has them, once they have been met.
    pub(crate) found: OnceLock<Entries>,
}

/// Which tables are at hand, and the change to make to one of them.
#[derive(Clone, Default)]
pub(crate) struct Tables {
    /// The part of the case that is being resolved.
    pub(super) owner: Option<Owner>,
    pub(crate) change: Option<Arc<TableChange>>,
}

impl Tables {
    /// Takes note of the `values` in a `field` of the current owner. Returns what is to be added to them, if anything.
    pub(super) fn offsets(&self, field: &str, width: usize, values: &[f64]) -> Option<&[f64]> {
        let change = self.change.as_ref()?;
        if Some(change.name.owner) != self.owner || change.name.field != field {
            return None;
        }
        change.found.get_or_init(|| Entries { width, values: values.to_vec() });
        (change.offsets.len() == values.len()).then_some(&change.offsets)
    }

    /// Those `values`, after any change.
    pub(super) fn changed(&self, field: &str, width: usize, mut values: Vec<f64>) -> Vec<f64> {
        if let Some(offsets) = self.offsets(field, width, &values) {
            add_scaled(&mut values, 1.0, offsets);
        }
        values
    }
}
