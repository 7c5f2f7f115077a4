//! The direct sums.

use stokeslet_kernels::{Blob, Boundary, Stokeslets};

use super::{or_dash, random};
use crate::peers::{PlainC, python};
use crate::{Fallible, best_time, on_threads, table};

pub(super) fn print() -> Fallible {
    let plain = PlainC::compile()?;
    table(
        "The direct sum on one core, in millions of ordered pairs a second; the last four columns are ratios of times.",
        "sum | N | stokeslet | plain C | ratio | Numba | ratio | derivative / velocity | adjoint / velocity | one thread / two | over free space",
    );
    for d in [3, 2] {
        for n in [100, 2000, 20_000] {
            let peers = [plain.rate(d, n), python("numba_sum.py", &[d.to_string(), n.to_string()])];
            print_row(&format!("{d}D"), &free_space(d)?, n, peers)?;
        }
    }
    for d in [3, 2] {
        let below_all_points = Boundary::wall([0.0, 1.0, 0.0].into(), -0.6);
        print_row(&format!("{d}D, wall"), &free_space(d)?.bounded_by(below_all_points)?, 2000, [None; 2])?;
    }
    let two_widths = (0..2000).map(|point| Some(if point < 1000 { 0.01 } else { 0.02 }));
    print_row("3D, two widths", &free_space(3)?.with_widths(two_widths), 2000, [None; 2])?;
    Ok(())
}

pub(super) fn print_python() -> Fallible {
    table(
        "The direct sum in 3D on one core, called from Rust and from Python.",
        "N | Rust, ms | Python, ms | ratio",
    );
    let n = 2000;
    let kernel = free_space(3)?;
    let [x, f, mut u] = random(3 * n);
    let rust = best_time(2.0, || kernel.velocity(&x, &f, &mut u));
    let python: Option<f64> = python("python_call.py", &[n.to_string()]);
    println!(
        "| {n} | {:.3} | {} | {} |",
        1e3 * rust,
        or_dash(python.map(|time| 1e3 * time), 3),
        or_dash(python.map(|time| time / rust), 3)
    );
    Ok(())
}

fn free_space(dimension: usize) -> Fallible<Stokeslets> {
    Ok(Stokeslets::new(dimension, Blob::Cortez, 0.01, 1.0)?)
}

fn print_row(name: &str, kernel: &Stokeslets, n: usize, peer_rates: [Option<f64>; 2]) -> Fallible {
    let [x, f, v, w, mut a, mut b] = random(n * kernel.dimension());
    let patience = if n > 2000 { 3.0 } else { 1.0 };
    let two = on_threads(2, || Ok(best_time(patience, || kernel.velocity(&x, &f, &mut a))))?;
    let one = on_threads(1, || Ok(best_time(patience, || kernel.velocity(&x, &f, &mut a))))?;
    let derivative = on_threads(1, || Ok(best_time(patience, || kernel.derivative(&x, &f, &v, &w, &mut a))))?;
    let adjoint = on_threads(1, || Ok(best_time(patience, || kernel.adjoint(&x, &f, &v, &mut a, &mut b))))?;
    let rate = (n * n) as f64 / one;
    let peers = peer_rates.map(|peer| match peer {
        Some(peer) => format!("{:.0} | {:.2}", peer / 1e6, rate / peer),
        None => "- | -".into(),
    });
    let free = free_space(kernel.dimension())?;
    let in_free_space = match kernel.boundary() {
        Some(_) => on_threads(1, || Ok(best_time(patience, || free.velocity(&x, &f, &mut a))))?,
        None => one,
    };
    let ratios =
        [derivative / one, adjoint / one, one / two, one / in_free_space].map(|ratio| format!("{ratio:.2}"));
    println!("| {name} | {n} | {:.0} | {} | {} |", rate / 1e6, peers.join(" | "), ratios.join(" | "));
    Ok(())
}
