//! `--count`: one row for each distinct value of some fields, most frequent first.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::error::Result;
use crate::formats::records::{Field, FieldType, Output, Value};
use crate::text::on_one_line;

#[derive(Default)]
struct Seen {
    /// How often each way to write the fields has come.
    spellings: BTreeMap<Vec<String>, usize>,
    count: usize,
    documents: usize,
    /// The number of the last document that had it.
    last_document: usize,
}

pub(super) struct Distinct {
    /// The fields that tell values apart. Letter case does not count, but in a word that is all capitals.
    fields: Vec<Field>,
    seen: HashMap<Vec<String>, Seen>,
}

impl Distinct {
    pub fn new(mut fields: Vec<Field>) -> Distinct {
        fields.iter_mut().for_each(|field| field.is_minor = false);
        Distinct {
            fields,
            seen: HashMap::new(),
        }
    }

    /// The `values` of one record, as they are counted.
    pub fn cells<'v>(values: impl Iterator<Item = Value<'v>>) -> Vec<String> {
        let text = |value: Value| match value {
            Value::Text(text) => on_one_line(text).into_owned(),
            Value::Boolean(true) => true.to_string(),
            _ => String::new(),
        };
        values.map(text).collect()
    }

    /// Counts one record of the `document` with this number, from 1. Records come in the order of their documents.
    pub fn add(&mut self, document: usize, spelling: Vec<String>) {
        let folded = |text: &String| {
            if text.contains(char::is_lowercase) {
                text.to_lowercase()
            } else {
                text.clone()
            }
        };
        let seen = self
            .seen
            .entry(spelling.iter().map(folded).collect())
            .or_default();
        seen.documents += usize::from(seen.last_document != document);
        seen.count += 1;
        seen.last_document = document;
        *seen.spellings.entry(spelling).or_default() += 1;
    }

    pub fn write(&self, title: &str, output: &mut Output) -> Result<()> {
        let mut all = Vec::from_iter(&self.seen);
        all.sort_unstable_by_key(|&(key, seen)| {
            (std::cmp::Reverse((seen.count, seen.documents)), key)
        });
        let rows = all.iter().map(|(_, seen)| {
            let usual = seen.spellings.iter().max_by_key(|spelling| spelling.1);
            let values = usual
                .into_iter()
                .flat_map(|usual| usual.0)
                .zip(&self.fields)
                .map(|(text, field)| match field.kind() {
                    FieldType::Boolean => Value::Boolean(!text.is_empty()),
                    _ => Value::Text(text),
                });
            values.chain([seen.count.into(), seen.documents.into()])
        });
        let counts = ["count", "documents"].map(|name| Field::new(name, FieldType::Integer));
        output.write_all(&[&self.fields[..], &counts].concat(), rows, title)
    }
}
