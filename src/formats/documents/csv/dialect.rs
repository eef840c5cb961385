//! Finding a table's delimiter and header.
//!
//! The sample is read with each delimiter, and the reading is taken under which it is most like a table: most rows
//! have the width of the header (after van den Burg, Nazábal and Sutton, "Wrangling Messy CSV Files by Detecting Row
//! and Type Patterns").

use super::rows::{Dialect, each_row};
use crate::formats::documents::header::{TopRow, find_header, is_name};
use crate::formats::draft::find_field;

const SAMPLE_ROWS: usize = 100;

/// A reading of a sample.
pub(in crate::formats) struct Layout {
    pub(super) dialect: Dialect,
    pub header: Vec<String>,
    /// The rows up to the first record, and the line of the header, from 1.
    pub(super) top_rows: usize,
    pub(super) line: u64,
    /// The first records.
    pub records: Vec<Vec<String>>,
    /// The column of the text field.
    pub text: Option<usize>,
}

impl Layout {
    /// The best reading of `sample`, unless it has no rows.
    pub fn of(sample: &str, text_field: &str) -> Option<Layout> {
        // R's `write.table` parts its quoted cells with spaces.
        let space = sample.trim_start().starts_with('"').then_some(b' ');
        let delimiters = match declared_delimiter(sample) {
            Some(declared) => vec![declared],
            None => space.into_iter().chain(*b"|;\t,").collect(),
        };
        let readings = delimiters
            .into_iter()
            .filter_map(|delimiter| Layout::read(sample, delimiter, text_field));
        let merit = |layout: &Layout| {
            let width = layout.header.len();
            (
                layout.text.is_some(),
                width > 1,
                layout.regular_rows(),
                width,
            )
        };
        let mut best = readings.max_by_key(merit)?;
        if best.header.len() == 1
            && best
                .records
                .iter()
                .all(|record| record.len() == 1 || !is_number(&record[0]))
        {
            best.dialect.delimiter = None;
        }
        Some(best)
    }

    fn read(sample: &str, delimiter: u8, text_field: &str) -> Option<Layout> {
        let mut dialect = Dialect {
            delimiter: Some(delimiter),
            width: 0,
        };
        let (mut rows, mut starts) = (Vec::new(), Vec::new());
        let mut has_prose_comma = false;
        each_row(sample, dialect, true, |start, row| {
            let text = &sample[start..];
            let cells = Vec::from_iter((0..row.width()).map(|column| row.cell(text, column)));
            has_prose_comma |= cells.iter().any(|cell| cell.starts_with(' '));
            rows.push(TopRow {
                cells: cells.iter().map(|cell| cell.trim().to_owned()).collect(),
                stands_apart: text[row.length..].starts_with("\n\n"),
            });
            starts.push(start);
            rows.len() < SAMPLE_ROWS
        });
        let skipped = usize::from(declared_delimiter(sample).is_some());
        let at = skipped + find_header(rows.get(skipped..)?, text_field)?;
        let mut rows = rows.into_iter().skip(at).map(|row| row.cells);
        let mut header = rows.next()?;
        let records = Vec::from_iter(rows);
        // R quotes its names, or parts them with tabs. Without that sign, such rows have a delimiter too many.
        let is_from_r =
            delimiter == b'\t' || sample[starts[at]..].starts_with('"') || header.len() == 1;
        if is_from_r && !has_prose_comma && has_row_names(&header, &records) {
            header.insert(0, String::new());
        }
        dialect.width = header.len();
        Some(Layout {
            dialect,
            text: find_field(&header, text_field),
            header,
            top_rows: at + 1,
            line: sample[..starts[at]].matches('\n').count() as u64 + 1,
            records,
        })
    }

    fn regular_rows(&self) -> usize {
        self.records
            .iter()
            .filter(|record| record.len() == self.header.len())
            .count()
    }

    /// Whether its header is all names, and no sentence that happens to have commas.
    pub fn has_names(&self) -> bool {
        self.header
            .iter()
            .all(|cell| cell.is_empty() || !cell.contains(' ') || is_name(cell))
    }

    /// Whether it has several columns, in most of its first rows.
    pub fn is_regular(&self) -> bool {
        self.header.len() > 1 && 2 * self.regular_rows() >= self.records.len().max(1)
    }
}

fn is_number(cell: &str) -> bool {
    cell.parse::<u64>().is_ok()
}

/// The delimiter that Excel's first line `sep=;` names.
fn declared_delimiter(sample: &str) -> Option<u8> {
    let line = sample
        .lines()
        .next()?
        .trim_matches('"')
        .to_ascii_lowercase();
    line.strip_prefix("sep=")?
        .bytes()
        .next()
        .filter(u8::is_ascii)
}

/// Whether each record starts with a name that the header has no cell for, as R writes them.
fn has_row_names(header: &[String], records: &[Vec<String>]) -> bool {
    let is_named = |record: &Vec<String>| {
        record.len() == header.len() + 1 && (header.len() > 1 || is_number(&record[0]))
    };
    // The sample may end inside its last record.
    let whole = &records[..records.len().saturating_sub(1).max(records.len().min(3))];
    whole.iter().all(is_named) && whole.iter().any(|record| !record[header.len()].is_empty())
}
