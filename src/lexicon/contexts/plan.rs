//! How a context lexicon runs: the tuned path from words and tags to rows of costs.
//!
//! Templates fall in three groups. Those that see one word are summed once for each distinct word, into
//! a row for each offset. Those that see only three neighbouring tags are summed once for each tag
//! trigram. Only the rest, such as word pairs, cost a hash lookup at every token.

use std::ops::Range;

use super::groups::{Groups, add_costs};
use super::key_table::KeyTable;
use super::tables::{Combine, EDGE, Part, Spellings, Tables};
use crate::decode::{Lattice, ROW, Row};
use crate::lexicon::cache::{CACHE_BYTES, Names, grow_once};
use crate::lexicon::{NO_TAG, TagId};
use crate::limits::TEMPLATE_REACH as PAD;
use crate::sentence::Sentence;
use crate::vector::{Isa, prefetch, touch, with_isa};

struct Hashed {
    parts: Vec<Part>,
    entries: KeyTable,
}

/// An entry's rows, and the labels that they start at and cover.
#[derive(Clone, Copy, Default)]
struct Found {
    row: u32,
    first: u16,
    count: u16,
}

#[derive(Default)]
pub(super) struct Plan {
    /// Rows for all the labels of one token.
    width: usize,
    /// The same if entries are summed, and else 0.
    summed: usize,
    by_word: Groups,
    by_tags: Groups,
    hashed: Vec<Hashed>,
    /// The word fields that `hashed` reads.
    hashed_fields: Vec<usize>,
    /// By entry number. Entry 0 is no entry, and its rows are zero.
    found: Vec<Found>,
    rows: Vec<Row>,
}

/// The sums that one decoder has worked out, and its scratch space.
#[derive(Default)]
pub(crate) struct Cache {
    words: Names,
    /// For each known word, the atom of each field, and the rows of each group. Word 0 is the edge.
    atoms: Vec<u32>,
    word_rows: Vec<Row>,
    /// For each tag trigram, 0 or one more than the place of its rows.
    trigrams: Vec<u32>,
    trigram_rows: Vec<Row>,
    /// The sentence with `PAD` edges on each side: its words' numbers, its trigrams' places, and a
    /// column of atoms for each field.
    word_numbers: Vec<u32>,
    trigram_places: Vec<u32>,
    columns: Vec<Vec<u32>>,
    /// The key and the entry number at each token, for one hashed template after another.
    keys: Vec<u64>,
    numbers: Vec<u32>,
    spellings: Spellings,
    found: Vec<Range<usize>>,
}

/// The most tag numbers for which trigrams get a dense index.
const TRIGRAM_TAGS: u32 = 100;

impl Plan {
    pub fn new(lexicon: &Tables) -> Plan {
        let mut plan = Plan {
            width: usize::from(lexicon.labels).div_ceil(ROW),
            ..Plan::default()
        };
        (plan.found, plan.rows) = (vec![Found::default()], vec![Row::default(); plan.width]);
        let sums = lexicon.combine == Combine::Sum;
        plan.summed = if sums { plan.width } else { 0 };
        // Growing would copy the rows, and pages that stay untouched cost nothing.
        plan.rows
            .reserve((lexicon.entries() * plan.summed.max(1)).min(1 << 20));
        for (template, parts) in lexicon
            .keys
            .parts()
            .unwrap_or_default()
            .into_iter()
            .enumerate()
        {
            let offsets = || parts.iter().map(|part| part.1);
            let low = offsets().min().unwrap_or(0);
            let high = offsets().max().unwrap_or(0);
            let tags = parts.iter().filter(|part| part.0 == 0).count();
            let is_word = parts
                .iter()
                .all(|part| !lexicon.keys.fields[part.0].0.is_numbered());
            let (groups, offset) = if sums && is_word && low == high {
                (&mut plan.by_word, low)
            } else if sums
                && tags == parts.len()
                && high - low <= 2
                && lexicon.keys.fields[0].1 <= TRIGRAM_TAGS
            {
                // The centre nearest the token, so that few groups serve all.
                (&mut plan.by_tags, 0.clamp(high - 1, low + 1))
            } else {
                plan.add_hashed(lexicon, template, parts);
                continue;
            };
            groups.add(lexicon, template, parts, offset, plan.width);
        }
        let read = |field: &usize| {
            plan.hashed
                .iter()
                .flat_map(|hashed| &hashed.parts)
                .any(|part| part.0 == *field)
        };
        plan.hashed_fields = (1..lexicon.keys.fields.len()).filter(read).collect();
        plan
    }

    fn add_hashed(&mut self, lexicon: &Tables, template: usize, parts: Vec<Part>) {
        let stored = &lexicon.entries[template];
        let before = self.found.len();
        let range = lexicon.keys.range(&parts);
        let (entries, numbers) = KeyTable::new(
            &Vec::from_iter(stored.iter().map(|entry| entry.0)),
            range,
            before as u32,
        );
        let mut in_order = vec![&stored.costs[..0]; numbers.len()];
        for ((_, costs), number) in stored.iter().zip(numbers) {
            in_order[number as usize - before] = &stored.costs[costs];
        }
        for costs in in_order {
            let (first, count) = match lexicon.combine {
                Combine::Sum => (0, lexicon.labels),
                Combine::First => (costs.first().map_or(0, |cost| cost[0]), costs.len() as u16),
            };
            let row = self.rows.len();
            self.rows
                .resize(row + usize::from(count).div_ceil(ROW), Row::default());
            add_costs(costs, first, &mut self.rows[row..]);
            self.found.push(Found {
                row: row as u32,
                first,
                count,
            });
        }
        self.hashed.push(Hashed { parts, entries });
    }

    pub fn fill(
        &self,
        lexicon: &Tables,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        self.look_up(lexicon, sentence, tags, cache);
        with_isa!(crate::vector::arch(), |isa| {
            self.find_entries(isa, sentence.len(), cache);
            match lexicon.combine {
                Combine::First => self.offer_first(sentence.len(), cache, lattice),
                Combine::Sum => {
                    self.offer_sums(isa, lexicon.labels, sentence.len(), cache, lattice)
                }
            }
        });
    }

    /// Fills the padded sentence in `cache`, working out any word or trigram that is new.
    fn look_up(&self, lexicon: &Tables, sentence: &Sentence, tags: &[TagId], cache: &mut Cache) {
        let fields = lexicon.keys.fields.len();
        let rows = self.by_word.offsets.len() * self.width;
        if cache.atoms.is_empty() {
            cache.columns.resize(fields, Vec::new());
            self.add_word(lexicon, None, cache);
        }
        if cache.words.bytes(4 * fields + rows * size_of::<Row>()) > CACHE_BYTES {
            // The words that came first are mostly the common ones, so they stay.
            let kept = (cache.atoms.len() / fields).div_ceil(2);
            cache.words.keep_below(kept as u32);
            cache.atoms.truncate(kept * fields);
            cache.word_rows.truncate(kept * rows);
        }
        grow_once(&mut cache.word_rows, CACHE_BYTES);
        cache.word_numbers.clear();
        cache.word_numbers.resize(sentence.len() + 2 * PAD, 0);
        for index in 0..sentence.len() {
            cache.words.touch(&sentence.text, sentence.form(index));
        }
        // The tags need no words, so they fill the wait.
        self.fill_column(lexicon, 0, tags, cache);
        if !self.by_tags.offsets.items.is_empty() {
            self.look_up_trigrams(lexicon, cache);
        }
        for index in 0..sentence.len() {
            let word = sentence.form(index);
            let known = cache.words.get(&sentence.text, word);
            let number =
                known.unwrap_or_else(|| self.add_word(lexicon, Some(sentence.str(word)), cache));
            touch(cache.atoms.get(number as usize * fields + 1));
            prefetch_rows(rows, &cache.word_rows, &[number], rows);
            cache.word_numbers[PAD + index] = number;
        }
        for &field in &self.hashed_fields {
            self.fill_column(lexicon, field, tags, cache);
        }
    }

    #[inline(always)]
    fn fill_column(&self, lexicon: &Tables, field: usize, tags: &[TagId], cache: &mut Cache) {
        let fields = lexicon.keys.fields.len();
        let words = &cache.word_numbers;
        let column = &mut cache.columns[field];
        column.clear();
        if lexicon.keys.fields[field].0.is_numbered() {
            column.extend([NO_TAG; PAD]);
            column.extend(lexicon.keys.column(field, tags, words.len() - 2 * PAD));
            column.resize(words.len(), NO_TAG);
        } else {
            let atom = |&word: &u32| cache.atoms[word as usize * fields + field];
            column.extend(words.iter().map(atom));
        }
    }

    #[cold]
    fn add_word(&self, lexicon: &Tables, word: Option<&str>, cache: &mut Cache) -> u32 {
        let first = cache.atoms.len();
        let fields = lexicon.keys.fields.len();
        cache.atoms.push(NO_TAG);
        match word {
            Some(word) => lexicon.atoms_of(word, &mut cache.spellings, &mut cache.atoms),
            None => cache.atoms.resize(first + fields, EDGE),
        }
        self.by_word.sum(
            lexicon,
            self.width,
            |field, _| cache.atoms[first + field],
            &mut cache.word_rows,
            &mut cache.found,
        );
        if let Some(word) = word {
            cache.words.insert(word, (first / fields) as u32);
        }
        (first / fields) as u32
    }

    fn look_up_trigrams(&self, lexicon: &Tables, cache: &mut Cache) {
        let tags = lexicon.keys.fields[0].1 as usize;
        if cache.trigrams.is_empty() || size_of_val(&cache.trigram_rows[..]) > CACHE_BYTES / 2 {
            cache.trigrams = vec![0; tags.pow(3)];
            cache.trigram_rows.clear();
        }
        cache.trigram_places.clear();
        for trigram in cache.columns[0].windows(3) {
            let place = &mut cache.trigrams
                [(trigram[0] as usize * tags + trigram[1] as usize) * tags + trigram[2] as usize];
            if *place == 0 {
                *place = cache.trigram_rows.len() as u32 + 1;
                let atom = |_, offset: isize| trigram[(offset + 1) as usize];
                self.by_tags.sum(
                    lexicon,
                    self.width,
                    atom,
                    &mut cache.trigram_rows,
                    &mut cache.found,
                );
            }
            cache.trigram_places.push(*place - 1);
        }
    }

    /// Fills `cache.numbers`. Most of the time here would go to waiting for memory, so every line is
    /// asked for one loop before it is needed: first the buckets and trigrams' rows, then the entries' rows.
    #[inline(always)]
    fn find_entries(&self, isa: impl Isa, tokens: usize, cache: &mut Cache) {
        cache.keys.clear();
        cache.keys.resize(tokens * self.hashed.len(), 0);
        cache.numbers.resize(cache.keys.len(), 0);
        for (hashed, keys) in self.hashed.iter().zip(cache.keys.chunks_mut(tokens.max(1))) {
            for &(field, offset, scale) in &hashed.parts {
                for (key, &atom) in keys
                    .iter_mut()
                    .zip(&cache.columns[field][PAD.wrapping_add_signed(offset)..])
                {
                    *key += u64::from(atom) * scale;
                }
            }
            hashed.entries.prefetch(keys);
        }
        let trigram_rows = self.width * self.by_tags.offsets.len();
        prefetch_rows(trigram_rows, &cache.trigram_rows, &cache.trigram_places, 1);
        let columns = cache
            .keys
            .chunks(tokens.max(1))
            .zip(cache.numbers.chunks_mut(tokens.max(1)));
        for (hashed, (keys, numbers)) in self.hashed.iter().zip(columns) {
            hashed.entries.get(isa, keys, numbers);
            // Only summed entries have a fixed number of rows, and only they are all read.
            prefetch_rows(self.summed, &self.rows, numbers, self.summed);
        }
    }

    #[inline(always)]
    fn offer_sums(
        &self,
        isa: impl Isa,
        labels: u16,
        tokens: usize,
        cache: &Cache,
        lattice: &mut Lattice,
    ) {
        let width = self.width;
        let word_rows = self.width * self.by_word.offsets.len();
        lattice.offer_all(tokens, labels.into());
        for (index, &offset) in self.by_word.offsets.items.iter().enumerate() {
            let words = &cache.word_numbers[PAD.wrapping_add_signed(offset)..];
            add_rows(
                isa,
                &mut lattice.rows,
                width,
                &cache.word_rows[index * width..],
                words,
                word_rows,
            );
        }
        for (index, &offset) in self.by_tags.offsets.items.iter().enumerate() {
            let places = &cache.trigram_places[(PAD - 1).wrapping_add_signed(offset)..];
            add_rows(
                isa,
                &mut lattice.rows,
                width,
                &cache.trigram_rows[index * width..],
                places,
                1,
            );
        }
        for numbers in cache.numbers.chunks(tokens.max(1)) {
            add_rows(isa, &mut lattice.rows, width, &self.rows, numbers, width);
        }
    }

    #[inline(always)]
    fn offer_first(&self, tokens: usize, cache: &mut Cache, lattice: &mut Lattice) {
        cache.numbers.resize(cache.numbers.len().max(tokens), 0);
        let (firsts, others) = cache.numbers.split_at_mut(tokens);
        for others in others.chunks(tokens.max(1)) {
            for (first, &other) in firsts.iter_mut().zip(others) {
                *first = std::hint::select_unpredictable(*first == 0, other, *first);
            }
        }
        for &number in &*firsts {
            if let Some(row) = self.rows.get(self.found[number as usize].row as usize) {
                prefetch(row);
            }
        }
        for &number in &*firsts {
            let found = self.found[number as usize];
            lattice.offer_range(found.first.into(), found.count.into());
            lattice.end_token();
            for row in &self.rows[found.row as usize..][..usize::from(found.count).div_ceil(ROW)] {
                lattice.rows.push(*row);
            }
        }
    }
}

/// Asks for the `count` rows that start at each of `places` times `scale`.
#[inline(always)]
fn prefetch_rows(count: usize, rows: &[Row], places: &[u32], scale: usize) {
    for part in 0..count {
        for &place in places {
            prefetch(&rows[place as usize * scale + part]);
        }
    }
}

/// Adds to each token's `width` rows of `sums` those of `rows` that start at its place times `scale`.
#[inline(always)]
fn add_rows(
    isa: impl Isa,
    sums: &mut [Row],
    width: usize,
    rows: &[Row],
    places: &[u32],
    scale: usize,
) {
    for part in 0..width {
        for (sums, &place) in sums.chunks_exact_mut(width).zip(places) {
            let sum = &mut sums[part];
            sum.0 = bytemuck::cast(isa.plus_signed(
                isa.load(&sum.0),
                isa.load(&rows[place as usize * scale + part].0),
            ));
        }
    }
}

#[cfg(test)]
mod tests;
