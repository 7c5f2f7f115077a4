//! Users' text in HTML, SVG and XML.

/// `text` as character data or an attribute's value. Characters that XML forbids become U+FFFD.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(c),
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// The pieces of a message, each with whether it stood between backticks. If those do not pair up, they are
/// plain text.
pub(crate) fn pieces_of_code(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let are_paired = text.matches('`').count().is_multiple_of(2);
    text.split(move |c| c == '`' && are_paired).zip([false, true].into_iter().cycle())
}
