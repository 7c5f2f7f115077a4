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
    let image = line.points().at(0) + lap;
    for t in times_to_look_at(end) {
        if !repeats(&stroke, image, lap, t, end) {
            let cause = format!("{is_endless}, but at t = {t:.3e} its motion does not repeat there");
            return refuse(cause, "give formulas that have this period, and no turn").under("motion");
        }
    }
    if matches!(line.given.motion, Motion::Prescribed { .. }) {
        look_at_the_flow_across(sources, line, &stroke, end);
    }
    Ok(())
}

/// Whether a `stroke` at the time `t` is the same at its first point and at the `image` of that, a `lap` on.
fn repeats(stroke: &Stroke, image: Vector, lap: Vector, t: f64, end: f64) -> bool {
    let points = stroke.at(t);
    let first = points[0];
    let mut fastest: f64 = 0.0;
    for point in &points {
        fastest = fastest.max(point.velocity.length()).max(point.slip.length());
    }
    let is_slow = |miss: Vector| miss.length() <= REPEATS * fastest;
    if let Some(slip) = &stroke.slip {
        let [at_the_image, _] = slip.at_the_end_of_a_lap(image, t);
        if !is_slow(at_the_image - first.slip) {
            return false;
        }
    }
    match &stroke.path {
        Path::Steady { motion, .. } => motion.angular == Vector::ZERO,
        Path::Formula(path) => {
            let [place, velocity] = path.at_the_end_of_a_lap(image, t);
            // In a run the later places tell, and one instant has only the velocity.
            (place - lap - first.place).length() <= REPEATS * lap.length()
                && (end > 0.0 || is_slow(velocity - first.velocity))
        }
        Path::Beat(_) => false,
    }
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
