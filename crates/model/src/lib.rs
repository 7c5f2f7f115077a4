//! Kernels, forces and a background flow as one differential equation:
//!
//! `dx_k/dt = (1/μ) Σ_j U(x_k, x_j) w_j f_j(t, x) + u(t, x_k)`
//!
//! The state holds any leading unknowns, then all points, then the directors of any [`Rods`], then the forces' own
//! unknowns. Only [`Model::layout`] says where the points are.

mod attached;
mod blobs;
mod carried;
mod constraints;
mod flow;
pub mod goals;
mod loads;
mod magnet;
mod matrix;
mod misfit;
mod model;
mod observable;
mod point_flow;
mod pumping;
mod quantity;
mod readings;
mod rod;
mod rods;
pub mod scan;
mod shape_measure;
mod spin_drag;
mod stiffness;
mod weights;
mod work;

pub use attached::{AttachedPoint, AttachedPoints};
pub use blobs::Blobs;
pub use carried::CarriedLoads;
pub use constraints::{
    Balance, Constraint, Frame, Given, GivenLoad, Group, HeldBodies, HeldPoints, Moving, Solver, Stroke,
    Swimming, Workload, times_to_look_at, unturned,
};
pub use flow::{Background, Flow, FlowFormula, FormulaFlow, LinearFlow, Poiseuille};
pub use loads::{InternalForces, Loads};
pub use magnet::{FrameMagnet, Moment};
pub use matrix::scaled_mobility;
pub use misfit::{Counterpart, FromAFrame, Misfit};
pub use model::{CAVITY_MARGIN, Model, Multipliers, Nudge, Nudged, NudgedFlow, Snapshot};
pub use observable::{Aspect, Bodies, FlowReadings, Observable, VectorReading};
pub use point_flow::{Partials, PointFlow};
pub use pumping::Pumping;
pub use quantity::{Objective, Quantity};
pub use readings::{Gradients, Readings};
pub use rod::Rod;
pub use rods::{LinkSpin, RodSpins, Rods};
pub use shape_measure::ShapeMeasure;
pub use spin_drag::{Couple, SpinDrag, Tube, Twirl};
pub use stiffness::Stiffness;
pub use weights::Weights;
pub use work::work_of_lu;
