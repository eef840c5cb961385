//! A map from short strings to numbers, for lookups that often miss the processor's cache.
//!
//! A key lies beside its value, so a lookup reads one line, and [`Names::touch`] can fetch that line early.

use std::hint::select_unpredictable;

use hashbrown::HashMap;

use crate::sentence::Sentence;
use crate::span::Span;
use crate::vector::touch;

/// A string under 16 bytes as one integer, and its number.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Slot {
    key: u128,
    value: u32,
}

impl Slot {
    /// The top byte of a key is its length.
    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.key.cast_signed() < 0
    }
}

const LEAST_SLOTS: usize = 1024;

const EMPTY: Slot = Slot {
    key: u128::MAX,
    value: 0,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    /// A table with linear probing, whose length is a power of two, and which is at most half full.
    slots: Vec<Slot>,
    short: usize,
    /// The rare longer strings.
    long: HashMap<Box<str>, u32>,
    long_bytes: usize,
}

/// A word that will soon be looked up, so that it is packed and hashed only once. A long one has an empty slot's key.
#[derive(Clone, Copy, Default)]
pub(crate) struct Asked {
    key: u128,
    hash: usize,
}

#[inline(always)]
fn hash(key: u128) -> usize {
    let folded = key as u64 ^ ((key >> 64) as u64).wrapping_mul(0x243F_6A88_85A3_08D3);
    let product = u128::from(folded) * 0x9E37_79B9_7F4A_7C15;
    ((product as u64 ^ (product >> 64) as u64) >> 24) as usize
}

impl Names {
    /// What a map takes with its first name.
    pub const LEAST_BYTES: usize = LEAST_SLOTS * size_of::<Slot>();

    /// The slot at which the search for a key with this `hash` starts.
    #[inline(always)]
    fn home(&self, hash: usize) -> usize {
        hash & self.slots.len().wrapping_sub(1)
    }

    /// Fills `asked` with the forms of `tokens` of `sentence`, and starts to load their slots.
    #[inline(always)]
    pub fn ask(&self, sentence: &Sentence, tokens: std::ops::Range<usize>, asked: &mut Vec<Asked>) {
        let text = sentence.text.as_bytes();
        asked.resize(tokens.len(), Asked::default());
        for (index, asked) in tokens.zip(asked) {
            let key = sentence.form(index).packed(text).unwrap_or(EMPTY.key);
            *asked = Asked {
                key,
                hash: hash(key),
            };
            touch(
                self.slots
                    .get(self.home(asked.hash))
                    .map(|slot| &slot.value),
            );
        }
    }

    /// The value of the form at `index` of `sentence`, which was `asked` for.
    #[inline(always)]
    pub fn answer(&self, asked: Asked, sentence: &Sentence, index: usize) -> Option<u32> {
        if asked.key == EMPTY.key {
            self.long.get(sentence.str(sentence.form(index))).copied()
        } else {
            self.search(asked.key, asked.hash)
        }
    }

    /// Starts to load what [`get`](Names::get) will read. Touching a sentence's words first overlaps their waits.
    #[inline(always)]
    pub fn touch(&self, text: &str, span: Span) {
        if let Some(key) = span.packed(text.as_bytes()) {
            touch(self.slots.get(self.home(hash(key))).map(|slot| &slot.value));
        }
    }

    #[inline(always)]
    pub fn get(&self, text: &str, span: Span) -> Option<u32> {
        match span.packed(text.as_bytes()) {
            Some(key) => self.get_packed(key),
            None => self.long.get(&text[span.range()]).copied(),
        }
    }

    /// The value of a string that is [packed](Span::packed).
    #[inline(always)]
    pub fn get_packed(&self, key: u128) -> Option<u32> {
        self.search(key, hash(key))
    }

    #[inline(always)]
    fn search(&self, key: u128, hash: usize) -> Option<u32> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots.get(at)?;
            if slot.key == key {
                return Some(slot.value);
            } else if slot.is_empty() {
                return None;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    pub fn insert(&mut self, name: &str, value: u32) {
        let Some(key) = Span::new(0, name.len()).packed(name.as_bytes()) else {
            self.long.insert(name.into(), value);
            self.long_bytes += name.len();
            return;
        };
        if 2 * self.short >= self.slots.len() {
            self.grow();
        }
        self.put(Slot { key, value });
    }

    fn put(&mut self, slot: Slot) {
        let mut at = self.home(hash(slot.key));
        while self.slots[at].key != slot.key && !self.slots[at].is_empty() {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.short += usize::from(self.slots[at].is_empty());
        self.slots[at] = slot;
    }

    /// Doubles the table.
    fn grow(&mut self) {
        let length = (2 * self.slots.len()).max(LEAST_SLOTS);
        let mut kept = std::mem::replace(&mut self.slots, vec![EMPTY; length]);
        kept.retain(|slot| !slot.is_empty());
        // Low numbers mostly belong to common words, which should be found at the first try.
        kept.sort_unstable_by_key(|slot| slot.value);
        self.short = 0;
        for slot in kept {
            self.put(slot);
        }
    }

    /// Roughly the bytes in use, if each name also accounts for `extra` elsewhere.
    pub fn bytes(&self, extra: usize) -> usize {
        (self.short + self.long.len()) * (4 * size_of::<Slot>() + extra) + self.long_bytes
    }

    /// Forgets the names whose values are `limit` or more. Names must have come in the order of their values.
    ///
    /// The search for a name then passes only lower ones, so the gaps that this leaves hide none that stay.
    pub fn keep_below(&mut self, limit: u32) {
        self.short = 0;
        for slot in &mut self.slots {
            slot.key = select_unpredictable(slot.value < limit, slot.key, EMPTY.key);
            self.short += usize::from(!slot.is_empty());
        }
        self.long.retain(|_, value| *value < limit);
        self.long_bytes = self.long.keys().map(|name| name.len()).sum();
    }
}

/// The bytes at which a decoder's cache of words is cut back, between sentences.
pub(super) const CACHE_BYTES: usize = 12 << 20;

/// The same, for a cache whose size can be chosen.
pub(super) struct CacheBytes(pub usize);

impl Default for CacheBytes {
    fn default() -> CacheBytes {
        CacheBytes(CACHE_BYTES)
    }
}

/// Doubling would copy a cache to fresh pages again and again, so one that is in real use goes straight to its full
/// size in `bytes`.
pub(super) fn grow_once<T>(cache: &mut Vec<T>, bytes: usize) {
    if size_of_val(&cache[..]) > 1 << 17 {
        cache.reserve_exact((bytes / size_of::<T>()).saturating_sub(cache.len()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cutting_back_keeps_every_earlier_name_and_no_later_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut names = Names::default();
        let mut all: Vec<String> = Vec::new();
        for (more, limit) in [(3000, 1000), (5000, 4000), (100, 10), (4000, 4005)] {
            for _ in 0..more {
                let name = format!("{}{}", "x".repeat(random.usize(..9)), random.u32(..));
                names.insert(&name, all.len() as u32);
                all.push(name);
            }
            names.keep_below(limit);
            for (name, value) in all.iter().zip(0..) {
                let found = names.get(name, Span::new(0, name.len()));
                assert_eq!(found, (value < limit).then_some(value), "{name}");
            }
            all.truncate(limit as usize);
            assert_eq!(names.short + names.long.len(), all.len());
        }
    }
}
