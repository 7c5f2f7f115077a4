//! A structure's rows as the points and forces of a case.

use std::collections::BTreeMap;

use stokeslet_case::format::{Force, Law, Links, Points, Rest, Rows, Selection, Table, Values};

use crate::structure::{Spring, Structure};

/// A table for a CSV file.
pub struct Csv {
    /// The file's name.
    pub name: String,
    /// The name of each column.
    pub header: Vec<&'static str>,
    /// The table's rows.
    pub rows: Vec<Vec<f64>>,
}

/// Where the forces' rows go.
pub(crate) enum Storage<'a> {
    InTheCase,
    InFiles(Files<'a>),
}

/// The tables of one structure.
pub(crate) struct Files<'a> {
    /// The list that the structure's tables are added to.
    pub(crate) all: &'a mut Vec<Csv>,
    /// What the tables' names start with, which tells them from other structures'.
    pub(crate) prefix: String,
}

impl Files<'_> {
    /// Adds a file, and returns how a case names it.
    fn add(&mut self, name: &str, header: &[&'static str], rows: Vec<Vec<f64>>) -> Table {
        let name = format!("{}{name}", self.prefix);
        let mut table = Table::new(&name);
        table.first_index = Some(0);
        self.all.push(Csv { name, header: header.to_vec(), rows });
        table
    }
}

pub(crate) fn points(structure: &Structure, storage: &mut Storage) -> Points {
    let rows = structure.vertices.chunks(structure.dimension).map(<[f64]>::to_vec).collect();
    match storage {
        Storage::InTheCase => Points::List(rows),
        Storage::InFiles(files) => {
            Points::File(files.add("points.csv", &["x", "y", "z"][..structure.dimension], rows).path)
        }
    }
}

pub(crate) fn all(structure: &Structure, storage: &mut Storage) -> Vec<Force> {
    let mut forces = Vec::new();
    // One force has one law, so the springs go by their exponents.
    let mut by_exponent: BTreeMap<u64, Vec<Spring>> = BTreeMap::new();
    for &spring in &structure.springs {
        by_exponent.entry(spring.exponent.to_bits()).or_default().push(spring);
    }
    for group in by_exponent.values() {
        forces.push(springs(group, storage));
    }
    forces.extend(tethers(structure));
    if !structure.linear_beams.is_empty() {
        let header = [&["p", "q", "r", "k"], &["cx", "cy", "cz"][..structure.dimension]].concat();
        forces.push(Force::LinearBeams(beams("linear-beams.csv", &header, &structure.linear_beams, storage)));
    }
    if !structure.torsional_beams.is_empty() {
        let header = ["p", "q", "r", "k", "c"];
        forces.push(Force::TorsionalBeams(beams(
            "torsional-beams.csv",
            &header,
            &structure.torsional_beams,
            storage,
        )));
    }
    forces
}

/// The force of springs that share an exponent.
fn springs(springs: &[Spring], storage: &mut Storage) -> Force {
    let exponent = springs[0].exponent;
    let is_linear = exponent == 1.0;
    let law = if is_linear { Law::Hooke(1.0) } else { Law::Power { stiffness: 1.0, exponent } };
    match storage {
        Storage::InTheCase => Force::Springs {
            links: Links::List(springs.iter().map(|spring| spring.ends).collect()),
            law,
            rest: Rest::List(springs.iter().map(|spring| spring.rest).collect()),
            stiffness: Some(Values::List(springs.iter().map(|spring| spring.stiffness).collect())),
        },
        Storage::InFiles(files) => {
            let name = if is_linear { "springs.csv".into() } else { format!("springs-power-{exponent}.csv") };
            let row = |&Spring { ends: [i, j], stiffness, rest, .. }: &Spring| {
                vec![i as f64, j as f64, stiffness, rest]
            };
            let table = files.add(&name, &["i", "j", "stiffness", "rest"], springs.iter().map(row).collect());
            Force::Springs {
                rest: Rest::File(table.path.clone()),
                stiffness: Some(Values::File(table.path.clone())),
                links: Links::Table(table),
                law,
            }
        }
    }
}

/// A tether for each stiffness. In IB2d, the stiffnesses of a point that is listed twice add up.
fn tethers(structure: &Structure) -> Vec<Force> {
    let mut of_points: BTreeMap<usize, f64> = BTreeMap::new();
    for &(point, stiffness) in &structure.targets {
        *of_points.entry(point).or_default() += stiffness;
    }
    let mut by_stiffness: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (point, stiffness) in of_points {
        by_stiffness.entry(stiffness.to_bits()).or_default().push(point);
    }
    let mut tethers = Vec::new();
    for (bits, points) in by_stiffness {
        tethers.push(Force::Tether {
            to: Points::Initial,
            stiffness: f64::from_bits(bits),
            points: Selection::List(points),
        });
    }
    tethers
}

fn beams(name: &str, header: &[&'static str], rows: &[Vec<f64>], storage: &mut Storage) -> Rows {
    match storage {
        Storage::InTheCase => Rows::List(rows.to_vec()),
        Storage::InFiles(files) => Rows::Table(files.add(name, header, rows.to_vec())),
    }
}
