//! What the studies share with the end-to-end tests.

pub mod random_case;
