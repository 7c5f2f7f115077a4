//! Structures of IB2d and IBAMR as cases. The structure and its forces are kept, not their fluid in a box.
//! Writes nothing: the case and its tables are handed back.

mod files;
mod force_file;
mod forces;
mod ibamr;
mod left_out;
mod program;
mod structure;

use std::path::Path;

use stokeslet_case::format::{Body, Case, Fluid, Method, Steps, Time, Weights};
use stokeslet_case::{Code, Resources, Setup, Warning};
use stokeslet_geometry::{Vectors, typical_spacing};
use stokeslet_input::InputError;

pub use forces::Csv;
use forces::{Files, Storage};
use program::{Parameters, Program};
use structure::Structure;

/// Fewer steps would make a poor film, however soft the structure.
const FEWEST_STEPS: f64 = 100.0;
/// Both programs' structures are often stiff. Beyond this many explicit steps the implicit method is faster.
const MOST_EXPLICIT_STEPS: f64 = 4000.0;
/// Each of its steps may misplace a typical point by this share of ε, which is far below the spatial error.
const LOCAL_ERROR: f64 = 1e-4;
/// The step as a share of the stable one, which leaves room for the structure to stiffen.
const SHARE_OF_STABLE_STEP: f64 = 0.5;
/// The outer length is at least this many times the structure's size, which keeps the mobility positive.
const OUTER_LENGTH_IN_SIZES: f64 = 2.0;
/// A structure is at rest if its forces would relax by a move below this share of ε. The digits that files
/// are written with leave about that much.
const AT_REST: f64 = 1e-5;

type Checked<T> = Result<T, InputError>;

/// The program that a structure comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// IB2d, for MATLAB or Python.
    Ib2d,
    /// IBAMR.
    Ibamr,
}

/// Structures as a case.
pub struct Converted {
    /// The case, which names the tables.
    pub case: Case,
    /// The tables of points and forces.
    pub tables: Vec<Csv>,
    /// What was left out, and what was chosen.
    pub notes: Vec<Warning>,
}

/// Converts the structures in a folder, or the one of a `.vertex` file. Without an `origin` they are IB2d's
/// if there is an `input2d` of that program. `first_index` is needed where the files leave it open.
pub fn convert(path: &Path, origin: Option<Origin>, first_index: Option<usize>) -> Checked<Converted> {
    let mut program = Program::find(path, origin)?;
    let mut notes = Vec::new();
    if origin.is_none() && matches!(program, Program::Ibamr(_)) {
        let note =
            "read as IBAMR, since there is no input2d of IB2d: indices from 0, and forces as they stand";
        notes.push(Warning::new(Code::ImportChoice, note));
    }
    let mut structures: Vec<Structure> = Vec::new();
    for vertex in program.vertex_files(path, &mut notes)? {
        let mut structure = Structure::read(&vertex, &mut program, origin.is_none(), first_index)?;
        if structures.first().is_some_and(|first| first.dimension != structure.dimension) {
            let cause = "the folder holds structures of two dimensions";
            return Err(InputError::new(cause).remedy("name one .vertex file").in_file(&vertex));
        }
        notes.append(&mut structure.notes);
        structures.push(structure);
    }
    let parameters = program.parameters(structures[0].dimension, structures[0].first_index)?;
    notes.extend(program.into_notes());

    // The steps depend on the stiffness, which is measured on a case that needs no files.
    let bodies = structures.iter().map(|structure| body(structure, &parameters, &mut Storage::InTheCase));
    let fluid = fluid(&structures, &parameters, &mut notes);
    let mut case = Case::new(fluid, bodies.collect(), Time::new(1.0, Method::Rk4, Steps::Fixed(1)));
    let stable_step = measure(&case, &mut notes).map_err(|error| match error.field() {
        Some(_) => error.in_file(path),
        None => error,
    })?;
    let points: usize =
        structures.iter().map(|structure| structure.vertices.len() / structure.dimension).sum();
    let tolerance = to_two_digits(LOCAL_ERROR * case.fluid.epsilon * (points as f64).sqrt());
    case.time = choose_time(stable_step, parameters.end, tolerance, &mut notes);

    let mut tables = Vec::new();
    for (index, structure) in structures.iter().enumerate() {
        let prefix = if structures.len() > 1 { format!("{index}-") } else { String::new() };
        case.bodies[index] =
            body(structure, &parameters, &mut Storage::InFiles(Files { all: &mut tables, prefix }));
    }
    Ok(Converted { case, tables, notes })
}

fn body(structure: &Structure, parameters: &Parameters, storage: &mut Storage) -> Body {
    Body::new(&structure.name, forces::points(structure, storage), forces::all(structure, storage))
        .with_weights(Weights::Uniform(parameters.weight))
}

fn fluid(structures: &[Structure], parameters: &Parameters, notes: &mut Vec<Warning>) -> Fluid {
    let mut note = |text: String| notes.push(Warning::new(Code::ImportChoice, text));
    let all: Vec<_> = structures.iter().flat_map(|structure| &structure.vertices).copied().collect();
    let points = Vectors::new(&all, structures[0].dimension);
    let epsilon = epsilon(points, parameters.widest_blob);
    note(format!(
        "epsilon is {epsilon}, from the spacing. The fluid is unbounded Stokes flow, not Navier-Stokes flow in a box"
    ));
    let mut fluid = Fluid::new(epsilon);
    match parameters.viscosity {
        Some(viscosity) => fluid.viscosity = viscosity,
        None => note("the files give no viscosity: set `viscosity` to yours".into()),
    }
    if points.dimension() == 2 {
        let size = points.bounds().sides().length() + 2.0 * epsilon;
        let length = parameters.box_size.max(to_two_digits(OUTER_LENGTH_IN_SIZES * size));
        note(format!(
            "`outer_length` is {length}: the size of the box, or twice the structure's if that is more"
        ));
        fluid.outer_length = Some(length);
    }
    fluid
}

/// The typical spacing, or 1 if nothing gives a length.
fn epsilon(points: Vectors, widest: f64) -> f64 {
    let spacing = typical_spacing(points).filter(|spacing| *spacing > 0.0).unwrap_or(f64::INFINITY);
    let epsilon = spacing.min(widest);
    if epsilon.is_finite() { to_two_digits(epsilon) } else { 1.0 }
}

/// Returns the stable step, and notes if nothing would move.
fn measure(case: &Case, notes: &mut Vec<Warning>) -> Checked<Option<f64>> {
    let setup = Setup::new(case, Path::new(""), &Resources::default())?;
    let speed = setup.check_start()?;
    let stable_step = setup.stable_step()?;
    if speed == 0.0 || stable_step.is_some_and(|step| speed * step < AT_REST * case.fluid.epsilon) {
        let text = "no force is left to move anything: the structure starts at rest, and whatever drove it is program \
                    code or left out. Add a `flow`, an `External` force, or a formula for a tether or a rest length";
        notes.push(Warning::new(Code::ImportAtRest, text));
    }
    Ok(stable_step)
}

/// Rounds in decimal, so that the case file shows no more digits than that.
fn to_two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().expect("a printed number reads back")
}

/// The steps up to the `asked` final time. Implicit ones get this local `tolerance`.
fn choose_time(
    stable_step: Option<f64>,
    asked: Option<f64>,
    tolerance: f64,
    notes: &mut Vec<Warning>,
) -> Time {
    let step = stable_step.map(|limit| SHARE_OF_STABLE_STEP * limit);
    let end = asked.unwrap_or_else(|| {
        notes.push(Warning::new(Code::ImportChoice, "the files give no final time: set `end` to yours"));
        step.map_or(1.0, |step| to_two_digits(FEWEST_STEPS * step))
    });
    let needed = step.map_or(0.0, |step| end / step);
    if needed > MOST_EXPLICIT_STEPS {
        let note = format!(
            "the method is `Implicit`: the structure is so stiff that an explicit one would take {needed:.1e} steps"
        );
        notes.push(Warning::new(Code::ImportChoice, note));
        return Time::new(end, Method::Implicit, Steps::Local(tolerance));
    }
    Time::new(end, Method::Rk4, Steps::Fixed(needed.max(FEWEST_STEPS).ceil() as usize))
}
