//! One file of forces: its rows with their indices from 0, checked, and less those that cannot be kept.

use std::collections::HashSet;
use std::path::PathBuf;

use stokeslet_case::{Code, Warning};
use stokeslet_geometry::Vectors;
use stokeslet_input::ib::Row;
use stokeslet_input::table::{self, WrittenIndex};
use stokeslet_input::{InputError, Topic};

use crate::Checked;
use crate::files::Content;

/// A note lists the lines of no more rows than this.
const MOST_LINES_LISTED: usize = 5;

pub(crate) struct ForceFile {
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
    pub(crate) rows: Vec<Row>,
    pub(crate) notes: Vec<Warning>,
}

/// A column that a row may leave off.
pub(crate) fn or_zero(row: &Row, column: usize) -> f64 {
    row.values.get(column).copied().unwrap_or(0.0)
}

/// The points that a row names, once its file is rebased.
fn points(content: Content, row: &Row) -> Vec<usize> {
    row.values[..content.indices()].iter().map(|&index| index as usize).collect()
}

impl ForceFile {
    /// All indices, as they are written.
    pub(crate) fn indices(&self, points: usize) -> impl Iterator<Item = WrittenIndex> + Clone {
        self.rows.iter().flat_map(move |row| {
            let written = move |&value| WrittenIndex { value, line: row.line, points };
            row.values[..self.content.indices()].iter().map(written)
        })
    }

    /// Counts the indices from 0 in place of `first`.
    pub(crate) fn rebase(&mut self, points: usize, first: Option<usize>) -> Checked<()> {
        let how_to_say = |error: InputError| {
            error
                .remedy("say which: a first index of 1 for MATLAB's IB2d, or of 0 for Python's")
                .about(Topic::FirstIndex)
        };
        let indices = table::to_indices(self.indices(points), first, how_to_say)
            .map_err(|error| error.in_file(&self.path))?;
        for (row, indices) in self.rows.iter_mut().zip(indices.chunks(self.content.indices())) {
            for (value, &index) in row.values.iter_mut().zip(indices) {
                *value = index as f64;
            }
        }
        Ok(())
    }

    /// Gives every row this `value` in a `column`, if there is one to give.
    pub(crate) fn set(&mut self, column: usize, value: Option<f64>) {
        let Some(value) = value else { return };
        for row in &mut self.rows {
            if row.values.len() <= column {
                row.values.resize(column + 1, 0.0);
            }
            row.values[column] = value;
        }
    }

    /// Says `text` of the rows that are `chosen`, if there are any.
    pub(crate) fn note(&mut self, code: Code, text: &str, chosen: impl FnMut(&&Row) -> bool) {
        let lines: Vec<_> = self.rows.iter().filter(chosen).map(|row| row.line.to_string()).collect();
        if lines.is_empty() {
            return;
        }
        let name = self.path.file_name().unwrap_or_default().display();
        let mut listed = lines[..lines.len().min(MOST_LINES_LISTED)].join(", ");
        if lines.len() > MOST_LINES_LISTED {
            listed += ", ...";
        }
        let rows =
            if lines.len() == 1 { "1 row (line".into() } else { format!("{} rows (lines", lines.len()) };
        self.notes.push(Warning::new(code, format!("{name}, {rows} {listed}): {text}")));
    }

    pub(crate) fn leave_out(&mut self, text: &str, mut chosen: impl FnMut(&Row) -> bool) {
        let lines: HashSet<_> = self.rows.iter().filter(|row| chosen(row)).map(|row| row.line).collect();
        self.note(Code::ImportLeftOut, text, |row| lines.contains(&row.line));
        self.rows.retain(|row| !lines.contains(&row.line));
    }

    /// Keeps the first row for each link, beam or point, in whichever direction it is written.
    pub(crate) fn leave_out_repeats(&mut self, what: &str) {
        let content = self.content;
        let mut seen = HashSet::new();
        self.leave_out(&format!("skipped, as IBAMR skips rows that repeat a {what}"), |row| {
            let forwards = points(content, row);
            let backwards = forwards.iter().rev().copied().collect();
            !seen.insert(forwards.min(backwards))
        });
    }

    /// The program takes the nearest periodic copy of a point. With no box, such a link would span the whole.
    pub(crate) fn leave_out_periodic(&mut self, x: Vectors, periods: &[f64]) {
        let content = self.content;
        let wraps = |&ends: &[usize; 2]| {
            (0..periods.len()).any(|axis| x.span(ends)[axis].abs() > periods[axis] / 2.0)
        };
        let text = "left out for joining points across the periodic edge of the box";
        self.leave_out(text, |row| points(content, row).array_windows().any(wraps));
    }

    /// Refuses a row that gives no force that can be computed.
    pub(crate) fn check(&self, x: Vectors) -> Checked<()> {
        for row in &self.rows {
            if let Some(cause) = self.fault(row, x) {
                return Err(InputError::new(cause)
                    .remedy("correct the row, or remove it")
                    .on_line(row.line)
                    .in_file(&self.path));
            }
        }
        Ok(())
    }

    fn fault(&self, row: &Row, x: Vectors) -> Option<&'static str> {
        let points = points(self.content, row);
        if points.iter().collect::<HashSet<_>>().len() < points.len() {
            return Some("the row names one point twice");
        }
        if row.values[points.len()] < 0.0 {
            return Some("the stiffness is negative");
        }
        let [i, j] = points[..] else { return None };
        let rest = or_zero(row, 3);
        if rest < 0.0 {
            Some("the rest length is negative")
        } else if rest > 0.0 && x.at(i) == x.at(j) {
            Some("the spring's ends coincide, so its force has no direction")
        } else if self.content == Content::Ib2dSprings
            && row.values.get(4).is_some_and(|&exponent| exponent < 1.0)
        {
            Some("an exponent below 1 is infinitely stiff at rest")
        } else {
            None
        }
    }
}
