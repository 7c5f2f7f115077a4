//! Curves against two axes.

use super::axes::Axes;
use super::axis::Axis;
use super::canvas::{Anchor, Canvas, Label, Spot};
use super::{PANEL_HEIGHT, PANEL_WIDTH, Row, TITLE_LEVEL};

/// Where the axes stand, with room for their labels to the left and below, and for the title above.
const CORNERS: [Spot; 2] = [[86.0, 36.0], [PANEL_WIDTH - 26.0, PANEL_HEIGHT - 54.0]];
/// The middle of a chart's title.
const TITLE: Spot = [PANEL_WIDTH / 2.0 + 20.0, TITLE_LEVEL];
/// The width that a chart's title may take.
const TITLE_ROOM: f64 = PANEL_WIDTH - 60.0;
/// The share of the x range that is left free at its ends, so that no dot touches an axis.
const X_MARGIN: f64 = 0.04;
/// The share of the y range that is left free at its ends, so that no dot touches an axis.
const Y_MARGIN: f64 = 0.05;
/// The colour of the lines from the ticks across a chart.
const GRID_COLOUR: &str = "#e8e8e8";
/// The colour of a band along a series.
const BAND_COLOUR: &str = "#c4ddee";
/// The radius of a series' dots.
const DOT_RADIUS: f64 = 2.2;
/// The radius of a ring, which encloses the dot of the series before.
const RING_RADIUS: f64 = 5.0;

/// Half the width of an error bar's ends.
const CAP: f64 = 4.0;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const PALETTE: [&str; 7] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A line in the next colour.
    Line,
    /// A line with dots, in the next colour.
    Dotted,
    /// A dashed line in the colour of the series before.
    Dashed,
    /// Rings in the colour of the series before.
    Rings,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    style: Style,
    points: Vec<[f64; 2]>,
    /// How far the bar of each point reaches up and down; empty if they have none.
    bars: Vec<f64>,
    /// What a band along it means, and how far above each point that ends.
    band: Option<(String, Vec<f64>)>,
}

impl Series {
    /// The far edge of its band.
    fn edge_of_the_band(&self) -> Vec<[f64; 2]> {
        let heights = self.band.iter().flat_map(|(_, heights)| heights);
        self.points.iter().zip(heights).map(|(&[x, y], height)| [x, y + height]).collect()
    }

    /// The two ends of each bar.
    fn ends_of_bars(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        self.points.iter().zip(&self.bars).map(|(&[x, y], reach)| [[x, y - reach], [x, y + reach]])
    }
}

/// Curves against two axes. The legend stands below, where it hides nothing.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Chart {
    /// Empty axes.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Adds a series. One with an empty `label` is left out of the legend, and a single series needs none.
    pub fn with(
        mut self,
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        for &[x, y] in &points {
            self.x.make_room_for(x);
            self.y.make_room_for(y);
        }
        self.series.push(Series { label: label.into(), style, points, bars: Vec::new(), band: None });
        self
    }

    /// Gives each point of the last series an error bar, which reaches this far up and down.
    pub fn with_error_bars(mut self, reaches: impl IntoIterator<Item = f64>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.bars = reaches.into_iter().collect();
        }
        self
    }

    /// Gives the last series a band with this `label`, which reaches from each point up by one of the `heights`.
    pub(crate) fn with_band(mut self, label: &str, heights: Vec<f64>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.band = Some((label.into(), heights));
        }
        self
    }

    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = Vec::new();
        let mut name = "";
        for series in &self.series {
            // A series with no label belongs to the one before.
            if !series.label.is_empty() {
                name = &series.label;
            }
            for &[x, y] in &series.points {
                let y = y.is_finite().then_some(y);
                rows.push(Row { series: name, x, y, z: None, colour: None });
            }
        }
        rows
    }

    fn shows(&self, [x, y]: [f64; 2]) -> bool {
        self.x.shows(x) && self.y.shows(y)
    }

    fn axes(&self) -> Axes {
        let all = self.series.iter().flat_map(|series| {
            series
                .points
                .iter()
                .copied()
                .chain(series.ends_of_bars().flatten())
                .chain(series.edge_of_the_band())
        });
        let shown: Vec<_> = all.filter(|&point| self.shows(point)).collect();
        Axes {
            corners: CORNERS,
            x: self.x.fit(shown.iter().map(|point| point[0]), X_MARGIN),
            y: self.y.fit(shown.iter().map(|point| point[1]), Y_MARGIN),
        }
    }

    /// Returns the height with the legend.
    pub(super) fn draw(&self, canvas: &mut Canvas, letter: &str) -> f64 {
        canvas.text(TITLE, Anchor::Middle, &Label::new(&format!("{letter}{}", self.title)), TITLE_ROOM);
        let axes = self.axes();
        axes.draw(canvas, GRID_COLOUR);

        let mut legend = Legend::new();
        let mut colour = PALETTE[0];
        let mut colours_used = 0;
        for series in &self.series {
            if matches!(series.style, Style::Line | Style::Dotted) {
                colour = PALETTE[colours_used % PALETTE.len()];
                colours_used += 1;
            }
            let mut pieces: Vec<Vec<Spot>> = Vec::new();
            for piece in series.points.split(|&point| !self.shows(point)) {
                pieces.push(piece.iter().map(|&point| axes.spot(point)).collect());
            }
            if let Some((label, _)) = &series.band {
                let outline =
                    series.points.iter().copied().chain(series.edge_of_the_band().into_iter().rev());
                canvas.polygon(outline.map(|point| axes.spot(point)), BAND_COLOUR, None);
                legend.add(canvas, label, |canvas, ends| {
                    canvas.lines([ends], BAND_COLOUR, "stroke-width=\"10\"")
                });
            }
            series.style.draw(canvas, colour, &pieces, &pieces.concat());
            for ends in series.ends_of_bars().filter(|ends| ends.iter().all(|&end| self.shows(end))) {
                let ends = ends.map(|end| axes.spot(end));
                let caps = ends.map(|[x, y]| [[x - CAP, y], [x + CAP, y]]);
                canvas.lines([ends, caps[0], caps[1]], colour, "stroke-width=\"1.4\"");
            }
            if self.series.len() > 1 && !series.label.is_empty() {
                legend.add(canvas, &series.label, |canvas, [[left, y], [right, _]]| {
                    series.style.draw(
                        canvas,
                        colour,
                        &[vec![[left, y], [right, y]]],
                        &[[(left + right) / 2.0, y]],
                    );
                });
            }
        }
        legend.bottom
    }
}

/// Entries that fill lines below the axes, each a sample of a series and then its label.
struct Legend {
    next: Spot,
    bottom: f64,
}

impl Legend {
    const LEFT: f64 = 50.0;
    const RIGHT: f64 = PANEL_WIDTH - 10.0;
    const FIRST_LEVEL: f64 = PANEL_HEIGHT + 4.0;
    const LINE_HEIGHT: f64 = 19.0;
    const BOTTOM_MARGIN: f64 = 18.0;
    const SAMPLE_LENGTH: f64 = 24.0;
    const LABEL_INDENT: f64 = 30.0;
    const ENTRY_GAP: f64 = 14.0;

    fn new() -> Self {
        Self { next: [Self::LEFT, Self::FIRST_LEVEL], bottom: PANEL_HEIGHT }
    }

    /// Adds a `label`, after a sample that is drawn between two ends.
    fn add(
        &mut self,
        canvas: &mut Canvas,
        label: &str,
        draw_the_sample: impl FnOnce(&mut Canvas, [Spot; 2]),
    ) {
        let label = Label::new(label);
        let [mut x, mut y] = self.next;
        if x > Self::LEFT && x + Self::LABEL_INDENT + label.width() > Self::RIGHT {
            x = Self::LEFT;
            y += Self::LINE_HEIGHT;
        }
        draw_the_sample(canvas, [[x, y], [x + Self::SAMPLE_LENGTH, y]]);
        let room = Self::RIGHT - Self::LEFT - Self::LABEL_INDENT;
        canvas.text([x + Self::LABEL_INDENT, y], Anchor::Start, &label, room);
        self.next = [x + (Self::LABEL_INDENT + Self::ENTRY_GAP) + label.width(), y];
        self.bottom = y + Self::BOTTOM_MARGIN;
    }
}

impl Style {
    fn draw(self, canvas: &mut Canvas, colour: &str, pieces: &[Vec<Spot>], marks: &[Spot]) {
        let lines = pieces.iter().map(|piece| piece.iter().copied());
        match self {
            Self::Line | Self::Dotted => canvas.lines(lines, colour, "stroke-width=\"1.8\""),
            Self::Dashed => canvas.lines(lines, colour, "stroke-width=\"1.4\" stroke-dasharray=\"5 4\""),
            Self::Rings => {
                for &mark in marks {
                    canvas.dot(mark, RING_RADIUS, "none", colour);
                }
            }
        }
        let is_invisible_line = self == Self::Line && pieces.iter().all(|piece| piece.len() < 2);
        if self == Self::Dotted || is_invisible_line {
            for &mark in marks {
                canvas.dot(mark, DOT_RADIUS, colour, colour);
            }
        }
    }
}
