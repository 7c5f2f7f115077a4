//! Decimal points, decimal commas and marks between thousands.

use super::Decimal;
use crate::InputError;
use crate::text::number;

/// Whether `whole` is digits in threes, as 1,234 or -12.345.678.
fn grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['+', '-', '\u{2212}']).split(mark);
    let digits = |group: &str| group.bytes().all(|c| c.is_ascii_digit());
    let first = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'));
    first && groups.all(|group| group.len() == 3 && digits(group))
}

/// The number in `cell`, if it is one with this decimal mark.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, thousands) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    // Spaces and apostrophes only ever stand between thousands.
    if let Some(gap) = [' ', '\''].into_iter().find(|&gap| cell.contains(gap)) {
        if !grouped(cell.split(mark).next()?, gap) {
            return None;
        }
        return number(&cell.replace(gap, "").replace(mark, "."));
    }
    if decimal == Decimal::Point && !cell.contains(',') {
        return number(cell);
    }
    let whole = cell.split(mark).next().unwrap_or_default();
    if cell[whole.len()..].contains(thousands) || (whole.contains(thousands) && !grouped(whole, thousands)) {
        return None;
    }
    number(&cell.replace(thousands, "").replace(mark, "."))
}

/// The number in `cell`, with whichever decimal mark fits.
pub(super) fn either(cell: &str) -> Option<f64> {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma))
}

pub(super) fn looks_numeric(cell: &str) -> bool {
    either(cell).is_some()
}

/// The decimal mark of cells, given with their lines.
pub(super) fn infer<'a>(
    cells: impl Iterator<Item = (usize, &'a str)>,
    delimiter: u8,
) -> Result<Decimal, InputError> {
    // The mark that some cell has proved, and the first cell whose comma could mean either.
    let mut settled = None;
    let mut open = None;
    for (line, cell) in cells.filter(|(_, cell)| cell.contains([',', '.'])) {
        let mark = match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => Decimal::Point,
            (None, Some(_)) => Decimal::Comma,
            (Some(_), Some(_)) if cell.contains(',') => {
                open.get_or_insert((line, cell));
                continue;
            }
            _ => continue,
        };
        if *settled.get_or_insert(mark) != mark {
            let cause = format!("`{cell}` has another decimal mark than the numbers before it");
            return Err(InputError::new(cause)
                .on_line(line)
                .remedy("use points throughout, or commas throughout"));
        }
    }
    match (settled, open) {
        (Some(Decimal::Comma), _) => Ok(Decimal::Comma),
        (_, None) => Ok(Decimal::Point),
        // Spreadsheets separate by semicolons where the comma is the decimal mark.
        (None, Some(_)) if delimiter == b';' => Ok(Decimal::Comma),
        (_, Some((line, cell))) => {
            Err(InputError::new(format!("the comma in `{cell}` may mark decimals or thousands"))
                .on_line(line)
                .remedy("say which: `Table(path: \"...\", decimal: Comma)` or `decimal: Point`"))
        }
    }
}
