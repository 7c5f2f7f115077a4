//! Rows of cells, cut at a given delimiter.

use csv::StringRecord;

use super::decimal::looks_numeric;

pub(super) struct Row {
    pub(super) line: usize,
    record: StringRecord,
}

impl Row {
    /// The cell without stray separators, quotes and spaces around it; empty if there is none.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.record
            .get(column)
            .map_or("", |cell| cell.trim().trim_end_matches([';', ',']).trim_matches(['"', '\'']).trim())
    }

    /// The number of cells up to the last that is filled.
    pub(super) fn len(&self) -> usize {
        (0..self.record.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Whether it could be how pandas numbers its columns: `,0,1` with an index, and `0,1` without.
    pub(super) fn numbers_the_columns(&self) -> bool {
        let filled = self.cells().filter(|cell| !cell.is_empty());
        self.filled() > 1 && filled.enumerate().all(|(number, cell)| cell == number.to_string())
    }

    pub(super) fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells().filter(|cell| looks_numeric(cell)).count()
    }
}

/// Whether a quoted cell runs on over lines that look like data, as it does if its quote is left open.
pub(super) fn swallows_rows(row: &Row, delimiter: u8) -> bool {
    let is_data = |line: &str| rows(&[line], delimiter).first().is_some_and(|row| row.numbers() > 1);
    row.record.iter().any(|cell| cell.lines().skip(1).any(is_data))
}

/// The rows that are not empty. A space as the `delimiter` stands for any run of white space.
pub(super) fn rows(lines: &[&str], delimiter: u8) -> Vec<Row> {
    let text = if delimiter == b' ' {
        let single_spaced = |line: &&str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        lines.iter().map(single_spaced).collect::<Vec<_>>().join("\n")
    } else {
        lines.join("\n")
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record =
            record.expect("text in memory, cut at ASCII marks into rows of any length, always reads");
        // The reader reports the place where it began to skip empty lines.
        let start = record.position().cloned().unwrap_or_else(csv::Position::new);
        let skipped =
            text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let row = Row { line: start.line() as usize + skipped, record };
        if row.len() > 0 {
            rows.push(row);
        }
    }
    rows
}
