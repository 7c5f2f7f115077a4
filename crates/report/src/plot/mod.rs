//! Figures for print, as SVG and PNG, with their data as CSV.
//!
//! The SVG is written here because the plotting crates lack what a journal needs: true exponents on
//! log axes, equal axes, and a smooth colour bar. Bodies in 3D stand in it as pictures.

mod axes;
mod axis;
mod bodies;
mod canvas;
mod chart;
mod shape;
mod sheet;
mod streamlines;
mod ticks;
mod view;

use std::io::{self, Write};

pub use axis::Axis;
use canvas::Canvas;
pub(crate) use canvas::Rgb;
pub use chart::{Chart, Style};
pub(crate) use shape::Scene;
pub use shape::Shape;
use sheet::Sheet;
pub(crate) use streamlines::streamlines;

use crate::{Batch, OutputError, data};

/// The width of a panel.
const PANEL_WIDTH: f64 = 460.0;
/// The height of a panel without its legend.
const PANEL_HEIGHT: f64 = 360.0;
/// From the top of a panel down to its title.
const TITLE_LEVEL: f64 = 18.0;
/// A colour scale whose largest value is an outlier ends at this quantile of its values.
const TOP_QUANTILE: f64 = 0.95;
/// The largest value is an outlier if it is over this many times the [`TOP_QUANTILE`].
const OUTLIER: f64 = 2.0;

/// Where a colour scale is to end instead of at the largest of its `values`, if a few would otherwise take
/// all of it.
pub fn top_below_outliers(values: &[f64]) -> Option<f64> {
    let mut sorted: Vec<_> = values.iter().copied().filter(|value| value.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let top = *sorted.get((TOP_QUANTILE * sorted.len() as f64) as usize)?;
    (sorted[0] >= 0.0 && top > 0.0 && sorted[sorted.len() - 1] > OUTLIER * top).then_some(top)
}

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
        self.sheet().svg()
    }

    fn sheet(&self) -> Sheet {
        let mut canvas = Canvas::default();
        let mut top = 0.0;
        for first in (0..self.panels.len()).step_by(self.columns) {
            let mut height = PANEL_HEIGHT;
            for (column, number) in (first..self.panels.len()).take(self.columns).enumerate() {
                canvas.origin = [column as f64 * PANEL_WIDTH, top];
                height = height.max(self.draw(&mut canvas, number));
            }
            top += height;
        }
        // Even a figure with no panels needs a size, to become a PNG.
        let columns = self.columns.min(self.panels.len()).max(1);
        canvas.finish(columns as f64 * PANEL_WIDTH, f64::max(top, 1.0))
    }

    /// Each panel as an SVG of its own, for a page that arranges them to its width.
    pub(crate) fn panel_svgs(&self) -> Vec<String> {
        let svg = |number| {
            let mut canvas = Canvas::default();
            let height = self.draw(&mut canvas, number);
            canvas.finish(PANEL_WIDTH, height).svg()
        };
        (0..self.panels.len()).map(svg).collect()
    }

    /// Draws the panel with this `number`, and returns its height.
    fn draw(&self, canvas: &mut Canvas, number: usize) -> f64 {
        let letter = match ('a'..='z').nth(number) {
            Some(letter) if self.panels.len() > 1 => format!("({letter}) "),
            _ => String::new(),
        };
        match &self.panels[number] {
            Panel::Chart(chart) => chart.draw(canvas, &letter),
            Panel::Shape(shape) => {
                let mut shapes_of_the_row = Vec::new();
                for panel in self.panels.iter().skip(number - number % self.columns).take(self.columns) {
                    if let Panel::Shape(shape) = panel {
                        shapes_of_the_row.push(shape);
                    }
                }
                shape.draw(canvas, &letter, &shapes_of_the_row);
                PANEL_HEIGHT
            }
        }
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut lines = Vec::new();
        for (panel, letter) in self.panels.iter().zip(('a'..='z').cycle()) {
            let rows = match panel {
                Panel::Chart(chart) => chart.rows(),
                Panel::Shape(shape) => shape.rows(),
            };
            for Row { series, x, y, z, colour } in rows {
                let mut cells = vec![letter.to_string(), data::text(series)];
                cells
                    .extend([Some(x), y, z, colour].map(|value| value.map(data::number).unwrap_or_default()));
                lines.push(cells);
            }
        }
        data::write_csv(out, &["panel", "series", "x", "y", "z", "colour"], lines)
    }
}

impl Batch<'_> {
    /// Adds a figure as `name.svg` and `name.png`.
    pub fn picture(&mut self, name: &str, figure: &Figure) -> Result<(), OutputError> {
        let sheet = figure.sheet();
        self.text(&format!("{name}.svg"), &sheet.svg())?;
        self.write(&format!("{name}.png"), |out| out.write_all(&sheet.png()?))
    }

    /// Adds a figure as pictures, and its data as `name.csv`.
    pub fn figure(&mut self, name: &str, figure: &Figure) -> Result<(), OutputError> {
        self.picture(name, figure)?;
        self.write(&format!("{name}.csv"), |out| figure.write_csv(out))
    }
}

/// One point of a panel, for the figure's CSV.
struct Row<'a> {
    series: &'a str,
    x: f64,
    y: Option<f64>,
    z: Option<f64>,
    colour: Option<f64>,
}
