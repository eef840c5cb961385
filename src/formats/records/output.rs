//! Where the records of a run go.

use crate::formats::page::Provenance;
use std::io::Write;

use super::field::{Field, Value};
use super::rows::Rows;
use super::{concordance, lines, screen, table_page};
use crate::error::Result;

crate::named::named_enum! {
    /// How records are written.
    RecordFormat {
        /// The `text` of one on each line.
        Lines = "lines",
        /// A table for people, with a bar for each score.
        Table = "table",
        /// A header, and then every field, with tabs between them.
        Tsv = "tsv",
        /// The same with commas.
        Csv = "csv",
        /// A JSON object for each.
        Jsonl = "jsonl",
        /// One web page.
        Html = "html",
/// The `text` of each, with a blank line between them.
Text = "text",
/// A graph for Gephi or NetworkX.
Graphml = "graphml",
/// A graph for Graphviz.
Dot = "dot",
    }
}

impl RecordFormat {
    /// The formats that most commands write.
    pub(crate) const USUAL: &[RecordFormat] = {
        use RecordFormat::{Csv, Html, Jsonl, Table, Tsv};
        &[Table, Tsv, Csv, Jsonl, Html]
    };
}

/// Some records, which a thread has made ready.
#[derive(Default)]
pub(crate) struct Batch {
    /// Those of a format with one on each line are written already.
    pub bytes: Vec<u8>,
    rows: Rows,
}

impl Batch {
    pub(super) fn add<'r>(
        &mut self,
        format: Option<RecordFormat>,
        record: impl Iterator<Item = (&'r Field, Value<'r>)>,
    ) {
        let value = |(_, value)| value;
        match format {
            Some(RecordFormat::Tsv) => lines::write_row(record.map(value), b'\t', &mut self.bytes),
            Some(RecordFormat::Csv) => lines::write_row(record.map(value), b',', &mut self.bytes),
            Some(RecordFormat::Lines | RecordFormat::Text) => {
                lines::write_text(record, &mut self.bytes)
            }
            Some(RecordFormat::Jsonl) => lines::write_object(record, &mut self.bytes),
            _ => record.map(value).for_each(|value| self.rows.push(value)),
        }
    }
}

/// Writes records in a format, or else keeps them as [`Rows`].
#[derive(Default)]
pub struct Output<'o> {
    writing: Option<(RecordFormat, &'o mut dyn Write)>,
    pub(crate) rows: Rows,
    pub(crate) provenance: Provenance,
}

impl<'o> Output<'o> {
    pub(crate) fn new(format: RecordFormat, out: &'o mut dyn Write) -> Output<'o> {
        Output {
            writing: Some((format, out)),
            ..Output::default()
        }
    }

    pub(crate) fn format(&self) -> Option<RecordFormat> {
        self.writing.as_ref().map(|writing| writing.0)
    }

    /// Says what fields the records will have, and writes any header.
    pub(super) fn start(&mut self, fields: &[Field]) -> Result<()> {
        self.rows.fields = fields.to_vec();
        let mut header = Batch::default();
        if matches!(self.format(), Some(RecordFormat::Tsv | RecordFormat::Csv)) {
            header.add(
                self.format(),
                fields
                    .iter()
                    .map(|field| (field, Value::Text(field.name()))),
            );
        }
        self.take(&mut header)
    }

    /// Takes the records of `batch`, and empties it. They are written at once, so that a reader of a pipe need not wait.
    pub(crate) fn take(&mut self, batch: &mut Batch) -> Result<()> {
        self.rows.append(&mut batch.rows);
        if let Some((_, out)) = &mut self.writing {
            out.write_all(&batch.bytes)?;
            out.flush()?;
        }
        batch.bytes.clear();
        Ok(())
    }

    /// Writes what a command has put into its format itself.
    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.take(&mut Batch {
            bytes: bytes.to_vec(),
            rows: Rows::default(),
        })
    }

    /// Takes all the `rows` of a run at once, and finishes.
    pub(crate) fn write_all<'r>(
        &mut self,
        fields: &'r [Field],
        rows: impl Iterator<Item = impl Iterator<Item = Value<'r>>>,
        title: &str,
    ) -> Result<()> {
        self.start(fields)?;
        let mut batch = Batch::default();
        for row in rows {
            batch.add(self.format(), fields.iter().zip(row));
        }
        self.take(&mut batch)?;
        self.finish(title)
    }

    /// The same as [`finish`](Output::finish), for records that have a `text` between a `left` and a `right`.
    pub(crate) fn finish_concordance(&mut self, title: &str) -> Result<()> {
        match &mut self.writing {
            Some((RecordFormat::Table, out)) => Ok(concordance::write_lines(&self.rows, out)?),
            _ => self.finish(title),
        }
    }

    /// Writes what had to wait for the last record. `title` heads a page.
    pub(crate) fn finish(&mut self, title: &str) -> Result<()> {
        match &mut self.writing {
            Some((RecordFormat::Table, out)) => screen::write_table(&self.rows, out)?,
            Some((RecordFormat::Html, out)) => {
                out.write_all(&table_page::page(title, &self.provenance, &self.rows))?
            }
            _ => {}
        }
        Ok(())
    }
}
