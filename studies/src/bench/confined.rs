//! The sums in a slit and in periodic cells.

use stokeslet_geometry::flat::{minus, norm};
use stokeslet_geometry::{Lattice, Vector};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

use super::{or_dash, random};
use crate::{Fallible, best_time, table};

/// Errors are measured at this many points.
const SAMPLED: usize = 100;

/// A fluid in the cube of side 1 round the origin, with these many `walls` across its last axis.
fn fluid(dimension: usize, walls: usize, is_periodic: bool) -> Fallible<Stokeslets> {
    let normal = Vector::unit(dimension - 1);
    let mut fluid = Stokeslets::new(dimension, Blob::Cortez, 0.01, 1.0)?;
    if walls > 0 {
        fluid = fluid.bounded_by(if walls == 1 {
            Boundary::wall(normal, -0.5)
        } else {
            Boundary::slit(normal, -0.5, 0.5)
        })?;
    }
    if is_periodic {
        fluid = fluid
            .repeated(Lattice::new(Vector::from_fn(|axis| f64::from(axis + walls.min(1) < dimension))))?;
    }
    Ok(fluid)
}

pub(super) fn print(up_to: usize) -> Fallible {
    table(
        "Sums in confined fluids on one core: uniform points, forces of random sign. From 20,000 points on, 1e-6 is asked for.",
        "fluid | N | seconds | over the direct sum in free space | time over that of N/10 | error | first sum, seconds",
    );
    let kinds = [
        ("slit", 2, false, 1.0),
        ("slit, points over 4 widths", 2, false, 4.0),
        ("slit, points over 50 widths", 2, false, 50.0),
        ("cell", 0, true, 1.0),
        ("cell on a wall", 1, true, 1.0),
        ("cell in a slit", 2, true, 1.0),
    ];
    for d in [3, 2] {
        for (name, walls, is_periodic, spread) in kinds {
            let mut before = None;
            for n in
                [2000, 20_000, 200_000].into_iter().filter(|&n| n <= up_to && (n == 2000 || spread == 1.0))
            {
                let mut kernel = fluid(d, walls, is_periodic)?;
                if n > 2000 {
                    kernel = kernel.with_a_greens_function_to(1e-6).summed_fast(1e-6)?;
                }
                let [mut x, f, mut u, mut unused] = random(n * d);
                for coordinate in x.chunks_mut(d).flat_map(|point| &mut point[..d - 1]) {
                    *coordinate *= spread;
                }
                let start = std::time::Instant::now();
                kernel.velocity(&x, &f, &mut u);
                let first = start.elapsed().as_secs_f64();
                let seconds = best_time(1.0, || kernel.velocity(&x, &f, &mut u));
                let free = fluid(d, 0, false)?;
                let ratio =
                    (n == 2000).then(|| seconds / best_time(0.5, || free.velocity(&x, &f, &mut unused)));
                let exact = kernel.with_a_greens_function_to(0.0).velocity_at(&x[..SAMPLED * d], &x, &f);
                let error = norm(&minus(&exact, &u[..exact.len()])) / norm(&exact);
                let growth = or_dash(before.replace(seconds).map(|before| seconds / before), 1);
                println!(
                    "| {d}D, {name} | {n} | {seconds:.3} | {} | {growth} | {error:.0e} | {first:.2} |",
                    or_dash(ratio, 1)
                );
            }
        }
    }
    Ok(())
}
