//! Magnetic moments: on the links of a filament, or on a body that turns with a frame.

use stokeslet_continuum::Truth;
use stokeslet_continuum::truth::Positions;
use stokeslet_forces::{MagneticField, Triad};
use stokeslet_geometry::{AffineBasis, Pose, Rotation, Vector, Vectors, flatten, shapes};

use super::force::Force;
use super::path::Path;
use super::rod::Rod;
use super::sampled::Sampled;
use crate::format;
use crate::require::{self, Checked, Under, require};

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
    /// The body's path within its frame with its starting points, if that moves it as one piece. The moment of a body that
    /// deforms turns with the frame alone.
    rigid_path: Option<(Path, Vec<f64>)>,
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
        Ok(Self {
            field,
            moment,
            center,
            rigid_path: is_rigid.then(|| (path.clone(), body.positions.x.clone())),
        })
    }

    /// The moment at a time, if the body's frame has not turned.
    pub(crate) fn moment_at(&self, t: f64) -> Vector {
        let d = self.field.field.dimension();
        match &self.rigid_path {
            Some((Path::Steady { motion, .. }, _)) => Rotation::about(motion.angular * t).turn(self.moment),
            Some((path @ (Path::Formula(_) | Path::Beat(_)), start))
                if Vectors::new(start, d).show_every_turn() =>
            {
                let now = flatten(path.at(t).into_iter().map(|point| point.place), d);
                Pose::between(Vectors::new(start, d), Vectors::new(&now, d)).rotation.turn(self.moment)
            }
            Some(_) | None => self.moment,
        }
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
