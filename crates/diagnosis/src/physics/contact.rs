//! Tubes and sheets that enter each other, themselves, a solid or the boundary. Blobs do not keep them out.

use std::ops::Range;

use stokeslet_case::{BodyPoints, Code, Connectivity};
use stokeslet_geometry::{Segment, Vector, Vectors, flatten, image_pairs_within, shapes};
use stokeslet_report::text::Digits;

use super::enclosures::Enclosures;
use super::solid_surface::SolidSurface;
use super::{Findings, Moment};

/// Two links of one line can touch once the way between them is this many times their distance.
const DETOUR: f64 = 2.0;
/// A root reaches this many radii beyond the last link that is buried at the start. A line that leans touches
/// there too.
const REACH_OF_A_ROOT: f64 = 4.0;
/// Gaps are sought up to this many of the longest link.
const WIDEST_GAP: f64 = 4.0;
/// A gap below this share of a link is none. Sheets that cross have a distance of rounding.
const NO_GAP: f64 = 1e-9;

/// What a line can enter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    Boundary,
    Body(usize),
    /// One of its own images.
    ItsImage,
}

/// A link of a line.
#[derive(Clone, Copy)]
struct Link {
    body: usize,
    /// Both points, among those of all bodies.
    ends: [usize; 2],
    /// The lengths along the line to both, at the start.
    arcs: [f64; 2],
    /// The radius of its tube, or 0 for a sheet.
    radius: f64,
}

/// The gap from the surface at one link to an obstacle.
#[derive(Clone, Copy)]
struct Gap {
    link: usize,
    obstacle: Obstacle,
    /// The obstacle's link, if it is a line.
    other_link: Option<usize>,
    width: f64,
    place: Vector,
}

/// The narrowest gaps at one time.
pub(super) struct Clearance {
    to_the_boundary: f64,
    between_bodies: f64,
    /// The gaps that are none.
    contacts: Vec<Gap>,
}

pub(super) struct Contacts {
    links: Vec<Link>,
    /// The number of each line, with the numbers of its links.
    lines: Vec<(usize, Range<usize>)>,
    /// For each link, the obstacles that it is rooted in.
    roots: Vec<Vec<Obstacle>>,
    /// Whether any line has entered anything so far.
    pub(super) has_found_one: bool,
}

fn is_closed(body: &BodyPoints) -> bool {
    body.form.connectivity == Connectivity::Curve { closed: true }
}

impl Contacts {
    pub(super) fn new(start: Moment, enclosures: &Enclosures) -> Self {
        let mut links = Vec::new();
        let mut lines = Vec::new();
        for (number, body) in start.bodies().filter(|(_, body)| body.form.is_slender) {
            let first = links.len();
            let radius = if start.setup.dimension() == 3 { body.radius() } else { 0.0 };
            let mut arc = 0.0;
            for side in shapes::sides(body.points.len(), is_closed(body)) {
                let ends = side.map(|point| body.points.start + point);
                let length = start.all_points().span(ends).length();
                links.push(Link { body: number, ends, arcs: [arc, arc + length], radius });
                arc += length;
            }
            lines.push((number, first..links.len()));
        }
        let roots = vec![Vec::new(); links.len()];
        let mut contacts = Self { links, lines, roots, has_found_one: false };
        contacts.find_roots(start, enclosures);
        contacts
    }

    /// An end is rooted in what it touches at the `start`.
    fn find_roots(&mut self, start: Moment, enclosures: &Enclosures) {
        let mut touched = vec![Vec::new(); self.links.len()];
        for gap in self.gaps(start, enclosures).into_iter().filter(|gap| self.is_closed_up(gap)) {
            touched[gap.link].push(gap.obstacle);
            if let Some(other) = gap.other_link {
                touched[other].push(Obstacle::Body(self.links[gap.link].body));
            }
        }
        for (number, links) in self.lines.clone() {
            if !is_closed(&start.setup.bodies[number]) {
                self.add_root(number, &links.clone().collect::<Vec<_>>(), &touched);
                self.add_root(number, &links.rev().collect::<Vec<_>>(), &touched);
            }
        }
    }

    /// Roots the line with this `number` in all that the first of its `links` has `touched`.
    fn add_root(&mut self, number: usize, links: &[usize], touched: &[Vec<Obstacle>]) {
        let is_another = |&&other: &&Obstacle| other != Obstacle::Body(number) && other != Obstacle::ItsImage;
        for &obstacle in touched[links[0]].iter().filter(is_another) {
            let buried = links.iter().take_while(|&&link| touched[link].contains(&obstacle)).count();
            // A line that lies in something from end to end has no root.
            let Some(&first_exposed) = links.get(buried) else { continue };
            for (rank, &link) in links.iter().enumerate() {
                let beyond = way_between(self.links[link], self.links[first_exposed]);
                if rank < buried || beyond < REACH_OF_A_ROOT * self.links[link].radius {
                    self.roots[link].push(obstacle);
                }
            }
        }
    }

    fn is_closed_up(&self, gap: &Gap) -> bool {
        let [from, to] = self.links[gap.link].arcs;
        gap.width <= NO_GAP * (to - from)
    }

    fn segment(&self, moment: Moment, link: usize) -> Segment {
        Segment(self.links[link].ends.map(|point| moment.all_points().at(point)))
    }

    fn largest_radius(&self) -> f64 {
        self.links.iter().map(|link| link.radius).fold(0.0, f64::max)
    }

    fn longest_link(&self, moment: Moment) -> f64 {
        self.links.iter().map(|link| moment.all_points().span(link.ends).length()).fold(0.0, f64::max)
    }

    /// Every gap to the boundary, and every other that is narrow.
    fn gaps(&self, moment: Moment, enclosures: &Enclosures) -> Vec<Gap> {
        let mut gaps = Vec::new();
        if self.links.is_empty() {
            return gaps;
        }
        if let Some(boundary) = moment.setup.model.kernel().boundary() {
            for link in 0..self.links.len() {
                for place in self.segment(moment, link).0 {
                    let width = boundary.depth(place) - self.links[link].radius;
                    gaps.push(Gap { link, obstacle: Obstacle::Boundary, other_link: None, width, place });
                }
            }
        }
        self.add_gaps_between_lines(moment, &mut gaps);
        for (solid, _) in moment.bodies().filter(|(_, body)| body.form.is_solid && !body.form.is_slender) {
            self.add_gaps_to_a_solid(moment, enclosures, solid, &mut gaps);
        }
        gaps
    }

    fn add_gaps_between_lines(&self, moment: Moment, gaps: &mut Vec<Gap>) {
        let middle = |link: usize| self.segment(moment, link).0.into_iter().sum::<Vector>() / 2.0;
        let middles = flatten((0..self.links.len()).map(middle), 3);
        let range = 2.0 * self.largest_radius() + (1.0 + WIDEST_GAP) * self.longest_link(moment);
        for ([link, other], shift) in image_pairs_within(Vectors::new(&middles, 3), range, moment.lattice()) {
            let image = Segment(self.segment(moment, other).0.map(|end| end + shift));
            let (distance, place) = self.segment(moment, link).distance(image);
            let is_one_line = self.links[link].body == self.links[other].body;
            let is_its_image = is_one_line && shift != Vector::ZERO;
            if !is_one_line || is_its_image || self.way_along(moment, link, other) > DETOUR * distance {
                let obstacle =
                    if is_its_image { Obstacle::ItsImage } else { Obstacle::Body(self.links[other].body) };
                gaps.push(Gap {
                    link,
                    obstacle,
                    other_link: Some(other),
                    width: distance - (self.links[link].radius + self.links[other].radius),
                    place,
                });
            }
        }
    }

    /// The shorter way between two links of one line.
    fn way_along(&self, moment: Moment, first: usize, second: usize) -> f64 {
        let [first, second] = [self.links[first], self.links[second]];
        let directly = way_between(first, second);
        if !is_closed(&moment.setup.bodies[first.body]) {
            return directly;
        }
        let last = self.links.partition_point(|link| link.body <= first.body) - 1;
        let spanned = first.arcs[1].max(second.arcs[1]) - first.arcs[0].min(second.arcs[0]);
        directly.min(self.links[last].arcs[1] - spanned)
    }

    fn add_gaps_to_a_solid(
        &self,
        moment: Moment,
        enclosures: &Enclosures,
        solid: usize,
        gaps: &mut Vec<Gap>,
    ) {
        let surface = SolidSurface::new(moment, enclosures, solid);
        let widest = self.largest_radius() + WIDEST_GAP * self.longest_link(moment);
        for link in 0..self.links.len() {
            if let Some((distance, place)) = surface.distance_to(self.segment(moment, link), widest) {
                let obstacle = Obstacle::Body(solid);
                gaps.push(Gap {
                    link,
                    obstacle,
                    other_link: None,
                    width: distance - self.links[link].radius,
                    place,
                });
            }
        }
    }

    fn is_of_a_root(&self, gap: &Gap) -> bool {
        let own = Obstacle::Body(self.links[gap.link].body);
        self.roots[gap.link].contains(&gap.obstacle)
            || gap.other_link.is_some_and(|other| self.roots[other].contains(&own))
    }

    /// The narrowest gaps at a `moment`, but for those of the roots.
    pub(super) fn clearance(&self, moment: Moment, enclosures: &Enclosures) -> Clearance {
        let widest = WIDEST_GAP * self.longest_link(moment);
        let mut clearance =
            Clearance { to_the_boundary: f64::INFINITY, between_bodies: widest, contacts: Vec::new() };
        for gap in self.gaps(moment, enclosures).into_iter().filter(|gap| !self.is_of_a_root(gap)) {
            let narrowest = match gap.obstacle {
                Obstacle::Boundary => &mut clearance.to_the_boundary,
                Obstacle::Body(_) | Obstacle::ItsImage => &mut clearance.between_bodies,
            };
            *narrowest = narrowest.min(gap.width);
            if self.is_closed_up(&gap) {
                clearance.contacts.push(gap);
            }
        }
        clearance
    }

    /// Warns of the contacts in the `clearance` of a `moment`.
    pub(super) fn tell(&mut self, moment: Moment, clearance: &Clearance, findings: &mut Findings) {
        for gap in &clearance.contacts {
            self.has_found_one = true;
            let body = self.links[gap.link].body;
            if findings.is_open(Code::Overlap, body) {
                findings.add(Code::Overlap, body, self.describe(moment, gap));
            }
        }
    }

    fn describe(&self, moment: Moment, gap: &Gap) -> String {
        let bodies = &moment.setup.bodies;
        let line = self.links[gap.link].body;
        let name = &bodies[line].name;
        let what = match gap.obstacle {
            Obstacle::Boundary => format!("`{name}` overlaps the boundary"),
            Obstacle::ItsImage => format!("`{name}` overlaps its own image"),
            Obstacle::Body(body) if body == line => format!("`{name}` overlaps itself"),
            Obstacle::Body(body) => {
                format!("`{}` and `{}` overlap", bodies[line.min(body)].name, bodies[line.max(body)].name)
            }
        };
        let radius = self.links[gap.link].radius;
        let thing = if radius > 0.0 {
            format!("tube with a radius of {:.3}", Digits(radius))
        } else {
            "sheet".into()
        };
        format!(
            "{what} {}, near {}. A line stands for a {thing}, which its blobs do not keep out: end the run sooner, or add \
             a force that does, such as a `Repulsion`",
            moment.when(),
            moment.place(gap.place)
        )
    }

    /// Whether the first contact may lie between two moments, each with its clearance. It may if the points moved
    /// further than the gaps are wide.
    pub(super) fn may_hide_one(
        &self,
        (before, first): (Moment, &Clearance),
        (after, second): (Moment, &Clearance),
    ) -> bool {
        if self.links.is_empty() || self.has_found_one {
            return false;
        }
        if !second.contacts.is_empty() {
            return true;
        }
        let mut moves = Vec::new();
        let mut towards_the_boundary: f64 = 0.0;
        let boundary = before.setup.model.kernel().boundary();
        for (number, body) in before.bodies().filter(|(_, body)| body.form.is_solid || body.form.is_slender) {
            for (from, to) in before.points(number).iter().zip(after.points(number).iter()) {
                moves.push(to - from);
                if let Some(boundary) = boundary.filter(|_| body.form.is_slender) {
                    towards_the_boundary =
                        towards_the_boundary.max((boundary.depth(to) - boundary.depth(from)).abs());
                }
            }
        }
        let moves = flatten(moves, 3);
        let against_each_other = 2.0 * Vectors::new(&moves, 3).arms().map(Vector::length).fold(0.0, f64::max);
        against_each_other > first.between_bodies + second.between_bodies
            || towards_the_boundary > first.to_the_boundary.min(second.to_the_boundary)
    }
}

/// The length of a line between two of its links, which is 0 if they are neighbours.
fn way_between(first: Link, second: Link) -> f64 {
    (first.arcs[0].max(second.arcs[0]) - first.arcs[1].min(second.arcs[1])).max(0.0)
}
