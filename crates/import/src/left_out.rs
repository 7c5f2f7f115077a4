//! What a structure has and a case cannot, each with the reason.

use std::path::Path;

use stokeslet_case::{Code, Warning};

use crate::Checked;
use crate::files::{Input2d, Listing, ends_in, files_in};

const NO_INERTIA: &str = "inertia has no meaning in Stokes flow";

/// Switches of `input2d` that ask for what is not imported.
const SWITCHES: [(&str, &str); 17] = [
    ("mass_pts", NO_INERTIA),
    ("gravity", "it acts on mass points only; add a `Gravity` force for a weight"),
    ("boussinesq", "buoyancy of the fluid is not supported"),
    ("update_springs", "it is program code; use `rest: Formula(...)`"),
    ("update_damp_springs", "it is program code; use `rest: Formula(...)`"),
    ("update_target", "it is program code; use `to: Formula(...)`"),
    ("update_beams", "it is program code; use `Bending` with a `curvature` formula"),
    ("update_nonInv_beams", "it is program code; use `Bending` with a `curvature` formula"),
    ("arb_ext_force", "it is program code; use `External` or a background flow"),
    ("user_force_model", "it is program code; write a custom force"),
    ("FV_LT_muscle", "muscles are not supported"),
    ("3_element_muscle", "muscles are not supported"),
    ("electro_phys", "electrophysiology is not supported"),
    ("porous_media", "porous boundaries are not supported"),
    ("poroelastic", "poroelastic media are not supported"),
    ("concentration", "a concentration field is not supported"),
    ("tracers", "add them as a body with `motion: Tracer`"),
];

pub(crate) fn note(what: impl std::fmt::Display, reason: &str) -> Warning {
    Warning::new(Code::ImportLeftOut, format!("{what} is left out: {reason}"))
}

pub(crate) fn switches(input: &Input2d) -> Vec<Warning> {
    let on = SWITCHES.iter().filter(|(switch, _)| input.is_on(switch));
    on.map(|(switch, reason)| note(format!("`{switch}` in input2d"), reason)).collect()
}

/// The files in `folder` that go by the name of the `vertex` file, and are of no kind that is `known`.
pub(crate) fn files(folder: &Path, vertex: &Path, known: &[Listing]) -> Checked<Vec<Warning>> {
    let mut notes = Vec::new();
    for file in files_in(folder)? {
        let is_known = ends_in(&file, "vertex") || known.iter().any(|listing| ends_in(&file, listing.ending));
        if file.file_stem() == vertex.file_stem() && !is_known {
            let reason =
                if ends_in(&file, "mass") { NO_INERTIA } else { "this kind of file is not supported" };
            notes.push(note(file.file_name().unwrap_or_default().display(), reason));
        }
    }
    Ok(notes)
}
