//! The `bodies` of a case.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Copies, Force, Motion, Place, Points, Table};

/// A set of points with their forces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Body {
    /// What goals and interactions call it.
    pub name: String,
    /// Where it starts.
    pub points: Points,
    /// How its points are scaled, turned and shifted before anything else reads them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    /// What each point's force is multiplied by.
    #[serde(default)]
    pub weights: Weights,
    /// The forces on its points.
    #[serde(default)]
    pub forces: Vec<Force>,
    /// How it moves.
    #[serde(default)]
    pub motion: Motion,
    /// Shifted copies that take its place. A goal takes all of them together, or one as `"name[3]"`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub copies: Option<Copies>,
    /// The width of its blobs, in place of the fluid's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<f64>,
    /// For a line in 3D, the radius of the tube that it stands for, in place of the fluid's ε. Its own is `radius √e`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
}

impl Body {
    /// A free body with weights of 1.
    pub fn new(name: impl Into<String>, points: Points, forces: Vec<Force>) -> Self {
        Self {
            name: name.into(),
            points,
            place: None,
            copies: None,
            epsilon: None,
            radius: None,
            weights: Weights::default(),
            forces,
            motion: Motion::default(),
        }
    }

    /// This body in another place.
    pub fn with_place(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// These `copies` of this body.
    pub fn with_copies(self, copies: Copies) -> Self {
        Self { copies: Some(copies), ..self }
    }

    /// This body with blobs of its own width.
    pub fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), radius: None, ..self }
    }

    /// This line as a tube of its own radius.
    pub fn with_radius(self, radius: f64) -> Self {
        Self { epsilon: None, radius: Some(radius), ..self }
    }

    /// This body with other weights.
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// This body with another kind of motion.
    pub fn with_motion(self, motion: Motion) -> Self {
        Self { motion, ..self }
    }
}

/// The weights that turn a body's forces into forces on the fluid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weights {
    /// One for all points; 1 by default.
    Uniform(f64),
    /// Half the current length of the sides that meet at the point.
    ArcLength,
    /// The point's share of the starting area, for a mesh or a shape; in 2D, of a shape's length.
    Area,
    /// A table with one column, or with the column `weight`.
    File(PathBuf),
    /// A file as for `File`, with options for reading it.
    Table(Table),
    /// Written out.
    List(Vec<f64>),
}

impl Default for Weights {
    fn default() -> Self {
        Self::Uniform(1.0)
    }
}
