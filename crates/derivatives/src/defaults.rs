//! Numbers that a case leaves out, and that have a value all the same.

use stokeslet_case::Setup;
use stokeslet_case::format::{Body, Case, Fluid, Force, Motion};

/// The `case` of a `setup` with the default written out that the `names` of a path lead to; `None` if they lead to none.
/// `body` and `force` are the numbers of those that the path passes through.
pub(crate) fn filled_in(
    case: &Case,
    setup: &Setup,
    names: &[&str],
    body: Option<usize>,
    force: Option<usize>,
) -> Option<Case> {
    let mut filled = case.clone();
    match (names, body) {
        (["fluid", "epsilon"], _) => write_the_chosen_widths(&mut filled, setup),
        (["fluid", "outer_length"], _) => _ = filled.fluid.outer_length.get_or_insert(1.0),
        (["bodies", _, field, ..], Some(number)) => {
            let has_no_width = case.bodies[number].epsilon.is_none() && case.bodies[number].radius.is_none();
            if matches!(*field, "epsilon" | "radius") && has_no_width {
                // The others' ε must not be chosen anew without this body.
                write_the_chosen_widths(&mut filled, setup);
            }
            fill_a_body(&mut filled.bodies[number], setup, &names[2..], force);
        }
        (_, _) => {}
    }
    (filled != *case).then_some(filled)
}

fn write_the_chosen_widths(case: &mut Case, setup: &Setup) {
    if case.fluid.epsilon == Fluid::AUTOMATIC_EPSILON {
        setup.write_its_widths(case);
    }
}

/// Writes out the default that some `names` lead to within a `body`.
fn fill_a_body(body: &mut Body, setup: &Setup, names: &[&str], force: Option<usize>) {
    let d = setup.dimension();
    let of_a_turn = if d == 2 { 1 } else { 3 };
    let has_no_width = body.epsilon.is_none() && body.radius.is_none();
    let or_zeros = |vector: &mut Vec<f64>, count: usize| vector.resize(count, 0.0);
    match (names, &mut body.motion, force.and_then(|force| body.forces.get_mut(force))) {
        (["epsilon"], ..) if has_no_width => body.epsilon = Some(setup.epsilon),
        (["radius"], ..) if has_no_width => body.radius = Some(setup.radius_of_a_line()),
        (["place", ..], ..) => {
            let place = body.place.get_or_insert_default();
            or_zeros(&mut place.shift, d);
            or_zeros(&mut place.turn, of_a_turn);
        }
        (["motion", "force", ..], Motion::Rigid { force, .. }, _) => or_zeros(force, d),
        (["motion", "torque", ..], Motion::Rigid { torque, .. }, _) => or_zeros(torque, of_a_turn),
        (["forces", _, "load", ..], _, Some(Force::Filament(filament))) => or_zeros(&mut filament.load, d),
        (["forces", _, "twisting"], _, Some(Force::Filament(filament))) => {
            filament.twisting = Some(filament.twisting_modulus())
        }
        (..) => {}
    }
}
