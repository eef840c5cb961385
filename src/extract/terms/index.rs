//! From the hash of a key to the numbers of the entries that may have it.
//!
//! A general hash table cannot be asked for a place ahead of time, and most places here miss the processor's cache.

use crate::vector::touch;

const LEAST_SLOTS: usize = 256;

/// Linear probing, in a table whose length is a power of two and which is at most five eighths full.
#[derive(Default)]
pub(super) struct Index {
    /// A hash and one more than its number, or zeros.
    slots: Vec<[u32; 2]>,
    len: usize,
}

impl Index {
    #[inline]
    fn place(&self, hash: u32, step: usize) -> usize {
        (hash as usize).wrapping_add(step) & self.slots.len().wrapping_sub(1)
    }

    /// Starts to load what [`numbers`](Index::numbers) will read.
    #[inline]
    pub fn touch(&self, hash: u32) {
        touch(self.slots.get(self.place(hash, 0)));
    }

    /// The numbers that were inserted with `hash`.
    #[inline]
    pub fn numbers(&self, hash: u32) -> impl Iterator<Item = usize> {
        (0..self.slots.len())
            .map(move |step| self.slots[self.place(hash, step)])
            .take_while(|slot| slot[1] != 0)
            .filter(move |slot| slot[0] == hash)
            .map(|slot| slot[1] as usize - 1)
    }

    pub fn insert(&mut self, hash: u32, number: usize) {
        if self.len >= self.slots.len() / 8 * 5 {
            let larger = vec![[0; 2]; (2 * self.slots.len()).max(LEAST_SLOTS)];
            for slot in std::mem::replace(&mut self.slots, larger) {
                if slot[1] != 0 {
                    self.put(slot);
                }
            }
        }
        self.put([hash, number as u32 + 1]);
        self.len += 1;
    }

    fn put(&mut self, slot: [u32; 2]) {
        let mut place = self.place(slot[0], 0);
        while self.slots[place][1] != 0 {
            place = self.place(place as u32, 1);
        }
        self.slots[place] = slot;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_finds_all_its_numbers_and_no_others() {
        let hash_of = |number: usize| u32::MAX - (number % 700 * 64) as u32;
        let mut index = Index::default();
        assert_eq!(index.numbers(0).count(), 0);
        for number in 0..2100 {
            index.insert(hash_of(number), number);
        }
        for number in 0..700 {
            let mut found = Vec::from_iter(index.numbers(hash_of(number)));
            found.sort_unstable();
            assert_eq!(found, [number, number + 700, number + 1400]);
            assert_eq!(index.numbers(hash_of(number) - 1).count(), 0);
        }
    }
}
