//! A place where a sentence may end, as the rules for stops and for line breaks see it.

use super::TextRules;

pub(super) struct Place<'t> {
    pub rules: &'t TextRules,
    /// The sentence so far.
    pub before: &'t str,
    /// The white space after it, and the text that may be looked at after that.
    pub gap: &'t str,
    pub after: &'t str,
    /// The column at which it starts.
    pub column: usize,
}

/// The column after `text`, if that starts at `column`. Indentation does not count.
pub(crate) fn column_after(text: &str, column: usize) -> usize {
    let last_break = memchr::memrchr2(b'\n', b'\r', text.as_bytes());
    let (line, column) = last_break.map_or((text, column), |at| (&text[at..], 0));
    column
        + if column == 0 {
            line.trim_start().len()
        } else {
            line.len()
        }
}
