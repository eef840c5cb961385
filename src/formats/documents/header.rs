//! The header of a table with rows and columns, and the columns that the user wants.

use std::borrow::Cow;

use crate::document::Kept;
use crate::error::Result;
use crate::formats::draft::{Draft, find_field, no_such_field};
use crate::formats::settings::Fields;

/// How far down the header may be.
const TITLE_ROWS: usize = 30;

/// One of the first rows of a table.
pub(super) struct TopRow {
    pub cells: Vec<String>,
    /// Whether a blank line follows it.
    pub stands_apart: bool,
}

/// Whether a cell could be the name of a column, and not a number, a date or a sentence.
fn is_name(cell: &str) -> bool {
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
    let mut first_wide = None;
    for (at, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let has_field = find_field(&row.cells, text_field).is_some();
        if has_field && (all_names(row) || first_wide.is_none()) {
            return Some(at);
        }
        if is_wide(row) && !row.stands_apart {
            first_wide = first_wide.or(Some(at));
            if all_names(row) {
                break;
            }
        }
    }
    first_wide.or_else(|| rows.iter().position(|row| filled(row) > 0))
}

/// The columns of the wanted fields.
#[derive(Default)]
pub(super) struct Wanted {
    pub texts: Vec<usize>,
    id: Option<usize>,
    kept: Vec<usize>,
}

impl Wanted {
    pub fn new(header: &[String], fields: &Fields) -> Result<Wanted> {
        let find = |name: &str, is_text| {
            find_field(header, name).ok_or_else(|| no_such_field(name, header, is_text))
        };
        let texts = fields.texts().into_iter().map(|name| find(name, true));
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
