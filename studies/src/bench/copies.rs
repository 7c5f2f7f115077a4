//! Setting up many copies of a body.

use std::path::Path;

use stokeslet::case::Case;
use stokeslet_case::{Resources, Setup};

use crate::{Fallible, best_time, table};

const CILIUM: &str = "points: Line(from: [0, 0, 0], to: [0, 0, 1], count: 12), radius: 0.07, \
                      forces: [Filament(stretch: 800, bending: 1, curvature: Formula(\"sin(t - cx)\"), start: Clamped)]";
const SPHERE: &str =
    "points: Sphere(center: [0, 0, 1], radius: 0.3, count: 20), motion: Rigid(force: [0, 0, -1])";

pub(super) fn print() -> Fallible {
    table("Setting up copies by a wall, on one core.", "body | 1,000 copies, s | 10,000 copies, s | ratio");
    for (name, body) in [("cilium of 12 points", CILIUM), ("rigid sphere of 20 points", SPHERE)] {
        let mut times = Vec::new();
        for rows in [10, 100] {
            let case = Case::from_ron(&format!(
                "(fluid: (boundary: Wall(normal: Z, at: 0)), time: (end: 1, steps: Fixed(10)), estimate: None, \
                 bodies: [(name: \"a\", {body}, copies: Grid(counts: [100, {rows}], spacing: [1, 1]))])"
            ))?;
            let set_up = || Setup::new(&case, Path::new(""), &Resources::default());
            set_up()?;
            times.push(best_time(3.0, set_up));
        }
        println!("| {name} | {:.3} | {:.2} | {:.1} |", times[0], times[1], times[1] / times[0]);
    }
    Ok(())
}
