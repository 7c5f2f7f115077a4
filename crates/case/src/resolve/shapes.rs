//! The true surfaces that points stand for.

use std::collections::HashMap;
use std::f64::consts::{E, TAU};
use std::sync::Arc;

use stokeslet_formula::Formula;
use stokeslet_geometry::solid::{self, ClosedCurve, FEWEST_ON_RINGS, Path, Polyhedron, Shape, Surface};
use stokeslet_geometry::{Bounds, Mesh, Pose, Rotation, Vector};
use stokeslet_input::limits;

use super::decisions::{Decisions, Question};
use super::parameters::Parameters;
use crate::format::{Ellipsoid, Place, RedCell, Tube};
use crate::require::{self, Checked, Under, components, positive, refuse, require};

/// A curve closes if its ends are within this share of its size, as they are with π to five digits.
const CLOSES: f64 = 1e-4;
/// A curve's size comes from this many of its points.
const POINTS_OF_A_CURVE: usize = 1024;
/// Beyond this ratio of its axes, a chart no longer shows an ellipsoid's surface.
const MOST_SLENDER_ELLIPSOID: f64 = 1e3;
/// Beyond this ratio of length to radius, a chart no longer shows a tube's surface.
const MOST_SLENDER_TUBE: f64 = 1e5;

/// A shape, and where it stands.
#[derive(Clone)]
pub(super) struct Placed {
    /// What defines the shape, as text. Bodies that agree in it share one.
    key: String,
    pub(super) shape: Arc<Shape>,
    pub(super) pose: Pose,
    /// Whether its points are even, so that its centre is the centroid of its surface.
    pub(super) is_even: bool,
}

/// The shapes of a case, by what defines each.
#[derive(Clone, Default)]
pub(super) struct Shapes(HashMap<String, Arc<Shape>>);

/// A valid [`Place`].
pub(super) struct Placement {
    pub(super) scale: f64,
    pub(super) pose: Pose,
}

impl Placement {
    pub(super) fn new(place: &Place, dimension: usize) -> Checked<Self> {
        let scale = positive(place.scale).under("scale")?;
        let mut pose = Pose::shifted(Vector::ZERO);
        if !place.turn.is_empty() {
            pose.rotation = Rotation::about(require::axial(&place.turn, dimension).under("turn")?);
        }
        if !place.shift.is_empty() {
            pose.shift = require::vector(&place.shift, dimension).under("shift")?;
        }
        Ok(Self { scale, pose })
    }

    pub(super) fn place(&self, point: Vector) -> Vector {
        self.pose.place(point * self.scale)
    }

    /// What becomes of the way from one point to another.
    pub(super) fn turn_and_scale(&self, way: Vector) -> Vector {
        self.pose.rotation.turn(way * self.scale)
    }
}

/// The curve that has a formula in s for each coordinate.
pub(super) fn path(formulas: Vec<Formula>, from: f64, to: f64) -> Path {
    Path(Arc::new(move |share| {
        let s = from + (to - from) * share;
        Vector::from_fn(|axis| formulas.get(axis).map_or(0.0, |formula| formula.value(&[s])))
    }))
}

fn points_of(path: &Path) -> impl Iterator<Item = Vector> {
    (0..POINTS_OF_A_CURVE).map(|index| path.at(index as f64 / POINTS_OF_A_CURVE as f64))
}

fn closes(path: &Path) -> bool {
    let start = path.at(0.0);
    let gap = (path.at(1.0) - start).length();
    // The way to the middle is no longer than the size, and much quicker to find.
    gap <= CLOSES * (path.at(0.5) - start).length()
        || gap <= CLOSES * Bounds::around(points_of(path)).sides().length()
}

/// The solid within a closed `path`, centred on the mean over its parameter.
fn within(path: Path) -> Shape {
    let outline = ClosedCurve::new(path);
    let center = outline.mean();
    Shape::new(Surface::Smooth(Arc::new(outline)), center)
}

impl Shapes {
    fn placed(&mut self, key: String, center: Vector, is_even: bool, make: impl FnOnce() -> Shape) -> Placed {
        let shape = self.0.entry(key.clone()).or_insert_with(|| Arc::new(make())).clone();
        Placed { key, shape, pose: Pose::shifted(center), is_even }
    }

    /// The shape `before`, after a `placement`.
    pub(super) fn moved(&mut self, before: &Placed, placement: &Placement) -> Placed {
        let Placement { scale, pose } = *placement;
        let key = format!("{} times {scale:?}", before.key);
        let scaled = self.placed(key, Vector::ZERO, before.is_even, || before.shape.scaled(scale));
        Placed { pose: pose.after(Pose { shift: before.pose.shift * scale, ..before.pose }), ..scaled }
    }

    /// A sphere, an ellipsoid, a circle or an ellipse, by its valid `semi_axes`.
    pub(super) fn round(&mut self, center: Vector, semi_axes: &[f64]) -> Placed {
        self.round_with_poles_on(None, center, semi_axes)
    }

    /// The same, with any poles on the `polar` axis if that is given.
    fn round_with_poles_on(&mut self, polar: Option<usize>, center: Vector, semi_axes: &[f64]) -> Placed {
        self.placed(format!("{semi_axes:?}"), center, true, || {
            let surface: Arc<dyn solid::Smooth> = if let [a, b] = *semi_axes {
                let ellipse = move |s: f64| Vector::new(a * (TAU * s).cos(), b * (TAU * s).sin(), 0.0);
                Arc::new(ClosedCurve::new(Path(Arc::new(ellipse))))
            } else {
                let semi_axes = Vector::from_components(semi_axes);
                let polar = polar.unwrap_or_else(|| solid::Ellipsoid::polar_axis(semi_axes));
                Arc::new(solid::Ellipsoid::with_poles_on(polar, semi_axes))
            };
            Shape::new(Surface::Smooth(surface), Vector::ZERO)
        })
    }

    pub(super) fn ellipsoid(
        &mut self,
        Ellipsoid { center, semi_axes, count }: &Ellipsoid,
        decisions: &Decisions,
    ) -> Checked<Placed> {
        check_size(center.len(), *count)?;
        components(semi_axes.len(), center.len()).under("semi_axes")?;
        let mut shortest = f64::INFINITY;
        let mut longest: f64 = 0.0;
        for &length in semi_axes {
            shortest = shortest.min(positive(length).under("semi_axes")?);
            longest = longest.max(length);
        }
        let cause = format!("one axis is over {MOST_SLENDER_ELLIPSOID} times as long as another");
        require(longest <= MOST_SLENDER_ELLIPSOID * shortest, cause, "use a line or a sheet of points")
            .under("semi_axes")?;
        let axes = Vector::from_components(semi_axes);
        // With weights that have no simple ratio, one number tells a case's ellipsoids apart.
        let in_one_number = axes.dot(Vector::new(1.0, E, TAU));
        let polar =
            decisions.decide(Question::Poles, in_one_number, || vec![solid::Ellipsoid::polar_axis(axes)]);
        Ok(self.round_with_poles_on(Some(polar[0]), Vector::from_components(center), semi_axes))
    }

    pub(super) fn red_cell(&mut self, RedCell { center, radius, count }: &RedCell) -> Checked<Placed> {
        let center = require::vector(center, 3).under("center")?;
        check_size(3, *count)?;
        let radius = positive(*radius).under("radius")?;
        let shape = || Shape::new(Surface::Smooth(Arc::new(solid::RedCell { radius })), Vector::ZERO);
        Ok(self.placed(format!("red cell {radius:?}"), center, true, shape))
    }

    pub(super) fn tube(&mut self, tube: &Tube, parameters: &Parameters) -> Checked<Placed> {
        let d = tube.centerline.len();
        check_size(d, tube.count)?;
        let radius = positive(tube.radius).under("radius")?;
        let centerline =
            path(parameters.formulas(&tube.centerline, d, &["s"]).under("centerline")?, tube.from, tube.to);
        let size = Bounds::around(points_of(&centerline)).sides().length();
        let cause = format!("the tube is over {MOST_SLENDER_TUBE} times as long as its radius");
        require(!(size > MOST_SLENDER_TUBE * radius), cause, "use a `Curve`").under("radius")?;
        let Some(surface) = solid::Tube::new(centerline.clone(), radius, tube.closed) else {
            let cause = "the centreline is not finite somewhere, or stands still";
            return refuse(cause, "check its formulas from `from` to `to`").under("centerline");
        };
        if tube.closed {
            require(d == 3, "a closed tube in 2D would hold fluid within it", "use two closed `Curve`s")
                .under("closed")?;
            let remedy = "give `to` to more digits, or leave `closed` out";
            require(closes(&centerline), "the centreline does not end where it starts", remedy)
                .under("closed")?;
        }
        let key = parameters.key_of(format!("{:?}", Tube { count: 0, ..tube.clone() }));
        Ok(self.placed(key, Vector::ZERO, true, || {
            if d == 2 {
                within(surface.outline()).centred_on_its_surface()
            } else {
                let center = surface.centroid();
                Shape::new(Surface::Smooth(Arc::new(surface)), center)
            }
        }))
    }

    /// The solid within a curve in 2D, whose definition is `key`; `None` if it does not close.
    pub(super) fn curve(&mut self, key: String, path: Path) -> Option<Placed> {
        closes(&path).then(|| self.placed(key, Vector::ZERO, false, || within(path)))
    }

    /// The solid within the mesh of a file; `None` if that is not closed. It is centred on the mean `of_vertices`
    /// if those are its points, and otherwise on its surface.
    pub(super) fn mesh(
        &mut self,
        file: &std::path::Path,
        mesh: &Mesh,
        of_vertices: Option<Vector>,
    ) -> Option<Placed> {
        let polyhedron = Polyhedron::new(mesh)?;
        let center = of_vertices.unwrap_or_else(|| polyhedron.centroid());
        let even = of_vertices.is_none();
        let key = format!("{file:?}, {even}");
        Some(self.placed(key, Vector::ZERO, even, || Shape::new(Surface::Polyhedron(polyhedron), center)))
    }
}

/// Refuses a dimension that cannot be, and too few points to enclose anything.
pub(super) fn check_size(dimension: usize, count: usize) -> Checked<()> {
    require::dimension(dimension)?;
    require::count(count, if dimension == 2 { 3 } else { FEWEST_ON_RINGS }, limits::POINTS).under("count")?;
    Ok(())
}
