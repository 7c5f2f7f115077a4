//! A line at one instant: where it is, how its surface moves, and its layer.

use std::sync::Arc;

use stokeslet_geometry::{Pose, Rotation, Vector, Vectors};
use stokeslet_model::{Given, LinkSpin};

use super::plan::LinePlan;
use super::{Line, Obstacle};
use crate::solids::Solids;
use crate::solids::centreline::{Along, Centreline};
use crate::solids::layer::{EndlessSheet, Layer, Surroundings, TubeSurface, alone_in};
use crate::truth::Spin;

/// A line with the velocities that it is given, beyond that of its frame.
pub(in crate::solids) struct PlacedLine {
    pub(in crate::solids) centreline: Centreline,
    /// The velocities of the centreline's own points.
    pub(in crate::solids) velocities: Along,
    /// The fluid's velocity relative to each cross-section.
    slips: Along,
    /// The spin of each cross-section about its tangent, as a vector, if the line bends and has one.
    twirls: Option<Along>,
    /// The angular velocity that the path gives the cross-sections, if it moves the line as one piece.
    pub(in crate::solids) turning: Option<Vector>,
}

impl PlacedLine {
    /// The `line` on this `centreline` at time `t`, if the `held` points are given so.
    pub(in crate::solids) fn new(line: &Line, centreline: Centreline, held: &Given, t: f64) -> Self {
        let is_closed = line.slender.is_closed;
        let slips = line.velocities(held.slips());
        let own = line.velocities(held.of_the_fluid()).into_iter().zip(&slips).map(|(u, &slip)| u - slip);
        let mut placed = Self {
            centreline,
            velocities: Along::of(own.collect(), is_closed),
            slips: Along::of(slips, is_closed),
            twirls: None,
            turning: None,
        };
        match &line.slender.spin {
            Spin::AsOnePiece(turning) => {
                let rotation = line.frame.map_or(Rotation::NONE, |frame| held.rotation(frame));
                placed.turning = Some(rotation.turn(turning(t)));
            }
            Spin::Twirled(twirl) => placed.set_twirls(&twirl(t)),
            Spin::Untold => {}
        }
        placed
    }

    /// A filament on this `centreline`, whose points have these `velocities`.
    pub(in crate::solids) fn of_a_filament(centreline: Centreline, velocities: Vectors) -> Self {
        let is_closed = centreline.places.is_closed;
        Self {
            centreline,
            velocities: Along::new(velocities, is_closed),
            slips: Along::of(vec![Vector::ZERO; velocities.count()], is_closed),
            twirls: None,
            turning: None,
        }
    }

    /// Gives the cross-section at each point this rate of spin about its tangent.
    pub(super) fn set_twirls(&mut self, twirls: &[f64]) {
        let spins = twirls.iter().enumerate().map(|(point, &twirl)| self.centreline.tangent(point) * twirl);
        self.twirls = Some(Along::of(spins.collect(), self.centreline.places.is_closed));
    }

    /// Gives the cross-sections of a rod the spins of its `links`.
    pub(in crate::solids) fn spin_as(&mut self, links: &[LinkSpin]) {
        let places = &self.centreline.places;
        let last = links.len() - 1;
        let mut twirls = Vec::new();
        for point in 0..places.values.len() {
            let before = point.checked_sub(1).unwrap_or(if places.is_closed { last } else { 0 });
            twirls.push((links[before].rate + links[point.min(last)].rate) / 2.0);
        }
        self.set_twirls(&twirls);
    }

    /// Whether the fluid slips past it.
    pub(in crate::solids) fn slips(&self) -> bool {
        self.slips.values.iter().any(|&slip| slip != Vector::ZERO)
    }

    /// The spin about the tangent of the cross-section at this `parameter`.
    pub(in crate::solids) fn twirl(&self, parameter: f64) -> Vector {
        let tangent = self.centreline.places.at(parameter).1.direction();
        match (self.turning, &self.twirls) {
            (Some(turning), _) => tangent * turning.dot(tangent),
            (None, Some(twirls)) => tangent * twirls.at(parameter).0.dot(tangent),
            (None, None) => Vector::ZERO,
        }
    }

    /// The velocity of the line itself at a `place` on the cross-section at this `parameter`. That moves rigidly,
    /// but for narrowing as the line stretches, which keeps its volume.
    pub(in crate::solids) fn velocity(&self, parameter: f64, place: Vector) -> Vector {
        let (center, slope) = self.centreline.places.at(parameter);
        let (velocity, change) = self.velocities.at(parameter);
        let tangent = slope.direction();
        let gradient = change / slope.length();
        let spin = tangent.cross(gradient) + self.twirl(parameter);
        let arm = place - center;
        velocity + spin.cross(arm) - (arm - tangent * tangent.dot(arm)) * (tangent.dot(gradient) / 2.0)
    }

    /// The fluid's velocity at a `place` on the surface of the cross-section at this `parameter`.
    pub(in crate::solids) fn of_the_fluid(&self, parameter: f64, place: Vector) -> Vector {
        self.velocity(parameter, place) + self.slips.at(parameter).0
    }
}

impl Solids {
    /// Whether one layer serves a `line` for a whole run, by turning with it.
    pub(in crate::solids) fn keeps_its_layer(&self, line: &Line) -> bool {
        self.end > 0.0 && line.slender.turning().is_some() && !line.is_rooted()
    }

    /// The side of a line on which its first sources lie: that of the boundary, where the flow varies most.
    pub(in crate::solids) fn side_of(&self, centreline: &Centreline) -> Vector {
        let first = centreline.places.values[0];
        match self.model.kernel().boundary() {
            Some(boundary) if boundary.depth(first) > 0.0 => (boundary.nearest(first) - first).direction(),
            Some(_) | None => Vector::unit(2),
        }
    }

    /// The layer of a `line` in a `state`, in the laboratory's coordinates.
    pub(in crate::solids) fn layer_of_a_line(
        &self,
        line: &Line,
        plan: &LinePlan,
        state: &[f64],
        poses: &[Pose],
    ) -> Arc<Layer> {
        let centreline = self.centreline(line, state);
        let center = self.center_of_a_line(line, state);
        let viscosity = self.model.kernel().viscosity();
        Arc::new(match plan {
            LinePlan::Sheet(plan) if line.slender.is_closed => {
                let sheet = EndlessSheet::new(plan, &centreline, viscosity, line.frame.is_none());
                Layer::of_an_endless_sheet(sheet, center)
            }
            LinePlan::Sheet(plan) => Layer::of_a_sheet(plan, &centreline, center, viscosity),
            LinePlan::Tube(plan) => {
                // A layer that serves one instant alone can be fitted with the boundary's images.
                let kernel = if self.keeps_its_layer(line) {
                    alone_in(3, centreline.length(), viscosity)
                } else {
                    self.model.kernel().singular().with_its_first_images()
                };
                let surroundings = Surroundings {
                    is_in_the_fluid: &|place| self.height_above(Obstacle::Boundary, poses, place) > 0.0,
                    is_exposed: &|place| self.is_exposed(line, poses, place),
                };
                let surface = TubeSurface::new(plan, &centreline, self.side_of(&centreline));
                Layer::of_a_tube(&surface, center, &kernel, &surroundings)
            }
        })
    }
}
