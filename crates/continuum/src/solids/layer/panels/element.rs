//! The velocity that an even traction on one panel causes.

use stokeslet_geometry::solid::{Panel, Tile, area_vector, gauss_rule};
use stokeslet_geometry::{Vector, shapes};

/// A panel's rule has this many point forces.
pub(in crate::solids::layer) const SOURCES_PER_PANEL: usize = 4;
/// Beyond this many times a panel's reach from its centroid, its rule is right to about five digits.
const NEAR: f64 = 4.0;
/// Beyond this many times its reach a tile is one point force. Only a panel of very many tiles has such ones near.
const FAR: f64 = 16.0;

/// The velocities that unit forces along the three axes cause, times 8πμ.
pub(super) type Response = [Vector; 3];
/// Each source with its share of the force.
type Rule = [(Vector, f64); SOURCES_PER_PANEL];

/// Adds `share (I/R + r rᵀ/R³)` for the way `r` from a source to the target. Like the sum, it leaves out a source at
/// the target.
#[inline]
fn add_source(response: &mut Response, r: Vector, share: f64) {
    let square = r.length_squared();
    if square > 0.0 {
        let inverse_square = square.recip();
        let along_the_force = share * inverse_square.sqrt();
        let along_the_way = r * (along_the_force * inverse_square);
        response[0] += along_the_way * r.x + Vector::new(along_the_force, 0.0, 0.0);
        response[1] += along_the_way * r.y + Vector::new(0.0, along_the_force, 0.0);
        response[2] += along_the_way * r.z + Vector::new(0.0, 0.0, along_the_force);
    }
}

/// Adds the response at a `target` of a `rule` that has this `share` of the force.
fn add_rule(response: &mut Response, rule: &Rule, target: Vector, share: f64) {
    for &(source, of_the_source) in rule {
        add_source(response, target - source, share * of_the_source);
    }
}

/// A panel, ready to be integrated over.
pub(super) struct Element {
    flats: Vec<Flat>,
    pub(super) rule: Rule,
    pub(super) area: f64,
    /// The mean of its normals.
    pub(super) normal: Vector,
    pub(super) centroid: Vector,
    /// A target within this distance of its centroid is near.
    pub(super) range: f64,
    pub(super) shell: usize,
}

impl Element {
    pub(super) fn new(panel: &Panel) -> Self {
        let flats: Vec<_> = panel.tiles.iter().map(|&tile| Flat::new(tile)).collect();
        let area: f64 = flats.iter().map(|flat| flat.area).sum();
        let normal = flats.iter().map(|flat| flat.normal * (flat.area / area)).sum();
        let centroid = centroid_of(&panel.rule);
        let range = NEAR * reach_of(panel.tiles.as_flattened(), centroid);
        Self { flats, rule: panel.rule, area, normal, centroid, range, shell: panel.shell }
    }

    pub(super) fn is_near(&self, target: Vector) -> bool {
        (target - self.centroid).length_squared() < self.range.powi(2)
    }

    /// The response of its point forces.
    pub(super) fn by_rule(&self, target: Vector) -> Response {
        let mut response = [Vector::ZERO; 3];
        add_rule(&mut response, &self.rule, target, 1.0);
        response
    }

    /// What the response of its point forces lacks at a near `target`.
    pub(super) fn lack(&self, target: Vector) -> Response {
        let mut lack = [Vector::ZERO; 3];
        add_rule(&mut lack, &self.rule, target, -1.0);
        for flat in &self.flats {
            let share = flat.area / self.area;
            let square = (target - flat.centroid).length_squared();
            if square > (FAR * flat.reach).powi(2) {
                add_source(&mut lack, target - flat.centroid, share);
            } else if square > (NEAR * flat.reach).powi(2) {
                add_rule(&mut lack, &flat.rule, target, share);
            } else {
                for (column, exact) in lack.iter_mut().zip(flat.exactly(target)) {
                    *column += exact * share;
                }
            }
        }
        lack
    }

    /// The place to which it takes a point of the unit square. Even points fall evenly on its area.
    pub(super) fn place(&self, [first, second]: [f64; 2]) -> Vector {
        let mut area_left = first * self.area;
        for Flat { corners: [a, b, c, d], .. } in &self.flats {
            for [from, to] in [[*b, *c], [*c, *d]] {
                let area = (from - *a).cross(to - *a).length() / 2.0;
                if area_left < area {
                    return *a + (from + (to - from) * second - *a) * (area_left / area).sqrt();
                }
                area_left -= area;
            }
        }
        self.flats[0].centroid
    }
}

fn centroid_of(rule: &Rule) -> Vector {
    rule.iter().map(|&(source, share)| source * share).sum()
}

/// The distance from a `centroid` to the farthest of some `corners`.
fn reach_of(corners: &[Vector], centroid: Vector) -> f64 {
    corners.iter().map(|&corner| (corner - centroid).length()).fold(0.0, f64::max)
}

/// One tile of a panel.
struct Flat {
    corners: Tile,
    normal: Vector,
    area: f64,
    centroid: Vector,
    reach: f64,
    rule: Rule,
}

impl Flat {
    fn new(corners: Tile) -> Self {
        let area = area_vector(corners).length();
        let rule = gauss_rule(corners);
        let centroid = centroid_of(&rule);
        let reach = reach_of(&corners, centroid);
        Self { corners, normal: area_vector(corners) / area, area, centroid, reach, rule }
    }

    /// The exact mean of `I/R + r rᵀ/R³` over it. By the divergence theorem in its plane, each part is a sum over its sides.
    fn exactly(&self, target: Vector) -> Response {
        let n = self.normal;
        let height = (target - self.centroid).dot(n);
        let mut response = [Vector::ZERO; 3];
        let mut of_one_over_r = 0.0;
        let mut solid_angle = 0.0;
        for ends in shapes::sides(self.corners.len(), true) {
            let [from, to] = ends.map(|end| self.corners[end] - target);
            let length = (to - from).length();
            if length == 0.0 {
                continue;
            }
            let along = (to - from) / length;
            let outwards = along.cross(n);
            let distance = from.dot(outwards);
            // This is ∫ dl/R. On the side itself it is infinite, and its factors vanish.
            let both = from.length() + to.length();
            let logarithm = ((both + length) / (both - length).max(f64::EPSILON * length)).ln();
            let angle_to = |end: Vector| {
                (distance * end.dot(along))
                    .atan2(distance.powi(2) + height.powi(2) + height.abs() * end.length())
            };
            solid_angle += angle_to(to) - angle_to(from);
            of_one_over_r += distance * logarithm;
            let moment = outwards * (distance * logarithm) + along * (to.length() - from.length());
            for axis in 0..3 {
                response[axis] += (outwards * n[axis] + n * outwards[axis]) * (height * logarithm)
                    - outwards * moment[axis];
            }
        }
        let across = height.abs() * solid_angle;
        of_one_over_r -= across;
        [0, 1, 2].map(|axis| {
            (response[axis]
                + Vector::unit(axis) * (2.0 * of_one_over_r)
                + n * (n[axis] * (across - of_one_over_r)))
                / self.area
        })
    }
}

#[test]
fn the_exact_integral_is_the_limit_of_the_rule() {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 1.0], [1.5, 1.0, 0.75], [0.5, 1.0, 0.25]].map(Vector::from);
    let whole = Flat::new(corners);
    let [a, b, c, d] = corners;
    let at = |i: u32, j: u32| {
        let [s, t] = [i, j].map(|step| f64::from(step) / 64.0);
        (a + (b - a) * s) * (1.0 - t) + (d + (c - d) * s) * t
    };
    for target in [[1.0, 0.5, 0.8], [1.0, 0.5, 0.2], [3.0, 0.0, 1.5], [-1.0, 2.0, 3.0]].map(Vector::from) {
        let mut miss = whole.exactly(target);
        for (i, j) in (0..64).flat_map(|i| (0..64).map(move |j| (i, j))) {
            let part = Flat::new([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
            add_rule(&mut miss, &part.rule, target, -part.area / whole.area);
        }
        assert!(miss.iter().all(|column| column.length() < 1e-7), "{miss:?}");
    }
}
