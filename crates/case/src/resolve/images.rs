//! A body among its own images in a periodic fluid.

use stokeslet_geometry::{Bounds, Lattice, Segment, Vector, Vectors, flatten, image_pairs_within, shapes};

use super::sampled::Sampled;
use crate::require::{Checked, refuse, require};

/// Two places coincide if they are nearer than this share of the period, which leaves room for the rounding of a user's numbers.
const COINCIDENT: f64 = 1e-9;
/// A body is tested against each image at about this many places.
const TESTED_PLACES: usize = 500;
/// A body that spans more cells than this along an axis has too many images beside it to be looked at.
const MOST_CELLS_OF_A_BODY: f64 = 100.0;

/// Refuses a `range` within which a point could see two images of another.
pub(super) fn check_range(range: f64, lattice: Lattice) -> Checked<f64> {
    require(
        range < lattice.shortest() / 2.0,
        format!(
            "the range {range:?} is half of the period {:?} or more, so it may reach several images of a point",
            lattice.shortest()
        ),
        "shorten it, or put copies of the bodies in a larger cell",
    )?;
    Ok(range)
}

/// Refuses a `body` that overlaps its own image. It has a `radius` if it is slender.
pub(super) fn check_apart(body: &Sampled, radius: Option<f64>) -> Checked<()> {
    if !(body.lattice.is_periodic() && body.exerts_force) {
        return Ok(());
    }
    let shift = match radius {
        Some(radius) => of_a_line(body, if body.dimension() == 3 { radius } else { 0.0 }),
        None => of_what_it_encloses(body)?,
    };
    let mut coincident =
        image_pairs_within(body.points(), COINCIDENT * body.lattice.shortest(), body.lattice);
    let of_points = || coincident.find(|&(_, shift)| shift != Vector::ZERO).map(|(_, shift)| shift);
    let Some(shift) = shift.or_else(of_points) else { return Ok(()) };
    refuse(
        format!(
            "`{}` overlaps its own image at a shift of {:?}",
            body.name(),
            shift.components(body.dimension())
        ),
        "make the `period` longer, or the body smaller. Only a line in 2D with no force along a `Chain` may close through the period",
    )
}

/// A shift under which a line of this `radius` meets itself.
fn of_a_line(line: &Sampled, radius: f64) -> Option<Vector> {
    let x = line.points();
    let links: Vec<_> =
        shapes::sides(x.count(), line.is_closed).map(|ends| ends.map(|end| x.at(end))).collect();
    let longest = links.iter().map(|&[from, to]| (to - from).length()).fold(0.0, f64::max);
    let middles = flatten(links.iter().map(|&[from, to]| (from + to) / 2.0), 3);
    let touching = 2.0 * radius + COINCIDENT * line.lattice.shortest();
    if touching >= line.lattice.shortest() {
        let axis = line.lattice.axes().find(|&axis| line.lattice.periods()[axis] <= touching)?;
        return Some(Vector::unit(axis) * line.lattice.periods()[axis]);
    }
    for ([i, j], shift) in image_pairs_within(Vectors::new(&middles, 3), touching + longest, line.lattice) {
        let image = Segment(links[j].map(|end| end + shift));
        if shift != Vector::ZERO && Segment(links[i]).distance(image).0 <= touching {
            return Some(shift);
        }
    }
    None
}

/// A shift under which some of a closed `body` lies within it.
fn of_what_it_encloses(body: &Sampled) -> Checked<Option<Vector>> {
    let x = body.points();
    let placed = body.positions.solid.as_ref().ok().filter(|placed| placed.shape.is_regular());
    let enclosure = if placed.is_none() { body.enclosure() } else { None };
    let contains = |place: Vector| match (placed, &enclosure) {
        (Some(placed), _) => {
            placed.shape.height(placed.pose.inverse().place(place)) <= COINCIDENT * placed.shape.reach()
        }
        (None, enclosure) => enclosure.as_ref().is_some_and(|enclosure| enclosure.contains(x, place)),
    };
    let places: Vec<_> = match placed {
        Some(placed) => placed
            .shape
            .chart()
            .cells
            .iter()
            .map(|cell| placed.pose.place(cell.middle.point))
            .chain(x.iter())
            .collect(),
        None if enclosure.is_some() => x.iter().collect(),
        None => return Ok(None),
    };
    let bounds = Bounds::around(places.iter().copied());
    let is_vast = |axis: usize| bounds.sides()[axis] > MOST_CELLS_OF_A_BODY * body.lattice.periods()[axis];
    let cause = format!(
        "`{}` spans over {MOST_CELLS_OF_A_BODY} periods, and so lies among its own images",
        body.name()
    );
    require(!body.lattice.axes().any(is_vast), cause, "give the `period` in the units of the body")?;
    for shift in body.lattice.shifts_to_meet(bounds, bounds, 0.0).filter(|&shift| shift != Vector::ZERO) {
        let images = places.iter().map(|&place| place + shift);
        let near: Vec<_> = images.filter(|&image| bounds.gap(Bounds::around([image])) == 0.0).collect();
        if near.iter().step_by(near.len() / TESTED_PLACES + 1).any(|&image| contains(image)) {
            return Ok(Some(shift));
        }
    }
    Ok(None)
}
