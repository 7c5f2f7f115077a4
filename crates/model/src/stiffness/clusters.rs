//! The velocities q that forces can cause, in clusters that each have a dense mobility.

use std::f64::consts::PI;
use std::ops::Range;

use faer::linalg::solvers::Solve;
use faer::{ColRef, Mat, Scale};
use rayon::prelude::*;
use stokeslet_forces::Entry;
use stokeslet_geometry::{Bounds, Nearest, Screw, Vector, Vectors, clusters, flatten};
use stokeslet_integrators::krylov::orthonormalized;
use stokeslet_kernels::Stokeslets;

use super::Stiffness;
use super::sparse::{Columns, Sparse};
use crate::rods::Link;
use crate::scaled_mobility;

/// A body with up to this many tied points is one cluster. A cut through points that are closer than ε costs
/// many iterations, and this holds a filament of 60 ε at its finest spacing.
pub(crate) const LARGEST_WHOLE_BODY: usize = 320;
/// A larger body is cut into clusters of at most this many.
const LARGEST_CLUSTER: usize = 64;

/// Held points slow the free ones that are within this many ε.
const RANGE_OF_HELD_POINTS: f64 = 4.0;
/// Of the held points in that range, up to this many of the nearest count.
const MOST_HELD_POINTS: usize = 64;
/// Held points that are much closer than ε have a singular mobility. They slip by this share of the typical
/// one.
const SLIP: f64 = 1e-6;

pub(super) struct Cluster {
    /// The cluster's places in q.
    pub(super) places: Range<usize>,
    pub(super) mobility: Mat<f64>,
}

pub(super) struct Coordinates {
    /// The size of q.
    pub(super) count: usize,
    pub(super) clusters: Vec<Cluster>,
    /// B, from q to the state, in the order of its rows.
    pub(super) basis: Sparse,
    /// B without the attached points, and without how directors follow their links. Its columns are orthonormal.
    pub(super) restriction: Sparse,
    /// The gradient of the background flow at the free points, from q to q.
    pub(super) flow: Vec<Entry>,
    /// Where each row of B starts among its entries, and then where the last ends.
    row_starts: Vec<usize>,
    /// Whether each place of the state is one of q.
    is_free: Vec<bool>,
}

impl Coordinates {
    /// The coordinates of the points that are tied by a force which depends on position.
    pub(super) fn new(stiffness: &Stiffness, mut is_tied: Vec<bool>) -> Self {
        let Stiffness { model, kernel, loads, .. } = *stiffness;
        let layout = model.layout();
        let x = layout.vectors(loads.state());
        let attached_points = &model.loads().attached().all;
        let held = model.held().points();
        let mut is_free = vec![true; layout.points];
        for point in held.iter().copied().chain(attached_points.iter().map(|attached| attached.point)) {
            is_free[point] = false;
        }
        for &(support, _) in attached_points.iter().flat_map(|attached| &attached.supports) {
            is_tied[support] = true;
        }
        // A link's spin joins the cluster of one of its ends, to which it is tied as stiffly as those are to each other.
        let mut links_at = vec![Vec::new(); layout.points];
        let mut lone_links = Vec::new();
        for link in model.rods().links() {
            match link.ends.into_iter().find(|&end| is_free[end] && is_tied[end]) {
                Some(end) => links_at[end].push(link),
                None => lone_links.push(link),
            }
        }

        let mut tied_groups = Vec::new();
        for body in model.loads().bodies() {
            let tied: Vec<_> = body.filter(|&point| is_tied[point] && is_free[point]).collect();
            let largest = if tied.len() <= LARGEST_WHOLE_BODY { LARGEST_WHOLE_BODY } else { LARGEST_CLUSTER };
            tied_groups.extend(clusters(x, tied, largest).into_iter().filter(|points| !points.is_empty()));
        }
        let mobilities: Vec<_> =
            tied_groups.par_iter().map(|points| mobility_beside(kernel, x, points, held)).collect();

        let mut coordinates = Self {
            count: 0,
            clusters: Vec::new(),
            basis: Sparse::default(),
            restriction: Sparse::default(),
            flow: Vec::new(),
            row_starts: Vec::new(),
            is_free: vec![false; loads.state().len()],
        };
        for (points, mobility) in tied_groups.iter().zip(mobilities) {
            coordinates.add_free(stiffness, points, mobility);
            coordinates.add_spins(
                stiffness,
                &points.iter().flat_map(|&point| links_at[point].iter().copied()).collect::<Vec<_>>(),
            );
        }
        for link in lone_links {
            coordinates.add_cluster(Mat::new());
            coordinates.add_spins(stiffness, &[link]);
        }
        if model.background().flow().is_some() {
            for point in (0..layout.points).filter(|&point| is_free[point] && !is_tied[point]) {
                coordinates.add_free(stiffness, &[point], Mat::zeros(layout.dimension, layout.dimension));
            }
        }
        let frames = model.held().frames().iter().map(|frame| &held[frame.points.clone()]);
        for points in frames.filter(|points| points.iter().any(|&point| is_tied[point])) {
            coordinates.add_rigid(stiffness, points);
        }
        coordinates.complete_the_basis(stiffness);
        coordinates.carry_the_directors(stiffness);
        coordinates
    }

    fn add_cluster(&mut self, mobility: Mat<f64>) {
        let places = self.count..self.count + mobility.nrows();
        self.count = places.end;
        self.clusters.push(Cluster { places, mobility });
    }

    fn add_free(&mut self, Stiffness { model, loads, .. }: &Stiffness, points: &[usize], mobility: Mat<f64>) {
        let layout = model.layout();
        let d = layout.dimension;
        for (index, &point) in points.iter().enumerate() {
            let first = self.count + index * d;
            for (axis, place) in layout.places_of(point..point + 1).enumerate() {
                self.restriction.0.push(Entry { row: place, column: first + axis, value: 1.0 });
                self.is_free[place] = true;
            }
            if let Some(flow) = model.background().flow() {
                let gradient = flow.gradient(loads.t(), layout.vectors(loads.state()).at(point).to_array());
                for (i, j) in (0..d).flat_map(|i| (0..d).map(move |j| (i, j))) {
                    self.flow.push(Entry { row: first + i, column: first + j, value: gradient[i][j] });
                }
            }
        }
        self.add_cluster(mobility);
    }

    /// Adds the spins of some `links` about themselves to the last cluster.
    fn add_spins(&mut self, Stiffness { model, loads, .. }: &Stiffness, links: &[&Link]) {
        let Some(cluster) = self.clusters.last_mut() else { return };
        let layout = model.loads().layout_with_directors();
        let x = layout.vectors(loads.state());
        let size = cluster.places.len() + links.len();
        cluster.mobility.resize_with(size, size, |_, _| 0.0);
        for link in links {
            let lever = x.span(link.ends).direction().cross(x.at(link.director));
            for (row, value) in
                layout.places_of(link.director..link.director + 1).zip(lever.direction().to_array())
            {
                self.restriction.0.push(Entry { row, column: self.count, value });
            }
            let within = cluster.places.len();
            cluster.mobility[(within, within)] = lever.length_squared() / link.resistance;
            self.count += 1;
            cluster.places.end = self.count;
        }
    }

    /// A rigid body gets the mobility of a ball of its size, and no tie to its neighbours' flow.
    fn add_rigid(&mut self, Stiffness { model, kernel, loads, .. }: &Stiffness, points: &[usize]) {
        let layout = model.layout();
        let d = layout.dimension;
        let own = flatten(points.iter().map(|&point| layout.vectors(loads.state()).at(point)), d);
        let own = Vectors::new(&own, d);
        let count = points.len() as f64;
        let radius = (own.arms().map(Vector::length_squared).sum::<f64>() / count)
            .sqrt()
            .max(kernel.epsilon_of(points[0]));
        let unit_motion = |place| {
            flatten(own.arms().map(|arm| Screw::unit(place, d).velocity_at(arm / radius) / count.sqrt()), d)
        };
        let motions = orthonormalized((0..Screw::size(d)).map(unit_motion).collect());
        for (index, motion) in motions.iter().enumerate() {
            let rows = points.iter().flat_map(|&point| layout.places_of(point..point + 1));
            self.restriction.0.extend(rows.zip(motion).map(|(row, &value)| Entry {
                row,
                column: self.count + index,
                value,
            }));
        }
        let drag = 8.0 * PI * kernel.viscosity() * radius.powi(d as i32 - 2);
        self.add_cluster(Mat::<f64>::identity(motions.len(), motions.len()) * Scale(count / drag));
    }

    /// Adds the attached points' rows to those of the restriction.
    fn complete_the_basis(&mut self, Stiffness { model, .. }: &Stiffness) {
        let layout = model.layout();
        self.basis = Sparse(self.restriction.0.clone());
        self.sort_the_basis();
        let mut of_riders = Vec::new();
        for attached in &model.loads().attached().all {
            for &(support, weight) in &attached.supports {
                for (row, from) in layout
                    .places_of(attached.point..attached.point + 1)
                    .zip(layout.places_of(support..support + 1))
                {
                    of_riders.extend(self.row(from).iter().map(|entry| Entry {
                        row,
                        value: weight * entry.value,
                        ..*entry
                    }));
                }
            }
        }
        if !of_riders.is_empty() {
            self.basis.0.append(&mut of_riders);
            self.sort_the_basis();
        }
    }

    /// Adds to the directors' rows how they follow the ends of their links.
    fn carry_the_directors(&mut self, Stiffness { model, loads, .. }: &Stiffness) {
        let layout = model.loads().layout_with_directors();
        let x = layout.vectors(loads.state());
        let mut of_directors = Vec::new();
        for link in model.rods().links() {
            let span = x.span(link.ends);
            for (end, sign) in link.ends.into_iter().zip([-1.0, 1.0]) {
                for (axis, from) in layout.places_of(end..end + 1).enumerate() {
                    let spin = span.cross(Vector::unit(axis)) * (sign / span.length_squared());
                    let rate = spin.cross(x.at(link.director)).to_array();
                    for (row, weight) in layout.places_of(link.director..link.director + 1).zip(rate) {
                        let following = |entry: &Entry| Entry { row, value: weight * entry.value, ..*entry };
                        of_directors.extend(self.row(from).iter().map(following));
                    }
                }
            }
        }
        if !of_directors.is_empty() {
            self.basis.0.append(&mut of_directors);
            self.sort_the_basis();
        }
    }

    fn sort_the_basis(&mut self) {
        self.basis.0.sort_by_key(|entry| entry.row);
        self.row_starts = (0..=self.is_free.len())
            .map(|row| self.basis.0.partition_point(|entry| entry.row < row))
            .collect();
    }

    fn row(&self, place: usize) -> &[Entry] {
        &self.basis.0[self.row_starts[place]..self.row_starts[place + 1]]
    }

    /// Whether q holds all of the unknown at this `place`.
    pub(super) fn holds_whole(&self, place: usize) -> bool {
        self.is_free[place]
    }

    /// `Bᵀ K B`.
    pub(super) fn reduce(&self, stiffness: &Columns) -> Columns {
        let unknowns = self.is_free.len();
        let transposed = |&Entry { row, column, value }: &Entry| Entry { row: column, column: row, value };
        let of_the_transpose: Vec<_> = self.basis.0.iter().map(transposed).collect();
        let basis = Columns::new(&self.basis.0, [unknowns, self.count]);
        Columns::new(&of_the_transpose, [self.count, unknowns]).times(&stiffness.times(&basis))
    }

    /// `N f`.
    pub(super) fn mobility_times(&self, forces: &[f64]) -> Vec<f64> {
        let mut velocities = Vec::with_capacity(self.count);
        for Cluster { places, mobility } in &self.clusters {
            velocities.extend((mobility * ColRef::from_slice(&forces[places.clone()])).iter());
        }
        velocities
    }
}

/// The mobility of some free `points` while the `held` ones near them stand still.
fn mobility_beside(kernel: &Stokeslets, x: Vectors, points: &[usize], held: &[usize]) -> Mat<f64> {
    let d = x.dimension();
    let all = [points, &near(x, points, held, RANGE_OF_HELD_POINTS * kernel.epsilon_of(points[0]))].concat();
    let mut whole = scaled_mobility(kernel, x, &all, d * all.len());
    let free = d * points.len();
    for place in free..whole.nrows() {
        whole[(place, place)] += SLIP;
    }
    let (among_free, from_held, to_held, among_held) = whole.split_at(free, free);
    let mut mobility = among_free.to_owned();
    if among_held.nrows() > 0 {
        mobility -= from_held * among_held.partial_piv_lu().solve(to_held);
    }
    mobility * Scale(kernel.typical_mobility())
}

/// The nearest of the `others` within a `range` of some `points`.
fn near(x: Vectors, points: &[usize], others: &[usize], range: f64) -> Vec<usize> {
    let bounds = Bounds::around(points.iter().map(|&point| x.at(point)));
    let mut found: Vec<_> =
        others.iter().copied().filter(|&other| bounds.gap(Bounds::around([x.at(other)])) <= range).collect();
    if found.len() > MOST_HELD_POINTS {
        let nearest = Nearest::new(Vectors::new(&flatten(points.iter().map(|&point| x.at(point)), 3), 3));
        // The bits of positive numbers sort as those do.
        found.sort_by_cached_key(|&other| nearest.distance(x.at(other)).to_bits());
        found.truncate(MOST_HELD_POINTS);
    }
    found
}
