//! The motion, thinned and packed for the page's player.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;
use stokeslet_geometry::Vectors;
use stokeslet_geometry::flat::minus;

use crate::drawing::{Drawing, top_below_outliers};
use crate::plot::Rgb;

/// A movie of more points than this shows only some, to keep the page small.
const MOST_POINTS: usize = 6000;
/// A movie shows at most this many links, to keep the page small.
const MOST_LINKS: usize = 15_000;
/// A movie leaves out frames to stay within this many points, each of 8 bytes before encoding.
const MOST_POINTS_IN_ALL_FRAMES: usize = 150_000;
/// A movie shows at most this many frames, to keep the page small.
const MOST_FRAMES: usize = 200;
/// Finer shades cannot be told apart on a small dot.
const SHADES: u32 = 64;

/// The points at one time.
pub struct Still<'a> {
    /// The time.
    pub t: f64,
    /// Flat coordinates.
    pub points: &'a [f64],
    /// The same points corrected, if those are to be shown too. Either all stills have them, or none.
    pub corrected: Option<Vec<f64>>,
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
    pub links: Vec<[usize; 2]>,
    /// What the points are drawn as.
    pub drawing: &'a Drawing,
    /// The flat coordinates of the wall's corners; empty if there is none.
    pub wall: Vec<f64>,
    /// What the colours mean.
    pub label: &'a str,
    /// Fixed lines to draw behind, each as flat coordinates.
    pub scenery: Vec<Vec<f64>>,
}

/// Numbers between 0 and 1, in two bytes each.
fn packed(fractions: impl IntoIterator<Item = f64>) -> String {
    let mut bytes = Vec::new();
    for fraction in fractions {
        let level = (fraction * f64::from(u16::MAX)).round() as u16;
        bytes.extend(level.to_le_bytes());
    }
    STANDARD.encode(bytes)
}

/// The box that holds all that is shown.
struct Bounds {
    low: Vec<f64>,
    sides: Vec<f64>,
    /// The box's longest side, or 1 if it is a single point.
    size: f64,
}

impl Bounds {
    fn new<'a>(dimension: usize, points: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut low = vec![f64::INFINITY; dimension];
        let mut high = vec![f64::NEG_INFINITY; dimension];
        for point in points {
            for axis in 0..dimension {
                low[axis] = low[axis].min(point[axis]);
                high[axis] = high[axis].max(point[axis]);
            }
        }
        let sides = minus(&high, &low);
        let longest = sides.iter().copied().fold(0.0, f64::max);
        Self { low, sides, size: if longest > 0.0 { longest } else { 1.0 } }
    }

    /// Where `point` lies when the box is scaled to fit the unit cube, and centred in it.
    fn in_unit_cube(&self, point: &[f64]) -> Vec<f64> {
        let from_middle = |axis: usize| point[axis] - self.low[axis] - self.sides[axis] / 2.0;
        (0..point.len()).map(|axis| from_middle(axis) / self.size + 0.5).collect()
    }
}

/// The dots, rods and faces among this many `points`, each by its corners.
fn pieces(drawing: &Drawing, points: usize) -> Vec<Vec<usize>> {
    let is_a_dot = drawing.dots(points);
    let mut pieces: Vec<_> = (0..points).filter(|&point| is_a_dot[point]).map(|point| vec![point]).collect();
    pieces.extend(drawing.rods.iter().map(Vec::from));
    pieces.extend(drawing.triangles.iter().map(Vec::from));
    pieces
}

impl Movie<'_> {
    /// The stills to show, from the first to the last, when each has `count` points.
    fn thinned_stills(&self, count: usize) -> Vec<&Still<'_>> {
        let shown = self.stills.len().min(MOST_POINTS_IN_ALL_FRAMES / count.max(1)).min(MOST_FRAMES);
        let last = self.stills.len() - 1;
        (0..shown).map(|frame| &self.stills[frame * last / (shown - 1).max(1)]).collect()
    }

    /// The links to show when one point in `stride` is, between the numbers of the shown points.
    fn thinned_links(&self, stride: usize) -> Vec<[usize; 2]> {
        let mut links = Vec::new();
        for &[i, j] in &self.links {
            if i % stride == 0 && j % stride == 0 && links.len() < MOST_LINKS {
                links.push([i / stride, j / stride]);
            }
        }
        links
    }

    pub(super) fn json(&self) -> String {
        let d = self.dimension;
        let all = self.stills[0].values.len();
        let stride = all.div_ceil(MOST_POINTS).max(1);
        let count = all.div_ceil(stride);
        let links = self.thinned_links(stride);
        let note = if stride > 1 || links.len() < self.links.len() {
            format!("Shown: {count} of {all} points and {} of {} links.", links.len(), self.links.len())
        } else {
            String::new()
        };

        let mut times = Vec::new();
        let mut points = Vec::new();
        let mut values: Vec<f64> = Vec::new();
        let mut paths = vec![Vec::new(); self.drawing.followed.len()];
        let mut corrected = Vec::new();
        let versions = 1 + usize::from(self.stills[0].corrected.is_some());
        for still in self.thinned_stills(versions * count) {
            for (path, body) in paths.iter_mut().zip(&self.drawing.followed) {
                path.extend(Vectors::new(still.points, d).part(body.clone()).mean().components(d));
            }
            times.push(still.t);
            points.extend(still.points.chunks(d).step_by(stride));
            corrected.extend(still.corrected.iter().flat_map(|points| points.chunks(d).step_by(stride)));
            values.extend(still.values.iter().step_by(stride));
        }
        let below_outliers = top_below_outliers(&values);
        let top = below_outliers.unwrap_or_else(|| values.iter().copied().fold(0.0, f64::max));

        let scenery_points = self.scenery.iter().chain([&self.wall]).flat_map(|line| line.chunks(d));
        let bounds = Bounds::new(d, points.iter().chain(&corrected).copied().chain(scenery_points));
        let placed =
            |line: &Vec<f64>| line.chunks(d).map(|point| bounds.in_unit_cube(point)).collect::<Vec<_>>();
        let dots_alone = Drawing::default();
        let drawing = if stride == 1 { self.drawing } else { &dots_alone };
        let sides: Vec<_> = bounds.sides.iter().map(|side| side / bounds.size).collect();
        let palette: Vec<_> =
            (0..SHADES).map(|shade| Rgb::on_the_scale(f64::from(shade) / f64::from(SHADES - 1)).0).collect();
        let movie = json!({
            "dimension": d,
            "count": count,
            "size": bounds.size,

            "largest": format!("{top:.1e}{}", if below_outliers.is_some() { " or more" } else { "" }),
            "pieces": pieces(drawing, count),
            "outlines": drawing.outlines.iter().map(|points| [points.start, points.end]).collect::<Vec<_>>(),
            "radii": drawing.radii.iter().map(|radius| (radius / bounds.size) as f32).collect::<Vec<_>>(),
            "wall": placed(&self.wall),
            "paths": paths.iter().map(placed).collect::<Vec<_>>(),
            "label": self.label,
            "sides": sides,
            "times": times,
            "points": packed(points.iter().flat_map(|point| bounds.in_unit_cube(point))),
            "truer_label": (versions > 1).then_some("Show the corrected surface in place of the computed one"),
            "truer": (versions > 1).then(|| packed(corrected.iter().flat_map(|point| bounds.in_unit_cube(point)))),
            "values": packed(values.iter().map(|value| value / top)),
            "scenery": self.scenery.iter().map(placed).collect::<Vec<_>>(),
            "palette": palette,
            "note": note,
            "links": links,
        });
        movie.to_string()
    }
}
