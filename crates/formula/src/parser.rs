//! Recursive descent from text to postfix operations.

use crate::functions::{ADD, COMPARISONS, DIVIDE, MULTIPLY, NAMED, NEGATE, POWER, SUBTRACT};
use crate::{MOST_CHARACTERS, MOST_NESTING, Operation};

/// A message quotes this many characters from where the mistake is.
const QUOTED: usize = 20;

/// The names of π.
const PI: [&str; 2] = ["pi", "π"];

fn continues_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether a formula would read this text as one name.
pub fn is_a_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(continues_a_name)
}

/// Whether a `name` is that of a function, or of π.
pub fn is_built_in(name: &str) -> bool {
    PI.contains(&name) || NAMED.iter().any(|function| function.name == name)
}

pub(crate) fn parse(
    text: &str,
    variables: &[&str],
    numbers: &[(String, f64)],
) -> Result<Vec<Operation>, String> {
    if text.chars().count() > MOST_CHARACTERS {
        return Err(format!("the formula is longer than the limit of {MOST_CHARACTERS} characters"));
    }
    // Text pasted from a paper has typographic signs.
    let text = text.replace('\u{2212}', "-").replace('≤', "<=").replace('≥', ">=");
    let mut parser = Parser { rest: &text, variables, numbers, operations: Vec::new(), depth: 0 };
    parser.comparison()?;
    if parser.rest.trim().is_empty() {
        Ok(parser.operations)
    } else {
        Err(parser.expected("an operator such as *"))
    }
}

struct Parser<'a> {
    rest: &'a str,
    variables: &'a [&'a str],
    numbers: &'a [(String, f64)],
    operations: Vec<Operation>,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Passes `token` if it comes next, and says whether it did.
    fn eat(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(token) else { return false };
        self.rest = rest;
        true
    }

    fn require(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("the formula ends where it needs {what}"),
            rest => {
                format!("the formula needs {what} before `{}`", rest.chars().take(QUOTED).collect::<String>())
            }
        }
    }

    fn take_while(&mut self, mut accept: impl FnMut(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !accept(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn comparison(&mut self) -> Result<(), String> {
        self.sum()?;
        if let Some(operator) = COMPARISONS.iter().find(|operator| self.eat(operator.name)) {
            self.sum()?;
            self.operations.push(Operation::Apply(operator));
        }
        if self.rest.trim_start().starts_with(['<', '>']) {
            // MATLAB and Python read such a chain in different ways.
            return Err("comparisons cannot be chained: for a < x < b, write (a < x)*(x < b)".into());
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<(), String> {
        self.product()?;
        while let Some(operator) = [&ADD, &SUBTRACT].into_iter().find(|operator| self.eat(operator.name)) {
            self.product()?;
            self.operations.push(Operation::Apply(operator));
        }
        Ok(())
    }

    fn product(&mut self) -> Result<(), String> {
        self.signed_power()?;
        while let Some(operator) = [&MULTIPLY, &DIVIDE].into_iter().find(|operator| self.eat(operator.name)) {
            self.signed_power()?;
            self.operations.push(Operation::Apply(operator));
        }
        Ok(())
    }

    fn signed_power(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MOST_NESTING {
            return Err(format!("the formula is nested deeper than the limit of {MOST_NESTING} levels"));
        }
        if self.eat("-") {
            self.signed_power()?;
            self.operations.push(Operation::Apply(&NEGATE));
        } else if self.eat("+") {
            self.signed_power()?;
        } else {
            self.atom()?;
            if self.eat("^") || self.eat("**") {
                self.signed_power()?;
                self.operations.push(Operation::Apply(&POWER));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<(), String> {
        if self.eat("(") {
            self.comparison()?;
            return self.require(")");
        }
        self.rest = self.rest.trim_start();
        let operation = match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number()?,
            Some(first) if first.is_alphabetic() => self.name()?,
            _ => return Err(self.expected("a number or a name")),
        };
        self.operations.push(operation);
        Ok(())
    }

    fn number(&mut self) -> Result<Operation, String> {
        let mut before = ' ';
        let text = self.take_while(|c| {
            let in_exponent = matches!(before, 'e' | 'E');
            before = c;
            matches!(c, '0'..='9' | '.' | 'e' | 'E') || (in_exponent && matches!(c, '+' | '-'))
        });
        let number = text.parse().ok().filter(|value: &f64| value.is_finite());
        number.map(Operation::Number).ok_or_else(|| format!("`{text}` is not a finite number"))
    }

    fn name(&mut self) -> Result<Operation, String> {
        let name = self.take_while(continues_a_name);
        if let Some(index) = self.variables.iter().position(|variable| *variable == name) {
            return Ok(Operation::Variable(index));
        }
        if let Some(&(_, number)) = self.numbers.iter().find(|(known, _)| known == name) {
            return Ok(Operation::Number(number));
        }
        if PI.contains(&name) {
            return Ok(Operation::Number(std::f64::consts::PI));
        }
        let Some(function) = NAMED.iter().find(|function| function.name == name) else {
            return Err(self.unknown(name));
        };
        for argument in 0..function.arity {
            self.require(if argument == 0 { "(" } else { "," })?;
            self.comparison()?;
        }
        self.require(")")?;
        Ok(Operation::Apply(function))
    }

    fn unknown(&self, name: &str) -> String {
        let mut variables: Vec<_> = self.variables.iter().copied().filter(|name| !name.is_empty()).collect();
        variables.extend(self.numbers.iter().map(|(name, _)| name.as_str()));
        let functions: Vec<_> = NAMED.iter().map(|function| function.name).collect();
        format!(
            "`{name}` is unknown here: use {}, pi, or the functions {}",
            variables.join(", "),
            functions.join(", ")
        )
    }
}
