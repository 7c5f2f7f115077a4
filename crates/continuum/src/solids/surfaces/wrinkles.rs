//! How fast a surface would wrinkle. A real one has flaws for wrinkles to grow from, even where a symmetric level has none.

use super::Surface;
use crate::solids::Solids;
use crate::surfaces::Tensions;

/// A surface has at least two wrinkles round it. They count up to about as many as its points and its levels can show.
const WRINKLES: [f64; 2] = [2.0, 20.0];
/// Under the mean tension, wrinkles show once they have grown by the exponential of this, which is 20.
const GROWTH_ALL_OVER: f64 = 3.0;
/// Under the tension of one place in one direction it takes a million, since a wrinkle spans more than that place.
const GROWTH_IN_ONE_PLACE: f64 = 14.0;

impl Solids {
    /// The [`Self::wrinkling`] of all surfaces, one after another.
    pub(crate) fn wrinkling_of_all(&self, state: &[f64]) -> Vec<f64> {
        self.surfaces.iter().flat_map(|surface| self.wrinkling(surface, state)).collect()
    }

    /// The rates at which the wrinkles of a `surface` grow in a `state`: all over it, and then at each place in each of a few
    /// directions. Each is a share of the growth at which they show, and is negative where they are smoothed out.
    pub(crate) fn wrinkling(&self, surface: &Surface, state: &[f64]) -> Vec<f64> {
        let force = &surface.nodal.force;
        let bending = force.elasticity.bending();
        let [fewest, most] = WRINKLES.map(|count| count / force.size);
        // Under a tension T, the wrinkle with the wave number q decays at (T q + k q³)/4μ.
        let growth = |tension: f64| {
            let fastest = if bending > 0.0 { (tension.abs() / (3.0 * bending)).sqrt() } else { most };
            let wave_number = fastest.clamp(fewest, most);
            -(tension + bending * wave_number.powi(2)) * wave_number / (4.0 * self.model.kernel().viscosity())
        };
        let Tensions { mean, directed } = force.tensions(&self.own_state(surface, state));
        let in_places = directed.into_iter().map(|tension| growth(tension) / GROWTH_IN_ONE_PLACE);
        [growth(mean) / GROWTH_ALL_OVER].into_iter().chain(in_places).collect()
    }
}
