//! Solid bodies that pass into each other, into a membrane or into the boundary.

use std::collections::HashMap;

use stokeslet_case::Code;
use stokeslet_geometry::{
    Bounds, Enclosure, Lattice, Nearest, Vector, Vectors, image_pairs_within, typical_spacing,
};

use super::enclosures::Enclosures;
use super::spacing::FEWEST_POINTS;
use super::{Findings, Moment};

/// Each point that is tested for lying inside takes a pass over the faces.
const MOST_TESTED_POINTS: usize = 200;
/// Solids with no known inside touch if their points come within this share of their spacing.
const TOUCHING: f64 = 0.5;
/// What the user can do about any overlap.
const REMEDY: &str = "Nothing holds bodies apart below about epsilon: use more points and a smaller epsilon, \
                      or add a `Repulsion`";

pub(super) struct Overlaps {
    /// The spacing of each solid that has enough points for one.
    spacings: Vec<Option<f64>>,
    /// For a body and a closed one, the shift under which the first lay within the second at the start, if it did.
    started_inside: HashMap<[usize; 2], Vector>,
}

impl Overlaps {
    pub(super) fn new(start: Moment) -> Self {
        let mut spacings = Vec::new();
        for (number, body) in start.bodies() {
            let is_line_or_surface = body.form.is_solid && body.points.len() >= FEWEST_POINTS;
            spacings.push(if is_line_or_surface { typical_spacing(start.points(number)) } else { None });
        }
        Self { spacings, started_inside: HashMap::new() }
    }

    pub(super) fn look(&mut self, moment: Moment, enclosures: &Enclosures, findings: &mut Findings) {
        let bodies = &moment.setup.bodies;
        if bodies.iter().all(|body| !body.form.is_solid) {
            return;
        }
        look_at_the_boundary(moment, findings);
        look_at_the_container(moment, findings);
        let takes_part = |body: usize| {
            (bodies[body].form.is_solid || enclosures.of(body).is_some()) && !bodies[body].form.is_a_container
        };
        // A cloud of free points may spread over many cells, and has nothing to overlap with.
        let bounds_of = |body: usize| {
            let x = moment.points(body);
            if takes_part(body) { x.bounds() } else { Bounds::around([x.at(0)]) }
        };
        let bounds: Vec<_> = (0..bodies.len()).map(bounds_of).collect();
        for ([a, b], shift) in close_pairs(&bounds, moment.lattice()) {
            let has_solid = bodies[a].form.is_solid || bodies[b].form.is_solid;
            // A line's contacts with lines and solids have a search of their own.
            let is_hard = |body: usize| bodies[body].form.is_solid || bodies[body].form.is_slender;
            if (bodies[a].form.is_slender || bodies[b].form.is_slender) && is_hard(a) && is_hard(b) {
                continue;
            }
            if !(has_solid && takes_part(a) && takes_part(b) && findings.is_open(Code::Overlap, a)) {
                continue;
            }
            let mut place = None;
            for (pair @ [_, outer], shift) in [([a, b], -shift), ([b, a], shift)] {
                if let Some(enclosure) = enclosures.of(outer) {
                    place = place.or(self.intrusion(moment, (pair, shift), enclosure, bounds[outer]));
                }
            }
            if enclosures.of(a).is_none() && enclosures.of(b).is_none() {
                place = self.contact(moment, [a, b], shift);
            }
            if let Some(at) = place {
                let other = if a == b { "its own image".into() } else { format!("`{}`", bodies[b].name) };
                let text = format!(
                    "`{}` and {other} overlap {}, near {}. {REMEDY}",
                    bodies[a].name,
                    moment.when(),
                    moment.place(at)
                );
                findings.add(Code::Overlap, a, text);
            }
        }
    }

    /// A point of `inner` on the wrong side of `outer`, after a `shift`. Wholly inside is right for a body that starts so.
    fn intrusion(
        &mut self,
        moment: Moment,
        (pair, shift): ([usize; 2], Vector),
        enclosure: &Enclosure,
        bounds: Bounds,
    ) -> Option<Vector> {
        let [inner, outer] = pair.map(|body| moment.points(body));
        let inner = || inner.iter().map(|point| point + shift);
        let in_box = |point: Vector| bounds.gap(Bounds::around([point])) == 0.0;
        let is_inside = |point: &Vector| in_box(*point) && enclosure.contains(outer, *point);
        if moment.t == 0.0 && sampled(inner().collect()).iter().all(is_inside) {
            self.started_inside.insert(pair, shift);
        }
        if self.started_inside.get(&pair) == Some(&shift) {
            sampled(inner().collect()).into_iter().find(|point| !is_inside(point))
        } else {
            sampled(inner().filter(|&point| in_box(point)).collect()).into_iter().find(is_inside)
        }
    }

    /// A point of one solid that lies among those of the other, after a `shift`.
    fn contact(&self, moment: Moment, [a, b]: [usize; 2], shift: Vector) -> Option<Vector> {
        let touching = TOUCHING * self.spacings[a]?.min(self.spacings[b]?);
        let nearest = Nearest::new(moment.points(a));
        moment.points(b).iter().map(|point| point + shift).find(|&point| nearest.distance(point) < touching)
    }
}

fn sampled(points: Vec<Vector>) -> Vec<Vector> {
    let stride = points.len() / MOST_TESTED_POINTS + 1;
    points.into_iter().step_by(stride).collect()
}

/// The pairs of boxes whose surrounding spheres meet, each with the shift of its second in a `lattice`.
fn close_pairs(bounds: &[Bounds], lattice: Lattice) -> Vec<([usize; 2], Vector)> {
    let centers: Vec<_> = bounds.iter().flat_map(|bounds| bounds.center().to_array()).collect();
    let centers = Vectors::new(&centers, 3);
    let radius = |body: usize| bounds[body].sides().length() / 2.0;
    let largest = (0..bounds.len()).map(radius).fold(0.0, f64::max);
    let spheres_meet = |&([a, b], shift): &([usize; 2], Vector)| {
        (centers.span([a, b]) + shift).length() <= radius(a) + radius(b)
    };
    image_pairs_within(centers, 2.0 * largest, lattice).filter(spheres_meet).collect()
}

/// A point that leaves the fluid stops the run. A round body can enter the boundary between its points.
fn look_at_the_boundary(moment: Moment, findings: &mut Findings) {
    let Some(boundary) = moment.setup.model.kernel().boundary() else { return };
    for (number, body) in moment.bodies() {
        let Some(radius) = body.form.radius else { continue };
        let center = moment.points(number).mean();
        if body.form.is_solid && boundary.depth(center) < radius {
            let text = format!(
                "`{}` overlaps the boundary {}: between its points, its surface penetrates it near {}. {REMEDY}",
                body.name,
                moment.when(),
                moment.place(boundary.nearest(center))
            );
            findings.add(Code::Overlap, number, text);
        }
    }
}

/// A container's blobs leak, so nothing but the flow keeps a point within it.
fn look_at_the_container(moment: Moment, findings: &mut Findings) {
    let Some(container) = &moment.setup.container else { return };
    for (number, body) in moment.bodies().filter(|(_, body)| !body.form.is_a_container) {
        if findings.is_open(Code::Overlap, number)
            && let Some(place) = sampled(moment.points(number).iter().collect())
                .into_iter()
                .find(|&place| !container.surrounds(place))
        {
            let text = format!(
                "`{}` has left the container `{}` {}, near {}. End the run sooner, or give the container more points or more room",
                body.name,
                container.name,
                moment.when(),
                moment.place(place)
            );
            findings.add(Code::Overlap, number, text);
        }
    }
}
