//! Figures for print, as SVG and PNG, with their data as CSV.
//!
//! The SVG is written here because the plotting crates lack what a journal needs: true exponents on
//! log axes, equal axes, and a smooth colour bar.

mod axis;
mod canvas;
mod chart;
mod png;
mod shape;
mod streamlines;
mod view;

use std::io::{self, Write};

pub use axis::Axis;
use canvas::Canvas;
pub(crate) use canvas::colour;
pub use chart::{Chart, Style};
pub use shape::Shape;
pub(crate) use streamlines::streamlines;

use crate::{Batch, OutputError, data};

/// The size of a panel without its legend.
const PANEL: [f64; 2] = [460.0, 360.0];

/// One plot of a figure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Panel {
    /// Curves against two axes.
    Chart(Chart),
    /// Points in space.
    Shape(Shape),
}

impl From<Chart> for Panel {
    fn from(chart: Chart) -> Self {
        Self::Chart(chart)
    }
}

impl From<Shape> for Panel {
    fn from(shape: Shape) -> Self {
        Self::Shape(shape)
    }
}

/// Panels in rows, with a caption.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) caption: String,
    pub(crate) parameters: Vec<String>,
    columns: usize,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure with this many `columns` and no panels yet.
    pub fn new(caption: impl Into<String>, columns: usize) -> Self {
        Self { caption: caption.into(), parameters: Vec::new(), columns: columns.max(1), panels: Vec::new() }
    }

    /// Adds panels. Shapes in one row share their axes and their colour scale.
    pub fn with<P: Into<Panel>>(mut self, panels: impl IntoIterator<Item = P>) -> Self {
        self.panels.extend(panels.into_iter().map(Into::into));
        self
    }

    /// Adds a line on how the figure was computed.
    pub fn computed_with(mut self, parameters: impl Into<String>) -> Self {
        self.parameters.push(parameters.into());
        self
    }

    /// The figure as SVG.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::default();
        let mut top = 0.0;
        let mut letters = ('a'..='z')
            .map(|letter| if self.panels.len() > 1 { format!("({letter}) ") } else { String::new() });
        for row in self.panels.chunks(self.columns) {
            let shapes: Vec<_> = row
                .iter()
                .filter_map(|panel| if let Panel::Shape(shape) = panel { Some(shape) } else { None })
                .collect();
            let mut height = PANEL[1];
            for (column, panel) in row.iter().enumerate() {
                canvas.origin = [column as f64 * PANEL[0], top];
                let letter = letters.next().unwrap_or_default();
                match panel {
                    Panel::Chart(chart) => height = height.max(chart.draw(&mut canvas, &letter)),
                    Panel::Shape(shape) => shape.draw(&mut canvas, &letter, &shapes),
                }
            }
            top += height;
        }
        canvas.finish([self.columns.min(self.panels.len()).max(1) as f64 * PANEL[0], top.max(1.0)])
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.panels.iter().zip(('a'..='z').cycle()).flat_map(|(panel, letter)| {
            let rows = match panel {
                Panel::Chart(chart) => chart.rows(),
                Panel::Shape(shape) => shape.rows(),
            };
            rows.into_iter().map(move |(series, values)| {
                let numbers = values.map(|value| value.map(data::number).unwrap_or_default());
                [letter.to_string(), data::text(series)].into_iter().chain(numbers).collect()
            })
        });
        data::write_csv(out, &["panel", "series", "x", "y", "z", "colour"], rows)
    }
}

impl Batch<'_> {
    /// Adds a figure as `name.svg` and `name.png`.
    pub fn picture(&mut self, name: &str, figure: &Figure) -> Result<(), OutputError> {
        let svg = figure.svg();
        self.text(&format!("{name}.svg"), &svg)?;
        self.write(&format!("{name}.png"), |out| out.write_all(&png::render(&svg)?))
    }

    /// Adds a figure as pictures, and its data as `name.csv`.
    pub fn figure(&mut self, name: &str, figure: &Figure) -> Result<(), OutputError> {
        self.picture(name, figure)?;
        self.write(&format!("{name}.csv"), |out| figure.write_csv(out))
    }
}

/// A series' name, and its x, y, z and colour.
type Row<'a> = (&'a str, [Option<f64>; 4]);
