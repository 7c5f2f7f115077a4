//! Bodies and their scenery in 3D, as a picture.

use stokeslet_geometry::Vector;

use crate::raster::{Corner, Finish, Picture, Raster};
use crate::surface::normals;
use crate::{Camera, Look, Scenery, Skin, Wall};

/// Red, green and blue.
pub type Colour = [u8; 3];

/// The bodies take these in turn. They are lighter forms of those of Okabe and Ito, which the colour-blind can tell apart.
const BODY_COLOURS: [Colour; 6] =
    [[96, 165, 225], [240, 170, 60], [60, 190, 150], [220, 135, 180], [225, 110, 70], [160, 160, 170]];
const FLOOR: Colour = [238, 233, 222];
const EDGE_OF_THE_FLOOR: Colour = [205, 196, 176];
const SHADOW: Colour = [208, 202, 188];
const OUTLINES: Colour = [154, 143, 120];
const GLASS: Colour = [90, 125, 155];
const LINKS: Colour = [150, 150, 150];
const PATHS: Colour = [213, 94, 0];

/// This many pixels along each side are drawn for one of the picture.
const OVERSAMPLING: usize = 2;
/// The floor is as thick as this share of its diagonal.
const THICKNESS_OF_THE_FLOOR: f64 = 0.012;
/// These are in units of the page: the least radius of a tube, and the radii of outlines, links and paths.
const THINNEST_TUBE: f64 = 1.5;
const RADIUS_OF_AN_OUTLINE: f64 = 0.5;
const RADIUS_OF_A_LINK: f64 = 0.35;
const RADIUS_OF_A_PATH: f64 = 0.7;

/// The colour of the bodies whose [`Skin::number`] this is.
pub fn colour_of_a_body(number: usize) -> Colour {
    BODY_COLOURS[number % BODY_COLOURS.len()]
}

/// A body at one time.
pub struct Painted<'a> {
    /// How it is drawn.
    pub skin: &'a Skin,
    /// Where its vertices are.
    pub vertices: Vec<Vector>,
    /// The colour of each.
    pub colours: Vec<Colour>,
}

/// All that a picture shows, and where.
pub struct Painting<'a> {
    /// The bodies.
    pub bodies: &'a [Painted<'a>],
    /// The ends of the links between them.
    pub links: &'a [[Vector; 2]],
    /// The ways that swimmers have come.
    pub paths: &'a [Vec<Vector>],
    /// What stands round them.
    pub scenery: &'a Scenery,
    /// The side from which they are seen.
    pub camera: Camera,
    /// The place in the middle of the picture.
    pub middle: Vector,
    /// From lengths in space to units of the page.
    pub zoom: f64,
    /// The width and the height, in units of the page.
    pub size: [f64; 2],
    /// The radius of a dot, in units of the page.
    pub radius_of_a_dot: f64,
}

/// A painting in the making.
struct Painter<'a> {
    painting: &'a Painting<'a>,
    directions: [Vector; 3],
    /// The raster's pixels in a unit of the page.
    unit: f64,
    raster: Raster,
}

impl Painting<'_> {
    /// The picture that has this many `pixels` to a unit of the page.
    pub fn picture(&self, pixels: f64) -> Picture {
        let unit = pixels * OVERSAMPLING as f64;
        let [width, height] = self.size.map(|side| OVERSAMPLING * ((side * pixels).round() as usize).max(1));
        let towards_the_viewer = self.camera.directions()[2];
        let vertices = self.bodies.iter().flat_map(|body| &body.vertices);
        let farthest =
            vertices.map(|&vertex| (vertex - self.middle).dot(towards_the_viewer).abs()).fold(0.0, f64::max);
        // Bodies that are all about as near get no haze to speak of.
        let reach = unit * f64::max(farthest * self.zoom, self.size[1] / 2.0);
        let raster = Raster::new(width, height, -reach..reach);
        let mut painter = Painter { painting: self, directions: self.camera.directions(), unit, raster };
        painter.paint();
        painter.raster.averaged(OVERSAMPLING)
    }
}

impl Painter<'_> {
    fn seen(&self, vector: Vector) -> Vector {
        Vector::from(self.directions.map(|direction| direction.dot(vector)))
    }

    fn corner(&self, place: Vector, colour: Colour) -> Corner {
        let Painting { middle, zoom, size: [width, height], .. } = *self.painting;
        let on_the_page = self.seen(place - middle) * zoom + Vector::new(width, height, 0.0) / 2.0;
        Corner { place: on_the_page * self.unit, colour: colour.map(|part| f64::from(part) / 255.0).into() }
    }

    fn paint(&mut self) {
        let Painting { bodies, links, paths, scenery, .. } = *self.painting;
        let (see_through, opaque): (Vec<_>, Vec<_>) =
            bodies.iter().partition(|body| body.skin.is_see_through);
        if let Some((wall, corners)) = scenery.floor {
            self.floor(wall, corners);
            let depths = self.raster.take_the_depths();
            for body in &opaque {
                let shadow = body
                    .vertices
                    .iter()
                    .map(|&vertex| vertex + Vector::unit(wall.axis) * (wall.at - vertex[wall.axis]));
                self.body(
                    body.skin,
                    &shadow.collect::<Vec<_>>(),
                    &vec![SHADOW; body.vertices.len()],
                    Finish::Flat,
                );
            }
            self.raster.restore(depths);
        }
        if let Some((_, corners)) = scenery.lid {
            self.line(&[&corners[..], &corners[..1]].concat(), OUTLINES, RADIUS_OF_AN_OUTLINE);
        }
        for line in &scenery.lines {
            self.line(line, OUTLINES, RADIUS_OF_AN_OUTLINE);
        }
        for link in links {
            self.line(link, LINKS, RADIUS_OF_A_LINK);
        }
        for path in paths {
            self.line(path, PATHS, RADIUS_OF_A_PATH);
        }
        for body in opaque {
            self.body(body.skin, &body.vertices, &body.colours, Finish::Lit);
        }
        for body in see_through {
            self.body(body.skin, &body.vertices, &vec![GLASS; body.vertices.len()], Finish::Glass);
        }
        if let Some(cavity) = &scenery.cavity {
            self.surface(&cavity.vertices, &cavity.faces, &vec![GLASS; cavity.vertices.len()], Finish::Glass);
        }
    }

    /// A slab, whose top has these `corners`.
    fn floor(&mut self, wall: Wall, corners: [Vector; 4]) {
        let down = Vector::unit(wall.axis) * (-THICKNESS_OF_THE_FLOOR * (corners[2] - corners[0]).length());
        let faces = [[0, 1, 2], [0, 2, 3]];
        for side in 0..4 {
            let [from, to] = [corners[side], corners[(side + 1) % 4]];
            self.surface(&[from, to, to + down, from + down], &faces, &[EDGE_OF_THE_FLOOR; 4], Finish::Flat);
        }
        self.surface(&corners, &faces, &[FLOOR; 4], Finish::Flat);
    }

    fn line(&mut self, places: &[Vector], colour: Colour, radius: f64) {
        for ends in places.windows(2) {
            let ends = [self.corner(ends[0], colour), self.corner(ends[1], colour)];
            self.raster.rod(ends, radius * self.unit, Finish::Flat);
        }
    }

    fn surface(&mut self, vertices: &[Vector], faces: &[[usize; 3]], colours: &[Colour], finish: Finish) {
        let normals = normals(vertices, faces);
        for face in faces {
            let corners = face.map(|vertex| self.corner(vertices[vertex], colours[vertex]));
            self.raster.face(corners, face.map(|vertex| self.seen(normals[vertex])), finish);
        }
    }

    fn body(&mut self, skin: &Skin, vertices: &[Vector], colours: &[Colour], finish: Finish) {
        let (radius, links) = match &skin.look {
            Look::Surface(faces) => return self.surface(vertices, faces, colours, finish),
            Look::Dots => (self.painting.radius_of_a_dot, 0),
            Look::Line { .. } | Look::Outline => {
                (f64::max(skin.radius() * self.painting.zoom, THINNEST_TUBE), 1)
            }
        };
        // A dot is a rod with no length.
        for last in links..vertices.len() {
            let ends = [last - links, last].map(|vertex| self.corner(vertices[vertex], colours[vertex]));
            self.raster.rod(ends, radius * self.unit, finish);
        }
    }
}
