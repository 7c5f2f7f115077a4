//! The continuum problem of closed elastic membranes in 2D free space, on the trigonometric
//! interpolant of the points.
//!
//! With the tangent `a = X_θ` and the point forces `g = Δθ d/dθ (T a/|a|)`, the singular single layer is
//! the tuned singular sum, plus a convolution that makes the logarithm exact, plus the diagonal limit
//! `-ln|a| g + (a·g) a/|a|²`. The error falls faster than any power of N.

mod flaws;
mod spectral;

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use rustfft::num_complex::Complex64;
use stokeslet_integrators::vector::add_scaled;
use stokeslet_integrators::{Fault, Ode};
use stokeslet_kernels::Stokeslets;

use crate::Model;
use crate::flow::Background;
pub use flaws::Flaw;
use spectral::{Curve, Spectral, curve, dot, flat};

/// A closed curve with the tension `T = k (2π|X_θ|/P - 1)`.
#[derive(Clone)]
pub struct Membrane {
    points: Range<usize>,
    stiffness: f64,
    rest_length: f64,
    spectral: Spectral,
}

impl Membrane {
    /// The curve through `points`, with stiffness k and rest length P.
    pub fn new(points: Range<usize>, stiffness: f64, rest_length: f64) -> Self {
        Self { spectral: Spectral::new(points.len()), points, stiffness, rest_length }
    }

    fn places(&self) -> Range<usize> {
        2 * self.points.start..2 * self.points.end
    }

    fn part(&self, x: &[f64]) -> Curve {
        curve(&x[self.places()])
    }

    fn add_part(&self, sum: &mut [f64], factor: f64, part: &[Complex64]) {
        sum[self.places()].iter_mut().zip(flat(part)).for_each(|(sum, part)| *sum += factor * part);
    }

    fn tangents(&self, x: &[f64]) -> Curve {
        self.spectral.differentiate(self.part(x))
    }

    /// `Δθ T/|a|`.
    fn secant(&self, a: Complex64) -> f64 {
        self.step() * self.stiffness * (TAU / self.rest_length - 1.0 / a.norm_sqr().sqrt())
    }

    fn step(&self) -> f64 {
        TAU / self.points.len() as f64
    }

    fn forces(&self, tangents: &[Complex64]) -> Curve {
        self.spectral.differentiate(tangents.iter().map(|&a| a * self.secant(a)).collect())
    }

    /// The change of `Δθ T a/|a|` when the tangents change. It is symmetric.
    fn stress_change(&self, tangents: &[Complex64], changes: &[Complex64]) -> Curve {
        let change = |(&a, &da): (&Complex64, &Complex64)| {
            da * self.secant(a)
                + a * (self.step() * self.stiffness * dot(a, da) / (a.norm_sqr() * a.norm_sqr().sqrt()))
        };
        tangents.iter().zip(changes).map(change).collect()
    }

    /// What the singular sum lacks of the single layer of `g`, times 4πμ. It is symmetric.
    fn near_field(&self, tangents: &[Complex64], g: &[Complex64]) -> Curve {
        let mut u = self.spectral.logarithm_correction(g.to_vec());
        for ((u, &a), &g) in u.iter_mut().zip(tangents).zip(g) {
            *u += a * (dot(a, g) / a.norm_sqr()) - g * (a.norm_sqr().ln() / 2.0);
        }
        u
    }

    /// The signed area inside the interpolant, and its gradient in all of `x`.
    pub(crate) fn area(&self, x: &[f64]) -> (f64, Vec<f64>) {
        let mut gradient = vec![0.0; x.len()];
        let normals: Curve = self.tangents(x).iter().map(|a| Complex64::new(a.im, -a.re)).collect();
        self.add_part(&mut gradient, self.step(), &normals);
        let points = self.part(x);
        (
            points.iter().zip(normals).map(|(&z, normal)| dot(z - points[0], normal)).sum::<f64>()
                * self.step()
                / 2.0,
            gradient,
        )
    }
}

/// `F*`: the velocity of the continuum problem at the points.
#[derive(Clone)]
pub struct Continuum {
    singular: Stokeslets,
    background: Background,
    membranes: Vec<Membrane>,
}

/// For each membrane, its tangents and forces; and all forces as one array.
type Loaded = (Vec<(Curve, Curve)>, Vec<f64>);

impl Continuum {
    /// The limit of `model`, whose points must be exactly those of the `membranes`, in order.
    pub fn new(model: &Model, membranes: Vec<Membrane>) -> Self {
        Self { singular: model.kernel.singular(), background: model.background.clone(), membranes }
    }

    /// The membranes, in order.
    pub fn membranes(&self) -> &[Membrane] {
        &self.membranes
    }

    fn mobility(&self) -> f64 {
        1.0 / (4.0 * PI * self.singular.viscosity())
    }

    fn loaded(&self, x: &[f64]) -> Loaded {
        let tangents = self.membranes.iter().map(|membrane| (membrane, membrane.tangents(x)));
        let parts: Vec<_> =
            tangents.map(|(membrane, a)| (membrane.forces(&a), a)).map(|(g, a)| (a, g)).collect();
        let forces = parts.iter().flat_map(|(_, g)| flat(g)).collect();
        (parts, forces)
    }

    /// The elastic energy `∫ k/2 strain² ds₀` and its gradient.
    pub(crate) fn energy(&self, x: &[f64]) -> (f64, Vec<f64>) {
        let (parts, forces) = self.loaded(x);
        let of_membrane = |(membrane, (tangents, _)): (&Membrane, &(Curve, Curve))| {
            let squares: f64 =
                tangents.iter().map(|a| (TAU * a.norm() / membrane.rest_length - 1.0).powi(2)).sum();
            membrane.stiffness / 2.0 * squares * membrane.rest_length / tangents.len() as f64
        };
        (self.membranes.iter().zip(&parts).map(of_membrane).sum(), forces.iter().map(|f| -f).collect())
    }
}

impl Ode for Continuum {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        let ((parts, forces), mut u) = (self.loaded(x), vec![0.0; x.len()]);
        self.singular.velocity(x, &forces, &mut u);
        for (membrane, (tangents, g)) in self.membranes.iter().zip(&parts) {
            membrane.add_part(&mut u, self.mobility(), &membrane.near_field(tangents, g));
        }
        self.background.add(t, x, &mut u);
        Ok(u)
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let (parts, forces) = self.loaded(x);
        let [mut changes, mut near, mut du] = [(); 3].map(|()| vec![0.0; x.len()]);
        for (membrane, (tangents, g)) in self.membranes.iter().zip(&parts) {
            let turned = membrane.tangents(v);
            let dg = membrane.spectral.differentiate(membrane.stress_change(tangents, &turned));
            let mut local = membrane.near_field(tangents, &dg);
            for (i, (&a, &da)) in tangents.iter().zip(&turned).enumerate() {
                let (along, stretch) = (dot(a, g[i]), dot(a, da) / a.norm_sqr());
                local[i] += (da * along + a * (dot(da, g[i]) - 2.0 * along * stretch)) / a.norm_sqr()
                    - g[i] * stretch;
            }
            membrane.add_part(&mut changes, 1.0, &dg);
            membrane.add_part(&mut near, 1.0, &local);
        }
        self.singular.derivative(x, &forces, v, &changes, &mut du);
        add_scaled(&mut du, self.mobility(), &near);
        self.background.add_derivative(t, x, v, &mut du);
        Ok(du)
    }

    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        let (parts, forces) = self.loaded(x);
        let [mut by_forces, mut pull] = [(); 2].map(|()| vec![0.0; x.len()]);
        self.singular.adjoint(x, &forces, w, &mut by_forces, &mut pull);
        for (membrane, (tangents, g)) in self.membranes.iter().zip(&parts) {
            let w = membrane.part(w);
            membrane.add_part(&mut by_forces, self.mobility(), &membrane.near_field(tangents, &w));
            // Minus the gradient in the tangents, as is each transposed d/dθ.
            let mut by_tangents = membrane.stress_change(tangents, &membrane.tangents(&by_forces));
            for (i, &a) in tangents.iter().enumerate() {
                let (w_a, g_a) = (dot(w[i], a), dot(g[i], a));
                let local = w[i] * g_a + g[i] * w_a - a * (dot(w[i], g[i]) + 2.0 * w_a * g_a / a.norm_sqr());
                by_tangents[i] -= local * (self.mobility() / a.norm_sqr());
            }
            membrane.add_part(&mut pull, 1.0, &membrane.spectral.differentiate(by_tangents));
        }
        self.background.add_adjoint(t, x, w, &mut pull);
        Ok(pull)
    }
}
