//! Curves against two axes.

use super::axis::{Axis, Frame};
use super::canvas::{Canvas, Label, Spot};
use super::{PANEL, Row};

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

    /// Adds a series. One with an empty `label` is left out of the legend.
    pub fn with(
        mut self,
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.series.push(Series { label: label.into(), style, points: points.into_iter().collect() });
        self
    }

    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        let mut name = "";
        let rows = self.series.iter().flat_map(|series| {
            name = if series.label.is_empty() { name } else { &series.label };
            let name = name;
            series.points.iter().map(move |point| {
                (name, [Some(point[0]), Some(point[1]).filter(|y| y.is_finite()), None, None])
            })
        });
        rows.collect()
    }

    /// Returns the height with the legend.
    pub(super) fn draw(&self, canvas: &mut Canvas, letter: &str) -> f64 {
        let shown = |point: &[f64; 2]| self.x.shows(point[0]) && self.y.shows(point[1]);
        let all = || self.series.iter().flat_map(|series| &series.points).filter(|point| shown(point));
        let (x, y) =
            (self.x.fit(all().map(|point| point[0]), 0.04), self.y.fit(all().map(|point| point[1]), 0.05));
        let frame = Frame { corners: [[86.0, 36.0], [PANEL[0] - 26.0, PANEL[1] - 54.0]], x, y };
        canvas.text(
            [PANEL[0] / 2.0 + 20.0, 18.0],
            "middle",
            &Label::new(&format!("{letter}{}", self.title)),
            PANEL[0] - 60.0,
        );
        frame.draw(canvas, "#e8e8e8");
        let (mut colours, mut colour, mut next) =
            (PALETTE.iter().cycle(), PALETTE[0], [50.0, PANEL[1] + 4.0]);
        let mut height = PANEL[1];
        for series in &self.series {
            if matches!(series.style, Style::Line | Style::Dotted) {
                colour = colours.next().unwrap_or(&colour);
            }
            let runs: Vec<Vec<_>> = series
                .points
                .split(|point| !shown(point))
                .map(|run| run.iter().map(|&point| frame.spot(point)).collect())
                .collect();
            series.style.draw(canvas, colour, &runs, &runs.concat());
            if !series.label.is_empty() {
                let label = Label::new(&series.label);
                if next[0] > 50.0 && next[0] + 30.0 + label.width() > PANEL[0] - 10.0 {
                    next = [50.0, next[1] + 19.0];
                }
                let [x, y] = next;
                series.style.draw(canvas, colour, &[vec![[x, y], [x + 24.0, y]]], &[[x + 12.0, y]]);
                canvas.text([x + 30.0, y], "start", &label, PANEL[0] - 90.0);
                (next[0], height) = (x + 44.0 + label.width(), y + 18.0);
            }
        }
        height
    }
}

impl Style {
    fn draw(self, canvas: &mut Canvas, colour: &str, runs: &[Vec<Spot>], marks: &[Spot]) {
        let lines = runs.iter().map(|run| run.iter().copied());
        match self {
            Self::Line | Self::Dotted => canvas.lines(lines, colour, "stroke-width=\"1.8\""),
            Self::Dashed => canvas.lines(lines, colour, "stroke-width=\"1.4\" stroke-dasharray=\"5 4\""),
            Self::Rings => marks.iter().for_each(|&mark| canvas.dot(mark, 5.0, "none", colour)),
        }
        let dotted = self == Self::Dotted || (self == Self::Line && runs.iter().all(|run| run.len() < 2));
        marks.iter().filter(|_| dotted).for_each(|&mark| canvas.dot(mark, 2.2, colour, colour));
    }
}
