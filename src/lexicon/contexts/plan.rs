//! How a context lexicon runs: the tuned path from words and tags to rows of costs.
//!
//! Templates fall in three groups. Those that see one word are summed once for each distinct word, into
//! a row for each offset. Those that see only three neighbouring tags are summed once for each tag
//! trigram. Only the rest, such as word pairs, cost a hash lookup at every token.

use super::atoms::Atoms;
use super::groups::{Groups, Sums, add_costs, add_row};
use super::key_table::KeyTable;
use super::tables::{Combine, Part, Tables};
use super::words::{WordPlan, Words};
use crate::decode::{Lattice, ROW, Row};
use crate::lexicon::cache::{CACHE_BYTES, grow_once};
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
    by_word: WordPlan,
    by_tags: Groups,
    hashed: Vec<Hashed>,
    /// By entry number. Entry 0 is no entry, and its rows are zero.
    found: Vec<Found>,
    rows: Vec<Row>,
}

/// The sums that one decoder has worked out, and its scratch space.
#[derive(Default)]
pub(crate) struct Cache {
    words: Words,
    /// For each tag trigram, 0 or one more than the place of its rows.
    trigrams: Vec<u32>,
    trigram_rows: Vec<Row>,
    /// The sentence with `PAD` edges on each side: its trigrams' places, and a column of atoms for each field.
    trigram_places: Vec<u32>,
    columns: Vec<Vec<u32>>,
    /// The key and the entry number at each token, for one hashed template after another.
    keys: Vec<u64>,
    numbers: Vec<u32>,
    sums: Sums,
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
                (&mut plan.by_word.groups, low)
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
        plan.by_word.kept_fields = (1..lexicon.keys.fields.len()).filter(read).collect();
        plan.by_word.atoms = Atoms::new(lexicon);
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
        with_isa!(crate::vector::arch(), |isa| self
            .steps(isa, lexicon, sentence, tags, cache, lattice));
    }

    /// Most of the time here would go to waiting for memory. So each step asks for what a later one reads, and
    /// steps that do not need each other take turns.
    #[inline(always)]
    fn steps(
        &self,
        isa: impl Isa,
        lexicon: &Tables,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        let tokens = sentence.len();
        let by_word = &self.by_word;
        cache.columns.resize(lexicon.keys.fields.len(), Vec::new());
        cache.words.start(by_word, sentence);
        fill_tag_column(lexicon, 0, tags, tokens, &mut cache.columns[0]);
        if self.by_tags.rows() > 0 {
            self.look_up_trigrams(isa, lexicon, cache);
        }
        cache.words.number(lexicon, by_word, sentence);
        if lexicon.combine == Combine::Sum {
            lattice.offer_all(tokens, lexicon.labels.into());
            self.add_trigrams(isa, cache, lattice);
        }
        cache.words.read_atoms(lexicon, by_word);
        self.fill_columns(lexicon, tags, tokens, cache);
        self.make_keys(tokens, cache);
        cache.words.find_costs(lexicon, by_word);
        self.find_entries(isa, tokens, cache);
        cache.words.add_costs(isa, lexicon, by_word);
        match lexicon.combine {
            Combine::First => self.offer_first(tokens, cache, lattice),
            Combine::Sum => self.add_words_and_entries(isa, tokens, cache, lattice),
        }
    }

    /// Fills the columns that hashed templates read, but for the tags.
    #[inline(always)]
    fn fill_columns(&self, lexicon: &Tables, tags: &[TagId], tokens: usize, cache: &mut Cache) {
        let (fields, words) = (&self.by_word.kept_fields, &cache.words);
        for (place, &field) in fields.iter().enumerate() {
            let column = &mut cache.columns[field];
            if lexicon.keys.fields[field].0.is_numbered() {
                fill_tag_column(lexicon, field, tags, tokens, column);
            } else {
                let atom = |&word: &u32| words.atoms[word as usize * fields.len() + place];
                column.clear();
                column.extend(words.numbers.iter().map(atom));
            }
        }
    }

    #[inline(always)]
    fn look_up_trigrams(&self, isa: impl Isa, lexicon: &Tables, cache: &mut Cache) {
        let tags = lexicon.keys.fields[0].1 as usize;
        if cache.trigrams.is_empty() || size_of_val(&cache.trigram_rows[..]) > CACHE_BYTES / 2 {
            cache.trigrams = vec![0; tags.pow(3)];
            cache.trigram_rows.clear();
        }
        grow_once(&mut cache.trigram_rows, CACHE_BYTES / 2);
        let place_of = |trigram: &[u32]| {
            (trigram[0] as usize * tags + trigram[1] as usize) * tags + trigram[2] as usize
        };
        for trigram in cache.columns[0].windows(3) {
            touch(cache.trigrams.get(place_of(trigram)));
        }
        cache.trigram_places.clear();
        let known = cache.trigram_rows.len();
        for trigram in cache.columns[0].windows(3) {
            let place = &mut cache.trigrams[place_of(trigram)];
            if *place == 0 {
                *place = cache.trigram_rows.len() as u32 + 1;
                let atom = |_, offset: isize| trigram[(offset + 1) as usize];
                self.by_tags.ask(atom, &mut cache.sums);
                let rows = cache.trigram_rows.len() + self.by_tags.rows();
                cache.trigram_rows.resize(rows, Row::default());
            }
            cache.trigram_places.push(*place - 1);
        }
        self.by_tags.find(lexicon, &mut cache.sums);
        self.by_tags.add_up(
            isa,
            lexicon,
            &mut cache.sums,
            &mut cache.trigram_rows[known..],
        );
        prefetch_rows(
            self.by_tags.rows(),
            &cache.trigram_rows,
            &cache.trigram_places,
            1,
        );
    }

    /// Fills `cache.keys`, and asks for their buckets.
    #[inline(always)]
    fn make_keys(&self, tokens: usize, cache: &mut Cache) {
        cache.keys.clear();
        cache.keys.resize(tokens * self.hashed.len(), 0);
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
    }

    /// Fills `cache.numbers`, and asks for the entries' rows.
    #[inline(always)]
    fn find_entries(&self, isa: impl Isa, tokens: usize, cache: &mut Cache) {
        cache.numbers.resize(cache.keys.len(), 0);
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
    fn add_trigrams(&self, isa: impl Isa, cache: &Cache, lattice: &mut Lattice) {
        for (index, &offset) in self.by_tags.offsets.items.iter().enumerate() {
            let places = &cache.trigram_places[(PAD - 1).wrapping_add_signed(offset)..];
            let rows = &cache.trigram_rows[index * self.width..];
            add_rows(isa, &mut lattice.rows, self.width, rows, places, 1);
        }
    }

    #[inline(always)]
    fn add_words_and_entries(
        &self,
        isa: impl Isa,
        tokens: usize,
        cache: &Cache,
        lattice: &mut Lattice,
    ) {
        let (width, sums) = (self.width, &mut lattice.rows);
        for (index, &offset) in self.by_word.groups.offsets.items.iter().enumerate() {
            let words = &cache.words.numbers[PAD.wrapping_add_signed(offset)..];
            let rows = &cache.words.rows[index * width..];
            add_rows(isa, sums, width, rows, words, self.by_word.groups.rows());
        }
        for numbers in cache.numbers.chunks(tokens.max(1)) {
            add_rows(isa, sums, width, &self.rows, numbers, width);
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

/// Sets `column` to the numbers of a field that is read from `tags`, with edges on each side.
#[inline(always)]
fn fill_tag_column(
    lexicon: &Tables,
    field: usize,
    tags: &[TagId],
    tokens: usize,
    column: &mut Vec<u32>,
) {
    column.clear();
    column.extend([NO_TAG; PAD]);
    column.extend(lexicon.keys.column(field, tags, tokens));
    column.resize(tokens + 2 * PAD, NO_TAG);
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
    if width == 1 {
        for (sum, &place) in sums.iter_mut().zip(places) {
            add_row(isa, sum, &rows[place as usize * scale]);
        }
        return;
    }
    for part in 0..width {
        for (sums, &place) in sums.chunks_exact_mut(width).zip(places) {
            add_row(isa, &mut sums[part], &rows[place as usize * scale + part]);
        }
    }
}

#[cfg(test)]
mod tests;
