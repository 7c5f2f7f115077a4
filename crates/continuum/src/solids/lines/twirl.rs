//! The spin of the cross-sections of a filament that has no frames. Nothing twists it, so each spins until
//! the fluid exerts no torque on it.

use std::f64::consts::PI;

use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::{add_scaled, max_norm};
use stokeslet_integrators::{DenseFactors, Factors, Fault};

use super::{Obstacle, SmoothFunctions};
use crate::solids::assembly::Solution;
use crate::solids::centreline::across;
use crate::solids::configuration::Configuration;
use crate::solids::layers::Layers;

/// The spins have settled once they would change a surface's speed by less than this share of the flow. What is
/// left reaches the centreline only through its bends, and so as a tenth of that or less.
const SETTLED: f64 = 3e-3;
/// Each correction leaves a third of the one before, or less. More than this many would be lost in the slip.
const MOST_CORRECTIONS: usize = 8;

/// Solves a `configuration`, and gives the cross-sections of its filaments their free spins.
pub(in crate::solids) fn solve_with_free_spins(
    layers: &Layers,
    configuration: &mut Configuration,
) -> Result<Solution, Fault> {
    let solve = |configuration: &Configuration, earlier| {
        configuration.assembled(layers, |assembly, demand| assembly.solve(demand, earlier))
    };
    let mut solution = solve(configuration, None)?;
    let mut filaments = Vec::new();
    for (number, line) in layers.solids.lines.iter().enumerate() {
        if line.slender.is_elastic() && line.slender.radius() > 0.0 && line.rod.is_none() {
            let functions = SmoothFunctions::new(line, layers.smooth_intervals[number]);
            filaments.push((number, vec![0.0; functions.count()], functions));
        }
    }
    if filaments.is_empty() {
        return Ok(solution);
    }
    let speed = configuration.assembled(layers, |assembly, demand| assembly.slip(demand, &solution)).scale;
    for _ in 0..MOST_CORRECTIONS {
        let mut has_settled = true;
        for (number, spins, functions) in &mut filaments {
            let changes = Filament { layers, configuration, solution: &solution, number: *number }
                .changes(functions, spins);
            let radius = layers.solids.lines[*number].slender.radius();
            has_settled &= radius * max_norm(&functions.values(&changes)) <= SETTLED * speed;
            add_scaled(spins, 1.0, &changes);
        }
        if has_settled {
            break;
        }
        for (number, spins, functions) in &filaments {
            configuration.lines[*number].set_twirls(&functions.values(spins));
        }
        solution = solve(configuration, Some(solution))?;
    }
    Ok(solution)
}

/// One filament in a solved flow.
struct Filament<'a> {
    layers: &'a Layers,
    configuration: &'a Configuration,
    solution: &'a Solution,
    number: usize,
}

impl Filament<'_> {
    /// The changes of the coefficients of its `spins` that would leave no torque on a straight cylinder in open
    /// fluid. A root spins with what it stands in.
    fn changes(&self, functions: &SmoothFunctions, spins: &[f64]) -> Vec<f64> {
        let solids = &*self.layers.solids;
        let line = &solids.lines[self.number];
        let part = solids.solids.len() + self.number;
        let centreline = &self.configuration.lines[self.number].centreline;
        let sources = self.solution.sources_of_a_line(&self.configuration.parts, part, 3);
        let radius = line.slender.radius();
        let resistance = 4.0 * PI * solids.model.kernel().viscosity() * radius.powi(2) * centreline.length();
        let mut wanted: Vec<_> =
            functions.works_of(&sources, centreline).of_spins.iter().map(|work| -work / resistance).collect();
        let mut matrix = functions.overlaps();
        for ((function, point), root) in functions.ends().into_iter().zip(line.roots) {
            if let Some(root) = root {
                matrix.row_mut(function).fill(0.0);
                matrix[(function, function)] = 1.0;
                wanted[function] = self.spin_of(root, point) - spins[function];
            } else {
                // A cap resists about as one more radius of the cylinder would.
                matrix[(function, function)] += radius / centreline.length();
            }
        }
        DenseFactors::new(&matrix).solve(&wanted)
    }

    /// The spin about the tangent at a `point` that a `root` has there.
    fn spin_of(&self, root: Obstacle, point: usize) -> f64 {
        let Obstacle::Solid(solid) = root else { return 0.0 };
        let solids = &*self.layers.solids;
        let centreline = &self.configuration.lines[self.number].centreline;
        let tangent = centreline.tangent(point);
        let arm = across(tangent, Vector::unit(0)) * solids.lines[self.number].slender.radius();
        let given = |place| self.configuration.given(solids, solid, place);
        let center = centreline.places.values[point];
        let of_its_path = arm.cross(given(center + arm) - given(center)) / arm.length_squared();
        (of_its_path + self.solution.motions[solid].angular).dot(tangent)
    }
}
