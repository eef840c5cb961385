//! Numbers for the values of fields, and the keys of entries, while a context lexicon is trained.

use super::letters::Letters;
use super::tables::{EDGE, FIRST_VALUE, Keys, Part};
use super::template::{Field, Template};
use crate::error::{Error, ErrorKind, Result};
use crate::lexicon::{NO_TAG, TagId};
use crate::numbering::Numbering;
use crate::sentence::Sentence;

/// Every value that a corpus has for the fields of some templates.
#[derive(Clone)]
pub(crate) struct Vocabulary {
    pub(super) keys: Keys,
    /// For each field, its values. Value `v` is number `FIRST_VALUE + v`.
    pub(super) values: Vec<Numbering<Vec<u8>>>,
    words: Numbering<String>,
    /// The number of each field of each word.
    numbers: Vec<u32>,
    parts: Vec<Vec<Part>>,
}

impl Vocabulary {
    /// The vocabulary of `sentences`, in a model of `tags` tag numbers.
    pub fn new<'s>(
        templates: Vec<Template>,
        tags: usize,
        sentences: impl Iterator<Item = &'s Sentence>,
    ) -> Result<Vocabulary> {
        let mut fields: Vec<Field> = templates
            .iter()
            .flatten()
            .map(|part| part.0)
            .chain([Field::Tag])
            .collect();
        fields.sort_unstable();
        fields.dedup();
        let mut words = Numbering::default();
        for token in sentences.flat_map(Sentence::tokens) {
            words.add_ref(token.text());
        }
        let mut values = vec![Numbering::default(); fields.len()];
        let mut numbers = Vec::new();
        let mut value = Vec::new();
        let mut letters = Letters::default();
        for word in &words.items {
            letters.set(word);
            for (field, values) in fields.iter().zip(&mut values) {
                value.clear();
                letters.write(*field, &mut value);
                numbers.push(FIRST_VALUE + values.add_ref(&value[..]));
            }
        }
        let size = |(&field, values): (&Field, &Numbering<Vec<u8>>)| {
            (
                field,
                if field.is_numbered() {
                    tags as u32
                } else {
                    FIRST_VALUE + values.len() as u32
                },
            )
        };
        let keys = Keys {
            fields: fields.iter().zip(&values).map(size).collect(),
            templates,
        };
        let too_wide = || {
            Error::new(
                ErrorKind::Limit,
                "a template has over 2^64 possible entries (the limit)",
            )
            .hint("give it fewer words")
        };
        let parts = keys.parts().ok_or_else(too_wide)?;
        Ok(Vocabulary {
            keys,
            values,
            words,
            numbers,
            parts,
        })
    }

    pub fn template_count(&self) -> usize {
        self.parts.len()
    }

    /// Calls `each` with the template number and key of every template at every token, token by token.
    pub fn for_each_key(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        mut each: impl FnMut(usize, u64),
    ) {
        let words: Vec<Option<u32>> = sentence
            .tokens()
            .map(|token| self.words.get(token.text()))
            .collect();
        let number = |field: usize, at: usize| match words.get(at) {
            Some(_) if field == 0 => tags.get(at).copied().unwrap_or(NO_TAG),
            Some(_) if self.keys.fields[field].0.is_numbered() => self
                .keys
                .column(field, tags, words.len())
                .get(at)
                .copied()
                .unwrap_or(NO_TAG),
            Some(word) => word.map_or(0, |word| {
                self.numbers[word as usize * self.values.len() + field]
            }),
            None => EDGE,
        };
        for token in 0..words.len() {
            for (template, parts) in self.parts.iter().enumerate() {
                let terms = parts.iter().map(|&(field, offset, scale)| {
                    u64::from(number(field, token.wrapping_add_signed(offset))) * scale
                });
                each(template, terms.sum());
            }
        }
    }
}
