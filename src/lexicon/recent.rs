//! A number for each word and tag that was met lately.
//!
//! Each has one place, and pushes out what was there. That forgets rare words, but a table of them all would
//! take longer to read than they take to work out again.

use super::TagId;
use crate::span::Span;
use crate::vector::touch;

/// There are two to this power places. Unit tests crowd a few.
const BITS: u32 = if cfg!(test) { 2 } else { 16 };

/// A word of at most 22 bytes, with its tag.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Key {
    word: [u64; 3],
    /// One more than the tag, so that the default is no word's key.
    tag: u32,
}

impl Key {
    #[inline]
    pub fn new(text: &str, word: Span, tag: TagId) -> Option<Key> {
        let middle = word.end.min(word.start + 15);
        let first = Span {
            end: middle,
            ..word
        }
        .packed(text.as_bytes())?;
        let rest = Span {
            start: middle,
            ..word
        };
        // Seven bytes leave room for their length in half a packed string.
        let rest = rest.packed(text.as_bytes()).filter(|_| rest.len() <= 7)?;
        Some(Key {
            word: [
                first as u64,
                (first >> 64) as u64,
                (rest | rest >> 64) as u64,
            ],
            tag: tag + 1,
        })
    }

    #[inline]
    fn place(self) -> usize {
        let mix = |hash: u64, part: u64| {
            (hash.rotate_left(29) ^ part).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        (self.word.into_iter().fold(self.tag.into(), mix) >> (64 - BITS)) as usize
    }
}

/// The fields of a [`Key`], and its number, in half a cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Slot {
    word: [u64; 3],
    tag: u32,
    number: u32,
}

#[derive(Default)]
pub(super) struct Recent(Vec<Slot>);

impl Recent {
    /// Starts to load what [`get`](Recent::get) will read.
    #[inline]
    pub fn touch(&self, key: Key) {
        touch(self.0.get(key.place()).map(|slot| &slot.number));
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<u32> {
        let &Slot { word, tag, number } = self.0.get(key.place())?;
        (Key { word, tag } == key).then_some(number)
    }

    pub fn insert(&mut self, key: Key, number: u32) {
        self.0.resize(1 << BITS, Slot::default());
        let Key { word, tag } = key;
        self.0[key.place()] = Slot { word, tag, number };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_gets_the_number_of_another() {
        let key = |word: &str, tag| Key::new(word, Span::new(0, word.len()), tag);
        let mut recent = Recent::default();
        let mut seen = Vec::new();
        for (length, last, tag) in (0..22).flat_map(|n| [(n, '\0', 2), (n, 'b', 2), (n, 'b', 3)]) {
            let new = key(&format!("{}{last}", "\0".repeat(length)), tag).unwrap();
            assert_eq!(recent.get(new), None);
            recent.insert(new, seen.len() as u32);
            assert_eq!(recent.get(new), Some(seen.len() as u32));
            seen.push(new);
            for (&old, number) in seen.iter().zip(0..) {
                assert!(recent.get(old).is_none_or(|found| found == number));
            }
        }
        assert!(key(&"a".repeat(23), 2).is_none());
    }
}
