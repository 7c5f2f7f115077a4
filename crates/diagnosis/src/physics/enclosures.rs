//! What each body encloses, and whether it keeps it.

use stokeslet_case::{Code, Connectivity, Form};
use stokeslet_geometry::{Enclosure, Nearest, Vectors, convex_hull, shapes, typical_spacing};

use super::spacing::FEWEST_POINTS;
use super::{Findings, Moment};

/// The share of its area or volume that a closed body may lose or gain unremarked.
const MOST_LEAKED: f64 = 0.01;
/// A figure of eight encloses next to nothing, by the sign of its turns. Below this share of a box of its
/// size, a change of that says nothing.
const THINNEST: f64 = 1e-4;
/// A hull takes the square of its points to build, and this many give its shape.
const MOST_POINTS_IN_A_HULL: usize = 400;
/// A guessed outline stands only if no part of it is farther than this many spacings from a point.
const WIDEST_HOLE: f64 = 1.5;

struct Closed {
    enclosure: Enclosure,
    at_the_start: f64,
}

/// The region that each body encloses, if it is closed.
pub(super) struct Enclosures(Vec<Option<Closed>>);

impl Enclosures {
    pub(super) fn new(start: Moment) -> Self {
        let mut all = Vec::new();
        for (number, body) in start.bodies() {
            let x = start.points(number);
            let closed = |enclosure: Enclosure| Closed { at_the_start: enclosure.content(x), enclosure };
            all.push(enclosure(&body.form, x).map(closed));
        }
        Self(all)
    }

    pub(super) fn of(&self, body: usize) -> Option<&Enclosure> {
        Some(&self.0[body].as_ref()?.enclosure)
    }

    pub(super) fn look_for_leaks(&self, moment: Moment, findings: &mut Findings) {
        let d = moment.setup.dimension();
        for (number, body) in moment.bodies() {
            let Some(Closed { enclosure, at_the_start }) = &self.0[number] else { continue };
            let x = moment.points(number);
            let change = enclosure.content(x) / at_the_start - 1.0;
            if change.abs() > MOST_LEAKED
                && findings.is_open(Code::Leak, number)
                && at_the_start.abs() > THINNEST * x.extent().powi(d as i32)
            {
                let remedy = if body.form.is_solid {
                    "Take smaller steps, or prescribe a path that keeps it"
                } else {
                    "Use more points, with an epsilon of a quarter to a half of their spacing"
                };
                let text = format!(
                    "`{}` leaks: {} it has {} more than 1 % of the {} that it encloses, which an incompressible fluid \
                     would keep. {remedy}",
                    body.name,
                    moment.when(),
                    if change < 0.0 { "lost" } else { "gained" },
                    if d == 2 { "area" } else { "volume" },
                );
                findings.add(Code::Leak, number, text);
            }
        }
    }
}

fn enclosure(form: &Form, x: Vectors) -> Option<Enclosure> {
    if !(form.is_solid || form.is_elastic) {
        return None;
    }
    match &form.connectivity {
        Connectivity::ClosedMesh(faces) => Some(Enclosure::Surface(faces.clone())),
        _ if x.count() < FEWEST_POINTS => None,
        Connectivity::Curve { closed: true } if x.dimension() == 2 => {
            Some(Enclosure::Polygon((0..x.count()).collect()))
        }
        Connectivity::Sphere => hull(x).map(Enclosure::Surface),
        Connectivity::Curve { .. } | Connectivity::OpenMesh | Connectivity::Unknown if form.is_solid => {
            guess(x)
        }
        Connectivity::Curve { .. } | Connectivity::OpenMesh | Connectivity::Unknown => None,
    }
}

fn hull(x: Vectors) -> Option<Vec<[usize; 3]>> {
    // Steps of the golden ratio pick points evenly, whatever pattern they come in.
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let chosen: Vec<_> = if x.count() <= MOST_POINTS_IN_A_HULL {
        (0..x.count()).collect()
    } else {
        let pick = |n: usize| ((n * n) as f64 * golden).fract() * x.count() as f64;
        (0..MOST_POINTS_IN_A_HULL).map(|n| pick(n) as usize).collect()
    };
    convex_hull(x, &chosen)
}

/// The outline of a solid whose case gives none: the hull in 3D, and in 2D the points in order of their
/// angle. `None` if that has a hole, as it would on a helix or an arc.
fn guess(x: Vectors) -> Option<Enclosure> {
    let widest = WIDEST_HOLE * typical_spacing(x)?;
    if x.dimension() == 2 {
        let center = x.mean();
        let angle = |point: usize| (x.at(point).y - center.y).atan2(x.at(point).x - center.x);
        let mut corners: Vec<_> = (0..x.count()).collect();
        corners.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        let is_short = |ends: [usize; 2]| x.span(ends.map(|end| corners[end])).length() <= 2.0 * widest;
        return shapes::sides(x.count(), true).all(is_short).then(|| Enclosure::Polygon(corners.clone()));
    }
    let faces = hull(x)?;
    let nearest = Nearest::new(x);
    let is_covered =
        |&[a, b, c]: &[usize; 3]| nearest.distance((x.at(a) + x.at(b) + x.at(c)) / 3.0) <= widest;
    faces.iter().all(is_covered).then_some(Enclosure::Surface(faces))
}
