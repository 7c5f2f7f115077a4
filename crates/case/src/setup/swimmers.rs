//! The frames that bodies swim in, and what is amiss in their strokes.

use std::ops::Range;

use stokeslet_geometry::{Enclosure, Vector, Vectors, VectorsMut, flatten, shapes};
use stokeslet_model::scan::Effect;
use stokeslet_model::{Constraint, Moving, Swimming, times_to_look_at, unturned};

use super::bodies::{LoadedBody, named};
use super::motion::{self, Stroking};
use super::require::{Checked, Under, require};
use super::sources::Sources;
use crate::Code;
use crate::format::{Curvature, End};

/// A line may stretch by this share unremarked, and a solid change its volume by as much.
const MOST_CHANGE: f64 = 0.01;
/// So may this share of a slip pass through the surface, since flat faces leave about that of a slip along
/// it.
const MOST_THROUGH: f64 = 0.05;

/// A frame in which something swims, or a rigid body that an active filament drives.
#[derive(Clone, Debug)]
pub struct Swimmer {
    /// The numbers of its bodies. The first is the one whose frame they share.
    pub bodies: Vec<usize>,
}

/// The numbers of the bodies in each frame in which something swims. The frame's own body comes first.
pub(super) struct Frames(Vec<Vec<usize>>);

fn number_of(bodies: &[LoadedBody], body: &LoadedBody) -> usize {
    bodies.partition_point(|other| other.range.end <= body.range.start)
}

/// The number of the body whose frame a swimming `body` is in.
fn root<'a>(bodies: &'a [LoadedBody], mut body: &'a LoadedBody<'a>) -> Checked<usize> {
    let mut hops = 0;
    while let Some(name) = motion::frame_of(body.given).filter(|&name| name != body.name()) {
        body = named(bodies, name)?;
        require(
            body.role.has_solved_velocity,
            format!("`{name}` is neither rigid nor swimming, so it has no frame"),
            format!("give `{name}` `motion: Rigid()`"),
        )?;
        hops += 1;
        require(
            hops <= bodies.len(),
            "these bodies name each other's frames in a circle",
            "leave `frame` out for one of them",
        )?;
    }
    Ok(number_of(bodies, body))
}

impl Frames {
    pub(super) fn find(bodies: &[LoadedBody]) -> Checked<Self> {
        let mut frames: Vec<Vec<usize>> = Vec::new();
        for (number, body) in bodies.iter().enumerate().filter(|(_, body)| body.role.swims) {
            let root = root(bodies, body).under("frame").under("motion").under(number)?;
            let frame = frames.iter().position(|members| members[0] == root).unwrap_or_else(|| {
                frames.push(vec![root]);
                frames.len() - 1
            });
            if number != root {
                frames[frame].push(number);
            }
        }
        Ok(Self(frames))
    }

    /// Whether the body with this `number` has a frame that others swim in, or that it swims in itself.
    pub(super) fn is_a_root(&self, number: usize) -> bool {
        self.0.iter().any(|members| members[0] == number)
    }

    fn size(bodies: &[LoadedBody], members: &[usize]) -> f64 {
        let points = flatten(members.iter().flat_map(|&member| bodies[member].points().iter()), 3);
        Vectors::new(&points, 3).extent()
    }

    /// Their orientations at the start, which lead the state.
    pub(super) fn orientations(&self, bodies: &[LoadedBody]) -> Vec<f64> {
        self.0.iter().flat_map(|members| unturned(Self::size(bodies, members))).collect()
    }

    /// The constraint of each, in a run that lasts until `end`.
    pub(super) fn constraints(
        &self,
        sources: &mut Sources,
        bodies: &[LoadedBody],
        end: f64,
    ) -> Checked<Vec<Constraint>> {
        let mut constraints = Vec::new();
        for (number, members) in self.0.iter().enumerate() {
            let root = members[0];
            require(
                Self::size(bodies, members) > 0.0,
                "nothing resists this swimmer's spin",
                "it needs two distinct points",
            )
            .under("motion")
            .under(root)?;
            let mut strokes = Vec::new();
            for &member in members {
                let stroke = motion::stroking(&bodies[member]).under("motion").under(member)?;
                stroke.path.add_drivers(&mut sources.drivers);
                for (formula, arguments) in stroke.slip.iter().flat_map(|slip| slip.drivers()) {
                    sources.drivers.add(formula, arguments, Effect::Velocity(1.0));
                }
                look_at(sources, &bodies[member], &stroke, end);
                strokes.push(stroke);
            }
            let ranges: Vec<Range<usize>> =
                members.iter().map(|&member| bodies[member].range.clone()).collect();
            let stroke = Box::new(move |t| strokes.iter().flat_map(|stroke| stroke.at(t)).collect());
            constraints.push(Constraint::Swimming {
                bodies: ranges,
                load: motion::load(&bodies[root]).under("motion").under(root)?,
                swimming: Swimming::new(stroke, number, end),
            });
        }
        Ok(constraints)
    }

    /// These frames and the rigid bodies that active filaments drive, each with the filaments that it
    /// carries.
    pub(super) fn swimmers(&self, bodies: &[LoadedBody]) -> Vec<Swimmer> {
        let mut swimmers: Vec<_> = self.0.iter().map(|members| Swimmer { bodies: members.clone() }).collect();
        for (number, body) in bodies.iter().enumerate() {
            let Some((_, filament)) = body.filament() else { continue };
            let carrier = [&filament.start, &filament.end].into_iter().find_map(|end| match end {
                End::HingedTo(name) | End::ClampedTo(name) => named(bodies, name).ok(),
                End::Free | End::Hinged | End::Clamped => None,
            });
            let Some(carrier) = carrier.filter(|carrier| carrier.role.has_solved_velocity) else { continue };
            let carrier = number_of(bodies, carrier);
            match swimmers.iter_mut().find(|swimmer| swimmer.bodies.contains(&carrier)) {
                Some(swimmer) => swimmer.bodies.push(number),
                None if matches!(filament.curvature, Curvature::Formula(_)) => {
                    swimmers.push(Swimmer { bodies: vec![carrier, number] })
                }
                None => {}
            }
        }
        swimmers
    }
}

/// Warns if a stroke stretches a line or changes a solid's volume.
fn look_at(sources: &mut Sources, body: &LoadedBody, stroke: &Stroking, end: f64) {
    let name = body.name();
    let d = body.dimension();
    let enclosure = body.enclosure();
    let start = body.points();
    for t in times_to_look_at(end) {
        let points = stroke.at(t);
        let x = flatten(points.iter().map(|point| point.place), d);
        let x = Vectors::new(&x, d);
        let when = format!("at t = {t:.3e}");
        if let Some(enclosure) = &enclosure {
            let text = if (enclosure.content(x) / enclosure.content(start) - 1.0).abs() > MOST_CHANGE {
                format!("the stroke of `{name}` has changed its volume by more than 1 % {when}")
            } else if share_through(enclosure, x, &points) > MOST_THROUGH {
                format!(
                    "the stroke or the slip of `{name}` pushes fluid through its surface as a whole {when}"
                )
            } else {
                continue;
            };
            let text = format!(
                "{text}. The fluid within it is incompressible and resists that, so forces and power will be far off"
            );
            return sources.warn(Code::StrokeChangesVolume, text);
        }
        let strain = |ends: [usize; 2]| (x.span(ends).length() / start.span(ends).length() - 1.0).abs();
        let largest = shapes::sides(x.count(), body.closed).map(strain).fold(0.0, f64::max);
        if body.is_a_curve() && largest > MOST_CHANGE {
            let text = format!(
                "the stroke of `{name}` stretches or shortens it by {:.1} % {when}, which a flagellum would not do. \
                 A path by `Angle` or `Curvature` keeps its length",
                100.0 * largest
            );
            return sources.warn(Code::StrokeStretches, text);
        }
    }
}

/// The net flow through a surface, over what its `points` would push through if all moved outwards as fast.
fn share_through(enclosure: &Enclosure, x: Vectors, points: &[Moving]) -> f64 {
    let mut normals = vec![0.0; x.count() * x.dimension()];
    enclosure.add_gradient(x, 1.0, &mut VectorsMut::new(&mut normals, x.dimension()));
    let pairs = Vectors::new(&normals, x.dimension())
        .iter()
        .zip(points.iter().map(|point| point.velocity + point.slip));
    let net: f64 = pairs.clone().map(|(normal, u): (Vector, Vector)| normal.dot(u)).sum();
    net.abs() / pairs.map(|(normal, u)| normal.length() * u.length()).sum::<f64>()
}
