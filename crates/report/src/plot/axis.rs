//! Axes: their ranges, ticks and frame.

use super::canvas::{Canvas, INK, Label, Spot};

/// An axis with its label.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    log: bool,
}

impl Axis {
    /// An ordinary axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false }
    }

    /// A logarithmic axis. Values below 1e-20, zero among them, leave a gap.
    pub fn log(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: true }
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        value.abs() < 1e300 && (!self.log || value >= 1e-20)
    }

    /// The scale that holds `values`, with this fraction of their range to spare at each end.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let mapped = values
            .filter(|&value| self.shows(value))
            .map(|value| if self.log { value.log10() } else { value });
        let [low, high] = mapped
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)]);
        let [low, high] = if low <= high { [low, high] } else { [0.0, 1.0] };
        let size = if self.log { 1.0 } else { low.abs().max(high.abs()) };
        let spare = if high - low > 1e-9 * size + 1e-300 {
            margin * (high - low)
        } else if size > 1e-290 {
            size / 2.0
        } else {
            1.0
        };
        Scale { label: self.label.clone(), log: self.log, low: low - spare, high: high + spare }
    }
}

pub(super) struct Scale {
    label: String,
    log: bool,
    low: f64,
    high: f64,
}

impl Scale {
    /// From 0 at the low end to 1 at the high end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        (if self.log { value.log10() } else { value } - self.low) / (self.high - self.low)
    }

    /// The axis's label, and ticks as fractions with their labels. The labels fit within `length`.
    pub(super) fn ticks(&self, length: f64) -> (Label, Vec<(f64, Label)>) {
        let fits = |(_, ticks): &(Label, Vec<(f64, Label)>)| {
            ticks.windows(2).all(|pair| {
                (pair[1].0 - pair[0].0) * length > (pair[0].1.width() + pair[1].1.width()) / 2.0 + 6.0
            })
        };
        let with = |most: f64| {
            if self.log && self.high - self.low > 0.6 { self.log_ticks(most) } else { self.even_ticks(most) }
        };
        [7.0, 5.0, 3.0].into_iter().map(with).find(fits).unwrap_or_else(|| with(2.0))
    }

    fn log_ticks(&self, most: f64) -> (Label, Vec<(f64, Label)>) {
        let span = self.high - self.low;
        let (stride, digits) =
            ((span / (most + 2.0)).ceil() as i32, if span < 2.0 { &[1, 2, 5][..] } else { &[1] });
        let plain = span < 2.0 && self.low > -3.0 && self.high < 4.0;
        let tick = |exponent: i32, digit: i32| {
            let value = f64::from(digit) * 10f64.powi(exponent);
            let label = match digit {
                _ if plain => Label::new(&format!("{value:.*}", exponent.min(0).unsigned_abs() as usize)),
                1 => Label::power("", exponent),
                _ => Label::power(&format!("{digit}×"), exponent),
            };
            (self.fraction(value), label)
        };
        let exponents =
            (self.low.floor() as i32..=self.high.ceil() as i32).filter(|exponent| exponent % stride == 0);
        let ticks = exponents.flat_map(|exponent| digits.iter().map(move |&digit| tick(exponent, digit)));
        (Label::new(&self.label), ticks.filter(|(at, _)| (0.0..=1.0).contains(at)).collect())
    }

    fn even_ticks(&self, most: f64) -> (Label, Vec<(f64, Label)>) {
        let [low, high] = [self.low, self.high].map(|end| if self.log { 10f64.powf(end) } else { end });
        let decade = 10f64.powf(((high - low) / most).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * decade)
            .find(|step| (high - low) / step <= most)
            .unwrap_or(10.0 * decade);
        // Many shared digits go into the label as an offset, and a large or small size as a factor.
        let offset = if low.abs().min(high.abs()) > 2e3 * step { (low / step).ceil() * step } else { 0.0 };
        let size = (low - offset).abs().max((high - offset).abs()).log10().floor() as i32;
        let exponent = if (-2..4).contains(&size) { 0 } else { size };
        let unit = 10f64.powi(exponent);
        let decimals = |step: f64| (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let tick = |n: i64| {
            let value = n as f64 * step;
            (
                self.fraction(value),
                Label::new(
                    &format!("{:.*}", decimals(step / unit), (value - offset) / unit).replace('-', "−"),
                ),
            )
        };
        let name = match offset {
            0.0 => self.label.clone(),
            _ => format!(
                "{} {} {:.*}",
                self.label,
                if offset > 0.0 { '−' } else { '+' },
                decimals(step),
                offset.abs()
            ),
        };
        let label = if exponent == 0 {
            Label::new(&name)
        } else {
            Label::power(&format!("{name}, in units of "), exponent)
        };
        (label, ((low / step).ceil() as i64..=(high / step).floor() as i64).map(tick).collect())
    }
}

/// A rectangle with two scales.
pub(super) struct Frame {
    /// Top left and bottom right.
    pub(super) corners: [Spot; 2],
    pub(super) x: Scale,
    pub(super) y: Scale,
}

impl Frame {
    pub(super) fn spot(&self, [x, y]: [f64; 2]) -> Spot {
        let [[left, top], [right, bottom]] = self.corners;
        [left + self.x.fraction(x) * (right - left), bottom - self.y.fraction(y) * (bottom - top)]
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, grid: &str) {
        let [[left, top], [right, bottom]] = self.corners;
        let (label, ticks) = self.x.ticks(right - left);
        for (fraction, label) in ticks {
            let x = left + fraction * (right - left);
            canvas.lines([[[x, top], [x, bottom]]], grid, "");
            canvas.lines([[[x, bottom], [x, bottom + 4.0]]], INK, "");
            canvas.text([x, bottom + 16.0], "middle", &label, f64::INFINITY);
        }
        canvas.text([(left + right) / 2.0, bottom + 37.0], "middle", &label, right - left + 40.0);
        draw_upright(canvas, &self.y, [left, top, bottom], -1.0, Some((right, grid)));
        canvas.rectangle(self.corners, "none");
    }
}

/// An upright axis at `x`, labelled to the left (`side` -1) or to the right (1).
pub(super) fn draw_upright(
    canvas: &mut Canvas,
    scale: &Scale,
    [x, top, bottom]: [f64; 3],
    side: f64,
    grid: Option<(f64, &str)>,
) {
    let (label, ticks) = scale.ticks(f64::INFINITY);
    let widest = ticks.iter().map(|(_, label)| label.width()).fold(0.0, f64::max).min(52.0);
    for (fraction, label) in ticks {
        let y = bottom - fraction * (bottom - top);
        grid.iter().for_each(|&(to, colour)| canvas.lines([[[x, y], [to, y]]], colour, ""));
        canvas.lines([[[x, y], [x + 4.0 * side, y]]], INK, "");
        canvas.text([x + 7.0 * side, y], if side < 0.0 { "end" } else { "start" }, &label, 52.0);
    }
    canvas.turned_text(
        [x + (widest + 21.0) * side, (top + bottom) / 2.0],
        "middle",
        &label,
        (bottom - top).max(260.0) + 20.0,
        -90.0,
    );
}
