//! Which columns are the wanted ones.

use super::cells::Row;
use super::decimal::{either, looks_numeric};
use super::{Choices, Column, Wanted};
use crate::InputError;

/// A header of more words than this is a description, in which a name may come up by chance.
const MOST_WORDS: usize = 3;
/// The headers of a column that only numbers the rows.
const INDEX_HEADERS: [&str; 12] =
    ["", "#", "index", "idx", "id", "n", "no", "nr", "row", "point", "node", "unnamed: 0"];

/// What may be joined to x, y and z in a header of positions, as in ImageJ's XM. Others, such as the v of vx,
/// make it something else.
const POSITION_AFFIXES: [&str; 18] = [
    "m",
    "c",
    "p",
    "0",
    "cm",
    "com",
    "pos",
    "position",
    "loc",
    "coord",
    "coordinate",
    "centroid",
    "center",
    "centre",
    "um",
    "µm",
    "mm",
    "nm",
];

/// What a column's cells reveal.
pub(super) struct Candidate {
    /// Whether all cells are words, or empty.
    pub(super) labels: bool,
    /// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
    pub(super) counts_rows: bool,
}

/// What each column holds, for `at_least` as many columns as the header has.
pub(super) fn candidates(rows: &[Row], at_least: usize) -> Vec<Candidate> {
    let is_label =
        |cell: &str| cell.is_empty() || (cell.starts_with(char::is_alphabetic) && !looks_numeric(cell));
    let describe = |column: usize| {
        let cells = || rows.iter().map(move |row| row.cell(column));
        Candidate { labels: cells().all(is_label), counts_rows: counts_rows(cells().map(either)) }
    };
    let width = rows.iter().map(Row::len).fold(at_least, usize::max);
    (0..width).map(describe).collect()
}

/// Whether two or more `values` count up from 0 or from 1.
pub(super) fn counts_rows(mut values: impl Iterator<Item = Option<f64>>) -> bool {
    let Some(Some(first @ (0.0 | 1.0))) = values.next() else { return false };
    let mut rest = values.zip(1u32..).peekable();
    rest.peek().is_some() && rest.all(|(value, n)| value == Some(first + f64::from(n)))
}

/// A header in lower case, without its unit.
fn bare(header: &str) -> String {
    header.split(['(', '[']).next().unwrap_or_default().trim().trim_end_matches('.').to_lowercase()
}

fn is_the_name(header: &str, name: &str) -> bool {
    header.replace([' ', '_', '-'], "") == name.replace('_', "")
}

fn has_the_word(header: &str, name: &str) -> bool {
    header.split_whitespace().count() <= MOST_WORDS
        && header.split(|c: char| !c.is_alphanumeric()).any(|word| word == name)
}

fn has_an_affix(header: &str, name: &str) -> bool {
    let affix = header.strip_prefix(name).or_else(|| header.strip_suffix(name));
    matches!(name, "x" | "y" | "z") && affix.is_some_and(|affix| POSITION_AFFIXES.contains(&affix))
}

/// For each wanted column, the headers that name it: exactly, or else as one word of several, or else with
/// an affix.
fn matches(header: &[String], wanted: Wanted) -> Vec<Vec<usize>> {
    let header: Vec<_> = header.iter().map(|name| bare(name)).collect();
    let find = |fits: fn(&str, &str) -> bool| {
        let mut found: Vec<Vec<usize>> = Vec::new();
        for names in wanted.names {
            found.push(
                (0..header.len()).filter(|&at| names.iter().any(|name| fits(&header[at], name))).collect(),
            );
        }
        found
    };
    for fits in [is_the_name, has_the_word, has_an_affix] {
        let found = find(fits);
        if found[..wanted.required].iter().all(|found| !found.is_empty()) {
            return found;
        }
    }
    find(has_the_word)
}

/// Whether `header` names every required column, and not two of them by the same cells.
pub(super) fn recognizes(header: &[String], wanted: Wanted) -> bool {
    let required = &matches(header, wanted)[..wanted.required];
    required.iter().all(|found| !found.is_empty()) && required.windows(2).all(|pair| pair[0] != pair[1])
}

/// The option that takes `count` columns from the number `first` on.
fn option(first: usize, count: usize) -> String {
    let columns: Vec<_> = (first..first + count).map(|column| column.to_string()).collect();
    format!("`Table(path: \"...\", columns: [{}])`", columns.join(", "))
}

impl Wanted<'_> {
    /// The usual name of each column.
    fn listed(self) -> String {
        self.names.iter().map(|names| names[0]).collect::<Vec<_>>().join(", ")
    }

    fn can_be(self, count: usize) -> bool {
        (self.required..=self.names.len()).contains(&count)
    }

    fn undecided(self, cause: String) -> InputError {
        let remedy = format!(
            "put a header above the columns ({}), or choose them: {}",
            self.listed(),
            option(0, self.required)
        );
        InputError::new(cause).remedy(remedy)
    }
}

/// The wanted columns: as the user chose them, as the header names them, or else by their places.
/// `header` is empty if there is none.
pub(super) fn choose(
    header: &[String],
    columns: &[Candidate],
    wanted: Wanted,
    choices: &Choices,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, InputError> {
    if !choices.columns.is_empty() {
        if !wanted.can_be(choices.columns.len()) {
            return Err(InputError::new(format!("`columns` has {} entries", choices.columns.len()))
                .remedy(format!("list those for {}", wanted.listed())));
        }
        return choices.columns.iter().map(|column| chosen(column, header, columns.len())).collect();
    }
    if recognizes(header, wanted) {
        by_header(header, wanted)
    } else {
        by_place(header, columns, wanted, notes)
    }
}

fn chosen(column: &Column, header: &[String], count: usize) -> Result<usize, InputError> {
    match column {
        Column::Number(number) if *number < count => Ok(*number),
        Column::Number(number) => Err(InputError::new(format!("there is no column {number}"))
            .remedy(format!("the table has {count}, numbered from 0"))),
        Column::Name(name) => {
            let exactly = header.iter().position(|cell| cell == name);
            let loosely = header.iter().position(|cell| bare(cell) == bare(name));
            exactly
                .or(loosely)
                .ok_or_else(|| InputError::unknown("column", name, header.iter().map(String::as_str)))
        }
    }
}

fn by_header(header: &[String], wanted: Wanted) -> Result<Vec<usize>, InputError> {
    let mut chosen = Vec::new();
    for (found, names) in matches(header, wanted).iter().zip(wanted.names) {
        match found[..] {
            [] => break,
            [column] => chosen.push(column),
            _ => return Err(wanted.undecided(format!("several columns may be `{}`", names[0]))),
        }
    }
    Ok(chosen)
}

/// The columns of numbers in their order, unless that leaves doubt about what they are.
fn by_place(
    header: &[String],
    columns: &[Candidate],
    wanted: Wanted,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, InputError> {
    let is_named_index = |at: usize| {
        columns[at].counts_rows
            && header.get(at).is_some_and(|name| INDEX_HEADERS.contains(&bare(name).as_str()))
    };
    let mut chosen: Vec<_> =
        (0..columns.len()).filter(|&at| !columns[at].labels && !is_named_index(at)).collect();
    let count = chosen.len();
    let first_counts = chosen.first().is_some_and(|&at| columns[at].counts_rows);
    let last_counts = chosen.last().is_some_and(|&at| columns[at].counts_rows);

    if (first_counts || last_counts) && wanted.can_be(count) && wanted.can_be(count - 1) {
        let with = option(0, count);
        let without = option(usize::from(first_counts), count - 1);
        let cause =
            format!("one of the {count} columns counts the rows, so it may be an index or a coordinate");
        return Err(InputError::new(cause)
            .remedy(format!("add a header, or say which: {without} if it is an index, {with} if not")));
    }
    if count == wanted.names.len() + 1 && first_counts && wanted.may_be_indexed && header.is_empty() {
        notes.push("the first column counts the rows and is taken for an index".into());
        chosen.remove(0);
    }
    if !wanted.can_be(chosen.len()) {
        let cause = format!(
            "the table has {count} columns of numbers, and no header says which are {}",
            wanted.listed()
        );
        return Err(wanted.undecided(cause));
    }
    // A header that names some of the columns must at least agree with their places.
    for (place, found) in matches(header, wanted).iter().enumerate() {
        if !found.is_empty() && chosen.get(place) != found.first() {
            let name = wanted.names[place][0];
            return Err(
                wanted.undecided(format!("the header names `{name}`, but not all of {}", wanted.listed()))
            );
        }
    }
    let names: Vec<_> = chosen.iter().filter_map(|&at| header.get(at)).map(String::as_str).collect();
    if !names.iter().all(|name| is_a_placeholder(name)) {
        let shown = names.join(", ");
        // A column more than is needed may be anything, such as an area beside x and y.
        if chosen.len() > wanted.required && !are_alike(&names) {
            return Err(
                wanted.undecided(format!("the header `{shown}` does not say which are {}", wanted.listed()))
            );
        }
        notes.push(format!(
            "the header `{shown}` is not understood, so the columns are taken in their order; to choose, say {}",
            option(0, chosen.len())
        ));
    }
    Ok(chosen)
}

/// Whether a program made the header up, for a column that had none.
fn is_a_placeholder(header: &str) -> bool {
    let header = bare(header);
    let stem = header.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches([' ', '_', ':']);
    looks_numeric(&header)
        || (stem != header && ["var", "v", "x", "col", "column", "points"].contains(&stem))
        || header.is_empty()
}

/// Whether the headers count through one place, as u, v, w or p1, p2, p3 do.
fn are_alike(headers: &[&str]) -> bool {
    headers.array_windows().all(|[first, second]| {
        let mut differences = first.bytes().zip(second.bytes()).filter(|(a, b)| a != b);
        let counts_up = differences.next().is_some_and(|(a, b)| a.checked_add(1) == Some(b));
        first.len() == second.len() && counts_up && differences.next().is_none()
    })
}
