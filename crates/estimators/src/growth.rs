//! How far some modes have grown along a run.

/// The logarithm of each mode's growth since it was last at its smallest.
#[derive(Clone, Default)]
pub struct Growth {
    of_modes: Vec<f64>,
    largest: f64,
}

impl Growth {
    /// Lets each mode grow at its own of some `rates` for a `duration`. One that decays falls no lower than it began, since
    /// flaws seed it anew.
    pub fn add(&mut self, duration: f64, rates: &[f64]) {
        self.of_modes.resize(rates.len(), 0.0);
        for (growth, rate) in self.of_modes.iter_mut().zip(rates) {
            *growth = (*growth + duration * rate).max(0.0);
            self.largest = self.largest.max(*growth);
        }
    }

    /// The most that any has reached at any time.
    pub fn largest(&self) -> f64 {
        self.largest
    }
}
