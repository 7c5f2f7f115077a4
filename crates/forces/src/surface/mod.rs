//! An elastic or viscoelastic surface of flat triangles in 3D.
//!
//! Its rest metric is held as the rest length of each edge. A Maxwell surface has those as its own unknowns, and the
//! square of each creeps towards the edge's own: `d(l²)/dt = (L² - l²)/τ`.

mod energy;
mod flaws;
mod jacobian;
mod law;
mod net;
mod pressure;

use num_dual::Dual64;
use stokeslet_geometry::{Real, Vector, Vectors, VectorsMut};

use crate::{Force, Jacobian};
use flaws::Looks;
pub use law::{Density, SurfaceLaw};
use net::Net;

/// What a surface is made of.
#[derive(Clone, Copy, Debug)]
pub struct Material {
    /// How it resists stretching.
    pub law: SurfaceLaw,
    /// The factor by which it starts larger than its unstressed shape.
    pub prestretch: f64,
    /// The k of the energy `k/2 ∫ (κ₁ + κ₂)² dA`.
    pub bending: f64,
    /// The time τ in which its rest metric follows the current one; absent if it never does.
    pub relaxation: Option<f64>,
}

/// The force of a [`Material`] on some triangles.
#[derive(Clone)]
pub struct Surface {
    /// The name of its body, for messages.
    name: String,
    material: Material,
    net: Net,
    /// The points of each piece of it that encloses a volume.
    closed_pieces: Vec<Vec<usize>>,
    /// The rest length of each edge at the start.
    rests: Vec<f64>,
    unstressed_areas: Vec<f64>,
    first_looks: Looks,
}

/// How one edge's rest length changes.
struct Creep {
    ends: [usize; 2],
    rate: f64,
    /// The rate's gradient in the way from its first end to its second.
    by_span: Vector,
    by_rest: f64,
}

/// A `state` that moves along `v`.
fn moving(state: &[f64], v: &[f64]) -> Vec<Dual64> {
    state.iter().zip(v).map(|(&value, &rate)| Dual64::new(value, rate)).collect()
}

fn add_vectors(sums: &mut [f64], vectors: impl IntoIterator<Item = Vector>) {
    let mut sums = VectorsMut::new(sums, 3);
    for (point, vector) in vectors.into_iter().enumerate() {
        sums.add(point, vector);
    }
}

impl Surface {
    /// The surface of the body with this `name`, whose points start at `x`. The error says what is wrong with
    /// its `triangles`.
    pub fn new(
        name: &str,
        material: Material,
        x: Vectors,
        triangles: Vec<[usize; 3]>,
    ) -> Result<Self, String> {
        let x: Vec<_> = x.iter().collect();
        let net = Net::new(x.len(), triangles);
        let area = |&[a, b, c]: &[usize; 3]| (x[b] - x[a]).cross(x[c] - x[a]).length() / 2.0;
        let mut surface = Self {
            name: name.into(),
            material,
            closed_pieces: net.closed_pieces(),
            rests: net.squares(&x).into_iter().map(|square| square.sqrt() / material.prestretch).collect(),
            unstressed_areas: net
                .triangles
                .iter()
                .map(|triangle| area(triangle) / material.prestretch.powi(2))
                .collect(),
            net,
            first_looks: Looks::default(),
        };
        surface.first_looks = surface.looks(&x);
        surface.flaw_at(&x).map_or(Ok(surface), Err)
    }

    /// The points and the rest lengths in a `state`.
    fn unknowns<R: Real>(&self, state: &[R]) -> (Vec<Vector<R>>, Vec<R>) {
        let (coordinates, own) = state.split_at(3 * self.net.points);
        let x = coordinates.as_chunks().0.iter().map(|&point: &[R; 3]| Vector::from(point)).collect();
        let rests = if own.is_empty() {
            self.rests.iter().map(|&rest| R::from(rest)).collect()
        } else {
            own.to_vec()
        };
        (x, rests)
    }

    fn forces<R: Real>(&self, state: &[R]) -> Vec<Vector<R>> {
        let (x, rests) = self.unknowns(state);
        let mut forces: Vec<_> =
            self.energy_at(&x, &rests).by_points.into_iter().map(|gradient| -gradient).collect();
        if !self.closed_pieces.is_empty() {
            pressure::take_out(&self.closed_pieces, &pressure::normals(&self.net.triangles, &x), &mut forces);
        }
        forces
    }

    /// The creep of each edge, for this relaxation `time`.
    fn creeps<'a>(&'a self, state: &'a [f64], time: f64) -> impl Iterator<Item = Creep> + 'a {
        let (coordinates, rests) = state.split_at(3 * self.net.points);
        self.net.edges.iter().zip(rests).map(move |(&ends, &rest)| {
            let span = Vectors::new(coordinates, 3).span(ends);
            let ratio = span.length_squared() / (rest * rest);
            Creep {
                ends,
                rate: rest * (ratio - 1.0) / (2.0 * time),
                by_span: span / (rest * time),
                by_rest: -(ratio + 1.0) / (2.0 * time),
            }
        })
    }
}

impl Force for Surface {
    fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
        let (on_points, rates) = f.split_at_mut(3 * self.net.points);
        add_vectors(on_points, self.forces(x));
        if let Some(time) = self.material.relaxation {
            for (rate, creep) in rates.iter_mut().zip(self.creeps(x, time)) {
                *rate += creep.rate;
            }
        }
    }

    fn add_derivative(&self, _: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let (on_points, rates) = df.split_at_mut(3 * self.net.points);
        add_vectors(on_points, self.forces(&moving(x, v)).into_iter().map(Vector::derivative));
        if let Some(time) = self.material.relaxation {
            let (of_points, of_rests) = v.split_at(3 * self.net.points);
            for (edge, creep) in self.creeps(x, time).enumerate() {
                rates[edge] += creep.by_span.dot(Vectors::new(of_points, 3).span(creep.ends))
                    + creep.by_rest * of_rests[edge];
            }
        }
    }

    fn add_adjoint(&self, _: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        let (by_points, by_rests) = out.split_at_mut(3 * self.net.points);
        let (points, rests) = self.unknowns(x);
        let along = |directions: &[Vector]| -> Vec<_> {
            points.iter().zip(directions).map(|(point, &direction)| point.moving_along(direction)).collect()
        };
        let (mut on_forces, _) = self.unknowns(w);
        if !self.closed_pieces.is_empty() {
            let forces: Vec<_> =
                self.energy_at(&points, &rests).by_points.into_iter().map(|gradient| -gradient).collect();
            let normals = pressure::normals(&self.net.triangles, &points);
            let [by_forces, by_normals] =
                pressure::pulled_back(&self.closed_pieces, &normals, &forces, &on_forces);
            on_forces = by_forces;
            // The normals are a gradient, so their derivative is its own transpose.
            add_vectors(
                by_points,
                pressure::normals(&self.net.triangles, &along(&by_normals))
                    .into_iter()
                    .map(Vector::derivative),
            );
        }
        // So is that of the energy's gradient.
        let still_rests: Vec<_> = rests.into_iter().map(Dual64::from).collect();
        let energy = self.energy_at(&along(&on_forces), &still_rests);
        add_vectors(by_points, energy.by_points.into_iter().map(|gradient| -gradient.derivative()));
        if let Some(time) = self.material.relaxation {
            for (edge, creep) in self.creeps(x, time).enumerate() {
                let weight = w[3 * self.net.points + edge];
                VectorsMut::new(by_points, 3).add_opposite(creep.ends, creep.by_span * -weight);
                by_rests[edge] += creep.by_rest * weight - energy.by_rests[edge].eps;
            }
        }
    }

    fn energy(&self, _: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        let (points, rests) = self.unknowns(x);
        let energy = self.energy_at(&points, &rests);
        if let Some(gradient) = gradient {
            let (by_points, by_rests) = gradient.split_at_mut(3 * self.net.points);
            add_vectors(by_points, energy.by_points);
            for (sum, by_rest) in by_rests.iter_mut().zip(energy.by_rests) {
                *sum += by_rest;
            }
        }
        energy.value
    }

    fn own_state(&self) -> Vec<f64> {
        if self.material.relaxation.is_some() { self.rests.clone() } else { Vec::new() }
    }

    fn links(&self) -> Vec<[usize; 2]> {
        self.net.edges.clone()
    }

    fn add_jacobian(&self, _: f64, x: &[f64], jacobian: &mut Jacobian) {
        self.add_entries(x, jacobian);
    }

    fn flaw(&self, x: &[f64]) -> Option<String> {
        let flaw = self.flaw_at(&self.unknowns(x).0)?;
        Some(format!(
            "the triangles of `{}` {flaw}. If it is drawn out or sheared too far for its points, use more of them or end \
             sooner. If it is compressed and wrinkles, give it `bending` or a `prestretch`. Or else take smaller steps",
            self.name
        ))
    }
}
