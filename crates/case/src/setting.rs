//! Changes to a case or to a scenario's parameters, as `PATH=VALUE`.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use stokeslet_input::outline::{Outline, segments};
use stokeslet_input::{InputError, Topic};

use crate::format::Case;
use crate::syntax;

/// The fields of a case that a setting's path may start with.
pub const CASE_FIELDS: [&str; 7] =
    ["parameters", "fluid", "bodies", "interactions", "time", "estimate", "output"];

/// One change, such as `fluid.epsilon=0.05` or `time.method=Heun`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Field names joined by dots. An item of a list goes by its number, its name or its kind.
    pub path: String,
    /// The new value, as a case file would have it.
    pub value: String,
}

impl Setting {
    /// `path=value`.
    pub fn new(path: impl Into<String>, value: impl ToString) -> Self {
        Self { path: path.into(), value: value.to_string() }
    }

    /// Names this setting as the place of `error`.
    #[doc(hidden)]
    pub fn blame(&self, error: InputError) -> InputError {
        error.without_place().in_file(self.to_string().as_ref()).about(Topic::Setting)
    }
}

/// The field that the path of `setting` starts with.
pub fn first_name(setting: &Setting) -> &str {
    segments(&setting.path).next().unwrap_or_default()
}

/// A scenario's parameters, changed by `setting`.
pub fn apply<T: Serialize + DeserializeOwned>(setting: &Setting, to: &T) -> Result<T, InputError> {
    edited(setting, to, |outline, value| outline.replace(&setting.path, value))
}

impl Case {
    /// This case with one field changed.
    pub fn with(&self, setting: &Setting) -> Result<Self, InputError> {
        if self.parameters.is_empty()
            && first_name(setting) == "parameters"
            && segments(&setting.path).count() > 1
        {
            let error =
                InputError::new("the case names no parameters").remedy("give it `parameters: {\"rate\": 2}`");
            return Err(setting.blame(error));
        }
        // A case's text leaves out some fields, and its reader refuses unknown ones.
        edited(setting, self, |outline, value| outline.replace_or_add(&setting.path, value))
    }
}

fn edited<T: Serialize + DeserializeOwned>(
    setting: &Setting,
    to: &T,
    edit: impl Fn(&Outline, &str) -> Result<String, InputError>,
) -> Result<T, InputError> {
    let text = syntax::write(to);
    let outline = Outline::new(&text)?;
    let value = syntax::written_out(&setting.path, &setting.value).unwrap_or_else(|| setting.value.clone());
    let changed = edit(&outline, &value).and_then(|text| syntax::read(&text));
    changed.map_err(|error| setting.blame(error))
}

impl FromStr for Setting {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        if let Some((path, value)) = text.split_once('=')
            && segments(path).next().is_some()
        {
            return Ok(Self::new(path.trim(), value.trim()));
        }
        Err(InputError::new(format!("`{text}` is not PATH=VALUE")).remedy("for example: fluid.epsilon=0.05"))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}={}", self.path, self.value)
    }
}
