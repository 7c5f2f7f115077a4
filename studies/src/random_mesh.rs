//! Random meshes and discs whose answer is known by other means, in random units and orientations.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::{Rotation, Vector};

use crate::exact;
use crate::revolution::drag_of_a_polygon;

/// A polygon of 64 sides or more stands for the circle of its area to this share of a drag.
const OF_A_POLYGON: f64 = 3e-5;

/// Each kind of case, by name. The seeds take them in turn.
pub const KINDS: [&str; 7] = [
    "cylinder, from a disc of 50:1 to a rod of 1:20: drag (boundary elements on rings)",
    "cone: drag (the same)",
    "cup with walls of 2 to 30 % of its radius: drag (the same)",
    "ball with a spike of 0.1 to 10 % of its radius: drag (the same)",
    "ellipsoid of 6,000 to 40,000 triangles: force or torque (Oberbeck, Jeffery)",
    "`Ellipsoid` of 7:1 to 100:1 flat: force or torque (the same)",
    "ball of triangles by a wall: force (Brenner)",
];

/// A case with its answer. The case reads its mesh from `mesh.obj`.
pub struct RandomMesh {
    /// Its text.
    pub text: String,
    /// The text of its mesh.
    pub obj: String,
    /// The exact value of its goal.
    pub exact: f64,
    /// How well that is known.
    pub known_to: f64,
}

/// The OBJ file of the solid that an `outline` makes when it turns about x in this many `steps`. Each corner is a place on
/// the axis and a distance from it, and only the first and the last lie on it. Then y and z are stretched by
/// `widths`. Each section has the area of its circle.
pub fn turned(outline: &[[f64; 2]], steps: usize, widths: [f64; 2]) -> String {
    let step = TAU / steps as f64;
    let widening = (step / step.sin()).sqrt();
    let mut obj = String::new();
    for &[x, radius] in outline {
        for column in 0..if radius == 0.0 { 1 } else { steps } {
            let (sin, cos) = (step * column as f64).sin_cos();
            let [y, z] = [cos * widths[0], sin * widths[1]].map(|share| share * radius * widening);
            obj += &format!("v {x:?} {y:?} {z:?}\n");
        }
    }
    let last = outline.len() - 1;
    let vertex = |row: usize, column: usize| match row {
        0 => 1,
        _ => 2 + (row - 1) * steps + if row == last { 0 } else { column % steps },
    };
    for row in 0..last {
        for column in 0..steps {
            let corners =
                [[0, 0], [0, 1], [1, 1], [1, 0]].map(|[i, j]| vertex(row + i, column + j).to_string());
            let mut corners = corners.to_vec();
            corners.dedup();
            obj += &format!("f {}\n", corners.join(" "));
        }
    }
    obj
}

/// The outline of a ball of radius 1 in this many `rows`, stretched along its axis to this half `length`. Its
/// chords cut off as much as they add.
pub fn oval(length: f64, rows: usize) -> Vec<[f64; 2]> {
    let step = PI / rows as f64;
    let widening = 1.0 + step * step / 12.0;
    let corner = |row: usize| {
        let from_the_axis = (step * row.min(rows - row) as f64).sin();
        [-length * (step * row as f64).cos(), from_the_axis].map(|x| x * widening)
    };
    (0..=rows).map(corner).collect()
}

/// The outline of a rough ball of radius 1, with a spike of this `radius` and `length`.
pub fn spiked(radius: f64, length: f64) -> Vec<[f64; 2]> {
    let mut outline = oval(1.0, 6);
    outline.pop();
    outline.extend([[1.0, radius], [1.0 + length, radius], [1.0 + length, 0.0]]);
    outline
}

/// What a kind of case has drawn, about the x axis and in the units of its radius.
struct Drawn {
    /// The mesh, or else the semi-axes of an `Ellipsoid`.
    shape: Result<String, [f64; 3]>,
    /// Whether it turns about its axis, and does not move along it.
    turns: bool,
    /// The distance of a wall across its axis.
    wall: Option<f64>,
    exact: f64,
    known_to: f64,
}

/// Even in its logarithm.
pub(crate) fn between(rng: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.random())
}

fn of_revolution(rng: &mut ChaCha8Rng, outline: &[[f64; 2]]) -> Drawn {
    let drag = drag_of_a_polygon(outline);
    Drawn {
        shape: Ok(turned(outline, between(rng, 64.0, 256.0) as usize, [1.0; 2])),
        turns: false,
        wall: None,
        exact: drag.value,
        known_to: drag.known_to + OF_A_POLYGON * drag.value,
    }
}

/// An ellipsoid that is a mesh with these many `rows`, or else an `Ellipsoid`.
fn ellipsoid(rng: &mut ChaCha8Rng, semi_axes: [f64; 3], rows: Option<usize>) -> Drawn {
    let turns = rng.random();
    let exact = if turns { exact::ellipsoid_torque(semi_axes) } else { exact::ellipsoid_drag(semi_axes) };
    let [length, widths @ ..] = semi_axes;
    let mesh = rows.map(|rows| turned(&oval(length, rows), 2 * rows, widths));
    // What the faces' ripples leave is of higher order than their depth, which is an eighth of this.
    let known_to = rows.map_or(0.0, |rows| (PI / rows as f64).powi(3) * exact / 8.0);
    Drawn { shape: mesh.ok_or(semi_axes), turns, wall: None, exact, known_to }
}

fn draw(rng: &mut ChaCha8Rng, kind: usize) -> Drawn {
    let rows = between(rng, 40.0, 100.0) as usize;
    let outline = match kind {
        0 => {
            let length = between(rng, 0.04, 40.0);
            vec![[0.0, 0.0], [0.0, 1.0], [length, 1.0], [length, 0.0]]
        }
        1 => vec![[0.0, 0.0], [0.0, 1.0], [between(rng, 0.3, 10.0), 0.0]],
        2 => {
            let [length, wall] = [between(rng, 0.6, 3.0), between(rng, 0.02, 0.3)];
            vec![[0.0, 0.0], [0.0, 1.0], [length, 1.0], [length, 1.0 - wall], [wall, 1.0 - wall], [wall, 0.0]]
        }
        3 => spiked(between(rng, 1e-3, 0.1), between(rng, 1.0, 6.0)),
        4 => {
            let semi_axes = [(); 3].map(|()| between(rng, 1.0, 5.0));
            return ellipsoid(rng, semi_axes, Some(rows));
        }
        5 => {
            let mut semi_axes = [1.0, between(rng, 1.0, 3.0), between(rng, 0.01, 1.0 / 7.0)];
            semi_axes.rotate_right(rng.random_range(0..3));
            return ellipsoid(rng, semi_axes, None);
        }
        _ => {
            let height = 1.0 + between(rng, 0.1, 3.0);
            let ball = ellipsoid(rng, [1.0; 3], Some(rows));
            let exact = exact::towards_a_wall(height);
            let known_to = exact * ball.known_to / ball.exact * height / (height - 1.0);
            return Drawn { turns: false, wall: Some(height), exact, known_to, ..ball };
        }
    };
    of_revolution(rng, &outline)
}

/// The case of a `seed`.
pub fn random_mesh(seed: u64) -> RandomMesh {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let Drawn { shape, turns, wall, exact, known_to } = draw(&mut rng, seed as usize % KINDS.len());
    let length = between(&mut rng, 1e-6, 1e3);
    let viscosity = between(&mut rng, 1e-3, 1e3);
    let turn =
        if wall.is_some() { Vector::unit(0) } else { Vector::from_fn(|_| rng.random_range(-2.0..2.0)) };
    let axis = Rotation::about(turn).turn(Vector::unit(0));
    let component = (0..3).max_by(|&a, &b| axis[a].abs().total_cmp(&axis[b].abs())).unwrap_or(0);

    let count = between(&mut rng, 100.0, 600.0) as usize;
    let points = match &shape {
        Ok(_) => format!("Mesh(path: \"mesh.obj\", count: {count})"),
        Err(semi_axes) => format!("Ellipsoid(center: [0, 0, 0], semi_axes: {semi_axes:?}, count: {count})"),
    };
    let (path, goal, unit) = if turns {
        (format!("Rotate(center: [0, 0, 0], rate: {:?})", axis.to_array()), "Torque", length.powi(3))
    } else {
        (format!("Translate({:?})", (axis * length).to_array()), "Force", length.powi(2))
    };
    let boundary =
        wall.map_or(String::new(), |height| format!("boundary: Wall(normal: X, at: {:?})", -height * length));
    let text = format!(
        "(\n    fluid: (viscosity: {viscosity:?}, {boundary}),\n    \
         bodies: [(name: \"a\", points: {points}, place: (scale: {length:?}, turn: {:?}), motion: Prescribed(path: {path}))],\n    \
         estimate: (goal: {goal}(body: \"a\", axis: {})),\n)\n",
        turn.to_array(),
        ["X", "Y", "Z"][component],
    );
    let factor = viscosity * unit * axis[component];
    RandomMesh {
        text,
        obj: shape.unwrap_or_default(),
        exact: exact * factor,
        known_to: known_to * factor.abs(),
    }
}
