//! The lines of a list of terms, as people save it: by hand, or from a spreadsheet.

use std::borrow::Cow;
use std::path::Path;

/// A term and perhaps its label, with the number of their line.
pub(super) struct Entry<'t> {
    pub line: usize,
    pub term: Cow<'t, str>,
    pub label: Cow<'t, str>,
}

/// The first cells of a header.
const HEADERS: [&str; 5] = ["term", "terms", "keyword", "keywords", "pattern"];

/// The entries of `text`. Cells have tabs between them, or in a `.csv` file commas or semicolons.
pub(super) fn entries<'t>(
    text: &'t str,
    path: Option<&Path>,
) -> impl Iterator<Item = Entry<'t>> + use<'t> {
    let is_csv = path
        .and_then(Path::extension)
        .is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let text = text.trim_start_matches('\u{feff}');
    let start = || text.lines().take(20);
    let between = [';', '\t']
        .into_iter()
        .find(|&mark| start().all(|line| line.is_empty() || line.contains(mark)));
    let between = if is_csv { between.unwrap_or(',') } else { '\t' };
    let entry = move |(line, text): (usize, &'t str)| {
        let (term, rest) = cell(text, between);
        Entry {
            line: line + 1,
            term,
            label: cell(rest, between).0,
        }
    };
    let is_header = move |entry: &Entry| {
        entry.line == 1
            && (is_csv || !entry.label.is_empty())
            && (HEADERS.contains(&&*entry.term.to_lowercase())
                || entry.label.eq_ignore_ascii_case("label"))
    };
    text.lines().enumerate().map(entry).filter(move |entry| {
        !(is_header(entry) || (entry.term.is_empty() && entry.label.is_empty()))
    })
}

/// The first cell of `line`, without any quotes around it, and the cells after it.
fn cell(line: &str, between: char) -> (Cow<'_, str>, &str) {
    if let Some(inside) = line.trim_start_matches(' ').strip_prefix('"') {
        let mut quotes = 0;
        let closes = |&(at, c): &(usize, char)| {
            quotes += usize::from(c == '"');
            c == '"'
                && quotes % 2 == 1
                && inside[at + 1..]
                    .chars()
                    .next()
                    .is_none_or(|next| next == between)
        };
        if let Some((end, _)) = inside.char_indices().find(closes) {
            return (
                inside[..end].trim().replace("\"\"", "\"").into(),
                inside.get(end + 2..).unwrap_or(""),
            );
        }
    }
    let (cell, rest) = line.split_once(between).unwrap_or((line, ""));
    (cell.trim().into(), rest)
}
