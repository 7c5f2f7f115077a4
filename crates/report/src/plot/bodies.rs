//! Surfaces, tubes and dots, drawn from the farthest to the nearest.

use stokeslet_geometry::Vector;

use super::canvas::{Canvas, INK, Rgb};
use super::view::View;
use crate::Drawing;

/// The colour of a body that shows no values.
pub(super) const BODY_COLOUR: Rgb = Rgb([166, 196, 226]);
/// Where the light comes from: right, up and towards the viewer.
const LIGHT: Vector = Vector::new(-0.36, 0.48, 0.8);
/// The brightness of a face that the light does not reach.
const SHADE: f64 = 0.5;
/// The brightness of a tube's rim.
const RIM: f64 = 0.6;
/// A tube's lit core has this share of its width.
const CORE: f64 = 0.6;
/// No tube is drawn thinner than this.
const THINNEST: f64 = 3.5;
/// More points than this would hide each other, and get smaller dots.
const CROWD: usize = 400;
/// The radius of a point's dot.
const RADIUS: f64 = 3.0;
/// The radius of a dot among more than a [`CROWD`] of points.
const RADIUS_IN_A_CROWD: f64 = 1.8;

/// What is drawn in one stroke, by its points.
enum Piece<'a> {
    Face(&'a [usize; 3]),
    Rod(&'a [usize; 2]),
    Dot([usize; 1]),
}

impl Piece<'_> {
    fn points(&self) -> &[usize] {
        match self {
            Self::Face(corners) => &corners[..],
            Self::Rod(ends) => &ends[..],
            Self::Dot(point) => point,
        }
    }
}

/// `colour` gives that of some points together, if they have one.
pub(super) fn draw(
    canvas: &mut Canvas,
    view: &View,
    points: &[Vector],
    drawing: &Drawing,
    colour: impl Fn(&[usize]) -> Option<Rgb>,
) {
    let dots = drawing.dots(points.len()).into_iter().enumerate().filter(|&(_, is_a_dot)| is_a_dot);
    let mut pieces: Vec<_> = dots.map(|(point, _)| Piece::Dot([point])).collect();
    let radius = if pieces.len() > CROWD { RADIUS_IN_A_CROWD } else { RADIUS };
    pieces.extend(drawing.triangles.iter().map(Piece::Face));
    pieces.extend(drawing.rods.iter().map(Piece::Rod));
    let nearness = |piece: &Piece| {
        piece.points().iter().map(|&point| view.seen(points[point]).z).sum::<f64>()
            / piece.points().len() as f64
    };
    pieces.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));

    for piece in pieces {
        let own = colour(piece.points());
        let spots: Vec<_> = piece.points().iter().map(|&point| view.spot(points[point])).collect();
        match piece {
            Piece::Face(&[a, b, c]) => {
                let normal = view.seen((points[b] - points[a]).cross(points[c] - points[a]).direction());
                if normal.z > 0.0 {
                    let brightness = SHADE + (1.0 - SHADE) * normal.dot(LIGHT).max(0.0);
                    canvas.polygon(spots, &own.unwrap_or(BODY_COLOUR).shaded(brightness), None);
                }
            }
            Piece::Rod(&[first, _]) => {
                let width = (2.0 * drawing.radii[first] * view.zoom()).max(THINNEST);
                let own = own.unwrap_or(BODY_COLOUR);
                canvas.lines([spots.clone()], &own.shaded(RIM), &format!("stroke-width=\"{width:.1}\""));
                canvas.lines(
                    [spots],
                    &own.shaded(1.0),
                    &format!("stroke-width=\"{:.1}\" stroke-linecap=\"round\"", CORE * width),
                );
            }
            Piece::Dot(_) => {
                canvas.dot(spots[0], radius, &own.map_or(INK.into(), |own| own.shaded(1.0)), "none")
            }
        }
    }
}
