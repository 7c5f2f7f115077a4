//! The registry of named scenarios, gathered from every linked crate by `inventory`.

use serde::Serialize;
use serde::de::DeserializeOwned;
use stokeslet_case::format::Case;
use stokeslet_case::setting::{self, CASE_FIELDS, first_name};
use stokeslet_case::{Setting, syntax};
use stokeslet_input::InputError;
use stokeslet_input::outline::Outline;

/// A scenario's parameters: a struct whose fields a [`Setting`] changes.
pub trait Parameters: Default + Serialize + DeserializeOwned {
    /// The case for these parameters. It is validated afterwards, so it may pass bad values on.
    fn case(&self) -> Case;
}

/// A named problem.
pub struct Scenario {
    name: &'static str,
    about: &'static str,
    /// The scenario's parameters after some settings, as RON.
    written: fn(&[&Setting]) -> Result<String, InputError>,
    build: fn(&[&Setting]) -> Result<Case, InputError>,
}

inventory::collect!(Scenario);

fn changed<P: Parameters>(settings: &[&Setting]) -> Result<P, InputError> {
    let mut parameters = P::default();
    for setting in settings {
        parameters = setting::apply(setting, &parameters)?;
    }
    Ok(parameters)
}

impl Scenario {
    /// A scenario to register, with one line `about` it.
    pub const fn new<P: Parameters>(name: &'static str, about: &'static str) -> Self {
        Self {
            name,
            about,
            written: |settings| Ok(syntax::write(&changed::<P>(settings)?)),
            build: |settings| Ok(changed::<P>(settings)?.case()),
        }
    }

    /// All that are linked, by name.
    pub fn all() -> Vec<&'static Self> {
        let mut all: Vec<_> = inventory::iter::<Self>().collect();
        all.sort_by_key(|scenario| scenario.name);
        all
    }

    /// The scenario with this name.
    pub fn named(name: &str) -> Result<&'static Self, InputError> {
        let all = Self::all();
        let found: Vec<_> = all.iter().filter(|scenario| scenario.name == name).collect();
        match found[..] {
            [scenario] => Ok(scenario),
            [] => Err(InputError::unknown(
                "scenario or case file",
                name,
                all.iter().map(|scenario| scenario.name),
            )),
            _ => {
                Err(InputError::new(format!("two crates register the scenario `{name}`"))
                    .remedy("rename one"))
            }
        }
    }

    /// The scenario's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line about the scenario.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// The scenario's parameters with their defaults. Parameters that are nested past the limit of a case
    /// cannot be set, and none is listed then.
    pub fn parameters(&self) -> Vec<Setting> {
        let text = (self.written)(&[]).unwrap_or_default();
        let Ok(outline) = Outline::new(&text) else { return Vec::new() };
        let on_one_line = |value: &Outline| value.source().split_whitespace().collect::<Vec<_>>().join(" ");
        outline.fields().map(|(name, value)| Setting::new(name, on_one_line(value))).collect()
    }

    /// The scenario's parameters as RON, after those of the `settings` that name one.
    #[doc(hidden)]
    pub fn written_parameters(&self, settings: &[Setting]) -> Result<String, InputError> {
        let parameters = self.parameters();
        let names_one =
            |setting: &&Setting| parameters.iter().any(|parameter| parameter.path == first_name(setting));
        (self.written)(&settings.iter().filter(names_one).collect::<Vec<_>>())
    }

    /// The scenario's case. Settings that name a parameter apply first, then those that name a field of the
    /// case.
    pub fn case(&self, settings: &[Setting]) -> Result<Case, InputError> {
        let parameters = self.parameters();
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.path.as_str()).collect();
        let mut for_parameters = Vec::new();
        let mut for_the_case = Vec::new();
        for setting in settings {
            let name = first_name(setting);
            if names.contains(&name) {
                for_parameters.push(setting);
            } else if CASE_FIELDS.contains(&name) {
                for_the_case.push(setting);
            } else {
                let known = names.iter().copied().chain(CASE_FIELDS);
                return Err(setting.blame(InputError::unknown("parameter", name, known)));
            }
        }
        let mut case = (self.build)(&for_parameters)?;
        for setting in for_the_case {
            case = case.with(setting)?;
        }
        Ok(case)
    }
}
