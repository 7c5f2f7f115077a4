//! From a file to text, whatever saved it.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{InputError, limits};

/// How a ZIP archive starts, and so a workbook.
const ZIP: &[u8] = b"PK\x03\x04";
/// A message quotes at most this many characters of a faulty value.
const QUOTED: usize = 40;

/// A file's bytes.
pub fn read(path: &Path) -> Result<Vec<u8>, InputError> {
    let too_large = || {
        InputError::new(format!("the file is larger than the limit of {} bytes", limits::FILE_BYTES))
            .in_file(path)
    };
    let unreadable = |error: std::io::Error| {
        let remedy = "check the name; a path in a case is relative to the case file";
        InputError::new(format!("cannot read the file: {error}")).remedy(remedy).in_file(path)
    };
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    if file.metadata().map_err(unreadable)?.len() > limits::FILE_BYTES {
        return Err(too_large());
    }
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Decoded text, with `\n` for every line end.
#[non_exhaustive]
pub struct Text {
    /// The characters.
    pub text: String,
    /// Whether it was no Unicode and was read as Windows-1252. Digits are the same in every code page.
    pub legacy: bool,
}

/// `text` with its non-breaking spaces made plain. Spreadsheets put them between thousands.
pub fn with_plain_spaces(text: &str) -> String {
    text.replace(['\u{a0}', '\u{202f}'], " ")
}

/// The text of `bytes` as [`decode_exactly`] finds it, with its non-breaking spaces made plain.
pub fn decode(bytes: &[u8]) -> Result<Text, InputError> {
    let Text { text, legacy } = decode_exactly(bytes)?;
    Ok(Text { text: with_plain_spaces(&text), legacy })
}

/// Decodes UTF-8 or UTF-16, with a byte-order mark or without, or a legacy code page.
pub fn decode_exactly(bytes: &[u8]) -> Result<Text, InputError> {
    // In UTF-16, every other byte of digits and Latin letters is zero.
    let mostly_zero_from = |start: usize| {
        let zeros = bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
        2 * zeros > bytes.len() / 2
    };
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if mostly_zero_from(1) => UTF_16LE,
        None if mostly_zero_from(0) => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if text.contains('\0') || (damaged && encoding != UTF_8) || bytes.starts_with(ZIP) {
        let remedy = "save a workbook as CSV, a MATLAB file with `-v7`, or an array as .npy";
        return Err(InputError::new("this is not a text file, or it is damaged").remedy(remedy));
    }
    // A second byte-order mark, and the end-of-file mark of DOS.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{2028}'], "\n");

    Ok(Text { text, legacy: encoding == WINDOWS_1252 })
}

/// A number as programs print it: also with a Fortran exponent, or a typographic minus. It may be
/// NaN or infinite.
pub(crate) fn number(text: &str) -> Option<f64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let plain = |c: char| match c {
        'd' | 'D' => 'e',
        '\u{2212}' | '\u{2013}' => '-',
        // The full-width forms of East Asian input stand in the order of ASCII.
        '－' | '．' | '０'..='９' => char::from(b'-' + (u32::from(c) - u32::from('－')) as u8),
        other => other,
    };
    text.chars().map(plain).collect::<String>().parse().ok()
}

/// A finite number, or the complaint about `text` on this `line`.
pub(crate) fn finite(value: Option<f64>, text: &str, line: usize) -> Result<f64, InputError> {
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        let shown: String = text.chars().take(QUOTED).collect();
        let cause = if text.is_empty() {
            "a value is missing".into()
        } else {
            format!("`{shown}` is not a finite number")
        };
        InputError::new(cause).on_line(line).remedy("correct the value, or remove the row")
    })
}
