//! How finely one step is treated.
//!
//! Two things ask for refinement. The residual is sampled at Gauss nodes on *panels*, as many as its
//! own roughness needs. `z` and `e` advance in *substeps*, as many as the Jacobian's fastest rate
//! needs: on the forward mesh they would repeat the forward method's error in a stiff mode, and so
//! miss it.

use serde::{Deserialize, Serialize};
use stokeslet_integrators::vector::{combine, norm, plus};
use stokeslet_integrators::{Fault, Ode};
use stokeslet_nefem::{Reconstruction, gauss, legendre};

const MOST_PANELS: usize = 8;
const MOST_SUBSTEPS: f64 = 2000.0;

/// The panels, substeps and Gauss nodes of one step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    panels: usize,
    /// In each panel.
    substeps: usize,
    /// In each panel.
    nodes: usize,
}

/// A plan with `F(X)` at its nodes.
#[non_exhaustive]
pub struct Sampled {
    /// The plan.
    pub plan: Plan,
    /// `F(X)` at [`Plan::quadrature`].
    pub rhs: Vec<Vec<f64>>,
    /// The fastest rate that was met, times the substep.
    pub reach: f64,
}

/// One substep, and what the cubic Hermite interpolant of `z` on it gives to each node of its panel.
pub(crate) struct Substep {
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) first_node: usize,
    /// For each node j: the weights in `∫ ℓ_j z dt` of z and dz/dt at `from`, then at `to`.
    pub(crate) weights: Vec<[f64; 4]>,
}

impl Plan {
    /// Plans the step `x` of a method of this `order`, where the Jacobian has this spectral `radius`.
    pub fn sample(ode: &dyn Ode, x: &Reconstruction, order: usize, radius: f64) -> Result<Sampled, Fault> {
        let stiffness = x.step().h * radius;
        // The largest substep times the radius. A method of high order leaves a smaller error to resolve.
        let reach = if order <= 4 { 0.9 } else { 0.6 };
        if !(stiffness <= reach * MOST_SUBSTEPS) {
            return Err(Fault(format!("a step is {stiffness:.1e} times the fastest time scale")));
        }
        let with_panels = |panels: usize| {
            let substeps = ((stiffness / reach / panels as f64).ceil() as usize).max(1);
            // Against a z that is no longer one cubic, the residual must be interpolated, not only integrated.
            Self { panels, substeps, nodes: (order.max(4) - 1) + if substeps > 1 { 2 } else { 0 } }
        };
        let mut plan = with_panels(1);
        let mut rhs = plan.rhs(ode, x)?;
        let roughness = roughness(ode, x, &rhs, radius);
        let panels = (roughness / (plan.nodes - 1) as f64).ceil() as usize;
        if panels > 1 {
            plan = with_panels(panels.min(MOST_PANELS));
            rhs = plan.rhs(ode, x)?;
        }
        Ok(Sampled {
            plan,
            rhs,
            reach: (stiffness / plan.substeps as f64).max(roughness) / plan.panels as f64,
        })
    }

    /// The same plan with more than `degree` nodes in each panel.
    pub fn resolving(self, degree: usize) -> Self {
        Self { nodes: self.nodes.max(degree + 1), ..self }
    }

    /// The number of panels.
    pub fn panels(self) -> usize {
        self.panels
    }

    /// The number of substeps in the whole step.
    pub fn substeps(self) -> usize {
        self.panels * self.substeps
    }

    /// The nodes in [0, 1] at which the residual is sampled, with their weights.
    pub fn quadrature(self) -> impl Iterator<Item = (f64, f64)> {
        let panels = self.panels as f64;
        let panel = move |p| {
            gauss(self.nodes).iter().map(move |(s, weight)| ((p as f64 + s) / panels, weight / panels))
        };
        (0..self.panels).flat_map(panel)
    }

    /// `F(X)` at the nodes.
    pub fn rhs(self, ode: &dyn Ode, x: &Reconstruction) -> Result<Vec<Vec<f64>>, Fault> {
        self.quadrature().map(|(s, _)| x.rhs(ode, s)).collect()
    }

    pub(crate) fn substep(self, index: usize, h: f64) -> Substep {
        let (rule, count) = (gauss(self.nodes), self.substeps() as f64);
        let (size, mut weights) = (h / count, vec![[0.0; 4]; self.nodes]);
        for &(u, weight) in rule {
            let (s, v) = (((index % self.substeps) as f64 + u) / self.substeps as f64, 1.0 - u);
            let hermite =
                [v * v * (1.0 + 2.0 * u), size * u * v * v, u * u * (1.0 + 2.0 * v), -size * u * u * v];
            for (j, weights) in weights.iter_mut().enumerate() {
                let others = rule.iter().enumerate().filter(|&(k, _)| k != j);
                let lagrange: f64 = others.map(|(_, other)| (s - other.0) / (rule[j].0 - other.0)).product();
                (0..4).for_each(|k| weights[k] += size * weight * lagrange * hermite[k]);
            }
        }
        let first_node = index / self.substeps * self.nodes;
        Substep { from: index as f64 / count, to: (index + 1) as f64 / count, first_node, weights }
    }
}

/// The `ω h` of an oscillation whose Legendre coefficients fall as those of `F(X)` do. The slopes at
/// the step's ends give two coefficients beyond the Gauss samples, for free.
fn roughness(ode: &dyn Ode, x: &Reconstruction, rhs: &[Vec<f64>], radius: f64) -> f64 {
    let (g, step) = (rhs.len(), x.step());
    let missed = |end: f64, slope: &[f64]| {
        let kernel =
            |s: f64| (0..g).map(|m| (2 * m + 1) as f64 * legendre(m, s) * legendre(m, end)).sum::<f64>();
        plus(slope, -1.0, &combine(gauss(g).iter().map(|&(s, weight)| weight * kernel(s)), rhs))
    };
    let (left, right, sign) = (missed(0.0, &step.slopes[0]), missed(1.0, &step.end_slope), legendre(g, 0.0));
    let next = norm(&plus(&right, sign, &left)) / 2.0;
    let last = norm(&plus(&right, -sign, &left)) / 2.0 * (g + 1) as f64 / (2 * g + 1) as f64;
    let speed = norm(&step.end_slope);
    let noise = 100.0 * f64::EPSILON * (speed + radius * norm(&step.end)) + 10.0 * ode.noise() * speed;
    if last <= noise { 0.0 } else { (4 * g + 2) as f64 * last / next.max(last / 2.0) }
}
