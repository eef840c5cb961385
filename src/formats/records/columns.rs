//! The fields that one run gives each record.

use super::field::{Field, FieldType, Value};
use super::output::{Batch, Output, RecordFormat};
use super::record::{Column, Record};
use crate::document::{Document, Kept};
use crate::error::Result;

/// A record's own fields, then its page and its context, then those that are kept from its table.
pub(crate) struct Columns<R: 'static> {
    own: Vec<&'static Column<R>>,
    /// The column by whose offset a record's page is found, if pages are shown.
    page_from: Option<&'static Column<R>>,
    has_context: bool,
    fields: Vec<Field>,
    /// How records are written as they come, if they are.
    format: Option<RecordFormat>,
}

impl<R: Record> Columns<R> {
    /// The record's own fields.
    pub fn all() -> Columns<R> {
        Columns::of(R::COLUMNS.iter())
    }

    /// The same, but for these.
    pub fn without(names: &[&str]) -> Columns<R> {
        Columns::of(
            R::COLUMNS
                .iter()
                .filter(|column| !names.contains(&column.field.name())),
        )
    }

    /// Just these of its own fields, in this order.
    pub fn only(names: &[&str]) -> Columns<R> {
        Columns::of(names.iter().filter_map(|name| Self::named(name)))
    }

    fn of(own: impl Iterator<Item = &'static Column<R>>) -> Columns<R> {
        let own = Vec::from_iter(own);
        let fields = own.iter().map(|column| column.field.clone()).collect();
        Columns {
            own,
            page_from: None,
            has_context: false,
            fields,
            format: None,
        }
    }

    fn named(name: &str) -> Option<&'static Column<R>> {
        R::COLUMNS.iter().find(|column| column.field.name() == name)
    }

    /// Adds fields for the record's [added values](Record::added_values).
    pub fn with_added(mut self, names: &[String]) -> Columns<R> {
        self.fields.extend(
            names
                .iter()
                .map(|name| Field::added(name.clone(), FieldType::Text)),
        );
        self
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The number of the sentence that `record` is from, if it is from one.
    pub fn sentence_of(record: &R) -> Option<usize> {
        match (Self::named("sentence")?.get)(record) {
            Value::Integer(sentence) => Some(sentence),
            _ => None,
        }
    }

    /// The values of `record`, without those of its document.
    pub fn values<'r>(&self, record: &'r R) -> impl Iterator<Item = Value<'r>> {
        let own = self.own.iter().map(move |column| (column.get)(record));
        own.chain(
            record
                .added_values()
                .iter()
                .map(|value| value.as_deref().into()),
        )
    }

    /// Adds the fields that tell of a record's document.
    pub fn with_source(
        mut self,
        has_pages: bool,
        has_context: bool,
        kept: &[String],
    ) -> Columns<R> {
        self.page_from =
            Self::named("start").filter(|_| has_pages && Self::named("page").is_none());
        if self.page_from.is_some() {
            self.fields
                .push(Field::added("page".to_owned(), FieldType::Integer));
        }
        self.has_context = has_context;
        if has_context {
            self.fields
                .push(Field::added("context".to_owned(), FieldType::Text));
        }
        for name in kept {
            let mut name = name.clone();
            while self.fields.iter().any(|field| field.name == name) {
                name.insert_str(0, "kept_");
            }
            self.fields.push(Field::added(name, FieldType::Text));
        }
        self
    }

    /// Tells `output` of these fields, and takes on its format.
    pub fn start(mut self, output: &mut Output) -> Result<Columns<R>> {
        self.format = output.format();
        output.start(&self.fields).map(|()| self)
    }

    /// Gives `output` all of `records`, which are of no one document, and finishes it.
    pub fn write_all(self, records: &[R], title: &str, output: &mut Output) -> Result<()> {
        let rows = records.iter().map(|record| self.values(record));
        output.write_all(&self.fields, rows, title)
    }

    /// Adds `record` to `batch`. It was found in `document`, in a sentence whose text is `context`.
    pub fn add(&self, record: &R, document: &Document, context: Option<&str>, batch: &mut Batch) {
        let page = self.page_from.map(|column| match (column.get)(record) {
            Value::Integer(start) => document.page_of(start).into(),
            _ => Value::Missing,
        });
        let kept = document.kept.iter().map(|kept| match kept {
            Kept::Missing => Value::Missing,
            Kept::Text(text) => Value::Text(text),
            Kept::Literal(literal) => Value::Literal(literal),
        });
        let context = self.has_context.then(|| context.into());
        let values = self.values(record).chain(page).chain(context).chain(kept);
        let values = values.chain(std::iter::repeat(Value::Missing));
        batch.add(self.format, self.fields.iter().zip(values));
    }
}
