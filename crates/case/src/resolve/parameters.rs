//! The numbers that a case names, and the formulas that may use them.

use std::sync::Arc;

use stokeslet_formula::{Formula, VectorField, is_a_name, is_built_in};
use stokeslet_input::InputError;

use crate::format::CustomParameters;
use crate::require::{Checked, Under, components, require};

/// The variables of any formula. The last three are kept for the shift of a body's copies.
const VARIABLES: [&str; 12] = ["x", "y", "z", "t", "s", "x0", "y0", "z0", "l0", "cx", "cy", "cz"];

/// The valid parameters of a case. All of its formulas are read through them.
#[derive(Clone, Default)]
pub(crate) struct Parameters(Arc<Vec<(String, f64)>>);

impl Parameters {
    pub(crate) fn new(given: &CustomParameters) -> Checked<Self> {
        for name in given.keys() {
            check_the_name(name).under(name).under("parameters")?;
        }
        Ok(Self(Arc::new(given.clone().into_iter().collect())))
    }

    /// A formula in some `variables`.
    pub(crate) fn formula(&self, text: &str, variables: &[&str]) -> Checked<Formula> {
        Formula::parse_with(text, variables, &self.0).map_err(|error| {
            InputError::new(error.to_string()).remedy("write it as in MATLAB or Python: 2*sin(pi*t)^2")
        })
    }

    /// One such formula for each component of a vector.
    pub(crate) fn formulas(
        &self,
        texts: &[String],
        dimension: usize,
        variables: &[&str],
    ) -> Checked<Vec<Formula>> {
        components(texts.len(), dimension)?;
        texts
            .iter()
            .enumerate()
            .map(|(component, text)| self.formula(text, variables).under(component))
            .collect()
    }

    /// The content of a variant such as `Formula([...])`: a formula in x, y, z and t for each component.
    pub(crate) fn field(&self, texts: &[String], dimension: usize) -> Checked<VectorField> {
        self.named_field(texts, dimension).under(0)
    }

    /// Such formulas as a plain list in the case.
    pub(crate) fn named_field(&self, texts: &[String], dimension: usize) -> Checked<VectorField> {
        self.formulas(texts, dimension, &VectorField::variables(dimension)).map(VectorField)
    }
}

fn check_the_name(name: &str) -> Checked<()> {
    require(
        is_a_name(name),
        format!("a formula cannot use the name `{name}`"),
        "start with a letter, and go on with letters, digits or _",
    )?;
    require(
        !VARIABLES.contains(&name),
        format!("`{name}` is a variable of formulas"),
        "choose another name",
    )?;
    require(
        !is_built_in(name),
        format!("`{name}` is a function or a constant of formulas"),
        "choose another name",
    )
}
