//! Random formulas of size about 1, smooth or rough. In them X, Y and T stand for x, y and t at size 1.

use super::{Draw, Units};

impl Draw {
    /// A formula in quotes, for a quantity of this `unit`.
    pub(super) fn in_units(&self, formula: &str, unit: f64) -> String {
        let Units { length, time, .. } = self.units;
        let mut text = formula.replace('T', &format!("(t/{time:e})"));
        for (plain, variable) in [('X', 'x'), ('Y', 'y')] {
            text = text.replace(plain, &format!("({variable}/{length:e})"));
        }
        format!("\"{unit:e}*({text})\"")
    }

    /// `T` less a time at which something happens.
    fn since_a_feature(&mut self) -> String {
        // Users put kinks on round times, where nodes are too.
        let at = if self.chance(0.2) { self.one_of(&[0.25, 0.5]) } else { self.between(0.05, 0.95) };
        self.features.push(at);
        format!("(T - {at})")
    }

    /// A function of time with a bounded slope.
    pub(super) fn gentle_signal(&mut self) -> String {
        if !self.chance(self.roughness) {
            return format!("sin({}*T)", self.between(1.0, 8.0));
        }
        let since = self.since_a_feature();
        match self.below(5) {
            0 => format!("abs{since}"),
            1 => format!("max(0, 2*{since})"),
            2 => format!("min({since}^2, 0.5*{since}^2 + 3*{since})"),
            3 => format!("max(0, {since})^{}", self.between(1.2, 2.8)),
            _ => format!("exp(-({since}/{})^2)/20", self.magnitude(0.01, 0.1)),
        }
    }

    /// Any function of time.
    pub(super) fn signal(&mut self) -> String {
        if !self.chance(self.roughness) || self.chance(0.35) {
            return self.gentle_signal();
        }
        let since = self.since_a_feature();
        let width = self.magnitude(3e-4, 0.03);
        let height = self.magnitude(1e-4, 0.1) / width;
        match self.below(7) {
            0 => format!("{height}*exp(-({since}/{width})^2)"),
            1 => format!("{height}/(1 + ({since}/{width})^2)"),
            2 => format!("tanh({since}/{width})"),
            3 => format!("abs{since}^{}", self.between(0.3, 0.9)),
            4 => format!("{height}/cosh(min(300, abs{since}/{width}))"),
            5 => format!("{}*abs{since}", self.magnitude(1e-5, 1e-2)),
            _ => format!("sin({}*{since})", self.magnitude(20.0, 200.0)),
        }
    }

    /// A function of place, and perhaps of time. Points may cross its kinks and jets.
    fn profile(&mut self) -> String {
        let across = format!("(X - {})", self.between(-0.5, 1.0));
        if !self.chance(self.roughness / 2.0) {
            return format!("sin(2*{across} + T)");
        }
        match self.below(4) {
            0 => format!("abs{across}"),
            1 => format!("max(0, {across} - T/2)"),
            2 => format!("abs{across}^1.5"),
            _ => format!("exp(-({across}/{})^2)", self.magnitude(0.005, 0.1)),
        }
    }

    /// A formula for each component of a vector with this `unit`.
    pub(super) fn field(&mut self, unit: f64) -> String {
        let along = format!("{} + 0.5*{}", self.between(-0.6, 0.6), self.signal());
        let across = format!("0.3*{}", self.profile());
        let mut components = vec![self.in_units(&along, unit), self.in_units(&across, unit)];
        components.resize(self.dimension, "\"0\"".into());
        format!("[{}]", components.join(", "))
    }

    /// Formulas for where points go, from where they start.
    pub(super) fn path(&mut self) -> String {
        let signal = self.gentle_signal();
        let shift =
            self.in_units(&format!("0.3*({signal} - {})", signal.replace('T', "0")), self.units.length);
        let rest = if self.dimension == 2 { "\"y0\"" } else { "\"y0\", \"z0\"" };
        format!("Formula([\"x0 + {}, {rest}])", &shift[1..])
    }
}
