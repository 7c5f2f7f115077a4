//! The stored form of the work on the derivatives, with its conversions.

use serde::{Deserialize, Serialize};
use stokeslet_integrators::stored::March;

use crate::{Parts, gradient};

#[derive(Serialize, Deserialize)]
pub(super) struct Differentiation<'a> {
    trial: Option<Trial<'a>>,
    finest: Option<Found>,
    coarsening: usize,
    halvings: usize,
    unsettled: Vec<usize>,
    changes: Vec<f64>,
    time_error: Option<f64>,
    is_rough: bool,
    doubts_the_steps: bool,
    failure: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Trial<'a> {
    march: Option<March<'a>>,
    way_back: Option<WayBack>,
}

#[derive(Serialize, Deserialize)]
struct WayBack {
    node: usize,
    z: Vec<f64>,
    found: Found,
}

#[derive(Serialize, Deserialize)]
struct Found {
    times: Vec<f64>,
    value: f64,
    size: f64,
    net: Vec<f64>,
    gross: Vec<f64>,
    rounding: Vec<f64>,
    jump_at: Option<f64>,
    has_lost_a_wave: bool,
}

impl<'a> From<&'a gradient::Differentiation> for Differentiation<'a> {
    fn from(working: &'a gradient::Differentiation) -> Self {
        let gradient::Differentiation {
            trial,
            finest,
            coarsening,
            halvings,
            unsettled,
            changes,
            time_error,
            is_rough,
            doubts_the_steps,
            failure,
        } = working;
        Self {
            trial: trial.as_ref().map(|gradient::Trial { march, way_back }| Trial {
                march: march.as_ref().map(Into::into),
                way_back: way_back.clone().map(Into::into),
            }),
            finest: finest.clone().map(Into::into),
            coarsening: *coarsening,
            halvings: *halvings,
            unsettled: unsettled.clone(),
            changes: changes.clone(),
            time_error: *time_error,
            is_rough: *is_rough,
            doubts_the_steps: *doubts_the_steps,
            failure: failure.clone(),
        }
    }
}

impl From<Differentiation<'_>> for gradient::Differentiation {
    fn from(stored: Differentiation) -> Self {
        Self {
            trial: stored.trial.map(|Trial { march, way_back }| gradient::Trial {
                march: march.map(Into::into),
                way_back: way_back.map(Into::into),
            }),
            finest: stored.finest.map(Into::into),
            coarsening: stored.coarsening,
            halvings: stored.halvings,
            unsettled: stored.unsettled,
            changes: stored.changes,
            time_error: stored.time_error,
            is_rough: stored.is_rough,
            doubts_the_steps: stored.doubts_the_steps,
            failure: stored.failure,
        }
    }
}

impl From<gradient::WayBack> for WayBack {
    fn from(gradient::WayBack { node, z, found }: gradient::WayBack) -> Self {
        Self { node, z, found: found.into() }
    }
}

impl From<WayBack> for gradient::WayBack {
    fn from(WayBack { node, z, found }: WayBack) -> Self {
        Self { node, z, found: found.into() }
    }
}

impl From<gradient::Found> for Found {
    fn from(
        gradient::Found { times, value, size, parts, jump_at, has_lost_a_wave }: gradient::Found,
    ) -> Self {
        let Parts { net, gross, rounding } = parts;
        Self { times, value, size, net, gross, rounding, jump_at, has_lost_a_wave }
    }
}

impl From<Found> for gradient::Found {
    fn from(Found { times, value, size, net, gross, rounding, jump_at, has_lost_a_wave }: Found) -> Self {
        Self { times, value, size, parts: Parts { net, gross, rounding }, jump_at, has_lost_a_wave }
    }
}
