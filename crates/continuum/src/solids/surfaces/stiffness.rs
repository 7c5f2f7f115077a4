//! How fast the shortest waves of the surfaces relax.

use std::sync::Arc;

use stokeslet_forces::Force;
use stokeslet_geometry::Vectors;
use stokeslet_geometry::flat::{norm, scaled};

use super::Surface;
use crate::solids::Solids;
use crate::surfaces::{Rules, SingleLayer};

/// This many powers of the Jacobian reach three quarters of its fastest rate, or more.
const POWERS: usize = 6;

impl Solids {
    /// About the fastest rate of any surface at the start; 0 if there is none.
    pub(crate) fn fastest_rate(&self) -> f64 {
        let Some(degree) = self.degree() else { return 0.0 };
        let rules = Arc::new(Rules::new(degree));
        self.surfaces.iter().map(|surface| self.fastest_rate_of(surface, &rules)).fold(0.0, f64::max)
    }

    /// That of one `surface` by itself. Whatever is near it only slows it.
    fn fastest_rate_of(&self, surface: &Surface, rules: &Arc<Rules>) -> f64 {
        let force = &surface.nodal.force;
        let state = self.own_state(surface, self.model.start());
        let coordinates = 3 * surface.points.len();
        let mut mode: Vec<_> = (0..state.len()).map(|place| (place as f64).powi(2).sin()).collect();
        for _ in 0..POWERS {
            let direction = scaled(norm(&mode).max(f64::MIN_POSITIVE).recip(), &mode);
            mode.fill(0.0);
            force.add_derivative(0.0, &state, &direction, &mut mode);
            let [x, f] = [&state, &mode].map(|all| Vectors::new(&all[..coordinates], 3));
            let flow = SingleLayer::new(force, rules, self.model.kernel(), x, f).velocity_on_itself();
            mode[..coordinates].copy_from_slice(&flow);
        }
        norm(&mode)
    }
}
