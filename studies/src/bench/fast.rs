//! The fast sum.

use stokeslet_geometry::flat::{minus, norm};
use stokeslet_kernels::{Blob, Stokeslets};

use super::{or_dash, peak_megabytes, random};
use crate::peers::python;
use crate::{Fallible, best_time, table};

pub(super) fn print(up_to: usize) -> Fallible {
    table(
        "The fast sum at 1e-6 on one core: uniform points, forces of random sign, ε = 1e-4. Errors are against direct sums at 500 points.",
        "sum | N | seconds | error | time over that of N/10 | peak MB | fmm3dpy, seconds | its error | ratio",
    );
    for (d, sizes) in
        [(2, &[10_000, 100_000, 1_000_000][..]), (3, &[1000, 10_000, 40_000, 100_000, 400_000, 1_000_000])]
    {
        let mut times = std::collections::BTreeMap::new();
        for &n in sizes.iter().filter(|&&n| n <= up_to) {
            let kernel = Stokeslets::new(d, Blob::Cortez, 1e-4, 1.0)?.summed_fast(1e-6)?;
            let [x, f, mut u] = random(n * d);
            let seconds = best_time(2.0, || kernel.velocity(&x, &f, &mut u));
            times.insert(n, seconds);
            let direct = kernel.velocity_at(&x[..500 * d], &x, &f);
            let error = norm(&minus(&direct, &u[..direct.len()])) / norm(&direct);
            let growth = or_dash(times.get(&(n / 10)).map(|smaller| seconds / smaller), 1);
            let peer = if d == 3 { python::<[f64; 2]>("fmm_sum.py", &[n.to_string()]) } else { None };
            let peer = match peer {
                Some([time, error]) => format!("{time:.3} | {error:.0e} | {:.1}", time / seconds),
                None => "- | - | -".into(),
            };
            println!(
                "| {d}D | {n} | {seconds:.3} | {error:.0e} | {growth} | {} | {peer} |",
                or_dash(peak_megabytes(), 0)
            );
        }
    }
    Ok(())
}
