//! SVG elements, placed within the current panel.

use crate::markup::escape;

pub(super) const INK: &str = "#222";
pub(super) const FONT: f64 = 13.0;

pub(super) type Spot = [f64; 2];

/// Text that is ready for SVG.
#[derive(Clone)]
pub(super) struct Label {
    markup: String,
    characters: usize,
}

impl Label {
    pub(super) fn new(text: &str) -> Self {
        Self { markup: escape(text), characters: text.chars().count() }
    }

    /// `before`, then ten to the `exponent`.
    pub(super) fn power(before: &str, exponent: i32) -> Self {
        let (mut label, raised) = (Self::new(&format!("{before}10")), exponent.to_string().replace('-', "−"));
        label.markup += &format!("<tspan dy=\"-5\" font-size=\"75%\">{raised}</tspan>");
        label.characters += raised.chars().count();
        label
    }

    /// A little more than its width, for the usual letters.
    pub(super) fn width(&self) -> f64 {
        0.58 * FONT * self.characters as f64
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    pub(super) origin: Spot,
    elements: String,
}

impl Canvas {
    fn place(&self, [x, y]: Spot) -> Spot {
        [x + self.origin[0], y + self.origin[1]]
    }

    /// One path of several polylines; `style` holds further attributes.
    pub(super) fn lines<L: IntoIterator<Item = Spot>>(
        &mut self,
        lines: impl IntoIterator<Item = L>,
        colour: &str,
        style: &str,
    ) {
        let mut path = String::new();
        for (index, spot) in lines.into_iter().flat_map(|line| line.into_iter().enumerate()) {
            let [x, y] = self.place(spot);
            path += &format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' });
        }
        self.elements += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-linejoin=\"round\" {style}/>\n"
        );
    }

    pub(super) fn dot(&mut self, at: Spot, radius: f64, fill: &str, stroke: &str) {
        let [x, y] = self.place(at);
        self.elements += &format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{stroke}\"/>\n"
        );
    }

    pub(super) fn rectangle(&mut self, [from, to]: [Spot; 2], fill: &str) {
        let ([x, y], [width, height]) = (self.place(from), [to[0] - from[0], to[1] - from[1]]);
        self.elements += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\" stroke=\"{INK}\"/>\n"
        );
    }

    /// Text centred in height on `at`, made smaller if it is wider than `room`.
    pub(super) fn text(&mut self, at: Spot, anchor: &str, label: &Label, room: f64) {
        self.turned_text(at, anchor, label, room, 0.0);
    }

    pub(super) fn turned_text(&mut self, at: Spot, anchor: &str, label: &Label, room: f64, degrees: f64) {
        let ([x, y], size) = (self.place(at), FONT * (room / label.width()).min(1.0));
        self.elements += &format!(
            "<text transform=\"translate({x:.1} {y:.1}) rotate({degrees})\" y=\"{:.1}\" font-size=\"{size:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
            0.35 * size,
            label.markup
        );
    }

    pub(super) fn finish(self, [width, height]: Spot) -> String {
        let stop = |step: usize| {
            format!("<stop offset=\"{}\" stop-color=\"{}\"/>", step as f64 / 16.0, colour(step as f64 / 16.0))
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" fill=\"{INK}\">\n\
             <defs><linearGradient id=\"viridis\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">{}</linearGradient></defs>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}</svg>\n",
            (0..=16).map(stop).collect::<String>(),
            self.elements
        )
    }
}

/// Viridis, from 0 to 1.
pub(crate) fn colour(fraction: f64) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_continuous(if fraction > 0.0 { fraction.min(1.0) } else { 0.0 }))
}
