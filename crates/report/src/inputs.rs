//! The part of a result's uncertainty that comes from its inputs.

use stokeslet_case::{Code, Input};
use stokeslet_estimators::Derivatives;
use stokeslet_geometry::flat::norm;

use crate::record::{Estimate, Inputs, Share};
use crate::text::{Digits, counted, row};

/// The summary is short. `report.json` has all shares.
const MOST_SHARES: usize = 8;

/// The record of some `inputs` that have these `derivatives`.
pub fn record(inputs: &[Input], derivatives: &Derivatives, reliable: bool) -> Inputs {
    let mut shares = Vec::new();
    for input in inputs {
        let each = &derivatives.each[input.numbers.clone()];
        shares.push(Share {
            path: input.path.clone(),
            sigma: input.sigma,
            derivative: input.shape.is_empty().then(|| each[0]),
            share: input.sigma * norm(each),
        });
    }
    shares.sort_by(|first, second| second.share.total_cmp(&first.share));
    let sizes: Vec<_> = shares.iter().map(|share| share.share).collect();
    let is_whole = inputs.iter().all(|input| input.missing.is_empty() || input.sigma == 0.0);
    Inputs { total: norm(&sizes), shares, reliable: reliable && is_whole }
}

impl Inputs {
    /// Their total, in words that can follow "Inputs".
    pub(crate) fn headline(&self) -> String {
        let doubt = if self.reliable { "" } else { "; UNRELIABLE, see the warnings" };
        format!("± {:.2e} to first order, apart from the numerical error{doubt}", self.total)
    }

    /// Each share's path, size and cause.
    pub(crate) fn rows(&self) -> impl Iterator<Item = [String; 3]> {
        self.shares.iter().map(|Share { path, sigma, derivative, share }| {
            let each = if derivative.is_some() { "" } else { " in each entry" };
            [path.clone(), format!("{share:.2e}"), format!("from ± {}{each}", Digits(*sigma))]
        })
    }
}

/// The summary's rows on the inputs of an `estimate`.
pub(crate) fn summary_rows(estimate: &Estimate) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    if let Some(inputs) = &estimate.inputs {
        rows.push(row(["Inputs", &inputs.headline()]));
        for [path, share, cause] in inputs.rows().take(MOST_SHARES) {
            rows.push(row(["", &format!("{share:9}  {cause} of {path}")]));
        }
        if let Some(more @ 1..) = inputs.shares.len().checked_sub(MOST_SHARES) {
            rows.push(row(["", &format!("and {} in report.json", counted(more, "smaller share"))]));
        }
    }
    rows.extend(effect_of_epsilon(estimate).map(|text| row(["Epsilon", &text])));
    rows
}

/// What wider blobs do to the result, if that is known.
pub(crate) fn effect_of_epsilon(estimate: &Estimate) -> Option<String> {
    let effect = estimate.epsilon_effect?;
    let doubt = if estimate.doubt_codes.iter().all(|&code| code == Code::SpaceNotEstimated) {
        ""
    } else {
        ", in doubt as the estimate is"
    };
    Some(format!("10 % more would move the result by {effect:+.1e}, to first order{doubt}"))
}
