//! Smooth curves through a body's points.

use stokeslet_geometry::{Vector, Vectors};

/// How a curve goes on beyond its last point.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ending {
    /// It stops.
    Open,
    /// It goes on to its first point, shifted by this `lap`. That is zero for a loop, and a period for an endless line.
    Closed { lap: Vector },
}

/// The cubic spline of Catmull and Rom, with each link cut into `parts`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub(crate) ending: Ending,
    pub(crate) parts: usize,
}

impl Curve {
    /// For each vertex, the link that it lies on and its share of the way along that. A closed curve's last vertex repeats its first.
    pub(crate) fn places(self, points: usize) -> impl Iterator<Item = (usize, f64)> {
        let links = match self.ending {
            Ending::Open => points - 1,
            Ending::Closed { .. } => points,
        };
        (0..=links * self.parts).map(move |vertex| {
            let link = (vertex / self.parts).min(links - 1);
            (link, (vertex - link * self.parts) as f64 / self.parts as f64)
        })
    }

    /// The point with this `index`, which may lie just beyond either end.
    fn point(self, x: Vectors, index: isize) -> Vector {
        let count = x.count() as isize;
        let at = |index: isize| x.at(index as usize);
        match self.ending {
            Ending::Closed { lap } => at(index.rem_euclid(count)) + lap * index.div_euclid(count) as f64,
            Ending::Open if (0..count).contains(&index) => at(index),
            Ending::Open => {
                let (end, inwards) = if index < 0 { (0, 1) } else { (count - 1, -1) };
                // A parabola keeps the bend up to the end.
                if count > 2 {
                    (at(end) - at(end + inwards)) * 3.0 + at(end + 2 * inwards)
                } else {
                    at(end) * 2.0 - at(end + inwards)
                }
            }
        }
    }

    /// The vertices through the points `x`.
    pub(crate) fn through(self, x: Vectors) -> Vec<Vector> {
        let mut vertices = Vec::new();
        for (link, share) in self.places(x.count()) {
            let [before, from, to, after] = [-1, 0, 1, 2].map(|step| self.point(x, link as isize + step));
            let bend_at_the_start = before + to - from * 2.0;
            let bend_at_the_end = from + after - to * 2.0;
            let bend = bend_at_the_start * (1.0 - share) + bend_at_the_end * share;
            vertices.push(from + (to - from) * share - bend * (share * (1.0 - share) / 2.0));
        }
        vertices
    }
}

#[test]
fn a_dozen_points_give_a_circle() {
    let corner = |number: i32| (f64::from(number) * std::f64::consts::TAU / 12.0).sin_cos();
    let x: Vec<_> = (0..12).flat_map(|number| <[f64; 2]>::from(corner(number))).collect();
    for ending in [Ending::Open, Ending::Closed { lap: Vector::ZERO }] {
        let vertices = Curve { ending, parts: 4 }.through(Vectors::new(&x, 2));
        // The polygon itself is off by 0.034.
        assert!(vertices.len() >= 45 && vertices.iter().all(|vertex| (vertex.length() - 1.0).abs() < 0.01));
    }
}
