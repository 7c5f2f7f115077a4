//! The resistance and mobility matrices of solids, for people and for programs.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use stokeslet_case::{AtRest, Code, Warning};
use stokeslet_geometry::Screw;

use crate::mat::{self, Array};
use crate::record::Reference;
use crate::text::{Digits, counted, row, table};
use crate::{Extras, Folder, OutputError, data, digits};

/// The files that hold the matrices.
pub const FILE_NAMES: &[&str] = &["resistance.csv", "resistance.json"];
/// The file that holds the matrices for MATLAB.
pub const MAT_FILE: &str = "resistance.mat";

/// The terminal gets the blocks of this many solids.
const MOST_SOLIDS_SHOWN: usize = 2;
/// An uncorrected entry below this share of its row's and its column's diagonal is shown as zero.
const ROUNDING: f64 = 1e-10;

/// The loads that solids exert on a fluid at rest for each of their motions, and the inverse. Printing it
/// gives both as tables.
///
/// Rows and columns go solid by solid: along each axis and then about each, or in 2D about z alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Resistance {
    /// The format's version.
    pub version: u32,
    /// The scenario's or the case file's name.
    pub name: String,
    /// 2 or 3.
    pub dimension: usize,
    /// The blob's width ε in the computed matrices.
    pub epsilon: f64,
    /// The solids' names.
    pub bodies: Vec<String>,
    /// For each, the point whose velocity is meant, and about which its torque is taken.
    pub about: Vec<Vec<f64>>,
    /// Forces and torques, from velocities and spins.
    pub resistance: Matrix,
    /// Velocities and spins, from forces and torques.
    pub mobility: Matrix,
    /// Present if the matrices are corrected. Its `precision` is a share of the diagonal.
    pub reference: Option<Reference>,
    /// Whether they are corrected, and their uncertainties can be trusted.
    pub reliable: bool,
    /// All that the user should know, with the reasons if they are not.
    pub warnings: Vec<String>,
    /// The code of each of the `warnings`, in the same order.
    pub warning_codes: Vec<Code>,
    /// Where the files were written.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

/// A symmetric matrix, row by row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Matrix {
    /// The matrix as the case's points and ε give it.
    pub computed: Vec<Vec<f64>>,
    /// For the true solids.
    pub corrected: Option<Vec<Vec<f64>>>,
    /// A bound on the error of each corrected entry.
    pub uncertainty: Option<Vec<Vec<f64>>>,
}

type Rows = Vec<Vec<f64>>;

/// The record of a `computed` matrix, with its correction if there is one.
pub fn matrix(computed: Rows, corrected_and_uncertainty: Option<(Rows, Rows)>) -> Matrix {
    let (corrected, uncertainty) = corrected_and_uncertainty.unzip();
    Matrix { computed, corrected, uncertainty }
}

/// The record of the resistance and mobility matrices of bodies `at_rest`, with all that speaks against them.
pub fn resistance(
    name: &str,
    at_rest: &AtRest,
    [resistance, mobility]: [Matrix; 2],
    reference: Option<Reference>,
    doubts: Vec<Warning>,
    warnings: Vec<Warning>,
) -> Resistance {
    let setup = &at_rest.setup;
    let reliable = doubts.is_empty() && reference.is_some();
    let (warnings, warning_codes) = Warning::texts_and_codes(doubts.into_iter().chain(warnings));
    Resistance {
        version: 1,
        name: name.into(),
        dimension: setup.dimension(),
        epsilon: setup.epsilon,
        bodies: setup.bodies[..at_rest.about.len()].iter().map(|body| body.name.clone()).collect(),
        about: at_rest.about.iter().map(|point| point.components(setup.dimension())).collect(),
        resistance,
        mobility,
        reference,
        reliable,
        warnings,
        warning_codes,
        folder: None,
    }
}

/// Replaces the last matrices in `folder`.
pub fn write(resistance: &Resistance, folder: &Folder, extras: Extras) -> Result<(), OutputError> {
    let header =
        ["matrix", "row_body", "row", "column_body", "column", "computed", "corrected", "uncertainty"];
    let size = Screw::size(resistance.dimension);
    let count = size * resistance.bodies.len();
    let rows = resistance.named_matrices().into_iter().flat_map(|Named { name, matrix, rows, columns }| {
        (0..count * count).map(move |entry| {
            let [i, j] = [entry / count, entry % count];
            let mut cells = vec![name.to_lowercase()];
            cells.extend([data::text(&resistance.bodies[i / size]), rows[i % size].into()]);
            cells.extend([data::text(&resistance.bodies[j / size]), columns[j % size].into()]);
            for values in [Some(&matrix.computed), matrix.corrected.as_ref(), matrix.uncertainty.as_ref()] {
                cells.push(values.map(|values| data::number(values[i][j])).unwrap_or_default());
            }
            cells
        })
    });
    let mut batch = folder.batch();
    if extras.mat {
        mat::write(&mut batch, MAT_FILE, |file| file.add("matrices", Array::of(resistance)))?;
    }
    batch.write("resistance.csv", |out| data::write_csv(out, &header, rows))?;
    batch.write("resistance.json", |out| {
        serde_json::to_writer_pretty(&mut *out, resistance)?;
        writeln!(out)
    })?;
    batch.commit()
}

/// A matrix, with what one solid's rows and columns are called.
struct Named<'a> {
    name: &'static str,
    matrix: &'a Matrix,
    rows: &'static [&'static str],
    columns: &'static [&'static str],
}

impl Matrix {
    fn shown(&self, i: usize, j: usize) -> String {
        if let (Some(corrected), Some(uncertainty)) = (&self.corrected, &self.uncertainty) {
            return digits::plus_or_minus(corrected[i][j], uncertainty[i][j]);
        }
        let natural_size = self.computed[i][i].abs().sqrt() * self.computed[j][j].abs().sqrt();
        if self.computed[i][j].abs() <= ROUNDING * natural_size {
            "0".into()
        } else {
            format!("{:.4}", Digits(self.computed[i][j]))
        }
    }
}

impl Resistance {
    fn named_matrices(&self) -> [Named<'_>; 2] {
        let [loads, motions]: [&[&str]; 2] = if self.dimension == 2 {
            [&["force_x", "force_y", "torque"], &["u", "v", "spin"]]
        } else {
            [
                &["force_x", "force_y", "force_z", "torque_x", "torque_y", "torque_z"],
                &["u", "v", "w", "spin_x", "spin_y", "spin_z"],
            ]
        };
        [
            Named { name: "Resistance", matrix: &self.resistance, rows: loads, columns: motions },
            Named { name: "Mobility", matrix: &self.mobility, rows: motions, columns: loads },
        ]
    }

    /// The block of `named` that has the rows of one solid and the columns of another.
    fn block(&self, named: &Named, [first, second]: [usize; 2]) -> String {
        let size = Screw::size(self.dimension);
        let mut title = format!("{} of `{}`", named.name, self.bodies[first]);
        if first != second {
            title += &format!(" (rows) to `{}` (columns)", self.bodies[second]);
        }
        let mut rows = vec![[&[""], named.columns].concat().into_iter().map(String::from).collect()];
        for (i, name) in named.rows.iter().enumerate() {
            let mut cells = vec![name.to_string()];
            cells.extend((0..size).map(|j| named.matrix.shown(first * size + i, second * size + j)));
            rows.push(cells);
        }
        table(&[Vec::new(), vec![title]]) + &table(&rows)
    }

    fn remarks(&self) -> Vec<Vec<String>> {
        let mut rows = vec![Vec::new()];
        for (body, point) in self.bodies.iter().zip(&self.about).take(MOST_SOLIDS_SHOWN) {
            let coordinates: Vec<_> = point.iter().map(|&x| Digits(x).to_string()).collect();
            rows.push(row(["About", &format!("({}) for `{body}`", coordinates.join(", "))]));
        }
        let doubt = self.warnings.first().map_or("", String::as_str);
        rows.push(match &self.reference {
            Some(reference) if self.reliable => {
                row(["Estimate", &format!("reliable: {}", crate::run::levels(reference))])
            }
            Some(_) => row(["Estimate", &format!("UNRELIABLE: {doubt}")]),
            None => row(["Error", doubt]),
        });
        if self.bodies.len() > MOST_SOLIDS_SHOWN {
            rows.push(row(["Note", "the files hold the blocks of the other solids too"]));
        }
        if let Some(folder) = &self.folder {
            rows.push(row(["Files", &folder.display().to_string()]));
        }
        rows
    }
}

impl fmt::Display for Resistance {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let kind = if self.reference.is_some() {
            "corrected, with its uncertainty"
        } else {
            "as computed; its error is unknown"
        };
        let title = format!(
            "{}: {} in {}D; each entry is {kind}",
            self.name,
            counted(self.bodies.len(), "solid"),
            self.dimension
        );
        out.write_str(&table(&[vec![title]]))?;
        let shown = self.bodies.len().min(MOST_SOLIDS_SHOWN);
        for named in self.named_matrices() {
            for first in 0..shown {
                for second in first..shown {
                    out.write_str(&self.block(&named, [first, second]))?;
                }
            }
        }
        out.write_str(&table(&self.remarks()))
    }
}
