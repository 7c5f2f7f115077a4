//! `bodies.csv`: where each body is, how it is turned and how it moves, at each frame.

use std::f64::consts::TAU;
use std::io::{self, Write};

use stokeslet_case::BodyPoints;
use stokeslet_geometry::flat::dot;
use stokeslet_geometry::{Rotation, Vector, Vectors};

use crate::data::{self, number};
use crate::{Frame, build, flat};

const HEADER_IN_2D: &str = "t body x y angle u v spin force_x force_y torque";
const HEADER_IN_3D: &str =
    "t body x y z qw qx qy qz u v w spin_x spin_y spin_z force_x force_y force_z torque_x torque_y torque_z";

/// A body's turn since the start, which goes on without a jump from one frame to the next.
struct Orientation {
    t: f64,
    /// An angle in 2D, and a unit quaternion in 3D.
    numbers: Vec<f64>,
    /// The spin about z.
    rate: f64,
}

impl Orientation {
    fn follow(&mut self, t: f64, rotation: Rotation, spin: Vector) {
        if let [angle] = &mut self.numbers[..] {
            // The spin tells how many whole turns lie between two frames.
            let expected = *angle + (t - self.t) * (self.rate + spin.z) / 2.0;
            *angle = rotation.angle_about_z() + TAU * ((expected - rotation.angle_about_z()) / TAU).round();
        } else {
            let sign = dot(&self.numbers, &rotation.quaternion()).signum();
            self.numbers = rotation.quaternion().map(|part| sign * part).to_vec();
        }
        self.t = t;
        self.rate = spin.z;
    }
}

pub(super) fn write(
    out: &mut dyn Write,
    d: usize,
    bodies: &[BodyPoints],
    frames: &[Frame],
) -> io::Result<()> {
    let unturned = if d == 2 { vec![0.0] } else { Rotation::NONE.quaternion().to_vec() };
    let mut orientations: Vec<_> =
        bodies.iter().map(|_| Orientation { t: 0.0, numbers: unturned.clone(), rate: 0.0 }).collect();
    let cells = |values: &[f64]| values.iter().copied().map(number).collect::<Vec<_>>();
    let pairs = frames.iter().flat_map(|frame| bodies.iter().enumerate().map(move |body| (frame, body)));
    let rows = pairs.map(|(frame, (index, body))| {
        let record = build::body(body, frame);
        let [start, now] = [&frames[0], frame]
            .map(|frame| Vectors::new(flat(&frame.positions), d).part(body.points.clone()));
        // A point has no orientation, and a straight line in 3D none about its own axis.
        let mut orientation = vec![String::new(); unturned.len()];
        if let (true, Some(spin)) = (start.show_every_turn(), &record.spin) {
            orientations[index].follow(
                frame.t,
                Rotation::between(start, now),
                Vector::from_axial_components(spin),
            );
            orientation = cells(&orientations[index].numbers);
        }
        let spin = record.spin.as_deref().map_or(vec![String::new(); Vector::axial_count(d)], cells);
        let names = vec![number(frame.t), data::text(&body.name)];
        [
            names,
            cells(&record.centroid),
            orientation,
            cells(&record.velocity),
            spin,
            cells(&record.force),
            cells(&record.torque),
        ]
        .concat()
    });
    let header: Vec<_> = if d == 2 { HEADER_IN_2D } else { HEADER_IN_3D }.split(' ').collect();
    data::write_csv(out, &header, rows)
}
