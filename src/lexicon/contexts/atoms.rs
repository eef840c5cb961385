//! The atoms of new words: the number of their value for each field.
//!
//! A new word looks up a key for each field, and nearly all are short. In [`Tables::atoms`] that is a search
//! through several cache lines. Here it is one line, which can be asked for ahead of time.

use std::hint::select_unpredictable;

use super::letters::Letters;
use super::tables::Tables;
use crate::lexicon::word_map::spread;
use crate::span::Span;
use crate::vector::prefetch;

/// A short key has at most this many bytes, and with its length it fills the low bits of an entry.
const SHORT: usize = 11;
const KEY_BITS: usize = 8 * (SHORT + 1);

const MORE: u128 = u128::MAX;

/// Entries, each a short key below its atom, and then zeros. If some keys did not fit, the last is [`MORE`].
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct AtomBucket([u128; 4]);

#[derive(Default)]
pub(super) struct Atoms {
    buckets: Vec<AtomBucket>,
}

/// The keys of some words, whose atoms have been asked for.
#[derive(Default)]
pub(super) struct Spellings {
    letters: Letters,
    /// The keys, end to end.
    text: Vec<u8>,
    keys: Vec<Span>,
}

#[inline(always)]
fn shortened(key: Span, text: &[u8]) -> Option<u128> {
    let packed = key.packed(text).filter(|_| key.len() <= SHORT)?;
    let bytes = packed & ((1 << (8 * SHORT)) - 1);
    Some(bytes | (key.len() as u128 + 1) << (8 * SHORT))
}

impl Atoms {
    pub fn new(lexicon: &Tables) -> Atoms {
        let mut atoms = Atoms {
            buckets: vec![AtomBucket::default(); lexicon.atoms.slots.len() / 3 + 1],
        };
        for (key, atom) in lexicon.atoms.iter() {
            let Some(key) = shortened(Span::new(0, key.len()), key) else {
                continue;
            };
            let place = atoms.place(key);
            let entries = &mut atoms.buckets[place].0;
            match entries.iter_mut().find(|entry| **entry == 0) {
                Some(free) => *free = key | u128::from(atom) << KEY_BITS,
                None => entries[3] = MORE,
            }
        }
        atoms
    }

    #[inline(always)]
    fn place(&self, key: u128) -> usize {
        let folded = key as u64 ^ ((key >> 64) as u64).wrapping_mul(0x243F_6A88_85A3_08D3);
        let hash = (folded ^ folded >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        spread((hash >> 32) as u32, self.buckets.len())
    }

    /// Adds the keys of `word` to `spellings`, one for each field after the tag, and asks for their buckets.
    pub fn ask(&self, lexicon: &Tables, word: &str, spellings: &mut Spellings) {
        let Spellings {
            letters,
            text,
            keys,
        } = spellings;
        let first = keys.len();
        text.truncate(keys.last().map_or(0, |key| key.end as usize));
        letters.set(word);
        for (place, &(field, _)) in lexicon.keys.fields.iter().enumerate().skip(1) {
            let start = text.len();
            text.push(place as u8);
            letters.write(field, text);
            keys.push(Span::new(start, text.len()));
        }
        // Room for a wide read of the last key.
        text.extend_from_slice(&[0; 16]);
        for &key in &keys[first..] {
            match shortened(key, text) {
                Some(key) => prefetch(&self.buckets[self.place(key)]),
                None => lexicon.atoms.touch(&text[key.range()]),
            }
        }
    }

    /// The atom of each of `spellings`, which it empties.
    #[inline]
    pub fn read(&self, lexicon: &Tables, spellings: &mut Spellings) -> impl Iterator<Item = u32> {
        let Spellings { text, keys, .. } = spellings;
        keys.drain(..).map(|key| {
            let atom = shortened(key, text).and_then(|key| self.get(key));
            atom.unwrap_or_else(|| lexicon.atoms.get(&text[key.range()]).unwrap_or(0))
        })
    }

    /// The atom of a short `key`, which is 0 if it has none, unless its bucket cannot tell.
    #[inline(always)]
    fn get(&self, key: u128) -> Option<u32> {
        let entries = &self.buckets[self.place(key)].0;
        let mut atom = 0;
        for entry in entries {
            let is_own = entry & ((1 << KEY_BITS) - 1) == key;
            atom = select_unpredictable(is_own, (entry >> KEY_BITS) as u32, atom);
        }
        ((atom != 0) | (entries[3] != MORE)).then_some(atom)
    }
}
