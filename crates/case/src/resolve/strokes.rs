//! What is amiss in a swimmer's stroke.

use stokeslet_geometry::{Enclosure, Vector, Vectors, VectorsMut, flatten, shapes};
use stokeslet_model::{Moving, times_to_look_at};

use super::motion::Stroke;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;

/// A line may stretch by this share unremarked, and a solid change its volume by as much.
const MOST_CHANGE: f64 = 0.01;
/// This share of a slip may pass through the surface unremarked, since flat faces leave about that of a slip along
/// it.
const MOST_THROUGH: f64 = 0.05;

/// Warns if a stroke stretches a line or changes a solid's volume.
pub(super) fn look_at(sources: &mut Sources, body: &Sampled, stroke: &Stroke, end: f64) {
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
        let largest = shapes::sides(x.count(), body.is_closed).map(strain).fold(0.0, f64::max);
        if body.is_a_curve() && body.lap.is_none() && largest > MOST_CHANGE {
            let text = format!(
                "the stroke of `{name}` stretches or shortens it by {:.1} % {when}, which a flagellum would not do. \
                 A path by `Angle` or `Curvature` keeps its length, and so do `Shapes` with a `length`",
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
