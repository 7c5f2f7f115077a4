//! Bodies and links in space, on equal axes.

use stokeslet_geometry::{Bounds, Vector, Vectors};
use stokeslet_scene::{Camera, Drawing, Look, Painted, Painting, Scenery, Skin, Wall, colour_of_a_body};

use super::axes::{Side, Upright};
use super::axis::{Axis, Scale};
use super::canvas::{Anchor, Canvas, Label, Rgb};
use super::view::{HEIGHT, TOP, View};
use super::{PANEL_WIDTH, Row, TITLE_LEVEL, bodies, streamlines, top_below_outliers};
use crate::text::Digits;

const TITLE_ROOM: f64 = PANEL_WIDTH - 70.0;
/// From a shape to its colour bar, and from there across that.
const BAR: [f64; 2] = [20.0, 12.0];
/// How far below the colour bar the note on values beyond it stands.
const NOTE_BELOW: f64 = 22.0;
/// How wide the note on values beyond the colour bar may be.
const NOTE_ROOM: f64 = 104.0;
/// The colour of a curve that is drawn beside the points.
const CURVE_COLOUR: &str = "#7fa6c4";
/// The colour of the links between points.
const LINK_COLOUR: &str = "#888";
/// The colour of the path that a body has taken.
const PATH_COLOUR: &str = "#D55E00";
/// The colours of a wall's face and of its edge.
const WALL_COLOURS: [&str; 2] = ["#eee9de", "#9a8f78"];
/// More points than this would hide each other, and get smaller dots.
const CROWD: usize = 400;
/// The radius of a point's dot, and that among more than a [`CROWD`] of points.
const RADII_OF_DOTS: [f64; 2] = [3.0, 2.0];

/// Points and links in 2D or 3D, perhaps coloured by a value.
#[derive(Clone, Debug)]
pub struct Shape {
    title: String,
    dimension: usize,
    points: Vec<f64>,
    links: Vec<[usize; 2]>,
    colours: Option<Colours>,
    curves: Vec<Vec<Vector>>,
    scene: Box<Scene>,
}

/// What a run adds to the points of a shape.
#[derive(Clone, Debug)]
pub(crate) struct Scene {
    pub(crate) drawing: Drawing,
    pub(crate) camera: Camera,
    /// The ways that swimmers have come.
    pub(crate) paths: Vec<Vec<Vector>>,
    /// Lines that run the way of the flow.
    pub(crate) streamlines: Vec<Vec<Vector>>,
    /// Times with their points, if several are overlaid and coloured by time. The shape's own are the last.
    pub(crate) beat: Vec<(f64, Vec<f64>)>,
}

impl Scene {
    pub(crate) fn new(drawing: Drawing, camera: Camera) -> Self {
        Self { drawing, camera, paths: Vec::new(), streamlines: Vec::new(), beat: Vec::new() }
    }
}

#[derive(Clone, Debug)]
struct Colours {
    label: String,
    values: Vec<f64>,
}

impl Shape {
    /// Flat `points` of `dimension` 2 or 3.
    pub fn new(title: impl Into<String>, dimension: usize, points: &[f64]) -> Self {
        let dimension = dimension.clamp(2, 3);
        // A last point that lacks a coordinate is left out.
        let count = points.len() / dimension;
        let drawing = Drawing::of_dots(dimension, count);
        let camera = Camera::of(&drawing, dimension, []);
        Self {
            title: title.into(),
            dimension,
            points: points[..count * dimension].to_vec(),
            links: Vec::new(),
            colours: None,
            curves: Vec::new(),
            scene: Box::new(Scene::new(drawing, camera)),
        }
    }

    /// Draws the shape's points as the bodies of a `scene`.
    pub(crate) fn within(self, scene: Scene) -> Self {
        Self { links: scene.drawing.visible_links(&self.links, self.x()), scene: Box::new(scene), ..self }
    }

    pub(crate) fn scene(&mut self) -> &mut Scene {
        &mut self.scene
    }

    /// Joins pairs of points. Pairs that name no point are left out.
    pub fn linked(mut self, links: &[[usize; 2]]) -> Self {
        let count = self.x().count();
        self.links = links.iter().copied().filter(|&[i, j]| i < count && j < count).collect();
        self
    }

    /// Colours each point by its value, and adds a colour bar with this `label`.
    pub fn coloured(mut self, label: impl Into<String>, values: Vec<f64>) -> Self {
        self.colours = Some(Colours { label: label.into(), values });
        self
    }

    /// Adds a thin line behind, through flat `points`: a streamline, a path or a wall.
    pub fn with_curve(mut self, points: &[f64]) -> Self {
        self.curves.push(points.chunks_exact(self.dimension).map(Vector::from_components).collect());
        self
    }

    fn x(&self) -> Vectors<'_> {
        Vectors::new(&self.points, self.dimension)
    }

    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = Vec::new();
        for (index, point) in self.x().iter().enumerate() {
            let z = (self.dimension == 3).then_some(point.z);
            let colour = self.colours.as_ref().and_then(|colours| colours.values.get(index).copied());
            rows.push(Row { series: &self.title, x: point.x, y: Some(point.y), z, colour });
        }
        rows
    }

    /// What its colours mean, and the values that its colour bar must hold; `None` if each body has its own colour.
    fn coloured_by(&self) -> Option<(&str, Vec<f64>)> {
        let Some(Colours { label, values }) = &self.colours else {
            let times: Vec<_> = self.scene.beat.iter().map(|&(t, _)| t).collect();
            return (!times.is_empty()).then_some(("time", times));
        };
        let shown = self.scene.drawing.skins().iter().filter(|skin| !skin.is_see_through);
        Some((
            label,
            shown
                .flat_map(|skin| skin.points.clone())
                .filter_map(|point| values.get(point).copied())
                .collect(),
        ))
    }

    /// The bodies at each time that is shown, in the colours of any `scale`.
    fn bodies(&self, scale: Option<&Scale>) -> Vec<Painted<'_>> {
        let skins = self.scene.drawing.skins();
        let on_the_scale = |value: f64| Some(Rgb::on_the_scale(scale?.fraction(value)).0);
        let is_a_line = |skin: &Skin| matches!(skin.look, Look::Line { .. });
        // Surfaces would hide overlaid lines, so beside those they stand once.
        let has_lines = skins.iter().any(is_a_line);
        let is_overlaid = |skin: &&Skin| {
            !self.scene.beat.is_empty() && !skin.is_see_through && (is_a_line(skin) || !has_lines)
        };
        let mut bodies = Vec::new();
        let towards_the_viewer = self.scene.camera.directions()[2];
        for (behind, (t, points)) in (0..self.scene.beat.len()).rev().zip(&self.scene.beat) {
            for skin in skins.iter().filter(is_overlaid) {
                // Tubes that beat in one plane would cut through each other, so each earlier one lies a little further back.
                let shift = towards_the_viewer * (behind as f64 * skin.radius() / 2.0);
                let vertices = skin.vertices(Vectors::new(points, self.dimension));
                let vertices: Vec<_> = vertices.into_iter().map(|vertex| vertex - shift).collect();
                let colours = vec![on_the_scale(*t).unwrap_or_default(); vertices.len()];
                bodies.push(Painted { skin, vertices, colours });
            }
        }
        for skin in skins.iter().filter(|skin| !is_overlaid(skin)) {
            let vertices = skin.vertices(self.x());
            let mut colours = vec![colour_of_a_body(skin.number); vertices.len()];
            if let Some(own) = self.colours.as_ref().filter(|own| own.values.len() >= skin.points.end) {
                colours = skin.values(&own.values).into_iter().filter_map(on_the_scale).collect();
            }
            bodies.push(Painted { skin, vertices, colours });
        }
        bodies
    }

    /// The periodic images of some `bodies` whose middles lie among the streamlines, which bend round them too.
    fn images_of<'a>(&self, bodies: &[Painted<'a>]) -> Vec<Painted<'a>> {
        let mut images = Vec::new();
        let Some([right, up]) = self.scene.camera.plane().filter(|_| !self.scene.streamlines.is_empty())
        else {
            return images;
        };
        let flow = Bounds::around(self.scene.streamlines.iter().flatten().copied());
        for Painted { skin, vertices, colours } in bodies {
            let own = Bounds::around(vertices.iter().copied());
            for shift in self
                .scene
                .drawing
                .lattice()
                .shifts_to_meet(flow, own, 0.0)
                .filter(|&shift| shift != Vector::ZERO)
            {
                let middle = own.center() + shift;
                if [right, up].iter().all(|&axis| (flow.low[axis]..=flow.high[axis]).contains(&middle[axis]))
                {
                    let vertices = vertices.iter().map(|&vertex| vertex + shift).collect();
                    images.push(Painted { skin, vertices, colours: colours.clone() });
                }
            }
        }
        images
    }

    /// The places of its bodies and its lines.
    fn places(&self) -> Vec<Vector> {
        let Scene { paths, streamlines, drawing, beat, .. } = &*self.scene;
        let mut places: Vec<_> =
            self.curves.iter().chain(paths).chain(streamlines).flatten().copied().collect();
        for points in beat.iter().map(|(_, points)| points).chain([&self.points]) {
            places.extend(
                drawing.skins().iter().flat_map(|skin| skin.vertices(Vectors::new(points, self.dimension))),
            );
        }
        places
    }

    /// The scenery and the view that hold all shapes of its `row`.
    fn framing(&self, row: &[&Self], has_a_bar: bool) -> (Scenery, View) {
        let mut places: Vec<_> = row.iter().flat_map(|shape| shape.places()).collect();
        let skins = row.iter().flat_map(|shape| shape.scene.drawing.skins());
        let radius = skins.map(Skin::radius).fold(0.0, f64::max);
        let bounds =
            if places.is_empty() { Bounds::default() } else { Bounds::around(places.iter().copied()) };
        let scenery = self.scene.drawing.scenery(bounds);
        places.extend(
            scenery.lines.iter().chain(scenery.cavity.iter().map(|cavity| &cavity.vertices)).flatten(),
        );
        for (wall, corners) in [scenery.floor, scenery.lid].into_iter().flatten() {
            // Between labelled axes a wall runs from edge to edge, and needs only its level.
            places.extend(if self.scene.camera.plane().is_some() { wall.under(bounds) } else { corners });
        }
        (scenery, View::new(self.scene.camera, &places, radius, has_a_bar))
    }

    /// Draws it on the scales that hold all shapes of its `row`.
    pub(super) fn draw(&self, canvas: &mut Canvas, letter: &str, row: &[&Self]) {
        let values: Vec<_> =
            row.iter().filter_map(|shape| shape.coloured_by()).flat_map(|(_, values)| values).collect();
        let cap = top_below_outliers(&values).unwrap_or(f64::INFINITY);
        let capped = values.iter().map(|value| if *value > cap { cap } else { *value });
        // A scale of sizes starts at zero, or it would blow up the rounding of an even one.
        let zero = (self.colours.is_some() && values.iter().all(|&value| value >= 0.0)).then_some(0.0);
        let scale = self.coloured_by().map(|(label, _)| Axis::linear(label).fit(capped.chain(zero), 0.0));
        let (scenery, view) = self.framing(row, !values.is_empty());
        let [[left, _], [right, _]] = view.corners;
        let middle = ((left + right) / 2.0).clamp(TITLE_ROOM / 2.0, PANEL_WIDTH - TITLE_ROOM / 2.0);
        canvas.text(
            [middle, TITLE_LEVEL],
            Anchor::Middle,
            &Label::new(&format!("{letter}{}", self.title)),
            TITLE_ROOM,
        );

        let mut bodies = self.bodies(scale.as_ref());
        bodies.extend(self.images_of(&bodies));
        let scenery = self.draw_behind(canvas, &view, scenery, &bodies);
        let radius_of_a_dot = RADII_OF_DOTS[usize::from(self.x().count() > CROWD)];
        let links: Vec<_> = self.links.iter().map(|ends| ends.map(|end| self.x().at(end))).collect();
        if self.dimension == 3 {
            let View { camera, middle, zoom, .. } = view;
            let (paths, size) = (&self.scene.paths, view.size());
            let painting = Painting {
                bodies: &bodies,
                links: &links,
                paths,
                scenery: &scenery,
                camera,
                middle,
                zoom,
                size,
                radius_of_a_dot,
            };
            canvas.painting(view.corners[0], &painting);
        } else {
            let style = if links.len() > self.x().count() { "stroke-width=\"0.6\"" } else { "" };
            canvas.lines(links.iter().map(|ends| ends.map(|end| view.spot(end))), LINK_COLOUR, style);
            for body in &bodies {
                bodies::draw(canvas, &view, body, radius_of_a_dot);
            }
            let paths = self.scene.paths.iter().map(|path| path.iter().map(|&point| view.spot(point)));
            canvas.lines(paths, PATH_COLOUR, "stroke-width=\"1.4\"");
        }
        view.draw_axes(canvas);
        if let Some(scale) = scale {
            draw_the_bar(
                canvas,
                right,
                &scale,
                cap.is_finite().then(|| values.iter().copied().fold(cap, f64::max)),
            );
        }
    }

    /// Draws what lies behind the `bodies`, and returns the part of the `scenery` that is left to be painted with them.
    fn draw_behind(
        &self,
        canvas: &mut Canvas,
        view: &View,
        mut scenery: Scenery,
        bodies: &[Painted],
    ) -> Scenery {
        let spots = |line: &Vec<Vector>| line.iter().map(|&place| view.spot(place)).collect::<Vec<_>>();
        if let Some(plane) = view.camera.plane() {
            for (shown, is_a_lid) in [(scenery.floor.take(), false), (scenery.lid.take(), true)] {
                if let Some((wall, _)) = shown.filter(|(wall, _)| plane.contains(&wall.axis)) {
                    draw_a_wall(canvas, view, wall, is_a_lid);
                }
            }
            canvas.lines(
                scenery.lines.drain(..).map(|line| spots(&line)),
                WALL_COLOURS[1],
                "stroke-dasharray=\"4 3\"",
            );
        }
        if self.scene.beat.is_empty() {
            for body in bodies {
                bodies::fill(canvas, view, body);
            }
        }
        canvas.lines(self.curves.iter().map(spots), CURVE_COLOUR, "");
        streamlines::draw(
            canvas,
            &self.scene.streamlines.iter().map(spots).collect::<Vec<_>>(),
            CURVE_COLOUR,
        );
        scenery
    }
}

/// A colour bar beside a shape that ends at `right`, with the `largest` value if that lies beyond its `scale`.
fn draw_the_bar(canvas: &mut Canvas, right: f64, scale: &Scale, largest: Option<f64>) {
    let x = right + BAR[0] + BAR[1];
    let bottom = TOP + HEIGHT;
    canvas.rectangle([[right + BAR[0], TOP], [x, bottom]], "url(#viridis)");
    Upright { x, top: TOP, bottom, labels: Side::Right }.draw(canvas, scale, None);
    if let Some(largest) = largest {
        let note = Label::new(&format!("a few reach {:.2}", Digits(largest)));
        canvas.text([right + BAR[1], bottom + NOTE_BELOW], Anchor::Start, &note, NOTE_ROOM);
    }
}

/// A `wall` that is seen edge on. It is a line then, so what lies behind it is filled.
fn draw_a_wall(canvas: &mut Canvas, view: &View, wall: Wall, is_a_lid: bool) {
    let shown = view.bounds();
    let [near, _, far, _] = wall.under(shown);
    let behind = if is_a_lid { shown.high } else { shown.low };
    let depth = Vector::unit(wall.axis) * (behind[wall.axis] - wall.at);
    let corners = [near, far, far + depth, near + depth].map(|corner| view.spot(corner));
    canvas.polygon(corners, WALL_COLOURS[0], Some(WALL_COLOURS[1]));
}
