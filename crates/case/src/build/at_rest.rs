//! A case's solids, alone in its fluid at rest: what their resistance is a property of.

use std::path::Path;
use std::sync::Arc;

use stokeslet_geometry::Vector;
use stokeslet_model::Solver;

use super::{Asked, Setup, resolve};
use crate::format::{Against, Case, Estimate, Goal, Output};
use crate::require::{self, Checked, Under, positive, refuse, require};
use crate::resolve::Physics;
use crate::{Code, Resources, Warning};

/// The matrices are dense and each column is a solve, so more solids than this would never finish.
const MOST_SOLIDS: usize = 500;

/// A valid question about resistance.
pub struct AtRest {
    /// The solids held still at one instant, with no forces and no flow. Any container follows them.
    pub setup: Setup,
    /// For each solid, the point that its motion and its torque refer to.
    pub about: Vec<Vector>,
    /// How the blobs' forces are found.
    pub solver: Solver,
}

impl AtRest {
    /// The solids of `case`, each `about` this point or else about its centre. A `precision` lifts the limit
    /// on work.
    pub fn new(
        case: &Case,
        folder: &Path,
        resources: &Resources,
        about: Option<&[f64]>,
        precision: Option<f64>,
    ) -> Checked<Self> {
        // The whole case is validated first, so that a mistake is found where it stands.
        let whole = resolve(case, Physics::of(case).at_one_instant(), folder, resources)?;
        Setup::build(&whole, Asked { estimate: None, output: &case.output, average_unit: None }, resources)?;
        let about =
            about.map(|point| require::vector(point, whole.dimension())).transpose().map_err(|error| {
                error.remedy("give the point that the matrices refer to one coordinate for each axis")
            })?;
        let precision = precision.map(positive).transpose()?;

        let (solids, others): (Vec<_>, Vec<_>) = whole
            .sampled
            .iter()
            .filter(|body| !body.role.is_a_container)
            .partition(|body| body.role.moves_as_a_whole());
        let remedy = "give a body `motion: Rigid()` or `motion: Prescribed()`";
        require(!solids.is_empty(), "no body is a solid", remedy).under("bodies")?;
        if let Some(endless) = solids.iter().find(|body| body.lap.is_some()) {
            let cause = format!(
                "`{}` closes through the period, so it can neither turn nor move across itself",
                endless.name()
            );
            return refuse(cause, "`run` the case with the goal `Force`")
                .under(endless.entry.index)
                .under("bodies");
        }
        require::count(solids.len(), 1, MOST_SOLIDS).under("bodies")?;

        let against = case.estimate.as_ref().map_or(Against::Discrete, |settings| settings.against);
        let against = if precision.is_some() { Against::Continuum } else { against };
        let settings = Estimate { goal: Goal::Power, against, precision, ..Estimate::default() };
        let asked = Asked { estimate: Some(&settings), output: &Output::default(), average_unit: None };

        let mut setup = Setup::build(&Arc::new(whole.at_rest()?), asked, resources)?;
        let is_a_tube = |points| setup.model.tubes().iter().any(|tube| tube.points() == points);
        for body in setup.bodies.iter().filter(|body| !is_a_tube(body.points.clone())) {
            let cause = format!("nothing resists some spin of `{}`", body.name);
            let remedy = "it needs two distinct points in 2D, and in 3D three that are not on one line, or eight on a `Line`";
            require(setup.start().part(body.points.clone()).show_every_turn(), cause, remedy)
                .under("bodies")?;
        }
        if let Some(first) = others.first() {
            let text = format!(
                "only solids have a resistance, so `{}` and any other free body are left out",
                first.name()
            );
            setup.warnings.push(Warning::new(Code::NotASolid, text));
        }
        let centers = match &setup.reference {
            Ok(reference) => reference.centroids(),
            Err(_) => {
                setup.bodies.iter().map(|body| setup.start().part(body.points.clone()).mean()).collect()
            }
        };
        Ok(Self {
            about: centers.into_iter().take(solids.len()).map(|center| about.unwrap_or(center)).collect(),
            solver: whole.fluid.solver,
            setup,
        })
    }
}
