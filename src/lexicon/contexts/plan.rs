//! How a context lexicon runs: from words and tags to rows of costs.
//!
//! The templates that see one word are summed once for each distinct word, and those that see only neighbouring tags
//! once for each tag trigram. Only the rest, such as pairs of words, cost a lookup at every token.

use super::letters::Letters;
use super::lookup::{Lookup, add_rows};
use super::tables::{Combine, EDGE, Tables};
use crate::decode::{Lattice, ROW, Row};
use crate::lexicon::cache::{CacheBytes, Names, grow_once};
use crate::lexicon::{NO_TAG, TagId};
use crate::limits::TEMPLATE_REACH as PAD;
use crate::numbering::Numbering;
use crate::sentence::Sentence;
use crate::vector::{prefetch, with_isa};

/// The most tag numbers for which trigrams get a dense index.
const TRIGRAM_TAGS: u32 = 100;
/// A template with no more entries than this, such as one of affixes or shapes, has them as rows although its sums are cached.
const FEW_ENTRIES: usize = 8192;

pub(super) struct Plan {
    /// Rows for all the labels of one token.
    width: usize,
    by_word: Summed,
    by_trigram: Summed,
    at_each_token: Vec<Lookup>,
}

/// Templates whose costs are summed ahead of time. One word or trigram gets a sum for each offset that it is seen from.
#[derive(Default)]
struct Summed {
    offsets: Numbering<isize>,
    /// Each with the place of its offset.
    lookups: Vec<(usize, Lookup)>,
}

/// The sums that one decoder has worked out, and its scratch space.
#[derive(Default)]
pub(crate) struct Cache {
    size: CacheBytes,
    /// The number of each word, from 1. Word 0 is the edge of the sentence.
    words: Names,
    /// For each word, the number of its value for each field, and its sums.
    values: Vec<u32>,
    word_sums: Vec<Row>,
    /// For each trigram, its place in `trigram_sums`, from 1.
    trigrams: Vec<u32>,
    trigram_sums: Vec<Row>,
    /// The sentence with [`PAD`] edges on each side: its words' numbers, its trigrams' places, and a column for each field.
    word_numbers: Vec<u32>,
    trigram_places: Vec<u32>,
    columns: Vec<Vec<u32>>,
    /// The key at each token for one template, and the entry at each token for one template after another.
    keys: Vec<u64>,
    entries: Vec<u32>,
    letters: Letters,
    spelled: Vec<u8>,
}

impl Summed {
    fn add(&mut self, tables: &Tables, template: usize, mut lookup: Lookup, offset: isize) {
        for part in &mut lookup.parts {
            part.1 -= offset;
        }
        if tables.entries[template].keys.len() <= FEW_ENTRIES {
            lookup = lookup.with_rows(tables);
        }
        self.lookups
            .push((self.offsets.add(offset) as usize, lookup));
    }

    /// Appends to `sums` those of a word or a trigram, in which the field at each offset has this `value`.
    #[inline(always)]
    fn sum(
        &self,
        tables: &Tables,
        width: usize,
        value: impl Fn(usize, isize) -> u32,
        sums: &mut Vec<Row>,
    ) {
        let start = sums.len();
        sums.resize(start + self.offsets.len() * width, Row::default());
        for (place, lookup) in &self.lookups {
            lookup.add(
                tables,
                lookup.entry(&value),
                &mut sums[start + place * width..][..width],
            );
        }
    }

    /// Adds to each token's `rows` the `sums` of its neighbours, which have these `numbers`. The first token's is at `start`.
    #[inline(always)]
    fn add_to(&self, sums: &[Row], numbers: &[u32], start: usize, width: usize, rows: &mut [Row]) {
        for (place, &offset) in self.offsets.items.iter().enumerate() {
            let neighbours = &numbers[start.wrapping_add_signed(offset)..];
            for (rows, &number) in rows.chunks_exact_mut(width).zip(neighbours) {
                add_rows(
                    &sums[(number as usize * self.offsets.len() + place) * width..][..width],
                    rows,
                );
            }
        }
    }
}

impl Plan {
    pub fn new(tables: &Tables) -> Plan {
        let width = usize::from(tables.labels).div_ceil(ROW);
        let mut plan = Plan {
            width,
            by_word: Summed::default(),
            by_trigram: Summed::default(),
            at_each_token: Vec::new(),
        };
        let fields = &tables.keys.fields;
        for (template, parts) in tables
            .keys
            .parts()
            .unwrap_or_default()
            .into_iter()
            .enumerate()
        {
            let first = parts.iter().map(|part| part.1).min().unwrap_or(0);
            let last = parts.iter().map(|part| part.1).max().unwrap_or(0);
            let sees_one_word =
                first == last && parts.iter().all(|part| !fields[part.0].0.is_numbered());
            let sees_trigram = last - first <= 2
                && parts.iter().all(|part| part.0 == 0)
                && fields[0].1 <= TRIGRAM_TAGS;
            let lookup = Lookup::new(tables, template, parts);
            match tables.combine {
                Combine::Sum if sees_one_word => plan.by_word.add(tables, template, lookup, first),
                // The trigram's middle is the one nearest the token, so that few offsets serve all.
                Combine::Sum if sees_trigram => {
                    plan.by_trigram
                        .add(tables, template, lookup, 0.clamp(last - 1, first + 1))
                }
                _ => plan.at_each_token.push(lookup.with_rows(tables)),
            }
        }
        plan
    }

    pub fn fill(
        &self,
        tables: &Tables,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        with_isa!(crate::vector::arch(), |_isa| {
            self.number_words(tables, sentence, cache);
            fill_columns(tables, tags, sentence.len(), cache);
            self.find_entries(sentence.len(), cache);
            match tables.combine {
                // With a constant width, the compiler unrolls the sums of the usual chunkers.
                Combine::Sum if self.width == 1 => {
                    self.offer_sums(tables, 1, sentence.len(), cache, lattice)
                }
                Combine::Sum if self.width == 2 => {
                    self.offer_sums(tables, 2, sentence.len(), cache, lattice)
                }
                Combine::Sum => self.offer_sums(tables, self.width, sentence.len(), cache, lattice),
                Combine::First => self.offer_first(tables, sentence.len(), cache, lattice),
            }
        });
    }

    /// Fills `cache.word_numbers`, and works out each word that is new.
    #[inline(always)]
    fn number_words(&self, tables: &Tables, sentence: &Sentence, cache: &mut Cache) {
        let (fields, rows) = (
            tables.keys.fields.len(),
            self.by_word.offsets.len() * self.width,
        );
        if cache.values.is_empty() {
            cache.values.resize(fields, EDGE);
            self.by_word
                .sum(tables, self.width, |_, _| EDGE, &mut cache.word_sums);
        }
        if cache.words.bytes(4 * fields + rows * size_of::<Row>()) > cache.size.0 {
            // The words that came first are mostly the common ones, so they stay.
            let kept = (cache.values.len() / fields * 3).div_ceil(4);
            cache.words.keep_below(kept as u32);
            cache.values.truncate(kept * fields);
            cache.word_sums.truncate(kept * rows);
        }
        grow_once(&mut cache.word_sums, cache.size.0);
        cache.word_numbers.clear();
        cache.word_numbers.resize(sentence.len() + 2 * PAD, 0);
        (0..sentence.len())
            .for_each(|index| cache.words.touch(&sentence.text, sentence.form(index)));
        for index in 0..sentence.len() {
            let form = sentence.form(index);
            let known = cache.words.get(&sentence.text, form);
            let number = known.unwrap_or_else(|| self.add_word(tables, sentence.str(form), cache));
            cache.word_sums[number as usize * rows..][..rows]
                .iter()
                .for_each(prefetch);
            cache.word_numbers[PAD + index] = number;
        }
    }

    #[inline(always)]
    fn add_word(&self, tables: &Tables, word: &str, cache: &mut Cache) -> u32 {
        let start = cache.values.len();
        cache.letters.set(word);
        for (place, &(field, count)) in tables.keys.fields.iter().enumerate() {
            cache.spelled.clear();
            cache.spelled.push(place as u8);
            cache.letters.write(field, &mut cache.spelled);
            let value = (!field.is_numbered()).then(|| tables.values.get(&cache.spelled));
            cache
                .values
                .push(value.flatten().filter(|&value| value < count).unwrap_or(0));
        }
        self.by_word.sum(
            tables,
            self.width,
            |field, _| cache.values[start + field],
            &mut cache.word_sums,
        );
        let number = (start / tables.keys.fields.len()) as u32;
        cache.words.insert(word, number);
        number
    }

    /// Fills `cache.entries`. Doing one template for the whole sentence lets the waits for memory overlap.
    #[inline(always)]
    fn find_entries(&self, tokens: usize, cache: &mut Cache) {
        cache.entries.clear();
        for lookup in &self.at_each_token {
            cache.keys.clear();
            cache.keys.resize(tokens, 0);
            for &(field, offset, scale) in &lookup.parts {
                let values = &cache.columns[field][PAD.wrapping_add_signed(offset)..];
                for (key, &value) in cache.keys.iter_mut().zip(values) {
                    *key += u64::from(value) * scale;
                }
            }
            let start = cache.entries.len();
            lookup.find_all(&cache.keys, &mut cache.entries);
            for &entry in &cache.entries[start..] {
                lookup.rows(entry).iter().for_each(prefetch);
            }
        }
    }

    /// Fills `cache.trigram_places`, and works out each trigram that is new.
    #[inline(always)]
    fn place_trigrams(&self, tables: &Tables, cache: &mut Cache) {
        let tags = tables.keys.fields[0].1 as usize;
        let rows = self.by_trigram.offsets.len() * self.width;
        if cache.trigrams.is_empty() || size_of_val(&cache.trigram_sums[..]) > cache.size.0 / 2 {
            cache.trigrams = vec![0; tags.pow(3)];
            cache.trigram_sums.resize(rows, Row::default());
        }
        cache.trigram_places.clear();
        for trigram in cache.columns[0].windows(3) {
            let place = &mut cache.trigrams[trigram
                .iter()
                .fold(0, |key, &tag| key * tags + tag as usize)];
            if *place == 0 {
                *place = (cache.trigram_sums.len() / rows) as u32;
                let tag = |_, offset: isize| trigram[(offset + 1) as usize];
                self.by_trigram
                    .sum(tables, self.width, tag, &mut cache.trigram_sums);
            }
            cache.trigram_places.push(*place);
        }
    }

    #[inline(always)]
    fn offer_sums(
        &self,
        tables: &Tables,
        width: usize,
        tokens: usize,
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        lattice.offer_all(tokens, tables.labels.into());
        if !self.by_trigram.lookups.is_empty() {
            self.place_trigrams(tables, cache);
            self.by_trigram.add_to(
                &cache.trigram_sums,
                &cache.trigram_places,
                PAD - 1,
                width,
                &mut lattice.rows,
            );
        }
        self.by_word.add_to(
            &cache.word_sums,
            &cache.word_numbers,
            PAD,
            width,
            &mut lattice.rows,
        );
        for (lookup, entries) in self
            .at_each_token
            .iter()
            .zip(cache.entries.chunks(tokens.max(1)))
        {
            for (rows, &entry) in lattice.rows.chunks_exact_mut(width).zip(entries) {
                add_rows(&lookup.all_rows()[entry as usize * width..][..width], rows);
            }
        }
    }

    #[inline(always)]
    fn offer_first(&self, tables: &Tables, tokens: usize, cache: &Cache, lattice: &mut Lattice) {
        for token in 0..tokens {
            let entries = cache.entries.iter().skip(token).step_by(tokens);
            if let Some((lookup, &entry)) = self
                .at_each_token
                .iter()
                .zip(entries)
                .find(|(_, entry)| **entry > 0)
            {
                let labels = lookup.labels(tables, entry);
                lattice.offer_range(labels.start, labels.len() as u32);
                lattice
                    .rows
                    .extend(&lookup.rows(entry)[..labels.len().div_ceil(ROW)]);
            }
            lattice.end_token();
        }
    }
}

/// Fills `cache.columns` with each token's value for each field.
#[inline(always)]
fn fill_columns(tables: &Tables, tags: &[TagId], tokens: usize, cache: &mut Cache) {
    let fields = &tables.keys.fields;
    cache.columns.resize(fields.len(), Vec::new());
    for (place, column) in cache.columns.iter_mut().enumerate() {
        column.clear();
        if fields[place].0.is_numbered() {
            column.extend([NO_TAG; PAD]);
            column.extend(tables.keys.column(place, tags, tokens));
            column.resize(tokens + 2 * PAD, NO_TAG);
        } else {
            let value = |&word: &u32| cache.values[word as usize * fields.len() + place];
            column.extend(cache.word_numbers.iter().map(value));
        }
    }
}

#[cfg(test)]
mod tests;
