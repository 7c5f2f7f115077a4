//! The numbers that a case names, and the formulas that may use them.

use std::sync::Arc;

use stokeslet_formula::{Formula, VectorField, is_a_name, is_built_in};
use stokeslet_geometry::Vector;
use stokeslet_input::InputError;

use crate::format::CustomParameters;
use crate::require::{Checked, Under, components, require};

/// The variables of any formula.
const VARIABLES: [&str; 9] = ["x", "y", "z", "t", "s", "x0", "y0", "z0", "l0"];
/// The names that the shift of a copy has in a body's formulas.
const SHIFT: [&str; 3] = ["cx", "cy", "cz"];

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

    /// These parameters, for a body that has this `shift`.
    pub(super) fn with_the_shift(&self, shift: Vector) -> Self {
        let of_the_shift = SHIFT.into_iter().map(String::from).zip(shift.to_array());
        Self(Arc::new(self.0.iter().cloned().chain(of_the_shift).collect()))
    }

    /// Whether the formulas in a `text` may differ from copy to copy.
    pub(super) fn may_use_the_shift(text: &str) -> bool {
        SHIFT.iter().any(|name| text.contains(name))
    }

    /// A `definition` of a shape by formulas, with what tells it from that of another copy.
    pub(super) fn key_of(&self, definition: String) -> String {
        if Self::may_use_the_shift(&definition) {
            format!("{definition} with {:?}", self.0)
        } else {
            definition
        }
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
        !VARIABLES.contains(&name) && !SHIFT.contains(&name),
        format!("`{name}` is a variable of formulas"),
        "choose another name",
    )?;
    require(
        !is_built_in(name),
        format!("`{name}` is a function or a constant of formulas"),
        "choose another name",
    )
}
