//! The lexicon that looks around a token, as the model file holds it.
//!
//! Each value of a field is a numbered *atom*. An entry's key is its template's atoms read as the
//! digits of one number, so keys are exact: no two contexts share an entry by accident.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::template::{FIELDS, Field, TEMPLATES, Template};
use super::word_map::WordMap;
use super::{Vocabulary, require};
use crate::decode::{ROW, Row};
use crate::error::{Error, Result};
use crate::limits;

/// Atom 0 is a value never seen, and this one lies beyond the sentence.
pub(super) const EDGE: u32 = 1;
pub(super) const FIRST_ATOM: u32 = 2;

/// What to do when several entries apply to a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Combine {
    /// Offer every label, at the sum of the entries' costs.
    Sum,
    /// Offer the labels of the earliest template's entry, which are consecutive.
    First,
}

/// A key, and label indices with their costs in row units.
pub(crate) type Entry = (u64, Vec<(u16, i16)>);

/// A field's place, an offset, and what the atom is multiplied by in the key.
pub(super) type Part = (usize, isize, u64);

/// How contexts become keys.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Keys {
    /// Each field with its number of atoms. The first is the tag.
    pub fields: Vec<(Field, u32)>,
    pub templates: Vec<Template>,
}

impl Keys {
    /// One more than the largest key of the template that has these parts.
    pub fn range(&self, parts: &[Part]) -> u64 {
        parts.last().map_or(1, |&(field, _, scale)| scale * u64::from(self.fields[field].1))
    }

    /// The parts of each template, unless its keys would overflow.
    pub fn parts(&self) -> Option<Vec<Vec<Part>>> {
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

/// The entries of one template, sorted by key. Gaps and lengths are stored because small numbers
/// take one byte.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Entries {
    /// Each key less the one before, and its number of costs.
    pub heads: Vec<(u64, u16)>,
    pub costs: Vec<(u16, i16)>,
}

impl Entries {
    pub fn iter(&self) -> impl Iterator<Item = (u64, std::ops::Range<usize>)> {
        let (mut key, mut end) = (0_u64, 0);
        self.heads.iter().map(move |&(gap, length)| {
            (key, end) = (key.wrapping_add(gap), end + usize::from(length));
            (key, end - usize::from(length)..end)
        })
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Contexts {
    pub(super) combine: Combine,
    pub(super) labels: u16,
    pub(super) keys: Keys,
    /// By the field's place as one byte, then the value.
    atoms: WordMap,
    pub(super) entries: Vec<Entries>,
    #[serde(skip)]
    plan: OnceLock<Plan>,
}

impl Contexts {
    /// A lexicon over `labels` labels with these entries for each template of `vocabulary`.
    pub fn new(
        vocabulary: &Vocabulary,
        combine: Combine,
        labels: usize,
        tables: Vec<Vec<Entry>>,
    ) -> Contexts {
        let keys = vocabulary.keys.clone();
        // Whole words stay even if no entry uses them, to tell known words from unknown ones.
        let keep = |&(field, size): &(Field, u32)| {
            vec![combine == Combine::Sum && matches!(field, Field::Word | Field::Lower); size as usize]
        };
        let mut used: Vec<Vec<bool>> = keys.fields.iter().map(keep).collect();
        let mut entries = Vec::new();
        for (mut table, parts) in tables.into_iter().zip(keys.parts().unwrap_or_default()) {
            table.sort_unstable();
            let (mut stored, mut previous) = (Entries::default(), 0);
            for (key, costs) in table {
                for &(field, _, scale) in &parts {
                    used[field][(key / scale % u64::from(keys.fields[field].1)) as usize] = true;
                }
                stored.heads.push((key - std::mem::replace(&mut previous, key), costs.len() as u16));
                stored.costs.extend(costs);
            }
            entries.push(stored);
        }
        let mut atoms = BTreeMap::new();
        for (field, values) in vocabulary.values.iter().enumerate().skip(1) {
            let kept = values.items.iter().zip(FIRST_ATOM..).filter(|&(_, atom)| used[field][atom as usize]);
            atoms.extend(kept.map(|(value, atom)| ([&[field as u8], value.as_bytes()].concat(), atom)));
        }
        Contexts {
            combine,
            labels: labels as u16,
            keys,
            atoms: WordMap::new(atoms),
            entries,
            plan: OnceLock::new(),
        }
    }

    pub(super) fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| Plan::new(self))
    }

    /// The atom of `word` for the field at `place`. `key` is scratch space.
    pub(super) fn atom(&self, place: usize, word: &str, key: &mut String) -> u32 {
        let (field, size) = self.keys.fields[place];
        key.clear();
        key.push(char::from(place as u8));
        field.write(word, key);
        self.atoms.get(&key).filter(|&atom| atom < size).unwrap_or(0)
    }

    pub(super) fn check(&self, labels: usize, tags: usize) -> Result<()> {
        let Keys { fields, templates } = &self.keys;
        require(usize::from(self.labels) == labels && labels > 0, "the lexicon's labels to be the graph's")?;
        let reads_tags = templates.iter().flatten().any(|part| part.0 == Field::Tag);
        let knows_tags =
            |&(field, size): &(Field, u32)| field == Field::Tag && (!reads_tags || size as usize == tags);
        require(fields.first().is_some_and(knows_tags), "the lexicon's tags to be the model's")?;
        require(
            fields.len() <= 128 && fields.iter().all(|field| field.1 >= FIRST_ATOM),
            "at most 127 kinds of field",
        )?;
        require(
            templates.len() == self.entries.len() && templates.len() <= TEMPLATES,
            "entries for each template",
        )?;
        let near = |part: &(Field, i8)| usize::from(part.1.unsigned_abs()) <= limits::TEMPLATE_REACH;
        let sound = |template: &Template| template.len() <= FIELDS && template.iter().all(near);
        require(templates.iter().all(sound) && self.keys.parts().is_some(), "well-formed templates")?;
        for entries in &self.entries {
            let length: usize = entries.heads.iter().map(|head| usize::from(head.1)).sum();
            require(length == entries.costs.len(), "costs for each entry")?;
            require(entries.costs.iter().all(|cost| cost.0 < self.labels), "costs for the graph's labels")?;
            let consecutive = |(_, range): (u64, std::ops::Range<usize>)| {
                entries.costs[range].is_sorted_by(|a, b| a.0 + 1 == b.0)
            };
            require(self.combine == Combine::Sum || entries.iter().all(consecutive), "consecutive labels")?;
        }
        let rows = if self.combine == Combine::Sum { labels.div_ceil(ROW) } else { 1 };
        match self.entries().saturating_mul(rows * size_of::<Row>())
            <= 4 * limits::MODEL_BYTES.min(usize::MAX / 4)
        {
            true => Ok(()),
            false => Err(Error::limit(4, "GiB of lexicon rows")),
        }
    }

    pub(super) fn entries(&self) -> usize {
        self.entries.iter().map(|entries| entries.heads.len()).sum()
    }

    pub(super) fn knows(&self, word: &str) -> bool {
        let whole = self.keys.fields.iter().position(|field| matches!(field.0, Field::Word | Field::Lower));
        whole.is_some_and(|place| self.atom(place, word, &mut String::new()) != 0)
    }
}
