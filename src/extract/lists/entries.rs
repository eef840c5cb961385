//! The rows of a list of terms, as people save it: by hand, from a spreadsheet, or by correcting one of our tables.

use std::borrow::Cow;
use std::path::Path;

/// A term, perhaps with a label and a name, and the number of their line.
pub(in crate::extract) struct Entry<'t> {
    pub line: usize,
    pub term: Cow<'t, str>,
    pub label: Cow<'t, str>,
    pub name: Cow<'t, str>,
}

/// What a header may call the terms, their labels and their names. An earlier word is taken first.
const HEADERS: [&[&str]; 3] = [
    &[
        "term", "terms", "keyword", "keywords", "pattern", "text", "phrase", "word", "name",
    ],
    &["label", "category", "type", "class", "tag"],
    &["name"],
];
/// A quote that does not close within so many bytes is plain text.
const LONGEST_CELL: usize = 2000;

/// The entries of `text`. A header says which column is which, and without one they are in that order.
pub(in crate::extract) fn entries<'t>(
    text: &'t str,
    path: Option<&Path>,
) -> impl Iterator<Item = Entry<'t>> + use<'t> {
    let extension = path.map(crate::formats::extension).unwrap_or_default();
    let is_table = matches!(&*extension, "csv" | "tsv" | "xlsx");
    let mut rest = text.trim_start_matches('\u{feff}');
    let (between, mut line) = (delimiter(rest, is_table, extension == "csv"), 1);
    let rows = std::iter::from_fn(move || {
        let (before, first_line) = (Some(rest).filter(|rest| !rest.is_empty())?, line);
        let cells = std::iter::successors(Some(cell(&mut rest, between)), |last| {
            last.1.then(|| cell(&mut rest, between))
        });
        let cells = Vec::from_iter(cells.map(|cell| cell.0));
        line += before[..before.len() - rest.len()].matches('\n').count();
        Some((first_line, cells))
    });
    let mut rows = rows
        .filter(|row| row.1.iter().any(|cell| !cell.is_empty()))
        .peekable();
    let named = rows
        .peek()
        .filter(|first| is_table || first.1.len() > 1)
        .and_then(|first| columns(&first.1));
    rows.next_if(|_| named.is_some());
    let columns = named.unwrap_or([Some(0), Some(1), Some(2)]);
    rows.map(move |(line, mut cells)| {
        let [term, label, name] = columns.map(|column| {
            column
                .and_then(|column| cells.get_mut(column))
                .map(std::mem::take)
                .unwrap_or_default()
        });
        Entry {
            line,
            term,
            label,
            name,
        }
    })
}

/// What parts the cells of `text`. In a file that is no table, a comma does so only before labels in capitals or in a header.
fn delimiter(text: &str, is_table: bool, is_csv: bool) -> char {
    let start = Vec::from_iter(text.lines().filter(|line| !line.is_empty()).take(20));
    let ends_in_label = |line: &str, mark: char| {
        line.rsplit_once(mark).is_some_and(|(_, label)| {
            label.len() > 2
                && label
                    .bytes()
                    .all(|byte| byte.is_ascii_uppercase() || byte == b'_')
                || label == "O"
        })
    };
    let is_usual = |&mark: &char| {
        let has_header = || {
            start.first().is_some_and(|first| {
                first.contains(mark)
                    && columns(&Vec::from_iter(first.split(mark).map(Cow::from))).is_some()
            })
        };
        let lines = start.iter().filter(|line| {
            if is_table || mark == '\t' {
                line.contains(mark)
            } else {
                ends_in_label(line, mark)
            }
        });
        2 * lines.count() > start.len() || has_header()
    };
    ['\t', ';', ',']
        .into_iter()
        .find(is_usual)
        .unwrap_or(if is_csv { ',' } else { '\t' })
}

/// The columns of the term, the label and the name, if `cells` are a header.
fn columns(cells: &[Cow<str>]) -> Option<[Option<usize>; 3]> {
    let find = |names: &[&str]| {
        names.iter().find_map(|name| {
            cells
                .iter()
                .position(|cell| cell.trim().eq_ignore_ascii_case(name))
        })
    };
    let [term, label, name] = HEADERS.map(find);
    // In `text<tab>PART`, the first cell is a term.
    let is_sure = cells.len() != 2 || label.is_some() || !cells[1].chars().all(char::is_uppercase);
    let term = term.filter(|_| is_sure).or_else(|| {
        (0..cells.len()).find(|&column| {
            label.is_some_and(|label| cells[label].eq_ignore_ascii_case("label") && column != label)
        })
    })?;
    Some([
        Some(term),
        label.or((cells.len() == 2 && term == 0 && name.is_none()).then_some(1)),
        name.filter(|&name| name != term),
    ])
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
    let cell: Cow<str> = quoted.map_or(from[..end].trim().into(), |quoted| {
        quoted.0.trim().to_owned().into()
    });
    // Our own tables put a `'` before what a spreadsheet would take for a formula.
    let guarded = cell
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
        .map(String::from);
    (
        guarded.map_or(cell, Cow::from),
        from[end..].starts_with(between),
    )
}
