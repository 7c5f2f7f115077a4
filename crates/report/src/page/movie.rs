//! The motion, thinned and packed for the page's player.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use stokeslet_geometry::{Bounds, Vector, Vectors};
use stokeslet_scene::{Camera, Drawing, Look, Scenery, Skin, colour_of_a_body};

use crate::plot::{Rgb, top_below_outliers};
use crate::text::Digits;

/// A movie of more dots than this shows only some, to keep the page small.
const MOST_DOTS: usize = 6000;
/// A movie shows at most this many links, to keep the page small.
const MOST_LINKS: usize = 15_000;
/// A movie leaves out frames to stay within this many vertices, each of 9 bytes before encoding.
const MOST_VERTICES_IN_ALL_FRAMES: usize = 270_000;
/// A movie shows at most this many frames, to keep the page small.
const MOST_FRAMES: usize = 200;
/// The eye tells no more shades than this apart.
const SHADES: u32 = 128;

/// The points at one time.
pub(crate) struct Still<'a> {
    pub(crate) t: f64,
    pub(crate) points: Vectors<'a>,
    /// The same points corrected, if those are to be shown too. Either all stills have them, or none.
    pub(crate) corrected: Option<Vec<f64>>,
}

/// Something to colour the points by.
pub(crate) struct Colouring<'a> {
    /// What the user chooses it by.
    pub(crate) name: &'static str,
    /// What its values mean.
    pub(crate) label: &'static str,
    /// The value of each point in the still with a number. None is negative.
    pub(crate) values: Box<dyn Fn(usize) -> Vec<f64> + 'a>,
}

/// The motion of a run.
pub(crate) struct Movie<'a> {
    /// At least one.
    pub(crate) stills: Vec<Still<'a>>,
    /// The pairs of points to join.
    pub(crate) links: Vec<[usize; 2]>,
    pub(crate) drawing: &'a Drawing,
    pub(crate) camera: Camera,
    /// Those beside the colours of the bodies.
    pub(crate) colourings: Vec<Colouring<'a>>,
    /// The name of the one that is shown first.
    pub(crate) first_colouring: &'static str,
}

/// The vertices that each frame has: those of each skin, and then the points at which links end on a surface or a line.
struct Vertices<'a> {
    skins: &'a [Skin],
    /// One dot in this many is shown.
    stride: usize,
    /// The number of each skin's vertices.
    counts: Vec<usize>,
    ends_of_links: Vec<usize>,
    /// The links that are shown, between the numbers of vertices.
    links: Vec<[usize; 2]>,
}

impl<'a> Vertices<'a> {
    fn of(movie: &Movie<'a>) -> Self {
        let skins = movie.drawing.skins();
        let dots = skins.iter().filter(|skin| matches!(skin.look, Look::Dots));
        let stride = dots.map(|skin| skin.points.len()).sum::<usize>().div_ceil(MOST_DOTS).max(1);
        let mut vertices =
            Self { skins, stride, counts: Vec::new(), ends_of_links: Vec::new(), links: Vec::new() };
        let mut vertex_of_a_point = HashMap::new();
        let mut count = 0;
        for skin in skins {
            if matches!(skin.look, Look::Dots) {
                vertex_of_a_point.extend(skin.points.clone().step_by(stride).zip(count..));
            }
            let own = skin.vertices(movie.stills[0].points).len().div_ceil(vertices.stride_of(skin));
            vertices.counts.push(own);
            count += own;
        }
        for link in &movie.links {
            let is_shown = stride == 1 || link.iter().all(|end| vertex_of_a_point.contains_key(end));
            if is_shown && vertices.links.len() < MOST_LINKS {
                vertices.links.push(link.map(|end| {
                    *vertex_of_a_point.entry(end).or_insert_with(|| {
                        vertices.ends_of_links.push(end);
                        count + vertices.ends_of_links.len() - 1
                    })
                }));
            }
        }
        vertices
    }

    fn stride_of(&self, skin: &Skin) -> usize {
        if matches!(skin.look, Look::Dots) { self.stride } else { 1 }
    }

    fn count(&self) -> usize {
        self.counts.iter().sum::<usize>() + self.ends_of_links.len()
    }

    /// Their places when the points are at `x`.
    fn places(&self, x: Vectors) -> Vec<Vector> {
        let of_skins =
            self.skins.iter().flat_map(|skin| skin.vertices(x).into_iter().step_by(self.stride_of(skin)));
        of_skins.chain(self.ends_of_links.iter().map(|&point| x.at(point))).collect()
    }

    /// Their values, given those `of_the_points`. Those that show none get NaN, so that they stay out of the scale.
    fn values(&self, of_the_points: &[f64]) -> Vec<f64> {
        let mut values = Vec::new();
        for skin in self.skins {
            let own = skin.values(of_the_points).into_iter().step_by(self.stride_of(skin));
            values.extend(own.map(|value| if skin.is_see_through { f64::NAN } else { value }));
        }
        values.resize(self.count(), f64::NAN);
        values
    }
}

/// The unit cube round all that is shown, in a camera's frame.
struct Cube {
    frame: [Vector; 3],
    center: Vector,
    side: f64,
}

impl Cube {
    fn new(camera: Camera, bounds: Bounds) -> Self {
        let reach = |direction: Vector| direction.map(f64::abs).dot(bounds.sides());
        let side = camera.frame.into_iter().map(reach).fold(0.0, f64::max);
        Self { frame: camera.frame, center: bounds.center(), side: if side > 0.0 { side } else { 1.0 } }
    }

    fn turned(&self, vector: Vector) -> [f64; 3] {
        self.frame.map(|direction| direction.dot(vector))
    }

    fn place(&self, place: Vector) -> [f32; 3] {
        self.turned(place - self.center).map(|part| (part / self.side + 0.5) as f32)
    }

    fn places(&self, places: &[Vector]) -> Vec<[f32; 3]> {
        places.iter().map(|&place| self.place(place)).collect()
    }

    /// Some `places`, in two bytes for each coordinate.
    fn packed(&self, places: &[Vector]) -> String {
        let level = |part: f32| ((part * f32::from(u16::MAX)).round() as u16).to_le_bytes();
        STANDARD
            .encode(places.iter().flat_map(|&place| self.place(place)).flat_map(level).collect::<Vec<_>>())
    }
}

fn packed_faces(faces: &[[usize; 3]]) -> String {
    STANDARD
        .encode(faces.iter().flatten().flat_map(|&corner| (corner as u32).to_le_bytes()).collect::<Vec<_>>())
}

fn bodies(vertices: &Vertices, cube: &Cube) -> Vec<Value> {
    let mut bodies = Vec::new();
    let mut first = 0;
    for (skin, &count) in vertices.skins.iter().zip(&vertices.counts) {
        let faces = if let Look::Surface(faces) = &skin.look { Some(packed_faces(faces)) } else { None };
        bodies.push(json!({
            "name": skin.name,
            "first": first,
            "count": count,
            "look": skin.look.name(),
            "faces": faces,
            "radius": (skin.radius() / cube.side) as f32,
            "colour": colour_of_a_body(skin.number),
            "is_see_through": skin.is_see_through,
            "is_solid": skin.is_solid,
        }));
        first += count;
    }
    bodies
}

/// Adds the `scenery` to a `movie`.
fn add_scenery(movie: &mut Value, scenery: &Scenery, cube: &Cube) {
    let mut lines: Vec<_> = scenery.lines.iter().map(|line| cube.places(line)).collect();
    if let Some((_, corners)) = scenery.lid {
        lines.push(cube.places(&[&corners[..], &corners[..1]].concat()));
    }
    movie["lines"] = json!(lines);
    if let Some((wall, corners)) = scenery.floor {
        movie["floor"] =
            json!({ "corners": cube.places(&corners), "normal": cube.turned(Vector::unit(wall.axis)) });
    }
    if let Some(cavity) = &scenery.cavity {
        movie["cavity"] =
            json!({ "vertices": cube.places(&cavity.vertices), "faces": packed_faces(&cavity.faces) });
    }
}

impl Colouring<'_> {
    /// Its values at the `vertices` of the stills that are `shown`, in one byte each.
    fn json(&self, vertices: &Vertices, shown: &[usize]) -> Value {
        let values: Vec<_> = shown.iter().flat_map(|&still| vertices.values(&(self.values)(still))).collect();
        let below_outliers = top_below_outliers(&values);
        let top = below_outliers.unwrap_or_else(|| values.iter().copied().fold(0.0, f64::max));
        let levels: Vec<_> =
            values.iter().map(|value| (value / top * f64::from(u8::MAX)).round() as u8).collect();
        json!({
            "name": self.name,
            "label": self.label,
            "largest": format!("{:.2}{}", Digits(top), if below_outliers.is_some() { " or more" } else { "" }),
            "values": STANDARD.encode(levels),
        })
    }
}

impl Movie<'_> {
    /// The numbers of the stills to show, from the first to the last, when each has `count` vertices.
    fn thinned_stills(&self, count: usize) -> Vec<usize> {
        let shown = (MOST_VERTICES_IN_ALL_FRAMES / count.max(1)).clamp(2, MOST_FRAMES).min(self.stills.len());
        (0..shown).map(|frame| frame * (self.stills.len() - 1) / (shown - 1).max(1)).collect()
    }

    /// What the page says of all that the `vertices` and the `shown` stills leave out.
    fn note(&self, vertices: &Vertices, shown: usize) -> String {
        let mut parts = Vec::new();
        if vertices.stride > 1 {
            parts.push(format!("one point in {}", vertices.stride));
        }
        if vertices.links.len() < self.links.len() {
            parts.push(format!("{} of {} links", vertices.links.len(), self.links.len()));
        }
        if shown < self.stills.len() {
            parts.push(format!("{shown} of {} frames", self.stills.len()));
        }
        if parts.is_empty() { String::new() } else { format!("Shown: {}.", parts.join(", ")) }
    }

    pub(super) fn json(&self) -> String {
        let d = self.stills[0].points.dimension();
        let vertices = Vertices::of(self);
        let has_two_versions = self.stills[0].corrected.is_some();
        let shown = self.thinned_stills(vertices.count() * (1 + usize::from(has_two_versions)));
        let stills = || shown.iter().map(|&still| &self.stills[still]);
        let computed = stills().map(|still| still.points);
        let corrected = stills().filter_map(|still| Some(Vectors::new(still.corrected.as_ref()?, d)));
        let scenery = self.drawing.scenery(self.drawing.bounds(computed.clone().chain(corrected.clone())));
        let cube = Cube::new(self.camera, scenery.bounds);

        let mut colourings = vec![json!({ "name": "body" })];
        colourings.extend(self.colourings.iter().map(|colouring| colouring.json(&vertices, &shown)));
        let palette: Vec<_> =
            (0..SHADES).map(|shade| Rgb::on_the_scale(f64::from(shade) / f64::from(SHADES - 1)).0).collect();
        let paths: Vec<_> =
            self.drawing.paths(computed.clone()).iter().map(|path| cube.places(path)).collect();
        let [computed, corrected]: [Vec<_>; 2] = [
            computed.flat_map(|x| vertices.places(x)).collect(),
            corrected.flat_map(|x| vertices.places(x)).collect(),
        ];
        let mut movie = json!({
            "dimension": d,
            "axes": (0..d).map(|axis| cube.turned(Vector::unit(axis))).collect::<Vec<_>>(),
            "azimuth": self.camera.azimuth,
            "elevation": self.camera.elevation,
            "size": cube.side,
            "thickest": vertices.skins.iter().map(Skin::radius).fold(0.0, f64::max) / cube.side,
            "times": stills().map(|still| still.t).collect::<Vec<_>>(),
            "count": vertices.count(),
            "points": cube.packed(&computed),
            "corrected": has_two_versions.then(|| cube.packed(&corrected)),
            "bodies": bodies(&vertices, &cube),
            "links": vertices.links,
            "paths": paths,
            "colourings": colourings,
            "first_colouring": self.first_colouring,
            "palette": palette,
            "note": self.note(&vertices, shown.len()),
        });
        add_scenery(&mut movie, &scenery, &cube);
        movie.to_string()
    }
}
