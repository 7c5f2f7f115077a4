//! The Runge-Kutta-Chebyshev method, on equations with known solutions.

use std::sync::atomic::{AtomicUsize, Ordering};

use stokeslet_geometry::flat::{minus, norm};
use stokeslet_integrators::{Chebyshev, Fault, Ode, Stepper};

use crate::CHIRP;

/// The state at t = 1 after this many equal `steps`.
fn solve(method: Chebyshev, ode: &dyn Ode, mut state: Vec<f64>, steps: usize) -> Vec<f64> {
    for step in 0..steps {
        let [from, to] = [step, step + 1].map(|node| node as f64 / steps as f64);
        let slope = ode.rhs(from, &state).unwrap();
        state = method.step(ode, from..to, state, slope).unwrap().end;
    }
    state
}

#[test]
fn it_has_the_second_order_with_few_stages_and_with_many() {
    for rate in [0.0, 1e5] {
        let error = |steps| {
            norm(&minus(&solve(Chebyshev::new(rate), &CHIRP, vec![1.0, 0.0], steps), &(CHIRP.exact)(1.0)))
        };
        let order = (error(100) / error(200)).log2();
        assert!((order - 2.0).abs() < 0.05, "{rate}: {order}");
    }
}

/// Each unknown relaxes to sin t, at rates up to a million.
struct Stiff(AtomicUsize);

impl Ode for Stiff {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        self.0.fetch_add(1, Ordering::Relaxed);
        let offsets: Vec<_> = x.iter().map(|x| x - t.sin()).collect();
        Ok(self.derivative(t, x, &offsets)?.into_iter().map(|rate| rate + t.cos()).collect())
    }

    fn derivative(&self, _: f64, _: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok((0..v.len()).map(|place| -1e6 * 0.7f64.powi(place as i32) * v[place]).collect())
    }
}

#[test]
fn its_cost_grows_with_the_root_of_the_stiffness() {
    let ode = Stiff(AtomicUsize::new(0));
    let end = solve(Chebyshev::new(1e6), &ode, vec![0.0; 40], 50);
    assert!(end.iter().all(|x| (x - 1f64.sin()).abs() < 1e-4), "{end:?}");
    // Euler's method would take half a million.
    assert!(ode.0.into_inner() < 9000);
}
