//! Documents in a spreadsheet's export: a header row, then one document in each row.

mod dialect;
mod rows;

pub(crate) use rows::quoted_cell;

use std::ops::Range;
use std::sync::Arc;

pub(in crate::formats) use dialect::Layout;
use rows::{Dialect, Row, each_row};

use super::header::Wanted;
use crate::error::{Error, Result};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Declaration, RecordFinder, RecordReader, Syntax};

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::sampled(&["csv", "tsv"], open, |_, _| None).why_empty("its text field is empty");

fn open(sample: &str, file: &File) -> Result<Syntax> {
    let fields = &file.settings.fields;
    let Some(layout) = Layout::of(sample, fields.texts()[0]) else {
        return Ok(Syntax::Text);
    };
    let finder = RowFinder {
        dialect: layout.dialect,
        top_rows: layout.top_rows,
    };
    let table = Table {
        wanted: Wanted::new(&layout.header, &layout.records, file)
            .map_err(|error| error.at_line(layout.line))?,
        dialect: layout.dialect,
        header: layout.header,
    };
    Ok(Syntax::Table(Box::new(finder), Arc::new(table)))
}

struct RowFinder {
    dialect: Dialect,
    /// How many rows are still to come before the first record.
    top_rows: usize,
}

impl RecordFinder for RowFinder {
    fn find(
        &mut self,
        text: &str,
        is_last: bool,
        records: &mut Vec<Range<usize>>,
    ) -> Result<usize> {
        Ok(each_row(text, self.dialect, is_last, |start, row| {
            match self.top_rows.checked_sub(1) {
                Some(left) => self.top_rows = left,
                // The line end tells a quote that stays open from one that a later row seemed to close.
                None => records.push(
                    start
                        ..start
                            + row.length
                            + usize::from(!row.is_unclosed && start + row.length < text.len()),
                ),
            }
            true
        }))
    }
}

struct Table {
    dialect: Dialect,
    header: Vec<String>,
    wanted: Wanted,
}

impl RecordReader for Table {
    fn read(&self, record: &str, file: &File, document: &mut Draft) -> Result<()> {
        let mut row = Row::default();
        row.read(record, self.dialect, true);
        if row.is_unclosed && !record.ends_with(['\n', '\r']) {
            let error = Error::input("a `\"` to close a field of this row", "the end of the file");
            return Err(error.at(record, 0));
        }
        if !row.fits(record, self.dialect) {
            let names = self.header[..self.header.len().min(12)].join(", ");
            let error = Error::input(
                format!("{} fields ({names})", self.header.len()),
                row.width(),
            );
            let hint = "a text that holds the delimiter or a line break needs `\"` round it";
            return Err(error.at(record, 0).hint(hint));
        }
        let lacks_text = self
            .wanted
            .texts
            .iter()
            .any(|&column| column >= row.width());
        if lacks_text && row.cell(record, row.width() - 1).trim().contains(' ') {
            file.warn("a row that ends before the text field is taken for a footer; a text with a line break needs `\"` round it");
        }
        self.wanted
            .fill(document, |column| row.cell(record, column));
        Ok(())
    }
}
