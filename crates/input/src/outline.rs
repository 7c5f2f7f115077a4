//! Where each value stands in RON text: for pointing at a field's line, and for replacing a value.
//!
//! It only finds brackets and commas. Whether the text is valid is for the `ron` crate to say.

use std::ops::Range;

use crate::{InputError, limits};

/// A value in RON text.
#[derive(Debug)]
pub struct Outline<'a> {
    text: &'a str,
    /// The name of the field that holds it.
    key: Option<&'a str>,
    /// A number, a string, or the name in front of a bracket.
    head: &'a str,
    span: Range<usize>,
    items: Vec<Outline<'a>>,
}

impl<'a> Outline<'a> {
    /// Fails only for brackets nested past the limit.
    pub fn new(text: &'a str) -> Result<Self, InputError> {
        Scanner { text, at: 0 }.value(0)
    }

    /// The line on which the value starts.
    pub fn line(&self) -> usize {
        line_at(self.text, self.span.start)
    }

    /// The value as written.
    pub fn source(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    /// The names of its fields, each with its value.
    pub fn fields(&self) -> impl Iterator<Item = (&'a str, &Self)> {
        self.items.iter().filter_map(|item| Some((item.key?.trim_matches('"'), item)))
    }

    /// What an item of a list can be called by: its `name`, or its kind.
    fn label(&self) -> &'a str {
        self.fields()
            .find(|(key, _)| *key == "name")
            .map_or(self.head, |(_, name)| name.head.trim_matches('"'))
    }

    /// The item with this field name, number or label.
    pub fn item(&self, name: &str) -> Option<&Self> {
        let by_number = || self.items.get(name.parse::<usize>().ok()?);
        let mut labelled = self.items.iter().filter(|item| item.key.is_none() && item.label() == name);
        self.fields()
            .find(|(key, _)| *key == name)
            .map(|(_, item)| item)
            .or_else(by_number)
            .or_else(|| labelled.next().filter(|_| labelled.next().is_none()))
    }

    /// As far along the dotted `path` as the text goes.
    pub fn nearest(&self, path: &str) -> &Self {
        segments(path).try_fold(self, |node, name| node.item(name).ok_or(node)).unwrap_or_else(|node| node)
    }

    /// The text with `value` in place of what the dotted `path` names.
    pub fn replace(&self, path: &str, value: &str) -> Result<String, InputError> {
        let descend = |node: &'_ Self, name: &str| {
            let known = node
                .items
                .iter()
                .map(|item| item.key.map_or_else(|| item.label(), |key| key.trim_matches('"')));
            InputError::unknown("field", name, known.filter(|name| !name.is_empty()))
        };
        let old =
            segments(path).try_fold(self, |node, name| node.item(name).ok_or_else(|| descend(node, name)))?;
        let quoted = format!("{value:?}");
        let value = if old.head.starts_with('"') && !value.starts_with('"') { &quoted } else { value };
        if Outline::new(value)?.source().len() != value.trim().len() || value.trim().is_empty() {
            return Err(
                InputError::new(format!("`{value}` is not one value")).remedy("write it as in a case file")
            );
        }
        Ok([&self.text[..old.span.start], value, &self.text[old.span.end..]].concat())
    }

    /// Refuses NaN and infinity anywhere, and names their field.
    pub fn check_finite(&self) -> Result<(), InputError> {
        let number =
            self.head.replace('_', "").trim_end_matches("f64").trim_end_matches("f32").parse::<f64>();
        if number.is_ok_and(|number| !number.is_finite()) {
            return Err(InputError::new(format!("`{}` is not a finite number", self.head))
                .remedy("give an ordinary number"));
        }
        let within = |(index, item): (usize, &Self)| {
            item.check_finite().map_err(|error| error.under(item.key.map_or(index.to_string(), String::from)))
        };
        self.items.iter().enumerate().try_for_each(within)
    }
}

/// The names along a path such as `bodies.0.points` or `bodies[0].points`.
pub fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', '[', ']']).map(str::trim).filter(|name| !name.is_empty())
}

fn line_at(text: &str, at: usize) -> usize {
    text[..at].matches('\n').count() + 1
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_past(&mut self, end: &str) {
        self.at += self.rest().find(end).map_or(self.rest().len(), |found| found + end.len());
    }

    fn skip_space(&mut self) {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            match self.rest().get(..2) {
                Some("//") => self.skip_past("\n"),
                Some("/*") => self.skip_past("*/"),
                Some("#!") => self.skip_past("]"),
                _ => return,
            }
        }
    }

    /// A string, or a run of characters that are no punctuation.
    fn head(&mut self) -> &'a str {
        let (start, rest) = (self.at, self.rest());
        let hashes = rest.strip_prefix('r').map(|raw| raw.len() - raw.trim_start_matches('#').len());
        if let Some(hashes) = hashes.filter(|hashes| rest[1 + hashes..].starts_with('"')) {
            self.at += hashes + 2;
            self.skip_past(&format!("\"{}", "#".repeat(hashes)));
        } else if let Some(inside) = rest.strip_prefix('"') {
            let mut escaped = false;
            let closes = |c: char| {
                let was_escaped = escaped;
                escaped = c == '\\' && !was_escaped;
                c == '"' && !was_escaped
            };
            self.at += inside.find(closes).map_or(rest.len(), |end| end + 2);
        } else {
            self.at +=
                rest.find(|c: char| c.is_whitespace() || "()[]{},:\"/".contains(c)).unwrap_or(rest.len());
        }
        &self.text[start..self.at]
    }

    fn value(&mut self, depth: usize) -> Result<Outline<'a>, InputError> {
        if depth > limits::NESTING {
            let cause =
                format!("the brackets are nested deeper than the limit of {} levels", limits::NESTING);
            return Err(InputError::new(cause)
                .on_line(line_at(self.text, self.at))
                .remedy("look for brackets that are not closed"));
        }
        self.skip_space();
        let start = self.at;
        let head = self.head();
        let mut node = Outline { text: self.text, key: None, head, span: start..self.at, items: Vec::new() };
        self.skip_space();
        if self.rest().starts_with(':') && !head.is_empty() {
            self.at += 1;
            return Ok(Outline { key: Some(head), ..self.value(depth + 1)? });
        }
        if self.rest().starts_with(['(', '[', '{']) {
            self.at += 1;
            loop {
                self.skip_space();
                match self.rest().chars().next() {
                    None => break,
                    Some(')' | ']' | '}') => break self.at += 1,
                    Some(',' | ':' | '/') => self.at += 1,
                    Some(_) => node.items.push(self.value(depth + 1)?),
                }
            }
            node.span.end = self.at;
        }
        Ok(node)
    }
}
