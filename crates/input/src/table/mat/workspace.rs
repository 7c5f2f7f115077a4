//! Finding a MAT-file's arrays by name, within its structs too.

use super::elements::{self, Variable, damaged};
use crate::{Allowance, InputError};

/// The variables of a file.
pub(super) struct Workspace<'a> {
    variables: Vec<Variable<'a>>,
    allowance: Allowance,
}

fn names<'a>(variables: &'a [Variable]) -> Vec<&'a str> {
    variables.iter().map(|variable| &variable.head.name[..]).collect()
}

/// The one of some `variables` that has this full `name`.
fn find<'a>(mut variables: Vec<Variable<'a>>, name: &str) -> Result<Variable<'a>, InputError> {
    match variables.iter().position(|variable| variable.head.name == name) {
        Some(number) => Ok(variables.swap_remove(number)),
        None => Err(InputError::unknown("variable", name, names(&variables))),
    }
}

/// The error that there are several `variables` to choose from, which are those of this `holder`.
fn which_of(holder: &str, variables: &[Variable]) -> InputError {
    let names = names(variables);
    let Some(first) = names.first() else { return InputError::new(format!("{holder}no variable")) };
    let remedy = format!(
        "say which: `Table(path: \"...\", variable: {first:?})`. Or name one for each column: `columns: [\"x\", \"y\"]`"
    );
    let several = if names.len() > 1 { "several variables: " } else { "" };
    InputError::new(format!("{holder}{several}{}", names.join(", "))).remedy(remedy)
}

impl<'a> Workspace<'a> {
    pub(super) fn new(bytes: &'a [u8], allowance: Allowance) -> Result<Self, InputError> {
        Ok(Self { variables: elements::variables(bytes).ok_or_else(damaged)?, allowance })
    }

    /// The array of real numbers with this `name`, in which a dot leads to a struct's field.
    pub(super) fn named(&self, name: &str) -> Result<Variable<'a>, InputError> {
        let mut choices = self.variables.clone();
        for (dot, _) in name.match_indices('.') {
            let holder = find(choices, &name[..dot])?;
            if !holder.head.is_a_struct() {
                self.of_numbers(holder)?;
                return Err(InputError::new(format!("the variable `{}` has no fields", &name[..dot])));
            }
            choices = holder.fields(self.allowance)?;
        }
        self.of_numbers(find(choices, name)?)
    }

    /// The file's only variable, if that is an array of real numbers.
    pub(super) fn the_only(&self) -> Result<Variable<'a>, InputError> {
        match &self.variables[..] {
            [only] => self.of_numbers(only.clone()),
            all => Err(which_of("the MAT-file holds ", all)),
        }
    }

    /// Refuses a `variable` that is no array of real numbers.
    fn of_numbers(&self, variable: Variable<'a>) -> Result<Variable<'a>, InputError> {
        let name = &variable.head.name;
        if variable.head.is_a_struct() {
            return Err(which_of(&format!("the struct `{name}` holds "), &variable.fields(self.allowance)?));
        }
        let Some((kind, conversion)) = variable.head.unlike_numbers() else { return Ok(variable) };
        let remedy = format!("save `{}` as a variable of its own", conversion.replace('X', name));
        Err(InputError::new(format!("the variable `{name}` is {kind}")).remedy(remedy))
    }
}
