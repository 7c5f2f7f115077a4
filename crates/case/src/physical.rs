//! Whether two cases ask about one physical thing, and differ only in how they compute it.

use crate::format::{Case, Estimate, Fluid, Force, Points, Time, Weights};

/// Sets the number of points of a shape to zero. A list of points has no such number.
fn forget_the_count(points: &mut Points) {
    match points {
        Points::Circle { count, .. }
        | Points::Line { count, .. }
        | Points::Curve { count, .. }
        | Points::Sphere { count, .. } => *count = 0,
        Points::Ellipsoid(shape) => shape.count = 0,
        Points::Tube(shape) => shape.count = 0,
        Points::Mesh(shape) => shape.count = 0,
        Points::FirstShape(shape) => shape.count = 0,
        Points::RedCell(shape) => shape.count = 0,
        Points::File(_)
        | Points::Table(_)
        | Points::List(_)
        | Points::Cloud { .. }
        | Points::Initial
        | Points::Formula(_) => {}
    }
}

/// Whether a `force` on points with these `weights` means the same for any number of them.
fn holds_at_any_count(force: &Force, weights: &Weights) -> bool {
    match force {
        Force::Membrane { .. } | Force::Filament(_) | Force::Surface(_) | Force::Magnet(_) => true,
        Force::Gravity(_) | Force::External(_) => matches!(weights, Weights::Area | Weights::ArcLength),
        Force::Springs { .. }
        | Force::Maxwell { .. }
        | Force::Bending { .. }
        | Force::Tether { .. }
        | Force::Repulsion { .. }
        | Force::LinearBeams(_)
        | Force::TorsionalBeams(_)
        | Force::Custom { .. } => false,
    }
}

/// A `case` with every choice of numerics set to one value. Its widths are such choices, unless they `are_sizes`.
fn without_numerics(case: &Case, are_sizes: bool) -> Case {
    let mut case = case.clone();
    let Fluid { epsilon, blob, summation, solver, .. } = Fluid::default();
    case.fluid = Fluid { blob, summation, solver, ..case.fluid };
    if !are_sizes {
        case.fluid.epsilon = epsilon;
    }
    case.time = Time { end: case.time.end, ..Time::instant() };
    case.estimate = case.estimate.map(|estimate| Estimate { goal: estimate.goal, ..Estimate::default() });
    case.output = Default::default();
    let has_interactions = !case.interactions.is_empty();
    for body in &mut case.bodies {
        if !has_interactions && body.forces.iter().all(|force| holds_at_any_count(force, &body.weights)) {
            forget_the_count(&mut body.points);
        }
        if !are_sizes {
            body.epsilon = None;
        }
    }
    case
}

/// Whether two `cases` have one exact answer. Their widths `are_sizes` if they are the radii of tubes or of free points.
pub fn ask_the_same(cases: [&Case; 2], are_sizes: bool) -> bool {
    without_numerics(cases[0], are_sizes) == without_numerics(cases[1], are_sizes)
}
