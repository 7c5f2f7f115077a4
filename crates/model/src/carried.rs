//! The loads at one state as Newton's method sees them, with the tensions that it carries.
//!
//! Its Jacobian is that of the true loads plus, on each link, a constant tension: the carried one less the
//! true one. The joints of rods have their moments carried in the same way.

use stokeslet_forces::{Entry, Jacobian};
use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Vector, VectorsMut};

use crate::Loads;
use crate::loads::WeightedLink;

/// The loads, linearized.
pub struct CarriedLoads<'a> {
    loads: &'a Loads,
    t: f64,
    state: Vec<f64>,
    links: Vec<CarriedLink>,
    /// The loads of the carried moments less the true ones; absent if those are the same.
    of_moments: Option<Loads>,
}

struct CarriedLink {
    link: WeightedLink,
    direction: Vector,
    length: f64,
    /// The carried tension less the true one.
    excess: f64,
}

impl CarriedLink {
    /// How the excess tension's pull on the first end changes with the span.
    fn turning(&self, span_change: Vector) -> Vector {
        (span_change - self.direction * self.direction.dot(span_change)) * (self.excess / self.length)
    }
}

impl Loads {
    /// The tensions of the links that Newton's method carries, and then the moments.
    pub fn tensions(&self, t: f64, state: &[f64]) -> Vec<f64> {
        let of_links = self.taut_links(t, state).into_iter().map(|weighted| weighted.link.tension);
        of_links.chain(self.moments(|force, layout| force.moments(t, layout.coordinates(state)))).collect()
    }

    /// The loads at a state, with these values of their [`Self::tensions`].
    pub fn with_tensions(&self, t: f64, state: &[f64], carried: &[f64]) -> CarriedLoads<'_> {
        let taut = self.taut_links(t, state);
        let (carried, moments) = carried.split_at(taut.len());
        let mut links = Vec::new();
        for (link, carried) in taut.into_iter().zip(carried) {
            let span = link.link.span;
            let excess = carried - link.link.tension;
            links.push(CarriedLink { link, direction: span.direction(), length: span.length(), excess });
        }
        CarriedLoads {
            loads: self,
            t,
            state: state.to_vec(),
            links,
            of_moments: self.of_excess_moments(t, state, moments),
        }
    }
}

impl CarriedLoads<'_> {
    /// The time.
    pub fn t(&self) -> f64 {
        self.t
    }

    /// The state.
    pub fn state(&self) -> &[f64] {
        &self.state
    }

    /// Adds a `pull` on each link's first end and its opposite on the second, each with its weight.
    fn add_pulls(&self, forces: &mut [f64], pull: impl Fn(&CarriedLink) -> Vector) {
        let layout = self.loads.layout;
        let mut f = VectorsMut::new(layout.coordinates_mut(forces), layout.dimension);
        for carried in &self.links {
            let WeightedLink { link, weights } = carried.link;
            let pull = pull(carried);
            f.add(link.ends[0], pull * weights[0]);
            f.add(link.ends[1], -pull * weights[1]);
        }
        self.loads.attached().pass_on(forces);
    }

    /// The `true_forces` with the carried tensions in place of the true ones; `None` if those are the same.
    pub fn forces(&self, true_forces: &[f64]) -> Option<Vec<f64>> {
        if self.links.iter().all(|link| link.excess == 0.0) && self.of_moments.is_none() {
            return None;
        }
        let mut forces = true_forces.to_vec();
        self.add_pulls(&mut forces, |link| link.direction * link.excess);
        if let Some(of_moments) = &self.of_moments {
            add_scaled(&mut forces, 1.0, &of_moments.forces(self.t, &self.state));
        }
        Some(forces)
    }

    /// The change of the loads when the state changes by `v`.
    pub fn derivative(&self, v: &[f64]) -> Vec<f64> {
        let mut changes = self.loads.derivative(self.t, &self.state, v);
        if let Some(of_moments) = &self.of_moments {
            add_scaled(&mut changes, 1.0, &of_moments.derivative(self.t, &self.state, v));
        }
        let v = self.loads.layout.vectors(v);
        self.add_pulls(&mut changes, |carried| carried.turning(v.span(carried.link.link.ends)));
        changes
    }

    /// The tensions after a `change` of the state, to first order.
    pub fn tensions_after(&self, change: &[f64]) -> Vec<f64> {
        let v = self.loads.layout.vectors(change);
        let after = |carried: &CarriedLink| {
            let link = carried.link.link;
            let by_rest = link.by_rest.map_or(0.0, |(place, slope)| slope * change[place]);
            link.tension + link.slope * carried.direction.dot(v.span(link.ends)) + by_rest
        };
        let moments = self.loads.moments(|force, layout| {
            force.moments_after(self.t, layout.coordinates(&self.state), layout.coordinates(change))
        });
        self.links.iter().map(after).chain(moments).collect()
    }

    /// The entries of [`Self::derivative`] before the attached points pass their forces on, but for how the weights
    /// change. The excess moments are left out too, since they are small beside the joints' own stiffness.
    pub(crate) fn entries(&self) -> Vec<Entry> {
        let layout = self.loads.layout;
        let mut entries = self.loads.jacobian(self.t, &self.state);
        let mut of_a_link = Vec::new();
        for carried in &self.links {
            let WeightedLink { link, weights } = carried.link;
            let mut jacobian = Jacobian { dimension: layout.dimension, entries: &mut of_a_link };
            jacobian.add_link(link.ends, |span_change| carried.turning(span_change));
            for Entry { row, column, value } in of_a_link.drain(..) {
                let weight = if row / layout.dimension == link.ends[0] { weights[0] } else { weights[1] };
                entries.push(Entry {
                    row: layout.first + row,
                    column: layout.first + column,
                    value: weight * value,
                });
            }
        }
        entries
    }
}
