//! Simulates elastic boundaries, fibres and particles in Stokes flow by the method of regularized
//! Stokeslets, and says how wrong the result is, and why.
//!
//! ```
//! use stokeslet::Problem;
//! use stokeslet::case::{Body, Case, Flow, Fluid, Force, Method, Points, Steps, Time};
//!
//! let circle = Points::Circle { center: vec![0.0, 0.0], radius: 1.0, count: 32 };
//! let cell = Body::new("cell", circle, vec![Force::Membrane { stiffness: 1.0, rest_length: 3.0 }]);
//! let fluid = Fluid::new(0.1).with_flow(Flow::Shear(1.0));
//! let case = Case::new(fluid, vec![cell], Time::new(1.0, Method::Rk4, Steps::Fixed(16)));
//!
//! let outcome = Problem::new("cell in shear", case).run()?;
//! let estimate = outcome.report.estimate.as_ref().expect("estimates are on by default");
//! assert!(estimate.reliable && estimate.space > Some(estimate.time.total));
//! println!("{outcome}");
//! # Ok::<(), stokeslet::Error>(())
//! ```
//!
//! A [`Problem`] runs a [`case`] and gives an [`Outcome`]. [`extend`] adds scenarios, figures, forces,
//! flows and goals from other crates. This crate is the supported interface; the `stokeslet-*` crates
//! beneath it are its parts.

mod check;
mod corrected;
mod driver;
mod error;
pub mod extend;
mod figures;
mod finished;
mod gradient;
mod import;
mod in_folder;
mod options;
mod outcome;
mod problem;
mod resistance;
mod saver;
mod sweep;

pub use check::Check;
pub use error::Error;
pub use figures::{write_figures, write_figures_named};
pub use finished::FinishedRun;
pub use import::{Import, Imported};
pub use ndarray;
pub use options::{Options, Progress};
pub use outcome::Outcome;
pub use problem::Problem;
pub use resistance::ResistanceRequest;
pub use stokeslet_case::{Mobility, Setting, format as case};
pub use stokeslet_estimators::Terms;
pub use stokeslet_import::Origin;
pub use stokeslet_input::InputError;
#[doc(hidden)]
pub use stokeslet_input::Topic;
pub use stokeslet_kernels::Ranks;
pub use stokeslet_report::gradient::{Derivative, Gradient};
pub use stokeslet_report::resistance::{Matrix, Resistance};
pub use stokeslet_report::{Field, Frame, OutputError, StepRecord};
pub use stokeslet_scenarios::Scenario;
pub use sweep::Sweep;

/// What a run found, as `report.json` holds it. Error always means exact minus computed.
pub mod report {
    pub use stokeslet_case::Code;
    pub use stokeslet_report::record::{
        Body, Estimate, Inputs, Reference, Report, Share, Stability, Status, Summation, Swimmer, TimeError,
        Tolerance,
    };
}

/// Figures for print: charts and shapes in rows, with a caption.
pub mod plot {
    pub use stokeslet_report::plot::{Axis, Chart, Figure, Panel, Shape, Style};
}

/// This release's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg(doctest)]
#[doc = include_str!("../../../docs/extending.md")]
struct Tutorial;
