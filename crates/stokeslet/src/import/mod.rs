//! Structures of IB2d and IBAMR as cases. The structure and its forces are kept, not their fluid in a box.

mod structure;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use stokeslet_forces::typical_spacing;
use stokeslet_report::data;

use crate::case::{
    Body, Case, Fluid, Force, Law, Links, Method, Points, Rest, Rows, Selection, Steps, Table, Time, Values,
    Weights,
};
use crate::summary::Digits;
use crate::{Error, Options, Problem, output};
use structure::Structure;

/// The steps of an imported case, at least and at most. Both programs' structures are often far
/// stiffer than an explicit method can follow to their final time.
const STEPS: [f64; 2] = [100.0, 8000.0];

/// The program that a structure comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// IB2d, for MATLAB or Python.
    Ib2d,
    /// IBAMR.
    Ibamr,
}

/// A structure to import.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// Its folder, or its `.vertex` file.
    pub path: PathBuf,
    /// Where it comes from; by default IB2d if there is an `input2d` of that program.
    pub origin: Option<Origin>,
    /// The number of its first point, where the indices leave that open.
    pub first_index: Option<usize>,
}

/// An imported structure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The case file.
    pub case: PathBuf,
    /// What was left out, and what was chosen. The case file repeats it.
    pub notes: Vec<String>,
}

/// A CSV file: its name, header and rows.
type Csv = (String, Vec<&'static str>, Vec<Vec<f64>>);

impl Import {
    /// The structure in a folder or a `.vertex` file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), origin: None, first_index: None }
    }

    /// Writes `case.ron` and its tables to `folder`.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Imported, Error> {
        let mut structure = Structure::read(self)?;
        let (d, mut tables) = (structure.dimension, Vec::new());
        let (mut fluid, mut weight, mut end) = (
            Fluid::new(typical_spacing(&structure.vertices, d).filter(|h| *h > 0.0).unwrap_or(f64::INFINITY)),
            1.0,
            None,
        );
        if let Some((settings, path)) = &structure.settings {
            let number = |name| settings.positive(name).map_err(|error| error.in_file(path));
            let cell = [number("Lx")? / number("Nx")?, number("Ly")? / number("Ny")?];
            // IB2d multiplies every force by ds, which its two versions define differently.
            weight = if structure.first_index == 0 { cell[0] } else { cell[0].min(cell[1]) } / 2.0;
            (fluid.viscosity, fluid.epsilon, end) =
                (number("mu")?, fluid.epsilon.min(2.0 * cell[0]), Some(number("Tfinal")?));
        }
        fluid.epsilon = if fluid.epsilon.is_finite() { rounded(fluid.epsilon) } else { 1.0 };
        let inline = Body::new(
            &structure.name,
            Points::List(structure.vertices.chunks(d).map(<[f64]>::to_vec).collect()),
            forces(&structure, None),
        );
        let mut case = Case::new(
            fluid,
            vec![inline.with_weights(Weights::Uniform(weight))],
            Time::new(1.0, Method::Rk4, Steps::Fixed(1)),
        );
        let check = Problem::new(self.path.to_string_lossy(), case.clone()).check(&Options::default())?;
        choose_time(&mut case.time, check.stable_step, end, &mut structure.notes);
        (case.bodies[0].points, case.bodies[0].forces) =
            (Points::File("points.csv".into()), forces(&structure, Some(&mut tables)));
        structure.notes.push(format!("epsilon is {}, from the spacing. The fluid is unbounded Stokes flow, not Navier-Stokes flow in a box", case.fluid.epsilon));

        let names: Vec<_> =
            tables.iter().map(|(name, ..)| name.as_str()).chain(["points.csv", "case.ron"]).collect();
        let out = output::open(folder.as_ref(), "import", &names)?;
        let mut batch = out.batch();
        batch.write("points.csv", |out| data::write_points(out, d, &structure.vertices))?;
        for (name, header, rows) in &tables {
            let cell = |&value: &f64| data::number(value).trim_end_matches(".0").to_owned();
            batch.write(name, |out| {
                data::write_csv(out, header, rows.iter().map(|row| row.iter().map(cell).collect()))
            })?;
        }
        let comments: String = structure
            .notes
            .iter()
            .map(|note| format!("// {}\n", note.replace(char::is_control, " ")))
            .collect();
        batch.text("case.ron", &(comments + &case.to_ron()))?;
        batch.commit()?;
        Ok(Imported { case: out.path().join("case.ron"), notes: structure.notes })
    }
}

fn rounded(value: f64) -> f64 {
    format!("{:.2}", Digits(value)).parse().unwrap_or(value)
}

/// Steps of half the stable size, which leaves room for the structure to stiffen.
fn choose_time(time: &mut Time, stable_step: Option<f64>, asked: Option<f64>, notes: &mut Vec<String>) {
    let step = stable_step.map(|limit| limit / 2.0);
    time.end = match (asked, step) {
        (Some(asked), Some(step)) if asked > STEPS[1] * step => {
            let end = rounded(STEPS[1] * step);
            notes.push(format!("the run ends at t = {end:e}: the structure is so stiff that Tfinal = {asked} would take {:.1e} steps", asked / step));
            end
        }
        (Some(asked), _) => asked,
        (None, step) => {
            notes.push(
                "the files give no viscosity and no final time: set `viscosity` and `end` to yours".into(),
            );
            step.map_or(1.0, |step| rounded(STEPS[0] * step))
        }
    };
    time.steps = Steps::Fixed(step.map_or(0.0, |step| time.end / step).max(STEPS[0]).ceil() as usize);
}

/// The structure's forces: naming files, which are added to `tables`, or else written out.
fn forces(structure: &Structure, mut tables: Option<&mut Vec<Csv>>) -> Vec<Force> {
    let mut file = |name: String, header: &[&'static str], rows: &[Vec<f64>]| {
        tables.as_mut()?.push((name.clone(), header.to_vec(), rows.to_vec()));
        let mut table = Table::new(name);
        table.first_index = Some(0);
        Some(table)
    };
    let (mut forces, mut by_exponent, mut by_stiffness) =
        (Vec::new(), BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    structure
        .springs
        .iter()
        .for_each(|row| by_exponent.entry(row[4].to_bits()).or_default().push(row[..4].to_vec()));
    for (exponent, rows) in by_exponent.iter().map(|(bits, rows)| (f64::from_bits(*bits), rows)) {
        let (law, name) = match exponent {
            1.0 => (Law::Hooke(1.0), "springs.csv".into()),
            _ => (Law::Power { stiffness: 1.0, exponent }, format!("springs-power-{exponent}.csv")),
        };
        let column = |at: usize| rows.iter().map(|row| row[at]).collect();
        let (links, rest, stiffness) = match file(name, &["i", "j", "stiffness", "rest"], rows) {
            Some(table) => {
                (Links::Table(table.clone()), Rest::File(table.path.clone()), Values::File(table.path))
            }
            None => (
                Links::List(rows.iter().map(|row| [row[0] as usize, row[1] as usize]).collect()),
                Rest::List(column(3)),
                Values::List(column(2)),
            ),
        };
        forces.push(Force::Springs { links, law, rest, stiffness: Some(stiffness) });
    }
    let mut targets = BTreeMap::new();
    structure.targets.iter().for_each(|row| *targets.entry(row[0] as usize).or_insert(0.0f64) += row[1]);
    targets
        .into_iter()
        .for_each(|(point, stiffness)| by_stiffness.entry(stiffness.to_bits()).or_default().push(point));
    let tether = |(bits, points)| Force::Tether {
        to: Points::Initial,
        stiffness: f64::from_bits(bits),
        points: Selection::List(points),
    };
    forces.extend(by_stiffness.into_iter().map(tether));
    let mut beams = |name: &str, header: &[&'static str], rows: &Vec<Vec<f64>>| {
        (!rows.is_empty())
            .then(|| file(name.into(), header, rows).map_or_else(|| Rows::List(rows.clone()), Rows::Table))
    };
    let header = &["p", "q", "r", "k", "cx", "cy", "cz"][..4 + structure.dimension];
    forces.extend(beams("linear-beams.csv", header, &structure.linear_beams).map(Force::LinearBeams));
    forces.extend(
        beams("torsional-beams.csv", &["p", "q", "r", "k", "c"], &structure.torsional_beams)
            .map(Force::TorsionalBeams),
    );
    forces
}
