//! What holds the ends of filaments and of prescribed lines.

use stokeslet_forces::Clamp;
use stokeslet_geometry::{AffineBasis, Vector};
use stokeslet_model::{AttachedPoint, times_to_look_at};

use super::bending::{planar_turn, rest_curvature};
use super::decisions::Question;
use super::fluid::Fluid;
use super::force::Force;
use super::lines;
use super::motion::Motion;
use super::names::named;
use super::path::Path;
use super::rod::{Carrier, Rod};
use super::sampled::Sampled;
use super::twist::end_tangent;
use crate::format::{End, Filament};
use crate::require::{Checked, Under, refuse, require};

/// An end stands on the wall if it is nearer than this share of its link.
const ON_THE_WALL: f64 = 1e-6;

/// An end on the wall is at rest if its speed stays below this share of the line's greatest.
const AT_REST: f64 = 1e-6;

/// A variant of a valid case is looked at for that at every so many of the times.
const STRIDE_OF_A_VARIANT: usize = 31;
/// The link of an end on the wall must be this many ε or longer. Below about 0.27 the wall's images make the mobility
/// indefinite.
const SHORTEST_LINK_ON_A_WALL: f64 = 0.27;

/// All that holds the ends of one line. Its points are numbered among those of all bodies.
#[derive(Default)]
pub(crate) struct Fastenings {
    /// The ends that a wall or another body carries.
    pub(crate) attached: Vec<AttachedPoint>,
    /// The ends that stay in place in the fluid.
    pub(crate) still: Vec<usize>,
    pub(crate) clamps: Vec<Force>,
}

/// What an end can be fastened to.
pub(super) struct Surroundings<'a> {
    pub(super) bodies: &'a [Sampled],
    pub(super) fluid: &'a Fluid,
}

/// One end of a filament.
struct Tip<'a> {
    body: &'a Sampled,
    filament: &'a Filament,
    motion: &'a Motion,
    rod: Option<&'a Rod>,
    /// The end and the next two points, as the body numbers them.
    points: [usize; 3],
}

impl Tip<'_> {
    fn place(&self) -> Vector {
        self.body.points().at(self.points[0])
    }

    /// The end's number among all points.
    fn number(&self) -> usize {
        self.body.range.start + self.points[0]
    }

    fn link(&self) -> Vector {
        self.body.points().span([self.points[0], self.points[1]])
    }

    /// Its clamp to a `carrier`; `None` if the points of that do not span its direction.
    fn clamp(&self, carrier: Carrier) -> Checked<Option<Force>> {
        if let Some(rod) = self.rod {
            return rod.clamp(self.body, self.filament, self.points, carrier);
        }
        let tangent = end_tangent(self.body.points(), self.points);
        let Some((carrier, basis)) = carrier else { return self.planar_clamp(tangent, &[]).map(Some) };
        let Some(carriers) = basis.weights_of_a_direction(tangent) else { return Ok(None) };
        self.planar_clamp(Vector::ZERO, &among_all(carrier, carriers)).map(Some)
    }

    /// The clamp to a direction that is `fixed`, or that the `carriers` give with their weights.
    fn planar_clamp(&self, fixed: Vector, carriers: &[(usize, f64)]) -> Checked<Force> {
        let stiffness = self.body.uniform_weight() * self.filament.bending;
        let length = self.link().length();
        let weights = carriers.iter().map(|&(_, weight)| weight).collect();
        let mut points = vec![self.number(), self.body.range.start + self.points[1]];
        points.extend(carriers.iter().map(|&(point, _)| point));
        // From the last point the filament is seen backwards.
        let sign = if self.points[0] == 0 { 1.0 } else { -1.0 };
        let turn = planar_turn(end_tangent(self.body.points(), self.points), self.link());
        let at_the_end = [(self.points[0], sign * turn / (length / 2.0))];
        Ok(Force::Clamp {
            clamp: Clamp { fixed, weights, length: length / 2.0, stiffness },
            points,
            curvature: rest_curvature(
                &self.filament.curvature,
                self.body,
                &at_the_end,
                2.0 * stiffness / length,
            )?,
            sign,
        })
    }
}

/// Some weighted points of a `carrier`, numbered among those of all bodies.
fn among_all(carrier: &Sampled, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
    weights.into_iter().map(|(point, weight)| (carrier.range.start + point, weight)).collect()
}

/// Whether the `end` of a `line`, which this point is `next` to, stands on a plane wall.
fn stands_on_the_wall(fluid: &Fluid, line: &Sampled, [end, next]: [usize; 2]) -> bool {
    let x = line.points();
    let depth = fluid.kernel.boundary().map_or(f64::INFINITY, |boundary| boundary.depth(x.at(end)));
    let is_near = || vec![usize::from(depth.abs() <= ON_THE_WALL * x.span([end, next]).length())];
    fluid.has_a_wall
        && line.decisions.decide(Question::OnTheWall { end: line.range.start + end }, 0.0, is_near) == [1]
}

impl Fastenings {
    /// What holds the ends of a `body` with this `motion`, which may be a `rod`, until the time `until`. Its forces must have been found
    /// valid.
    pub(super) fn of(
        body: &Sampled,
        motion: &Motion,
        rod: Option<&Rod>,
        surroundings: &Surroundings,
        until: f64,
    ) -> Checked<Self> {
        let mut fastenings = Self::default();
        if let Motion::Prescribed { path, points } = motion
            && points.iter().copied().eq(0..body.count())
            && lines::is_slender(body, surroundings.fluid.epsilon_of(body))
            && !body.is_closed
        {
            fastenings.add_roots(body, path, surroundings.fluid, until).under("path").under("motion")?;
        }
        let Some((index, filament)) = body.filament() else { return Ok(fastenings) };
        let last = body.count() - 1;
        let ends =
            [("start", &filament.start, [0, 1, 2]), ("end", &filament.end, [last, last - 1, last - 2])];
        for (field, end, points) in ends {
            fastenings
                .add_end(&Tip { body, filament, motion, rod, points }, end, surroundings)
                .under(field)
                .under(index)
                .under("forces")?;
        }
        Ok(fastenings)
    }

    /// Hands each end of a `line` that stands on the wall to the wall, if its `path` leaves it there.
    fn add_roots(&mut self, line: &Sampled, path: &Path, fluid: &Fluid, until: f64) -> Checked<()> {
        let last = line.count() - 1;
        for [end, next] in [[0, 1], [last, last - 1]] {
            if !stands_on_the_wall(fluid, line, [end, next]) {
                continue;
            }
            let mut fastest: f64 = 0.0;
            let mut of_the_end: f64 = 0.0;
            let stride = if line.decisions.are_for_a_variant() { STRIDE_OF_A_VARIANT } else { 1 };
            for t in times_to_look_at(until).step_by(stride) {
                let points = path.at(t);
                fastest = points.iter().map(|point| point.velocity.length()).fold(fastest, f64::max);
                of_the_end = of_the_end.max(points[end].velocity.length());
            }
            require(
                of_the_end <= AT_REST * fastest,
                format!("point {end} stands on the wall, and this path moves it"),
                "keep that end in place, or lift the line off the wall",
            )?;
            self.attached.push(AttachedPoint { point: line.range.start + end, supports: Vec::new() });
        }
        Ok(())
    }

    fn add_end(&mut self, tip: &Tip, end: &End, surroundings: &Surroundings) -> Checked<()> {
        let (carrier, is_clamped) = match end {
            End::Free => return Ok(()),
            End::Hinged => (None, false),
            End::Clamped => (None, true),
            End::HingedTo(name) => (Some(named(surroundings.bodies, name)?.1), false),
            End::ClampedTo(name) => (Some(named(surroundings.bodies, name)?.1), true),
        };
        require(
            tip.body.role.has_summed_points,
            "this body moves as a whole, so nothing else can hold its ends",
            "leave its `motion` out, or leave its ends `Free`",
        )?;
        let is_prescribed = tip.motion.prescribed_points().contains(&tip.points[0]);
        if let Some(carrier) = carrier {
            require(!is_prescribed, "this end is prescribed already", "leave it out of the body's `motion`")?;
            return self.attach(tip, carrier, is_clamped);
        }

        if stands_on_the_wall(surroundings.fluid, tip.body, [tip.points[0], tip.points[1]]) && !is_prescribed
        {
            let spacing = tip.link().length() / surroundings.fluid.epsilon_of(tip.body);
            require(
                spacing >= SHORTEST_LINK_ON_A_WALL,
                format!(
                    "the points are {spacing:.2} epsilon apart where they meet the wall, so some would move against their forces"
                ),
                "space them by 0.4 to 0.8 epsilon",
            )?;
            self.attached.push(AttachedPoint { point: tip.number(), supports: Vec::new() });
        } else if !is_prescribed {
            self.still.push(tip.number());
        }
        if is_clamped {
            self.clamps.extend(tip.clamp(None)?);
        }
        Ok(())
    }

    fn attach(&mut self, tip: &Tip, carrier: &Sampled, is_clamped: bool) -> Checked<()> {
        let name = carrier.name();
        require(
            carrier.role.moves_as_a_whole(),
            format!("`{name}` does not move as a whole, so it cannot carry an end"),
            format!("give `{name}` `motion: Rigid()`, or tie the two with `Springs` in `interactions`"),
        )?;
        let question = Question::Supports { carrier: carrier.bounds(), end: tip.number() };
        let nearest = || AffineBasis::near(carrier.points(), tip.place()).points();
        let basis = AffineBasis::through(carrier.points(), &carrier.decisions.decide(question, 0.0, nearest));
        let sticks_out = |what: &str| {
            let cause =
                format!("the points of `{name}` lie in one plane or on one line, and {what} does not");
            refuse(cause, format!("give `{name}` a point outside that plane or line"))
        };
        let Some(supports) = basis.weights_of_a_place(tip.place()) else { return sticks_out("this end") };
        self.attached.push(AttachedPoint { point: tip.number(), supports: among_all(carrier, supports) });
        if is_clamped {
            let Some(clamp) = tip.clamp(Some((carrier, &basis)))? else {
                return sticks_out("the filament's direction");
            };
            self.clamps.push(clamp);
        }
        Ok(())
    }

    /// Whether a point stands on the wall.
    pub(crate) fn is_on_the_wall(&self, point: usize) -> bool {
        self.attached.iter().any(|attached| attached.point == point && attached.supports.is_empty())
    }
}
