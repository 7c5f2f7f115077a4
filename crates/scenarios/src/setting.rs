//! Changes to a case or to a scenario's parameters, as `PATH=VALUE`.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use stokeslet_input::InputError;
use stokeslet_input::outline::{Outline, segments};

use crate::syntax;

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

    pub(crate) fn first_name(&self) -> &str {
        segments(&self.path).next().unwrap_or_default()
    }

    pub(crate) fn apply<T: Serialize + DeserializeOwned>(&self, to: &T) -> Result<T, InputError> {
        let text = syntax::write(to);
        let outline = Outline::new(&text)?;
        let counts_steps = self.path == "time.steps";
        let value = match self.value.parse::<usize>() {
            Ok(count) if counts_steps => format!("Fixed({count})"),
            _ => self.value.clone(),
        };
        outline
            .replace(&self.path, &value)
            .and_then(|text| syntax::read(&text))
            .map_err(|error| self.blame(error))
    }

    /// Names this setting as the place of `error`.
    #[doc(hidden)]
    pub fn blame(&self, error: InputError) -> InputError {
        error.without_place().in_file(format!("--set {self}").as_ref())
    }
}

impl FromStr for Setting {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        match text.split_once('=').filter(|(path, _)| segments(path).next().is_some()) {
            Some((path, value)) => Ok(Self::new(path.trim(), value.trim())),
            None => Err(InputError::new(format!("`{text}` is not PATH=VALUE"))
                .remedy("for example: fluid.epsilon=0.05")),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}={}", self.path, self.value)
    }
}
