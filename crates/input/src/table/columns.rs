//! Which columns are the wanted ones.

use super::{Column, Options, Wanted};
use crate::InputError;

/// What a column's cells reveal.
pub(super) struct Candidate {
    /// All are words, or empty.
    pub(super) labels: bool,
    /// They are 0, 1, 2, ... or 1, 2, 3, ...
    pub(super) counts_rows: bool,
}

const INDEX_HEADERS: [&str; 12] =
    ["", "#", "index", "idx", "id", "n", "no", "nr", "row", "point", "node", "unnamed: 0"];

pub(super) fn counts_rows(mut values: impl Iterator<Item = Option<f64>>) -> bool {
    let Some(Some(first @ (0.0 | 1.0))) = values.next() else { return false };
    let mut rest = values.zip(1u32..).peekable();
    rest.peek().is_some() && rest.all(|(value, n)| value == Some(first + f64::from(n)))
}

/// A header in lower case, without its unit.
fn bare(header: &str) -> String {
    header.split(['(', '[']).next().unwrap_or_default().trim().trim_end_matches('.').to_lowercase()
}

/// For each wanted column, the headers that name it: exactly, or else as one word of several.
fn matches(header: &[String], wanted: Wanted) -> Vec<Vec<usize>> {
    let header: Vec<_> = header.iter().map(|name| bare(name)).collect();
    let find = |fits: &dyn Fn(&str, &str) -> bool| -> Vec<Vec<usize>> {
        let of = |names: &&[&str]| {
            (0..header.len()).filter(|&at| names.iter().any(|name| fits(&header[at], name))).collect()
        };
        wanted.names.iter().map(of).collect()
    };
    let exact = find(&|cell, name| cell.replace([' ', '_', '-'], "") == name.replace('_', ""));
    if exact[..wanted.required].iter().all(|found| !found.is_empty()) {
        return exact;
    }
    find(&|cell, name| {
        cell.split_whitespace().count() <= 3
            && cell.split(|c: char| !c.is_alphanumeric()).any(|word| word == name)
    })
}

pub(super) fn recognizes(header: &[String], wanted: Wanted) -> bool {
    let found = matches(header, wanted);
    found[..wanted.required].iter().all(|found| !found.is_empty())
        && found.windows(2).take(wanted.required - 1).all(|pair| pair[0] != pair[1])
}

/// The option that takes `count` columns from the number `first` on.
fn option(first: usize, count: usize) -> String {
    format!("`Table(path: \"...\", columns: {:?})`", (first..first + count).collect::<Vec<_>>())
}

pub(super) fn choose(
    header: Option<&[String]>,
    columns: &[Candidate],
    wanted: Wanted,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, InputError> {
    let (header, most) = (header.unwrap_or_default(), wanted.names.len());
    let names = wanted.names.iter().map(|names| names[0]).collect::<Vec<_>>().join(", ");
    let undecided = |cause: String| {
        InputError::new(cause).remedy(format!(
            "put a header above the columns ({names}), or choose them: {}",
            option(0, wanted.required)
        ))
    };
    if !options.columns.is_empty() {
        if !(wanted.required..=most).contains(&options.columns.len()) {
            return Err(InputError::new(format!("`columns` has {} entries", options.columns.len()))
                .remedy(format!("list those for {names}")));
        }
        return options.columns.iter().map(|column| chosen(column, header, columns.len())).collect();
    }
    let found = matches(header, wanted);
    if recognizes(header, wanted) {
        let unique = |(found, names): (&Vec<usize>, &&[&str])| match found[..] {
            [column] => Ok(column),
            _ => Err(undecided(format!("several columns may be `{}`", names[0]))),
        };
        return found.iter().take_while(|found| !found.is_empty()).zip(wanted.names).map(unique).collect();
    }
    let is_index = |at: usize| {
        columns[at].counts_rows
            && header.get(at).is_some_and(|name| INDEX_HEADERS.contains(&bare(name).as_str()))
    };
    let mut left: Vec<_> = (0..columns.len()).filter(|&at| !columns[at].labels && !is_index(at)).collect();
    let counting = |at: Option<&usize>| at.is_some_and(|&at| columns[at].counts_rows);
    if left.len() > wanted.required && left.len() <= most && (counting(left.first()) || counting(left.last()))
    {
        let (with, without) =
            (option(0, left.len()), option(usize::from(counting(left.first())), left.len() - 1));
        return Err(InputError::new(format!(
            "one of the {} columns counts the rows, so it may be an index or a coordinate",
            left.len()
        ))
        .remedy(format!("add a header, or say which: {without} if it is an index, {with} if not")));
    }
    if left.len() == most + 1 && counting(left.first()) && wanted.may_be_indexed && header.is_empty() {
        notes.push("the first column counts the rows and is taken for an index".into());
        left.remove(0);
    }
    if !(wanted.required..=most).contains(&left.len()) {
        return Err(undecided(format!(
            "the table has {} columns of numbers, and no header says which are {names}",
            left.len()
        )));
    }
    match found
        .iter()
        .zip(wanted.names)
        .enumerate()
        .find(|(at, (found, _))| !found.is_empty() && left.get(*at) != found.first())
    {
        Some((_, (_, name))) => {
            Err(undecided(format!("the header names `{}`, but not all of {names}", name[0])))
        }
        None => Ok(left),
    }
}

fn chosen(column: &Column, header: &[String], count: usize) -> Result<usize, InputError> {
    match column {
        Column::Number(number) if *number < count => Ok(*number),
        Column::Number(number) => Err(InputError::new(format!("there is no column {number}"))
            .remedy(format!("the table has {count}, numbered from 0"))),
        Column::Name(name) => (header.iter().position(|cell| cell == name))
            .or_else(|| header.iter().position(|cell| bare(cell) == bare(name)))
            .ok_or_else(|| InputError::unknown("column", name, header.iter().map(String::as_str))),
    }
}
