//! Forces that move the points as no Stokes flow would.

use faer::{Mat, Side};
use stokeslet_case::Code;
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_model::{CAVITY_MARGIN, InternalForces};
use stokeslet_report::text::Digits;

use super::{Findings, Moment};

/// A net force counts from this share of the forces that it is left of.
const UNBALANCED: f64 = 1e-4;
/// Forces that would move a point by less than this share of the structure's size in the run are rounding.
const ROUNDING: f64 = 1e-9;
/// The mobility is positive for any structure whose size is below this share of the outer length.
const SURELY_POSITIVE: f64 = 0.5;
/// The mobility's negative modes are smooth, so this many points that are spread out show them.
const SAMPLED_POINTS: usize = 32;

pub(super) fn look_at_the_cavity(moment: Moment, findings: &mut Findings) {
    for point in moment.setup.model.near_the_cavity(moment.state) {
        let number = moment.body_of(point);
        if findings.is_open(Code::NearCavity, number) {
            let body = &moment.setup.bodies[number];
            let text = format!(
                "point {} of `{}` is within {CAVITY_MARGIN} epsilon of the cavity's wall {}, at {}, where its mobility \
                 is wrong and turns negative. Use a smaller epsilon, or keep it farther from the sphere",
                point - body.points.start,
                body.name,
                moment.when(),
                moment.place(moment.all_points().at(point))
            );
            findings.add(Code::NearCavity, number, text);
        }
    }
}

pub(super) fn look_at_the_weights(moment: Moment, findings: &mut Findings) {
    let setup = moment.setup;
    let negligible = setup.negligible_speed(ROUNDING) / setup.model.kernel().typical_mobility();
    for InternalForces { first_point, net, size } in
        setup.model.loads().unevenly_weighted(moment.t, moment.state)
    {
        if net.length() > negligible.max(UNBALANCED * size) {
            let number = moment.body_of(first_point);
            let text = format!(
                "the weights of `{}` differ from point to point, so its internal forces do not add up to zero: {} they \
                 leave a net force of {:.2e}, with which it pushes itself along. Springs and bending give whole forces, \
                 so use `Uniform` weights for them",
                setup.bodies[number].name,
                moment.when(),
                net.length()
            );
            findings.add(Code::NetInternalForce, number, text);
        }
    }
}

/// In 2D free space, a structure that is larger than about the outer length moves against a net force.
pub(super) fn look_at_the_logarithm(moment: Moment, findings: &mut Findings) {
    let setup = moment.setup;
    let kernel = &setup.model.kernel().of_a_point(0);
    let may_push = setup.bodies.iter().any(|body| body.form.may_push);
    if setup.dimension() != 2
        || !kernel.is_free_space()
        || !may_push
        || !findings.is_open(Code::IndefiniteMobility, 0)
    {
        return;
    }
    let mut pushing = Vec::new();
    for (number, body) in moment.bodies() {
        if body.form.may_push || body.form.is_elastic || body.form.is_constrained {
            pushing.extend(moment.points(number).iter().flat_map(|point| [point.x, point.y]));
        }
    }
    let x = Vectors::new(&pushing, 2);
    let size = x.bounds().sides().length() + 2.0 * kernel.epsilon();
    let outer_length = setup.outer_length.unwrap_or(1.0);
    if size < SURELY_POSITIVE * outer_length {
        return;
    }
    let points = spread_out(x);
    let mobility = Mat::from_fn(2 * points.len(), 2 * points.len(), |row, column| {
        let [target, source] = [row, column].map(|place| points[place / 2].components(2));
        let u = kernel.plain_velocity_at(&target, &source, &Vector::unit(column % 2).components(2));
        // Points much closer than ε make it singular, and rounding must not make that negative.
        u[row % 2] / kernel.typical_mobility() + if row == column { ROUNDING } else { 0.0 }
    });
    if mobility.llt(Side::Lower).is_err() {
        let text = format!(
            "the mobility is indefinite {}: in 2D free space, a structure of size {:.2} is too large for the outer length \
             of {} in the logarithm. It moves against a net force, and can run away at any step. Set `outer_length` in \
             `fluid` to the size of the vessel, {:.2} or more, or add a wall",
            moment.when(),
            Digits(size),
            Digits(outer_length),
            Digits(size / SURELY_POSITIVE)
        );
        findings.add(Code::IndefiniteMobility, 0, text);
    }
}

/// Some of the points, each as far as can be from those before.
fn spread_out(x: Vectors) -> Vec<Vector> {
    let mut chosen = Vec::new();
    let mut distances = vec![f64::INFINITY; x.count()];
    while chosen.len() < SAMPLED_POINTS.min(x.count()) {
        let farthest = (0..x.count()).max_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0);
        for (point, distance) in distances.iter_mut().enumerate() {
            *distance = distance.min(x.span([point, farthest]).length());
        }
        chosen.push(x.at(farthest));
    }
    chosen
}
