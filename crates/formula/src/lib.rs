//! Formulas typed by users, with exact derivatives.
//!
//! The grammar is that of MATLAB and Python: `-x^2` is `-(x^2)` and `2^3^2` is `2^(3^2)`. That is why
//! this is not `exmex`, which reads `-x^2` as `(-x)^2`.

mod functions;
mod parser;

use functions::Function;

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

impl Formula {
    /// Reads `text`, in which the names in `variables` and `pi` may appear.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, InvalidFormula> {
        parser::parse(text, variables).map(Self).map_err(InvalidFormula)
    }

    /// The value, given those of the variables in the order of [`Self::parse`].
    pub fn value(&self, variables: &[f64]) -> f64 {
        self.evaluate(variables, usize::MAX)[0]
    }

    /// The partial derivative in the variable with the number `by`.
    pub fn derivative(&self, variables: &[f64], by: usize) -> f64 {
        if self.uses(by) { self.evaluate(variables, by)[1] } else { 0.0 }
    }

    /// Whether the variable with this number appears.
    pub fn uses(&self, variable: usize) -> bool {
        self.0.iter().any(|operation| matches!(operation, Operation::Variable(used) if *used == variable))
    }

    fn evaluate(&self, variables: &[f64], by: usize) -> [f64; 2] {
        let mut stack: Vec<[f64; 2]> = Vec::with_capacity(8);
        for operation in &self.0 {
            let top = match *operation {
                Operation::Number(value) => [value, 0.0],
                Operation::Variable(index) => [variables[index], f64::from(index == by)],
                Operation::Apply(function) => {
                    let first = stack.len() - function.arity;
                    let ([a, da], [b, db]) = (stack[first], stack[stack.len() - 1]);
                    stack.truncate(first);
                    let mut change = 0.0;
                    // Skipping constant arguments keeps sqrt(0) and 0^2 from spoiling a derivative.
                    for (partial, d) in function.partials.iter().zip([da, db]).filter(|(_, d)| *d != 0.0) {
                        change += partial(a, b) * d;
                    }
                    [(function.value)(a, b), change]
                }
            };
            stack.push(top);
        }
        stack[0]
    }
}
