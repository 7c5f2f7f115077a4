//! The motion, thinned and packed for the page's player.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;

use crate::plot::colour;

/// At 8 bytes each before encoding, these bound the page's size.
const MOST_POINTS: usize = 4000;
const MOST_LINKS: usize = 15_000;
const MOST_POINTS_IN_ALL_FRAMES: usize = 150_000;
const MOST_FRAMES: usize = 200;

/// The points at one time.
pub struct Still<'a> {
    /// The time.
    pub t: f64,
    /// Flat coordinates.
    pub points: &'a [f64],
    /// What to colour each point by; not negative.
    pub values: Vec<f64>,
}

/// The motion of a run.
pub struct Movie<'a> {
    /// 2 or 3.
    pub dimension: usize,
    /// At least one.
    pub stills: Vec<Still<'a>>,
    /// The pairs of points to join.
    pub links: &'a [[usize; 2]],
    /// What the colours mean.
    pub label: &'a str,
    /// Fixed lines to draw behind, each as flat coordinates.
    pub scenery: Vec<Vec<f64>>,
}

fn packed(fractions: impl Iterator<Item = f64>) -> String {
    STANDARD.encode(
        fractions
            .flat_map(|fraction| ((fraction * 65535.0).round() as u16).to_le_bytes())
            .collect::<Vec<_>>(),
    )
}

impl Movie<'_> {
    pub(super) fn json(&self) -> String {
        let (d, all) = (self.dimension, self.stills[0].values.len());
        let stride = all.div_ceil(MOST_POINTS).max(1);
        let count = all.div_ceil(stride);
        let frames = self.stills.len().min(MOST_POINTS_IN_ALL_FRAMES / count.max(1)).min(MOST_FRAMES);
        let stills: Vec<_> = (0..frames)
            .map(|frame| &self.stills[frame * (self.stills.len() - 1) / (frames - 1).max(1)])
            .collect();
        let points = || stills.iter().flat_map(|still| still.points.chunks(d).step_by(stride));
        let scenery = || self.scenery.iter().flat_map(|line| line.chunks(d));
        let along = |c: usize| points().chain(scenery()).map(move |point| point[c]);
        let low: Vec<_> = (0..d).map(|c| along(c).fold(f64::INFINITY, f64::min)).collect();
        let sides: Vec<_> = (0..d).map(|c| along(c).fold(f64::NEG_INFINITY, f64::max) - low[c]).collect();
        let size = Some(sides.iter().copied().fold(0.0, f64::max)).filter(|size| *size > 0.0).unwrap_or(1.0);
        // Within the unit cube, centred.
        let unit = |point: &[f64]| {
            (0..d).map(|c| (point[c] - low[c] - sides[c] / 2.0) / size + 0.5).collect::<Vec<_>>()
        };
        let values = || stills.iter().flat_map(|still| still.values.iter().step_by(stride));
        let largest = values().copied().fold(0.0, f64::max);
        let links = self
            .links
            .iter()
            .filter(|ends| ends.iter().all(|end| end % stride == 0))
            .map(|ends| ends.map(|end| end / stride));
        let links: Vec<_> = links.take(MOST_LINKS).collect();
        let thinned = stride > 1 || links.len() < self.links.len();
        json!({
            "dimension": d, "count": count, "size": size, "largest": largest, "label": self.label,
            "sides": sides.iter().map(|side| side / size).collect::<Vec<_>>(),
            "times": stills.iter().map(|still| still.t).collect::<Vec<_>>(),
            "points": packed(points().flat_map(unit)),
            "values": packed(values().map(|value| value / largest)),
            "scenery": self.scenery.iter().map(|line| line.chunks(d).map(unit).collect::<Vec<_>>()).collect::<Vec<_>>(),
            "palette": (0..64).map(|step| colour(f64::from(step) / 63.0)).collect::<Vec<_>>(),
            "note": if thinned { format!("Shown: {count} of {all} points and {} of {} links.", links.len(), self.links.len()) } else { String::new() },
            "links": links,
        })
        .to_string()
    }
}
