//! The derivatives of a goal, for people and for programs.

use std::fmt;
use std::path::PathBuf;

use ndarray::{ArrayD, Dimension, IxDyn};
use serde::Serialize;
use serde::ser::{SerializeSeq, Serializer};
use stokeslet_case::{Code, Input, Setup, Warning};
use stokeslet_estimators::Derivatives;

use crate::mat::{self, Array};
use crate::text::{Digits, counted, row, table};
use crate::{Extras, Folder, OutputError, data};

/// The files that hold the derivatives.
pub const FILE_NAMES: &[&str] = &["gradient.csv", "gradient.json"];
/// The file that holds them for MATLAB.
pub const MAT_FILE: &str = "gradient.mat";

/// The terminal gets the entries of a vector of up to this many, and otherwise the largest.
const MOST_ENTRIES_SHOWN: usize = 6;
const WHAT_THEY_ARE_OF: &str = "the derivatives are those of the computed model with its time error removed. They have no spatial correction";

/// The derivatives of a case's goal by some of its numbers. Printing it gives a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gradient {
    /// The format's version.
    pub version: u32,
    /// The scenario's or the case file's name.
    pub name: String,
    /// The goal, in words.
    pub goal: String,
    /// The goal's value, on the steps that the derivatives come from.
    pub value: f64,
    /// The number of those steps. They are the case's own, unless those were too few.
    pub steps: usize,
    /// The derivative by each path, in the order in which they were given.
    #[serde(rename = "gradient", serialize_with = "by_path")]
    pub derivatives: Vec<Derivative>,
    /// What the derivatives leave out.
    pub note: String,
    /// Whether there are no `doubts`.
    pub reliable: bool,
    /// The reasons not to trust the derivatives.
    pub doubts: Vec<String>,
    /// The code of each of the `doubts`, in the same order.
    pub doubt_codes: Vec<Code>,
    /// All that the user should know, the doubts included.
    pub warnings: Vec<String>,
    /// The code of each of the `warnings`, in the same order.
    pub warning_codes: Vec<Code>,
    /// Where the files were written.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

/// The derivative of a goal by what one path names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivative {
    /// The path.
    pub path: String,
    /// The derivative by each entry, with no axis for a single number. An entry that has none is NaN, and is warned of.
    pub values: ArrayD<f64>,
    /// For each of those, the size below which it cannot be told from zero.
    pub negligible_below: ArrayD<f64>,
}

/// An array as lists within lists, in which NaN is null.
struct Nested<'a>(ndarray::ArrayViewD<'a, f64>);

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if self.0.ndim() == 0 {
            return self.0.first().filter(|value| !value.is_nan()).serialize(out);
        }
        let mut list = out.serialize_seq(None)?;
        for part in self.0.outer_iter() {
            list.serialize_element(&Nested(part))?;
        }
        list.end()
    }
}

fn by_path<S: Serializer>(derivatives: &[Derivative], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(derivatives.iter().map(|derivative| (&derivative.path, Nested(derivative.values.view()))))
}

impl Derivative {
    fn new(input: &Input, derivatives: &Derivatives) -> Self {
        let mut values = derivatives.each[input.numbers.clone()].to_vec();
        for number in &input.missing {
            values[number - input.numbers.start] = f64::NAN;
        }
        let shaped = |entries| {
            ArrayD::from_shape_vec(IxDyn(&input.shape), entries)
                .expect("an input has a number for each entry")
        };
        Self {
            path: input.path.clone(),
            values: shaped(values),
            negligible_below: shaped(derivatives.negligible[input.numbers.clone()].to_vec()),
        }
    }

    fn shown(&self) -> String {
        let one = |place: &IxDyn| match self.values[place] {
            value if value.is_nan() => "none".into(),
            value if value.abs() <= self.negligible_below[place] => "0".into(),
            value => format!("{:.4}", Digits(value)),
        };
        let all: Vec<_> =
            self.values.indexed_iter().take(MOST_ENTRIES_SHOWN).map(|(place, _)| one(&place)).collect();
        match self.values.shape() {
            [] if all[0] == "0" && self.negligible_below.sum() > 0.0 => {
                format!("0, to within {:.0e}", self.negligible_below.sum())
            }
            [] => all.concat(),
            &[count] if count <= MOST_ENTRIES_SHOWN => format!("({})", all.join(", ")),
            shape => {
                let have_one = self.values.indexed_iter().filter(|(_, value)| !value.is_nan());
                let largest = have_one.max_by(|(_, a), (_, b)| a.abs().total_cmp(&b.abs()));
                let largest = largest
                    .map(|(place, _)| format!("; the largest is {}, at {:?}", one(&place), place.slice()));
                let sizes: Vec<_> = shape.iter().map(ToString::to_string).collect();
                format!("{} entries{}", sizes.join(" by "), largest.unwrap_or_default())
            }
        }
    }
}

/// The record of the `derivatives` of a `setup`, in the order of these `paths`, with all that speaks against them.
pub fn record(
    name: &str,
    setup: &Setup,
    paths: &[&str],
    derivatives: &Derivatives,
    doubts: Vec<Warning>,
    warnings: Vec<Warning>,
) -> Gradient {
    let mut each: Vec<_> = setup.inputs.iter().map(|input| Derivative::new(input, derivatives)).collect();
    // The path of a map of named numbers stands for those of its entries.
    each.sort_by_key(|own| {
        paths.iter().position(|path| {
            own.path == *path || own.path.rsplit_once('.').is_some_and(|(map, _)| map == *path)
        })
    });
    let marked = doubts
        .iter()
        .map(|doubt| Warning::new(doubt.code, format!("the derivatives are unreliable: {}", doubt.text)));
    let (warnings, warning_codes) = Warning::texts_and_codes(marked.chain(warnings));
    let (doubts, doubt_codes) = Warning::texts_and_codes(doubts);
    Gradient {
        version: 1,
        name: name.into(),
        goal: setup.goal.as_ref().map(|goal| goal.description.clone()).unwrap_or_default(),
        value: derivatives.value,
        steps: derivatives.steps,
        derivatives: each,
        note: WHAT_THEY_ARE_OF.into(),
        reliable: doubts.is_empty(),
        doubts,
        doubt_codes,
        warnings,
        warning_codes,
        folder: None,
    }
}

/// Replaces the last derivatives in `folder`.
pub fn write(gradient: &Gradient, folder: &Folder, extras: Extras) -> Result<(), OutputError> {
    let rows = gradient.derivatives.iter().flat_map(|derivative| {
        derivative.values.indexed_iter().map(|(place, &value)| {
            let along = |axis: usize| place.slice().get(axis).map(ToString::to_string).unwrap_or_default();
            vec![
                data::text(&derivative.path),
                along(0),
                along(1),
                if value.is_nan() { String::new() } else { data::number(value) },
            ]
        })
    });
    let mut batch = folder.batch();
    if extras.mat {
        mat::write(&mut batch, MAT_FILE, |file| {
            // A path is no name in MATLAB, so the paths and their derivatives stand side by side.
            let paths: Vec<_> = gradient.derivatives.iter().map(|derivative| &derivative.path).collect();
            file.add("paths", Array::of(&paths))?;
            for (derivative, number) in gradient.derivatives.iter().zip(1..) {
                file.add(&format!("derivative{number}"), Array::of(&Nested(derivative.values.view())))?;
            }
            file.add("value", Array::of(&gradient.value))?;
            file.add("reliable", Array::of(&gradient.reliable))
        })?;
    }
    batch
        .write("gradient.csv", |out| data::write_csv(out, &["path", "row", "column", "derivative"], rows))?;
    batch.write("gradient.json", |out| {
        serde_json::to_writer_pretty(&mut *out, gradient)?;
        writeln!(out)
    })?;
    batch.commit()
}

impl Gradient {
    /// The derivative by each entry of what a `path` names, if that was asked for.
    pub fn by(&self, path: &str) -> Option<&ArrayD<f64>> {
        self.derivatives
            .iter()
            .find(|derivative| derivative.path == path)
            .map(|derivative| &derivative.values)
    }
}

impl fmt::Display for Gradient {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let what = if self.steps == 0 { "one instant".into() } else { counted(self.steps, "step") };
        out.write_str(&table(&[vec![format!("{}: derivatives from {what}", self.name)], Vec::new()]))?;
        let mut rows =
            vec![row(["Goal", &format!("{} = {:.4}, as computed", self.goal, Digits(self.value))])];
        for derivative in &self.derivatives {
            rows.push(row([&format!("  by {}", derivative.path), &derivative.shown()]));
        }
        let trust = match self.doubts.first() {
            Some(doubt) => format!("UNRELIABLE: {doubt}"),
            None if self.steps == 0 => "reliable: one instant has no time error".into(),
            None => "reliable: other steps give the same".into(),
        };
        rows.extend([row(["Derivatives", &trust]), row(["Note", &self.note])]);
        if let Some(folder) = &self.folder {
            rows.push(row(["Files", &folder.display().to_string()]));
        }
        out.write_str(&table(&rows))
    }
}
