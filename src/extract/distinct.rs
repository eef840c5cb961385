//! `--count`: one row for each distinct value of some fields, most frequent first.

use std::collections::BTreeMap;

use super::option::{ExtractOption, OptionType};
use crate::error::Result;
use crate::formats::records::FieldType::{Integer, Text};
use crate::formats::records::{Field, Output, Record, Value, on_one_line};

pub(super) const COUNT: ExtractOption = ExtractOption::new(
    "count",
    OptionType::Flag,
    "Give each distinct value once, with its count and its documents",
);

#[derive(Default)]
struct Seen {
    /// How often each way to write the fields has come.
    spellings: BTreeMap<Vec<String>, usize>,
    count: usize,
    documents: usize,
    last_document: String,
}

pub(super) struct Distinct {
    /// The fields that tell values apart. Letter case counts only in the first.
    names: &'static [&'static str],
    seen: BTreeMap<Vec<String>, Seen>,
}

impl Distinct {
    pub fn new(names: &'static [&'static str]) -> Distinct {
        Distinct {
            names,
            seen: BTreeMap::new(),
        }
    }

    /// Counts `records`, which are in the order of their documents, and empties them.
    pub fn take<R: Record>(&mut self, records: &mut Vec<R>) -> Result<()> {
        for record in records.drain(..) {
            let text = |name: &&str| match R::COLUMNS
                .iter()
                .find(|column| column.field.name() == *name)
                .map(|it| (it.get)(&record))
            {
                Some(Value::Text(text)) => on_one_line(text).into_owned(),
                _ => String::new(),
            };
            let (spelling, document) = (Vec::from_iter(self.names.iter().map(text)), text(&"doc"));
            let key = spelling.iter().enumerate().map(|(at, text)| {
                if at == 0 {
                    text.clone()
                } else {
                    text.to_lowercase()
                }
            });
            let seen = self.seen.entry(key.collect()).or_default();
            seen.documents += usize::from(seen.count == 0 || seen.last_document != document);
            seen.count += 1;
            seen.last_document = document;
            *seen.spellings.entry(spelling).or_default() += 1;
        }
        Ok(())
    }

    pub fn write(&self, title: &str, output: &mut Output) -> Result<()> {
        let mut all = Vec::from_iter(self.seen.values());
        all.sort_by_key(|seen| std::cmp::Reverse((seen.count, seen.documents)));
        let fields = self
            .names
            .iter()
            .map(|&name| (name, Text))
            .chain([("count", Integer), ("documents", Integer)]);
        let rows = all.iter().map(|seen| {
            let usual = seen
                .spellings
                .iter()
                .max_by_key(|spelling| spelling.1)
                .into_iter()
                .flat_map(|spelling| spelling.0);
            usual
                .map(Value::from)
                .chain([seen.count.into(), seen.documents.into()])
        });
        output.write_all(
            &Vec::from_iter(fields.map(|(name, kind)| Field::new(name, kind))),
            rows,
            title,
        )
    }
}
