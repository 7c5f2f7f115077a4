//! The watch on an explicit method's stability.
//!
//! Measuring the spectrum takes as long as several steps. A large system is therefore measured only when
//! something cheaper says that it may have changed: the forces' own rate, or the rate that a step's stages
//! show.

use crate::radau::driving;
use crate::{Fault, Ivp, Spectrum};

/// Up to this many unknowns everything is cheap: no short cut is taken, and every estimate is checked.
pub const FEW_UNKNOWNS: usize = 1000;

/// A rough spectrum settles the matter for a step of up to this share of its limit.
const SAFE_IF_ROUGH: f64 = 0.7;
/// An earlier spectrum does for a step of up to this share of its limit.
const SAFE_IF_EARLIER: f64 = 0.85;
/// An earlier spectrum does only while the step times the local rate has grown by no more than this factor.
const MOST_GROWTH: f64 = 1.15;
/// Stages raise an alarm if their rate is this many times what was known.
const SURPRISE: f64 = 1.25;
/// Stages raise no alarm while the step times their rate is below this.
const HARMLESS: f64 = 0.5;

/// The stability of the problem at one node.
#[derive(Clone, Copy, Debug)]
pub struct StabilitySample {
    /// The node's number.
    pub node: usize,
    /// The node's time.
    pub t: f64,
    /// The step taken there.
    pub h: f64,
    /// The Jacobian's spectral radius.
    pub radius: f64,
    /// The method's largest stable step.
    pub stable_step: f64,
    /// Whether a growing mode sets that limit, which an implicit method would damp.
    pub is_growing: bool,
    /// The rate that the stages of a large system showed there.
    pub(crate) seen_rate: f64,
    /// The radius of such a system's local Jacobian; absent if the sample was inferred from an earlier one.
    pub(crate) local_radius: Option<f64>,
}

/// A node whose stability is in question.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) ivp: &'a Ivp,
    pub(crate) number: usize,
    pub(crate) t: f64,
    pub(crate) state: &'a [f64],
    /// The step taken there.
    pub(crate) h: f64,
    /// The rate that its stages show, or 0.
    pub(crate) seen_rate: f64,
}

impl Node<'_> {
    fn is_large(self) -> bool {
        self.state.len() > FEW_UNKNOWNS
    }

    /// Whether its stages show a rate that the `last` sample did not know.
    pub(crate) fn surprises(self, last: &StabilitySample) -> bool {
        self.h * self.seen_rate > HARMLESS && self.seen_rate > SURPRISE * last.radius.max(last.seen_rate)
    }

    /// The spectral radius that a large system would have if its points did not feel each other's flow.
    fn local_radius(self) -> Result<Option<f64>, Fault> {
        let (ode, n) = driving(&*self.ivp.ode, self.state.len());
        let Some(product) = ode.local_jacobian(self.t, &self.state[..n]).filter(|_| self.is_large()) else {
            return Ok(None);
        };
        Ok(Some(Spectrum::in_outline(n, product)?.radius()))
    }

    fn sample(self, spectrum: &Spectrum) -> Result<StabilitySample, Fault> {
        Ok(StabilitySample {
            node: self.number,
            t: self.t,
            h: self.h,
            radius: spectrum.radius(),
            stable_step: spectrum.stable_step(&*self.ivp.stepper),
            is_growing: false,
            seen_rate: self.seen_rate,
            local_radius: self.local_radius()?,
        })
    }

    /// The node's sample, from the exact Jacobian.
    pub(crate) fn measure(self) -> Result<StabilitySample, Fault> {
        self.sample(&Spectrum::estimate(&*self.ivp.ode, self.t, self.state, self.h)?)
    }

    /// The node's sample from a rough Jacobian, where there is one and the step is clearly safe; otherwise
    /// from the exact one.
    pub(crate) fn measure_cheaply(self) -> Result<StabilitySample, Fault> {
        let (ode, n) = driving(&*self.ivp.ode, self.state.len());
        if let Some(product) = ode.rough_jacobian(self.t, &self.state[..n]) {
            let spectrum = Spectrum::of_products(n, self.h, |v| Ok(product(v)))?;
            if self.h <= SAFE_IF_ROUGH * spectrum.stable_step(&*self.ivp.stepper) {
                return self.sample(&spectrum);
            }
        }
        self.measure()
    }

    /// The node's sample as it follows from the last measured one among the `earlier`, if the step is clearly
    /// safe by that.
    pub(crate) fn infer(self, earlier: &[StabilitySample]) -> Result<Option<StabilitySample>, Fault> {
        let Some((measured, before)) =
            earlier.iter().rev().find_map(|sample| Some((sample, sample.local_radius?)))
        else {
            return Ok(None);
        };
        let Some(now) = self.local_radius()? else { return Ok(None) };
        let growth = if now > before { now / before } else { 1.0 };
        let stable_step = measured.stable_step / growth;
        let is_safe =
            growth * (self.h / measured.h).max(1.0) <= MOST_GROWTH && self.h <= SAFE_IF_EARLIER * stable_step;
        Ok(is_safe.then_some(StabilitySample {
            node: self.number,
            t: self.t,
            h: self.h,
            radius: measured.radius * growth,
            stable_step,
            local_radius: None,
            ..*measured
        }))
    }
}
