//! What a line that closes on itself through the period may do.

use stokeslet_geometry::{Vector, shapes};
use stokeslet_model::times_to_look_at;

use super::motion::Stroke;
use super::path::Path;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;
use crate::format::{Motion, Weights};
use crate::require::{Checked, Under, refuse, require};

/// A stroke repeats if it does so to this share of the lap, or a slip to this share of its speed.
const REPEATS: f64 = 1e-5;
/// A path may carry this share of its motion across the line as a whole, which its chords may do by rounding.
const MOST_ACROSS: f64 = 0.01;

/// Refuses what an endless `line` cannot have in a run that lasts until `end`, and warns of what is amiss.
pub(super) fn check(sources: &mut Sources, line: &Sampled, end: f64) -> Checked<()> {
    let Some(lap) = line.lap else { return Ok(()) };
    let is_endless = format!("`{}` closes on itself through the period", line.name());
    require(
        line.given.weights != Weights::ArcLength,
        format!("{is_endless}, and has no such weights"),
        "use `Uniform`",
    )
    .under("weights")?;
    require(
        line.filament().is_none(),
        format!("{is_endless}, and a `Filament` has ends"),
        "use `Membrane` and `Bending`",
    )
    .under("forces")?;
    if !line.role.moves_as_a_whole() {
        return Ok(());
    }
    let stroke = Stroke::of(line).under("motion")?;
    let start = line.points().at(0);
    for t in times_to_look_at(end) {
        let points = stroke.at(t);
        let fastest =
            points.iter().map(|point| (point.velocity.length()).max(point.slip.length())).fold(0.0, f64::max);
        let is_slow = |miss: Vector| miss.length() <= REPEATS * fastest;
        let repeats = match &stroke.path {
            Path::Steady { motion, .. } => motion.angular == Vector::ZERO,
            Path::Formula(path) => {
                let [place, velocity] = path.at_the_end_of_a_lap(start + lap, t);
                (place - lap - points[0].place).length() <= REPEATS * lap.length()
                    && (end > 0.0 || is_slow(velocity - points[0].velocity))
            }
            Path::Beat(_) => false,
        };
        let slips = stroke.slip.as_ref().map(|slip| slip.at_the_end_of_a_lap(start + lap, t)[0]);
        if !(repeats && slips.is_none_or(|slip| is_slow(slip - points[0].slip))) {
            let cause = format!("{is_endless}, but at t = {t:.3e} its motion does not repeat there");
            return refuse(cause, "give formulas that have this period, and no turn").under("motion");
        }
    }
    if matches!(line.given.motion, Motion::Prescribed { .. }) {
        look_at_the_flow_across(sources, line, &stroke, end);
    }
    Ok(())
}

/// Warns if the `stroke` of a `line` that moves as told carries it across itself, where no fluid can make way.
fn look_at_the_flow_across(sources: &mut Sources, line: &Sampled, stroke: &Stroke, end: f64) {
    for t in times_to_look_at(end) {
        let points = stroke.at(t);
        let mut net = 0.0;
        let mut most = 0.0;
        for [i, j] in shapes::sides(points.len(), true) {
            let link = points[j].place - points[i].place + line.lap_of_a_link([i, j]);
            let velocity = (points[i].velocity + points[j].velocity) / 2.0;
            net += link.cross(velocity).z;
            most += link.length() * velocity.length();
        }
        if net.abs() > MOST_ACROSS * most {
            let text = format!(
                "the path of `{}` carries it across itself as a whole at t = {t:.3e}. It has no ends that the fluid could pass, \
                 so forces and power will be far off",
                line.name()
            );
            return sources.warn(Code::StrokeChangesVolume, text);
        }
    }
}
