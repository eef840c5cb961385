//! How a context lexicon runs: the tuned path from words and tags to rows of costs.
//!
//! Templates fall in three groups. Those that see one word are summed once for each distinct word, into
//! a row for each offset. Those that see only three neighbouring tags are summed once for each tag
//! trigram. Only the rest, such as word pairs, cost a hash lookup at every token.

use super::atoms::Atoms;
use super::family::Family;
use super::groups::{Groups, Sums};
use super::hashed::{Hashed, Offers};
use super::rows::{Terms, add_all, prefetch_rows};
use super::tables::{Combine, Tables};
use super::words::{WordPlan, Words};
use crate::decode::{Lattice, ROW, Row};
use crate::lexicon::cache::{CACHE_BYTES, grow_once};
use crate::lexicon::{NO_TAG, TagId};
use crate::limits::TEMPLATE_REACH as PAD;
use crate::sentence::Sentence;
use crate::vector::{Isa, prefetch, touch, with_isa};

pub(super) struct Plan {
    /// Rows for all the labels of one token.
    width: usize,
    by_word: WordPlan,
    by_tags: Groups,
    hashed: Vec<Hashed>,
    /// How many more keys than tokens each of those gets.
    extra_keys: usize,
    offers: Offers,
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
    /// The key and the entry number at each token, for one hashed family after another.
    keys: Vec<u64>,
    numbers: Vec<u32>,
    sums: Sums,
}

/// The most tag numbers for which trigrams get a dense index.
const TRIGRAM_TAGS: u32 = 100;

impl Plan {
    pub fn new(lexicon: &Tables) -> Plan {
        let width = usize::from(lexicon.labels).div_ceil(ROW);
        let sums = lexicon.combine == Combine::Sum;
        let (mut by_word, mut by_tags, mut others) = (Vec::new(), Vec::new(), Vec::new());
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
            let is_trigram =
                tags == parts.len() && high - low <= 2 && lexicon.keys.fields[0].1 <= TRIGRAM_TAGS;
            if !sums {
                others.push(Family::new(template, parts, low));
            } else if is_word && low == high {
                Family::new(template, parts, low).join(&mut by_word);
            } else if is_trigram {
                // The centre nearest the token, so that few groups serve all.
                Family::new(template, parts, 0.clamp(high - 1, low + 1)).join(&mut by_tags);
            } else {
                Family::new(template, parts, low).join(&mut others);
            }
        }
        let mut offers = Offers::default();
        let hashed = Vec::from_iter(others.iter().map(|family| match sums {
            true => Hashed::summed(lexicon, family, width),
            false => Hashed::offered(lexicon, family, &mut offers),
        }));
        let parts = || hashed.iter().flat_map(|hashed| &hashed.parts);
        let is_read = |field: &usize| parts().any(|part| part.0 == *field);
        Plan {
            width,
            by_word: WordPlan {
                atoms: Atoms::new(lexicon),
                groups: Groups::new(lexicon, by_word, width),
                kept_fields: (1..lexicon.keys.fields.len()).filter(is_read).collect(),
            },
            by_tags: Groups::new(lexicon, by_tags, width),
            extra_keys: hashed.iter().map(Hashed::extra_keys).max().unwrap_or(0),
            hashed,
            offers,
        }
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
        cache.words.find_costs(by_word);
        self.find_entries(isa, tokens, cache);
        cache.words.add_costs(isa, by_word);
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
        self.by_tags.find(&mut cache.sums);
        self.by_tags
            .add_up(isa, &mut cache.sums, &mut cache.trigram_rows[known..]);
        prefetch_rows(
            self.by_tags.rows(),
            &cache.trigram_rows,
            &cache.trigram_places,
            1,
        );
    }

    /// How many keys each hashed family gets, for so many `tokens`.
    #[inline(always)]
    fn keys_for(&self, tokens: usize) -> usize {
        tokens.max(1) + self.extra_keys
    }

    /// Fills `cache.keys`, and asks for their buckets.
    #[inline(always)]
    fn make_keys(&self, tokens: usize, cache: &mut Cache) {
        cache.keys.clear();
        let each = self.keys_for(tokens);
        cache.keys.resize(each * self.hashed.len(), 0);
        for (hashed, keys) in self.hashed.iter().zip(cache.keys.chunks_mut(each)) {
            hashed.make_keys(&cache.columns, keys);
            hashed.entries.prefetch(keys);
        }
    }

    /// Fills `cache.numbers`, and asks for the entries' rows.
    #[inline(always)]
    fn find_entries(&self, isa: impl Isa, tokens: usize, cache: &mut Cache) {
        cache.numbers.resize(cache.keys.len(), 0);
        let each = self.keys_for(tokens);
        let columns = cache.keys.chunks(each).zip(cache.numbers.chunks_mut(each));
        for (hashed, (keys, numbers)) in self.hashed.iter().zip(columns) {
            hashed.entries.get(isa, keys, numbers);
            if !hashed.rows.is_empty() {
                let rows = hashed.shifts.len() * self.width;
                prefetch_rows(rows, &hashed.rows, numbers, rows);
            }
        }
    }

    #[inline(always)]
    fn add_trigrams(&self, isa: impl Isa, cache: &Cache, lattice: &mut Lattice) {
        let terms = |(group, &offset): (usize, &isize)| Terms {
            rows: &cache.trigram_rows[group * self.width..],
            places: &cache.trigram_places[(PAD - 1).wrapping_add_signed(offset)..],
            scale: 1,
        };
        let offsets = self.by_tags.offsets.items.iter().enumerate();
        add_all(isa, &mut lattice.rows, self.width, offsets.map(terms));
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
        let groups = &self.by_word.groups;
        let terms = |(group, &offset): (usize, &isize)| Terms {
            rows: &cache.words.rows[group * width..],
            places: &cache.words.numbers[PAD.wrapping_add_signed(offset)..],
            scale: groups.rows(),
        };
        add_all(
            isa,
            sums,
            width,
            groups.offsets.items.iter().enumerate().map(terms),
        );
        for (hashed, numbers) in self
            .hashed
            .iter()
            .zip(cache.numbers.chunks(self.keys_for(tokens)))
        {
            let terms = |(template, &shift): (usize, &usize)| Terms {
                rows: &hashed.rows[template * width..],
                places: &numbers[shift..],
                scale: hashed.shifts.len() * width,
            };
            add_all(
                isa,
                sums,
                width,
                hashed.shifts.iter().enumerate().map(terms),
            );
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
        let Offers { by_number, rows } = &self.offers;
        for &number in &*firsts {
            if let Some(row) = rows.get(by_number[number as usize].row as usize) {
                prefetch(row);
            }
        }
        for &number in &*firsts {
            let offer = by_number[number as usize];
            lattice.offer_range(offer.first.into(), offer.count.into());
            lattice.end_token();
            for row in &rows[offer.row as usize..][..usize::from(offer.count).div_ceil(ROW)] {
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

#[cfg(test)]
mod tests;
