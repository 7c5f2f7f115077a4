//! Formulas typed by users, with exact derivatives, bounds over intervals, and the places of their kinks.
//!
//! The grammar is that of MATLAB and Python: `-x^2` is `-(x^2)` and `2^3^2` is `2^(3^2)`. That is why
//! this is not `exmex`, which reads `-x^2` as `(-x)^2`.

mod enclosure;
mod field;
mod functions;
mod interval;
mod kinks;
mod parser;
mod rows;

pub use enclosure::Enclosure;
pub use field::VectorField;
use functions::{Function, Kind};
pub use interval::Interval;
pub use kinks::TooManyZeros;
pub use parser::{is_a_name, is_built_in};

/// The longest formula, in characters.
pub const MOST_CHARACTERS: usize = 10_000;
/// The deepest nesting of brackets, signs and powers.
pub const MOST_NESTING: usize = 64;

/// Why a formula cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InvalidFormula(String);

/// A formula in a fixed list of variables.
#[derive(Clone, Debug)]
pub struct Formula(Vec<Operation>);

/// One instruction of a stack machine.
#[derive(Clone, Copy, Debug)]
enum Operation {
    Number(f64),
    Variable(usize),
    Apply(&'static Function),
}

/// A value on the machine's stack, with its derivative.
#[derive(Clone, Copy)]
struct Entry {
    value: f64,
    slope: f64,
}

impl Formula {
    /// Reads `text`, in which the names in `variables` and `pi` may appear. An empty name only keeps a place.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, InvalidFormula> {
        Self::parse_with(text, variables, &[])
    }

    /// The same, where some named `numbers` may appear too.
    pub fn parse_with(
        text: &str,
        variables: &[&str],
        numbers: &[(String, f64)],
    ) -> Result<Self, InvalidFormula> {
        parser::parse(text, variables, numbers).map(Self).map_err(InvalidFormula)
    }

    /// The value, given those of the variables in the order of [`Self::parse`].
    pub fn value(&self, variables: &[f64]) -> f64 {
        self.evaluate(variables, None).value
    }

    /// The partial derivative in the variable with the number `by`.
    pub fn derivative(&self, variables: &[f64], by: usize) -> f64 {
        if self.uses(by) { self.evaluate(variables, Some(by)).slope } else { 0.0 }
    }

    /// Whether the variable with this number appears.
    pub fn uses(&self, variable: usize) -> bool {
        self.0.iter().any(|operation| matches!(operation, Operation::Variable(used) if *used == variable))
    }

    fn evaluate(&self, variables: &[f64], by: Option<usize>) -> Entry {
        let mut stack: Vec<Entry> = Vec::with_capacity(8);
        for operation in &self.0 {
            let top = match *operation {
                Operation::Number(value) => Entry { value, slope: 0.0 },
                Operation::Variable(index) => {
                    Entry { value: variables[index], slope: f64::from(by == Some(index)) }
                }
                Operation::Apply(function) => {
                    let first = stack.len() - function.arity;
                    let result = apply(function, &stack[first..]);
                    stack.truncate(first);
                    result
                }
            };
            stack.push(top);
        }
        stack[0]
    }
}

/// `function` of one or two `arguments`, with the chain rule.
fn apply(function: &Function, arguments: &[Entry]) -> Entry {
    let a = arguments[0].value;
    let b = arguments[arguments.len() - 1].value;
    let mut slope = 0.0;
    for (partial, argument) in function.partials.iter().zip(arguments) {
        // Skipping constant arguments keeps sqrt(0) and 0^2 from spoiling a derivative. A comparison is flat however
        // steep its sides are.
        if argument.slope != 0.0 && !matches!(function.kind, Kind::Comparison) {
            slope += partial(a, b) * argument.slope;
        }
    }
    Entry { value: (function.value)(a, b), slope }
}
