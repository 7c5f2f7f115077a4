//! Numbers and tables for the terminal.

use std::fmt;

/// The significant digits of [`Digits`] where the format gives no precision.
const DEFAULT_DIGITS: usize = 6;

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if noun.ends_with('s') { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { plural })
}

/// A number with at most as many significant digits as the format's precision says.
pub struct Digits(pub f64);

impl fmt::Display for Digits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let decimals = out.precision().unwrap_or(DEFAULT_DIGITS).saturating_sub(1);
        let rounded: f64 = format!("{:.decimals$e}", self.0).parse().map_err(|_| fmt::Error)?;
        out.write_str(&crate::data::short_number(rounded))
    }
}

/// One row of a table.
pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

/// Rows with their columns aligned. Control characters in users' names do not reach the terminal.
pub fn table(rows: &[Vec<String>]) -> String {
    // A row's last cell may be as long as it likes, and does not widen its column.
    let width = |column: usize| {
        let followed = rows.iter().filter(|row| column + 1 < row.len());
        followed.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let mut text = String::new();
    for row in rows {
        let cells: Vec<_> =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column))).collect();
        text += &cells.join("  ").trim_end().replace(char::is_control, "\u{fffd}");
        text.push('\n');
    }
    text
}
