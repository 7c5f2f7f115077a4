//! What the blobs lack of the true flow at one instant, and the nudge that makes up for it.
//!
//! A defect's parts are the frames' motions, the velocities of the free points, for each filament the
//! works of a smooth load, and of a smooth torque if it is a rod, and for each surface a velocity. None depends on how many points a line or a surface has.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::{Defect, Reading};
use stokeslet_geometry::flat::minus;
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut, flatten};
use stokeslet_integrators::Fault;
use stokeslet_model::{LinkSpin, Nudge, NudgedFlow, Observable, Rod};

use super::Solids;
use super::centreline::Along;
use super::flow::Flow;
use super::layers::Layers;
use super::lines::{Line, PlacedLine, SHORTEST_SMOOTH_INTERVAL, SmoothFunctions, Works};
use super::reading::{LineInAFlow, SolvedFlow};
use super::solved::Solved;
use crate::truth::Slender;

/// A line whose shape or velocity has the wave number k is known to this many times (εk)². That is the error of its
/// shortest links.
const ERROR_OF_THE_LINKS: f64 = 0.01;
/// An elastic tube is known to this many times (εk)², which is the order of what beam theory leaves out. Whether its
/// cross-sections warp or stay rigid moves a fibre that sinks in a deep U by about that much.
const ERROR_OF_A_BEAM: f64 = 0.04;
/// The part of a filament's velocity that is too short for the smooth functions is left as the blobs have it, and
/// so may be wrong by this share. It matters at the ends of a very floppy one.
const ERROR_OF_SHORT_WAVES: f64 = 1.0;
/// A turn that the joints miss near one end moves the other twice as far as the same turn spread along the line.
const ERROR_OF_A_MISSED_TURN: f64 = 2.0;
/// A force at an end that is this many times those between the ends is a point load.
const CONCENTRATION_OF_A_POINT_LOAD: f64 = 4.0;
/// One that moves its point by less than this share of the flow is rounding, or too small to count.
const SMALLEST_POINT_LOAD: f64 = 1e-3;
/// A slip up to this many times the rounding of the blobs' velocities is none.
const ROUNDINGS_OF_NO_SLIP: f64 = 3.0;
/// A flow counts as at least this many times that rounding, so that a filament at rest shows no short waves.
const ROUNDINGS_OF_NO_FLOW: f64 = 100.0;

impl Solids {
    /// The number of each filament among the lines, with that line.
    fn filaments(&self) -> impl Iterator<Item = (usize, &Line)> {
        self.lines.iter().enumerate().filter(|(_, line)| line.slender.is_elastic())
    }

    /// The share of a result that beam theory leaves open for its tubes, whatever their shapes.
    pub(crate) fn least_error_of_the_beams(&self) -> f64 {
        let of_a_beam = |(_, line): (usize, &Line)| {
            ERROR_OF_A_BEAM * (PI * line.slender.epsilon / line.slender.length).powi(2)
        };
        self.filaments().map(of_a_beam).fold(0.0, f64::max)
    }

    /// Those that are rods.
    fn rods(&self) -> impl Iterator<Item = (usize, &Line, &Rod)> {
        self.filaments().filter_map(|(number, line)| Some((number, line, line.rod.as_ref()?)))
    }

    /// The nudge that has these `parts` of a defect, or none.
    pub(crate) fn nudge(&self, parts: &[Vec<f64>]) -> Nudge {
        let d = self.dimension();
        let nothing = vec![0.0; self.model.layout().places().len()];
        let mut nudge =
            Nudge { forces: nothing.clone(), torques: Vec::new(), velocities: nothing, motions: Vec::new() };
        let [of_frames, of_free_points, of_bodies @ ..] = parts else { return nudge };
        let (of_filaments, of_the_rest) = of_bodies.split_at(self.filaments().count());
        let (of_rods, of_surfaces) = of_the_rest.split_at(self.rods().count());
        nudge.motions =
            of_frames.chunks(Screw::size(d)).map(|motion| Screw::from_components(motion, d)).collect();
        for (point, velocity) in self.free_points().into_iter().zip(Vectors::new(of_free_points, d).iter()) {
            VectorsMut::new(&mut nudge.velocities, d).add(point, velocity);
        }
        for ((_, line), works) in self.filaments().zip(of_filaments) {
            let works: Vec<_> = Vectors::new(works, d).iter().collect();
            let functions = SmoothFunctions::counting(line, works.len());
            for (point, force) in line.slender.points.clone().zip(functions.forces_that_do(&works)) {
                VectorsMut::new(&mut nudge.forces, d).add(point, force);
            }
        }
        for ((_, line, rod), works) in self.rods().zip(of_rods) {
            nudge.torques.extend(
                rod.directors().zip(SmoothFunctions::counting(line, works.len()).torques_that_do(works)),
            );
        }
        self.nudge_the_surfaces(of_surfaces, &mut nudge.velocities);
        nudge
    }
}

/// The true flow at a state of the blobs, if the filaments move as the blobs have them.
pub(crate) struct TrueFlow<'a> {
    layers: &'a Layers,
    flow: Arc<Flow>,
    of_the_blobs: &'a NudgedFlow,
}

impl<'a> TrueFlow<'a> {
    pub(crate) fn new(
        layers: &'a Layers,
        t: f64,
        state: &[f64],
        of_the_blobs: &'a NudgedFlow,
    ) -> Result<Self, Fault> {
        let flow = Flow::new(layers, t, state, of_the_blobs.loads.clone(), Some(&of_the_blobs.rates))?;
        Ok(Self { layers, flow: Arc::new(flow), of_the_blobs })
    }

    /// A flow that is `solved` already.
    pub(crate) fn of(solved: &'a Solved, of_the_blobs: &'a NudgedFlow) -> Self {
        Self { layers: &solved.layers, flow: solved.flow.clone(), of_the_blobs }
    }

    /// This flow by itself, if these are its `layers`.
    pub(crate) fn solved(&self, layers: Arc<Layers>) -> Solved {
        Solved { layers, flow: self.flow.clone() }
    }

    /// A quantity of this flow, in which the `bodies` have these points.
    pub(crate) fn observe(&self, observable: Observable, bodies: &[Range<usize>]) -> Reading {
        observable.read(&SolvedFlow::new(self.layers, &self.flow, bodies))
    }

    /// What the blobs lack of it. The blobs' velocities have this `rounding`, which is rough, and no fit follows it.
    /// The goal `reads_the_flow` here, or does not.
    pub(crate) fn defect(&self, rounding: f64, reads_the_flow: bool) -> Defect {
        let solids = &*self.layers.solids;
        let d = solids.dimension();
        let motions = self.flow.motions.iter().zip(&self.of_the_blobs.motions);
        let of_frames =
            motions.flat_map(|(&exact, &of_the_blobs)| (exact - of_the_blobs).components(d)).collect();
        let exact = solids.model.layout().vectors(&self.flow.rates);
        let of_the_blobs = Vectors::new(&self.of_the_blobs.snapshot.velocities, d);
        let of_free_points =
            solids.free_points().into_iter().map(|point| exact.at(point) - of_the_blobs.at(point));
        let mut parts = vec![of_frames, flatten(of_free_points, d)];
        let lacking: Vec<_> =
            solids.filaments().map(|(number, line)| self.lacking_load(number, line)).collect();
        parts.extend(lacking.iter().map(|works| flatten(works.of_velocities.iter().copied(), d)));
        parts.extend(lacking.into_iter().map(|works| works.of_spins).filter(|of_spins| !of_spins.is_empty()));
        let exact = solids.model.layout().coordinates(&self.flow.rates);
        parts.extend(solids.defects_of_the_surfaces(exact, &self.of_the_blobs.snapshot.velocities));

        let slip = self.flow.slip(self.layers);
        let speed =
            slip.scale.max(ROUNDINGS_OF_NO_FLOW * rounding).max(self.flow.speed_of_the_surfaces(solids));
        let beyond_rounding = 1.0 - (ROUNDINGS_OF_NO_SLIP * rounding / slip.speeds.size).min(1.0);
        let mut of_beams: f64 = 0.0;
        // The points of a line that moves as one piece lie on its true curve, however long its links are.
        let lines = solids.lines.iter().zip(&self.flow.configuration.lines);
        for (line, placed) in lines.filter(|(line, _)| line.slender.turning().is_none()) {
            let factor =
                if line.slender.is_elastic() && d == 3 { ERROR_OF_A_BEAM } else { ERROR_OF_THE_LINKS };
            of_beams =
                of_beams.max(factor * line.slender.epsilon.powi(2) * squared_wave_number(placed, speed));
        }
        let of_surfaces = self.flow.residual_of_the_surfaces(self.layers, reads_the_flow);
        let mut residual = slip.residual().times(beyond_rounding).max(of_surfaces);
        residual.least_uncertainty = residual.least_uncertainty.max(self.layers.enough_of_gmres);
        let of_short_waves =
            ERROR_OF_SHORT_WAVES * self.speed_of_short_waves() / speed.max(f64::MIN_POSITIVE);
        let missed_turnings =
            solids.filaments().map(|(_, line)| line.slender.missed_turning(self.flow.configuration.t));
        let of_jumps = ERROR_OF_A_MISSED_TURN * missed_turnings.fold(0.0, f64::max);
        Defect {
            parts,
            residual,
            noise: self.layers.noise + of_beams + of_short_waves,
            lasting_noise: of_jumps,
            speed,
            magnitude: 0.0,
        }
    }

    /// The largest speed of any filament that is too short for its smooth functions, as far as it moves the points.
    /// Bending undoes it within a moment, unless the filament is very floppy. One instant has no such moves.
    fn speed_of_short_waves(&self) -> f64 {
        let solids = &*self.layers.solids;
        let mut largest: f64 = 0.0;
        for (number, line) in solids.filaments().filter(|_| solids.end > 0.0) {
            let functions = SmoothFunctions::new(line, self.layers.smooth_intervals[number]);
            let miss = functions.largest_miss(&self.flow.configuration.lines[number].velocities.values);
            let Slender { epsilon, points, .. } = &line.slender;
            let wave_number = PI / (SHORTEST_SMOOTH_INTERVAL * epsilon);
            let mobility = solids.model.kernel().typical_mobility_of(points.start) * epsilon;
            let relaxation = line.slender.bending * wave_number.powi(4) * mobility;
            largest = largest.max(miss / (1.0 + relaxation * solids.end));
        }
        largest
    }

    /// The forces of the blobs of a `line`.
    fn forces_of(&self, number: usize, line: &Line) -> Vec<Vector> {
        let functions = SmoothFunctions::new(line, self.layers.smooth_intervals[number]);
        let forces = Vectors::new(&self.of_the_blobs.snapshot.forces, self.layers.solids.dimension())
            .part(line.slender.points.clone());
        // A weight is shared evenly among the points, which gives the ends twice their due.
        let of_the_weight =
            |point| line.slender.weight * (functions.share_of(point) - (forces.count() as f64).recip());
        (0..forces.count()).map(|point| forces.at(point) + of_the_weight(point)).collect()
    }

    /// What the filaments spend on this flow beyond what their blobs spend, if the `bodies` have these points.
    pub(crate) fn power_beyond_the_blobs(&self, bodies: &[Range<usize>]) -> f64 {
        let solids = &*self.layers.solids;
        let solved = SolvedFlow::new(self.layers, &self.flow, bodies);
        let velocities = solids.model.layout().vectors(&self.of_the_blobs.rates);
        let mut power = 0.0;
        for (number, line) in solids.filaments() {
            power += solved.power_of_a_filament(number);
            power -=
                self.spins_of(line).into_iter().flatten().map(|link| link.torque * link.rate).sum::<f64>();
            for (point, force) in line.slender.points.clone().zip(self.forces_of(number, line)) {
                power -= force.dot(velocities.at(point));
            }
        }
        power
    }

    /// Refuses an `observable` that has no limit, since a case of one instant has a load at one point.
    ///
    /// A filament starts with no tension, and perhaps with a bend that its ends cannot keep. Its ends then carry point
    /// loads for a moment. Their power is unbounded, and what holds an end depends on the size of that point.
    pub(crate) fn admits(&self, observable: Observable) -> Result<(), Fault> {
        let solids = &*self.layers.solids;
        if solids.end > 0.0 {
            return Ok(());
        }
        let speed = self.flow.slip(self.layers).scale;
        for (number, line) in solids.filaments().filter(|(_, line)| !line.slender.is_closed) {
            let least_force = SMALLEST_POINT_LOAD * speed
                / solids.model.kernel().typical_mobility_of(line.slender.points.start);
            let sizes: Vec<_> = self.forces_of(number, line).into_iter().map(Vector::length).collect();
            let [first, second, between @ .., last_but_one, last] = &sizes[..] else { continue };
            let usual = between.iter().sum::<f64>() / between.len() as f64;
            let at_ends = [first.max(*second), last.max(*last_but_one)];
            for (force, is_held) in at_ends.into_iter().zip(line.has_held_ends) {
                let matters = is_held || matches!(observable, Observable::Power);
                if matters && force > least_force.max(CONCENTRATION_OF_A_POINT_LOAD * usual) {
                    return Err(Fault(format!(
                        "an end of \"{}\" starts out of balance, and the goal has no limit at that instant; \
                         give the case a `time`",
                        line.slender.name
                    )));
                }
            }
        }
        Ok(())
    }

    /// The works of the load that the blobs of a `line` exert beyond its true surface. Only a rod has those of spins.
    fn lacking_load(&self, number: usize, line: &Line) -> Works {
        let functions = SmoothFunctions::new(line, self.layers.smooth_intervals[number]);
        let of_points = functions.works_of_points(self.forces_of(number, line).into_iter());
        let pushes = LineInAFlow { layers: self.layers, flow: &self.flow, number }.pushes();
        let of_the_surface = functions.works_of(&pushes, &self.flow.configuration.lines[number].centreline);
        let of_velocities = of_points
            .into_iter()
            .zip(of_the_surface.of_velocities)
            .map(|(blobs, exact)| blobs - exact)
            .collect();
        let of_spins = self.spins_of(line).map_or(Vec::new(), |links| {
            minus(&functions.works_of_links(links.iter().map(|link| link.torque)), &of_the_surface.of_spins)
        });
        Works { of_velocities, of_spins }
    }

    /// How the links of the blobs of a `line` spin, if it is a rod.
    fn spins_of(&self, line: &Line) -> Option<&[LinkSpin]> {
        let rods = &self.of_the_blobs.snapshot.rods;
        Some(&rods.iter().find(|rod| rod.points == line.slender.points)?.links)
    }
}

/// The mean square of the wave number of a `line`: that of its bends, or of its velocities beside a flow of this
/// `speed`, and at least that of half a wave.
fn squared_wave_number(line: &PlacedLine, speed: f64) -> f64 {
    let length = line.centreline.length();
    let of_bends: f64 = second_derivatives(&line.centreline.places, length).map(Vector::length_squared).sum();
    let of_velocities: f64 = second_derivatives(&line.velocities, length).map(Vector::length).sum();
    let fastest =
        line.velocities.values.iter().map(|u| u.length()).fold(speed.max(f64::MIN_POSITIVE), f64::max);
    let links = line.velocities.links() as f64;
    (of_bends.max(of_velocities / fastest) / links).max((PI / length).powi(2))
}

/// The second derivative of some `values` at each joint of a line of this `length`.
fn second_derivatives(values: &Along, length: f64) -> impl Iterator<Item = Vector> {
    let link = length / values.links() as f64;
    let steps: Vec<_> = values.ends_of_links().map(|[from, to]| to - from).collect();
    (1..steps.len()).map(move |joint| (steps[joint] - steps[joint - 1]) / link.powi(2))
}
