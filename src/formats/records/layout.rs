//! The fields that one run gives each record.

use super::field::{Column, Field, FieldType, Record, Value};
use super::output::{Batch, Output, RecordFormat};
use crate::error::Result;
use crate::sentence::{About, Kept};

/// A record's own fields, then its page, then those that are kept from its table.
pub(crate) struct Layout<R: 'static> {
    columns: Vec<&'static Column<R>>,
    has_pages: bool,
    fields: Vec<Field>,
    /// How records are written as they come, if they are.
    format: Option<RecordFormat>,
}

impl<R: Record> Layout<R> {
    /// The record's own fields, but for those named in `without`.
    pub fn new(without: &[&str]) -> Layout<R> {
        Layout::with_fields(|name| !without.contains(&name))
    }

    /// Just these of its own fields.
    pub fn only(names: &[&str]) -> Layout<R> {
        Layout::with_fields(|name| names.contains(&name))
    }

    fn with_fields(keep: impl Fn(&str) -> bool) -> Layout<R> {
        let columns = R::COLUMNS.iter().filter(|column| keep(column.field.name()));
        Layout {
            fields: columns.clone().map(|column| column.field.clone()).collect(),
            columns: columns.collect(),
            has_pages: false,
            format: None,
        }
    }

    /// Adds fields for the record's [further values](Record::more).
    pub fn with_more(mut self, names: &[String]) -> Layout<R> {
        self.fields.extend(names.iter().map(|name| Field {
            name: name.clone().into(),
            ..Field::new("", FieldType::Text)
        }));
        self
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The values of `record`, without those of its document.
    pub fn values<'r>(&self, record: &'r R) -> impl Iterator<Item = Value<'r>> {
        let own = self.columns.iter().map(move |column| (column.get)(record));
        own.chain(record.more().iter().map(|more| more.as_ref().into()))
    }

    /// Adds the fields that tell of a record's document.
    pub fn of_documents(mut self, has_pages: bool, kept: &[String]) -> Layout<R> {
        let field = |name: String, kind| Field {
            name: name.into(),
            kind,
            is_minor: false,
        };
        self.has_pages = has_pages;
        self.fields
            .extend(has_pages.then(|| field("page".to_owned(), FieldType::Integer)));
        for name in kept {
            let mut name = name.clone();
            while self.fields.iter().any(|field| field.name == name) {
                name.insert_str(0, "kept_");
            }
            self.fields.push(field(name, FieldType::Text));
        }
        self
    }

    /// Tells `output` of these fields, and takes on its format.
    pub fn start(mut self, output: &mut Output) -> Result<Layout<R>> {
        self.format = output.format();
        output.start(&self.fields).map(|()| self)
    }

    /// Gives `output` all of `records`, which are of no one document, and finishes it.
    pub fn write_all(self, records: &[R], title: &str, output: &mut Output) -> Result<()> {
        let rows = records.iter().map(|record| self.values(record));
        output.write_all(&self.fields, rows, title)
    }

    /// Adds `record`, which was found in the document that `about` tells of, to `batch`.
    pub fn add(&self, record: &R, about: Option<&About>, batch: &mut Batch) {
        let own = self.values(record);
        let page = self.has_pages.then(|| {
            let start = self
                .columns
                .iter()
                .find(|column| column.field.kind == FieldType::Offset);
            match start.map(|column| (column.get)(record)) {
                Some(Value::Integer(start)) => about.and_then(|about| about.page_of(start)).into(),
                _ => Value::Missing,
            }
        });
        let kept = about
            .into_iter()
            .flat_map(|about| &about.kept)
            .map(|kept| match kept {
                Kept::Missing => Value::Missing,
                Kept::Text(text) => Value::Text(text),
                Kept::Literal(literal) => Value::Literal(literal),
            });
        let values = own
            .chain(page)
            .chain(kept)
            .chain(std::iter::repeat(Value::Missing));
        batch.add(self.format, self.fields.iter().zip(values));
    }
}
