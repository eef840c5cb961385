//! Records as three flat lists, from which `src/records.js` builds objects faster than from JSON.
//!
//! The two files must take the fields in the same order.

use std::collections::HashMap;
use std::ops::Range;

use chunkfst::corpus::Alternative;
use chunkfst::extract::{FieldType, Rows, Value};
use chunkfst::{Chunk, Sentence};
use wasm_bindgen::prelude::*;

#[derive(Default)]
#[wasm_bindgen(getter_with_clone)]
pub struct Records {
    pub count: usize,
    pub integers: Vec<i32>,
    pub decimals: Vec<f64>,
    /// The strings, end to end. Their lengths are among the integers.
    pub strings: String,
    names: HashMap<String, usize>,
}

impl Records {
    fn integer(&mut self, value: usize) {
        self.integers.push(value as i32);
    }

    fn range(&mut self, range: &Range<usize>) {
        self.integer(range.start);
        self.integer(range.end);
    }

    /// Rounded as `jsonl` rounds it. One that is missing is NaN.
    fn decimal(&mut self, value: Option<f64>) {
        self.decimals
            .push(value.map_or(f64::NAN, |value| (value * 1e6).round() / 1e6 + 0.0));
    }

    fn string(&mut self, value: &str) {
        self.integer(value.chars().map(char::len_utf16).sum());
        self.strings.push_str(value);
    }

    /// A string that often recurs: its number, and the first time itself too.
    fn name(&mut self, value: &str) {
        match self.names.get(value) {
            Some(&number) => self.integer(number),
            None => {
                self.integer(self.names.len());
                self.string(value);
                self.names.insert(value.to_owned(), self.names.len());
            }
        }
    }

    fn chunks<'s>(&mut self, chunks: impl ExactSizeIterator<Item = Chunk<'s>>) {
        self.integer(chunks.len());
        for chunk in chunks {
            self.name(chunk.label());
            self.range(&chunk.tokens());
            self.integer(chunk.head());
            self.string(&chunk.text());
            self.decimal(chunk.confidence());
        }
    }

    /// Adds `sentence`, whose tokens lie at these code points.
    pub(crate) fn sentence(
        &mut self,
        sentence: &Sentence,
        places: &[Range<usize>],
        lemmas: bool,
        nests: bool,
        entities: bool,
    ) {
        self.count += 1;
        self.integer(sentence.len());
        self.integer(lemmas.into());
        for (token, place) in sentence.tokens().zip(places) {
            self.string(token.text());
            self.name(token.tag().unwrap_or(""));
            self.range(place);
            if lemmas {
                self.string(token.lemma().unwrap_or(""));
            }
        }
        self.chunks(sentence.chunks());
        self.decimal(sentence.cost());
        self.name(sentence.document().unwrap_or(""));
        self.integer(sentence.index().unwrap_or(0));
        self.integer(nests.into());
        if nests {
            self.chunks(sentence.constituents());
        }
        self.alternatives(sentence.alternatives());
        self.integer(entities.into());
        if entities {
            self.chunks(sentence.entities());
        }
        self.alternatives(sentence.entity_alternatives());
        let is_parsed = sentence.tokens().all(|token| token.relation().is_some());
        self.integer(is_parsed.into());
        for token in sentence.tokens().filter(|_| is_parsed) {
            self.name(token.universal_tag().unwrap_or(""));
            self.integer(token.head().map_or(0, |head| head + 1));
            self.name(token.relation().unwrap_or(""));
        }
        let features = sentence.layer("features").is_some();
        self.integer(features.into());
        for token in sentence.tokens().filter(|_| features) {
            self.name(token.features().unwrap_or(""));
        }
    }

    fn alternatives<'s>(&mut self, all: impl ExactSizeIterator<Item = Alternative<'s>>) {
        self.integer(all.len());
        for alternative in all {
            self.chunks(alternative.chunks());
            self.decimal(Some(alternative.cost()));
            self.decimal(alternative.probability());
        }
    }

    /// Each field's name, and then each value after a number that says what it is. `origin` says where a document starts in its text.
    pub(crate) fn of_rows(rows: &Rows, origin: impl Fn(&str) -> usize) -> Records {
        let mut records = Records {
            count: rows.len(),
            ..Records::default()
        };
        records.integer(rows.fields().len());
        for field in rows.fields() {
            records.string(field.name());
        }
        let mut start = 0;
        for (field, value) in
            (0..rows.len()).flat_map(|index| rows.fields().iter().zip(rows.row(index)))
        {
            if let ("doc", Value::Text(doc)) = (field.name(), value) {
                start = origin(doc);
            }
            match value {
                Value::Text(text) => records.tagged(1).string(text),
                Value::Integer(offset) if field.kind() == FieldType::Offset => {
                    records.tagged(2).integer(start + offset)
                }
                Value::Integer(integer) => records.tagged(3).integer(integer),
                Value::Number(number) => records.tagged(4).decimal(Some(number)),
                Value::Boolean(truth) => records.tagged(5).integer(truth.into()),
                _ => records.integer(0),
            }
        }
        records
    }

    fn tagged(&mut self, tag: usize) -> &mut Records {
        self.integer(tag);
        self
    }
}
