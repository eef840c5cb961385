//! How a context lexicon runs: the tuned path from words and tags to rows of costs.
//!
//! Templates fall in three groups. Those that see one word are summed once for each distinct word, into
//! a row for each offset. Those that see only three neighbouring tags are summed once for each tag
//! trigram. Only the rest, such as word pairs, cost a hash lookup at every token.

use std::hash::BuildHasherDefault;

use hashbrown::HashMap;

use super::cache::{CACHE_BYTES, Fold, Names};
use super::contexts::EDGE;
use super::template::FIELDS;
use super::{Combine, Contexts, NO_TAG, TagId};
use crate::corpus::Sentence;
use crate::decode::{Lattice, ROW, Row};
use crate::limits::TEMPLATE_REACH as PAD;

/// A field's place, an offset, and what the atom is multiplied by in the key.
type Part = (usize, isize, u64);

/// A template whose entries are found by binary search, since the sums are cached.
struct Sorted {
    template: usize,
    parts: Vec<Part>,
    /// Each key, and where its costs end.
    entries: Vec<(u64, u32)>,
}

/// Templates that are summed into one cached row, for the token at `offset`.
struct Group {
    offset: isize,
    members: Vec<Sorted>,
}

struct Hashed {
    parts: Vec<Part>,
    entries: HashMap<u64, Found, BuildHasherDefault<Fold>>,
}

/// An entry's rows, and the labels that they start at and cover.
#[derive(Clone, Copy)]
struct Found {
    row: u32,
    first: u16,
    count: u16,
}

#[derive(Default)]
pub(super) struct Plan {
    /// Rows for all the labels of one token.
    width: usize,
    by_word: Vec<Group>,
    by_tags: Vec<Group>,
    hashed: Vec<Hashed>,
    /// The word fields that `hashed` reads.
    hashed_fields: Vec<usize>,
    rows: Vec<Row>,
}

/// The sums that one decoder has worked out, and its scratch space.
#[derive(Default)]
pub(super) struct Cache {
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
    keys: Vec<u64>,
    key: String,
}

/// The most tag numbers for which trigrams get a dense index.
const TRIGRAM_TAGS: u32 = 100;

impl Plan {
    pub fn new(lexicon: &Contexts) -> Plan {
        let mut plan = Plan { width: usize::from(lexicon.labels).div_ceil(ROW), ..Plan::default() };
        let sums = lexicon.combine == Combine::Sum;
        for (template, parts) in lexicon.keys.parts().unwrap_or_default().into_iter().enumerate() {
            let offsets = || parts.iter().map(|part| part.1);
            let (low, high) = (offsets().min().unwrap_or(0), offsets().max().unwrap_or(0));
            let tags = parts.iter().filter(|part| part.0 == 0).count();
            let (groups, offset) = if sums && tags == 0 && low == high {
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
            let entries =
                lexicon.entries[template].iter().map(|(key, costs)| (key, costs.end as u32)).collect();
            let member = Sorted { template, parts, entries };
            match groups.iter_mut().find(|group| group.offset == offset) {
                Some(group) => group.members.push(member),
                None => groups.push(Group { offset, members: vec![member] }),
            }
        }
        let read =
            |field: &usize| plan.hashed.iter().flat_map(|hashed| &hashed.parts).any(|part| part.0 == *field);
        plan.hashed_fields = (1..lexicon.keys.fields.len()).filter(read).collect();
        plan
    }

    fn add_hashed(&mut self, lexicon: &Contexts, template: usize, parts: Vec<Part>) {
        let stored = &lexicon.entries[template];
        let mut entries =
            HashMap::with_capacity_and_hasher(stored.heads.len(), BuildHasherDefault::default());
        for (key, costs) in stored.iter() {
            let costs = &stored.costs[costs];
            let (first, count) = match lexicon.combine {
                Combine::Sum => (0, lexicon.labels),
                Combine::First => (costs.first().map_or(0, |cost| cost.0), costs.len() as u16),
            };
            let row = self.rows.len();
            self.rows.resize(row + usize::from(count).div_ceil(ROW), Row::default());
            add_costs(costs, first, &mut self.rows[row..]);
            entries.insert(key, Found { row: row as u32, first, count });
        }
        self.hashed.push(Hashed { parts, entries });
    }

    pub fn fill(
        &self,
        lexicon: &Contexts,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        self.look_up(lexicon, sentence, tags, cache);
        crate::vector::run(
            crate::vector::arch(),
            #[inline(always)]
            || match (lexicon.combine, self.width) {
                (Combine::First, _) => self.offer_first(tags.len(), cache, lattice),
                // Spelling out the usual widths lets the compiler unroll for them.
                (Combine::Sum, 1) => self.offer_sums(1, lexicon.labels, tags.len(), cache, lattice),
                (Combine::Sum, 2) => self.offer_sums(2, lexicon.labels, tags.len(), cache, lattice),
                (Combine::Sum, width) => self.offer_sums(width, lexicon.labels, tags.len(), cache, lattice),
            },
        );
    }

    /// Fills the padded sentence in `cache`, working out any word or trigram that is new.
    fn look_up(&self, lexicon: &Contexts, sentence: &Sentence, tags: &[TagId], cache: &mut Cache) {
        let fields = lexicon.keys.fields.len();
        let word_bytes = 4 * fields + self.by_word.len() * self.width * size_of::<Row>();
        if cache.atoms.is_empty() || cache.words.bytes(word_bytes) > CACHE_BYTES {
            cache.words.clear();
            cache.atoms.clear();
            cache.word_rows.clear();
            cache.columns.resize(fields, Vec::new());
            self.add_word(lexicon, None, cache);
        }
        cache.word_numbers.clear();
        cache.word_numbers.resize(tags.len() + 2 * PAD, 0);
        for (index, token) in sentence.tokens.iter().enumerate() {
            let known = cache.words.get(&sentence.text, token.word);
            cache.word_numbers[PAD + index] =
                known.unwrap_or_else(|| self.add_word(lexicon, Some(sentence.str(token.word)), cache));
        }
        for &field in &self.hashed_fields {
            cache.columns[field].clear();
            cache.columns[field]
                .extend(cache.word_numbers.iter().map(|&word| cache.atoms[word as usize * fields + field]));
        }
        cache.columns[0].clear();
        [&[NO_TAG; PAD], tags, &[NO_TAG; PAD]]
            .iter()
            .for_each(|tags| cache.columns[0].extend_from_slice(tags));
        if !self.by_tags.is_empty() {
            self.look_up_trigrams(lexicon, cache);
        }
    }

    #[cold]
    fn add_word(&self, lexicon: &Contexts, word: Option<&str>, cache: &mut Cache) -> u32 {
        let (first, fields) = (cache.atoms.len(), lexicon.keys.fields.len());
        cache.atoms.push(NO_TAG);
        for field in 1..fields {
            cache.atoms.push(word.map_or(EDGE, |word| lexicon.atom(field, word, &mut cache.key)));
        }
        for group in &self.by_word {
            self.add_group(lexicon, group, |field, _| cache.atoms[first + field], &mut cache.word_rows);
        }
        word.into_iter().for_each(|word| cache.words.insert(word, (first / fields) as u32));
        (first / fields) as u32
    }

    fn look_up_trigrams(&self, lexicon: &Contexts, cache: &mut Cache) {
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
                for group in &self.by_tags {
                    let atom = |_, offset: isize| trigram[(offset - group.offset + 1) as usize];
                    self.add_group(lexicon, group, atom, &mut cache.trigram_rows);
                }
            }
            cache.trigram_places.push(*place - 1);
        }
    }

    /// Appends the sum of a group's entries, given the atom of a field at an offset.
    #[cold]
    fn add_group(
        &self,
        lexicon: &Contexts,
        group: &Group,
        atom: impl Fn(usize, isize) -> u32,
        rows: &mut Vec<Row>,
    ) {
        let first = rows.len();
        rows.resize(first + self.width, Row::default());
        for Sorted { template, parts, entries } in &group.members {
            let key: u64 =
                parts.iter().map(|&(field, offset, scale)| u64::from(atom(field, offset)) * scale).sum();
            if let Ok(at) = entries.binary_search_by_key(&key, |entry| entry.0) {
                let costs =
                    at.checked_sub(1).map_or(0, |before| entries[before].1) as usize..entries[at].1 as usize;
                add_costs(&lexicon.entries[*template].costs[costs], 0, &mut rows[first..]);
            }
        }
    }

    #[inline(always)]
    fn offer_sums(&self, width: usize, labels: u16, tokens: usize, cache: &mut Cache, lattice: &mut Lattice) {
        for token in 0..tokens {
            lattice.offer_range(0, labels.into());
            lattice.end_token();
            for part in 0..width {
                let mut sum = Row::default();
                for (index, group) in self.by_word.iter().enumerate() {
                    let word = cache.word_numbers[(PAD + token).wrapping_add_signed(group.offset)] as usize;
                    sum.add(&cache.word_rows[(word * self.by_word.len() + index) * width + part]);
                }
                for (index, group) in self.by_tags.iter().enumerate() {
                    let place =
                        cache.trigram_places[(PAD + token - 1).wrapping_add_signed(group.offset)] as usize;
                    sum.add(&cache.trigram_rows[place + index * width + part]);
                }
                lattice.rows.push(sum);
            }
        }
        // One template at a time, so that the lookups of many tokens overlap.
        for hashed in &self.hashed {
            hashed.keys(tokens, cache);
            for (sums, key) in lattice.rows.chunks_exact_mut(width).zip(&cache.keys) {
                if let Some(found) = hashed.entries.get(key) {
                    sums.iter_mut().zip(&self.rows[found.row as usize..]).for_each(|(sum, row)| sum.add(row));
                }
            }
        }
    }

    #[inline(always)]
    fn offer_first(&self, tokens: usize, cache: &Cache, lattice: &mut Lattice) {
        for token in 0..tokens {
            let atom = |&(field, offset, scale): &Part| {
                u64::from(cache.columns[field][(PAD + token).wrapping_add_signed(offset)]) * scale
            };
            if let Some(found) = self
                .hashed
                .iter()
                .find_map(|hashed| hashed.entries.get(&hashed.parts.iter().map(atom).sum::<u64>()))
            {
                lattice.offer_range(found.first.into(), found.count.into());
                for row in &self.rows[found.row as usize..][..usize::from(found.count).div_ceil(ROW)] {
                    lattice.rows.push(*row);
                }
            }
            lattice.end_token();
        }
    }
}

impl Hashed {
    /// Sets `cache.keys` to this template's key at every token.
    #[inline(always)]
    fn keys(&self, tokens: usize, cache: &mut Cache) {
        cache.keys.clear();
        cache.keys.resize(tokens, 0);
        for &(field, offset, scale) in self.parts.iter().take(FIELDS) {
            let atoms = &cache.columns[field][PAD.wrapping_add_signed(offset)..];
            cache.keys.iter_mut().zip(atoms).for_each(|(key, &atom)| *key += u64::from(atom) * scale);
        }
    }
}

/// Adds sparse `costs` to `rows`, whose first label is `first`.
fn add_costs(costs: &[(u16, i16)], first: u16, rows: &mut [Row]) {
    for &(label, cost) in costs {
        let label = usize::from(label - first);
        let cell = &mut rows[label / ROW].0[label % ROW];
        *cell = cell.saturating_add(cost);
    }
}
