//! The streamlines at the end of a run: on its grid if that is a plane, and at one instant in any case.

use stokeslet_case::Setup;
use stokeslet_case::format::Grid;
use stokeslet_geometry::{Bounds, Vector, Vectors, flatten, shapes};
use stokeslet_scene::{Camera, Drawing, Obstacles};

use super::Results;
use crate::plot::{Figure, streamlines};
use crate::text::Digits;
use crate::{Frame, flat};

/// The plane round an instant's bodies reaches this many times their longest side from their middle.
const REACH: f64 = 1.3;
/// The points along each side of the plane whose flow is shown.
const POINTS: usize = 49;
/// The points along each side of a plane that is only tried.
const POINTS_OF_A_TRIAL: usize = 9;
/// The flow of more points than this takes too long to be found unasked.
const MOST_POINTS: usize = 50_000;
/// The planes that may be shown, in the order in which they are preferred.
const PLANES: [[usize; 2]; 3] = [[0, 2], [0, 1], [1, 2]];
/// A later plane is taken if it holds this many times as much of the flow.
const CLEARLY_MORE: f64 = 1.2;
/// A plane's place is named to about this share of its size, which is a pixel.
const FINEST_SHOWN: f64 = 1e-3;

/// The velocity on a grid that has one layer.
struct Slice {
    grid: Grid,
    /// The axes that lie in it.
    plane: [usize; 2],
    velocity: Vec<f64>,
}

impl Slice {
    fn of_the_grid(grid: &Grid, frame: &Frame) -> Option<Self> {
        let axes: Vec<_> = (0..grid.count.len()).filter(|&axis| grid.count[axis] > 1).collect();
        Some(Self {
            grid: grid.clone(),
            plane: axes.try_into().ok()?,
            velocity: flat(&frame.grid.as_ref()?.velocity).to_vec(),
        })
    }

    /// The one through the middle of the points, with this `count` along each side.
    fn through_the_bodies(
        setup: &Setup,
        frame: &Frame,
        plane: [usize; 2],
        count: usize,
        drawing: &Drawing,
    ) -> Self {
        let d = setup.dimension();
        let kernel = setup.model.kernel();
        let bounds = Vectors::new(flat(&frame.positions), d).bounds();
        let reach = REACH * (bounds.sides()[bounds.longest_axis(d)] + 2.0 * kernel.epsilon());
        let half = (Vector::unit(plane[0]) + Vector::unit(plane[1])) * reach;
        let mut around = Bounds { low: bounds.center() - half, high: bounds.center() + half };
        // Beyond one cell the lines would bend round images, and show nothing new.
        for axis in kernel.lattice().axes().filter(|axis| plane.contains(axis)) {
            let half = kernel.lattice().periods()[axis].max(bounds.sides()[axis]) / 2.0;
            around.low[axis] = around.low[axis].max(bounds.center()[axis] - half);
            around.high[axis] = around.high[axis].min(bounds.center()[axis] + half);
        }
        if setup.container.is_some() {
            for axis in plane {
                around.low[axis] = bounds.low[axis];
                around.high[axis] = bounds.high[axis];
            }
        }
        if let Some(wall) = drawing.wall() {
            around.low[wall.axis] = around.low[wall.axis].max(wall.at);
        }
        if let Some(lid) = drawing.lid() {
            around.high[lid.axis] = around.high[lid.axis].min(lid.at);
        }
        let counts: Vec<_> = (0..d).map(|axis| if plane.contains(&axis) { count } else { 1 }).collect();
        let places = flatten(shapes::grid(around.low, around.high, &counts), d);
        let mut velocity =
            setup.model.velocity_at(frame.t, flat(&frame.positions), flat(&frame.forces), &places);
        for (place, u) in Vectors::new(&places, d).iter().zip(velocity.chunks_mut(d)) {
            if !setup.is_in_the_fluid(place)
                || kernel.boundary().is_some_and(|boundary| boundary.depth(place) == 0.0)
            {
                u.fill(0.0);
            }
        }
        Self { grid: Grid::new(around.low.components(d), around.high.components(d), counts), plane, velocity }
    }

    /// The two components of each velocity that lie in the plane.
    fn within(&self) -> Vec<f64> {
        self.velocity.chunks(self.grid.count.len()).flat_map(|u| self.plane.map(|axis| u[axis])).collect()
    }

    /// The streamlines of the flow within the plane, where the `obstacles` leave room for it.
    fn streamlines(&self, obstacles: &Obstacles) -> Vec<Vec<Vector>> {
        let Grid { min, max, count, .. } = &self.grid;
        let [right, up] = self.plane;
        let seen =
            Grid::new(vec![min[right], min[up]], vec![max[right], max[up]], vec![count[right], count[up]]);
        let in_space = |spot: Vector| {
            let mut place = Vector::from_components(min);
            place[right] = spot.x;
            place[up] = spot.y;
            place
        };
        let lines = streamlines(&seen, &self.within(), &|spot| obstacles.leave_free(in_space(spot)));
        lines.into_iter().map(|line| line.into_iter().map(in_space).collect()).collect()
    }
}

impl Results<'_> {
    /// The plane through the bodies that shows the most of their flow.
    fn best_slice(&self, setup: &Setup, frame: &Frame) -> Option<Slice> {
        let slice = |plane, count| Slice::through_the_bodies(setup, frame, plane, count, self.drawing);
        let mut best = None;
        let mut most = 0.0;
        for plane in PLANES.into_iter().filter(|plane| plane[1] < setup.dimension()) {
            let held = stokeslet_geometry::flat::norm(&slice(plane, POINTS_OF_A_TRIAL).within());
            let shows_the_wall = self.drawing.wall().is_none_or(|wall| plane.contains(&wall.axis));
            if shows_the_wall && held > CLEARLY_MORE * most {
                best = Some(plane);
                most = held;
            }
        }
        Some(slice(best?, POINTS))
    }

    /// The streamlines at the end, if there is a plane for them.
    pub(super) fn flow_figure(&self, setup: &Setup) -> Option<Figure> {
        let last = self.frames.last()?;
        let is_instant = self.report.is_instant();
        let slice = match setup.grid.as_ref().and_then(|grid| Slice::of_the_grid(grid, last)) {
            Some(slice) => slice,
            None if is_instant && self.report.points <= MOST_POINTS => self.best_slice(setup, last)?,
            None => return None,
        };
        let mut title =
            if is_instant { "Streamlines".into() } else { format!("Streamlines at t = {}", Digits(last.t)) };
        let mut caption = "The computed flow, as the laboratory sees it.";
        if let Some(across) = (0..setup.dimension()).find(|axis| !slice.plane.contains(axis)) {
            let size = slice.grid.max[slice.plane[0]] - slice.grid.min[slice.plane[0]];
            let last_place = 10f64.powf((size * FINEST_SHOWN).log10().ceil());
            // Adding zero turns -0 into 0.
            let at = (slice.grid.min[across] / last_place).round() * last_place + 0.0;
            title += &format!(" in the plane {} = {:.6}", ["x", "y", "z"][across], Digits(at));
            caption = "The part of the computed flow that lies in this plane, as the laboratory sees it.";
        }
        let mut shape = self.panel(last, title, is_instant.then(|| self.tractions(last)));
        let [first, second] = slice.plane;
        let has_its_floor_first = self.drawing.wall().is_some_and(|wall| wall.axis == first);
        let scene = shape.scene();
        scene.camera =
            Camera::facing_the_plane(if has_its_floor_first { [second, first] } else { slice.plane });
        scene.streamlines = slice.streamlines(&self.drawing.obstacles(self.motion().last()?));
        Some(Figure::new(caption, 1).with([shape]))
    }
}
