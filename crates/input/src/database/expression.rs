//! Arithmetic as IBAMR does it. As in C, whole numbers stay whole: 1/2 is 0. That is why the `formula` crate
//! cannot serve.

use super::tokens::Token;
use crate::limits;

#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) value: f64,
    is_whole: bool,
    /// Whether a remainder was dropped on the way to it.
    pub(super) truncated: bool,
}

impl Number {
    fn whole(value: f64) -> Self {
        Self { value, is_whole: true, truncated: false }
    }

    /// The `result` of an operation on it and `other`.
    fn with(self, other: Self, result: f64) -> Self {
        let is_whole = self.is_whole && other.is_whole;
        let value = if is_whole { result.trunc() } else { result };
        Self { value, is_whole, truncated: self.truncated || other.truncated || value != result }
    }
}

#[derive(Clone)]
pub(super) enum Value {
    Number(Number),
    Text(String),
}

impl Value {
    pub(super) fn number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

/// A value, or why there is none.
type Worked<T> = Result<T, String>;

/// The values between the commas in `tokens`.
pub(super) fn list(tokens: &[Token], variable: &dyn Fn(&str) -> Worked<Value>) -> Worked<Vec<Value>> {
    let mut parser = Parser { rest: tokens, variable, depth: 0 };
    let mut values = vec![parser.value()?];
    while parser.eat(',') {
        values.push(parser.value()?);
    }
    if parser.rest.is_empty() { Ok(values) } else { Err(not_arithmetic()) }
}

fn not_arithmetic() -> String {
    "is more than plain arithmetic".into()
}

struct Parser<'a> {
    rest: &'a [Token<'a>],
    variable: &'a dyn Fn(&str) -> Worked<Value>,
    depth: usize,
}

impl Parser<'_> {
    /// Passes `mark` if it comes next, and says whether it did.
    fn eat(&mut self, mark: char) -> bool {
        let Some(rest) = self.rest.strip_prefix(&[Token::Mark(mark)]) else { return false };
        self.rest = rest;
        true
    }

    fn value(&mut self) -> Worked<Value> {
        let text = match self.rest.first() {
            Some(Token::Text(text)) => Value::Text(text.to_string()),
            Some(Token::Name(name)) if matches!((self.variable)(name), Ok(Value::Text(_))) => {
                (self.variable)(name)?
            }
            _ => return self.sum().map(Value::Number),
        };
        self.rest = &self.rest[1..];
        Ok(text)
    }

    fn sum(&mut self) -> Worked<Number> {
        let mut sum = self.product()?;
        while let Some(mark) = ['+', '-'].into_iter().find(|&mark| self.eat(mark)) {
            let term = self.product()?;
            sum = sum.with(term, if mark == '+' { sum.value + term.value } else { sum.value - term.value });
        }
        Ok(sum)
    }

    fn product(&mut self) -> Worked<Number> {
        let mut product = self.signed_power()?;
        while let Some(mark) = ['*', '/'].into_iter().find(|&mark| self.eat(mark)) {
            let factor = self.signed_power()?;
            let result =
                if mark == '*' { product.value * factor.value } else { product.value / factor.value };
            product = product.with(factor, result);
        }
        Ok(product)
    }

    fn signed_power(&mut self) -> Worked<Number> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err("is nested too deeply".into());
        }
        let number = if self.eat('-') {
            let number = self.signed_power()?;
            Number { value: -number.value, ..number }
        } else if self.eat('+') {
            self.signed_power()?
        } else {
            let base = self.atom()?;
            if self.eat('^') {
                let exponent = self.signed_power()?;
                base.with(exponent, base.value.powf(exponent.value))
            } else {
                base
            }
        };
        self.depth -= 1;
        Ok(number)
    }

    /// What stands before the bracket that closes the one just passed.
    fn bracketed(&mut self) -> Worked<Number> {
        let inside = self.sum()?;
        if self.eat(')') { Ok(inside) } else { Err(not_arithmetic()) }
    }

    fn atom(&mut self) -> Worked<Number> {
        let (first, rest) = self.rest.split_first().ok_or_else(not_arithmetic)?;
        self.rest = rest;
        match *first {
            Token::Mark('(') => self.bracketed(),
            Token::Number(text) => {
                let value = text.parse().map_err(|_| format!("`{text}` is no number"))?;
                Ok(Number {
                    value,
                    is_whole: text.bytes().all(|byte| byte.is_ascii_digit()),
                    truncated: false,
                })
            }
            Token::Name(name) if self.eat('(') => function(name, self.bracketed()?),
            Token::Name(name) if name.eq_ignore_ascii_case("true") => Ok(Number::whole(1.0)),
            Token::Name(name) if name.eq_ignore_ascii_case("false") => Ok(Number::whole(0.0)),
            Token::Name(name) => (self.variable)(name)?.number().ok_or_else(not_arithmetic),
            Token::Text(_) | Token::Comparison | Token::Mark(_) => Err(not_arithmetic()),
        }
    }
}

fn function(name: &str, argument: Number) -> Worked<Number> {
    let x = argument.value;
    let value = match name {
        "int" => return Ok(Number { value: x.trunc(), is_whole: true, ..argument }),
        "abs" => return Ok(Number { value: x.abs(), ..argument }),
        "fabs" => x.abs(),
        "sqrt" => x.sqrt(),
        "exp" => x.exp(),
        "log" => x.ln(),
        "log10" => x.log10(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "ceil" => x.ceil(),
        "floor" => x.floor(),
        _ => return Err(format!("the function `{name}` is unknown")),
    };
    Ok(Number { value, is_whole: false, ..argument })
}
