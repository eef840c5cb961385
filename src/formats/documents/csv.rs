//! Documents in a spreadsheet's export: a header row, then one document in each row.

use std::ops::Range;

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::records::{EachRecord, Fields, Record, no_such_field};
use crate::error::{Error, Result};

/// How far down the header may be.
const TITLE_ROWS: usize = 30;

/// Reads the rows of a text, one at a time.
struct Rows<'t> {
    reader: csv_core::Reader,
    text: &'t str,
    /// The last row's place in the text, its fields end to end, and where each ends.
    place: Range<usize>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    width: usize,
}

impl<'t> Rows<'t> {
    fn new(text: &'t str, delimiter: u8) -> Rows<'t> {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Rows {
            reader,
            text,
            place: 0..0,
            bytes: vec![0; 1024],
            ends: vec![0; 16],
            width: 0,
        }
    }

    /// Reads the next row, unless it is not whole. With `is_last`, it needs no line end.
    fn advance(&mut self, is_last: bool) -> bool {
        let rest = self.text[self.place.end..].trim_start_matches(['\r', '\n']);
        self.place = self.text.len() - rest.len()..self.text.len() - rest.len();
        self.width = 0;
        let mut length = 0;
        for mut input in [rest.as_bytes(), if is_last { b"\n" } else { b"" }] {
            while !input.is_empty() && !rest.is_empty() {
                let (result, read, written, ends) = self.reader.read_record(
                    input,
                    &mut self.bytes[length..],
                    &mut self.ends[self.width..],
                );
                input = &input[read..];
                length += written;
                self.width += ends;
                self.place.end = self.text.len().min(self.place.end + read);
                match result {
                    ReadRecordResult::Record => return true,
                    ReadRecordResult::OutputFull => self.bytes.resize(2 * self.bytes.len(), 0),
                    ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                    _ => {}
                }
            }
        }
        false
    }

    fn field(&self, column: usize) -> &str {
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        // Only ASCII quotes and delimiters were taken out of the text.
        std::str::from_utf8(&self.bytes[start..self.ends[column]]).unwrap_or("")
    }

    fn fields(&self) -> Vec<String> {
        (0..self.width)
            .map(|column| self.field(column).trim().to_owned())
            .collect()
    }

    /// Whether the row is no record, but a gap in the table.
    fn is_blank(&self, table_width: usize) -> bool {
        let length = self.ends[self.width - 1];
        (table_width > 1 || self.width > 1)
            && self.bytes[..length].iter().all(u8::is_ascii_whitespace)
    }
}

pub(crate) struct Table {
    delimiter: u8,
    width: usize,
    text: usize,
    id: Option<usize>,
    header: Vec<String>,
    /// How many rows come before the first record.
    skipped: usize,
    is_regular: bool,
}

fn column(header: &[String], name: &str) -> Option<usize> {
    let exact = header.iter().position(|field| field == name);
    exact.or_else(|| {
        header
            .iter()
            .position(|field| field.to_lowercase() == name.trim().to_lowercase())
    })
}

impl Table {
    /// Finds the delimiter and the header: those under which the most rows have its width.
    pub fn of(sample: &str, fields: &Fields) -> Result<Table> {
        let mut candidates = Vec::new();
        for delimiter in *b"|\t;," {
            let mut rows = Rows::new(sample, delimiter);
            let mut all = Vec::new();
            while all.len() < 100 && rows.advance(true) {
                all.push(rows.fields());
            }
            for (at, header) in all.iter().enumerate().take(TITLE_ROWS) {
                let alike = all[at..]
                    .iter()
                    .filter(|row| row.len() == header.len())
                    .count();
                let names = header.iter().filter(|name| !name.is_empty()).count();
                let text = column(header, fields.text());
                let is_regular = alike * 2 > all.len() - at && (alike > 1 || all.len() == 1);
                let merit = (text.is_some(), is_regular, names, alike);
                candidates.push((merit, delimiter, at, header.clone()));
            }
        }
        let Some(((_, is_regular, ..), delimiter, at, header)) = candidates
            .into_iter()
            .filter(|candidate| candidate.0.2 > 0)
            .max_by_key(|candidate| candidate.0)
        else {
            return Ok(Table {
                delimiter: b',',
                width: 1,
                text: 0,
                id: None,
                header: Vec::new(),
                skipped: 0,
                is_regular: false,
            });
        };
        let find = |name: &str| {
            let missing =
                || no_such_field(name, header.iter().map(String::as_str)).at_line(at as u64 + 1);
            column(&header, name).ok_or_else(missing)
        };
        let text = find(fields.text())?;
        let id = fields.id.as_deref().map(find).transpose()?;
        Ok(Table {
            delimiter,
            width: header.len(),
            text,
            id,
            header,
            skipped: at + 1,
            is_regular,
        })
    }

    /// Whether it has several columns, in most of its first rows.
    pub fn is_regular(&self) -> bool {
        self.is_regular && self.width > 1
    }

    /// Where the first record starts in `text`, which starts the file.
    pub fn header_length(&self, text: &str) -> usize {
        let mut rows = Rows::new(text, self.delimiter);
        for _ in 0..self.skipped {
            rows.advance(true);
        }
        rows.place.end
    }

    pub(super) fn cut(&self, text: &str) -> Option<(usize, usize)> {
        let mut rows = Rows::new(text, self.delimiter);
        let mut whole = None;
        let mut count = 0;
        while rows.advance(false) {
            count += usize::from(!rows.is_blank(self.width));
            whole = Some((rows.place.end, count));
        }
        whole
    }

    pub(super) fn parse(&self, text: &str, each: EachRecord) -> Result<()> {
        let mut rows = Rows::new(text, self.delimiter);
        while rows.advance(true) {
            if rows.is_blank(self.width) {
                continue;
            }
            if rows.width < self.width
                || (self.width..rows.width).any(|column| !rows.field(column).trim().is_empty())
            {
                let expected = format!(
                    "{} fields ({})",
                    self.width,
                    self.header[..self.width.min(12)].join(", ")
                );
                let hint = "a text that holds the delimiter or a line break needs `\"` round it";
                return Err(Error::input(expected, rows.width)
                    .at(text, rows.place.start)
                    .hint(hint));
            }
            let id = self.id.map(|column| rows.field(column).trim());
            each(Record {
                at: rows.place.start,
                text: rows.field(self.text),
                id,
            })?;
        }
        if rows.place.is_empty() {
            return Ok(());
        }
        Err(
            Error::input("a `\"` to close a field of this row", "the end of the file")
                .at(text, rows.place.start),
        )
    }
}
