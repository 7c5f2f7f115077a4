//! Structures of IB2d and IBAMR as cases. The structure and its forces are kept, not their fluid in a box.
//! Writes nothing: the case and its tables are handed back.

mod files;
mod forces;
mod left_out;
mod structure;

use std::path::Path;

use stokeslet_case::format::{Body, Case, Fluid, Method, Points, Steps, Time, Weights};
use stokeslet_case::{Code, Resources, Setup, Warning};
use stokeslet_geometry::{Vectors, typical_spacing};
use stokeslet_input::InputError;

use files::Input2d;
pub use forces::Csv;
use forces::Storage;
use structure::Structure;

/// The file in which the case expects the points.
pub const POINTS_FILE: &str = "points.csv";

/// Fewer steps would make a poor film, however soft the structure.
const FEWEST_STEPS: f64 = 100.0;
/// Both programs' structures are often far stiffer than an explicit method can follow to their final time.
const MOST_STEPS: f64 = 8000.0;
/// The step as a share of the stable one, which leaves room for the structure to stiffen.
const SHARE_OF_STABLE_STEP: f64 = 0.5;
/// IB2d spreads a force over this many grid cells to each side, so a blob need be no wider.
const WIDEST_BLOB_IN_CELLS: f64 = 2.0;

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

/// A structure as a case.
pub struct Converted {
    /// The case, which names the files below.
    pub case: Case,
    /// 2 or 3.
    pub dimension: usize,
    /// The coordinates for [`POINTS_FILE`].
    pub points: Vec<f64>,
    /// The forces' tables.
    pub tables: Vec<Csv>,
    /// What was left out, and what was chosen.
    pub notes: Vec<Warning>,
}

/// What a case needs beside the structure.
struct Parameters {
    viscosity: f64,
    widest_blob: f64,
    /// The factor on all forces.
    weight: f64,
    end: Option<f64>,
}

impl Parameters {
    /// IBAMR's structure files give none.
    const UNKNOWN: Self = Self { viscosity: 1.0, widest_blob: f64::INFINITY, weight: 1.0, end: None };

    fn of_ib2d(input: &Input2d, first_index: usize) -> Checked<Self> {
        let dx = input.positive("Lx")? / input.positive("Nx")?;
        let dy = input.positive("Ly")? / input.positive("Ny")?;
        // IB2d multiplies every force by ds, which its Python and MATLAB versions define differently.
        let from_python = first_index == 0;
        let cell = if from_python { dx } else { dx.min(dy) };
        Ok(Self {
            viscosity: input.positive("mu")?,
            widest_blob: WIDEST_BLOB_IN_CELLS * dx,
            weight: cell / 2.0,
            end: Some(input.positive("Tfinal")?),
        })
    }
}

/// Converts the structure in a folder or a `.vertex` file. Without an `origin` it is IB2d's if there is an
/// `input2d` of that program. `first_index` is needed where the files leave it open.
pub fn convert(path: &Path, origin: Option<Origin>, first_index: Option<usize>) -> Checked<Converted> {
    let mut structure = Structure::read(path, origin, first_index)?;
    let parameters = match &structure.input2d {
        Some(input) => Parameters::of_ib2d(input, structure.first_index)?,
        None => Parameters::UNKNOWN,
    };
    let dimension = structure.dimension;
    let epsilon = epsilon(Vectors::new(&structure.vertices, dimension), parameters.widest_blob);
    let mut fluid = Fluid::new(epsilon);
    fluid.viscosity = parameters.viscosity;

    // The steps depend on the stiffness, which is measured on a case that needs no files.
    let points = Points::List(structure.vertices.chunks(dimension).map(<[f64]>::to_vec).collect());
    let body = Body::new(&structure.name, points, forces::all(&structure, &mut Storage::InTheCase));
    let bodies = vec![body.with_weights(Weights::Uniform(parameters.weight))];
    let mut case = Case::new(fluid, bodies, Time::new(1.0, Method::Rk4, Steps::Fixed(1)));
    let stable_step = stable_step(&case).map_err(|error| match error.field() {
        Some(_) => error.in_file(path),
        None => error,
    })?;
    choose_time(&mut case.time, stable_step, parameters.end, &mut structure.notes);

    let mut tables = Vec::new();
    case.bodies[0].points = Points::File(POINTS_FILE.into());
    case.bodies[0].forces = forces::all(&structure, &mut Storage::InFiles(&mut tables));
    let note = format!(
        "epsilon is {epsilon}, from the spacing. The fluid is unbounded Stokes flow, not Navier-Stokes flow in a box"
    );
    structure.notes.push(Warning::new(Code::ImportChoice, note));
    Ok(Converted { case, dimension, points: structure.vertices, tables, notes: structure.notes })
}

/// The typical spacing, or 1 if nothing gives a length.
fn epsilon(points: Vectors, widest: f64) -> f64 {
    let spacing = typical_spacing(points).filter(|spacing| *spacing > 0.0).unwrap_or(f64::INFINITY);
    let epsilon = spacing.min(widest);
    if epsilon.is_finite() { to_two_digits(epsilon) } else { 1.0 }
}

fn stable_step(case: &Case) -> Checked<Option<f64>> {
    let setup = Setup::new(case, Path::new(""), &Resources::default())?;
    setup.check_start()?;
    setup.stable_step()
}

/// Rounds in decimal, so that the case file shows no more digits than that.
fn to_two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().expect("a printed number reads back")
}

fn choose_time(time: &mut Time, stable_step: Option<f64>, asked: Option<f64>, notes: &mut Vec<Warning>) {
    let step = stable_step.map(|limit| SHARE_OF_STABLE_STEP * limit);
    time.end = match (asked, step) {
        (Some(asked), Some(step)) if asked > MOST_STEPS * step => {
            let end = to_two_digits(MOST_STEPS * step);
            let note = format!(
                "the run ends at t = {end:e}: the structure is so stiff that Tfinal = {asked} would take {:.1e} steps",
                asked / step
            );
            notes.push(Warning::new(Code::ImportChoice, note));
            end
        }
        (Some(asked), _) => asked,
        (None, _) => {
            let note = "the files give no viscosity and no final time: set `viscosity` and `end` to yours";
            notes.push(Warning::new(Code::ImportChoice, note));
            step.map_or(1.0, |step| to_two_digits(FEWEST_STEPS * step))
        }
    };
    let needed = step.map_or(0.0, |step| time.end / step);
    time.steps = Steps::Fixed(needed.max(FEWEST_STEPS).ceil() as usize);
}
