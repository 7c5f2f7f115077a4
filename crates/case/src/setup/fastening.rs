//! What holds the ends of filaments.

use stokeslet_forces::{ByEnergy, Clamp, CurvedClamp, Force, Schedule};
use stokeslet_geometry::{AffineBasis, Vector};
use stokeslet_kernels::Stokeslets;
use stokeslet_model::scan::Arguments;
use stokeslet_model::{AttachedPoint, Constraint};

use super::bodies::{LoadedBody, named};
use super::drivers::ForcingTerms;
use super::motion;
use super::require::{self, Checked, Under, refuse, require};
use crate::format::{Boundary, Curvature, End, Filament, Weights};

/// An end stands on the wall if it is nearer than this share of its link.
const ON_THE_WALL: f64 = 1e-6;

/// Its link must then be this many ε or longer. Below about 0.27 the wall's images make the mobility
/// indefinite.
const SHORTEST_LINK_ON_A_WALL: f64 = 0.27;

/// All that holds the filaments of a case. Its points are numbered among those of all bodies.
#[derive(Default)]
pub(super) struct Fastenings {
    pub(super) attached: Vec<AttachedPoint>,
    /// The points that stay in place in the fluid.
    still: Vec<usize>,
    pub(super) clamps: Vec<Box<dyn Force>>,
}

/// What an end can be fastened to.
pub(super) struct Surroundings<'a> {
    pub(super) bodies: &'a [LoadedBody<'a>],
    pub(super) kernel: &'a Stokeslets,
    pub(super) boundary: &'a Boundary,
}

/// One end of a filament.
struct Tip<'a> {
    body: &'a LoadedBody<'a>,
    filament: &'a Filament,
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

    /// The tangent into the filament, to second order, with the length of the end's link.
    fn tangent(&self) -> Vector {
        let first = self.link();
        let second = self.body.points().span([self.points[1], self.points[2]]);
        let beyond = first.length() / (first.length() + second.length());
        (first.direction() + (first.direction() - second.direction()) * beyond).direction() * first.length()
    }

    /// The rest curvature at each time, as seen on the way from this end.
    fn curvature(
        &self,
        drivers: &mut ForcingTerms,
        stiffness: f64,
    ) -> Checked<Box<dyn Fn(f64) -> f64 + Send + Sync>> {
        let s = self.body.parameter(self.points[0]);
        let sign = if self.points[0] == 0 { 1.0 } else { -1.0 };
        Ok(match &self.filament.curvature {
            Curvature::Straight => Box::new(|_| 0.0),
            &Curvature::Constant(curvature) => Box::new(move |_| sign * curvature),
            Curvature::Formula(text) => {
                let formula = require::formula(text, &["s", "t"])?;
                drivers.add_force(
                    &formula,
                    Arguments::Rows(vec![vec![s]]),
                    2.0 * stiffness / self.link().length(),
                );
                Box::new(move |t| sign * formula.value(&[s, t]))
            }
        })
    }

    /// The clamp to a direction that is `fixed`, or that the `carriers` give with their weights.
    fn clamp(
        &self,
        drivers: &mut ForcingTerms,
        fixed: Vector,
        carriers: &[(usize, f64)],
    ) -> Checked<Box<dyn Force>> {
        let weight = if let Weights::Uniform(weight) = self.body.given.weights { weight } else { 1.0 };
        let stiffness = weight * self.filament.bending;
        let weights = carriers.iter().map(|&(_, weight)| weight).collect();
        let clamp = Clamp { fixed, weights, length: self.link().length() / 2.0, stiffness };
        let clamp = CurvedClamp(clamp, self.curvature(drivers, stiffness)?);

        let [end, next] = [0, 1].map(|index| self.body.range.start + self.points[index]);
        let d = self.body.dimension();
        Ok(match *carriers {
            [] => Box::new(ByEnergy::new(clamp, d, vec![[end, next]])),
            [(a, _), (b, _)] => Box::new(ByEnergy::new(clamp, d, vec![[end, next, a, b]])),
            [(a, _), (b, _), (c, _)] => Box::new(ByEnergy::new(clamp, d, vec![[end, next, a, b, c]])),
            [(a, _), (b, _), (c, _), (e, _)] => {
                Box::new(ByEnergy::new(clamp, d, vec![[end, next, a, b, c, e]]))
            }
            _ => unreachable!("two to four points span a direction"),
        })
    }
}

impl Fastenings {
    /// Adds what holds the ends of `body`, if it is a filament. Its forces must have been found valid.
    pub(super) fn add(
        &mut self,
        drivers: &mut ForcingTerms,
        body: &LoadedBody,
        surroundings: &Surroundings,
    ) -> Checked<()> {
        let Some((index, filament)) = body.filament() else { return Ok(()) };
        let last = body.count() - 1;
        let ends =
            [("start", &filament.start, [0, 1, 2]), ("end", &filament.end, [last, last - 1, last - 2])];
        for (field, end, points) in ends {
            self.add_end(drivers, &Tip { body, filament, points }, end, surroundings)
                .under(field)
                .under(index)
                .under("forces")?;
        }
        Ok(())
    }

    fn add_end(
        &mut self,
        drivers: &mut ForcingTerms,
        tip: &Tip,
        end: &End,
        surroundings: &Surroundings,
    ) -> Checked<()> {
        let (carrier, is_clamped) = match end {
            End::Free => return Ok(()),
            End::Hinged => (None, false),
            End::Clamped => (None, true),
            End::HingedTo(name) => (Some(named(surroundings.bodies, name)?), false),
            End::ClampedTo(name) => (Some(named(surroundings.bodies, name)?), true),
        };
        require(
            tip.body.role.has_summed_points,
            "this body moves as a whole, so nothing else can hold its ends",
            "leave its `motion` out, or leave its ends `Free`",
        )?;
        let is_prescribed = motion::prescribed_points(tip.body)?.contains(&tip.points[0]);
        if let Some(carrier) = carrier {
            require(!is_prescribed, "this end is prescribed already", "leave it out of the body's `motion`")?;
            return self.attach(drivers, tip, carrier, is_clamped);
        }

        let depth =
            surroundings.kernel.boundary().map_or(f64::INFINITY, |boundary| boundary.depth(tip.place()));
        let is_on_the_wall = matches!(surroundings.boundary, Boundary::Wall { .. })
            && depth.abs() <= ON_THE_WALL * tip.link().length();
        if is_on_the_wall && !is_prescribed {
            let spacing = tip.link().length() / surroundings.kernel.epsilon();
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
            self.clamps.push(tip.clamp(drivers, tip.tangent(), &[])?);
        }
        Ok(())
    }

    fn attach(
        &mut self,
        drivers: &mut ForcingTerms,
        tip: &Tip,
        carrier: &LoadedBody,
        is_clamped: bool,
    ) -> Checked<()> {
        let name = carrier.name();
        require(
            motion::moves_as_a_whole(carrier.given),
            format!("`{name}` does not move as a whole, so it cannot carry an end"),
            format!("give `{name}` `motion: Rigid()`, or tie the two with `Springs` in `interactions`"),
        )?;
        let basis = AffineBasis::near(carrier.points(), tip.place());
        let among_all = |weights: Vec<(usize, f64)>| -> Vec<_> {
            weights.into_iter().map(|(point, weight)| (carrier.range.start + point, weight)).collect()
        };
        let sticks_out = |what: &str| {
            let cause =
                format!("the points of `{name}` lie in one plane or on one line, and {what} does not");
            refuse(cause, format!("give `{name}` a point outside that plane or line"))
        };
        let Some(supports) = basis.weights_of_a_place(tip.place()) else { return sticks_out("this end") };
        self.attached.push(AttachedPoint { point: tip.number(), supports: among_all(supports) });
        if is_clamped {
            let Some(carriers) = basis.weights_of_a_direction(tip.tangent()) else {
                return sticks_out("the filament's direction");
            };
            self.clamps.push(tip.clamp(drivers, Vector::ZERO, &among_all(carriers))?);
        }
        Ok(())
    }

    /// The constraint on the ends that stay in place in the fluid, if there are any.
    pub(super) fn constraint(&self) -> Option<Constraint> {
        let velocity = Schedule::Constant(vec![Vector::ZERO; self.still.len()]);
        (!self.still.is_empty()).then(|| Constraint::Prescribed { points: self.still.clone(), velocity })
    }

    /// Whether a point stands on the wall.
    pub(super) fn is_on_the_wall(&self, point: usize) -> bool {
        self.attached
            .iter()
            .rev()
            .take(2)
            .any(|attached| attached.point == point && attached.supports.is_empty())
    }
}
