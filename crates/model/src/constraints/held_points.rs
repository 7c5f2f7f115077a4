//! The points whose forces are solved for, their frames, and the velocities that they are given.
//!
//! This is all that the blobs and a reference share about them. Each finds the frames' motions in its own way.

use std::ops::Range;

use stokeslet_forces::Schedule;
use stokeslet_geometry::{Layout, Rotation, Screw, Vector, Vectors, VectorsMut};
use stokeslet_kernels::Stokeslets;

use super::constraint::Constraint;
use super::frame::Frame;
use super::swimming::{Swimming, TurnedStroke};
use crate::SpinDrag;

/// The held points of a model. An array called `all` has a vector for every point of the model, and any other
/// for every held point.
pub struct HeldPoints {
    pub(super) layout: Layout,
    /// The numbers of the held points among all points, in the order of the unknowns.
    points: Vec<usize>,
    /// The held points of each constraint.
    groups: Vec<Group>,
    /// The held points of each body.
    pub(super) bodies: Vec<Range<usize>>,
    /// The held points that move as told, with their velocities.
    prescribed: Vec<(Range<usize>, Schedule<Vector>)>,
    frames: Vec<Frame>,
    /// The stroke of each frame, if it swims.
    strokes: Vec<Option<Swimming>>,
    /// The number of each tube's frame, unless it moves as told.
    frames_of_tubes: Vec<Option<usize>>,
}

/// The points of one constraint.
pub struct Group {
    /// The places of the constraint's points among the held ones.
    pub points: Range<usize>,
    /// The number of their frame, if they share a rigid motion.
    pub frame: Option<usize>,
}

/// The held points at one instant, with what they are given beyond the motions of their frames.
pub struct Given {
    dimension: usize,
    x: Vec<f64>,
    /// The points' own velocities.
    pub(super) of_points: Vec<f64>,
    /// The fluid's velocities at the points.
    pub(super) of_the_fluid: Vec<f64>,
    pub(super) slips: Vec<f64>,
    /// The stroke of each frame, if it swims.
    pub(super) strokes: Vec<Option<TurnedStroke>>,
}

impl Given {
    /// The positions of the held points.
    pub fn positions(&self) -> Vectors<'_> {
        Vectors::new(&self.x, self.dimension)
    }

    /// The fluid's velocity at each held point.
    pub fn of_the_fluid(&self) -> Vectors<'_> {
        Vectors::new(&self.of_the_fluid, self.dimension)
    }

    /// The fluid's velocity relative to each held point.
    pub fn slips(&self) -> Vectors<'_> {
        Vectors::new(&self.slips, self.dimension)
    }

    /// How the directions of a stroke in the `frame` with this number have turned since the start.
    pub fn rotation(&self, frame: usize) -> Rotation {
        self.strokes[frame].as_ref().map_or(Rotation::NONE, |stroke| stroke.rotation)
    }
}

impl HeldPoints {
    /// The points of these `constraints`, in a model that has this `start` and these `tubes`.
    pub(crate) fn new(
        kernel: &Stokeslets,
        layout: Layout,
        start: &[f64],
        constraints: Vec<Constraint>,
        tubes: &[SpinDrag],
    ) -> Self {
        let mut held = Self {
            layout,
            points: Vec::new(),
            groups: Vec::new(),
            bodies: Vec::new(),
            prescribed: Vec::new(),
            frames: Vec::new(),
            strokes: Vec::new(),
            frames_of_tubes: vec![None; tubes.len()],
        };
        for constraint in constraints {
            held.add(kernel, start, constraint, tubes);
        }
        held
    }

    fn add(&mut self, kernel: &Stokeslets, start: &[f64], constraint: Constraint, tubes: &[SpinDrag]) {
        let d = self.layout.dimension;
        let points = constraint.points();
        let own = self.points.len()..self.points.len() + points.len();
        let kernel = &kernel.of_points(points.iter().copied());
        let x = gather(&points, d, self.layout.coordinates(start));
        let x = Vectors::new(&x, d);
        let sizes = constraint.sizes_of_bodies();
        let mut first = own.start;
        for &count in &sizes {
            self.bodies.push(first..first + count);
            first += count;
        }
        self.points.extend(points);
        let (load, can_turn, is_straight, stroke) = match constraint {
            Constraint::Prescribed { velocity, .. } => {
                self.groups.push(Group { points: own.clone(), frame: None });
                self.prescribed.push((own, velocity));
                return;
            }
            Constraint::Rigid { load, can_turn, .. } => (load, can_turn, !x.show_every_turn(), None),
            Constraint::Swimming { load, can_turn, swimming, .. } => {
                let gets_straight = d == 3 && swimming.least_width < kernel.radius_of_a_line();
                (load, can_turn, gets_straight, Some(swimming))
            }
        };
        let mut in_the_frame = Vec::new();
        for first in self.bodies[self.bodies.len() - sizes.len()..].iter().map(|body| body.start) {
            if let Ok(number) = tubes.binary_search_by_key(&self.points[first], |tube| tube.points().start) {
                in_the_frame.push(tubes[number].numbered_from(first));
                self.frames_of_tubes[number] = Some(self.frames.len());
            }
        }
        let axial_resistance =
            if is_straight && in_the_frame.is_empty() { Frame::of_a_rod(kernel, x) } else { 0.0 };
        self.groups.push(Group { points: own.clone(), frame: Some(self.frames.len()) });
        self.frames.push(Frame {
            points: own,
            load,
            can_turn,
            loaded: sizes[0],
            axial_resistance,
            tubes: in_the_frame,
        });
        self.strokes.push(stroke);
    }

    /// The number of each held point among all points.
    pub fn points(&self) -> &[usize] {
        &self.points
    }

    /// The points of each constraint.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The frames of the rigid bodies and the swimmers.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The torque that some `loads` put on the `frame` with this number itself, beside their forces on its points.
    pub fn torque_on(&self, frame: usize, loads: &[f64]) -> Screw {
        let angular = self.strokes[frame].as_ref().map_or(Vector::ZERO, |swimming| swimming.torque(loads));
        Screw { linear: Vector::ZERO, angular }
    }

    /// The number of the frame of each of the model's tubes, unless it moves as told.
    pub fn frames_of_tubes(&self) -> &[Option<usize>] {
        &self.frames_of_tubes
    }

    /// Whether each constraint moves its points at a constant velocity, so that one factorization is likely to
    /// serve the whole run.
    pub(crate) fn only_translate(&self) -> bool {
        self.frames.is_empty()
            && self.prescribed.iter().all(|(_, velocity)| matches!(velocity, Schedule::Constant(_)))
    }

    /// The held points' part of `all`.
    pub(super) fn gather(&self, all: &[f64]) -> Vec<f64> {
        gather(&self.points, self.layout.dimension, all)
    }

    /// Replaces the held points' part of `all`.
    pub(super) fn overwrite(&self, part: &[f64], all: &mut [f64]) {
        let d = self.layout.dimension;
        assert_eq!(part.len(), d * self.points.len());
        for (point, vector) in self.points.iter().zip(part.chunks(d)) {
            all[point * d..][..d].copy_from_slice(vector);
        }
    }

    /// The held points' `part`, with zeros for the other points.
    pub(super) fn spread(&self, part: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.layout.places().len()];
        self.overwrite(part, &mut all);
        all
    }

    /// Sets the held points' part of `all` to zero.
    pub(crate) fn clear(&self, all: &mut [f64]) {
        self.overwrite(&vec![0.0; self.layout.dimension * self.points.len()], all);
    }

    /// What the points are given at one instant.
    pub fn given(&self, t: f64, state: &[f64]) -> Given {
        let d = self.layout.dimension;
        let x = self.gather(self.layout.coordinates(state));
        let mut of_points = vec![0.0; x.len()];
        for (points, velocity) in &self.prescribed {
            for (index, point) in points.clone().enumerate() {
                VectorsMut::new(&mut of_points, d).add(point, velocity.at(index, t));
            }
        }
        let mut of_the_fluid = of_points.clone();
        let mut slips = vec![0.0; x.len()];
        let mut strokes = Vec::new();
        for (frame, swimming) in self.frames.iter().zip(&self.strokes) {
            let stroke = swimming.as_ref().map(|swimming| swimming.turned(t, state));
            if let Some(stroke) = &stroke {
                let velocities = stroke.velocities(Vectors::new(&x, d).part(frame.points.clone()).arms());
                for ((point, moving), velocity) in frame.points.clone().zip(&stroke.points).zip(velocities) {
                    VectorsMut::new(&mut of_points, d).add(point, velocity);
                    VectorsMut::new(&mut of_the_fluid, d).add(point, moving.velocity + moving.slip);
                    VectorsMut::new(&mut slips, d).add(point, moving.slip);
                }
            }
            strokes.push(stroke);
        }
        Given { dimension: d, x, of_points, of_the_fluid, slips, strokes }
    }

    /// The frame with this `number` among those that swim.
    pub fn swimming(&self, number: usize) -> Option<&Swimming> {
        self.strokes.iter().flatten().nth(number)
    }

    /// For each frame, its weights `on_loads` times the load that its reactions must bear if it makes its one of the
    /// `motions`.
    pub(crate) fn terms_of_the_frames(
        &self,
        t: f64,
        given: &Given,
        motions: &[Screw],
        on_loads: &[Screw],
    ) -> Vec<f64> {
        let x = given.positions();
        let mut terms = Vec::new();
        for ((frame, &motion), weights) in self.frames.iter().zip(motions).zip(on_loads) {
            let load = frame.given_load(t, x, frame.where_loaded(x))
                - frame.load_at_rest(t, x)
                - frame.own_load(x, motion);
            terms.push(weights.linear.dot(load.linear) + weights.angular.dot(load.angular));
        }
        terms
    }

    /// The fluid's velocity that each of all points is `given`, and its slip. Both are zero where none is held.
    pub(crate) fn spread_velocities(&self, given: &Given) -> [Vec<f64>; 2] {
        [self.spread(&given.of_the_fluid), self.spread(&given.slips)]
    }

    /// Adds the `rates` that a `state` has if the frames make these `motions` about their centroids.
    pub(crate) fn add_motions(&self, state: &[f64], motions: &[Screw], rates: &mut [f64]) {
        let x = self.gather(self.layout.coordinates(state));
        let mut u = self.gather(self.layout.coordinates(rates));
        for ((frame, swimming), &motion) in self.frames.iter().zip(&self.strokes).zip(motions) {
            frame.add_motion(Vectors::new(&x, self.layout.dimension), motion, &mut u);
            if let Some(swimming) = swimming {
                swimming.add_rate(state, motion.angular, rates);
            }
        }
        self.overwrite(&u, self.layout.coordinates_mut(rates));
    }

    /// Sets the `rates` of the held points and of the frames' orientations, if the frames make these `motions`
    /// about their centroids. They are then exact, and free of any solver's error.
    pub(crate) fn impose(&self, given: &Given, motions: &[Screw], rates: &mut [f64]) {
        let mut u = given.of_points.clone();
        for ((frame, stroke), &motion) in self.frames.iter().zip(&given.strokes).zip(motions) {
            frame.add_motion(given.positions(), motion, &mut u);
            if let Some(stroke) = stroke {
                stroke.add_rate(motion.angular, rates);
            }
        }
        self.overwrite(&u, self.layout.coordinates_mut(rates));
    }
}

fn gather(points: &[usize], dimension: usize, all: &[f64]) -> Vec<f64> {
    points.iter().flat_map(|point| &all[point * dimension..][..dimension]).copied().collect()
}
