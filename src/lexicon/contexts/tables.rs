//! The lexicon that looks around a token, as the model file holds it.
//!
//! Each value of a field has a number. An entry's key is its template's numbers read as the
//! digits of one number, so keys are exact: no two contexts share an entry by accident.

use std::collections::BTreeMap;
use std::ops::Range;

use super::letters::Letters;
use super::template::{FIELDS, Field, TEMPLATES, Template};
use crate::decode::{ROW, Row};
use crate::error::{Error, Result};
use crate::lexicon::{TagId, WordMap, require};
use crate::limits;
use crate::numbering::Numbering;

/// Number 0 is a value never seen, and this one lies beyond the sentence.
pub(super) const EDGE: u32 = 1;
pub(super) const FIRST_VALUE: u32 = 2;

/// What to do when several entries apply to a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combine {
    /// Offer every label, at the sum of the entries' costs.
    Sum,
    /// Offer the labels of the earliest template's entry, which are consecutive.
    First,
}

/// A key, and label indices with their costs in row units.
pub(crate) type Entry = (u64, Vec<(u16, i16)>);

/// A field's place, an offset, and what the number is multiplied by in the key.
pub(super) type Part = (usize, isize, u64);

/// How contexts become keys.
#[derive(Clone)]
pub(crate) struct Keys {
    /// Each field with its number of values. The first is the tag.
    pub fields: Vec<(Field, u32)>,
    pub templates: Vec<Template>,
}

impl Keys {
    /// The numbers of the field at `place`, for so many `tokens`. `tags` has one column after another.
    pub(super) fn column<'t>(&self, place: usize, tags: &'t [TagId], tokens: usize) -> &'t [TagId] {
        let column = if let Field::Column(column) = self.fields[place].0 {
            column.into()
        } else {
            0
        };
        tags.chunks(tokens.max(1)).nth(column).unwrap_or_default()
    }

    /// One more than the largest key of the template that has these parts.
    pub(super) fn range(&self, parts: &[Part]) -> u64 {
        parts.last().map_or(1, |&(field, _, scale)| {
            scale * u64::from(self.fields[field].1)
        })
    }

    /// The parts of each template, unless its keys would overflow.
    pub(super) fn parts(&self) -> Option<Vec<Vec<Part>>> {
        let parts = |template: &Template| {
            let mut scale = 1_u64;
            let part = |&(field, offset): &(Field, i8)| {
                let place = self.fields.iter().position(|known| known.0 == field)?;
                let part = (place, isize::from(offset), scale);
                scale = scale.checked_mul(self.fields[place].1.into())?;
                Some(part)
            };
            template.iter().map(part).collect()
        };
        self.templates.iter().map(parts).collect()
    }
}

/// The entries of one template, sorted by key.
#[derive(Default)]
pub(crate) struct Entries {
    pub keys: Vec<u64>,
    /// Where the costs of each key end.
    pub ends: Vec<u32>,
    /// A label's index, and its cost as the bits of an `i16`.
    pub costs: Vec<[u16; 2]>,
}

impl Entries {
    pub fn push(&mut self, key: u64, costs: &[(u16, i16)]) {
        self.costs.extend(
            costs
                .iter()
                .map(|&(label, cost)| [label, cost.cast_unsigned()]),
        );
        self.keys.push(key);
        self.ends.push(self.costs.len() as u32);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u64, Range<usize>)> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let ranges = starts
            .zip(&self.ends)
            .map(|(start, &end)| start as usize..end as usize);
        self.keys.iter().copied().zip(ranges)
    }

    fn check(&self, labels: u16, combine: Combine) -> Result<()> {
        let total = self.ends.last().map_or(0, |&end| end as usize);
        let whole = self.keys.len() == self.ends.len()
            && self.ends.is_sorted()
            && total == self.costs.len();
        require(whole, "costs for each entry")?;
        let highest = self.costs.iter().map(|cost| cost[0]).max();
        require(highest < Some(labels), "costs for the graph's labels")?;
        let consecutive =
            |range: Range<usize>| self.costs[range].is_sorted_by(|a, b| a[0] + 1 == b[0]);
        require(
            combine == Combine::Sum || self.iter().all(|entry| consecutive(entry.1)),
            "consecutive labels",
        )
    }
}

pub(crate) struct Tables {
    pub combine: Combine,
    pub labels: u16,
    pub keys: Keys,
    /// By the field's place as one byte, then the value.
    pub values: WordMap,
    pub entries: Vec<Entries>,
}

impl Tables {
    /// Tables over `labels` labels with these entries for each template. `values` are those of each field.
    pub(super) fn new(
        keys: Keys,
        values: &[Numbering<Vec<u8>>],
        combine: Combine,
        labels: usize,
        tables: Vec<Vec<Entry>>,
    ) -> Tables {
        // Whole words stay even if no entry uses them, to tell known words from unknown ones.
        let keep = |&(field, size): &(Field, u32)| {
            vec![
                combine == Combine::Sum && matches!(field, Field::Word | Field::Lower);
                size as usize
            ]
        };
        let mut used: Vec<Vec<bool>> = keys.fields.iter().map(keep).collect();
        let mut entries = Vec::new();
        for (mut table, parts) in tables.into_iter().zip(keys.parts().unwrap_or_default()) {
            table.sort_unstable();
            let mut stored = Entries::default();
            for (key, costs) in table {
                for &(field, _, scale) in &parts {
                    used[field][(key / scale % u64::from(keys.fields[field].1)) as usize] = true;
                }
                stored.push(key, &costs);
            }
            entries.push(stored);
        }
        let mut numbers = BTreeMap::new();
        for (field, values) in values.iter().enumerate().skip(1) {
            let kept = values
                .items
                .iter()
                .zip(FIRST_VALUE..)
                .filter(|&(_, number)| used[field][number as usize]);
            numbers.extend(
                kept.map(|(value, number)| ([&[field as u8], &value[..]].concat(), number)),
            );
        }
        Tables {
            combine,
            labels: labels as u16,
            keys,
            values: WordMap::new(numbers),
            entries,
        }
    }

    pub fn check(&self, labels: usize, tags: usize) -> Result<()> {
        let Keys { fields, templates } = &self.keys;
        require(
            usize::from(self.labels) == labels && labels > 0,
            "the lexicon's labels to be the graph's",
        )?;
        let reads_tags = templates.iter().flatten().any(|part| part.0 == Field::Tag);
        let knows_tags = |&(field, size): &(Field, u32)| {
            field == Field::Tag && (!reads_tags || size as usize == tags)
        };
        let has_columns = fields
            .iter()
            .all(|field| !matches!(field.0, Field::Column(_)) || field.1 as usize == tags);
        require(
            fields.first().is_some_and(knows_tags) && has_columns,
            "the lexicon's tags to be the model's",
        )?;
        require(
            fields.len() <= 128 && fields.iter().all(|field| field.1 >= FIRST_VALUE),
            "at most 127 kinds of field",
        )?;
        require(
            templates.len() == self.entries.len() && templates.len() <= TEMPLATES,
            "entries for each template",
        )?;
        let near =
            |part: &(Field, i8)| usize::from(part.1.unsigned_abs()) <= limits::TEMPLATE_REACH;
        let sound = |template: &Template| template.len() <= FIELDS && template.iter().all(near);
        require(
            templates.iter().all(sound) && self.keys.parts().is_some(),
            "well-formed templates",
        )?;
        for entries in &self.entries {
            entries.check(self.labels, self.combine)?;
        }
        let rows = if self.combine == Combine::Sum {
            labels.div_ceil(ROW)
        } else {
            1
        };
        if self.entries().saturating_mul(rows * size_of::<Row>())
            <= 4 * limits::MODEL_BYTES.min(usize::MAX / 4)
        {
            Ok(())
        } else {
            Err(Error::limit(4, "GiB of lexicon rows"))
        }
    }

    pub fn entries(&self) -> usize {
        self.entries.iter().map(|entries| entries.keys.len()).sum()
    }

    pub fn knows(&self, word: &str) -> bool {
        let mut fields = self.keys.fields.iter().enumerate();
        let whole = fields.find(|(_, field)| matches!(field.0, Field::Word | Field::Lower));
        whole.is_some_and(|(place, &(field, size))| {
            let mut key = vec![place as u8];
            let mut letters = Letters::default();
            letters.set(word);
            letters.write(field, &mut key);
            self.values
                .get(key)
                .is_some_and(|number| (1..size).contains(&number))
        })
    }
}
