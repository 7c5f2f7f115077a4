//! A filament in 3D whose links carry material frames. Its forces number the points of all bodies, and then all
//! directors.

use stokeslet_forces::{Carried, RodClamp, Triad};
use stokeslet_geometry::{AffineBasis, Vector, normals, shapes};

use super::bending::{Joints, scheduled};
use super::decisions::Question;
use super::force::{Elasticity, Force, Scheduled};
use super::sampled::Sampled;
use super::twist::{Twist, end_tangent};
use crate::format::{Curvature, Filament, Topology};
use crate::require::{Checked, Under, not_negative, require};

/// A carrier is straight if it reaches across a clamp's direction by less than this share of its size.
const STRAIGHT: f64 = 1e-6;
/// Two links fold back on each other if the cosine of their angle is within this of -1.
const FOLDED: f64 = 1e-9;

pub(crate) struct Rod {
    /// The number of its first link's director.
    pub(crate) first_director: usize,
    /// The unit director of each link at the start.
    pub(crate) directors: Vec<Vector>,
    /// Its bending, its twisting and its magnets.
    pub(crate) forces: Vec<Force>,
}

fn starting_directors(body: &Sampled, preferred: Vector) -> Checked<Vec<Vector>> {
    let x = body.points();
    let mut tangents: Vec<_> =
        shapes::sides(x.count(), body.is_closed).map(|ends| x.span(ends).direction()).collect();
    let at_the_start = if body.is_closed {
        (tangents[0] + tangents[tangents.len() - 1]).direction()
    } else {
        end_tangent(x, [0, 1, 2]).direction()
    };
    if body.is_closed {
        tangents.push(tangents[0]);
    }
    for (link, &[before, after]) in tangents.array_windows().enumerate() {
        let cause = format!("the filament folds back on itself at point {}", (link + 1) % x.count());
        require(before.dot(after) > FOLDED - 1.0, cause, "give it more points round the bend")?;
    }
    let across = (preferred - at_the_start * at_the_start.dot(preferred)).direction();
    let first = normals::transported(across, at_the_start, tangents[0]);
    if !body.is_closed {
        return Ok(normals::along(&tangents, first));
    }
    let mut arcs = vec![0.0];
    for side in body.side_lengths(true)? {
        arcs.push(arcs[arcs.len() - 1] + side);
    }
    Ok(normals::around(&tangents, first, &arcs))
}

/// The elasticity of joints at some `points` of a `body`, which stand for these `lengths` and make these `turns` at the
/// start.
fn elasticity(
    body: &Sampled,
    filament: &Filament,
    points: &[usize],
    lengths: Vec<f64>,
    turns: &[Vector],
) -> Checked<Elasticity> {
    let bending = body.uniform_weight() * filament.bending;
    let twisting = body.uniform_weight() * not_negative(filament.twisting_modulus()).under("twisting")?;
    // The moment at a joint acts on its neighbours over the links between.
    let gain = 2.0 * bending.max(twisting) / lengths.iter().copied().fold(f64::INFINITY, f64::min);
    let constant = |value: f64| Scheduled::Constant(vec![value; points.len()]);
    let of_formula = |text: &str| scheduled(text, body, points.iter().copied(), gain);
    let rest = match &filament.curvature {
        Curvature::Straight => [0.0; 3].map(constant),
        Curvature::Constant(curvature) => [*curvature, 0.0, 0.0].map(constant),
        Curvature::Formula(text) => [of_formula(text).under("curvature")?, constant(0.0), constant(0.0)],
        Curvature::Initial => [0, 1, 2].map(|axis| {
            Scheduled::Constant(
                turns.iter().zip(&lengths).map(|(turn, length)| turn[axis] / length).collect(),
            )
        }),
        Curvature::Spatial(texts) => {
            let cause = format!("there are {} formulas", texts.len());
            require(texts.len() == 3, cause, "give the curvatures about the two directors, and the twist")
                .under("curvature")?;
            let component = |axis: usize| of_formula(&texts[axis]).under(axis).under(0).under("curvature");
            [component(0)?, component(1)?, component(2)?]
        }
    };
    Ok(Elasticity { bending, twisting, lengths, rest })
}

/// What a clamp is fixed to: four points of this body, unless it is fixed in the laboratory.
pub(super) type Carrier<'a> = Option<(&'a Sampled, &'a AffineBasis)>;

/// A `direction` as a `carrier` has it, with the points that carry it; `None` if they do not span it.
fn carried(direction: Vector, carrier: Carrier) -> Option<(Carried, Vec<usize>)> {
    let mut carried = Carried::default();
    let Some((body, basis)) = carrier else {
        return Some((Carried { fixed: direction, ..carried }, Vec::new()));
    };
    let mut points = Vec::new();
    for (index, (point, weight)) in basis.weights_of_a_direction(direction)?.into_iter().enumerate() {
        carried.weights[index] = weight;
        points.push(body.range.start + point);
    }
    Some((carried, points))
}

/// The direction within a `carrier` that is furthest across the unit `tangent` of an `end`; `None` if it is straight.
fn side_of(carrier: &Sampled, end: usize, tangent: Vector) -> Option<Vector> {
    let reach = |arm: &Vector| arm.cross(tangent).length();
    let arms: Vec<_> = carrier.points().arms().collect();
    let furthest =
        || (0..arms.len()).max_by(|&a, &b| reach(&arms[a]).total_cmp(&reach(&arms[b]))).into_iter().collect();
    let question = Question::Side { carrier: carrier.bounds(), end };
    let side = arms[*carrier.decisions.decide(question, 0.0, furthest).first()?];
    (reach(&side) > STRAIGHT * carrier.points().extent()).then_some(side)
}

impl Rod {
    /// The rod of a `body` that is this valid `filament`, and whose directors count from `first_director`.
    pub(super) fn new(
        body: &Sampled,
        filament: &Filament,
        twist: Twist,
        first_director: usize,
    ) -> Checked<Self> {
        let mut rod = Self {
            first_director,
            directors: starting_directors(body, twist.preferred)?,
            forces: Vec::new(),
        };
        let joints = Joints::of(body, if body.is_closed { Topology::Loop } else { Topology::Chain })?;
        let mut groups = Vec::new();
        let mut turns = Vec::new();
        for &[before, middle, after] in &joints.points {
            let [p, q, r] = [before, middle, after].map(|point| body.range.start + point);
            groups.push([p, q, r, first_director + before, first_director + middle]);
            turns.push(rod.frame(body, before).turn_to(&rod.frame(body, middle)));
        }
        let middles: Vec<_> = joints.points.iter().map(|&[_, middle, _]| middle).collect();
        rod.forces
            .push(Force::RodJoints(elasticity(body, filament, &middles, joints.lengths, &turns)?, groups));
        Ok(rod)
    }

    /// The frame of a `link` of its `body` at the start.
    pub(super) fn frame(&self, body: &Sampled, link: usize) -> Triad {
        Triad::new(body.points().span([link, (link + 1) % body.count()]), self.directors[link])
    }

    /// The clamp to a `carrier` of the end that is the first of these `points` of its `body`; `None` if the carrier's
    /// points do not span its direction.
    pub(super) fn clamp(
        &self,
        body: &Sampled,
        filament: &Filament,
        points: [usize; 3],
        carrier: Carrier,
    ) -> Checked<Option<Force>> {
        let is_at_the_start = points[0] == 0;
        let link = points[0].min(points[1]);
        let span = body.points().span([link, link + 1]);
        let inwards = end_tangent(body.points(), points).direction();
        let tangent = if is_at_the_start { inwards } else { -inwards };
        let director = normals::transported(self.directors[link], span.direction(), tangent);
        let turn = Triad::new(tangent, director).turn_to(&self.frame(body, link));

        let Some((carried_tangent, carriers)) = carried(tangent, carrier) else { return Ok(None) };
        let side = carrier
            .map_or(Some(director), |(carrier, _)| side_of(carrier, body.range.start + points[0], tangent));
        let side = side.and_then(|side| {
            Some((carried(side, carrier)?.0, Triad::new(tangent, side).components(director)))
        });
        // A carrier that is not needed has no weight, so any point may stand for it.
        let mut group = [body.range.start + link; 7];
        group[1] += 1;
        group[2] = self.first_director + link;
        group[3..][..carriers.len()].copy_from_slice(&carriers);
        let turns = [if is_at_the_start { turn } else { -turn }];
        let elasticity = elasticity(body, filament, &points[..1], vec![span.length() / 2.0], &turns)?;
        Ok(Some(Force::RodClamp(
            RodClamp { tangent: carried_tangent, side, is_at_the_start },
            elasticity,
            group,
        )))
    }
}
