//! The direct sums.

use stokeslet_kernels::{Blob, Boundary, Stokeslets};

use super::{or_dash, random};
use crate::peers::{PlainC, python};
use crate::{Outcome, best_time, on_threads, table};

pub(super) fn print() -> Outcome {
    let plain = PlainC::compile()?;
    table(
        "The direct sum on one core, in millions of ordered pairs a second; the last three columns are ratios of times.",
        "sum | N | stokeslet | plain C | ratio | Numba | ratio | derivative / velocity | adjoint / velocity | one thread / two",
    );
    let free = [3, 2].into_iter().flat_map(|d| [100, 2000, 20_000].map(|n| (d, n, false)));
    for (d, n, wall) in free.chain([(3, 2000, true), (2, 2000, true)]) {
        let kernel = Stokeslets::new(d, Blob::Cortez, 0.01, 1.0)?;
        let kernel =
            if wall { kernel.bounded_by(Boundary::wall([0.0, 1.0, 0.0].into(), -0.6))? } else { kernel };
        let ([x, f, v, w, mut a, mut b], budget) = (random(n * d), if n > 2000 { 3.0 } else { 1.0 });
        let two = on_threads(2, || Ok(best_time(budget, || kernel.velocity(&x, &f, &mut a))))?;
        let [one, derivative, adjoint] = on_threads(1, || {
            Ok([
                best_time(budget, || kernel.velocity(&x, &f, &mut a)),
                best_time(budget, || kernel.derivative(&x, &f, &v, &w, &mut a)),
                best_time(budget, || kernel.adjoint(&x, &f, &v, &mut a, &mut b)),
            ])
        })?;
        let rate = (n * n) as f64 / one;
        let peers = if wall {
            [None; 2]
        } else {
            [plain.rate(d, n), python("numba_sum.py", &[d.to_string(), n.to_string()])]
        };
        let peers = peers.map(|peer| {
            format!(
                "{} | {}",
                or_dash(peer.map(|peer| peer / 1e6), 0),
                or_dash(peer.map(|peer| rate / peer), 2)
            )
        });
        let name = if wall { ", wall" } else { "" };
        println!(
            "| {d}D{name} | {n} | {:.0} | {} | {:.2} | {:.2} | {:.2} |",
            rate / 1e6,
            peers.join(" | "),
            derivative / one,
            adjoint / one,
            one / two
        );
    }
    Ok(())
}
