//! This crate's part of a checkpoint. Users have stored these names, so they never change, and a new
//! field needs a default. The working structs are free to change.

use serde::{Deserialize, Serialize};

/// The stored form of [`crate::Adjoint`].
#[derive(Serialize, Deserialize)]
pub struct Adjoint {
    z: Vec<f64>,
    pull: Vec<f64>,
}

/// The stored form of [`crate::Transport`].
#[derive(Serialize, Deserialize)]
pub struct Transport {
    e: Vec<f64>,
    pending: Vec<f64>,
}

/// The stored form of [`crate::Plan`].
#[derive(Serialize, Deserialize)]
pub struct Plan {
    panels: usize,
    substeps: usize,
    nodes: usize,
}

impl From<crate::Adjoint> for Adjoint {
    fn from(crate::Adjoint { z, backward_slope }: crate::Adjoint) -> Self {
        Self { z, pull: backward_slope }
    }
}

impl From<Adjoint> for crate::Adjoint {
    fn from(Adjoint { z, pull }: Adjoint) -> Self {
        Self { z, backward_slope: pull }
    }
}

impl From<crate::Transport> for Transport {
    fn from(crate::Transport { e, pending }: crate::Transport) -> Self {
        Self { e, pending }
    }
}

impl From<Transport> for crate::Transport {
    fn from(Transport { e, pending }: Transport) -> Self {
        Self { e, pending }
    }
}

impl From<crate::Plan> for Plan {
    fn from(crate::Plan { panels, substeps_per_panel, nodes_per_panel }: crate::Plan) -> Self {
        Self { panels, substeps: substeps_per_panel, nodes: nodes_per_panel }
    }
}

impl From<Plan> for crate::Plan {
    fn from(Plan { panels, substeps, nodes }: Plan) -> Self {
        Self { panels, substeps_per_panel: substeps, nodes_per_panel: nodes }
    }
}
