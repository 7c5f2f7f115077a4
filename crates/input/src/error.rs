//! A mistake in the input: where it is, its cause and its remedy.

use std::fmt;
use std::path::{Path, PathBuf};

/// A list of choices is cut off after this many.
const MOST_CHOICES: usize = 30;
/// Only this many characters of a name are compared, since the time goes with their square.
const COMPARED_CHARACTERS: usize = 100;
/// From this Jaro-Winkler similarity on, a name counts as a misspelling of another.
const SIMILAR: f64 = 0.75;

/// What an error is about, where the remedy lies in how the run was started. The library words those
/// remedies in its own terms. A front end that has flags for them can put its own advice in their place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// A setting, which stands in place of the file.
    Setting,
    /// Settings that give a sweep nothing, or too much, to vary.
    SweepValues,
    /// The memory budget.
    Memory,
    /// A checkpoint that cannot be resumed from.
    DamagedCheckpoint,
    /// A checkpoint of another case.
    ChangedCase,
    /// The first index of an imported structure.
    FirstIndex,
    /// An output folder that another run holds.
    BusyFolder,
    /// Someone else's file in the output folder.
    ForeignFile,
    /// A full disk.
    FullDisk,
    /// An output folder that cannot be written to.
    UnwritableFolder,
}

/// Bad input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    file: Option<PathBuf>,
    line: Option<usize>,
    field: Option<String>,
    cause: String,
    remedy: Option<String>,
    topic: Option<Topic>,
    is_for_any_change: bool,
}

impl InputError {
    /// A mistake whose place is not known yet.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), ..Details::default() }))
    }

    /// Says what to do about it.
    pub fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// Sets the line, counted from 1.
    pub fn on_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Marks what it is about.
    #[doc(hidden)]
    pub fn about(mut self, topic: Topic) -> Self {
        self.0.topic = Some(topic);
        self
    }

    /// What it is about, if a front end may have advice of its own.
    #[doc(hidden)]
    pub fn topic(&self) -> Option<Topic> {
        self.0.topic
    }

    /// Marks the refusal of a change that would be refused however small it were, but for rounding.
    #[doc(hidden)]
    #[must_use]
    pub fn for_any_change(mut self) -> Self {
        self.0.is_for_any_change = true;
        self
    }

    /// Whether it is marked so.
    #[doc(hidden)]
    pub fn is_for_any_change(&self) -> bool {
        self.0.is_for_any_change
    }

    /// Forgets the file and the line.
    #[doc(hidden)]
    pub fn without_place(mut self) -> Self {
        self.0.file = None;
        self.0.line = None;
        self
    }

    /// Sets the file, unless one is set.
    pub fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Puts `field` in front of the path to the case's field that is at fault.
    #[doc(hidden)]
    pub fn under(mut self, field: impl fmt::Display) -> Self {
        self.0.field = Some(match &self.0.field {
            Some(inner) => format!("{field}.{inner}"),
            None => field.to_string(),
        });
        self
    }

    /// This error as the reason for some `consequence`. Any place that it had is another's, and is forgotten.
    #[doc(hidden)]
    pub fn explaining(self, consequence: &str) -> Self {
        let Details { cause, remedy, topic, .. } = *self.0;
        let topic = topic.filter(|topic| *topic != Topic::Setting);
        Self(Box::new(Details {
            cause: format!("{consequence}: {cause}"),
            remedy,
            topic,
            ..Details::default()
        }))
    }

    /// What is wrong, without its place or its remedy.
    #[doc(hidden)]
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The path to the case's field at fault, such as `bodies.0.points`.
    pub fn field(&self) -> Option<&str> {
        self.0.field.as_deref()
    }

    /// A `name` that is not among the `known` ones of its `kind`.
    #[doc(hidden)]
    pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<_> = known.into_iter().collect();
        let choices =
            if known.is_empty() { "none".into() } else { known[..known.len().min(MOST_CHOICES)].join(", ") };
        Self::new(format!("there is no {kind} `{name}`")).remedy(match nearest(name, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`? The choices are: {choices}"),
            None => format!("the choices are: {choices}"),
        })
    }
}

/// The known name that `name` most likely misspells.
fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(COMPARED_CHARACTERS).collect();
    let scored = known.into_iter().map(|known| (strsim::jaro_winkler(&name, &known.to_lowercase()), known));
    scored.filter(|(score, _)| *score > SIMILAR).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, known)| known)
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Details { file, line, field, cause, remedy, topic: _, is_for_any_change: _ } = &*self.0;
        match (file, line) {
            (Some(file), Some(line)) => write!(out, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(field) = field {
            write!(out, "{field}: ")?;
        }
        out.write_str(cause)?;
        if let Some(remedy) = remedy {
            write!(out, "\n  help: {remedy}")?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}
