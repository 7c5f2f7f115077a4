//! The thing that a line of blobs stands for, in the user's words.

use std::ops::RangeInclusive;

use stokeslet_case::{BodyPoints, Connectivity, Setup};
use stokeslet_geometry::{shapes, typical_spacing};
use stokeslet_report::text::Digits;

/// At these spacings over ε, blobs come nearest to their tube.
const BEST_SPACINGS: RangeInclusive<f64> = 0.4..=0.8;

fn spacing_over_epsilon(setup: &Setup, line: &BodyPoints) -> Option<f64> {
    Some(typical_spacing(setup.start().part(line.points.clone()))? / line.epsilon)
}

/// The spacing over ε of the first line that has none of the [`BEST_SPACINGS`].
pub(crate) fn poor_spacing(setup: &Setup) -> Option<f64> {
    let lines = setup.bodies.iter().filter(|body| body.form.is_slender);
    lines
        .filter_map(|line| spacing_over_epsilon(setup, line))
        .find(|spacing| !BEST_SPACINGS.contains(spacing))
}

/// What the first line stands for, if there is one.
pub fn what_lines_stand_for(setup: &Setup) -> Option<String> {
    let line = setup.bodies.iter().find(|body| body.form.is_slender)?;
    let spacing = spacing_over_epsilon(setup, line)?;
    let meaning = if setup.dimension() == 3 {
        let radius = line.radius();
        let x = setup.start().part(line.points.clone());
        let is_closed = line.form.connectivity == Connectivity::Curve { closed: true };
        let length: f64 = shapes::sides(x.count(), is_closed).map(|ends| x.span(ends).length()).sum();
        let extent = if is_closed {
            format!("{:.4} round", Digits(length))
        } else {
            format!("{:.4} long with its round caps", Digits(length + 2.0 * radius))
        };
        format!("`{}` stands for a tube with a radius of {:.4}, {extent}", line.name, Digits(radius))
    } else {
        format!("`{}` stands for a sheet with no thickness", line.name)
    };
    let advice = if BEST_SPACINGS.contains(&spacing) { "" } else { ", and 0.4 to 0.8 is best" };
    Some(format!("{meaning}; it is spaced by {:.2} epsilon{advice}", Digits(spacing)))
}
