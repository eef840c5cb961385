//! The lines of a list of terms, as people save it: by hand, or from a spreadsheet.

use std::borrow::Cow;
use std::path::Path;

/// A term and perhaps its label, with the number of their line.
pub(super) struct Entry<'t> {
    pub line: usize,
    pub term: Cow<'t, str>,
    pub label: Cow<'t, str>,
}

/// What a header may call the terms.
const HEADERS: [&str; 5] = ["term", "terms", "keyword", "keywords", "pattern"];
/// A quote that does not close within so many bytes is plain text.
const LONGEST_CELL: usize = 2000;

/// The entries of `text`. Cells have tabs between them, or in a spreadsheet's file perhaps commas or semicolons.
pub(super) fn entries<'t>(
    text: &'t str,
    path: Option<&Path>,
) -> impl Iterator<Item = Entry<'t>> + use<'t> {
    let extension = path.and_then(Path::extension);
    let has = |name: &str| extension.is_some_and(|it| it.eq_ignore_ascii_case(name));
    let is_table = has("csv") || has("tsv");
    let mut rest = text.trim_start_matches('\u{feff}');
    let start = Vec::from_iter(rest.lines().filter(|line| !line.is_empty()).take(20));
    let is_usual =
        |mark: &char| 2 * start.iter().filter(|line| line.contains(*mark)).count() > start.len();
    let between = ['\t', ';', ',']
        .into_iter()
        .find(is_usual)
        .filter(|_| is_table);
    let between = between.unwrap_or(if has("csv") { ',' } else { '\t' });
    let mut line = 1;
    let rows = std::iter::from_fn(move || {
        let before = Some(rest).filter(|rest| !rest.is_empty())?;
        let mut cells = std::iter::successors(Some(cell(&mut rest, between)), |last| {
            last.1.then(|| cell(&mut rest, between))
        });
        let [term, label] = [(); 2].map(|()| cells.next().unwrap_or_default().0);
        cells.for_each(drop);
        let entry = Entry { line, term, label };
        line += before[..before.len() - rest.len()].matches('\n').count();
        Some(entry)
    });
    let mut rows = rows
        .filter(|row| !row.term.is_empty() || !row.label.is_empty())
        .peekable();
    let is_label = |cell: &str| cell.eq_ignore_ascii_case("label");
    let header = rows.next_if(|first| {
        let has_name = HEADERS.contains(&&*first.term.to_lowercase())
            || is_label(&first.term)
            || is_label(&first.label);
        has_name && (is_table || !first.label.is_empty())
    });
    let label_is_first =
        header.is_some_and(|header| is_label(&header.term) && !header.label.is_empty());
    rows.map(move |mut row| {
        if label_is_first {
            std::mem::swap(&mut row.term, &mut row.label);
        }
        row
    })
}

/// Takes the first cell off `rest`, without any quotes around it, and says whether its row has another.
fn cell<'t>(rest: &mut &'t str, between: char) -> (Cow<'t, str>, bool) {
    let text = rest.trim_start_matches(' ');
    let near = (0..=LONGEST_CELL.min(text.len()))
        .rev()
        .find_map(|end| text.get(..end));
    let quoted = crate::formats::quoted_cell(near.unwrap_or(""), between as u8);
    let from = &text[quoted.as_ref().map_or(0, |quoted| quoted.1)..];
    let end = from.find([between, '\n']).unwrap_or(from.len());
    *rest = from.get(end + 1..).unwrap_or("");
    let cell = quoted.map_or(from[..end].trim().into(), |quoted| {
        quoted.0.trim().to_owned().into()
    });
    (cell, from[end..].starts_with(between))
}
