//! Named scenarios, gathered from every linked crate by `inventory`.

use serde::Serialize;
use serde::de::DeserializeOwned;
use stokeslet_input::InputError;
use stokeslet_input::outline::Outline;

use crate::case::Case;
use crate::{Setting, syntax};

/// A scenario's parameters: a struct whose fields `--set` changes.
pub trait Parameters: Default + Serialize + DeserializeOwned {
    /// The case for these parameters. It is validated afterwards, so it may pass bad values on.
    fn case(&self) -> Case;
}

/// A named problem.
pub struct Scenario {
    name: &'static str,
    about: &'static str,
    defaults: fn() -> String,
    build: fn(&[&Setting]) -> Result<Case, InputError>,
}

inventory::collect!(Scenario);

impl Scenario {
    /// A scenario to register, with one line `about` it.
    pub const fn new<P: Parameters>(name: &'static str, about: &'static str) -> Self {
        Self {
            name,
            about,
            defaults: || syntax::write(&P::default()),
            build: |settings| {
                Ok(settings
                    .iter()
                    .try_fold(P::default(), |parameters, setting| setting.apply(&parameters))?
                    .case())
            },
        }
    }

    /// All that are linked, by name.
    pub fn all() -> Vec<&'static Self> {
        let mut all: Vec<_> = inventory::iter::<Self>().collect();
        all.sort_by_key(|scenario| scenario.name);
        all
    }

    /// The one with this name.
    pub fn named(name: &str) -> Result<&'static Self, InputError> {
        match Self::all().into_iter().filter(|scenario| scenario.name == name).collect::<Vec<_>>()[..] {
            [scenario] => Ok(scenario),
            [] => Err(InputError::unknown(
                "scenario or case file",
                name,
                Self::all().iter().map(|scenario| scenario.name),
            )),
            _ => {
                Err(InputError::new(format!("two crates register the scenario `{name}`"))
                    .remedy("rename one"))
            }
        }
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line about it.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// Its parameters with their defaults.
    pub fn parameters(&self) -> Vec<Setting> {
        let text = (self.defaults)();
        let setting = |(name, value): (&str, &Outline)| {
            Setting::new(name, value.source().split_whitespace().collect::<Vec<_>>().join(" "))
        };
        Outline::new(&text).map(|outline| outline.fields().map(setting).collect()).unwrap_or_default()
    }

    /// Its case. Settings that name a parameter apply first, then those that name a field of the case.
    pub fn case(&self, settings: &[Setting]) -> Result<Case, InputError> {
        let parameters = self.parameters();
        let names = || parameters.iter().map(|parameter| parameter.path.as_str());
        let (own, general): (Vec<_>, Vec<_>) =
            settings.iter().partition(|setting| names().any(|name| name == setting.first_name()));
        if let Some(setting) = general.iter().find(|setting| !Case::FIELDS.contains(&setting.first_name())) {
            return Err(setting.blame(InputError::unknown(
                "parameter",
                setting.first_name(),
                names().chain(Case::FIELDS),
            )));
        }
        general.into_iter().try_fold((self.build)(&own)?, |case, setting| case.with(setting))
    }
}
