//! The goal `Misfit`: its frames are read, and matched with the body.

use std::sync::Arc;

use stokeslet_estimators::Averaging;
use stokeslet_geometry::flat::sum_norm;
use stokeslet_input::limits;
use stokeslet_model::{Counterpart, Misfit, Objective, Quantity};

use super::{ChosenGoal, Goals, Smoothness};
use crate::format::{self, Matching};
use crate::require::{Checked, Under, require};
use crate::resolve::{Sampled, Sources, Tracks, named};

/// A frame is at the end of the run if it is within this share of it, as it is with a time written to seven digits.
const AT_THE_END: f64 = 1e-6;

impl Goals<'_> {
    /// Validates the `given` goal, whose table is read from `sources`.
    pub(crate) fn misfit(&self, given: &format::Misfit, sources: &mut Sources) -> Checked<ChosenGoal> {
        let (number, body) = named(&self.case.sampled, &given.body).under("body")?;
        let end = self.ivp.end;
        let tracks = tracks(given, sources, body, end).under("table")?;
        let counterpart = counterpart(given.matching, &tracks, body).under("matching")?;
        let is_projected = tracks.dimension < body.dimension();
        let description = format!(
            "mean square distance{} of {} from {} tracked frame{}",
            if is_projected { " in x and y" } else { "" },
            match counterpart {
                Counterpart::Centroid => format!("the centroid of `{}`", body.name()),
                Counterpart::InOrder => format!("the points of `{}`", body.name()),
                Counterpart::Nearest { .. } => format!("the line of `{}`", body.name()),
            },
            tracks.shapes.len(),
            if tracks.shapes.len() == 1 { "" } else { "s" }
        );
        let frames = tracks.shapes.into_iter().map(|shape| (shape.t.min(end), shape.points)).collect();
        let layout = self.blobs.model.layout();
        let misfit = Arc::new(Misfit {
            layout,
            body: number,
            points: body.range.clone(),
            counterpart,
            frames,
            is_projected,
        });

        let of_one_frame = Arc::new(Quantity::FromAFrame(misfit.clone().of_the_nearest_frame()));
        let at_the_start =
            sum_norm(&of_one_frame.goal(Arc::new(self.blobs.clone())).gradient(end, &self.ivp.start));
        let objective = if end == 0.0 {
            Objective::AtTheEnd(of_one_frame)
        } else {
            let averaging = Averaging { end, unit: self.ivp.scale.max(at_the_start), magnitude: None };
            Objective::Average(Arc::new(Quantity::FromAFrame(misfit.clone().integrand(end))), averaging)
        };
        let sensitivity = if at_the_start.is_normal() { at_the_start } else { self.ivp.scale };
        Ok(ChosenGoal { objective, sensitivity, description, smoothness: Smoothness::AtFrames(misfit) })
    }
}

/// The frames of a `body` in a run that lasts until `end`.
fn tracks(given: &format::Misfit, sources: &mut Sources, body: &Sampled, end: f64) -> Checked<Tracks> {
    let (mut tracks, _) = Tracks::read(sources, &given.table, None)?;
    tracks.shapes.retain(|shape| !shape.points.is_empty());
    require(!tracks.shapes.is_empty(), "there is no tracked point", "give rows of t, x, y and perhaps z")?;
    require(tracks.has_times, "the frames have no times", "give `Matrices` its `t`")?;
    require(
        tracks.dimension <= body.dimension(),
        "the tracked points have a z, and the body is 2D",
        "choose the columns t, x and y with `Table(path: \"...\", columns: [0, 1, 2])`",
    )?;
    for shape in &tracks.shapes {
        require(
            (0.0..=end * (1.0 + AT_THE_END)).contains(&shape.t),
            format!("the frame at t = {:?} is outside the run, which lasts from 0 to {end:?}", shape.t),
            "count its times from the start of the run, and let `time.end` reach the last",
        )?;
        let is_in_range =
            shape.points.iter().flat_map(|point| point.to_array()).all(|x| x.abs() <= limits::MAGNITUDE);
        require(
            is_in_range,
            format!("the frame at t = {:?} has a number that is far too large", shape.t),
            "correct it",
        )?;
    }
    for [first, second] in tracks.shapes.array_windows() {
        require(
            second.t.min(end) - first.t > Misfit::least_interval(end),
            format!("the times {:?} and {:?} are almost the same", first.t, second.t),
            "give the rows of one frame exactly one t",
        )?;
    }
    Ok(tracks)
}

fn counterpart(matching: Matching, tracks: &Tracks, body: &Sampled) -> Checked<Counterpart> {
    let all_have = |count: usize| tracks.shapes.iter().all(|shape| shape.points.len() == count);
    let unlike_the_body = format!("not every frame has the {} points of `{}`", body.count(), body.name());
    match matching {
        Matching::Auto if all_have(1) => Ok(Counterpart::Centroid),
        Matching::Mean => {
            require(all_have(1), "some frame has several points", "give one for each time")?;
            Ok(Counterpart::Centroid)
        }
        Matching::Auto if all_have(body.count()) => Ok(Counterpart::InOrder),
        Matching::InOrder => {
            require(all_have(body.count()), unlike_the_body, "use `Nearest`")?;
            Ok(Counterpart::InOrder)
        }
        Matching::Auto | Matching::Nearest => {
            let mut cause = format!("`{}` is no line with ends and no closed curve", body.name());
            if matching == Matching::Auto {
                cause = format!("{unlike_the_body}, and {cause}");
            }
            let remedy = "give each frame one point for the centroid, or one for each of the body's";
            require(body.has_a_topology() && body.lap.is_none(), cause, remedy)?;
            Ok(Counterpart::Nearest { is_closed: body.is_closed })
        }
    }
}
