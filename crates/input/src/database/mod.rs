//! IBAMR's input files: `key = values` in nested `name { ... }` blocks, where a value may be arithmetic in
//! the keys before it. A value that cannot be worked out is an error only if it is asked for.

mod expression;
mod tokens;

use std::collections::BTreeMap;

use crate::text::decode;
use crate::{InputError, limits};
use expression::Value;
use tokens::{Token, Tokens};

struct Entry {
    line: usize,
    /// The values, or why they cannot be worked out.
    values: Result<Vec<Value>, String>,
}

/// The keys of an input file, each under the names of the blocks around it.
#[derive(Default)]
pub struct Database(BTreeMap<Vec<String>, Entry>);

/// Numbers from an input file.
pub struct Numbers {
    /// The numbers.
    pub values: Vec<f64>,
    /// The line on which the numbers stand.
    pub line: usize,
    /// Whether a division of whole numbers dropped a remainder on the way, as it does in IBAMR.
    pub truncated: bool,
}

impl Database {
    /// Reads one.
    pub fn parse(bytes: &[u8]) -> Result<Self, InputError> {
        let text = decode(bytes)?.text;
        let Tokens { tokens, lines } = Tokens::of(&text)?;
        let starts_a_statement = |at: usize| {
            matches!(tokens[at..], [Token::Name(_), Token::Mark('=' | '{'), ..] | [Token::Mark('}'), ..] | [])
        };
        let mut database = Self::default();
        let mut blocks: Vec<String> = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            let line = lines[at];
            match tokens[at..] {
                [Token::Name(name), Token::Mark('{'), ..] if blocks.len() < limits::NESTING => {
                    blocks.push(name.into());
                    at += 2;
                }
                [Token::Mark('}'), ..] if !blocks.is_empty() => {
                    blocks.pop();
                    at += 1;
                }
                [Token::Name(key), Token::Mark('='), ..] => {
                    let first = at + 2;
                    at = first;
                    while !starts_a_statement(at) {
                        at += 1;
                    }
                    let values =
                        expression::list(&tokens[first..at], &|name| database.variable(&blocks, name));
                    database.0.insert([&blocks[..], &[key.into()]].concat(), Entry { line, values });
                }
                _ => {
                    let cause = "this is neither `key = value` nor the start or the end of a block";
                    return Err(InputError::new(cause).on_line(line).remedy("correct the line"));
                }
            }
        }
        match blocks.last() {
            Some(name) => {
                Err(InputError::new(format!("the block `{name}` is not closed")).remedy("add its `}`"))
            }
            None => Ok(database),
        }
    }

    /// The value of `name` in the innermost of `blocks` that has one.
    fn variable(&self, blocks: &[String], name: &str) -> Result<Value, String> {
        for depth in (0..=blocks.len()).rev() {
            match self
                .0
                .get(&[&blocks[..depth], &[name.into()]].concat())
                .map(|entry| entry.values.as_deref())
            {
                Some(Ok([value])) => return Ok(value.clone()),
                Some(Ok(_)) => return Err(format!("`{name}` is a list")),
                Some(Err(_)) => return Err(format!("`{name}` cannot be worked out")),
                None => {}
            }
        }
        Err(format!("`{name}` is not defined before it"))
    }

    /// The names of the blocks and keys directly within the block at `path`.
    pub fn names_in(&self, path: &[&str]) -> Vec<&str> {
        let within = self.0.keys().filter(|key| key.len() > path.len() && key[..path.len()] == *path);
        let mut names: Vec<_> = within.map(|key| key[path.len()].as_str()).collect();
        names.dedup();
        names
    }

    /// The values at `path` as `convert` makes them, and their line. `kind` says what it takes.
    fn get<T>(
        &self,
        path: &[&str],
        kind: &str,
        convert: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<(Vec<T>, usize)>, InputError> {
        let key: Vec<_> = path.iter().map(|&name| name.to_owned()).collect();
        let Some(Entry { line, values }) = self.0.get(&key) else { return Ok(None) };
        let refuse = |reason: &str| {
            InputError::new(format!("`{}` must be {kind}, and {reason}", key.join(".")))
                .on_line(*line)
                .remedy("write its value out")
        };
        let values = values.as_ref().map_err(|reason| refuse(reason))?;
        let converted = values.iter().map(convert).collect::<Option<_>>().ok_or_else(|| refuse("is not"))?;
        Ok(Some((converted, *line)))
    }

    /// The one or more finite numbers at `path`, if there is such a key.
    pub fn numbers(&self, path: &[&str]) -> Result<Option<Numbers>, InputError> {
        let finite = |value: &Value| value.number().filter(|number| number.value.is_finite());
        let Some((numbers, line)) = self.get(path, "a finite number", finite)? else { return Ok(None) };
        let truncated = numbers.iter().any(|number| number.truncated);
        Ok(Some(Numbers { values: numbers.iter().map(|number| number.value).collect(), line, truncated }))
    }

    /// The texts at `path`; none if there is no such key.
    pub fn texts(&self, path: &[&str]) -> Result<Vec<String>, InputError> {
        let text = |value: &Value| if let Value::Text(text) = value { Some(text.clone()) } else { None };
        Ok(self.get(path, "text in quotes", text)?.map(|(texts, _)| texts).unwrap_or_default())
    }

    /// Whether there is a switch at `path` that is off.
    pub fn is_off(&self, path: &[&str]) -> Result<bool, InputError> {
        let is_on = |value: &Value| Some(value.number()?.value != 0.0);
        Ok(self.get(path, "TRUE or FALSE", is_on)?.is_some_and(|(switches, _)| switches == [false]))
    }
}
