//! Walking over JSON without building it.
//!
//! Only the wanted fields are decoded, so a `NaN` or half a surrogate pair elsewhere does no harm, a number stays
//! as it was written, and nesting costs no stack. `serde_json` refuses or changes all of these.

use std::borrow::Cow;

use crate::error::{Error, Result, quote};

/// The length of the string that starts `bytes`, with its quotes, if it ends.
pub(super) fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr2(b'"', b'\\', bytes.get(at..)?)?;
        if bytes[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}

/// The length of the value that starts `text`, if it ends.
pub(super) fn value_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if !text.starts_with(['{', '[', '"']) {
        let is_part = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
        return text.find(|c| !is_part(c)).filter(|&length| length > 0);
    }
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        match bytes.get(at)? {
            b'"' => at += string_length(&bytes[at..])? - 1,
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        at += 1;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The members of an object or the items of an array, each value as it is written. An item's name is empty.
#[derive(Default)]
pub(super) struct Members<'t> {
    pub names: Vec<Cow<'t, str>>,
    pub values: Vec<&'t str>,
}

impl<'t> Members<'t> {
    /// Reads `text`, which starts with `{` or `[`. After an error, it holds what came before it, and a value that
    /// does not end holds the rest of the text.
    pub fn read(&mut self, text: &'t str) -> Result<()> {
        let is_object = text.starts_with('{');
        let close = if is_object { '}' } else { ']' };
        let wrong = |expected: &str, rest: &str| {
            let found = if rest.is_empty() {
                "its end".to_owned()
            } else {
                quote(rest)
            };
            let whole = if is_object { "object" } else { "array" };
            Error::input(format!("{expected} in a JSON {whole}"), found).at_part(text, rest)
        };
        let mut rest = text[1..].trim_ascii_start();
        while !rest.starts_with(close) {
            let mut name = Cow::from("");
            if is_object {
                let length = string_length(rest.as_bytes()).filter(|_| rest.starts_with('"'));
                let (written, after) =
                    rest.split_at(length.ok_or_else(|| wrong("a name in quotes", rest))?);
                name = string(written);
                let after = after.trim_ascii_start();
                rest = after
                    .strip_prefix(':')
                    .ok_or_else(|| wrong("`:`", after))?
                    .trim_ascii_start();
            }
            let length = value_length(rest);
            self.names.push(name);
            self.values.push(&rest[..length.unwrap_or(rest.len())]);
            rest = rest[length.ok_or_else(|| wrong("a whole value", rest))?..].trim_ascii_start();
            match rest.strip_prefix(',') {
                Some(after) => rest = after.trim_ascii_start(),
                None if rest.starts_with(close) => {}
                None => return Err(wrong(&format!("`,` or `{close}`"), rest)),
            }
        }
        match rest[1..].trim_ascii().trim_end_matches(',') {
            "" => Ok(()),
            more => Err(wrong("nothing after the last bracket", more)),
        }
    }

    /// As much of `text` as can be read, which is nothing unless it is an object or an array.
    pub fn of_start(text: &'t str) -> Members<'t> {
        let mut members = Members::default();
        if text.starts_with(['{', '[']) {
            let _ = members.read(text);
        }
        members
    }
}

/// What a string means. Half a surrogate pair becomes U+FFFD, and an unknown escape stays as it is.
pub(super) fn string(written: &str) -> Cow<'_, str> {
    let inner = written.strip_prefix('"').unwrap_or(written);
    let mut rest = inner.strip_suffix('"').unwrap_or(inner);
    if !rest.contains('\\') {
        return rest.into();
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let units = Vec::from_iter(std::iter::from_fn(|| {
            let unit = u16::from_str_radix(rest.strip_prefix("\\u")?.get(..4)?, 16).ok()?;
            rest = &rest[6..];
            Some(unit)
        }));
        if !units.is_empty() {
            text.push_str(&String::from_utf16_lossy(&units));
            continue;
        }
        let (meant, length) = match rest.as_bytes().get(1) {
            Some(b'n') => ('\n', 2),
            Some(b't') => ('\t', 2),
            Some(b'r') => ('\r', 2),
            Some(b'b') => ('\u{8}', 2),
            Some(b'f') => ('\u{c}', 2),
            Some(&same @ (b'"' | b'\\' | b'/')) => (char::from(same), 2),
            _ => ('\\', 1),
        };
        text.push(meant);
        rest = &rest[length..];
    }
    (text + rest).into()
}
