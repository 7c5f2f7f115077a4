//! Bodies in 2D, as lines and dots.

use stokeslet_scene::{Look, Painted, colour_of_a_body};

use super::canvas::{Canvas, Rgb};
use super::view::View;

/// The width of a line.
const WIDTH: f64 = 3.0;
/// The inside of a solid has this share of its colour, and the fluid within a membrane the second.
const TINTS: [f64; 2] = [0.6, 0.15];
/// The colour of a container's wall.
const CONTAINER: &str = "#5a7d9b";

/// Fills the inside of a `body`, if it has one.
pub(super) fn fill(canvas: &mut Canvas, view: &View, Painted { skin, vertices, .. }: &Painted) {
    if matches!(skin.look, Look::Outline) && !skin.is_see_through {
        let colour = Rgb(colour_of_a_body(skin.number)).tinted(TINTS[usize::from(!skin.is_solid)]);
        canvas.polygon(vertices.iter().map(|&vertex| view.spot(vertex)), &colour.to_string(), None);
    }
}

/// Draws a `body`. Its dots, if it has any, have this `radius`.
pub(super) fn draw(
    canvas: &mut Canvas,
    view: &View,
    Painted { skin, vertices, colours }: &Painted,
    radius: f64,
) {
    let spots: Vec<_> = vertices.iter().map(|&vertex| view.spot(vertex)).collect();
    let style = format!("stroke-width=\"{WIDTH}\" stroke-linecap=\"round\"");
    if matches!(skin.look, Look::Dots) {
        for (&spot, &colour) in spots.iter().zip(colours) {
            canvas.dot(spot, radius, &Rgb(colour).to_string(), "none");
        }
    } else if skin.is_see_through {
        canvas.lines([spots], CONTAINER, &style);
    } else {
        // Sides of one colour make one line.
        let mut first = 0;
        for alike in colours[1..].chunk_by(|a, b| a == b) {
            canvas.lines([spots[first..=first + alike.len()].to_vec()], &Rgb(alike[0]).to_string(), &style);
            first += alike.len();
        }
    }
}
