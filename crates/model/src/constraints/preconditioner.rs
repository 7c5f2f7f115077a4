//! The exact inverse of the scaled system in which M is kept only within bodies, or within clusters of
//! neighbours.
//!
//! Each rigid body then balances its own forces, so bodies disturb each other only as dipoles, and the number
//! of iterations hardly grows with theirs.

use stokeslet_geometry::flat::{add_scaled, dot};
use stokeslet_geometry::{Screw, clusters};
use stokeslet_integrators::Fault;

use super::balance::Balance;
use super::blocks::{Block, own_resistance, rigid_column};
use super::operator::Operator;
use super::scaling::Scaling;
use super::shapes::{Shapes, TurnedShape};
use crate::scaled_mobility;

/// Points in one cluster, at most. Larger ones save iterations and cost more to factor.
pub(super) const LARGEST_CLUSTER: usize = 128;

/// The inverse of M, kept only within bodies or clusters.
struct Mobility {
    dimension: usize,
    turned: Vec<TurnedShape>,
    /// For the points that have no shape. None reaches into two frames.
    clusters: Vec<Block>,
}

impl Mobility {
    fn new(operator: &Operator, shapes: &Shapes) -> Result<Self, Fault> {
        let x = operator.points();
        let d = x.dimension();
        let turned = shapes.at(&operator.kernel, x);
        let mut is_left = vec![true; x.count()];
        for body in &turned {
            is_left[body.points.clone()].fill(false);
        }
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for body in &operator.frames {
            groups.push(body.points.clone().filter(|&point| is_left[point]).collect());
            is_left[body.points.clone()].fill(false);
        }
        groups.push((0..x.count()).filter(|&point| is_left[point]).collect());

        let mut blocks = Vec::new();
        for group in groups.into_iter().filter(|group| !group.is_empty()) {
            for points in clusters(x, group, LARGEST_CLUSTER) {
                let places: Vec<_> = points.iter().flat_map(|point| point * d..(point + 1) * d).collect();
                let matrix = scaled_mobility(&operator.kernel, x, &points, places.len());
                blocks.push(Block::new(places, &matrix, matrix.nrows())?);
            }
        }
        Ok(Self { dimension: d, turned, clusters: blocks })
    }

    fn solve(&self, vector: &mut [f64]) {
        let d = self.dimension;
        for TurnedShape { points, inverse, rotation } in &self.turned {
            inverse.apply(*rotation, d, &mut vector[d * points.start..d * points.end]);
        }
        for block in &self.clusters {
            block.solve(vector);
        }
    }
}

pub(super) struct Preconditioner {
    mobility: Mobility,
    /// For each kind of rigid motion, the column of K of all bodies at once, and `M⁻¹` of that.
    motions: Vec<Vec<f64>>,
    reactions: Vec<Vec<f64>>,
    /// The balance of each frame, in the scaled unknowns.
    balances: Vec<Balance>,
}

impl Preconditioner {
    pub(super) fn new(operator: &Operator, scaling: &Scaling, shapes: &Shapes) -> Result<Self, Fault> {
        let mobility = Mobility::new(operator, shapes)?;
        let d = mobility.dimension;
        let kinds = if operator.frames.is_empty() { 0 } else { Screw::size(d) };
        let of_kind = |kind: usize| operator.bodies().map(move |(_, places)| places.start + kind);
        let motions: Vec<_> = (0..kinds).map(|kind| rigid_column(operator, scaling, of_kind(kind))).collect();
        let own: Vec<_> = (0..kinds).map(|kind| own_resistance(operator, scaling, of_kind(kind))).collect();
        let mut reactions = motions.clone();
        for reaction in &mut reactions {
            mobility.solve(reaction);
        }
        let mut balances = Vec::new();
        for (body, places) in operator.bodies() {
            let rows = d * body.points.start..d * body.points.end;
            let load_of = |j: usize| {
                let entry = |i: usize| {
                    dot(&motions[i][rows.clone()], &reactions[j][rows.clone()]) + own[j][places.start + i]
                };
                Screw::from_components(&(0..kinds).map(entry).collect::<Vec<_>>(), d)
            };
            balances.push(Balance::new(d, load_of)?);
        }
        Ok(Self { mobility, motions, reactions, balances })
    }

    /// With `y = M⁻¹ r`, the right-hand side `[r, g]` gives `ξ = -S⁻¹ (g + Kᵀ y)` and `λ = y + M⁻¹ K ξ`.
    pub(super) fn solve(&self, operator: &Operator, mut vector: Vec<f64>) -> Vec<f64> {
        let d = self.mobility.dimension;
        self.mobility.solve(&mut vector);
        for ((body, places), balance) in operator.bodies().zip(&self.balances) {
            let rows = d * body.points.start..d * body.points.end;
            for (place, motion) in places.clone().zip(&self.motions) {
                vector[place] = -vector[place] - dot(&motion[rows.clone()], &vector[rows.clone()]);
            }
            let motion = balance.motion_for(Screw::from_components(&vector[places.clone()], d));
            vector[places.clone()].copy_from_slice(&motion.components(d));
            for (place, reaction) in places.zip(&self.reactions) {
                let amount = vector[place];
                add_scaled(&mut vector[rows.clone()], amount, &reaction[rows.clone()]);
            }
        }
        vector
    }
}
