//! Raw text: one document, or one on each line.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Declaration, RecordFinder, RecordReader, Syntax};
use crate::input::whole_lines;

pub(in crate::formats) const TEXT: Declaration = Declaration::text(&[], |_, _| Ok(Syntax::Text));

pub(in crate::formats) const LINES: Declaration = Declaration::text(&[], |_, _| {
    Ok(Syntax::Table(Box::new(Lines), Arc::new(Lines)))
});

struct Lines;

impl RecordFinder for Lines {
    fn find(
        &mut self,
        text: &str,
        is_last: bool,
        records: &mut Vec<Range<usize>>,
    ) -> Result<usize> {
        Ok(whole_lines(text, is_last, |line| records.push(line)))
    }
}

impl RecordReader for Lines {
    fn read(&self, record: &str, _: &File, document: &mut Draft) -> Result<()> {
        document.push_field(record);
        Ok(())
    }
}
