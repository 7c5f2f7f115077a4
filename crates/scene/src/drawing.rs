//! What each of a run's bodies is drawn as.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use stokeslet_case::{BodyPoints, Connectivity, Setup};
use stokeslet_geometry::solid::{Shape, sphere_triangles};
use stokeslet_geometry::{Bounds, Enclosure, Lattice, Vector, Vectors, flatten, shapes};

use crate::curve::Ending;
use crate::obstacles::{Obstacle, Obstacles};
use crate::scenery::{Scenery, Surroundings, Wall};
use crate::skin::{Look, Skin};
use crate::surface::Triangles;

/// More points than this would make a large file, and are drawn as dots.
const MOST_POINTS: usize = 50_000;
/// So are more bodies than this.
const MOST_BODIES: usize = 1000;
/// The bodies share about this many vertices.
const VERTICES: usize = 8000;
/// A surface gets this many of them. Fewer show corners, and more show nothing more.
const VERTICES_OF_A_SURFACE: Range<usize> = 40..2500;
/// A surface gets this many times the vertices of a curve.
const SURFACE_OVER_CURVE: usize = 20;
/// Fewer points than this on a chain are beads, and not a line.
const FEWEST_ON_A_LINE: usize = 12;
/// More paths than this would hide each other.
const MOST_PATHS: usize = 8;

/// How the points of all bodies are drawn.
#[derive(Clone)]
pub struct Drawing {
    /// They are only read, so no panic can leave them half changed.
    bodies: Arc<AssertUnwindSafe<Vec<BodyPoints>>>,
    dimension: usize,
    start: Arc<Vec<f64>>,
    surroundings: Surroundings,
    followed: Vec<Range<usize>>,
    /// Most runs are never drawn, so these are made when they are first asked for.
    skins: Arc<OnceLock<Vec<Skin>>>,
}

impl fmt::Debug for Drawing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Drawing").finish_non_exhaustive()
    }
}

impl Default for Drawing {
    fn default() -> Self {
        Self::of_dots(3, 0)
    }
}

/// The faces between a `body`'s own points, if it is a surface that holds together.
fn facets_of(body: &BodyPoints) -> Option<Vec<[usize; 3]>> {
    if !(body.form.is_solid || body.form.is_elastic) {
        return None;
    }
    match &body.form.connectivity {
        Connectivity::ClosedMesh(triangles) => Some(triangles.clone()),
        Connectivity::Sphere => (body.points.len() > 3).then(|| sphere_triangles(body.points.len())),
        Connectivity::Curve { .. } | Connectivity::OpenMesh | Connectivity::Unknown => None,
    }
}

impl Drawing {
    /// The drawing for a run of this `setup`.
    pub fn of(setup: &Setup) -> Self {
        let swimming = setup.swimmers.iter().map(|swimmer| setup.bodies[swimmer.bodies[0]].points.clone());
        let of_the_fluid = Self {
            surroundings: Surroundings::of(setup),
            followed: swimming.take(MOST_PATHS).collect(),
            ..Self::of_dots(setup.dimension(), setup.points())
        };
        if setup.points() > MOST_POINTS || setup.bodies.len() > MOST_BODIES {
            return of_the_fluid;
        }
        Self {
            bodies: Arc::new(AssertUnwindSafe(setup.bodies.clone())),
            start: flatten(setup.start().iter(), setup.dimension()).into(),
            skins: Arc::default(),
            ..of_the_fluid
        }
    }

    /// This `count` of dots in free space.
    pub fn of_dots(dimension: usize, count: usize) -> Self {
        Self {
            bodies: Arc::default(),
            dimension,
            start: Arc::default(),
            surroundings: Surroundings::default(),
            followed: Vec::new(),
            skins: Arc::new(vec![Skin::dots(0..count)].into()),
        }
    }

    /// The skins, which between them have all points.
    pub fn skins(&self) -> &[Skin] {
        self.skins.get_or_init(|| {
            let mut names: Vec<&str> = Vec::new();
            let mut shapes = HashMap::new();
            let mut skins = Vec::new();
            for body in self.bodies.iter() {
                let mut skin = self.skin_of(body, &mut shapes);
                let name = name_of_all_copies(&body.name);
                skin.number = names.iter().position(|&other| other == name).unwrap_or_else(|| {
                    names.push(name);
                    names.len() - 1
                });
                skin.name = name.into();
                skin.is_see_through = self.is_a_container(body);
                skin.is_solid = body.form.is_slender || (body.form.is_solid && !skin.is_see_through);
                skins.push(skin);
            }
            skins
        })
    }

    fn start(&self) -> Vectors<'_> {
        Vectors::new(&self.start, self.dimension)
    }

    /// Bodies of one true shape share its triangles, which `shapes` keeps by its address.
    fn skin_of(&self, body: &BodyPoints, shapes: &mut HashMap<*const Shape, Triangles>) -> Skin {
        let start = self.start().part(body.points.clone());
        let dots = Skin::dots(body.points.clone());
        let wanted =
            (VERTICES / self.bodies.len()).clamp(VERTICES_OF_A_SURFACE.start, VERTICES_OF_A_SURFACE.end);
        let sides = wanted / SURFACE_OVER_CURVE;
        if let Some((shape, pose)) = body.rigid_shape(start) {
            let count = if self.dimension == 2 { sides.max(VERTICES_OF_A_SURFACE.start) } else { wanted };
            return dots.into_a_solid(
                shapes.entry(shape).or_insert_with(|| Triangles::on(shape, count)),
                pose,
                start,
            );
        }
        if let Some(faces) = facets_of(body) {
            return dots.into_a_surface(faces, wanted);
        }
        let Some(ending) = self.ending_of(body) else { return dots };
        if self.is_an_outline(body) {
            // A solid that has no shape is the polygon of its points.
            return dots.into_a_curve(Look::Outline, ending, if body.form.is_solid { 0 } else { sides });
        }
        let radius = if body.form.is_slender && self.dimension == 3 { body.radius() } else { 0.0 };
        dots.into_a_curve(Look::Line { radius }, ending, sides)
    }

    /// How a `body` ends, if it is drawn as a curve.
    fn ending_of(&self, body: &BodyPoints) -> Option<Ending> {
        let BodyPoints { points, form, .. } = body;
        let is_a_line =
            form.is_slender || ((form.is_solid || form.is_elastic) && points.len() >= FEWEST_ON_A_LINE);
        if points.len() < 2 {
            return None;
        }
        match form.connectivity {
            Connectivity::Curve { closed: true } if is_a_line || (form.is_solid && self.dimension == 2) => {
                let to_the_last = self.start().span([points.start, points.end - 1]);
                Some(Ending::Closed { lap: self.surroundings.lattice.shift_near(to_the_last) })
            }
            Connectivity::Curve { closed: false } if is_a_line => Some(Ending::Open),
            Connectivity::Unknown if form.is_slender => Some(Ending::Open),
            Connectivity::Curve { .. }
            | Connectivity::ClosedMesh(_)
            | Connectivity::OpenMesh
            | Connectivity::Sphere
            | Connectivity::Unknown => None,
        }
    }

    /// Whether a `body`'s points go round a part of the plane.
    fn is_an_outline(&self, body: &BodyPoints) -> bool {
        self.dimension == 2
            && matches!(self.ending_of(body), Some(Ending::Closed { lap }) if lap == Vector::ZERO)
    }

    /// Whether a `body` holds the fluid, or the middle of a smaller one at the start.
    fn is_a_container(&self, body: &BodyPoints) -> bool {
        let enclosure = match facets_of(body) {
            _ if body.form.is_a_container => return true,
            Some(faces) => Enclosure::Surface(faces),
            None if self.is_an_outline(body) => Enclosure::Polygon((0..body.points.len()).collect()),
            None => return false,
        };
        let own = self.start().part(body.points.clone());
        let bounds = own.bounds();
        self.bodies.iter().filter(|other| other.points != body.points).any(|other| {
            let other = self.start().part(other.points.clone());
            let middle = other.mean();
            bounds.gap(Bounds::around([middle])) == 0.0
                && other.extent() < own.extent()
                && enclosure.contains(own, middle)
        })
    }

    /// The wall below the fluid.
    pub fn wall(&self) -> Option<Wall> {
        self.surroundings.wall
    }

    /// The wall above the fluid, if that is in a slit.
    pub fn lid(&self) -> Option<Wall> {
        self.surroundings.lid
    }

    /// The periods of the fluid.
    pub fn lattice(&self) -> Lattice {
        self.surroundings.lattice
    }

    /// What stands round bodies that stay within these `bounds`.
    pub fn scenery(&self, bounds: Bounds) -> Scenery {
        self.surroundings.near(bounds, self.dimension)
    }

    /// The box that holds the bodies, when their points are at each of some `frames`.
    pub fn bounds<'a>(&self, frames: impl IntoIterator<Item = Vectors<'a>>) -> Bounds {
        let mut corners = Vec::new();
        for x in frames {
            for skin in self.skins().iter().filter(|skin| !skin.points.is_empty()) {
                let Bounds { low, high } = Bounds::around(skin.vertices(x));
                let radius = Vector::from([skin.radius(); 3]);
                corners.extend([low - radius, high + radius]);
            }
        }
        if corners.is_empty() { Bounds::default() } else { Bounds::around(corners) }
    }

    /// The way that each swimmer takes through some `frames`.
    pub fn paths<'a>(&self, frames: impl Iterator<Item = Vectors<'a>> + Clone) -> Vec<Vec<Vector>> {
        self.followed
            .iter()
            .map(|body| frames.clone().map(|x| x.part(body.clone()).mean()).collect())
            .collect()
    }

    /// The `links` that neither repeat a surface or a line, nor reach an image. The points are at `x`.
    pub fn visible_links(&self, links: &[[usize; 2]], x: Vectors) -> Vec<[usize; 2]> {
        let in_order = |[i, j]: [usize; 2]| [i.min(j), i.max(j)];
        let mut drawn = HashSet::new();
        for [a, b, c] in self.facets() {
            drawn.extend([[a, b], [b, c], [c, a]].map(in_order));
        }
        for body in self.bodies.iter() {
            if let Some(ending) = self.ending_of(body) {
                let sides = shapes::sides(body.points.len(), matches!(ending, Ending::Closed { .. }));
                drawn.extend(sides.map(|ends| in_order(ends.map(|end| body.points.start + end))));
            }
        }
        let reaches_an_image = |link| self.lattice().shift_near(x.span(link)) != Vector::ZERO;
        links
            .iter()
            .copied()
            .filter(|&link| !drawn.contains(&in_order(link)) && !reaches_an_image(link))
            .collect()
    }

    /// The faces between the points of all surfaces.
    pub fn facets(&self) -> Vec<[usize; 3]> {
        let mut facets = Vec::new();
        for body in self.bodies.iter() {
            let own = facets_of(body).unwrap_or_default();
            facets.extend(own.into_iter().map(|face| face.map(|corner| body.points.start + corner)));
        }
        facets
    }

    /// Each point's share of the area of a surface, or of the length of an outline; zero for the others.
    pub fn areas(&self, x: Vectors) -> Vec<f64> {
        let mut areas = vec![0.0; x.count()];
        for [a, b, c] in self.facets() {
            let area = x.span([a, b]).cross(x.span([a, c])).length() / 2.0;
            for corner in [a, b, c] {
                areas[corner] += area / 3.0;
            }
        }
        for BodyPoints { points, .. } in self.bodies.iter().filter(|body| self.is_an_outline(body)) {
            for ends in shapes::sides(points.len(), true).map(|ends| ends.map(|end| points.start + end)) {
                for end in ends {
                    areas[end] += x.span(ends).length() / 2.0;
                }
            }
        }
        areas
    }

    /// All that keeps the fluid out, when the points are at `x`.
    pub fn obstacles(&self, x: Vectors) -> Obstacles {
        let mut bodies = Vec::new();
        for (skin, body) in self.skins().iter().zip(self.bodies.iter()) {
            let vertices = skin.vertices(x);
            let enclosure = match &skin.look {
                _ if !(skin.is_solid || body.form.is_a_container) => continue,
                Look::Dots => continue,
                Look::Line { .. } => None,
                Look::Outline if body.form.is_slender => continue,
                Look::Outline => Some(Enclosure::Polygon((0..vertices.len() - 1).collect())),
                Look::Surface(faces) => Some(Enclosure::Surface(faces.to_vec())),
            };
            bodies.push(Obstacle {
                bounds: Bounds::around(vertices.iter().copied()),
                vertices: flatten(vertices, self.dimension),
                enclosure,
                radius: skin.radius(),
                holds_the_fluid: body.form.is_a_container,
            });
        }
        Obstacles { bodies, dimension: self.dimension, surroundings: self.surroundings.clone() }
    }
}

/// The name of a body, without the number of its copy.
fn name_of_all_copies(name: &str) -> &str {
    match name.strip_suffix(']').and_then(|open| open.rsplit_once('[')) {
        Some((shared, number)) if number.parse::<usize>().is_ok() => shared,
        Some(_) | None => name,
    }
}
