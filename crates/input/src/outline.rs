//! Where each value stands in RON text: for pointing at a field's line, and for replacing a value.
//!
//! It only finds brackets and commas. Whether the text is valid is for the `ron` crate to say.

use std::ops::Range;

use crate::text::with_plain_spaces;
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

    /// A number, a string, or the name in front of its bracket.
    pub fn head(&self) -> &'a str {
        self.head
    }

    /// The values within its bracket.
    pub fn items(&self) -> &[Self] {
        &self.items
    }

    fn field(&self, name: &str) -> Option<&Self> {
        self.fields().find(|(key, _)| *key == name).map(|(_, item)| item)
    }

    /// What an item of a list can be called by: its `name`, or its kind.
    fn label(&self) -> &'a str {
        match self.field("name") {
            Some(name) => name.head.trim_matches('"'),
            None => self.head,
        }
    }

    /// The item with this field name, number or label. A label that several items share names none.
    pub fn item(&self, name: &str) -> Option<&Self> {
        if let Some(item) = self.field(name) {
            return Some(item);
        }
        if let Ok(number) = name.parse::<usize>()
            && let Some(item) = self.items.get(number)
        {
            return Some(item);
        }
        let mut labelled = self.items.iter().filter(|item| item.key.is_none() && item.label() == name);
        let first = labelled.next()?;
        if labelled.next().is_none() { Some(first) } else { None }
    }

    /// As far along the dotted `path` as the text goes.
    pub fn nearest(&self, path: &str) -> &Self {
        let mut node = self;
        for name in segments(path) {
            let Some(item) = node.item(name) else { break };
            node = item;
        }
        node
    }

    /// The text with `value` in place of what the dotted `path` names. In place of a string, a value needs
    /// no quotes.
    pub fn replace(&self, path: &str, value: &str) -> Result<String, InputError> {
        let mut old = self;
        for name in segments(path) {
            old = old.item(name).ok_or_else(|| old.has_no_item(name))?;
        }
        let value = if old.head.starts_with('"') && !value.starts_with('"') { &quoted(value) } else { value };
        if Outline::new(value)?.source().len() != value.trim().len() || value.trim().is_empty() {
            return Err(
                InputError::new(format!("`{value}` is not one value")).remedy("write it as in a case file")
            );
        }
        Ok([&self.text[..old.span.start], value, &self.text[old.span.end..]].concat())
    }

    /// Like [`Self::replace`], but a field that a struct leaves out is added to it.
    pub fn replace_or_add(&self, path: &str, value: &str) -> Result<String, InputError> {
        let mut holder = self;
        for name in segments(path) {
            if let Some(item) = holder.item(name) {
                holder = item;
                continue;
            }
            let is_struct =
                holder.source().ends_with(')') && holder.items.iter().all(|item| item.key.is_some());
            let is_a_name = name.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
            if !(is_struct && is_a_name) {
                return Err(holder.has_no_item(name));
            }
            let inside = holder.span.start + holder.head.len() + "(".len();
            // The rest of the path may lead into the new field, which starts as an empty struct.
            let longer = format!("{}{name}: (), {}", &self.text[..inside], &self.text[inside..]);
            return Outline::new(&longer)?.replace_or_add(path, value);
        }
        self.replace(path, value)
    }

    /// The error for a path that goes on with a `name` which it does not have.
    pub fn has_no_item(&self, name: &str) -> InputError {
        let known = self.items.iter().map(|item| match item.key {
            Some(key) => key.trim_matches('"'),
            None => item.label(),
        });
        InputError::unknown("field", name, known.filter(|name| !name.is_empty()))
    }

    /// Refuses NaN and infinity anywhere, and names their field.
    pub fn check_finite(&self) -> Result<(), InputError> {
        let number =
            self.head.replace('_', "").trim_end_matches("f64").trim_end_matches("f32").parse::<f64>();
        if number.is_ok_and(|number| !number.is_finite()) {
            return Err(InputError::new(format!("`{}` is not a finite number", self.head))
                .remedy("give an ordinary number"));
        }
        for (index, item) in self.items.iter().enumerate() {
            item.check_finite().map_err(|error| match item.key {
                Some(key) => error.under(key),
                None => error.under(index),
            })?;
        }
        Ok(())
    }
}

/// The names along a path such as `bodies.0.points` or `bodies[0].points`.
pub fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', '[', ']']).map(str::trim).filter(|name| !name.is_empty())
}

/// `text` as a RON string.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// RON text whose non-breaking spaces are made plain, as pasted text needs. Those in a path belong to
/// the file's name, and stay.
pub fn with_plain_spaces_outside_paths(text: &str) -> String {
    let mut scanner = Scanner { text, at: 0 };
    let mut plain = String::with_capacity(text.len());
    let mut copied = 0;
    let mut before = "";
    while let Some(next) = scanner.next_character() {
        let start = scanner.at;
        let head = scanner.head();
        if head.is_empty() {
            scanner.at += next.len_utf8();
            continue;
        }
        if matches!(before, "File" | "path") {
            plain += &with_plain_spaces(&text[copied..start]);
            plain += head;
            copied = scanner.at;
        }
        before = head;
    }
    plain + &with_plain_spaces(&text[copied..])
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
                Some("/*") => self.skip_block_comment(),
                Some("#!") => self.skip_past("]"),
                _ => return,
            }
        }
    }

    /// RON's block comments nest.
    fn skip_block_comment(&mut self) {
        let mut depth = 0;
        while let Some(next) = self.rest().chars().next() {
            match self.rest().get(..2) {
                Some("/*") => depth += 1,
                Some("*/") => depth -= 1,
                _ => {
                    self.at += next.len_utf8();
                    continue;
                }
            }
            self.at += 2;
            if depth == 0 {
                return;
            }
        }
    }

    /// The first after any space and comments.
    fn next_character(&mut self) -> Option<char> {
        self.skip_space();
        self.rest().chars().next()
    }

    /// A string, or a run of characters that are no punctuation.
    fn head(&mut self) -> &'a str {
        let start = self.at;
        let rest = self.rest();
        // A raw string is r"...", with the same number of # after the r and after the last quote.
        if let Some(raw) = rest.strip_prefix('r')
            && let from_quote = raw.trim_start_matches('#')
            && from_quote.starts_with('"')
        {
            let hashes = raw.len() - from_quote.len();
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
                match self.next_character() {
                    None => break,
                    Some(')' | ']' | '}') => {
                        self.at += 1;
                        break;
                    }
                    Some(',' | ':' | '/') => self.at += 1,
                    Some(_) => node.items.push(self.value(depth + 1)?),
                }
            }
            node.span.end = self.at;
        }
        Ok(node)
    }
}
