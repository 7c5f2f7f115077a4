//! An elastic surface: its forces against the pair sum, and its whole error against the plain run.

use stokeslet_forces::{Force, Material, Surface, SurfaceLaw};
use stokeslet_geometry::solid::sphere_triangles;
use stokeslet_geometry::{Vector, Vectors, flatten, shapes};
use stokeslet_kernels::{Blob, Stokeslets};

use crate::{Fallible, best_time, run, table};

pub(super) fn print() -> Fallible {
    table(
        "A surface's forces over the direct sum on its points, on one core.",
        "N | the sum, ms | stretching | with bending | with bending and relaxation",
    );
    let kernel = Stokeslets::new(3, Blob::Cortez, 0.05, 1.0)?;
    for count in [250, 1000, 4000] {
        let x = flatten(shapes::sphere(Vector::ZERO, 1.0, count), 3);
        let mut u = vec![0.0; x.len()];
        let of_the_sum = best_time(1.0, || kernel.velocity(&x, &x, &mut u));
        print!("| {count} | {:.2} |", 1e3 * of_the_sum);
        for (bending, relaxation) in [(0.0, None), (0.1, None), (0.1, Some(1.0))] {
            let material =
                Material { law: SurfaceLaw::NeoHookean(1.0), prestretch: 1.1, bending, relaxation };
            let surface = Surface::new("a", material, Vectors::new(&x, 3), sphere_triangles(count))?;
            let state = [x.clone(), surface.own_state()].concat();
            let mut f = vec![0.0; state.len()];
            print!(" {:.2} |", best_time(1.0, || surface.add(0.0, &state, &mut f)) / of_the_sum);
        }
        println!();
    }

    table(
        "Default runs on one core.",
        "scenario | no estimate, s | with the whole error, s | sources of its last level",
    );
    for scenario in ["capsule", "red-cell"] {
        let reference = run(scenario, &[])?
            .report
            .estimate
            .and_then(|estimate| estimate.reference)
            .ok_or("no whole error")?;
        let [plain, whole] =
            [&["estimate=None"][..], &[]].map(|settings| best_time(3.0, || run(scenario, settings)));
        println!("| {scenario} | {plain:.2} | {whole:.2} | {} |", reference.sources.last().unwrap_or(&0));
    }
    Ok(())
}
