//! The inclination of a body on a level. It is an angle of an axis, and some shapes have no such axis.

use std::f64::consts::PI;
use std::sync::Arc;

use stokeslet_estimators::{Reading, Readout};
use stokeslet_geometry::Symmetric;
use stokeslet_integrators::Fault;
use stokeslet_model::{Objective, Quantity, ShapeMeasure};

use super::variant::Variant;

/// The longest axis is distinct if its variance exceeds the next by this share of its lead over the shortest. A level's rules
/// are not quite symmetric, and may part two equal axes by nearly as much.
const DISTINCT_AXES: f64 = 1e-3;
/// A smaller lead than this share of the variance itself is rounding, or the noise of those rules.
const SMALLEST_LEAD: f64 = 1e-7;
/// An axis that is nearer to y than this angle has no direction in the x-z plane that a level could tell.
const NEAREST_TO_Y: f64 = 1e-3;

/// A level's readout of an inclination or of its average, which refuses a final shape that has none.
struct Inclination {
    inner: Arc<dyn Readout>,
    variant: Arc<Variant>,
    objective: Objective,
}

/// The `readout` of an `objective` on the level of a `variant`, with what an inclination needs added.
pub(super) fn checked(
    readout: Arc<dyn Readout>,
    variant: &Arc<Variant>,
    objective: &Objective,
) -> Arc<dyn Readout> {
    let Some(Quantity::Shape { measure: ShapeMeasure::Inclination, .. }) =
        objective.quantity().map(Arc::as_ref)
    else {
        return readout;
    };
    Arc::new(Inclination { inner: readout, variant: variant.clone(), objective: objective.clone() })
}

/// Why a volume with this `spread` has no inclination, if it has none.
fn why_undefined(spread: Symmetric) -> Option<&'static str> {
    let [(largest, longest), (middle, _), (smallest, _)] = spread.axes();
    if largest - middle < (DISTINCT_AXES * (largest - smallest)).max(SMALLEST_LEAD * largest) {
        return Some("has no one longest axis");
    }
    (longest.x.hypot(longest.z) < NEAREST_TO_Y).then_some("has its longest axis along y")
}

impl Readout for Inclination {
    fn read(&self, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        if let Some(Quantity::Shape { body, triangles, .. }) = self.objective.quantity().map(Arc::as_ref) {
            let system = &self.variant.system;
            let body = &system.bodies[*body];
            if let Some(reason) =
                why_undefined(body.truth_on_a_level().spread(system.positions(body, state), triangles))
            {
                return Err(Fault(format!("`{}` {reason} at the end, and so has no inclination", body.name)));
            }
        }
        self.inner.read(t, state)
    }

    fn period(&self) -> Option<f64> {
        matches!(self.objective, Objective::AtTheEnd(_)).then_some(PI)
    }
}
