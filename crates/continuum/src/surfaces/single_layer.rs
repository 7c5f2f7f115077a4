//! The flow of a surface's force: on the surface itself, and at any distance from it.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_kernels::Stokeslets;

use super::expansion::Expansion;
use super::figure::{Figure, Foot};
use super::force::SurfaceForce;
use super::polar::Amplitudes;
use super::rules::Rules;

/// No point of the sphere is further from a node than this share of the angle between two rows.
const FURTHEST_FROM_A_NODE: f64 = 0.75;
/// Finding the nearest node takes as long as this many pairs for each node.
const WORK_OF_A_SEARCH: f64 = 2.0;

/// Beyond this many times a surface's reach from its middle, the first plain rule serves at any degree.
const FARTHEST_IMAGE: f64 = 6.0;

/// The places and the forces of a rule's points.
struct PointForces {
    x: Vec<f64>,
    f: Vec<f64>,
}

/// How one target is served.
enum Choice {
    /// By the plain rule that has this number.
    Plain(usize),
    /// By a polar rule about the nearest place.
    Polar(Foot),
}

/// Sums the terms at some targets of forces at some places.
type Sum<'a> = &'a (dyn Fn(&[f64], &[f64], &[f64]) -> Vec<f64> + Sync);

/// A surface with its force at one time.
pub(crate) struct SingleLayer {
    surface: SurfaceForce,
    rules: Arc<Rules>,
    /// The fluid, with the singular Stokeslet.
    kernel: Stokeslets,
    pub(crate) figure: Figure,
    reach: f64,
    stretch: f64,
    /// The force for a unit of solid angle. It has no mean pressure, which would drive nothing but the rules' errors.
    density: Expansion,
    amplitudes: Amplitudes,
    /// The forces on each plain rule, once it has been needed.
    on_plain_rules: Vec<OnceLock<PointForces>>,
    /// The work that has not yet been counted.
    work: AtomicU64,
}

impl SingleLayer {
    /// The layer of a `surface` whose nodes are at `x` and exert the forces `f`, in the fluid of a `kernel`.
    pub(crate) fn new(
        surface: &SurfaceForce,
        rules: &Arc<Rules>,
        kernel: &Stokeslets,
        x: Vectors,
        f: Vectors,
    ) -> Self {
        let figure = surface.figure(x);
        let mut density = rules.grid.density_of(&f.iter().collect::<Vec<_>>());
        let of_a_pressure = surface.elasticity.grid.expand(figure.normals());
        density.add(-density.dot(&of_a_pressure) / of_a_pressure.dot(&of_a_pressure), &of_a_pressure);
        Self {
            surface: surface.clone(),
            rules: rules.clone(),
            kernel: kernel.with_width(0.0),
            reach: figure.reach(),
            stretch: figure.stretch(),
            amplitudes: Amplitudes::new(&rules.grid, &figure.map, &density),
            on_plain_rules: (0..rules.plain_rules()).map(|_| OnceLock::new()).collect(),
            work: AtomicU64::new(0),
            density,
            figure,
        }
    }

    fn count_work(&self, work: f64) {
        self.work.fetch_add(work as u64, Ordering::Relaxed);
    }

    /// The work since this was last asked.
    pub(crate) fn take_work(&self) -> f64 {
        self.work.swap(0, Ordering::Relaxed) as f64
    }

    /// The velocity that it causes at its own nodes.
    pub(crate) fn velocity_on_itself(&self) -> Vec<f64> {
        let Rules { grid, of_rows, .. } = &*self.rules;
        self.count_work(Rules::work_on_itself(grid.degree));
        let arms = grid.values(&self.figure.map);
        let along_rows: Vec<_> = of_rows
            .par_iter()
            .zip(arms.par_chunks(grid.columns()))
            .map(|(rule, targets)| rule.flow_along_its_row(grid, &self.amplitudes, targets))
            .collect();
        let scale = (8.0 * PI * self.kernel.viscosity()).recip();
        let mut u = flatten(along_rows.into_iter().flatten().map(|sum| sum * scale), 3);
        if self.kernel.is_free_space() {
            return u;
        }

        // An image lies at least as far behind the boundary as its source lies before it.
        let depth = |place| self.kernel.boundary().map_or(f64::INFINITY, |boundary| boundary.depth(place));
        let clearance = self.figure.places().map(depth).fold(f64::INFINITY, f64::min);
        let targets: Vec<_> = arms.into_iter().map(|arm| self.figure.middle + arm).collect();
        let finest = self.rules.plain_rules() - 1;
        let choose = |&target: &Vector| {
            let distance = (depth(target) + clearance).max(0.0) / self.stretch;
            let mut rule = self.rules.plain_rule_for(distance).unwrap_or(finest);
            for image in self.images_of(target).filter(|&image| image != target) {
                rule = rule.max(if let Choice::Plain(number) = self.choose(image) { number } else { finest });
            }
            Choice::Plain(rule)
        };
        let choices: Vec<_> = targets.iter().map(choose).collect();
        self.add_sums(&targets, &choices, &|targets, x, f| self.kernel.reflection_at(targets, x, f), &mut u);
        u
    }

    /// Adds the velocity that it causes at any `targets` to `u`.
    pub(crate) fn add_velocity_at(&self, targets: &[f64], u: &mut [f64]) {
        self.add_at(targets, &|targets, x, f| self.kernel.velocity_at(targets, x, f), u);
    }

    /// Adds the pressure that it causes at `targets` off the surface. Within the surface, that lacks a constant.
    pub(crate) fn add_pressure_at(&self, targets: &[f64], pressures: &mut [f64]) {
        self.add_at(targets, &|targets, x, f| self.kernel.pressure_at(targets, x, f), pressures);
    }

    fn add_at(&self, targets: &[f64], sum: Sum, sums: &mut [f64]) {
        let targets: Vec<_> = Vectors::new(targets, 3).iter().collect();
        let choices: Vec<_> = targets.par_iter().map(|&target| self.choose_for_all_images(target)).collect();
        self.add_sums(&targets, &choices, sum, sums);
    }

    /// The images of a `target` that are so near that they may need a finer rule than the first.
    fn images_of(&self, target: Vector) -> impl Iterator<Item = Vector> {
        let lattice = self.kernel.lattice();
        let range = if lattice.is_periodic() { FARTHEST_IMAGE * self.reach } else { f64::INFINITY };
        lattice.shifts_within(self.figure.middle - target, range).map(move |shift| target + shift)
    }

    /// The rule that the most demanding image of a `target` needs.
    fn choose_for_all_images(&self, target: Vector) -> Choice {
        let demand = |choice: &Choice| match choice {
            Choice::Plain(number) => (*number, 0.0),
            Choice::Polar(foot) => (usize::MAX, -foot.height.abs()),
        };
        let mut chosen = Choice::Plain(0);
        for choice in self.images_of(target).map(|image| self.choose(image)) {
            if demand(&choice) > demand(&chosen) {
                chosen = choice;
            }
        }
        chosen
    }

    /// The cheapest rule for a `target`. It looks at the distance only as closely as could change the choice.
    fn choose(&self, target: Vector) -> Choice {
        let rule_for = |distance: f64| self.rules.plain_rule_for(distance.max(0.0) / self.stretch);
        if let Some(0) = rule_for((target - self.figure.middle).length() - self.reach) {
            return Choice::Plain(0);
        }
        let grid = &self.surface.elasticity.grid;
        self.count_work(WORK_OF_A_SEARCH * grid.nodes() as f64);
        let (_, to_a_node) = self.figure.nearest_node(target);
        let sideways = FURTHEST_FROM_A_NODE * self.stretch * PI / grid.rows.len() as f64;
        if to_a_node > 2.0 * sideways
            && let Some(number) = rule_for((to_a_node.powi(2) - 2.0 * sideways.powi(2)).sqrt())
        {
            return Choice::Plain(number);
        }
        let foot = self.figure.foot(grid, target);
        rule_for(foot.height.abs()).map_or(Choice::Polar(foot), Choice::Plain)
    }

    /// Adds the `sum` over the rule that each of some `targets` has chosen.
    fn add_sums(&self, targets: &[Vector], choices: &[Choice], sum: Sum, sums: &mut [f64]) {
        let mut of_plain_rules = vec![Vec::new(); self.rules.plain_rules()];
        let mut near = Vec::new();
        for (target, choice) in choices.iter().enumerate() {
            match choice {
                Choice::Plain(number) => of_plain_rules[*number].push(target),
                Choice::Polar(foot) => near.push((target, foot)),
            }
        }
        let sum_for = |members: &[usize], PointForces { x, f }: &PointForces| {
            self.count_work(self.kernel.work_of_a_pair() * (members.len() * x.len() / 3) as f64);
            sum(&flatten(members.iter().map(|&member| targets[member]), 3), x, f)
        };
        let mut found: Vec<_> = near
            .par_iter()
            .map(|&(target, foot)| (vec![target], sum_for(&[target], &self.about(foot))))
            .collect();
        for (number, members) in
            of_plain_rules.into_iter().enumerate().filter(|(_, members)| !members.is_empty())
        {
            let values = sum_for(&members, self.on_a_plain_rule(number));
            found.push((members, values));
        }
        for (members, values) in found {
            let width = values.len() / members.len();
            for (place, value) in values.into_iter().enumerate() {
                sums[width * members[place / width] + place % width] += value;
            }
        }
    }

    fn on_a_plain_rule(&self, number: usize) -> &PointForces {
        self.on_plain_rules[number].get_or_init(|| {
            let grid = self.rules.plain_grid(number);
            PointForces {
                x: flatten(grid.values(&self.figure.map).into_iter().map(|arm| self.figure.middle + arm), 3),
                f: flatten(grid.shares(grid.values(&self.density)), 3),
            }
        })
    }

    /// The forces on a polar rule about a target's `foot`.
    fn about(&self, foot: &Foot) -> PointForces {
        self.count_work(self.rules.work_below_a_target());
        let rule = self.rules.below_a_target(foot.direction, foot.height.abs() / self.stretch);
        let points =
            rule.point_forces(&self.rules.grid, &self.amplitudes, foot.direction.y.atan2(foot.direction.x));
        PointForces {
            x: flatten(points.iter().map(|&[arm, _]| self.figure.middle + arm), 3),
            f: flatten(points.iter().map(|&[_, force]| force), 3),
        }
    }
}
