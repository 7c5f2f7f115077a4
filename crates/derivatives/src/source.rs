//! Where a case comes from, so that it can be made again with other numbers.

use stokeslet_case::Setting;
use stokeslet_case::format::Case;
use stokeslet_case::setting::first_name;
use stokeslet_scenarios::Scenario;

use crate::Checked;

/// A case, with the scenario that made it if one did.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The case.
    pub case: &'a Case,
    /// The scenario, and the settings that it was given.
    pub scenario: Option<(&'a Scenario, &'a [Setting])>,
}

impl<'a> Source<'a> {
    pub(crate) fn of_a_case(case: &'a Case) -> Self {
        Self { case, scenario: None }
    }

    /// Its scenario, if that has a parameter of this `name`.
    pub(crate) fn scenario_with(&self, name: &str) -> Option<(&'a Scenario, &'a [Setting])> {
        self.scenario
            .filter(|(scenario, _)| scenario.parameters().iter().any(|parameter| parameter.path == name))
    }

    /// The case after some `more` settings.
    pub(crate) fn with(&self, more: &[Setting]) -> Checked<Case> {
        if let Some((scenario, settings)) =
            more.iter().find_map(|setting| self.scenario_with(first_name(setting)))
        {
            return scenario.case(&[settings, more].concat());
        }
        let mut case = self.case.clone();
        for setting in more {
            case = case.with(setting)?;
        }
        Ok(case)
    }
}
