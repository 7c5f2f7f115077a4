//! How finely one step is treated.
//!
//! Two things ask for refinement. The residual is sampled at Gauss nodes on *panels*, as many as its
//! own roughness needs. `z` and `e` advance in *substeps*, as many as the Jacobian's fastest rate
//! needs: on the forward mesh they would repeat the forward method's error in a stiff mode, and so
//! miss it.

use std::ops::Range;

use stokeslet_geometry::flat::{combine, minus, norm, plus};
use stokeslet_integrators::{Fault, Forcing, Ode, Step};
use stokeslet_nefem::{Reconstruction, gauss, legendre};

/// The most panels on one step. A rougher residual makes the estimate suspect.
const MOST_PANELS: usize = 8;
/// The most substeps on one step. A stiffer step leaves no estimate.
const MOST_SUBSTEPS: f64 = 2000.0;
/// A kink or a pulse in a formula may ask for this many panels. Across a kink the quadrature's error falls
/// as their square, and is then a thousandth of the method's.
const MOST_PANELS_FOR_FORCING: usize = 32;
/// With more unknowns than this, some point crosses a kink in almost every step, and each panel is dear. It
/// gets no more than [`MOST_PANELS`] then, and the check tells if they are too few.
const FEW_UNKNOWNS_FOR_KINKS: usize = 300;
/// Panels suffice once what they leave unresolved is below this share of the residual's effect.
const UNRESOLVED_SHARE: f64 = 1e-3;
/// A residual that needs more panels than this is too rough to take on trust.
const MOST_SMOOTH_PANELS: usize = 2;
/// The longest substep, times the fastest rate, at which RK4 still follows that mode closely.
const LONGEST_SUBSTEP: f64 = 0.9;
/// The longest substep, times the fastest rate, for forward methods above RK4's order. They leave a smaller
/// error to resolve.
const LONGEST_SUBSTEP_AT_HIGH_ORDER: f64 = 0.6;
/// A step that needs more than this many substeps of [`LONGEST_SUBSTEP`] has a large error in its fastest
/// mode at any order, and needs no shorter ones.
const ENOUGH_SHORT_SUBSTEPS: f64 = 3.0;
/// A forward method above this order needs more nodes and shorter substeps.
const RK4_ORDER: usize = 4;
/// Three Gauss nodes are of order 6, which is enough up to RK4. Each order above takes one more.
pub(crate) const FEWEST_NODES: usize = 3;
/// With substeps z is no longer one cubic. The residual must then be interpolated, not only integrated.
const EXTRA_NODES_WITH_SUBSTEPS: usize = 2;
/// A Legendre coefficient is noise unless it is this many times the rounding of `F`.
const ABOVE_ROUNDING: f64 = 100.0;
/// A Legendre coefficient is noise unless it is this many times the error of an inexact `F`.
const ABOVE_NOISE: f64 = 10.0;

/// The panels, substeps and Gauss nodes of one step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    pub(crate) panels: usize,
    pub(crate) substeps_per_panel: usize,
    pub(crate) nodes_per_panel: usize,
}

/// A plan with `F(X)` at its nodes.
pub struct Sampled {
    /// The plan.
    pub plan: Plan,
    /// `F(X)` at [`Plan::quadrature`].
    pub rhs: Vec<Vec<f64>>,
    /// The fastest rate that was met, times the length of the substep or panel that must resolve it.
    pub coarseness: f64,
    /// Whether the residual is rough, or may be where the samples cannot tell.
    pub is_rough: bool,
}

/// One substep, from `s = from` to `s = to`.
pub(crate) struct Substep {
    pub(crate) from: f64,
    pub(crate) to: f64,
    /// The places of the substep's panel's nodes in the plan's list of nodes.
    pub(crate) nodes: Range<usize>,
    /// The substep's weights at each node of its panel.
    pub(crate) weights: Vec<HermiteWeights>,
}

/// The weights of z and dz/dt in `∫ ℓ z dt` over a substep, where z is their cubic Hermite interpolant
/// and ℓ is a node's Lagrange polynomial.
#[derive(Clone, Copy, Default)]
pub(crate) struct HermiteWeights {
    pub(crate) value_at_start: f64,
    pub(crate) slope_at_start: f64,
    pub(crate) value_at_end: f64,
    pub(crate) slope_at_end: f64,
}

impl HermiteWeights {
    /// Adds `factor` times the four Hermite polynomials at `u` in [0, 1], for a substep of this `length`.
    fn add(&mut self, factor: f64, u: f64, length: f64) {
        let v = 1.0 - u;
        self.value_at_start += factor * (v * v * (1.0 + 2.0 * u));
        self.slope_at_start += factor * (length * u * v * v);
        self.value_at_end += factor * (u * u * (1.0 + 2.0 * v));
        self.slope_at_end += factor * (-length * u * u * v);
    }
}

impl Plan {
    /// Plans the step `x` of a method of this `order`, where the Jacobian has this spectral `radius`.
    pub fn sample(
        ode: &dyn Ode,
        forcing: &Forcing,
        x: &Reconstruction,
        order: usize,
        radius: f64,
    ) -> Result<Sampled, Fault> {
        let stiffness = x.step().h * radius;
        let mut longest = LONGEST_SUBSTEP;
        if order > RK4_ORDER && stiffness <= LONGEST_SUBSTEP * ENOUGH_SHORT_SUBSTEPS {
            longest = LONGEST_SUBSTEP_AT_HIGH_ORDER;
        }
        if !(stiffness <= longest * MOST_SUBSTEPS) {
            return Err(Fault(format!("a step is {stiffness:.1e} times the fastest time scale")));
        }
        let mut plan = Self::new(1, stiffness / longest, order);
        let mut rhs = plan.rhs(ode, x)?;
        let Roughness { radians, may_be_noise } = Roughness::of(ode, x, &rhs, radius);
        // A panel resolves about one radian for each degree of its interpolant.
        let panels_if_real = (radians / (plan.nodes_per_panel - 1) as f64).ceil() as usize;
        let step = x.step();
        let rounding = f64::EPSILON * norm(&step.end);
        let is_unresolved = forcing.unresolved(step, 0.0..1.0) > rounding;

        // No number of panels resolves noise.
        let mut panels = if may_be_noise { 1 } else { panels_if_real.min(MOST_PANELS) };
        if is_unresolved {
            let mut residual: f64 = 0.0;
            for (slope, rhs) in plan.slopes(x).iter().zip(&rhs) {
                residual = residual.max(norm(&minus(slope, rhs)));
            }
            panels =
                panels.max(panels_for(forcing, step, rounding.max(UNRESOLVED_SHARE * step.h * residual)));
        }
        if panels > 1 {
            plan = Self::new(panels, stiffness / longest, order);
            rhs = plan.rhs(ode, x)?;
        }
        let coarseness = (stiffness / plan.substeps_per_panel as f64).max(radians) / plan.panels as f64;
        Ok(Sampled { plan, rhs, coarseness, is_rough: is_unresolved || panels_if_real > MOST_SMOOTH_PANELS })
    }

    /// Whether the residual needed many panels.
    pub fn is_rough(self) -> bool {
        self.panels > MOST_SMOOTH_PANELS
    }

    fn new(panels: usize, substeps_needed: f64, order: usize) -> Self {
        let substeps_per_panel = ((substeps_needed / panels as f64).ceil() as usize).max(1);
        let mut nodes_per_panel = FEWEST_NODES + order.saturating_sub(RK4_ORDER);
        if substeps_per_panel > 1 {
            nodes_per_panel += EXTRA_NODES_WITH_SUBSTEPS;
        }
        Self { panels, substeps_per_panel, nodes_per_panel }
    }

    /// This plan with more than `degree` nodes in each panel.
    pub fn resolving(self, degree: usize) -> Self {
        Self { nodes_per_panel: self.nodes_per_panel.max(degree + 1), ..self }
    }

    /// The number of panels.
    pub fn panels(self) -> usize {
        self.panels
    }

    /// The number of substeps in the whole step.
    pub fn substeps(self) -> usize {
        self.panels * self.substeps_per_panel
    }

    /// The nodes in [0, 1] at which the residual is sampled, with their weights.
    pub fn quadrature(self) -> impl Iterator<Item = (f64, f64)> {
        let panels = self.panels as f64;
        let rule = gauss(self.nodes_per_panel);
        (0..self.panels).flat_map(move |panel| {
            rule.iter().map(move |(s, weight)| ((panel as f64 + s) / panels, weight / panels))
        })
    }

    /// `dX/dt` at the nodes.
    pub fn slopes(self, x: &Reconstruction) -> Vec<Vec<f64>> {
        self.quadrature().map(|(s, _)| x.slope(s)).collect()
    }

    /// `F(X)` at the nodes.
    pub fn rhs(self, ode: &dyn Ode, x: &Reconstruction) -> Result<Vec<Vec<f64>>, Fault> {
        self.quadrature().map(|(s, _)| x.rhs(ode, s)).collect()
    }

    /// Whether the step needs neither panels nor substeps, and has this many `nodes`.
    pub(crate) fn is_plain_with(self, nodes: usize) -> bool {
        self.substeps() == 1 && self.nodes_per_panel == nodes
    }

    /// The substep with this number, in a step of size `h`.
    pub(crate) fn substep(self, index: usize, h: f64) -> Substep {
        let rule = gauss(self.nodes_per_panel);
        let count = self.substeps() as f64;
        let length = h / count;
        let mut weights = vec![HermiteWeights::default(); rule.len()];
        for &(u, weight) in rule {
            let in_panel = ((index % self.substeps_per_panel) as f64 + u) / self.substeps_per_panel as f64;
            for (node, weights) in weights.iter_mut().enumerate() {
                weights.add(length * weight * lagrange(rule, node, in_panel), u, length);
            }
        }
        let first_node = index / self.substeps_per_panel * rule.len();
        Substep {
            from: index as f64 / count,
            to: (index + 1) as f64 / count,
            nodes: first_node..first_node + rule.len(),
            weights,
        }
    }
}

/// The polynomial that is 1 at one `node` of `rule` and 0 at the others, at `s`.
pub(crate) fn lagrange(rule: &[(f64, f64)], node: usize, s: f64) -> f64 {
    let (own, _) = rule[node];
    let mut product = 1.0;
    for (index, (other, _)) in rule.iter().enumerate() {
        if index != node {
            product *= (s - other) / (own - other);
        }
    }
    product
}

/// The fewest panels that leave no more than `negligible` unresolved, as far as the limit allows.
fn panels_for(forcing: &Forcing, step: &Step, negligible: f64) -> usize {
    let most = if step.start.len() <= FEW_UNKNOWNS_FOR_KINKS { MOST_PANELS_FOR_FORCING } else { MOST_PANELS };
    let mut panels = 1;
    while panels < most {
        let part = |panel: usize| panel as f64 / panels as f64..(panel + 1) as f64 / panels as f64;
        let unresolved: f64 = (0..panels).map(|panel| forcing.unresolved(step, part(panel))).sum();
        if unresolved <= negligible {
            break;
        }
        panels *= 2;
    }
    panels
}

struct Roughness {
    /// The `ω h` of an oscillation whose Legendre coefficients fall as those of `F(X)` do.
    radians: f64,
    /// Whether the Legendre coefficients of `F(X)` are within the error of an inexact `F`.
    may_be_noise: bool,
}

impl Roughness {
    /// `rhs` holds `F(X)` at g Gauss nodes, and the slopes at the step's ends give the coefficients g and
    /// g + 1 for free.
    fn of(ode: &dyn Ode, x: &Reconstruction, rhs: &[Vec<f64>], radius: f64) -> Self {
        let step = x.step();
        let g = rhs.len();
        let missed_at_start = minus(step.start_slope(), &extrapolated(rhs, 0.0));
        let missed_at_end = minus(&step.end_slope, &extrapolated(rhs, 1.0));
        // One of the two polynomials is even and the other odd, which tells them apart.
        let parity = legendre(g, 0.0);
        let lower = norm(&plus(&missed_at_end, parity, &missed_at_start)) / 2.0;
        let higher = norm(&plus(&missed_at_end, -parity, &missed_at_start)) / 2.0 * (g + 1) as f64
            / (2 * g + 1) as f64;

        let speed = norm(&step.end_slope);
        let rounding = ABOVE_ROUNDING * f64::EPSILON * (speed + radius * norm(&step.end));
        if higher <= rounding {
            return Self { radians: 0.0, may_be_noise: false };
        }
        Self {
            // For an oscillation their ratio is ω h / (4g + 2). The lower one may vanish by symmetry, so it
            // is bounded.
            radians: (4 * g + 2) as f64 * higher / lower.max(higher / 2.0),
            may_be_noise: higher <= rounding + ABOVE_NOISE * ode.noise() * speed,
        }
    }
}

/// The polynomial through `values` at the Gauss nodes, at `end`.
fn extrapolated(values: &[Vec<f64>], end: f64) -> Vec<f64> {
    let g = values.len();
    let kernel = |s: f64| (0..g).map(|m| (2 * m + 1) as f64 * legendre(m, s) * legendre(m, end)).sum::<f64>();
    combine(gauss(g).iter().map(|&(s, weight)| weight * kernel(s)), values)
}
