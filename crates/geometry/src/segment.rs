//! Straight segments.

use crate::Vector;

/// The straight line between two places, which may coincide.
#[derive(Clone, Copy, Debug)]
pub struct Segment(pub [Vector; 2]);

impl Segment {
    /// The point of the segment that is nearest to a `place`.
    pub fn nearest(self, place: Vector) -> Vector {
        let [from, to] = self.0;
        let span = to - from;
        if span == Vector::ZERO {
            return from;
        }
        from + span * ((place - from).dot(span) / span.length_squared()).clamp(0.0, 1.0)
    }

    /// The distance to an `other` segment, and the point of this one where it is least.
    pub fn distance(self, other: Self) -> (f64, Vector) {
        let mut candidates = vec![self.0[0], self.0[1], self.nearest(other.0[0]), self.nearest(other.0[1])];
        // Unless the least distance is at an end of one, it is that of the two whole lines.
        let span = self.0[1] - self.0[0];
        let other_span = other.0[1] - other.0[0];
        let normal = span.direction().cross(other_span.direction());
        let share = (other.0[0] - self.0[0]).cross(other_span.direction()).dot(normal)
            / (normal.length_squared() * span.length());
        if (0.0..=1.0).contains(&share) {
            candidates.push(self.0[0] + span * share);
        }
        let mut least = (f64::INFINITY, self.0[0]);
        for place in candidates {
            let distance = (other.nearest(place) - place).length();
            if distance < least.0 {
                least = (distance, place);
            }
        }
        least
    }
}

#[test]
fn the_distance_is_the_least_over_many_pairs_of_places() {
    let point = |seed: usize| Vector::from_fn(|axis| ((seed * 3 + axis) as f64 * 12.9898).sin());
    let along = |Segment([from, to]): Segment, step: usize| from + (to - from) * (step as f64 / 100.0);
    for seed in (0..160).step_by(4) {
        let first = Segment([point(seed), point(seed + 1)]);
        let parallel = Segment([point(seed + 2), point(seed + 2) + first.0[1] - first.0[0]]);
        for second in [Segment([point(seed + 2), point(seed + 3)]), Segment([point(seed + 2); 2]), parallel] {
            let pairs = (0..=100).flat_map(|i| (0..=100).map(move |j| along(first, i) - along(second, j)));
            let least = pairs.map(Vector::length).fold(f64::INFINITY, f64::min);
            let (distance, _) = first.distance(second);
            assert!(distance <= least + 1e-12 && distance > least - 0.03, "{distance} and {least}");
        }
    }
}
