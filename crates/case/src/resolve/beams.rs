//! The beams of IB2d and IBAMR, from rows of three points, a stiffness and a rest bend.

use stokeslet_forces::{Beam, LinearBeams, TorsionalBeams};
use stokeslet_geometry::Vector;
use stokeslet_input::InputError;
use stokeslet_input::table::{Wanted, WrittenIndex, to_indices};

use super::force::Force;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;
use crate::format::{Rows, Table};
use crate::require::{Checked, components, refuse, require};

const FIRST_COLUMNS: [&[&str]; 4] = [&["p"], &["q"], &["r"], &["k", "stiffness"]];
const STIFFNESS: usize = 3;

/// The beams' points, and their whole rows.
struct BeamRows {
    points: Vec<[usize; 3]>,
    rows: Vec<Vec<f64>>,
}

impl BeamRows {
    /// `rest` makes C of the columns after the stiffness.
    fn beams<C>(&self, rest: impl Fn(&[f64]) -> C) -> Vec<Beam<C>> {
        self.rows
            .iter()
            .map(|row| Beam { stiffness: row[STIFFNESS], rest: rest(&row[STIFFNESS + 1..]) })
            .collect()
    }
}

pub(super) fn linear(sources: &mut Sources, rows: &Rows, body: &Sampled) -> Checked<Force> {
    let rest_columns: [&[&str]; 3] = [&["cx"], &["cy"], &["cz"]];
    let rows = load(sources, rows, body, &rest_columns[..body.dimension()])?;
    let energy = LinearBeams(rows.beams(Vector::from_components));
    Ok(Force::LinearBeams(energy, rows.points))
}

pub(super) fn torsional(sources: &mut Sources, rows: &Rows, body: &Sampled) -> Checked<Force> {
    require(body.dimension() == 2, "torsional beams are 2D", "use `LinearBeams` or `Bending`")?;
    let rows = load(sources, rows, body, &[&["c"]])?;
    let energy = TorsionalBeams(rows.beams(|rest| rest[0]));
    Ok(Force::TorsionalBeams(energy, rows.points))
}

fn load(sources: &mut Sources, rows: &Rows, body: &Sampled, rest_columns: &[&[&str]]) -> Checked<BeamRows> {
    let names = [&FIRST_COLUMNS, rest_columns].concat();
    let wanted = Wanted { names: &names, required: names.len(), may_be_indexed: false };
    let loaded = match rows {
        Rows::File(path) => from_file(sources, &Table::new(path), wanted, body)?,
        Rows::Table(table) => from_file(sources, table, wanted, body)?,
        Rows::Matrices(_) => {
            return refuse("`Matrices` hold tracked shapes", "give a table with a row for each beam");
        }
        Rows::List(rows) => from_list(rows, names.len(), body)?,
    };
    if let Some(beam) = loaded.rows.iter().position(|row| !(row[STIFFNESS] >= 0.0)) {
        return refuse(format!("beam {beam} has a negative k"), "correct its row");
    }
    // IB2d runs these, and its energies are defined for them.
    if let Some(beam) = loaded.points.iter().position(|&[p, q, r]| p == q || q == r || p == r) {
        let text = format!(
            "`{}`: beam {beam} is the first that names one point twice. A linear beam then acts as a spring, and a \
             torsional one exerts no force",
            body.name()
        );
        sources.warn(Code::RepeatedLinks, text);
    }
    Ok(loaded)
}

fn from_file(sources: &mut Sources, source: &Table, wanted: Wanted, body: &Sampled) -> Checked<BeamRows> {
    let read = sources.table(source, wanted)?;
    let points = sources.indices(source, &read, [body.count(); 3])?;
    Ok(BeamRows { points, rows: read.table.values.chunks(read.table.width).map(<[f64]>::to_vec).collect() })
}

fn from_list(rows: &[Vec<f64>], width: usize, body: &Sampled) -> Checked<BeamRows> {
    for row in rows {
        components(row.len(), width)?;
    }
    // A list has no lines of its own. The error gets that of the case.
    let written = |&value: &f64| WrittenIndex { value, line: 0, points: body.count() };
    let indices = rows.iter().flat_map(|row| &row[..STIFFNESS]).map(written);
    let indices = to_indices(indices, Some(0), |error| error).map_err(InputError::without_place)?;
    let (points, _) = indices.as_chunks();
    Ok(BeamRows { points: points.to_vec(), rows: rows.to_vec() })
}
