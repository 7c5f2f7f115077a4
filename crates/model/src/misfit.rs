//! The mean square distance of a body from where it was tracked.
//!
//! It is a sum over the frames, at times within the run. As the time average of a function that is zero but for a very
//! short window round each of those, it needs nothing that another average does not: the steps are cut at the windows.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Layout, Segment, Vector, Vectors, VectorsMut, shapes};
use stokeslet_integrators::Kink;

use crate::{Bodies, Gradients, Readings};

/// A window lasts this share of the run. The body hardly moves meanwhile, and yet a step can be cut to it many times over.
const WINDOW: f64 = 2e-9;
/// A stage's time may be off by a rounding, so a window opens and closes this many roundings after its nodes.
const ROUNDINGS: f64 = 4.0;

/// What of a body each tracked point is compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counterpart {
    /// Its centroid.
    Centroid,
    /// Its point with the same number.
    InOrder,
    /// The nearest place on its line.
    Nearest {
        /// Whether the last point joins the first.
        is_closed: bool,
    },
}

/// A body, and where it was seen.
pub struct Misfit {
    /// Where the points are in a state.
    pub layout: Layout,
    /// The body's number.
    pub body: usize,
    /// Its points among all.
    pub points: Range<usize>,
    /// What each tracked point is compared with.
    pub counterpart: Counterpart,
    /// The time and the tracked points of each frame, in order.
    pub frames: Vec<(f64, Vec<Vector>)>,
    /// Whether the frames show only x and y.
    pub is_projected: bool,
}

impl Misfit {
    /// Two frames of a run that lasts until `end` must be at least this far apart.
    pub fn least_interval(end: f64) -> f64 {
        2.0 * WINDOW * end
    }

    fn seen(&self, place: Vector) -> Vector {
        if self.is_projected { Vector::new(place.x, place.y, 0.0) } else { place }
    }

    /// The points whose weighted sum the tracked point with this `number` and this `place` is compared with; `None` for
    /// the centroid, which each reference finds in its own way.
    fn shares(&self, number: usize, place: Vector, x: Vectors) -> Option<Vec<(usize, f64)>> {
        let Range { start, .. } = self.points;
        let is_closed = match self.counterpart {
            Counterpart::Centroid => return None,
            Counterpart::InOrder => return Some(vec![(start + number, 1.0)]),
            Counterpart::Nearest { is_closed } => is_closed,
        };
        let mut nearest = vec![(start, 1.0)];
        let mut least = (self.seen(x.at(start)) - place).length();
        for side in shapes::sides(self.points.len(), is_closed) {
            let [from, to] = side.map(|point| self.seen(x.at(start + point)));
            let foot = Segment([from, to]).nearest(place);
            if (foot - place).length() < least && from != to {
                least = (foot - place).length();
                let share = (foot - from).length() / (to - from).length();
                nearest = vec![(start + side[0], 1.0 - share), (start + side[1], share)];
            }
        }
        Some(nearest)
    }

    /// The window of each frame, in a run that lasts until `end`.
    fn windows(&self, end: f64) -> Vec<Range<f64>> {
        let half = WINDOW * end / 2.0;
        let mut windows = Vec::new();
        for &(t, _) in &self.frames {
            // A window near an end of the run reaches it, and so leaves no shorter step.
            let from = if t < 2.0 * half { 0.0 } else { t - half };
            let until = if t > end - 2.0 * half { end } else { t + half };
            windows.push(from..until);
        }
        windows
    }

    /// The edges of those windows within the run.
    pub fn kinks(&self, end: f64) -> Vec<Kink> {
        let edges = self.windows(end).into_iter().flat_map(|window| [window.start, window.end]);
        let kink = |before: f64| Kink { before, after: before + 2.0 * ROUNDINGS * f64::EPSILON * end };
        edges.filter(|&edge| 0.0 < edge && edge < end).map(kink).collect()
    }

    /// The quantity whose average over a run until `end` is the misfit.
    pub fn integrand(self: Arc<Self>, end: f64) -> FromAFrame {
        let windows = self.windows(end);
        let count: usize = self.frames.iter().map(|(_, tracked)| tracked.len()).sum();
        let frame_at = move |t: f64| {
            let t = t - ROUNDINGS * f64::EPSILON * end;
            let number = windows.partition_point(|window| window.end < t);
            let window = windows.get(number).filter(|window| window.start < t || window.start == 0.0)?;
            Some((number, end / (window.end - window.start) / count as f64))
        };
        FromAFrame { misfit: self, frame_at: Box::new(frame_at) }
    }

    /// The mean square distance from the one frame that is nearest in time.
    pub fn of_the_nearest_frame(self: Arc<Self>) -> FromAFrame {
        let misfit = self.clone();
        let frame_at = move |t: f64| {
            let distance = |number: &usize| (self.frames[*number].0 - t).abs();
            let nearest = (0..self.frames.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            Some((nearest, 1.0 / self.frames[nearest].1.len() as f64))
        };
        FromAFrame { misfit, frame_at: Box::new(frame_at) }
    }
}

/// The number of the frame that counts at a time, and its weight.
type FrameAt = dyn Fn(f64) -> Option<(usize, f64)> + Send + Sync;

/// The weighted sum of the squared distances from one frame, which depends on the time.
pub struct FromAFrame {
    misfit: Arc<Misfit>,
    frame_at: Box<FrameAt>,
}

impl FromAFrame {
    /// The number of the body whose polygon it measures to, if it does.
    pub fn polygon_of(&self) -> Option<usize> {
        matches!(self.misfit.counterpart, Counterpart::Nearest { .. }).then_some(self.misfit.body)
    }

    pub(crate) fn value(&self, bodies: &dyn Readings, t: f64, state: &[f64]) -> f64 {
        let Some((number, weight)) = (self.frame_at)(t) else { return 0.0 };
        let misfit = &*self.misfit;
        let given = bodies.given_state(state);
        let x = misfit.layout.vectors(&given);
        let mut sum = 0.0;
        for (point, &place) in misfit.frames[number].1.iter().enumerate() {
            let own = match misfit.shares(point, place, x) {
                Some(shares) => shares.iter().map(|&(point, share)| x.at(point) * share).sum(),
                None => bodies.centroid(misfit.body, state),
            };
            sum += weight * (misfit.seen(own) - place).length_squared();
        }
        sum
    }

    pub(crate) fn gradient(&self, bodies: &dyn Gradients, t: f64, state: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; state.len()];
        let Some((number, weight)) = (self.frame_at)(t) else { return gradient };
        let misfit = &*self.misfit;
        let x = misfit.layout.vectors(state);
        for (point, &place) in misfit.frames[number].1.iter().enumerate() {
            let pull = |own: Vector| (misfit.seen(own) - place) * (2.0 * weight);
            let Some(shares) = misfit.shares(point, place, x) else {
                let pull = pull(bodies.centroid(misfit.body, state));
                return bodies.of_centroid(Bodies::one(misfit.body), pull, state);
            };
            let pull = pull(shares.iter().map(|&(point, share)| x.at(point) * share).sum());
            for (point, share) in shares {
                VectorsMut::new(misfit.layout.coordinates_mut(&mut gradient), misfit.layout.dimension)
                    .add(point, pull * share);
            }
        }
        gradient
    }
}
