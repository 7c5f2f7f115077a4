//! SVG elements, placed within the current panel.

use std::fmt;

use stokeslet_scene::{Painting, Picture};

use super::sheet::{SCALE, Sheet};
use crate::markup::{escape, pieces_of_code};

pub(super) const INK: &str = "#222";
const FONT_SIZE: f64 = 13.0;
/// A little more than the width of the usual letters in DejaVu Sans, over the font's size.
const LETTER_WIDTH: f64 = 0.58;
/// From the middle of a digit down to its baseline, over the font's size.
const HALF_DIGIT_HEIGHT: f64 = 0.35;
/// With this many linear pieces, the colour bar looks like the colour map itself.
const GRADIENT_PIECES: usize = 16;

/// A place on the page: rightwards and downwards.
pub(super) type Spot = [f64; 2];

/// The part of a text that stands at its spot.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// Text that is ready for SVG.
#[derive(Clone)]
pub(super) struct Label {
    markup: String,
    characters: usize,
}

impl Label {
    pub(super) fn new(text: &str) -> Self {
        let text = &pieces_of_code(text)
            .map(|(piece, is_code)| if is_code { format!("‘{piece}’") } else { piece.into() })
            .collect::<String>();
        Self { markup: escape(text), characters: text.chars().count() }
    }

    /// `before`, then ten to the `exponent`.
    pub(super) fn power(before: &str, exponent: i32) -> Self {
        let raised = exponent.to_string().replace('-', "−");
        let mut label = Self::new(&format!("{before}10"));
        label.markup += &format!("<tspan dy=\"-5\" font-size=\"75%\">{raised}</tspan>");
        label.characters += raised.chars().count();
        label
    }

    /// A little more than its width, for the usual letters.
    pub(super) fn width(&self) -> f64 {
        LETTER_WIDTH * FONT_SIZE * self.characters as f64
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    /// The top left corner of the current panel.
    pub(super) origin: Spot,
    elements: String,
    pictures: Vec<(Spot, Picture)>,
}

impl Canvas {
    fn place(&self, [x, y]: Spot) -> Spot {
        [x + self.origin[0], y + self.origin[1]]
    }

    pub(super) fn line(&mut self, from: Spot, to: Spot, colour: &str) {
        self.lines([[from, to]], colour, "");
    }

    /// One path of several polylines; `style` holds further attributes.
    pub(super) fn lines<L: IntoIterator<Item = Spot>>(
        &mut self,
        lines: impl IntoIterator<Item = L>,
        colour: &str,
        style: &str,
    ) {
        let mut path = String::new();
        for line in lines {
            for (index, spot) in line.into_iter().enumerate() {
                let command = if index == 0 { 'M' } else { 'L' };
                let [x, y] = self.place(spot);
                path += &format!("{command}{x:.2} {y:.2}");
            }
        }
        self.elements += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-linejoin=\"round\" {style}/>\n"
        );
    }

    /// A filled polygon. With no `edge` it gets a thin one of its own colour, which closes the seams between
    /// neighbours.
    pub(super) fn polygon(
        &mut self,
        corners: impl IntoIterator<Item = Spot>,
        fill: &str,
        edge: Option<&str>,
    ) {
        let corners: Vec<_> =
            corners.into_iter().map(|spot| self.place(spot)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        let (edge, width) = edge.map_or((fill, 0.5), |edge| (edge, 1.0));
        self.elements += &format!(
            "<path d=\"M{}Z\" fill=\"{fill}\" stroke=\"{edge}\" stroke-width=\"{width}\" stroke-linejoin=\"round\"/>\n",
            corners.join("L")
        );
    }

    /// A `painting` whose top left corner is `at`. It lies over all lines and text.
    pub(super) fn painting(&mut self, at: Spot, painting: &Painting) {
        self.pictures.push((self.place(at), painting.picture(SCALE)));
    }

    pub(super) fn dot(&mut self, at: Spot, radius: f64, fill: &str, stroke: &str) {
        let [x, y] = self.place(at);
        self.elements += &format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{stroke}\"/>\n"
        );
    }

    pub(super) fn rectangle(&mut self, [from, to]: [Spot; 2], fill: &str) {
        let [x, y] = self.place(from);
        let width = to[0] - from[0];
        let height = to[1] - from[1];
        self.elements += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\" stroke=\"{INK}\"/>\n"
        );
    }

    /// Text centred in height on `at`, made smaller if it is wider than `room`.
    pub(super) fn text(&mut self, at: Spot, anchor: Anchor, label: &Label, room: f64) {
        self.turned_text(at, anchor, label, room, 0.0);
    }

    /// Text that reads upwards and is centred on `at`, made smaller if it is longer than `room`.
    pub(super) fn upright_text(&mut self, at: Spot, label: &Label, room: f64) {
        self.turned_text(at, Anchor::Middle, label, room, -90.0);
    }

    fn turned_text(&mut self, at: Spot, anchor: Anchor, label: &Label, room: f64, degrees: f64) {
        let [x, y] = self.place(at);
        let size = FONT_SIZE * (room / label.width()).min(1.0);
        let baseline = HALF_DIGIT_HEIGHT * size;
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        self.elements += &format!(
            "<text transform=\"translate({x:.1} {y:.1}) rotate({degrees})\" y=\"{baseline:.1}\" \
             font-size=\"{size:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
            label.markup
        );
    }

    pub(super) fn finish(self, width: f64, height: f64) -> Sheet {
        let mut stops = String::new();
        for piece in 0..=GRADIENT_PIECES {
            let fraction = piece as f64 / GRADIENT_PIECES as f64;
            stops += &format!("<stop offset=\"{fraction}\" stop-color=\"{}\"/>", Rgb::on_the_scale(fraction));
        }
        let markup = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" fill=\"{INK}\">\n\
             <defs><linearGradient id=\"viridis\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">{stops}</linearGradient></defs>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}",
            self.elements
        );
        Sheet { markup, pictures: self.pictures }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rgb(pub(crate) [u8; 3]);

impl Rgb {
    /// Viridis, from 0 to 1. NaN gets the colour of 0.
    pub(crate) fn on_the_scale(fraction: f64) -> Self {
        let within = if fraction > 0.0 { fraction.min(1.0) } else { 0.0 };
        Self(colorous::VIRIDIS.eval_continuous(within).into_array())
    }

    /// This `share` of the colour, on white.
    pub(super) fn tinted(self, share: f64) -> Self {
        Self(self.0.map(|part| u8::MAX - (f64::from(u8::MAX - part) * share).round() as u8))
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}
