//! A mistake in the input: where it is, its cause and its remedy.

use std::fmt;
use std::path::{Path, PathBuf};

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

    /// Forgets the file and the line.
    #[doc(hidden)]
    pub fn without_place(mut self) -> Self {
        (self.0.file, self.0.line) = (None, None);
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
        self.0.field =
            Some(self.0.field.take().map_or_else(|| field.to_string(), |inner| format!("{field}.{inner}")));
        self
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
        let choices = if known.is_empty() { "none".into() } else { known[..known.len().min(30)].join(", ") };
        Self::new(format!("there is no {kind} `{name}`")).remedy(match nearest(name, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`? The choices are: {choices}"),
            None => format!("the choices are: {choices}"),
        })
    }
}

/// The known name that `name` most likely misspells.
fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(100).collect();
    let scored = known.into_iter().map(|known| (strsim::jaro_winkler(&name, &known.to_lowercase()), known));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, known)| known)
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Details { file, line, field, cause, remedy } = &*self.0;
        match (file, line) {
            (Some(file), Some(line)) => write!(out, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        field.iter().try_for_each(|field| write!(out, "{field}: "))?;
        out.write_str(cause)?;
        remedy.iter().try_for_each(|remedy| write!(out, "\n  help: {remedy}"))
    }
}

impl std::error::Error for InputError {}
