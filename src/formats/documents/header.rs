//! The header of a table with rows and columns, and the columns that the user wants.

use std::borrow::Cow;

use crate::document::Kept;
use crate::error::{Result, quote};
use crate::formats::draft::{Draft, find_field, no_such_field};
use crate::formats::file::File;

/// How far down the header may be.
const TITLE_ROWS: usize = 30;

/// A cell of so many words is more than a name or a title.
const PROSE_WORDS: usize = 6;

/// One of the first rows of a table.
pub(super) struct TopRow {
    pub cells: Vec<String>,
    /// Whether a blank line follows it.
    pub stands_apart: bool,
}

/// Whether a cell could be the name of a column, and not a number, a date or a sentence.
pub(super) fn is_name(cell: &str) -> bool {
    let ends_sentence = cell.ends_with(['.', '!']) && cell.contains(' ');
    cell.starts_with(|c: char| !c.is_ascii_digit())
        && cell.contains(char::is_alphabetic)
        && !ends_sentence
}

/// The place of the header among `rows`: the first that is no title.
///
/// A title leaves columns empty, holds something that is no name, or stands apart. A row below it that has the
/// text field's name is the header only if it is all names, for a record may hold the word `text` too.
pub(super) fn find_header(rows: &[TopRow], text_field: &str) -> Option<usize> {
    let filled = |row: &TopRow| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let mut widths = Vec::from_iter(rows.iter().map(filled));
    widths.sort_unstable();
    let usual = *widths.get(widths.len() / 2)?;
    let is_wide =
        |row: &TopRow| filled(row) > 0 && filled(row) + 1 >= usual && filled(row) >= usual.min(2);
    let all_names = |row: &TopRow| {
        row.cells
            .iter()
            .all(|cell| cell.is_empty() || is_name(cell))
    };
    let (mut first_wide, mut has_labels) = (None, false);
    for (at, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let has_field = find_field(&row.cells, text_field).is_some();
        // Under a row of labels, only the texts below tell the header from a record.
        let has_texts = || {
            find_field(&row.cells, text_field).is_some_and(|column| {
                is_prose(
                    rows[at + 1..]
                        .iter()
                        .filter_map(|row| row.cells.get(column)),
                    2,
                )
            })
        };
        if has_field && (first_wide.is_none() || (all_names(row) && (!has_labels || has_texts()))) {
            return Some(at);
        }
        if is_wide(row) && !row.stands_apart {
            first_wide = first_wide.or(Some(at));
            has_labels |= all_names(row);
        }
    }
    first_wide.or_else(|| rows.iter().position(|row| filled(row) > 0))
}

/// Whether most of the `cells` that hold something have at least so many `words`.
fn is_prose(cells: impl Iterator<Item = impl AsRef<str>>, words: usize) -> bool {
    let (mut filled, mut long) = (0, 0);
    for cell in cells {
        let own = cell
            .as_ref()
            .split_whitespace()
            .filter(|word| word.contains(char::is_alphabetic));
        filled += usize::from(!cell.as_ref().trim().is_empty());
        long += usize::from(own.take(words).count() == words);
    }
    2 * long > filled
}

/// The one column of prose in a table that has these `names` and `records`. Long texts outweigh short ones such as titles.
pub(super) fn prose_column(
    names: &[String],
    records: &[Vec<String>],
    file: &File,
) -> Option<usize> {
    let with = |words: usize| {
        let has_prose = move |&column: &usize| {
            is_prose(
                records.iter().filter_map(|record| record.get(column)),
                words,
            )
        };
        Vec::from_iter((0..names.len()).filter(has_prose))
    };
    let columns = [with(PROSE_WORDS), with(3)]
        .into_iter()
        .find(|columns| !columns.is_empty())?;
    let [column] = columns[..] else { return None };
    file.warn(&format!(
        "it has no field `text`, so {} is read; `--text-field` names another",
        quote(&names[column])
    ));
    Some(column)
}

/// The columns of the wanted fields.
#[derive(Default)]
pub(super) struct Wanted {
    pub texts: Vec<usize>,
    id: Option<usize>,
    kept: Vec<usize>,
}

impl Wanted {
    pub fn new(header: &[String], records: &[Vec<String>], file: &File) -> Result<Wanted> {
        let fields = &file.settings.fields;
        let find = |name: &str, is_text| {
            find_field(header, name).ok_or_else(|| no_such_field(name, header, is_text))
        };
        let or_prose = |error| {
            fields
                .text
                .is_empty()
                .then(|| prose_column(header, records, file))
                .flatten()
                .ok_or(error)
        };
        let texts = fields
            .texts()
            .into_iter()
            .map(|name| find(name, true).or_else(or_prose));
        let kept = fields.kept.iter().map(|name| find(name, false));
        Ok(Wanted {
            texts: texts.collect::<Result<_>>()?,
            id: fields
                .id
                .as_ref()
                .map(|name| find(name, false))
                .transpose()?,
            kept: kept.collect::<Result<_>>()?,
        })
    }

    /// Fills `document` from a row, whose value in each column `cell` gives.
    pub fn fill<'c>(&self, document: &mut Draft, cell: impl Fn(usize) -> Cow<'c, str>) {
        for &column in &self.texts {
            document.push_field(&cell(column));
        }
        if let Some(column) = self.id {
            document.set_id(&cell(column));
        }
        let keep = |&column: &usize| Kept::Text(cell(column).trim().to_owned());
        document.kept.extend(self.kept.iter().map(keep));
    }
}
