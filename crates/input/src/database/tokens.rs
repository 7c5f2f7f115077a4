//! The words of an input file, without its comments.

use crate::InputError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    /// Without its quotes.
    Text(&'a str),
    /// A comparison such as `==`, whose `=` is no assignment.
    Comparison,
    Mark(char),
}

pub(super) struct Tokens<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    /// The line of each.
    pub(super) lines: Vec<usize>,
}

impl<'a> Tokens<'a> {
    pub(super) fn of(text: &'a str) -> Result<Self, InputError> {
        let mut all = Self { tokens: Vec::new(), lines: Vec::new() };
        let mut rest = text;
        let mut line = 1;
        while let Some(first) = rest.chars().next() {
            let (length, token) = next(rest, first).map_err(|error| error.on_line(line))?;
            if let Some(token) = token {
                all.tokens.push(token);
                all.lines.push(line);
            }
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
        }
        Ok(all)
    }
}

/// The length of what `text` starts with, and the token if that is no space and no comment.
fn next(text: &str, first: char) -> Result<(usize, Option<Token<'_>>), InputError> {
    let through = |start: usize, end: &str| {
        let found = text[start..].find(end).map(|at| start + at + end.len());
        found.ok_or_else(|| InputError::new(format!("a closing `{end}` is missing")).remedy("add it"))
    };
    let as_long_as = |accept: &mut dyn FnMut(char) -> bool| text.find(|c| !accept(c)).unwrap_or(text.len());
    if text.starts_with("#include") {
        return Err(InputError::new("another file is included here").remedy("paste its text in"));
    }
    Ok(match (first, text.get(..2)) {
        (_, Some("//")) | ('#', _) => (as_long_as(&mut |c| c != '\n'), None),
        (_, Some("/*")) => (through(2, "*/")?, None),
        (_, Some("==" | "<=" | ">=" | "!=")) => (2, Some(Token::Comparison)),
        ('"', _) => {
            let length = through(1, "\"")?;
            (length, Some(Token::Text(&text[1..length - 1])))
        }
        ('0'..='9' | '.', _) => {
            let mut before = ' ';
            let length = as_long_as(&mut |c| {
                let in_exponent = matches!(before, 'e' | 'E');
                before = c;
                c.is_ascii_alphanumeric() || c == '.' || (in_exponent && matches!(c, '+' | '-'))
            });
            (length, Some(Token::Number(&text[..length])))
        }
        _ if first.is_alphabetic() || first == '_' => {
            let length = as_long_as(&mut |c| c.is_alphanumeric() || c == '_');
            (length, Some(Token::Name(&text[..length])))
        }
        _ if first.is_whitespace() || first == ';' => (first.len_utf8(), None),
        _ => (first.len_utf8(), Some(Token::Mark(first))),
    })
}
