//! Boundary elements on a surface: a constant traction on each panel, fitted at its middle. From near, a panel is
//! integrated exactly, and from afar it is four point forces.

mod element;
mod matrix;

use std::f64::consts::{PI, SQRT_2};

use rayon::prelude::*;
use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::solid::Panel;
use stokeslet_geometry::{Nearest, Vector, Vectors, flatten};

use super::{Fit, Sites, share_of_each};
use element::Element;
pub(super) use element::SOURCES_PER_PANEL;
use matrix::Matrix;
pub(super) use matrix::{MOST_AS_A_WHOLE, MOST_IN_A_BLOCK};

/// The slip is looked at in this many places on each panel.
const TEST_POINTS_OF_A_PANEL: usize = 2;
/// This many of those places give its mean to a few percent.
const MOST_TEST_POINTS: usize = 1000;
/// A slip that keeps to the direction of the traction cancels nowhere, as at an edge. This share of it counts again.
const SHARE_OF_ONE_SIGN: f64 = 0.6;
/// Multiples of these, less their whole parts, fill a square evenly. They are powers of the plastic number.
const STEPS_IN_A_SQUARE: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// `P` is a constant. `E` solves for the forces of each block of panels by itself, and shares each force among
/// its panel's sources.
pub(super) struct Panels {
    sites: Sites,
    matrix: Matrix,
    /// `1/8πμ`.
    mobility: f64,
}

impl Panels {
    pub(super) fn new(panels: Vec<Panel>, viscosity: f64) -> Self {
        let nodes: Vec<_> = panels.iter().map(|panel| panel.middle).collect();
        let elements: Vec<_> = panels.into_par_iter().map(|panel| Element::new(&panel)).collect();
        let test_point = |(point, panel): (usize, usize)| {
            let in_the_square = STEPS_IN_A_SQUARE.map(|step| (0.5 + step * point as f64).fract());
            elements[panel].place(in_the_square)
        };
        let sites = Sites {
            sources: elements.iter().flat_map(|element| element.rule.map(|(source, _)| source)).collect(),
            test_points: tested(elements.len()).enumerate().map(test_point).collect(),
            are_panels: true,
            ..Sites::default()
        };
        let matrix = Matrix::new(elements, &nodes);
        Self { sites: Sites { nodes, ..sites }, matrix, mobility: 1.0 / (8.0 * PI * viscosity) }
    }

    /// The factor from the unknowns to the right-hand side of the matrix.
    fn per_unknown(&self) -> f64 {
        (self.mobility * share_of_each(&self.sites.nodes)).recip()
    }
}

/// Which of these many `panels` each test point lies on. An even stride could meet the same side of each patch.
fn tested(panels: usize) -> impl Iterator<Item = usize> + Clone {
    let count = MOST_TEST_POINTS.min(TEST_POINTS_OF_A_PANEL * panels);
    (0..count).map(move |point| {
        let offset = (point as f64 * SQRT_2).fract();
        ((point as f64 + offset) / count as f64 * panels as f64) as usize
    })
}

/// The force of a `panel`, from the `forces` of all sources.
fn force_of(panel: usize, forces: &[f64]) -> Vector {
    Vectors::new(forces, 3).part(SOURCES_PER_PANEL * panel..SOURCES_PER_PANEL * (panel + 1)).iter().sum()
}

impl Fit for Panels {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        scaled(share_of_each(&self.sites.nodes), &u)
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        let right: Vec<_> = Vectors::new(y, 3).iter().map(|y| y * self.per_unknown()).collect();
        let panels = self.matrix.elements.iter().zip(self.matrix.solved_in_blocks(&right));
        flatten(panels.flat_map(|(element, force)| element.rule.map(|(_, share)| force * share)), 3)
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        let mean = |(element, own): (&Element, &[f64])| {
            element.rule.iter().zip(Vectors::new(own, 3).iter()).map(|(&(_, share), w)| w * share).sum()
        };
        let means: Vec<_> =
            self.matrix.elements.iter().zip(w.chunks(3 * SOURCES_PER_PANEL)).map(mean).collect();
        scaled(self.per_unknown(), &flatten(self.matrix.solved_in_transposed_blocks(&means), 3))
    }

    fn lack_at_the_nodes(&self, _y: &[f64], forces: &[f64]) -> Option<Vec<f64>> {
        let of_panels: Vec<_> = (0..self.sites.nodes.len()).map(|panel| force_of(panel, forces)).collect();
        Some(scaled(self.mobility, &flatten(self.matrix.lack(&of_panels), 3)))
    }

    fn lack_at(&self, place: Vector, forces: &[f64]) -> Vector {
        self.matrix.lack_at(place, |panel| force_of(panel, forces)) * self.mobility
    }

    /// Each place has the mean over the panels that are nearer to it than to any other, which stays finite at an edge. One
    /// that has none takes its nearest.
    fn densities_near(&self, places: &[Vector], forces: &[f64]) -> Option<Vec<(Vector, Vector)>> {
        let [to_places, to_panels] = [places, &self.sites.nodes[..]]
            .map(|all| Nearest::new(Vectors::new(&flatten(all.iter().copied(), 3), 3)));
        let mut panels_of_each = vec![Vec::new(); places.len()];
        for (panel, &middle) in self.sites.nodes.iter().enumerate() {
            panels_of_each[to_places.to(middle)?].push(panel);
        }
        let mut densities = Vec::new();
        for (mut panels, &place) in panels_of_each.into_iter().zip(places) {
            if panels.is_empty() {
                panels.push(to_panels.to(place)?);
            }
            let elements = || panels.iter().map(|&panel| &self.matrix.elements[panel]);
            let area: f64 = elements().map(|element| element.area).sum();
            let force: Vector = panels.iter().map(|&panel| force_of(panel, forces)).sum();
            let normal: Vector = elements().map(|element| element.normal * element.area).sum();
            densities.push((force / area, normal / area));
        }
        Some(densities)
    }

    /// By the reciprocal theorem, a slip spoils a result in proportion to the traction where it is. A spike or an edge
    /// has little of the area and much of the force, so each place counts by the mean of its shares of the two.
    fn size_of_the_slip(&self, slips: Vectors, forces: &[f64]) -> Option<f64> {
        let mut all_areas = 0.0;
        let mut all_pushes = f64::MIN_POSITIVE;
        let mut by_area = 0.0;
        let mut by_push = 0.0;
        let mut along_the_forces = 0.0;
        for (panel, slip) in tested(self.sites.nodes.len()).zip(slips.iter()) {
            let area = self.matrix.elements[panel].area;
            let force = force_of(panel, forces);
            all_areas += area;
            all_pushes += force.length();
            by_area += area * slip.length();
            by_push += force.length() * slip.length();
            along_the_forces += force.dot(slip);
        }
        let mean_length = (by_area / all_areas + by_push / all_pushes) / 2.0;
        Some((mean_length + SHARE_OF_ONE_SIGN * along_the_forces.abs() / all_pushes) / 3f64.sqrt())
    }
}
