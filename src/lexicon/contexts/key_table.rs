//! A fixed map from keys to entry numbers, built for lookups that mostly miss the cache.
//!
//! Whether a context has an entry is a coin toss. In an ordinary hash map that is a mispredicted
//! branch behind a cache miss, which stops all the lookups after it. Here a lookup compares one cache
//! line and takes no such branch, so the processor overlaps the misses of a whole sentence.

use std::hint::select_unpredictable;

use hashbrown::HashMap;

use crate::vector::{Isa, prefetch};

/// The keys in a bucket, and how many it holds on average.
const SLOTS: usize = 15;
const LOAD: usize = 7;
const EMPTY: u32 = u32::MAX;

/// So few keys, such as all pairs of tags, need no hashing.
const MOST_DENSE: u64 = 8192;

/// Short keys, then twice the number of the first one's entry, plus one if some keys did not fit.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Bucket([u32; SLOTS + 1]);

#[derive(Default)]
pub(super) struct KeyTable {
    /// The number of every possible key, if they are few. There are then no buckets.
    dense: Vec<u32>,
    buckets: Vec<Bucket>,
    /// The keys by entry number from `first`, if they are too long to be their own short keys.
    long_keys: Option<Vec<u64>>,
    first: u32,
    overflow: HashMap<u64, u32>,
}

impl KeyTable {
    /// Numbers `keys`, which are less than `range`, from `first` on, and returns the number of each.
    pub fn new(keys: &[u64], range: u64, first: u32) -> (KeyTable, Vec<u32>) {
        if range <= MOST_DENSE {
            let mut table = KeyTable {
                dense: vec![0; range as usize],
                ..KeyTable::default()
            };
            let numbers = Vec::from_iter((first..).take(keys.len()));
            for (&key, &number) in keys.iter().zip(&numbers).filter(|pair| *pair.0 < range) {
                table.dense[key as usize] = number;
            }
            return (table, numbers);
        }
        let buckets = vec![Bucket([EMPTY; SLOTS + 1]); keys.len() / LOAD + 1];
        let long_keys = (range > u64::from(EMPTY)).then(|| vec![0; keys.len().max(1)]);
        let mut table = KeyTable {
            buckets,
            long_keys,
            first,
            ..KeyTable::default()
        };
        let mut counts = vec![(0, false); table.buckets.len()];
        let place = |&key: &u64| {
            let bucket = bucket_of(key, table.buckets.len());
            let short = if table.long_keys.is_some() {
                shortened(key)
            } else {
                key as u32
            };
            let slots = &mut table.buckets[bucket].0;
            let (count, overflows) = &mut counts[bucket];
            let fits = *count < SLOTS && short != EMPTY && !slots[..SLOTS].contains(&short);
            *overflows |= !fits;
            fits.then(|| {
                (slots[*count], *count) = (short, *count + 1);
                (bucket, *count as u32 - 1)
            })
        };
        let places: Vec<Option<(usize, u32)>> = keys.iter().map(place).collect();
        let mut next = first;
        for (bucket, (count, overflows)) in table.buckets.iter_mut().zip(counts) {
            bucket.0[SLOTS] = 2 * next + u32::from(overflows);
            next += count as u32;
        }
        let number = |(&key, place): (&u64, Option<(usize, u32)>)| {
            let number = place.map_or(next, |(bucket, slot)| {
                table.buckets[bucket].0[SLOTS] / 2 + slot
            });
            if place.is_none() {
                table.overflow.insert(key, number);
                next += 1;
            }
            for long in table.long_keys.iter_mut() {
                long[(number - first) as usize] = key;
            }
            number
        };
        let numbers = keys.iter().zip(places).map(number).collect();
        (table, numbers)
    }

    /// Asks for the buckets of `keys`.
    #[inline(always)]
    pub fn prefetch(&self, keys: &[u64]) {
        let buckets = &self.buckets[..];
        if buckets.is_empty() {
            return;
        }
        for &key in keys {
            if let Some(bucket) = buckets.get(bucket_of(key, buckets.len())) {
                prefetch(bucket);
            }
        }
    }

    /// Sets each of `numbers` to the entry number of its key, or to 0.
    #[inline(always)]
    pub fn get(&self, isa: impl Isa, keys: &[u64], numbers: &mut [u32]) {
        match self.long_keys.as_deref() {
            None if self.buckets.is_empty() => {
                for (found, &key) in numbers.iter_mut().zip(keys) {
                    *found = self.dense.get(key as usize).copied().unwrap_or(0);
                }
            }
            None => self.get_by(isa, keys, numbers, |key| key as u32, |_, _| true),
            Some(long) => {
                let first = self.first;
                let is_own = |number: u32, key| long[number.saturating_sub(first) as usize] == key;
                self.get_by(isa, keys, numbers, shortened, is_own)
            }
        }
    }

    #[inline(always)]
    fn get_by(
        &self,
        isa: impl Isa,
        keys: &[u64],
        numbers: &mut [u32],
        short: impl Fn(u64) -> u32,
        is_own: impl Fn(u32, u64) -> bool,
    ) {
        let buckets = &self.buckets[..];
        for (found, &key) in numbers.iter_mut().zip(keys) {
            let bucket = &buckets[bucket_of(key, buckets.len())].0;
            let slot = isa.position::<u32>(isa.load(bucket), short(key));
            let number = select_unpredictable(slot < SLOTS as u32, bucket[SLOTS] / 2 + slot, 0);
            *found = select_unpredictable(is_own(number, key), number, 0);
            if bucket[SLOTS] % 2 == 1 {
                self.get_overflow(key, found);
            }
        }
    }

    #[cold]
    fn get_overflow(&self, key: u64, found: &mut u32) {
        *found = self.overflow.get(&key).copied().unwrap_or(*found);
    }
}

#[inline(always)]
fn hash(key: u64) -> u64 {
    (key ^ key >> 15).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[inline(always)]
fn bucket_of(key: u64, buckets: usize) -> usize {
    (((hash(key) >> 32) * buckets as u64) >> 32) as usize
}

/// The short form of a long key.
#[inline(always)]
fn shortened(key: u64) -> u32 {
    (hash(key) >> 8) as u32 >> 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::Portable;

    #[test]
    fn every_key_finds_its_own_number_and_no_other_key_finds_any() {
        for range in [MOST_DENSE, 1 << 30, 1 << 60] {
            let mut random = fastrand::Rng::with_seed(range);
            let mut seen = hashbrown::HashSet::new();
            let all: Vec<u64> = (0..90_000)
                .map(|_| random.u64(..range))
                .filter(|&key| seen.insert(key))
                .collect();
            let (keys, others) = all.split_at(all.len() / 2);
            let (table, mut numbers) = KeyTable::new(keys, range, 5);
            assert!(
                range == MOST_DENSE || !table.overflow.is_empty(),
                "the sample should reach the overflow path"
            );
            let mut found = vec![1; keys.len()];
            table.get(Portable, keys, &mut found);
            assert_eq!(found, numbers);
            table.get(Portable, others, &mut found);
            assert!(found.iter().all(|&number| number == 0));
            numbers.sort_unstable();
            assert!(numbers.into_iter().eq(5..5 + keys.len() as u32));
        }
    }
}
