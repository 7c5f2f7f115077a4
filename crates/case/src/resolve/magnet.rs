//! Magnetic moments: on the links of a filament, or on a body that turns with a frame.

use stokeslet_continuum::Truth;
use stokeslet_continuum::truth::Positions;
use stokeslet_forces::{MagneticField, Triad};
use stokeslet_geometry::{AffineBasis, Pose, Rotation, Vector, Vectors, flatten, shapes};
use stokeslet_model::times_to_look_at;

use super::force::Force;
use super::formula_path::FormulaPath;
use super::path::{Path, RIGID};
use super::rod::Rod;
use super::sampled::Sampled;
use crate::format;
use crate::require::{self, Checked, Under, refuse, require};

/// A field's gradient is differenced over this share of its body's size. That leaves ten digits, which only Newton's
/// method and the adjoint see.
const DIFFERENCE: f64 = 1e-5;

/// A valid magnet on a body that moves as a whole.
#[derive(Clone)]
pub(crate) struct Magnet {
    pub(crate) field: MagneticField,
    /// The moment at the start.
    pub(crate) moment: Vector,
    /// The points whose weighted sum is the body's centre.
    pub(crate) center: Vec<(usize, f64)>,
    turning: Turning,
}

/// How a magnet's body turns within its frame.
#[derive(Clone)]
enum Turning {
    /// It does not, or it deforms.
    WithTheFrame,
    /// At this angular velocity.
    Steadily(Vector),
    /// As its points do, which start here and follow this path.
    AsItsPoints(Path, Vec<f64>),
    /// A straight line does not show its spin about itself, so as these places in and beside it do under this formula.
    AsThePlaces(FormulaPath, Vec<f64>),
}

/// Where a `path` takes some `places` at a time.
fn moved(path: &FormulaPath, places: &[f64], t: f64) -> Vec<f64> {
    flatten(Vectors::new(places, 3).iter().map(|place| path.value_between(place, t)), 3)
}

impl Turning {
    /// That of a body whose points start at `x`, and follow a `path` as one piece until `end`.
    fn of_one_piece(path: &Path, x: Vectors, end: f64) -> Checked<Self> {
        if let Path::Steady { motion, .. } = path {
            return Ok(Self::Steadily(motion.angular));
        }
        let d = x.dimension();
        if x.show_every_turn() {
            return Ok(Self::AsItsPoints(path.clone(), flatten(x.iter(), d)));
        }
        let is_near = |a: Vector, b: Vector| (a - b).length() <= RIGID * x.extent();
        if let Path::Formula(formula) = path
            && d == 3
            && !formula.follows_the_numbering()
        {
            let beside = (0..3).map(|axis| x.mean() + Vector::unit(axis) * x.extent());
            let places = flatten(x.iter().chain(beside), 3);
            let is_rigid = times_to_look_at(end).all(|t| {
                let now = moved(formula, &places, t);
                let [from, to] = [&places, &now].map(|all| Vectors::new(all, 3));
                let pose = Pose::between(from, to);
                from.iter().zip(to.iter()).all(|(from, to)| is_near(pose.place(from), to))
            });
            if is_rigid {
                return Ok(Self::AsThePlaces(formula.clone(), places));
            }
        }
        let last = x.count() - 1;
        let keeps_its_direction = times_to_look_at(end).all(|t| {
            let now = path.at(t);
            is_near(now[last].place - now[0].place, x.span([0, last]))
        });
        require(
            keeps_its_direction,
            "the path turns this straight body, and does not say how that turns its magnet",
            "write the path as `Rotate`, or as a rigid motion in x0, y0 and z0",
        )?;
        Ok(Self::WithTheFrame)
    }
}

/// Refuses a `field` that has no finite load at the start, at one of these `places`.
fn check_the_start(field: &MagneticField, places: impl IntoIterator<Item = Vector>) -> Checked<()> {
    for place in places {
        let gradients = field.field.gradients(0.0, place);
        let size =
            field.field.value(0.0, place).length() + gradients.iter().map(|row| row.length()).sum::<f64>();
        if !size.is_finite() {
            let place = place.components(field.field.dimension());
            let cause = format!("at t = 0 the field or its gradient is not finite at {place:?}");
            return refuse(cause, "check its formulas").under("field");
        }
    }
    Ok(())
}

/// The field and the moment that a `body` is `given`.
pub(super) fn checked(given: &format::Magnet, body: &Sampled) -> Checked<(MagneticField, Vector)> {
    let d = body.dimension();
    let is_a_free_filament = body.filament().is_some() && !body.role.moves_as_a_whole();
    require(
        is_a_free_filament || body.role.has_solved_velocity,
        "a magnet turns with a rigid body, a swimmer or a filament, and this body is none",
        "give it `motion: Rigid()`",
    )?;
    let field = body.parameters.named_field(&given.field, d).under("field")?;
    for (component, formula) in field.0.iter().enumerate() {
        let jumps_in_space = formula.comparisons().iter().any(|sides| (0..3).any(|axis| sides.uses(axis)));
        require(
            !jumps_in_space,
            "a field may not jump from place to place, since its gradient is a force",
            "smooth the jump, as with tanh",
        )
        .under(component)
        .under("field")?;
    }
    let moment = require::vector(&given.moment, d).under("moment")?;
    Ok((MagneticField { field, step: DIFFERENCE * body.points().extent() }, moment))
}

/// A magnet on each link of a filament, which in 3D is this `rod`.
pub(super) fn on_links(given: &format::Magnet, body: &Sampled, rod: Option<&Rod>) -> Checked<Force> {
    let (field, moment) = checked(given, body)?;
    let mut moments = Vec::new();
    let mut groups = Vec::new();
    for (link, ends) in shapes::sides(body.count(), body.is_closed).enumerate() {
        let span = body.points().span(ends);
        let frame = rod.map_or_else(|| Triad::new(span, Vector::unit(2)), |rod| rod.frame(body, link));
        moments.push(frame.components(moment) * span.length());
        groups.push(ends);
    }
    check_the_start(&field, groups.iter().map(|&[p, q]| (body.points().at(p) + body.points().at(q)) / 2.0))?;
    let Some(rod) = rod else { return Ok(Force::PlanarMagnet { field, moments, groups }) };
    let among_all = |(link, [p, q]): (usize, [usize; 2])| {
        [body.range.start + p, body.range.start + q, rod.first_director + link]
    };
    Ok(Force::RodMagnet {
        field,
        moments: moments.into_iter().map(|moment| moment * body.uniform_weight()).collect(),
        groups: groups.into_iter().enumerate().map(among_all).collect(),
    })
}

impl Magnet {
    /// The magnet that a `body` is `given`. The body has this `truth`, and follows a `path` in its frame until `end`.
    pub(super) fn new(
        given: &format::Magnet,
        body: &Sampled,
        truth: &dyn Truth,
        path: &Path,
        end: f64,
    ) -> Checked<Self> {
        let (field, moment) = checked(given, body)?;
        let x = body.points();
        let is_rigid = path.is_rigid(x, end);
        let centroid = truth.centroid(Positions { start: x, now: x });
        let of_a_rigid_body =
            AffineBasis::near(x, centroid).weights_of_a_place(centroid).filter(|_| is_rigid);
        let center = of_a_rigid_body.unwrap_or_else(|| even_shares(body));
        check_the_start(&field, [centroid])?;
        let turning = if is_rigid { Turning::of_one_piece(path, x, end)? } else { Turning::WithTheFrame };
        Ok(Self { field, moment, center, turning })
    }

    /// The moment at a time, if the body's frame has not turned.
    pub(crate) fn moment_at(&self, t: f64) -> Vector {
        let d = self.field.field.dimension();
        let between =
            |start: &[f64], now: &[f64]| Rotation::between(Vectors::new(start, d), Vectors::new(now, d));
        let rotation = match &self.turning {
            Turning::WithTheFrame => return self.moment,
            Turning::Steadily(spin) => Rotation::about(*spin * t),
            Turning::AsItsPoints(path, start) => {
                between(start, &flatten(path.at(t).into_iter().map(|point| point.place), d))
            }
            Turning::AsThePlaces(path, places) => between(places, &moved(path, places, t)),
        };
        rotation.turn(self.moment)
    }
}

/// Each point's share of a `body`. The ends of an open curve stand for half a link.
fn even_shares(body: &Sampled) -> Vec<(usize, f64)> {
    let mut shares = vec![1.0; body.count()];
    if body.is_a_curve() && !body.is_closed {
        shares[0] = 0.5;
        shares[body.count() - 1] = 0.5;
    }
    let total: f64 = shares.iter().sum();
    shares.into_iter().map(|share| share / total).enumerate().collect()
}
