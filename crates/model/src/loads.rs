//! All forces of all bodies, weighted, as one function of the state.

mod group;

use std::ops::Range;

use stokeslet_forces::{Entry, Force, Jacobian, TautLink};
use stokeslet_geometry::flat::{add_scaled, minus, sum_norm};
use stokeslet_geometry::{Layout, Vector, Vectors, VectorsMut};

use crate::constraints::QUATERNION;
use crate::weights::{add_side_adjoint, add_side_derivative};
use crate::{AttachedPoint, AttachedPoints, FrameMagnet, Rod, Weights};
use group::{Group, joined};

/// The internal forces on some points, once weighted.
pub struct InternalForces {
    /// The first of the points.
    pub first_point: usize,
    /// The sum of the forces, which should be zero.
    pub net: Vector,
    /// The sum of the sizes of their components.
    pub size: f64,
}

/// A link among the points of all bodies.
#[derive(Clone, Copy)]
pub(crate) struct WeightedLink {
    pub(crate) link: TautLink,
    /// The weights of its ends.
    pub(crate) weights: [f64; 2],
}

/// The points with their forces. An output has the shape of the state: the forces on the fluid in the
/// places of the points, what acts on each director and the torque on each frame in theirs, and the rates of the
/// forces' own unknowns.
pub struct Loads {
    pub(crate) layout: Layout,
    pub(crate) start: Vec<f64>,
    pub(crate) rods: Vec<Rod>,
    groups: Vec<Group>,
    attached: AttachedPoints,
}

impl Loads {
    /// Points with no forces yet.
    pub fn new(dimension: usize, points: Vec<f64>) -> Self {
        Self::after(Vec::new(), dimension, points)
    }

    /// Points with no forces yet, in a state that starts with `leading` unknowns: the orientations of frames.
    pub fn after(leading: Vec<f64>, dimension: usize, points: Vec<f64>) -> Self {
        let layout = Layout { first: leading.len(), points: points.len() / dimension, dimension };
        Self {
            layout,
            start: [leading, points].concat(),
            rods: Vec::new(),
            groups: Vec::new(),
            attached: AttachedPoints { layout, all: Vec::new() },
        }
    }

    /// These points, if some are `rods` whose links start with these `directors`. It must come before any force.
    pub fn with_directors(mut self, rods: Vec<Rod>, directors: &[f64]) -> Self {
        assert!(self.groups.is_empty());
        self.start.extend(directors);
        Self { rods, ..self }
    }

    /// Where the points and then the directors are.
    pub fn layout_with_directors(&self) -> Layout {
        Layout {
            points: self.rods.last().map_or(self.layout.points, |rod| rod.directors().end),
            ..self.layout
        }
    }

    /// Fixes a point to a wall or to other points.
    pub fn attach(&mut self, attached: AttachedPoint) {
        let place = self.attached.all.partition_point(|other| other.point < attached.point);
        self.attached.all.insert(place, attached);
    }

    /// The points that are so fixed.
    pub fn attached(&self) -> &AttachedPoints {
        &self.attached
    }

    /// Adds forces on a range of `points`, which they number from 0.
    pub fn push(&mut self, points: Range<usize>, weights: Weights, forces: Vec<Box<dyn Force>>) {
        let first = self.layout.places_of(points.clone()).start;
        let layout = Layout { first, points: points.len(), ..self.layout };
        let mut group = Group { first_point: points.start, layout, weights, forces: Vec::new() };
        for force in forces {
            let first_own = self.start.len();
            self.start.extend(force.own_state());
            group.forces.push((force, first_own..self.start.len()));
        }
        self.groups.push(group);
    }

    /// Adds a `magnet` on a range of `points`, whose frame has this `number` among those with an orientation.
    pub fn push_on_a_frame(&mut self, points: Range<usize>, number: usize, magnet: FrameMagnet) {
        let first = self.layout.places_of(points.clone()).start;
        self.groups.push(Group {
            first_point: points.start,
            layout: Layout { first, points: points.len(), ..self.layout },
            weights: Weights::Uniform(1.0),
            forces: vec![(Box::new(magnet), number * QUATERNION..(number + 1) * QUATERNION)],
        });
    }

    /// The links of all forces, numbered among the points of all bodies.
    pub fn links(&self) -> Vec<[usize; 2]> {
        let mut links = Vec::new();
        for group in &self.groups {
            for (force, _) in &group.forces {
                links.extend(force.links().iter().map(|ends| ends.map(|end| group.first_point + end)));
            }
        }
        links
    }

    /// The places in the state of the unknowns that the forces on just these `points` have of their own.
    pub fn own_unknowns_of(&self, points: &Range<usize>) -> Vec<usize> {
        let mut places = Vec::new();
        for group in &self.groups {
            if group.first_point == points.start && group.layout.points == points.len() {
                places.extend(group.forces.iter().flat_map(|(_, own)| own.clone()));
            }
        }
        places.retain(|&place| place >= self.layout.first);
        places
    }

    /// Why some force has no meaning at a state, if one has none.
    pub(crate) fn flaw(&self, x: &[f64]) -> Option<String> {
        let of_a_group =
            |group: &Group| group.forces.iter().find_map(|(force, own)| force.flaw(&group.view(x, own)));
        self.groups.iter().find_map(of_a_group)
    }

    /// Whether some force depends on where the points are, at the start.
    pub fn are_elastic(&self) -> bool {
        !self.jacobian(0.0, &self.start).is_empty()
    }

    /// Whether there are links between bodies.
    pub(crate) fn links_bodies(&self) -> bool {
        let among_all = self.groups.iter().skip(1).filter(|group| group.layout.points == self.layout.points);
        among_all.flat_map(|group| &group.forces).any(|(force, _)| !force.links().is_empty())
    }

    /// All points, in ranges that end wherever a range of forces starts or ends.
    pub(crate) fn bodies(&self) -> Vec<Range<usize>> {
        let mut cuts = vec![0, self.layout.points];
        cuts.extend(
            self.groups.iter().flat_map(|group| [group.first_point, group.first_point + group.layout.points]),
        );
        cuts.retain(|&cut| cut <= self.layout.points);
        cuts.sort_unstable();
        cuts.dedup();
        cuts.array_windows().map(|&[from, to]| from..to).collect()
    }

    /// The links whose tensions Newton's method carries.
    pub(crate) fn taut_links(&self, t: f64, x: &[f64]) -> Vec<WeightedLink> {
        let mut links = Vec::new();
        for group in &self.groups {
            let weights = group.weights.of_each(group.layout.vectors(x));
            for (force, own) in &group.forces {
                for link in force.taut_links(t, &group.view(x, own)) {
                    let ends = link.ends.map(|end| group.first_point + end);
                    let by_rest =
                        link.by_rest.map(|(place, slope)| (group.place_in_the_state(place, own), slope));
                    links.push(WeightedLink {
                        link: TautLink { ends, by_rest, ..link },
                        weights: link.ends.map(|end| weights[end]),
                    });
                }
            }
        }
        links
    }

    /// The moments of all forces that Newton's method carries. Those forces have no unknowns of their own.
    pub(crate) fn moments(&self, of_a_force: impl Fn(&dyn Force, Layout) -> Vec<f64>) -> Vec<f64> {
        let of_a_group = |group: &Group| -> Vec<f64> {
            group.forces.iter().flat_map(|(force, _)| of_a_force(&**force, group.layout)).collect()
        };
        self.groups.iter().flat_map(of_a_group).collect()
    }

    /// The loads of constant moments, by which some `carried` ones exceed those of the state `x`; `None` if they do not.
    pub(crate) fn of_excess_moments(&self, t: f64, x: &[f64], mut carried: &[f64]) -> Option<Self> {
        let mut groups = Vec::new();
        for group in &self.groups {
            let mut forces = Vec::new();
            for (force, _) in &group.forces {
                let moments = force.moments(t, group.layout.coordinates(x));
                let own = carried.split_off(..moments.len())?;
                if own != moments {
                    forces.extend(force.of_constant(&minus(own, &moments)).map(|force| (force, 0..0)));
                }
            }
            if !forces.is_empty() {
                groups.push(Group { weights: group.weights.clone(), forces, ..*group });
            }
        }
        let has_any = !groups.is_empty();
        has_any.then(|| Self {
            layout: self.layout,
            start: Vec::new(),
            rods: Vec::new(),
            groups,
            attached: self.attached.clone(),
        })
    }

    /// The entries of the derivative, before the attached points pass their forces on, and with the weights held
    /// fixed.
    pub(crate) fn jacobian(&self, t: f64, x: &[f64]) -> Vec<Entry> {
        let dimension = self.layout.dimension;
        let mut entries = Vec::new();
        for group in &self.groups {
            let weights = group.weights.of_each(group.layout.vectors(x));
            for (force, own) in &group.forces {
                let first = entries.len();
                force.add_jacobian(
                    t,
                    &group.view(x, own),
                    &mut Jacobian { dimension, entries: &mut entries },
                );
                for entry in &mut entries[first..] {
                    // The rates of a force's own unknowns have no weight.
                    entry.value *= weights.get(entry.row / dimension).unwrap_or(&1.0);
                    entry.row = group.place_in_the_state(entry.row, own);
                    entry.column = group.place_in_the_state(entry.column, own);
                }
            }
        }
        entries
    }

    /// The internal forces of each range of points whose weights differ, and so may unbalance them.
    pub fn unevenly_weighted(&self, t: f64, x: &[f64]) -> Vec<InternalForces> {
        let mut found = Vec::new();
        for group in &self.groups {
            if matches!(group.weights, Weights::Uniform(_)) {
                continue;
            }
            let mut f = group.internal(t, x);
            group.weights.apply(group.layout.vectors(x), &mut f);
            let net = Vectors::new(&f, group.layout.dimension).iter().sum();
            found.push(InternalForces { first_point: group.first_point, net, size: sum_norm(&f) });
        }
        found
    }

    /// `w_j f_j(t, x)`.
    pub fn forces(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; x.len()];
        for group in &self.groups {
            let mut f = group.unweighted(t, x, &mut sum);
            group.weights.apply(group.layout.vectors(x), &mut f);
            add_scaled(group.layout.coordinates_mut(&mut sum), 1.0, &f);
        }
        self.attached.pass_on(&mut sum);
        sum
    }

    pub(crate) fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; x.len()];
        for group in &self.groups {
            let layout = group.layout;
            let mut df = group.total_side_by_side(&mut sum, |force, own, df| {
                force.add_derivative(t, &group.view(x, own), &group.view(v, own), df)
            });
            group.weights.apply(layout.vectors(x), &mut df);
            if let Some(sides) = group.weights.sides(layout.points) {
                let f = group.unweighted(t, x, &mut vec![0.0; x.len()]);
                let f = Vectors::new(&f, layout.dimension);
                let mut df = VectorsMut::new(&mut df, layout.dimension);
                for ends in sides {
                    add_side_derivative(ends, layout.vectors(x), f, layout.vectors(v), &mut df);
                }
            }
            add_scaled(layout.coordinates_mut(&mut sum), 1.0, &df);
        }
        self.attached.pass_on(&mut sum);
        sum
    }

    pub(crate) fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Vec<f64> {
        let mut carried = w.to_vec();
        self.attached.carry(&mut carried);
        let w = &carried[..];
        let mut sum = vec![0.0; x.len()];
        for group in &self.groups {
            let layout = group.layout;
            let mut weighted = layout.coordinates(w).to_vec();
            group.weights.apply(layout.vectors(x), &mut weighted);
            let mut out = group.total(&mut sum, |force, own, out| {
                force.add_adjoint(t, &group.view(x, own), &joined(&weighted, &w[own.clone()]), out)
            });
            if let Some(sides) = group.weights.sides(layout.points) {
                let f = group.unweighted(t, x, &mut vec![0.0; x.len()]);
                let f = Vectors::new(&f, layout.dimension);
                let mut out = VectorsMut::new(&mut out, layout.dimension);
                for ends in sides {
                    add_side_adjoint(ends, layout.vectors(x), f, layout.vectors(w), &mut out);
                }
            }
            add_scaled(layout.coordinates_mut(&mut sum), 1.0, &out);
        }
        sum
    }

    /// Appends the terms of `(w, forces) + on_energy * energy`, force by force.
    pub(crate) fn append_terms(&self, t: f64, x: &[f64], w: &[f64], on_energy: f64, terms: &mut Vec<f64>) {
        let mut carried = w.to_vec();
        self.attached.carry(&mut carried);
        for group in &self.groups {
            let mut weighted = group.layout.coordinates(&carried).to_vec();
            group.weights.apply(group.layout.vectors(x), &mut weighted);
            let on_energy = on_energy * group.weights.energy_factor();
            for (force, own) in &group.forces {
                force.append_terms(
                    t,
                    &group.view(x, own),
                    &joined(&weighted, &w[own.clone()]),
                    on_energy,
                    terms,
                );
            }
        }
    }

    /// The stored elastic energy and its gradient.
    pub(crate) fn energy(&self, t: f64, x: &[f64]) -> (f64, Vec<f64>) {
        let mut energy = 0.0;
        let mut gradient = vec![0.0; x.len()];
        let mut of_own_unknowns = gradient.clone();
        for group in &self.groups {
            let factor = group.weights.energy_factor();
            let on_points = group.total(&mut of_own_unknowns, |force, own, gradient| {
                energy += factor * force.energy(t, &group.view(x, own), Some(gradient));
            });
            add_scaled(group.layout.coordinates_mut(&mut gradient), factor, &on_points);
            for (_, own) in &group.forces {
                add_scaled(&mut gradient[own.clone()], factor, &of_own_unknowns[own.clone()]);
            }
        }
        (energy, gradient)
    }
}
